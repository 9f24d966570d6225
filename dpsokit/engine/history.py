"""How a run went, iteration by iteration."""

from dataclasses import dataclass, field

import numpy as np

HISTORIES = ("light", "full", "none")


@dataclass(frozen=True, slots=True)
class Record:
    """The population after one iteration. Iteration 0 is the start.

    `best` is the lowest cost so far and `mean` the members' mean cost. `diversity` is how many
    places a job stands from its place in the best sequence, on average. With history="full",
    `positions` has one row of job numbers for each member, and `costs` their costs.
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

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.records: list[Record] = []
        self._stride = 1

    def wants(self, iteration: int) -> bool:
        return self.kind != "none" and iteration % self._stride == 0

    def add(self, record: Record) -> None:
        self.records.append(record)
        cells = 1 if record.positions is None else record.positions.size
        if len(self.records) > min(10_000, 20_000_000 // cells):
            self.records = self.records[::2]
            self._stride = 2 * self._stride
