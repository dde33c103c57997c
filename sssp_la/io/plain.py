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
BLOCK_BYTES = 2**23
#: One thread checks a block, mostly holding the interpreter's lock, while SciPy parses another.
_THREADS = 2
_Parsed = TypeVar("_Parsed")

#: NumPy looks at this much at a time, so that its temporary arrays stay in the cache.
_PIECE_BYTES = 2**17

_DIGITS = b"0123456789"
_FOLD = bytes.maketrans(b"E+", b"e-")
_ZERO, _NINE, _POINT, _MINUS, _PLUS, _EXPONENT, _BLANK, _END = b"09.-+e \n"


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


def survey(block: bytes, separators: bytes, weighted: bool) -> tuple[int, bool] | None:
    """The number of lines and whether any weight is real; None unless every line is plain.

    A plain line has a run of digits before each of `separators`, and ends with another or, if
    `weighted`, with any number. The test looks at what is left of the block without its digits.
    A field with no digits passes here, and SciPy refuses it.
    """
    marks = block.translate(_FOLD, _DIGITS)
    real, signed = b"." in marks or b"e" in marks, b"-" in marks
    if real or signed:
        if not weighted or _places(_out_of_order, marks).size:
            return None
        if (signed or b"e" in marks) and _places(_out_of_place, block).size:
            return None
        marks = marks.translate(None, b"-.e")
    line = separators + b"\n"
    count = len(marks) // len(line)
    return (count, real) if count and marks == line * count else None


def _places(test: Callable[[np.ndarray], np.ndarray], data: bytes) -> np.ndarray:
    """The offsets in `data` at which `test` holds. It may look two bytes ahead."""
    byte = np.frombuffer(data, np.uint8)
    found = [
        start + np.flatnonzero(test(byte[start : start + _PIECE_BYTES + 2])[:_PIECE_BYTES])
        for start in range(0, len(byte), _PIECE_BYTES)
    ]
    return np.concatenate(found)


def _out_of_order(mark: np.ndarray) -> np.ndarray:
    """Where the marks of a number are not some of `-.e-`, in that order, at the end of a line."""
    sign, point, exponent, end = (mark == kind for kind in (_MINUS, _POINT, _EXPONENT, _END))
    after_point = exponent[1:] | end[1:]
    wrong = sign[:-1] & ~(point[1:] | after_point)
    wrong |= point[:-1] & ~after_point
    wrong |= exponent[:-1] & ~(sign[1:] | end[1:])
    wrong[:-1] |= exponent[:-2] & sign[1:-1] & ~end[2:]
    return wrong


def _out_of_place(byte: np.ndarray) -> np.ndarray:
    """Where a sign follows a digit (`1-2`), or a line ends in a cut exponent (`1e`, `1e-`)."""
    sign = (byte == _MINUS) | (byte == _PLUS)
    unfinished = sign[:-1] | (byte[:-1] > _NINE)
    return (_is_digit(byte[:-1]) & sign[1:]) | (unfinished & (byte[1:] == _END))


def _odd_opening(byte: np.ndarray) -> np.ndarray:
    """The separators before a field that is empty, or opens with a zero but not with `0.`."""
    odd = byte[1:] == _ZERO
    odd[:-1] &= byte[2:] != _POINT
    return (byte[:-1] <= _BLANK) & (odd | (byte[1:] <= _BLANK))


def _is_digit(byte: np.ndarray) -> np.ndarray:
    return byte - np.uint8(_ZERO) <= 9


def parse(block: bytes, n: int, indices: int, field: Field | None) -> Columns | None:
    """Tails and heads from 0, and weights, of a plain block; None for any other.

    `indices` is 2, or 0 for lines that hold only a weight. `field` is None for lines without one.
    """
    shape = survey(block, b" " * (indices - (field is None)), field is not None)
    if shape is None or (shape[1] and field == "integer"):
        return None
    count, real = shape
    kind = "pattern" if field is None else "real" if real or field == "real" else "integer"
    matrix = _mmread(block, kind, f"{n} {n} {count}" if indices else f"{count} 1")
    if matrix is None:
        return None
    no_index = np.empty(0, np.int32)
    return (*matrix.coords, matrix.data) if indices else (no_index, no_index, matrix.ravel())


def parse_table(block: bytes, separator: bytes, width: int, weighted: bool) -> Columns | None:
    """The first three columns of a block of plain numbers; None for any other.

    The first two are ids, from 0 and without leading zeros, since `007` is not the id 7.
    """
    shape = survey(block, separator * (width - 1), weighted=width > 2)
    if shape is None:
        return None
    count, real = shape
    block = b"\n" + (block if separator.isspace() else block.replace(separator, b" "))
    zeros = _places(_odd_opening, block) + 1
    rows = columns = zeros
    if zeros.size:  # SciPy refuses the index 0, so it reads a 1, which is put right afterwards
        byte = np.frombuffer(block, np.uint8).copy()
        if (byte[zeros] != _ZERO).any() or _is_digit(byte[zeros + 1]).any():
            return None
        separators = _places(lambda piece: piece <= _BLANK, block)
        rows, columns = np.divmod(np.searchsorted(separators, zeros - 1), width)
        byte[zeros[columns < 2]] = _ZERO + 1
        block = byte.tobytes()
    kind = "pattern" if not weighted else "real" if real and width == 3 else "integer"
    for n in (2**31 - 1, 2**63 - 1):
        if (matrix := _mmread(block, kind, f"{n} {n} {count}")) is not None:
            for column, ids in enumerate(matrix.coords):
                ids += 1
                ids[rows[columns == column]] = 0
            return (*matrix.coords, matrix.data)
    return None


def _mmread(block: bytes, kind: str, size: str) -> Any:
    """SciPy's reading of a block: sparse if `size` has three numbers, and dense if it has two."""
    dense = size.count(" ") == 1
    header = f"%%MatrixMarket matrix {'array' if dense else 'coordinate'} {kind} general\n{size}\n"
    try:
        matrix = scipy.io.mmread(BytesIO(header.encode() + block), spmatrix=False)
    except (ValueError, OverflowError):
        return None
    return matrix if np.isfinite(matrix if dense else matrix.data).all() else None
