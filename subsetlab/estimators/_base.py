"""What all estimators share: reading rows of 0 and 1 as subsets."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_array, check_is_fitted, column_or_1d, validate_data

from subsetlab._checks import finite, vector
from subsetlab.johnson import Johnson


class SubsetRegressor(RegressorMixin, BaseEstimator):
    """The base of every estimator: a scikit-learn regressor whose rows of X mark subsets.

    A subclass writes `_fit(subsets, y)` and `_predict(subsets)`. Both receive checked subsets, as an
    (n, k) array of ascending items. These and y may share memory with the caller's arrays, so `_fit` copies
    what it keeps. The constructor, if one is needed, only stores its arguments.

    Attributes
    ----------
    domain_ : Johnson
        The domain J(d, k) that the rows of X belong to.
    n_features_in_ : int
        The number of items, d.
    feature_names_in_ : ndarray of shape (d,)
        The names of the items, if the columns of X had names.

    Examples
    --------
    >>> import subsetlab as sl
    >>> class Nearest(sl.estimators.SubsetRegressor):
    ...     def _fit(self, subsets, y):
    ...         self.seen_ = subsets.copy()
    ...         self.y_ = y.copy()
    ...
    ...     def _predict(self, subsets):
    ...         distances = self.domain_.distance(subsets, self.seen_)
    ...         return self.y_[distances.argmin(axis=1)]
    >>> Nearest().fit([[1, 1, 0, 0, 0], [0, 0, 1, 1, 0]], [1, 5]).predict([[0, 0, 0, 1, 1]])
    array([5.])
    """

    domain_: Johnson

    def fit(self, X: Any, y: ArrayLike) -> Self:
        """Learn from the responses y at the subsets marked in X.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n, d)
            Zeros and ones, with k ones in every row.
        y : array_like of shape (n,)
            The responses.

        Returns
        -------
        self
        """
        with self._unfitted_on_error():
            subsets, y = self._validate_fit(X, y)
            self._fit(subsets, y)
        return self

    def predict(self, X: Any) -> np.ndarray:
        """The estimate at each subset marked in X.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n, d)
            Zeros and ones, with the same d and k as in `fit`.

        Returns
        -------
        ndarray of shape (n,)
        """
        return self._predict(self._validate_predict(X))

    def _fit(self, subsets: np.ndarray, y: np.ndarray) -> None:
        raise NotImplementedError

    def _predict(self, subsets: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    @contextmanager
    def _unfitted_on_error(self) -> Iterator[None]:
        """Half of a new fit must not be taken for a whole one."""
        try:
            yield
        except BaseException:
            self.__dict__.pop("domain_", None)
            raise

    def _validate_fit(self, X: Any, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Set the domain, and return the subsets and the responses."""
        if y is None:
            raise ValueError(f"{type(self).__name__} requires y to be passed, but the target y is None.")
        matrix = _matrix(X)
        subsets = _read_subsets(matrix)
        y = finite("y", y)
        if y.ndim == 2:
            y = column_or_1d(y, warn=True)
        y = vector("y", y, len(subsets), "row of X")
        validate_data(self, X, reset=True, skip_check_array=True)
        self.domain_ = Johnson(matrix.shape[1], subsets.shape[1])
        return subsets, y

    def _validate_predict(self, X: Any) -> np.ndarray:
        """Return the subsets, which must belong to the fitted domain."""
        if not self.__sklearn_is_fitted__():
            check_is_fitted(self)
        matrix = _matrix(X)
        validate_data(self, X, reset=False, skip_check_array=True)
        return _read_subsets(matrix, self.domain_.k)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "domain_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags


def _matrix(X: Any) -> Any:
    """X as an array or a CSR matrix. Plain arrays skip scikit-learn's check, which outlasts a small fit."""
    if type(X) is np.ndarray and X.ndim == 2 and X.size and X.dtype.kind in "biuf":
        return X
    if sparse.issparse(X) and X.format == "coo":
        X = X.tocsr()
    return check_array(X, accept_sparse="csr", ensure_all_finite=False, input_name="X")


def _read_subsets(X: Any, k: int | None = None) -> np.ndarray:
    """The (n, k) columns in which X holds a one. Without k, the first row sets it."""
    n, d = X.shape
    items, sizes = _sparse_ones(X) if sparse.issparse(X) else _dense_ones(X)
    like = "row 0" if k is None else "the rows given to fit"
    k = int(sizes[0]) if k is None else k
    if (sizes != k).any():
        row = int(np.argmax(sizes != k))
        raise ValueError(f"Every row of X must hold k={k} ones, like {like}, got {sizes[row]} in row {row}.")
    if not 0 < k < d:
        raise ValueError(f"Rows of X must hold at least one 1 and one 0, got k={k} ones in n_features={d}.")
    return items.reshape(n, k).astype(np.intp, copy=False)


def _sparse_ones(X: Any) -> tuple[np.ndarray, np.ndarray]:
    """The column of every one in a CSR matrix, row after row, and the number of ones in each row."""
    if not (X.has_canonical_format and (X.data == 1).all()):
        X = X.copy()
        X.sum_duplicates()
        X.eliminate_zeros()
        _require_ones(X.data)
    return X.indices, np.diff(X.indptr)


def _dense_ones(X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The same as `_sparse_ones`, of an array."""
    n, d = X.shape
    marked = X if X.dtype == bool else X != 0
    if marked is not X:
        _require_ones(X[marked])
    places = np.flatnonzero(marked)
    rows = places // d
    return places - rows * d, np.bincount(rows, minlength=n)


def _require_ones(values: np.ndarray) -> None:
    wrong = values[values != 1]
    if wrong.size:
        is_nan = wrong[0] != wrong[0]
        raise ValueError(f"X must hold only 0 and 1, got {'NaN' if is_nan else wrong[0]}.")
