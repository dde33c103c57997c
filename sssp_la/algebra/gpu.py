"""The vectors and frontiers of a search on a GPU.

They support the masked Boolean product and the assignment that DAWN's loop needs. They can also be
read and printed, which copies them to the computer's main memory. Any other operation raises an
error that names the operation, so that nothing silently runs on the CPU.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from ..errors import not_on_gpu
from .execution import on_gpu
from .frontiers import Frontier
from .handles import state_of
from .semirings import Expression
from .vectors import Target, Vector

_Class = TypeVar("_Class", bound=type)
_REFUSED = {
    "arithmetic": "add radd sub rsub mul rmul truediv rtruediv",
    "a comparison": "le lt ge gt",
}


def _refusing(more: dict[str, str]) -> Callable[[_Class], _Class]:
    """Make a class decorator that replaces special methods by methods that raise an error.

    `more` maps the description of an operation to the names of its methods, as `_REFUSED` does.
    """

    def refusal(what: str) -> Any:
        def method(*_: Any) -> None:
            raise not_on_gpu(what)

        return method

    def decorate(kind: _Class) -> _Class:
        for what, names in [*_REFUSED.items(), *more.items()]:
            for name in names.split():
                setattr(kind, f"__{name}__", refusal(what))
        return kind

    return decorate


@_refusing({"a comparison": "eq ne", "a union with |": "or", "masking a frontier with &": "and"})
class GpuFrontier(Frontier):
    __slots__ = ()


@_refusing({"indexing": "getitem"})
class GpuVector(Vector):
    __slots__ = ()

    def __setitem__(self, where: Any, value: Any) -> None:
        on_gpu.assign(self._state, state_of(where), value)

    def _target(self, given: tuple[Any, ...], mask: Any, accum: Any) -> Target:
        return _GpuTarget(super()._target(given, mask, accum)._state)

    def _whole(self) -> Frontier:
        raise not_on_gpu("a comparison")


class _GpuTarget(Target):
    __slots__ = ()

    def __lshift__(self, right: Any) -> Frontier:
        if type(right) is not Expression:
            raise not_on_gpu("<< without a product")
        return GpuFrontier(on_gpu.multiply(self._state, *right))
