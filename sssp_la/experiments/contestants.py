"""The methods of a comparison, and which of the options each of them takes."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from inspect import Parameter, signature
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ..errors import ParameterError
from ..planning.auto import shortest_paths
from ..planning.methods import METHODS, NAMED
from ..results.query import Options

#: The value of this option is a list of vertices, so it is never swept.
_NOT_SWEPT = "targets"


class Contestant(NamedTuple):
    name: str
    #: It is called with a `Graph`, a source, and some of the `keywords`.
    solve: Callable[..., Any]
    keywords: frozenset[str]
    is_built_in: bool

    def settings(self, options: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
        """Each combination of the values of those options that this method takes."""
        taken = {name: value for name, value in options.items() if name in self.keywords}
        choices = [_listed(x) if is_swept(name, x) else [x] for name, x in taken.items()]
        return (dict(zip(taken, values, strict=True)) for values in product(*choices))


def is_swept(name: str, value: Any) -> bool:
    return name != _NOT_SWEPT and (isinstance(value, list | tuple | range) or np.ndim(value) == 1)


def contestants(methods: Any, options: Mapping[str, Any]) -> list[Contestant]:
    """The checked methods. Each option must suit at least one of them."""
    given = ["auto", *METHODS] if methods is None else methods
    given = [given] if isinstance(given, str) or callable(given) else given
    pairs = given.items() if isinstance(given, Mapping) else [(_name_of(m), m) for m in given]
    found: list[Contestant] = []
    for name, method in pairs:
        earlier = sum(each.name.partition(" #")[0] == name for each in found)
        found.append(_contestant(f"{name} #{earlier + 1}" if earlier else str(name), method))
    if not found:
        raise ParameterError("methods is empty; leave it out to run all of them")
    for name, value in options.items():
        if not any(name in each.keywords for each in found):
            raise TypeError(f"none of the methods takes the keyword argument {name!r}")
        if is_swept(name, value) and not len(value):
            raise ParameterError(f"{name} is an empty list, so there is no value to try")
    return found


def _contestant(name: str, method: Any) -> Contestant:
    common = frozenset(Options.__annotations__)
    if isinstance(method, str) and method in ("auto", "elimination", "hub_labels"):
        return Contestant(name, partial(shortest_paths, method=method), common, True)
    if isinstance(method, str) and method in NAMED:
        method = NAMED[method].function
    if not callable(method):
        known = ", ".join(["auto", *METHODS])
        raise ParameterError(f"a method is a function or one of {known}; got {method!r}")
    parameters = list(signature(method).parameters.values())
    takes_any = any(each.kind is Parameter.VAR_KEYWORD for each in parameters)
    named = frozenset(
        each.name for each in parameters[2:] if each.kind is not Parameter.VAR_KEYWORD
    )
    is_built_in = any(method is each.function for each in NAMED.values())
    named |= {"device"} if method is NAMED["dawn"].function else set()
    return Contestant(name, method, named | common if takes_any else named, is_built_in)


def _name_of(method: Any) -> str:
    return str(getattr(getattr(method, "func", method), "__name__", method))


def _listed(values: Any) -> list[Any]:
    return [x.item() if isinstance(x, np.generic) else x for x in values]
