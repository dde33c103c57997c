"""The pickles of every release open whole, and today's pickles name only what is public."""

import io
import pickle
from pathlib import Path

import numpy as np
import pytest

import sssp_la
from sssp_la import Graph, generators

FILES = Path(__file__).parent / "files"
TOWN, ROAD = sssp_la.example_graph(), generators.road(120, one_way=0.2)
CLOSED = Graph(ROAD, no_through=[3, 9, 40])
#: The calls that made the stored results. Those from "widest" on are in version 2 only.
RESULTS = {
    "traced": lambda: sssp_la.delta_stepping(TOWN, "Station", 8, trace=True),
    "sp2": lambda: sssp_la.sp2(TOWN, "Station", trace=True),
    "hops": lambda: sssp_la.dawn(TOWN, ["Station", "Castle"], cutoff=1),
    "targets": lambda: sssp_la.dijkstra(TOWN, "Station", targets="Harbour"),
    "negative": lambda: sssp_la.bellman_ford(
        [[0, 2, 5, 0], [0, 0, 0, 1], [0, -4, 0, 0], [0, 0, 0, 0]], 0
    ),
    "eliminated": lambda: sssp_la.factorize(ROAD).solve(7),
    "regrouped": lambda: sssp_la.factorize(ROAD / 7).solve(7),
    "used": lambda: sssp_la.eic(TOWN, "Station"),
    "widest": lambda: sssp_la.shortest_paths(TOWN, "Station", semiring="max_min", trace=True),
    "labelled": lambda: sssp_la.shortest_paths(sssp_la.prepare(ROAD, pairs=True), 7, targets=100),
}


class PublicOnly(pickle.Unpickler):
    def find_class(self, module, name):
        if module.startswith("sssp_la"):
            assert (module, name in sssp_la.__all__) == ("sssp_la", True), (module, name)
        return super().find_class(module, name)


def pickled_today(thing):
    return PublicOnly(io.BytesIO(pickle.dumps(thing))).load()


@pytest.fixture(params=["v1", "v2", "v1 saved again", "v2 saved again"])
def stored(request):
    objects = pickle.loads((FILES / f"objects-{request.param[:2]}.pickle").read_bytes())
    if "again" not in request.param:
        return objects
    return pickled_today(
        {name: x for name, x in objects.items() if name not in ("routes", "trees")}
    )


def assert_same_result(opened, fresh):
    assert opened.distances == pytest.approx(fresh.distances, rel=1e-12)
    assert opened.stats.method == fresh.stats.method
    for v in fresh.graph.labels[np.isfinite(fresh.distances)].tolist():
        assert opened.path_to(v) == fresh.path_to(v)
    assert (opened.trace is None) == (fresh.trace is None)
    if opened.trace is not None:
        assert all(step.formula for step in opened.trace[1:])
        assert np.array_equal(opened.trace[-1].distances, fresh.trace[-1].distances)
        assert len(opened.trace.to_pandas()) == len(opened.trace)


def test_results(stored):
    names = RESULTS.keys() & stored.keys()
    assert len(names) >= 8
    for name in names:
        assert_same_result(stored[name], RESULTS[name]())
    for name in "traced", "regrouped":
        assert np.array_equal(stored[name].path_counts, RESULTS[name]().path_counts)


def test_a_stored_trace_can_be_played(stored):
    for name in "traced", "sp2":
        assert "Harbour" in sssp_la.viz.step_through(stored[name])._repr_html_()


def test_graphs_and_factorizations(stored):
    assert sssp_la.dijkstra(stored["graph"], "Station")["Harbour"] == 13
    prepared = sssp_la.shortest_paths(stored["prepared"], 7)
    assert (
        list(prepared) == list(stored["factorization"].solve(7)) == list(sssp_la.dijkstra(ROAD, 7))
    )


def test_closed_vertices_routes_and_trees():
    stored = pickle.loads((FILES / "objects-v2.pickle").read_bytes())
    for opened in stored, pickle.loads(pickle.dumps(stored)):
        right = list(sssp_la.dijkstra(CLOSED, 7))
        assert list(sssp_la.sp2(opened["closed"], 7)) == right
        assert list(opened["closed factorization"].solve(7)) == right
        assert opened["routes"].lengths.tolist() == [13]
        assert opened["routes"][0] == sssp_la.dijkstra(TOWN, "Station").path_to("Harbour")
        assert np.array_equal(opened["trees"].parents, sssp_la.trees(TOWN, ["Station"]).parents)


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_of_today_names_only_public_classes(name):
    fresh = RESULTS[name]()
    opened = pickled_today(fresh)
    assert_same_result(opened, fresh)
    assert opened.stats == fresh.stats


def test_a_pickle_from_a_later_version_is_refused():
    state = TOWN.__getstate__() | {"version": 99}
    with pytest.raises(sssp_la.GraphFormatError, match="later version"):
        Graph.__new__(Graph).__setstate__(state)
