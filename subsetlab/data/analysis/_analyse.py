"""The steps from a table to its `Analysis`."""

from typing import Any

import numpy as np
import pandas as pd

from subsetlab.data.analysis import _remarks, _tables
from subsetlab.data.analysis._answer import Analysis
from subsetlab.data.analysis._blind_spots import blind_spots, level_name
from subsetlab.data.analysis._checks import check_and_fit
from subsetlab.data.analysis._groups import find_groups, group_warnings
from subsetlab.data.analysis._predictor import Predictor
from subsetlab.data.analysis._rows import Rows, read_rows
from subsetlab.data.analysis._scale import own_units, scale_of
from subsetlab.data.analysis._suggestions import of_size, suggest
from subsetlab.data.analysis._validation import cross_validate
from subsetlab.data.reading import Table, read_table
from subsetlab.estimators.internals import one_thread
from subsetlab.johnson import Johnson


def analyse(table: Any, minimize: bool = False, **words: Any) -> Analysis:
    """Fit a table, and say what it shows, what could make that wrong, and what to measure next.

    On the scale asked for, the model is

        response = f(subset) + an offset for each block + a slope for each covariate + noise,

    where f is a Gaussian process on the levels, or a ridge regression if the table is large. The order of the
    rows changes no bit of the numbers.

    Parameters
    ----------
    table : Table, DataFrame, path or bytes
        A `Table`, or anything that `read_table` takes.
    minimize : bool, default False
        Whether the best subsets are those with the lowest response.
    **words
        Arguments of `read_table`, such as `response`, `block`, `covariate`, `all_sizes` and `scale`.

    Returns
    -------
    Analysis
        Read its `warnings` first. It shows itself in a notebook, and predicts new subsets given by name.

    Examples
    --------
    >>> from subsetlab.data.example import example_csv
    >>> found = analyse(example_csv(), items="drugs")
    >>> found.pair_effects.head(2)[["first", "second"]].to_numpy().tolist()
    [['drug C', 'drug H'], ['drug A', 'drug E']]
    >>> found.warnings
    ()
    """
    table = table.reread(**words) if isinstance(table, Table) else read_table(table, **words)
    with one_thread():
        return _analysis(table, bool(minimize))


def _analysis(table: Table, minimize: bool) -> Analysis:
    rows, adjustments = read_rows(table)
    names = np.array([str(name) for name in table.X.columns], object)
    J = Johnson(len(names), table.k)
    scale = scale_of(table)
    groups = find_groups(table, rows)

    checked = check_and_fit(table, rows)
    fit = checked.fit
    adjustments = adjustments.among(fit.rows)
    predictor = Predictor(fit, names, scale, adjustments.reference, rows.subsets[rows.distinct()])
    item_effects = _tables.item_effects(fit, J.k, names, groups)
    merit = item_effects["effect"].to_numpy()
    pair_effects = _tables.pair_effects(checked, J.k, names, merit)
    variation = _tables.variation(checked, J.k, pair_effects)
    outliers = _outliers(table, checked.outliers, predictor)
    suggestions = suggest(table, rows, predictor, groups, merit, minimize)
    tested = cross_validate(table, predictor)
    warnings = (
        *table.warnings,
        *checked.warnings,
        *group_warnings(table, rows, groups),
        *_remarks.outlier_warnings(outliers),
        *_remarks.trust_warnings(fit, tested, item_effects, variation),
    )
    ridge = f"Bayesian ridge regression up to {level_name(fit.model.top)}"
    return Analysis(
        d=J.d,
        k=J.k,
        n=len(rows),
        distinct=len(predictor.measured),
        items=tuple(names),
        response=table.response,
        minimize=minimize,
        method=ridge if fit.large else "Gaussian process",
        average=float(own_units(scale, np.array(fit.average(J.k, adjustments.reference)))),
        variation=variation,
        item_effects=item_effects,
        pair_effects=pair_effects,
        validation=tested.errors,
        blind_spots=blind_spots(J, of_size(rows.subsets, J), names.tolist(), other_sizes=table.all_sizes),
        best=suggestions.best,
        to_measure=suggestions.to_measure,
        exhaustive=suggestions.exhaustive,
        predictions=suggestions.predictions,
        notes=(*table.notes, *_remarks.notes(table, fit, groups, suggestions)),
        warnings=warnings,
        scale=scale,
        all_sizes=table.all_sizes,
        distorted=checked.distorted,
        adjustments=_tables.adjustments(fit, adjustments),
        outliers=outliers,
        held_out=tested.held_out,
        _predictor=predictor,
    )


def _outliers(table: Table, rows: Rows, predictor: Predictor) -> pd.DataFrame:
    """The rows that were set aside, the furthest out first."""
    expected = predictor.fit.at(rows.subsets, rows.terms, std=False).mean if len(rows) else np.empty(0)
    outliers = pd.DataFrame(
        {
            "line": table.lines[rows.position],
            "items": pd.Series(predictor.named(rows.subsets), dtype=object),
            "value": np.asarray(table.y, float)[rows.position],
            "expected": own_units(predictor.scale, expected),
        }
    )
    return outliers.iloc[np.argsort(-np.abs(rows.y - expected), kind="stable")].reset_index(drop=True)
