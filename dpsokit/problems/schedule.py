"""A timetable: when each job runs, how late it is and what that costs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from .._support.display import number, text_table

if TYPE_CHECKING:
    import pandas as pd


class Slot(NamedTuple):
    """One job's line of a timetable. Its setup ends at `start`."""

    place: int
    job: int
    name: str
    setup: float
    start: float
    end: float
    due_date: float
    tardiness: float
    weight: float
    cost: float


@dataclass(frozen=True, repr=False)
class Schedule:
    """What `Instance.schedule` returns. It prints as a table, and draws itself in a notebook.

    Attributes:
        instance_name: The name of its instance.
        slots: One for each job, in running order, with its `place`, `job`, `name`, `setup`,
            `start`, `end`, `due_date`, `tardiness`, `weight` and `cost`.
        cost: The total weighted tardiness.
    """

    instance_name: str
    slots: tuple[Slot, ...]
    cost: float

    # The package sets this to its Gantt chart: plots import schedules, and not the reverse.
    _draw: ClassVar[Callable[["Schedule"], Any]]

    def to_frame(self) -> "pd.DataFrame":
        """The timetable as a data frame, one row for each place."""
        import pandas as pd

        return pd.DataFrame(self.slots)

    def __str__(self) -> str:
        header = [field.replace("_", " ") for field in Slot._fields]
        rows = [[str(s.place), str(s.job), s.name, *map(number, s[3:])] for s in self.slots]
        named = any(slot.name != str(slot.job) for slot in self.slots)
        if not named:
            for line in (header, *rows):
                del line[2]
        return text_table(header, rows, left=[2] if named else [])

    def __repr__(self) -> str:
        return f"<Schedule of {self.instance_name!r}: cost {number(self.cost)}>"

    def _repr_mimebundle_(self, **_: Any) -> Any:
        return self._draw()._repr_mimebundle_()
