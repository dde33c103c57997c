"""From the words of a command to a graph, its vertices and a method."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ..errors import VertexError
from ..graph import Graph, inside
from ..graph.example import EXAMPLE_FILE
from ..graph.labels import Labels
from ..io import read_edges
from ..planning.methods import METHODS
from .exits import BadInput

#: The methods that take each parameter. The first is implied when none is named.
_TAKEN_BY = {p: [m.name for m in METHODS.values() if m.parameter == p] for p in ("delta", "rho")}
_INTEGER = r"[-+]?[0-9]{1,30}"


def load_graph(
    file: str,
    weight: str | None,
    unweighted: bool,
    undirected: bool,
    duplicates: str,
    **columns_and_format: str | None,
) -> Graph:
    """The graph, labelled with the file's own ids, so that every message uses those."""
    if unweighted and weight is not None:
        raise click.UsageError("--weight and --unweighted contradict each other")
    source: Any = sys.stdin.buffer if file == "-" else file
    if file == "example" and not os.path.isfile(file):
        source = EXAMPLE_FILE
    chosen = None if unweighted else ... if weight is None else weight
    edges = read_edges(source, weight=chosen, **columns_and_format)
    ids = Labels(edges.n, edges.labels, edges.first_id).as_in_file().names
    return Graph(replace(edges, labels=ids), directed=not undirected, duplicates=duplicates)


def parse_vertices(graph: Graph, words: Sequence[str], role: str) -> list[Any] | None:
    """The vertices in the order given, or None if there are no words."""
    return [v for word in words for v in _named(graph, word, role)] if words else None


def parse_query(
    graph: Graph, sources: Sequence[str], targets: Sequence[str], **options: Any
) -> dict[str, Any]:
    """The arguments of a single-source call, after the graph."""
    return {
        "s": parse_vertices(graph, sources, "source"),
        "targets": parse_vertices(graph, targets, "target"),
        **options,
    }


def parse_method(method: str | None, **parameters: Any) -> dict[str, Any]:
    """The method and its parameters, as arguments of `shortest_paths`."""
    given = {name: value for name, value in parameters.items() if value is not None}
    for name in given:
        method = method or _TAKEN_BY[name][0]
        if method not in _TAKEN_BY[name]:
            raise click.UsageError(f"--{name} is for {' and '.join(_TAKEN_BY[name])}, not {method}")
    return {"method": method or "auto", **given}


def check_output(output: str, *inputs: str) -> None:
    """Refuse, before the work is done, a path that cannot or must not be written."""
    if not Path(output).absolute().parent.is_dir():
        raise BadInput(f"{output}: its folder does not exist")
    for file in inputs:
        if os.path.exists(output) and os.path.exists(file) and os.path.samefile(output, file):
            raise BadInput(f"{output} is the graph's own file; write to another")


def _named(graph: Graph, word: str, role: str) -> Iterator[Any]:
    """A label that looks like a list or a path is still that label."""
    try:
        yield _vertex(graph, word, role)
    except VertexError:
        if word.startswith("@"):
            yield from (_vertex(graph, line, role) for line in _lines(word[1:]))
        elif "," in word:
            for part in word.split(","):
                yield from _named(graph, part.strip(), role)
        elif _is_numbered(graph) and (ends := re.fullmatch(rf"({_INTEGER})\.\.({_INTEGER})", word)):
            ids = graph.labels
            if not len(within := ids[(ids >= int(ends[1])) & (ids <= int(ends[2]))]):
                raise VertexError(f"no vertex has an id from {ends[1]} to {ends[2]}") from None
            yield from within.tolist()
        else:
            raise


def _vertex(graph: Graph, word: str, role: str) -> Any:
    vertex = int(word) if _is_numbered(graph) and re.fullmatch(_INTEGER, word) else word
    inside(graph).labels.position(vertex, role)
    return vertex


def _is_numbered(graph: Graph) -> bool:
    names = inside(graph).labels.names
    return names is None or names.dtype != object


def _lines(path: str) -> list[str]:
    try:
        text = Path(path).read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise BadInput(f"{path} is not UTF-8 text; save it as that") from None
    if lines := [line.strip() for line in text.splitlines() if line.strip()]:
        return lines
    raise BadInput(f"{path} lists no vertex")
