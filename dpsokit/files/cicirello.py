"""The text format of Cicirello's benchmark. In it jobs count from 0, and job -1 is the start."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TextIO

import numpy as np

from ..errors import InputError
from ..problems.instance import Instance, check_size
from ..problems.traits import cost_scale_of
from .text import check_file_size, open_text

_LISTS = ("Process Times:", "Weights:", "Duedates:")
_SETUPS, _END = "Setup Times:", "End Problem Specification"

Lines = Iterator[tuple[int, str]]


def looks_like_cicirello(path: Path) -> bool:
    with open_text(path) as file:
        return bool(re.search(r"^\s*Problem Size:", file.read(2000), re.MULTILINE))


def read_cicirello(path: Path) -> Instance:
    check_file_size(path, path.stat().st_size, 128)
    with open_text(path) as file:
        lines = ((row, text) for row, line in enumerate(file, start=1) if (text := line.strip()))
        try:
            n = _read_size(lines)
            processing, weights, due = (_read_list(lines, title, n) for title in _LISTS)
            setups = _read_setups(lines, n)
            return Instance(processing, due, weights, setups[1:], setups[0], name=path.stem)
        except InputError as error:
            raise InputError(f"{path.name}: {error}") from None


def _next(lines: Lines, wanted: str) -> tuple[int, str]:
    if line := next(lines, None):
        return line
    raise InputError(f"the file ends before {wanted}. Is it truncated?")


def _whole(row: int, text: str, what: str) -> int:
    if not re.fullmatch(r"[+-]?[0-9]{1,18}", text):
        raise InputError(f"line {row}: expected {what} as a whole number, found {text[:40]!r}.")
    return int(text)


def _expect(lines: Lines, title: str) -> None:
    row, text = _next(lines, repr(title))
    if text.lower() != title.lower():
        raise InputError(f"line {row}: expected {title!r}, found {text[:40]!r}.")


def _read_size(lines: Lines) -> int:
    n = None
    for row, text in islice(lines, 100):  # the generator's parameters, if any, are skipped
        if text.startswith("Problem Size:"):
            n = _whole(row, text.partition(":")[2].strip(), "the number of jobs")
            check_size(n)
        if n and text == "Begin Problem Specification":
            return n
    missing = "Begin Problem Specification" if n else "Problem Size:"
    raise InputError(f"there is no line {missing!r}. Is the file empty or truncated?")


def _read_list(lines: Lines, title: str, n: int) -> list[int]:
    _expect(lines, title)
    entries = (f"entry {k} of {n} under {title!r}" for k in range(1, n + 1))
    return [_whole(*_next(lines, entry), entry) for entry in entries]


def _read_setups(lines: Lines, n: int) -> np.ndarray:
    _expect(lines, _SETUPS)
    setups, given = np.zeros((n + 1, n), np.int64), np.zeros((n + 1, n), bool)
    ended = False
    while not ended:
        chunk = list(islice(lines, 20_000))  # 2,000 jobs have four million lines
        if not chunk:
            raise InputError(f"the file ends among the setups, before {_END!r}. Is it truncated?")
        end = next((k for k, (_, text) in enumerate(chunk) if text == _END), None)
        ended, chunk = end is not None, chunk[:end]
        if chunk:
            before, after, time = _parse_setups(chunk)
            known = (before >= -1) & (before < n) & (after >= 0) & (after < n)
            _refuse(chunk, ~known, f"names a job outside 0 to {n - 1}")
            _refuse(chunk, time < 0, "has a negative time")
            earlier = np.where(given[before + 1, after], setups[before + 1, after], time)
            setups[before + 1, after], given[before + 1, after] = time, True
            clash = (earlier != time) | (setups[before + 1, after] != time)
            _refuse(chunk, clash, "is given twice, with different times")
    np.fill_diagonal(given[1:], True)
    if not given.all():
        before, after = np.unravel_index(given.argmin(), given.shape)
        count = given.size - given.sum()
        raise InputError(f"{count:,} setups are missing, the first from {before - 1} to {after}.")
    return setups


def _parse_setups(chunk: list[tuple[int, str]]) -> np.ndarray:
    texts = [text for _, text in chunk]
    if not re.search(r"[^0-9\s+-]", "".join(texts)):  # an older numpy would read 2.5 as 2
        with suppress(ValueError, OverflowError):
            table = np.loadtxt(texts, np.int64, ndmin=2)
            if table.shape[1] == 3:
                return table.T
    pattern = r"\s+".join([r"[+-]?[0-9]{1,18}"] * 3)
    row, text = next((line for line in chunk if not re.fullmatch(pattern, line[1])), chunk[0])
    raise InputError(
        f"line {row}: expected a setup as three whole numbers (from, to, time), found "
        f"{text[:40]!r}. Is the file damaged or truncated?"
    )


def _refuse(chunk: list[tuple[int, str]], wrong: np.ndarray, fault: str) -> None:
    if wrong.any():
        row, text = chunk[wrong.argmax()]
        raise InputError(f"line {row}: the setup {' '.join(text.split())!r} {fault}.")


def write_cicirello(instance: Instance, file: TextIO) -> None:
    if cost_scale_of(instance) != 1:
        raise InputError("The .instance format holds only whole numbers. Save as .csv or .xlsx.")
    lines = ["Problem Instance: 1", f"Problem Size: {instance.n}"]
    lines += ["Begin Generator Parameters", "End Generator Parameters"]
    lines += ["Begin Problem Specification"]
    lists = instance.processing_times, instance.weights, instance.due_dates
    for title, values in zip(_LISTS, lists, strict=True):
        lines += [title, *map(str, values)]
    file.write("\n".join([*lines, _SETUPS, ""]))
    for before, row in enumerate([instance.initial_setups, *instance.setups], start=-1):
        times = enumerate(row.tolist())
        file.writelines(f"{before}\t{after}\t{time}\n" for after, time in times if after != before)
    file.write(_END + "\n")
