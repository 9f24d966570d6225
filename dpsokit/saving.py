"""Instances and schedules out: to files and to data frames."""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import InputError
from .instance import Instance
from .instances.cicirello import write_cicirello
from .instances.setup_table import START_LABELS
from .instances.tables import setups_beside
from .schedule import Schedule, Slot
from .search.result import Result
from .spreadsheet import replacing, write_csv, write_workbook

if TYPE_CHECKING:
    import pandas as pd

INSTANCE_FORMATS = (".csv", ".xlsx", ".instance")
SCHEDULE_FORMATS = (".csv", ".xlsx", ".png", ".svg", ".pdf")


def save(thing: Instance | Schedule | Result, path: str | os.PathLike[str]) -> None:
    """Write a file, of the kind that its name ends in.

    An instance goes to .xlsx, .instance or .csv (its setups beside it, in NAME-setups.csv). A
    schedule or result goes to .csv or .xlsx as a table, or to .png, .svg or .pdf as a Gantt chart.
    """
    path = Path(path).expanduser()
    if isinstance(thing, Instance):
        _save_instance(thing, path, check_destination(path, INSTANCE_FORMATS))
    elif isinstance(thing, Schedule | Result):
        schedule = thing.schedule if isinstance(thing, Result) else thing
        _save_schedule(schedule, path, check_destination(path, SCHEDULE_FORMATS))
    else:
        raise InputError(f"save takes an instance, a schedule or a result, not {thing!r:.60}.")


def to_frames(instance: Instance) -> tuple["pd.DataFrame", "pd.DataFrame"]:
    """The jobs and the setups as data frames, which `load(jobs, setups)` reads back."""
    import pandas as pd

    (job_header, *jobs), (setup_header, *setups) = _job_rows(instance), _setup_rows(instance)
    matrix = pd.DataFrame([row[1:] for row in setups], columns=setup_header[1:])
    return pd.DataFrame(jobs, columns=job_header), matrix.set_axis([row[0] for row in setups])


def check_destination(path: Path, formats: tuple[str, ...]) -> str:
    """The file's format, provided that it is one of these and its folder exists."""
    if path.suffix.lower() not in formats:
        raise InputError(f"Cannot write {path}: the name must end in {', '.join(formats)}.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
    return path.suffix.lower()


def _job_rows(instance: Instance) -> Iterator[list[Any]]:
    yield ["name", "processing_time", "due_date", "weight"]
    numbers = instance.processing_times, instance.due_dates, instance.weights
    yield from map(
        list, zip(instance.job_names, *(array.tolist() for array in numbers), strict=True)
    )


def _setup_rows(instance: Instance) -> Iterator[list[Any]]:
    taken = {name.casefold() for name in instance.job_names}
    yield ["from \\ to", *instance.job_names]
    yield [next(s for s in START_LABELS if s not in taken), *instance.initial_setups.tolist()]
    for name, row in zip(instance.job_names, instance.setups, strict=True):
        yield [name, *row.tolist()]


def _save_instance(instance: Instance, path: Path, kind: str) -> None:
    has_setups = instance._tables.setup.any()
    if kind == ".instance":
        with replacing(path) as draft, draft.open("w", encoding="ascii", newline="\n") as file:
            write_cicirello(instance, file)
        if instance.job_names != tuple(map(str, range(1, instance.n + 1))):
            warnings.warn("The .instance format has no job names; .xlsx does.", stacklevel=3)
    elif kind == ".xlsx":
        setups = {"setups": _setup_rows(instance)} if has_setups else {}
        write_workbook(path, {"jobs": _job_rows(instance), **setups})
    else:
        write_csv(path, _job_rows(instance))
        if has_setups or setups_beside(path).exists():  # older setups must not be read with these
            write_csv(setups_beside(path), _setup_rows(instance))


def _save_schedule(schedule: Schedule, path: Path, kind: str) -> None:
    rows = [Slot._fields, *schedule.slots]
    if kind == ".csv":
        write_csv(path, rows)
    elif kind == ".xlsx":
        write_workbook(path, {"schedule": rows})
    else:
        from .plots import gantt

        with replacing(path) as draft:
            gantt(schedule).savefig(draft, dpi=150)
