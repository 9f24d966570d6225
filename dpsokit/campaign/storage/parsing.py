"""Reading a results file: ours or another program's, however a spreadsheet has saved it."""

import codecs
import json
import math
import re
from pathlib import Path
from typing import Any, NamedTuple

from ..._support.user_code import warn
from ...algorithms.table import FIRST_OPTIONS
from ...errors import InputError
from ...files.cells import is_number, label
from ...files.headers import RESULT_COLUMNS, Choices, Header, find_header
from ...files.numeric import Numbers
from ...files.remarks import words
from ...files.sheets import Sheet, SheetRow, sheets_in
from ...files.totals import names_a_total
from .columns import COLUMNS, FORMAT, NUMBERS, Row, from_format_1

_NUMBERS = (*NUMBERS, "w", "c1", "c2", "m", "sigma")
_PROGRAMS = ("configuration", "algorithm", "method", "solver", "program", "config", "heuristic")
_REPEATS = ("run", "repetition", "replicate", "rep", "trial")
_KNOWN = {*COLUMNS, *FIRST_OPTIONS, *_PROGRAMS, *_REPEATS}
_OURS = set(COLUMNS) - {"options", "code"}
_FIELDS = RESULT_COLUMNS | {"algorithm": "|".join(_PROGRAMS)}


class Results(NamedTuple):
    rows: list[Row]
    ours: bool  # it has every column that resuming needs
    notes: list[str]  # columns that a user has added
    only_table: bool  # it is text, and there is nothing above its header


def parse_results(
    path: Path, content: bytes, decimal: str | None, encoding: str | None, columns: Any = None
) -> Results:
    choices = Choices(_FIELDS, columns, decimal=decimal)
    if is_empty(content):
        return Results([], True, [], True)
    sheet, header = _find_table(sheets_in(path, _without_torn_line(content), encoding), choices)
    names = _column_names(sheet, header)
    top = header.row
    lines = [line for line in sheet.rows() if line.number > top.number and line.cells != top.cells]
    numeric = {name: k for k, name in enumerate(names) if name in _NUMBERS}
    cells = (line.at(k) for line in lines for k in numeric.values())
    numbers = Numbers(sheet, cells, decimal)
    ours = set(names) >= _OURS
    rows = []
    for line in lines:
        sheet.check_width(*line, len(names))
        row: Row = {name: label(line.at(k)) for k, name in enumerate(names) if name}
        version = row.get("format", "")
        if "fingerprint" in row and version.isdecimal() and int(version) > FORMAT:
            raise InputError(
                f"{path.name} has results format {version}. Upgrade dpsokit to read it."
            )
        if ours and _is_damaged(line, names.index("fingerprint")):
            if line is lines[-1] and version in ("1", "2"):
                break  # torn by a crash
            raise InputError(
                f"{path.name}, line {line.number} is damaged. Delete that line to go on."
            )
        row.setdefault("instance", path.stem)
        row.setdefault("seed", None)
        try:
            for name in numeric:
                row[name] = _number(numbers, line.number, row[name], name, ours)
            rows.append(_checked(sheet, line.number, row, ours))
        except InputError as error:
            raise InputError(f"{error} Mend or delete line {line.number} to go on.") from None
    if not ours:
        _name_programs(path, rows, names)
    old = set() if "options" in names else set(FIRST_OPTIONS)
    notes = [name for name in names if name and name not in {*COLUMNS, *old}]
    return Results(rows, ours, notes, bool(sheet.delimiter) and not header.above)


def _find_table(sheets: list[Sheet], choices: Choices) -> tuple[Sheet, Header]:
    tables = []
    for sheet in sheets:
        is_ours = any("fingerprint" in row.cells for row in sheet.head)  # it needs no naming
        told = Choices(_FIELDS) if is_ours else choices
        fields = _FIELDS if "algorithm" in told.columns else RESULT_COLUMNS
        header = find_header(sheet, fields, told)
        # A user who names the columns may have a single instance, or a single run on each.
        needed = ["cost", *told.columns] if told.columns else RESULT_COLUMNS
        missing = {told.columns.get(name, name) for name in needed if name not in header.columns}
        tables.append((sheet, header, missing))
    sheet, header, missing = min(tables, key=lambda table: len(table[2]))
    if missing:
        raise InputError(
            f"{sheet.label} is not a dpsokit results file: it has no column "
            f"{' or '.join(sorted(missing))}. To report on another program's, say which is its "
            "algorithm, instance, seed and cost with --columns (columns=), as in cost=HEADER."
        )
    if sum(not missing for _, _, missing in tables) > 1:
        raise InputError(
            f"{sheet.label}: there are results on several sheets. Save each as a file."
        )
    if "instance" not in header.columns:
        warn(f"{sheet.label}: all its runs were taken to be on one instance.")
    return sheet, header


def _is_damaged(line: SheetRow, column: int) -> bool:
    """Whether its fingerprint, which is written last, is cut off."""
    return len(line.cells) <= column or not re.fullmatch("x[0-9a-f]{12}|", label(line.at(column)))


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
    found = {k: field.replace("algorithm", "configuration") for field, k in header.columns.items()}
    names = []
    for column, text in enumerate(map(label, header.row.cells)):
        plain = "_".join(words(text))
        if column in found:
            names.append(found[column])
        elif plain in found.values():  # the user has named another column for this
            names.append(f"{text} (unused)")
        else:
            names.append(plain if plain in _KNOWN else text)
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise sheet.error(header.row.number, f"there are two columns called {twice[0]!r}.")
    return names


def _number(numbers: Numbers, line: int, cell: str, name: str, ours: bool) -> Any:
    if cell == "" and name != "cost" and not (ours and name in ("seed", "format")):
        return None
    if name == "cost" and cell.casefold() in ("inf", "infinity"):
        return math.inf
    if not ours and name != "cost" and not is_number(cell):
        return cell
    value = numbers.value(cell)
    if value is not None and abs(value) >= 2**63:  # such as a 64-bit seed, or w=1e300
        return int(cell) if cell.isdecimal() else float(value)
    return numbers.read(line, cell, f"the {name}", signed=True)


def _checked(sheet: Sheet, line: int, row: Row, ours: bool) -> Row:
    for name in ("instance", "configuration") if ours else ("instance",):
        if not row[name]:
            raise sheet.error(line, f"the {name} is missing: the cell is empty.")
    if not ours:
        if names_a_total(row["instance"]) or names_a_total(row["seed"]):
            raise sheet.error(line, "this looks like a row of totals, not a run.")
        return row
    row = row if "options" in row else from_format_1(row)
    try:
        if isinstance(json.loads(row["options"]), dict):
            return {"code": ""} | row
    except ValueError:
        pass
    raise sheet.error(line, "the options are damaged.")


def _name_programs(path: Path, rows: list[Row], names: list[str]) -> None:
    """Fill in the configuration of another program's runs, and make sure that it parts them."""
    columns = [name for name in _PROGRAMS if name in names]
    if "configuration" in columns:
        columns = ["configuration"]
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
                "or on two instances, name that column (--columns). If not, add a column run."
            )
