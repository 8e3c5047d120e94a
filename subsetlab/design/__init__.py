"""What a sample reveals of the levels 1 to D, and past the paper, which subsets to measure.

`subsets` is an (n, k) array of items, and X_D is the matrix whose rows are their features x_D(S_j).
"""

from subsetlab.design._choose import choose
from subsetlab.design._coverage import invisible_function, rank, unseen, unseen_count
from subsetlab.design._gram import gram, gram_eigenvalues, gram_extremes, is_stable, leverage
from subsetlab.design._popular import importance, mean_importance, popular_leverage, popular_risk
from subsetlab.design._prior import risk

__all__ = [
    "choose",
    "gram",
    "gram_eigenvalues",
    "gram_extremes",
    "importance",
    "invisible_function",
    "is_stable",
    "leverage",
    "mean_importance",
    "popular_leverage",
    "popular_risk",
    "rank",
    "risk",
    "unseen",
    "unseen_count",
]
