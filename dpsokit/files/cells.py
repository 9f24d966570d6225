"""Cells as numbers. Only cells that are read as numbers have a say in the decimal mark."""

import datetime
import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Any

# What a cell shows: a number with no mark that matters; one whose decimal mark must be a point, or
# a comma; one such as 1.250, or 1,250, whose mark may group thousands; nothing; something else.
PLAIN, POINT, COMMA, EITHER_POINT, EITHER_COMMA, EMPTY, OTHER = range(7)

UNSAVED_FORMULA = "=(formula)"

_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－−", "0123456789.,--")
_CALENDAR = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}\b|\d{1,2}[-/ ][A-Za-z]{3}|\d+:\d\d")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = {
    point: re.compile(
        rf"[+-]?(?=\D?\d)(\d*|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+)([{point}]\d*)?"
        r"([eE][+-]?\d{1,4})?"
    )
    for point, other in (".,", ",.")
}


@lru_cache(10_000)
def _parse_text(cell: str) -> tuple[Any, int]:
    text = re.sub(r"\s", " ", cell.translate(_FULL_WIDTH)).strip(" \0\u200b\ufeff\x1a").lstrip("'")
    points = [point for point, pattern in _NUMBER.items() if pattern.fullmatch(text)]
    if not points:
        return None, OTHER if text else EMPTY
    if _EITHER_WAY.fullmatch(text):
        return Decimal(text.replace(",", ".")), EITHER_POINT if "." in text else EITHER_COMMA
    value = Decimal(re.sub(rf"[^\deE+\-{points[0]}]", "", text).replace(",", "."))
    return value, PLAIN if len(points) > 1 else POINT if points == ["."] else COMMA


def parse(cell: Any) -> tuple[Any, int]:
    """The value, taking any doubtful mark for a decimal one, and what the cell shows."""
    if isinstance(cell, str):
        return (int(cell), PLAIN) if cell.isdecimal() and len(cell) < 20 else _parse_text(cell)
    if isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool):
        return cell, PLAIN
    return None, OTHER


def is_number(cell: Any) -> bool:
    return parse(cell)[1] < EMPTY


def is_calendar(cell: Any) -> bool:
    kinds = datetime.date | datetime.time | datetime.timedelta
    return isinstance(cell, kinds) or (isinstance(cell, str) and bool(_CALENDAR.match(cell)))


class Numbers:
    """Reads the numbers of one sheet, given what its numeric cells show."""

    def __init__(self, sheet: Any, kinds: Iterable[int], decimal: str | None) -> None:
        seen = {POINT, COMMA} & set(kinds)
        mark = {".": POINT, ",": COMMA}[decimal] if decimal else seen.pop() if len(seen) == 1 else 0
        usual = {",": POINT, ";": COMMA}.get(sheet.delimiter)
        self._sheet = sheet
        # By kind of cell, what its value must be multiplied by; 0 if it cannot be read.
        self.factors = [1, 1, 1, 0, 0, 0, 0]
        for sure, either in ((POINT, EITHER_POINT), (COMMA, EITHER_COMMA)):
            self.factors[either] = (1 if mark == sure else 1000) if mark else int(usual == sure)
            self.factors[sure] = int(not decimal or mark == sure)

    def read(self, row: int, cell: Any, what: str, signed: bool = False) -> int | float:
        """A cell as a number, or an error that says why it is none."""
        value, kind = parse(cell)
        if not self.factors[kind]:
            raise self._sheet.error(row, f"{what} is {_fault(cell, kind)}")
        if not abs(value := value * self.factors[kind]) < 2**63:
            raise self._sheet.error(row, f"{what} is {cell}, which is too large for 64 bits.")
        if value < 0 and not signed:
            raise self._sheet.error(row, f"{what} is {cell}, but it cannot be negative.")
        return int(value) if value == int(value) else float(value)


def _fault(cell: Any, kind: int) -> str:
    if kind == EMPTY:
        return "missing: the cell is empty."
    if kind in (EITHER_POINT, EITHER_COMMA):
        return (
            f"{cell}, which could be {re.sub('[.,]', '', cell)} or a number with three decimals. "
            "Say which is the decimal mark: --decimal or decimal= with '.' or ','."
        )
    if cell == UNSAVED_FORMULA:
        return "a formula whose value was never saved. Open the file in a spreadsheet and save it."
    if is_calendar(cell):
        return (
            f"{cell}, a calendar date or clock time. Give it as a number, such as hours from the "
            "start of the schedule, with the same unit in every column."
        )
    return f"{cell!r}, which is not a number."
