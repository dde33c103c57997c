"""The fast way of reading, for lines that hold only plain numbers with single separators.

Such lines go to SciPy's Matrix Market parser, which is several times faster than the other
available parsers. However, that parser is unsafe on other input. It stops at the first character
that it does not know and ignores the rest of the line, and it can crash if the last line has no
line ending.

This module therefore gives SciPy only pieces of text that have passed a check. Each piece is
checked when SciPy asks for it, while SciPy's threads are parsing the earlier pieces. Nothing here
reports an error. If a piece fails the check, the caller reads that part of the file line by line
instead.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, takewhile
from typing import Any

import numpy as np
import scipy.io

from .numerals import Field

Parsed = tuple[np.ndarray, np.ndarray, np.ndarray]
#: Takes pieces of whole lines, and the number of lines in all.
Parser = Callable[[Iterator[bytes], int], Parsed | None]

#: SciPy is first given a run of `_RUN_BYTES`. If that fails, it is given the run in blocks of
#: `_BLOCK_BYTES`, so that an unusual line slows down only one block. A piece of `_PIECE_BYTES` and
#: the arrays that check it fit in the CPU's cache.
_RUN_BYTES, _BLOCK_BYTES, _PIECE_BYTES = 2**30, 2**22, 2**16

_DIGITS = b"0123456789"
_FOLD = bytes.maketrans(b"E+", b"e-")
_LONG_ID = re.compile(rb"^([0-9]+[^0-9\n])?[0-9]{10}", re.MULTILINE)
_ZERO, _NINE, _POINT, _MINUS, _PLUS, _EXPONENT, _BLANK, _END = b"09.-+e \n"


def parse_blocks(
    data: bytes, start: int, parse: Parser, clean: Callable[[bytes], bytes]
) -> Iterator[tuple[int, int, Parsed | None]]:
    """Yield the start, the end and the parsed columns of each stretch of `data`.

    The columns are None if the stretch is not plain numbers, even after `clean` has been applied.
    """
    for run in _spans(data, start, len(data), _RUN_BYTES):
        if columns := _parse_span(data, *run, parse):
            yield *run, columns
            continue
        for first, end in _spans(data, *run, _BLOCK_BYTES):
            block = clean(data[first:end])
            yield first, end, _parse_span(block, 0, len(block), parse) if block else None


def joined(parts: Sequence[np.ndarray]) -> np.ndarray:
    """Concatenate the arrays. A single array is returned without being copied."""
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def tidy(block: bytes) -> bytes:
    """Remove padding and blank lines from a block, and leave one space between fields."""
    block = block.replace(b"\t", b" ")
    while b"  " in block:
        block = block.replace(b"  ", b" ")
    block = block.replace(b" \n", b"\n").replace(b"\n ", b"\n")
    while b"\n\n" in block:
        block = block.replace(b"\n\n", b"\n")
    return block.lstrip(b" \n")


def parse_entries(
    pieces: Iterator[bytes], count: int, n: int, indices: int, field: Field | None
) -> Parsed | None:
    """Parse `count` lines whose vertices are numbered from 1 to `n`, or return None.

    The result holds the tails and heads as positions from 0, and the weights. `indices` is 2, or 0
    if the lines hold only a weight. `field` is None if the lines hold no weight.
    """
    kind, checked = _checked(pieces, b" " * (indices - (field is None)), field, reads_all=True)
    matrix = _mmread(checked, kind, f"{n} {n} {count}" if indices else f"{count} 1")
    if matrix is None:
        return None
    no_index = np.empty(0, np.int32)
    return (*matrix.coords, matrix.data) if indices else (no_index, no_index, matrix.ravel())


def parse_table(
    pieces: Iterator[bytes], count: int, separator: bytes, width: int, weighted: bool
) -> Parsed | None:
    """Parse the first three columns of a table, or return None.

    The first two columns are integer ids, which may be 0, and the third column holds the weights.
    """
    first = next(pieces)
    n = 2**63 - 1 if _LONG_ID.search(first) else 2**31 - 1
    field: Field | None = "any" if width > 2 else None
    kind, checked = _checked(chain([first], pieces), separator * (width - 1), field)
    zeros = [np.empty(0, np.int64)]

    def from_one() -> Iterator[bytes]:
        cells = 0
        for piece in checked:
            piece = piece if separator.isspace() else piece.replace(separator, b" ")
            if (raised := _raise_zeros(piece, width)) is None:
                return
            zeros.append(cells + raised[1])
            cells += width * count_lines(piece, 0, len(piece))
            yield raised[0]

    kind = "pattern" if not weighted else kind if width == 3 else "integer"
    if (matrix := _mmread(from_one(), kind, f"{n} {n} {count}")) is None:
        return None
    rows, columns = np.divmod(np.concatenate(zeros), width)
    for column, ids in enumerate(matrix.coords):
        ids += 1
        ids[rows[columns == column]] = 0
    return (*matrix.coords, matrix.data)


def _spans(data: bytes, start: int, end: int, size: int) -> Iterator[tuple[int, int]]:
    """The offsets of stretches of whole lines, each of about `size` bytes."""
    while start < end:
        stop = data.find(b"\n", start + size, end) + 1 or end
        yield start, stop
        start = stop


def count_lines(data: bytes, start: int, end: int) -> int:
    """Count the line feeds between two offsets. This is several times faster than `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8, end - start, start) == _END))


def _parse_span(data: bytes, start: int, end: int, parse: Parser) -> Parsed | None:
    spans = list(_spans(data, start, end, _PIECE_BYTES))
    count = sum(count_lines(data, *span) for span in spans)
    return parse((data[first:stop] for first, stop in spans), count)


def _checked(
    pieces: Iterator[bytes], separators: bytes, field: Field | None, reads_all: bool = False
) -> tuple[str, Iterator[bytes]]:
    """The kind of the last field, by the first piece, and the pieces as long as they fit it."""
    first = next(pieces)
    real = field == "real" or (field == "any" and any(mark in first for mark in b".eE"))
    kind = "pattern" if field is None else "real" if real else "integer"

    def fits(piece: bytes) -> bool:
        if reads_all and _has_only_digits(piece, len(separators)):
            return True
        return _is_plain(piece, separators, kind)

    return kind, takewhile(fits, chain([first], pieces))


def _has_only_digits(piece: bytes, blanks: int) -> bool:
    """Whether the piece is digits, with `blanks` blanks a line on average.

    Counting is several times as fast as `_is_plain`, and enough where SciPy reads every field: a
    line with too many means another with too few, which SciPy refuses.
    """
    byte = np.frombuffer(piece, np.uint8)
    if byte.max(initial=0) > _NINE:
        return False
    lines = np.count_nonzero(byte == _END)
    if not lines or np.count_nonzero(byte < _ZERO) != (blanks + 1) * lines:
        return False
    return bool(np.count_nonzero(byte == _BLANK) == blanks * lines)


def _is_plain(piece: bytes, separators: bytes, kind: str) -> bool:
    """Whether each line has digits before each of `separators`, and then a number of that kind.

    The test looks at what is left of the piece without its digits. A field with no digits passes
    here. SciPy then finds its line too short, unless it can take `1.5` for the fields `1` and `.5`.
    """
    marks = piece.translate(_FOLD, _DIGITS)
    point, exponent, sign = b"." in marks, b"e" in marks, b"-" in marks
    if point or exponent or sign:
        if kind == "pattern" or (kind == "integer" and (point or exponent)):
            return False
        if _out_of_order(marks) or _out_of_place(piece, sign or exponent):
            return False
        marks = marks.translate(None, b"-.e")
    line = separators + b"\n"
    return bool(marks) and marks == line * (len(marks) // len(line))


def _out_of_order(marks: bytes) -> bool:
    """Whether the marks of a number are not some of `-.e-`, in that order, at the end of a line."""
    mark = np.frombuffer(marks, np.uint8)
    sign, point, exponent, end = (mark == kind for kind in (_MINUS, _POINT, _EXPONENT, _END))
    may_follow_point = exponent[1:] | end[1:]
    wrong = sign[:-1] & ~(point[1:] | may_follow_point)
    wrong |= point[:-1] & ~may_follow_point
    wrong |= exponent[:-1] & ~(sign[1:] | end[1:])
    wrong[:-1] |= exponent[:-2] & sign[1:-1] & ~end[2:]
    return bool(wrong.any())


def _out_of_place(piece: bytes, has_more_than_points: bool) -> bool:
    """Whether a field is empty, a sign follows a digit (`1-2`), or an exponent is cut (`1e-`)."""
    byte = np.frombuffer(piece, np.uint8)
    this, following = byte[:-1], byte[1:]
    if byte[0] <= _BLANK or np.maximum(this, following).min(initial=_ZERO) <= _BLANK:
        return True
    if not has_more_than_points:
        return False
    sign = byte == _MINUS
    if _PLUS in piece:
        sign |= byte == _PLUS
    unfinished = sign[:-1] | (this > _NINE)
    return bool((_is_digit(this) & sign[1:]).any() or (unfinished & (following == _END)).any())


def _is_digit(byte: np.ndarray) -> np.ndarray:
    return byte - np.uint8(_ZERO) <= 9


def _raise_zeros(piece: bytes, width: int) -> tuple[bytes, np.ndarray] | None:
    """`piece` with a 1 for each id 0, which SciPy would refuse, and the cells that held them.

    None if a cell is empty or has a leading zero, since `007` is not the id 7.
    """
    byte = np.frombuffer(b"\n" + piece, np.uint8)
    before_cell, odd = byte[:-1] <= _BLANK, byte[1:] == _ZERO
    odd[:-1] &= byte[2:] != _POINT
    places = np.flatnonzero(before_cell & (odd | (byte[1:] <= _BLANK)))
    if not places.size:
        return piece, places
    byte = byte[1:].copy()
    if (byte[places] != _ZERO).any() or _is_digit(byte[places + 1]).any():
        return None
    cells = np.searchsorted(np.flatnonzero(before_cell), places)
    is_id = cells % width < 2
    byte[places[is_id]] += 1
    return byte.tobytes(), cells[is_id]


class _Feed:
    """A stream that returns one piece for each call of `read`.

    SciPy would lose an exception such as `KeyboardInterrupt` that `read` raises, so the exception
    is stored in `error` for the caller to raise.
    """

    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces = pieces
        self.error: BaseException | None = None

    def read(self, size: int) -> bytes:
        try:
            return next(self._pieces, b"") if self.error is None else b""
        except BaseException as error:
            self.error = error
            return b""


def _mmread(pieces: Iterator[bytes], kind: str, size: str) -> Any:
    """SciPy's matrix: sparse if `size` has three numbers, and dense if it has two.

    None if the pieces end early, or SciPy refuses a number.
    """
    dense = size.count(" ") == 1
    header = f"%%MatrixMarket matrix {'array' if dense else 'coordinate'} {kind} general\n{size}\n"
    feed = _Feed(chain([header.encode()], pieces))
    try:
        matrix = scipy.io.mmread(feed, spmatrix=False)
    except (ValueError, OverflowError):
        matrix = None
    if feed.error is not None:
        raise feed.error
    is_finite = matrix is not None and np.isfinite(matrix if dense else matrix.data).all()
    return matrix if is_finite else None
