"""Simulated tables with a known truth, as the DataFrames that a researcher would hold."""

from itertools import combinations

import numpy as np
import pandas as pd

import subsetlab as sl

WORTH = dict(zip("abcdefghi", [2.5, -1.5, 0.5, 1.5, -2.0, 0.0, 1.0, -1.0, -1.0], strict=True))
EFFECTS = np.array(list(WORTH.values()))


def subsets(*sizes):
    return [list(subset) for k in sizes for subset in combinations(WORTH, k)]


def additive(rows, noise=0.3, seed=0):
    truth = np.array([sum(map(WORTH.get, row)) for row in rows])
    return pd.DataFrame(
        {"mix": rows, "y": 20 + truth + np.random.default_rng(seed).normal(0, noise, len(rows))}
    )


def analyse(frame, **words):
    return sl.analyse(frame, **({"items": "mix", "response": "y"} | words))


def remedies(found):
    return [remedy for warning in found.warnings for remedy in warning.remedies]


def noise(found):
    return found.variation["variance"].iloc[-1] ** 0.5


def holds(effects, truth):
    return (effects["low"] <= truth) & (truth <= effects["high"])
