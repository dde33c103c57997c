"""Convert the ids in a file to labels and positions, and convert labels to and from JSON."""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import count, islice
from operator import lt
from typing import Any

import numpy as np

from ..errors import ParameterError

#: An integer that prints as it is written, so not `007`, `+7` or `-0`. Python converts no more
#: than 4300 digits.
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,3999}")
#: An integer that has been through floats, as pandas, `numpy.savetxt` and R write it. A
#: spreadsheet's `1.23E+11` is not one: it has lost digits.
_FLOAT_ID = re.compile(
    r"(0|-?[1-9][0-9]{0,14})\.0+"
    r"|-?[0-9]\.[0-9]{15,18}e\+(0[0-9]|1[0-4])"
    r"|-?[1-9](\.[0-9]{1,3})?[eE]\+(0[0-9]|10)"
)
#: A lookup table with a cell for each possible id is faster than sorting, provided that the table
#: has at most this many cells for each id in the file.
_TABLE_CELLS_PER_ID = 4
#: Ids are looked up in chunks that fit the cache.
_CHUNK = 2**15


def label_array(labels: Sequence[Hashable]) -> np.ndarray:
    """Return the labels as an array.

    The dtype is int64 if the labels are ascending integers that fit that type, and otherwise
    object.
    """
    if all(type(label) is int and -(2**63) <= label < 2**63 for label in labels):
        integers = np.array(labels, np.int64)
        if (integers[:-1] < integers[1:]).all():
            return integers
    return np.fromiter(labels, object, len(labels))


def number_integers(parts: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct ids in sorted order, and the position of each given id among them.

    `parts` holds arrays of integer ids, which must be 0 or more.
    """
    total, highest = sum(map(len, parts)), max(int(part.max()) for part in parts)
    if highest > _TABLE_CELLS_PER_ID * total:
        labels, positions = np.unique(np.concatenate(parts), return_inverse=True)
        return labels.astype(np.int64), positions
    chunks = [part[k : k + _CHUNK] for part in parts for k in range(0, len(part), _CHUNK)]
    present = np.zeros(highest + 1, bool)
    for chunk in chunks:
        present[chunk.astype(np.intp, copy=False)] = True
    labels = np.flatnonzero(present).astype(np.int64)
    position = np.cumsum(present, dtype=np.int32) - 1
    has_gaps = labels[0] + len(labels) <= highest
    positions, start = np.empty(total, np.int32), 0
    for chunk in chunks:
        found = position.take(chunk) if has_gaps else chunk - int(labels[0])
        positions[start : start + len(chunk)] = found
        start += len(chunk)
    return labels, positions


def number_names(names: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """Convert ids that are text to labels.

    Return the distinct labels in sorted order, and the position of each name among the labels.
    """
    labels = _as_integers(names) or _one_spelling(names)
    if labels and isinstance(labels[0], str) and all(map(lt, labels, islice(labels, 1, None))):
        return np.fromiter(labels, object, len(labels)), np.arange(len(labels), dtype=np.int32)
    order = np.array(sorted(range(len(labels)), key=labels.__getitem__), np.int64)
    ordered = np.fromiter(labels, object, len(labels))[order]
    is_new = np.append(True, ordered[1:] != ordered[:-1])[: len(order)]
    positions = np.empty(len(order), np.int32)
    positions[order] = np.cumsum(is_new) - 1
    return label_array(ordered[is_new].tolist()), positions


def _as_integers(names: Sequence[str]) -> list[Any] | None:
    integers = []
    for name in names:
        if _PLAIN_INTEGER.fullmatch(name):
            integers.append(int(name))
        elif _FLOAT_ID.fullmatch(name) and (value := Decimal(name)) == int(value):
            integers.append(int(value))
        else:
            return None
    return integers


def encoded(cells: Sequence[Any]) -> tuple[list[Any], np.ndarray]:
    """Return the distinct cells in order of appearance, and the index of each cell among them."""
    codes: dict[Any, int] = defaultdict(count().__next__)
    places = np.fromiter(map(codes.__getitem__, cells), np.int32, len(cells))
    return list(codes), places


def may_look_alike(names: Sequence[str]) -> bool:
    """Whether two different names might look the same.

    That can happen if a name contains a no-break space, or an accent that is a separate character.
    """
    return "\u00a0" in (whole := "\n".join(names)) or not unicodedata.is_normalized("NFC", whole)


def _one_spelling(names: Sequence[str]) -> list[Any]:
    """Replace names that look the same by the spelling that occurs first."""
    if not may_look_alike(names):
        return list(names)
    first: dict[str, str] = {}
    keys = (unicodedata.normalize("NFC", name).replace("\u00a0", " ") for name in names)
    return list(map(first.setdefault, keys, names))


def labels_to_json(labels: Iterable[Any], width: int) -> Iterator[str]:
    """Yield the labels as JSON lists in ASCII, which `labels_from_json` reads back.

    Each list has at most `width` characters, unless a single label is longer than that.
    """
    line = ""
    for label in labels:
        item = json.dumps(_storable(label))
        if line and len(line) + len(item) + 2 > width:
            yield f"[{line[:-1]}]"
            line = ""
        line += item + ","
    if line:
        yield f"[{line[:-1]}]"


def labels_from_json(line: str) -> list[Hashable]:
    """Return the labels in a JSON list, with inner lists as tuples.

    Text that is not such a list raises `ValueError`.
    """
    labels = _restored(json.loads(line))
    if not isinstance(labels, tuple):
        raise ValueError("not a list")
    return list(labels)


def _storable(label: Any) -> Any:
    if isinstance(label, tuple):
        return [_storable(part) for part in label]
    if isinstance(label, np.number | np.bool_) and not isinstance(label, np.timedelta64):
        label = label.item()
    if label is None or isinstance(label, str | int | float):
        return label
    raise ParameterError(
        f"the label {label!r} cannot be written to a file; use numbers, text or tuples of them"
    )


def _restored(value: Any) -> Any:
    if isinstance(value, dict):
        raise ValueError("a JSON object is not a label")
    return tuple(map(_restored, value)) if isinstance(value, list) else value
