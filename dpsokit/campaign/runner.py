"""Running a campaign, on this machine's cores or on any executor."""

import itertools
import os
import re
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

import joblib
import pandas as pd
from tqdm import tqdm

from .._version import __version__
from ..errors import InputError, check_whole
from ..instance import Instance
from ..instances.catalogue import expand, load
from ..problem import Problem
from ..search.settings import Settings
from ..search.swarm import Swarm
from . import store
from .results import as_frame

Member = str | os.PathLike[str] | Instance | Problem
Row = dict[str, Any]


class Progress(NamedTuple):
    """Runs done (those found in the file too) of the total, and the time left once it is known."""

    done: int
    total: int
    seconds_left: float | None


class _Entry(NamedTuple):
    """An instance of the campaign. One from a file is loaded again when its turn comes."""

    member: Any
    name: str
    fingerprint: str


def grid(**options: Any) -> list[dict[str, Any]]:
    """A configuration for each combination, as in `grid(w=[0, 0.5, 1], c2=[1, 2], m=30)`."""
    choices = [
        value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        for value in options.values()
    ]
    return [dict(zip(options, values, strict=True)) for values in itertools.product(*choices)]


def usable_cores() -> int:
    """The cores that this process may really use, within a container's or a hub's quota."""
    quota = os.environ.get("CPU_LIMIT", "")
    limit = float(quota) if re.fullmatch(r"\d+\.?\d*", quota) else 0
    return max(1, min(joblib.cpu_count(), int(limit or 10**6)))


def run(
    instances: Member | Iterable[Member],
    configurations: Mapping[str, Any] | Iterable[Mapping[str, Any]] | None = None,
    *,
    runs: int = 10,
    first_seed: int = 1,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | Callable[[Progress], object] = True,
    stop: threading.Event | None = None,
) -> pd.DataFrame:
    """Solve each instance with each configuration and `runs` seeds. Returns one row for each run.

    Args:
        instances: Names, suites, files, folders, or Instance or Problem objects.
        configurations: Dicts of the search options of `solve`; by default the paper's settings.
        out: A CSV file that gets each run as it ends. Runs already in it are not made again.
        workers: How many runs go side by side; by default, one for each usable core.
        executor: Any `concurrent.futures` executor to run on instead. It is left open.
        progress: Show a bar on standard error, or call this function with a `Progress`.
        stop: Set this event, from any thread, to return early with the runs that have ended.
    """
    first_seed = check_whole("first_seed", first_seed, 0)
    seeds = range(first_seed, first_seed + check_whole("runs", runs, 1, 10**6))
    workers = usable_cores() if workers is None else check_whole("workers", workers, 1, 4096)
    options = _check_configurations(configurations)
    entries = _check_instances(instances, out)
    functions = any(callable(chosen.get("local_search")) for chosen in options.values())
    if out is not None and (functions or not all(entry.fingerprint for entry in entries)):
        raise InputError("A results file cannot record a Python function. Leave out `out`.")
    wanted = {
        (entry.name, entry.fingerprint, label, seed): entry
        for entry, label, seed in itertools.product(entries, options, seeds)
    }

    with ExitStack() as stack:
        file = None if out is None else stack.enter_context(store.opened(Path(out).expanduser()))
        rows = {key: row for key, row in file.done.items() if key in wanted} if file else {}
        todo = [key for key in wanted if key not in rows]
        halt, queue_length = None, max(64, 2 * workers)
        if executor is None:
            if todo:  # compile first, or a timed run would share its core with the compiler
                methods = (Settings.of(chosen) for chosen in options.values())
                first = _loaded(entries[0].member)
                for algorithm, search in {(s.algorithm, s.local_search) for s in methods}:
                    Swarm(first, algorithm=algorithm, local_search=search, evaluations=1)
            # Kernels release the GIL, so threads suffice. They start at once and share memory.
            executor = stack.enter_context(ThreadPoolExecutor(workers))
            halt, queue_length = threading.Event(), 2 * workers
            stack.callback(halt.set)
        show = progress if callable(progress) else _bar(stack, len(rows), len(wanted), progress)

        def calls() -> Iterator[tuple[Any, ...]]:
            for entry, keys in itertools.groupby(todo, wanted.__getitem__):
                problem = _loaded(entry.member)
                if getattr(problem, "fingerprint", "") != entry.fingerprint:
                    raise InputError(f"{entry.member} changed while the campaign was running.")
                source = entry.member if isinstance(entry.member, str) else ""
                yield from ((problem, source, options[key[2]], key[3], halt) for key in keys)

        show(Progress(len(rows), len(wanted), None))
        began = time.perf_counter()
        for made, row in enumerate(_as_they_end(executor, calls(), queue_length, stop), start=1):
            if file:
                file.add(row)
            rows[row["instance"], row["fingerprint"], row["configuration"], row["seed"]] = row
            seconds_left = (time.perf_counter() - began) / made * (len(todo) - made)
            show(Progress(len(rows), len(wanted), seconds_left))
    return as_frame([rows[key] for key in wanted if key in rows])


def _as_they_end(
    executor: Executor, calls: Iterator[tuple[Any, ...]], length: int, stop: threading.Event | None
) -> Iterator[Row]:
    """Keep only a short queue submitted, so that memory does not grow with the campaign."""
    ended: SimpleQueue[Future[Row]] = SimpleQueue()
    pending: set[Future[Row]] = set()
    try:
        while not (stop and stop.is_set() and ended.empty()):
            if not (stop and stop.is_set()):
                for arguments in itertools.islice(calls, length - len(pending)):
                    pending.add(future := executor.submit(run_once, *arguments))
                    future.add_done_callback(ended.put)
            if not pending:
                return
            try:
                future = ended.get(timeout=0.1)
            except Empty:
                continue
            pending.remove(future)
            yield future.result()
    finally:
        for future in pending:
            future.cancel()


def run_once(
    problem: Instance | Problem,
    source: str,
    options: dict[str, Any],
    seed: int,
    halt: threading.Event | None,
) -> Row:
    """One run, as a row. A worker on another machine needs nothing but these arguments."""
    swarm = Swarm(problem, seed=seed, history="none", **options)
    if halt:
        swarm._budget.heartbeat = lambda: swarm.stop() if halt.is_set() else None
    result, settings = swarm.run(), swarm._settings
    return {
        "format": store.FORMAT,
        "instance": problem.name,
        "configuration": store.label(options),
        **{name: getattr(result, name) for name in ("seed", "cost", "evaluations", "iterations")},
        "seconds": round(result.seconds, 4),
        "stop_reason": result.stop_reason,
        **{column: getattr(settings, name) for name, column in store.OPTION_COLUMNS.items()},
        "max_evaluations": swarm._budget.max_evaluations,
        "source": source,
        "dpsokit": __version__,
        "sequence": " ".join(map(str, result.sequence)),
        "fingerprint": getattr(problem, "fingerprint", ""),
    }


def _check_configurations(given: Any) -> dict[str, dict[str, Any]]:
    listed = [given or {}] if given is None or isinstance(given, Mapping) else list(given)
    if not listed or not all(isinstance(options, Mapping) for options in listed):
        raise InputError("configurations is a list of dicts, such as [{'w': 0.5}, {'w': 1}].")
    labelled: dict[str, dict[str, Any]] = {}
    for options in (Settings.of(dict(options)).changed() for options in listed):
        twin = labelled.setdefault(store.label(options), options)
        if twin.get("local_search") != options.get("local_search"):
            raise InputError("Two local searches have the same name. Rename one function.")
    return labelled


def _loaded(member: Any) -> Instance | Problem:
    return member if isinstance(member, Instance | Problem) else load(member)


def _check_instances(given: Any, out: Any) -> list[_Entry]:
    """Load everything once before the first run, so that a bad file is reported at once."""
    entries: dict[tuple[str, str], _Entry] = {}
    for item in [given] if isinstance(given, str) or not isinstance(given, Iterable) else given:
        for member in expand([item]) if isinstance(item, str | os.PathLike) else [item]:
            if out and isinstance(member, str) and Path(member).resolve() == Path(out).resolve():
                continue  # the results are kept in the folder of instances
            problem = _loaded(member)
            if not problem.name.isprintable():
                raise InputError(f"The name {problem.name!r} has a control character in it.")
            entry = _Entry(member, problem.name, getattr(problem, "fingerprint", ""))
            if entries.setdefault(entry[1:], entry).member is not member and not entry.fingerprint:
                raise InputError(f"Two problems are called {problem.name!r}. Give each a name=.")
    if not entries:
        raise InputError("A campaign needs at least one instance.")
    return list(entries.values())


def _bar(stack: ExitStack, done: int, total: int, shown: bool) -> Callable[[Progress], object]:
    bar = stack.enter_context(tqdm(total=total, initial=done, unit="run", disable=not shown))
    return lambda progress: bar.update(progress.done - bar.n)
