"""Making runs side by side: in threads, in processes, or on the caller's executor."""

import itertools
import os
import re
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent import futures
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

import loky

from ...errors import InputError
from ..storage.columns import Key, Row
from .failure import Failure
from .job import Job, run_once
from .process import Process


class Task(NamedTuple):
    """One run, with the columns that are known before it."""

    key: Key
    row: Row
    job: Job

    def __str__(self) -> str:
        return f"{self.row['configuration']} on {self.row['instance']}, seed {self.row['seed']}"


Submit = Callable[[Task], Future[Row | Failure]]


def usable_cores() -> int:
    """The cores that this process may really use, within a container's or a hub's quota."""
    quota = os.environ.get("CPU_LIMIT", "")
    limit = float(quota) if re.fullmatch(r"\d+\.?\d*", quota) else 0
    return max(1, min(loky.cpu_count(), int(limit or 10**6)))


def on_executor(executor: Executor, halt: threading.Event | None = None) -> Submit:
    return lambda task: executor.submit(run_once, task.job, task.row["seed"], halt)


@contextmanager
def in_threads(count: int) -> Iterator[Submit]:
    """Kernels release the GIL, so threads suffice. They start at once and share memory."""
    halt = threading.Event()
    with ThreadPoolExecutor(count) as threads:
        try:
            yield on_executor(threads, halt)
        finally:
            halt.set()


@contextmanager
def in_processes(count: int, timeout: float | None, apart: bool) -> Iterator[Submit]:
    """Python code holds the GIL, and only a process can be ended wherever it is.

    If `apart`, no process serves two methods, and what they print is dropped.
    """
    held: dict[int, tuple[Process, str]] = {}  # by thread, with the method that it last served
    starting = threading.Lock()
    over = threading.Event()

    def run(task: Task) -> Row | Failure:
        thread = threading.get_ident()
        method = task.key.method
        with starting:
            if over.is_set():
                raise CancelledError
            process, served = held.get(thread, (None, method))
            if process and apart and served != method:
                process.close()
            if not process or process.ended:
                process = Process(quiet=apart)
            held[thread] = process, method
        return process.run(task.job, task.row["seed"], timeout)

    threads = ThreadPoolExecutor(count)
    try:
        yield lambda task: threads.submit(run, task)
    finally:
        with starting:
            over.set()
        for process, _ in held.values():
            process.kill()
        threads.shutdown(cancel_futures=True)
        for process, _ in held.values():
            process.close()


def as_they_end(
    submit: Submit, tasks: Iterator[Task], length: int, stop: threading.Event
) -> Generator[tuple[Task, Row | Failure], None, None]:
    """Only a short queue is submitted, so memory does not grow."""
    pending: dict[Future[Any], Task] = {}
    try:
        while not stop.is_set() or any(future.done() for future in pending):
            for task in itertools.islice(tasks, 0 if stop.is_set() else length - len(pending)):
                with _if_lost(task):
                    pending[submit(task)] = task
            if not pending:
                return
            futures.wait(pending, 0.1, futures.FIRST_COMPLETED)
            if ended := next((future for future in pending if future.done()), None):
                task = pending.pop(ended)
                with _if_lost(task):
                    outcome = ended.result()
                yield task, outcome
    except KeyboardInterrupt as interrupt:
        if pending:
            interrupt.add_note(f"The oldest unfinished run was {next(iter(pending.values()))}.")
        raise
    finally:
        for future in pending:
            future.cancel()


@contextmanager
def _if_lost(task: Task) -> Iterator[None]:
    """A run's own errors come back as failures, so any other is the executor's."""
    try:
        yield
    except Exception as error:
        from_dask = type(error).__module__.startswith("distributed")
        if not (from_dask or isinstance(error, futures.BrokenExecutor | CancelledError | OSError)):
            raise
        raise InputError(
            f"A worker or its scheduler was lost ({type(error).__name__}) before the run of {task} "
            "ended. The runs in the results file are safe, and the same command resumes."
        ) from error
