"""Lets python-graphblas print its vectors and matrices under pandas 3.

Its release 2025.2 fills a table by writing to `DataFrame.values`, which has become read-only.
The module that does so imports pandas, which is slow, so it is mended only when it is loaded.
"""

import sys
from collections.abc import Callable
from importlib.machinery import PathFinder
from types import ModuleType, SimpleNamespace
from typing import Any

_MODULE = "graphblas.core.formatting"


def _through_a_copy(update: Callable[..., None]) -> Callable[..., None]:
    def mended(table: Any, *arguments: Any, **keywords: Any) -> None:
        values = table.to_numpy(dtype=object, copy=True)
        update(SimpleNamespace(values=values), *arguments, **keywords)
        table.iloc[:, :] = values

    return mended


def _mend(module: ModuleType) -> None:
    for name in "_update_matrix_dataframe", "_update_vector_dataframe":
        update = getattr(module, name, None)
        if update is not None and "values" in update.__code__.co_names:
            setattr(module, name, _through_a_copy(update))


class _Finder:
    def find_spec(self, name: str, path: Any, target: Any = None) -> Any:
        spec: Any = PathFinder.find_spec(name, path) if name == _MODULE else None
        if spec is not None:
            load = spec.loader.exec_module

            def load_and_mend(module: ModuleType) -> None:
                load(module)
                _mend(module)

            spec.loader.exec_module = load_and_mend
        return spec


def mend_printing() -> None:
    if _MODULE in sys.modules:
        _mend(sys.modules[_MODULE])
    else:
        sys.meta_path.insert(0, _Finder())
