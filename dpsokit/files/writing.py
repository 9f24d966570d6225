"""Writing files whole or not at all, in which a name such as =1+1 stays text."""

import csv
import io
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError

Cells = Iterable[Iterable[Any]]

# What `save` has always written. The reader knows its files by these, so they must not change.
SAVED_HEADER = ["name", "processing_time", "due_date", "weight"]
TOUR_HEADER = ("place", "city", "distance_to_next")
SAVED_CORNER = "from \\ to"
SAVED_STARTS = ("start", "(start)", "initial", "idle")

_FORMULA = re.compile(r"'*\s*[=+\-@]")
# What XML cannot hold or would trim. A workbook has it as a code, such as _x000D_.
_NOT_XML = re.compile(r"[\0-\x08\x0b-\x1f]|^[ \t\n](?=\s*$)|_(?=x[0-9A-Fa-f]{4})")


def guarded(cell: Any) -> Any:
    """A CSV cell, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def signature(path: Path) -> tuple[int, ...] | None:
    """Changes when the file is written to, replaced or removed."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns


def replace(contents: Mapping[Path, bytes]) -> None:
    """Write each file as a draft. Only once all are complete do they take their names."""
    drafts = {}
    try:
        for path, content in contents.items():
            target = path.resolve()  # a link stays a link
            drafts[target] = target.with_name(f".{target.name}.{secrets.token_hex(4)}")
            with drafts[target].open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, drafts[target])
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def as_csv(rows: Cells, line_end: str = "\r\n") -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator=line_end).writerows(map(guarded, row) for row in rows)
    return text.getvalue().encode()


def as_workbook(sheets: dict[str, Cells]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for row, values in enumerate(rows, start=1):
            for column, value in enumerate(values, start=1):
                cell = sheet.cell(row, column, None if isinstance(value, str) else value)
                if isinstance(value, str):
                    cell.value = _NOT_XML.sub(lambda code: f"_x{ord(code[0]):04X}_", value)
                    cell.data_type = "s"
                    width = sheet.column_dimensions[cell.column_letter]
                    width.width = min(40, max(width.width, len(value) + 2))
    content = io.BytesIO()
    try:
        book.save(content)
    except OSError as error:  # openpyxl goes through temporary files
        raise InputError(f"Cannot write a workbook: {error.strerror}.") from None
    return content.getvalue()
