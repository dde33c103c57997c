"""What the checker does on other systems, tested by naming the platform."""

import os
import subprocess
import sys
import time
from unittest.mock import Mock

import psutil
import pytest
from scipy.sparse import csgraph

from sssp_la.checks import platforms, program
from sssp_la.checks.case import Case
from sssp_la.checks.function import Function, Supervisor

CASE = Case.of([(0, 1, 2)], 2)


@pytest.mark.parametrize(
    ("platform", "command", "words"),
    [
        ("win32", r".\sssp.exe {file} {source}", [r".\sssp.exe", "{file}", "{source}"]),
        ("win32", r'"C:\My code\a.exe" O\'Neil #1', [r"C:\My code\a.exe", r"O\'Neil", "#1"]),
        ("darwin", r"./my\ solver 'a b' #1", ["./my solver", "a b", "#1"]),
    ],
)
def test_splitting_a_command(platform, command, words):
    assert platforms.split_command(command, platform) == words


@pytest.mark.parametrize(
    ("platform", "status", "fault", "text"),
    [
        ("win32", 0xC0000005, "crash", "exception code 0xC0000005"),
        ("win32", 0xE06D7363, "crash", "exception code 0xE06D7363"),
        ("win32", 0xFFFFFFFF, "error", "ended with status"),
        ("win32", 1, "error", "ended with status 1"),
        ("darwin", -11, "crash", "signal 11"),
    ],
)
def test_a_crash_does_not_report_a_negative_cycle(
    monkeypatch, tmp_path, platform, status, fault, text
):
    monkeypatch.setattr(program, "_run", lambda *_: (status, b"", b""))
    solver = program.Program(f'"{sys.executable}" {{file}} {{source}}', tmp_path, platform)
    reply = solver.run(CASE, 1)
    assert (reply.fault, reply.declined) == (fault, fault == "error")
    assert text in reply.text
    assert ("Set-Content" in solver.reproduction(CASE)) == (platform == "win32")


def test_windows_ends_a_process_tree_with_taskkill(monkeypatch):
    monkeypatch.setattr(subprocess, "run", run := Mock())
    platforms.end_process_tree(process := Mock(pid=77), "win32")
    assert run.call_args.args == (["taskkill", "/F", "/T", "/PID", "77"],)
    process.kill.assert_called_once()


def test_the_children_of_a_program_end_with_it(tmp_path):
    code = (
        "import subprocess, sys, time\n"
        "child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(60)'])\n"
        "print(child.pid, flush=True); time.sleep(60)"
    )
    parent = subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, start_new_session=True
    )
    with parent:
        child = psutil.Process(int(parent.stdout.readline()))
        start = time.monotonic()
        platforms.end_process_tree(parent, sys.platform)
        assert parent.stdout.read() == b""  # The pipe closes only when the child has ended too.
    assert time.monotonic() - start < 30, child


def test_a_solver_is_supervised_without_fork():
    def solver(A, s):
        print("--multiprocessing-fork" in psutil.Process().cmdline())
        if A.shape[0] == 3:
            os._exit(7)
        while A.shape[0] == 4:
            pass
        return csgraph.dijkstra(A, indices=s)

    with Supervisor("win32" if sys.platform == "win32" else "darwin") as supervisor:
        function = Function(solver, "scipy", supervisor)
        crash, timeout, answer = (function.run(Case.of([(0, 1, 2)], n), 1) for n in (3, 4, 2))
    assert (crash.fault, timeout.fault, answer.distances.tolist()) == ("crash", "timeout", [0, 2])
    assert crash.printed.endswith("True")  # A spawned interpreter has that argument.
