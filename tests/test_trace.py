"""A trace tells the truth about the run, within its memory bound, and reads well."""

import gc
import sys
from functools import partial
from html.parser import HTMLParser

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import sssp_la
from sssp_la import generators
from sssp_la.algebra import Search, min_plus
from sssp_la.graph import Graph
from sssp_la.planning.methods import METHODS
from sssp_la.results.paths import answer_of

VARIANTS = {
    **{name: method.function for name, method in METHODS.items()},
    "auto": sssp_la.shortest_paths,
    "narrow buckets": partial(sssp_la.delta_stepping, delta=2),
    "pull": partial(sssp_la.dawn, direction="pull"),
    "out-weight": partial(sssp_la.sp2, out_version=True),
    "own threshold": partial(sssp_la.stepping, threshold=np.median, finish=True),
}
every_method = pytest.mark.parametrize("method", VARIANTS.values(), ids=VARIANTS)
CHAIN = [[0, 2, 9], [0, 0, 3], [0, 0, 0]]


def final_count(step):
    return sum(step.final_counts.values())


def check_counts(result):
    trace, stats = result.trace, result.stats
    assert trace[-1].round == stats.rounds
    passes = 2 if stats.method in ("sp1", "sp2") else 1  # the second counts predecessors
    assert passes * sum(step.edges_scanned for step in trace) == stats.edges_scanned
    assert sum(step.frontier_size for step in trace) >= stats.expansions
    assert sum(map(final_count, trace)) == np.isfinite(result.distances).sum()
    assert sorted(times := [step.seconds for step in trace]) == times
    for rule, count in stats.get("fixed_by", {}).items():
        assert sum(step.final_counts.get(rule, 0) for step in trace) == count


def check_products(result, cutoff):
    """Replay every product on the dense matrix."""
    entries, n = result.graph.to_scipy().tocoo(), result.graph.n
    A = np.full((n, n), np.inf)
    A[entries.row, entries.col] = entries.data
    for last, step in zip(result.trace, result.trace[1:], strict=False):
        rows = np.where((step.weights[0] < A) & (step.weights[1] >= A), A, np.inf)[step.frontier]
        product = (last.distances[step.frontier, None] + rows).min(axis=0, initial=np.inf)
        product[step.masked] = np.inf
        if step.semiring == "min.plus":
            offers = product
        else:
            hop = 1 if answer_of(result).query.hops else result.graph.weight_range[0]
            offers = np.where(product < np.inf, last.distances[step.frontier[0]] + hop, np.inf)
            product = np.where(product < np.inf, 1, np.inf)
        np.testing.assert_array_equal(step.product, product)
        d = np.minimum(last.distances, np.where(offers <= cutoff, offers, np.inf))
        np.testing.assert_array_equal(step.distances, d)
        np.testing.assert_array_equal(step.improved, np.flatnonzero(d < last.distances))
        assert (step.frontier_size, step.improved_count) == (len(rows), len(step.improved))
        assert step.round == last.round + 1
        assert step.mask or not len(step.masked)
        if step.threshold is not None:
            assert (last.distances[step.frontier] <= step.threshold).all()


def check_finality(result):
    final = []
    for step in result.trace:
        assert {rule: len(fixed) for rule, fixed in step.final.items()} == step.final_counts
        final += [v for fixed in step.final.values() for v in fixed]
        np.testing.assert_array_equal(step.distances[final], result.distances[final])
    assert sorted(final) == np.flatnonzero(np.isfinite(result.distances)).tolist()


def check(result, cutoff=None):
    check_counts(result)
    check_products(result, np.inf if cutoff is None else cutoff)
    check_finality(result)


@st.composite
def queries(draw):
    n = draw(st.integers(1, 9))
    vertex, scale = st.integers(0, n - 1), draw(st.sampled_from([1, 0.1]))
    edges = draw(st.lists(st.tuples(vertex, vertex, st.integers(0, 9)), min_size=n, max_size=30))
    tails, heads, weights = np.array(edges).T
    A = sparse.coo_array((weights * scale, (tails, heads)), shape=(n, n))
    graph, vertices = (
        Graph(A, directed=draw(st.booleans())),
        st.lists(vertex, min_size=1, max_size=2),
    )
    limits = {"targets": st.none() | vertices, "cutoff": st.none() | st.integers(0, 9)}
    return graph, draw(vertices), draw(st.fixed_dictionaries(limits))


@every_method
@settings(max_examples=25)
@given(queries())
def test_steps_are_the_real_products(method, query):
    graph, sources, options = query
    check(method(graph, sources, trace=True, **options), options["cutoff"])


@every_method
@pytest.mark.parametrize("A", [generators.kronecker(7), generators.road(90, one_way=0.2)])
def test_steps_on_graphs_with_bands_and_pulls(method, A):
    graph = Graph(A)
    source = int(graph.out_degrees.argmax())
    plain, result = method(graph, source), method(graph, source, trace=True)  # the second may pull
    check(result)
    assert plain.trace is None
    np.testing.assert_array_equal(plain.distances, result.distances)


@pytest.mark.parametrize("A", [generators.kronecker(7), generators.road(90, one_way=0.2)])
def test_steps_of_elimination(A):
    """Its products are with the factors, so only their effect on d can be replayed."""
    result = sssp_la.factorize(A).solve(int(Graph(A).out_degrees.argmax()), trace=True)
    check_counts(result)
    for last, step in zip(result.trace, result.trace[1:], strict=False):
        np.testing.assert_array_equal(step.distances, np.minimum(last.distances, step.product))
        for fixed in step.final.values():
            np.testing.assert_array_equal(step.distances[fixed], result.distances[fixed])


@every_method
def test_reading_the_variables_changes_no_count(method):
    A = generators.road(60)
    plain, traced = (method(Graph(A), 0, trace=trace).stats for trace in (False, True))
    for count in "rounds", "expansions", "edges_scanned":
        assert plain[count] == traced[count]


@pytest.mark.parametrize("form", ["array", "tournament"])
def test_the_state_has_what_the_queue_would_say(form):
    def run(asks):
        answers = []
        with Search(generators.road(60), 0, min_plus, trace=True) as S:
            Q = S.queue(form)
            while S.open(least := Q.min()):
                f = Q.pop(end := S.bucket_end(least, 3 * S.A.weights[1]))
                while f:
                    answers.append(asks and Q.waiting.to_dict())
                    Q.push(S.d(min) << min_plus(f @ S.A))
                    f = Q.pop(end)
            return S.result().trace, answers

    queues = [x for step in run(False)[0][1:] for x in step.state.variables if x.kind == "queue"]
    assert [dict(zip(x.positions, x.values, strict=True)) for x in queues] == run(True)[1]


def test_a_frontier_with_no_name_is_not_taken_for_a_variable():
    with Search(CHAIN, 0, min_plus, trace=True) as S:
        f = S.d(min) << min_plus(S.sources @ S.A)
        S.d(min) << min_plus((f <= 2) @ S.A)
        assert [step.products[0].operand for step in S.result().trace[1:]] == ["f", "f′"]


def test_closing_a_bucket_leaves_the_next_one_open():
    result = sssp_la.delta_stepping(sssp_la.example_graph(), "Station", 8, trace=True)
    assert sorted(result.distances[result.trace[4].final["bucket"]]) == [4, 6, 7]


def test_a_dense_frontier_is_masked_or_pulled():
    A = np.random.default_rng(0).integers(1, 99, (250, 250))
    result = sssp_la.bellman_ford(sssp_la.prepare(A), 0, trace=True)
    check(result)
    assert any(step.direction == "pull" for step in result.trace)
    assert any(step.mask for step in sssp_la.bellman_ford(A, 0, trace=True).trace)


def test_with_negative_weights_nothing_is_final_before_the_end():
    A = [[0, 2, 5, 0], [0, 0, 0, 1], [0, -4, 0, 0], [0, 0, 0, 0]]
    result = sssp_la.bellman_ford(A, 0, trace=True)
    check(result)
    assert [step.final_counts for step in result.trace if step.final] == [{"fixed point": 4}]


def test_a_bucket_makes_final_only_its_own_members():
    trace = sssp_la.delta_stepping(CHAIN, 0, 3, trace=True).trace
    rules = {v: rule for step in trace for rule, fixed in step.final.items() for v in fixed}
    assert rules == {0: "source", 1: "bucket", 2: "bucket"}
    assert [step.final_counts for step in trace[3:]] == [{"bucket": 1}, {}, {"bucket": 1}]


@pytest.mark.parametrize(
    ("scale", "delta", "shown"), [(1, 3, "≤ 2"), (1.5, 3, "< 3"), (1, np.inf, "≤ ∞")]
)
def test_thresholds_read_as_the_end_of_the_bucket(scale, delta, shown):
    trace = sssp_la.delta_stepping(np.multiply(CHAIN, scale), 0, delta, trace=True).trace
    assert f" {shown} " in repr(trace).splitlines()[2]


@every_method
def test_a_large_graph_keeps_counts_only(method):
    result = method(generators.grid(17), 0, trace=True)
    check_counts(result)
    assert all(step.frontier is step.distances is step.final is None for step in result.trace)
    assert len(repr(result.trace).splitlines()) <= 61
    assert result.trace.to_pandas()["final_count"].sum() == 17**2


def test_late_rounds_are_added_up():
    result = sssp_la.dawn(generators.grid(1, 20_050), 0, trace=True)
    check_counts(result)
    assert len(result.trace) == 20_001
    assert (result.trace[-1].formula, result.trace[-1].frontier_size) == ("all later rounds", 51)


def test_the_fullest_possible_trace_stays_under_32_mb():
    with Search(Graph(np.ones((256, 256))), range(256), min_plus, trace=True) as S:
        d, everyone, seen = S.d, S.sources, S.vector(np.arange(256) > 0)
        light, _ = S.A.split(1)
        del S._state.watchers[0]  # This guard would stop a loop that changes nothing.
        one = d[0] | d[1]
        for k in range(20_100):
            S._state.threshold = k / 3
            d(~seen, min) << min_plus((everyone if k < 2000 else one) @ light)
        trace = S.result().trace
    assert len(trace) > 20_000
    assert 16e6 < size_of(trace) < 32e6


def size_of(root):
    """The bytes of all that it holds. tracemalloc would slow the search tenfold."""
    found, waiting = {}, [root]
    while waiting:
        if id(thing := waiting.pop()) not in found and not callable(thing):
            found[id(thing)] = thing
            waiting += [thing.base] if isinstance(thing, np.ndarray) else gc.get_referents(thing)
    return sum(map(sys.getsizeof, found.values()))


def labelled_trace(*names):
    pandas = pytest.importorskip("pandas")
    edges = pandas.DataFrame({"source": names[:-1], "target": names[1:], "weight": 12345678901})
    return sssp_la.dijkstra(edges, names[0], trace=True).trace


def test_the_data_frame_lists_labels():
    table = labelled_trace("a", "b", "c").to_pandas()
    assert (table.index.tolist(), table.columns[-1]) == ([0, 1, 2, 3], "phase")
    assert table["frontier"].tolist() == [[], ["a"], ["b"], ["c"]]
    assert table["final"].tolist() == [["a"], ["b"], ["c"], []]
    assert table["rule"].tolist() == ["source", "minimum", "minimum", ""]
    assert sssp_la.dawn(CHAIN, 0, trace=True).trace.to_pandas()["threshold"].dtype == float


def test_text_keeps_its_columns_and_its_integers():
    lines = repr(labelled_trace("two\nlines\x1b", "東京", "c")).splitlines()
    assert len(lines) == 5
    assert "two\\nlines\\x1b: 0" in lines[1]
    assert "c: 24691357802" in lines[3]
    assert lines[3].index("c (minimum)") + 2 == lines[0].index("final")  # 東京 is 4 columns wide


def test_labels_stay_text_in_html():
    names, tags, texts = ("<img src=x onerror=alert(1)>", "$x$", r"\(y\) &amp;"), set(), []
    parser = HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), texts.append
    parser.feed(labelled_trace(*names)._repr_html_())
    assert tags == {"div", "p", "table", "thead", "tbody", "tr", "th", "td", "span"}
    assert all(name in "".join(texts) for name in names)
    assert max(text.count("$") for text in texts) == 1
