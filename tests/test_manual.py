"""The reference pages leave out nothing that is public, and their shell examples are true."""

import ast
import doctest
import inspect
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import sssp_la
from sssp_la.cli import main
from sssp_la.planning.methods import METHODS
from sssp_la.results.query import Options

DOCS = Path(__file__).parents[1] / "docs"
STUB = ast.parse(Path(sssp_la.__file__).with_suffix(".pyi").read_text(encoding="utf-8"))
PUBLIC = [node.asname for node in ast.walk(STUB) if isinstance(node, ast.alias)]


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def missing(names, name):
    """Those of the names that the page does not have as code, outside its examples."""
    prose = re.sub(r"```.*?```", "", page(name), flags=re.DOTALL)
    words = set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`]+)`", prose))))
    return sorted(set(names) - words)


def test_the_api_page_has_every_public_name():
    assert {"Graph", "viz", "SSSPError"} <= set(PUBLIC)
    assert missing([*PUBLIC, "__version__", *Options.__annotations__], "api.md") == []


@pytest.mark.parametrize("name", PUBLIC)
def test_the_api_page_has_every_member_and_parameter(name):
    thing = getattr(sssp_la, name)
    if inspect.ismodule(thing):
        parts = thing.__all__
    elif inspect.isclass(thing):
        parts = [member for member in vars(thing) if not member.startswith("_")]
    else:
        parts = inspect.signature(thing).parameters.keys() - {"options"}
    assert missing(parts, "algebra.md" if thing is sssp_la.algebra else "api.md") == []


@pytest.mark.parametrize("name", ["Search", "Searches", "Vector", "Frontier", "Queue", "Matrix"])
def test_the_algebra_page_has_every_member(name):
    members = [m for m in dir(getattr(sssp_la.algebra, name)) if not m.startswith("_")]
    assert missing(members, "algebra.md") == []


@pytest.mark.parametrize("method", ["auto", *METHODS])
def test_the_api_page_has_every_statistic(method):
    stats = sssp_la.shortest_paths(sssp_la.example_graph(), "Station", method).stats
    assert missing(stats, "api.md") == []


def test_the_tutorial_ends_with_the_loop_that_runs():
    def loop(source):
        return ast.dump(next(n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.While)))

    examples = doctest.DocTestParser().get_examples(page("tutorial.md"))
    (shown,) = [e.source for e in examples if e.source.startswith("def my_delta_stepping")]
    assert loop(shown) == loop(inspect.getsource(sssp_la.delta_stepping))


def test_every_method_is_explained():
    assert missing(METHODS, "algorithms.md") == missing(METHODS, "cli.md") == []


@pytest.mark.parametrize("command", main.commands.values(), ids=main.commands)
def test_the_command_line_page_has_every_option(command):
    options = [option.opts for option in command.params if option.param_type_name == "option"]
    assert [
        spellings for spellings in options if missing(spellings, "cli.md") == sorted(spellings)
    ] == []
    assert missing([command.name], "cli.md") == []


def test_the_shell_examples_print_what_they_show(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"^\$ sssp-la (.*)\n((?:[^$`].*\n)*)", page("cli.md"), re.MULTILINE)
    assert examples
    for line, shown in examples:
        result = CliRunner().invoke(main, shlex.split(line.removesuffix("| cat")))
        assert (result.exit_code, result.stdout) == (0, shown)
