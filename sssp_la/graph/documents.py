"""Files that another library loads: GraphML, GML and GEXF by NetworkX, and Parquet by PyArrow."""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from io import BytesIO
from itertools import islice
from typing import Any
from xml.parsers import expat

import numpy as np

from ..errors import GraphFormatError, LimitError, SSSPError, import_extra
from ..io import limits
from ..io.edges import Edges
from ..io.formats.parquet import load_parquet
from ..io.labels import label_array, number_names
from ..io.numerals import read_weights
from ..io.read import Readers
from ..io.source import Content
from ..io.tables.columns import SAMPLE_ROWS, Heading, Request
from ..io.text import Text
from .networks import numeric_attributes
from .tables import edges_from_table

#: NetworkX would read the `1` of `1e-05`, and take the rest for another attribute.
_GML_EXPONENT = re.compile(r'"[^"]*"|(?<=\s)([-+]?[0-9]+)(?=[eE][-+]?[0-9])')
_GML_OPENING = re.compile(r"^\s*graph\s*\[", re.MULTILINE)
_GML_EDGE = re.compile(r'"[^"]*"|(\bedge\s*\[)')
#: NetworkX lists edges by vertex, so each gets this attribute, which has its place in the file.
_PLACE = "placeInFile"
#: What NetworkX and drawing programs add to an edge.
_NOT_DATA = (
    "id",
    "key",
    "label",
    "graphics",
    "viz",
    "start",
    "end",
    "Edge Id",
    "Edge Label",
    _PLACE,
)


def _read_parquet(content: Content, request: Request) -> Edges:
    error = partial(GraphFormatError, file=content.name)
    edges = edges_from_table(load_parquet(content), request, error)
    return edges.noted(format=f"{edges.reading and edges.reading.format} in Parquet")


def _read_document(
    form: str, load: Callable[[Any, Content], Any], content: Content, request: Request
) -> Edges:
    """The attributes of the edges are judged as the columns of a table are."""
    request.refuse_columns(f"{content.name} is {form}", "weight")
    nx = import_extra("networkx", "networkx")
    try:
        with warnings.catch_warnings(action="ignore"):  # of ports, and of keys without a type
            G = load(nx, content)
    except (SSSPError, MemoryError):
        raise
    except Exception as cause:  # NetworkX raises errors of every kind on a malformed file
        raise GraphFormatError(
            f"NetworkX cannot read this {form}: {cause!r}", content.name
        ) from None
    limits.check_size(len(G), G.number_of_edges(), content.name)
    labels, position = _labels(G)
    links = sorted(G.edges(data=True), key=lambda link: link[2].get(_PLACE, 0))
    defaults = G.graph.get("edge_default")
    defaults = defaults if isinstance(defaults, dict) else {}
    tails, heads = (np.array([position[link[k]] for link in links], np.int64) for k in (0, 1))
    edges = Edges(len(G), tails, heads, None, labels, directed=G.is_directed()).noted(format=form)
    present = dict.fromkeys([*defaults, *(name for link in links for name in link[2])])
    found = [name for name in present if name not in _NOT_DATA or name == request.weight]
    samples = [
        list(islice((str(d[name]) for *_, d in links if name in d), SAMPLE_ROWS))
        or [str(defaults.get(name))]
        for name in found
    ]
    error = partial(GraphFormatError, file=content.name)
    k = Heading(found, samples, error).choose_weight(request) if links else None
    edges = edges.noted(*(repr(name) for j, name in enumerate(found) if j != k))
    name = None if k is None else found[k]
    data = [{key: link[2][key] for key in found if key in link[2]} for link in links]
    edges = replace(
        edges, columns=numeric_attributes(data, "weight" if name == "weight" else None, defaults)
    )
    if name is None:
        return edges
    default = defaults.get(name, 1 if name.casefold() == "weight" else "")
    tokens = [str(data.get(name, default)).strip() for *_, data in links]
    try:
        weights = read_weights(Text(Content(b"", content.name)), tokens, range(len(tokens)))
    except GraphFormatError as fault:
        u, v, _ = links[fault.line or 0]
        raise error(f"in {name!r} of the edge from {u!r} to {v!r}, {fault.cause}") from None
    return replace(edges, weights=weights).noted(weight=repr(name))


def _labels(G: Any) -> tuple[np.ndarray, dict[Any, int]]:
    """Ids that are all plain integers become integers. Any others stay as they are written."""
    written = list(map(str, G))
    labels, at = number_names(written)
    if list(map(str, labels[at].tolist())) != written:
        return label_array(list(G)), {node: k for k, node in enumerate(G)}
    return labels, dict(zip(G, at.tolist(), strict=True))


def _load_gml(nx: Any, content: Content) -> Any:
    """Vertices go by their labels, if each has its own. Parallel edges need no announcement."""
    text = _GML_EXPONENT.sub(lambda m: m[0] + ".0" * bool(m[1]), Text(content).data.decode())
    text = _GML_EDGE.sub(lambda m: m[0] + f" {_PLACE} {m.start()} " * bool(m[1]), text)
    G = nx.parse_gml(_GML_OPENING.sub(r"\g<0> multigraph 1 ", text, count=1), label="id")
    labels = {node: str(label) for node, label in G.nodes(data="label") if label is not None}
    return nx.relabel_nodes(G, labels) if len(set(labels.values())) == len(G) else G


def _load_xml(reader: str, nx: Any, content: Content) -> Any:
    """A first pass bounds what entities expand to, and counts the edges that NetworkX must find."""
    data, parser, count = content.data.lstrip(), expat.ParserCreate(), 0
    places: dict[tuple[str, str], list[int]] = defaultdict(list)
    room = limits.room_to_expand(len(data))

    def declared(value: str | None, mark: bytes) -> None:
        if value and ("&" in value or len(value) * data.count(mark) > room):
            cause = f"its XML entities nest, or may expand past the limit of {room:,} bytes"
            raise LimitError(f"{content.name}: {cause}; write them out")

    def opened(tag: str, attributes: Any) -> None:
        nonlocal count
        if tag == "edge":
            places[attributes.get("source"), attributes.get("target")].append(count)
            count += 1

    parser.EntityDeclHandler = lambda name, is_parameter, value, *rest: declared(value, b"&")
    parser.AttlistDeclHandler = lambda tag, name, kind, value, required: declared(value, b"<")
    parser.StartElementHandler = opened
    parser.Parse(data, True)
    G = getattr(nx, reader)(BytesIO(data))
    if G.number_of_edges() < count:
        cause = (
            f"only {G.number_of_edges()} of its {count} edges can be read; "
            "keep to one graph with none nested in it, and give each edge its own id"
        )
        raise GraphFormatError(cause, content.name)
    for u, v, attributes in G.edges(data=True):
        listings = [places[u, v], places[v, u]] if not G.is_directed() else [places[u, v]]
        attributes[_PLACE] = min(filter(None, listings), default=[count]).pop(0)
    return G


READERS: Readers = {
    "graphml": partial(_read_document, "GraphML", partial(_load_xml, "read_graphml")),
    "gexf": partial(_read_document, "GEXF", partial(_load_xml, "read_gexf")),
    "gml": partial(_read_document, "GML", _load_gml),
    "parquet": _read_parquet,
}
