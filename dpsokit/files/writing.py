"""Writing files whole or not at all, in which a name such as =1+1 stays text."""

import csv
import io
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError

Rows = Iterable[Iterable[Any]]

_inputs: set[tuple[int, ...]] = set()
_FORMULA = re.compile(r"'*\s*[=+\-@]")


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


def note_input(path: Path) -> None:
    _inputs.add(signature(path) or ())


def is_input(path: Path) -> bool:
    """Whether this process has read an instance from the file as it now is, by any name."""
    return signature(path) in _inputs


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
            if draft.exists():
                draft.unlink()


def as_csv(rows: Rows, line_end: str = "\r\n") -> bytes:
    content = io.BytesIO()
    text = io.TextIOWrapper(content, "utf-8", newline="")
    csv.writer(text, lineterminator=line_end).writerows(map(guarded, row) for row in rows)
    text.flush()
    return content.getvalue()


def as_workbook(sheets: dict[str, Rows]) -> bytes:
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
    try:
        book.save(content := io.BytesIO())
    except OSError as error:  # openpyxl goes through temporary files
        raise InputError(f"Cannot write a workbook: {error.strerror}.") from None
    return content.getvalue()
