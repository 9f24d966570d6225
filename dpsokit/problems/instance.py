"""The scheduling problem: jobs with due dates, weights and setups, on one machine."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support.decimals import as_numbers, from_whole, scale_for, to_whole
from .._support.display import as_html, chip, html_table, number
from .._support.referee import tally
from ..errors import InputError, check_permutation
from ..kernels.tables import Tables
from ..kernels.timeline import score, score_one
from .problem import MAX_JOBS, Problem
from .rules import atcs, atcs_index, edd, spt
from .schedule import Schedule, Slot
from .traits import Traits, fingerprint_of


def check_size(n: int) -> None:
    if not 1 <= n <= MAX_JOBS:
        raise InputError(f"An instance has from 1 to {MAX_JOBS:,} jobs, not {n:,}.")


class Instance:
    """Jobs 1..n, to be run one at a time so that their total weighted tardiness is least.

    Decimals are solved exactly. An instance never changes.

    Args:
        processing_times: How long each job runs. In every list, job 1 is at index 0.
        due_dates: When each job should have ended, as a time from the start.
        weights: What each unit of a job's tardiness costs; by default 1.
        setups: The time between two jobs, with a row for the job before; by default 0. The
            diagonal is ignored.
        initial_setups: The time before each job if it comes first; by default 0.
        job_names: Different names for tables and pictures; by default the jobs' numbers.
        name: The instance's own, for titles and results files.

    Example:
        >>> two = dk.Instance([3, 2], [3, 3], setups=[[0, 1], [4, 0]])
        >>> two.cost([1, 2]), two.cost([2, 1])
        (3, 6)
    """

    _traits = Traits(("paper", "blocks"), (edd, spt, atcs), "atcs")
    _kernels = score, score_one

    def __init__(
        self,
        processing_times: ArrayLike,
        due_dates: ArrayLike,
        weights: ArrayLike | None = None,
        setups: ArrayLike | None = None,
        initial_setups: ArrayLike | None = None,
        *,
        job_names: Iterable[object] | None = None,
        name: str = "instance",
    ) -> None:
        try:
            n = len(processing_times)  # type: ignore[arg-type]
        except TypeError:
            raise InputError("processing_times must be a list, one number for each job.") from None
        check_size(n)
        self.name = str(name)
        self.notes: tuple[str, ...] = ()  # how a table was read: columns used and ignored
        self.job_names = _check_names(range(1, n + 1) if job_names is None else job_names, n)

        times = {
            "processing_times": as_numbers("processing_times", processing_times, (n,)),
            "due_dates": as_numbers("due_dates", due_dates, (n,), signed=True),
        }
        if setups is not None:
            times["setups"] = as_numbers("setups", setups, (n, n))
        if initial_setups is not None:
            times["initial_setups"] = as_numbers("initial_setups", initial_setups, (n,))
        weights = as_numbers("weights", [1] * n if weights is None else weights, (n,))
        self._time_scale = max(scale_for(*named) for named in times.items())
        self._weight_scale = scale_for("weights", weights)
        self._cost_scale = self._time_scale * self._weight_scale

        whole = {key: to_whole(key, values, self._time_scale) for key, values in times.items()}
        processing, due, weight = np.zeros((3, n + 1), np.int64)
        setup = np.zeros((n + 1, n + 1), np.int64)
        processing[1:], due[1:] = whole["processing_times"], whole["due_dates"]
        weight[1:] = to_whole("weights", weights, self._weight_scale)
        setup[0, 1:], setup[1:, 1:] = whole.get("initial_setups", 0), whole.get("setups", 0)
        self._tables = Tables(processing, due, weight, setup)
        _check_worst_cost(self._tables)
        self._fingerprint = fingerprint_of(f"{self._time_scale} {self._weight_scale}", self._tables)

    @property
    def n(self) -> int:
        """The number of jobs."""
        return len(self.job_names)

    @property
    def processing_times(self) -> np.ndarray:
        """How long each job runs. As in all these arrays, job 1 is at index 0."""
        return _read_only(self._tables.processing[1:], self._time_scale)

    @property
    def due_dates(self) -> np.ndarray:
        """When each job should have ended."""
        return _read_only(self._tables.due[1:], self._time_scale)

    @property
    def weights(self) -> np.ndarray:
        """What each unit of a job's tardiness costs."""
        return _read_only(self._tables.weight[1:], self._weight_scale)

    @property
    def setups(self) -> np.ndarray:
        """The time between two jobs: row = job before, column = job after."""
        return _read_only(self._tables.setup[1:, 1:], self._time_scale)

    @property
    def initial_setups(self) -> np.ndarray:
        """The time before each job, if it comes first."""
        return _read_only(self._tables.setup[0, 1:], self._time_scale)

    @property
    def fingerprint(self) -> str:
        """A short digest of the numbers, whatever the names and wherever they came from."""
        return self._fingerprint

    def cost(self, sequence: Iterable[int]) -> float:
        """The total weighted tardiness: an int, unless the instance has decimals.

        Args:
            sequence: The jobs 1..n, in running order.
        """
        order = check_permutation(sequence, self.n)
        tally(1, self, order)
        return from_whole(whole_cost(self._tables, order), self._cost_scale)

    def schedule(self, sequence: Iterable[int]) -> Schedule:
        """The timetable that results from running the jobs in this order.

        Args:
            sequence: The jobs 1..n, in running order.
        """
        order = check_permutation(sequence, self.n)
        processing, due, weight, _ = (table.item for table in self._tables)
        slots = []
        for place, (job, setup, end, tardiness) in enumerate(_timetable(self._tables, order), 1):
            times = (setup, end - processing(job), end, due(job), tardiness)
            numbers = [from_whole(time, self._time_scale) for time in times]
            numbers.append(from_whole(weight(job), self._weight_scale))
            numbers.append(from_whole(weight(job) * tardiness, self._cost_scale))
            slots.append(Slot(place, job, self.job_names[job - 1], *numbers))
        tally(1, self, order, repeat=0)  # there is no other way to its timetable
        cost = from_whole(whole_cost(self._tables, order), self._cost_scale)
        return Schedule(self.name, tuple(slots), cost)

    def heuristic(self, begun: Iterable[int] = ()) -> np.ndarray:
        """How attractive each job is to an ant as the next one: `atcs_index`.

        Args:
            begun: The jobs placed so far, in order.
        """
        return atcs_index(self, begun)

    links = Problem.links

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return (self.fingerprint, self.job_names) == (other.fingerprint, other.job_names)

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.n} jobs>"

    def _repr_html_(self) -> str:
        shown = min(self.n, 20)
        columns = (self.processing_times, self.due_dates, self.weights)
        rows = [
            [chip(i + 1), as_html(self.job_names[i]), *(number(c.item(i)) for c in columns)]
            for i in range(shown)
        ]
        more = f", the first {shown} shown" if shown < self.n else ""
        table = html_table(["job", "name", "processing time", "due date", "weight"], rows)
        notes = "".join(f"<br>{as_html(note)}" for note in self.notes)
        return f"<p><b>{as_html(self.name)}</b>: {self.n} jobs{more}{notes}</p>{table}"


def whole_cost(tables: Tables, order: Iterable[int]) -> int:
    weight = tables.weight.item
    return sum(weight(job) * tardiness for job, _, _, tardiness in _timetable(tables, order))


def _timetable(tables: Tables, order: Iterable[int]) -> Iterator[tuple[int, int, int, int]]:
    processing, due, _, setup = (table.item for table in tables)
    end = previous = 0
    for job in order:
        end += setup(previous, job) + processing(job)
        yield job, setup(previous, job), end, max(0, end - due(job))
        previous = job


def _read_only(table: np.ndarray, scale: int) -> np.ndarray:
    view: np.ndarray = from_whole(table, scale)
    view.flags.writeable = False
    return view


def _check_names(given: Iterable[Any], n: int) -> tuple[str, ...]:
    names = tuple(map(str, given))
    if len(names) != n:
        raise InputError(f"job_names must have {n} entries, one for each job, not {len(names)}.")
    if len(set(names)) < n:
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f"job_names must all differ, but {twice!r} is there twice.")
    return names


def _check_worst_cost(tables: Tables) -> None:
    latest_end = sum(tables.processing.tolist()) + sum(tables.setup.max(axis=0).tolist())
    worst = max(1, sum(tables.weight.tolist())) * (latest_end - int(tables.due.min()))
    if worst >= 2**63 - 1:
        raise InputError(
            f"The numbers are too large: a cost could reach {worst:.2e}, which does not fit in "
            "64 bits. Use larger units or fewer decimals."
        )
