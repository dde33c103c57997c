"""What all public objects of the algebra have in common."""

from typing import Any

from ..printable import Printable


class Handle(Printable):
    """The base of the algebra's public objects. Each keeps its data in the attribute `_state`.

    The state is an object from the package `execution`. `_state` is the only private name that one
    module of the algebra may read on another module's objects, and Ruff's SLF rule checks that.
    """

    __slots__ = ("_state",)
    #: This makes NumPy leave `array + f` and the like to the reflected methods of the algebra.
    __array_ufunc__ = None

    def __init__(self, state: Any) -> None:
        self._state = state


def state_of(thing: Any) -> Any:
    """Return the state of a public object. A number or an array is returned as it is."""
    return thing._state if isinstance(thing, Handle) else thing
