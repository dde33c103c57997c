"""Converting a factorization to and from flat arrays, for a file or for a pickle.

docs/scaling.md describes each array.
"""

from dataclasses import replace

import numpy as np
from graphblas import Matrix
from scipy import sparse

from ..graph import Adjacency, Graph, derived, graph_of, inside
from ..graph.adjacency import adjacency_of
from ..graph.canonical import Rows, check_duplicates
from ..graph.labels import Labels, object_array
from ..graph.links import Links, widened
from ..graph.matrices import rows_from_csr
from ..graph.parts import Parts
from ..io.edges import Edges
from ..io.labels import labels_from_json, labels_to_json
from .factors import Factors
from .hub_building import upward_edges
from .splitting import copied_vertices

Arrays = dict[str, np.ndarray]
_PARTS = ("starts", "heads", "weights")
#: The newest version of the file, and the arrays that came with each version.
VERSION, _SINCE = 3, {2: {"no_through", "hubs.starts"}, 3: {"links", "aliases"}}
_LINK_ARRAYS = "tails", "heads", "weights", "back_weights", "ways"


def version_for(arrays: Arrays) -> int:
    """Return the oldest file version that has these arrays, so that old readers can open it."""
    return max((version for version, names in _SINCE.items() if names & arrays.keys()), default=1)


def to_arrays(graph: Graph | None, F: Factors) -> Arrays:
    """The factors, and the graph too if it is given."""
    arrays: Arrays = {"order": F.order.astype(np.int32), "bounds": np.array(F.bounds, np.int64)}
    matrices = {"U": F.U, "LT": F.LT, "core": inside(F.core).edges}
    if graph is not None:
        matrices["graph"], labels = inside(graph).edges, inside(graph).labels
        arrays["first_id"] = np.array([labels.first_id], np.int64)
        for name, values in {"labels": labels.names, "keys": inside(graph).keys}.items():
            if values is not None:
                arrays[name] = _encoded(values)
        if labels.aliases:
            arrays["aliases"] = _encoded(object_array(labels.aliases.items()))
        if (closed := inside(graph).no_through) is not None:
            arrays["no_through"] = closed.astype(np.int32)
        if inside(graph).links is not None or inside(graph).is_listed_by_column:
            arrays |= _links_to_arrays(inside(graph).all_links())
    for name, edges in matrices.items():
        starts, heads, weights = edges.matrix.to_csr()
        parts = (
            starts.view(np.int64),
            heads.astype(np.int32),
            weights.astype(inside(F.core).numbers.public),
        )
        arrays |= {f"{name}.{part}": array for part, array in zip(_PARTS, parts, strict=True)}
    return arrays


def from_arrays(graph: Graph | None, arrays: Arrays) -> tuple[Graph, Factors]:
    """Rebuild the graph and the factors. Raise `ValueError` if the arrays do not fit together."""
    order, bounds = arrays["order"].astype(np.int64), arrays["bounds"]
    n = len(order)
    if not np.array_equal(np.sort(order), np.arange(n)):
        raise ValueError("the order does not list each vertex once")
    if bounds.dtype != np.int64 or (np.diff(bounds, prepend=0) < 0).any() or bounds[-1] != n:
        raise ValueError("the levels do not cover the vertices")
    if graph is None:
        graph = _graph(arrays, n)
    sizes = {"U": n, "LT": n, "core": int(bounds[0])}
    U, LT, core = (_adjacency(_rows(arrays, name, size), graph) for name, size in sizes.items())
    F = Factors(order, bounds.tolist(), U, LT, derived(graph, core), copied_vertices(graph))
    return graph, F.finished()


def hubs_to_arrays(H: sparse.csr_array) -> Arrays:
    parts = H.indptr, H.indices, H.data
    return {f"hubs.{part}": array for part, array in zip(_PARTS, parts, strict=True)}


def hubs_from_arrays(arrays: Arrays, F: Factors) -> sparse.csr_array | None:
    """The hub labels, if they were stored."""
    if "hubs.starts" not in arrays:
        return None
    starts, heads, weights = (arrays[f"hubs.{part}"] for part in _PARTS)
    H, numbers = (
        sparse.csr_array((weights, heads, starts), upward_edges(F).shape),
        inside(F.core).numbers,
    )
    H.check_format()
    if not (H.has_canonical_format and 0 <= weights.min() <= weights.max() < numbers.infinity):
        raise ValueError("the hubs are unsorted, or have a distance that is negative or infinite")
    return H.astype(numbers.dtype, copy=False)


def _graph(arrays: Arrays, factored: int) -> Graph:
    """Rebuild the graph. `factored` counts its vertices, plus one copy of each closed vertex."""
    closed = arrays.get("no_through", np.empty(0)).astype(np.int64)
    n = factored - len(closed)
    if (np.diff(closed, prepend=-1, append=n) <= 0).any():
        raise ValueError("the closed vertices are not positions in rising order")
    rows = _rows(arrays, "graph", n)
    names, keys = _decoded(arrays.get("labels"), n), _decoded(arrays.get("keys"), len(rows.heads))
    aliases = dict(_from_lines(arrays["aliases"])) if "aliases" in arrays else None
    if aliases and not all(type(k) is int and 0 <= k < n for k in aliases.values()):
        raise ValueError("a second name of a vertex has no valid position")
    labels = Labels(n, names, int(arrays["first_id"][0]), aliases)
    rows = Rows(rows.starts, rows.heads, rows.weights, keys)
    links = _links_from_arrays(arrays, labels, rows) if "links" in arrays else None
    return graph_of(Parts.of(rows, labels, closed if len(closed) else None, links=links))


def _links_to_arrays(links: Links) -> Arrays:
    names = [name if isinstance(name, str | int) else str(name) for name in links.columns]
    about = [links.directed, links.undirected, links.duplicates, *names]
    arrays = {"links": _encoded(object_array(about))}
    numbered = {str(k): values for k, values in enumerate(links.columns.values())}
    for name, values in ({name: getattr(links, name) for name in _LINK_ARRAYS} | numbered).items():
        if values is not None:
            is_small = values.dtype.kind == "i" and values.itemsize <= 4
            arrays[f"links.{name}"] = values.astype(np.int32) if is_small else widened(values)
    return arrays if links.keys is None else arrays | {"links.keys": _encoded(links.keys)}


def _links_from_arrays(arrays: Arrays, labels: Labels, rows: Rows) -> Links:
    directed, undirected, duplicates, *names = _from_lines(arrays["links"])
    tails, heads, weights, back, ways = (arrays.get(f"links.{name}") for name in _LINK_ARRAYS)
    columns = {name: arrays[f"links.{k}"] for k, name in enumerate(names)}
    if (
        tails is None
        or heads is None
        or not all(
            0 <= end.min(initial=0) <= end.max(initial=0) < max(labels.n, 1)
            for end in (tails, heads)
        )
    ):
        raise ValueError("a link has no valid ends")
    if {len(a) for a in (heads, weights, back, ways, *columns.values()) if a is not None} != {
        len(tails)
    }:
        raise ValueError("the columns of the links differ in length")
    check_duplicates(duplicates)
    edges = Edges(labels.n, tails, heads, weights, directed=bool(directed), columns=columns)
    edges = replace(edges, ways=None if ways is None else ways.astype(np.int8), back_weights=back)
    keys = _decoded(arrays.get("links.keys"), len(tails))
    links = Links.of(edges, labels, keys, bool(undirected), duplicates)
    merged = links.rows(labels)
    if not all(np.array_equal(getattr(merged, part), getattr(rows, part)) for part in _PARTS):
        raise ValueError("the links do not give the graph")
    return links


def _rows(arrays: Arrays, name: str, n: int) -> Rows:
    starts, heads, weights = (arrays[f"{name}.{part}"] for part in _PARTS)
    rows = rows_from_csr(sparse.csr_array((weights, heads, starts), shape=(n, n)), weighted=True)
    if rows is None or weights.min(initial=0) < 0:
        raise ValueError(f"{name} is unsorted, or has a weight that is negative or infinite")
    return rows


def _adjacency(rows: Rows, graph: Graph) -> Adjacency:
    n, numbers = len(rows.starts) - 1, inside(graph).numbers
    if rows.weights.max(initial=0).item() >= numbers.infinity:
        raise ValueError("a shortcut is longer than any path")
    weights = rows.weights.astype(numbers.dtype)
    return adjacency_of(Matrix.from_csr(rows.starts, rows.heads, weights, ncols=n))


def _encoded(values: np.ndarray) -> np.ndarray:
    """Integers as they are, and anything else as lines of JSON."""
    if values.dtype != object:
        return values.astype(np.int64)
    return np.frombuffer("\n".join(labels_to_json(values, 1 << 16)).encode(), np.uint8)


def _from_lines(stored: np.ndarray) -> np.ndarray:
    lines = stored.tobytes().decode().splitlines()
    return object_array(label for line in lines for label in labels_from_json(line))


def _decoded(stored: np.ndarray | None, count: int) -> np.ndarray | None:
    if stored is not None and stored.dtype == np.uint8:
        stored = _from_lines(stored)
    if stored is not None and len(stored) != count:
        raise ValueError(f"{len(stored):,} labels or keys stand for {count:,}")
    return stored
