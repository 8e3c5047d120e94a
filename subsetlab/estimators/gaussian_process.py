"""A Gaussian process on the levels, which needs no tuning. It is not from the paper."""

from functools import cache
from typing import Any, Self

from numpy.typing import ArrayLike
from threadpoolctl import ThreadpoolController

from subsetlab import limits
from subsetlab._checks import within
from subsetlab.estimators._base import SubsetRegressor
from subsetlab.estimators._learning import learn
from subsetlab.estimators._measurements import pooled
from subsetlab.estimators._process import Process

__all__ = ["HarmonicGP"]


class HarmonicGP(SubsetRegressor):
    """Learns the variance of each level, the noise and which items matter, and gives intervals for f.

    The covariance is Σ_r v_r K_r / dim V_r, which treats all items alike, plus a relevance term
    w a(x) a(x') exp(−Σ_i l_i |x_i − x'_i|), which does not. Its settings and the noise maximise the marginal
    likelihood under weak priors. The fit draws no random numbers, and does not depend on the order of rows
    or columns, or on the units of y. If all responses are equal, it predicts that value with std 0.

    Attributes:
        level_variances_: v_1, v_2, ..., up to level 8, in squared units of y. The relevance term holds the
            rest of the variance, and is spread over all levels.
        relevance_: l_i for each item. The larger it is, the more that item changes the relevance term.
        noise_variance_: of a row of average weight, averaged over the subsets seen.

    >>> import numpy as np
    >>> from subsetlab import Johnson
    >>> J = Johnson(7, 3)
    >>> X = J.membership(J.subsets())
    >>> y = X @ np.arange(7.0)
    >>> mean, std = HarmonicGP().fit(X[1:], y[1:]).predict(X[:1], return_std=True)
    >>> mean.round(1), std < 0.1
    (array([3.]), array([ True]))
    """

    def fit(self, X: Any, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Learn from the responses y at the subsets marked in X. Repeated subsets are pooled.

        A weight is a precision: a row of weight 3 has a third of the noise variance of a row of weight 1,
        as the mean of three measurements has. Only ratios matter, and a row of weight 0 is left out.
        """
        instead = "Use LeastSquares or SpectralShrinkage; `subsetlab fit` switches method by itself."
        with self._unfitted_on_error(), one_thread():
            subsets, y = self._validate_fit(X, y)
            data = pooled(self.domain_, subsets, y, sample_weight)
            within(len(data), limits.MAX_GP_SUBSETS, "distinct subsets in a Gaussian process", instead)
            within(len(data) * data.J.d, limits.MAX_TABLE, "entries, one for each subset and item", instead)
            self._process = process = Process(data, learn(data))
        self.level_variances_ = data.scale**2 * process.covariance.v
        self.relevance_ = process.covariance.l
        self.noise_variance_ = data.scale**2 * float(process.noise.mean())
        return self

    def predict(self, X: Any, return_std: bool = False) -> Any:
        """The posterior mean of f at each subset, and with `return_std` also its standard deviation.

        mean ± 1.96 std is a 95% interval for f. A new measurement varies more, by its noise.
        """
        subsets = self._validate_predict(X)
        mean, std = self._process.predict(subsets, std=return_std)
        data = self._process.data
        mean = data.centre + data.scale * mean
        return (mean, data.scale * std) if return_std else mean


def one_thread() -> Any:
    """A context with one BLAS thread, so that the number of cores changes no bit of a result."""
    return _controller().limit(limits=1, user_api="blas")


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()
