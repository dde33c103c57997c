"""Vectors and matrices, shown as tables that name the vertices."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from graphblas import Matrix, Vector
from IPython.display import display

from ..graph import Graph


def show(graph: Graph, things: Mapping[str, Any]) -> None:
    """Display vectors as the rows of one table, or display matrices side by side.

    `things` maps a title to a GraphBLAS vector or matrix, to an array that has `inf` where there is
    no entry, or to a dict by vertex. A dot in the table means that there is no entry.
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
