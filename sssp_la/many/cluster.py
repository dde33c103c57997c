"""Running tasks on a Dask cluster. Importing this module needs the `dask` extra.

The job, which holds the graph, is sent as a Dask worker plugin. Each worker therefore receives it
once, even if the worker joins late or is restarted. A task carries only its sources, so Dask can
run it again if its worker dies. The plugin is removed when the work ends or its iterator is
dropped. If the client disconnects first, the scheduler removes the plugin.
"""

import asyncio
import pickle
import sys
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from threading import Lock, Thread
from typing import Any
from uuid import uuid4

import dask
import distributed

from ..errors import ParameterError
from .jobs import Job
from .spread import in_order, run_task

_UNPACKING = Lock()
#: How often the workers are counted, and how long a withdrawal is waited for.
_COUNT_SECONDS, _WITHDRAW_SECONDS = 0.1, 10


class _Delivery(distributed.WorkerPlugin):
    """Holds the job as bytes until a task needs it, so the worker's event loop never waits."""

    def __init__(self, job: Job) -> None:
        try:
            self._job: Job | bytes = pickle.dumps(job, pickle.HIGHEST_PROTOCOL)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise ParameterError(
                f"the graph's labels cannot be sent to a worker ({error}); "
                "label the vertices with numbers or text"
            ) from None

    def job(self) -> Job:
        with _UNPACKING:
            if isinstance(self._job, bytes):
                self._job = pickle.loads(self._job)
        assert isinstance(self._job, Job)
        return self._job


def check_client(client: Any) -> None:
    if not isinstance(client, str | distributed.Client):
        raise ParameterError(
            f"client must be a distributed.Client or a scheduler's address; got {client!r}"
        )
    if not isinstance(client, str) and vars(client).get("_asynchronous"):
        raise ParameterError("the Dask client is asynchronous; make one without asynchronous=True")
    if not isinstance(client, str) and client.status != "running":
        raise ParameterError(f"the Dask client is {client.status}; start another")
    if dask.config.get("distributed.worker.multiprocessing-method") == "fork":
        raise ParameterError(
            "a worker that is forked after GraphBLAS has started its threads hangs; "
            'set distributed.worker.multiprocessing-method to "spawn", which is the default'
        )


def on_cluster(
    job: Job, tasks: Sequence[Any], client: Any, threads: int | None
) -> Generator[Any, None, None]:
    """Yield the result of each task in order.

    `threads` is the number of threads for each task. The default is 1, because a worker already
    runs one task on each of its own threads.
    """
    name, delivery = f"sssp_la-{uuid4().hex}", _Delivery(job)
    is_own = isinstance(client, str)
    client = _connected(client) if is_own else client
    try:
        client.register_plugin(_guard(name, client.id), name=name)
        client.register_plugin(delivery, name=name)

        def submit(task: Any) -> Any:
            return client.submit(_run, name, task, threads or 1, pure=False)

        yield from in_order(submit, tasks, _window(client), distributed.Future.release)
    finally:
        _withdraw(client, name, is_own)


def _window(client: Any) -> Callable[[], int]:
    """Return a function that gives twice the cluster's current number of threads."""
    size, due = 0, time.monotonic()

    def window() -> int:
        nonlocal size, due
        if time.monotonic() >= due:
            size = 2 * max(sum(client.nthreads().values()), 1)
            due = time.monotonic() + _COUNT_SECONDS
        return size

    return window


def _guard(name: str, owner: str) -> Any:
    """Return a scheduler plugin that removes the job when the client `owner` disconnects.

    The class is local so that its code is pickled with it, and the scheduler needs no sssp_la.
    """

    class Guard(distributed.SchedulerPlugin):
        def remove_client(self, scheduler: Any, client: str) -> None:
            if client == owner:
                scheduler.remove_plugin(name)
                if name in scheduler.worker_plugins:
                    scheduler.loop.add_callback(scheduler.unregister_worker_plugin, None, name)

    return Guard()


def _connected(address: str) -> Any:
    try:
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise ParameterError(f"no Dask scheduler answers at {address!r}: {error}") from None


def _withdraw(client: Any, name: str, is_own: bool) -> None:
    """Remove the job from the cluster.

    This uses a thread of its own, because a dropped iterator may be garbage-collected on Dask's
    event loop, or after that loop has stopped.
    """

    def withdraw() -> None:
        # A cluster that has gone must not hide the result, or the real error.
        with suppress(Exception):
            client.unregister_worker_plugin(name)
        with suppress(Exception):
            client.close() if is_own else client.unregister_scheduler_plugin(name)

    if sys.is_finalizing() or client.status != "running":
        return
    (thread := Thread(target=withdraw, daemon=True)).start()
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        thread.join(_WITHDRAW_SECONDS)


def _run(name: str, task: Any, threads: int) -> Any:
    delivery = distributed.get_worker().plugins[name]
    assert isinstance(delivery, _Delivery)
    return run_task(delivery.job(), task, threads)
