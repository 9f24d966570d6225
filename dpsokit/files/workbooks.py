"""The cells of xlsx, xls and ods workbooks, and what the cells alone do not tell."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import chain, repeat
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ..errors import InputError
from .cells import UNSAVED_FORMULA
from .text import check_file_size

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MAX_CELLS = 20_000_000  # calamine makes room for the whole rectangle that a sheet's cells span

Marks = dict[str, tuple[set[int], list[tuple[int, int]]]]  # hidden rows, formulas with no value


def read(path: Path, content: bytes) -> list[tuple[str, Any, set[int]]]:
    """Each sheet's name, a function that gives its rows, and the numbers of its hidden rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        marks = _zip_marks(path, content) if content[:2] == b"PK" else _xls_marks(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = []
        for name in (s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet):
            hidden, formulas = marks.get(name, (set(), []))
            sheets.append((name, partial(_lines, book.get_sheet_by_name(name), formulas), hidden))
        return sheets
    except InputError:
        raise
    except Exception as error:  # each library raises many kinds for a damaged file
        raise InputError(f"{path.name} is damaged, locked, or no workbook ({error}).") from None


def _lines(sheet: Any, formulas: list[tuple[int, int]]) -> Iterator[list[Any]]:
    by_row: dict[int, list[int]] = {}
    for row, column in formulas:
        by_row.setdefault(row, []).append(column)
    margin = [""] * (sheet.start or (0, 0))[1]
    rows: Iterator[list[Any]] = chain(sheet.iter_rows() if sheet.start else [], repeat([]))
    for number in range(1, max([(sheet.end or (-1, 0))[0] + 1, *by_row]) + 1):
        cells = margin + next(rows)
        for column in by_row.get(number, []):
            cells += [""] * (column - len(cells))
            cells[column - 1] = UNSAVED_FORMULA
        yield cells


def _xls_marks(content: bytes) -> Marks:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    return {s.name: ({k + 1 for k, r in s.rowinfo_map.items() if r.hidden}, []) for s in book}


def _zip_marks(path: Path, content: bytes) -> Marks:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_file_size(path, sum(part.file_size for part in archive.infolist()), 256)
        if "content.xml" in archive.namelist():
            return dict(_ods_marks(archive))
        book = archive.read("xl/workbook.xml")
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): link.get("Target", "") for link in links}
        marks = {}
        for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
            part = parts[next(value for key, value in sheet.items() if key.endswith("}id"))]
            xml = archive.read(part[1:] if part.startswith("/") else f"xl/{part}")
            marks[sheet.get("name", "")] = _xlsx_marks(path, xml, b"fullCalcOnLoad" in book)
        return marks


def _xlsx_marks(path: Path, xml: bytes, uncalculated: bool) -> tuple[set[int], list[Any]]:
    # A parser would take several times as long as calamine needs for the cells themselves.
    from openpyxl.utils.cell import coordinate_to_tuple

    cell = rb'<c\b[^>]*?\br="(\w+)"[^>]*(?<!/)>'
    far = re.search(rb' r="(?:\d{5}|[C-X][A-Z]{2}\d)', xml)  # from row 10,000 or column 2,055
    filled = [coordinate_to_tuple(a.decode()) for a in re.findall(cell, xml)] if far else [(0, 0)]
    rows, columns = map(max, zip(*filled, (0, 0), strict=True))
    if rows * columns > _MAX_CELLS:
        raise InputError(f"{path.name} spans {rows:,} by {columns:,} cells. Delete the stray ones.")
    tags = re.findall(rb'<row\b[^>]*\bhidden="(?:1|true)"[^>]*', xml)
    hidden = {int(number) for tag in tags for number in re.findall(rb'\br="(\d+)"', tag)}
    formula = cell + rb"<f\b(?:[^>]*/>|[^<]*</f>)(?:<v>([^<]*))?"
    values = re.findall(formula, xml) if b"</f>" in xml else []
    # Some libraries save 0 for every formula, and ask the spreadsheet to work them out on opening.
    none_saved = uncalculated and all(value in (b"", b"0") for _, value in values)
    return hidden, [coordinate_to_tuple(a.decode()) for a, _ in values if none_saved]


def _ods_marks(archive: zipfile.ZipFile) -> Iterator[tuple[str, tuple[set[int], list[Any]]]]:
    table, rows, hidden = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}", 0, set[int]()
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        if element.tag == f"{table}table-row":
            count = int(element.get(f"{table}number-rows-repeated", 1))
            if element.get(f"{table}visibility", "visible") != "visible":
                hidden.update(range(rows + 1, rows + 1 + min(count, 5000)))
            rows += count
            element.clear()
        elif element.tag == f"{table}table":
            yield element.get(f"{table}name", ""), (hidden, [])
            rows, hidden = 0, set()
