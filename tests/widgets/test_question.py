import pytest

from subsetlab.widgets import Controls, ask


def over_500(controls):
    @ask(controls, "Is ten times n over 500?", "Yes", "No", then=lambda n: {"n": 10 * n})
    def question(n):
        return "Yes" if 10 * n > 500 else "No", f"It is {10 * n}."

    return question


def test_a_guess_is_judged_where_it_was_made_however_often_it_arrives():
    controls = Controls("n", n=20)
    question = over_500(controls)
    for guess in ("Yes", "Yes", "No"):
        question.guess(guess)
        assert controls["n"] == 200
        assert question._answer == {
            "guess": guess, "right": "No", "reason": "It is 200.", "moved": False,
            "showing": "after", "move": "n from 20 to 200",
        }  # fmt: skip


@pytest.mark.parametrize(("query", "n"), [("n=500000", 500_000), ("n=20&hide=n", 20)])
def test_nothing_is_played_that_the_controls_cannot_reach(query, n, monkeypatch):
    monkeypatch.setenv("QUERY_STRING", query)
    controls = Controls("n")
    question = over_500(controls)
    question.guess("Yes")
    assert controls["n"] == n
    assert question._answer["reason"] == f"It is {10 * n}." and "showing" not in question._answer


def test_a_question_keeps_its_answer_until_there_is_a_guess():
    controls = Controls("n")

    @ask(controls, "Even?", "Yes", "No")
    def question(n):
        return "No" if n % 2 else "Yes", f"n is {n}."

    assert question._answer == {}
    question.set_state({"_request": {"serial": 1, "values": {"guess": "No"}}})
    assert question._answer == {"guess": "No", "right": "Yes", "reason": "n is 320.", "moved": False}
    controls.set(n=7)
    assert question._answer == {"guess": "No", "right": "No", "reason": "n is 7.", "moved": True}
