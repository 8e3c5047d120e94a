"""From a table of measurements to effects, intervals and the next subsets to try."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from subsetlab._checks import vector
from subsetlab.data.analysis._answer import Analysis, Validation
from subsetlab.data.analysis._blind_spots import blind_spots, level_name
from subsetlab.data.analysis._process_model import TUNING, ProcessModel
from subsetlab.data.analysis._ridge_model import RidgeModel, affordable_cutoff
from subsetlab.data.analysis._search import search
from subsetlab.data.analysis._validation import cross_validate
from subsetlab.data.reading import Table, read_table
from subsetlab.estimators.internals import Measurements, blocks, one_thread, pool, pooled, read_subsets
from subsetlab.johnson import Johnson

PROCESS_SUBSETS = 2_500
"""Past this many distinct subsets, ridge regression takes the place of the Gaussian process."""

PROCESS_ENTRIES = 2_000_000
"""The same holds past this many distinct subsets times items."""

LISTED = 100_000
"""Up to this many possible subsets, all are predicted."""

PAIRED_ITEMS = 80
"""Pair effects are given among at most this many items."""

SHOWN_LEVELS = 6
"""This level and those above it share a row of the variation."""

Model = ProcessModel | RidgeModel


def analyse(table: Any, minimize: bool = False, **words: Any) -> Analysis:
    """Fit the table, and say what it shows and what to measure next. Row order changes no bit of the answer.

    With `minimize`, the best subsets are those with the lowest response.
    """
    table = table.reread(**words) if isinstance(table, Table) else read_table(table, **words)
    data, items = _measurements(table), tuple(map(str, table.X.columns))
    J, names, sign = data.J, np.array(items, object), -1 if minimize else 1
    with one_thread():
        small = len(data) <= PROCESS_SUBSETS and len(data) * J.d <= PROCESS_ENTRIES
        model = ProcessModel(data) if small else RidgeModel(data, affordable_cutoff(data))
        effects, std = model.effects(1, np.arange(J.d))
        item_effects = pd.DataFrame({"item": items} | _interval("effect", data, effects, std))
        exhaustive = J.size == len(data) or (J.size <= LISTED and J.size * J.k <= 100 * LISTED)
        if exhaustive:
            candidates = J.subsets()
        else:
            candidates = search(
                J, lambda S: sign * model.predict(S, std=False)[0], data.subsets, sign * effects
            )
        predictions = _predictions(model, candidates, names, sign)
        best, to_measure = predictions.head(10), _most_promising(predictions, minimize)
        if not exhaustive:
            kept = predictions["measured"] | predictions.index.isin([*best.index, *to_measure.index])
            predictions = predictions[kept]
        validation, beats_mean, predicted = cross_validate(model) or (None, False, data.y)
        held_out = pd.DataFrame({"items": [tuple(row) for row in names[data.subsets]]})
        held_out["value"] = data.centre + data.scale * data.y
        held_out["predicted"] = data.centre + data.scale * predicted
        return Analysis(
            d=J.d,
            k=J.k,
            n=int(data.rows.sum()),
            distinct=len(data),
            items=items,
            response=table.response,
            minimize=bool(minimize),
            method="Gaussian process"
            if small
            else f"Bayesian ridge regression up to {level_name(model.top)}",
            average=data.centre + data.scale * float(model.effects(0, np.arange(0))[0][0]),
            variation=_variation(model),
            item_effects=item_effects,
            pair_effects=_pair_effects(model, names),
            validation=validation,
            blind_spots=blind_spots(data, items),
            best=best,
            to_measure=to_measure.reset_index(drop=True),
            exhaustive=exhaustive,
            predictions=predictions.reset_index(drop=True),
            notes=(*table.notes, *_notes(model, exhaustive, table.weights is not None)),
            warnings=(*table.warnings, *_warnings(model, validation, beats_mean)),
            held_out=held_out if validation else held_out[:0],
        )


def _measurements(table: Table) -> Measurements:
    X = table.X.to_numpy()
    if not len(X):
        raise ValueError("The table has no rows.")
    if (X[0] == X).all():
        raise ValueError("Every row holds the same subset, so there is nothing to compare. Two are needed.")
    S, y = read_subsets(X), vector("y", table.y, len(X), "row of X")
    return pooled(Johnson(X.shape[1], S.shape[1]), S, y, table.weights)


def _interval(
    name: str, data: Measurements, mean: np.ndarray, std: np.ndarray, centre: float = 0.0
) -> dict[str, np.ndarray]:
    """Columns in the response's units."""
    mean, std = centre + data.scale * mean, data.scale * std
    return {name: mean, "std": std, "low": mean - 1.96 * std, "high": mean + 1.96 * std}


def _variation(model: Model) -> pd.DataFrame:
    (levels, noise), m = model.variances(), model.data.J.m
    shown = min(len(levels), SHOWN_LEVELS)
    sources = [*map(level_name, range(1, shown + 1)), "noise"]
    if shown < m and (shown == SHOWN_LEVELS or shown > model.top):
        sources[-2] = f"larger groups (levels {shown} to {m})"
    parts = np.r_[levels[: shown - 1], levels[shown - 1 :].sum(), noise]
    shares = parts / parts.sum() * (model.data.scale > 0)
    return pd.DataFrame({"source": sources, "variance": parts * model.data.scale**2, "share": shares})


def _pair_effects(model: Model, names: np.ndarray) -> pd.DataFrame:
    items = np.arange(len(names) if model.top > 1 else 0)
    if len(items) > PAIRED_ITEMS:
        items = np.sort(np.argsort(-model.pair_strength(), kind="stable")[:PAIRED_ITEMS])
    mean, std = model.effects(2, items) if len(items) else np.empty((2, 0))
    first, second = names[items[np.array(np.triu_indices(len(items), 1))]]
    pairs = pd.DataFrame({"first": first, "second": second} | _interval("effect", model.data, mean, std))
    return pairs.sort_values("effect", key=abs, ascending=False, kind="stable", ignore_index=True)


def _predictions(model: Model, candidates: np.ndarray, names: np.ndarray, sign: int) -> pd.DataFrame:
    """The measured subsets and the candidates, the best first."""
    data = model.data
    S, _, cell = pool(data.J, np.vstack([data.subsets, candidates]))
    measured = np.bincount(cell[: len(data)], minlength=len(S)) > 0
    mean, std = model.predict(S)
    order = np.argsort(-sign * mean, kind="stable")
    items = [tuple(row) for rows in blocks(*S.shape) for row in names[S[order[rows]]].tolist()]
    columns = _interval("mean", data, mean[order], std[order], data.centre)
    return pd.DataFrame({"items": items} | columns | {"measured": measured[order]})


def _most_promising(predictions: pd.DataFrame, minimize: bool) -> pd.DataFrame:
    """The subsets whose intervals reach furthest in the good direction."""
    fresh = predictions if predictions["measured"].all() else predictions[~predictions["measured"]]
    return fresh.sort_values("low" if minimize else "high", ascending=bool(minimize), kind="stable").head(10)


def _notes(model: Model, exhaustive: bool, weighted: bool) -> Iterator[str]:
    data, J = model.data, model.data.J
    replicated = data.rows.max() > 1
    if weighted:
        yield "A row of weight 3 is taken to be as precise as the average of three rows of weight 1."
    if not replicated:
        yield (
            "No subset was measured twice, so noise is hard to tell from interactions of the highest levels. "
            "A few replicates would separate them."
        )
    if isinstance(model, RidgeModel):
        draws = len(model.errors)
        yield (
            f"{len(data):,} distinct subsets of {J.d:,} items are too many for the Gaussian process, so "
            f"ridge regression was used, which scales. Its intervals come from {draws} simulated data sets. "
            f"If that model holds, their widths are right to about {(2 * draws) ** -0.5:.0%}."
        )
        if model.top < J.m:
            yield f"Interactions of more than {model.top} of the items were not fitted. " + (
                "They are not in the predictions, and the intervals are widened for them."
                if model.omitted
                else "They count as noise, and the intervals leave them out."
            )
    elif len(data) > TUNING:
        yield f"To save time, the variances were learnt from {TUNING} subsets. All subsets were then fitted."
    if model.top > 1 and J.d > PAIRED_ITEMS:
        yield f"Pair effects are given for the {PAIRED_ITEMS} items that show the strongest ones."
    if not exhaustive:
        yield (
            "There are too many subsets to predict them all, so the best were sought by swapping one item "
            "at a time. The search was not exhaustive, and a better subset may exist."
        )
    if len(data) == J.size:
        yield "Every subset has been measured, so those suggested next are the ones most worth repeating."


def _warnings(model: Model, validation: Validation | None, beats_mean: bool) -> Iterator[str]:
    data = model.data
    if data.scale and validation and data.rows.sum() < 4 * data.J.d:
        yield (
            f"There are fewer than four rows for each of the {data.J.d:,} items. With so few, noise is "
            "hard to estimate, and the intervals tend to be too narrow."
        )
    if data.scale and (data.rows - 1).sum() >= len(data) / 2 and data.scatter.max() < 1e-20:
        yield (
            "Rows with the same subset always have the same response, so the noise is taken to be nil. If "
            "they are copies and not replicates, keep one of each, or the intervals are too narrow."
        )
    if not data.scale:
        yield "Every row has the same response. All effects are zero, and the ranking means nothing."
    elif validation is None:
        yield f"{len(data)} distinct subsets are too few to check the model. Treat every number as a guess."
    elif not beats_mean:
        yield (
            "On subsets that it had not seen, the model did no better than the plain average, or too little "
            "better to be sure. Do not rely on its predictions for unmeasured subsets."
        )
    elif model.top > 1 and validation.model >= validation.additive:
        yield (
            "On subsets that it had not seen, the model did no better than adding up the effects of single "
            "items. These data give no evidence for the pair effects."
        )
