"""CSV files, workbooks and data frames, all brought to one form: numbered rows of cells."""

import csv
import datetime
import io
import math
import numbers
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

from ..decimals import MAX_DECIMALS, has_more_decimals
from ..errors import InputError
from ..spreadsheet import unguarded
from .text import check_file_size, decode

Row = tuple[int, list[Any]]

_DELIMITERS = ("\t", ";", "|", ",", " ")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－", "0123456789.,-")
_CALENDAR = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}\b|\d{1,2}[-/ ][A-Za-z]{3}|\d+:\d\d")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,250 or 1.250
_NUMBER = {
    point: re.compile(
        rf"[+-]?(?=\D?\d)(\d*|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+)([{point}]\d*)?([eE][+-]?\d+)?"
    )
    for point, other in (".,", ",.")
}


@dataclass
class Sheet:
    """The rows that are not blank. A cell is stripped text, or a number or date; "" if empty."""

    label: str
    rows: list[Row]
    title: str = ""
    delimiter: str | None = None
    code_page: str | None = None
    decimal: str | None = None

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.label}, row {row}: {cause}")

    def check_width(self, row: Row, width: int) -> None:
        """A stray delimiter would shift every value after it into the wrong column."""
        if self.delimiter and any(cell != "" for cell in row[1][width:]):
            raise self.error(
                row[0],
                f"there are more cells than the header's {width}. Put quotes around a name or "
                f"number that has {self.delimiter!r} in it.",
            )

    def number(self, row: int, cell: Any, what: str, signed: bool = False) -> int | float:
        """A cell as a number, or an error that says why it is none."""
        value: Any = self._parse(row, cell, what) if isinstance(cell, str) else cell
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            raise self._calendar_error(row, value, what)
        if not _is_number(value):
            raise self.error(row, f"{what} is {cell!r}, which is not a number.")
        if not abs(value) < 2**63:
            raise self.error(row, f"{what} is {cell}, which is too large for 64 bits.")
        if value < 0 and not signed:
            raise self.error(row, f"{what} is {cell}, but it cannot be negative.")
        if value == int(value):
            return int(value)
        if has_more_decimals(float(value), MAX_DECIMALS):
            raise self.error(row, f"{what} is {cell}, with over {MAX_DECIMALS} decimals. Round it.")
        return float(value)

    def _parse(self, row: int, text: str, what: str) -> Any:
        if text.isdecimal() and len(text) < 20:
            return int(text)
        if not text:
            raise self.error(row, f"{what} is missing: the cell is empty.")
        plain = _plain(text)
        points = _possible_points(plain)
        if _EITHER_WAY.fullmatch(plain):
            points = self._decimal_point(row, text, what)
        elif self.decimal:
            points = self.decimal if self.decimal in points else ""
        if points:
            return Decimal(re.sub(rf"[^\deE+\-{points[0]}]", "", plain).replace(",", "."))
        if _CALENDAR.match(plain):
            raise self._calendar_error(row, text, what)
        return text

    def _decimal_point(self, row: int, text: str, what: str) -> str:
        usual = {",": ".", ";": ","}.get(self.delimiter or "", "none")
        if self.decimal or len(self._points_seen) == 1:
            return self.decimal or self._points_seen
        if usual in text:
            return usual
        raise self.error(
            row,
            f"{what} is {text}, which could be {re.sub('[.,]', '', text)} or a number with three "
            "decimals. Say which is the decimal mark: --decimal or decimal= with '.' or ','.",
        )

    @cached_property
    def _points_seen(self) -> str:
        """The decimal marks of the cells that can be read in only one way."""
        texts = {cell for _, cells in self.rows for cell in cells[1:] if isinstance(cell, str)}
        readings = {_possible_points(_plain(text)) for text in texts}
        return "".join(readings & {".", ","})

    def _calendar_error(self, row: int, cell: object, what: str) -> InputError:
        return self.error(
            row,
            f"{what} is {cell}, a calendar date or clock time. Give it as a number, such as "
            "hours from the start of the schedule, with the same unit in every column.",
        )


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | numbers.Real | Decimal) and not isinstance(value, bool)


def _plain(text: str) -> str:
    return re.sub(r"\s", " ", text.translate(_FULL_WIDTH)).replace("−", "-").lstrip("'")


def _possible_points(text: str) -> str:
    return "".join(point for point, pattern in _NUMBER.items() if pattern.fullmatch(text))


def label(cell: Any) -> str:
    """A cell as a name. A spreadsheet may hold the name 7 as 7.0."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def _rows(lines: Iterable[Iterable[Any]]) -> list[Row]:
    known: dict[str, str] = {}  # a setup table repeats a few texts millions of times

    def clean(cell: Any) -> Any:
        if isinstance(cell, str):
            if cell not in known:
                visible = re.sub("[\0\u200b\ufeff\x1a]", "", cell).replace("\xa0", " ").strip()
                known[cell] = unicodedata.normalize("NFC", visible)
            return known[cell]
        return "" if cell is None or (isinstance(cell, float) and math.isnan(cell)) else cell

    numbered = ((row, [clean(cell) for cell in line]) for row, line in enumerate(lines, start=1))
    return [(row, cells) for row, cells in numbered if any(cell != "" for cell in cells)]


def read_sheets(source: Any, what: str, megabytes: int, code_page: str | None) -> list[Sheet]:
    """The sheets of a file or data frame, which should hold the `what`: jobs or setups."""
    if hasattr(source, "columns") and hasattr(source, "index"):
        return [_from_frame(source, what)]
    try:
        path = Path(source).expanduser()
        with path.open("rb") as file:
            head = file.read(4)
    except TypeError:
        raise InputError(
            f"The {what} must be a path or a data frame, not {source!r:.60}."
        ) from None
    except OSError as error:
        raise InputError(f"Cannot read the {what} file {source}: {error.strerror}.") from None
    if head == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path.name} is an old .xls file or has a password. Save a plain .xlsx.")
    if head == b"PK\x03\x04":
        return _from_workbook(path)
    check_file_size(path, path.stat().st_size, megabytes)
    return [_from_text(path, code_page)]


def _from_frame(frame: Any, what: str) -> Sheet:
    cells = frame.astype(object).where(frame.notna(), None)
    lines = [[frame.index.name, *frame.columns], *cells.itertuples(name=None)]
    return Sheet(f"The {what} data frame (its header is row 1)", _rows(lines))


def _from_workbook(path: Path) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            check_file_size(path, sum(part.file_size for part in archive.infolist()), 256)
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other things that we do not read
            sheets = []
            for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # they are often stored wrongly
                rows = _rows(sheet.iter_rows(values_only=True))
                sheets.append(Sheet(f"{path.name}, sheet {sheet.title!r}", rows, sheet.title))
            return sheets
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise InputError(f"{path.name} is damaged, or not an xlsx workbook ({error}).") from None


def _from_text(path: Path, code_page: str | None) -> Sheet:
    text, code_page = decode(path, code_page)

    def split(text: str, delimiter: str) -> Iterator[list[str]]:
        return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)

    def numbers_found(delimiter: str) -> int:
        lines = (line for line in split(text[:20_000], delimiter) if len(line) > 1)
        return sum(bool(_possible_points(cell.strip())) for line in lines for cell in line)

    try:
        # Spaces separate only when nothing else does: names and titles have them too.
        delimiter = max(_DELIMITERS[:-1], key=numbers_found)
        if not numbers_found(delimiter):
            delimiter = max(_DELIMITERS, key=lambda mark: (numbers_found(mark), text.count(mark)))
        rows = _rows(map(unguarded, line) for line in split(text, delimiter))
    except csv.Error as error:
        raise InputError(f"{path.name} is not a CSV table ({error}).") from None
    return Sheet(path.name, rows, delimiter=delimiter, code_page=code_page)
