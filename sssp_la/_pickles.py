"""What is needed to open the pickles of every release.

A pickle stores the module and the name of each class. Pickles of version 3 use only public names.
Earlier ones name private modules, some of which have moved since.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

from .errors import GraphFormatError

#: The version in which a `Graph`, a `Factorization` and a result are pickled.
PICKLE_VERSION = 3

#: For each module that has gone, the names that old pickles take from it, and their new homes.
_MOVED = {
    "result": {"ShortestPaths": "results.paths"},
    "query": {"Query": "results.query"},
    "stats": {"Stats": "results.stats"},
    "trace": {"Trace": "results.trace", "Step": "results.trace"},
    "algorithms.elimination": {"_restored": "elimination.factorization"},
    "algorithms.substitution": {"_summed_in_order": "stored.results"},
    "algebra.tight": {"parents_of": "analysis.parents"},
    "algebra.ties": {"Ties": "analysis.ties"},
    "elimination.backtrack": {
        "Backtrack": "analysis.backtrack",
        "regrouped_parents": "analysis.forests",
    },
    "many.routing": {"Routes": "routing.pairs"},
    "many.forest": {"Trees": "routing.trees"},
}


def provide_moved_modules() -> None:
    """Put a stand-in for each of those modules where `import` looks first."""
    for name, homes in _MOVED.items():
        module = ModuleType(f"{__package__}.{name}")

        def find(attribute: str, homes: dict[str, str] = homes) -> Any:
            if attribute not in homes:
                raise AttributeError(attribute)
            return getattr(import_module(f"{__package__}.{homes[attribute]}"), attribute)

        vars(module)["__getattr__"] = find
        sys.modules[module.__name__] = module


def check_pickle_version(state: dict[str, Any]) -> None:
    if state["version"] > PICKLE_VERSION:
        raise GraphFormatError("this pickle was written by a later version of sssp_la; upgrade")
