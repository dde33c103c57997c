"""Converting between the labels of vertices and their positions.

A label is the user's name for a vertex. A position is the vertex's index in the matrix, from 0.
"""

import difflib
from collections.abc import Hashable, Iterable
from numbers import Integral
from typing import Any

import numpy as np

from .._cached import cached_property
from ..errors import VertexError

#: Suggestions for a misspelt name look at no more labels than this.
_SUGGESTION_POOL = 200_000


def object_array(items: Iterable[Any]) -> np.ndarray:
    """A one-dimensional array of the items, even when they are tuples."""
    return np.fromiter(items, dtype=object)


class Labels:
    """`names[k]` is the vertex at position k. Without names, a vertex is its position.

    `first_id` is the number that the graph's file gives to position 0. `aliases` has other names
    that callers may use for some vertices, with their positions. A real name comes before those.
    """

    def __init__(
        self,
        n: int,
        names: np.ndarray | None = None,
        first_id: int = 0,
        aliases: dict[Hashable, int] | None = None,
    ) -> None:
        self.n, self.names, self.first_id, self.aliases = n, names, first_id, aliases

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self.n, self.names, self.first_id, self.aliases)

    def __contains__(self, vertex: Any) -> bool:
        return self._find(vertex) is not None

    def at(self, positions: Any) -> Any:
        """The vertex at a position, or the list of those at several, as plain Python values."""
        found = np.asarray(positions, dtype=np.int64)
        if self.names is None:
            return found.tolist()
        return self.names[found].tolist() if found.ndim else self.names.item(int(found))

    def array_at(self, positions: np.ndarray) -> np.ndarray:
        """The vertices at these positions, as an array."""
        return positions if self.names is None else self.names[positions]

    def as_in_file(self) -> "Labels":
        """The same vertices under the ids that their file gives them."""
        if self.names is not None or not self.first_id:
            return self
        return Labels(self.n, np.arange(self.n) + self.first_id)

    def position(self, vertex: Any, role: str = "vertex") -> int:
        """Return the position of a vertex. An error calls the vertex by its `role`."""
        if isinstance(vertex, np.ndarray) and vertex.ndim == 0:
            vertex = vertex.item()
        found = self._find(vertex)
        if found is None:
            shown = vertex.item() if isinstance(vertex, np.generic) else vertex
            raise VertexError(f"{role} {shown!r} is not in the graph; {self._advice(shown)}")
        return found

    def positions(self, vertices: Any, role: str = "vertex") -> np.ndarray:
        """Return the positions of one vertex or of several. A tuple or a string is one vertex."""
        if not self.is_collection(vertices):
            return np.array([self.position(vertices, role)], dtype=np.int64)
        if self.names is None and isinstance(vertices, np.ndarray) and vertices.ndim == 1:
            is_integer = vertices.dtype.kind in "iu"
            if is_integer and np.all((vertices >= 0) & (vertices < self.n)):
                return vertices.astype(np.int64)
        elif self.names is not None and self.names.dtype != object and self.n:
            is_flat = isinstance(vertices, np.ndarray) and vertices.ndim == 1
            if is_flat and vertices.dtype.kind == self.names.dtype.kind:
                places = self.names.searchsorted(vertices).clip(max=self.n - 1)
                if np.array_equal(self.names[places], vertices):
                    return places.astype(np.int64)
        return np.fromiter((self.position(v, role) for v in vertices), dtype=np.int64)

    def is_collection(self, vertices: Any) -> bool:
        if isinstance(vertices, str | bytes | tuple) or not isinstance(vertices, Iterable):
            return False
        return getattr(vertices, "ndim", 1) > 0 and self._find(vertices) is None

    def _find(self, vertex: Any) -> int | None:
        found = self._find_name(vertex)
        if found is None and self.aliases and isinstance(vertex, str):
            return self.aliases.get(vertex)
        return found

    def _find_name(self, vertex: Any) -> int | None:
        if self.names is not None and self.names.dtype == object:
            try:
                return self._by_name.get(vertex)
            except TypeError:  # unhashable
                return None
        if not isinstance(vertex, Integral) or isinstance(vertex, bool):
            return None
        number = int(vertex)
        if self.names is None:
            return number if 0 <= number < self.n else None
        if not self.n or not self.names[0] <= number <= self.names[-1]:
            return None
        place = int(np.searchsorted(self.names, number))  # integer names are sorted
        return place if self.names[place] == number else None

    @cached_property
    def _by_name(self) -> dict[Hashable, int]:
        assert self.names is not None
        return {name: k for k, name in enumerate(self.names.tolist())}

    def _advice(self, vertex: Any) -> str:
        if not self.n:
            return "the graph has no vertices"
        if self.names is None:
            return f"vertices are the integers from 0 to {self.n - 1}"
        if self.names.dtype != object:
            span = f"ids are integers from {self.names[0]} to {self.names[-1]}"
            if not isinstance(vertex, Integral):
                return span
            clamped = min(max(int(vertex), int(self.names[0])), int(self.names[-1]))
            place = int(np.searchsorted(self.names, clamped))
            return f"{span}, the nearest being {_listed(self.names[max(place - 1, 0) :][:2])}"
        pool = {str(name).casefold(): name for name in self.names[:_SUGGESTION_POOL]}
        close = difflib.get_close_matches(str(vertex).casefold(), pool)
        if close:
            return f"did you mean {_listed(object_array(pool[text] for text in close))}?"
        return f"its labels begin {_listed(self.names[:3])}"


def _listed(names: np.ndarray) -> str:
    return ", ".join(map(repr, names.tolist()))
