"""Telling a row of totals from a job."""

import re
from math import nan
from typing import Any

from .cells import label, readings
from .headers import NUMERIC, Header
from .numeric import Numbers
from .remarks import without_remarks
from .sheets import Sheet, SheetRow
from .writing import SAVED_HEADER

_TIME = "processing time"
_SUMMARY = r"(grand |sub ?)?(totals?|sum|average|mean|summe|gesamt|σ)"


def names_a_total(cell: Any) -> bool:
    return bool(re.fullmatch(f"{_SUMMARY}( time| jobs| all)?", without_remarks(label(cell))))


def without_totals(
    sheet: Sheet, header: Header, rows: list[SheetRow], numbers: Numbers
) -> list[SheetRow]:
    """A row is left out only if both its label and its numbers say so."""
    jobs: list[SheetRow] = []
    since = 0  # where the jobs under the last subtotal begin

    def value(row: SheetRow, field: str = _TIME) -> float:
        cell = header.take(row, field)  # a mean such as 6,333 may leave its decimal mark in doubt
        return float(numbers.value(cell) or min(readings(cell).values(), default=nan))

    def sums_up(row: SheetRow, group: list[SheetRow], fields: list[str], mean: bool) -> bool:
        return all(_adds_up(value(row, f), [value(job, f) for job in group], mean) for f in fields)

    for k, row in enumerate(rows):
        cells = [header.take(row, "name")] if header.take(row, "name") != "" else row.cells
        text = " ".join(without_remarks(label(cell)) for cell in cells)
        is_named = any(map(names_a_total, cells))
        is_mean = bool(re.search(r"\b(average|mean)\b", text))
        given = [field for field in NUMERIC if header.take(row, field) != ""]
        if re.search(rf"\b{_SUMMARY}\b", text):
            # "Average" and "Total rebuild" are good names for jobs, so every column must agree.
            is_sure = is_named and not is_mean
            groups = [jobs, jobs[since:], rows[k + 1 :] if is_named else []]
            fitting = [g for g in groups if sums_up(row, g, [_TIME] if is_sure else given, is_mean)]
            is_total = any(is_sure or len(group) > 1 for group in fitting)
            lacks_due_date = (is_named or fitting) and "due date" not in given
            if (is_total or lacks_due_date) and not sheet.is_saved:
                sheet.warn(f"ignored row {row.number}, which holds totals.")
                since = len(jobs)
                continue
            if is_total or ((is_named or fitting) and not sheet.is_saved):
                sheet.warn(f"row {row.number} was read as a job. If it holds totals, ignore it.")
            is_longest = is_sure and all(value(row) > value(job) for job in jobs)
            is_doubtful = k > 1 and (is_longest or sums_up(row, jobs, [_TIME], is_mean))
        else:
            is_doubtful = k > 2 and row is rows[-1] and sums_up(row, jobs, given, False)
        if is_doubtful and row is rows[-1] and header.row.filled != SAVED_HEADER:
            advice = "If it is totals, delete or ignore it. If it is a job, move it up."
            raise sheet.error(row.number, f"this could be a job, or a row of totals. {advice}")
        jobs.append(row)
    return jobs


def _adds_up(total: float, parts: list[float], mean: bool) -> bool:
    """Cells may be rounded as they were shown, and the total worked out before that."""
    if not total or not parts:
        return False
    decimals = max(len(f"{value:.9f}".rstrip("0").partition(".")[2]) for value in (total, *parts))
    slack = (len(parts) + 1) / 2 * 10.0**-decimals if decimals else 0
    return abs(sum(parts) - total * (len(parts) if mean else 1)) <= slack
