"""The notes on how an answer was reached, and the warnings that follow from the fit itself."""

from collections.abc import Iterator

import pandas as pd

from subsetlab import words
from subsetlab.data.analysis._fit import Fit
from subsetlab.data.analysis._groups import Groups
from subsetlab.data.analysis._process_model import TUNING
from subsetlab.data.analysis._ridge_model import RidgeModel
from subsetlab.data.analysis._scale import scale_of
from subsetlab.data.analysis._suggestions import Suggestions
from subsetlab.data.analysis._tables import PAIRED_ITEMS
from subsetlab.data.analysis._validation import Tested
from subsetlab.data.reading import Caution, Table

NAMED_OUTLIERS = 5
"""The most outliers that a warning names."""

SPARE_ROWS = 4
"""The rows beyond one an item that it takes to say anything about the noise."""


def notes(table: Table, fit: Fit, groups: Groups, suggestions: Suggestions) -> Iterator[str]:
    yield from _on_the_table(table, fit, groups)
    yield from _on_the_method(fit)
    if not suggestions.exhaustive:
        yield (
            "There are too many subsets to predict them all, so the best were sought by swapping one item "
            "at a time. The search was not exhaustive, and a better subset may exist."
        )
    elif suggestions.to_measure["measured"].all():
        state = (
            "been measured"
            if suggestions.predictions["measured"].all()
            else "been measured or awaits its result"
        )
        yield f"Every possible subset has {state}, so nothing new is left to measure."


def _on_the_table(table: Table, fit: Fit, groups: Groups) -> Iterator[str]:
    if table.binary:
        trials = "" if table.weights is None else " A weight counts as that many trials."
        yield f"The response is yes or no, so its log odds were fitted, and predictions are chances.{trials}"
    elif table.weights is not None:
        yield "A row of weight 3 is taken to be as precise as the average of three rows of weight 1."
    if scale_of(table) == "log":
        yield (
            "Effects are in natural logarithms: 0.1 multiplies the response by about 1.1. Predictions are in "
            "the response's own units, and are medians."
        )
    elif scale_of(table) == "logit":
        yield "Effects are in log odds. Predictions are in the response's own units, between 0 and 1."
    if len(fit.bulk):
        yield "Predictions are for the average of the blocks and covariates."
    if groups.pools:
        yield (
            "Each item is compared with the average item of its own pool, and suggestions draw on every pool."
        )
    if len(fit.rows.distinct()) == len(fit.rows) and not table.binary:
        yield (
            "No subset was measured twice, so noise is hard to tell from interactions of the highest levels. "
            "What could be either is taken for noise. A few replicates would separate them."
        )


def _on_the_method(fit: Fit) -> Iterator[str]:
    model = fit.model
    d = fit.rows.padding.d
    if isinstance(model, RidgeModel):
        draws = len(model.errors)
        what = "combinations of a subset with blocks and covariates" if len(fit.bulk) else "distinct subsets"
        yield (
            f"{len(fit.data):,} {what} of {d:,} items are too many for the Gaussian process, so "
            f"ridge regression was used, which scales. Its intervals come from {draws} simulated data sets. "
            f"If that model holds, their widths are right to about {(2 * draws) ** -0.5:.0%}."
        )
        if model.top < fit.data.J.m:
            yield f"Interactions of more than {model.top} of the items were not fitted. " + (
                "They are not in the predictions, and the intervals are widened for them."
                if model.omitted
                else "They count as noise, and the intervals leave them out."
            )
    elif len(fit.data) > TUNING:
        yield (
            f"To save time, the variances were learnt from {TUNING} of the measurements. All "
            "were then fitted."
        )
    if model.top > 1 and d > PAIRED_ITEMS:
        yield f"Pair effects are given for the {PAIRED_ITEMS} items that show the strongest ones."


def outlier_warnings(outliers: pd.DataFrame) -> Iterator[Caution]:
    if outliers.empty:
        return
    named = "; ".join(
        f"line {row['line']} ({' + '.join(row['items']) or 'no item'}) has {row['value']:g}, where "
        f"{words.number(row['expected'])} was expected"
        for _, row in outliers.head(NAMED_OUTLIERS).iterrows()
    )
    more = f"; and {len(outliers) - NAMED_OUTLIERS:,} more" if len(outliers) > NAMED_OUTLIERS else ""
    yield Caution(
        "Left out of the fit, as far from what all other rows predict: "
        f"{words.count(len(outliers), 'outlier')}. {named[0].upper()}{named[1:]}{more}. Look for a "
        "slip. If a value is right, measure that subset again: it may be a real interaction, which "
        "one row cannot show."
    )


def trust_warnings(
    fit: Fit, tested: Tested, item_effects: pd.DataFrame, variation: pd.DataFrame
) -> Iterator[Caution]:
    """Say so if the fit has learnt nothing, or cannot be checked."""
    some_item_is_clear = ((item_effects["low"] > 0) | (item_effects["high"] < 0)).any()
    items_lead = variation["share"].iloc[0] > variation["share"].iloc[1:-1].sum()
    # On few rows the gain is itself very noisy. Where the items clearly add up, only a clear loss counts.
    least_gain = -1 if some_item_is_clear and items_lead else 1
    if not fit.data.scale:
        yield Caution(
            "Every row that was fitted has the same response. All effects are zero, and the ranking "
            "means nothing."
        )
    elif tested.errors is None:
        distinct = len(fit.rows.distinct())
        yield Caution(
            f"{distinct} distinct subsets are too few to check the model. Treat every number as a guess."
        )
    elif tested.gain <= least_gain:
        yield Caution(
            "On subsets that it had not seen, the model did no better than the plain average, or too little "
            "better to be sure. Do not rely on its predictions for unmeasured subsets."
        )
    elif len(fit.rows) < fit.rows.padding.d + SPARE_ROWS:
        yield Caution(
            f"{len(fit.rows):,} rows are too few for {fit.rows.padding.d:,} items to show the noise. The "
            "intervals rest on the model's assumptions more than on the data."
        )
