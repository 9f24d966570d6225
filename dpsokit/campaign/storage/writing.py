"""Writing a results file: it grows by whole lines, or is replaced whole, under one writer."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from ...errors import InputError
from ...files.tables import SETUPS_SUFFIX
from ...files.writing import as_csv, replace, signature
from .columns import COLUMNS, FORMAT, Row, key_of
from .parsing import parse_results

_NOT_TEXT = (".xlsx", ".xls", ".xlsm", ".ods", ".png", ".svg", ".pdf", ".parquet", ".instance")


class Store:
    """The file of a running campaign. `rows` has the runs that were in it, and those added."""

    def __init__(self, path: Path, instances: Iterable[tuple[str, str]]) -> None:
        self._path, self._instances = path, set(instances)
        self._added: list[Row] = []
        self.rows: list[Row] = []
        self._load()
        if self._content.startswith(b"format,") and self._content[-1:] not in b"\r\n":
            self.make_appendable()  # a crash has torn its last line

    def _load(self) -> None:
        path = self._path
        self._signature, self._ready = signature(path), False
        try:
            self._content = path.read_bytes() if path.exists() else b""
            found = parse_results(path, self._content, None, None)
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None
        except InputError as error:
            raise InputError(f"{error} The file was left as it is.") from None
        if not found.ours:
            raise InputError(
                f"{path} exists and is not a dpsokit results file with all its columns, so it was "
                "left as it is. Choose another name."
            )
        self.rows, self._only_table = found.rows, found.only_table
        self._columns = [*COLUMNS[:-2], *found.notes, *COLUMNS[-2:]]
        # A spreadsheet may have saved Bäckerei in another code page, or 007 as 7.
        spelling = {(_outline(name), fingerprint): name for name, fingerprint in self._instances}
        for row in self.rows:
            if (row["instance"], row["fingerprint"]) not in self._instances:
                known = _outline(row["instance"]), row["fingerprint"]
                row["instance"] = spelling.get(known, row["instance"])

    def _lines(self, rows: Iterable[Row]) -> bytes:
        return as_csv(([row.get(column) for column in self._columns] for row in rows), "\n")

    def make_appendable(self) -> None:
        """Bring the file to today's format and to plain CSV, unless that is how it is."""
        if not self._only_table:
            raise InputError(
                f"{self._path} is a workbook or has rows above its header, so runs cannot be added "
                "to it. Save its table alone as CSV, and resume with that."
            )
        for row in self.rows:
            row["format"] = FORMAT
        header = as_csv([self._columns], "\n")
        if not (self._ready or (self._content.startswith(header) and self._is_whole())):
            replace({self._path: header + self._lines(self.rows)})
            self._signature = signature(self._path)
        self._content, self._ready = b"", True

    def _is_whole(self) -> bool:
        lines = self._content.decode(errors="replace").split("\n")[1:]
        starts = (self._lines([row]).decode().split(",")[:2] for row in self.rows)
        return [line.split(",")[:2] for line in lines] == [*starts, [""]]

    def add(self, row: Row) -> None:
        self._added.append(row)
        self.rows.append(row)
        if signature(self._path) == self._signature:
            size = self._append(self._lines([row]))
            now = signature(self._path)
            if now and self._signature and (*self._signature[:2], size) == now[:3]:
                self._signature = now
        self.keep_up()

    def keep_up(self) -> None:
        """If something else has saved or removed the file, put back the runs that it lacks."""
        if signature(self._path) == self._signature or not self._added:
            return
        known, columns = self.rows, self._columns
        try:
            self._load()
            present = set(map(key_of, self.rows))
            self.rows += [row for row in known if key_of(row) not in present]
            self._content = b""
            self.make_appendable()
        except InputError as error:
            rescue = self._path.with_stem(f"{self._path.stem}-rescued-{os.getpid()}")
            self._columns = columns
            replace({rescue: as_csv([columns], "\n") + self._lines(known)})
            raise InputError(
                f"The results file changed during the campaign. {error} Every run so far is in "
                f"{rescue}: resume with that."
            ) from None

    def _append(self, data: bytes) -> int:
        """Returns the size that the file should now have."""
        try:
            with self._path.open("ab", buffering=0) as file:
                length, size = file.tell(), file.tell() + len(data)
                try:
                    while data:
                        data = data[file.write(data) :]
                    os.fsync(file.fileno())
                except OSError:
                    file.truncate(length)
                    raise
        except OSError as error:
            raise InputError(
                f"Cannot write to {self._path}: {error.strerror}. The runs already in it are safe: "
                "put that right, and the same command goes on from there."
            ) from None
        return size


def _outline(name: str) -> str:
    return re.sub(r"[^!->@-~]", "", name).lstrip("0")  # ASCII, without spaces and question marks


@contextmanager
def opened(path: Path, instances: Iterable[tuple[str, str]]) -> Iterator[Store]:
    """`instances` are the names and fingerprints of the campaign's."""
    if path.exists() and not path.is_file():
        raise InputError(f"Cannot write results to {path}: it is not a regular file.")
    if not path.exists() and path.suffix.lower() in _NOT_TEXT:
        raise InputError(f"Results are written as CSV, so call the file {path.stem}.csv.")
    if not path.exists() and path.with_name(path.name.replace(SETUPS_SUFFIX, "")).exists():
        raise InputError(f"{path} would be read as the setups of an instance. Choose another name.")
    # The system releases a lock when its process dies, so one left by kill -9 is in nobody's way.
    lock = FileLock(f"{path.resolve()}.lock", timeout=0)
    with ExitStack() as stack:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(lock)
            if os.name != "nt":  # there, filelock tidies up by itself
                stack.callback(Path(lock.lock_file).unlink, missing_ok=True)
        except Timeout:
            raise InputError(f"Another campaign is writing to {path}. Let it end first.") from None
        except OSError as error:
            raise InputError(f"Cannot write to {path}: {error.strerror}.") from None
        store = Store(path.resolve(), instances)
        try:
            yield store
        except KeyboardInterrupt:
            store.keep_up()
            raise
        store.keep_up()
