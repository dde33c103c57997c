"""Faults that end or hang a process, or that only a fresh one shows."""

import subprocess
import sys

COLLECTED = """
import gc
import numpy as np
import sssp_la
from sssp_la.algebra import Search, min_plus

G = sssp_la.example_graph()
for k in range(40):
    padding = [[] for _ in range(37 * k)]
    with Search(G, "Station", min_plus) as S:
        S.d(min) << min_plus(S.sources @ S.A)
        loop = [*S._run.kernels.values()]
    loop.append(loop)  # as an exception's traceback would make one
    del S, loop
    gc.collect()
print(sssp_la.dijkstra(G, "Station", trace=True)["Harbour"])
"""

AT_ONCE = """
from concurrent.futures import ThreadPoolExecutor
import sssp_la

G = sssp_la.example_graph()
methods = ["dijkstra", "eic", "sp2", "delta_stepping"] * 2
with ThreadPoolExecutor(8) as pool:
    print(*set(pool.map(lambda m: sssp_la.shortest_paths(G, "Station", m)["Harbour"], methods)))
"""


def output(program):
    return subprocess.check_output([sys.executable, "-c", program], text=True, timeout=120)


def test_the_garbage_collector_frees_no_lent_array():
    assert output(COLLECTED) == "13\n"


def test_the_first_searches_may_come_from_several_threads():
    assert output(AT_ONCE) == "13\n"
