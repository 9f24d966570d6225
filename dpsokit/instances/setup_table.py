"""Setups from a labelled matrix or a from/to/time list, between jobs or between families."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import InputError
from .headers import SETUP_COLUMNS, Header, find_header, unit
from .sheets import Sheet, label

START_LABELS = ("start", "(start)", "initial", "idle")
_BLANK_DIAGONAL = ("", "-", "–", "—", "x", "X", "NA", "N/A", "n/a", "#N/A", "nan", "NaN")

Entry = tuple[int, str, str, Any]  # row, from, to, cell


def _loosely(name: str) -> str:
    """The same for labels that differ in case or spacing, or as 7, 007 and 7.0 do."""
    digits = re.fullmatch(r"0*(\d+)([.,]0*)?", name)
    return digits[1] if digits else " ".join(name.casefold().split())


class _Labels:
    """Finds a job or family by its label: exactly, or else loosely if only one fits."""

    def __init__(self, names: list[str]) -> None:
        self.names = list(dict.fromkeys(names))
        self._exact = {name: k for k, name in enumerate(self.names)}
        self._loose: dict[str, int | None] = {}
        for k, name in enumerate(self.names):
            self._loose[_loosely(name)] = None if _loosely(name) in self._loose else k

    def find(self, name: str) -> int | None:
        return self._exact.get(name, self._loose.get(_loosely(name)))


class SetupTable:
    """One sheet of setups, to be matched by label to the jobs' names or families."""

    def __init__(self, sheet: Sheet, names: list[str], families: list[str]) -> None:
        spelling = {_loosely(family): family for family in reversed(families)}
        families = [spelling[_loosely(family)] for family in families]  # Nuts and nuts are one
        self.sheet, self._of_job = sheet, {"job": names, "family": families}
        self._labels = {kind: _Labels(labels) for kind, labels in self._of_job.items()}
        header = find_header(sheet, SETUP_COLUMNS)
        self._is_list = {"from", "to", "time"} <= set(header.columns)
        self.header = header if self._is_list else self._matrix_header()
        self.notes: list[str] = []
        self.cautions: list[str] = []

    def _known(self, cell: Any) -> bool:
        return any(labels.find(label(cell)) is not None for labels in self._labels.values())

    def _matrix_header(self) -> Header | None:
        # The first row with most of the labels. Rows of times can hold numeric job names too.
        top = self.sheet.rows[:20]
        counts = [len({label(cell) for cell in cells if self._known(cell)}) for _, cells in top]
        if not any(counts):
            return None
        fewest = min(len(labels.names) for labels in self._labels.values() if labels.names)
        enough = max(1, min(max(counts), fewest - 1))
        position = next(k for k, count in enumerate(counts) if count >= enough)
        cells, below = top[position][1], self.sheet.rows[position + 1 :]
        if below and self._known(cells[0]) and len(below[0][1]) == len(cells) + 1:
            cells = ["", *cells]  # saved with no corner cell
        # The rows' labels are in the column, itself unlabelled, that has the most of them.
        found = {
            k: sum(self._known(row[k]) for _, row in below if k < len(row))
            for k, cell in enumerate(cells)
            if not self._known(cell)
        }
        return Header(position, cells, {"from": max(found, key=found.__getitem__, default=0)})

    @property
    def is_plausible(self) -> bool:
        """Whether a sheet that is not called "setups" looks like setups all the same."""
        if self.header is None or self._is_list:
            return self._is_list
        below = self.sheet.rows[self.header.position + 1 :]
        side = [self.header.take(row, "from") for row in below]
        return min(sum(map(self._known, side)), sum(map(self._known, self.header.cells))) > 1

    @property
    def unit(self) -> str | None:
        header = self.header
        return unit(header.cells[header.columns["time"]]) if header and self._is_list else None

    def _entries(self, header: Header) -> Iterator[Entry]:
        columns = [(k, label(cell)) for k, cell in enumerate(header.cells) if cell != ""]
        columns = [(k, name) for k, name in columns if k != header.columns["from"]]
        for row in self.sheet.rows[header.position + 1 :]:
            number, cells = row
            self.sheet.check_width(row, len(header.cells))
            before = label(header.take(row, "from"))
            if self._is_list:
                yield number, before, label(header.take(row, "to")), header.take(row, "time")
            else:
                for k, after in columns:
                    yield number, before, after, cells[k] if k < len(cells) else ""

    def _kind(self, mentioned: set[str]) -> str:
        """Whether the labels are those of jobs or of families."""
        fit = {}
        for kind, labels in self._labels.items():
            covered = len({labels.find(name) for name in mentioned} - {None})
            fit[kind] = covered, covered == len(labels.names) > 0
        names, families = self._of_job.values()
        if fit["job"] == fit["family"] and fit["job"][1] and names != families:
            raise InputError(
                f"{self.sheet.label}: its labels could be jobs or families. Rename the families."
            )
        return "family" if fit["family"] > fit["job"] else "job"

    def read(self) -> tuple[np.ndarray, np.ndarray]:
        """The setups between jobs, and the initial setups."""
        sheet, header = self.sheet, self.header
        if header is None:
            raise InputError(
                f"{sheet.label}: no setups found. Expected the columns from, to and time, or a "
                "matrix with the names of jobs or families along its top and down its side."
            )
        mentioned = {name for _, *pair, _ in self._entries(header) for name in pair}
        kind = self._kind(mentioned)
        labels = self._labels[kind]
        if "" in labels.names:
            job = self._of_job[kind].index("")
            raise InputError(
                f"{sheet.label} has setups between families, but job {job + 1} "
                f"({''.join(self._of_job['job'][job : job + 1])}) has no family in the jobs table."
            )
        size = len(labels.names)
        index = {name: labels.find(name) for name in mentioned}
        index |= {n: size for n, k in index.items() if k is None and n.casefold() in START_LABELS}
        unknown = ", ".join(repr(name) for name in sorted(index) if index[name] is None)

        table = np.full((size + 1, size), np.nan)  # the last row is for the start
        for row, before, after, cell in self._entries(header):
            i, j = index[before], index[after]
            if i is None or j is None or j == size or (i == j and cell in _BLANK_DIAGONAL):
                continue
            if i != j or kind == "family":
                what = f"the setup from {before!r} to {after!r}"
                time = sheet.number(row, cell, what)
                if table[i, j] == table[i, j] != time or time > 2**53:
                    fault = "too large" if time > 2**53 else "given twice, with different times"
                    raise sheet.error(row, f"{what} is {fault}.")
                table[i, j] = time

        has_start = size in index.values() and not np.isnan(table[size]).all()
        np.fill_diagonal(table, np.nan_to_num(table.diagonal()))
        if not has_start:
            table[size] = 0
        if missing := int(np.isnan(table).sum()):
            i, j = np.unravel_index(np.isnan(table).argmax(), table.shape)
            raise InputError(
                f"{sheet.label}: the setup from {[*labels.names, 'start'][i]!r} to "
                f"{labels.names[j]!r} is missing ({missing:,} missing in all). Write 0 for none."
                + (f" These labels match no {kind}: {unknown:.200}." if unknown else "")
            )

        self.notes.append(
            f"{sheet.label}: setups from {kind} to {kind}, as a "
            f"{'list' if self._is_list else 'matrix (row = before)'}, "
            f"{'with a start row' if has_start else 'with none before the first job'}."
        )
        if unknown:
            self.cautions.append(f"{sheet.label}: ignored {unknown:.200}, which match no {kind}.")
        if self._is_list and (caution := header.notes(sheet, SETUP_COLUMNS)[1]):
            self.cautions.append(caution)
        rows = np.array([labels.find(name) for name in self._of_job[kind]])
        return table[np.ix_(rows, rows)], table[size, rows]
