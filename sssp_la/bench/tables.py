"""Figures as cells, and tables as Markdown that also reads well on a terminal."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .race import Runs

#: The last columns of a table with targets, which `judged` fills.
VERDICT = ("target", "met")
#: A target that `marked` has put in a cell.
_MARK = re.compile(r" (\*\*)?\([≥≤] [^)]*\)(\*\*)?")


class Target(NamedTuple):
    sign: str
    bound: float

    def is_met(self, value: float) -> bool:
        return bool(value >= self.bound if self.sign == "≥" else value <= self.bound)

    def __str__(self) -> str:
        is_share = 0 < self.bound < 1 / 20
        return f"{self.sign} " + (f"1/{1 / self.bound:g}" if is_share else f"{self.bound:g}")


def at_least(bound: float) -> Target:
    return Target("≥", bound)


def at_most(bound: float) -> Target:
    return Target("≤", bound)


def number(value: float) -> str:
    """Three significant digits, or all of a whole part that has more."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:.3g}"


def milliseconds(runs: Runs) -> str:
    return number(1000 * runs.median)


def spread(values: Any) -> str:
    """The median, with the least and the greatest if there are several."""
    median = number(np.median(values))
    if np.size(values) == 1:
        return median
    return f"{median} ({number(np.min(values))}–{number(np.max(values))})"


def judged(values: Any, target: Target | None) -> list[str]:
    """Three cells: the figure, its target, and whether the median meets it."""
    if target is None:
        return [spread(values), "", ""]
    return [spread(values), str(target), "yes" if target.is_met(np.median(values)) else "**no**"]


def marked(values: Any, target: Target | None) -> str:
    """One cell: the median, and after it any target, in bold if it is missed."""
    median = np.median(values)
    if target is None:
        return number(median)
    return f"{number(median)} " + (
        f"({target})" if target.is_met(median) else f"**({target}: no)**"
    )


def versus(base: Runs, runs: Runs, target: Target | None) -> list[str]:
    """Five cells: both times, then the first over the second, judged."""
    return [milliseconds(base), milliseconds(runs), *judged(base.over(runs), target)]


def literal(text: str) -> str:
    """A user's text, such that Markdown finds no markup in it."""
    return re.sub(r"[\\`*_\[\]<>|&$~]", r"\\\g<0>", " ".join(text.split()))


@dataclass
class Table:
    caption: str
    header: Sequence[str]
    rows: list[list[str]] = field(default_factory=list)

    def add(self, *cells: str) -> None:
        self.rows.append(list(cells))

    def without_targets(self) -> "Table":
        """The table for a reader of the manual, to whom the developers' targets mean nothing."""
        kept = [k for k, name in enumerate(self.header) if name not in (*VERDICT, "judged by")]
        rows = [[_MARK.sub("", row[k]) for k in kept] for row in self.rows]
        return Table(self.caption, [self.header[k] for k in kept], rows)

    def __str__(self) -> str:
        widths = [max(map(len, column)) for column in zip(self.header, *self.rows, strict=True)]
        lines = [self.header, ["-" * width for width in widths], *self.rows]
        body = (f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)
        return "\n".join([self.caption, "", *body])
