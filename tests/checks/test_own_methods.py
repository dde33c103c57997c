"""Every method, in each direction, on the corpus and the repository's files, read as .mtx."""

import inspect
import re
from pathlib import Path

import numpy as np
import pytest
from support import METHODS, SIGNED, WEIGHTED, exact

import sssp_la
from sssp_la.checks import write_corpus

ROOT = Path(__file__).parents[2]
#: The variants of a method choose their own direction.
RUNS = [(method, "auto") for method in [*WEIGHTED, "dawn"]]
RUNS += [(method, direction) for method in METHODS for direction in ("push", "pull")]

pytestmark = pytest.mark.filterwarnings("ignore:float64 rounds")


@pytest.fixture(scope="module")
def questions(tmp_path_factory):
    """For each file, by whether hops count: its name, graph, source, Δ and true distances."""
    found = {False: [], True: []}
    for hops, rows in found.items():
        for path in write_corpus(tmp_path_factory.mktemp("corpus"), unweighted=hops, negative=True):
            said = dict(re.findall(r"^% (\w+): (.*)", path.read_text("utf-8"), re.MULTILINE))
            G, s = sssp_la.read_graph(path), int(said["source"]) - 1
            true = exact(G.to_scipy(), s, hops)
            if true is None:
                assert path.with_suffix(".expected").read_text() == "negative cycle\n"
            else:
                assert np.loadtxt(path.with_suffix(".expected"), ndmin=2)[:, 1].tolist() == true
            rows.append((path.name, G, s, float(said["delta"]), true))
        others = [*ROOT.glob("tests/**/*.mtx"), *ROOT.glob("notebooks/**/*.mtx")]
        assert len(others) > 10
        for path in others:
            G = sssp_la.read_graph(path)
            rows.append((path.name, G, G.labels[0], 2, exact(G.to_scipy(), 0, hops)))
    return found


@pytest.mark.parametrize(("method", "direction"), RUNS)
def test_every_file(questions, method, direction):
    solve, hops = WEIGHTED.get(method, sssp_la.dawn), method == "dawn"
    takes_delta = "delta" in inspect.signature(solve).parameters
    for name, G, s, delta, true in questions[hops]:
        options = {"direction": direction} | ({"delta": delta} if takes_delta else {})
        if G.weight_range[0] < 0 and not hops and method not in SIGNED:
            with pytest.raises(sssp_la.NegativeWeightError):
                solve(G, s, **options)
        elif true is None:
            with pytest.raises(sssp_la.NegativeCycleError):
                solve(G, s, **options)
        else:
            assert np.allclose(solve(G, s, **options), true, rtol=1e-12, atol=0), name


def test_check_solver_passes_the_methods_in_turn():
    names = [name for name, method in METHODS.items() if not method.hops]

    def solve(A, s):
        return sssp_la.shortest_paths(A, s, names[(A.nvals + s) % len(names)])

    assert sssp_la.check_solver(solve, rtol=0)
