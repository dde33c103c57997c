"""Slips that need no odd graph, only an unlucky one."""

import numpy as np
import pytest
from checks import slips
from checks.solvers import edited, function
from support import exact

from sssp_la.checks.examination import examine
from sssp_la.checks.function import Function, Supervisor
from sssp_la.checks.syllabus import Syllabus

#: Each solver, with its options and the most vertices that its counterexample may have.
SLIPS = {
    "dijkstra_heap_skips_last_child": ({}, 6),
    "dijkstra_decreases_key_in_place": ({}, 6),
    "dijkstra_with_epsilon": ({}, 6),
    "bellman_ford_stops_on_equal_sum": ({}, 6),
    "bellman_ford_counts_relaxations": ({}, 6),
    "bellman_ford_relaxes_from_unreached": ({"negative": True}, 6),
    "delta_ring_one_short": ({}, 6),
    "delta_bucket_bounds_disagree": ({}, 6),
    "bfs_counts_parents_in_a_byte": ({"unweighted": True}, 258),
    "sp2_second_lightest_in_edge": ({}, 6),
}
HEAP = """
def push(h, x):
    i = len(h)
    h.append(x)
    while i > 0 and h[p := (i - 1) // 2] > h[i]:
        h[p], h[i], i = h[i], h[p], p

def pop(h):
    h[0], h[-1] = h[-1], h[0]; x = h.pop()
    i = 0
    while (c := 2 * i + 1) < len(h):
        c += c + 1 < len(h) and h[c + 1] < h[c]
        if h[i] <= h[c]:
            break
        h[i], h[c], i = h[c], h[i], c
    return x

def solve(case):
    d, h, edges = {}, [(0, case.source)], case.edges()
    while h:
        distance, u = pop(h)
        if u not in d:
            d[u] = distance
            for v, w in [(v, w) for tail, v, w in edges if tail == u and v not in d]:
                push(h, (distance + w, v))
    return [d.get(v, float("inf")) for v in range(case.n)]
"""


@pytest.fixture(scope="module")
def supervisor():
    with Supervisor() as supervisor:
        yield supervisor


@pytest.mark.parametrize("name", SLIPS)
def test_slips_are_caught(supervisor, monkeypatch, name):
    options, most = SLIPS[name]
    if most > 200:  # it cannot be made smaller, which takes all the time allowed to find out
        monkeypatch.setattr("sssp_la.checks.examination.shrink", lambda case, *_: case)
    solver = Function((slips.__file__, name), "scipy", supervisor)
    example = examine(solver, Syllabus(**options), 1e-9, 10).counterexample
    assert example.graph.n <= most
    true = exact(example.graph.to_scipy(), example.source, options.get("unweighted"))
    assert example.expected.tolist() == true != example.got.tolist()


def test_the_queue_graphs_tell_a_heap_from_what_is_nearly_one():
    cases = [case for case in Syllabus().cases(False) if case.name.startswith("queue")]

    def passes(source):
        solve = function(source)
        return all(np.array_equal(solve(case), case.expected) for case in cases)

    assert passes(HEAP)
    for edit in [
        ("(i - 1) // 2", "i // 2"),
        ("i > 0", "i > 1"),
        ("h[0], h[-1] = h[-1], h[0]; x = h.pop()", "x = h.pop(0)"),
        ("h[c + 1] < h[c]", "h[c + 1] < h[i]"),
        ("h[i], c\n", "h[i], len(h)\n"),
    ]:
        assert not passes(edited(HEAP, *edit)), edit
