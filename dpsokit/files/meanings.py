"""Whether a table of jobs means what we take it to, and what its other columns would change."""

import re
from typing import Any

from .cells import is_calendar, is_number, loosely
from .headers import MASS
from .jobs_table import OWN_SHEET, JobsTable
from .remarks import SETUPS, without_remarks

# What a schedule may depend on, and our model has no place for.
_NOT_MODELLED = {
    "release times": r"release|(?<!al)ready|arriv|availab|earliest|not before"
    r"|^(r|a|rel|arr) ?([ijtd]|time|date)?$",
    "a cost for being early": r"earliness|early (cost|penalty|weight)",
    "extra times": r"clean(?!er)|tear ?down|cool(?!ant)|(prep|preparation|delivery|transport) time",
    "an order between jobs": r"preced|predec|successor|depend|prereq|^(after|before)( jobs?)?$",
    "several machines": r"^(machine|resource|station|work ?cent(er|re))s?( id| no| name| number)?$",
}
_WEIGHT = re.compile(r"\b(w[ei]+[gh]+t|penal|prio|importan|urgen)")
_RANK = re.compile(r"rank|\b([01]|lowe\w+|smalle\w+)[ =:]+(is )?(the )?(most|more|high|urg|top)")


def check_meanings(jobs: JobsTable) -> None:
    """Refuses what would be another problem than the user's, and warns of the rest."""
    sheet, header, top = jobs.sheet, jobs.header, jobs.header.row.number
    weight, time = header.text("weight"), header.text("processing time")
    if weight and "weight" not in jobs.choices.columns:
        if _RANK.search(weight.casefold()):
            raise sheet.error(top, f"{weight!r} is a rank, but an urgent job needs a high weight.")
        is_explained = _WEIGHT.search(" ".join(header.titles()).casefold())
        if is_explained or re.search(r"(?i)prio|importan|low|high|small|larg|big|\d", weight):
            sheet.warn(f"{weight!r} was read as the weight, so a higher number is more important.")
    is_per_piece = re.search(r"(?i)(per |/ ?)(unit|piece|pc|item)", time)
    if is_per_piece and "processing time" not in jobs.choices.columns:
        raise sheet.error(top, f"{time!r} is for one piece. Give the whole job's time.")
    first, last = min(jobs.values["due date"]), max(jobs.values["due date"])
    if first > 30_000 and (first > sum(jobs.values["processing time"]) or last < 1.03 * first):
        sheet.warn(f"due dates such as {first} are times here, not calendar dates or day numbers.")
    if hidden := ", ".join(str(row.number) for row in jobs.rows if row.number in sheet.hidden):
        sheet.warn(f"hidden or filtered rows are scheduled too: {hidden:.100}.")

    unused = {} if jobs.choices.listed else header.unused(jobs.choices)
    names = jobs.values.get("name", range(1, len(jobs.rows) + 1))
    for group in (names, jobs.values.get("family", []), ["from", "to"]):
        labels = set(map(loosely, group))
        for cells in [unused.values(), *(row.cells for row in header.above)]:
            if len(labels) > 1 and labels <= set(map(loosely, cells)):
                raise sheet.error(top, f"there are setups beside or above the jobs. {OWN_SHEET}")
    for column, text in unused.items():
        values = {row.at(column) for row in jobs.rows} - {"", "-", "0", 0, "none"}
        if values and (meaning := _meaning(text, values, "weight" in jobs.values)):
            raise sheet.error(top, f"the column {text!r} seems to hold {meaning}.")
    if unused:
        sheet.warn(f"ignored the columns {', '.join(map(repr, unused.values())):.300}.")


def _meaning(header: str, cells: set[Any], has_weights: bool) -> str | None:
    text = without_remarks(header)
    has_amounts = any(is_number(cell) or is_calendar(cell) for cell in cells)
    matters = {"several machines": len(cells) > 1, "an order between jobs": True}
    for what, pattern in _NOT_MODELLED.items():
        if re.search(pattern, text) and matters.get(what, has_amounts):
            return f"{what}, which dpsokit does not model. To solve without, ignore it"
    if SETUPS.search(text) and has_amounts and "cost" not in text:
        return "setup times. Name it as the setup, the initial setup or the family, or ignore it"
    if MASS.fullmatch(header) and not has_weights:
        return "a mass, but a job's weight is its cost for a unit of tardiness. If so, ignore it"
    if _WEIGHT.search(text) and not has_weights:
        return "the weight. Name it as that if a higher number is more important, or ignore it"
    return None
