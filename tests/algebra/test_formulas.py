"""A trace's formulas are the C calls that ran: in number, semiring, mask, matrix and direction."""

import re
from functools import partial
from itertools import pairwise

import graphblas as gb
import numpy as np
import pytest
from support import WEIGHTED, as_if_large, coo

import sssp_la
from sssp_la import Graph, generators
from sssp_la.algebra import Formulas
from sssp_la.kernels import raw
from sssp_la.planning.methods import METHODS

FORMULA = re.compile(r"\w+(?:⟨(?P<mask>.+)⟩)? \S*= (?P<left>\S+) (?P<ring>\S+) (?P<right>\S+)")
SOLVERS = WEIGHTED | {"dawn": sssp_la.dawn}
SOLVERS |= {
    name: partial(sssp_la.shortest_paths, semiring=name) for name in ("max_min", "any_pair")
}


class Spy:
    """Stands in for the C library, and describes each product from its handles alone."""

    def __init__(self):
        self.lib, self.calls = raw.lib, []

    def __getattr__(self, name):
        function = getattr(self.lib, name)
        if name not in ("GrB_vxm", "GrB_mxv", "GrB_mxm"):
            return function

        def watched(out, mask, accum, semiring, left, right, how):
            matrix, count = right if name == "GrB_vxm" else left, raw.ffi.new("uint64_t*")
            self.lib.GrB_Matrix_nvals(count, matrix)
            self.calls.append((name, self.name_of(semiring), mask != raw.NULL, count[0]))
            return function(out, mask, accum, semiring, left, right, how)

        return watched

    def name_of(self, semiring):
        text = raw.ffi.new("char[]", 256)
        self.lib.GrB_Semiring_get_String(semiring, text, self.lib.GrB_NAME)
        return ".".join(raw.ffi.string(text).decode().lower().split("_")[1:3])


def watch(monkeypatch, solve, *arguments, **options):
    solve(*arguments, **options)  # the facts that a graph keeps take products of their own
    monkeypatch.setattr(raw, "lib", spy := Spy())
    return solve(*arguments, trace=True, **options), spy.calls


@pytest.mark.parametrize("direction", ["auto", "push", "pull"])
@pytest.mark.parametrize(
    "name", [n for n in SOLVERS if n not in ("elimination", "core_by_stepping", "prepared")]
)
def test_formulas_are_the_calls(name, direction, monkeypatch):
    if (name, direction) == ("plain_eic", "pull"):
        direction = "auto"  # it refuses to pull
    graph = Graph(generators.kronecker(7, directed=name != "eic"))
    weights, s = graph.to_scipy().data, int(graph.out_degrees.argmax())
    with as_if_large():
        r, calls = watch(monkeypatch, SOLVERS[name], graph, s, direction=direction)
    claimed = []
    for step in r.trace[1:]:
        assert step.formula == "; ".join(product.formula for product in step.products)
        for product in step.products:
            parts = FORMULA.fullmatch(product.formula)
            pulls = parts["left"].endswith("ᵀ")
            matrix = parts["left"][:-1] if pulls else parts["right"]
            ring = parts["ring"].replace("+", "plus")
            assert (ring, parts["mask"] or "") == (product.semiring, product.mask)
            assert product.direction == ("pull" if pulls else "push")
            size = np.count_nonzero((step.weights[0] < weights) & (weights <= step.weights[1]))
            assert size == graph.nedges or matrix != "A"
            assert matrix != "A_H" or step.weights[0] == r.stats.parameters["delta"]
            if pulls and direction == "auto" and not parts["mask"] and ring == "min.plus":
                claimed.append(("GrB_mxm", ring, False, size))  # a sweep over all the rows
            else:  # The mask of any other pull lists the rows to walk, so it always has one.
                call = "GrB_mxv" if pulls else "GrB_vxm"
                claimed.append((call, ring, pulls or bool(parts["mask"]), size))
    assert claimed == calls


@pytest.mark.parametrize(
    "edges",
    [
        [(0, 1, 4), (0, 2, 5), (2, 1, -3), (1, 3, 1)],
        [(0, 1, 0.5), (1, 2, -0.25), (2, 1, 0.25), (2, 3, 1.0)],
        [(0, 1, 0.1), (1, 2, 0.7), (2, 1, -0.7), (2, 3, 1.0)],
    ],
    ids=["integers", "floats", "floats that need a restart"],
)
def test_with_negative_weights_every_product_is_traced_too(edges, monkeypatch):
    r, calls = watch(monkeypatch, sssp_la.bellman_ford, Graph(coo(edges)), 0)
    traced = sum(len(step.products) + step.cycle_checks for step in r.trace)
    assert len(calls) == traced == r.stats.rounds + r.stats.cycle_checks >= 4
    assert repr(r.trace).count("check for a negative cycle") == r.stats.cycle_checks


def test_the_formulas_of_elimination(monkeypatch):
    F = sssp_la.factorize(generators.road(200))
    r, calls = watch(monkeypatch, F.solve, 0)
    assert [step.semiring for step in r.trace[1:]] == [ring for _, ring, _, _ in calls]
    assert list({step.phase: step.formula for step in r.trace[1:]}.items()) == [
        ("up", "d min= level min.+ U"),
        ("across", "d min= core min.+ C*"),
        ("down", "d⟨level⟩ min= Lᵀ min.+ d"),
    ]


def test_a_stands_in_for_a_h_only_under_its_own_name():
    graph = Graph(np.random.default_rng(0).integers(1, 99, (1030, 1030)))
    auto, push = (
        sssp_la.delta_stepping(graph, 0, 2, direction=x, trace=True) for x in ("auto", "push")
    )
    assert {step.products[0].matrix for step in auto.trace[1:]} == {"A_L", "A"}
    assert {step.products[0].matrix for step in push.trace[1:]} == {"A_L", "A_H"}
    assert list(auto) == list(push)


def test_sp2_shows_both_products():
    step = sssp_la.sp2(sssp_la.example_graph(), "Station", trace=True).trace[1]
    assert step.formula == "d⟨¬fixed⟩ min= R min.+ A; pred⟨¬fixed⟩ -= R plus.pair A"


def test_a_restart_is_named_and_nothing_rises_under_min():
    trace = sssp_la.bellman_ford(coo([(0, 1, 0.1), (1, 2, 0.7), (2, 1, -0.7)]), 0, trace=True).trace
    starts = [step.phase for step in trace if not step.products]
    assert starts == ["", "restart, with sums rounded up", "restart, along the tree"]
    for last, step in pairwise(trace):
        assert not step.products or (step.distances <= last.distances).all()


@pytest.mark.usefixtures("always_prepared")
def test_matrix_products_are_counted_by_formula():
    A = generators.road(400)
    with Formulas() as ran:
        sssp_la.distance_matrix(A, range(40))
        B = gb.Matrix.from_coo([0], [0], [1.0], name="B")
        B(~B.S, gb.binary.max) << gb.semiring.max_min(B @ B.T)
    assert {"S = A_RI min.+ A_IR", "Y min= Lᵀ min.+ X", "B⟨¬B⟩ max= B max.min Bᵀ"} < set(ran.counts)
    assert not raw.listeners


@pytest.mark.parametrize("name", METHODS)
def test_the_papers_figures_exist_for_every_method(name):
    r = METHODS[name].function(generators.grid(9, weights="float"), 0, trace=True)
    stats, final = r.stats, np.cumsum([sum(step.final_counts.values()) for step in r.trace])
    assert stats.nTrav == stats.edges_scanned / 81
    assert (stats.nFrontier, stats.nSync) == (stats.expansions / 81, stats.rounds / np.log2(81))
    assert stats.median_round_fixed == np.searchsorted(final, 81 / 2)
    assert 0 < stats.median_seconds_to_fixed < stats.seconds


@pytest.mark.parametrize("name", [name for name, method in METHODS.items() if method.parameter])
@pytest.mark.parametrize("graph", [sssp_la.example_graph(), Graph(generators.grid(6))], ids=repr)
def test_the_defaults_give_a_classroom_graph_several_steps(name, graph):
    r = METHODS[name].function(graph, graph.labels[graph.out_degrees.argmax()], trace=True)
    assert len({step.threshold for step in r.trace[1:]} - {np.inf}) >= 3


def test_the_default_delta_stays_among_the_weights():
    A = generators.kronecker(12, weights=lambda rng, count: rng.integers(1, 6, count))
    assert sssp_la.delta_stepping(A, 1).stats.parameters["delta"] <= 5


def test_the_papers_sp2_has_one_queue_and_takes_more_rounds(monkeypatch):
    A, queues, make = generators.grid(20), [], sssp_la.algebra.Search.queue
    default = sssp_la.sp2(A, 0)
    monkeypatch.setattr(sssp_la.algebra.Search, "queue", lambda S: queues.append(1) or make(S))
    paper = sssp_la.sp2(A, 0, in_version=False)
    assert len(queues) == 1
    assert default.stats.rounds < paper.stats.rounds < sssp_la.sp1(A, 0).stats.rounds
    level = sssp_la.sp2(generators.grid(9, weights="constant"), 0, in_version=False)
    assert level.stats.fixed_by["minimum"] == 0
