"""The separate processes in which a Python solver runs, so that its crash cannot harm the caller.

The caller starts a supervisor, and the supervisor starts a child process that runs the solver. The
supervisor is a new interpreter that has imported the libraries but has computed nothing. It can
therefore fork safely, whereas a fork would hang once GraphBLAS had started its threads.

On Linux, a child that crashed or had to be stopped is replaced by a fork within milliseconds, so
such failures can be shrunk quickly. On other systems each new child is a new interpreter, which
takes about a second to start.
"""

import inspect
import multiprocessing
import os
import pickle
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from graphblas import Matrix
from scipy import sparse

from ..errors import SSSPError
from ..graph.labels import Labels
from .answers import distances_in, parents_in
from .case import Case
from .debugging import PRINTED_BYTES, Printed, described, printed_text
from .platforms import end_process_tree, ending, start_method

#: These exceptions indicate a programming error, so they never count as reporting a negative cycle.
_SLIPS = (
    *(NameError, TypeError, AttributeError, LookupError, ImportError, ZeroDivisionError),
    *(RecursionError, MemoryError),
)
_POLL_SECONDS = 0.05


class Reply(NamedTuple):
    """The outcome of one call of a solver. `fault` is empty if the solver gave an answer."""

    fault: str = ""
    text: str = ""
    distances: np.ndarray | None = None
    parents: np.ndarray | None = None
    #: Whether the fault could be the solver's way of reporting a negative cycle.
    declined: bool = False
    #: In the reply to loading: whether the solver is to be given a Δ.
    takes_delta: bool = False
    #: In the reply to loading: "delta=" if Δ must be passed as a keyword, and otherwise "".
    keyword: str = ""
    #: The line of the solver that raised an exception.
    place: str = ""
    #: The start of what the solver printed during the call.
    printed: str = ""


def supervise(platform: str) -> None:
    """Run the supervisor, which reads requests from standard input and writes the replies.

    Each message holds a time limit in seconds, whether to start a new child, and the request
    itself.
    """
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in range(3):  # A solver must not read the requests or write into the replies.
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    child = None
    try:
        while True:
            seconds, anew, request = pickle.load(requests)
            if anew and child is not None:
                child.stop()
            if anew or child is None:
                child = _Child(platform, requests, replies)
            pickle.dump(child.ask(request, seconds), replies)
            replies.flush()
    finally:
        if child is not None:
            child.stop()
        os._exit(0)


class _Child:
    def __init__(self, platform: str, *private: Any) -> None:
        """`private` lists the supervisor's open files, which a forked child must close."""
        self._platform, method = platform, start_method(platform)
        context: Any = multiprocessing.get_context(method)
        self._pipe, theirs = context.Pipe()
        self._printed = context.RawArray("c", PRINTED_BYTES)
        inherited = (self._pipe, *private) if method == "fork" else ()
        self._process = context.Process(target=_serve, args=(theirs, self._printed, inherited))
        self._process.start()
        self._stopped, self._caller = False, os.getppid()
        theirs.close()

    def ask(self, request: bytes, seconds: float) -> Reply:
        reply = self._wait_for_reply(request, seconds)
        return reply._replace(printed=printed_text(self._printed.value))

    def _wait_for_reply(self, request: bytes, seconds: float) -> Reply:
        deadline = time.monotonic() + seconds
        try:
            self._pipe.send_bytes(request)
            while not self._pipe.poll(_POLL_SECONDS):
                if not self._process.is_alive():
                    raise EOFError
                if time.monotonic() > deadline or os.getppid() != self._caller:
                    self.stop()
                    return Reply("timeout", f"gave no answer in {seconds:g} s")
                if self._fills_memory():
                    self.stop()
                    return Reply("crash", "was stopped when it held half of the machine's memory")
            reply: Reply = self._pipe.recv()
            return reply
        except (EOFError, OSError):
            self._process.join(1)
            self.stop()
            how = ending(self._process.exitcode, self._platform)
            return Reply("crash", f"the interpreter {how}")

    def stop(self) -> None:
        if not self._stopped:
            end_process_tree(self._process, self._platform)
            self._process.join()
            self._pipe.close()
            self._stopped = True

    def _fills_memory(self) -> bool:
        try:
            pages = int(Path(f"/proc/{self._process.pid}/statm").read_text().split()[1])
        except OSError:  # only Linux tells
            return False
        return pages > os.sysconf("SC_PHYS_PAGES") // 2


def _serve(pipe: Any, memory: Any, inherited: tuple[Any, ...]) -> None:
    """The first request names the solver and the kind of matrix. Each later one is a case."""
    for end in inherited:
        end.close()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        import resource

        os.setpgid(0, 0)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    printed = Printed(memory)
    printed.capture()
    origin, kind = pipe.recv()
    try:
        solver = pickle.loads(origin) if isinstance(origin, bytes) else _from_file(*origin)
        loaded = _how_to_call(solver)
    except BaseException as error:
        pipe.send(Reply("unusable", f"cannot be loaded: {described(error)[0]}"))
        return
    pipe.send(loaded)
    call = (lambda A, s, delta: solver(A, s, delta=delta)) if loaded.keyword else solver
    while True:
        case = Case(*pipe.recv())
        printed.clear()
        pipe.send(_call(call, kind, case))


def _from_file(path: str, name: str) -> Any:
    """Run a Python file, and return its function of this name.

    The file can import the other files in its folder. No bytecode cache is written.
    """
    sys.path.insert(0, os.path.dirname(path))
    sys.argv, sys.dont_write_bytecode = [path], True
    module = sys.modules["submission"] = ModuleType("submission")
    module.__file__ = path
    exec(compile(Path(path).read_bytes(), path, "exec"), vars(module))
    if not callable(getattr(module, name, None)):
        raise ImportError(f"the file has no function {name!r}")
    return getattr(module, name)


def _how_to_call(solver: Any) -> Reply:
    """A solver is given Δ if it needs a third argument, or has one that is named `delta`."""
    try:
        signature = inspect.signature(solver)
    except ValueError:  # compiled code need not have one
        return Reply()
    preset = solver.keywords if isinstance(solver, partial) else {}
    if "delta" in list(signature.parameters)[2:] and "delta" not in preset:
        with suppress(TypeError):
            signature.bind("A", "s", delta=1)
            return Reply(takes_delta=True, keyword="delta=")
    for arguments in ("A", "s"), ("A", "s", "delta"):
        with suppress(TypeError):
            signature.bind(*arguments)
            return Reply(takes_delta=len(arguments) == 3)
    raise TypeError(f"a solver takes (A, s) or (A, s, delta), and this takes {signature}")


def _call(solver: Callable[..., Any], kind: str, case: Case) -> Reply:
    A = _matrix(case, kind)
    try:
        answer = solver(A, case.source, *([] if case.delta is None else [case.delta]))
    except BaseException as error:
        text, place = described(error)
        return Reply("error", f"raised {text}", declined=not isinstance(error, _SLIPS), place=place)
    if not _is_intact(A, case):
        return Reply("changed input", "the matrix that it was given is not the same afterwards")
    try:
        values, present = distances_in(answer, Labels(case.n))
        distances = np.where(present, values.astype(np.float64), np.inf)
        parents = parents_in(answer, Labels(case.n), np.array([case.source]))
    except Exception as error:
        text = str(error) if isinstance(error, SSSPError) else described(error)[0]
        first = answer[0] if isinstance(answer, tuple) and answer else answer
        return Reply("bad output", text, declined=first is None or first is False)
    return Reply(distances=distances, parents=parents)


def _matrix(case: Case, kind: str) -> Any:
    starts = np.searchsorted(case.tails, np.arange(case.n + 1))
    if kind == "graphblas":
        return Matrix.from_csr(starts, case.heads, case.weights, ncols=case.n, name="A")
    parts = case.weights.copy(), case.heads.astype(np.int32), starts.astype(np.int32)
    return sparse.csr_array(parts, shape=(case.n, case.n))


def _is_intact(A: Any, case: Case) -> bool:
    try:
        starts, heads, weights = (
            A.to_csr() if isinstance(A, Matrix) else (A.indptr, A.indices, A.data)
        )
        tails = np.arange(case.n).repeat(np.diff(starts).astype(np.int64))
    except Exception:
        return False
    pairs = (tails, case.tails), (heads, case.heads), (weights, case.weights)
    return A.shape == (case.n, case.n) and all(np.array_equal(*pair) for pair in pairs)
