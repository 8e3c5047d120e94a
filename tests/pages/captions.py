"""Reading a page as its reader does: the numbers of a sentence, a curve by name, what is in view."""

import re

import numpy as np
import pytest

from subsetlab.widgets import LivePlot
from tests.pages.sweeps import caption, finished, inside

NUMBER = r"(−?(?:[\d.]+ × )?10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+|−?\d[\d,]*(?:\.\d+)?)"
LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def value(text):
    text = text.replace(",", "").replace("−", "-")
    power = re.fullmatch(r"(?:(.+) × )?10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", text)
    return float(f"{power[1] or 1}e{power[2].translate(LOWERED)}" if power else text)


def said(source, pattern):
    """The numbers that stand where `pattern` has a #, in a text or in the caption of a figure."""
    text = source if isinstance(source, str) else caption(source)
    found = re.search(NUMBER.join(map(re.escape, pattern.split("#"))), text)
    assert found, (pattern, text)
    numbers = [value(group) for group in found.groups()]
    return numbers[0] if len(numbers) == 1 else numbers


def three_digits(expected):
    return pytest.approx(expected, rel=0.006, abs=1e-300)


def curve(figure, name):
    """The x and y of the first trace whose name starts so."""
    trace = next(trace for trace in figure.data if (trace.name or "").startswith(name))
    return np.array(trace.x, float), np.array(trace.y, float)


def play(page, name):
    """Guess at a question. Returns its answer, and whether the controls moved to show it."""
    question = page[name]
    question.guess(question._choices[0])
    answer = question._answer
    question._change({"guess": ""})
    return answer["right"], answer["reason"], answer.get("showing") == "after"


def figures(page, simulate):
    """The figure of each plot, by name: at the end of its simulation, or as it first appears."""
    plots = {name: plot for name, plot in page.items() if isinstance(plot, LivePlot)}
    assert [plot._problem for plot in plots.values()] == [""] * len(plots)
    return {name: finished(plot) if simulate else plot.figure for name, plot in plots.items()}


def assert_in_view(figure, *curves):
    """The line at the current setting, every marker that is switched on and the named curves lie inside."""
    for shape in figure.layout.shapes:
        assert inside(figure, shape.x0, None), (caption(figure), shape.x0)
    for trace in figure.data:
        markers = trace.type == "scatter" and "markers" in trace.mode and trace.visible != "legendonly"
        if markers or (trace.name or "").startswith(curves):
            for x, y in zip(trace.x, trace.y, strict=True):
                assert y is None or inside(figure, x, y), (caption(figure), trace.name, x, y)
