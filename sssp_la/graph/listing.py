"""Listing the graphs in a folder or a collection, for the calls that take several graphs."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

#: Files in a folder that are plainly not graphs.
_OTHER_FILES = ".expected", ".md", ".py", ".pyc", ".ipynb"


def listed_graphs(graphs: Any) -> Iterator[tuple[str, Any]]:
    """A name for each graph, with its path or its data. Nothing is read yet."""
    if isinstance(graphs, Mapping):
        for name, graph in graphs.items():
            if isinstance(graph, str | os.PathLike) and os.path.isdir(graph):
                for _, path in listed_graphs(graph):
                    yield f"{name}/{path.relative_to(graph).as_posix()}", path
            else:
                yield str(name), graph
        return
    several = isinstance(graphs, list | tuple | set | Iterator) and not _is_matrix(graphs)
    for k, item in enumerate(graphs if several and not hasattr(graphs, "readline") else [graphs]):
        if not isinstance(item, str | os.PathLike):
            yield f"graphs[{k}]", item
        elif not os.path.isdir(item):
            yield os.fspath(item), item
        else:
            for path in sorted(Path(item).rglob("*")):
                hidden = any(part.startswith(".") for part in path.relative_to(item).parts)
                if path.is_file() and not hidden and path.suffix not in _OTHER_FILES:
                    yield str(path), path


def _is_matrix(graphs: Any) -> bool:
    """Whether a list is the rows of one graph."""
    rows = graphs if isinstance(graphs, list | tuple) else []
    row = rows[0] if rows and isinstance(rows[0], list | tuple) else []
    return bool(row) and np.isscalar(row[0])
