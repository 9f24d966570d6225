"""Making runs side by side: in threads, in processes, or on the caller's executor."""

import itertools
import os
import pickle
import re
import signal
import threading
import time
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any

import loky

from ..._support.digest import pickled
from ..._support.user_code import own_lines, quote
from ...engine.budget import UNLIMITED
from ...errors import InputError
from ...problems.instance import Instance
from ...problems.problem import Problem
from ...solver.prepare import prepare
from ...solver.settings import Settings
from ..storage.columns import Row, functions_in


class Task:
    """One run. A worker on another machine needs nothing else."""

    def __init__(self, problem: Instance | Problem, settings: Settings, seed: int) -> None:
        self.problem, self.settings, self.seed = problem, settings, seed

    def __getstate__(self) -> bytes:
        """Plain pickle cannot send a function from a notebook."""
        cost = [] if isinstance(self.problem, Instance) else vars(self.problem)
        return pickled(vars(self), [functions_in(self.settings), cost])

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(pickle.loads(state))


def run_once(task: Task, halt: threading.Event | None) -> Row:
    """The columns that only the run can fill."""
    search = prepare(task.problem, task.settings, task.seed)
    budget = search.budget
    if halt:
        budget.heartbeat = lambda: budget.stop("interrupted") if halt.is_set() else None
    try:
        result = search.finish()
    except Exception as error:
        error.own_lines = own_lines(error)  # type: ignore[attr-defined]
        raise
    return {
        **{name: getattr(result, name) for name in ("seed", "cost", "evaluations", "iterations")},
        "seconds": round(result.seconds, 4),
        "stop_reason": result.stop_reason,
        "max_evaluations": None if budget.max_evaluations == UNLIMITED else budget.max_evaluations,
        "sequence": " ".join(map(str, result.sequence)),
    }


def usable_cores() -> int:
    """The cores that this process may really use, within a container's or a hub's quota."""
    quota = os.environ.get("CPU_LIMIT", "")
    limit = float(quota) if re.fullmatch(r"\d+\.?\d*", quota) else 0
    return max(1, min(loky.cpu_count(), int(limit or 10**6)))


@contextmanager
def local_workers(count: int, samples: list[Task]) -> Iterator[tuple[Executor, Any]]:
    """An executor that suits such tasks, and the `halt` to give them. Leaving ends their runs."""
    for task in samples:  # compile first, or a timed run would share its core with the compiler
        prepare(task.problem, task.settings)
    if any(not task.settings.has_twin for task in samples) and _can_be_sent(samples):
        # Python code holds the GIL, and only a process can be ended wherever it is.
        processes = loky.ProcessPoolExecutor(count, initializer=_serve, initargs=(os.getpid(),))
        try:
            yield processes, None
        finally:
            processes.shutdown(kill_workers=True)
    else:
        # Kernels release the GIL, so threads suffice. They start at once and share memory.
        with ThreadPoolExecutor(count) as threads:
            try:
                yield threads, (halt := threading.Event())
            finally:
                halt.set()


def _can_be_sent(tasks: list[Task]) -> bool:
    try:
        pickle.dumps(tasks)
    except Exception as error:
        message = f"The runs share one core, as they cannot be sent to other processes: {error}"
        warnings.warn(message, stacklevel=6)
        return False
    return True


def _serve(parent: int) -> None:
    """Ctrl-C is for the parent to answer. If that is killed, its workers must not linger."""

    def watch() -> None:
        while os.getppid() == parent or os.name == "nt":
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def as_they_end(
    executor: Executor,
    tasks: Iterator[tuple[Row, Task]],
    halt: threading.Event | None,
    length: int,
    stop: threading.Event | None,
) -> Generator[Row, None, None]:
    """Complete each task's row. Only a short queue is submitted, so memory does not grow."""
    ended: SimpleQueue[Future[Row]] = SimpleQueue()
    pending: dict[Future[Row], Row] = {}
    try:
        while not (stop and stop.is_set() and ended.empty()):
            if not (stop and stop.is_set()):
                for row, task in itertools.islice(tasks, length - len(pending)):
                    with _explained(row):
                        future = executor.submit(run_once, task, halt)
                    pending[future] = row
                    future.add_done_callback(ended.put)
            if not pending:
                return
            try:
                future = ended.get(timeout=0.1)
            except Empty:
                continue
            with _explained(row := pending.pop(future)):
                outcome = future.result()
            yield row | outcome
    finally:
        if not isinstance(executor, loky.ProcessPoolExecutor):  # it is about to be killed
            for future in pending:
                future.cancel()


@contextmanager
def _explained(row: Row) -> Iterator[None]:
    run = f"{row['configuration']} on {row['instance']}, seed {row['seed']}"
    try:
        yield
    except Exception as error:
        if lines := getattr(error, "own_lines", None):
            # Only this process has the text of a notebook's cells.
            error.add_note(f"In the run of {run}:\n{quote(lines)}")
        elif isinstance(error, BrokenExecutor | CancelledError | OSError) or (
            type(error).__module__.startswith("distributed")
        ):
            raise InputError(
                f"A worker or its scheduler was lost ({type(error).__name__}) before the run of "
                f"{run} ended. The runs in the results file are safe, and the same command resumes."
            ) from error
        raise
