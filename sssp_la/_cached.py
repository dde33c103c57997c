"""A `cached_property` that takes no lock.

In Python 3.11, `functools.cached_property` holds a lock while it computes a value, and all objects
of a class share that lock. If a process forks while another thread holds the lock, the child waits
for ever, even when it works on another object. Python 3.12 removed the lock, and this module gives
Python 3.11 the same behaviour.

Two threads may therefore both compute a value. If that would be too costly, use `graph.cache.fact`.
"""

import functools
import sys
from typing import TYPE_CHECKING, Any

__all__ = ["cached_property"]

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:

    class cached_property(functools.cached_property):
        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))
