"""DIMACS coordinates: a line `v id x y` for each vertex, among `c` and `p` lines."""

import math
import os

import numpy as np

from ..graph import Graph, inside
from ..io.source import load
from ..io.text import Text, excerpt


def read_coordinates(path: str | os.PathLike[str], graph: Graph) -> np.ndarray:
    """One (x, y) for each position.

    An id is a vertex's name. Vertices that have no names are counted from 1, as DIMACS does.
    """
    text, places = Text(load(path)), dict[str, tuple[float, float]]()
    for line in text.lines():
        kind, *fields = line.text.split() or ["c"]
        if kind.lower() in ("c", "p"):
            continue
        try:
            name, (x, y) = " ".join(fields[:-2]), map(float, fields[-2:])
        except ValueError:
            name = ""
        if kind.lower() != "v" or not name or not math.isfinite(x + y):
            raise text.error(f"expected 'v ID X Y'; got {excerpt(line.text)}", line.number)
        if places.setdefault(name, (x, y)) != (x, y):
            raise text.error(f"vertex {name} has a second place", line.number)
    names = [" ".join(str(v).split()) for v in graph.labels.tolist()]
    if inside(graph).labels.names is None and "0" not in places:
        names = [str(k + 1) for k in range(graph.n)]
    if missing := [name for name in names if name not in places]:
        raise text.error(f"there is no place for vertex {missing[0]}")
    return np.array([places[name] for name in names]).reshape(-1, 2)
