import pytest
from click.testing import CliRunner

from sssp_la.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0, stdin=None):
        result = CliRunner().invoke(main, list(map(str, words)), stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        assert "unexpected" not in result.stderr
        return result

    return run


@pytest.fixture
def roads(tmp_path):
    """1 → 2 → 3 → 4 beats 1 → 4, and nothing leads to 5."""
    (tmp_path / "roads.gr").write_text("p sp 5 5\na 1 2 3\na 2 3 4\na 3 4 1\na 1 4 9\na 5 1 2\n")
    return "roads.gr"


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setattr("click.testing._NamedTextIOWrapper.isatty", lambda self: True)
