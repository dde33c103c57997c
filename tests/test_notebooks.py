"""The course runs, its solutions are right, and what is stored with it is clean."""

import os
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from course_answers import ANSWERS
from graphblas import Vector

from sssp_la import ParameterError, course
from sssp_la.course.exercises import EXERCISES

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
#: In the tests' kernel, `check_solver` keeps every small graph that aims at a mistake, but only a
#: sample of its other small graphs. While `FEW_CASES` is set, it keeps only a sample of both. One
#: supervising process serves all the calls. The stored outputs come from the full check.
QUICK_CHECKS = """
def quicken():
    import os
    from contextlib import nullcontext
    from dataclasses import replace

    from sssp_la.checks import examination, syllabus

    class Sample(syllabus.Syllabus):
        def cases(self, takes_delta):
            every, aimed = super().cases(takes_delta), len(self.corpus(takes_delta))
            sample = [case for case in every[::20] if case.n < 25]
            kept = sample if os.environ.get("FEW_CASES") else every[:aimed] + sample
            return [replace(case, mistake="") for case in kept]  # Otherwise each would run twice.

    supervisor = examination.Supervisor()
    examination.Syllabus, examination.Supervisor = Sample, lambda: nullcontext(supervisor)

quicken()
"""


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def printed(cell):
    return "".join(output.get("text", "") for output in cell.get("outputs", []))


def marked_by(cell):
    """The name of the exercise that the cell passes to `mark`, or None."""
    call = re.match(r'mark\("(\w+)"', cell.source)
    return call and call[1]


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


def test_the_readme_lists_the_notebooks_in_order():
    listed = re.findall(r"\(([\w-]+\.ipynb)\)", (FOLDER / "README.md").read_text("utf-8"))
    assert listed == [path.name for path in NOTEBOOKS]
    assert [int(path.name[:2]) for path in NOTEBOOKS] == list(range(1, len(NOTEBOOKS) + 1))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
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

    with client.setup_kernel(cwd=str(tmp_path_factory.mktemp("kernel")), env=environment):
        run(GUARDS, QUICK_CHECKS)
        yield run
        run("import sssp_la; sssp_la.checks.examination.Supervisor().enter_result.__exit__()")


@each_notebook
def test_it_runs_alone_and_marks_answers_rightly(path, run, tmp_path):
    """The notebook runs in an empty folder. Then each exercise gets right and wrong answers."""
    notebook = nbformat.read(path, as_version=4)
    checks, solutions = tagged(notebook, "check"), tagged(notebook, "solution")
    assert len(tagged(notebook, "exercise")) == len(checks) > 0

    run(f"import os; os.chdir({str(tmp_path)!r})", "%reset -f", *notebook.cells)

    assert [printed(check) for check in checks] == ["Not answered yet.\n"] * len(checks)
    assert verdicts(notebook) == expected_verdicts(notebook)
    for solution, check in zip(solutions, checks, strict=True):
        code = solution.source.partition("```python\n")[2].partition("```")[0]
        name = marked_by(check)
        run("%env FEW_CASES=1")  # These answers test the hints, and not `check_solver`.
        for answer, words in ANSWERS.get(name, {}).items():
            attempt = f"{name} = {answer}" if isinstance(answer, str) else code.replace(*answer)
            verdict = run(attempt, check.source)
            assert words in verdict, (attempt, verdict)
            assert verdict.startswith("Not right yet. ") == (words != "Correct."), verdict
        run("%env FEW_CASES=")
        assert run(code, check.source) == "Correct.\n"
    if "delta-stepping" in path.name:  # 1 // 0.1 * 0.1 + 0.1 is 1, the distance itself
        for solver in "delta_stepping", "without_split":
            assert run(f"print({solver}([[0, 1], [0, 0]], 0, 0.1).distances)") == "[0. 1.]\n"


def test_every_check_has_an_exercise_that_names_its_form_and_has_wrong_answers():
    marked = []
    for path in NOTEBOOKS:
        cells = nbformat.read(path, as_version=4).cells
        for question, check in zip(cells, cells[2:], strict=False):
            if check.cell_type == "code" and (name := marked_by(check)):
                assert "Answer with " in " ".join(question.source.split()), name
                marked.append(name)
    assert marked == list(EXERCISES) == list(ANSWERS)


@each_notebook
def test_it_builds_plays_and_checks_an_algorithm(path):
    notebook = nbformat.read(path, as_version=4)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert "with Search(" in code
    if "experiments" not in path.name:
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


@pytest.mark.parametrize("path", [*NOTEBOOKS, FOLDER / "README.md"], ids=lambda path: path.stem)
def test_its_links_lead_to_files_that_jupyter_serves(path):
    """Jupyter serves only the folder that it starts in, which the README says is the top one."""
    links = re.findall(r"\]\(([\w./-]+\.(?:md|ipynb))[#)]", path.read_text("utf-8"))
    assert links
    assert [link for link in links if not (FOLDER / link).is_file()] == []
    assert all((FOLDER / link).resolve().is_relative_to(FOLDER.resolve().parent) for link in links)
    assert "\njupyter lab\n" in (FOLDER / "README.md").read_text("utf-8")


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
def test_marking_as_the_released_notebooks_import_it(answer, expected, verdict, capsys):
    runpy.run_path(str(FOLDER / "course.py"))["check"](answer, expected)
    assert capsys.readouterr().out.startswith(verdict)


def test_a_wrong_solver_is_marked_with_its_counterexample(capsys):
    runpy.run_path(str(FOLDER / "course.py"))["check_function"](lambda A, s: [0] * A.nrows)
    assert re.match(r"Not right yet: wrong.*\nCounterexample", capsys.readouterr().out)


def test_check_gives_its_hint_only_for_a_wrong_answer(capsys):
    course.check(1, 1, "Count again.")
    course.check(2, 1, "Count again.")
    assert capsys.readouterr().out == "Correct.\nNot right yet. Your answer was 2. Count again.\n"


def test_an_unknown_exercise_is_an_error():
    with pytest.raises(ParameterError, match="no exercise 'nothing'"):
        course.mark("nothing", 1)


def test_the_sample_graphs_replace_no_file(tmp_path):
    (tmp_path / "valley.mtx").write_text("mine")
    course.copy_sample_graphs(tmp_path)
    assert (tmp_path / "valley.mtx").read_text() == "mine"
    for name in "ferries.mtx", "rebate.mtx":
        assert (tmp_path / name).read_bytes() == (FOLDER / "graphs" / name).read_bytes()
