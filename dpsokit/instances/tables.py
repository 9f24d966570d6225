"""An instance from a table of jobs and, optionally, a table of setups."""

import math
import re
import warnings
from pathlib import Path
from typing import Any

from ..errors import InputError, check_choice
from ..instance import MAX_JOBS, Instance
from .headers import JOB_COLUMNS, Header, find_header, unit
from .setup_table import SetupTable
from .sheets import Row, Sheet, label, read_sheets

SETUPS_SUFFIX = "-setups"
_REQUIRED = ("processing time", "due date")


class TableWarning(UserWarning):
    """Part of a table was ignored or guessed."""


def setups_beside(path: Path) -> Path:
    """Where the setups of a CSV file of jobs are kept, unless the user names another place."""
    return path.with_stem(path.stem + SETUPS_SUFFIX)


def read_tables(jobs: Any, setups: Any, encoding: str | None, decimal: str | None) -> Instance:
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    sheets = read_sheets(jobs, "jobs", 16, encoding)
    sheet, header = _jobs_sheet(sheets)
    sheet.decimal = decimal
    columns, cautions = _read_jobs(sheet, header)
    used, ignored = header.notes(sheet, JOB_COLUMNS)
    notes = [used if "weight" in columns else f"{used} With no weight column, every weight is 1."]
    cautions += [ignored] if ignored else []
    if sheet.code_page and not encoding:
        cautions.append(
            f"{sheet.label} is not Unicode, and was read as {sheet.code_page}. If names look "
            "wrong, give its encoding (--encoding or encoding=)."
        )

    if setups is None and sheet.delimiter and setups_beside(jobs).is_file():
        setups = setups_beside(jobs)
    others = [other for other in sheets if other is not sheet and other.rows]
    given = (
        None if setups is None else read_sheets(setups, "setups", 128, encoding or sheet.code_page)
    )
    table = _setup_table(given or others, columns, required=given is not None)
    matrices: tuple[Any, ...] = ()
    if table:
        table.sheet.decimal = decimal
        matrices = table.read()
        notes, cautions = notes + table.notes, cautions + table.cautions
    else:
        notes.append("No setups were given, so all are 0.")
    cautions += [f"{s.label} was ignored." for s in others if not table or s is not table.sheet]

    units = {unit(header.cells[header.columns[field]]) for field in _REQUIRED}
    if len(units := {*units, table.unit if table else None} - {None}) > 1:
        mixed = " and ".join(sorted(map(str, units)))
        raise sheet.error(sheet.rows[header.position][0], f"the headers mix {mixed}. Use one unit.")
    try:
        instance = Instance(
            columns["processing time"],
            columns["due date"],
            columns.get("weight"),
            *matrices,
            job_names=columns.get("name"),
            name=jobs.stem if isinstance(jobs, Path) else "jobs",
        )
    except InputError as error:
        raise InputError(f"{sheet.label}: {error}") from None
    instance.notes = (*notes, *cautions)
    for caution in cautions:
        warnings.warn(caution, TableWarning, stacklevel=3)
    return instance


def _jobs_sheet(sheets: list[Sheet]) -> tuple[Sheet, Header]:
    named = [sheet for sheet in sheets if sheet.title.strip().casefold() == "jobs"]
    headers = [(sheet, find_header(sheet, JOB_COLUMNS)) for sheet in named or sheets]
    fitting = [(sheet, header) for sheet, header in headers if {*_REQUIRED} <= {*header.columns}]
    if len(fitting) > 1:
        both = " and ".join(sheet.label for sheet, _ in fitting)
        raise InputError(f"{both} each hold jobs. Name the sheet to solve 'jobs'.")
    sheet, header = fitting[0] if fitting else max(headers, key=lambda pair: len(pair[1].columns))
    if not sheet.rows:
        raise InputError(f"{sheet.label} is empty.")
    if not fitting:
        missing = " or the ".join(field for field in _REQUIRED if field not in header.columns)
        found = ", ".join(repr(label(cell)) for cell in header.cells if cell != "")
        raise sheet.error(
            sheet.rows[header.position][0],
            f"no column holds the {missing}; found {found:.200}. A jobs table has the headers "
            "name, processing time, due date, and optionally weight and family.",
        )
    first_column = [cells[0] for _, cells in sheet.rows[header.position + 1 :]]
    if "name" not in header.columns and header.cells[0] == "" and "" not in first_column:
        header.columns["name"] = 0  # a data frame's index
    return sheet, header


def _read_jobs(sheet: Sheet, header: Header) -> tuple[dict[str, list[Any]], list[str]]:
    """The values of each field, and remarks on any row that was left out."""
    rows = [row for row in sheet.rows[header.position + 1 :] if not _is_remark(row, header)]
    cautions = []
    if len(rows) > 1 and _is_total(sheet, header, rows):
        cautions.append(f"{sheet.label}: ignored row {rows.pop()[0]}, which holds totals.")
    if not 1 <= len(rows) <= MAX_JOBS:
        raise InputError(f"{sheet.label} has {len(rows):,} jobs. It needs from 1 to {MAX_JOBS:,}.")

    columns: dict[str, list[Any]] = {field: [] for field in header.columns}
    first_row: dict[str, int] = {}
    for row in rows:
        sheet.check_width(row, len(header.cells))
        for field, values in columns.items():
            cell = header.take(row, field)
            if field not in ("name", "family"):
                values.append(sheet.number(row[0], cell, f"the {field}", field == "due date"))
            elif cell == "" and field == "name":
                raise sheet.error(row[0], "the name is missing: the cell is empty.")
            else:
                values.append(label(cell))
        if (
            "name" in columns
            and first_row.setdefault(name := columns["name"][-1], row[0]) != row[0]
        ):
            raise sheet.error(row[0], f"the name {name!r} is a duplicate of row {first_row[name]}.")
    return columns, cautions


def _is_remark(row: Row, header: Header) -> bool:
    filled = [cell for cell in row[1] if cell != ""]
    return row[1] == header.cells or (len(filled) == 1 and str(filled[0]).startswith("#"))


def _is_total(sheet: Sheet, header: Header, rows: list[Row]) -> bool:
    if not any(re.fullmatch(r"(?i)(grand )?(totals?|sum):?", str(cell)) for cell in rows[-1][1]):
        return False
    *times, total = (
        sheet.number(row[0], header.take(row, "processing time"), "the processing time")
        for row in rows
    )
    return math.isclose(sum(times), total)


def _setup_table(
    sheets: list[Sheet], columns: dict[str, list[Any]], required: bool
) -> SetupTable | None:
    named = [s for s in sheets if re.search(r"(?i)set[-_ ]?up|change[-_ ]?over", s.title)]
    names, families = columns.get("name", []), columns.get("family", [])
    if not (names or families) and (named or required):
        raise InputError("Setups are matched by label, so the jobs need a name or family column.")
    tables = [SetupTable(sheet, names, families) for sheet in named or sheets]
    if not named:
        tables = [table for table in tables if table.is_plausible] or (
            tables[:1] if required else []
        )
    if len(tables) > 1:
        both = " and ".join(table.sheet.label for table in tables)
        raise InputError(f"{both} could each hold the setups. Call only one sheet 'setups'.")
    return tables[0] if tables else None
