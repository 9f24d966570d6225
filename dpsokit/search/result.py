"""What a run leaves behind."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..display import number
from ..errors import InputError
from ..instance import Instance
from ..metric import Sequence
from ..problem import Problem
from ..schedule import Schedule

HISTORIES = ("light", "full", "none")


@dataclass(frozen=True, slots=True)
class Record:
    """The swarm after one iteration. Iteration 0 is the start.

    `best` is the lowest cost so far and `mean` the particles' mean cost. `diversity` is how many
    places a job stands from its place in the best sequence, on average. With history="full",
    `positions` has one row of job numbers for each particle, and `costs` their costs.
    """

    iteration: int
    evaluations: int
    seconds: float = field(compare=False)
    best: float
    mean: float
    diversity: float
    positions: np.ndarray | None = field(default=None, compare=False, repr=False)
    costs: np.ndarray | None = field(default=None, compare=False, repr=False)


class History:
    """Keeps every iteration's record until it is full, then every second, every fourth..."""

    def __init__(self, kind: str, swarm_size: int) -> None:
        self.kind = kind
        self.records: list[Record] = []
        self._room = 10_000 if kind == "light" else min(10_000, 20_000_000 // swarm_size)
        self._stride = 1

    def wants(self, iteration: int) -> bool:
        return self.kind != "none" and iteration % self._stride == 0

    def add(self, record: Record) -> None:
        self.records.append(record)
        if len(self.records) > self._room:
            self.records, self._stride = self.records[::2], 2 * self._stride


@dataclass(frozen=True, repr=False)
class Result:
    """The best sequence of a run, and how the run went.

    `stop_reason` is the limit that was reached ("evaluations", "iterations", "seconds", "target"),
    "optimal" if nothing better can exist, "callback", "interrupted", or None in mid-run.
    `pandas.DataFrame(result.history)` makes a table of the history.
    """

    problem: Instance | Problem
    sequence: Sequence
    cost: float
    evaluations: int
    iterations: int
    seconds: float = field(compare=False)
    seed: int
    stop_reason: str | None
    label: str
    history: list[Record]

    @property
    def schedule(self) -> Schedule:
        """The timetable of the best sequence."""
        if not isinstance(self.problem, Instance):
            raise InputError("Only a scheduling Instance has a schedule. Use result.sequence.")
        return self.problem.schedule(self.sequence)

    def __repr__(self) -> str:
        return (
            f"<Result of {self.label} on {self.problem.name}: cost {number(self.cost)} after "
            f"{self.evaluations:,} evaluations, seed {self.seed}>"
        )

    def _repr_mimebundle_(self, **_: Any) -> Any:
        return self.schedule._repr_mimebundle_() if isinstance(self.problem, Instance) else {}
