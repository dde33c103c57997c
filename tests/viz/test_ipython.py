"""What the tracer and the progress bar do differently under IPython."""

import subprocess
import sys
from types import SimpleNamespace

import pytest

import sssp_la

LOOP = """%%time

def {name}():
    with Search([[0, 2], [0, 0]], 0, min_plus, trace=True) as S:
        S.d(min) << min_plus(S.sources @ S.A)  # {name}
        return S.result()
"""
CELLS = [
    "from sssp_la.algebra import Search, min_plus",
    LOOP.format(name="older"),
    LOOP.format(name="newer"),
    """%%time
with Search([[0, 2], [0, 0]], 0, min_plus, trace=True) as S:
    S.d(min) << min_plus(S.sources @ S.A)  # top
    top = S.result()""",
    "print(*(r.trace[1].products[0].comment for r in (older(), newer(), top)))",
]


def test_a_loop_in_a_timed_cell_has_its_source(tmp_path):
    pytest.importorskip("IPython")
    script = f"""
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance(ipython_dir={str(tmp_path)!r})
for cell in {CELLS!r}:
    shell.run_cell(cell, store_history=True)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.splitlines()[-1] == "older newer top"


def test_in_a_notebook_a_progress_bar_avoids_standard_error(monkeypatch, capsys):
    shell = SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    sssp_la.dijkstra([[0, 2], [0, 0]], 0, progress=True)
    printed = capsys.readouterr()
    assert "2/2" in printed.out
    assert printed.err == ""
