"""Telling what an existing file holds, before it is replaced or taken for an instance."""

import itertools
from contextlib import suppress
from pathlib import Path

from ..errors import InputError
from .headers import JOB_COLUMNS, SETUP_COLUMNS, Vocabulary, find_header
from .sheets import Sheet, at, loosely, read_sheets

RESULT_COLUMNS: Vocabulary = {
    "instance": ("instance", ""),
    "seed": ("seed", ""),
    "cost": ("cost", ""),
}

_KINDS: list[tuple[str, Vocabulary]] = [
    ("results", RESULT_COLUMNS),
    ("a schedule", {name: (name, "") for name in ("place", "job", "start", "end", "tardiness")}),
    ("jobs", {field: JOB_COLUMNS[field] for field in ("processing time", "due date")}),
    ("setups", SETUP_COLUMNS),
    ("reference costs", {"instance": ("instance", ""), "reference": ("reference optimum", "")}),
]


def holds(path: Path) -> str | None:
    """One of the kinds above, or None."""
    with suppress(InputError):
        sheets = read_sheets(path, "table", 1024, None) if path.is_file() else []
        # In a matrix, jobs called P and D would look like headers.
        tables = [sheet for sheet in sheets if not sheet.is_matrix]
        for (kind, vocabulary), sheet in itertools.product(_KINDS, tables):
            with suppress(InputError):
                if len(find_header(sheet, vocabulary).columns) == len(vocabulary):
                    return kind
        if len(tables) < len(sheets) or any(map(_is_numbered_matrix, sheets)):
            return "setups"
    return None


def _is_numbered_matrix(sheet: Sheet) -> bool:
    side = {loosely(at(cells, 0)) for _, cells in sheet.head[1:]}
    top = {loosely(cell) for _, cells in sheet.head[:1] for cell in cells[1:]} - {""}
    return len(top & side) >= max(2, min(len(top), 40))
