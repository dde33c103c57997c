"""What the notebooks share: small graphs, tables of vectors and matrices, and marking."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from graphblas import Matrix, Vector
from IPython.display import display

from sssp_la import Graph, check_solver


def lettered(edges: str, directed: bool = True) -> Graph:
    """The graph of edges such as "st1 tx2.5". Letters cannot be mistaken for distances."""
    rows = [(edge[0], edge[1], float(edge[2:])) for edge in edges.split()]
    return Graph(pd.DataFrame(rows, columns=["from", "to", "weight"]), directed=directed)


def renamed(A: Matrix, graph: Graph) -> Graph:
    """The graph of a matrix, with the names that another has for the vertices."""
    u, v, weights = A.to_coo()
    return Graph(pd.DataFrame({"from": graph.labels[u], "to": graph.labels[v], "weight": weights}))


def show(graph: Graph, things: Mapping[str, Any]) -> None:
    """Display vectors as the rows of one table, or matrices side by side. A dot is no entry.

    Each is a GraphBLAS object, an array with `inf` for no entry, or a dict by vertex.
    """
    names = graph.labels.tolist()
    arrays = {name: _dense(thing, names) for name, thing in things.items()}
    if all(array.ndim == 1 for array in arrays.values()):
        tables = [_table(list(arrays.values()), arrays, names, "")]
    else:
        tables = [_table(array, names, names, name) for name, array in arrays.items()]
    html = "".join(f"<div>{table.to_html(border=0)}</div>" for table in tables)
    forms = {
        "text/plain": "\n\n".join(table.to_string() for table in tables),
        "text/html": '<div style="display:flex;flex-wrap:wrap;gap:2em">'
        + "".join(line.strip() for line in html.splitlines())
        + "</div>",
    }
    display(forms, raw=True)


def check(answer: Any, expected: Any) -> None:
    """Say whether an answer is the expected one. None is no answer yet."""
    if answer is None:
        print("Not answered yet.")
    elif _plain(answer) == _plain(expected):
        print("Correct.")
    else:
        print(f"Not right yet. Your answer was {_plain(answer)!r:.300}")


def check_function(solver: Callable[..., Any] | None, **options: Any) -> None:
    """Mark a solver by `check_solver`, which takes the options. None is no answer yet."""
    if solver is None:
        print("Not answered yet.")
    else:
        report = check_solver(solver, **options)
        print("Correct." if report else f"Not right yet: {report}")


def _dense(thing: Any, names: list[Any]) -> np.ndarray:
    if isinstance(thing, Mapping):
        return np.array([thing.get(name, np.nan) for name in names], float)
    if isinstance(thing, Matrix | Vector):
        return thing.dup(float).to_dense(np.nan)
    array = np.asarray(thing, float)
    return np.where(array == np.inf, np.nan, array)


def _table(array: Any, rows: Iterable[Any], columns: list[Any], corner: str) -> pd.DataFrame:
    cells = [["·" if np.isnan(x) else f"{x:.4g}".replace("inf", "∞") for x in row] for row in array]
    return pd.DataFrame(cells, list(rows), pd.Index(columns, name=corner))


def _plain(value: Any) -> Any:
    """A GraphBLAS object counts as the array that has `inf` wherever it has no entry."""
    if isinstance(value, Matrix | Vector):
        value = value.dup(float).to_dense(np.inf)
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    return list(map(_plain, value)) if isinstance(value, list | tuple) else value
