"""CSV files, workbooks and data frames, all brought to one form: numbered rows of cells."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice, takewhile, zip_longest
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from ..errors import InputError
from . import workbooks
from .cells import is_number, loosely, tidy
from .text import check_file_size, decoded
from .writing import SAVED_CORNER, SAVED_HEADER, unguarded

MAX_COLUMNS = 16_384  # as in Excel


class SheetRow(NamedTuple):
    number: int
    cells: list[Any]

    def at(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[Any]:
        return [cell for cell in self.cells if cell != ""]


@dataclass
class Sheet:
    label: str  # for messages
    lines: Callable[[], Iterator[list[Any]]]  # afresh, so that a large table is never held whole
    title: str = ""  # the sheet's name, or the file's
    delimiter: str = ""
    code_page: str | None = None
    is_frame: bool = False  # its first row is a header, and its first column the index
    is_saved: bool = False  # it begins as the jobs that `save` writes, so nothing is guessed
    hidden: set[int] = field(default_factory=set)
    cautions: list[str] = field(default_factory=list)

    def verbatim(self, cell: Any) -> Any:
        return unguarded(cell) if self.delimiter else cell

    def clean(self, cell: Any) -> Any:
        cell = self.verbatim(cell)
        return tidy(cell) if isinstance(cell, str) and not self.is_saved else cell

    def rows(self) -> Iterator[SheetRow]:
        """Those that are not blank."""
        for number, line in enumerate(self.lines(), start=1):
            if len(line) > MAX_COLUMNS:
                raise self.error(number, f"{len(line):,} columns. The limit is {MAX_COLUMNS:,}.")
            row = SheetRow(number, list(map(self.clean, line)))
            if row.filled:
                yield row

    @cached_property
    def head(self) -> list[SheetRow]:
        """The rows in which a header is looked for."""
        return list(islice(self.rows(), 50))

    @property
    def is_matrix(self) -> bool:
        """Whether the labels along the top come again down the side."""
        width = max(len(row.filled) for row in self.head)
        top = next(row for row in self.head if len(row.filled) >= max(width - 1, min(width, 2)))
        side = {loosely(row.filled[0]) for row in self.head if row.number > top.number}
        repeated = side & set(map(loosely, top.filled))
        return not self.is_saved and len(repeated) >= max(2, min(len(top.filled) - 2, 40))

    def turned(self) -> "Sheet":
        """Its head, with rows for columns. Titles stay on top."""
        titles = [row.cells for row in takewhile(lambda row: len(row.filled) == 1, self.head)]
        columns = zip_longest(*(row.cells for row in self.head[len(titles) :]), fillvalue="")
        lines = partial(iter, [*titles, *map(list, columns)])
        return replace(self, label=f"{self.label} (turned sideways)", lines=lines, is_frame=False)

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.label}, row {row}: {cause}" if row else f"{self.label}: {cause}")

    def warn(self, caution: str) -> None:
        self.cautions.append(f"{self.label}: {caution}")

    def check_width(self, number: int, cells: list[Any], width: int) -> None:
        """A stray delimiter would shift every value after it into the wrong column."""
        if self.delimiter == " " and 0 < len(cells) < width:
            self.warn("some rows are short. Between spaces, an empty cell shifts those after it.")
        if self.delimiter and any(map(tidy, cells[width:])):
            advice = f"Put quotes around a name or number that has {self.delimiter!r} in it."
            raise self.error(number, f"there are more cells than the header's {width}. {advice}")


def read_sheets(source: Any, what: str, megabytes: int, code_page: str | None) -> list[Sheet]:
    """The sheets of a file or data frame, which should hold the `what`: jobs, setups, results."""
    if hasattr(source, "columns") and hasattr(source, "index"):
        name = f"The {what} data frame (its header is row 1)"
        is_saved = list(source.columns) == SAVED_HEADER
        return [Sheet(name, partial(_frame_lines, source), is_frame=True, is_saved=is_saved)]
    try:
        path = Path(source).expanduser()
        check_file_size(path, path.stat().st_size, megabytes)
        return sheets_in(path, path.read_bytes(), code_page)
    except TypeError:
        raise InputError(f"The {what} must be a path or a data frame: {source!r:.60}") from None
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror}.") from None


def sheets_in(path: Path, content: bytes, code_page: str | None = None) -> list[Sheet]:
    if content[:4] not in workbooks.SIGNATURES:
        return [_text_sheet(path, content, code_page)]
    sheets = []
    for title, lines, hidden in workbooks.read(path, content):
        name = f"{path.name}, sheet {title!r}"
        is_saved = title == "jobs" and next(lines(), None) == SAVED_HEADER
        sheets.append(Sheet(name, lines, title, is_saved=is_saved, hidden=hidden))
    return sheets


def _text_sheet(path: Path, content: bytes, code_page: str | None) -> Sheet:
    start = content[:50].decode(errors="replace").replace("\r", "\n")
    is_saved = start.startswith(f"\ufeff{','.join(SAVED_HEADER)}\n")
    is_ours = is_saved or start.startswith(f"\ufeff{SAVED_CORNER},")
    text, code_page = decoded(path, content, code_page)
    delimiter = "," if is_ours else _find_delimiter(text())

    def lines() -> Iterator[list[str]]:
        reader = csv.reader(text(), delimiter=delimiter, skipinitialspace=not is_ours)
        line = 0
        try:
            for cells in reader:
                if reader.line_num > line + 1 and not is_ours and _swallows_a_row(cells, delimiter):
                    raise csv.Error
                line = reader.line_num
                yield cells[:-1] if delimiter == " " and cells[-1:] == [""] else cells
        except csv.Error:
            cause = 'a quotation mark (") is not closed, or this is not a table.'
            raise sheet.error(line + 1, f"{cause} Write out any ditto marks.") from None

    sheet = Sheet(path.name, lines, path.stem, delimiter, code_page, is_saved=is_saved)
    return sheet


def _find_delimiter(text: TextIO) -> str:
    lines = [line.replace("\0", "") for line in islice(text, 200) if line.strip()]
    found = {}  # for each mark, how many numbers it sets free in each line
    for mark in "\t;|, ":
        split = partial(csv.reader, delimiter=mark, skipinitialspace=True)
        rows = (next(split([line[:500]]), []) for line in lines)
        found[mark] = [sum(map(is_number, row)) if len(row) > 1 else 0 for row in rows]
    marks = sorted("\t;|,", key=lambda mark: -sum(found[mark]))
    # Spaces separate only when nothing else does: names and titles have them too.
    if not any(found[marks[0]]):
        commonest = max(marks, key="".join(lines).count)
        return commonest if commonest in "".join(lines) and not any(found[" "]) else " "
    # Cells may hold another mark, so the best is one that parts the header as well.
    first = next(k for k in range(len(lines)) if any(found[mark][k] for mark in marks))
    header, line = lines[first - 1] if first else "", re.sub('".*?"', "", lines[first])
    return next((mark for mark in marks if header.count(mark) >= line.count(mark) > 1), marks[0])


def _swallows_a_row(cells: list[str], delimiter: str) -> bool:
    pieces = [re.split(f"[{delimiter}\r\n]", cell) for cell in cells if re.search("[\r\n]", cell)]
    return any(len(parts) > len(cells) and any(map(is_number, parts)) for parts in pieces)


def _frame_lines(frame: Any) -> Iterator[list[Any]]:
    axes = [str(name) for name in (frame.index.name, frame.columns.name) if name is not None]
    yield ["" if frame.index.name is None else " \\ ".join(axes), *frame.columns]
    for cells, blanks in zip(frame.itertuples(name=None), frame.isna().to_numpy(), strict=True):
        yield ["" if blank else cell for cell, blank in zip(cells, [False, *blanks], strict=True)]
