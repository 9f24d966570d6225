"""The rows of a table of jobs, as a list of values for each field."""

from typing import Any

from ..errors import InputError
from ..problems.instance import MAX_JOBS
from .cells import Numbers, is_number, parse
from .headers import NUMERIC, Choices
from .jobs_header import REQUIRED, find_jobs
from .remarks import SETUPS
from .sheets import Row, Sheet, at, label, loosely
from .totals import total_rows

OWN_SHEET = "Put the setups on a sheet of their own, or in a file of their own."


class JobsTable:
    """`source` is the sheet as it was saved, and `sheet` the same with a row for each job."""

    def __init__(self, sheets: list[Sheet], choices: Choices) -> None:
        self.choices, self.cautions = choices, list[str]()
        self.source, self.sheet, self.header = find_jobs(sheets, choices)
        self.rows = self._job_rows()
        self._find_names()
        columns = self.header.columns
        cells = (at(r, k) for f, k in columns.items() if f in NUMERIC for _, r in self.rows)
        self._numbers = Numbers(self.sheet, (parse(cell)[1] for cell in cells), choices.decimal)
        for row in total_rows(self.sheet, self.header, self.rows, self._numbers):
            self.cautions.append(f"{self.sheet.label}: ignored row {row[0]}, which holds totals.")
            self.rows.remove(row)
        if not 1 <= len(self.rows) <= MAX_JOBS:
            raise self._size_error(f"{len(self.rows):,}")
        self.values = self._read()

    def _size_error(self, count: str) -> InputError:
        return InputError(f"{self.sheet.label} has {count} jobs. It needs from 1 to {MAX_JOBS:,}.")

    def _job_rows(self) -> list[Row]:
        header, rows = self.header, []
        for row in self.sheet.rows():
            filled = [cell for cell in row[1] if cell != ""]
            comment = len(filled) == 1 and str(filled[0]).startswith("#")
            if row[0] < header.row and all(is_number(header.take(row, f)) for f in REQUIRED):
                raise self.sheet.error(
                    row[0], f"there is a job or a table above the header. {OWN_SHEET}"
                )
            if row[0] > header.row and row[1] != header.cells and not comment:
                rows.append(row)
            if len(rows) > 2 * MAX_JOBS:
                raise self._size_error(f"over {2 * MAX_JOBS:,}")
        return rows

    def _find_names(self) -> None:
        """With no header for them, they are a data frame's index, or words in the first column."""
        header, choices = self.header, self.choices
        if "name" not in header.columns and not choices.listed:
            first = next((k for k, cell in enumerate(header.cells) if cell != ""), 0)
            for column in (0, first):
                cells, title = [at(row, column) for _, row in self.rows], at(header.cells, column)
                free = column not in header.columns.values() and not choices.ignores(title)
                words = len(set(cells)) == len(cells) and not any(map(is_number, cells))
                if free and "" not in cells and ((title == "" and header.row) or words):
                    header.columns["name"] = column
                    break
        if "name" in header.columns:
            self.rows = [row for row in self.rows if not choices.ignores(header.take(row, "name"))]

    def _read(self) -> dict[str, list[Any]]:
        sheet, header = self.sheet, self.header
        values: dict[str, list[Any]] = {field: [] for field in header.columns}
        first_row: dict[str, int] = {}
        for k, row in enumerate(self.rows):
            try:
                sheet.check_width(row, self.choices.listed + sheet.is_frame or len(header.cells))
                for field, column in values.items():
                    cell = header.take(row, field)
                    if field in NUMERIC:
                        column.append(
                            self._numbers.read(row[0], cell, f"the {field}", field == "due date")
                        )
                    elif cell == "" and field == "name":
                        raise sheet.error(row[0], "the name is missing: the cell is empty.")
                    else:
                        column.append(label(cell))
                for name in values.get("name", [])[-1:]:
                    if first_row.setdefault(name, row[0]) != row[0]:
                        raise sheet.error(
                            row[0], f"the name {name!r} is a duplicate of row {first_row[name]}."
                        )
            except InputError:
                earlier = {field: column[:k] for field, column in values.items()}
                if any(starts_setups(cells, earlier) for _, cells in self.rows[k : k + 2]):
                    raise sheet.error(row[0], f"a second table starts here. {OWN_SHEET}") from None
                raise
        return values


def starts_setups(cells: list[Any], values: dict[str, list[Any]]) -> bool:
    """Whether a row is the title or the header of a table of setups for these jobs."""
    filled = {loosely(cell) for cell in cells if cell != ""}
    labels = [set(map(loosely, values.get(field, []))) for field in ("name", "family")]
    across = any(len(known) > 1 and known <= filled and len(filled - known) < 2 for known in labels)
    titled = len(filled) == 1 and SETUPS.search(min(filled))
    return across or bool(titled) or {"from", "to"} <= filled
