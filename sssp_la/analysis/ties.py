"""Counting and listing the shortest paths that tie, from the tight edges T of a search.

    repeat   count += f plus.first T;   waiting -= f plus.pair T;   f = count⟨waiting = 0⟩

A vertex passes its count on once all the tight edges into it have been counted. That never happens
on or behind a cycle of length 0, where the number of shortest walks is infinite.
"""

import warnings
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from graphblas import Matrix, dtypes, semiring
from scipy import sparse

from .._cached import cached_property
from ..errors import ParameterError
from ..graph import inside
from ..graph.adjacency import finished
from ..graph.numbers import INT64_MAX
from ..kernels.raw import Products
from ..results.answer import Answer
from ..threads import thread_limit
from .parents import entries_at, tight_blocks


class Ties:
    """The tight edges of an answer, without self-loops and without edges into a first source."""

    def __init__(self, answer: Answer) -> None:
        query, self._reached = answer.query, answer.reached
        if not query.semiring.is_min_plus:
            raise ParameterError(f"ties are counted under min.+, not under {query.semiring.name}")
        inside(query.graph).edges.require_whole("finding tied paths")
        # A search that stopped at its targets may lack vertices that tie, and regrouped float sums
        # are not exactly equal where paths tie.
        if answer.regrouped or (query.targets is not None and query.never_gains):
            assert answer.search_again is not None
            answer = answer.search_again(answer)
        parts, d, n = inside(query.graph), answer.d, len(answer.d)
        heads = answer.reached.copy() if query.never_gains else d < parts.numbers.infinity
        tails, self._roots = np.flatnonzero(heads), query.roots(d)
        A = query.edges(needed=heads)
        # A route from one source can tie with the greater offset of another.
        is_late = d[self._roots] > np.min(query.starts)
        heads[self._roots[~is_late]] = False
        ends = [np.zeros((2, 0), np.int64)]
        with thread_limit(None):
            goal = entries_at(np.flatnonzero(heads), d)
            for rows, T in tight_blocks(A, tails, d, goal, query.hops):
                row, head, _ = T.to_coo(values=False)
                ends.append(np.stack([rows[row], head.view(np.int64)]))
        tail, head = (edges := np.hstack(ends))[:, edges[0] != edges[1]]
        self._into = sparse.csc_array((np.ones(len(tail), bool), (tail, head)), (n, n))
        heads[self._roots] = False
        if len(stray := np.flatnonzero(heads & (np.diff(self._into.indptr) == 0))):
            raise answer.unfinished(stray[0])

    @cached_property
    def counts(self) -> np.ndarray:
        n, waiting, f = len(self._reached), np.diff(self._into.indptr).astype(np.int64), self._roots
        exact, rough = np.zeros(n, np.uint64), np.zeros(n)  # Floats show when the integers wrap.
        exact[f] = rough[f] = 1
        f = f[waiting[f] == 0]
        with thread_limit(None), np.errstate(over="ignore"):
            T = finished(
                Matrix.from_coo(*self._into.tocoo().coords, True, nrows=n, ncols=n, name="T")
            )
            sums = [(x, Products(semiring.plus_first[x.dtype], n)) for x in (exact, rough)]
            arrivals = Products(semiring.plus_pair[dtypes.INT64], n)
            while len(f):
                for count, products in sums:
                    heads, more = products.push(f.copy(), count[f], T)
                    count[heads] += more
                heads, come = arrivals.push(f, None, T)
                waiting[heads] -= come
                f = heads[waiting[heads] == 0]
        endless, many = waiting > 0, (rough > 1.5 * 2.0**63) | (exact >= INT64_MAX)
        for which, cause in [
            (endless, "lie behind a cycle of length 0, so their shortest walks never run out"),
            (many & ~endless, "have more shortest paths than int64 holds"),
        ]:
            if affected := np.count_nonzero(which & self._reached):
                message = f"{affected:,} vertices {cause}; their count is given as 2**63 - 1"
                warnings.warn(message, RuntimeWarning, stacklevel=4)
        exact[endless | many] = INT64_MAX
        return exact.astype(np.int64) * self._reached

    def paths_to(self, end: int) -> Iterator[list[int]]:
        """List the paths by a depth-first search backwards from `end`. None visits a vertex twice.

        Among edges of length 0, the path so far can cut a vertex off from the sources. That vertex
        is then blocked until a way opens again, so that no dead end is tried twice. The method is
        from Johnson, "Finding All the Elementary Circuits of a Directed Graph".
        """
        starts, tails, roots = self._into.indptr, self._into.indices, set(self._roots.tolist())
        path: dict[int, int] = {}  # For each vertex, how many paths were found before it.
        blocked, waiting = set[int](), defaultdict[int, set[int]](set)
        choices, found = [iter([end])], 0
        while choices:
            if (v := next(choices[-1], None)) is None:
                choices.pop()
                if not path:
                    return
                v, before = path.popitem()
                if found == before:
                    blocked.add(v)
                    for u in tails[starts[v] : starts[v + 1]].tolist():
                        waiting[u].add(v)
                    continue
                freed = [v]
                while freed:
                    freed += (opened := blocked.intersection(waiting.pop(freed.pop(), ())))
                    blocked -= opened
            elif v not in path and v not in blocked:
                path[v] = found
                if v in roots:
                    found += 1
                    yield [*reversed(path)]
                choices.append(iter(tails[starts[v] : starts[v + 1]].tolist()))
