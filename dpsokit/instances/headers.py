"""Recognising the columns of a table by their usual names."""

import re
from difflib import get_close_matches
from typing import Any, NamedTuple

from .sheets import Row, Sheet, label

# For each field, names that surely mean it, then names that do only if none of those is present.
Vocabulary = dict[str, tuple[str, str]]

JOB_COLUMNS: Vocabulary = {
    "name": (
        "name jobname taskname ordername",
        "job jobid jobindex jobnumber jobno task taskid order orderid ordernumber orderno id "
        "label item index no j",
    ),
    "processing time": (
        "processingtime processtime proctime processing duration runtime p pj pt",
        "time length minutes hours",
    ),
    "due date": ("duedate duetime due dueby deadline d dj dd", ""),
    "weight": (
        "weight w wj tardinessunittimecost tardinessweight tardinesscost tardinesspenalty",
        "penalty latepenalty priority importance",
    ),
    "family": (
        "family jobfamily setupfamily productfamily",
        "group setupgroup type class category",
    ),
}
SETUP_COLUMNS: Vocabulary = {
    "from": ("from fromjob fromfamily jobfrom before jobbefore previous predecessor", "i"),
    "to": ("to tojob tofamily jobto after jobafter next successor", "j"),
    "time": (
        "time setup setuptime changeover changeovertime duration",
        "minutes hours value s sij",
    ),
}
_UNITS = {
    "seconds": "s sec secs second seconds",
    "minutes": "min mins minute minutes",
    "hours": "h hr hrs hour hours",
    "days": "day days",
    "weeks": "wk week weeks",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}


def _words(cell: Any) -> list[str]:
    return re.findall(r"[^\W_]+", label(cell).casefold())


def unit(cell: Any) -> str | None:
    """The unit of time that a header such as "duration (min)" ends in."""
    return _UNIT_OF.get("".join(_words(cell)[-1:]))


def _key(cell: Any) -> str:
    words = _words(re.sub(r"[(\[].*?[)\]]", "", label(cell)))
    if len(words) > 1 and words[-1] in _UNIT_OF:
        words = words[: -2 if words[-2] == "in" else -1]
    return "".join(words)


class Header(NamedTuple):
    """A header row: its index among the sheet's rows, its cells, and each field's column."""

    position: int
    cells: list[Any]
    columns: dict[str, int]

    def take(self, row: Row, field: str) -> Any:
        column = self.columns[field]
        return row[1][column] if column < len(row[1]) else ""

    def notes(self, sheet: Sheet, vocabulary: Vocabulary) -> tuple[str, str | None]:
        """A sentence on the columns that were used, and one on any that were ignored."""
        used = ", ".join(
            f"{label(self.cells[column]) or 'the first column'!r} as {field}"
            for field, column in self.columns.items()
        )
        absent = [field for field in vocabulary if field not in self.columns]
        ignored = [
            repr(label(cell))
            + "".join(f" (did you mean {f}?)" for f in get_close_matches(_key(cell), absent, 1))
            for column, cell in enumerate(self.cells)
            if cell != "" and column not in self.columns.values()
        ]
        warning = f"{sheet.label}: ignored the columns {', '.join(ignored)}." if ignored else None
        return f"{sheet.label}: used {used}.", warning


def find_header(sheet: Sheet, vocabulary: Vocabulary) -> Header:
    """The row near the top that names the most fields. Titles above it are passed over."""

    def matches(cells: list[Any]) -> dict[str, list[int]]:
        keys, found = [_key(cell) for cell in cells], {}
        for field, (sure, possible) in vocabulary.items():
            for names in [sure.split(), *([name] for name in possible.split())]:
                names += [f"{name}s" for name in names if len(name) > 2]
                if hits := [column for column, key in enumerate(keys) if key in names]:
                    found[field] = hits
                    break
        return found

    candidates = [matches(cells) for _, cells in sheet.rows[:50]]
    if not candidates:
        return Header(0, [], {})
    position = max(range(len(candidates)), key=lambda k: len(candidates[k]))
    row, cells = sheet.rows[position]
    for field, hits in candidates[position].items():
        if len(hits) > 1 and len(candidates[position]) > 1:
            both = " and ".join(repr(label(cells[k])) for k in hits)
            raise sheet.error(row, f"{both} could each be the {field}. Rename or remove one.")
    return Header(position, cells, {field: hits[0] for field, hits in candidates[position].items()})
