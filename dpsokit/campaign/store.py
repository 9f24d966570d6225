"""The results file: a CSV that only ever grows by whole lines, under one writer."""

import csv
import io
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ..errors import InputError
from ..search.settings import Settings
from ..spreadsheet import guarded, unguarded

FORMAT = 1

# The column that holds each search option. The limits are told apart from what a run used.
OPTION_COLUMNS = {
    **{
        name: name
        for name in ("algorithm", "local_search", "update", "w", "c1", "c2", "m", "sigma")
    },
    **{name: f"max_{name}" for name in ("evaluations", "iterations", "seconds")},
    "target": "target",
}
# The fingerprint has a fixed length and comes last, so a line cut short anywhere is recognised.
COLUMNS = [
    *("format", "instance", "configuration", "seed", "cost"),
    *("evaluations", "iterations", "seconds", "stop_reason"),
    *OPTION_COLUMNS.values(),
    *("source", "dpsokit", "sequence", "fingerprint"),
]
_HEADER = ",".join(COLUMNS).encode() + b"\n"
_BOM = b"\xef\xbb\xbf"

Key = tuple[str, str, str, int]  # instance, fingerprint, configuration, seed


def options_of(row: Mapping[str, Any]) -> dict[str, Any]:
    """The options of `solve` that a row was run with."""
    cells = {name: row[column] for name, column in OPTION_COLUMNS.items()}
    words = ("algorithm", "local_search", "update")
    return {
        name: cell if name in words else float(cell)
        for name, cell in cells.items()
        if cell not in ("", None) and cell == cell  # a data frame has NaN for an empty cell
    }


def is_ours(content: bytes) -> bool:
    first_line = content.removeprefix(_BOM).split(b"\n", 1)[0].rstrip(b"\r")
    return first_line.replace(b'"', b"") + b"\n" == _HEADER or _HEADER.startswith(content)


def check_format(name: str, content: bytes) -> None:
    version = re.match(rb'(?:\xef\xbb\xbf)?"?format"?,.*\n"?(\d+)"?,', content)
    if version and int(version[1]) > FORMAT:
        raise InputError(
            f"{name} has results format {int(version[1])}. Upgrade dpsokit to read it."
        )


def parse(name: str, content: bytes) -> tuple[list[dict[str, str]], int]:
    """The whole rows of one of our files, and the number of bytes up to the end of the last."""
    header, *lines = content.rstrip().splitlines(keepends=True) or [b""]
    rows, length = [], len(header)
    for number, line in enumerate(lines, start=2):
        cells = next(csv.reader([line.decode(errors="replace").replace("\0", "")]), [])
        whole = len(cells) == len(COLUMNS) and re.fullmatch(r"x[0-9a-f]{12}", cells[-1])
        if whole and cells[0] == str(FORMAT):
            rows.append(dict(zip(COLUMNS, map(unguarded, cells), strict=True)))
        elif number == len(lines) + 1 and cells[:1] in ([str(FORMAT)], []) and not whole:
            break  # torn by a crash
        elif any(cells):
            raise InputError(f"{name}, line {number} is damaged. Delete that line to go on.")
        length += len(line)
    return rows, length


class Store:
    """An open results file. `done` holds the runs that were in it."""

    def __init__(self, path: Path, file: io.FileIO) -> None:
        self._path, self._file = path, file
        file.seek(0)
        content = file.read(2 * len(_HEADER)) or b""
        check_format(path.name, content)
        if not is_ours(content):
            raise InputError(
                f"{path} exists and is not a dpsokit results file, so it was left as it is. "
                "Choose another name."
            )
        content += file.readall()
        rows, length = parse(path.name, content)
        try:
            self.done: dict[Key, dict[str, Any]] = {
                (row["instance"], row["fingerprint"], label(options_of(row)), int(row["seed"])): row
                for row in rows
            }
        except ValueError as error:
            raise InputError(f"{path.name} has a damaged row: {error}") from None
        if _HEADER.startswith(content):
            self._write(_HEADER[len(content) :])
        elif content[length:] not in (b"\n", b"\r\n"):
            file.truncate(length)
            self._write(b"" if content[:length].endswith(b"\n") else b"\n")

    def add(self, row: Mapping[str, Any]) -> None:
        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow(guarded(row[column]) for column in COLUMNS)
        self._write(line.getvalue().encode())

    def _write(self, data: bytes) -> None:
        length = self._file.seek(0, os.SEEK_END)
        try:
            while data:
                data = data[self._file.write(data) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            self._file.truncate(length)
            raise InputError(
                f"Cannot write to {self._path}: {error.strerror}. The runs already in it are safe: "
                "make room, and the same command goes on from there."
            ) from None


def label(options: dict[str, Any]) -> str:
    """A configuration's name, the same whether or not the default budget is spelt out."""
    settings = Settings.of(options)
    if settings.evaluations == settings.default_evaluations():
        settings.evaluations = None
    return settings.label


@contextmanager
def opened(path: Path) -> Iterator[Store]:
    if path.exists() and not path.is_file():
        raise InputError(f"Cannot write results to {path}: it is not a regular file.")
    # The system releases a lock when its process dies, so one left by kill -9 is in nobody's way.
    lock = FileLock(f"{path.resolve()}.lock", timeout=0)
    with ExitStack() as stack:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(lock)
            if os.name != "nt":  # there, filelock tidies up by itself
                stack.callback(Path(lock.lock_file).unlink, missing_ok=True)
            file = stack.enter_context(io.FileIO(path, "a+"))
        except Timeout:
            raise InputError(f"Another campaign is writing to {path}. Let it end first.") from None
        except OSError as error:
            raise InputError(f"Cannot write to {path}: {error.strerror}.") from None
        yield Store(path, file)
