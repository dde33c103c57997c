"""The player says nothing false about a wrong loop, and finds no fault in a right one."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import wrong_loops as loops
from click.testing import CliRunner
from scipy import sparse

import sssp_la
from sssp_la import NegativeCycleError, ParameterError, generators, viz
from sssp_la.algebra import Search, max_min, min_plus, plus_times
from sssp_la.cli import main
from sssp_la.viz.audit import Audit
from sssp_la.viz.frames import run_of
from sssp_la.viz.latex import latex
from sssp_la.viz.scenes import Scenes
from sssp_la.viz.shapes import short_names
from sssp_la.viz.slides import slide
from sssp_la.viz.terms import Terms

TOWN = sssp_la.example_graph()


def graph(edges, **options):
    """A graph from words such as "S>A:2"."""
    pandas = pytest.importorskip("pandas")
    rows = [(edge[0], edge[2], int(edge[4:])) for edge in edges.split()]
    table = pandas.DataFrame(rows, columns=["source", "target", "weight"])
    return sssp_la.Graph(table, directed=True, **options)


NEGATIVE, CYCLE = "S>A:2 S>B:5 B>A:-4 A>C:2", "S>A:1 A>B:2 B>A:-3 B>C:1"


def run(loop, A=TOWN, s="Station", semiring=min_plus, **options):
    A, s = (graph(A), "S" if s == "Station" else s) if isinstance(A, str) else (A, s)
    with Search(A, s, semiring, trace=True, **options) as S:
        loop(S)
        return S.result()


def play(result):
    """The scenes. Fixed places for the vertices save the time of a layout."""
    turns = np.exp(2j * np.pi * np.arange(result.graph.n) / result.graph.n)
    return Scenes(result, np.column_stack([turns.real, turns.imag]))


def said(scene):
    return " ".join(scene.sentence)


def keys(scene):
    return {key.meaning for picture in scene.pictures.values() for key in picture.keys}


@pytest.mark.parametrize(
    ("loop", "step", "words"),
    [
        (loops.two_rounds, 2, "The loop stopped with 6 vertices still to pass on"),
        (loops.fixes_when_found, 1, "but d is wrong at Park (7 instead of 6), Harbour (16 instead"),
        (loops.no_accumulator, 1, "worse at Station (0 → ∞). The statement has no accumulator"),
        (loops.wrong_accumulator, 2, "This step has made d worse at Station (0 → 8)."),
        (loops.no_heavy_edges, 7, "The edge from Bridge to Harbour still offers 7 + 6 = 13."),
        (loops.no_refill, 2, "The loop declares Park final at 7, but its true distance is 6."),
        (loops.never_queues_again, 2, "The loop never passes on this new value of Park"),
        (loops.opens_at_the_farthest, 1, "The better value 4 at Market has not been passed on"),
        (loops.levels_for_distances, 1, "No route is as good as what d now holds at Market (1 "),
        (loops.writes_elsewhere, 1, "The product relaxes 4 edges, and writes to other."),
        (loops.does_nothing, 0, "The loop stopped with 1 vertex still to pass on: Station."),
    ],
)
def test_the_first_wrong_step_is_marked_and_explained(loop, step, words):
    scenes = play(run(loop))
    scene = scenes[step]
    assert scenes.first_mistake == step
    assert scene.round.endswith("first mistake")
    assert "wrong" in scenes.note
    assert words in said(scene)
    written = [shape.text for shape in slide(scenes, scene).shapes if shape.kind == "text"]
    assert said(scene) in " ".join(written)


def test_a_loop_that_stops_early_has_no_fixed_point():
    result = run(loops.two_rounds)
    last = play(result)[-1]
    assert (result.trace[-1].final_counts, result.trace[-1].pending_count) == ({}, 6)
    assert "final" not in said(last)
    assert last.frame.final.sum() == 1
    assert (
        last.frame.wrong.tolist()
        == (result.distances != sssp_la.dijkstra(TOWN, "Station").distances).tolist()
    )


def test_dijkstra_with_a_negative_weight():
    scenes = play(run(loops.dijkstra, NEGATIVE))
    assert scenes.first_mistake == 1
    assert "The loop declares A fixed at 2, but its true distance is 1." in said(scenes[1])
    last = scenes[-1]
    assert "The mask throws away the offer 5 + (-4) = 1 from B to A" in said(last)
    assert last.sums[0][1:] == ("A", "5 + (-4) = 1", "from B; the mask forbids it, so d stays 2")
    assert {"better offer, masked", "wrong value"} <= keys(last)
    assert "the mask forbids it" in latex(scenes, last)
    assert not any("no waiting vertex" in said(scene) for scene in scenes)


def test_a_loop_that_claims_nothing_goes_wrong_at_its_mask():
    assert play(run(loops.own_mask, NEGATIVE)).first_mistake == 4


def test_a_reason_is_given_only_if_it_holds():
    words = said(play(run(loops.opens_at_the_farthest))[2])  # Park waits at 6, and Bridge has 7.
    assert "Now Bridge is final, as a reference search confirms." in words
    assert "no waiting vertex" not in words
    assert "is empty" not in said(play(run(loops.no_refill))[2])


def test_a_value_that_got_worse_is_not_shown_as_improved():
    result = run(loops.no_accumulator)
    scene, park = play(result)[3], TOWN.labels.tolist().index("Park")
    assert park in result.trace[3].worsened
    assert park not in result.trace[3].improved
    assert not scene.frame.won[:, park].any()
    assert "worse" in keys(scene)
    assert next(x for v, *_, x in scene.sums if v == park).endswith("6 → 15, which is worse")
    assert "(worse: Station: ∞)" in repr(result.trace[1])


@pytest.mark.parametrize(
    ("loop", "options", "step", "words"),
    [
        (
            loops.two_rounds,
            {"s": {"Station": 3, "Beach": 0}},
            0,
            "Beach with d = 0 and Station with",
        ),
        (loops.two_rounds, {"cutoff": 9}, -1, "wrong at Library (∞ instead of 9) and Museum"),
        (
            loops.two_rounds,
            {"targets": "Harbour"},
            -1,
            "the distance 16, but its true distance is 13",
        ),
        (loops.two_rounds, {"targets": "Castle"}, -1, "has not reached Castle, but its true"),
        (loops.two_rounds, {"A": CYCLE}, -1, "A cycle improves some routes on every lap"),
        (loops.overestimates, {"targets": "Park"}, -1, "gives Park the distance 7, but its true"),
        (loops.restarts, {}, 3, "starting values again, and begins the phase “second try”."),
        (loops.restarts, {}, -1, "The result agrees with a reference search."),
        (loops.backwards, {"A": NEGATIVE, "s": "C"}, 0, "The loop follows the edges backwards"),
        (loops.backwards, {"A": NEGATIVE, "s": "C"}, -1, "The result agrees with a reference"),
        (loops.backwards, {"A": "S>A:1"}, -1, "no edge by which a route can arrive there."),
        (
            loops.backwards_by_first_visit,
            {"A": "A>S:5 B>S:1 A>B:1"},
            -1,
            "The edge from A to B, followed backwards, still offers 1 + 1 = 2.",
        ),
        (
            loops.widest_by_first_visit,
            {"A": "S>A:1 S>B:5 B>A:4", "semiring": max_min},
            -1,
            "The mask throws away the offer min(5, 4) = 4 from B to A",
        ),
        (
            loops.counts_routes_twice,
            {"A": "S>A:1 A>B:1", "semiring": plus_times},
            -1,
            "The result is wrong at A (2 instead of 1).",
        ),
    ],
)
def test_other_searches(loop, options, step, words):
    assert words in said(play(run(loop, **options))[step])


def test_an_accumulator_that_keeps_the_worse_value_is_a_mistake():
    scenes = play(run(loops.wrong_accumulator, [[0, 1, 4], [0, 0, 2], [0, 0, 0]], 0))
    assert scenes.note == "This loop first goes wrong in round 2."
    assert "max keeps 4 at vertex 2, although the offer 3 is better." in said(scenes[2])


@pytest.mark.parametrize(
    ("side", "words"),
    [(9, "3 values of d have improved. It has made d worse"), (17, "4 values of d have changed")],
)
def test_counts_do_not_call_a_worse_value_improved(side, words):
    result = run(loops.levels_without_a_mask, generators.grid(side), 0, unweighted=True)
    assert words in said(play(result)[2])


def test_a_worse_value_is_found_in_a_trace_of_an_earlier_release():
    result = run(loops.no_accumulator)
    for step in result.trace:
        step.worsened = None
    assert play(result).first_mistake == 1


def test_the_reference_keeps_out_of_closed_vertices():
    closed = graph("S>A:1 A>B:1 S>B:5 B>C:1 C>D:1", no_through=["A"])
    assert "wrong at D (∞ instead of 7)." in said(play(run(loops.two_rounds, closed, "S"))[-1])


@pytest.mark.parametrize(
    ("side", "words"), [(9, "but its true distance is"), (17, "changes there")]
)
def test_a_map_marks_false_claims(side, words):
    scenes = play(run(loops.fixes_when_found, generators.grid(side), 0))
    scene = scenes[scenes.first_mistake]
    assert words in said(scene) or "but d is wrong at" in said(scene)
    assert "wrong value" in keys(scene)


def test_without_a_reference_every_claim_is_the_loops_own():
    A = sparse.eye_array(5_001, k=1, format="csr")
    words = said(Scenes(run(loops.two_rounds, A, 0), None)[-1])
    assert "stopped with 1 vertex still to pass on. The player has not compared" in words
    words = said(Scenes(sssp_la.dijkstra(A, 0, cutoff=3, trace=True), None)[1])
    assert "The loop treats 1 more vertex as final. The loop's reason is that" in words


def test_no_fault_is_found_in_the_librarys_own_loops(runs):
    more = [
        sssp_la.sp2(TOWN, {"Station": 4, "Beach": 0}, cutoff=2, trace=True),
        sssp_la.dijkstra(TOWN, {"Station": 4}, cutoff=2, trace=True),
        sssp_la.a_star(TOWN, "Station", "Campus", np.zeros(TOWN.n), trace=True),
        sssp_la.eic(generators.road(300), 0, trace=True),
    ]
    for result in [*runs.values(), *more]:
        audit = Audit(Terms(result))
        assert (audit.is_checked, audit.first_mistake) == (True, None)


def test_the_last_step_gives_the_route_or_says_that_there_is_none(runs):
    last = play(runs["target"])[-1]
    assert said(last).startswith(
        "The distance to Harbour is 13. The route is Station → Market → Bridge → Harbour."
    )
    arrows = {x.hint for x in last.pictures["graph"].shapes if x.stroke == "orange" and x.hint}
    assert arrows == {"Station → Market: 4", "Market → Bridge: 3", "Bridge → Harbour: 6"}
    for options, words in ({}, "to B."), ({"cutoff": 1}, "to B within the cutoff of 1."):
        result = sssp_la.dijkstra(graph("S>A:1 B>A:1"), "S", targets="B", trace=True, **options)
        assert said(play(result)[-1]).startswith(f"There is no route {words}")
    assert "route" in keys(play(sssp_la.dijkstra(generators.grid(9), 0, targets=9, trace=True))[-1])


def test_a_negative_cycle_plays():
    with pytest.raises(NegativeCycleError) as caught:
        sssp_la.shortest_paths(graph(CYCLE), "S", trace=True)
    error = pickle.loads(pickle.dumps(caught.value))
    assert len(error.trace) > 2
    assert repr(viz.step_through(error)) == repr(viz.step_through(error.trace))
    last = play(run_of(error))[-1]
    assert "the cycle A → B → A, whose length is -1." in said(last)
    arrows = {x.hint for x in last.pictures["graph"].shapes if x.stroke == "red" and x.hint}
    assert arrows == {"A → B: 2", "B → A: -3"}
    with pytest.raises(NegativeCycleError) as caught:
        sssp_la.shortest_paths(graph(CYCLE), "S")
    with pytest.raises(ParameterError, match="trace=True"):
        viz.step_through(caught.value)


def test_explain_writes_the_page_for_a_negative_cycle(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_text("source,target,weight\nS,A,1\nA,B,2\nB,A,-3\n")
    done = CliRunner().invoke(main, "explain a.csv --directed --source S -o a.html")
    assert done.exit_code == 1
    assert "The search has found the cycle A" in Path("a.html").read_text(encoding="utf-8")


def test_a_delta_that_adapts_is_the_steps_own():
    result = sssp_la.delta_star_stepping(generators.road(1_500), 0, trace=True)
    terms = Terms(result)
    for step in result.trace[1::10]:
        numbers = dict(viz.notes.state(terms, step))[""]
        assert numbers.startswith(f"delta (Δ) = {terms.number(step.threshold - step.state.best)},")
    assert play(result).title.endswith("(Δ changes during the run)")


def test_eic_explains_its_width_and_the_edges_that_it_puts_off():
    scenes = play(sssp_la.eic(TOWN, "Station", alpha=0, beta=0.1, trace=True))
    assert "Its width is 4, which 29% of the weights lie below." in said(scenes[1])
    assert "heavier than 3 would end beyond the window, so they are put off" in said(scenes[1])
    assert "put off in earlier windows may end in this one" in said(scenes[2])


@pytest.mark.parametrize(
    "names",
    [
        ["Amsterdam Centraal North", "Amsterdam Centraal South", "Amsterdam Centraal"],
        [f"{'x' * 20}{a}{'y' * 20}{b}" for a in "12" for b in "12"],
        ["a" * 30, "a" * 31, "a" * 15 + "…"],
    ],
)
def test_shortened_names_differ(names):
    assert len(set(short_names(names))) == len(names)
    assert short_names(["A place with a very long name", 7]) == ["A place with a …", "7"]


def test_steps_and_slices_print_briefly(runs, monkeypatch):
    trace = runs["sp2"].trace
    assert repr(trace[1]).splitlines()[2] == "  frontier: Station"
    assert len(repr(trace[1])) < 300
    assert len(repr(trace[1].products)) < 200
    assert trace[0:2] == [trace[0], trace[1]]
    assert len(repr(trace[0:2]).splitlines()) == 3
    monkeypatch.setattr("sys.stdout", type("Console", (), {"encoding": "cp1252"}))
    assert b"d<s> = 0" in str(trace[0:2]).encode("cp1252")
