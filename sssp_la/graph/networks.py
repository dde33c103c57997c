"""Edges from a NetworkX graph."""

from typing import Any

import numpy as np

from ..errors import InvalidGraphError
from ..io.edges import Edges
from .labels import object_array


def edges_from_networkx(G: Any, weight: Any) -> tuple[Edges, np.ndarray | None]:
    """The edges and, for a multigraph, their keys.

    As in NetworkX, an edge without the attribute weighs 1, and a function of (tail, head,
    attributes) may give the weights, with None to hide an edge.
    """
    position = {node: k for k, node in enumerate(G)}
    multi = G.is_multigraph()
    listed = list(G.edges(keys=True, data=True) if multi else G.edges(data=True))
    tails = np.fromiter((position[edge[0]] for edge in listed), np.int64, len(listed))
    heads = np.fromiter((position[edge[1]] for edge in listed), np.int64, len(listed))
    numbered = all(type(node) is int and node == k for node, k in position.items())
    labels = None if numbered else object_array(position)
    edges = Edges(len(G), tails, heads, _weights(listed, weight), labels, 0, G.is_directed())
    return edges, object_array(edge[2] for edge in listed) if multi else None


def _weights(listed: list[tuple[Any, ...]], weight: Any) -> np.ndarray | None:
    if weight is None:
        return None
    if callable(weight):
        given = (weight(edge[0], edge[1], edge[-1]) for edge in listed)
        return object_array(np.inf if value is None else value for value in given)
    name = "weight" if weight is ... else weight
    if any(name in edge[-1] for edge in listed):
        return object_array(edge[-1].get(name, 1) for edge in listed)
    if weight is ... or not listed:
        return None
    present = sorted({repr(attribute) for edge in listed for attribute in edge[-1]})
    raise InvalidGraphError(
        f"no edge has the attribute {name!r}; the attributes present are: "
        f"{', '.join(present) or 'none'}. Name one, or pass weight=None to count hops"
    )
