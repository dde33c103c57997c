import shutil

import numpy as np
import pytest
from scipy import sparse

import sssp_la
from sssp_la import generators
from sssp_la.planning.methods import METHODS

SYLLABLES = "Ams", "Rotter", "U", "Eind", "Gro", "Til", "Almer", "Bre", "Nijme", "Apel"
ENDINGS = "dam", "trecht", "hoven", "ningen", "burg", "doorn"
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-sync",
    "--no-pings",
]


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium. While Playwright runs it holds an event loop, so it ends with a module."""
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if path is None:
        pytest.skip("there is no Chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def town():
    return sssp_la.example_graph()


@pytest.fixture(scope="session")
def awkward():
    """A path whose labels look like markup, mathematics and escapes."""
    pandas = pytest.importorskip("pandas")
    names = ["<img src=x onerror=alert(1)>", "$x$", "</script>'\"", r"$\nonsense{$", "&amp;_1"]
    return sssp_la.Graph(pandas.DataFrame({"source": names[:-1], "target": names[1:], "weight": 2}))


@pytest.fixture(scope="session")
def country():
    """Roads between 60 named places."""
    pandas = pytest.importorskip("pandas")
    names = np.array([start + end for start in SYLLABLES for end in ENDINGS])
    A = generators.road(60).tocoo()
    columns = {"source": names[A.row], "target": names[A.col], "weight": A.data % 90 + 1}
    return sssp_la.Graph(pandas.DataFrame(columns))


@pytest.fixture(scope="session")
def runs(town):
    """A traced run for each method, semiring and option that changes what a step looks like."""
    sizes = {"delta": {"delta": 8}, "rho": {"rho": 2}, None: {}}
    calls = {name: (m.function, town, sizes[m.parameter]) for name, m in METHODS.items()}
    solve, A = sssp_la.shortest_paths, town.to_scipy()
    closed = sssp_la.Graph(A, no_through=[8, 12])
    rounding = sparse.coo_array(([0.1, 0.7, -0.7], ([0, 1, 2], [1, 2, 1])), (3, 3))
    calls |= {
        **{name: (solve, town, {"semiring": name}) for name in ("max_min", "min_max", "any_pair")},
        "max_times": (solve, A / 50, {"semiring": "max_times"}),
        "plus_times": (solve, np.triu(np.ones((5, 5)), 1)[::-1, ::-1], {"semiring": "plus_times"}),
        "pull": (sssp_la.sp2, town, {"direction": "pull"}),
        "cutoff": (sssp_la.delta_stepping, town, {"delta": 8, "cutoff": 12}),
        "target": (sssp_la.delta_stepping, town, {"delta": 8, "targets": "Harbour"}),
        "bands": (sssp_la.eic, generators.kronecker(4), {}),
        "floats": (sssp_la.bellman_ford, A / 7, {}),
        "loops": (sssp_la.bellman_ford, [[1, 2, 0], [0, 0, 3], [5, 5, 2]], {}),
        "negative": (sssp_la.bellman_ford, [[0, 0, 0], [-4, 0, 0], [2, 5, 0]], {"cutoff": 3}),
        "restarts": (sssp_la.bellman_ford, rounding.toarray()[::-1, ::-1], {}),
        "no_through": (sssp_la.dijkstra, closed, {}),
        "elimination": (lambda A, s, **k: sssp_la.factorize(A).solve(s, **k), town, {}),
        "closed elimination": (lambda A, s, **k: sssp_la.factorize(A).solve(s, **k), closed, {}),
    }
    graphs = {
        id(A): A if isinstance(A, sssp_la.Graph) else sssp_la.Graph(A) for _, A, _ in calls.values()
    }
    return {
        name: call(graph := graphs[id(A)], graph.labels.tolist()[-1], trace=True, **options)
        for name, (call, A, options) in calls.items()
    }
