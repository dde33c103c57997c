"""Running tasks on a Dask cluster. Importing this needs the `dask` extra.

The job travels as a worker plugin, so each worker gets it once, even one that joins late or is
restarted. A task then carries only its sources, and can be run again if its worker dies.
"""

import pickle
from collections.abc import Generator, Sequence
from contextlib import ExitStack, suppress
from threading import Lock
from typing import Any
from uuid import uuid4

import dask
import distributed

from ..errors import ParameterError
from .jobs import Job
from .spread import in_order, run_task

_UNPACKING = Lock()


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
    """`threads` is for each task. A worker runs one task on each of its threads, so 1 is usual."""
    name, delivery = f"sssp_la-{uuid4().hex}", _Delivery(job)
    with ExitStack() as stack:
        if isinstance(client, str):
            client = stack.enter_context(_connected(client))
        stack.callback(_withdraw, client, name)
        client.register_plugin(delivery, name=name)

        def submit(task: Any) -> Any:
            return client.submit(_run, name, task, threads or 1, pure=False)

        yield from in_order(submit, tasks, 2 * max(sum(client.nthreads().values()), 1))


def _connected(address: str) -> Any:
    try:
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise ParameterError(f"no Dask scheduler answers at {address!r}: {error}") from None


def _withdraw(client: Any, name: str) -> None:
    with suppress(Exception):  # a cluster that has gone must not hide the result, or the real error
        client.unregister_worker_plugin(name)


def _run(name: str, task: Any, threads: int) -> Any:
    delivery = distributed.get_worker().plugins[name]
    assert isinstance(delivery, _Delivery)
    return run_task(delivery.job(), task, threads)
