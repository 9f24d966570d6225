"""A large table's cells, many rows at a time. Four million Python strings would take too long."""

import csv
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .cells import COMMA, EITHER_POINT, PLAIN, POINT, parse
from .sheets import Sheet

_NEWLINE, _QUOTE, _SPACE, _ZERO = b'\n" 0'


class Batch:
    """Some rows as Python values, with `width` cells each."""

    def __init__(self, lines: list[Sequence[Any]], width: int) -> None:
        self.count, self._cells = len(lines), np.full((len(lines), width), "", object)
        self.overlong = [(k, list(line)) for k, line in enumerate(lines) if len(line) > width]
        for row, line in zip(self._cells, lines, strict=True):
            row[: len(line)] = line[:width]

    def distinct(self, column: int) -> tuple[list[Any], np.ndarray]:
        """The different cells of a column, and for each row the index of its own."""
        seen: dict[Any, int] = {}
        indices = [seen.setdefault(cell, len(seen)) for cell in self._cells[:, column]]
        return list(seen), np.array(indices)

    def numbers(self, columns: list[int]) -> tuple[np.ndarray, np.ndarray]:
        """What `parse` makes of these columns' cells, row after row."""
        cells = self._cells[:, columns].ravel()
        ordinary = np.fromiter(map({int, float}.__contains__, map(type, cells)), bool)
        values, kinds = np.where(ordinary, cells, 0).astype(float), np.full(len(cells), PLAIN, "i1")
        return _parse_rest(values, kinds, ordinary, cells.__getitem__)


class TextBatch(Batch):
    """Some lines of a CSV file, as bytes and the places where each cell starts and ends."""

    def __init__(
        self, data: bytes, codes: np.ndarray, ends: np.ndarray, mark: str, width: int
    ) -> None:
        self._data, self._codes, self._delimiter = data, np.append(codes, np.zeros(64, "u1")), mark
        starts, last = np.append(0, ends[:-1] + 1), np.flatnonzero(codes[ends] == _NEWLINE)
        first = np.append(0, last[:-1] + 1)
        cell = first[:, None] + np.arange(width)
        present, cell = cell <= last[:, None], np.minimum(cell, last[:, None])
        self.count, self._starts = len(last), starts[cell]
        self._lengths = (ends[cell] - self._starts) * present
        spare = ends[last] - ends[cell[:, -1]] - (last - cell[:, -1])  # beyond bare delimiters
        self.overlong = [
            (k, self._split(starts[first[k]], ends[last[k]]))
            for k in np.flatnonzero(spare).tolist()
        ]

    def _split(self, start: int, end: int) -> list[str]:
        line = [self._data[start:end].decode()]
        return next(csv.reader(line, delimiter=self._delimiter, skipinitialspace=True)) or [""]

    def distinct(self, column: int) -> tuple[list[Any], np.ndarray]:
        import pandas as pd  # its hash table is several times as fast as numpy's sort

        starts, lengths = self._starts[:, column], self._lengths[:, column]
        words, indices = sliding_window_view(self._codes, 8).view("<u8")[:, 0], 0 * starts
        for offset in range(0, lengths.max(), 8):  # tell the cells apart by eight bytes at a time
            masks = np.array([2 ** (8 * size) - 1 for size in range(9)], "u8")
            word = words[np.minimum(starts + offset, len(words) - 1)]
            part = pd.factorize(word & masks[np.clip(lengths - offset, 0, 8)])[0]
            indices = pd.factorize(indices * len(part) + part)[0] if offset else part
        example = np.zeros(indices.max() + 1, int)
        example[indices] = np.arange(len(indices))
        spans = zip(starts[example].tolist(), (starts + lengths)[example].tolist(), strict=True)
        return [self._text(*span) for span in spans], indices

    def _text(self, start: int, end: int) -> str:
        text = self._data[start:end].decode().lstrip(" ")
        return self._split(start, end)[0] if '"' in text else text

    def numbers(self, columns: list[int]) -> tuple[np.ndarray, np.ndarray]:
        """Digits with at most one mark are read side by side, a character at a time."""
        codes = self._codes
        whole = (self._starts[:, columns].ravel(), self._lengths[:, columns].ravel())
        starts, lengths = whole[0].copy(), whole[1].copy()
        for padding in (_SPACE, _QUOTE):
            while (padded := (codes[starts] == padding) & (lengths > 0)).any():
                starts, lengths = starts + padded, lengths - padded
            while (padded := (codes[starts + lengths - 1] == padding) & (lengths > 0)).any():
                lengths = lengths - padded
        values, short = np.zeros(len(starts)), np.minimum(lengths, 30).astype("i1")
        digits, points, commas, decimals = np.zeros((4, len(starts)), "i1")
        for offset in range(short.max(initial=0)):
            code = codes[offset:][starts] * (offset < short)
            is_digit = (digit := code - np.uint8(_ZERO)) < 10
            values *= is_digit * np.uint8(9) + np.uint8(1)
            values += digit * is_digit
            digits += is_digit
            decimals += is_digit & (points + commas > 0)
            points += code == ord(".")
            commas += code == ord(",")
        values /= (10.0 ** np.arange(31))[decimals]
        ordinary = (digits > 0) & (points + commas < 2) & (digits + points + commas == lengths)
        doubtful = (decimals == 3) & (digits > 3) & (digits < 7) & (codes[starts] != _ZERO)
        kinds = (POINT * points + COMMA * commas + (EITHER_POINT - POINT) * doubtful).astype("i1")
        return _parse_rest(
            values, kinds, ordinary, lambda k: self._text(whole[0][k], whole[0][k] + whole[1][k])
        )


def _parse_rest(values: Any, kinds: Any, done: Any, cell: Any) -> tuple[np.ndarray, np.ndarray]:
    for k in np.flatnonzero(~done).tolist():
        value, kinds[k] = parse(cell(k))
        values[k] = np.nan if value is None else value
    return values, kinds


def batches(sheet: Sheet, skipped: int, width: int) -> Iterator[Batch]:
    """The rows after the first `skipped`."""
    if sheet.text and sheet.delimiter and sheet.delimiter != " ":
        text, mark = sheet.text(), sheet.delimiter
        list(islice(csv.reader(text, delimiter=mark, skipinitialspace=True), skipped))
        while chunk := text.read(2_000_000 if width < 20 else 500_000) + text.readline():
            data = (
                chunk.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n").encode() + b"\n"
            )
            codes = np.frombuffer(data, "u1")
            if (ends := _cell_ends(codes, ord(mark))) is None:
                break
            yield (batch := TextBatch(data, codes, ends, mark, width))
            skipped += batch.count
        else:
            return
    lines = islice(sheet.lines(), skipped, None)
    while rows := list(islice(lines, 1 + 100_000 // width)):
        yield Batch(rows, width)


def _cell_ends(codes: np.ndarray, delimiter: int) -> np.ndarray | None:
    """None if there are quotes that only a real CSV parser can make sense of."""
    ends = np.flatnonzero((codes == delimiter) | (codes == _NEWLINE))
    quotes = np.flatnonzero(codes == _QUOTE)
    if not len(quotes):
        return ends
    quoted = np.searchsorted(quotes, ends) % 2 == 1
    opens_a_cell = np.isin(codes[quotes[::2] - 1], [delimiter, _NEWLINE, _QUOTE])
    return None if _NEWLINE in codes[ends[quoted]] or not opens_a_cell.all() else ends[~quoted]
