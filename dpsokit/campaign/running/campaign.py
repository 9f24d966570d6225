"""A campaign under way: working out which runs are missing, and saving each as it ends."""

import os
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from tqdm import tqdm

from ..._support.user_code import warn
from ..._support.version import __version__
from ...catalogue.names import expand, load
from ...errors import InputError, check_number, check_whole
from ...problems.traits import Traits, traits_of
from ...solver.prepare import check_starts, prepare
from ..storage.columns import FORMAT, Key, Row, describe, key_of
from ..storage.writing import opened
from . import methods as configurations
from .failure import Failure
from .job import Job
from .methods import Method
from .workers import Submit, Task, as_they_end, in_processes, in_threads, on_executor, usable_cores

MAX_RUNS = 1_000_000  # the table of results takes about 2 GB at this size


class Progress(NamedTuple):
    """How far a campaign is.

    Attributes:
        done, total: Runs, counting those that were found in the file and those that failed.
        seconds_left: An estimate, or None before the first run has ended.
    """

    done: int
    total: int
    seconds_left: float | None


class Member(NamedTuple):
    """One of the instances. A name or a file is loaded again when its turn comes."""

    source: Any
    name: str
    fingerprint: str
    kind: Traits
    n: int


@dataclass
class Campaign:
    """The fields are the arguments of `run`."""

    runs: int
    first_seed: int
    out: str | os.PathLike[str] | None
    workers: int | None
    executor: Executor | None = None
    progress: bool | Callable[[Progress], object] = True
    stop: threading.Event | None = None
    on_run: Callable[[Row], object] | None = None
    timeout: float | None = None
    keep_going: bool = False
    # In a tournament each method has processes of its own, and a row can put it out of the race.
    disqualifies: Callable[[Row], bool] | None = None
    failures: list[tuple[Task, Failure]] = field(default_factory=list)

    def conduct(self, instances: Any, given: Any) -> list[Row]:
        self._check(instances, given)
        with ExitStack() as stack:
            names = [(member.name, member.fingerprint) for member in self._members]
            self._file = stack.enter_context(opened(self._path, names)) if self._path else None
            self._resume()
            show = self.progress if callable(self.progress) else self._bar(stack)
            show(Progress(len(self._rows), self._total, None))
            if any(self._missing(member, method) for member, method in self._pairs):
                if self._file:
                    self._file.save()
                stack.callback(self._mark_failures)
                self._make_runs(stack, show)
        keys = (key for member, method in self._pairs for key in self._keys(member, method))
        return [self._rows[key] for key in keys if key in self._rows]

    def _check(self, instances: Any, given: Any) -> None:
        first = check_whole("first_seed", self.first_seed, 0)
        self._seeds = range(first, first + check_whole("runs", self.runs, 1))
        workers = usable_cores() if self.workers is None else self.workers
        self._workers = check_whole("workers", workers, 1, 4096)
        if self.timeout is not None and check_number("timeout", self.timeout) <= 0:
            raise InputError(f"timeout must be more than 0 seconds, not {self.timeout}.")
        if self.timeout and self.executor:
            raise InputError("A run on your own executor cannot be ended, so it has no timeout.")
        self._path = None if self.out is None else Path(self.out).expanduser()
        self._members = _check_instances(instances, self._path)
        self._methods = configurations.check_configurations(given, [m.kind for m in self._members])
        self._pairs = [(m, method) for m in self._members for method in self._methods[m.kind]]
        for member, method in self._pairs:
            check_starts(method.starts, member.n)
            if (method.settings.limits.seconds or 0) >= (self.timeout or float("inf")):
                raise InputError("timeout must be longer than the seconds that a run is given.")
        self._total = len(self._pairs) * len(self._seeds)
        if self._total > MAX_RUNS:
            raise InputError(
                f"That makes {self._total:,} runs, and one campaign can have {MAX_RUNS:,}. Ask for "
                "fewer, or split it by the first seed."
            )

    def _resume(self) -> None:
        every = [method for methods in self._methods.values() for method in methods]
        saved = self._file.rows if self._file else []
        if self._file:
            configurations.adopt_released_runs(every, self._file)
        configurations.mark_versions(every, saved)
        configurations.mark_labels(every, saved, quiet=bool(self.disqualifies))
        self._saved = {key_of(row): row for row in saved}
        self._rows: dict[Key, Row] = {}
        self._out_of_the_race: set[str] = set()
        for member, method in self._pairs:
            for key in self._keys(member, method):
                row = self._saved.get(key)
                if row and (row.get("improvements") or not method.history):
                    self._accept(key, row)

    def _keys(self, member: Member, method: Method) -> list[Key]:
        return [Key(member.name, member.fingerprint, method.key, seed) for seed in self._seeds]

    def _missing(self, member: Member, method: Method) -> list[Key]:
        if method.columns["configuration"] in self._out_of_the_race:
            return []
        return [key for key in self._keys(member, method) if key not in self._rows]

    def _accept(self, key: Key, row: Row) -> None:
        self._rows[key] = row
        if self.disqualifies and self.disqualifies(row):
            self._out_of_the_race.add(row["configuration"])
        if self.on_run:
            self.on_run(dict(row))

    def _make_runs(self, stack: ExitStack, show: Callable[[Progress], object]) -> None:
        missing = self._total - len(self._rows)
        said = set()
        submit, queue_length = self._start_workers(stack, min(self._workers, missing))
        outcomes = as_they_end(submit, self._tasks(), queue_length, self.stop or threading.Event())
        began = time.perf_counter()
        for made, (task, outcome) in enumerate(stack.enter_context(closing(outcomes)), start=1):
            label = task.row["configuration"]
            if isinstance(outcome, Failure):
                self._fail(task, outcome)
            else:
                for kind, remark in outcome.pop("remarks").items():
                    if (label, kind) not in said and not self.disqualifies:
                        said.add((label, kind))
                        warn(f"{task}, {remark}")
                self._save(task.key, task.row | outcome)
            left = (time.perf_counter() - began) / made * (missing - made)
            show(Progress(self._total - missing + made, self._total, left))

    def _save(self, key: Key, row: Row) -> None:
        if self._file and key in self._saved:  # it was made again, for its history
            self._file.change(self._saved[key], row)
            self._file.save()
        elif self._file:
            self._file.add(row)
        self._accept(key, row)

    def _fail(self, task: Task, failure: Failure) -> None:
        self.failures.append((task, failure))
        if not self.keep_going:
            raise failure.as_error(str(task))
        if self.disqualifies:
            self._out_of_the_race.add(task.row["configuration"])

    def _mark_failures(self) -> None:
        """The other runs of a method that failed say so, or their mean would flatter it."""
        failed = Counter(task.row["configuration"] for task, _ in self.failures)
        lacking = {m.columns["configuration"] for i, m in self._pairs if self._missing(i, m)}
        for row in self._rows.values():
            count = failed[row["configuration"]]
            if count or (row.get("failed_runs") and row["configuration"] not in lacking):
                row["failed_runs"] = count or None
                if self._file:
                    self._file.change(row, {})

    def _start_workers(self, stack: ExitStack, count: int) -> tuple[Submit, int]:
        """A way to submit runs that suits these, and how many to submit ahead."""
        self._sends = not isinstance(self.executor, ThreadPoolExecutor)
        if self.executor:
            return on_executor(self.executor), max(64, 2 * self._workers)
        samples = []
        in_python = False
        for kind, member in {member.kind: member for member in self._members}.items():
            problem = _loaded(member.source)
            for method in self._methods[kind]:
                prepare(problem, method.settings)  # or a timed run would wait on the compiler
                samples.append(Job(problem, method.settings, None, False))
                in_python |= not (method.settings.twin and method.settings.has_compiled_search)
        self._sends = bool(in_python or self.timeout) and self._can_send(samples)
        if not self._sends:
            return stack.enter_context(in_threads(count)), 2 * count
        apart = self.disqualifies is not None
        ahead = count if apart else 2 * count
        return stack.enter_context(in_processes(count, self.timeout, apart)), ahead

    def _can_send(self, samples: list[Job]) -> bool:
        try:
            for job in samples:
                job.seal()
        except Exception as error:
            cause = f"they cannot be sent to other processes: {error}"
            if self.timeout:
                raise InputError(f"The runs can have no timeout, as {cause}") from None
            warn(
                f"The runs share one core, and your variables, so one may affect the next: {cause}"
            )
            return False
        return True

    def _tasks(self) -> Iterator[Task]:
        pairs, problem, loaded = self._pairs, None, None
        if self.disqualifies:  # a process then serves one method for many runs
            pairs = sorted(pairs, key=lambda pair: pair[1].columns["configuration"])
        for member, method in pairs:
            if not (keys := self._missing(member, method)):
                continue
            if member is not loaded:
                problem, loaded = _loaded(member.source), member
            job = Job(problem, method.settings, method.starts, method.history)
            self._check_unchanged(member, method, problem)
            if self._sends:
                job.seal()
            row = method.columns | {
                "format": FORMAT,
                "instance": member.name,
                "fingerprint": member.fingerprint,
                "source": member.source if isinstance(member.source, str) else "",
                "dpsokit": __version__,
            }
            for key in keys:
                if row["configuration"] not in self._out_of_the_race:
                    yield Task(key, row | {"seed": key.seed}, job)

    def _check_unchanged(self, member: Member, method: Method, problem: Any) -> None:
        """Code that runs in this process may change its own variables, so it is let off."""
        changed = "changed while the campaign was running. The runs so far are safe."
        if (self._sends or member.kind.compiled) and problem.fingerprint != member.fingerprint:
            raise InputError(f"{member.source} {changed}")
        if self._sends and describe(method.settings)["code"] != method.columns["code"]:
            raise InputError(f"{method.settings.label}, or something that it uses, {changed}")

    def _bar(self, stack: ExitStack) -> Callable[[Progress], object]:
        hidden = not self.progress
        bar = tqdm(total=self._total, initial=len(self._rows), unit="run", disable=hidden)
        stack.enter_context(bar)
        return lambda progress: bar.update(progress.done - bar.n)


def _loaded(source: Any) -> Any:
    return source if hasattr(source, "_traits") else load(source)


def _check_instances(given: Any, out: Path | None) -> list[Member]:
    """Load everything once before the first run, so that a bad file is reported at once."""
    members: dict[tuple[str, str], Member] = {}
    for item in [given] if isinstance(given, str) or not isinstance(given, Iterable) else given:
        for source in expand([item]) if isinstance(item, str | os.PathLike) else [item]:
            if out and isinstance(source, str) and Path(source).resolve() == out.resolve():
                continue  # the results are kept in the folder of instances
            problem = _loaded(source)
            if not problem.name.isprintable():
                raise InputError(f"The name {problem.name!r} has a control character in it.")
            key = problem.name, problem.fingerprint
            members.setdefault(key, Member(source, *key, traits_of(problem), problem.n))
    if not members:
        raise InputError("A campaign needs at least one instance.")
    return list(members.values())
