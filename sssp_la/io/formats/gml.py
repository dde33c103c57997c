"""Read GML files, which consist of nested lists of keys and values.

An example is `graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]`.
"""

import html
import html.entities
import re
from collections.abc import Hashable, Iterator
from typing import Any

from ..edges import Edges
from ..tables.columns import Request
from ..text import Text, excerpt
from .documents import Document

_TOKEN = re.compile(r'"[^"]*"?|#.*|[\[\]]|[^\s\[\]"#]+')
_KEY = re.compile(r"[A-Za-z_][\w.-]*")
_INTEGER = re.compile(r"[-+]?[0-9]{1,400}")
_ENTITY = re.compile(r"&#?\w{1,30};")
#: The keys and plain values of one node or edge, in their order.
_Pairs = list[tuple[str, str]]


def read_gml(text: Text, request: Request) -> Edges:
    """Read the file. The vertices are named by `label` if that is unique, and else by `id`."""
    items = list(_items(text))
    document, labels = Document("GML", text.name), {}
    is_directed = any(
        _is_true(dict(pairs)["directed"]) for kind, pairs in items if kind == "directed"
    )
    for node in (dict(pairs) for kind, pairs in items if kind == "node"):
        if (key := _id(document, node, "id")) in document.nodes:
            raise document.error(f"cannot read this GML: two nodes have the id {key!r}")
        document.add_node(key)
        if "label" in node:
            labels[key] = _plain(node["label"])
        if "name" in node:
            document.names[key] = _plain(node["name"])
    for pairs in (pairs for kind, pairs in items if kind == "edge"):
        _add_edge(document, pairs, is_directed)
    has_labels = len(set(labels.values())) == len(document.nodes)
    return document.as_edges(request, [*labels.values()] if has_labels else None)


def _add_edge(document: Document, pairs: _Pairs, is_directed: bool) -> None:
    given = dict(pairs)
    ends = _id(document, given, "source"), _id(document, given, "target")
    if unknown := [end for end in ends if end not in document.nodes]:
        raise document.error(
            f"cannot read this GML: an edge ends at {unknown[0]!r}, which is no node"
        )
    edge = document.add_edge(*ends, not _is_true(given.get("directed", str(int(is_directed)))))
    for key, value in pairs:
        if key not in ("source", "target", "directed"):
            document.attribute(key).set(edge, _plain(value))


def _items(text: Text) -> Iterator[tuple[str, _Pairs]]:
    """Yield each node, edge and `directed` key of the graph.

    Lists that are nested more deeply describe how to draw the graph, and are skipped.
    """
    source, key = text.data.decode(), None
    path: list[str] = []
    pairs: _Pairs = []
    graphs = 0

    def error(cause: str, offset: int) -> Exception:
        return text.error(f"cannot read this GML: {cause}", source.count("\n", 0, offset) + 1)

    for match in _TOKEN.finditer(source):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and path:
            if len(path) == 2 and path[0] == "graph" and path[1] in ("node", "edge"):
                yield path[1], pairs
            path.pop()
        elif key is None:
            if not _KEY.fullmatch(key := token):
                raise error(f"expected a key, but found {excerpt(token)}", match.start())
        elif token == "]" or (token[0] == '"' and token.count('"') == 1):
            raise error(f"{key} has no complete value", match.start())
        else:
            if token == "[":
                path.append(key)
                pairs = [] if len(path) == 2 else pairs
                if (graphs := graphs + (path == ["graph"])) > 1:
                    raise error("it holds more than one graph; keep one", match.start())
            elif len(path) == 2:
                pairs.append((key, token))
            elif path == ["graph"] and key == "directed":
                yield key, [(key, token)]
            key = None
    if path or key is not None or not graphs:
        raise error("it has no complete graph [ … ], so it may be cut short", len(source) - 1)


def _id(document: Document, given: dict[str, str], key: str) -> Hashable:
    if key not in given:
        raise document.error(f"cannot read this GML: a node or an edge has no {key}")
    return int(given[key]) if _INTEGER.fullmatch(given[key]) else _plain(given[key])


def _plain(token: str) -> Any:
    """A value without its quotes. Text spells the characters outside ASCII as HTML does."""
    if token[0] != '"':
        return token
    return _ENTITY.sub(_character, token[1:-1])


def _character(entity: re.Match[str]) -> str:
    is_known = entity[0][1] == "#" or entity[0][1:] in html.entities.html5
    return html.unescape(entity[0]) if is_known else entity[0]


def _is_true(token: str) -> bool:
    return token.strip('"').lower() not in ("0", "0.0", "false", "")
