"""Parse numbers in the many spellings that files use.

A token is either read completely or refused. For example, `3abc` is never read as 3.
"""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal

import numpy as np

from .text import Text, excerpt

#: The type that a file declares for its weights. With "any", the weights are integers if all of
#: them are written as integers, and floats otherwise.
Field = Literal["integer", "real", "any"]

_INT64 = np.iinfo(np.int64)
#: Far more digits than any count has, and few enough for `int` to take.
_INTEGER = re.compile(r"[-+]?[0-9]{1,400}")
_REAL = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]{1,9})?")
_INFINITY = re.compile(r"\+?(?:inf|infinity|∞)")
_NOT_A_WEIGHT = re.compile(r"[-+]?nan|-(?:inf|infinity|∞)")
_ORDINARY_CHARACTERS = re.compile(r"[-+0-9.,eE]*")
#: A mark that cannot stand between thousands, as three digits do not follow it.
_SURE_MARK = re.compile(r"[.,](?![0-9]{3}(?![0-9]))")

_FORTRAN_EXPONENT = re.compile(r"(?<=[0-9.,])d(?=[-+]?[0-9]+$)")
_BLANKS = " \u00a0\u202f\u2009'’"


def _grouped(separators: str, point: str) -> re.Pattern[str]:
    """Matches a number with one of `separators` between its thousands."""
    groups = rf"([{separators}])[0-9]{{3}}(?:\1[0-9]{{3}})*"
    return re.compile(rf"[-+]?[1-9][0-9]{{0,2}}{groups}(?:[{point}][0-9]*)?")


_GROUPED = {".": _grouped("," + _BLANKS, "."), ",": _grouped("." + _BLANKS, ",")}


def whole_number(token: str) -> int | None:
    """Return the integer that `token` stands for, or None. `3.0` and `3e0` both give 3."""
    if _INTEGER.fullmatch(token):
        return int(token)
    if not _REAL.fullmatch(token := token.lower()):
        return None
    value = Decimal(token)
    return int(value) if _INT64.min <= value <= _INT64.max and value == int(value) else None


def is_number(token: str) -> bool:
    """Whether `token` is a number in any spelling that `read_weights` knows."""
    token = _respell(token)
    return any(_standard(token, point) for point in ".,") or bool(_NOT_A_WEIGHT.fullmatch(token))


def read_weights(
    text: Text, tokens: Sequence[str], lines: Sequence[int], field: Field = "any", point: str = "."
) -> np.ndarray:
    """Parse a column of weights into an array of int64 or float64.

    `lines` gives the line number of each token, for error messages. `point` is the decimal mark
    that the file's separator suggests. If the tokens show that the file uses the other mark, the
    tokens decide.
    """
    if (weights := _read_ordinary(tokens, field, point)) is not None:
        return weights
    written, tokens = tokens, [_respell(token) for token in tokens]
    point = _decimal_mark(text, tokens, lines, point)
    values = []
    for shown, token, line in zip(written, tokens, lines, strict=True):
        try:
            values.append(_read_weight(token, field, point))
        except ValueError as cause:
            raise text.error(f"the weight {excerpt(shown)} {cause}", line) from None
    exact = field != "real" and all(isinstance(value, int) for value in values)
    return np.array(values, np.int64 if exact else np.float64)


def read_sparse_weights(
    text: Text, tokens: Sequence[str], lines: Sequence[int], separator: str, absent: set[str]
) -> np.ma.MaskedArray:
    """Parse a column as `read_weights` does, but mask the cells whose lower case is in `absent`."""
    gaps = {token for token in set(tokens) if token.lower() in absent}
    filled = ["0" if token in gaps else token for token in tokens]
    weights = read_weights(text, filled, lines, point=usual_point(separator))
    return np.ma.array(weights, mask=np.fromiter(map(gaps.__contains__, tokens), bool))


def with_gaps_as_nan(values: np.ma.MaskedArray) -> np.ndarray | None:
    """A plain array with NaN where the values are masked, or None if all of them are."""
    if not np.ma.is_masked(values):
        return values.data
    return np.ma.filled(values.astype(np.float64), np.nan) if values.count() else None


def usual_point(separator: str) -> str:
    return "," if separator == ";" else "."


def _read_ordinary(tokens: Sequence[str], field: Field, point: str) -> np.ndarray | None:
    """The whole column at once, if it holds nothing that needs a closer look."""
    characters = "".join(tokens)
    if not _ORDINARY_CHARACTERS.fullmatch(characters):
        return None
    if "," in characters or (point == "," and "." in characters):
        column = " ".join(tokens)
        if ("," in characters and "." in characters) or not _SURE_MARK.search(column):
            return None
        tokens, characters = column.replace(",", ".").split(" "), "."
    try:
        if field != "real" and not any(mark in characters for mark in ".eE"):
            return np.fromiter(map(int, tokens), np.int64, len(tokens))
        weights = np.fromiter(map(float, tokens), np.float64, len(tokens))
    except (ValueError, OverflowError):
        return None
    return weights if field != "integer" and np.isfinite(weights).all() else None


def _respell(token: str) -> str:
    return _FORTRAN_EXPONENT.sub("e", token.lower()).replace("−", "-")


def _standard(token: str, point: str) -> str | None:
    """`token` as Python spells it, if it is a number whose decimal mark is `point`."""
    if grouped := _GROUPED[point].fullmatch(token):
        token = token.replace(grouped[1], "")
    if point == ",":
        token = token.replace(".", "?").replace(",", ".")
    if _INFINITY.fullmatch(token):
        return "inf"
    return token if _REAL.fullmatch(token) else None


def _decimal_mark(text: Text, tokens: Sequence[str], lines: Sequence[int], usual: str) -> str:
    """Decide whether the decimal mark is a point or a comma.

    A token such as `2,5` or `1.234,5` settles the question, whereas `1,234` fits both marks.
    """
    doubtful = None
    for token, line in zip(tokens, lines, strict=True):
        if "." not in token and "," not in token:
            continue
        marks = [mark for mark in ".," if _standard(token, mark)]
        if len(marks) == 1:
            if marks == [","]:
                _refuse_doubtful_points(text, tokens, lines)
            return marks[0]
        if marks and not doubtful and ("," in token or usual == ","):
            doubtful = (token, line)
    if doubtful:
        raise _ambiguity(text, *doubtful)
    return "."


def _refuse_doubtful_points(text: Text, tokens: Sequence[str], lines: Sequence[int]) -> None:
    """Refuse a token such as `1.234` in a column that has decimal commas.

    The point may be a mistyped decimal mark. It is accepted as a separator of thousands only if
    another token, such as `1.234,5`, shows that the file uses points in that way.
    """
    dotted = [pair for pair in zip(tokens, lines, strict=True) if "." in pair[0]]
    if dotted and all(_standard(token, ".") and _standard(token, ",") for token, _ in dotted):
        raise _ambiguity(text, *dotted[0])


def _ambiguity(text: Text, token: str, line: int) -> Exception:
    decimal = token.replace(",", ".")
    whole = decimal.replace(".", "")
    cause = (
        f"the weight {excerpt(token)} may mean {decimal} or {whole}; write {decimal}0 or {whole}"
    )
    return text.error(cause, line)


def _read_weight(token: str, field: Field, point: str) -> int | float:
    """One weight. The `ValueError` completes the sentence "the weight … "."""
    number = _standard(token, point)
    if number is None:
        if _NOT_A_WEIGHT.fullmatch(token):
            raise ValueError("is not a length; give a number, or inf for no edge")
        if is_number(token):
            raise ValueError(f"does not use {point!r} as its decimal mark, as other weights do")
        empty = "is empty; fill it in, choose another column with weight, or ignore the weights"
        raise ValueError("is not a number" if token else empty)
    if field == "integer" or (field == "any" and _INTEGER.fullmatch(number)):
        return _read_integer(number)
    value = float(number)
    if math.isinf(value) and number != "inf":
        raise ValueError("is too large for a 64-bit float")
    return value


def _read_integer(number: str) -> int:
    value = Decimal(number)
    if value.is_finite() and not _INT64.min <= value <= _INT64.max:
        raise ValueError("does not fit a 64-bit integer; scale the weights, or write them as reals")
    if value.is_infinite() or value != int(value):
        raise ValueError("is not an integer, though the header says so; declare the weights real")
    return int(value)
