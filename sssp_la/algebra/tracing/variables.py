"""Reads a loop's variables for a trace, and leaves no mark on them.

The public ways to read a queue or a union of frontiers make it catch up, which would end a fusion
or change a count. So these read the fields.
"""

import copy
from collections.abc import Collection, Iterator
from types import FrameType, FunctionType
from typing import Any

import numpy as np

from ...results.loop import Log, Variable

#: Entries are kept for a graph of up to this many vertices, and counted for one that has a `Log`.
_LISTED = 64
_MOST_VARIABLES = 16


def variables(frame: FrameType, names: Collection[str] | None, run: Any) -> tuple[Variable, ...]:
    """Those that the loop uses, other than d. Without `names`, those that its function does."""
    code = frame.f_code
    names = names or (*code.co_varnames, *code.co_cellvars, *code.co_freevars, *code.co_names)
    used = [(name, x) for name, x in frame.f_locals.items() if name in names and name[0] != "_"]
    return tuple(_read(used, run))[:_MOST_VARIABLES]


def _read(used: list[tuple[str, Any]], run: Any) -> Iterator[Variable]:
    from ..frontiers import Frontier
    from ..queues import Queue
    from ..vectors import Vector

    # In another numbering, positions are not the graph's.
    reads_vertices = run.graph.n <= Log.VERTICES and not run.is_part and run.number is None
    for name, x in used:
        if isinstance(x, int | float | np.integer | np.floating) and not isinstance(x, bool):
            if (
                abs(number := x.item() if isinstance(x, np.generic) else x) < 2**1023
                or type(number) is float
            ):
                yield Variable(name, "number", number)
        elif isinstance(x, FunctionType) and x.__doc__ and x.__doc__.strip():
            yield Variable(name, "function", x.__doc__.strip().splitlines()[0])
        elif not (reads_vertices and isinstance(x, Queue | Frontier | Vector) and x._run is run):
            continue
        elif isinstance(x, Queue):
            at = _waiting(x)
            at = at[np.argsort(x._keys[at], kind="stable")]
            yield _kept(run, name, "queue", at, x._keys if x._negated is None else x._negated)
        elif isinstance(x, Frontier):
            yield _kept(run, name, "frontier", _members(x), None)
        elif x._values is not run.d:
            at, is_mask = np.flatnonzero(x._present()), x._values.dtype == bool
            kind, values = ("mask", None) if is_mask else ("vector", x._values)
            yield _kept(run, x._name or name, kind, at, values)


def _kept(run: Any, name: str, kind: str, at: np.ndarray, values: np.ndarray | None) -> Variable:
    if run.graph.n > _LISTED:
        return Variable(name, kind, len(at))
    return Variable(name, kind, len(at), at, None if values is None else values[at].astype(float))


def _waiting(Q: Any) -> np.ndarray:
    """What `Q.waiting` would hold."""
    waiting = np.zeros(len(Q._keys), bool)
    waiting[copy.deepcopy(Q._form, {id(Q._keys): Q._keys}).contents()[0]] = True
    for seen in Q._seen:
        waiting[seen] = Q._keys[seen] > Q._limit
    for pushed in Q._new:
        waiting[pushed] = True
    return np.flatnonzero(waiting & (Q._keys < Q._infinity))


def _members(f: Any) -> np.ndarray:
    link, arrays = getattr(f, "_parts", ()), []
    while link:
        link, part = link
        arrays.append(_members(part))
    return np.unique(np.concatenate(arrays or [f._at]))
