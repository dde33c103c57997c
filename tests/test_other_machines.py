"""Installing on other systems, and printing where the output is not UTF-8."""

import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import sssp_la
from sssp_la.algebra import Search, min_plus

ROOT = Path(__file__).parents[1]


@pytest.mark.install
@pytest.mark.parametrize(
    ("platform", "macos"),
    [
        ("aarch64-apple-darwin", "14.0"),
        ("x86_64-apple-darwin", "13.0"),
        ("x86_64-pc-windows-msvc", ""),
        ("x86_64-manylinux_2_28", ""),
    ],
)
@pytest.mark.parametrize("python", ["3.11", "3.13"])
def test_the_core_resolves_to_wheels(platform, macos, python):
    """pip takes the newest version even if it has no wheel, so both resolutions must agree."""

    def resolved(options):
        words = [sys.executable, "-m", "uv", "-q", "pip", "compile", ROOT / "pyproject.toml"]
        words += ["--no-python-downloads"]
        words += ["--python-platform", platform, "--python-version", python, *options]
        environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": macos or "14.0"}
        environment["PATH"] = ""  # Otherwise uv tries out every interpreter that it finds there.
        done = subprocess.run(words, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return {line for line in done.stdout.splitlines() if "==" in line}

    with ThreadPoolExecutor() as pool:  # Both resolutions mostly wait for the package index.
        wheels, newest = pool.map(resolved, [["--only-binary", ":all:"], []])
    assert any(line.startswith("suitesparse-graphblas") for line in wheels)
    assert wheels == newest


def test_the_workflow_runs_the_commands_of_the_readme():
    readme = (ROOT / "README.md").read_text(encoding="utf-8").splitlines()
    workflow = (ROOT / ".github/workflows/tests.yml").read_text(encoding="utf-8")
    commands = [line for line in readme if "-m venv" in line and "pytest" in line]
    assert [f"run: {command}\n" in workflow for command in commands] == [True, True]


def test_everything_prints_in_windows_1252(monkeypatch):
    G = sssp_la.Graph(io.StringIO("from,to,km\nŁódź,東京,2\n東京,Bern,3\n"))
    r = sssp_la.delta_stepping(G, "Łódź", 2, trace=True)
    with pytest.raises(sssp_la.VertexError) as caught:
        r["Αθήνα"]
    report = sssp_la.verify(G, "Łódź", [9, 9, 9])
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(pipe := io.BytesIO(), "cp1252"))
    with Search(G, "Łódź", min_plus) as S:
        print(S.d, S.A, S.sources)
    print(G, r, r.stats, r.trace, r.trace[1], report, caught.value, flush=True)
    assert b"min.+" in pipe.getvalue()
    assert b"\\u6771" in pipe.getvalue()
