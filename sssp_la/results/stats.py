"""What a run counted."""

from collections.abc import Iterator, Mapping
from typing import Any


class Stats(Mapping[str, Any]):
    """Counts from one run, as attributes and as a mapping. Some methods add their own."""

    #: The name of the function that ran.
    method: str
    #: Its parameters, including those that it chose itself.
    parameters: dict[str, Any]
    #: Relaxation products. Each one is a point at which the threads wait for one another.
    rounds: int
    #: How often a vertex offered a new distance to its neighbours.
    expansions: int
    #: The entries in all rows that products walked. A pull in `dawn` may leave a row early.
    edges_scanned: int
    #: Wall time, from the call to its return.
    seconds: float
    #: Why the method was chosen, if `shortest_paths` chose it.
    reason: str

    def __init__(self, **counts: Any) -> None:
        vars(self).update(counts)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"no statistic {name!r}; this run has {', '.join(self)}")

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    def __repr__(self) -> str:
        shown = (
            f"{name}={value:.3g}" if isinstance(value, float) else f"{name}={value!r}"
            for name, value in self.items()
        )
        return f"Stats({', '.join(shown)})"
