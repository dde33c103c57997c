"""What a run counted."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any


class Stats(Mapping[str, Any]):
    """Counts from one run, as attributes and as a mapping. Some methods add their own."""

    #: The name of the function that ran.
    method: str
    #: Its parameters, including those that it chose itself.
    parameters: dict[str, Any]
    #: Frontiers multiplied. After each, the threads wait for one another.
    rounds: int
    #: How often a vertex offered a new distance to its neighbours.
    expansions: int
    #: The entries in all rows that products walked. A pull in `dawn` may leave a row early.
    edges_scanned: int
    #: Wall time, from the call to its return.
    seconds: float
    #: Why the method was chosen, if `shortest_paths` chose it.
    reason: str

    __slots__ = ("__dict__", "_later")

    def __init__(self, later: Callable[[], dict[str, Any]], /, **counts: Any) -> None:
        """`later` gives further counts, which cost too much to work out unasked."""
        self._later: Callable[[], dict[str, Any]] | None = later
        vars(self).update(counts)

    def __reduce__(self) -> tuple[Any, ...]:
        return Stats, (dict,), self._all()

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
