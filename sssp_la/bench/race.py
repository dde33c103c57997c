"""Timing several solvers on the same questions, and checking what they answer."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np

from ..errors import SSSPError
from ..experiments.timing import timed
from ..graph import GraphLike
from ..planning.auto import shortest_paths
from ..results.paths import ShortestPaths
from .cases import Case


class WrongAnswer(SSSPError):
    """A time is worthless if the answer is wrong, so the benchmark stops."""


def agree(answer: Any, truth: np.ndarray) -> bool:
    answer = np.asarray(answer)
    if answer.shape != truth.shape:
        return False
    return np.array_equal(answer, truth) or np.allclose(answer, truth, rtol=1e-12, atol=0)


@dataclass(frozen=True)
class Entry:
    """One contestant. Only `run` is timed."""

    run: Callable[[Any], Any]
    check: Callable[[Any, np.ndarray], bool] = agree
    #: Whether it answers one question before the timed ones.
    warm: bool = False
    #: Reads the time from the answer, for a program that keeps its own.
    clock: Callable[[Any], float] | None = None


@dataclass
class Runs:
    """What one entry took on each question, and what it counted if it is ours."""

    seconds: list[float] = field(default_factory=list)
    stats: list[Mapping[str, Any]] = field(default_factory=list)

    @property
    def median(self) -> float:
        return float(np.median(self.seconds))

    def count(self, name: str) -> float:
        return float(np.median([stats[name] for stats in self.stats]))

    def over(self, other: "Runs") -> np.ndarray:
        """This time over the other's, question by question."""
        return np.array(self.seconds) / np.array(other.seconds)


def ours(A: GraphLike, method: str = "auto", warm: bool = True, **options: Any) -> Entry:
    """A call that a user would make, `distances` included."""

    def run(source: int) -> ShortestPaths:
        result = shortest_paths(A, source, method, **options)
        _ = result.distances
        return result

    return Entry(run, warm=warm)


def race(
    case: Case,
    entries: Mapping[Any, Entry],
    questions: Sequence[Any] | None = None,
    truth: Callable[[Any], np.ndarray] | None = None,
    in_turn: bool = True,
) -> dict[Any, Runs]:
    """Put each question to every entry in turn, so that a slow spell of the machine hits all.

    The questions are the case's sources unless given, and the first is only for warming up.
    Entries that would evict one another's cached work need `in_turn=False`.
    """
    questions, truth = questions or case.sources, truth or case.truth
    turns = list(product(range(len(questions)), entries))
    if not in_turn:
        turns = [(k, name) for name in entries for k in range(len(questions))]
    runs = {name: Runs() for name in entries}
    for k, name in turns:
        entry = entries[name]
        if k == 0:
            if entry.warm:
                entry.run(questions[0])
            continue
        answer, seconds = timed(entry.run, questions[k])
        if not entry.check(answer, truth(questions[k])):
            raise WrongAnswer(f"{name} gave a wrong answer on {case.name}, in trial {k}")
        runs[name].seconds.append(seconds if entry.clock is None else entry.clock(answer))
        if isinstance(answer, ShortestPaths):
            runs[name].stats.append(answer.stats)
    return runs
