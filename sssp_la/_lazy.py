"""Imports the names that `__init__.pyi` lists when they are first used.

GraphBLAS takes half a second to load, and loading it fixes its mode. Neither should happen for
`sssp-la --help`, or for `import networkx`, which looks up this package's backend.
"""

import ast
from importlib import import_module
from pathlib import Path
from typing import Any


def load_on_first_use(namespace: dict[str, Any]) -> None:
    """The package stays a plain module: cloudpickle, and so joblib, refuses a subclass."""
    name = namespace["__name__"]
    stub = ast.parse(Path(__file__).with_name("__init__.pyi").read_text(encoding="utf-8"))
    #: The module that each name comes from, or None if the name is itself a submodule.
    homes = {
        alias.name: statement.module
        for statement in stub.body
        if isinstance(statement, ast.ImportFrom)
        for alias in statement.names
    }

    def load(attribute: str) -> Any:
        if attribute not in homes:
            raise AttributeError(f"module {name!r} has no attribute {attribute!r}")
        module = import_module(f"{name}.{homes[attribute] or attribute}")
        namespace[attribute] = getattr(module, attribute) if homes[attribute] else module
        return namespace[attribute]

    namespace["__all__"] = sorted(attribute for attribute, home in homes.items() if home)
    namespace["__getattr__"], namespace["__dir__"] = load, lambda: sorted(homes)


def from_higher_layer(module: str, name: str) -> Any:
    """Import a name from a layer above the caller's, at the moment when it is needed.

    Imports otherwise point only down the layers. This serves the few released names whose code
    belongs higher up than the name does, and docs/architecture.md lists them.
    """
    return getattr(import_module(f"{__package__}.{module}"), name)
