"""Telling a row of totals from a job."""

import re
from typing import Any

from .cells import label
from .headers import NUMERIC, Header
from .numeric import Numbers
from .remarks import without_remarks
from .sheets import Sheet, SheetRow
from .writing import SAVED_HEADER

_SUMMARY = r"(grand |sub ?)?(totals?|sum|average|mean|summe|gesamt|σ)"


def names_a_total(cell: Any) -> bool:
    return bool(re.fullmatch(f"{_SUMMARY}( time| jobs| all)?", without_remarks(label(cell))))


def without_totals(
    sheet: Sheet, header: Header, rows: list[SheetRow], numbers: Numbers
) -> list[SheetRow]:
    """A row is left out only if both its label and its numbers say so."""
    jobs: list[SheetRow] = []
    since = 0  # where the jobs under the last subtotal begin

    def sums_up(row: SheetRow, group: list[SheetRow], fields: list[str], mean: bool) -> bool:
        columns = (
            [numbers.value(header.take(r, field)) for r in (row, *group)] for field in fields
        )
        return bool(group) and all(_adds_up(total, parts, mean) for total, *parts in columns)

    for k, row in enumerate(rows):
        cells = [header.take(row, "name")] if header.take(row, "name") != "" else row.cells
        text = " ".join(without_remarks(label(cell)) for cell in cells)
        is_named = any(map(names_a_total, cells))
        is_last = k == len(rows) - 1
        given = [field for field in NUMERIC if header.take(row, field) != ""]
        if re.search(rf"\b{_SUMMARY}\b", text):
            groups = [jobs, jobs[since:], rows[k + 1 :] if is_named else []]
            mean = bool(re.search("average|mean", text))
            # "Average" and "Total rebuild" are good names for jobs, so every column must agree.
            fields = ["processing time"] if is_named and not mean else given
            fitting = [group for group in groups if sums_up(row, group, fields, mean)]
            is_total = any(len(group) > 1 or (is_named and not mean) for group in fitting)
            is_doubtful = is_named or bool(fitting)
            if (is_doubtful and "due date" not in given) or (is_total and not sheet.is_saved):
                sheet.warn(f"ignored row {row.number}, which holds totals.")
                since = len(jobs)
                continue
            is_doubtful |= is_last and k > 1 and sums_up(row, jobs, ["processing time"], False)
        else:
            is_total = False
            is_doubtful = is_last and k > 2 and sums_up(row, jobs, given, False)
        if is_doubtful and is_last and header.row.filled != SAVED_HEADER:
            advice = "If it is totals, delete or ignore it. If it is a job, move it up."
            raise sheet.error(row.number, f"this could be a job, or a row of totals. {advice}")
        if is_doubtful and (is_total or not sheet.is_saved):
            sheet.warn(f"row {row.number} was read as a job. If it holds totals, ignore it.")
        jobs.append(row)
    return jobs


def _adds_up(total: Any, parts: list[Any], mean: bool) -> bool:
    """Cells may be rounded as they were shown, and the total worked out before that."""
    if not total or None in parts:
        return False
    decimals = max(len(f"{value:.9f}".rstrip("0").partition(".")[2]) for value in (total, *parts))
    slack = (len(parts) + 1) / 2 * 10.0**-decimals if decimals else 0
    return abs(sum(map(float, parts)) - float(total) * (len(parts) if mean else 1)) <= slack
