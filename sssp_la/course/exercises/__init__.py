"""One check for each exercise. A check raises `Mistake` with a hint if the answer is wrong.

Each check has the name of the variable that its exercise asks for.
"""

from collections.abc import Callable

from . import experiments, many_sources, products, weighted_searches

EXERCISES: dict[str, Callable[..., None]] = {
    check.__name__: check
    for module in (products, weighted_searches, many_sources, experiments)
    for check in module.CHECKS
}
