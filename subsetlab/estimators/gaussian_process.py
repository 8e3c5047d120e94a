"""A Gaussian process on the levels, which needs no tuning. It is not from the paper."""

from dataclasses import replace
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data
from threadpoolctl import ThreadpoolController

from subsetlab import limits
from subsetlab._checks import finite, flag, vector, within
from subsetlab.estimators._base import SubsetRegressor, _matrix, _require_ones
from subsetlab.estimators._blanks import Padding
from subsetlab.estimators._learning import learn
from subsetlab.estimators._measurements import Measurements, pooled
from subsetlab.estimators._prior import FOR_PREDICTION
from subsetlab.estimators._process import Process
from subsetlab.johnson import Johnson

__all__ = ["HarmonicGP"]


class HarmonicGP(SubsetRegressor):
    """Learns the variance of each level, the noise and which items matter, and gives intervals for f.

    With x a subset's row of X and z the same less its mean, the covariance of f is

        Σ_r v_r K_r / dim V_r  +  Σ_i u_i z_i z'_i  +  w a(x) a(x') exp(−Σ_i l_i |x_i − x'_i|).

    The first term treats all items alike. The second lets a few stand out, and the third, the relevance term,
    lets a few interact more than the rest. The settings are learnt under four hypotheses, from additive to
    the whole formula, and averaged by their evidence. The fit draws no random numbers, and does not depend on
    the order of rows or columns, or on the units of y. If all responses are equal, it predicts that value.

    Parameters
    ----------
    mixed_sizes : bool, default False
        Whether the rows of X may hold any number of ones, in `fit` and in `predict`. Rows of every size then
        inform one another. Each size outside the range that was fitted costs `predict` a fit of its own.

    Attributes
    ----------
    level_variances_ : ndarray
        v_1, v_2, ..., up to level 8, in squared units of y. The other two terms hold the rest of the
        variance.
    relevance_ : ndarray of shape (d,)
        l_i for each item. The larger it is, the more that item changes the relevance term.
    noise_variance_ : float
        Of a row of average weight, averaged over the subsets seen.
    domain_ : Johnson
        The domain of the rows of X. With `mixed_sizes`, that of the commonest size.

    Examples
    --------
    >>> import numpy as np
    >>> from subsetlab import HarmonicGP, Johnson
    >>> J = Johnson(7, 3)
    >>> X = J.membership(J.subsets())
    >>> y = X @ np.arange(7.0)
    >>> mean, std = HarmonicGP().fit(X[1:], y[1:]).predict(X[:1], return_std=True)
    >>> mean.round(1), std < 0.1
    (array([3.]), array([ True]))
    """

    # What a pickle that lacks these two stands for.
    mixed_sizes = False
    _padding: Padding | None = None

    def __init__(self, mixed_sizes: bool = False) -> None:
        self.mixed_sizes = mixed_sizes

    def fit(self, X: Any, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Learn from the responses y at the subsets marked in X. Repeated subsets are pooled.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n, d)
            Zeros and ones, with as many ones in every row unless `mixed_sizes` is set.
        y : array_like of shape (n,)
            The responses.
        sample_weight : array_like of shape (n,), optional
            Precisions: a row of weight 3 has a third of the noise variance of a row of weight 1, as the mean
            of three measurements has. Only ratios matter, and a row of weight 0 is left out.

        Returns
        -------
        self
        """
        with self._unfitted_on_error():
            if flag("mixed_sizes", self.mixed_sizes):
                self._padding, subsets, y = self._validate_mixed_fit(X, y)
                J = self._padding.domain
            else:
                self._padding = None
                subsets, y = self._validate_fit(X, y)
                J = self.domain_
            data = pooled(J, subsets, y, sample_weight)
            self._process = _fitted(data)
        covariance = self._process.covariance
        self.level_variances_ = data.scale**2 * covariance.v
        self.relevance_ = covariance.l[: self.domain_.d]
        self.noise_variance_ = data.scale**2 * float(self._process.noise.mean())
        return self

    def predict(self, X: Any, return_std: bool = False) -> Any:
        """The posterior mean of f at each subset marked in X.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n, d)
            Zeros and ones, as in `fit`.
        return_std : bool, default False
            Whether to return the standard deviation too.

        Returns
        -------
        mean : ndarray of shape (n,)
        std : ndarray of shape (n,)
            Only with `return_std`. mean ± 1.96 std is a 95% interval for f. A new measurement varies more, by
            its noise.
        """
        if self._padding is None:
            subsets = self._validate_predict(X)
            mean, std = self._process.predict(subsets, std=return_std)
        else:
            check_is_fitted(self)
            mean, std = self._predict_mixed(self._padding, self._marked(X, reset=False), return_std)
        data = self._process.data
        mean = data.centre + data.scale * mean
        return (mean, data.scale * std) if return_std else mean

    def _marked(self, X: Any, *, reset: bool) -> np.ndarray:
        """X as an array of booleans."""
        matrix = _matrix(X)
        validate_data(self, X, reset=reset, skip_check_array=True)
        within(np.prod(matrix.shape), limits.MAX_ARRAY, "entries of X", "Pass fewer rows at a time.")
        matrix = matrix.toarray() if sparse.issparse(matrix) else matrix
        marked = matrix != 0
        _require_ones(matrix[marked])
        return marked

    def _validate_mixed_fit(self, X: Any, y: ArrayLike) -> tuple[Padding, np.ndarray, np.ndarray]:
        """Set the domain, and return the padding, the padded subsets and the responses."""
        if y is None:
            raise ValueError("HarmonicGP requires y to be passed, but the target y is None.")
        marked = self._marked(X, reset=True)
        y = vector("y", column_or_1d(finite("y", y), warn=True), len(marked), "row of X")
        d = marked.shape[1]
        sizes = marked.sum(axis=1)
        proper = sizes[(sizes > 0) & (sizes < d)]
        if not len(proper):
            raise ValueError(f"Some row of X must hold both a 1 and a 0, got none in n_features={d}.")
        self.domain_ = Johnson(d, int(np.bincount(proper).argmax()))
        padding = Padding(d, int(sizes.min()), int(sizes.max()))
        return padding, padding.from_membership(marked), y

    def _predict_mixed(self, padding: Padding, X: np.ndarray, std: bool) -> np.ndarray:
        """The mean and the standard deviation, in standard units, of rows of any sizes."""
        answer = np.empty((2, len(X)))
        sizes = X.sum(axis=1)
        for size in np.unique(sizes).tolist():
            wider = Padding(padding.d, min(size, padding.smallest), max(size, padding.largest))
            process = self._process
            if wider != padding:
                subsets = wider.from_membership(process.X[:, : padding.d] > 0)
                process = _fitted(replace(process.data, J=wider.domain, subsets=subsets))
            rows = sizes == size
            answer[:, rows] = process.predict(wider.from_membership(X[rows]), std=std)
        return answer


def _fitted(data: Measurements) -> Process:
    instead = "Use LeastSquares or SpectralShrinkage; `subsetlab fit` switches method by itself."
    within(len(data), limits.MAX_GP_SUBSETS, "distinct subsets in a Gaussian process", instead)
    within(len(data) * data.J.d, limits.MAX_TABLE, "entries, one for each subset and item", instead)
    with one_thread():
        return Process(data, learn(data, FOR_PREDICTION).covariance)


def one_thread() -> Any:
    """A context with one BLAS thread, so that the number of cores changes no bit of a result."""
    return _controller().limit(limits=1, user_api="blas")


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()
