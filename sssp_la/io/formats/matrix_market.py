"""Read and write Matrix Market files.

The format is defined by Boisvert, Pozo and Remington in "The Matrix Market Exchange Formats".
"""

import os
import re
import shutil
from collections.abc import Hashable, Iterator
from contextlib import nullcontext
from io import BytesIO
from pathlib import PurePath
from typing import NamedTuple

import numpy as np
import scipy.io
from scipy import sparse

from ..atomic import atomic_write
from ..edges import Edges
from ..labels import label_array, labels_from_json, labels_to_json
from ..numerals import Field
from ..source import COMPRESSIONS
from ..text import Line, Text, excerpt
from .entries import EntryReader, Layout, read_counts, read_entries, split_fields

BANNER = re.compile(r'"?%+\s*matrix_?market[\s",;]+(?=matrix|vector|graph|tensor)', re.IGNORECASE)
#: Opens a comment that holds a JSON list of labels. Together these lists name every vertex.
LABELS = "%sssp_la labels "
#: Opens a comment that lists, by their numbers, vertices which no route may pass through.
NO_THROUGH = "%sssp_la no_through "
#: The format allows lines of 1024 characters, and readers in C rely on that.
_LABEL_CHARACTERS = 1000

_FIELDS: dict[str, Field | None] = {
    "real": "real",
    "double": "real",
    "integer": "integer",
    "unsigned-integer": "integer",
    "pattern": None,
    "complex": None,
}
_VALUES = {"pattern": (), "complex": ("real", "imaginary")}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


class _Banner(NamedTuple):
    dense: bool
    field: str
    symmetry: str


def read_matrix_market(text: Text, weighted: bool, read: EntryReader = read_entries) -> Edges:
    """Return the entries of a square matrix as links.

    The entries of a symmetric matrix are returned once each, as undirected links.
    """
    lines = text.lines()
    banner = _read_banner(text, lines, weighted)
    size, lists = _read_comments(text, lines)
    labels, closed = lists[LABELS], lists[NO_THROUGH]
    names = ("rows", "columns") if banner.dense else ("rows", "columns", "entries")
    sizes = split_fields(size.text)
    advice = '; if this line is an entry, give format="edgelist"' * (not banner.dense)
    n, columns, *entries = read_counts(text, size, sizes, names, advice)
    if n != columns:
        cause = f"the matrix is {n} × {columns}, but a graph's is square{advice}"
        raise text.error(cause, size.number)
    if not all(type(vertex) is int and 1 <= vertex <= n for vertex in closed):
        raise text.error(f"'{NO_THROUGH}…' must list numbers from 1 to {n}", size.number)
    if labels and not len(labels) == len(set(labels)) == n:
        cause = f"{n} vertices need as many distinct labels; correct or delete '{LABELS}…'"
        raise text.error(cause, size.number)

    if banner.dense:
        tails, heads, weights = _read_array(text, size, n, banner)
    else:
        fields = ("row", "column", *_VALUES.get(banner.field, ("value",)))
        layout = Layout(n, fields, _FIELDS[banner.field] if weighted else None)
        tails, heads, weights = read(text, size, entries[0], layout)
    weights = weights if weighted else None
    directed = banner.symmetry == "general"
    if banner.symmetry == "skew-symmetric" and weights is not None:
        tails, heads, weights = mirror_negated(text, tails, heads, weights)
        directed = True
    named = label_array(labels) if labels else None
    no_through = np.unique(np.array(closed, np.int64)) - 1 if closed else None
    return Edges(n, tails, heads, weights, named, 1, directed, no_through)


def write_matrix_market(path: str | os.PathLike[str], edges: Edges) -> None:
    """Write the links to `path` as a Matrix Market file that reads back exactly.

    Labels and closed vertices are stored in comments. If `path` ends with .gz, .bz2 or .xz, the
    file is compressed. A label that is not a number, a string or a tuple of these raises
    `ParameterError`.
    """
    tails, heads, weights = edges.tails, edges.heads, edges.weights
    if not edges.directed:
        tails, heads = np.maximum(tails, heads), np.minimum(tails, heads)
    field = "pattern" if weights is None else "real" if weights.dtype.kind == "f" else "integer"
    values = np.ones(len(tails)) if weights is None else weights
    values = values.astype(np.int64 if field == "integer" else np.float64, copy=False)
    body = BytesIO()
    matrix = sparse.coo_array((values, (tails, heads)), shape=(edges.n, edges.n))
    scipy.io.mmwrite(body, matrix, field=field, symmetry="general")
    body.seek(0)
    size = next(line for line in body if not line.startswith(b"%"))

    symmetry = "general" if edges.directed else "symmetric"
    lines = [f"%%MatrixMarket matrix coordinate {field} {symmetry}"]
    closed = None if edges.no_through is None else edges.no_through + 1
    for opening, items in ((LABELS, edges.labels), (NO_THROUGH, closed)):
        if items is not None:
            lines += (opening + part for part in labels_to_json(items, _LABEL_CHARACTERS))
    compression = COMPRESSIONS.get(PurePath(path).suffix.lower())
    with (
        atomic_write(path) as file,
        compression[1](file, "wb") if compression else nullcontext(file) as stream,
    ):
        stream.write("\n".join([*lines, ""]).encode() + size)
        shutil.copyfileobj(body, stream)


def _read_banner(text: Text, lines: Iterator[Line], weighted: bool) -> _Banner:
    line = next((line for line in lines if BANNER.match(line.text)), None)
    if line is None:
        raise text.error(
            "the banner is missing: begin with '%%MatrixMarket matrix coordinate real general', "
            'or give format="edgelist" for a plain list of edges'
        )
    words = split_fields(BANNER.sub("", line.text, count=1).lower())
    if words[0] != "matrix":
        raise text.error(f"the file holds a {words[0]}, but a graph needs a matrix", line.number)
    allowed = (("coordinate", "array"), tuple(_FIELDS), _SYMMETRIES)
    for word, choices in zip([*words[1:], "", "", ""], allowed, strict=False):
        if word not in choices:
            cause = f"the banner has {excerpt(word)} in place of one of {', '.join(choices)}"
            raise text.error(cause, line.number)
    banner = _Banner(words[1] == "array", words[2], words[3])
    if banner.field == "complex" and (weighted or banner.dense):
        raise text.error("the entries are complex, but weights must be real", line.number)
    if banner.field == "pattern" and banner.dense:
        raise text.error("an array needs values, but the banner says 'pattern'", line.number)
    return banner


def _read_comments(text: Text, lines: Iterator[Line]) -> tuple[Line, dict[str, list[Hashable]]]:
    """The size line, and the lists that the comments before it hold."""
    lists: dict[str, list[Hashable]] = {LABELS: [], NO_THROUGH: []}
    for line in lines:
        if opening := next(filter(line.text.startswith, lists), None):
            try:
                lists[opening] += labels_from_json(line.text.removeprefix(opening))
            except (ValueError, RecursionError) as error:
                cause = f"the list of {opening.split()[1]} is damaged: {error}"
                raise text.error(cause, line.number) from None
        elif split_fields(line.text):
            return line, lists
    raise text.error("the file ends before the line that gives its size; it may be cut short")


def _read_array(
    text: Text, size: Line, n: int, banner: _Banner
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """The cells other than 0 and inf. Cells go down each column, or down its lower triangle."""
    general, below = banner.symmetry == "general", int(banner.symmetry == "skew-symmetric")
    cells = n * n if general else n * (n + 1) // 2 - n * below
    layout = Layout(n, ("value",), _FIELDS[banner.field], indices=0)
    values = np.asarray(read_entries(text, size, cells, layout)[2])
    edges = np.flatnonzero((values != 0) & (values != np.inf))
    column_ends = np.cumsum(np.full(n, n) if general else n - below - np.arange(n))
    heads = np.searchsorted(column_ends, edges, side="right")
    return n - (column_ends[heads] - edges), heads, values[edges]


def mirror_negated(
    text: Text, tails: np.ndarray, heads: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    mirrored = tails != heads
    # 0 is its own negative; so is the lowest int64, by wrapping, and -inf is no weight.
    wrong = mirrored & ((weights == -weights) | np.isinf(weights)) & (weights != 0)
    if wrong.any():
        k = wrong.argmax()
        entry = f"{weights[k]} at ({tails[k] + 1}, {heads[k] + 1})"
        raise text.error(f"a skew-symmetric matrix cannot hold {entry}; declare it general")
    return (
        np.concatenate([tails, heads[mirrored]]),
        np.concatenate([heads, tails[mirrored]]),
        np.concatenate([weights, 0 - weights[mirrored]]),
    )
