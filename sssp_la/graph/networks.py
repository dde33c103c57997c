"""Reading the edges of a NetworkX graph, with their weights and other numeric attributes."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import chain, compress
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..errors import InvalidGraphError, ParameterError
from ..io.doubts import warn
from ..io.edges import Edges, Reading, listed
from ..io.tables.names import names_bookkeeping, names_measure
from .labels import object_array


def edges_from_networkx(
    G: Any, weight: Any, *, must_exist: bool = True
) -> tuple[Edges, np.ndarray | None]:
    """The edges and, for a multigraph, their keys.

    As in NetworkX, an edge without the attribute weighs 1, and a function of (tail, head,
    attributes) may give the weights, with None to hide an edge. An attribute that no edge has is
    an error if it `must_exist`. If none is named, other measures than `weight` get a warning.
    """
    n, position = len(G), {node: k for k, node in enumerate(G)}
    numbered = all(type(node) is int and node == k for node, k in position.items())
    labels = None if numbered else object_array(position)
    tails, heads, data = _neighbours(G, position)
    if callable(weight):  # it may give the two directions of an undirected edge two weights
        nodes = object_array(position)
        given = object_array(map(weight, nodes[tails], nodes[heads], data))
        shown = np.fromiter((value is not None for value in given), bool, len(given))
        keys = object_array(map(_only_key, data))[shown] if G.is_multigraph() else None
        reading = Reading("a NetworkX graph", weight="from a function")
        return Edges(n, tails[shown], heads[shown], given[shown], labels, reading=reading), keys
    if not G.is_directed():
        once = tails <= heads
        tails, heads, data = tails[once], heads[once], list(compress(data, once.tolist()))
    keys = None
    if G.is_multigraph():
        counts = np.fromiter(map(len, data), np.int64, len(data))
        tails, heads = np.repeat(tails, counts), np.repeat(heads, counts)
        keys = object_array(chain.from_iterable(data))
        data = [attributes for parallel in data for attributes in parallel.values()]
    stored = _stored(data, weight, must_exist)
    name = "weight" if weight is ... else weight
    others = tuple(repr(other) for first in data[:1] for other in first if other != name)
    reading = Reading("a NetworkX graph", weight=repr(name), passed_over=others)
    edges = Edges(n, tails, heads, stored, labels, 0, G.is_directed(), reading=reading)
    if must_exist:  # The NetworkX backend, which passes False, has no use for other attributes.
        edges = replace(
            edges, columns=_numeric_attributes(data, "weight" if name == "weight" else None)
        )
    return edges, keys


def _numeric_attributes(data: list[Any], left_out: Hashable) -> dict[Hashable, np.ndarray]:
    """The attributes whose values are all numbers, with NaN where an edge lacks the attribute."""
    columns = {}
    for name in dict.fromkeys(chain.from_iterable(data)):
        if name != left_out:
            values = [attributes.get(name) for attributes in data]
            kinds = set(map(type, values))
            if (given := kinds - {type(None)}) and all(
                issubclass(k, Real | Decimal) and k is not bool for k in given
            ):
                is_whole = all(issubclass(kind, Integral) for kind in kinds)
                with suppress(OverflowError):
                    columns[name] = np.array(values, np.int64 if is_whole else np.float64)
    return columns


def _neighbours(G: Any, position: dict[Any, int]) -> tuple[np.ndarray, np.ndarray, list[Any]]:
    """Each pair of neighbours as two positions, and what the graph holds for the pair."""
    rows = dict(G.adjacency())
    ends = map(position.__getitem__, chain.from_iterable(rows.values()))
    starts = np.fromiter(map(position.__getitem__, rows), np.int64, len(rows))
    tails = np.repeat(starts, np.fromiter(map(len, rows.values()), np.int64, len(rows)))
    data = list(chain.from_iterable(row.values() for row in rows.values()))
    return tails, np.fromiter(ends, np.int64, len(tails)), data


def _only_key(parallel: Any) -> Any:
    """Return the key of the only edge between two vertices, or None if there are several.

    A weight function sees all the parallel edges together, so the edge that it used is not known.
    """
    return next(iter(parallel)) if len(parallel) == 1 else None


def _stored(data: list[Any], weight: Any, must_exist: bool) -> np.ndarray | None:
    if weight is None:
        return None
    if not isinstance(weight, Hashable):
        raise ParameterError(f"weight must be an attribute's name or a function; got {weight!r}")
    name = "weight" if weight is ... else weight
    if any(name in attributes for attributes in data):
        return object_array([attributes.get(name, 1) for attributes in data])
    if weight is ... and must_exist:
        _warn_of_measures(data)
    if weight is ... or not data or not must_exist:
        return None
    present = sorted({repr(attribute) for attributes in data for attribute in attributes})
    raise InvalidGraphError(
        f"no edge has the attribute {name!r}; the attributes present are: "
        f"{', '.join(present) or 'none'}. Name one, or pass weight=None to count hops"
    )


def _warn_of_measures(data: list[Any]) -> None:
    values = dict(chain.from_iterable(attributes.items() for attributes in data if attributes))
    found = [name for name in values if names_measure(name)] or [
        name
        for name, value in values.items()
        if isinstance(value, Real) and not isinstance(value, bool) and not names_bookkeeping(name)
    ]
    if found:
        warn(
            f"no edge has a 'weight', so each counts as 1, but edges have "
            f"{listed(list(map(repr, found)))}; use Graph(G, weight={found[0]!r}), "
            "or Graph(G, weight=None) to count hops"
        )
