"""Writing tables that spreadsheets open safely: a name such as =1+1 must stay text."""

import csv
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .errors import InputError

Rows = Iterable[Iterable[Any]]

_FORMULA = re.compile(r"'*\s*[=+\-@]")


def guarded(cell: Any) -> Any:
    """A CSV cell, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write to. It replaces `path` only once it is complete."""
    draft = path.with_name(f".{path.stem}-{os.getpid()}{path.suffix}")
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        if draft.exists():
            draft.unlink()


def write_csv(path: Path, rows: Rows) -> None:
    # Without the byte-order mark, Excel would garble names outside ASCII.
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(guarded, row) for row in rows)


def write_workbook(path: Path, sheets: dict[str, Rows]) -> None:
    from openpyxl import Workbook
    from openpyxl.utils.exceptions import IllegalCharacterError

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for row, values in enumerate(rows, start=1):
            for column, value in enumerate(values, start=1):
                try:
                    cell = sheet.cell(row, column, value)
                except IllegalCharacterError:
                    raise InputError(f"xlsx cannot hold the control code in {value!r}.") from None
                if isinstance(value, str):
                    cell.data_type = "s"
                    width = sheet.column_dimensions[cell.column_letter]
                    width.width = min(40, max(width.width, len(value) + 2))
    with replacing(path) as draft:
        book.save(draft)
