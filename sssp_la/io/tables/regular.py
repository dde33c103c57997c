"""Read a regular table quickly, by comparing its cells as 64-bit integers.

A table is regular if every row has the same number of cells. Each cell's bytes are viewed as a few
integers, and only the distinct cells are converted to Python strings. For a large table of named
vertices, this is faster than `numpy.loadtxt` followed by `unique`, and faster than the `csv`
module.
"""

import re
from typing import NamedTuple

import numpy as np

from .rows import BLANKS, COMMENT_MARKS

_COMMENT_LINE = re.compile(rb"\n\s*(?:#|%|//)")
_QUOTE, _END, _BLANK, _ZERO = b'"\n 0'
#: Cells are compared eight bytes at a time. A block with a longer cell than this is declined.
_CELL_BYTES = 256
_LOW_BYTES = np.array([256**k - 1 for k in range(9)], np.uint64)
#: Cells are hashed in pieces that fit the cache.
_PIECE = 2**14
#: Any odd number with well-mixed bits.
_MIXER = 0x9E3779B97F4A7C15


class Cells(NamedTuple):
    #: For each chosen column, `words[j, i]` is the jth eight bytes of the cell in row i.
    columns: list[np.ndarray]
    #: For each row, how many lines of the block come before it.
    lines: np.ndarray
    #: The number of lines in the block.
    height: int


def find_cells(block: bytes, separator: str, width: int, chosen: list[int]) -> Cells | None:
    """Return the cells of the `chosen` columns, or None if the block is not regular.

    Each row must have `width` cells, quotes must enclose whole cells, and no line may be a comment.
    """
    byte, gap = np.frombuffer(block, np.uint8), ord(separator)
    places = np.flatnonzero((byte == gap) | (byte == _END) | (byte == _QUOTE))
    marks = byte.take(places)
    is_quote = marks == _QUOTE
    inside = np.logical_xor.accumulate(is_quote)
    if inside[-1] or not _enclose_cells(byte, places.compress(is_quote), gap):
        return None
    is_stop = ~(inside | is_quote)
    stops, is_last = places.compress(is_stop), marks.compress(is_stop) == _END
    rows = np.count_nonzero(is_last)
    if len(stops) != rows * width or not is_last[width - 1 :: width].all():
        return None
    if _has_comments(block, places, inside) or (
        separator == BLANKS and (b"\t" in block or b";" in block)
    ):
        return None
    opens = np.append(0, stops[:-1] + 1)
    if separator == BLANKS and (opens == stops).any():
        return None
    every = np.ndarray(len(block), "<u8", block + bytes(7), strides=(1,))
    columns = []
    for k in chosen:
        starts = opens[k::width] + (byte.take(opens[k::width]) == _BLANK)
        is_quoted = byte.take(starts) == _QUOTE
        starts += is_quoted
        lengths = stops[k::width] - is_quoted - starts
        if lengths.max() > _CELL_BYTES:
            return None
        steps = np.arange(0, lengths.max() or 1, 8)[:, None]
        words = every[np.minimum(starts + steps, len(block) - 1)]
        columns.append(words & _LOW_BYTES.take(lengths - steps, mode="clip"))
    lines = np.arange(rows)
    if (height := int(np.count_nonzero(marks == _END))) > rows:
        lines = np.searchsorted(places.compress(marks == _END), opens[::width])
    return Cells(columns, lines, height)


def distinct(parts: list[np.ndarray], sort: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Find the distinct cells of some columns.

    Return those cells as bytes, the index at which each first occurs, and for every cell its index
    among the distinct cells. The distinct cells are sorted if `sort` is True, and otherwise are in
    the order of the file.
    """
    words = np.zeros((max(map(len, parts)), sum(part.shape[1] for part in parts)), "<u8")
    start = 0
    for part in parts:
        words[: len(part), start : start + part.shape[1]] = part
        start += part.shape[1]
    first = _first_equal(words)
    kept = np.flatnonzero(first == np.arange(len(first), dtype=np.int32))
    if sort:
        kept = kept[_order(words.take(kept, axis=1).byteswap())]
    code = np.empty(len(first), np.int32)
    code[kept] = np.arange(len(kept))
    cells = np.ascontiguousarray(words.take(kept, axis=1).T).view(f"S{8 * len(words)}")
    return cells.ravel(), kept, code[first]


def as_integers(cells: np.ndarray) -> np.ndarray | None:
    """Return the cells as integers, or None unless all are digits without a leading zero."""
    if not cells[0].isdigit() or not np.strings.isdigit(cells).all():
        return None
    byte, lengths = cells.view(np.uint8).reshape(len(cells), -1), np.strings.str_len(cells)
    if lengths.max() > 18 or ((byte[:, 0] == _ZERO) & (lengths > 1)).any():
        return None
    values = np.zeros(len(cells), np.int64)
    for digits in byte.T[: lengths.max()]:
        values = np.where(digits, 10 * values + digits - _ZERO, values)
    return values


def as_texts(cells: np.ndarray) -> list[str]:
    """Decode the cells to strings.

    No cell contains a carriage return, so that character can separate the cells while they are
    decoded all at once.
    """
    ended = np.column_stack(
        [cells.view(np.uint64).reshape(len(cells), -1), np.full(len(cells), ord("\r"), np.uint64)]
    )
    whole = ended.tobytes().translate(None, b"\0").replace(b'""', b'"').decode()
    return list(map(str.strip, whole[:-1].split("\r")))


def _order(words: np.ndarray) -> np.ndarray:
    """`lexsort` for distinct cells, by the quicker sort that is not stable."""
    key = words[0]
    for word in words[1:]:
        seen, ranks = np.unique(key, return_inverse=True)
        if len(seen) == len(key):
            break
        key = ranks * len(key) + np.unique(word, return_inverse=True)[1]
    return np.argsort(key)


def _enclose_cells(byte: np.ndarray, quotes: np.ndarray, gap: int) -> bool:
    """Whether each pair of quotes lies between separators, or beside another pair."""
    opens, closes = quotes[::2], quotes[1::2]
    before, after = byte.take(opens - 1), byte.take(closes + 1)  # the last byte ends a line
    if (is_padded := before == _BLANK).any() and gap != _BLANK:
        before = np.where(is_padded & (byte.take(opens - 2) == gap), gap, before)
    return all(
        ((near == gap) | (near == _END) | (near == _QUOTE)).all() for near in (before, after)
    )


def _has_comments(block: bytes, places: np.ndarray, inside: np.ndarray) -> bool:
    byte = np.frombuffer(block, np.uint8)
    for mark in (mark[:1].encode() for mark in COMMENT_MARKS):
        at = np.flatnonzero(byte == ord(mark)) if mark in block else places[:0]
        at = at[byte[at - 1] <= _BLANK]
        if not inside[np.searchsorted(places, at) - 1].all():
            bare = b"\n" + b'"'.join(block.split(b'"')[::2])
            return bool(_COMMENT_LINE.search(bare)) or b" # " in bare or b" % " in bare
    return False


def _first_equal(words: np.ndarray, mixer: int = _MIXER) -> np.ndarray:
    """Return for each cell the index of the first cell that is equal to it.

    The cells go into a hash table. Cells that collide with a different cell are tried again with
    another hash function.
    """
    count = words.shape[1]
    pieces = [slice(k, k + _PIECE) for k in range(0, count, _PIECE)]
    bits, first, losers = count.bit_length(), np.empty(count, np.int32), []
    table = np.full(1 << bits, count, np.int32)
    for piece in pieces:
        some = words[:, piece]
        mixed = np.zeros(some.shape[1], np.uint64)
        for word in some:
            mixed ^= word
            mixed ^= mixed >> 32
            mixed *= mixer
        slots = (mixed >> (64 - bits)).view(np.int64)
        np.minimum.at(table, slots, np.arange(*piece.indices(count), dtype=np.int32))
        first[piece] = winners = table.take(slots)
        losers.append(
            piece.start + np.flatnonzero((some != words.take(winners, axis=1)).any(axis=0))
        )
    if len(lost := np.concatenate(losers)):
        first[lost] = lost[_first_equal(words.take(lost, axis=1), mixer * _MIXER % 2**64)]
    return first
