"""The installed SciPy's own tests of shortest paths, run against `sssp_la.csgraph`."""

import runpy
from importlib.util import find_spec

import pytest
from scipy.sparse import csgraph as theirs

from sssp_la import csgraph as ours

SOLVERS = ("shortest_path", "dijkstra", "bellman_ford", "johnson", "floyd_warshall")

spec = find_spec("scipy.sparse.csgraph.tests.test_shortest_path")
with pytest.MonkeyPatch.context() as patch:  # so that the file's imports find ours
    for name in SOLVERS:
        patch.setattr(theirs, name, getattr(ours, name))
    suite = runpy.run_path(spec.origin)

tests = {name: test for name, test in suite.items() if name.startswith("test_")}
globals().update({name: test for name, test in tests.items() if "yen" not in name})


def test_those_tests_call_our_functions():
    seen = tests["test_directed"].__globals__
    imported = [name for name in SOLVERS if name in seen]
    assert len(imported) >= 4
    assert all(seen[name] is getattr(ours, name) for name in imported)
    assert seen["NegativeCycleError"] is theirs.NegativeCycleError
