"""The table that `compare` returns."""

import os
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..display import html_table, text_table
from ..errors import import_extra
from ..io.results import write_rows
from ..printable import Printable

Row = dict[str, Any]
_FIRST = "graph", "method", "source"
#: These come after the parameters. `sp1` and `sp2` add a column for each rule that fixes vertices.
_LAST = (
    *("rounds", "expansions", "edges_scanned", "nFrontier", "nSync", "nTrav", "seconds"),
    *("verdict", "problem", "ran", "vertices", "edges", "reached"),
)
_ROWS_SHOWN = 40


class Comparison(Printable, Sequence[Row]):
    """A row for each graph, method, parameter value and source. Each row is a dict by column.

    `table[k]` is a row, and `table["seconds"]` is a column. A cell that does not apply is None.
    """

    def __init__(self, rows: list[Row], swept: Sequence[str]) -> None:
        names = dict.fromkeys(name for row in rows for name in row)
        rules = [name for name in names if name.startswith("fixed_by_")]
        parameters = dict.fromkeys(
            k for k in (*swept, *names) if k not in (*_FIRST, *_LAST, *rules)
        )
        #: The names of the columns, and of the options among them that were given as lists.
        self.columns, self.swept = (*_FIRST, *parameters, *_LAST, *rules), tuple(swept)
        self._rows = [{name: row.get(name) for name in self.columns} for row in rows]

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, str):
            if index not in self.columns:
                raise KeyError(f"no column {index!r}; the columns are {', '.join(self.columns)}")
            return [row[index] for row in self._rows]
        return self._rows[index]

    def to_pandas(self) -> Any:
        """The table as a DataFrame."""
        return import_extra("pandas", "pandas").DataFrame(self._rows, columns=list(self.columns))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table to a .csv, .json or .parquet file."""
        write_rows(path, self.columns, [list(row.values()) for row in self._rows])

    def __repr__(self) -> str:
        return f"{self._summary()}\n{text_table(*self._shown())}"

    def _repr_html_(self) -> str:
        return html_table(self._summary(), *self._shown())

    def _summary(self) -> str:
        more = f"; the first {_ROWS_SHOWN} are shown" if len(self) > _ROWS_SHOWN else ""
        return f"Comparison of {len(self):,} runs: {count_verdicts(self)}{more}"

    def _shown(self) -> tuple[list[str], list[list[str]]]:
        """The main columns. `to_pandas` has all of them."""
        names = [*_FIRST, *self.swept, "rounds", "edges_scanned", "seconds", "verdict"]
        names += ["problem"] if any(self["problem"]) else []
        return names, [[_cell(row[name]) for name in names] for row in self._rows[:_ROWS_SHOWN]]


def count_verdicts(table: Comparison) -> str:
    """Say how often each verdict occurs, as in "12 right, 4 refused"."""
    counts = Counter(table["verdict"]).most_common()
    return ", ".join(f"{count:,} {verdict}" for verdict, count in counts) or "none"


def _cell(value: Any) -> str:
    return "" if value is None else f"{value:.3g}" if isinstance(value, float) else str(value)
