"""The course runs, its solutions are right, and what is stored with it is clean."""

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


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def printed(cell):
    return "".join(output.get("text", "") for output in cell.outputs)


def complaints(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]


def test_the_course_has_eight_parts():
    assert [path.name[:2] for path in NOTEBOOKS] == [f"{k:02}" for k in range(1, 9)]


@each_notebook
def test_it_runs_and_its_solutions_are_correct(path):
    """First as a student finds it. Then each solution runs, followed by its check."""
    nbclient = pytest.importorskip("nbclient")
    notebook, new_cell = nbformat.read(path, as_version=4), nbformat.v4.new_code_cell
    checks, solutions = tagged(notebook, "check"), tagged(notebook, "solution")
    assert len(tagged(notebook, "exercise")) == len(checks) in (2, 3)
    marks = [new_cell(check.source) for check in checks]
    for solution, mark in zip(solutions, marks, strict=True):
        code = solution.source.partition("```python\n")[2].partition("```")[0]
        notebook.cells += [new_cell(code), mark]

    nbclient.NotebookClient(
        notebook, timeout=60, resources={"metadata": {"path": FOLDER}}
    ).execute()

    assert complaints(notebook) == []
    assert [printed(check) for check in checks] == ["Not answered yet.\n"] * len(checks)
    assert [printed(mark) for mark in marks] == ["Correct.\n"] * len(checks)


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
