"""Run a Python function as a solver, in a separate process that `worker.py` implements."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

import cloudpickle

from ..errors import ParameterError
from .case import Case
from .debugging import is_library, unpicklable_name
from .platforms import WINDOWS, end_process_tree
from .worker import Reply

KINDS = "graphblas", "scipy"
#: Imports may take this long, however short the timeout.
_LOAD_SECONDS = 10
_START = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from sssp_la.checks.worker import supervise; supervise(sys.argv[1])"
)
#: cloudpickle's list of the modules that it sends by value is global.
_PICKLING = threading.Lock()


class Supervisor:
    """The connection to a supervising process, which can run one solver after another."""

    def __init__(self, platform: str = sys.platform) -> None:
        self._platform, self._closed = platform, False
        self._start()

    def ask(self, request: Any, seconds: float, anew: bool = False) -> Reply:
        try:
            pickle.dump((seconds, anew, pickle.dumps(request)), self._process.stdin)
            self._process.stdin.flush()
            reply: Reply = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            if self._closed:
                raise
            self._stop()
            self._start()
            return Reply("crash", "the process that watched over it ended")
        return reply

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: Any) -> None:
        self._closed = True
        self._stop()

    def _start(self) -> None:
        self._process: Any = subprocess.Popen(
            [sys.executable, "-c", _START, self._platform, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )

    def _stop(self) -> None:
        if self._platform == WINDOWS:  # There, a process that is terminated cannot clean up.
            end_process_tree(self._process, WINDOWS)
        self._process.terminate()
        self._process.wait()
        for pipe in self._process.stdin, self._process.stdout:
            with suppress(OSError):
                pipe.close()


class Function:
    """A solver that is a Python function.

    `solver` is either the function itself, or a pair of a file's path and the name of a function in
    that file.
    """

    first_id = 0

    def __init__(
        self, solver: Callable[..., Any] | tuple[str, str], kind: str, supervisor: Supervisor
    ) -> None:
        name = solver[1] if isinstance(solver, tuple) else getattr(solver, "__name__", "")
        self._name = name if name.isidentifier() else "solver"
        self._origin = solver if isinstance(solver, tuple) else _pickled(solver)
        self._kind, self._supervisor, self._loaded = kind, supervisor, False
        self._keyword = ""

    def start(self, seconds: float) -> Reply:
        """Load the solver in a new process, so that no earlier call can affect it."""
        request = self._origin, self._kind
        reply = self._supervisor.ask(request, max(seconds, _LOAD_SECONDS), anew=True)
        self._loaded, self._keyword = not reply.fault, reply.keyword or self._keyword
        if reply.fault in ("timeout", "crash"):
            return reply._replace(text=f"while it was being loaded, {reply.text}")
        return reply

    def run(self, case: Case, seconds: float) -> Reply:
        if not self._loaded and (reply := self.start(seconds)).fault:
            return reply
        request = case.n, case.tails, case.heads, case.weights, case.source, case.delta
        reply = self._supervisor.ask(request, seconds)
        self._loaded = reply.fault not in ("timeout", "crash")
        return reply

    def reproduction(self, case: Case) -> str:
        n, tails, heads = case.n, case.tails.tolist(), case.heads.tolist()
        lines = [f"tails, heads, weights = {tails}, {heads}, {case.weights.tolist()}"]
        if self._kind == "scipy":
            lines.insert(0, "from numpy import int32\nfrom scipy.sparse import csr_array")
            lines.append(f"A = csr_array((weights, int32([tails, heads])), shape=({n}, {n}))")
        else:
            lines.insert(0, "from graphblas import Matrix")
            lines.append(f"A = Matrix.from_coo(tails, heads, weights, float, nrows={n}, ncols={n})")
        delta = "" if case.delta is None else f", {self._keyword}{case.delta}"
        return "\n".join([*lines, f"{self._name}(A, {case.source}{delta})"])


def _pickled(solver: Callable[..., Any]) -> bytes:
    """Pickle the solver.

    Code from the user's own module is included in the pickle, because the other process may be
    unable to import that module, or its file may have changed.
    """
    module = sys.modules.get(getattr(getattr(solver, "func", solver), "__module__", ""))
    installed = is_library(str(getattr(module, "__file__", "")))
    with _PICKLING:
        if module and not installed:
            registered = module.__name__ in cloudpickle.list_registry_pickle_by_value()
            with suppress(Exception):
                cloudpickle.register_pickle_by_value(module)
                try:
                    return bytes(cloudpickle.dumps(solver))
                finally:
                    if not registered:
                        cloudpickle.unregister_pickle_by_value(module)
        try:
            return bytes(cloudpickle.dumps(solver))
        except Exception as error:
            name = unpicklable_name(solver)
            used = "a value" if name is None else f"the outer variable {name!r}, which has a value"
            raise ParameterError(
                f"the solver runs in another process, but it uses {used} that cannot be sent "
                f"there ({error}); make that value inside the function, or import the function"
            ) from None
