"""A wheel and a git install each do the main job, in a fresh environment with only the core."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.install

ROOT = Path(__file__).parent.parent
UV = [sys.executable, "-m", "uv", "--quiet"]
#: Nothing of this checkout or its environment may help the fresh one.
ENVIRONMENT = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "VIRTUAL_ENV")}

JOB = """
import sys
from importlib.metadata import entry_points
from importlib.util import find_spec

import sssp_la
from sssp_la.csgraph import dijkstra

assert sssp_la.__file__.startswith(sys.prefix), sssp_la.__file__
assert not any(map(find_spec, ["pandas", "networkx", "matplotlib", "dask"]))

G = sssp_la.read_graph("roads.csv")
r = sssp_la.delta_stepping(G, "a", 2)
assert (r["c"], r.path_to("c")) == (5, ["a", "b", "c"])
assert sssp_la.verify(G, "a", r)
assert sssp_la.distance_matrix(G)[0].tolist() == [0, 2, 5]
assert dijkstra(G.to_scipy(), indices=0).tolist() == [0, 2, 5]
assert all(getattr(sssp_la, name) for name in sssp_la.__all__)
assert sssp_la.example_graph().nedges
(info,) = entry_points(group="networkx.backend_info", name="sssp_la")
assert "dijkstra_path" in info.load()()["functions"]

for feature in (r.to_pandas, lambda: sssp_la.viz.draw_graph(G)):
    try:
        feature()
    except sssp_la.MissingExtraError as error:
        print(error)
"""


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """What git would keep of the working tree, committed to a repository of its own."""
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("needs git and a checkout")
    copy = tmp_path_factory.mktemp("repository")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Copy"]):
        run("git", *words, cwd=copy)
    return copy


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_a_fresh_install_does_the_main_job(repository, tmp_path, way):
    run(*UV, "venv", "--python", sys.executable, "fresh", cwd=tmp_path)
    scripts = tmp_path / "fresh" / ("Scripts" if os.name == "nt" else "bin")
    python = shutil.which("python", path=scripts)
    if way == "wheel":  # built from the source distribution, so that is checked too
        run(*UV, "build", "--python", python, "--out-dir", "dist", repository, cwd=tmp_path)
        (package,) = tmp_path.glob("dist/*.whl")
    else:
        package = f"git+{repository.as_uri()}"
    run(*UV, "pip", "install", "--python", python, package, cwd=tmp_path)
    command = shutil.which("sssp-la", path=scripts)

    (tmp_path / "roads.csv").write_text("from,to,km\na,b,2\nb,c,3\na,c,9\n")
    solved = run(command, "solve", "roads.csv", "--source", "a", "--verify", cwd=tmp_path)
    assert solved == "vertex,distance\na,0\nb,2\nc,5\n"
    pandas, viz = run(python, "-c", JOB, cwd=tmp_path).splitlines()
    assert 'pip install ".[pandas]"' in pandas
    assert 'pip install ".[viz]"' in viz
