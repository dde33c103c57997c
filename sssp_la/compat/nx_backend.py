"""The object that NetworkX loads when a program uses the backend `sssp_la`."""

from functools import cache
from inspect import Signature, signature
from numbers import Integral
from typing import Any

import numpy as np

from . import nx_functions, nx_measures
from .nx_graph import Converted
from .nx_info import FUNCTIONS, MEASURES
from .nx_payoff import why_networkx_is_faster


class Backend:
    """The methods that NetworkX requires of a backend.

    `can_run` and `should_run` return True to accept a call. To decline the call, they return a
    string that gives the reason.
    """

    def __init__(self) -> None:
        for name in FUNCTIONS:
            setattr(self, name, _function(name))

    def convert_from_nx(self, G: Any, edge_attrs: Any = None, **_: Any) -> Converted:
        return Converted(G, next(iter(edge_attrs)) if edge_attrs else None)

    def convert_to_nx(self, result: Any, **_: Any) -> Any:
        """Return the result unchanged. No function returns a graph, so nothing needs converting."""
        return result

    def can_run(self, name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        try:
            given = _arguments(name, args, kwargs)
        except TypeError as error:
            return str(error)
        if callable(given.get("weight", given.get("distance"))):
            return "the weight is a function"
        cutoff = given.get("cutoff")
        is_number = isinstance(cutoff, Integral | float | np.floating)
        if cutoff is not None and not (is_number and cutoff >= 0):
            return "the cutoff is not an integer or a float of 0 or more"
        return True

    def should_run(self, name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        return why_networkx_is_faster(name, _arguments(name, args, kwargs)) or True


def _arguments(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
    bound = _signature(name).bind(*args, **kwargs)
    bound.apply_defaults()
    return bound.arguments


@cache
def _signature(name: str) -> Signature:
    return signature(_function(name))


def _function(name: str) -> Any:
    return getattr(nx_measures if name in MEASURES else nx_functions, name)


backend = Backend()
