"""What a choice of subsets cannot reveal, whatever the responses are."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import comb

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.special import chdtrc

from subsetlab import words
from subsetlab.data.analysis._answer import BlindSpots
from subsetlab.data.analysis._rows import incidence
from subsetlab.estimators.internals import (
    BLOCK,
    LEVELS,
    Evaluation,
    blocks,
    gram,
    kernel_matrix,
    membership,
    pool,
)
from subsetlab.johnson import Johnson

LARGEST_RANK = 3_000
RANK_WORK = 3e10
"""A rank is computed while its matrix has at most this side, and costs at most so many operations."""

UNEVEN = 1.5
UNEVEN_LEVEL = 1e-3
"""A design is called uneven at this multiple of what uniform sampling gives, with a p-value below this."""

NAMED_GROUPS = 5
NAMED_ITEMS = 8
"""The most groups, and the most items of a list, that a sentence names."""

THIN = 20
"""With more items than this for each one in a row, a sparse product counts pairs faster than a dense one."""

ZERO_PIVOT = 1e-9
"""In finding a rank, a pivot below this share of the largest is taken for rounding error."""


def blind_spots(
    J: Johnson, rows: np.ndarray, items: Sequence[str], *, other_sizes: bool = False
) -> BlindSpots:
    """Of the subsets in `rows`, repeats included. With `other_sizes`, the table has more rows than these."""
    if not len(rows):
        sentence = f"No subset of {J.k} items was measured. All that is said of them comes from other sizes."
        return BlindSpots(J.size, 0.0, 0.0, (), (), (), 0.0, False, (sentence,))
    subsets, repeats, _ = pool(J, rows)
    n = len(subsets)
    always, together = _inseparable(J, subsets, items)
    counts, pair_counts = _counts(J, subsets)
    pair_coverage = len(pair_counts) / comb(J.d, 2) if J.k > 1 else 1.0
    ranks = tuple(_ranks(J, subsets))
    imbalances = _imbalances(J, n, counts, pair_counts)
    uneven = _unevenness(J, imbalances, repeats)

    sentences = []
    if other_sizes:
        sentences.append(
            f"This is about the rows of {J.k} items alone. The other rows fill some of the gaps."
        )
    coverage = words.percent(max(n / J.size, 1e-300))
    sentences.append(
        f"{words.number(n)} of the {_count(J.size)} possible subsets were measured ({coverage})."
    )
    if pair_coverage < 1:
        sentences.append(f"Of all pairs of items, {words.percent(1 - pair_coverage)} never occur together.")
    sentences += _rank_sentences(ranks)
    sentences += _inseparable_sentences(always, together)
    sentences.append(_evenness_sentence(counts, uneven))
    return BlindSpots(
        J.size,
        n / J.size,
        pair_coverage,
        ranks,
        together,
        always,
        imbalances[0],
        not uneven,
        tuple(sentences),
    )


def level_name(r: int) -> str:
    return {1: "single items", 2: "pairs", 3: "triples"}.get(r, f"groups of {r}") + f" (level {r})"


def listed(items: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(items) - NAMED_ITEMS:,} more" if len(items) > NAMED_ITEMS else ""
    return ", ".join(items[:NAMED_ITEMS]) + more


def _inseparable(
    J: Johnson, subsets: np.ndarray, items: Sequence[str]
) -> tuple[tuple[str, ...], tuple[tuple[str, ...], ...]]:
    """The items that are in every subset, and the groups of others that always occur together."""
    columns = incidence(subsets, J.d).tocsc()
    always = []
    groups = defaultdict(list)
    for item, rows in zip(items, np.split(columns.indices, columns.indptr[1:-1]), strict=True):
        if len(rows) == len(subsets):
            always.append(item)
        elif len(rows):
            groups[rows.tobytes()].append(item)
    return tuple(always), tuple(tuple(group) for group in groups.values() if len(group) > 1)


def _counts(J: Johnson, subsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How many subsets hold each item, and each pair that occurs at all."""
    if J.d > THIN * J.k:
        X = incidence(subsets, J.d)
        product = X.T @ X
    else:
        product = np.zeros((J.d, J.d))
        for rows in blocks(len(subsets), J.d, 16 * BLOCK):
            X = membership(J.d, subsets[rows], float)
            product += X.T @ X
    shared = sparse.coo_array(product)
    return shared.diagonal(), shared.data[shared.row < shared.col]


def _ranks(J: Johnson, S: np.ndarray) -> Iterator[tuple[int, int, int]]:
    """What each level adds to the rank of the features, the constant among them."""
    n = len(S)
    shares = np.full(n, 1 / n)
    below = 1
    for r in range(1, min(J.m, LEVELS) + 1):
        p = J.model_dim(r)
        if n in (J.size, below) or r == J.m:
            rank = min(n, p + 1)
        elif min(n, p) > LARGEST_RANK or n * min(n, p) ** 2 > RANK_WORK:
            return
        elif p < n:
            means = Evaluation(J, S, r).adjoint(shares)
            rank = 1 + _rank(gram(J, S, shares, r) - np.outer(means, means))
        else:
            rank = _rank(kernel_matrix(J, S, r) + 1)
        yield r, rank - below, J.level_dim(r)
        below = rank


def _rank(matrix: np.ndarray) -> int:
    return int(lapack.dpstrf(matrix, tol=ZERO_PIVOT * matrix.diagonal().max())[2])


def _imbalances(J: Johnson, n: int, counts: np.ndarray, pair_counts: np.ndarray) -> list[float]:
    """The imbalance of the items, and of the pairs if there is a level 2.

    Level r has imbalance n ‖mean of its features‖² / dim V_r, scaled to average 1 when the n distinct subsets
    are drawn uniformly. The squared norm is a mean of K_r over pairs of subsets, and the squared counts of
    items and pairs give the first two moments of their overlap, which is all that K_1 and K_2 need.
    """
    overlap = counts @ counts / n**2
    overlap_pairs = pair_counts @ pair_counts / n**2
    distance = J.k - overlap
    distance_pairs = comb(J.k, 2) - (J.k - 1) * overlap + overlap_pairs
    kernels = [1 - J.d * distance / J.degree]
    if J.m > 1:
        curvature = comb(J.d - 1, 2) / (comb(J.k, 2) * comb(J.d - J.k, 2))
        kernels.append(1 - 2 * (J.d - 1) * distance / J.degree + curvature * distance_pairs)
    correction = n * (J.size - 1) / (J.size - n) if n < J.size else 0
    return [max(float(correction * kernel), 0.0) for kernel in kernels]


def _unevenness(J: Johnson, imbalances: Sequence[float], repeats: np.ndarray) -> str:
    """In what way the design is clearly uneven, if it is."""
    for r, imbalance in enumerate(imbalances, 1):
        if imbalance > UNEVEN and chdtrc(J.level_dim(r), imbalance * J.level_dim(r)) < UNEVEN_LEVEL:
            return f"some {'items' if r == 1 else 'pairs'} occur far more often than others"
    coincidences = (repeats * (repeats - 1)).sum() / 2
    expected = comb(int(repeats.sum()), 2) / J.size
    by_chance = 4 * expected**0.5  # four standard deviations of a Poisson count
    if coincidences > UNEVEN * expected + by_chance + 1:
        return "the same subsets are repeated far more often than chance would have it"
    return ""


def _rank_sentences(ranks: Sequence[tuple[int, int, int]]) -> Iterator[str]:
    full = [r for r, rank, dim in ranks if rank == dim]
    if full:
        higher = f", and those up to level {full[-1]}" if len(full) > 2 else ""
        yield f"The design can separate all the effects of {' and '.join(map(level_name, full[:2]))}{higher}."
    for r, rank, dim in ranks:
        if rank < dim:
            yield (
                f"For {level_name(r)}, the design determines {words.number(rank)} of {_count(dim)} "
                "independent effects. The rest, and any higher level, depend on the model's assumptions."
            )
            return


def _inseparable_sentences(always: Sequence[str], together: Sequence[Sequence[str]]) -> Iterator[str]:
    if always:
        yield f"In every subset, so nothing shows what leaving them out does: {listed(always)}."
    for group in together[:NAMED_GROUPS]:
        yield f"These always occur together, so their effects cannot be told apart: {listed(group)}."
    if len(together) > NAMED_GROUPS:
        yield f"The same holds for {words.count(len(together) - NAMED_GROUPS, 'more group')} of items."


def _evenness_sentence(counts: np.ndarray, uneven: str) -> str:
    spread = f"An item occurs in {counts.min():,.0f} to {counts.max():,.0f} of the measured subsets."
    sampling = "the uniform sampling that the paper's guarantees assume"
    if uneven:
        return (
            f"{spread} The design is far from {sampling}: {uneven}. Trust predictions most for subsets like "
            "the measured ones."
        )
    return f"{spread} The design is about as even as {sampling}, or more so."


def _count(size: int) -> str:
    return words.number(size) if size < 10**300 else "more than 10³⁰⁰"
