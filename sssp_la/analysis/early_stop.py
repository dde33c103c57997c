"""Which values are final when a search stops that did not expand vertices in order of distance."""

import numpy as np

from ..graph.adjacency import converted
from ..results.answer import Answer
from ..results.query import Query
from .offers import offers_from
from .parents import parents_of


def provably_final(query: Query, d: np.ndarray, ceiling: float) -> np.ndarray:
    """A Boolean array of the final values, given that the targets' values are final.

    No edge may be able to improve a route. Any change that is still to come must then begin with an
    edge that can improve d now, so every value that is as good as the best such offer is final. The
    vertices on a best route to a target are final as well.
    """
    laws = query.semiring
    is_final = laws.beats(d, ceiling)
    A = query.edges(needed=is_final)
    if query.hops or A.dtype != d.dtype:
        A = converted(A, d.dtype, query.hops)
    heads, offers = offers_from(A, np.flatnonzero(is_final), d, laws.name)
    gains = offers[laws.beats(offers, d[heads])]
    if not len(gains):
        return is_final
    targets = [] if query.targets is None else query.targets[is_final[query.targets]].tolist()
    is_final &= ~laws.beats(gains.max() if laws.add == "max" else gains.min(), d)
    if not is_final[targets].all():
        parents = parents_of(Answer(query, d, ceiling, parents_of))
        for v in targets:
            while v >= 0 and not is_final[v]:
                is_final[v], v = True, parents.item(v)
    return is_final
