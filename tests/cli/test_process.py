"""What only a real process shows: imports, pipes and signals."""

import os
import signal
import subprocess
import sys
import time

import pytest

COMMAND = [sys.executable, "-m", "sssp_la"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and named pipes")


@pytest.mark.parametrize("words", [["--help"], ["solve", "--help"], ["--version"]])
def test_help_loads_no_numerical_library(words):
    done = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], *words], **PIPES)
    assert done.returncode == 0
    assert "sssp-la" in done.stdout
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"graphblas", "numpy", "scipy"}


@posix
def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen([*COMMAND, "info", "example"], **PIPES) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


@posix
def test_ctrl_c_ends_with_one_line(tmp_path):
    os.mkfifo(pipe := tmp_path / "edges")
    with subprocess.Popen(
        [*COMMAND, "solve", pipe, "-s", "1"],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **PIPES,
    ) as process:
        with open(pipe, "w"):  # returns once the command is reading
            process.send_signal(signal.SIGINT)
        assert (process.stderr.read().strip(), process.wait()) == ("Interrupted.", 130)


def test_csv_is_utf8_in_any_locale():
    done = subprocess.run(
        [*COMMAND, "solve", "-", "-s", "Bern"],
        input="Bern Zürich 2\n",
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        **PIPES,
    )
    assert done.stdout == "vertex,distance\nBern,0\nZürich,2\n"


@posix
def test_sigterm_leaves_the_old_file_and_no_other(tmp_path):
    (tmp_path / "long.txt").write_text("".join(f"0 {k}\n" for k in range(1, 5000)))
    (output := tmp_path / "D.csv").write_text("old")
    words = ["matrix", tmp_path / "long.txt", "--long", "-o", output]
    with subprocess.Popen([*COMMAND, *words], **PIPES) as process:
        while len(os.listdir(tmp_path)) < 3 and process.poll() is None:
            time.sleep(0.01)
        process.terminate()
        assert process.wait() == -signal.SIGTERM
    assert (sorted(os.listdir(tmp_path)), output.read_text()) == (["D.csv", "long.txt"], "old")
