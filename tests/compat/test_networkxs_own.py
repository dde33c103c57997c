"""The installed NetworkX's own tests of paths and measures, run against the backend."""

import os
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx

from sssp_la.compat.nx_info import FUNCTIONS

TESTS = [
    "shortest_paths/tests",
    "tests/test_distance_measures.py",
    *(
        f"centrality/tests/test_{name}_centrality.py"
        for name in ("betweenness", "closeness", "harmonic")
    ),
]
#: A pytest plugin that notes each function to which the backend gave an answer.
SPY = """
import functools
from sssp_la.compat.nx_backend import backend
from sssp_la.compat.nx_info import FUNCTIONS

answered = set()

def watched(name, function):
    @functools.wraps(function)
    def call(*args, **kwargs):
        result = function(*args, **kwargs)
        answered.add(name)
        return result
    return call

for name in FUNCTIONS:
    setattr(backend, name, watched(name, getattr(backend, name)))

def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line("answered: " + " ".join(sorted(answered)))
"""


def test_they_pass_and_reach_every_function(tmp_path):
    (tmp_path / "spy.py").write_text(SPY)
    package = Path(nx.__file__).parent
    (tmp_path / "pytest.ini").write_text("[pytest]\n")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "spy", "-p", "no:cacheprovider"]
    # One test of the diameter has 500 cases, of which a few will do.
    command += ["-k", "not use_bounds_on_off or 0.2-10"]
    command += ["-c", "pytest.ini", "--confcutdir", package]
    environment = {"NETWORKX_TEST_BACKEND": "sssp_la", "NETWORKX_FALLBACK_TO_NX": "True"}
    run = subprocess.run(
        [*command, *(package / "algorithms" / path for path in TESTS)],
        cwd=tmp_path,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    assert int(re.search(r"(\d+) passed", run.stdout)[1]) > 100
    assert re.search("answered: (.*)", run.stdout)[1].split() == sorted(FUNCTIONS)
