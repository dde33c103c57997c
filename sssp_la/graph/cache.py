"""A cache of facts about an immutable object, such as the transpose of a graph.

A fact is a function that is marked `@fact` and takes the object as its first argument. Its value is
computed when it is first needed, and is then stored on the object.
"""

from collections.abc import Callable, Hashable
from functools import wraps
from threading import RLock
from typing import Any, TypeVar, cast

from ..threads import guarded

#: A fact with arguments, such as the split at some delta, can be as large as the graph.
#: Only its latest value is kept.
_Entry = tuple[tuple[Hashable, ...], Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])


class HasFacts:
    """Holds the values of the functions marked `@fact` that take it as their first argument."""

    def __init__(self) -> None:
        self._facts: dict[Callable[..., Any], _Entry] = {}
        self._lock = RLock()
        #: The values of the functions marked `@structural`, which several owners may share.
        self._structure: dict[Callable[..., Any], Any] = {}


def fact(compute: _Function) -> _Function:
    """Cache `compute(owner, *args)` on the owner. If threads ask at once, only one computes it."""

    @wraps(compute)
    def lookup(owner: HasFacts, *args: Hashable) -> Any:
        entry = owner._facts.get(lookup)
        if entry is None or entry[0] != args:
            with owner._lock, guarded():
                entry = owner._facts.get(lookup)
                if entry is None or entry[0] != args:
                    entry = None  # let go of the old value before the new one is built
                    owner._facts.pop(lookup, None)
                    entry = owner._facts[lookup] = (args, compute(owner, *args))
        return entry[1]

    return cast(_Function, lookup)


def structural(compute: _Function) -> _Function:
    """Like `fact`, for a function without arguments that ignores the weights of a graph."""

    @wraps(compute)
    def lookup(owner: HasFacts) -> Any:
        if lookup not in owner._structure:
            with owner._lock, guarded():
                if lookup not in owner._structure:
                    owner._structure[lookup] = compute(owner)
        return owner._structure[lookup]

    return cast(_Function, lookup)


def share_structure(first: HasFacts, second: HasFacts) -> None:
    """Let two graphs with the same edges use each other's structural facts, now and later."""
    second._structure = first._structure


def is_known(function: Callable[..., Any], owner: HasFacts) -> bool:
    """Whether the fact has already been computed for this owner."""
    return function in owner._facts


def forget(owner: HasFacts) -> None:
    owner._facts.clear()


def remember(function: Callable[..., Any], owner: HasFacts, value: Any) -> None:
    """Supply a fact without arguments, such as one from a file, unless it is known already."""
    owner._facts.setdefault(function, ((), value))
