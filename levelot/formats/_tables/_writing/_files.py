"""Write tables as CSV and XLSX, in which text stays text."""

import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import Any

from levelot.formats._files import replacing, write_together
from levelot.formats._tables._cells._excel import FORMULA_LIKE, MOST_CELL_LETTERS, MOST_COLUMNS, MOST_ROWS
from levelot.model._errors import InputError

Table = tuple[Sequence[str], Iterable[Sequence[Any]]]

_NOT_FOR_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ROWS_THAT_SET_WIDTHS = 200
_FILTER_ARROW = 3
_LINE_HEIGHT = 15


class Heading(list[str]):
    """A row in bold."""


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    write_together({path: csv_content(header, rows)})


def csv_content(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """UTF-8 with ISO dates. Text that looks like a formula gets an apostrophe in front."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    text = buffer.getvalue()
    # Without the byte-order mark, Excel takes anything but ASCII for the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def write_workbook(
    path: Path, sheets: Mapping[str, Table], filtered: Collection[str] = (), printed: Collection[str] = ()
) -> None:
    """Write a sheet for each (header, rows). Text too long for a cell is cut, and ends in an ellipsis.

    The sheets whose titles are in `filtered` get filters, and keep their first column in view. Those in
    `printed` are one page wide on paper, and a row with one cell is a sentence across all their columns.
    """
    from openpyxl import Workbook

    tables = {title: (header, list(rows)) for title, (header, rows) in sheets.items()}
    for title, (header, rows) in tables.items():
        if len(rows) >= MOST_ROWS or len(header) > MOST_COLUMNS:
            raise InputError(
                f"{path}: the sheet {title!r} would have {len(rows):,} rows and {len(header):,} columns, "
                f"but a workbook holds {MOST_ROWS:,} by {MOST_COLUMNS:,}; write .csv or .json"
            )
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "levelot"
    with replacing(path) as scratch:
        for title, (header, rows) in tables.items():
            sheet = workbook.create_sheet(re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", title)[:31])
            try:
                _fill(sheet, header, rows, title in filtered, title in printed)
            finally:
                # A sheet's temporary file that met a full disk would fail again on exit, unless closed now.
                # StopIteration says that the error has closed it already.
                with suppress(StopIteration):
                    sheet.close()
        # So would the archive, which is why it is packed in memory.
        workbook.save(archive := io.BytesIO())
        scratch.write_bytes(archive.getbuffer())


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return "'" + value if FORMULA_LIKE.match(value) else value
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes")
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    return value


def _fill(
    sheet: Any, header: Sequence[str], rows: Sequence[Sequence[Any]], filtered: bool, printed: bool
) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    def cell(value: Any, styled: bool = False) -> Any:
        if isinstance(value, str):
            value = _xml_safe(value)
            if styled or value.startswith(("=", "#")):
                value = WriteOnlyCell(sheet, value)
                value.data_type = "s"
            return value or None
        if isinstance(value, date):
            dated = WriteOnlyCell(sheet, value)
            dated.number_format = "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
            return dated
        if isinstance(value, float) and not math.isfinite(value):
            return None
        if isinstance(value, float) and float(f"{value:.16g}") != value:
            # openpyxl would write 16 digits, one too few to give this number back.
            value = WriteOnlyCell(sheet, repr(float(value)))
            value.data_type = "n"
        return value

    widths = _widths(header, [row for row in rows if len(row) > 1] if printed else rows)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width + _FILTER_ARROW * filtered
    sheet.freeze_panes = "B2" if filtered else "A2"
    if filtered:
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(header))}{len(rows) + 1}"
    if printed:
        sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
        sheet.page_setup.orientation, sheet.print_title_rows = "landscape", "1:1"
    for number, row in enumerate([Heading(map(str, header)), *rows], 1):
        is_sentence = printed and len(row) == 1
        cells = [cell(value, styled=is_sentence or isinstance(row, Heading)) for value in row]
        for title in cells if isinstance(row, Heading) else ():
            title.font = Font(name="Calibri", size=11, bold=True)
        if is_sentence:
            cells[0].alignment = Alignment(wrap_text=True, vertical="top")
            sheet.merged_cells.add(f"A{number}:{get_column_letter(len(header))}{number}")
            sheet.row_dimensions[number].height = _LINE_HEIGHT * math.ceil(len(row[0]) / sum(widths))
        sheet.append(cells)


def _xml_safe(text: str) -> str:
    """Escape what XML cannot hold in the way that Excel does, as _x001B_."""
    text = _NOT_FOR_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    return text if len(text) <= MOST_CELL_LETTERS else text[: MOST_CELL_LETTERS - 1] + "…"


def _widths(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[int]:
    widths = [len(str(title)) for title in header]
    for row in rows[:_ROWS_THAT_SET_WIDTHS]:
        for column, value in enumerate(row[: len(widths)]):
            letters = len(f"{value:.10g}" if isinstance(value, float) else str(value))
            widths[column] = max(widths[column], letters)
    return [min(max(width, 6), 50) + 2 for width in widths]
