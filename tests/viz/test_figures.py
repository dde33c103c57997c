"""The figures show the run's own numbers, for any graph, and refuse bad arguments clearly."""

import io
import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse

import sssp_la
from sssp_la import ParameterError, generators, viz
from sssp_la.planning.methods import METHODS
from sssp_la.viz.frames import frames
from sssp_la.viz.geometry import Geometry
from sssp_la.viz.layout import positions, separations
from sssp_la.viz.shapes import PALETTE, short_number

matplotlib = pytest.importorskip("matplotlib")
Figure = pytest.importorskip("matplotlib.figure").Figure
pytestmark = pytest.mark.filterwarnings("error")
CHAIN = [[0, 2, 9], [0, 0, 3], [0, 0, 0]]


@pytest.fixture
def ax():
    return Figure(dpi=40).subplots()


def words(ax):
    return [text.get_text() for text in ax.texts]


def row(ax, name):
    """The numbers written to the right of a vector's name."""
    x, y = next(text for text in ax.texts if text.get_text() == name).get_position()
    level = [t for t in ax.texts if t.get_position()[1] == y and t.get_position()[0] > x]
    return [text.get_text() for text in sorted(level, key=lambda text: text.get_position())]


def test_each_distance_lies_where_pos_puts_its_vertex(ax):
    result = sssp_la.dijkstra(CHAIN, 0)
    assert viz.draw_graph(result, pos={0: (0, 0), 1: (1, 5), 2: (9, 0)}, ax=ax) is ax
    inside = {t.get_text(): t.get_position() for t in ax.texts if t.get_color() == "#ffffff"}
    assert sorted(inside, key=inside.get) == ["0", "2", "5"]
    assert inside["2"][1] < inside["0"][1] == inside["5"][1]  # higher on the page


@pytest.mark.parametrize("method", [m.function for m in METHODS.values()], ids=METHODS)
def test_the_product_shows_the_trace(method, town, ax):
    result = method(town, "Station", trace=True)
    assert viz.draw_product(result, 2, ax=ax) is ax
    last, step = result.trace[1:3]
    assert row(ax, step.products[0].formula.split("= ")[1]) == [
        f"{x:g}" for x in step.product if x < np.inf
    ]
    for name, d in ("old d", last.distances), ("new d", step.distances):
        assert row(ax, name) == [f"{x:g}".replace("inf", "∞") for x in d]


@pytest.mark.parametrize("method", [m.function for m in METHODS.values()], ids=METHODS)
def test_the_growing_tree_explains_every_distance(method):
    A = generators.uniform_random(20, 2, weights=generators.discretized(2))
    result = method(A, 0, trace=True)
    weights = (A.toarray() > 0) if result.stats.method == "dawn" else A.toarray()
    for frame in frames(result):
        tails, heads = np.nonzero(frame.tree & frame.improved)
        assert (frame.before[tails] + weights[tails, heads] == frame.after[heads]).all()
        assert frame.relaxed[tails, heads].all()
        assert frame.tree.sum(axis=0).tolist() == [0, *np.isfinite(frame.after[1:])]


def every_figure(graph, source):
    """Draw and render them all. Returns the axes."""
    result, figure = sssp_la.bellman_ford(graph, source, trace=True), Figure(dpi=20)
    axes = figure.subplots(8)
    viz.draw_graph(graph, ax=axes[0])
    viz.draw_graph(result, target=source, ax=axes[1])
    viz.draw_graph(result, -1, ax=axes[2])
    viz.draw_product(result, -1, ax=axes[3])
    viz.draw_split(graph, 2, ax=axes[4])
    viz.plot_frontiers({source: result}, ax=axes[5])
    viz.plot_final({source: result}, by="seconds", ax=axes[6])
    viz.draw_matrix(graph, 2, ax=axes[7])
    figure.savefig(io.BytesIO(), format="svg")
    return axes


@pytest.mark.parametrize(
    "A",
    [
        [[0]],
        [[1, 2**62], [0, 0]],
        [[0, -1.5, 1e300], [2, 0, 0], [0, 0, 0]],
        np.zeros((5, 5)),
        np.zeros((70, 70)),
        generators.grid(9, weights="constant"),
        sparse.eye_array(6_000, k=1, format="csr")[:, ::-1],
    ],
    ids=["one vertex", "loop", "negative", "no edges", "many islands", "dots", "histograms"],
)
def test_every_figure_draws(A):
    assert all(ax.has_data() for ax in every_figure(sssp_la.Graph(A), 0))


def test_labels_are_drawn_literally(awkward):
    axes = every_figure(awkward, r"$\nonsense{$")  # which fails to render as mathematics
    assert {"$x$", r"$\nonsense{$", "<img src=x oner…"} <= set(words(axes[1])) & set(words(axes[3]))
    assert axes[5].get_legend().get_texts()[0].get_text() == r"$\nonsense{$"


def test_a_large_graph_is_summarised(ax):
    result = sssp_la.dawn(generators.grid(80), 0, trace=True)
    assert viz.draw_graph(result, ax=ax).patches[0].get_data().values.sum() == 6_400
    shown = words(viz.draw_product(result, 3, ax=Figure().subplots()))
    assert shown[1::2] == [f"{k} of {w}" for k, w in zip(
        (3, 10, 4, 10), ("6,400 vertices", "25,280 edges", *["6,400 vertices"] * 2), strict=True
    )]  # fmt: skip


def test_a_step_of_elimination_is_drawn_with_its_factor(runs, ax):
    shown = words(viz.draw_product(runs["elimination"], -1, ax=ax))
    assert {"L", "Lᵀ min.+ d"} <= set(shown)
    assert "35" in shown
    assert "16" not in row(ax, "Station")  # an edge of A, but not of this level


@pytest.mark.parametrize("name", ["max_min", "any_pair", "plus_times"])
def test_a_result_is_drawn_in_its_own_semiring(runs, name, ax):
    inks = "#ffffff", PALETTE["muted"][0]
    centres = {
        (z.real, z.imag) for z in Geometry(runs[name].graph, None, name != "any_pair").centres
    }
    texts = viz.draw_graph(runs[name], ax=ax).texts
    shown = [t.get_text() for t in texts if t.get_position() in centres and t.get_color() in inks]
    assert shown == [short_number(float(x)) for x in runs[name]]
    large = sssp_la.shortest_paths(sparse.eye_array(70, k=1), 0, semiring=name)
    assert "Distances" not in viz.draw_graph(large, ax=Figure().subplots()).get_title()


def test_the_matrix_is_split_at_delta(ax):
    texts = viz.draw_matrix(CHAIN, 3, ax=ax).texts
    x = {text.get_text(): text.get_position()[0] for text in texts}
    assert x["A_L, w ≤ 3: 2 entries"] < x["A_H, w > 3: 1 entry"]
    assert x["3"] < ax.get_xlim()[1] / 2 < x["9"]


@pytest.mark.parametrize("draw", [viz.draw_graph, viz.draw_matrix])
def test_figures_follow_the_font_size(town, draw):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    for size in 10, 16:
        with matplotlib.rc_context({"font.size": size}):
            ax = draw(town)
            ax.figure.draw_without_rendering()
        pyplot.close(ax.figure)
        assert ax.texts[words(ax).index("Park")].get_fontsize() == pytest.approx(size, rel=0.1)


def test_the_split_counts_a_weight_equal_to_delta_as_light(ax):
    A = generators.grid(9)
    light, heavy = (patch.get_data() for patch in viz.draw_split(A, A.data[0], ax=ax).patches)
    assert (light.values.sum(), heavy.values.sum()) == ((A.data <= A.data[0]).sum(), A.nnz)


def test_charts_plot_the_traces_and_name_what_differs(town, ax):
    runs = [sssp_la.delta_stepping(town, "Station", delta, trace=True) for delta in (3, 9)]
    runs.append(sssp_la.dawn(town, "Station", trace=True))
    for line, run in zip(viz.plot_frontiers(iter(runs), ax=ax).lines, runs, strict=True):
        assert line.get_ydata().tolist() == [step.frontier_size for step in run.trace[1:]]
    names = [text.get_text() for text in ax.get_legend().get_texts()]
    assert names == ["delta_stepping, delta=3", "delta_stepping, delta=9", "dawn"]


@pytest.mark.parametrize(("weights", "delta"), [("uniform", 32), ("uniform", 7.5), ("float", 0.3)])
def test_no_bar_of_the_split_is_both_light_and_heavy(weights, delta, ax):
    A = generators.grid(40, weights=weights)
    light, total = (patch.get_data().values for patch in viz.draw_split(A, delta, ax=ax).patches)
    assert ((light == 0) | (light == total)).all()
    assert (light.sum(), total.sum()) == ((A.data <= delta).sum(), A.nnz)


def test_a_long_run_is_averaged_and_says_so(ax):
    run = sssp_la.dawn(generators.grid(100), 0, trace=True)  # level k holds min(k, 200 - k)
    rounds, sizes = viz.plot_frontiers(run, ax=ax).lines[0].get_data()
    assert len(rounds) < 40
    assert (rounds[0], ax.get_legend().get_texts()[0].get_text()) == (1, "dawn (averaged)")
    assert np.count_nonzero(sizes != np.minimum(rounds, 200 - rounds)) <= 1  # the peak's group


def test_a_histogram_marks_the_target(ax):
    result = sssp_la.dawn(generators.grid(80), 0)
    assert viz.draw_graph(result, target=85, ax=ax).lines[0].get_xdata() == [6, 6]


def test_short_names_lie_in_the_discs_of_a_bare_graph(ax):
    places = {t.get_text(): t.get_position() for t in viz.draw_graph(CHAIN, ax=ax).texts}
    centre = Geometry(sssp_la.Graph(CHAIN), None).centres[1]
    assert places["1"] == (centre.real, centre.imag)


def test_logarithmic_axes_have_plain_numbers(ax):
    viz.plot_delta_sweep(CHAIN, 0, [1, 10_000], ax=ax).figure.draw_without_rendering()
    assert {"1", "100", "10,000"} <= {label.get_text() for label in ax.get_xticklabels()}


def test_the_sweep_plots_real_runs(town, ax):
    line = viz.plot_delta_sweep(town, "Station", ax=ax).lines[0]
    runs = [sssp_la.delta_stepping(town, "Station", delta) for delta in line.get_xdata()]
    rounds = np.array([run.stats.rounds for run in runs])
    np.testing.assert_allclose(line.get_ydata(), rounds / rounds.min())


def test_a_dark_style_gets_light_text(town):
    with pytest.importorskip("matplotlib.style").context("dark_background"):
        ax = viz.draw_graph(town, ax=Figure().subplots())
    assert ax.texts[words(ax).index("Park")].get_color() == PALETTE["ink"][1]


@pytest.mark.parametrize("A", [generators.grid(1, 60), 1 - np.eye(30), sparse.eye_array(12, k=9)])
def test_discs_never_overlap(A):
    geometry = Geometry(sssp_la.Graph(A), None)
    centres = np.array([(z.real, z.imag) for z in geometry.centres])
    assert separations(centres).min() > 2.5 * geometry.radius


def test_the_layout_is_the_same_every_time():
    first, second = (positions(sssp_la.example_graph(), None) for _ in range(2))
    np.testing.assert_array_equal(first, second)


def test_short_numbers():
    numbers = (0, -0.0, 0.12345, 99.96, 1234.6, -7, 12_345_678, 1e-9, -np.inf, 1 / 3, 12345.678)
    assert (
        " ".join(map(short_number, numbers))
        == "0 0 0.12345 99.96 1234.6 -7 1.23e7 1e-9 -∞ 0.333 12346"
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: viz.draw_product(sssp_la.sp1(CHAIN, 0)), "call sp1 with trace=True"),
        (lambda r: viz.step_through(r.trace), "expected the result of a run; got Trace"),
        (lambda r: viz.draw_product(r, 4), "from 0 to 3; got 4"),
        (lambda r: viz.draw_product(r, 1.5), "whole number"),
        (lambda r: viz.draw_graph(r, 1, target=2), "step or target"),
        (lambda r: viz.draw_graph(CHAIN, target=2), "not a graph"),
        (lambda r: viz.draw_graph(r, pos={0: (0, 0)}), "no place for vertex 1"),
        (lambda r: viz.draw_graph(r, pos=[(0, 0), (1, 1), (np.nan, 0)]), "finite"),
        (lambda r: viz.draw_graph(r, pos="spring"), "each of the 3 vertices"),
        (lambda r: viz.draw_graph(r, ax=Figure().subplots(2)), "one matplotlib Axes"),
        (lambda r: viz.draw_split(CHAIN, 0), "greater than 0"),
        (lambda r: viz.plot_final(r, by="hours"), "'round' or 'seconds'"),
        (lambda r: viz.plot_frontiers([]), "no result"),
        (lambda r: viz.plot_delta_sweep(CHAIN, 0, [1, np.inf]), "finite numbers"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ParameterError, match=message):
        call(sssp_la.dijkstra(CHAIN, 0, trace=True))


def test_only_figures_need_an_extra(tmp_path):
    script = """
import sys
sys.modules["matplotlib"] = None
from sssp_la import dijkstra, example_graph, viz
result = dijkstra(example_graph(), "Station", trace=True)
print("<script>" in viz.step_through(result)._repr_html_())
for name in "step.svg", "step.tex":
    viz.step_through(result).save(name, step=1)
viz.draw_graph(result)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout == "True\n"
    assert "MissingExtraError: this needs matplotlib" in done.stderr
