"""Edges from a pandas table. Its columns are recognised like those of a file."""

from collections.abc import Hashable
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..errors import InvalidGraphError
from ..io.columns import SAMPLE_ROWS, Heading, Request
from ..io.edges import Edges
from ..io.labels import label_array


def edges_from_table(data: Any, weight: Any) -> Edges:
    """One edge for each row of a `pandas.DataFrame`. Columns named 0, 1, 2, … have no header."""
    names = list(data.columns)
    _refuse_matrix(data)
    top = data.head(SAMPLE_ROWS)
    samples = [list(map(str, top.iloc[:, k].dropna())) for k in range(len(names))]
    heading = Heading([] if names == list(range(len(names))) else names, samples, InvalidGraphError)
    columns = heading.choose(Request(weight))
    (tail_codes, tail_ids), (head_codes, head_ids) = (
        _coded(data.iloc[:, k], role)
        for k, role in zip(columns, ("source", "target"), strict=False)
    )
    ordered = _in_order(dict.fromkeys(tail_ids + head_ids))
    position = {label: k for k, label in enumerate(ordered)}
    tails = np.array([position[label] for label in tail_ids], np.int64)[tail_codes]
    heads = np.array([position[label] for label in head_ids], np.int64)[head_codes]
    weights = None if columns.weight is None else _weights(data.iloc[:, columns.weight])
    _refuse_numbers_as_text(position)
    return Edges(len(ordered), tails, heads, weights, label_array(ordered))


def _refuse_matrix(data: Any) -> None:
    """A square table may be a matrix: one with equal names on both sides, or 0, 1, 2 and zeros."""
    if len(data) < 2 or not data.index.equals(data.columns):
        return
    if list(data.columns) != list(range(len(data))) or (data.to_numpy().diagonal() == 0).all():
        raise InvalidGraphError(
            "the table looks like an adjacency matrix; pass its .to_numpy(), "
            "or if its rows are edges, name the columns source and target"
        )


def _coded(column: Any, role: str) -> tuple[np.ndarray, list[Hashable]]:
    """The distinct ids of a column, and the place of each row's id among them."""
    _refuse_gaps(column, role)
    try:
        codes, ids = column.factorize()
    except TypeError as error:
        raise InvalidGraphError(f"column {column.name!r} cannot name vertices: {error}") from None
    return codes, list(map(_plain, ids.tolist()))


def _plain(label: Any) -> Any:
    """Whole numbers as `int`: pandas turns a column of ids into floats when it meets a gap."""
    if type(label) in (int, str, bool) or not isinstance(label, Real):
        return label
    if isinstance(label, Integral) or float(label).is_integer():
        if not isinstance(label, Integral) and abs(float(label)) >= 2**53:
            raise InvalidGraphError(
                f"the id {label!r} is a float, and too large to be exact; keep the ids as integers"
            )
        return int(label)  # type: ignore[call-overload]
    return label


def _in_order(labels: dict[Any, None]) -> list[Hashable]:
    """Sorted, or as they come if they cannot be compared."""
    try:
        return sorted(labels)
    except TypeError:
        return list(labels)


def _weights(column: Any) -> np.ndarray:
    _refuse_gaps(column, "weight")
    return np.asarray(column.to_numpy())


def _refuse_gaps(column: Any, role: str) -> None:
    missing = column.isna().to_numpy() | column.isin([""]).to_numpy(bool)
    if missing.any():
        raise InvalidGraphError(
            f"row {column.index[missing].tolist()[0]!r} has no {role} in column {column.name!r}; "
            "fill it in or drop the row"
        )


def _refuse_numbers_as_text(labels: dict[Hashable, int]) -> None:
    """`read_csv` types each column by itself, so one id may come as both 7 and "7"."""
    texts = {label for label in labels if isinstance(label, str)}
    for label in labels if texts else ():
        if type(label) is int and str(label) in texts:
            raise InvalidGraphError(
                f"the ids {label} and '{label}' would be two vertices; give both columns one type"
            )
