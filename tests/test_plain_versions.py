"""The plain python-graphblas code in docs/graphblas.md does what the page says."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from graphblas import Matrix, Vector
from scipy.sparse import csgraph, csr_array

from sssp_la import algebra

PAGE = (Path(__file__).parents[1] / "docs/graphblas.md").read_text(encoding="utf-8")
N = 24


@pytest.fixture(scope="module")
def plain():
    """The names that the page defines, in the blocks that are not doctests."""
    names = {}
    for block in re.findall(r"```python\n(?!>>>)(.*?)```", PAGE, re.DOTALL):
        assert "sssp_la" not in block
        exec(block, names)
    return names


def random_graph(seed):
    """It has weights of 0 and self-loops, and no edge enters its last three vertices."""
    rng = np.random.default_rng(seed)
    is_edge = rng.random((N, N)) < 0.15
    is_edge[:, -3:], is_edge[0, :3] = False, True
    tails, heads = is_edge.nonzero()
    weights = rng.random(len(tails)) * 9 if seed % 2 else rng.integers(1, 9, len(tails)) * 1.0
    weights[1::5] = 0
    return csr_array((weights, (tails, heads)), shape=(N, N))


def matrix_of(graph):
    edges = graph.tocoo()
    return Matrix.from_coo(edges.row, edges.col, edges.data, nrows=N, ncols=N)


def dense(vector):
    return vector.dup(float).to_dense(math.inf).tolist()


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("dawn", ()),
        ("bellman_ford", ()),
        ("sp2", ()),
        *(("delta_stepping", (delta,)) for delta in (1e-300, 0.1, 3, math.inf)),
    ],
)
def test_a_plain_version_agrees_with_scipy(plain, name, arguments):
    for seed in range(6):
        graph = random_graph(seed)
        expected = csgraph.dijkstra(graph, indices=0, unweighted=name == "dawn")
        assert np.isfinite(expected).sum() > N / 2
        assert dense(plain[name](matrix_of(graph), 0, *arguments)) == expected.tolist()


def test_plain_bellman_ford_takes_negative_weights(plain):
    edges, height = random_graph(0).tocoo(), np.arange(N) * 7 % 11
    edges.data += height[edges.row] - height[edges.col]  # No cycle changes its length.
    assert edges.data.min() < 0
    expected = csgraph.bellman_ford(edges.tocsr(), indices=0)
    assert dense(plain["bellman_ford"](matrix_of(edges), 0)) == expected.tolist()


def test_plain_bellman_ford_refuses_a_negative_cycle(plain):
    with pytest.raises(ValueError, match="negative cycle"):
        plain["bellman_ford"](Matrix.from_coo([0, 1], [1, 0], [1.0, -2.0]), 0)


def translations(heading):
    """The rows of the table under a heading, as pairs of pieces of code."""
    section = PAGE.split(f"### {heading}\n")[1].split("\n#")[0]
    rows = re.findall(r"^\| `(.*)` \| `(.*)` \|$", section, re.MULTILINE)
    assert rows
    return [tuple(code.replace("\\|", "|") for code in row) for row in rows]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        *translations("Statements"),
        *((f"value = {ours}", f"value = {theirs}") for ours, theirs in translations("Frontiers")),
    ],
)
def test_a_translation_means_the_same(plain, ours, theirs):
    graph = random_graph(0)
    with algebra.Search(graph, 0, algebra.min_plus) as S:
        d, v, visited = S.d, S.vector(), S.vector(False)
        d[1:12], v[4:16], visited[:6] = np.arange(11) * 5 % 11, np.arange(12) % 7 + 1, True
        rows = {"d": d, "v": v, "visited": visited, "f": d[:9], "g": d[7:]}
        copies = {name: Vector.from_dict(row.to_dict(), size=N) for name, row in rows.items()}
        here = {**vars(algebra), **rows, "A": S.A, "x": 4.0}
        there = {**plain, **copies, "A": matrix_of(graph), "x": 4.0}
        exec(ours, here)
        exec(theirs, there)
        # A frontier that the code does not assign is a view here, and a copy there.
        for name in {"d", "v", "visited", *re.findall(r"^(\w+) = ", ours)}:
            a, b = (x.to_dict() if hasattr(x, "to_dict") else x for x in (here[name], there[name]))
            assert a == b, name
