"""Running a campaign: working out which runs are missing, and saving each as it ends."""

import itertools
import os
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from tqdm import tqdm

from ..._support.version import __version__
from ...algorithms.table import BUILT_IN
from ...catalogue.names import expand, load
from ...errors import InputError, check_whole
from ...problems.instance import Instance
from ...problems.problem import Problem
from ...solver.settings import Settings
from ..storage.columns import FORMAT, Key, Row, describe, key_of, marked, method_of, versions
from ..storage.frames import as_frame
from ..storage.writing import opened
from .workers import Task, as_they_end, local_workers, usable_cores

Member = str | os.PathLike[str] | Instance | Problem
Entries = dict[tuple[str, str], Any]  # each member, by its name and fingerprint
Methods = dict[str, tuple[Settings, Row]]  # the settings, and the columns that they decide

MAX_RUNS = 1_000_000  # the table that `run` returns takes about 2 GB at this size


class Progress(NamedTuple):
    """How far a campaign is.

    Attributes:
        done, total: Runs, counting those that were found in the file.
        seconds_left: An estimate, or None before the first run has ended.
    """

    done: int
    total: int
    seconds_left: float | None


def grid(**options: Any) -> list[dict[str, Any]]:
    """A configuration for each combination of some options' values.

    Args:
        **options: For each option of `solve` or of the algorithm, a list of values or just one.

    Example:
        >>> campaign.grid(w=[0.5, 1], m=30)
        [{'w': 0.5, 'm': 30}, {'w': 1, 'm': 30}]
    """
    choices = [
        value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        for value in options.values()
    ]
    return [dict(zip(options, values, strict=True)) for values in itertools.product(*choices)]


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
    on_run: Callable[[dict[str, Any]], object] | None = None,
) -> pd.DataFrame:
    """Solve each instance with each configuration and several seeds. Returns a row for each run.

    Args:
        instances: Names, suites, files, folders, or Instance or Problem objects.
        configurations: Dicts of the search options of `solve`; by default the paper's settings.
        runs, first_seed: How many seeds, counting up from this one.
        out: A CSV file that gets each run as it ends. Runs already in it are not made again.
        workers: How many runs go side by side; by default, one for each usable core.
        executor: Any `concurrent.futures` executor to run on instead. It is left open.
        progress: Show a bar on standard error, or call this function with a `Progress`.
        stop: Set this event, from any thread, to return early with the runs that have ended.
        on_run: Called with the row of each run as it ends, or is found in the file.

    Example:
        >>> settings = campaign.grid(w=[0.5, 1], evaluations=2000)
        >>> results = campaign.run("paint", settings, runs=3, progress=False)
        >>> results.groupby("w")["cost"].min().to_dict()
        {0.5: 395, 1.0: 395}
    """
    first_seed = check_whole("first_seed", first_seed, 0)
    seeds = range(first_seed, first_seed + check_whole("runs", runs, 1))
    workers = usable_cores() if workers is None else check_whole("workers", workers, 1, 4096)
    methods = _check_configurations(configurations)
    path = None if out is None else Path(out).expanduser()
    entries = _check_instances(instances, path)
    if (total := len(entries) * len(methods) * len(seeds)) > MAX_RUNS:
        raise InputError(
            f"That makes {total:,} runs, and one campaign can have {MAX_RUNS:,}. Ask for fewer, or "
            "split it by the first seed."
        )

    def wanted() -> Iterator[Key]:
        return itertools.product(entries, methods, seeds)

    with ExitStack() as stack:
        file = stack.enter_context(opened(path, entries)) if path else None
        _label_versions([columns for _, columns in methods.values()], file.rows if file else [])
        saved = {key_of(row): row for row in file.rows} if file else {}
        rows = {key: saved[key] for key in wanted() if key in saved}
        show = progress if callable(progress) else _bar(stack, len(rows), total, progress)
        for row in rows.values() if on_run else ():
            on_run(dict(row))  # type: ignore[misc]
        show(Progress(len(rows), total, None))
        if missing := total - len(rows):
            if file:
                file.make_appendable()
            halt, queue_length = None, max(64, 2 * workers)
            if executor is None:
                first = _loaded(next(iter(entries.values())))
                samples = [Task(first, settings, 0) for settings, _ in methods.values()]
                executor, halt = stack.enter_context(local_workers(min(workers, missing), samples))
                queue_length = 2 * workers
            tasks = _tasks((key for key in wanted() if key not in saved), entries, methods)
            ended = stack.enter_context(
                closing(as_they_end(executor, tasks, halt, queue_length, stop))
            )
            began = time.perf_counter()
            for made, row in enumerate(ended, start=1):
                rows[row.pop("key")] = row
                if file:
                    file.add(row)
                if on_run:
                    on_run(dict(row))
                seconds_left = (time.perf_counter() - began) / made * (missing - made)
                show(Progress(len(rows), total, seconds_left))
    return as_frame([rows[key] for key in wanted() if key in rows])


def _tasks(keys: Iterator[Key], entries: Entries, methods: Methods) -> Iterator[tuple[Row, Task]]:
    """Each run, with the columns that are known before it. A file is loaded when its turn comes."""
    for (name, fingerprint), its_keys in itertools.groupby(keys, lambda key: key[0]):
        problem = _loaded(member := entries[name, fingerprint])
        if getattr(problem, "fingerprint", "") != fingerprint:
            raise InputError(f"{member} changed while the campaign was running.")
        about = {"format": FORMAT, "instance": name, "fingerprint": fingerprint}
        about |= {"source": member if isinstance(member, str) else "", "dpsokit": __version__}
        for key in its_keys:
            settings, columns = methods[key[1]]
            yield columns | about | {"seed": key[2], "key": key}, Task(problem, settings, key[2])


def _check_configurations(given: Any) -> Methods:
    listed = [given or {}] if given is None or isinstance(given, Mapping) else list(given)
    if not listed or not all(isinstance(options, Mapping) for options in listed):
        raise InputError("configurations is a list of dicts, such as [{'w': 0.5}, {'w': 1}].")
    described = [(settings, describe(settings)) for settings in map(Settings.of, listed)]
    return {method_of(columns): (settings, columns) for settings, columns in described}


def _label_versions(methods: list[Row], saved: list[Row]) -> None:
    """The first function of a name keeps the plain label. Any other gets its digest too."""
    earlier = versions(row["code"] for row in saved)
    every = versions(row["code"] for row in (*saved, *methods))
    later = {name: digests if name in BUILT_IN else digests[1:] for name, digests in every.items()}
    for columns in methods:
        columns["configuration"] = marked(columns["configuration"], columns["code"], later)
    for name, digests in earlier.items():
        if new := every[name][len(digests) :]:
            warnings.warn(
                f"{name}, or something that it uses, has changed since the runs in the results "
                f"file. Those stay as they are, and its new runs are marked @{new[0]}.",
                stacklevel=3,
            )


def _loaded(member: Any) -> Instance | Problem:
    return member if isinstance(member, Instance | Problem) else load(member)


def _check_instances(given: Any, out: Path | None) -> Entries:
    """Load everything once before the first run, so that a bad file is reported at once."""
    entries: Entries = {}
    for item in [given] if isinstance(given, str) or not isinstance(given, Iterable) else given:
        for member in expand([item]) if isinstance(item, str | os.PathLike) else [item]:
            if out and isinstance(member, str) and Path(member).resolve() == out.resolve():
                continue  # the results are kept in the folder of instances
            problem = _loaded(member)
            if not problem.name.isprintable():
                raise InputError(f"The name {problem.name!r} has a control character in it.")
            if out and isinstance(problem, Problem):
                raise InputError(
                    "A results file cannot tell whether the data behind a Python function has "
                    "changed. With a Problem, leave out `out` and save the table that is returned."
                )
            fingerprint = getattr(problem, "fingerprint", "")
            twin = entries.setdefault((problem.name, fingerprint), member)
            if twin is not member and not fingerprint:
                raise InputError(f"Two problems are called {problem.name!r}. Give each a name=.")
    if not entries:
        raise InputError("A campaign needs at least one instance.")
    return entries


def _bar(stack: ExitStack, done: int, total: int, shown: bool) -> Callable[[Progress], object]:
    bar = stack.enter_context(tqdm(total=total, initial=done, unit="run", disable=not shown))
    return lambda progress: bar.update(progress.done - bar.n)
