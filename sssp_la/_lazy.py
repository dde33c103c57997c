"""Imports the names that `__init__.pyi` lists when they are first used.

GraphBLAS takes half a second to load, and loading it fixes its mode. Neither should happen for
`sssp-la --help`, or for `import networkx`, which looks up this package's backend.
"""

import ast
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any


def load_on_first_use(name: str) -> None:
    stub = ast.parse(Path(__file__).with_name("__init__.pyi").read_text(encoding="utf-8"))
    #: Where each name comes from; None for a submodule.
    homes = {
        alias.name: statement.module
        for statement in stub.body
        if isinstance(statement, ast.ImportFrom)
        for alias in statement.names
    }

    class Package(ModuleType):
        def __getattr__(self, attribute: str) -> Any:
            if attribute not in homes:
                raise AttributeError(f"module {name!r} has no attribute {attribute!r}")
            module = import_module(f"{name}.{homes[attribute] or attribute}")
            vars(self)[attribute] = getattr(module, attribute) if homes[attribute] else module
            return vars(self)[attribute]

        def __setattr__(self, attribute: str, value: Any) -> None:
            # Importing the subpackage `verify` would otherwise hide the function of that name.
            if not (homes.get(attribute) and isinstance(value, ModuleType)):
                super().__setattr__(attribute, value)

        def __dir__(self) -> list[str]:
            return sorted(homes)

    package = sys.modules[name]
    vars(package)["__all__"] = sorted(attribute for attribute, home in homes.items() if home)
    package.__class__ = Package
