"""Read the entries of a Matrix Market or DIMACS file.

Each line holds one entry, and the vertices are numbered from 1.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from .. import limits, plain
from ..numerals import Field, read_weights, whole_number
from ..plain import joined
from ..text import Line, Text, excerpt

_COMMENT = re.compile(r"[%#].*|//.*")
_SEPARATORS = str.maketrans(';"', "  ")


@dataclass(frozen=True)
class Layout:
    """The fields that each line must hold, according to the file's header."""

    n: int
    #: The names of the fields, as an error gives them. Vertices come first.
    fields: tuple[str, ...]
    #: The kind of the last field, or None if weights are absent or not wanted.
    weights: Field | None
    #: How many fields are vertices.
    indices: int = 2
    #: The letter that opens each line, in DIMACS; lines that open with "c" are then comments.
    tag: str = ""


#: `read_entries`, or what stands in for it when the text is only the top of the file.
EntryReader = Callable[[Text, Line, int, Layout], tuple[np.ndarray, np.ndarray, np.ndarray | None]]


def split_fields(line: str) -> list[str]:
    """Split a line into its fields, and drop any comment.

    Commas count as separators only if the line has no other separator.
    """
    fields = _COMMENT.sub("", line).translate(_SEPARATORS).split()
    if len(fields) == 1 and fields[0].count(",") > 1:
        return [field for field in fields[0].split(",") if field]
    return [field for field in (field.rstrip(",") for field in fields) if field]


def read_counts(
    text: Text, line: Line, fields: list[str], names: tuple[str, ...], advice: str = ""
) -> list[int]:
    """Return the counts in a header line. `names` says what each count is, for error messages."""
    counts = [count for count in map(whole_number, fields) if count is not None and count >= 0]
    if not len(counts) == len(fields) == len(names):
        cause = f"expected the numbers of {', '.join(names)}, but found {excerpt(line.text)}"
        raise text.error(cause + advice, line.number)
    return counts


def check_count(text: Text, header: Line, declared: int, found: int, things: str) -> None:
    """Refuse a file that holds more or fewer `things` than its header says."""
    if found != declared:
        advice = "it may be cut short" if found < declared else "correct the header"
        cause = f"the header declares {declared} {things}, but the file holds {found}; {advice}"
        raise text.error(cause, header.number)


def read_position(text: Text, token: str, n: int, line: int) -> int:
    """Convert a vertex number that counts from 1 into a position that counts from 0."""
    number = whole_number(token)
    if number is None:
        raise text.error(f"{excerpt(token)} is not a vertex number", line)
    if number == 0:
        cause = "vertex 0: the file seems to be numbered from 0, but this format numbers from 1"
        raise text.error(f"{cause}; add 1 to every vertex", line)
    if not 1 <= number <= n:
        raise text.error(f"vertex {number} is out of range: the header declares 1 to {n}", line)
    return number - 1


def read_entries(
    text: Text, header: Line, declared: int, layout: Layout
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Return the tails, heads and weights on the lines after `header`.

    The number of entries must equal `declared`, which is the number that the header gives.
    """
    limits.check_declared(layout.n, declared, f"{text.name}, line {header.number}")
    tails, heads, weights = parse_entries(text, header.end, layout)
    check_count(text, header, declared, len(tails if layout.indices else weights), "entries")
    return tails, heads, weights if layout.weights else None


def parse_entries(text: Text, first: int, layout: Layout) -> plain.Parsed:
    """Return the tails, heads and weights on the lines from the byte offset `first` onwards.

    If the layout has no weights, the third array is meaningless.
    """
    parsed = plain.parse_blocks(
        text.data, first, partial(_read_plain, layout), partial(_clean, layout)
    )
    blocks = [columns or _read_lines(text, start, end, layout) for start, end, columns in parsed]
    blocks = blocks or [_read_lines(text, first, first, layout)]
    tails, heads, weights = zip(*blocks, strict=True)
    return joined(tails), joined(heads), joined(weights) if layout.weights else weights[0]


def _read_plain(layout: Layout, pieces: Iterator[bytes], count: int) -> plain.Parsed | None:
    values = len(layout.fields) - layout.indices
    if values > 1:
        return None
    if layout.tag:
        pieces = (_without_tags(piece, layout.tag.encode()) for piece in pieces)
    field = layout.weights or ("any" if values else None)
    return plain.parse_entries(pieces, count, layout.n, layout.indices, field)


def _clean(layout: Layout, block: bytes) -> bytes:
    return plain.tidy(re.sub(rb"\nc[^\n]*", b"", b"\n" + block) if layout.tag else block)


def _without_tags(piece: bytes, tag: bytes) -> bytes:
    """DIMACS lines without their tags; nothing if a line has some other opening."""
    bare = (b"\n" + piece).replace(b"\n" + tag + b" ", b"\n")[1:]
    return bare if len(piece) - len(bare) == 2 * bare.count(b"\n") else b""


def _read_lines(text: Text, start: int, end: int, layout: Layout) -> plain.Parsed:
    """Read line by line. This is slow, but accepts every spelling and can name a faulty line."""
    positions, weights, lines = [], [], []
    for line in text.lines(start, end):
        if fields := _entry_fields(text, line, layout):
            for token in fields[: layout.indices]:
                positions.append(read_position(text, token, layout.n, line.number))
            if layout.weights:
                weights.append(fields[-1])
                lines.append(line.number)
    tails, heads = np.array(positions, np.int32).reshape(-1, 2).T
    return tails, heads, read_weights(text, weights, lines, layout.weights or "any")


def _entry_fields(text: Text, line: Line, layout: Layout) -> list[str]:
    fields = split_fields(line.text)
    if not fields or (layout.tag and fields[0][0] in "cC"):
        return []
    if layout.tag == "e" and fields[0].lower() == "n":  # This line gives the weight of a vertex.
        return []
    opening = [layout.tag] if layout.tag else []
    if len(fields) == 1 and layout.indices:
        fields = fields[0].split(",")
    tagged = not layout.tag or fields[0].lower() == layout.tag
    if not tagged or len(fields) != len(opening) + len(layout.fields):
        expected = " ".join([*opening, *layout.fields])
        raise text.error(f"expected '{expected}', but found {excerpt(line.text)}", line.number)
    return fields[len(opening) :]
