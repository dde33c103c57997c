"""`Team`, the group of ranks that share a graph, which sends every message between them.

Every exchange begins with the same small collective message, called the roll call. In the roll
call, each rank says what it is about to do, or that it has failed or ended. So whatever goes wrong
on one rank, the other ranks learn of it at their next roll call, and none of them is left waiting.
Ctrl-C is delayed until an exchange has finished.
"""

import math
import os
import pickle
import time
import zlib
from collections.abc import Sequence
from threading import get_ident
from typing import Any, NoReturn
from weakref import WeakSet

import numpy as np

from ..errors import ParameterError, SSSPError
from ..graph.cache import forget
from .interrupts import uninterrupted

_WORKING, _FAILED, _ENDING = range(3)
#: Allocating the buffer for a larger message may fail, so a second roll call follows the
#: allocation.
_SMALL_BYTES = 1 << 20
#: MPI counts in 32-bit integers, so a larger message goes in pieces.
_MOST_BYTES = 2**31 - 1
#: A rank that has waited `_RESTLESS` seconds for a roll call sleeps for `_NAP` seconds between its
#: checks.
_RESTLESS, _NAP = 0.05, 0.001
_yield = getattr(os, "sched_yield", lambda: None)


class Team:
    """The ranks of a communicator that nothing else uses."""

    def __init__(self, MPI: Any, comm: Any) -> None:
        self._MPI, self.comm, self._thread = MPI, comm, get_ident()
        self.rank: int = comm.rank
        self.size: int = comm.size
        #: A state, a tag and a number of bytes: this rank's, and everyone's.
        self._answer, self._answers = np.zeros(3, np.int64), np.zeros((self.size, 3), np.int64)
        #: `failures` counts the errors that all ranks have raised together. `echo` is the last
        #: error that came from another rank.
        self.failures = 0
        self.echo: BaseException | None = None
        #: The matrices and graphs whose facts the ranks work out together.
        self.owners: WeakSet[Any] = WeakSet()
        #: These counts are the same on every rank. A byte counts once for each rank that receives
        #: it.
        self.exchanges = self.bytes = 0

    def together(self) -> "Together":
        return Together(self)

    def agree(self, *tag: Any) -> None:
        """Wait for the others, and see that they have come to the same point."""
        with uninterrupted():
            self._call_roll(tuple(_digest(x) if isinstance(x, np.ndarray) else x for x in tag))

    def gather(self, part: np.ndarray, *tag: Any) -> list[np.ndarray]:
        """Return the flat array of every rank. The arrays must all have the same type."""
        with uninterrupted():
            return self._gather(part, self._call_roll(("gather", *tag), part.nbytes))

    def collect(self, thing: Any) -> list[Any]:
        """Return a list with the object that each rank passed."""
        return [pickle.loads(part.data) for part in self.gather(_pickled(thing), "objects")]

    def combine(self, values: np.ndarray, add: str) -> np.ndarray:
        """Replace an array by the "min", "max" or "plus" of everyone's."""
        operator = {"min": self._MPI.MIN, "max": self._MPI.MAX, "plus": self._MPI.SUM}[add]
        # Some MPI libraries compare unsigned numbers as if they were signed. Flipping the top bit
        # gives signed numbers in the same order.
        if values.dtype == np.uint64 and add != "plus":
            sign = np.uint64(1 << 63)
            return self.combine((values ^ sign).view(np.int64), add).view(np.uint64) ^ sign
        with uninterrupted():
            self._call_roll((add, values.nbytes))
            self._wait(self.comm.Iallreduce(self._MPI.IN_PLACE, values, operator))
        self.bytes += 2 * (self.size - 1) * values.nbytes
        return values

    def deliver(self, to: np.ndarray, columns: Sequence[np.ndarray]) -> list[np.ndarray]:
        """Send row k of some columns to rank `to[k]`. Rows arrive by sender, and in their order."""
        order = np.argsort(to.astype(np.min_scalar_type(self.size)), kind="stable")
        counts = np.array(self.gather(np.bincount(to, minlength=self.size), "counts"))
        sent, received = counts[self.rank], counts[:, self.rank]
        arrived = []
        for column in columns:
            outgoing, incoming = column[order], np.empty(received.sum(), column.dtype)
            with uninterrupted():
                self._call_roll(("deliver", column.dtype.str))
                self._wait(self.comm.Ialltoallv([outgoing, sent], [incoming, received]))
            self.bytes += int(counts.sum() - counts.trace()) * column.itemsize
            arrived.append(incoming)
        return arrived

    def fail(self, error: BaseException) -> NoReturn:
        """Raise this rank's error on all ranks. If several fail, the lowest rank's error wins."""
        try:
            with uninterrupted():  # puts a lack of memory in plain words
                raise error
        except BaseException as plain:
            error = plain
        with uninterrupted():
            self._ask(_FAILED, 0, len(report := self._report(error)))
            self._raise(report, error)

    def end(self, error: BaseException | None, patience: float = math.inf) -> bool:
        """Answer roll calls until all ranks end, and return whether to show this rank's error.

        Raise `TimeoutError` if the other ranks keep this rank waiting for more than `patience`
        seconds. No further message can be sent after that.
        """
        report = self._report(error)
        with uninterrupted():
            while True:
                self._ask(_ENDING, int(error is self.echo), len(report), patience)
                states, echoes, sizes = self._answers.T.tolist()
                if set(states) == {_ENDING}:
                    ranks = [rank for rank in range(self.size) if sizes[rank]]
                    return self.rank == min(ranks, key=echoes.__getitem__, default=None)
                self._gather(
                    report,
                    [size * (state != _WORKING) for state, size in zip(states, sizes, strict=True)],
                    True,
                )

    def _call_roll(self, tag: tuple[Any, ...], size: int = 0) -> list[int]:
        """Check that all ranks are at the same step, and return how many bytes each will send."""
        if get_ident() != self._thread:
            raise ParameterError("a partitioned graph serves only the thread that made it")
        self._ask(_WORKING, zlib.crc32(repr(tag).encode()), size)
        states, tags, sizes = self._answers.T.tolist()
        if any(states):
            self._raise(np.empty(0, np.uint8), None)
        if tags.count(tags[0]) < self.size:
            self._note_failure(in_step=False)
            other = next(rank for rank, seen in enumerate(tags) if seen != tags[0])
            raise ParameterError(f"ranks 0 and {other} are not doing the same; {_SAME_CALLS}")
        self.exchanges += 1
        self.bytes += (self.size - 1) * self._answers.nbytes
        return list(sizes)

    def _ask(self, state: int, tag: int, size: int, patience: float = math.inf) -> None:
        self._answer[:] = state, tag, size
        request, began = self.comm.Iallgather(self._answer, self._answers), time.monotonic()
        while not request.Test():
            if (waited := time.monotonic() - began) > patience:
                raise TimeoutError
            time.sleep(_NAP) if waited > _RESTLESS else _yield()

    def _gather(self, part: np.ndarray, sizes: list[int], is_last: bool = False) -> list[Any]:
        everything = np.empty(total := sum(sizes), np.uint8)
        if total > _SMALL_BYTES and not is_last:
            self._call_roll(("room",))
        if total > _MOST_BYTES:
            self._gather_in_pieces(part.view(np.uint8), sizes, everything)
        elif total:
            self._wait(self.comm.Iallgatherv(part.view(np.uint8), [everything, sizes]))
        self.bytes += (self.size - 1) * total
        parts, start = [], 0
        for size in sizes:
            parts.append(everything[start : (start := start + size)].view(part.dtype))
        return parts

    def _gather_in_pieces(self, own: np.ndarray, sizes: list[int], everything: np.ndarray) -> None:
        for rank, place in enumerate(np.split(everything, np.cumsum(sizes)[:-1])):
            if rank == self.rank:
                place[:] = own
            for start in range(0, len(place), _MOST_BYTES):
                self._wait(self.comm.Ibcast(place[start : start + _MOST_BYTES], root=rank))

    @staticmethod
    def _wait(request: Any) -> None:
        """Wait for a request. MPI's own wait would occupy a core that another rank may need."""
        while not request.Test():
            _yield()

    def _report(self, error: BaseException | None) -> np.ndarray:
        if error is None:
            return np.empty(0, np.uint8)
        try:
            pickle.loads((report := _pickled(error)).data)
        except Exception:
            return _pickled(SSSPError(f"{type(error).__name__}: {error}"))
        return report

    def _note_failure(self, in_step: bool) -> None:
        """Count a failure, and clear the cached facts unless all ranks failed at the same step.

        Ranks that stopped at different steps may have cached different facts.
        """
        self.failures += 1
        for owner in () if in_step else self.owners:
            forget(owner)

    def _raise(self, report: np.ndarray, own: BaseException | None) -> NoReturn:
        """Raise the error that a roll call revealed, when some rank had failed or ended."""
        states, _, sizes = self._answers.T
        reports = self._gather(report, (sizes * (states != _WORKING)).tolist(), is_last=True)
        is_same = [own is not None and np.array_equal(part, report) for part in reports]
        self._note_failure(all(is_same) and not isinstance(own, MemoryError | KeyboardInterrupt))
        first = next((rank for rank in range(self.size) if len(reports[rank])), None)
        if first is None:
            raise ParameterError(f"rank {states.argmax()} has ended too early; {_SAME_CALLS}")
        if own is not None and is_same[first]:
            raise own
        self.echo = error = pickle.loads(reports[first].data)
        error.add_note(f"It happened on rank {first} of {self.size}.")
        raise error


_SAME_CALLS = (
    "on a partitioned graph every rank must make the same calls with the same arguments, "
    "and that includes the first use of a result's parents or routes"
)


class Together:
    """A block that all ranks leave in the same way: normally, or with the same error."""

    def __init__(self, team: Team) -> None:
        self._team = team

    def __enter__(self) -> None:
        self._failures = self._team.failures

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if error is None:
            self._team.agree("the end of a block")
        elif self._team.failures == self._failures:  # or else the others know already
            self._team.fail(error)


def _digest(array: np.ndarray) -> int:
    return zlib.crc32(repr(array.tolist()).encode() if array.dtype == object else array.tobytes())


def _pickled(thing: Any) -> np.ndarray:
    return np.frombuffer(pickle.dumps(thing, pickle.HIGHEST_PROTOCOL), np.uint8)
