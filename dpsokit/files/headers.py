"""Which column is which: as the user says, or else by the usual names."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..errors import InputError, check_choice, check_whole, nearest
from .cells import is_number
from .remarks import is_mass, is_unit, without_remarks
from .sheets import Row, Sheet, at, label, loosely

# For each field, names that surely mean it, then names that do only if none of those is present.
Vocabulary = dict[str, tuple[str, str]]

JOB_COLUMNS: Vocabulary = {
    "name": (
        "name jobname taskname ordername",
        "job jobid jobindex jobnumber jobno task taskid order orderid ordernumber orderno id "
        "label item index no j jobcode jobnr jobref ordercode taskcode",
    ),
    "processing time": (
        "processingtime processtime proctime processing duration runtime p pj pt",
        "time length minutes hours pi",
    ),
    "due date": ("duedate duetime due dueby deadline d dj dd", "di"),
    "weight": (
        "weight w wj tardinessunittimecost tardinessweight tardinesscost tardinesspenalty",
        "penalty latepenalty priority importance wi",
    ),
    "family": (
        "family jobfamily setupfamily productfamily",
        "group setupgroup type class category",
    ),
    "setup": ("setup setuptime changeover changeovertime", "sj si"),
    "initial setup": ("initialsetup initialsetuptime firstsetup", ""),
}
SETUP_COLUMNS: Vocabulary = {
    "from": ("from fromjob fromfamily jobfrom before jobbefore previous predecessor", "i"),
    "to": ("to tojob tofamily jobto after jobafter next successor", "j"),
    "time": (
        "time setup setuptime changeover changeovertime duration",
        "minutes hours value s sij",
    ),
}
NUMERIC = ("processing time", "due date", "weight", "setup", "initial setup", "time")
SAVED_HEADER = ["name", "processing_time", "due_date", "weight"]

Columns = Mapping[str, str | int] | Iterable[str | None] | str


@dataclass
class Choices:
    """What the user says about the tables. It wins over every guess."""

    columns: dict[str, str | int]  # by field: a header, or a number from 1
    listed: int  # how many columns there are, if the user named each in turn
    ignore: set[str]
    encoding: str | None = None
    decimal: str | None = None

    @classmethod
    def of(cls, columns: Any, ignore: Any, encoding: Any = None, decimal: Any = None) -> "Choices":
        if decimal is not None:
            check_choice("decimal", decimal, (".", ","))
        pairs, listed = list(columns.items()) if isinstance(columns, Mapping) else [], 0
        if columns and not pairs:
            words = _words(columns, "columns")
            pairs = [(*word.split("=", 1),) for word in words if "=" in word]
            if not pairs:
                pairs = [(word, k) for k, word in enumerate(words, 1) if word not in ("", "-")]
                listed = len(words)
            elif len(pairs) < len(words):
                raise InputError("Name the columns all in turn (p,w,d) or all as pairs (p=Time).")
        named = {
            _field(word): column.strip()
            if isinstance(column, str)
            else check_whole(word, column, 0)
            for word, column in pairs
        }
        if len(set(named.values())) < len(pairs):
            raise InputError("In columns, each field and each column can be named only once.")
        ignored = _words(ignore or [], "ignore")
        if isinstance(ignore, str):
            ignored.append(ignore)  # it may be one name with a comma in it
        return cls(named, listed, set(map(loosely, ignored)) - {""}, encoding, decimal)

    def ignores(self, cell: Any) -> bool:
        return loosely(cell) in self.ignore


def _words(given: Any, name: str) -> list[str]:
    if not isinstance(given, Iterable):
        raise InputError(f"{name} is a list of names, not {given!r}.")
    words = given.split(",") if isinstance(given, str) else given
    return ["" if word is None else str(word).strip() for word in words]


def _field(word: Any) -> str:
    vocabulary = JOB_COLUMNS | SETUP_COLUMNS
    found = [field for field, names in vocabulary.items() if key(word) in " ".join(names).split()]
    if not found:
        raise InputError(
            f"There is no field {word!r}.{nearest(word, vocabulary)} The fields are "
            f"{', '.join(vocabulary)}. Write the field first, as in due=Termin."
        )
    return word if word in vocabulary else found[0]


def key(cell: Any) -> str:
    """A header without its case, its punctuation, its unit and any remark in brackets."""
    return "".join(without_remarks(label(cell)))


class Header(NamedTuple):
    """A header's row number and cells, each field's column, and the rows above it."""

    row: int
    cells: list[Any]
    columns: dict[str, int]
    above: list[Row]

    def take(self, row: Row, field: str) -> Any:
        return at(row[1], self.columns[field])

    def text(self, field: str) -> str:
        return label(at(self.cells, self.columns[field]))

    def name(self, column: int) -> str:
        return (
            repr(label(cell)) if (cell := at(self.cells, column)) != "" else f"column {column + 1}"
        )

    def titles(self) -> list[str]:
        return [" ".join(map(label, cells)).strip() for _, cells in self.above]

    def unused(self, choices: Choices) -> dict[int, str]:
        """The headers that no field took, and that the user has not said to ignore."""
        return {
            column: label(cell)
            for column, cell in enumerate(self.cells)
            if cell != "" and column not in self.columns.values() and not choices.ignores(cell)
        }


def find_header(sheet: Sheet, vocabulary: Vocabulary, choices: Choices | None = None) -> Header:
    """The row near the top that names the most fields. Titles above it are passed over."""
    choices = choices or Choices({}, 0, set())
    texts = {loosely(cell) for _, cells in sheet.head[:5] for cell in cells if not is_number(cell)}
    texts |= set(map(loosely, sheet.head[0][1])) if sheet.is_frame and not choices.listed else set()
    named, numbered = {}, {}
    for field, column in choices.columns.items():
        if field in vocabulary and str(column).isdecimal() and loosely(column) not in texts:
            numbered[field] = check_whole("A column's number", int(column), 1) - 1 + sheet.is_frame
        elif field in vocabulary:
            named[field] = loosely(column)

    def matches(cells: list[Any]) -> dict[str, list[int]]:
        found = {field: [column] for field, column in numbered.items()}
        for field, name in named.items():
            if hits := [column for column, cell in enumerate(cells) if loosely(cell) == name]:
                found[field] = hits
        taken = {column for hits in found.values() for column in hits}
        keys = {
            column: key(cell)
            for column, cell in enumerate(cells)
            if isinstance(cell, str) and not (is_number(cell) or is_mass(cell))
            if column not in taken and not choices.ignores(cell)
        }
        for field, (sure, possible) in vocabulary.items():
            if field not in choices.columns and not (choices.listed and numbered):
                for names in [sure.split(), *([name] for name in possible.split())]:
                    names += [f"{name}s" for name in names if len(name) > 2]
                    if hits := [column for column, word in keys.items() if word in names]:
                        found[field] = hits
                        break
        return found

    rows = sheet.head
    if counted := [column for field, column in numbered.items() if field in NUMERIC]:
        # The header, if there is one, is among the rows before the first number.
        first = next(
            (k for k, r in enumerate(rows) if any(is_number(at(r[1], c)) for c in counted)), 0
        )
        before = rows[: max(first, sheet.is_frame)]
        rows = [row for row in before if all(at(row[1], c) != "" for c in counted)]
        if not rows and not named:
            width = choices.listed or max(
                (len(cells) for _, cells in sheet.head[first : first + 1]), default=0
            )
            return Header(before[-1][0] if before else 0, [""] * width, numbered, before)
    if not rows:
        return Header(0, [], {}, [])
    row, cells, found = max(((*row, matches(row[1])) for row in rows), key=lambda c: len(c[2]))
    for field, hits in found.items():
        if len(hits) > 1 and len(found) > 1:
            both = " and ".join(repr(label(cells[k])) for k in hits)
            raise sheet.error(row, f"{both} could each be the {field}.")
    columns = {field: hits[0] for field, hits in found.items()}
    above = [line for line in sheet.head if line[0] < row]
    for number, below in sheet.head[len(above) + 1 : len(above) + 2]:
        under = [at(below, column) for field, column in columns.items() if field in NUMERIC]
        units = any(map(is_unit, under)) or set(below) <= {"", "-"}
        if units and not any(map(is_number, below)):
            words = (label(at(below, k)).strip("()[]") for k in range(len(cells)))
            cells = [f"{c} ({unit})" if unit else c for c, unit in zip(cells, words, strict=True)]
            row = number
    return Header(row, cells, columns, above)
