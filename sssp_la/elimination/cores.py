"""Distances within the core, which is what remains of a graph after elimination."""

import numpy as np

from .. import tuning
from ..algebra import Searches, min_plus
from ..algebra.renumbering import matrix_of
from ..algebra.searches import exact_result
from ..graph import Graph, fact, inside
from ..kernels.blocks import HeadRange, head_ranges


def sweep_core(S: Searches, core: Graph) -> None:
    """Run Bellman-Ford on the first `core.n` columns of D, for one range of columns at a time.

    Each range uses the distances that the earlier ranges have just improved, which saves many
    rounds.
    """
    D, parts, has_changed = S.D, [matrix_of(S, part, "C") for part in _parts(core)], True
    while has_changed:
        changes = [D(min) << min_plus(D @ C) for C in parts]
        has_changed = any(changes)


def all_distances(core: Graph) -> np.ndarray:
    """Return all distances within the core, called its closure C*, as a dense array.

    A distance that is too large for the number type is stored as "unreached". That is not an error
    yet, because no search may ever need that distance. Each search checks its own result.
    """
    with Searches(core, None, min_plus) as S:
        sweep_core(S, core)
        return np.ascontiguousarray(exact_result(S, checks_overflow=False).block().T)


@fact
def _parts(core: Graph) -> list[HeadRange]:
    bounds = np.linspace(0, core.n, tuning.CORE_PARTS + 1).astype(int).tolist()
    return head_ranges(inside(core).edges.transposed().matrix, bounds)
