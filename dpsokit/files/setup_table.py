"""Setups from a labelled matrix or a from/to/time list, between jobs or between families."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import compress, islice
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from .cells import BLANKS, is_number, label, loosely
from .headers import SETUP_COLUMNS, Header, find_header
from .jobs_table import JobsTable
from .numeric import Numbers
from .remarks import header_units, rows_come_after, title_units, words
from .sheets import Sheet, SheetRow
from .writing import SAVED_CORNER, SAVED_STARTS

_START = re.compile(
    r"(?i)\(?(start|initial|idle|init|begin|first|dummy|depot|origin|empty)"
    r"([ _-]?(set[ _-]?up|state|job|time))*\)?"
)
_IDLE, _UNKNOWN = -1, -2  # in place of the number of a job or family
_SUMMARY = re.compile(r"(?i)total|sum|mean|average|^(end|finish|min|max)$")


class Setups(NamedTuple):
    between: np.ndarray | None
    initial: Any
    note: str


def saved_setups(sheet: Sheet, jobs: JobsTable) -> Setups | None:
    """By position, if the matrix is as `save` wrote it for these jobs."""
    if not jobs.sheet.is_saved or jobs.choices.ignore or jobs.choices.decimal == ",":
        return None
    lines, side, times = filter(None, sheet.lines()), [], []
    corner, *top = map(sheet.verbatim, next(lines))
    with suppress(ValueError, TypeError, IndexError):  # it has been edited
        for name, *cells in lines:
            side.append(sheet.verbatim(name))
            times.append(np.array(cells, float))
        is_saved = corner in (SAVED_CORNER, "") and side[0] in SAVED_STARTS
        if is_saved and top == side[1:] == jobs.values.get("name"):
            return Setups(np.array(times[1:]), times[0], "setups from job to job, as saved.")
    return None


class Labels:
    """The jobs' names or families. Finds one exactly, or else loosely if only one fits."""

    def __init__(self, of_job: list[str]) -> None:
        self.of_job, self.names = of_job, list(dict.fromkeys(of_job))
        self._exact = {name: k for k, name in enumerate(self.names)}
        self._loose: dict[str, int] = {}
        for k, name in enumerate(self.names):
            self._loose[loosely(name)] = _UNKNOWN if loosely(name) in self._loose else k

    def find(self, cell: Any) -> int:
        return self._exact.get(label(cell), self._loose.get(loosely(cell), _UNKNOWN))

    def lacking(self, cells: Iterable[Any]) -> int:
        return len(self.names) - len(set(map(self.find, cells)) - {_UNKNOWN})


class SetupTable:
    """One sheet of setups, to be matched by label to the jobs' names or families."""

    def __init__(self, sheet: Sheet, jobs: JobsTable) -> None:
        self.sheet, self._choices, self._kinds = sheet, jobs.choices, _labels(jobs, sheet)
        self._has_names = "name" in jobs.values
        self._size = min(len(set(labels.names) - {""}) for labels in self._kinds.values())
        self.header, self._is_list = self._matrix_header(), False
        # Jobs called I, J and S must not be taken for the headers of a list.
        if self.header.above or not self._has_all(self.header.row.cells):
            listed = find_header(sheet, SETUP_COLUMNS, jobs.choices)
            if len(listed.columns) == 3 and not self._has_all(listed.row.cells):
                self.header, self._is_list = listed, True
        side = [self.header.take(row, "from") for row in sheet.head[len(self.header.above) + 1 :]]
        count = min(self._count(side), self._count(self.header.row.cells))
        self.has_labels = self._is_list or count >= min(2, self._size)
        corner, titles = self.header.text("from"), [sheet.title, *self.header.titles()]
        self._is_turned = not self._is_list and rows_come_after(corner, titles)
        own = header_units(self.header.text("time" if self._is_list else "from"))
        self.units = own or title_units(titles)

    def _count(self, cells: Iterable[Any]) -> int:
        """How many different jobs and families they name."""
        return sum(any(k.find(c) >= 0 for k in self._kinds.values()) for c in set(cells))

    def _has_all(self, cells: list[Any]) -> bool:
        return any(not labels.lacking(cells) for labels in self._kinds.values())

    def _matrix_header(self) -> Header:
        # The first row with most of the labels. Rows of times can hold numeric job names too.
        head = self.sheet.head
        counts = [self._count(row.cells) for row in head[:20]]
        enough = max(1, min(max(counts), self._size - 1))
        position = next((k for k, count in enumerate(counts) if count >= enough), 0)
        top, *below = head[position:]
        if below and self._count(top.cells[:1]) and len(below[0].cells) == len(top.cells) + 1:
            top = SheetRow(top.number, ["", *top.cells])  # saved with no corner cell
        # The rows' labels are in the column that best repeats the top's, and has none itself.
        known = set(map(loosely, top.filled))
        free = [k for k, cell in enumerate(top.cells) if cell == "" or not self._count([cell])]
        repeats = {k: len(known & {loosely(row.at(k)) for row in below}) for k in free}
        return Header(top, {"from": max(free, key=repeats.__getitem__, default=0)}, head[:position])

    def _blocks(self) -> Iterator[tuple[Any, ...]]:
        """Many cells at a time: their rows, the labels before and after, and the cells."""
        top, columns = self.header.row, self.header.columns
        side, width = columns["from"], len(top.cells)
        across = [k for k, cell in enumerate(top.cells) if k != side and cell != ""]
        lines = islice(enumerate(self.sheet.lines(), start=1), top.number, None)
        while block := dict(islice(lines, 500 if self._is_list else 1)):
            for row, line in block.items():
                if len(line) != width:
                    self.sheet.check_width(row, line, width)
                    line += [""] * width
            if self._is_list:
                by_column = list(zip(*block.values(), strict=False))
                yield list(block), *(by_column[columns[field]] for field in SETUP_COLUMNS)
            else:
                befores, afters = [line[side]] * len(across), [top.cells[k] for k in across]
                if self._is_turned:
                    befores, afters = afters, befores
                yield [row] * len(across), befores, afters, [line[k] for k in across]

    def _kind(self, mentioned: set[str]) -> str:
        """Whether the labels are those of jobs or of families."""
        lacking = {kind: labels.lacking(mentioned) for kind, labels in self._kinds.items()}
        jobs, families = self._kinds["job"], self._kinds.get("family")
        if not families or families.of_job == jobs.of_job:
            return "job"
        if any(lacking.values()):
            has_more = len(families.names) - lacking["family"] > len(jobs.names) - lacking["job"]
            return "family" if lacking["job"] and (has_more or not lacking["family"]) else "job"
        own = " ".join(map(self.header.text, self.header.columns))
        title = "" if self.sheet.delimiter else self.sheet.title  # a file is named after its jobs
        said = " ".join(words(" ".join([own, title, *self.header.titles()])))
        if re.search(r"famil|group|\b(type|class|categor)", said):
            return "family"
        if re.search(r"(?i)\b(job|task|order)", own):
            return "job"
        advice = "Write 'job' or 'family' in its corner or its headers."
        others = [name for name in mentioned if is_number(name) and jobs.find(name) < 0]
        fits_jobs = set(map(loosely, others)) <= {"0"} and len(families.names) < len(jobs.names)
        if self._has_names and not fits_jobs:
            raise self.sheet.error(0, f"its labels could be jobs or families. {advice}")
        # Bare row numbers are weaker evidence than names, unless few families leave much unused.
        is_job = fits_jobs and (self._has_names or len(jobs.names) >= 3 * max(2, self._size))
        kind = "job" if is_job else "family"
        self.sheet.warn(
            f"its labels could be jobs or families. Each was read as a {kind}. {advice}"
        )
        return kind

    def read(self) -> Setups:
        sheet, top = self.sheet, self.header.row.filled
        if not self.has_labels or (all(map(is_number, top)) and not self._has_all(top)):
            cause = "It is no list of from, to and time, and the matrix has no labels, or too few."
            raise sheet.error(0, f"no setups found. {cause} Put them along its top and its side.")
        cells = {cell for _, befores, afters, _ in self._blocks() for cell in {*befores, *afters}}
        names = {cell: label(sheet.clean(cell)) for cell in cells}
        kind = self._kind(set(names.values()))
        labels = self._kinds[kind]
        size = len(labels.names)
        for job, name in enumerate(self._kinds["job"].of_job):
            if kind == "family" and not labels.of_job[job]:
                raise sheet.error(0, f"it has families, but job {job + 1} ({name}) has no family.")
        unknown = {name for name in names.values() if labels.find(name) < 0}
        unknown = {name for name in unknown if not self._choices.leaves_out(name)}
        starts = _starts(kind, unknown - {""}, size)
        extra = _listed(unknown - starts - {""})
        index = {c: _IDLE if name in starts else labels.find(name) for c, name in names.items()}
        table = np.full((size + 1, size + 1), np.nan)
        lone = self._fill(table, index, kind)

        # Beside a start row, a start column holds times after the last job, which cost nothing.
        first, last = table[_IDLE, :size], table[:size, _IDLE]
        if np.isnan(first).all():
            first[:] = last
        elif np.nansum(last) and not np.nansum(first):
            raise sheet.error(0, "the start's row is all 0 and its column is not. Delete one.")
        has_start = not np.isnan(first).all()
        missing = np.argwhere(np.isnan(table[:, :size] if has_start else table[:size, :size]))
        if len(missing):
            pair = _pair(*([*labels.names, "start"][k] for k in missing[0]))
            hint = f"These labels match no {kind}: {extra}." if extra else "Write 0 for none."
            raise sheet.error(0, f"{pair} is missing ({len(missing):,} missing in all). {hint}")
        advice = "A label for the setups before the first job should be 'start'."
        for name in sorted(unknown - starts):
            if loosely(name) in lone and not _SUMMARY.search(name):
                raise sheet.error(0, f"{name!r} has times, but is no {kind}. {advice}")
        if extra:
            sheet.warn(f"ignored {extra}, which match no {kind}. {advice}")
        if self._is_list and (unused := self.header.unused(self._choices)):
            sheet.warn(f"ignored the columns {_listed(unused.values())}.")

        side = "column" if self._is_turned else "row"
        layout = "list" if self._is_list else f"matrix ({side} = before)"
        start = f"{_listed(starts)} as the start" if has_start else "none before the first job"
        note = f"setups from {kind} to {kind}, as a {layout}, with {start}."
        order = np.array([labels.find(name) for name in labels.of_job])
        return Setups(table[np.ix_(order, order)], first[order] if has_start else None, note)

    def _fill(self, table: np.ndarray, index: dict[Any, Any], kind: str) -> set[str]:
        """Returns the unknown labels with times on one side only, as the start's would be."""
        rows_of_others, columns_of_others = set[str](), set[str]()
        every_cell = (cell for *_, cells in self._blocks() for cell in cells)
        numbers = Numbers(self.sheet, every_cell, self._choices.decimal)
        for rows, befores, afters, cells in self._blocks():
            i = np.array([index[cell] for cell in befores], int)
            j = np.array([index[cell] for cell in afters], int)
            times = numbers.values(cells)
            rows_of_others.update(compress(befores, (i == _UNKNOWN) & (j >= 0) & (times >= 0)))
            columns_of_others.update(compress(afters, (j == _UNKNOWN) & (i >= 0) & (times >= 0)))
            used = (i != _UNKNOWN) & (j != _UNKNOWN) & ((i != j) | (kind == "family"))
            good = used & (times >= 0) & (times <= 2**53)
            new = np.flatnonzero(good & np.isnan(table[i, j]))[::-1]  # of two, the first stays
            table[i[new], j[new]] = times[new]
            for k in np.flatnonzero(used & (table[i, j] != times)):
                is_blank = self.sheet.clean(cells[k]) in BLANKS
                if j[k] != _IDLE and not (is_blank and i[k] in (j[k], _IDLE)):
                    pair = _pair(befores[k], afters[k])
                    numbers.read(rows[k], cells[k], pair)  # it names any other fault
                    fault = "given twice, with different times" if good[k] else "too large"
                    raise self.sheet.error(rows[k], f"{pair} is {fault}.")
        np.fill_diagonal(table, np.nan_to_num(table.diagonal()))
        before, after = set(map(loosely, rows_of_others)), set(map(loosely, columns_of_others))
        return before - after if self._is_list else before ^ after


def _labels(jobs: JobsTable, sheet: Sheet) -> dict[str, Labels]:
    """What setups can be matched to. With no names, the jobs are numbered by row."""
    names, families = jobs.values.get("name"), jobs.values.get("family", [])
    if not names:
        top = set(map(loosely, sheet.head[0].cells))
        first = 0 if "0" in top and str(len(jobs.rows)) not in top else 1
        names = [str(first + k) for k in range(len(jobs.rows))]
        for column, text in jobs.header.unused(jobs.choices).items():
            cells = [loosely(row.at(column)) for row in jobs.rows]
            if cells != names and sorted(cells) == sorted(names):
                cause = f"its labels could be the rows of the jobs table, or its column {text!r}"
                raise InputError(f"{sheet.label}: {cause}. Name that as the name, or ignore it.")
    if not any(families):
        return {"job": Labels(names)}
    spelling = {loosely(family): family for family in reversed(families)}  # Nuts and nuts are one
    return {"job": Labels(names), "family": Labels([spelling[loosely(f)] for f in families])}


def _starts(kind: str, unknown: set[str], size: int) -> set[str]:
    """Which of the labels that match nothing stand for the idle machine."""
    named = set(filter(_START.fullmatch, unknown))
    zero = {name for name in unknown if re.fullmatch(r"(j|job ?|s)?0|-1", loosely(name))}
    # A second dummy job often closes the list. Among other unused labels, 0 is only one more.
    is_dummy = kind == "job" and unknown <= zero | {str(size + 1)}
    return zero if is_dummy and not named else named


def _pair(before: Any, after: Any) -> str:
    return f"the setup from {label(before).strip()!r} to {label(after).strip()!r}"


def _listed(names: Iterable[str]) -> str:
    return f"{', '.join(map(repr, sorted(names))):.200}"
