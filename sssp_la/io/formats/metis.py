"""Read METIS files.

The first line is `n m [format [constraints]]`. The k-th line after it lists the neighbours of
vertex k.
"""

import re
from typing import NamedTuple

import numpy as np

from .. import limits
from ..edges import Edges
from ..numerals import read_weights
from ..plain import count_lines
from ..tables.rows import COMMENT_MARKS
from ..text import Line, Text
from .entries import check_count, read_counts, read_position, split_fields

_HEADER = re.compile(r"[0-9]{1,19} [0-9]{1,19}( [01]{1,3}( [0-9]{1,4})?)?")
_LINE_END = -1
#: Room for comments and blank lines, besides one line in a hundred.
_SPARE_LINES = 1000
#: Any odd number with well-mixed bits.
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class _Body(NamedTuple):
    """The fields of all lines in one array, with the line number and field count of each line."""

    fields: np.ndarray
    lines: np.ndarray
    counts: np.ndarray


def metis_header(text: Text) -> Line | None:
    """The first line that opens with a digit, if it has the form of a METIS header."""
    line = next((line for line in text.lines() if line.text.lstrip('"')[:1].isdigit()), None)
    return line if line and _HEADER.fullmatch(" ".join(split_fields(line.text))) else None


def has_line_for_each_vertex(text: Text, header: Line) -> bool:
    """Whether the number of lines fits the header. This quickly rules out most edge lists."""
    n = int(split_fields(header.text)[0])
    lines = count_lines(text.data, header.end, len(text.data))
    if not n - 1 <= lines <= n + n // 100 + _SPARE_LINES:
        return False
    return sum(bool(split_fields(line.text)) for line in text.lines(header.end)) <= n


def read_metis(text: Text, weighted: bool) -> Edges:
    """Return each undirected link once. The sizes and weights of the vertices are ignored."""
    header = metis_header(text)
    if header is None:
        raise text.error("expected the METIS header 'VERTICES EDGES [FORMAT [CONSTRAINTS]]'")
    fields = split_fields(header.text)
    n, m = read_counts(text, header, fields[:2], ("vertices", "edges"))
    limits.check_declared(n, m, f"{text.name}, line {header.number}")
    sizes, vertex_weights, edge_weights = map(int, (fields[2] if fields[2:] else "").zfill(3))
    skipped = sizes + vertex_weights * max(int(fields[3]) if fields[3:] else 1, 1)

    body = _vertex_lines(text, header, n)
    degrees, odd = np.divmod(body.counts - skipped, 1 + edge_weights)
    if (wrong := (degrees < 0) | (odd > 0)).any():
        expected = f"{skipped} numbers for the vertex, then " * bool(skipped) + "neighbours"
        cause = f"the header calls for {expected}" + ", each with a weight" * edge_weights
        raise text.error(cause, int(body.lines[wrong.argmax()]))
    starts = np.cumsum(body.counts) - body.counts
    entries = np.delete(body.fields, (starts[:, None] + np.arange(skipped)).ravel())
    tails = np.repeat(np.arange(len(degrees)), degrees)
    lines = body.lines[tails]
    heads = _positions(text, entries[:: 1 + edge_weights], lines, n)
    weights = entries[1::2] if edge_weights and weighted else None
    if weights is not None and weights.dtype == object:
        weights = read_weights(text, weights.tolist(), lines.tolist())

    once = tails <= heads
    if len(tails) != 2 * m and len(body.lines) < n:
        check_count(text, header, n, len(body.lines), "vertices")
    _check_symmetry(text, tails, heads, weights, lines)
    if len(tails) != 2 * m:  # some programs list a self-loop once, and others twice
        check_count(text, header, m, int(once.sum()), "edges")
    weights = None if weights is None else weights[once]
    return Edges(n, tails[once], heads[once], weights, first_id=1, directed=False)


def _vertex_lines(text: Text, header: Line, n: int) -> _Body:
    """A blank line is a vertex without neighbours, unless the vertices are all there without it."""
    fields, lines, counts = _read_plain(text, header) or _read_any(text, header)
    filled = np.flatnonzero(counts)
    if len(filled) and filled[-1] >= n:
        if len(filled) != n:
            check_count(text, header, n, int(filled[-1]) + 1, "vertices")
        return _Body(fields, lines[filled], counts[filled])
    return _Body(fields, lines[:n], counts[:n])


def _read_plain(text: Text, header: Line) -> _Body | None:
    data = text.data[header.end :]
    if data.translate(None, b"0123456789 \t\n") or not data:
        return None
    numbers = np.fromstring(data.replace(b"\n", b" %d " % _LINE_END), np.int64, sep=" ")
    if numbers.max() == np.iinfo(np.int64).max:  # where NumPy puts any larger number
        return None
    ends = np.flatnonzero(numbers == _LINE_END)
    lines = header.number + 1 + np.arange(len(ends))
    return _Body(numbers[numbers != _LINE_END], lines, np.diff(ends, prepend=-1) - 1)


def _read_any(text: Text, header: Line) -> _Body:
    fields, lines, counts = [], [], []
    for number, _, line in text.raw_lines(header.end):
        if not line.lstrip().startswith(COMMENT_MARKS):
            fields += (found := split_fields(line))
            lines.append(number)
            counts.append(len(found))
    return _Body(np.array(fields, object), np.array(lines, np.int64), np.array(counts, np.int64))


def _positions(text: Text, numbers: np.ndarray, lines: np.ndarray, n: int) -> np.ndarray:
    if numbers.dtype != object and ((numbers >= 1) & (numbers <= n)).all():
        return numbers - 1
    pairs = zip(map(str, numbers), lines.tolist(), strict=True)
    return np.array([read_position(text, number, n, line) for number, line in pairs], np.int64)


def _check_symmetry(
    text: Text, tails: np.ndarray, heads: np.ndarray, weights: np.ndarray | None, lines: np.ndarray
) -> None:
    """Check that both ends list each edge. This detects a missing line or an extra line."""
    salt = np.uint64(0) if weights is None else (weights + 0).view(np.uint64) * _MIXER
    forth = (tails << 32 | heads).view(np.uint64) + salt
    back = (heads << 32 | tails).view(np.uint64) + salt
    if not np.array_equal(np.sort(forth), np.sort(back)):
        k = np.isin(forth, back).argmin()
        u, v = tails[k] + 1, heads[k] + 1
        alike = "" if weights is None else f" with the weight {weights[k]}"
        cause = f"vertex {u} lists {v}{alike}, but vertex {v} does not list {u} likewise"
        raise text.error(f"{cause}; in METIS both ends list an edge", int(lines[k]))
