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
from subsetlab.estimators.internals import (
    BLOCK,
    LEVELS,
    Evaluation,
    Measurements,
    blocks,
    gram,
    kernel_matrix,
    membership,
)
from subsetlab.johnson import Johnson


def blind_spots(data: Measurements, items: Sequence[str]) -> BlindSpots:
    J, n = data.J, len(data)
    X = sparse.csr_array((np.ones(n * J.k), data.subsets.ravel(), J.k * np.arange(n + 1)), shape=(n, J.d))
    columns = X.tocsc()
    groups = defaultdict(list)
    for item, rows in zip(items, np.split(columns.indices, columns.indptr[1:-1]), strict=True):
        groups[rows.tobytes()].append(item)
    always = tuple(item for item, count in zip(items, np.diff(columns.indptr), strict=True) if count == n)
    together = tuple(tuple(group) for group in groups.values() if len(group) > 1 and group[0] not in always)
    shared = sparse.coo_array(X.T @ X if J.d > 20 * J.k else _dense_counts(data))
    counts, pair_counts = shared.diagonal(), shared.data[shared.row < shared.col]
    pair_coverage = len(pair_counts) / comb(J.d, 2) if J.k > 1 else 1.0
    ranks = tuple(_ranks(J, data.subsets))
    imbalance, uneven = _unevenness(data, counts, pair_counts)

    measured = f"{words.number(n)} of the {_count(J.size)} possible subsets were measured"
    sentences = [f"{measured} ({words.percent(max(n / J.size, 1e-300))})."]
    if pair_coverage < 1:
        sentences.append(f"Of all pairs of items, {words.percent(1 - pair_coverage)} never occur together.")
    sentences += _rank_sentences(ranks)
    if always:
        sentences.append(f"In every subset, so nothing shows what leaving them out does: {_names(always)}.")
    sentences += [
        f"These always occur together, so their effects cannot be told apart: {_names(group)}."
        for group in together[:5]
    ]
    if len(together) > 5:
        sentences.append(f"The same holds for {words.count(len(together) - 5, 'more group')} of items.")
    spread = f"An item occurs in {counts.min():,.0f} to {counts.max():,.0f} of the measured subsets."
    if uneven:
        sentences.append(
            f"{spread} The design is far from the uniform sampling that the paper's guarantees assume: "
            f"{uneven}. Trust predictions most for subsets like the measured ones."
        )
    else:
        sentences.append(
            f"{spread} The design is about as even as the uniform sampling that the paper's guarantees "
            "assume, or more so."
        )
    return BlindSpots(
        J.size, n / J.size, pair_coverage, ranks, together, always, imbalance, not uneven, tuple(sentences)
    )


def level_name(r: int) -> str:
    return {1: "single items", 2: "pairs", 3: "triples"}.get(r, f"groups of {r}") + f" (level {r})"


def _dense_counts(data: Measurements) -> np.ndarray:
    """How many subsets hold each pair of items."""
    counts = np.zeros((data.J.d, data.J.d))
    for rows in blocks(len(data), data.J.d, 16 * BLOCK):
        X = membership(data.J.d, data.subsets[rows], float)
        counts += X.T @ X
    return counts


def _ranks(J: Johnson, S: np.ndarray) -> Iterator[tuple[int, int, int]]:
    """What each level adds to the rank of the features, the constant among them."""
    n, below = len(S), 1
    for r in range(1, min(J.m, LEVELS) + 1):
        p = J.model_dim(r)
        if n in (J.size, below) or r == J.m:
            rank = min(n, p + 1)
        elif min(n, p) > 3_000 or n * min(n, p) ** 2 > 3e10:
            return
        elif p < n:
            means = Evaluation(J, S, r).adjoint(np.full(n, 1 / n))
            rank = 1 + _rank(gram(J, S, np.full(n, 1 / n), r) - np.outer(means, means))
        else:
            rank = _rank(kernel_matrix(J, S, r) + 1)
        yield r, rank - below, J.level_dim(r)
        below = rank


def _rank(gram: np.ndarray) -> int:
    return int(lapack.dpstrf(gram, tol=1e-9 * gram.diagonal().max())[2])


def _rank_sentences(ranks: Sequence[tuple[int, int, int]]) -> Iterator[str]:
    if full := [r for r, rank, dim in ranks if rank == dim]:
        yield f"The design can separate all the effects of {' and '.join(map(level_name, full[:2]))}" + (
            f", and those up to level {full[-1]}." if len(full) > 2 else "."
        )
    for r, rank, dim in [row for row in ranks if row[1] < row[2]][:1]:
        yield (
            f"For {level_name(r)}, the design determines {words.number(rank)} of {_count(dim)} independent "
            "effects. The rest, and any higher level, depend on the model's assumptions."
        )


def _unevenness(data: Measurements, counts: np.ndarray, pair_counts: np.ndarray) -> tuple[float, str]:
    """The imbalance of the items, and in what way the design is clearly uneven, if it is.

    Level r has imbalance n ‖mean of its features‖² / dim V_r, scaled to average 1 when the n distinct subsets
    are drawn uniformly. The squared norm is a mean of K_r over pairs of subsets, and the squared counts of
    items and pairs give the first two moments of their overlap, which is all that K_1 and K_2 need.
    """
    J, n = data.J, len(data)
    overlap, pairs = counts @ counts / n**2, pair_counts @ pair_counts / n**2
    distance, distance_pairs = J.k - overlap, comb(J.k, 2) - (J.k - 1) * overlap + pairs
    kernels = [1 - J.d * distance / J.degree]
    if J.m > 1:
        curvature = comb(J.d - 1, 2) / (comb(J.k, 2) * comb(J.d - J.k, 2))
        kernels.append(1 - 2 * (J.d - 1) * distance / J.degree + curvature * distance_pairs)
    correction = n * (J.size - 1) / (J.size - n) if n < J.size else 0
    imbalances = [max(float(correction * kernel), 0.0) for kernel in kernels]
    for r, imbalance in enumerate(imbalances, 1):
        if imbalance > 1.5 and chdtrc(J.level_dim(r), imbalance * J.level_dim(r)) < 1e-3:
            return imbalances[0], f"some {'items' if r == 1 else 'pairs'} occur far more often than others"
    repeats, expected = (data.rows * (data.rows - 1)).sum() / 2, comb(int(data.rows.sum()), 2) / J.size
    if repeats > 1.5 * expected + 4 * expected**0.5 + 1:
        return imbalances[0], "the same subsets are repeated far more often than chance would have it"
    return imbalances[0], ""


def _names(items: Sequence[str]) -> str:
    return ", ".join(items[:8]) + (f" and {len(items) - 8:,} more" if len(items) > 8 else "")


def _count(size: int) -> str:
    return words.number(size) if size < 10**300 else "more than 10³⁰⁰"
