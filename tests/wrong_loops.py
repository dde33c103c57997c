"""Loops with the mistakes that students make. Each takes an open `Search`."""

from sssp_la.algebra import any_pair, max_min, min_plus, plus_times


def two_rounds(S):
    f = S.sources
    for _ in range(2):
        f = S.d(min) << min_plus(f @ S.A)


def dijkstra(S):
    """This loop is right unless a weight is negative."""
    d, Q, fixed = S.d, S.queue(), S.fixed
    while Q:
        f = S.fix(Q.pop(), "minimum")
        Q.push(d(~fixed, min) << min_plus(f @ S.A))


def own_mask(S):
    """The same loop, with a mask of its own and no claim that anything is final."""
    d, Q, done = S.d, S.queue(), S.vector(False)
    while Q:
        done[f := Q.pop()] = True
        Q.push(d(~done, min) << min_plus(f @ S.A))


def fixes_when_found(S):
    f, fixed = S.fix(S.sources, "source"), S.fixed
    while f:
        f = S.fix(S.d(~fixed, min) << min_plus(f @ S.A), "minimum")


def no_accumulator(S):
    f = S.sources
    for _ in range(3):
        f = S.d << min_plus(f @ S.A)  # keep the best distance


def wrong_accumulator(S):
    f = S.sources
    for _ in range(3):
        f = S.d(max) << min_plus(f @ S.A)


def no_heavy_edges(S):
    (light, _), Q, delta = S.A.split(4), S.queue(), 4
    while S.open(least := Q.min(), "bucket"):
        while f := Q.pop(S.bucket_end(least, delta)):
            Q.push(S.d(min) << min_plus(f @ light))


def no_refill(S):
    (light, heavy), Q, delta = S.A.split(8), S.queue(), 8
    while S.open(least := Q.min(), "bucket"):
        f = Q.pop(end := S.bucket_end(least, delta))
        Q.push(S.d(min) << min_plus(f @ light))
        f |= Q.pop(end)
        Q.push(S.d(min) << min_plus(f @ heavy))


def never_queues_again(S):
    Q, seen = S.queue(), S.vector(False)
    while Q:
        seen[f := Q.pop(Q.min() + 10)] = True
        Q.push((S.d(min) << min_plus(f @ S.A)) & ~seen)


def opens_at_the_farthest(S):
    f = S.sources
    while f and S.open(f.values.max().item()):
        f = S.d(min) << min_plus(f @ S.A)


def levels_for_distances(S):
    f, seen, level = S.sources, S.vector(False), 0
    seen[f] = True
    while f:
        f, level = seen(~seen) << any_pair(f @ S.A), level + 1
        S.d[f] = level


def backwards(S):
    f = S.sources
    while f:
        f = S.d(min) << min_plus(S.A @ f)


def backwards_by_first_visit(S):
    f = S.sources
    while f:
        f = S.d(~S.d, min) << min_plus(S.A @ f)


def levels_without_a_mask(S):
    f, found = S.sources, S.vector(False)
    for level in 1, 2:
        f = found << any_pair(f @ S.A)
        S.d[f] = level


def writes_elsewhere(S):
    other = S.vector()
    other(min) << min_plus(S.sources @ S.A)


def does_nothing(S):
    pass


def overestimates(S):
    """A*, with an estimate that is far too high at the vertex in position 8."""
    Q = S.queue(keys=S.d + [99 * (k == 8) for k in range(S.graph.n)])
    while S.open(Q.min()):
        Q.push(S.d(min) << min_plus(Q.pop() @ S.A))


def widest_by_first_visit(S):
    f, seen = S.sources, S.vector(False)
    while f:
        seen[f] = True
        f = S.d(~seen, max) << max_min(f @ S.A)


def counts_routes_twice(S):
    for _ in range(2):
        S.d("+") << plus_times(S.d @ S.A)


def restarts(S):
    two_rounds(S)
    S.restart("second try")
    f = S.sources
    while f:
        f = S.d(min) << min_plus(f @ S.A)
