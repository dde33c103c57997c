"""Convert the arguments of a command into a graph, lists of vertices and a method."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..errors import VertexError
from ..graph import Graph, inside
from ..graph.example import EXAMPLE_FILE
from ..graph.labels import Labels
from ..graph.parquet import READERS
from ..io import Edges, Request, read_file
from ..io.text import decoded
from ..planning.methods import METHODS
from . import ranks
from .exits import BadInput
from .printing import say

#: The methods that take each parameter. The first is implied when none is named.
_TAKEN_BY = {p: [m.name for m in METHODS.values() if m.parameter == p] for p in ("delta", "rho")}
_TAKEN_BY["device"] = ["dawn"]
_INTEGER = r"[-+]?[0-9]{1,30}"
_RANGE = re.compile(rf"({_INTEGER})\.\.({_INTEGER})")


def load_graph(file: str, **reading: Any) -> Graph:
    """Read the graph, and print a line on standard error that says how the file was read."""
    graph = read_as_asked(file, **reading)
    say(inside(graph).described)
    return graph


def read_as_asked(
    file: str,
    weight: str | None,
    unweighted: bool,
    directed: bool | None,
    absolute: bool,
    duplicates: str | None,
    no_through: Sequence[str],
    all_through: bool,
    **choices: Any,
) -> Graph:
    """Read the graph, and label its vertices with the file's own ids, which messages then use."""
    if unweighted and weight is not None:
        raise click.UsageError("--weight and --unweighted contradict each other")
    if no_through and all_through:
        raise click.UsageError("--no-through and --all-through contradict each other")
    source: Any = sys.stdin.buffer if file == "-" else file
    if file == "example" and not os.path.isfile(file):
        source = EXAMPLE_FILE
    chosen = None if unweighted else ... if weight is None else weight
    read = ranks.read_share if ranks.is_on() else partial(read_file, others=READERS)
    edges = read(source, Request(chosen, directed=directed, **choices))
    labels = Labels(edges.n, edges.labels, edges.first_id, edges.aliases).as_in_file()
    closed = [] if all_through else _vertices(labels, no_through, "closed vertex")
    edges = replace(edges, labels=labels.names)
    if absolute:
        edges = _with_absolute_weights(edges)
    if ranks.is_on():
        return ranks.graph_of_shares(edges, directed, duplicates, closed)
    return Graph(edges, directed=directed, duplicates=duplicates, no_through=closed)


def _with_absolute_weights(edges: Edges) -> Edges:
    """This comes before parallel links are merged, as it does in `Graph.with_weights(abs)`."""
    if edges.weights is None:
        return edges
    back = None if edges.back_weights is None else np.abs(edges.back_weights)
    weights = np.abs(edges.weights)
    if weights.dtype.kind == "i":  # The least integer is its own absolute value unless unsigned.
        weights = weights.view(f"u{weights.itemsize}")
    said = edges.reading.weight if edges.reading else ""
    noted = edges.noted(weight=f"{said}, made absolute" if said else "made absolute")
    return replace(noted, weights=weights, back_weights=back)


def parse_vertices(graph: Graph, words: Sequence[str], role: str) -> list[Any] | None:
    """Return the vertices that the words name, in order, or None if there are no words."""
    return _vertices(inside(graph).labels, words, role)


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
    """Refuse an output path whose folder does not exist, or that is one of the input files."""
    if not Path(output).absolute().parent.is_dir():
        raise BadInput(f"{output}: its folder does not exist")
    for file in inputs:
        if os.path.exists(output) and os.path.exists(file) and os.path.samefile(output, file):
            raise BadInput(f"{output} is the graph's own file; write to another")


def _vertices(labels: Labels, words: Sequence[str], role: str) -> list[Any] | None:
    names = labels.names if labels.names is not None and labels.names.dtype == object else ()
    # Among other labels, one that is not text, such as a huge integer, goes by how it prints.
    printed = {str(name): name for name in names if not isinstance(name, str)} if words else {}

    def vertex(word: str) -> Any:
        is_integer = not len(names) and word not in labels and re.fullmatch(_INTEGER, word)
        found = int(word) if is_integer else word
        if word in printed and word not in labels:
            return printed[word]
        return labels.at(labels.position(found, role))

    def named(word: str) -> Iterator[Any]:
        """A label that looks like a list or a path is still that label."""
        try:
            yield vertex(word)
        except VertexError:
            if word.startswith("@"):
                yield from map(vertex, _lines(word[1:]))
            elif "," in word:
                for part in word.split(","):
                    yield from named(part.strip())
            elif (ends := _RANGE.fullmatch(word)) and all(type(name) is int for name in names):
                ids = np.arange(labels.n) if labels.names is None else labels.names
                if not len(within := ids[(ids >= int(ends[1])) & (ids <= int(ends[2]))]):
                    raise VertexError(f"no vertex has an id from {ends[1]} to {ends[2]}") from None
                yield from within.tolist()
            else:
                raise

    return [v for word in words for v in named(word)] if words else None


def _lines(path: str) -> list[str]:
    text = decoded(Path(path).read_bytes(), path)
    if lines := [line.strip() for line in text.splitlines() if line.strip()]:
        return lines
    raise BadInput(f"{path} lists no vertex")
