"""The record of a run, step by step."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np

from ..display import html_table, one_line, text_table
from ..errors import import_extra
from ..graph.labels import Labels
from ..printable import Printable
from .loop import Listing, Log, State

_COLUMNS = ("round", "formula", "direction", "threshold", "frontier", "improved", "final")
_ROWS_SHOWN, _VERTICES_SHOWN = 60, 8


@dataclass(slots=True, repr=False)
class Operation(Printable):
    """One product as it ran, in the form `target⟨mask⟩ accumulator= operand semiring matrix`."""

    formula: str
    target: str
    mask: str
    accumulator: str
    semiring: str
    operand: str
    matrix: str
    direction: str
    #: The file and the line in which the product's `<<` stands.
    file: str
    line: int
    #: The code around that line and the comment on it, as they were when the product ran.
    listing: Listing | None = None
    comment: str = ""
    #: "light" or "heavy" for a matrix that `split` made, whatever the code calls it.
    part: str = ""
    #: The operand and the result, in the form of `Step.product`. Only small graphs have them.
    offered: np.ndarray | None = None
    result: np.ndarray | None = None
    #: What the target held before the product, if the target is not d.
    before: np.ndarray | None = None
    #: The tails, heads and weights of the matrix, if it is not a part of A.
    edges: tuple[np.ndarray, np.ndarray, np.ndarray] | None = None
    #: Whether the product followed the edges from head to tail.
    backward: bool = False

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """A product that an earlier release pickled may lack fields, which get their defaults."""
        Operation.__init__(self, **state[1])

    def __repr__(self) -> str:
        return f"<Operation: {self.formula} ({self.direction}, line {self.line})>"


class _Labelled(Printable):
    """Lets a step print its vertices by label, without making the labels one of its fields."""

    __slots__ = ("labels",)
    labels: Labels

    def use_labels(self, labels: Labels) -> None:
        self.labels = labels


@dataclass(slots=True, repr=False)
class Step(_Labelled):
    """One round of a search, and what followed from it. Step 0 is the start, before any product.

    A round multiplies one frontier. If a round multiplies its frontier twice, as in SP2, `formula`
    and `products` have both products, and the other fields describe the first product.

    The arrays are indexed by position or hold positions. They are None if the graph is too large,
    or the run too long, for the trace to keep more than counts.

    Examples
    --------
    >>> from sssp_la import dijkstra
    >>> dijkstra([[0, 2, 9], [0, 0, 3], [0, 0, 0]], 0, trace=True).trace[1]
    Round 1: d min= f min.+ A
      direction: push
      threshold: ≤ 0
      frontier: 0
      improved: 1: 2, 2: 9
      final: 1 (minimum)
    """

    round: int
    formula: str
    #: "min.plus", "any.pair" and so on.
    semiring: str = ""
    #: Where the product may write, such as "¬visited". It is "" if there is no mask.
    mask: str = ""
    #: "push" or "pull".
    direction: str = ""
    #: The θ, or the last value in the bucket or window, where the method has one.
    threshold: float | None = None
    #: The product used the edges with `weights[0] < w ≤ weights[1]`.
    weights: tuple[float, float] = (-np.inf, np.inf)
    frontier_size: int = 0
    improved_count: int = 0
    #: SP1 and SP2 read these edges again to count predecessors, so their statistics show double.
    edges_scanned: int = 0
    #: How many distances the loop declared final after this step, for each rule.
    final_counts: dict[str, int] = field(default_factory=dict)
    #: Time since the call began.
    seconds: float = 0.0
    #: The name of the part of the run that the step belongs to, such as a restart, or else "".
    phase: str = ""
    products: tuple[Operation, ...] = ()
    #: How often the search looked for a negative cycle after this step. Each look multiplies d by A
    #: once more, and changes no vector.
    cycle_checks: int = 0
    #: The loop's variables, which the player shows. They are kept for the first 2,000 steps.
    state: State | None = None

    frontier: np.ndarray | None = None
    improved: np.ndarray | None = None
    #: The positions that the loop declared final, for each rule.
    final: dict[str, np.ndarray] | None = None
    #: The positions that the mask forbade.
    masked: np.ndarray | None = None
    #: The product's result, and d after the step: float64, with `inf`, or another semiring's
    #: zero, where there is no entry. The entries of a Boolean product are 1.
    product: np.ndarray | None = None
    distances: np.ndarray | None = None
    #: The positions at which d got worse or lost its entry. It is None if there are none.
    worsened: np.ndarray | None = None
    #: In the last step, how many vertices have not been in a frontier since d last changed there.
    pending_count: int = 0
    #: In the last step, the positions on a negative cycle that ended the search. The first
    #: position is repeated at the end.
    cycle: np.ndarray | None = None

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """A step that an earlier release pickled may lack some fields, which get their defaults."""
        Step.__init__(self, **{name: x for name, x in state[1].items() if name != "labels"})
        if "labels" in state[1]:
            self.use_labels(state[1]["labels"])

    def __repr__(self) -> str:
        number, formula, *cells = _row(self)
        facts = [f"  {name}: {x}" for name, x in zip(_COLUMNS[2:], cells, strict=True) if x]
        return "\n".join([f"Round {number:,}: {one_line(formula)}", *facts])


class Steps(Printable, list[Step]):
    """A slice of a trace. It is a list that prints as a table."""

    def __repr__(self) -> str:
        return text_table(_COLUMNS, list(_rows(self)))


class Trace(Printable, Sequence[Step]):
    """The steps of a run, as a sequence that prints as a table.

    The column "final" lists what the loop declared final. The trace does not check those claims,
    but `sssp_la.viz.step_through` does.

    A trace keeps vertices and vectors for graphs of up to 256 vertices, and for the first 2,000
    steps. Beyond either limit, a step keeps only counts. The steps after the 20,000th are added up
    into one. These limits keep a trace under 32 MB.

    Examples
    --------
    >>> from sssp_la import dijkstra
    >>> dijkstra([[0, 2, 9], [0, 0, 3], [0, 0, 0]], 0, trace=True).trace
    round  formula           direction  threshold  frontier  improved    final
    0      d⟨s⟩ = 0                                          0: 0        0 (source)
    1      d min= f min.+ A  push       ≤ 0        0         1: 2, 2: 9  1 (minimum)
    2      d min= f min.+ A  push       ≤ 2        1         2: 5        2 (minimum)
    3      d min= f min.+ A  push       ≤ 5        2
    """

    #: A trace that the first release pickled has no log.
    _log: Log | None = None
    #: If an error ended the search, this is the unfinished result, which the player needs.
    unfinished: Any = None

    def __init__(self, steps: list[Step], labels: Labels, log: Log | None = None) -> None:
        self._steps, self._labels, self._log = steps, labels, log
        for step in steps:
            step.use_labels(labels)

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | Sequence[Step]:
        return Steps(self._steps[index]) if isinstance(index, slice) else self._steps[index]

    def __len__(self) -> int:
        return len(self._steps)

    def to_pandas(self) -> Any:
        """Return a DataFrame with a row for each step, which lists any kept vertices by label."""
        pandas = import_extra("pandas", "pandas")
        table = pandas.DataFrame(map(self._record, self))
        return table.astype({"threshold": float}).set_index("round")

    def _record(self, step: Step) -> dict[str, Any]:
        plain = ("round", "formula", "semiring", "mask", "direction", "threshold")
        counts = ("frontier_size", "improved_count", "edges_scanned")
        record = {name: getattr(step, name) for name in (*plain, *counts)}
        record["final_count"] = sum(step.final_counts.values())
        record["rule"], record["seconds"] = ", ".join(step.final_counts), step.seconds
        if step.final is not None:
            record["frontier"] = self._labels.at(step.frontier)
            record["improved"] = self._labels.at(step.improved)
            record["final"] = [v for fixed in step.final.values() for v in self._labels.at(fixed)]
        return record | {"phase": step.phase}

    def __repr__(self) -> str:
        return text_table(_COLUMNS, list(_rows(self, self._labels)))

    def _repr_html_(self) -> str:
        return html_table(f"Rounds: {self[-1].round:,}", _COLUMNS, list(_rows(self, self._labels)))


def _rows(steps: Sequence[Step], labels: Labels | None = None) -> Iterator[Sequence[Any]]:
    if len(steps) <= _ROWS_SHOWN:
        yield from (_row(step, labels) for step in steps)
    else:
        yield from _rows(steps[: _ROWS_SHOWN - 10], labels)
        yield ["…"] * len(_COLUMNS)
        yield from _rows(steps[-9:], labels)


def _row(step: Step, labels: Labels | None = None) -> Sequence[Any]:
    labels = getattr(step, "labels", None) if labels is None else labels
    frontier, improved, final = describe(step, labels, _VERTICES_SHOWN)
    reasons = "; ".join(f"{which} ({rule})" for rule, which in final.items())
    threshold = describe_threshold(step)
    formula = f"{step.phase}: {step.formula}" if step.phase else step.formula
    formula += "; check for a negative cycle" * step.cycle_checks
    return step.round, formula, step.direction, threshold, frontier, improved, reasons


def log_of(trace: Trace) -> Log | None:
    """The log of each step's vertices. Only a graph of up to 5,000 vertices has one."""
    return trace._log  # noqa: SLF001


def describe(step: Step, labels: Labels | None, most: int) -> tuple[str, str, dict[str, str]]:
    """The frontier, the changes to d and the final vertices, as lists or else as counts."""
    if step.frontier is None or step.improved is None or step.final is None:
        counts = {rule: _vertices(count) for rule, count in step.final_counts.items()}
        return _vertices(step.frontier_size), _vertices(step.improved_count), counts

    def listed(positions: np.ndarray, values: np.ndarray | None = None) -> str:
        shown = [
            one_line(k if labels is None else labels.at(k))
            + ("" if values is None else f": {number_text(values[k])}")
            for k in positions[:most]
        ]
        hidden = len(positions) - len(shown)
        return ", ".join(shown) + (f" and {hidden} more" if hidden else "")

    final = {rule: listed(fixed) for rule, fixed in step.final.items()}
    changes = listed(step.improved, step.distances)
    if step.worsened is not None:
        changes = f"{changes} (worse: {listed(step.worsened, step.distances)})".lstrip()
    return listed(step.frontier), changes, final


def describe_threshold(step: Step) -> str:
    """A bucket of floats ends just below a round number, and is then written "< 3"."""
    if step.threshold is None:
        return ""
    if step.semiring.startswith("max"):
        return f"≥ {number_text(step.threshold)}"
    above = math.nextafter(step.threshold, math.inf)
    if len(repr(above)) + 8 < len(repr(step.threshold)) and above < 2**53:
        return f"< {number_text(above)}"
    return f"≤ {number_text(step.threshold)}"


def describe_parameters(parameters: Mapping[str, Any]) -> str:
    """Δ or ρ, for a method that has one."""
    symbols = {"delta": "Δ", "rho": "ρ"}
    return ", ".join(
        f"{symbols[k]} = {number_text(x)}" for k, x in parameters.items() if k in symbols
    )


def describe_weights(step: Step) -> str:
    """The range of weights that the product used; "" for all."""
    low, high = step.weights
    if high == math.inf:
        return f"w > {number_text(low)}" if low > -math.inf else ""
    return f"{number_text(low)} < " * (low > -math.inf) + f"w ≤ {number_text(high)}"


def _vertices(count: int) -> str:
    """A bare number would read as the name of a vertex."""
    return "" if not count else "1 vertex" if count == 1 else f"{count:,} vertices"


def number_text(x: float) -> str:
    if abs(x) == math.inf:
        return "∞" if x > 0 else "-∞"
    return str(int(x)) if abs(x) < 2**53 and x == int(x) else f"{x:.6g}"
