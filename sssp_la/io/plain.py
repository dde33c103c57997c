"""The fast path: lines of plain numbers with one blank between them, parsed by SciPy.

SciPy's Matrix Market parser is several times faster than any other at hand, but it stops at the
first character that it does not know, ignores the rest of the line, and crashes on some unended
last lines. So it sees only blocks in which all of that has been ruled out. Whatever is declined
here is read line by line instead; nothing here reports an error.
"""

from io import BytesIO

import numpy as np
import scipy.io

from sssp_la.io.numerals import Field

Columns = tuple[np.ndarray, np.ndarray, np.ndarray]

_DIGITS = b"0123456789"
_FOLD = bytes.maketrans(b"E+", b"e-")
#: The marks of a number, as they come off its end: -1.5e-3 → -1.5e3 → -1.5 → -1 → 1.
_PEELINGS = ((b"e-\n", b"e\n"), (b"e\n", b"\n"), (b".\n", b"\n"), (b"-\n", b"\n"))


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
    form, size = ("coordinate", f"{n} {n} {count}") if indices else ("array", f"{count} 1")
    header = f"%%MatrixMarket matrix {form} {kind} general\n{size}\n"
    try:
        matrix = scipy.io.mmread(BytesIO(header.encode() + block), spmatrix=False)
    except (ValueError, OverflowError):
        return None
    no_index = np.empty(0, np.int32)
    columns = (*matrix.coords, matrix.data) if indices else (no_index, no_index, matrix.ravel())
    return columns if np.isfinite(columns[2]).all() else None
