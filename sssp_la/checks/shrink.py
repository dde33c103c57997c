"""Shrink a case on which a solver fails to a small and simple case on which it still fails.

Each pass proposes simpler cases, and tries the largest simplifications first. The library
Hypothesis is not used for this, because it can shrink only the inputs that it generated itself, and
a failing case may come from a user's file.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from .case import Case
from .report import numeral
from .syllabus import MOST_BUCKETS

#: The passes that try each edge separately run only if there are at most this many edges.
_FEW_EDGES = 200


def shrink(case: Case, fails: Callable[[Case], bool], seconds: float, symmetric: bool) -> Case:
    """Return the simplest case that is found within about `seconds` and for which `fails` is true.

    If `symmetric` is true, only symmetric graphs are tried.
    """
    deadline, tried = time.monotonic() + seconds, set()
    most_buckets = max(case.buckets, 2 * MOST_BUCKETS)  # more could make a solver seem endless

    def improved(candidates: Iterator[Case]) -> bool:
        nonlocal case
        for candidate in map(_symmetric_part, candidates) if symmetric else candidates:
            if time.monotonic() > deadline:
                break
            edges = candidate.tails.tobytes(), candidate.heads.tobytes()
            asked = candidate.n, candidate.source, candidate.delta
            if (key := hash((*edges, candidate.weights.tobytes(), *asked))) not in tried:
                tried.add(key)
                if candidate.buckets <= most_buckets and fails(candidate):
                    case = candidate
                    return True
        return False

    def in_chunks(without: Callable[[Case, int, int], Case], count: Callable[[], int]) -> None:
        """Try removing each half, then each quarter, and so on.

        In a large case, stop once the case has been cut into about `pieces` chunks.
        """
        size = count()
        while size := min((size + 1) // 2, count()):
            for end in range(count(), 0, -size):
                improved(iter([without(case, max(end - size, 0), end)]))
            coarse = count() > _FEW_EDGES and size * pieces < count()
            if size == 1 or coarse or time.monotonic() > deadline:
                break

    pieces = 8
    while time.monotonic() < deadline:
        before = case
        if case.n > _FEW_EDGES:  # The fault may need this many vertices, but few of the edges.
            in_chunks(_without_edges, lambda: len(case.tails))
        in_chunks(_without_vertices, lambda: len(_removable(case)))
        while improved(_later_sources(case)):
            in_chunks(_without_vertices, lambda: len(_removable(case)))
        in_chunks(_without_edges, lambda: len(case.tails))
        for simpler in (
            _bypassed,
            _merged,
            _all_plainer,
            _each_plainer,
            _renumbered,
            _fewer_isolated,
        ):
            while improved(simpler(case)):
                pass
        if case is before:
            if max(len(_removable(case)), len(case.tails)) <= max(pieces, _FEW_EDGES):
                break
            pieces *= 4
    return case


def _symmetric_part(case: Case) -> Case:
    """The edges that are there in both directions, with the weight from the lower vertex."""
    has_reverse = np.isin(case.heads * case.n + case.tails, case.tails * case.n + case.heads)
    kept = has_reverse & (case.tails <= case.heads)
    return case.with_edges(case.tails[kept], case.heads[kept], case.weights[kept]).mirrored()


def _nearest_first(case: Case) -> np.ndarray:
    """Return the vertices other than the source, in order of their true distances."""
    order = np.argsort(case.expected, kind="stable")
    return order[order != case.source]


def _removable(case: Case) -> np.ndarray:
    """Return the vertices to try removing. In a large graph, isolated vertices are left out."""
    order = _nearest_first(case)
    return order if case.n <= _FEW_EDGES else order[np.isin(order, case.in_use)]


def _fewer_isolated(case: Case) -> Iterator[Case]:
    """Drop all isolated vertices, or half of them, and so on. This finds a threshold quickly."""
    isolated = np.setdiff1d(np.arange(case.n), case.in_use)
    for halvings in range(len(isolated).bit_length()):
        count = len(isolated) >> halvings
        yield _without(case, isolated[-count:])


def _without(case: Case, vertices: np.ndarray | list[int]) -> Case:
    stays = np.ones(case.n, bool)
    stays[vertices] = False
    number, kept = stays.cumsum() - 1, stays[case.tails] & stays[case.heads]
    tails, heads, source = number[case.tails[kept]], number[case.heads[kept]], number[case.source]
    fewer = replace(case, n=int(stays.sum()), source=int(source))
    return replace(fewer, tails=tails, heads=heads, weights=case.weights[kept])


def _without_vertices(case: Case, start: int, end: int) -> Case:
    return _without(case, _removable(case)[start:end])


def _without_edges(case: Case, start: int, end: int) -> Case:
    """Remove a range of edges, counted in order of how much their offers exceed the true distance.

    The edges of shortest routes come first in that order. Ranges are tried from the end, so those
    edges are removed last.
    """
    with np.errstate(all="ignore"):
        excess = case.expected[case.tails] + case.weights - case.expected[case.heads]
    kept = np.sort(np.delete(np.argsort(excess, kind="stable"), slice(start, end)))
    return replace(case, tails=case.tails[kept], heads=case.heads[kept], weights=case.weights[kept])


def _later_sources(case: Case) -> Iterator[Case]:
    """Propose sources that lie on the route to the farthest vertex.

    Once the unneeded vertices have been removed, the farthest vertex is usually the wrong vertex.
    """
    d, parents = case.expected, np.full(case.n, -1)
    tight = (d[case.tails] + case.weights == d[case.heads]) & (d[case.tails] < d[case.heads])
    parents[case.heads[tight]] = case.tails[tight]
    route = [int(np.where(d < np.inf, d, -np.inf).argmax())]
    while parents[route[-1]] >= 0:
        route.append(int(parents[route[-1]]))
    along = [route[2**k] for k in range((len(route) - 1).bit_length())]
    for v in dict.fromkeys(along + _nearest_first(case)[:3].tolist()):
        if v != case.source:
            yield _without(replace(case, source=v), [case.source])


def _bypassed(case: Case) -> Iterator[Case]:
    """Replace a vertex by an edge for each way through it, which keeps the other distances."""
    for v in _removable(case).tolist() if len(case.tails) <= _FEW_EDGES else []:
        into, out = np.flatnonzero(case.heads == v), np.flatnonzero(case.tails == v)
        first, second = into.repeat(len(out)), np.tile(out, len(into))
        if len(first) <= len(into) + len(out):
            tails = np.append(case.tails, case.tails[first])
            heads = np.append(case.heads, case.heads[second])
            weights = np.append(case.weights, case.weights[first] + case.weights[second])
            yield _without(case.with_edges(tails, heads, weights), [v])


def _merged(case: Case) -> Iterator[Case]:
    """Make the two ends of an edge one vertex."""
    for u, v, _ in case.edges() if len(case.tails) <= _FEW_EDGES else []:
        if v not in (u, case.source):
            kept = (case.tails != u) | (case.heads != v)
            tails, heads = (np.where(ends == v, u, ends)[kept] for ends in (case.tails, case.heads))
            yield _without(case.with_edges(tails, heads, case.weights[kept]), [v])


def _renumbered(case: Case) -> Iterator[Case]:
    """Number the vertices from the source outwards."""
    number = np.argsort(np.append(case.source, _nearest_first(case)))
    if len(case.tails) <= _FEW_EDGES and (number != np.arange(case.n)).any():
        ends = number[case.tails], number[case.heads]
        yield replace(case, source=0).with_edges(*ends, case.weights)


def _all_plainer(case: Case) -> Iterator[Case]:
    """Change every weight at once, and Δ with them."""
    if not 0 < len(case.tails) <= _FEW_EDGES:
        return
    values = _values(case)
    sizes = np.unique(np.abs(np.append(values, 0)))
    with np.errstate(all="ignore"):
        scaled = [values / size * k for size in sizes[1:2] for k in (1, 2, 4)]
        scaled += [values / size * k for size in sizes[1:][-1:] for k in (4, 9, 99)]
    ranks = np.sign(values) * np.searchsorted(sizes, np.abs(values))
    whole = [np.sign(values) * np.abs(some).round().clip(min=1) for some in (values, *scaled)]
    for plainer in np.ones(len(values)), ranks, *whole:
        if sum(map(_intricacy, plainer.tolist())) < sum(map(_intricacy, values.tolist())):
            yield from _with_values(case, plainer)


def _each_plainer(case: Case) -> Iterator[Case]:
    values = _values(case)
    for k, value in enumerate(values.tolist() if len(case.tails) <= _FEW_EDGES else []):
        rounded = [float(f"{value:.{digits}g}") for digits in (1, 2, 3, 6)]
        for plainer in 1, 2, 3, 4, 5, -1, -2, 0.5, 0.1, *rounded, float(round(value / 2)) or 1:
            if _intricacy(plainer) < _intricacy(value):
                yield from _with_values(
                    case, np.where(np.arange(len(values)) == k, plainer, values)
                )


def _values(case: Case) -> np.ndarray:
    return np.append(case.weights, [] if case.delta is None else case.delta)


def _with_values(case: Case, values: np.ndarray) -> Iterator[Case]:
    """Yield the case with these weights and Δ, unless the solver need not accept such values."""
    weights, delta = values[: len(case.tails)], None if case.delta is None else values[-1].item()
    allowed = np.isfinite(values).all() and (weights[case.weights >= 0] >= 0).all()
    if allowed and (delta is None or delta > 0):
        yield replace(case, weights=weights, delta=delta)


def _intricacy(value: float) -> float:
    """Score how complicated a number looks: first by its number of characters, then by its size.

    0 counts as more complicated than 9, because a weight of 0 is a special case for many solvers.
    """
    size = abs(value) or 9.5
    return len(numeral(float(value))) + size / (size + 1)
