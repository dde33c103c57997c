"""The life of one MPI process: starting MPI, dividing the cores, and ending with the others."""

import atexit
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from io import BytesIO
from types import TracebackType
from typing import Any

import scipy.io
from graphblas.ss import config

from ..errors import ParameterError, import_extra
from .interrupts import uninterrupted
from .team import Team

#: A rank that dies of an error gives the others this many seconds to hear of it, and then aborts.
_PATIENCE = 5.0
_teams: list[Team] = []
_NO_MATRIX = b"%%MatrixMarket matrix coordinate real general\n0 0 0\n"


def team_of(comm: Any = None) -> Team:
    """The team on an mpi4py communicator, by default that of all ranks. Each of them calls this."""
    # Delay Ctrl-C until the team exists, so that the other ranks can be told of it.
    with uninterrupted():
        return _team_of(import_extra("mpi4py.MPI", "mpi"), comm)


def _team_of(MPI: Any, comm: Any) -> Team:
    comm = MPI.COMM_WORLD if comm is None else comm
    if not isinstance(comm, MPI.Intracomm) or comm == MPI.COMM_NULL:
        raise ParameterError(f"comm must be an mpi4py communicator; got {comm!r:.60}")
    for team in _teams:
        if comm.Compare(team.comm) == MPI.CONGRUENT:
            return team
    _check_launcher(MPI.COMM_WORLD.size)
    if not _teams:
        sys.excepthook = partial(_die, MPI, sys.excepthook)
        atexit.register(_end, MPI)
    _teams.append(team := Team(MPI, comm.Dup()))
    _share_cores(team, MPI.Get_processor_name())
    return team


def _check_launcher(size: int) -> None:
    """Raise an error if `mpiexec` belongs to another MPI library than mpi4py loads.

    Each process would then believe that it is the only rank.
    """
    for name in ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE"):
        if size == 1 and (started := os.environ.get(name, "1")) != "1":
            raise ParameterError(
                f"{started} ranks were started, but they cannot see one another; use the mpiexec "
                "of the MPI library that mpi4py loads"
            )


def _share_cores(team: Team, machine: str) -> None:
    """Ranks that may run on the same cores divide them, unless OMP_NUM_THREADS has decided."""
    every = range(os.cpu_count() or 1)
    cores = set(os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else every)
    places = team.collect((machine, cores))
    rivals = sum(there == machine and bool(cores & theirs) for there, theirs in places)
    if "OMP_NUM_THREADS" not in os.environ:
        config["nthreads"] = min(config["nthreads"], max(len(cores) // rivals, 1))
    scipy.io.mminfo(BytesIO(_NO_MATRIX))  # loads SciPy's parser, which has threads of its own
    import_extra("threadpoolctl", "mpi").threadpool_limits(config["nthreads"], user_api="scipy")


def _end(MPI: Any) -> None:
    """Tell the other ranks that this rank is ending, so that none keeps waiting for it."""
    while _teams and not MPI.Is_finalized():
        _teams.pop().end(None)


def _die(
    MPI: Any,
    show: Callable[..., Any],
    kind: type[BaseException],
    error: BaseException,
    trace: TracebackType | None,
) -> None:
    """End all ranks after an uncaught error, and let exactly one rank show the error."""
    shows = not _teams or MPI.Is_finalized()
    try:
        while _teams and not MPI.Is_finalized():
            team = _teams.pop()
            shows |= team.end(error, _PATIENCE + (team.rank > 0) + (error is team.echo))
    except (TimeoutError, KeyboardInterrupt):
        show(kind, error, trace)
        sys.stderr.flush()
        time.sleep(0.5)  # an abort drops what the launcher has not yet passed on
        MPI.COMM_WORLD.Abort(1)
    if shows:
        show(kind, error, trace)
