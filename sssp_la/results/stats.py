"""The statistics of a search."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..printable import Printable
from .laws import Laws


class Stats(Printable, Mapping[str, Any]):
    """The statistics of one search. `stats.rounds` and `stats["rounds"]` are the same value.

    Some methods add statistics of their own. docs/api.md lists them all.
    """

    #: The name of the function that ran.
    method: str
    #: The method's parameters, including those that it chose. `shortest_paths` accepts them again.
    parameters: dict[str, Any]
    #: The names of the choices that changed during the run. `parameters` has their first values.
    adaptive: tuple[str, ...]
    #: The number of frontiers that were multiplied. After each, the threads wait for one another.
    rounds: int
    #: How often a vertex offered a new distance to its neighbours.
    expansions: int
    #: The number of entries in the matrix rows that the products walked. A sweep counts the whole
    #: matrix. A pull in `dawn` counts whole rows, although it may leave a row early.
    edges_scanned: int
    #: Wall time, from the call to its return.
    seconds: float
    #: Why the method was chosen, if `shortest_paths` chose it.
    reason: str

    __slots__ = ("__dict__", "_later")

    def __init__(self, later: Callable[[], dict[str, Any]], /, **counts: Any) -> None:
        """`later` gives further counts, which are worked out only if they are asked for."""
        self._later: Callable[[], dict[str, Any]] | None = later
        vars(self).update(counts)

    def __reduce__(self) -> tuple[Any, ...]:
        return Stats, (dict,), storable(self)

    def __setstate__(self, counts: dict[str, Any]) -> None:
        self._later = None
        vars(self).update(counts)

    def _all(self) -> dict[str, Any]:
        if (later := self._later) is not None:
            vars(self).update(later() | vars(self))
            self._later = None
        return vars(self)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._all():
            raise AttributeError(f"no statistic {name!r}; this run has {', '.join(self)}")
        return self[name]

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name] if name in vars(self) else self._all()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all())

    def __len__(self) -> int:
        return len(self._all())

    def __repr__(self) -> str:
        shown = (
            f"{name}={value:.3g}" if isinstance(value, float) else f"{name}={value!r}"
            for name, value in self.items()
        )
        return f"Stats({', '.join(shown)})"


def storable(stats: Stats) -> dict[str, Any]:
    """All the statistics. A parameter that is a function is left out, since it may not pickle."""
    parameters = {name: value for name, value in stats.parameters.items() if not callable(value)}
    return dict(stats) | {"parameters": parameters}


@dataclass
class History:
    """Records when the values of a search became final."""

    #: A row for each time that more values became final: a bound or a count, the round, the time.
    marks: np.ndarray
    #: Whether the first column holds counts. Otherwise all keys up to that bound were final.
    counted: bool
    #: The keys are the values times this sign, unless `key` has one for each vertex.
    sign: int
    key: np.ndarray | None

    def halfway(self, d: np.ndarray, reached: np.ndarray) -> tuple[int, float]:
        """The round and the time at which half of the reached vertices were final."""
        keys = (d if self.key is None else self.key)[reached].astype(np.float64) * self.sign
        middle = (len(keys) - 1) // 2
        half = len(keys) / 2 if self.counted or middle < 0 else np.partition(keys, middle)[middle]
        _, rounds, seconds = self.marks[np.searchsorted(self.marks[:, 0], half)].tolist()
        return int(rounds), seconds


def later_statistics(
    history: History, laws: Laws, d: np.ndarray, ceiling: Any, work: tuple[int, int, int]
) -> dict[str, Any]:
    """The figures by which the papers compare methods. Working them out takes a pass over d."""
    (rounds, expansions, scanned), reached = work, laws.beats(d, ceiling)
    count, (median_round, median_seconds) = max(int(reached.sum()), 1), history.halfway(d, reached)
    return {
        "nFrontier": expansions / count,
        "nSync": rounds / max(math.log2(len(d)), 1),
        "nTrav": scanned / count,
        "median_round_fixed": median_round,
        "median_seconds_to_fixed": median_seconds,
    }
