"""What a sample reveals of the levels 1 to D: Gram matrix, leverage, rank and coverage.

`subsets` is an (n, k) array of items, and X_D is the matrix whose rows are their features x_D(S_j).
"""

from subsetlab.design._coverage import invisible_function, rank, unseen, unseen_count
from subsetlab.design._gram import gram, gram_eigenvalues, gram_extremes, is_stable, leverage

__all__ = [
    "gram",
    "gram_eigenvalues",
    "gram_extremes",
    "invisible_function",
    "is_stable",
    "leverage",
    "rank",
    "unseen",
    "unseen_count",
]
