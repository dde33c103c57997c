"""The table of methods, which the API, the command line, the pictures and the tests all read.

This module loads no numerical library, so that `sssp-la --help` can list the methods at once.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Any


@dataclass(frozen=True)
class Method:
    """One method. It is the function `name` in the module `sssp_la.algorithms.<name>`."""

    name: str
    #: The parameter that sets the size of a step, if it has one.
    parameter: str | None = None
    #: Whether it counts hops, and whether it takes negative weights.
    hops: bool = False
    signed: bool = False
    #: If `iter_fixed` can run the method, the parameters that its `fix_in_rounds` takes.
    streams: tuple[str, ...] = ()

    @property
    def module(self) -> ModuleType:
        return import_module(f"..algorithms.{self.name}", __package__)

    @property
    def function(self) -> Callable[..., Any]:
        function: Callable[..., Any] = getattr(self.module, self.name)
        return function


#: The methods that need no argument beyond the graph and the source.
METHODS = {
    method.name: method
    for method in (
        Method("delta_stepping", "delta"),
        Method("delta_star_stepping", "delta"),
        Method("rho_stepping", "rho"),
        Method("radius_stepping", "rho"),
        Method("dijkstra"),
        Method("bellman_ford", signed=True),
        Method("sp1", streams=("out_version",)),
        Method("sp2", streams=("out_version", "in_version")),
        Method("eic"),
        Method("dawn", hops=True, signed=True),
    )
}
#: Those methods, and the ones that need further arguments or a special kind of graph.
NAMED = METHODS | {name: Method(name) for name in ("stepping", "a_star", "topological_order")}
