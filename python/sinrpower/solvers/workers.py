"""Runs many solves at once: on this machine's cores, or on the caller's executor."""

import itertools
import os
import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, Self, TypeVar

from .._arguments import as_count
from ..result import Progress

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")

# Enough to keep a large cluster busy, without holding a future for each of a million tasks.
_MAX_SUBMITTED = 4096
# A wait without a timeout misses Ctrl-C on Windows, and when the signal goes to another thread.
_WAKE_SECONDS = 0.05


class Workers:
    """The workers of one batch. Leaving the `with` block cancels what has not finished.

    Without an executor, `threads` caps the whole batch. With one, it caps each solve.
    """

    def __init__(self, executor: Any, threads: int | None, task_count: int) -> None:
        ceiling = None if threads is None else as_count("threads", threads)
        self._owns_executor = executor is None
        if executor is None:
            cores = _available_cores()
            budget = min(ceiling or cores, cores)
            width = max(1, min(budget, task_count))
            self._executor: Executor = ThreadPoolExecutor(width, thread_name_prefix="sinrpower")
            self._threads_per_solve = budget // width
        else:
            self._executor = _as_executor(executor)
            self._threads_per_solve = ceiling or 1
        self._abandoned = threading.Event()
        self._submitted: dict[Future[Any], Any] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        # Cancel first, or each worker that stops would start on another task.
        for future in self._submitted:
            future.cancel()
        self._abandoned.set()
        if self._owns_executor:
            self._executor.shutdown(wait=not self._submitted, cancel_futures=True)

    def solve_options(self, options: dict[str, Any]) -> dict[str, Any]:
        """`options` with a share of the threads and, in this process, a way to stop the solve."""
        options = options | {"threads": self._threads_per_solve}
        callback = options.get("callback")
        if callback is not None and not callable(callback):
            raise ValueError(f"callback is {callback!r}, but must be callable")
        if not isinstance(self._executor, ThreadPoolExecutor):
            return options

        def should_stop(progress: Progress) -> object:
            return self._abandoned.is_set() or (callback is not None and callback(progress))

        return options | {"callback": should_stop}

    def completed(
        self, tasks: Iterable[tuple[_Key, Callable[[], _Value]]]
    ) -> Iterator[tuple[_Key, Future[_Value]]]:
        """Runs the tasks, and yields each one's key and future as it ends."""
        waiting = iter(tasks)
        ended: queue.SimpleQueue[Future[_Value]] = queue.SimpleQueue()
        while True:
            for key, task in itertools.islice(waiting, _MAX_SUBMITTED - len(self._submitted)):
                future = self._executor.submit(task)
                self._submitted[future] = key
                future.add_done_callback(ended.put)
            if not self._submitted:
                return
            try:
                future = ended.get(timeout=_WAKE_SECONDS)
            except queue.Empty:
                continue
            yield self._submitted.pop(future), future


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _as_executor(executor: Any) -> Executor:
    if hasattr(executor, "get_executor") and not isinstance(executor, type):
        # A Dask client. Pure tasks would be hashed, and equal ones merged.
        executor = executor.get_executor(pure=False)
    if not isinstance(executor, Executor):
        raise ValueError(
            f"executor is {executor!r}, but must be a concurrent.futures.Executor or a Dask Client"
        )
    return executor
