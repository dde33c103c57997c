"""Making a graph from the links of another graph.

The new graph has other weights, merges parallel links by another rule, or adds up its distances in
a wider number type.
"""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from .adjacency import converted
from .cache import fact, share_structure, structural
from .canonical import Rows
from .csr import edge_list
from .graph import Graph, graph_of, inside
from .links import Links, widened
from .numbers import Numbers
from .parts import Parts


def links_of(graph: Graph) -> Links:
    """The links that the graph keeps, or else those that its matrix shows."""
    return inside(graph).all_links()


def with_weights(graph: Graph, given: Any) -> Graph:
    parts, old = inside(graph), links_of(graph)
    forth, back = old.values(given)
    links = old.with_weights(parts.labels, forth, back)
    keeps_pattern = _is_finite(old) and _is_finite(links)
    if keeps_pattern and old.is_one_to_one(graph.nedges):
        (starts, heads), arcs = _pattern(graph), _only_usage(graph).indices
        weights = widened(by_arc(links.weights, links.back_weights).take(arcs))
        rows = Rows(starts, heads, weights, parts.keys, links.go_both_ways)
    else:
        rows = links.rows(parts.labels)
    new = graph_of(Parts.of(rows, parts.labels, parts.no_through, links=links))
    if keeps_pattern:
        share_structure(graph, new)
    return new


def by_arc(forth: Any, back: Any) -> np.ndarray:
    """Numbers for the links, laid out like the columns of `usage`."""
    return np.concatenate([forth, forth if back is None else back])


@fact
def usage(graph: Graph) -> sparse.csr_array:
    """`Links.usage` for this graph's weights. Among parallel links, those weights pick the arc."""
    links = links_of(graph)
    if links.is_one_to_one(graph.nedges):
        return _only_usage(graph)
    return links.usage(inside(graph).labels)


@structural
def _only_usage(graph: Graph) -> sparse.csr_array:
    """`usage` for a graph without parallel links, where it does not depend on the weights."""
    return links_of(graph).usage(inside(graph).labels)


@structural
def _pattern(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    return edge_list(graph).indptr, edge_list(graph).indices


def _is_finite(links: Links) -> bool:
    return all(w is None or w.max(initial=0) < np.inf for w in (links.weights, links.back_weights))


def summed_by(graph: Graph, add: str) -> Graph:
    """The graph whose matrix is the sum of the links, under the addition "max" or "plus".

    This is the graph itself unless some links are parallel or have an infinite weight.
    """
    parts = inside(graph)
    if parts.has_lost_links:
        warnings.warn(
            "this partitioned graph has kept only the lightest of any parallel links, and has "
            'dropped infinite ones; if that is wrong here, partition it with duplicates="max" or '
            '"sum", and with finite weights',
            RuntimeWarning,
            stacklevel=2,
        )
    return graph if parts.links is None else _summed_by(graph, add) or graph


@fact
def _summed_by(graph: Graph, add: str) -> Graph | None:
    parts, links = inside(graph), links_of(graph)
    if links.weights is None or links.is_one_to_one(graph.nedges):
        return None
    return graph_of(Parts.of(links.rows(parts.labels, add), parts.labels, parts.no_through))


@fact
def in_numbers(graph: Graph, numbers: Numbers) -> Graph:
    """The same graph with its sums made in a wider type, for sources that start far from 0."""
    parts, kind = inside(graph), int if numbers.integral else float
    edges = converted(parts.edges, numbers.dtype, False)
    sample = parts.sample.astype(numbers.public)
    return graph_of(
        replace(parts, edges=edges, numbers=numbers, longest=kind(parts.longest), sample=sample)
    )
