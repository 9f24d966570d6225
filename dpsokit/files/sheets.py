"""CSV files, workbooks and data frames, all brought to one form: numbered rows of cells."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError
from . import workbooks
from .cells import is_number
from .text import check_file_size, find_encoding, without_stray_bytes
from .writing import note_input, unguarded

Row = tuple[int, list[Any]]
Lines = Iterator[Sequence[Any]]

_DELIMITERS = ("\t", ";", "|", ",", " ")
_INVISIBLE = re.compile("[\0\u200b\ufeff\x1a]")


@dataclass
class Sheet:
    """`lines()` gives the raw rows afresh, so that a large table is never held whole."""

    label: str  # for messages
    lines: Callable[[], Lines]
    title: str = ""  # the sheet's name, or the file's
    delimiter: str | None = None
    code_page: str | None = None
    text: Callable[[], io.TextIOWrapper] | None = None
    is_frame: bool = False  # its first row is a header, and its first column the index
    hidden: set[int] = field(default_factory=set)

    def clean(self, cell: Any) -> Any:
        """Stripped text, or a number or date; "" if empty."""
        if not isinstance(cell, str):
            return "" if cell is None or (isinstance(cell, float) and math.isnan(cell)) else cell
        text = unguarded(cell) if self.delimiter and cell[:1] == "'" else cell
        if not (text.isascii() and text.isprintable()):
            text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text).replace("\xa0", " "))
        return text.strip()

    def rows(self) -> Iterator[Row]:
        """Those that are not blank."""
        for number, line in enumerate(self.lines(), start=1):
            cells = list(map(self.clean, line))
            if cells.count("") < len(cells):
                yield number, cells

    @cached_property
    def head(self) -> list[Row]:
        """The rows in which a header is looked for."""
        return list(islice(self.rows(), 50))

    @property
    def is_matrix(self) -> bool:
        """Whether the labels along a top row come again down a first column."""
        sides = [{loosely(at(cells, k)) for _, cells in self.head} for k in range(2)]
        tops = (
            {loosely(cell) for cell in cells if not is_number(cell)} - {""}
            for _, cells in self.head[:3]
        )
        return any(
            len(top & side) >= max(3, min(len(top) - 1, 40)) for top in tops for side in sides
        )

    def transposed(self) -> "Sheet":
        rows = [cells for _, cells in self.head]
        lines = [[at(row, k) for row in rows] for k in range(max(map(len, rows), default=0))]
        return Sheet(f"{self.label} (turned sideways)", partial(iter, lines), self.title)

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.label}, row {row}: {cause}")

    def check_width(self, row: Row, width: int) -> None:
        """A stray delimiter would shift every value after it into the wrong column."""
        if self.delimiter and any(self.clean(cell) != "" for cell in row[1][width:]):
            raise self.error(
                row[0],
                f"there are more cells than the header's {width}. Put quotes around a name or "
                f"number that has {self.delimiter!r} in it.",
            )


def at(cells: Sequence[Any], column: int) -> Any:
    return cells[column] if column < len(cells) else ""


def label(cell: Any) -> str:
    """A cell as a name. A spreadsheet may hold the name 7 as 7.0."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def loosely(cell: Any) -> str:
    """The same for labels that differ in case or spacing, or as 7, 007 and 7.0 do."""
    digits = re.fullmatch(r"0*(\d+)([.,]0*)?", name := label(cell))
    return digits[1] if digits else " ".join(name.casefold().split())


def read_sheets(source: Any, what: str, megabytes: int, code_page: str | None) -> list[Sheet]:
    """The sheets of a file or data frame, which should hold the `what`: jobs, setups, results."""
    if hasattr(source, "columns") and hasattr(source, "index"):
        name = f"The {what} data frame (its header is row 1)"
        return [Sheet(name, partial(_frame_lines, source), is_frame=True)]
    try:
        path = Path(source).expanduser()
        check_file_size(path, path.stat().st_size, megabytes)
        content = path.read_bytes()
    except TypeError:
        raise InputError(
            f"The {what} must be a path or a data frame, not {source!r:.60}."
        ) from None
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror}.") from None
    if what in ("jobs", "setups"):
        note_input(path)
    return sheets_in(path, content, code_page)


def sheets_in(path: Path, content: bytes, code_page: str | None = None) -> list[Sheet]:
    if content[:4] in workbooks.SIGNATURES:
        return [
            Sheet(f"{path.name}, sheet {title!r}", lines, title, hidden=hidden)
            for title, lines, hidden in workbooks.read(path, content)
        ]
    content = content if code_page else without_stray_bytes(content)
    encoding, code_page = find_encoding(path, content, code_page)

    def text() -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(content), encoding, newline="")

    delimiter = _find_delimiter([line[:500].replace("\0", "") for line in islice(text(), 200)])
    return [
        Sheet(
            path.name, lambda: _split(path, text(), delimiter, b'"' in content), path.stem,
            delimiter, code_page, text,
        )
    ]  # fmt: skip


def _find_delimiter(lines: list[str]) -> str:
    def numbers_found(mark: str) -> int:
        rows = (next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in lines)
        return sum(is_number(cell.strip()) for row in rows if len(row) > 1 for cell in row)

    # Spaces separate only when nothing else does: names and titles have them too.
    found = {mark: numbers_found(mark) for mark in _DELIMITERS[:-1]}
    if any(found.values()):
        return max(found, key=found.__getitem__)
    return " " if numbers_found(" ") else max(found, key="".join(lines).count)


def _split(path: Path, text: io.TextIOWrapper, delimiter: str, has_quotes: bool) -> Lines:
    reader, line = csv.reader(text, delimiter=delimiter, skipinitialspace=True), 0
    try:
        if not has_quotes:
            yield from reader
        for cells in reader:
            if reader.line_num > line + 1 and _swallows_a_row(cells, delimiter):
                raise csv.Error
            line = reader.line_num
            yield cells
    except csv.Error:
        raise InputError(
            f'{path.name}, row {line + 1}: a quotation mark (") is not closed, so the rows after '
            "it would be lost inside one cell. If it is a ditto mark, write the value out."
            if has_quotes
            else f"{path.name} is not a table."
        ) from None


def _swallows_a_row(cells: list[str], delimiter: str) -> bool:
    pieces = [re.split(f"[{delimiter}\r\n]", cell) for cell in cells if re.search("[\r\n]", cell)]
    return any(len(p) > len(cells) and any(is_number(s.strip()) for s in p) for p in pieces)


def _frame_lines(frame: Any) -> Lines:
    axes = [str(name) for name in (frame.index.name, frame.columns.name) if name is not None]
    yield ["" if frame.index.name is None else " \\ ".join(axes), *frame.columns]
    step = 1 + 100_000 // (1 + len(frame.columns))
    for first in range(0, len(frame), step):
        part = frame.iloc[first : first + step]
        cells = part.astype(object).to_numpy(copy=True)
        cells[part.isna().to_numpy(bool)] = ""
        yield from ([index, *row] for index, row in zip(part.index, cells.tolist(), strict=True))
