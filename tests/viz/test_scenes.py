"""What the player says about a step is true, and is in the algorithm's own terms."""

import json
import re
import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pytest

import sssp_la
from sssp_la import GraphFormatError, generators
from sssp_la.algebra import Search, min_plus, plus_pair
from sssp_la.results.loop import Log
from sssp_la.viz import notes
from sssp_la.viz.frames import frames
from sssp_la.viz.geometry import FONT, Geometry
from sssp_la.viz.layout import positions
from sssp_la.viz.scenes import Scenes
from sssp_la.viz.shapes import extent
from sssp_la.viz.terms import Terms

CELL = """
from sssp_la.algebra import Search, max_min
def widest(A, s, **options):
    '''Not shown.'''
    with Search(A, s, max_min, **options) as S:
        d, A, f = S.d, S.A, S.sources
        while f:
            f = d(max) << max_min(f @ A)  # widen
        return S.result()
"""


def said(result, step):
    return " ".join(Scenes(result, None)[step].sentence)


def texts(picture):
    return [shape.text for shape in picture.shapes if shape.kind == "text"]


@pytest.mark.parametrize(
    ("run", "step", "words"),
    [
        ("delta_stepping", 1, "Bucket 0, [0, 8), is the first that is not empty. It holds Station"),
        ("delta_stepping", 2, "was refilled with Market and Park, so their light edges"),
        ("delta_stepping", 4, "Bucket 0, [0, 8), is empty, so its heavy edges are relaxed."),
        ("delta_stepping", 4, "Now Bridge, Market and Park are final, because the bucket is"),
        ("dijkstra", 2, "θ is the best distance in the queue, which is 4. Market has d ≤ θ"),
        ("rho_stepping", 2, "7. Market and Park have d ≤ θ and go into f, while 2 vertices wait"),
        ("radius_stepping", 2, "θ stays at 4. Market has d ≤ θ and goes into f"),
        ("bellman_ford", 2, "The loop passes on what improved in the last round"),
        ("sp1", 2, "Now Park is fixed, because every edge into it has been relaxed."),
        ("rho_stepping", 3, "or ∞ if no more than ρ are queued”, and θ is 7 again. Bridge and"),
        ("sp2", 2, "Now Bridge is fixed, because the least unexplored d is 6, and no later offer"),
        ("sp2", 2, "plus the lightest incoming edge (7 ≤ 6 + 3)."),
        ("sp2", 2, "The mask forbids 1 other offer."),
        ("eic", 1, "Its width is 35, the most that EIC allows, because a typical unfinished"),
        ("dawn", 0, "It counts hops"),
        ("cutoff", 3, "The cutoff of 12 drops the offer to Harbour."),
        ("target", -1, "leaves out the values that were not yet final"),
        ("max_min", 0, "where d is ∞. Everywhere else d is -∞"),
        ("plus_times", 0, "Every route adds to d"),
        ("no_through", 1, "No route may pass through vertex 8."),
        ("negative", -1, "the cutoff is applied only now"),
        ("elimination", 1, "In the phase “up”, "),
    ],
)
def test_sentences(runs, run, step, words):
    assert words in said(runs[run], step)


@pytest.mark.parametrize("options", [{}, {"in_version": False}, {"out_version": True}])
def test_a_rule_by_weight_shows_numbers_that_hold(options):
    graphs = generators.kronecker(4), generators.grid(4, weights="float")
    scenes = (x for A in graphs for x in Scenes(sssp_la.sp2(A, 15, trace=True, **options), None))
    words = " ".join(scene.sentence[1] for scene in scenes)
    tests = re.findall(r"([\d.]+) ≤ ([\d.]+) \+ ([\d.∞]+)", words)
    assert tests
    assert all(float(d) <= 1.01 * (float(m) + float(w.replace("∞", "inf"))) for d, m, w in tests)
    assert ("along the lightest edge out of" in words) == ("out_version" in options)
    assert "names the rule" not in words


@pytest.mark.parametrize("rule", ["in-weight", "out-weight"])
def test_a_rule_that_does_not_hold_gets_no_proof(rule):
    with Search([[0, 1, 9], [0, 0, 1], [0, 0, 0]], 0, min_plus, trace=True) as S:
        S.fix(S.d(min) << min_plus(S.sources @ S.A), rule)
        words = said(S.result(), 1)
    assert "Now vertex 1 is final, because" in words
    assert "The loop declares vertex 2 final at 9, but its true distance is 2." in words


def test_a_count_of_final_vertices_does_not_read_as_a_total():
    result = sssp_la.dawn(generators.grid(20), 0, trace=True)
    assert "Now 4 more vertices are" in said(result, 3)


def test_the_state_leaves_out_what_has_no_part_in_the_step(runs):
    numbers = dict(Scenes(runs["rho_stepping"], None)[3].state)[""]
    assert numbers == "rho (ρ) = 2, theta (θ) = 7, least = 6"
    across = Scenes(runs["elimination"], None)[2]
    assert "" not in dict(across.state)  # the counters of the way up


def test_each_restart_says_why(runs):
    sentences = [scene.sentence[0] for scene in Scenes(runs["restarts"], None)]
    assert sum("look negative" in words for words in sentences) == 2


def test_the_state_has_buckets_counts_and_parameters(runs):
    state = dict(Scenes(runs["delta_stepping"], None)[4].state)
    assert state["Q"] == "bucket 1, [8, 16) – Library: 9, Museum: 9, Harbour: 13"
    assert state["bucket"] == "Bridge, Market, Park, Station"
    state = dict(Scenes(runs["sp2"], None)[3].state)
    assert "Museum: 1" in state["pred"]
    assert state.keys() == {"fixed", "Q", "pred", "R"}  # and nothing left from the last round
    assert "rho (ρ) = 2" in dict(Scenes(runs["rho_stepping"], None)[1].state)[""]


def test_every_symbol_has_a_key_and_a_set_has_one_name(runs):
    for result in runs.values():
        terms = Terms(result)
        for step in result.trace:
            symbols = dict(notes.symbols(terms, step, step.products))
            for product in step.products:
                assert {product.target, product.operand, product.matrix} <= symbols.keys()
                assert not product.mask or f"⟨{product.mask}⟩" in symbols
    assert "∞" in dict(Scenes(runs["max_min"], None)[1].symbols)
    scene = Scenes(runs["sp2"], None)[3]
    assert "Q" in dict(scene.symbols)
    graph, product = scene.pictures.values()
    keys = {key.meaning for key in graph.keys + product.keys}
    assert {"R", "fixed"} <= keys
    assert {"R", "R min.+ A"} <= set(texts(product))
    assert not {"f", "final"} & {*keys, *texts(product), *" ".join(scene.sentence).split()}


def test_an_arrow_says_which_old_value_it_carried(runs):
    scenes = Scenes(runs["delta_stepping"], None)
    assert "7 + 3" in texts(scenes[2].pictures["graph"])
    assert "7 + 3" in dict(scenes[2].symbols)
    assert "7 + 3" not in texts(scenes[3].pictures["graph"])


def test_the_last_scene_is_the_result(runs):
    for result in runs.values():
        assert [*frames(result)][-1].after.tolist() == [float(x) for x in result]
    assert "9 of 13 vertices reached" in said(runs["target"], -1)


@pytest.mark.parametrize(
    ("direct", "shown"), [(100.4, "100.4 → 100.2"), (100.2000001, "100.2000001 →")]
)
def test_a_small_change_shows(direct, shown):
    result = sssp_la.bellman_ford([[0, direct, 100.1], [0, 0, 0], [0, 0.1, 0]], 0, trace=True)
    assert shown in said(result, 2)


def test_elimination_shows_its_levels_and_shortcuts(runs):
    result, scene = runs["elimination"], Scenes(runs["elimination"], None)[2]
    levels = [words.split(", ") for name, words in scene.state if name[:4] in ("core", "stag")]
    assert len(levels) == result.stats.parameters["levels"] + 1
    assert sorted(v for level in levels for v in level) == sorted(result.graph.labels)
    dashed = [shape.hint for shape in scene.pictures["graph"].shapes if shape.dashed and shape.hint]
    assert dashed
    for hint in dashed:
        tail, head, length = hint.replace(" →", ":").split(": ")
        assert sssp_la.dijkstra(result.graph, tail)[head] == int(length)


def test_a_students_names_are_used(town):
    with Search(town, "Station", min_plus, trace=True) as S:
        (light, heavy), Q, delta = S.A.split(8), S.queue(), 8
        while S.open(least := Q.min()):
            done = near = Q.pop(end := S.bucket_end(least, delta))
            while near:
                Q.push(S.d(min) << min_plus(near @ light))
                done |= (near := Q.pop(end))
            Q.push(S.d(min) << min_plus(done @ heavy))
        scene = Scenes(S.result(), None)[4]
    assert scene.formula == "d min= done min.+ heavy"
    assert scene.sentence[0].startswith("Bucket 0, [0, 8), is empty, so its heavy edges")
    assert [line.strip() for mark, line in scene.loop if mark] == [
        "Q.push(S.d(min) << min_plus(done @ heavy))"
    ]


def test_the_picture_is_of_the_product_that_writes_to_d(town):
    with Search(town, "Station", min_plus, trace=True) as S:
        f, tries = S.sources, S.vector(0)
        while f:
            tries("+") << plus_pair(f @ S.A)
            f = S.d(min) << min_plus(f @ S.A)
        scene = Scenes(S.result(), None)[2]
    assert scene.sums[0][1:3] == ("Bridge", "min(16 + 6, 4 + 3) = 7")
    assert "Another product writes to tries." in scene.sentence[1]


@pytest.mark.parametrize("width", [3, np.inf])
def test_a_threshold_without_a_queue_chooses_nothing(width):
    with Search([[0, 0.5], [0, 0]], 0, min_plus, trace=True) as S:
        early = S.sources
        S.bucket_end(0, width, since=0)
        S.d(min) << min_plus(early @ S.A)
        shown = said(S.result(), 1)
    assert "d ≤ θ" not in shown
    assert "early holds vertex 0" in shown
    assert "e308" not in shown


def test_a_notebook_cell_plays_with_its_line_marked(tmp_path):
    pytest.importorskip("IPython")
    script = f"""
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell(ipython_dir={str(tmp_path)!r})
shell.run_cell({CELL!r})
shell.run_cell("import sssp_la; r = widest(sssp_la.example_graph(), 'Station', trace=True)")
shell.run_cell("def widest(): 'another'")
shell.run_cell("print(ascii(sssp_la.viz.step_through(r)._repr_html_()))")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    found, parser = {}, HTMLParser()
    parser.handle_starttag = lambda _, attributes: found.update(attributes)
    parser.feed(eval(done.stdout))
    run = json.loads(found["data-run"])
    lines = dict(run["listings"][0]["lines"])
    assert run["title"] == "Widest paths from Station by widest"
    assert [lines[k].strip() for k in run["steps"][1]["marked"]] == [
        "f = d(max) << max_min(f @ A)  # widen"
    ]
    assert len(lines) == 6


def test_a_listing_is_the_code_that_ran_or_none(town, tmp_path):
    (path := tmp_path / "mine.py").write_text(CELL)
    exec(compile(CELL, str(path), "exec"), names := {})
    first = names["widest"](town, "Station", trace=True)
    path.write_text(f"# a new line\n{CELL}")
    second = names["widest"](town, "Station", trace=True)
    assert (True, "    f = d(max) << max_min(f @ A)  # widen") in Scenes(first, None)[1].loop
    assert Scenes(second, None)[1].listing is None
    assert dict(Scenes(second, None)[1].state)["f"] == "Station"


@pytest.mark.parametrize("clustered", [False, True])
def test_names_are_clear_of_each_other_and_beside_their_discs(country, clustered):
    pos = np.random.default_rng(0).normal(size=(country.n, 2)) ** 3 if clustered else None
    at = Geometry(country, pos)
    places = np.array([name.at[:2] for name in at.name_captions])
    halves = np.array([(extent(name, FONT) / 2, FONT / 2) for name in at.names])
    centres = np.array([(z.real, z.imag) for z in at.centres])
    gaps = np.linalg.norm((abs(places[:, None] - centres) - halves[:, None]).clip(0), axis=2)
    assert gaps.argmin(axis=1).tolist() == list(range(country.n))
    assert (abs(places[:, None] - places) < halves[:, None] + halves).all(axis=2).sum() == country.n


def dots(scene, colour):
    return {int(s.hint) for s in scene.pictures["map"].shapes if s.hint and s.stroke == colour}


def test_the_map_shows_the_search_spreading():
    result = sssp_la.dawn(generators.grid(20), 0, trace=True)
    for k, scene in enumerate(Scenes(result, None)):
        for colour, level in (
            ("orange", result.distances == k - 1),
            ("blue", result.distances < k - 1),
        ):
            assert dots(scene, colour) == set(np.flatnonzero(level))


def test_a_map_ends_on_the_result_even_if_its_log_is_full(monkeypatch):
    monkeypatch.setattr(Log, "_ROOM", 200)
    result = sssp_la.dijkstra(generators.grid(10), 0, targets=55, trace=True)
    scenes = Scenes(result, None)
    assert dots(scenes[-1], "blue") == set(np.flatnonzero(np.isfinite(result.distances)))
    assert "the trace has room only" in scenes.note


def test_positions_come_from_a_dimacs_file(tmp_path):
    (path := tmp_path / "a.co").write_text("c x\np aux sp co 3\nv 2 -5 1\nv 1 0 0\nv 3 7 2.5\n")
    graph = sssp_la.Graph(np.ones((3, 3)))
    assert positions(graph, path).tolist() == [[0, 0], [-5, 1], [7, 2.5]]
    bad = {
        "v 1 0 0": "no place for vertex 2",
        "v 1 0 0\nv 2 x 0": "line 2",
        "v 1 0 0\nv 1 1 1": "second",
    }
    for content, message in bad.items():
        path.write_text(content)
        with pytest.raises(GraphFormatError, match=message):
            positions(graph, str(path))
