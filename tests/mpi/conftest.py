"""Real MPI jobs, on this machine only, each under a timeout."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

TIMEOUT = 120


class Job:
    """`programs` are pairs of a number of ranks and the arguments of their Python."""

    def __init__(self, *programs, cwd=None):
        pytest.importorskip("mpi4py")
        launcher = shutil.which("mpiexec.hydra", path=Path(sys.executable).parent)
        if launcher is None:
            pytest.skip("the mpich package is not installed")
        words = [launcher, "-launcher", "fork", "-hosts", "127.0.0.1", "-localhost", "127.0.0.1"]
        for count, arguments in programs:
            words += ["-n", count, sys.executable, *arguments, ":"]
        environment = {k: v for k, v in os.environ.items() if k != "OMP_NUM_THREADS"}
        self.process = psutil.Popen(
            list(map(str, words[:-1])),
            cwd=cwd,
            env=environment | {"MPIEXEC_TIMEOUT": str(TIMEOUT), "UCX_TLS": "self,sm"},
            text=True,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )

    def finished(self):
        try:
            self.out, self.err = self.process.communicate(timeout=TIMEOUT + 10)
        finally:
            with suppress(psutil.NoSuchProcess):
                for process in [*self.process.children(recursive=True), self.process]:
                    process.send_signal(signal.SIGKILL)
        self.status = self.process.returncode
        assert "TIMED OUT" not in self.out + self.err
        return self


@pytest.fixture(scope="session")
def job():
    return Job
