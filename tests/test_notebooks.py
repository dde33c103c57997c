"""The course runs, its solutions are right, and what is stored with it is clean."""

import os
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from graphblas import Vector

nbformat = pytest.importorskip("nbformat")

FOLDER = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
LOCAL_PATH = re.compile(r"/(home|Users|tmp|work|root|usr|opt|var)/|[A-Z]:\\\\|site-packages")
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
#: A graph without distances has its names in the discs, so those must not be numbers.
GUARDS = """
def guard():
    from sssp_la import ShortestPaths, viz

    def draw_graph(drawn, *more, draw=viz.draw_graph, **options):
        assert isinstance(drawn, ShortestPaths) or all(map(str.isalpha, drawn.labels))
        return draw(drawn, *more, **options)

    viz.draw_graph = draw_graph

guard()
"""


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def printed(cell):
    return "".join(output.get("text", "") for output in cell.get("outputs", []))


def complaints(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]


def solver_checks(notebook):
    return [c for c in notebook.cells if c.cell_type == "code" and "check_solver(" in c.source]


def verdicts(notebook):
    """Whether each call of `check_solver` has said that all is right."""
    return ["right in all" in str(cell.outputs) for cell in solver_checks(notebook)]


def expected_verdicts(notebook):
    return [cell not in tagged(notebook, "wrong") for cell in solver_checks(notebook)]


def test_the_course_has_nine_parts_which_its_readme_lists():
    listed = re.findall(r"\(([\w-]+\.ipynb)\)", (FOLDER / "README.md").read_text("utf-8"))
    assert listed == [path.name for path in NOTEBOOKS]
    assert [path.name[:2] for path in NOTEBOOKS] == [f"{k:02}" for k in range(1, 10)]


@pytest.fixture(scope="module")
def run():
    """Runs cells. One kernel serves all notebooks, since its imports take as long as they do."""
    nbclient = pytest.importorskip("nbclient")
    environment = os.environ | runpy.run_path(str(FOLDER / "refresh.py"))["ENVIRONMENT"]
    client = nbclient.NotebookClient(nbformat.v4.new_notebook(), timeout=120)

    def run(*cells):
        client.nb.cells = [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in cells]
        for k, cell in enumerate(client.nb.cells):
            client.execute_cell(cell, k)
        assert complaints(client.nb) == []
        return "".join(map(printed, client.nb.cells))

    with client.setup_kernel(cwd=str(FOLDER), env=environment):
        run(GUARDS)
        yield run


@each_notebook
def test_it_runs_and_its_model_answers_are_correct(path, run):
    """First as a student finds it. Then each solution runs, followed by its check."""
    notebook = nbformat.read(path, as_version=4)
    checks, solutions = tagged(notebook, "check"), tagged(notebook, "solution")
    assert len(tagged(notebook, "exercise")) == len(checks) in (2, 3)

    run("%reset -f", *notebook.cells)

    assert [printed(check) for check in checks] == ["Not answered yet.\n"] * len(checks)
    assert verdicts(notebook) == expected_verdicts(notebook)
    for solution, check in zip(solutions, checks, strict=True):
        code = solution.source.partition("```python\n")[2].partition("```")[0]
        assert run(code, check.source) == "Correct.\n"
    if "delta-stepping" in path.name:  # 1 // 0.1 * 0.1 + 0.1 is 1, the distance itself
        for solver in "delta_stepping", "without_split":
            assert run(f"check({solver}([[0, 1], [0, 0]], 0, 0.1), [0, 1])") == "Correct.\n"


@each_notebook
def test_it_builds_plays_and_checks_an_algorithm(path):
    notebook = nbformat.read(path, as_version=4)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert "with Search(" in code
    assert "viz.step_through(" in code
    assert True in verdicts(notebook) or "assert np.allclose(ours, measures." in code
    assert verdicts(notebook) == expected_verdicts(notebook)


@each_notebook
def test_the_stored_outputs_come_from_one_clean_run(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert complaints(notebook) == []
    assert path.stat().st_size < 300_000
    pictures = [o.get("data", {}).pop("image/png", "") for cell in code for o in cell.outputs]
    assert any(pictures)
    assert LOCAL_PATH.search(nbformat.writes(notebook)) is None


@each_notebook
def test_its_links_lead_to_files(path):
    prose = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown"]
    links = re.findall(r"\]\(([\w./-]+\.(?:md|ipynb))\)", "\n".join(prose))
    assert links
    assert [link for link in links if not (FOLDER / link).is_file()] == []


@pytest.mark.parametrize(
    ("answer", "expected", "verdict"),
    [
        (Vector.from_coo([0], [3], size=2), [3, np.inf], "Correct"),
        (Vector.from_coo([0], [3], size=2), [3, 0], "Not right"),
        (np.eye(2), [np.array([1, 0]), (0, 1)], "Correct"),
        (np.ones(2), 1, "Not right"),
        (0, 1, "Not right"),
        ({"a"}, {"a", "b"}, "Not right"),
        (None, 1, "Not answered"),
    ],
)
def test_marking(answer, expected, verdict, capsys):
    runpy.run_path(str(FOLDER / "course.py"))["check"](answer, expected)
    assert capsys.readouterr().out.startswith(verdict)


def test_a_wrong_solver_is_marked_with_its_counterexample(capsys):
    runpy.run_path(str(FOLDER / "course.py"))["check_function"](lambda A, s: [0] * A.nrows)
    assert re.match(r"Not right yet: wrong.*\nCounterexample", capsys.readouterr().out)
