"""An analysis in words and small tables: what the terminal, the page and the report all say."""

import math

import pandas as pd

from subsetlab.data.analysis._answer import Analysis
from subsetlab.words import count, number, percent

Rows = list[list[str]]


def amount(analysis: Analysis, x: float, sign: str = "") -> str:
    """A number in the response's units, to the digits that its uncertainty supports."""
    scale = max(analysis.best["std"].median(), analysis.item_effects["effect"].abs().max() / 100)
    decimals = 1 - math.floor(math.log10(scale)) if scale > 0 else 99
    return f"{x:{sign}.4g}" if decimals > 8 or abs(x) >= 1e12 else f"{x:{sign}z,.{max(decimals, 0)}f}"


def clear(effects: pd.DataFrame) -> pd.Series:
    """Whether each 95% interval leaves out zero."""
    return (effects["low"] > 0) | (effects["high"] < 0)


def overview(analysis: Analysis) -> str:
    a = analysis
    return (
        f"{count(a.n, 'row')} of “{a.response}”, on {count(a.distinct, 'distinct subset')} of "
        f"{count(a.k, 'item')} out of {a.d}. {'Lower' if a.minimize else 'Higher'} is taken as better. "
        f"Method: {a.method}."
    )


def headline(analysis: Analysis) -> str:
    top = analysis.best.iloc[0]
    mean, low, high = (amount(analysis, top[column]) for column in ("mean", "low", "high"))
    return (
        f"The best subset by prediction is {' + '.join(top['items'])}, at {mean} (95% interval {low} to "
        f"{high}). It has {'' if top['measured'] else 'not '}been measured. The average subset is at "
        f"{amount(analysis, analysis.average)}."
    )


def variation(analysis: Analysis) -> str:
    table = analysis.variation
    signal, noise = table.iloc[:-1], table.iloc[-1]
    if not len(signal) or not signal["share"].any():
        return "No variation can be traced to the items."
    top = signal.loc[signal["share"].idxmax()]
    return (
        f"The largest source other than noise is {top['source']}, with {percent(top['share'])} of the "
        f"variation. Noise is {percent(noise['share'])}: a measurement is typically off by "
        f"{number(math.sqrt(noise['variance']))}."
    )


def items(analysis: Analysis) -> str:
    effects = analysis.item_effects.sort_values("effect", kind="stable")
    low, high = effects.iloc[0], effects.iloc[-1]
    if not clear(effects).any():
        return "No item clearly differs from the average item: every interval includes zero."
    return (
        f"Swapping {low['item']} for {high['item']} raises the response by "
        f"{amount(analysis, high['effect'] - low['effect'])} on average. The interval leaves out zero for "
        f"{clear(effects).sum()} of {count(len(effects), 'item')}."
    )


def pairs(analysis: Analysis) -> str:
    effects, k, d = analysis.pair_effects, analysis.k, analysis.d
    if effects.empty and min(k, d - k) > 1:
        return "The table is too large for pair effects to be fitted."
    if effects.empty:
        return f"With {k} of {d} items in a subset, no pair effect can be told from item effects."
    if not clear(effects).any():
        return "No pair clearly departs from what its two items do apart: every interval includes zero."
    top = effects[clear(effects)].iloc[0]
    return (
        f"Together, {top['first']} and {top['second']} give {amount(analysis, abs(top['effect']))} "
        f"{'more' if top['effect'] > 0 else 'less'} than their item effects predict. The interval leaves out "
        f"zero for {clear(effects).sum()} of {count(len(effects), 'pair')}."
    )


def validation(analysis: Analysis) -> str:
    errors = analysis.validation
    if errors is None:
        return "There are too few subsets to test the predictions on some that were held out."
    return (
        f"On subsets held out of the fit ({errors.folds} folds), predictions are typically off by "
        f"{number(errors.model)}. Adding up item effects is off by {number(errors.additive)}, and guessing "
        f"the average by {number(errors.mean)}."
    )


def held_out(analysis: Analysis) -> str:
    if analysis.held_out.empty:
        return "No predictions for held-out subsets are at hand."
    return (
        "Each dot is a subset that was hidden from the fit and then predicted. The nearer the dots lie to "
        "the line, the better the predictions. Noise in the measurements scatters them too."
    )


def search(analysis: Analysis) -> str:
    if analysis.exhaustive:
        return f"All {count(analysis.blind_spots.size, 'possible subset')} were compared."
    return "There are too many subsets to list. These come from a search by swaps, which is not exhaustive."


def advice(analysis: Analysis) -> str:
    if analysis.to_measure["measured"].all():
        return "Every subset has been measured. These are the ones most worth repeating."
    return "Not yet measured, and either predicted to do well or uncertain enough that they might."


def subset_rows(analysis: Analysis, subsets: pd.DataFrame) -> Rows:
    """A table of subsets as text, header first."""
    return [["subset", "predicted", "95% interval", "measured"]] + [
        [" + ".join(row["items"]), *_estimate(analysis, row, "mean"), "yes" if row["measured"] else "no"]
        for _, row in subsets.iterrows()
    ]


def effect_rows(analysis: Analysis, effects: pd.DataFrame) -> Rows:
    """A table of item or pair effects as text, header first."""
    names = ["item"] if "item" in effects else ["first", "second"]
    return [["item" if "item" in effects else "pair", "effect", "95% interval"]] + [
        [" + ".join(row[names]), *_estimate(analysis, row, "effect", "+")] for _, row in effects.iterrows()
    ]


def _estimate(analysis: Analysis, row: pd.Series, column: str, sign: str = "") -> list[str]:
    value, low, high = (amount(analysis, row[name], sign) for name in (column, "low", "high"))
    return [value, f"{low} to {high}"]


def ranked_items(analysis: Analysis, most: int) -> pd.DataFrame:
    """The `most` largest item effects in size, from the most helpful to the least."""
    effects = analysis.item_effects
    largest = effects.loc[effects["effect"].abs().nlargest(most).index]
    return largest.sort_values("effect", ascending=analysis.minimize, kind="stable")
