"""Finding the sheet that holds the jobs, and its header."""

from contextlib import suppress
from itertools import islice

from ..errors import InputError
from .cells import is_number
from .headers import JOB_COLUMNS, Choices, Header, find_header
from .sheets import Sheet, label, loosely

REQUIRED = ("processing time", "due date")


def find_jobs(sheets: list[Sheet], choices: Choices) -> tuple[Sheet, Sheet, Header]:
    """The sheet with the jobs; the same, turned if its jobs run across; and their header."""
    sheets = [s for s in sheets if s.head and not choices.ignores(s.title)] or sheets[:1]
    # In a matrix, jobs called P and D would look like headers.
    sheets = [s for s in sheets if not s.is_matrix] or sheets
    found = []
    for source in [s for s in sheets if loosely(s.title) == "jobs"] or sheets:
        if not source.head:
            raise InputError(f"{source.label} is empty.")
        sheet, widths = source, {len(cells) - cells.count("") for _, cells in source.head}
        if choices.listed == len(source.head) and min(widths) > choices.listed + source.is_frame:
            sheet = source.transposed()
        header = find_header(sheet, JOB_COLUMNS, choices)
        if not _fits(header) and not list(islice(source.rows(), 50, 51)):
            with suppress(InputError):
                across = find_header(turned := source.transposed(), JOB_COLUMNS, choices)
                sheet, header = (turned, across) if _fits(across) else (sheet, header)
        found.append((source, sheet, header))
    fitting = [table for table in found if _fits(table[2])]
    if len(fitting) > 1:
        both = " and ".join(source.label for source, *_ in fitting)
        raise InputError(f"{both} each hold jobs. Name the sheet to solve 'jobs'.")
    source, sheet, header = max(fitting or found, key=lambda table: len(table[2].columns))
    for field, column in choices.columns.items():
        if field in JOB_COLUMNS and field not in header.columns:
            raise InputError(f"{sheet.label} has no column {column!r} to use as the {field}.")
    if not fitting:
        raise _no_header(sheet, header)
    return source, sheet, header


def _fits(header: Header) -> bool:
    return all(field in header.columns for field in REQUIRED)


def _no_header(sheet: Sheet, header: Header) -> InputError:
    if header.columns or sum(map(is_number, sheet.head[0][1])) < 2 or sheet.is_frame:
        missing = " or the ".join(field for field in REQUIRED if field not in header.columns)
        found = ", ".join(repr(label(cell)) for cell in header.cells if cell != "")
        return sheet.error(
            header.row,
            f"no column holds the {missing}; found {found:.200}. A jobs table has the headers "
            "name, processing time, due date, and optionally weight and family.",
        )
    counts = [len(cells) - cells.count("") for _, cells in islice(sheet.rows(), 4000)]
    n, rest = divmod(sum(counts), 125 * 3)
    if n in (40, 50, 100) and not rest and max(counts) > 10:
        return InputError(
            f"{sheet.label} looks like OR-Library's file of 125 instances with {n} jobs. Load them "
            f"by name: wt{n}_1 to wt{n}_125, or all as the suite wt{n}."
        )
    if len(counts) == 3 < min(counts):
        return InputError(
            f"{sheet.label} has no header. Its three rows look like OR-Library's: processing "
            "times, weights and due dates. If so, name them p,w,d."
        )
    return InputError(f"{sheet.label} has no header, so its columns must be named.")
