"""Formulas are put together from the parts of a product that has run, and are never typed in."""

import re
from collections import Counter
from typing import Any

import graphblas

from ...kernels import raw
from ...printable import Printable
from ...results.laws import SIGNS
from ..semirings import operator_name

_PRODUCTS = "GrB_mxm", "GrB_vxm", "GrB_mxv"


def formula(target: str, mask: str, accum: str | None, left: str, semiring: str, right: str) -> str:
    """`semiring` is named as in "min.plus"."""
    assign = "=" if accum is None else f"{SIGNS.get(accum, accum)}="
    written = semiring.replace(".plus", ".+")
    return f"{target}{f'⟨{mask}⟩' if mask else ''} {assign} {left} {written} {right}"


class Formulas(Printable, graphblas.Recorder):
    """Counts the formulas of all products that any thread runs while its `with` block lasts.

    A trace follows the statements of one search. `Formulas` sees every call of GraphBLAS, including
    those of `factorize`. An operand without a name is called M, or v if it is a vector.

    Examples
    --------
    >>> import sssp_la
    >>> with Formulas() as ran:
    ...     _ = sssp_la.factorize(sssp_la.generators.grid(9))
    >>> "S = A_RI min.+ A_IR" in ran.counts
    True
    """

    def __init__(self) -> None:
        super().__init__(start=False)
        #: How often each formula ran, in the order in which they first did.
        self.counts: Counter[str] = Counter()

    def start(self) -> None:
        super().start()
        raw.listeners.append(self._count)

    def stop(self) -> None:
        super().stop()
        raw.listeners.remove(self._count)

    def record(self, cfunc_name: str, args: Any, *, exc: Any = None) -> None:
        """python-graphblas calls this after each of its C calls."""
        if cfunc_name in _PRODUCTS and exc is None:
            target, mask, accum, semiring, left, right, _ = args
            shown = "" if mask is None else "¬" * mask.complement + _name(mask.parent)
            accum = accum and operator_name(accum)
            self._count(_name(target), shown, accum, left, semiring, right)

    def record_raw(self, text: str) -> None:
        """Calls other than products are not recorded."""

    def _count(
        self, target: str, mask: str, accum: Any, left: Any, semiring: Any, right: Any
    ) -> None:
        name = f"{operator_name(semiring.monoid)}.{operator_name(semiring.binaryop)}"
        self.counts[formula(target, mask, accum, _name(left), name, _name(right))] += 1

    def __repr__(self) -> str:
        return "\n".join(f"{count:>7,} × {text}" for text, count in self.counts.items())

    _repr_html_ = _repr_markdown_ = None


def _name(operand: Any) -> str:
    if isinstance(operand, str):
        return operand
    if type(operand).__name__ == "TransposedMatrix":
        return f"{_name(operand.T)}ᵀ"
    return re.sub(r"^([Mv])_\d+$", r"\1", operand.name) or "M"
