"""Reads the variables of a loop for its trace, without changing their state.

The public ways to read a queue or a union of frontiers make it catch up on deferred work. That
would end a fusion or change a count, and a traced run would then differ from an untraced one.
"""

from collections.abc import Collection, Iterator
from types import FrameType, FunctionType
from typing import Any

import numpy as np

from ...results.loop import Log, Variable
from ..execution.arithmetic import Shifted
from ..execution.ordering import Ordering
from ..execution.run import Run
from ..execution.selections import Selection
from ..execution.stores import Store
from ..handles import state_of

#: The entries of a variable are listed on a graph of up to this many vertices, and else counted.
_LISTED = 64
_MOST_VARIABLES = 16


def variables(
    frame: FrameType, names: Collection[str] | None, run: Run | None
) -> tuple[Variable, ...]:
    """The variables with these names, other than d. By default, all that the function uses.

    Without a `run`, only numbers and functions are read.
    """
    code = frame.f_code
    names = names or (*code.co_varnames, *code.co_cellvars, *code.co_freevars, *code.co_names)
    used = [(name, x) for name, x in frame.f_locals.items() if name in names and name[0] != "_"]
    return tuple(_read(used, run))[:_MOST_VARIABLES]


def _read(used: list[tuple[str, Any]], run: Run | None) -> Iterator[Variable]:
    for name, x in used:
        state = state_of(x)
        if isinstance(x, int | float | np.integer | np.floating) and not isinstance(x, bool):
            number = x.item() if isinstance(x, np.generic) else x
            if type(number) is float or abs(number) < 2**1023:
                yield Variable(name, "number", number)
        elif isinstance(x, FunctionType) and x.__doc__ and x.__doc__.strip():
            yield Variable(name, "function", x.__doc__.strip().splitlines()[0])
        elif isinstance(state, Ordering | Selection | Store) and not isinstance(state, Shifted):
            is_d = isinstance(state, Store) and state.values is state.run.d
            if state.run is run and run.graph.n <= Log.VERTICES and not is_d:
                yield _with_entries(name, state)


def _with_entries(name: str, state: Ordering | Selection | Store) -> Variable:
    values = None
    if isinstance(state, Ordering):
        kind, at = "queue", state.queue.peek()
        values = state.sign * state.queue.keys[at].astype(float)
    elif isinstance(state, Selection):
        kind, at = (
            "frontier",
            np.sort(state.cells if state.packed is None else state.packed.cells()),
        )
    else:
        name, at = state.name or name, state.cells()
        kind = "mask" if state.values.dtype == bool else "vector"
        values = None if kind == "mask" else state.values[at].astype(float)
    if state.run.graph.n > _LISTED:
        return Variable(name, kind, len(at))
    return Variable(name, kind, len(at), at, values)
