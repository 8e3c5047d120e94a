"""Predictions for subsets, in the response's own units."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from subsetlab.data.analysis._fit import Fit
from subsetlab.data.analysis._scale import own_units
from subsetlab.data.analysis._tables import NORMAL_95, interval
from subsetlab.estimators.internals import pool


@dataclass(frozen=True, eq=False)
class Predictor:
    """A fit, with what it takes to speak of its subsets by name."""

    fit: Fit
    names: np.ndarray
    scale: str
    reference: np.ndarray  # the average block and covariates
    measured: np.ndarray  # the distinct padded subsets of the table, those of outliers included

    def means(self, S: np.ndarray) -> np.ndarray:
        """The predictions alone, on the scale of the fit."""
        return self.fit.predict(self.fit.rows.padding.from_subsets(S), self.reference, std=False).mean

    def table(self, padded: np.ndarray) -> pd.DataFrame:
        """A row for each padded subset, in the columns of `Analysis.best`."""
        estimate = self.fit.predict(padded, self.reference, std=False)
        columns = interval("mean", estimate.judged_by(self.fit.wary.predict(padded, self.reference)))
        self._allow_for_lone_items(padded, columns)
        if self.scale != "linear":
            columns |= {name: own_units(self.scale, columns[name]) for name in ("mean", "low", "high")}
            columns["std"] = (columns["high"] - columns["low"]) / (2 * NORMAL_95)
        cell = pool(self.fit.data.J, np.vstack([self.measured, padded])).cell
        measured = np.isin(cell[len(self.measured) :], cell[: len(self.measured)])
        return pd.DataFrame({"items": self.named(padded)} | columns | {"measured": measured})

    def _allow_for_lone_items(self, padded: np.ndarray, columns: dict[str, np.ndarray]) -> None:
        """Nothing can contradict a row with an item of its own, so its interval reaches its measurement."""
        rows = self.fit.rows
        if rows.known_noise:
            return
        occurrences = np.bincount(rows.subsets.ravel())
        lone = rows[occurrences[rows.subsets].min(axis=1) == 1]
        if not len(lone):
            return
        measurement = lone.y - lone.terms @ self.fit.bulk + self.reference @ self.fit.bulk
        reach = NORMAL_95 * self.fit.noise_at(lone)
        cell = pool(self.fit.data.J, np.vstack([lone.subsets, padded])).cell
        ends = np.full((2, cell.max() + 1), np.nan)
        ends[:, cell[: len(lone)]] = measurement - reach, measurement + reach
        low, high = ends[:, cell[len(lone) :]]
        columns["low"] = np.fmin(columns["low"], low)
        columns["high"] = np.fmax(columns["high"], high)

    def named(self, padded: np.ndarray) -> list[tuple[str, ...]]:
        """The names of the items of each padded subset."""
        names = self.names.tolist()
        return [tuple(names[item] for item in row.tolist() if item < len(names)) for row in padded]

    def by_name(self, subsets: Iterable[tuple[str, ...]]) -> pd.DataFrame:
        """The same as `table`, for subsets of known names, of any size that the fit covers."""
        padding = self.fit.rows.padding
        position = {name: index for index, name in enumerate(self.names)}
        padded = [np.empty((0, padding.largest), np.intp)]
        for subset in subsets:
            if not padding.smallest <= len(subset) <= padding.largest:
                sizes = " to ".join(map(str, sorted({padding.smallest, padding.largest})))
                raise ValueError(f"A subset must hold {sizes} different items, got {list(subset)}.")
            padded.append(
                padding.from_subsets(np.array([sorted(position[name] for name in subset)], np.intp))
            )
        return self.table(np.vstack(padded))
