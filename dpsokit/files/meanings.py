"""Whether a table of jobs means what we take it to, and what its other columns would change."""

import re
from collections.abc import Iterator
from typing import Any

from . import remarks
from .cells import is_calendar, is_number
from .jobs_table import OWN_SHEET, JobsTable, starts_setups
from .sheets import at, loosely


def check_meanings(jobs: JobsTable) -> list[str]:
    """Refuses what would be another problem than the user's. Returns cautions on the rest."""
    return [f"{jobs.sheet.label}: {caution}" for caution in (*_used(jobs), *_unused(jobs))]


def _used(jobs: JobsTable) -> Iterator[str]:
    sheet, header, told = jobs.sheet, jobs.header, jobs.choices.columns
    if "weight" in header.columns and "weight" not in told:
        about = [header.text("weight"), *filter(remarks.resembles_weight, header.titles())]
        if any(map(remarks.says_rank, about)):
            raise sheet.error(
                header.row,
                f"{about[0]!r} is a rank, with the most urgent job lowest, but a weight is highest "
                "for that job. Give each job's cost for a unit of tardiness.",
            )
    text = header.text("processing time")
    if "processing time" not in told and re.search(r"(?i)(per |/ ?)(unit|piece|pc|item)", text):
        raise sheet.error(header.row, f"{text!r} is for one piece. Give the whole job's time.")
    first, last = min(jobs.values["due date"]), max(jobs.values["due date"])
    if first > 30_000 and (first > sum(jobs.values["processing time"]) or last < 1.03 * first):
        yield (
            f"due dates such as {first} look like calendar dates or a spreadsheet's day numbers, "
            "but are read as times from the start of the schedule."
        )
    if hidden := ", ".join(str(row) for row, _ in jobs.rows if row in jobs.source.hidden):
        yield f"hidden or filtered rows are scheduled too, unless you delete them: {hidden:.100}."


def _unused(jobs: JobsTable) -> Iterator[str]:
    header = jobs.header
    unused = {} if jobs.choices.listed else header.unused(jobs.choices)
    found, count = set(map(loosely, unused.values())), len(jobs.rows)
    labels = [set(map(loosely, jobs.values.get(field, []))) for field in ("name", "family")]
    labels += [{str(k + first) for k in range(count)} for first in (0, 1)] + [{"from", "to"}]
    labels += [{f"s{k}" for k in range(1, count + 1)}]
    above = (cells for _, cells in header.above if len({*cells, ""}) > 2)
    if any(len(group) > 1 and group <= found for group in labels) or any(
        starts_setups(cells, jobs.values) for cells in above
    ):
        raise jobs.sheet.error(
            header.row, f"there are setups beside or above the jobs. {OWN_SHEET}"
        )
    for column, text in unused.items():
        cells = {at(row, column) for _, row in jobs.rows} - {"", "-", "0", 0, "none"}
        if meaning := _meaning(text, cells, has_weights="weight" in jobs.values):
            raise jobs.sheet.error(header.row, f"the column {text!r} seems to hold {meaning}.")
    if unused:
        yield f"ignored the columns {', '.join(map(repr, unused.values())):.300}."


def _meaning(header: str, cells: set[Any], has_weights: bool) -> str | None:
    text = " ".join(remarks.without_remarks(header))
    amounts = any(is_number(cell) or is_calendar(cell) for cell in cells)
    matters = {"several machines": len(cells) > 1, "an order between jobs": bool(cells)}
    for what, pattern in remarks.NOT_MODELLED.items():
        if re.search(pattern, text) and matters.get(what, amounts):
            return f"{what}, which dpsokit does not model. To solve without, ignore it"
    if remarks.SETUPS.search(text) and amounts and "cost" not in text:
        return "setup times. Name it as the setup, the initial setup or the family, or ignore it"
    if cells and not has_weights and remarks.is_mass(header):
        return "a mass, but a job's weight is its cost for a unit of tardiness. If so, ignore it"
    if cells and not has_weights and remarks.resembles_weight(text):
        return "the weight. Name it as that if a higher number is more important, or ignore it"
    return None
