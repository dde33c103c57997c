"""The fast path: lines of plain numbers with one blank between them, parsed by SciPy.

SciPy's Matrix Market parser is several times faster than any other at hand, but it stops at the
first character that it does not know, ignores the rest of the line, and crashes on some unended
last lines. So it sees only blocks in which all of that has been ruled out. Whatever is declined
here is read line by line instead; nothing here reports an error.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from typing import Any, TypeVar

import numpy as np
import scipy.io

from sssp_la.io.numerals import Field

Columns = tuple[np.ndarray, np.ndarray, np.ndarray]

#: Large enough for SciPy to use several threads, small enough that one odd line slows little.
BLOCK_BYTES = 2**22
#: One thread checks a block, mostly holding the interpreter's lock, while SciPy parses another.
_THREADS = 2
_Parsed = TypeVar("_Parsed")

_DIGITS = b"0123456789"
_FOLD = bytes.maketrans(b"E+", b"e-")
#: The marks of a number, as they come off its end: -1.5e-3 → -1.5e3 → -1.5 → -1 → 1.
_PEELINGS = ((b"e-\n", b"e\n"), (b"e\n", b"\n"), (b".\n", b"\n"), (b"-\n", b"\n"))


def in_threads(parse: Callable[[int, int], _Parsed], spans: list[tuple[int, int]]) -> list[_Parsed]:
    """`parse(start, end)` for each span."""
    if len(spans) < 2:
        return [parse(*span) for span in spans]
    with ThreadPoolExecutor(_THREADS) as pool:
        return list(pool.map(lambda span: parse(*span), spans))


def tidy(block: bytes) -> bytes:
    """`block` without padding or blank lines, and with one blank between fields."""
    block = block.replace(b"\t", b" ")
    while b"  " in block:
        block = block.replace(b"  ", b" ")
    block = block.replace(b" \n", b"\n").replace(b"\n ", b"\n")
    while b"\n\n" in block:
        block = block.replace(b"\n\n", b"\n")
    return block.lstrip(b" \n")


def survey(block: bytes, indices: int, weighted: bool) -> tuple[int, bool] | None:
    """The number of lines and whether any weight is real; None unless every line is plain.

    A plain line is `indices` runs of digits and then, if `weighted`, one number. The test looks
    at what is left of the block without its digits. A field with no digits passes here, and the
    parsers refuse it.
    """
    marks = block.translate(_FOLD, _DIGITS)
    real, signed = b"." in marks or b"e" in marks, b"-" in marks
    if real or signed:
        if not weighted or not _marks_are_in_place(block):
            return None
        for ending, shorter in _PEELINGS:
            if ending[:1] in marks:
                marks = marks.replace(ending, shorter)
    line = b" " * (indices + weighted - 1) + b"\n"
    count = len(marks) // len(line)
    return (count, real) if count and marks == line * count else None


def _marks_are_in_place(block: bytes) -> bool:
    """Whether no sign follows a digit (`1-2`), and no line ends in a cut exponent (`1e`, `1e-`)."""
    byte = np.frombuffer(block, np.uint8)
    digit = (byte >= ord("0")) & (byte <= ord("9"))
    sign = (byte == ord("-")) | (byte == ord("+"))
    may_end = digit | (byte == ord("."))
    return not ((digit[:-1] & sign[1:]) | (~may_end[:-1] & (byte[1:] == ord("\n")))).any()


def parse(block: bytes, n: int, indices: int, field: Field | None) -> Columns | None:
    """Tails and heads from 0, and weights, of a plain block; None for any other.

    `indices` is 2, or 0 for lines that hold only a weight. `field` is None for lines without one.
    """
    shape = survey(block, indices, field is not None)
    if shape is None or (shape[1] and field == "integer"):
        return None
    count, real = shape
    kind = "pattern" if field is None else "real" if real or field == "real" else "integer"
    matrix = _mmread(block, kind, f"{n} {n} {count}" if indices else f"{count} 1")
    if matrix is None:
        return None
    no_index = np.empty(0, np.int32)
    return (*matrix.coords, matrix.data) if indices else (no_index, no_index, matrix.ravel())


def parse_table(block: bytes, separator: bytes, width: int) -> list[np.ndarray] | None:
    """The columns of a block of plain numbers; None for any other.

    A column is int64 if it has digits alone, none of them a leading zero, so that it may hold ids.
    Only the last column may have signs, points and exponents.
    """
    block = block if separator == b" " else block.replace(separator, b" ")
    shape = survey(block, width - 1, weighted=True)
    if shape is None or _has_leading_zero(block):
        return None
    count, real = shape
    cells = _mmread(block.replace(b" ", b"\n"), "real" if real else "integer", f"{count * width} 1")
    if cells is None:
        return None
    columns = list(cells.reshape(count, width).T)
    if real:
        if any(column.max() >= 2**53 for column in columns[:-1]):
            return None
        columns[:-1] = [column.astype(np.int64) for column in columns[:-1]]
    return columns


def _has_leading_zero(block: bytes) -> bool:
    """Whether some number opens like `007` or `-0`."""
    byte = np.frombuffer(b"\n" + block, np.uint8)
    zero = byte[1:-1] == ord("0")
    padded = zero & (byte[:-2] <= ord(" ")) & (byte[2:] - np.uint8(ord("0")) <= 9)
    return bool(padded.any()) or (b"-" in block and b" -0\n" in block)


def _mmread(block: bytes, kind: str, size: str) -> Any:
    """SciPy's reading of a block: sparse if `size` has three numbers, and dense if it has two."""
    dense = size.count(" ") == 1
    header = f"%%MatrixMarket matrix {'array' if dense else 'coordinate'} {kind} general\n{size}\n"
    try:
        matrix = scipy.io.mmread(BytesIO(header.encode() + block), spmatrix=False)
    except (ValueError, OverflowError):
        return None
    return matrix if np.isfinite(matrix if dense else matrix.data).all() else None
