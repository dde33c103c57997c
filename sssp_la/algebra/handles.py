"""What all public objects of the algebra have in common."""

from typing import Any

from ..printable import Printable


class Handle(Printable):
    """A public object. All that it knows is in `_state`, an object from `execution`.

    `_state` is the only private name that one module of the algebra may read on another module's
    objects. Ruff's SLF rule checks that.
    """

    __slots__ = ("_state",)
    #: This makes NumPy leave `array + f` and the like to the reflected methods of the algebra.
    __array_ufunc__ = None

    def __init__(self, state: Any) -> None:
        self._state = state


def state_of(thing: Any) -> Any:
    """The state of a public object. A number or an array is returned as it is."""
    return thing._state if isinstance(thing, Handle) else thing
