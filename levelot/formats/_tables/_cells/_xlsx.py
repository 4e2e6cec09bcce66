"""A workbook's sheets as text, after a check that it is safe to unpack."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, time, timedelta
from functools import cached_property, lru_cache
from itertools import islice, takewhile
from typing import Any, NamedTuple
from xml.parsers import expat

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries

from levelot.formats._files import MOST_BYTES
from levelot.formats._tables._cells._excel import MOST_ROWS
from levelot.formats._tables._cells._sheet import Merge, Sheet, filled_rows
from levelot.formats._tables._cells._typed import UNCALCULATED
from levelot.formats._tables._cells._units import unit_in
from levelot.model._errors import InputError

# Real sheets shrink to about a tenth. Small files are let through whatever their ratio.
_MOST_EXPANSION = 100
_HARMLESS_BYTES = 10_000_000
_MOST_PARTS = 10_000
_MOST_NESTING = 100
_BYTES_INSPECTED = 100_000
# Any tag may have a namespace prefix.
_FORMULA_RESULT = re.compile(rb"<(?:/(?:\w+:)?f|(?:\w+:)?f\s[^<>]*/|(?:\w+:)?f/)>\s*(?:<(?:\w+:)?v>([^<]*))?")
_MERGED_RANGE = re.compile(rb"""mergeCell\s[^<>]*?ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")
# openpyxl says that every workbook asks for this, unless it says otherwise.
_ASKS_TO_CALCULATE = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_FORMAT_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|General|.')


class _Markup(NamedTuple):
    """What openpyxl does not tell of a sheet that it streams. `no_results` are values that stand for none."""

    merges: list[Merge]
    no_results: tuple[int | None, ...]


class Workbook:
    """Reads a sheet only when it is asked for, since most of a workbook may be of no use to us."""

    def __init__(self, data: bytes) -> None:
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("this is an old .xls workbook, or has a password; save it as .xlsx without one")
        if not data.startswith(b"PK"):
            raise InputError("this is not a workbook; if it is text, give it the extension .csv")
        self._data = data
        self._markups: dict[str, _Markup] = {}
        with _reading():
            _inspect(zipfile.ZipFile(io.BytesIO(data)))
            self._reader = _opened(data, results=True)
            visible_first = sorted(self._reader.wb.worksheets, key=lambda s: s.sheet_state != "visible")
            self.titles: list[str] = [sheet.title for sheet in visible_first]
            self.hidden = {sheet.title for sheet in visible_first if sheet.sheet_state != "visible"}

    def sheet(self, title: str, most_rows: int = MOST_ROWS) -> Sheet:
        stored_numbers: set[str] = set()
        with _reading():
            rows = filled_rows(islice(self._grid(title, stored_numbers), most_rows))
            return Sheet(rows, title, merges=self._markup(title).merges, stored_numbers=stored_numbers)

    def _grid(self, title: str, stored_numbers: set[str]) -> Iterator[list[str]]:
        no_results = self._markup(title).no_results
        formulas = _cells(self._formulas[title]) if no_results else None
        for cells in _cells(self._reader.wb[title]):
            texts = [_text(cell, stored_numbers) for cell in cells]
            for column, twin in enumerate(next(formulas) if formulas else ()):
                cell = cells[column]
                if twin.data_type == "f" and cell.data_type not in ("s", "str") and _raw(cell) in no_results:
                    texts[column] = UNCALCULATED
            yield texts

    @cached_property
    def _formulas(self) -> Any:
        return _opened(self._data, results=False).wb

    def _markup(self, title: str) -> _Markup:
        if title not in self._markups:
            archive, parser = self._reader.archive, self._reader.parser
            xml = archive.read(
                next(part.target for sheet, part in parser.find_sheets() if sheet.name == title)
            )
            corners = (range_boundaries(cells.decode()) for cells in _MERGED_RANGE.findall(xml))
            merges = [Merge(top, bottom, left - 1, right - 1) for left, top, right, bottom in corners]
            results = set(_FORMULA_RESULT.findall(xml))
            no_results: tuple[int | None, ...] = (None,) if b"" in results else ()
            # XlsxWriter stores 0 for every formula, and leaves the rest to the program that opens the file.
            if results - {b""} == {b"0"} and _ASKS_TO_CALCULATE.search(
                archive.read(parser.workbook_part_name)
            ):
                no_results = (None, 0)
            self._markups[title] = _Markup(merges, no_results)
        return self._markups[title]


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # These are about styles and extensions, which we do not use.
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:  # A damaged part can make openpyxl raise nearly anything.
        raise InputError(f"the workbook is damaged, or is not an .xlsx file ({str(error)[:100]!r})") from None


def _opened(data: bytes, results: bool) -> Any:
    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)
    reader.read()
    return reader


def _raw(cell: Any) -> Any:
    """A 0 in a cell that is formatted as a date comes to us as midnight."""
    return 0 if cell.value in (time(), timedelta()) else cell.value


def _cells(sheet: Any) -> Iterator[Any]:
    # The size that a sheet declares is often wrong.
    sheet.reset_dimensions()
    return iter(sheet.iter_rows())


def _inspect(archive: zipfile.ZipFile) -> None:
    """Refuse what would exhaust memory."""
    parts = archive.infolist()
    if len(parts) > _MOST_PARTS:
        raise InputError(f"the workbook has {len(parts):,} parts; the limit is {_MOST_PARTS:,}")
    # zipfile never unpacks more than the size that a part declares.
    size, packed = sum(part.file_size for part in parts), sum(part.compress_size for part in parts)
    if size > min(MOST_BYTES, max(_HARMLESS_BYTES, _MOST_EXPANSION * packed)):
        raise InputError(
            f"the workbook would expand to {size // 1_000_000:,} MB; the limit is "
            f"{MOST_BYTES // 1_000_000} MB, and {_MOST_EXPANSION} times its packed size"
        )
    for part in parts:
        with archive.open(part) as file:
            _inspect_xml(file.read(part.file_size))


def _inspect_xml(content: bytes) -> None:
    """Entities are declared before the first element, so the opening of a part is enough to find them."""
    depth, begun = 0, False

    def step(by: int) -> None:
        nonlocal depth, begun
        depth, begun = depth + by, True
        if depth > _MOST_NESTING:
            raise InputError(f"the workbook's XML is nested more than {_MOST_NESTING} deep")

    def refuse(*_: object) -> None:
        raise InputError("the workbook declares XML entities, which no spreadsheet program writes")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = lambda name, attributes: step(1)
    parser.EndElementHandler = lambda name: step(-1)
    # Pictures and macros are not XML.
    with suppress(expat.ExpatError):
        for start in range(0, len(content), _BYTES_INSPECTED):
            parser.Parse(content[start : start + _BYTES_INSPECTED])
            if begun:
                break


def _text(cell: Any, stored_numbers: set[str]) -> str:
    """A number with a decimal point is added to `stored_numbers`."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        if "_x" in value:
            value = re.sub(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", lambda code: chr(int(code[1], 16)), value)
        # An indent shows an outline, as leading spaces do.
        return "  " * int(cell.alignment.indent) + value if cell.has_style else value
    if type(value) in (int, float):
        in_hundredths, unit = _format_shows(cell.number_format) if cell.has_style else (False, "")
        number = f"{value * 100:.15g}" if in_hundredths else repr(value).removesuffix(".0")
        if "." in number:
            stored_numbers.add(number.lstrip("-"))
        return number + unit
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes").removesuffix(" 00:00")
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute)
    return f"{value / timedelta(hours=1):.4f} h" if isinstance(value, timedelta) else str(value)


@lru_cache(maxsize=256)
def _format_shows(number_format: str | None) -> tuple[bool, str]:
    """Whether a number is shown times 100, and the unit after it, as in 0 "weeks", which the cell lacks.

    Only a bare % multiplies. In quotes or after a backslash it is a label like any other.
    """
    tokens = list(takewhile(";".__ne__, _FORMAT_TOKEN.findall(number_format or "")))
    after_digits = list(takewhile(lambda token: token not in ("0", "#", "?", "General"), reversed(tokens)))
    # Padding, fill, colours and conditions show no text.
    label = "".join(token.strip('"\\') for token in reversed(after_digits) if token[0] not in "_*[")
    is_percent, words = "%" in tokens or "%" in label, label.replace("%", "").strip()
    unit = unit_in(words)
    is_time = (unit.time or unit.per_time) and not unit.unknown and (len(words) > 1 or words in "hdw")
    return "%" in tokens, "%" * is_percent + (f" {words}" if is_time else "")
