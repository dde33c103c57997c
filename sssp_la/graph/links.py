"""The links of a graph, which are the rows or the stored entries that its input listed.

Several links may join the same two vertices, and a link may go both ways. The matrix has a single
entry for each pair of vertices, called an edge, which is the semiring's sum of the links between
them. An arc is one direction of one link.
"""

import warnings
from collections.abc import Hashable
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from scipy import sparse

from ..errors import ParameterError
from ..io.edges import BACK, FORTH, Edges, listed
from ..io.tables import directions
from .canonical import Rows, in_row_order, mirrored, rows_from_edges
from .labels import Labels
from .weights import checked_weights

_OWN_COLUMNS = "tail", "head", "weight"


@dataclass(frozen=True)
class Links:
    """Each array has an entry for each link, in the narrowest type that holds it exactly."""

    tails: np.ndarray
    heads: np.ndarray
    #: These four are as in `Edges`, and say what the input itself declares.
    weights: np.ndarray | None
    ways: np.ndarray | None
    back_weights: np.ndarray | None
    directed: bool
    #: The input's other numeric columns, with NaN for an empty cell.
    columns: dict[Hashable, np.ndarray]
    #: The key of each link of a NetworkX multigraph.
    keys: np.ndarray | None = None
    #: Whether the caller asked for every edge to go both ways, and the caller's rule for repeats.
    undirected: bool = False
    duplicates: str | None = None

    @classmethod
    def of(
        cls,
        edges: Edges,
        labels: Labels,
        keys: np.ndarray | None = None,
        undirected: bool = False,
        duplicates: str | None = None,
    ) -> Self:
        """A checked and compact copy of what a reader found."""
        ends = edges.tails.astype(np.int32), edges.heads.astype(np.int32)
        columns = {name: compact(values) for name, values in edges.columns.items()}
        links = cls(*ends, None, edges.ways, None, edges.directed, columns, keys)
        links = replace(links, undirected=undirected, duplicates=duplicates)
        if edges.weights is None:
            return links
        return links.with_weights(labels, edges.weights, edges.back_weights)

    def __len__(self) -> int:
        return len(self.tails)

    @property
    def go_both_ways(self) -> bool:
        return self.undirected or not self.directed

    @property
    def has_two_weights(self) -> bool:
        """Whether some link has another weight on its way back."""
        return self.back_weights is not None and bool(np.any(self.back_weights != self.weights))

    @property
    def names(self) -> list[Hashable]:
        """The names of the numeric columns."""
        return ["weight", *map(self._shown, self.columns)]

    def state(self) -> dict[str, Any]:
        """The fields as arrays and built-in types, for a pickle or a file."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def with_weights(self, labels: Labels, forth: np.ndarray, back: np.ndarray | None) -> Self:
        """The same links with other weights. `back` has those from head to tail, if they differ."""

        def checked(values: np.ndarray) -> np.ndarray:
            return compact(
                checked_weights(
                    values, lambda k: str(tuple(labels.at([self.tails[k], self.heads[k]])))
                )
            )

        if self.ways is None:
            return replace(self, weights=checked(forth), back_weights=None)
        # A direction in which a link does not go needs no weight, so its cell may hold anything.
        other = forth if back is None else back
        forth = np.where(self.ways & FORTH, forth, np.where(self.ways & BACK, other, 0))
        back = None if back is None else checked(np.where(self.ways & BACK, back, forth))
        return replace(self, weights=checked(forth), back_weights=back)

    def as_edges(self, labels: Labels) -> Edges:
        weights, back_weights = (widened(w) for w in (self.weights, self.back_weights))
        names = labels.names, labels.first_id
        edges = Edges(labels.n, self.tails, self.heads, weights, *names, self.directed)
        edges = replace(edges, aliases=labels.aliases)
        return replace(edges, ways=self.ways, back_weights=back_weights, columns=self.columns)

    def rows(self, labels: Labels, add: str = "min") -> Rows:
        """The matrix for a semiring with this addition. The caller's own rule comes first."""
        rule = self.duplicates or {"plus": "sum"}.get(add, add)
        arcs, numbers = self.as_edges(labels).arcs()
        keys = None if self.keys is None else self.keys[numbers]
        return rows_from_edges(arcs, labels, keys, rule, self.undirected, widest=add == "max")

    def is_one_to_one(self, nedges: int) -> bool:
        """Whether a matrix with this many edges has one for each arc, so that none was merged."""
        arcs, _ = Edges(0, self.tails, self.heads, ways=self.ways).arcs()
        reversed_ = np.count_nonzero(arcs.tails != arcs.heads) if self.go_both_ways else 0
        return nedges == len(arcs.tails) + reversed_

    def usage(self, labels: Labels) -> sparse.csr_array:
        """A matrix of ones with a row for each edge, which marks the arcs that give its weight.

        Column k stands for link k. If the links have `ways`, column `len(self) + k` stands for
        the way back along link k.
        """
        arcs, numbers = self.as_edges(labels).arcs()
        numbers = np.arange(len(self))[numbers]
        if self.ways is not None:
            numbers[np.count_nonzero(self.ways & FORTH) :] += len(self)
        if self.duplicates != "sum" or arcs.weights is None:
            rule = "max" if self.duplicates == "max" else "min"
            chosen = rows_from_edges(arcs, labels, numbers, rule, self.undirected).keys
            assert chosen is not None
            parts = np.ones(len(chosen), np.int8), chosen, np.arange(len(chosen) + 1)
            return sparse.csr_array(parts, (len(chosen), 2 * len(self)))
        return self._summed_usage(labels, arcs, numbers)

    def _summed_usage(self, labels: Labels, arcs: Edges, numbers: np.ndarray) -> sparse.csr_array:
        """Under the rule "sum", an edge uses all the parallel arcs that were added up."""
        assert arcs.weights is not None
        ends = np.array([arcs.tails, arcs.heads], np.int64)
        tails, heads = ends if self.directed else np.sort(ends, axis=0)
        one_way = replace(arcs, tails=tails, heads=heads, directed=True)
        sums = rows_from_edges(one_way, labels, None, "sum", undirected=False)
        chosen, is_finite = np.arange(len(sums.heads)), arcs.weights < np.inf
        group = np.unique((tails * labels.n + heads)[is_finite], return_inverse=True)[1]
        entries = np.ones(len(group), np.int8), (group, numbers[is_finite])
        groups = sparse.csr_array(entries, (len(chosen), 2 * len(self)))
        return (
            groups[mirrored(replace(sums, keys=chosen), labels).keys]
            if self.go_both_ways
            else groups
        )

    def table(self, labels: Labels) -> dict[Hashable, np.ndarray]:
        """What `Graph.links` gives."""
        ends = (labels.array_at(end.astype(np.int64)) for end in (self.tails, self.heads))
        return dict(zip(_OWN_COLUMNS, (*ends, self.column("weight")[0]), strict=True)) | {
            self._shown(name): widened(values) for name, values in self.columns.items()
        }

    def column(self, name: Hashable) -> tuple[np.ndarray, np.ndarray | None]:
        """The values of a column, and those of its partner for the way back, if it has one."""
        if name == "weight":
            ones = np.ones(len(self), np.int64)
            return ones if self.weights is None else widened(self.weights), widened(
                self.back_weights
            )
        names = list(self.columns)
        shown = [str(self._shown(each)) for each in names]
        if str(name) not in shown:
            raise ParameterError(
                f"the links have no numeric column {name!r}; their columns are "
                f"{listed(list(map(repr, self.names)))}"
            )
        k = shown.index(str(name))
        for pair in directions.pairs(names) if self.ways is not None else ():
            if k == pair.forth:
                return widened(self.columns[names[k]]), widened(self.columns[names[pair.back]])
        return widened(self.columns[names[k]]), None

    def values(self, given: Any) -> tuple[np.ndarray, np.ndarray | None]:
        """A number for each link, and another for its way back if that differs.

        `given` is the name of a column, a function of the weights, or an array.
        """
        if callable(given):
            forth, back = self.column("weight")
            return self._checked_length(
                given(forth)
            ), None if back is None else self._checked_length(given(back))
        if is_column_name(given):
            return self.column(given)
        if self.ways is not None and np.shape(given) == (len(self), 2):
            return self._checked_length(np.asarray(given)[:, 0]), self._checked_length(
                np.asarray(given)[:, 1]
            )
        if self.has_two_weights:
            warnings.warn(
                "some links have another weight on the way back, but this array gives one number "
                "for both ways; pass an array with a column for each way to keep them apart",
                RuntimeWarning,
                stacklevel=4,
            )
        return self._checked_length(given), None

    def _checked_length(self, given: Any) -> np.ndarray:
        if np.ma.is_masked(given):
            raise ParameterError("some of the numbers for the links are masked; fill them in")
        try:
            values = np.asarray(given)
        except ValueError:  # It is a ragged list.
            values = np.asarray(given, object)
        if values.shape != (len(self),):
            raise ParameterError(
                f"the graph has {len(self):,} links, so it needs an array of {len(self):,} numbers "
                f"in the order of G.links; got {type(given).__name__} of shape {values.shape}"
            )
        return values

    def _shown(self, name: Hashable) -> Hashable:
        """A column of the input gets an underscore if its name is one of the first three."""
        shown = name
        while shown in _OWN_COLUMNS or (shown != name and shown in self.columns):
            shown = f"{shown}_"
        return shown


def is_column_name(given: Any) -> bool:
    return isinstance(given, str | int | np.integer) and not isinstance(given, bool)


def order_of_matrix(edges: Edges) -> str | None:
    """Return "rows" or "columns" if the edges are a plain matrix's entries, sorted that way.

    Such links need not be kept, because they can be read from the matrix again.
    """
    if edges.columns or edges.ways is not None or not edges.directed:
        return None
    if in_row_order(edges.tails, edges.heads):
        return "rows"
    return "columns" if in_row_order(edges.heads, edges.tails) else None


def compact(values: np.ndarray) -> np.ndarray:
    """A copy in the narrowest signed integer or float type that holds every value exactly."""
    if values.dtype.kind != "f":
        bound = max(int(values.max(initial=0)), -1 - int(values.min(initial=0)))
        return values.astype(np.min_scalar_type(-1 - bound) if bound < 2**63 else np.float64)
    with np.errstate(over="ignore"):
        for some in values[:64], values:  # The first few values usually settle it.
            if not np.array_equal(narrow := some.astype(np.float32), some, equal_nan=True):
                return values.astype(np.float64)
    return narrow


def widened(values: Any) -> Any:
    """A copy as int64 or float64, in which a user's arithmetic is safe. None stays None."""
    if values is None:
        return None
    return values.astype(np.float64 if values.dtype.kind == "f" else np.int64)
