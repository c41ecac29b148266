"""Running work on every core.

Kernels release the GIL and run on an ordinary thread pool. Numba's own ``parallel=True`` would
abort the process when two browser tabs call it at once.
"""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from slcore.detection.float_errors import default_errors

Item = TypeVar("Item")
Result = TypeVar("Result")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_MIN_TERMS_PER_THREAD = 400_000  # below this, handing work over costs more than it saves
_thread = threading.local()


@contextmanager
def one_core() -> Iterator[None]:
    """Keep this thread's work on this thread."""
    before = getattr(_thread, "serial", False)
    _thread.serial = True
    try:
        yield
    finally:
        _thread.serial = before


def _new_pool() -> None:
    global _pool
    _pool = ThreadPoolExecutor(CORES, thread_name_prefix="slcore")


_pool: ThreadPoolExecutor
_new_pool()
if hasattr(os, "register_at_fork"):  # a forked child inherits the pool but not its threads
    os.register_at_fork(after_in_child=_new_pool)


def _on_one_core(task: Callable[[Item], Result], item: Item) -> Result:
    with one_core(), default_errors():
        return task(item)


def _collect(future: Future[Result], task: Callable[[Item], Result], item: Item) -> Result:
    """Return a queued task's result, and run it on this thread if no worker has begun it.

    To wait for a free worker could deadlock, since the workers may all be waiting for a lock that this thread holds.
    """
    return _on_one_core(task, item) if future.cancel() else future.result()


def parallel_map(task: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Map `task` over `items` on every core, in order.

    Only a few tasks are queued at a time, so a long job cannot starve another tab's short one.
    """
    if getattr(_thread, "serial", False):
        yield from map(task, items)
        return
    queued = []
    for item in items:
        queued.append((_pool.submit(_on_one_core, task, item), task, item))
        if len(queued) > CORES:
            yield _collect(*queued.pop(0))
    for job in queued:
        yield _collect(*job)


def in_slices(task: Callable[[slice], Result], items: int, terms_each: int) -> list[Result]:
    """Call `task` on slices that cover range(items), on every core if the job is large.

    `terms_each` is the cost of one item, in arithmetic terms of about a nanosecond.
    """
    parts = min(CORES, items, items * terms_each // _MIN_TERMS_PER_THREAD)
    if parts <= 1 or getattr(_thread, "serial", False):
        return [task(slice(0, items))]
    first, *others = (slice(items * k // parts, items * (k + 1) // parts) for k in range(parts))
    # This thread takes a slice itself, which spares it going to sleep and being woken.
    queued = [(_pool.submit(_on_one_core, task, part), task, part) for part in others]
    return [_on_one_core(task, first), *(_collect(*job) for job in queued)]
