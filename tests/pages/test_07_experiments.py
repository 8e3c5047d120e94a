"""The page of the paper's figure, in Chromium."""

from numpy.testing import assert_allclose

from subsetlab import paper

PAGE = "07_experiments"


def names(traces):
    return [trace["name"] for trace in traces]


def test_the_page_shows_the_packages_numbers_and_the_papers(server, reader):
    reader.open(server.url(PAGE, "repeats=2&seed=5&estimators=projection,kernel"))
    plots = reader.plots()
    assert [names(traces)[-1] for traces in plots] == ["printed in the paper"] * 5
    assert sorted(plots[0][-1]["y"]) == [0.126, 0.218, 0.258, 0.34]
    expected = paper.prediction(procedures=["kernel"], seed=5).run(2)[:5]
    assert_allclose(plots[0][1]["y"], [point.value for point in expected], rtol=1e-6)

    reader.type(pairs=50)
    assert ["printed in the paper" in names(t) for t in reader.plots()] == [False, True, False, True, True]

    reader.type(d=6, n=16).click("Gaussian process (not from the paper)")
    assert "Gaussian process (not from the paper) (simulated)" in names(reader.plots()[0])
    assert reader.address()["estimators"] == "projection,kernel,gp"


def test_repetitions_stream_in_and_give_way_to_a_slider(server, reader):
    reader.page.goto(server.url(PAGE, "repeats=300"))
    first = reader.page.locator(".sl-caption").first
    first.filter(has_text="repetition").wait_for()
    first.filter(has_not_text=first.inner_text()).wait_for()
    assert "300 repetitions" not in first.inner_text()
    assert all(traces[0]["y"] for traces in reader.plots())

    reader.type(repeats=2, d=100, k=50)
    assert ["Left out as too large" in caption for caption in reader.captions()] == [True] * 4 + [False]
    assert names(reader.plots()[0]) == ["projection, told its best cutoff (exact)"]
    assert names(reader.plots()[3])[0] == "D = 1 (simulated)"
