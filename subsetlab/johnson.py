"""The domain of all k-subsets of d items, and the Johnson graph that joins those one exchange apart."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import Seed, count, generator, integer, vector, within
from subsetlab._numerics import _popular, _subsets

if TYPE_CHECKING:
    import networkx as nx
    from scipy.sparse import csr_array

__all__ = ["Johnson"]


@dataclass(frozen=True, order=True)
class Johnson:
    """The N = C(d, k) subsets of size k of the items 0, ..., d − 1 (Section 3 of the paper).

    Making a domain lists nothing, so N may be astronomical. A *table* holds the N values of a function,
    in the order of `itertools.combinations(range(d), k)`. A method that takes `subsets` expects one
    subset a row, with its items in any order. A method that returns subsets sorts each row.

    Parameters
    ----------
    d : int
        The number of items, at least 2.
    k : int
        The number of items in a subset, from 1 to d − 1.

    Examples
    --------
    >>> import subsetlab as sl
    >>> J = sl.Johnson(12, 4)
    >>> J.size, J.m, J.model_dim(2)
    (495, 4, 65)
    """

    d: int
    k: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "d", integer("d", self.d, 2))
        object.__setattr__(self, "k", integer("k", self.k, 1, self.d - 1))
        # N ≥ (d / m)^m, so a hopeless domain is refused without computing N.
        # The logarithm is counted in whole hundredths, since m may be too large for a float.
        hundredths = int(100 * (math.log10(self.d) - math.log10(self.m)))
        exponent = self.m * hundredths // 100
        if exponent < limits.MAX_DIGITS:
            exponent = int(math.log10(self.size))
        within(exponent + 1, limits.MAX_DIGITS, "digits or more to count the subsets", "Use fewer items.")

    def __str__(self) -> str:
        return f"J({self.d}, {self.k})"

    @property
    def m(self) -> int:
        """The highest level, and the largest distance: min(k, d − k)."""
        return min(self.k, self.d - self.k)

    @cached_property
    def size(self) -> int:
        """N = C(d, k)."""
        return math.comb(self.d, self.k)

    @property
    def degree(self) -> int:
        """The number of neighbours of every subset: k (d − k)."""
        return self.k * (self.d - self.k)

    def level_dim(self, r: int) -> int:
        """dim V_r = C(d, r) − C(d, r − 1), the dimension of level r (Section 3.2)."""
        r = integer("r", r, 0, self.m)
        if r == 0:
            return 1
        return math.comb(self.d, r) - math.comb(self.d, r - 1)

    def model_dim(self, D: int) -> int:
        """p_D = C(d, D) − 1, the dimension of W_D, which is levels 1 to D (Section 4.2)."""
        D = integer("D", D, 0, self.m)
        return math.comb(self.d, D) - 1

    def gamma(self, r: int) -> float:
        """γ_r = r (d − r + 1) / d, the eigenvalue of the Laplacian on level r (Section 4.1)."""
        r = integer("r", r, 0, self.m)
        return r * (self.d - r + 1) / self.d

    def theta(self, r: int) -> float:
        """θ_r = 1 − r (d − r + 1) / (k (d − k)), the eigenvalue of the walk on level r (Proposition 3.1)."""
        r = integer("r", r, 0, self.m)
        return 1 - r * (self.d - r + 1) / self.degree

    def shell_sizes(self) -> list[int]:
        """How many subsets lie at distance j = 0, ..., m from any one: C(k, j) C(d − k, j)."""
        sizes = [1]
        for j in range(self.m):
            sizes.append(sizes[j] * (self.k - j) * (self.d - self.k - j) // (j + 1) ** 2)
        return sizes

    def subsets(self) -> np.ndarray:
        """All subsets, as (N, k) ascending rows in table order."""
        self._listable(self.k)
        return _subsets.unrank(self.d, self.k, np.arange(self.size))

    def sample(self, n: int, rng: Seed = None, weights: ArrayLike | None = None) -> np.ndarray:
        """Draw n independent subsets. By default they are uniform, which is the paper's random design.

        Parameters
        ----------
        n : int
            How many subsets to draw. The same subset may come up more than once.
        rng : int or numpy.random.Generator, optional
            A seed, or the source of random numbers.
        weights : array_like of shape (d,), optional
            A weight w_i of at least 0 for each item. A subset is then drawn with a probability in
            proportion to Π_{i∈S} w_i. This is not from the paper, whose guarantees do not cover it.

        Returns
        -------
        ndarray of shape (n, k)
            One subset a row.

        Examples
        --------
        >>> import subsetlab as sl
        >>> sl.Johnson(100, 50).sample(3, rng=0).shape
        (3, 50)
        """
        n = integer("n", n, 0)
        self._room(n * self.k)
        if weights is None:
            return _subsets.draw(self.d, self.k, n, generator(rng))
        log_w = _popular.log_weights(self.d, self.k, weights, or_zero=True)
        return _popular.draw(log_w, self.k, n, generator(rng))

    def index(self, subsets: ArrayLike) -> np.ndarray:
        """The position of each subset in a table.

        Parameters
        ----------
        subsets : array_like of shape (n, k)
            One subset a row, as its items in any order.

        Returns
        -------
        ndarray of shape (n,)
            The positions, which are Python ints if N exceeds int64. One subset given alone gets one number.

        Examples
        --------
        >>> import subsetlab as sl
        >>> sl.Johnson(6, 3).index([[0, 1, 2], [5, 0, 3]])
        array([0, 8])
        """
        positions = _subsets.rank(self.d, self.k, self._rows(subsets))
        return positions[0] if np.shape(subsets) == (self.k,) else positions

    def subset(self, indices: ArrayLike) -> np.ndarray:
        """The subset at each position of a table: the inverse of `index`.

        Parameters
        ----------
        indices : int or array_like of int
            Positions from 0 to N − 1.

        Returns
        -------
        ndarray of shape (..., k)
            One subset for each position.

        Examples
        --------
        >>> import subsetlab as sl
        >>> sl.Johnson(6, 3).subset(8)
        array([0, 3, 5])
        """
        array = indices if isinstance(indices, np.ndarray) else np.array(indices, object)
        flat = array.ravel()
        self._room(flat.size * self.k)
        # In an array of integers, only the extremes can be wrong.
        suspects = (flat.min(), flat.max()) if flat.size and flat.dtype.kind in "iu" else flat
        for value in suspects:
            integer("indices", value, 0, self.size - 1)
        return _subsets.unrank(self.d, self.k, flat).reshape(*array.shape, self.k)

    def membership(self, subsets: ArrayLike) -> np.ndarray:
        """Mark the items of each subset. The result is the X that estimators take.

        Parameters
        ----------
        subsets : array_like of shape (n, k)
            One subset a row, as its items in any order.

        Returns
        -------
        ndarray of bool, of shape (n, d)
            Entry (j, i) is True if subset j holds item i.

        Examples
        --------
        >>> import subsetlab as sl
        >>> sl.Johnson(4, 2).membership([[0, 3]])
        array([[ True, False, False,  True]])
        """
        S = self._rows(subsets)
        within(len(S) * self.d, limits.MAX_ARRAY, "entries", "Use fewer rows, or a sparse matrix.")
        return _subsets.membership(self.d, S)

    def distance(self, a: ArrayLike, b: ArrayLike) -> np.ndarray:
        """The Johnson distance k − |S ∩ S'|: the fewest exchanges that turn S into S'.

        Parameters
        ----------
        a, b : array_like
            Each is one subset, or rows of subsets.

        Returns
        -------
        ndarray of shape (rows of a, rows of b)
            The distance from each subset of a to each subset of b.

        Examples
        --------
        >>> import subsetlab as sl
        >>> sl.Johnson(6, 3).distance([0, 1, 2], [[0, 1, 3], [3, 4, 5]])
        array([[1, 3]])
        """
        A = self._rows(a, "a")
        B = self._rows(b, "b")
        self._room(len(A) * len(B))
        result = np.empty((len(A), len(B)), np.intp)
        for rows, block in _subsets.distances(self.d, A, B):
            result[rows] = block
        return result

    def neighbours(self, subset: ArrayLike) -> np.ndarray:
        """The subsets one exchange away.

        Parameters
        ----------
        subset : array_like of shape (k,)
            The items of one subset.

        Returns
        -------
        ndarray of shape (k (d − k), k)
            The neighbours, ordered by the item that leaves, then by the item that enters.

        Examples
        --------
        >>> import subsetlab as sl
        >>> sl.Johnson(3, 2).neighbours([0, 1]).tolist()
        [[1, 2], [0, 2]]
        """
        S = self._one(subset, "subset")
        within(self.degree * self.k, limits.MAX_ARRAY, "entries", "Visit some with J.walk.")
        result = np.tile(S, (self.k, self.d - self.k, 1))
        leaving = np.arange(self.k)
        result[leaving, :, leaving] = self.complements(S)
        return np.sort(result.reshape(-1, self.k), axis=1)

    def walk(self, start: ArrayLike, steps: int, rng: Seed = None) -> np.ndarray:
        """A random walk that exchanges one uniform item of the subset for one outside it, at each step.

        Parameters
        ----------
        start : array_like of shape (k,)
            The first subset.
        steps : int
            The number of exchanges.
        rng : int or numpy.random.Generator, optional
            A seed, or the source of random numbers.

        Returns
        -------
        ndarray of shape (steps + 1, k)
            The subsets visited, beginning with `start`.

        Examples
        --------
        >>> import subsetlab as sl
        >>> sl.Johnson(2, 1).walk([0], steps=2).tolist()
        [[0], [1], [0]]
        """
        inside = self._one(start, "start").copy()
        steps = integer("steps", steps, 0)
        self._room((steps + 1) * self.k)
        outside = self.complements(inside)[0]
        exchanges = generator(rng).integers([self.k, self.d - self.k], size=(steps, 2))
        path = np.tile(inside, (steps + 1, 1))
        for step, (a, b) in enumerate(exchanges, start=1):
            leaving = inside[a]
            inside[a] = outside[b]
            outside[b] = leaving
            path[step] = inside
        return np.sort(path, axis=1)

    def complement(self) -> Johnson:
        """J(d, d − k), where the complements live."""
        return Johnson(self.d, self.d - self.k)

    def complements(self, subsets: ArrayLike) -> np.ndarray:
        """The (n, d − k) items that each subset leaves out."""
        S = self._rows(subsets)
        self._room(len(S) * self.d)
        return _subsets.complements(self.d, S)

    def complement_table(self, f: ArrayLike) -> np.ndarray:
        """The table of A ↦ f([d] ∖ A) on J(d, d − k). Taking complements reverses table order."""
        return self._table(f)[..., ::-1].copy()

    def inclusion(self, r: int) -> csr_array:
        """The sparse (C(d, r), N) matrix M_{r,k}, whose entry (T, S) is 1 if T ⊆ S (Section 3.2)."""
        from scipy.sparse import csc_array

        r = integer("r", r, 0, self.k)
        width = math.comb(self.k, r)  # the ones in each column
        height = math.comb(self.d, r)
        self._listable(max(self.k, 3 * width))  # Room for each one, its row, and a converted copy.
        within(height, limits.MAX_TABLE, "rows", "Use a smaller r.")
        rows = _subsets.subset_ranks(self.d, self.subsets(), r).ravel()
        starts = np.arange(0, rows.size + 1, width)
        return csc_array((np.ones(rows.size), rows, starts), shape=(height, self.size)).tocsr()

    def transition(self) -> csr_array:
        """The sparse Markov matrix K of the walk: 1 / (k (d − k)) between neighbours (Section 3.2)."""
        return self._adjacency() / self.degree

    def laplacian(self) -> csr_array:
        """The sparse Laplacian L_J = k (d − k) / d · (I − K), whose eigenvalues are the γ_r (Section 4.1)."""
        from scipy.sparse import eye_array

        return (-self._adjacency() + self.degree * eye_array(self.size, format="csr")) / self.d

    def graph(self) -> nx.Graph:
        """The Johnson graph. Its nodes are tuples of items, in table order."""
        instead = "Use J.neighbours(subset) or J.distance(a, b), or the sparse J.laplacian()."
        within(self.size * self.degree // 2, limits.MAX_EDGES, f"edges for the graph of {self}", instead)
        import networkx as nx

        nodes = list(map(tuple, self.subsets().tolist()))
        graph = nx.empty_graph(nodes)
        pairs = zip(*self._adjacency().nonzero(), strict=True)
        graph.add_edges_from((nodes[i], nodes[j]) for i, j in pairs if i < j)
        return graph

    def _adjacency(self) -> csr_array:
        """Two subsets are neighbours when they share k − 1 items: A = MᵀM − k I, with M = M_{k−1,k}."""
        from scipy.sparse import eye_array

        instead = "Apply functions of the Laplacian with harmonics.apply_filter."
        within(self.size * (self.degree + 1), limits.MAX_ARRAY, f"matrix entries for {self}", instead)
        if self.k > self.m:
            return self.complement()._adjacency()[::-1, ::-1].sorted_indices()
        M = self.inclusion(self.k - 1)
        return (M.T.tocsr() @ M - self.k * eye_array(self.size, format="csr")).sorted_indices()

    def _rows(self, subsets: ArrayLike, name: str = "subsets") -> np.ndarray:
        """Check the argument `name`, and return it as (n, k) ascending rows."""
        self._room(self.k)
        return _subsets.checked(self.d, self.k, subsets, name)

    def _one(self, subset: ArrayLike, name: str) -> np.ndarray:
        """Check that the argument `name` is one subset, and return its items."""
        S = self._rows(subset, name)
        if len(S) != 1:
            raise ValueError(f"{name} must be one subset of {self.k} items, got {count(len(S))} subsets.")
        return S[0]

    def _table(self, f: ArrayLike, name: str = "f", *, stack: bool = True) -> np.ndarray:
        """Check that the argument `name` is a table or, with `stack`, a stack of tables."""
        self._listable()
        if callable(f):
            raise ValueError(f"{name} must be a table, got a function. Its table is simulate.tabulate(J, f).")
        return vector(name, f, self.size, f"subset of {self}", stack=stack)

    def _listable(self, width: int = 1) -> None:
        """Refuse to hold `width` entries for every subset, if that is past the limits."""
        instead = "Work on J.sample(n, rng): features, kernels and estimators list nothing."
        within(self.size, limits.MAX_TABLE, f"values, one for each subset of {self}", instead)
        within(self.size * width, limits.MAX_ARRAY, f"entries for the subsets of {self}", instead)

    def _room(self, entries: int) -> None:
        """Refuse an array of so many entries, or a domain of so many items, if that is past the limits."""
        within(self.d, limits.MAX_TABLE, "items", "Use fewer items.")
        within(entries, limits.MAX_ARRAY, "entries", "Work on fewer subsets at a time.")
