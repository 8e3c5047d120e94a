"""What the tests of the lab and of the first three lessons share. No number here comes from the package."""

from math import comb

import numpy as np

from subsetlab.widgets.tip import Tip
from tests.pages.sweeps import inside


def sources(setting):
    """Bias, noise and luck of the draw at each cutoff, if each level spends an equal share of the budget."""
    d = setting.d
    m = min(setting.k, d - setting.k)
    mu = [setting.B / m / (r * (d - r + 1) / d) ** setting.s for r in range(1, m + 1)]
    p = np.array([comb(d, D) - 1 for D in range(m + 1)], float)
    bias = np.array([sum(mu[D:]) for D in range(m + 1)])
    kept = np.array([sum(mu[:D]) for D in range(m + 1)])
    return np.array([bias, setting.sigma**2 * p / setting.n, (p * sum(mu) - kept) / setting.n])


def best(setting):
    return int(sources(setting).sum(axis=0).argmin())


def start(page, words):
    """Press the button of the one "Try it" that holds these words, and return the controls."""
    controls = page["controls"]
    (tip,) = [each for each in controls._followers.values() if isinstance(each, Tip) and words in each._text]
    tip.start()
    return controls


def play(question):
    """Guess, and return the right choice and whether the controls moved. `undo` takes them back."""
    question.guess(question._choices[0])
    return question._answer["right"], "showing" in question._answer


def undo(question):
    question._change({"show": "before"})
    question._change({"guess": ""})


def trace(figure, name):
    return next(each for each in figure.data if each.name.startswith(name))


def heights(figure, name):
    return np.array(trace(figure, name).y, float)


def in_view(figure, *names):
    """Whether every point of these traces lies inside the axes."""
    points = [
        point for name in names for point in zip(trace(figure, name).x, trace(figure, name).y, strict=True)
    ]
    return all(inside(figure, x, y) for x, y in points)
