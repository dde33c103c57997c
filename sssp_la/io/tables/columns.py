"""Decide which columns of a table hold the two ends of each link, and which holds the weights.

Files and data frames share these rules. If two readings are plausible, the rules give a warning or
raise an error.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral
from types import EllipsisType
from typing import NamedTuple

from ..._cached import cached_property
from ...errors import ParameterError
from ..doubts import warn
from ..edges import Edges, listed
from ..numerals import is_number
from . import directions, names
from .doubtful_ends import doubt_about_ends
from .names import ABSENT, SOURCE, TARGET, holds_moments, holds_quantities

#: Columns are judged by this many rows.
SAMPLE_ROWS = 200
COLUMN_OPTIONS = ("weight", "source_column", "target_column", "direction_column")


class Request(NamedTuple):
    """The options with which the caller wants an input to be read.

    The fields have the same meaning as the keywords of `read_graph`. A field that has its default
    value leaves the choice to the rules.
    """

    weight: Hashable | EllipsisType | None = ...
    source_column: Hashable | None = None
    target_column: Hashable | None = None
    direction_column: Hashable | None = None
    directed: bool | None = None
    format: str | None = None
    member: str | None = None

    @property
    def columns(self) -> dict[str, Hashable]:
        """The columns that the caller has chosen, by the name of the option."""
        given = {option: getattr(self, option) for option in COLUMN_OPTIONS}
        return {k: column for k, column in given.items() if not (column is None or column is ...)}

    @property
    def has_ends(self) -> bool:
        return self.source_column is not None or self.target_column is not None

    def refuse_columns(self, holder: str, *allowed: str) -> None:
        for option, column in self.columns.items():
            if option not in allowed:
                raise ParameterError(
                    f"{option}={column!r} chooses a column of a table, but {holder}; leave it out"
                )


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None
    #: The column that says which way each row goes.
    flag: int | None = None
    #: Two columns that give the same quantity for the forward and the backward direction.
    pair: directions.Pair | None = None

    @property
    def plain_weight(self) -> int | None:
        """The column of weights, unless it is half of the pair."""
        return None if self.pair and self.weight == self.pair.forth else self.weight

    @property
    def ways(self) -> list[int]:
        return [k for k in (self.flag, *(self.pair or ())[:2]) if k is not None]


@dataclass(frozen=True)
class Heading:
    """The header and the first rows of a table, from which the columns are chosen."""

    #: Empty when the table has no header.
    names: Sequence[Hashable]
    #: For each column, its first cells as text.
    samples: Sequence[Sequence[str]]
    #: Makes the error for a cause.
    error: Callable[[str], Exception]
    #: Whether blanks separate the cells, and so may have split a name.
    by_blanks: bool = False
    #: Whether the lines above the rows speak of time.
    is_timed: bool = False

    def choose(self, request: Request) -> Columns:
        if len(self.samples) < 2:
            raise self.error("an edge needs two columns, for its source and its target")
        given = {option: self._find(column, option) for option, column in request.columns.items()}
        weight, flag = given.get("weight"), given.get("direction_column")
        source, target = self._ends(given)
        if source == target or weight in (source, target):
            raise self.error("the sources, targets and weights must be three different columns")
        others = [k for k in range(len(self.samples)) if k not in (source, target)]
        flags = [k for k in others if k != weight and self._is_flag(k)] if self.names else []
        pairs = [p for p in directions.pairs(self.names) if not {source, target} & set(p[:2])]
        is_guess = (source, target) == (0, 1) and not (
            request.has_ends or names.names_both_ends(self.names)
        )
        doubt = doubt_about_ends(self.samples, self.by_blanks) if is_guess else None
        if request.weight is ...:
            taken = {flag, *flags, *(pair.back for pair in pairs)}
            weight = self._weight([k for k in others if k not in taken], doubt)
        if doubt:
            self.doubt(doubt)
        flag, pair = directions.choose(self.keys, weight, flag, flags, pairs)
        return Columns(
            source, target, pair.forth if pair and weight == pair.back else weight, flag, pair
        )

    def choose_weight(self, request: Request) -> int | None:
        """Choose only the weights, for an input whose columns are the attributes of edges."""
        if request.weight is ...:
            return self._weight([k for k in range(len(self.names)) if not self._is_flag(k)], None)
        return None if request.weight is None else self._find(request.weight, "weight")

    def numeric(self, columns: Columns) -> dict[Hashable, int]:
        """Find the numeric columns that the graph should keep, other than the two ends.

        The result maps the name of each column, or its number if it has no name, to its number. The
        column of weights is included only if it has a name other than "weight".
        """
        found: dict[Hashable, int] = {}
        for k, cells in enumerate(self.samples):
            name = self.names[k] if self.names and self.names[k] != "" else k
            if k in (columns.source, columns.target) or (
                k == columns.plain_weight and name in (k, "weight")
            ):
                continue
            if all(is_number(cell) for cell in cells if cell.lower() not in ABSENT):
                found[k if name in found else name] = k
        return found

    def doubt(self, cause: str) -> None:
        warn(str(self.error(cause)))

    def noted(self, edges: Edges, columns: Columns) -> Edges:
        """Return the links with a record of which columns were used and which were ignored."""
        weight = "" if columns.weight is None else self.shown(columns.weight)
        if columns.pair and columns.weight == columns.pair.forth:
            weight += f", and backwards {self.shown(columns.pair.back)}"
        taken = {*columns[:3], *columns.ways}
        rest = (self.shown(k) for k in range(len(self.samples)) if k not in taken)
        ends = f"from {self.shown(columns.source)} to {self.shown(columns.target)}"
        return edges.noted(*rest, ends=ends, weight=weight)

    def shown(self, k: int) -> str:
        return repr(self.names[k]) if self.names and self.names[k] != "" else f"column {k}"

    def as_option(self, k: int) -> str:
        """Return the text with which a caller would name column k in an option."""
        return f'"{self.names[k]}"' if self.names and isinstance(self.names[k], str) else str(k)

    @cached_property
    def keys(self) -> list[str]:
        return list(map(names.key, self.names))

    def _find(self, wanted: Hashable, option: str) -> int:
        """The column of that name, exactly or else loosely, or else at that position."""
        if isinstance(wanted, bool) or not isinstance(wanted, Hashable):
            raise ParameterError(f"{option} must be a column's name or position; got {wanted!r}")
        found = [k for k, name in enumerate(self.names) if name == wanted]
        if not found and isinstance(wanted, str) and (loose := _loosely(wanted)):
            found = [k for k, name in enumerate(self.names) if loose == _loosely(str(name))]
            for spellings in ({loose}, {f"{loose}ab", f"ab{loose}"}):
                found = found or [k for k, key in enumerate(self.keys) if key in spellings]
        if len(found) > 1:
            raise self.error(f"{option}={wanted!r} fits {self._listed(found)}; give a position")
        every = range(len(self.samples))
        if not found and isinstance(wanted, Integral | str):
            found = [k for k in every if str(k) == str(wanted)]
        if not found:
            raise self.error(f"{option}={wanted!r} is none of the columns {self._listed(every)}")
        return found[0]

    def _ends(self, given: dict[str, int]) -> tuple[int, int]:
        options = ("source_column", "target_column")
        ends = list(map(given.get, options))
        unknown = ends.count(None)
        for side, usual in enumerate((SOURCE, TARGET)):
            if ends[side] is None:
                taken = {*ends, *given.values()}
                found = [k for k, key in enumerate(self.keys) if usual.fullmatch(key)]
                ends[side] = self._usual_end([k for k in found if k not in taken], options[side])
        taken = {*ends, *given.values()}
        free = [k for k in range(len(self.samples)) if k not in taken]
        if self.names and None in ends:
            # One usual name without its partner suggests that a column is missing.
            is_paired = ends.count(None) == unknown
            free = self._unnamed_ends(free, unknown, "weight" not in given) if is_paired else []
        if len(free) < ends.count(None):
            raise self.error(
                f"cannot tell which of the columns {self._listed(range(len(self.samples)))} hold "
                "the two ends of an edge; name them source and target, or give "
                "source_column and target_column"
            )
        source, target = (free.pop(0) if end is None else end for end in ends)
        return source, target

    def _usual_end(self, found: list[int], option: str) -> int | None:
        found = [k for k in found if len(self.keys[k]) > 1] or found
        found = [k for k in found if self.keys[k] in ("source", "target")] or found
        if len(found) > 1:
            raise self.error(f"{option} may be any of {self._listed(found)}; choose one")
        return found[0] if found else None

    def _unnamed_ends(self, free: list[int], missing: int, weight_unknown: bool) -> list[int]:
        """The columns that are left for the ends, if they are exactly as many as are missing."""
        free = [k for k in free if not self._is_flag(k)]
        if len(free) > missing:
            free = [k for k in free if self.keys[k] not in {"", *names.BOOKKEEPING}]
            unmeasured = [k for k in free if not self._is_measure(k)]
            if weight_unknown and free == unmeasured and len(free) == missing + 1:
                numeric = [k for k in free if holds_quantities(self.samples[k])]
                unmeasured = [k for k in free if k not in numeric[-1:]]
            free = unmeasured
        return free if len(free) == missing and not any(map(self._is_measure, free)) else []

    def _weight(self, others: list[int], doubt: str | None) -> int | None:
        numeric = {k for k in others if holds_quantities(self.samples[k])}
        moments = {k for k in others if holds_moments(self.samples[k])}
        if self.names:
            found = [k for k in others if self.keys[k] == "weight"] or [
                k
                for k in others
                if (self._is_measure(k) or (k in numeric and not self._is_note(k)))
                and not (k in moments and names.names_moment(self.names[k]))
            ]
            moments = {k for k in moments if not self._is_measure(k)}
            moments |= {k for k in found if names.names_only_moment(self.names[k])}
        else:
            found = [
                k for k in others if k in numeric and (k or not names.counts_rows(self.samples[0]))
            ]
            found = [k for k in found if k not in moments] or found
            found = (
                found or [k for k in others if k and k not in moments and any(self.samples[k])][:1]
            )
        if len(found) > 1:
            raise self.error(
                f"{doubt}. Also, "
                * bool(doubt)
                + f"the weight may be any of the columns {self._listed(found)}; "
                "choose one with weight, or ignore the weights"
            )
        if found and (found[0] in moments or self._is_early_moment(found[0])):
            self.doubt(
                f"{self.shown(found[0])} is taken for the weights, but it looks like timestamps; "
                f"give weight=None to count hops, or weight={self.as_option(found[0])} to keep it"
            )
        return found[0] if found else None

    def _is_early_moment(self, k: int) -> bool:
        is_named = bool(self.names) and names.names_moment(self.names[k])
        if self.names and self._is_measure(k) and not is_named:
            return False
        return names.may_hold_moments(self.samples[k], is_named or self.is_timed)

    def _is_flag(self, k: int) -> bool:
        return directions.is_flag(self.keys[k], self.samples[k])

    def _is_measure(self, k: int) -> bool:
        return names.names_measure(self.names[k])

    def _is_note(self, k: int) -> bool:
        """Whether a name marks bookkeeping. pandas leaves the name of its index empty."""
        is_unnamed = k == 0 and (not self.keys[k] or self.keys[k].isdigit())
        return is_unnamed or names.names_bookkeeping(self.names[k])

    def _listed(self, columns: Sequence[int]) -> str:
        return listed([f"{self.names[k]!r} ({k})" if self.names else str(k) for k in columns])


def _loosely(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))
