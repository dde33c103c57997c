"""Running tasks on threads, and yielding their results in order.

Only a few tasks run ahead of the caller, so that few results are in memory at a time.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import Any

from ..threads import thread_limit
from .jobs import Job


def in_order(
    submit: Callable[[Any], Any],
    tasks: Iterable[Any],
    window: Callable[[], int],
    drop: Callable[[Any], Any] = Future.cancel,
) -> Generator[Any, None, None]:
    """The result of each task's future. At most `window()` are ahead of the reader."""
    tasks = iter(tasks)
    futures: deque[Any] = deque()
    try:
        futures.extend(map(submit, islice(tasks, window())))
        while futures:
            result = futures[0].result()
            futures.popleft()
            futures.extend(map(submit, islice(tasks, max(window() - len(futures), 0))))
            yield result
    finally:
        for future in futures:
            drop(future)


def on_threads(job: Job, tasks: Sequence[Any], threads: int) -> Generator[Any, None, None]:
    """Yield the result of each task in order.

    Most tasks run at the same time with one thread each, because then no thread waits for another
    between products. The few tasks that are left over at the end run one after another, each with
    all the threads.
    """
    spread = len(tasks) - len(tasks) % threads if job.spreads and threads > 1 else 0
    if spread:
        with ThreadPoolExecutor(threads, "sssp_la") as pool:
            yield from in_order(
                lambda task: pool.submit(run_task, job, task, 1),
                tasks[:spread],
                lambda: 2 * threads,
            )
    for task in tasks[spread:]:
        yield run_task(job, task, threads)


def run_task(job: Job, task: Any, threads: int | None) -> Any:
    with thread_limit(threads):
        return job(task)
