"""Reading the columns of a data frame from pandas, Polars, Arrow or a similar library.

The package Narwhals gives all those libraries one interface.
"""

import sys
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

#: How libraries name the columns of a table that has no header, and from which number.
_DEFAULT_NAMES = (("{}", 0), ("column_{}", 0), ("column_{}", 1), ("f{}", 0), ("V{}", 1))


@dataclass(frozen=True)
class Frame:
    names: list[Hashable]
    #: A Narwhals series for each name.
    columns: list[Any]
    #: The levels of a pandas index, by name; `level_0` and so on if they have none.
    levels: dict[Hashable, Any]
    #: What messages call each row.
    rows: Sequence[Any]
    #: Makes the error for a cause.
    error: Callable[[str], Exception]
    #: Whether pandas numbered the columns by itself.
    is_numbered: bool = False

    @property
    def has_header(self) -> bool:
        written = list(map(str, self.names))
        return not any(
            written == [form.format(k + first) for k in range(len(written))]
            for form, first in _DEFAULT_NAMES
        )


def is_frame(data: Any) -> bool:
    """Whether it is a data frame, or a pandas series whose index could hold two ends."""
    if hasattr(type(data), "columns") or hasattr(type(data), "read_next_batch"):
        return True
    return getattr(getattr(data, "index", None), "nlevels", 0) > 1


def as_frame(data: Any, error: Callable[[str], Exception]) -> Frame:
    import narwhals as nw

    pandas = sys.modules.get("pandas")
    if pandas and isinstance(data, pandas.Series):
        data = data.to_frame("weight" if data.name is None else data.name)
    if pandas and isinstance(data, pandas.DataFrame):  # whose names may repeat, or not be text
        index, levels = data.index, {}
        for k, name in enumerate(index.names):
            level = nw.from_native(pandas.Series(index.get_level_values(k)), series_only=True)
            levels[f"level_{k}" if name is None or name in levels else name] = level
        columns = [nw.from_native(column, series_only=True) for _, column in data.items()]
        is_numbered = isinstance(data.columns, pandas.RangeIndex) and data.columns.start == 0
        return Frame(list(data.columns), columns, levels, index, error, is_numbered)
    try:
        frame = nw.from_native(data, pass_through=True)
        if isinstance(frame, nw.LazyFrame):
            frame = frame.collect()
        elif not isinstance(frame, nw.DataFrame):
            frame = nw.from_arrow(data, backend="pyarrow")
        series = {name: frame.get_column(name) for name in frame.columns}
    except (TypeError, nw.exceptions.DuplicateError) as cause:
        raise error(f"cannot read the {type(data).__name__} as a table: {cause}") from None
    # Arrow and Parquet keep a pandas index as columns, such as __index_level_0__, and say which.
    saved = getattr(getattr(frame.to_native(), "schema", None), "pandas_metadata", None) or {}
    index = [name for name in saved.get("index_columns", ()) if str(name) in series]
    levels = {name.removeprefix("__index_").removesuffix("__"): series.pop(name) for name in index}
    return Frame(list(series), list(series.values()), levels, range(len(frame)), error)


def masked(column: Any) -> np.ma.MaskedArray:
    """The values, masked at each null and NaN. Integers stay exact beside those."""
    gaps = column.is_null().to_numpy().astype(bool)
    if not gaps.any():
        values = column.to_numpy()
    elif gaps.all():
        values = np.zeros(len(gaps), np.int64)
    else:
        present = column.drop_nulls().to_numpy()
        values = np.zeros(len(gaps), present.dtype)
        values[~gaps] = present
    return np.ma.array(values, mask=gaps | np.isnan(values) if values.dtype.kind == "f" else gaps)


def texts(column: Any) -> list[str]:
    """The cells as text, empty for a null."""
    gaps = column.is_null().to_list()
    return ["" if gap else str(cell) for cell, gap in zip(column.to_list(), gaps, strict=True)]
