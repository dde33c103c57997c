"""Vertex names: from the ids in a file to positions, and to and from JSON."""

import json
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from sssp_la.errors import ParameterError

#: An integer that prints as it is written, so not `007`, `+7` or `-0`. Python converts no more
#: than 4300 digits.
PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,3999}")
#: A table with a cell for each possible id beats sorting, while it is not much longer than the ids.
_TABLE_CELLS_PER_ID = 4


def label_array(labels: Sequence[Hashable]) -> np.ndarray:
    """int64 if all labels are integers that fit and ascend, and else the objects themselves."""
    if all(type(label) is int and -(2**63) <= label < 2**63 for label in labels):
        integers = np.array(labels, np.int64)
        if (integers[:-1] < integers[1:]).all():
            return integers
    return np.fromiter(labels, object, len(labels))


def number_integers(ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct non-negative `ids` in order, and the position of each id among them."""
    if not ids.size or ids.max() > _TABLE_CELLS_PER_ID * ids.size:
        return np.unique(ids, return_inverse=True)
    present = np.zeros(ids.max() + 1, bool)
    present[ids] = True
    return np.flatnonzero(present).astype(np.int64), (np.cumsum(present) - 1)[ids]


def number_names(names: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The distinct `names` in order, as integers if all are, and the position of each name."""
    distinct = set(names)
    integers = all(map(PLAIN_INTEGER.fullmatch, distinct))
    ordered = sorted(distinct, key=int) if integers else sorted(distinct)
    position = {name: k for k, name in enumerate(ordered)}
    labels = label_array([int(name) for name in ordered] if integers else ordered)
    return labels, np.fromiter(map(position.__getitem__, names), np.int64, len(names))


def labels_to_json(labels: Iterable[Any], width: int) -> Iterator[str]:
    """Lists in ASCII for `labels_from_json`, each within `width` unless one label is longer."""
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
    """The labels in a JSON list, inner lists as tuples. Anything else is a `ValueError`."""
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
