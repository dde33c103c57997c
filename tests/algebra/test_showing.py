"""Matrices and vectors can be seen."""

import subprocess
import sys

import networkx as nx
import pytest

import sssp_la
from sssp_la import generators
from sssp_la.algebra import Search, min_plus

PRINTS = """
import sys
{}
import sssp_la
from graphblas import semiring
r = sssp_la.dijkstra([[0, 2.5], [0, 0]], 0)
A, d = r.graph.matrix, r.vector
for thing in A, A.T, d, A.S, semiring.min_plus(d @ A), semiring.min_plus(A @ A).new():
    print(thing, thing._repr_html_())
"""
WITHOUT_PANDAS = """
class Missing:
    def find_spec(self, name, *_):
        if name == "pandas":
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, Missing())
"""


@pytest.mark.parametrize("first", ["", "import graphblas.core.formatting", WITHOUT_PANDAS])
def test_python_graphblas_prints(first):
    shown = subprocess.check_output([sys.executable, "-c", PRINTS.format(first)], text=True)
    assert "nvals" in shown
    assert ("2.5" in shown) == (first != WITHOUT_PANDAS)


def test_a_small_search_is_shown_whole():
    with Search(nx.DiGraph([("<b>", "$x$", {"weight": 2.5})]), "<b>", min_plus) as S:
        assert repr(S.A).splitlines()[1:] == ["A    <b>  $x$", "<b>  ·    2.5", "$x$  ·    ·"]
        assert repr(S.d).splitlines() == ["d: 1 of 2 entries", "   <b>  $x$", "d  0    ·"]
        for thing in S.A, S.A.split(1)[1], S.d, S.sources:
            assert "&lt;b&gt;" in thing._repr_html_()
            assert "<b>" not in thing._repr_html_()


def test_a_large_one_is_cut():
    with Search(sssp_la.Graph(generators.grid(50)), range(900, 1000), min_plus) as S:
        assert len(repr(S.A).splitlines()) == 15
        assert repr(S.sources).splitlines()[1].split() == [*map(str, range(900, 912)), "…"]
