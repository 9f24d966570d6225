"""The text format of Cicirello's benchmark. In it jobs count from 0, and job -1 is the start."""

import re
from collections.abc import Iterator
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
_WHOLE = r"([+-]?[0-9]{1,18})"
_SETUP = re.compile(rf"{_WHOLE}\s+{_WHOLE}\s+{_WHOLE}")

NumberedLines = Iterator[tuple[int, str]]


def looks_like_cicirello(path: Path) -> bool:
    with open_text(path) as file:
        # In a table that we saved, those words would be a job's name.
        return bool(re.match(r"(?ms)(?!name,|from ).*^\s*Problem Size:", file.read(2000)))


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


def _next(lines: NumberedLines, wanted: str) -> tuple[int, str]:
    if line := next(lines, None):
        return line
    raise InputError(f"the file ends before {wanted}. Is it truncated?")


def _whole(row: int, text: str, what: str) -> int:
    if not re.fullmatch(_WHOLE, text):
        raise InputError(f"line {row}: expected {what} as a whole number, found {text[:40]!r}.")
    return int(text)


def _expect(lines: NumberedLines, title: str) -> None:
    row, text = _next(lines, repr(title))
    if text.lower() != title.lower():
        raise InputError(f"line {row}: expected {title!r}, found {text[:40]!r}.")


def _read_size(lines: NumberedLines) -> int:
    n = None
    for row, text in islice(lines, 100):  # the generator's parameters, if any, are skipped
        if text.startswith("Problem Size:"):
            n = _whole(row, text.partition(":")[2].strip(), "the number of jobs")
            check_size(n)
        if n and text == "Begin Problem Specification":
            return n
    missing = "Begin Problem Specification" if n else "Problem Size:"
    raise InputError(f"there is no line {missing!r}. Is the file empty or truncated?")


def _read_list(lines: NumberedLines, title: str, n: int) -> list[int]:
    _expect(lines, title)
    entries = (f"entry {k} of {n} under {title!r}" for k in range(1, n + 1))
    return [_whole(*_next(lines, entry), entry) for entry in entries]


def _read_setups(lines: NumberedLines, n: int) -> np.ndarray:
    _expect(lines, _SETUPS)
    setups = np.full((n + 1, n), -1, np.int64)  # -1 until it is given
    for row, text in lines:
        if text == _END:
            break
        if not (numbers := _SETUP.fullmatch(text)):
            raise _bad_setup(row, text, "is not three whole numbers. Is the file truncated?")
        before, after, time = map(int, numbers.groups())
        if not (-1 <= before < n and 0 <= after < n):
            raise _bad_setup(row, text, f"names a job outside 0 to {n - 1}.")
        if time < 0:
            raise _bad_setup(row, text, "has a negative time.")
        if setups.item(before + 1, after) not in (-1, time):
            raise _bad_setup(row, text, "is given twice, with different times.")
        setups[before + 1, after] = time
    else:
        raise InputError(f"the file ends among the setups, before {_END!r}. Is it truncated?")
    np.fill_diagonal(setups[1:], 0)
    if count := (setups < 0).sum():
        before, after = divmod(int(setups.argmin()), n)
        raise InputError(f"{count:,} setups are missing, the first from {before - 1} to {after}.")
    return setups


def _bad_setup(row: int, text: str, fault: str) -> InputError:
    return InputError(f"line {row}: the setup {' '.join(text[:40].split())!r} {fault}")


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
