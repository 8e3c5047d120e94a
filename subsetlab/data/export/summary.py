"""An analysis in words and small tables: what the terminal, the notebook, the page and the report all say."""

import math

import pandas as pd

from subsetlab.data.analysis._answer import Analysis
from subsetlab.words import count, number, percent

Rows = list[list[str]]

_SCALES = {"linear": "", "log": " on the log scale", "logit": " in log odds"}


def amount(x: float, precision: float, sign: str = "") -> str:
    """A number to the second digit of `precision`, which is as much as its uncertainty supports."""
    decimals = 1 - math.floor(math.log10(precision)) if precision > 0 else math.inf
    if decimals > 8 or abs(x) >= 1e12:
        return f"{x:{sign}.4g}"
    return f"{x:{sign}z,.{max(decimals, 0)}f}"


def effect_precision(analysis: Analysis) -> float:
    effects = analysis.item_effects
    typical = analysis.best["std"].median() if analysis.scale == "linear" else effects["std"].median()
    return max(typical, effects["effect"].abs().max() / 100)


def prediction_precision(analysis: Analysis) -> float:
    return effect_precision(analysis) if analysis.scale == "linear" else analysis.best["std"].min()


def on_scale(analysis: Analysis) -> str:
    """Words to follow an effect, if it is not in the response's own units."""
    return _SCALES[analysis.scale]


def leaves_out_zero(effects: pd.DataFrame) -> pd.Series:
    return (effects["low"] > 0) | (effects["high"] < 0)


def overview(analysis: Analysis) -> str:
    a = analysis
    rows = f"{count(a.n, 'row')} of “{a.response}”, on {count(a.distinct, 'distinct subset')} of"
    if a.all_sizes:
        subsets = f"all sizes out of {a.d} items. Effects and rankings are for subsets of {a.k}."
    else:
        subsets = f"{count(a.k, 'item')} out of {a.d}."
    return f"{rows} {subsets} {'Lower' if a.minimize else 'Higher'} is taken as better. Method: {a.method}."


def headline(analysis: Analysis) -> str:
    top = analysis.best.iloc[0]
    precision = prediction_precision(analysis)
    mean, interval = _estimate(top, "mean", precision)
    return (
        f"The best subset by prediction is {' + '.join(top['items'])}, at {mean} (95% interval {interval}). "
        f"It has {'' if top['measured'] else 'not '}been measured. The average subset is at "
        f"{amount(analysis.average, precision)}.{_untried(analysis)}"
    )


def _untried(analysis: Analysis) -> str:
    """A caution, if the best of some larger subsets rests on a pair that no row holds."""
    best = analysis.best["items"].iloc[0]
    unseen = analysis.pair_effects.query("rows == 0")
    measured = analysis.predictions.query("measured")
    if (
        analysis.k < 3
        or measured.empty
        or not (unseen["first"].isin(best) & unseen["second"].isin(best)).any()
    ):
        return ""
    return (
        " Some of the best subset’s items were never tried together, so that prediction is a guess. The best "
        f"that was measured is {' + '.join(measured['items'].iloc[0])}."
    )


def variation(analysis: Analysis) -> str:
    signal = analysis.variation.iloc[:-1]
    noise = analysis.variation.iloc[-1]
    if not signal["share"].any():
        return "No variation can be traced to the items."
    top = signal.loc[signal["share"].idxmax()]
    return (
        f"The largest source other than noise is {top['source']}, with {percent(top['share'])} of the "
        f"variation. Noise is {percent(noise['share'])}: a measurement is typically off by "
        f"{number(math.sqrt(noise['variance']))}{on_scale(analysis)}."
    )


def items(analysis: Analysis) -> str:
    effects = analysis.item_effects.sort_values("effect", kind="stable")
    clear = leaves_out_zero(effects)
    groups = [group for _, group in effects.groupby("group")]
    widest = max(groups, key=lambda group: group["effect"].max() - group["effect"].min())
    low = widest.iloc[0]
    high = widest.iloc[-1]
    gain = amount(high["effect"] - low["effect"], effect_precision(analysis))
    swap = f"{low['item']} with {high['item']} raises the response by {gain}{on_scale(analysis)} on average."
    tally = f" The interval leaves out zero for {clear.sum()} of {count(len(effects), 'item')}."
    if len(groups) > 1:
        return (
            "Items can be compared only within their group. There, replacing "
            f"{swap}{tally * bool(clear.any())}"
        )
    if not clear.any():
        return "No item clearly differs from the average item: every interval includes zero."
    return f"Replacing {swap}{tally}"


def observed_pairs(analysis: Analysis) -> pd.DataFrame:
    """The pairs that some row holds. Of the others, the model only guesses."""
    return analysis.pair_effects.query("rows > 0")


def pairs(analysis: Analysis) -> str:
    k = analysis.k
    d = analysis.d
    if analysis.pair_effects.empty and min(k, d - k) > 1:
        return "The table is too large for pair effects to be fitted."
    if analysis.pair_effects.empty:
        return f"With {k} of {d} items in a subset, no pair effect can be told from item effects."
    if analysis.distorted:
        return "No pair is called real, because the scale of the response makes false ones. See the warning."
    observed = observed_pairs(analysis)
    clear = observed.query("clear")
    among = count(len(observed), "observed pair")
    if clear.empty:
        return f"No pair clearly departs from what its two items do apart, allowing for chance among {among}."
    top = clear.iloc[0]
    return (
        f"Together, {top['first']} and {top['second']} give "
        f"{amount(abs(top['effect']), effect_precision(analysis))} "
        f"{'more' if top['effect'] > 0 else 'less'}{on_scale(analysis)} than their item effects "
        f"predict. Allowing for chance among so many, the effect is clear for {len(clear)} of {among}."
    )


def adjustments(analysis: Analysis) -> str:
    units = f" All are{on_scale(analysis)}." if on_scale(analysis) else ""
    return (
        "A block’s offset is against the average of its column. A slope is for one unit of "
        f"its column.{units}"
    )


def validation(analysis: Analysis) -> str:
    errors = analysis.validation
    if errors is None:
        return "There are too few subsets to test the predictions on some that were held out."
    adjusted = "" if analysis.adjustments.empty else " All three know the blocks and covariates."
    return (
        f"On subsets held out of the fit ({errors.folds} folds), predictions are typically off by "
        f"{number(errors.model)}. Adding up item effects is off by {number(errors.additive)}, and guessing "
        f"the average by {number(errors.mean)}.{adjusted}"
    )


def held_out(analysis: Analysis) -> str:
    if analysis.held_out.empty:
        return "No predictions for held-out subsets are at hand."
    moved = len(analysis.adjustments) and analysis.scale != "logit"
    adjusted = " The dots are moved to the average of the blocks and covariates." if moved else ""
    return (
        "Each dot is a subset that was hidden from the fit and then predicted. The nearer the dots lie to "
        f"the line, the better the predictions. Noise in the measurements scatters them too.{adjusted}"
    )


def search(analysis: Analysis) -> str:
    if analysis.exhaustive:
        return f"All {count(len(analysis.predictions), 'possible subset')} were compared."
    return "There are too many subsets to list. These come from a search by swaps, which is not exhaustive."


def advice(analysis: Analysis) -> str:
    if analysis.to_measure["measured"].all():
        return "Nothing new is left to measure. These are the subsets most worth repeating."
    return "Not yet measured, and either predicted to do well or uncertain enough that they might."


def subset_rows(analysis: Analysis, subsets: pd.DataFrame) -> Rows:
    """A table of subsets as text, header first."""
    precision = prediction_precision(analysis)
    rows = [["subset", "predicted", "95% interval", "measured"]]
    for _, row in subsets.iterrows():
        rows.append(
            [" + ".join(row["items"]), *_estimate(row, "mean", precision), _yes_or_no(row["measured"])]
        )
    return rows


def item_rows(analysis: Analysis, effects: pd.DataFrame) -> Rows:
    """A table of item effects as text, header first."""
    precision = effect_precision(analysis)
    rows = [[row["item"], *_estimate(row, "effect", precision, "+")] for _, row in effects.iterrows()]
    return [["item", "effect", "95% interval"], *rows]


def pair_rows(analysis: Analysis, effects: pd.DataFrame) -> Rows:
    """A table of pair effects as text, header first."""
    precision = effect_precision(analysis)
    rows = [["pair", "effect", "95% interval", "clear"]]
    for _, row in effects.iterrows():
        name = f"{row['first']} + {row['second']}"
        rows.append([name, *_estimate(row, "effect", precision, "+"), _yes_or_no(row["clear"])])
    return rows


def adjustment_rows(adjustments: pd.DataFrame) -> Rows:
    """A table of offsets and slopes as text, header first."""
    rows = [["column", "effect", "95% interval"]]
    for _, row in adjustments.iterrows():
        name = f"{row['column']} (slope)" if row["value"] is None else f"{row['column']} = {row['value']}"
        rows.append([name, *_estimate(row, "effect", row["high"] - row["effect"], "+")])
    return rows


def ranked_items(analysis: Analysis, most: int) -> pd.DataFrame:
    """The `most` largest item effects in size, group by group, from the most helpful to the least."""
    effects = analysis.item_effects
    largest = effects.loc[effects["effect"].abs().nlargest(most).index]
    return largest.sort_values(["group", "effect"], ascending=[True, analysis.minimize], kind="stable")


def _estimate(row: pd.Series, column: str, precision: float, sign: str = "") -> list[str]:
    value, low, high = (amount(row[name], precision, sign) for name in (column, "low", "high"))
    return [value, f"{low} to {high}"]


def _yes_or_no(true: bool) -> str:
    return "yes" if true else "no"
