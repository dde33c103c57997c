"""Measures how much the constants in `tuning` matter.

    python -m sssp_la.bench.sensitivity DATA [NAME ...]

Each constant has a workload that it affects. The workload runs with the constant as it is, divided
by 4 and multiplied by 4, in turns. The output gives the last two times as multiples of the first.
"""

import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import sssp_la

from .. import generators, tuning
from ..experiments.timing import timed
from ..graph import Graph
from . import shapes
from .cases import Bench, Case

Work = Callable[[], Any]
#: A workload is repeated at least this often, and for at least this many seconds.
_TURNS, _SECONDS = 5, 3


def _searches(case: Case, method: str = "auto", fresh: bool = False, **options: Any) -> Work:
    """Three searches. A `fresh` graph has none of the facts that earlier searches work out."""
    A = case.A if fresh else Graph(case.A)
    return lambda: [sssp_la.shortest_paths(A, s, method, **options) for s in case.sources[:3]]


def _tables(cases: list[Case], counts: list[int], **options: Any) -> Work:
    """A table for each graph and each number of sources, starting from the plain matrix."""
    return lambda: [
        sssp_la.distance_matrix(case.A, case.core[:count], **options)
        for case in cases
        for count in counts
    ]


def _betweenness(case: Case, count: int) -> Work:
    return lambda: sssp_la.measures.betweenness(case.A, sources=case.core[:count])


def workloads(bench: Bench) -> dict[str, Callable[[], Work]]:
    """A function for each constant, which prepares its workload."""

    @cache
    def made(generator: Any, *arguments: Any) -> Case:
        return bench.case(generator.__name__, generator(*arguments))

    def roads(*sizes: int) -> list[Case]:
        return [made(generators.road, n) for n in sizes]

    def kron(scale: int = 18) -> Case:
        return made(generators.kronecker, scale)

    def all_of(works: list[Work]) -> Work:
        return lambda: [work() for work in works]

    def small_graphs() -> Work:
        return all_of([_searches(kron(k), fresh=True) for k in (8, 9, 10, 11, 12)])

    def second_searches() -> Work:
        return all_of([_searches(kron(k)) for k in (12, 13, 14, 15, 16)])

    def long_searches() -> Work:
        line = made(shapes.line_with_hub, 24_000)
        return all_of([_searches(case, fresh=True) for case in (bench["NY"], line)])

    def closure() -> Work:
        points = np.random.default_rng(0).random((1000, 2))
        A = np.linalg.norm(points[:, None] - points, axis=2)
        return lambda: sssp_la.closure(A)

    def negative() -> Work:
        A = roads(20_000)[0].A.tocoo()
        height = np.random.default_rng(0).integers(0, 5000, A.shape[0])
        A.data = A.data + height[A.col] - height[A.row]
        return _tables([bench.case("hills", A.tocsr())], [1, 2, 4, 8])

    def swept(name: str, count: int) -> Work:
        F, sources = sssp_la.factorize(bench[name].A), bench[name].core[:count]
        return lambda: sssp_la.distance_matrix(F, sources)

    def dense(n: int, degree: int) -> Case:
        return made(generators.uniform_random, n, degree)

    groups: dict[str, Callable[[], Work]] = {
        "WORK_PER_THREAD LARGE_FRONTIER PULL_EDGE_COST PULL_ROW_COST STAND_IN_EDGES": lambda: (
            _searches(kron(), "delta_stepping")
        ),
        "PUSH_ROW_COST SWEEP_EDGE_COST SWEEP_ROW_COST": lambda: _searches(kron(), "rho_stepping"),
        "PULL_SETUP_COST": lambda: _searches(kron(), "eic"),
        "BUCKET_COST LIGHT_EDGES SMALLEST_STEP": lambda: _searches(kron(), "delta_stepping", True),
        "BOOLEAN_PULL_SHARE": lambda: _searches(kron(), "dawn"),
        "SAMPLED_RANK DENSE_QUEUE_SHARE DEFAULT_RHO": lambda: _searches(kron(), "rho_stepping"),
        "FIRST_RHO": lambda: _searches(kron(), "rho_stepping", rho=1 << 14),
        "TOURNAMENT_POP_COST TOURNAMENT_VERTEX_COST": lambda: _searches(
            kron(16), "rho_stepping", rho=16
        ),
        "COUNTING_BATCH PACE_WASTE_A_ROUND PACE_WASTE_SHARE PACE_REST": lambda: _searches(
            bench["NY"], "delta_star_stepping"
        ),
        "DEEP_DELTA_WEIGHTS": lambda: _searches(bench["NY"], "delta_stepping", True),
        "EIC_WINDOWS": lambda: _searches(made(shapes.twins, 13), "eic"),
        "SMALL_GRAPH_EDGES": small_graphs,
        "EIC_FROM_EDGES": second_searches,
        "JUDGE_EVERY ROUND_COST ELIMINATION_EDGE_COST": long_searches,
        "CANDIDATE_SHARE DETOUR_STEPS": lambda: _tables(roads(50_000), [128]),
        "CORE_PARTS SWEPT_SOURCES SWEPT_CORE_EDGES": lambda: _tables(
            [bench["Enron-weighted"]], [512]
        ),
        "STRIP_COLUMNS CACHE_BYTES": lambda: swept("rome99", 3000),
        "FULL_TABLE_SHARE BLOCK_SPEEDUP BLOCK_HEAD_START TINY_VERTICES": lambda: _tables(
            roads(50, 100, 200, 400, 800), [800]
        ),
        "UNPREPARED_ENTRIES": lambda: _tables(roads(400, 1000, 3000), [10, 40, 160]),
        "FREE_WORDS BIT_PULL_EDGE_COST": lambda: _tables([bench["Enron"]], [1024]),
        "SEVERAL_SOURCES": lambda: _tables([bench["Enron"]], [4, 16], cutoff=3),
        "PIVOT_BLOCK SYMMETRIC_BAND": closure,
        "SPARSE_BLOCK_CELLS": lambda: _tables(roads(50_000), [10_000], cutoff=4000, sparse=True),
        "JOHNSON_SOURCES": negative,
        "TABLE_EDGE_COST": lambda: _tables([dense(600, k) for k in (15, 30, 60, 120)], [600]),
        "ELIMINATION_SOURCES": lambda: _tables(roads(50_000), [8, 16, 32, 64]),
        "SHALLOW_ELIMINATION_SOURCES": lambda: _tables([bench["Enron-weighted"]], [64, 256]),
        "BRANDES_SOURCES": lambda: _betweenness(bench["Enron"], 512),
        "BRANDES_CELLS": lambda: _betweenness(bench["rome99"], 800),
        "TREE_COLUMNS": lambda: lambda: sssp_la.trees(roads(12_000)[0].A, range(400)),
    }
    return {name: prepare for names, prepare in groups.items() for name in names.split()}


def sensitivity(name: str, work: Work) -> np.ndarray:
    """The times with the constant divided and multiplied by 4, over the time with it as it is."""
    value = getattr(tuning, name)
    values = [value, max(value // 4, 1) if isinstance(value, int) else value / 4, value * 4]
    if name == "CANDIDATE_SHARE":
        values[2] = 1.0
    turns: list[list[float]] = []
    try:
        while len(turns) <= _TURNS or np.sum(turns[1:]) < _SECONDS:
            turns.append([])
            for tried in values:
                setattr(tuning, name, tried)
                turns[-1].append(timed(work)[1])
    finally:
        setattr(tuning, name, value)
    seconds = np.array(turns[1:])  # The first turn only warms up.
    return np.median(seconds[:, 1:] / seconds[:, :1], axis=0)


if __name__ == "__main__":
    known = workloads(Bench(data=Path(sys.argv[1])))
    for constant in sys.argv[2:] or known:
        lower, higher = sensitivity(constant, known[constant]())
        print(f"{constant}: {lower:.2f}, {higher:.2f}", flush=True)
