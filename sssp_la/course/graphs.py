"""The small graphs that the notebooks work on."""

import os
import re
from pathlib import Path

import pandas as pd
from graphblas import Matrix

from ..errors import ParameterError
from ..graph import Graph


def lettered(edges: str, directed: bool = True) -> Graph:
    """Make a graph whose vertices are letters, which cannot be mistaken for distances.

    Each word of `edges` is a tail, a head and a weight, so "st1 tx2.5" has an edge s → t of weight
    1 and an edge t → x of weight 2.5. With `directed=False`, every edge also goes the other way.
    Raises `ParameterError` if a word has another form.

    Examples
    --------
    >>> lettered("st1 tx2.5").labels.tolist()
    ['s', 't', 'x']
    """
    rows = []
    for word in edges.split():
        if not re.fullmatch(r"\w\w[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", word):
            raise ParameterError(
                f"write each edge as two letters and a weight, such as st1; got {word!r}"
            )
        rows.append((word[0], word[1], float(word[2:])))
    return Graph(pd.DataFrame(rows, columns=["from", "to", "weight"]), directed=directed)


def renamed(A: Matrix, graph: Graph) -> Graph:
    """Make the graph of the matrix `A`, and give its vertices the labels that `graph` has."""
    u, v, weights = A.to_coo()
    return Graph(pd.DataFrame({"from": graph.labels[u], "to": graph.labels[v], "weight": weights}))


def copy_sample_graphs(folder: str | os.PathLike[str]) -> None:
    """Put the course's three Matrix Market files into a folder. No existing file is replaced."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    for sample in Path(__file__).with_name("samples").glob("*.mtx"):
        if not (copy := Path(folder, sample.name)).exists():
            copy.write_bytes(sample.read_bytes())
