"""Setups from a labelled matrix or a from/to/time list, between jobs or between families."""

import re
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from . import remarks
from .batches import batches
from .cells import EMPTY, Numbers, is_number
from .headers import SETUP_COLUMNS, Choices, Header, find_header
from .sheets import Sheet, at, label, loosely

_BLANK_DIAGONAL = ("", "-", "–", "—", "x", "X", "NA", "N/A", "n/a", "#N/A", "nan", "NaN")
_UNKNOWN = -1


class Labels:
    """The jobs' names or families. Finds one exactly, or else loosely if only one fits."""

    def __init__(self, of_job: list[str]) -> None:
        self.of_job, self.names = of_job, list(dict.fromkeys(of_job))
        self._exact = {name: k for k, name in enumerate(self.names)}
        self._loose: dict[str, int] = {}
        for k, name in enumerate(self.names):
            self._loose[loosely(name)] = _UNKNOWN if loosely(name) in self._loose else k

    def find(self, name: str) -> int:
        return (
            self._exact[name] if name in self._exact else self._loose.get(loosely(name), _UNKNOWN)
        )

    def count_in(self, names: Any) -> int:
        return len({self.find(label(name)) for name in names} - {_UNKNOWN})


class Entries(NamedTuple):
    """Where each cell is, its two labels by number, and what `parse` makes of it."""

    row: np.ndarray
    column: np.ndarray
    before: np.ndarray
    after: np.ndarray
    value: np.ndarray
    kind: np.ndarray


class SetupTable:
    """One sheet of setups, to be matched by label to the jobs' names or families."""

    def __init__(self, sheet: Sheet, labels: dict[str, Labels], choices: Choices) -> None:
        self.sheet, self._labels, self._choices = sheet, labels, choices
        self.notes: list[str] = []
        self.cautions: list[str] = []
        matrix = self._matrix_header()
        # Labels such as I, J and S must not be taken for the headers of a list.
        whole = matrix and any(k.count_in(matrix.cells) == len(k.names) for k in labels.values())
        listed = (
            None
            if whole and matrix and matrix.row == sheet.head[0][0]
            else find_header(sheet, SETUP_COLUMNS, choices)
        )
        self._is_list = bool(
            listed
            and len(listed.columns) == 3
            and not (whole and matrix and matrix.row == listed.row)
        )
        self.header = listed if self._is_list else matrix

    def _known(self, cell: Any) -> bool:
        return any(labels.find(label(cell)) != _UNKNOWN for labels in self._labels.values())

    def _matrix_header(self) -> Header | None:
        # The first row with most of the labels. Rows of times can hold numeric job names too.
        top = self.sheet.head[:20]
        counts = [len(set(filter(self._known, cells))) for _, cells in top]
        if not any(counts):
            return None
        fewest = min(len(labels.names) for labels in self._labels.values())
        position = next(
            k for k, c in enumerate(counts) if c >= max(1, min(max(counts), fewest - 1))
        )
        (row, cells), below = top[position], self.sheet.head[position + 1 :]
        if below and self._known(cells[0]) and len(below[0][1]) == len(cells) + 1:
            cells = ["", *cells]  # saved with no corner cell
        # The rows' labels are in the column that best repeats the top's, and has none itself.
        known = {loosely(cell) for cell in cells} - {""}
        sides = {
            k: len(known & {loosely(at(line, k)) for _, line in below})
            for k, cell in enumerate(cells)
            if cell == "" or not self._known(cell)
        }
        side = max(sides, key=sides.__getitem__, default=0)
        return Header(row, cells, {"from": side}, top[:position])

    @property
    def is_plausible(self) -> bool:
        """Whether a sheet that is not called "setups" looks like setups all the same."""
        if self.header is None or self._is_list:
            return self._is_list
        side = [self.header.take(r, "from") for r in self.sheet.head if r[0] > self.header.row]
        enough = min(2, *(len(labels.names) for labels in self._labels.values()))
        return min(sum(map(self._known, side)), sum(map(self._known, self.header.cells))) >= enough

    def units(self) -> set[str]:
        assert self.header
        own = remarks.header_units(self.header.text("time" if self._is_list else "from"))
        said = map(remarks.title_units, (self.sheet.title, *self.header.titles()))
        return own or set().union(*said)

    def _entries(self, header: Header) -> tuple[Entries, list[str]]:
        """Every cell that may hold a setup, and the labels met."""
        sheet, width, side = self.sheet, len(header.cells), header.columns["from"]
        across = [k for k, cell in enumerate(header.cells) if k != side and cell != ""]
        across = [header.columns["time"]] if self._is_list else across
        names = {label(header.cells[k]): 0 for k in across if not self._is_list}
        names = {name: k for k, name in enumerate(names)}
        top = np.array([names.get(label(header.cells[k]), 0) for k in across], np.int32)
        first, known = header.row + 1, dict[Any, int]()
        parts: list[Any] = [[np.zeros(0, kind) for kind in ("i4", "i2", "i4", "i4", "f8", "i1")]]

        def numbered(cells: list[Any], indices: np.ndarray) -> np.ndarray:
            for cell in (cell for cell in cells if cell not in known):
                known[cell] = names.setdefault(label(sheet.clean(cell)), len(names))
            return np.array([known[cell] for cell in cells], np.int32)[indices]

        for batch in batches(sheet, header.row, width):
            for k, line in batch.overlong:
                sheet.check_width((first + k, line), width)
            rows = np.arange(first, first + batch.count, dtype=np.int32).repeat(len(across))
            before = numbered(*batch.distinct(side)).repeat(len(across))
            after = (
                numbered(*batch.distinct(header.columns["to"]))
                if self._is_list
                else np.tile(top, batch.count)
            )
            columns = np.tile(np.array(across, np.int16), batch.count)
            parts.append((rows, columns, before, after, *batch.numbers(across)))
            first += batch.count
        return Entries(*map(np.concatenate, zip(*parts, strict=True))), list(names)

    def _kind(self, header: Header, mentioned: list[str]) -> str:
        """Whether the labels are those of jobs or of families."""
        found = {kind: labels.count_in(mentioned) for kind, labels in self._labels.items()}
        whole = [kind for kind, labels in self._labels.items() if found[kind] == len(labels.names)]
        own = [header.text(field) for field in header.columns]
        name = "" if self.sheet.delimiter else self.sheet.title  # a file is named after its jobs
        said = " ".join(remarks.words(" ".join([*own, name, *header.titles()])))
        if len(whole) < 2 or len({tuple(labels.of_job) for labels in self._labels.values()}) < 2:
            return (whole or [max(found, key=found.__getitem__)])[0]
        if re.search(r"famil|group|\b(type|class|categor)", said):
            return "family"
        if re.search(r"\b(job|task|order)", " ".join(own).casefold()):
            return "job"
        jobs, families = ({loosely(name) for name in k.names} for k in self._labels.values())
        others = {loosely(name) for name in mentioned if is_number(name)} - jobs - {"0"}
        # Families 1 to 3 in a table of exactly the jobs 1 to 9 would leave most of it unexplained.
        if (
            not others
            and families == set(sorted(jobs, key=lambda n: (len(n), n))[: len(families)])
            and len(jobs) >= 3 * max(2, len(families))
        ):
            self.cautions.append(
                f"{self.sheet.label}: its labels were taken for jobs, not families."
            )
            return "job"
        raise InputError(
            f"{self.sheet.label}: its labels could be jobs or families. Write 'job' or 'family' in "
            "its corner or its headers, or ignore the jobs' column of families."
        )

    def _starts(self, kind: str, unknown: list[str]) -> list[str]:
        """Which of the labels that match nothing stand for the idle machine."""
        if named := [name for name in unknown if remarks.START.fullmatch(name)]:
            return named
        zero = [name for name in unknown if re.fullmatch(r"(j|job ?|s)?0|-1", loosely(name))]
        last = str(len(self._labels[kind].names) + 1)  # a second dummy job often closes the list
        if zero and (kind == "family" or {*unknown} - {*zero, last}):
            raise InputError(
                f"{self.sheet.label}: {zero[0]!r} could be the start, or a {kind} that is not in "
                "the jobs table. Call it 'start', or ignore it."
            )
        return zero

    def read(self) -> tuple[np.ndarray, np.ndarray | None]:
        """The setups between jobs, and the initial setups if there are any."""
        sheet, header = self.sheet, self.header
        if header is None:
            raise InputError(
                f"{sheet.label}: no setups found. Expected the columns from, to and time, or a "
                "matrix with the names of jobs or families along its top and down its side."
            )
        entries, names = self._entries(header)
        turned = not self._is_list and remarks.rows_come_after(
            header.text("from"), [sheet.title, *header.titles()]
        )
        before, after = (entries.after, entries.before) if turned else entries[2:4]
        labels = self._labels[kind := self._kind(header, names)]
        if "" in labels.names:
            job = labels.of_job.index("")
            raise InputError(
                f"{sheet.label} has setups between families, but job {job + 1} "
                f"({self._labels['job'].of_job[job]}) has no family in the jobs table."
            )
        size, index = len(labels.names), np.array([labels.find(name) for name in names], np.int16)
        unknown = [
            n for n, k in zip(names, index, strict=True) if k < 0 and not self._choices.ignores(n)
        ]
        starts = self._starts(kind, [name for name in unknown if name])
        index[[name in starts for name in names]] = size
        i, j, numeric = index[before], index[after], entries.kind < EMPTY

        # Beside a start row, a start column holds times after the last job, which cost nothing.
        first, last = (numeric & (a == size) & (b >= 0) & (b < size) for a, b in ((i, j), (j, i)))
        if last.any() and not first.any():
            i[last], j[last] = size, i[last]
        elif entries.value[last].any() and not entries.value[first].any():
            raise InputError(
                f"{sheet.label}: the row {starts[0]!r} is all 0 and its column is not, so "
                f"either could hold the first setups. Delete one."
            )
        used = (i >= 0) & (j >= 0) & (j < size)
        used &= (i != j) | ((kind == "family") & (entries.kind != EMPTY))
        if not (has_start := bool(first.any() or last.any())):
            used &= i < size
        table = self._fill(entries, used, i, j, [*labels.names, "start"])
        table[size] = table[size] if has_start else 0
        extra = sorted({*unknown} - {*starts, ""})
        if missing := int(np.isnan(table).sum()):
            a, b = np.unravel_index(np.isnan(table).argmax(), table.shape)
            raise InputError(
                f"{sheet.label}: the setup from {[*labels.names, 'start'][a]!r} to "
                f"{labels.names[b]!r} is missing ({missing:,} missing in all). Write 0 for none."
                + (f" These labels match no {kind}: {_listed(extra)}." if extra else "")
            )
        self._check_dropped(
            names, unknown, starts, kind, before[numeric & (j >= 0)], after[numeric & (i >= 0)]
        )

        layout = "list" if self._is_list else f"matrix ({'column' if turned else 'row'} = before)"
        start = (
            f"with {starts[0]!r} as the start" if has_start else "with none before the first job"
        )
        self.notes.append(f"{sheet.label}: setups from {kind} to {kind}, as a {layout}, {start}.")
        if extra:
            self.cautions.append(f"{sheet.label}: ignored {_listed(extra)}, which match no {kind}.")
        if self._is_list and (unused := header.unused(self._choices)):
            self.cautions.append(f"{sheet.label}: ignored the columns {_listed(unused.values())}.")
        rows = np.array([labels.find(name) for name in labels.of_job])
        return table[np.ix_(rows, rows)], table[size, rows] if has_start else None

    def _fill(
        self, entries: Entries, used: np.ndarray, i: np.ndarray, j: np.ndarray, names: list[str]
    ) -> np.ndarray:
        """A table with NaN where no setup is given. Its last row is for the start."""
        numbers = Numbers(
            self.sheet, np.flatnonzero(np.bincount(entries.kind[used])), self._choices.decimal
        )
        factors = np.array(numbers.factors, np.int16)[entries.kind]
        values = np.multiply(entries.value, factors, out=entries.value)
        values[factors > 1] = values[factors > 1].round()
        good = used & (factors > 0) & (values >= 0) & (values <= 2**53)
        table = np.full((len(names), len(names) - 1), np.nan)
        # Backwards: of two times for one pair, the first stays and the second is the fault.
        places, given = (i * np.int32(len(names) - 1) + j)[good], values[good]
        table.ravel()[places[::-1].copy()] = given[::-1].copy()
        good[good] = table.ravel()[places] == given
        np.fill_diagonal(table, np.nan_to_num(table.diagonal()))

        faults, lines, number = np.flatnonzero(used & ~good), self.sheet.lines(), 0
        for k in faults[np.argsort(entries.row[faults], kind="stable")]:
            while number < entries.row[k]:  # only now is the cell's text needed
                line, number = next(lines), number + 1
            cell = self.sheet.clean(at(line, entries.column[k]))
            if i[k] != j[k] or cell not in _BLANK_DIAGONAL:
                what = f"the setup from {names[i[k]]!r} to {names[j[k]]!r}"
                large = numbers.read(number, cell, what) > 2**53
                fault = "too large" if large else "given twice, with different times"
                raise self.sheet.error(number, f"{what} is {fault}.")
        return table

    def _check_dropped(
        self,
        names: list[str],
        unknown: list[str],
        starts: list[str],
        kind: str,
        before: np.ndarray,
        after: np.ndarray,
    ) -> None:
        """Refuse an unknown label with times on one side only: it may be the initial setups."""
        sides = [
            {loosely(names[k]) for k in np.flatnonzero(np.bincount(ids))} for ids in (before, after)
        ]
        lone = sides[0] - sides[1] if self._is_list else sides[0] ^ sides[1]
        for name in unknown:
            harmless = re.search(r"(?i)total|sum|mean|average|^(end|finish|min|max)$", name)
            if name not in starts and loosely(name) in lone and not harmless:
                raise InputError(
                    f"{self.sheet.label}: {name!r} has times, but matches no {kind}. If they are "
                    "the setups before the first job, call it 'start'. If not, ignore it."
                )


def _listed(names: Any) -> str:
    return f"{', '.join(map(repr, names)):.200}"
