"""Reading a results file: ours or another program's, however a spreadsheet has saved it."""

import codecs
import json
import math
import re
from pathlib import Path
from typing import Any, NamedTuple

from ...algorithms.table import FIRST_OPTIONS
from ...errors import InputError
from ...files.cells import Numbers, parse
from ...files.contents import RESULT_COLUMNS
from ...files.headers import Header, find_header
from ...files.remarks import words
from ...files.sheets import Sheet, label, sheets_in
from ...files.totals import names_a_total
from .columns import COLUMNS, FORMAT, NUMBERS, Row, from_format_1

_NUMBERS = (*NUMBERS, "w", "c1", "c2", "m", "sigma")
_PROGRAMS = ("configuration", "algorithm", "method", "solver", "program", "config", "heuristic")
_REPEATS = ("run", "repetition", "replicate", "rep", "trial")
_KNOWN = {*COLUMNS, *FIRST_OPTIONS, *_PROGRAMS, *_REPEATS}
_OURS = set(COLUMNS) - {"options", "code"}
_FINGERPRINT = re.compile(r"x[0-9a-f]{12}")


class Results(NamedTuple):
    rows: list[Row]
    ours: bool  # it has every column that resuming needs
    notes: list[str]  # columns that a user has added
    only_table: bool  # it is text, and there is nothing above its header


def parse_results(path: Path, content: bytes, decimal: str | None, encoding: str | None) -> Results:
    if is_empty(content):
        return Results([], True, [], True)
    sheets = sheets_in(path, _without_torn_line(content), encoding)
    tables = [(sheet, find_header(sheet, RESULT_COLUMNS)) for sheet in sheets]
    fitting = [table for table in tables if len(table[1].columns) == len(RESULT_COLUMNS)]
    if len(fitting) > 1:
        raise InputError(f"{path.name} has results on several sheets. Save each as a file.")
    if not fitting:
        missing = " or ".join(name for name in RESULT_COLUMNS if name not in tables[0][1].columns)
        raise InputError(f"{path.name} is not a dpsokit results file: it has no column {missing}.")
    sheet, header = fitting[0]
    names = _column_names(sheet, header)
    lines = [row for row in sheet.rows() if row[0] > header.row and row[1] != header.cells]
    numeric = [k for k, name in enumerate(names) if name in _NUMBERS]
    kinds = {parse(cells[k])[1] for _, cells in lines for k in numeric if k < len(cells)}
    numbers, ours, rows = Numbers(sheet, kinds, decimal), set(names) >= _OURS, []
    for number, cells in lines:
        sheet.check_width((number, cells), len(names))
        row: Row = dict(zip(names, [*map(label, cells), *[""] * len(names)], strict=False))
        row.pop("", None)
        if (
            str(row.get("format")).isdecimal()
            and "fingerprint" in row
            and int(row["format"]) > FORMAT
        ):
            raise InputError(
                f"{path.name} has results format {row['format']}. Upgrade dpsokit to read it."
            )
        if ours and (
            len(cells) <= names.index("fingerprint")
            or not re.fullmatch(f"{_FINGERPRINT.pattern}|", row["fingerprint"])
        ):
            if number == lines[-1][0] and row["format"] in ("1", "2"):
                break  # torn by a crash
            raise InputError(f"{path.name}, line {number} is damaged. Delete that line to go on.")
        try:
            for name in _NUMBERS:
                if name in row:
                    row[name] = _number(numbers, number, row[name], name, ours)
            for name in ("instance", "configuration") if ours else ("instance",):
                if not row[name]:
                    raise sheet.error(number, f"the {name} is missing: the cell is empty.")
            for name in () if ours else ("instance", "seed"):
                if names_a_total(text := str(row[name])):
                    raise sheet.error(number, f"{text!r} looks like a row of totals, not a run.")
            rows.append(_checked(sheet, number, row) if ours else row)
        except InputError as error:
            raise InputError(f"{error} Mend or delete line {number} to go on.") from None
    if not ours:
        _name_programs(path, rows, names)
    old = set() if "options" in names else set(FIRST_OPTIONS)
    notes = [name for name in names if name and name not in {*COLUMNS, *old}]
    return Results(rows, ours, notes, bool(sheet.delimiter) and not header.above)


def is_empty(content: bytes) -> bool:
    """Nothing, or a header that a crash cut short."""
    start = ",".join(COLUMNS[:10]).encode()  # both formats begin so
    return not re.search(rb"[\r\n]", content) and content[: len(start)] == start[: len(content)]


def _without_torn_line(content: bytes) -> bytes:
    """A crash may cut the last line anywhere, even inside a letter or between two quotes."""
    whole, _, last = content.rpartition(b"\n")
    ours = re.match(rb"format,instance,.*,fingerprint\r?\n", content.removeprefix(codecs.BOM_UTF8))
    torn = ours and re.match(rb"[12](,|$)|\0", last) and not re.search(rb",x[0-9a-f]{12}\W*$", last)
    return whole + b"\n" if torn else content


def _column_names(sheet: Sheet, header: Header) -> list[str]:
    names = [label(cell) for cell in header.cells]
    names = [plain if (plain := "_".join(words(name))) in _KNOWN else name for name in names]
    for field, column in header.columns.items():
        names[column] = field
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise sheet.error(header.row, f"there are two columns called {twice[0]!r}.")
    return names


def _number(numbers: Numbers, line: int, cell: str, name: str, ours: bool) -> Any:
    if cell == "" and name != "cost" and not (ours and name in ("seed", "format")):
        return None
    if name == "cost" and cell.casefold() in ("inf", "infinity"):
        return math.inf
    if not ours and name != "cost" and parse(cell)[0] is None:
        return cell
    value = parse(cell)[0]
    if value is not None and abs(value) >= 2**63:  # such as a 64-bit seed, or w=1e300
        return value if isinstance(value, int) else float(value)
    return numbers.read(line, cell, f"the {name}", signed=True)


def _checked(sheet: Sheet, line: int, row: Row) -> Row:
    row = row if "options" in row else from_format_1(row)
    try:
        if isinstance(json.loads(row["options"]), dict):
            return {"code": ""} | row
    except ValueError:
        pass
    raise sheet.error(line, "the options are damaged.")


def _name_programs(path: Path, rows: list[Row], names: list[str]) -> None:
    """Fill in the configuration of another program's runs, and make sure that it parts them."""
    columns = (
        ["configuration"] if "configuration" in names else [c for c in _PROGRAMS if c in names]
    )
    first: dict[tuple[Any, ...], Row] = {}
    for row in rows:
        row["configuration"] = " ".join(row[c] for c in columns).strip() or path.stem
        row["file"] = str(path.resolve())
        run = tuple(map(row.get, ("configuration", "instance", "fingerprint", "seed", *_REPEATS)))
        if row["seed"] is not None and (twin := first.setdefault(run, row))["cost"] != row["cost"]:
            differing = ", ".join(name for name in row if row[name] != twin[name])
            raise InputError(
                f"{path.name} has two runs of {row['configuration']!r} on {row['instance']} with "
                f"seed {row['seed']}, which differ in {differing}. If they are of two programs, "
                "name those in a column configuration. If of one, number them in a column run."
            )
