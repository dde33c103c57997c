"""The graphs that are measured, and the settings of one run of the benchmark."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .. import generators
from .._cached import cached_property
from ..graph import Graph, read_graph
from . import shapes

#: The targets are set for graphs of 2**20 vertices.
FULL_SCALE = 20
#: Above this many edges there are fewer trials, and the slowest peers and methods sit out.
LARGE = 5_000_000

PUBLIC = {
    "NY": "road/USA-road-d.NY.gr.gz",
    "rome99": "road/rome99.gr",
    "Enron": "social/email-Enron.txt.gz",
}


class Case:
    """A graph as a user would hold it, with sources to start from and the true answers."""

    def __init__(self, name: str, A: sparse.csr_array, trials: int | None) -> None:
        self.name, self.A, self.n = name, A, A.shape[0]
        self.is_large = A.nnz > LARGE
        self.trials = trials or (5 if self.is_large else 9)
        self._truths: dict[int, np.ndarray] = {}

    @cached_property
    def csr(self) -> sparse.csr_array:
        """SciPy's best input, which it need not convert: float64 with 32-bit indices."""
        indices, starts = (a.astype(np.int32, copy=False) for a in (self.A.indices, self.A.indptr))
        weights = self.A.data.astype(np.float64, copy=False)
        return sparse.csr_array((weights, indices, starts), shape=self.A.shape)

    @cached_property
    def core(self) -> np.ndarray:
        """The largest strong component, shuffled. If it is small, the vertex with most edges."""
        _, component = csgraph.connected_components(self.csr, connection="strong")
        members = np.flatnonzero(component == np.bincount(component).argmax())
        if len(members) < max(self.n / 10, 2):
            members = np.diff(self.A.indptr).argmax(keepdims=True)
        return np.random.default_rng(0).permutation(members)

    @property
    def sources(self) -> list[int]:
        """One to warm up with, then one for each trial."""
        sources: list[int] = np.resize(self.core, self.trials + 1).tolist()
        return sources

    def dijkstra(self, source: int) -> np.ndarray:
        self._truths[source] = csgraph.dijkstra(self.csr, indices=source)
        return self._truths[source]

    def truth(self, source: int) -> np.ndarray:
        return self._truths[source] if source in self._truths else self.dijkstra(source)


@dataclass
class Bench:
    """Generated graphs have 2**scale vertices. `data` is the folder of public graphs."""

    scale: int = FULL_SCALE
    trials: int | None = None
    threads: int = 2
    data: Path | None = None
    gap: Path | None = None
    _cases: dict[str, Case] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Case:
        if name not in self._cases:
            self._cases[name] = self.case(name, _GRAPHS[name](self))
        return self._cases[name]

    def case(self, name: str, A: Any) -> Case:
        return Case(name, A.to_scipy() if isinstance(A, Graph) else A, self.trials)

    def sized(self, count: int, least: int = 8) -> int:
        """A count that the targets name, shrunk with the scale."""
        return max(int(count * 2.0 ** (self.scale - FULL_SCALE)), least)

    def kron(self, weights: Any) -> sparse.csr_array:
        """Every undirected Kronecker graph has the same edges, which are drawn only once."""
        return shapes.reweighted(_numbered_kronecker(self.scale), weights)

    def public(self, name: str) -> sparse.csr_array:
        assert self.data is not None
        return read_graph(self.data / PUBLIC[name]).to_scipy()


@cache
def _numbered_kronecker(scale: int) -> sparse.csr_array:
    return generators.kronecker(scale, weights=shapes.numbered)


def _weighted(A: sparse.csr_array) -> sparse.csr_array:
    """An undirected graph with weights from 1 to 255."""
    upper = sparse.triu(A, format="csr")
    upper.data = np.random.default_rng(0).integers(1, 256, upper.nnz)
    return Graph(upper, directed=False).to_scipy()


def _awkward(A: sparse.csr_array) -> sparse.csr_array:
    """One street in ten becomes one-way, and the shortest twentieth get length 0."""
    A = A.tocoo()
    kept = np.random.default_rng(0).random(A.nnz) >= 0.05
    A = sparse.csr_array((A.data[kept], (A.row[kept], A.col[kept])), shape=A.shape)
    A.data[A.data <= np.quantile(A.data, 0.05)] = 0
    return A


_GRAPHS: dict[str, Callable[[Bench], sparse.csr_array]] = {
    "kron": lambda bench: bench.kron("uniform"),
    "kron-float": lambda bench: bench.kron("float"),
    "kron-small": lambda bench: generators.kronecker(bench.scale - 4),
    "urand": lambda bench: generators.uniform_random(2**bench.scale),
    "urand-float": lambda bench: generators.uniform_random(2**bench.scale, weights="float"),
    "raster": lambda bench: shapes.raster(math.isqrt(bench.sized(10**6))),
    "neighbours": lambda bench: shapes.neighbours(bench.sized(200_000, 20)),
    "mesh": lambda bench: shapes.reweighted(
        shapes.lattice((round(bench.sized(64**3) ** (1 / 3)),) * 3), "float"
    ),
    "dag": lambda bench: generators.dag(bench.sized(10**6, 200), 100),
    "road": lambda bench: generators.road(2**bench.scale),
    "road-one-way": lambda bench: _awkward(generators.road(2 ** (bench.scale - 2))),
    "NY-one-way": lambda bench: _awkward(bench["NY"].A),
    "NY": lambda bench: bench.public("NY"),
    "rome99": lambda bench: bench.public("rome99"),
    "Enron": lambda bench: bench.public("Enron"),
    "Enron-weighted": lambda bench: _weighted(bench["Enron"].A),
}
