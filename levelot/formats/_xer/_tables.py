"""The tab-separated tables of an XER file: %T names one, %F lists its fields, and %R is a row."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from levelot.formats._schedule._work_time import Moment, parse_moment
from levelot.formats._source import Source
from levelot.formats._text import decode
from levelot.model._errors import InputError, shown
from levelot.model._values import LARGEST_AMOUNT

# The tables that are read, and the fields that each must have. Any other table is skipped unread.
_NEEDED = {
    "CURRTYPE": (),
    "PROJECT": ("proj_id",),
    "PROJWBS": (),
    "SCHEDOPTIONS": (),
    "CALENDAR": ("clndr_id",),
    "RSRC": ("rsrc_id",),
    "RSRCRATE": ("rsrc_id",),
    "UMEASURE": (),
    "ROLES": (),
    "ROLERATE": (),
    "ROLELIMIT": (),
    "SHIFTPER": (),
    "RSRCCURVDATA": (),
    "PROJCOST": (),
    "TASK": ("task_id", "task_code"),
    "TASKPRED": ("task_id", "pred_task_id"),
    "TASKRSRC": ("task_id",),
}
# A stray tab in one of these would put every later value in the wrong field.
_STRICT = ("TASK", "TASKPRED", "TASKRSRC")
_NAMES = (
    *("proj_short_name", "wbs_name", "wbs_short_name", "clndr_name", "task_code", "task_name"),
    *("rsrc_name", "rsrc_short_name", "role_name", "role_short_name"),
)
_NUMERIC_FIELDS = ("_hr_cnt", "_qty", "_cost", "_per_hr")

_OTHER_MARK = {".": ",", ",": "."}
_GROUPED = {
    mark: re.compile(rf"-?[1-9]\d{{0,2}}(\{group}\d{{3}})+(\{mark}\d*)?")
    for mark, group in _OTHER_MARK.items()
}
_RECORD = re.compile(r"\s*((%[TFR]|ERMHDR) *\t|%E\W*$)", re.IGNORECASE)
_FRACTION = re.compile(r"-?\d*([.,])\d+")


@dataclass(slots=True)
class Table:
    name: str
    fields: dict[str, int] = field(default_factory=dict)
    decimal_mark: str = "."


@dataclass(slots=True)
class Row:
    """A field that the table or the row lacks is blank."""

    table: Table
    line: int
    cells: list[str]

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def __getitem__(self, name: str) -> str:
        column = self.table.fields.get(name, len(self.cells))
        text = self.cells[column].strip() if column < len(self.cells) else ""
        return _unquoted(text) if '"' in text else text

    def code(self, name: str) -> str:
        """One of P6's own words, such as TT_Task, in lower case."""
        return self[name].lower()

    def number(self, name: str) -> float:
        text, mark = self[name], self.table.decimal_mark
        if _GROUPED[mark].fullmatch(text):
            text = text.replace(_OTHER_MARK[mark], "")
        try:
            if abs(value := float(text.replace(mark, ".") or 0)) <= LARGEST_AMOUNT:
                return value
        except ValueError:
            pass
        raise InputError(f"{self.place}: {name} is {shown(self[name])}; it must be a number like 7{mark}5")

    def moment(self, name: str) -> Moment | None:
        return parse_moment(text, f"{self.place}: {name}") if (text := self[name]) else None


def _unquoted(text: str) -> str:
    """P6 doubles every quotation mark, so a single one at each end was put there by a spreadsheet."""
    opening = len(text) - len(text.lstrip('"'))
    if opening % 2 and text.endswith('"'):
        text = text[1:-1].replace('""', '"')
    return text.replace('""', '"')


Tables = dict[str, list[Row]]


def read_tables(source: Source) -> Tables:
    """P6 mixes a Windows code page with notes in UTF-8, so only the names decide the encoding."""
    if b"%T\t" not in source.data:
        return _parse(decode(source.data, source.encoding, source.notes), source.notes)
    data = source.data.removeprefix(codecs.BOM_UTF8)
    tables = _parse(data.decode("latin-1"), source.notes)
    _decode_names([row for rows in tables.values() for row in rows], source)
    return tables


def _decode_names(rows: list[Row], source: Source) -> None:
    """Each name goes on its row's line, so that an error gives the line in the file."""
    lines = [""] * max((row.line for row in rows), default=0)
    columns = {row.line: _name_columns(row) for row in rows}
    for row in rows:
        lines[row.line - 1] = "\t".join(row.cells[column] for column in columns[row.line])
    decoded = decode("\n".join(lines).encode("latin-1"), source.encoding, source.notes).split("\n")
    if len(decoded) < len(lines):
        raise InputError(f"the file is not in {source.encoding}; name the right --encoding")
    for row in rows:
        for column, name in zip(columns[row.line], decoded[row.line - 1].split("\t"), strict=False):
            row.cells[column] = name


def _name_columns(row: Row) -> list[int]:
    return [
        column for name in _NAMES if (column := row.table.fields.get(name, len(row.cells))) < len(row.cells)
    ]


def _parse(text: str, notes: list[str]) -> Tables:
    tables: Tables = {name: [] for name in _NEEDED}
    header: list[str] = []
    table, has_tables, has_end = None, False, False
    for line, cells in _records(text):
        kind = cells[0].strip().upper()
        if kind == "ERMHDR":
            header = cells
        elif kind == "%T":
            name = "".join(cells[1:2]).strip().upper()
            table, has_tables, has_end = Table(name) if name in _NEEDED else None, True, False
        elif kind.startswith("%E"):
            table, has_end = None, True
        elif kind == "%F" and table:
            table.fields = {name.strip().lower(): column for column, name in enumerate(cells) if name.strip()}
        elif kind == "%R" and table:
            tables[table.name].append(_checked(Row(table, line, cells)))
    if not has_tables:
        raise InputError("this is not an XER file: it has no line of %T, a tab and a table's name")
    if not has_end:
        notes.append(
            "Warning: the closing %E is missing. If the file was cut short, links or assignments are lost."
        )
    _set_decimal_mark(tables, header, notes)
    return tables


def _records(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each record's first line number and cells. A line break in a name carries a row on to the next line."""
    first, pieces = 0, [""]
    for number, line in enumerate(re.split(r"\r{0,2}\n|\r", text.replace("\0", "")), 1):
        if _RECORD.match(line):
            yield first, " ".join(pieces).split("\t")
            first, pieces = number, [line.lstrip()]
        elif line.strip() and pieces[0][:2].upper() == "%R":
            pieces.append(line)
    yield first, " ".join(pieces).split("\t")


def _checked(row: Row) -> Row:
    table = row.table
    for name in _NEEDED[table.name]:
        if name not in table.fields:
            raise InputError(f"{row.place}: table {table.name} has no field {name}; its %F line must list it")
    if table.name in _STRICT and "".join(row.cells[max(table.fields.values()) + 1 :]).strip():
        raise InputError(
            f"{row.place}: the row has more values than table {table.name} has fields; remove the stray tab"
        )
    return row


def _set_decimal_mark(tables: Tables, header: list[str], notes: list[str]) -> None:
    """The decimal mark of the header's currency holds for every number, unless the numbers disprove it."""
    currency = next((cell.strip().upper() for cell in reversed(header) if cell.strip()), "")
    # The other currencies are only those that P6 can show.
    tables["CURRTYPE"] = [row for row in tables["CURRTYPE"] if row["curr_short_name"].upper() == currency]
    marks = (row["decimal_symbol"] for row in tables["CURRTYPE"])
    mark = "," if next(marks, ".") == "," else "."
    rows = [row for name in ("TASK", "TASKPRED", "TASKRSRC", "RSRCRATE") for row in tables[name]]
    if _marks_in_use(rows) == {_OTHER_MARK[mark]}:
        mark = _OTHER_MARK[mark]
        notes.append(
            f"The numbers have {mark!r} as their decimal mark, although the file does not declare it."
        )
    for row in (*rows, *tables["ROLERATE"], *tables["ROLELIMIT"], *tables["RSRCCURVDATA"]):
        row.table.decimal_mark = mark


def _marks_in_use(rows: list[Row]) -> set[str]:
    """Marks that can only be decimal. The one in 1.234 might group thousands."""
    tables = {id(row.table): row.table for row in rows}
    columns = {
        key: [column for name, column in table.fields.items() if name.endswith(_NUMERIC_FIELDS)]
        for key, table in tables.items()
    }
    values = {row.cells[n].strip() for row in rows for n in columns[id(row.table)] if n < len(row.cells)}
    fractions = filter(None, map(_FRACTION.fullmatch, values))
    return {found[1] for found in fractions if not _GROUPED[_OTHER_MARK[found[1]]].fullmatch(found[0])}
