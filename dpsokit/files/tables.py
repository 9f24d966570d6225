"""An instance from a table of jobs and, optionally, a table of setups.

What the user says wins, and then what the file says about itself. Two plausible readings mean a
refusal that shows both.
"""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from .._support.decimals import MAX_DECIMALS, has_more_decimals
from ..errors import InputError
from ..problems.instance import Instance
from . import remarks
from .cells import is_number
from .headers import Choices
from .jobs_table import JobsTable
from .meanings import check_meanings
from .setup_table import Labels, SetupTable
from .sheets import Sheet, at, loosely, read_sheets

SETUPS_SUFFIX = "-setups"

_WAY_OUT = (
    "To say which column is which, use --columns (columns= in Python), as in name,p,w,d or "
    "due=Termin. To leave out a column, a row or a label, name it in --ignore (ignore=)."
)


class TableWarning(UserWarning):
    """Part of a table was ignored or guessed."""


def setups_beside(path: Path) -> Path:
    """Where the setups of a CSV file of jobs are kept, unless the user names another place."""
    return path.with_stem(path.stem + SETUPS_SUFFIX)


def read_tables(jobs: Any, setups: Any, choices: Choices) -> Instance:
    sheets = read_sheets(jobs, "jobs", 128, choices.encoding)
    if setups is None and sheets[0].delimiter and setups_beside(jobs).is_file():
        setups = setups_beside(jobs)
    encoding = choices.encoding or sheets[0].code_page
    given = [] if setups is None else read_sheets(setups, "setups", 128, encoding)
    try:
        name = jobs.stem if isinstance(jobs, Path) else "jobs"
        instance, cautions = _instance(JobsTable(sheets, choices), sheets, given, name)
    except InputError as error:
        raise InputError(f"{error}\n{_WAY_OUT}") from None
    for caution in cautions:
        warnings.warn(caution, TableWarning, stacklevel=3)
    return instance


def _instance(
    jobs: JobsTable, sheets: list[Sheet], given: list[Sheet], name: str
) -> tuple[Instance, list[str]]:
    sheet = jobs.sheet
    header = jobs.header
    values = jobs.values
    cautions = jobs.cautions + check_meanings(jobs)
    used = ", ".join(
        f"{header.name(column)} as {field}" for field, column in header.columns.items()
    )
    notes = [f"{sheet.label}: used {used}."]
    if "weight" not in values:
        notes[0] += " With no weight column, every weight is 1."
    if jobs.source.code_page and not jobs.choices.encoding:
        cautions.append(
            f"{sheet.label} is not Unicode, and was read as {jobs.source.code_page}. If names look "
            "wrong, give its encoding (--encoding or encoding=)."
        )

    others = [
        s for s in sheets if s is not jobs.source and s.head and not jobs.choices.ignores(s.title)
    ]
    table = _setup_table(given or others, jobs, required=bool(given))
    read: tuple[Any, Any] = table.read() if table else (None, None)
    setups, initial = read
    if "setup" in values:
        if table or ("family" in values and "setup" not in jobs.choices.columns):
            reading = "be added to the table of setups" if table else "only come between families"
            raise sheet.error(
                header.row,
                f"{header.text('setup')!r} could be each job's whole setup, or {reading}.",
            )
        setups, initial = np.tile(values["setup"], (len(jobs.rows), 1)), values["setup"]
        notes.append("Each job has its own setup, whichever job comes before it.")
    elif table:
        notes, cautions = notes + table.notes, cautions + table.cautions
    else:
        notes.append(
            "No setups between jobs were given, so all are 0."
            if "initial setup" in values
            else "No setups were given, so all are 0."
        )
    if "initial setup" in values:
        if table and initial is not None and list(initial) != values["initial setup"]:
            raise InputError(f"{sheet.label} and {table.sheet.label} give different first setups.")
        initial = values["initial setup"]
    for other in others:
        if not table or other is not table.sheet:
            _check_ignorable(other, len(jobs.rows), has_setups=bool(table))
            cautions.append(f"{other.label} was ignored.")
    _check_units(jobs, table)

    numbers = [values["processing time"], values["due date"], values.get("weight"), setups, initial]
    instance = _rounded(sheet, numbers, cautions, job_names=values.get("name"), name=name)
    instance.notes = (*notes, *cautions)
    return instance, cautions


def _rounded(sheet: Sheet, numbers: list[Any], cautions: list[str], **names: Any) -> Instance:
    """A formula such as =20/60 leaves more decimals than we can keep."""
    arrays = [None if given is None else np.asarray(given) for given in numbers]
    long = [
        a is not None
        and any(has_more_decimals(part, MAX_DECIMALS).any() for part in np.atleast_2d(a))
        for a in arrays
    ]
    for decimals in (MAX_DECIMALS, 6, 3):
        shortened = [
            np.round(a, decimals) if a is not None and cut else a
            for a, cut in zip(arrays, long, strict=True)
        ]
        try:
            instance = Instance(*shortened, **names)  # type: ignore[arg-type]
            break
        except InputError as error:  # a cost may not fit in 64 bits
            if decimals == 3 or not any(long):
                raise InputError(f"{sheet.label}: {error}") from None
    if any(long):
        cautions.append(f"{sheet.label}: long numbers were rounded to {decimals} decimals.")
    return instance


def _check_units(jobs: JobsTable, table: SetupTable | None) -> None:
    header, units = jobs.header, dict[str, str]()
    titled = set().union(*map(remarks.title_units, (jobs.sheet.title, *header.titles())))
    # In "processing time (p), due date (d)" the letters are symbols, and not units.
    symbols = re.search(r"[(\[][pt]_?[ij]?[)\]]", header.text("processing time"))
    for field in {"processing time", "due date", "setup", "initial setup"} & {*header.columns}:
        text = re.sub(r"[(\[].[)\]]", "", header.text(field)) if symbols else header.text(field)
        units |= dict.fromkeys(remarks.header_units(text) or titled, f"the {field}")
    units |= dict.fromkeys(table.units() if table else (), "the setups")
    if len(units) > 1:
        where = ", ".join(f"{what} in {unit}" for unit, what in sorted(units.items()))
        raise InputError(
            f"{jobs.sheet.label}: the times mix {' and '.join(sorted(units))} ({where}). Convert "
            "them to one unit."
        )


def _check_ignorable(sheet: Sheet, n: int, has_setups: bool) -> None:
    title, counts = loosely(sheet.title), [sum(map(is_number, cells)) for _, cells in sheet.head]
    square = not has_setups and n > 1 and counts == [n] * min(n, 50)
    if square or re.search(r"^initial|release|preced", title):
        raise InputError(
            f"{sheet.label} seems to be part of the problem, but cannot be used. Setups need "
            "labels along the top and down the side. To solve without it, ignore it."
        )


def _labels(jobs: JobsTable, sheet: Sheet) -> dict[str, Labels]:
    """What setups can be matched to. With no names, the jobs are numbered by row."""
    names, families = jobs.values.get("name"), jobs.values.get("family", [])
    if not names:
        top = {loosely(cell) for _, cells in sheet.head[:1] for cell in cells}
        first = 0 if "0" in top and str(len(jobs.rows)) not in top else 1
        names = [str(first + k) for k in range(len(jobs.rows))]
        for column in jobs.header.unused(jobs.choices):
            cells = [loosely(at(row, column)) for _, row in jobs.rows]
            if cells != names and sorted(cells) == sorted(names):
                raise InputError(
                    f"{sheet.label}: its labels could be the rows of the jobs table, or its column "
                    f"{jobs.header.name(column)}. Name that column as the name, or ignore it."
                )
    spelling = {loosely(family): family for family in reversed(families)}  # Nuts and nuts are one
    labels = {"job": Labels(names), "family": Labels([spelling[loosely(f)] for f in families])}
    if not any(families):
        del labels["family"]
    return labels


def _setup_table(sheets: list[Sheet], jobs: JobsTable, required: bool) -> SetupTable | None:
    named = [sheet for sheet in sheets if remarks.SETUPS.search(sheet.title)]
    tables = [SetupTable(s, _labels(jobs, s), jobs.choices) for s in named or sheets]
    if not named:
        tables = [table for table in tables if table.is_plausible] or tables[: int(required)]
    if len(tables) > 1:
        both = " and ".join(table.sheet.label for table in tables)
        raise InputError(f"{both} could each hold the setups. Call only one sheet 'setups'.")
    return tables[0] if tables else None
