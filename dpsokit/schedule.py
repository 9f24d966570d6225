"""A timetable: when each job runs, how late it is and what that costs."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from .display import number, text_table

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
    """What `Instance.schedule` returns. It prints as a table, and draws itself in a notebook."""

    instance_name: str
    slots: tuple[Slot, ...]
    cost: float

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
        from .plots import gantt  # only now, so that importing the package loads no plotting

        return gantt(self)._repr_mimebundle_()  # type: ignore[attr-defined]
