"""The converted form of a NetworkX graph, which NetworkX keeps in its cache between calls."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from .._cached import cached_property
from ..errors import SSSPError
from ..graph import Graph, inside
from ..graph.labels import object_array
from ..graph.networks import edges_from_networkx

_INTEGERS, _FLOATS = (int, np.integer, np.bool_), (float, np.floating)


class Converted:
    """A `Graph` whose vertices are positions, together with the NetworkX node at each position.

    The constructor raises `NotImplementedError` if 64-bit arithmetic on the weights might not give
    the same answer as NetworkX. That exception makes NetworkX run the call itself.
    """

    __networkx_backend__ = "sssp_la"

    def __init__(self, G: nx.Graph, weight: Hashable) -> None:
        self.nodes = object_array(G)
        self.is_directed, self.is_multigraph = G.is_directed(), G.is_multigraph()
        self._position = {node: k for k, node in enumerate(G)}
        edges, _ = edges_from_networkx(G, weight, must_exist=False)
        weights = None if edges.weights is None else _machine_numbers(edges.weights, len(G))
        try:
            self.graph = Graph(replace(edges, weights=weights, labels=None))
        except SSSPError as error:
            raise NotImplementedError(str(error)) from error
        if inside(self.graph).numbers.tight:
            raise NotImplementedError("the length of a path might not fit 64 bits")

    @cached_property
    def reverse(self) -> Graph:
        return self.graph.transpose

    def find(self, node: Any) -> int | None:
        try:
            return self._position.get(node)
        except TypeError:  # unhashable
            return None

    def position(self, node: Any, role: str) -> int:
        if (found := self.find(node)) is None:
            raise nx.NodeNotFound(f"{role} {node} is not in G")
        return found


def _machine_numbers(weights: np.ndarray, n: int) -> np.ndarray:
    types = set(map(type, weights))
    if strange := sorted(t.__name__ for t in types if not issubclass(t, _INTEGERS + _FLOATS)):
        raise NotImplementedError(f"a weight is a {strange[0]}, not an integer or a float")
    floats = {t for t in types if issubclass(t, _FLOATS)}
    try:
        numbers = weights.astype(np.float64 if floats else np.int64)
    except OverflowError:
        raise NotImplementedError("a weight does not fit 64 bits") from None
    if not np.isfinite(numbers).all():
        raise NotImplementedError("a weight is infinite or NaN")
    if floats and any(type(w) not in floats for w in weights[np.abs(numbers) >= 2**53 / n]):
        raise NotImplementedError("among float weights are integers whose sums floats would round")
    return numbers
