"""An XER file's tables, to edit in place."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from levelot.formats._marks import datetime_of
from levelot.formats._schedule._parts import DatedSchedule
from levelot.formats._schedule._work_time import Moment
from levelot.formats._source import Source
from levelot.formats._write_back._exact_text import exact_codec
from levelot.formats._xer import read_schedule
from levelot.formats._xer._tables import read_tables

# A line that opens no record carries on the one before it, whose name had a line break.
_RECORD_START = re.compile(r"(?<=[\r\n])(?=[^\S\r\n]*(?:%[TFR] *\t|%E))", re.IGNORECASE)
# P6 wants each table after those that it refers to. A table that we add goes before the first of these.
_LATER_TABLES = {
    "UDFTYPE": ("PROJECT", "TASK"),
    "TASKRSRC": ("TASKACTV", "UDFVALUE"),
    "TASKPRED": ("TASKRSRC", "TASKACTV", "UDFVALUE"),
    "UDFVALUE": (),
}


class Line:
    """A record, with its own line end and any blank lines after it."""

    __slots__ = ("end", "is_removed", "text")

    def __init__(self, whole: str) -> None:
        self.text = whole.rstrip("\r\n\x1a\0")
        self.end = whole[len(self.text) :]
        self.is_removed = False


@dataclass
class _Table:
    name: str
    lines: list[Line]
    header: Line | None = None
    columns: dict[str, int] = field(default_factory=dict)

    def column(self, name: str) -> int:
        """A new field goes last, where the rows that are not edited leave it blank."""
        assert self.header is not None
        if name not in self.columns:
            self.header.text = f"{self.header.text.rstrip()}\t{name}"
            self.columns[name] = self.header.text.count("\t")
        return self.columns[name]


class XerRow:
    def __init__(self, table: _Table, line: Line) -> None:
        self._table, self._line, self._cells = table, line, line.text.split("\t")

    def __getitem__(self, name: str) -> str:
        column = self._table.columns.get(name, len(self._cells))
        return self._cells[column].strip().strip('"') if column < len(self._cells) else ""

    def __setitem__(self, name: str, value: str) -> None:
        if value != self[name]:
            column = self._table.column(name)
            self._cells += [""] * (max(self._table.columns.values()) + 1 - len(self._cells))
            self._cells[column] = value
            self._line.text = "\t".join(self._cells)

    def set_moment(self, name: str, moment: Moment | None) -> None:
        self[name] = datetime_of(moment).isoformat(" ", "minutes") if moment else ""

    def remove(self) -> None:
        self._line.is_removed = True


class XerText:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._codec = exact_codec(source.data)
        text = source.data.decode(self._codec)
        self._line_end = found[0] if (found := re.search(r"\r*\n|\r", text)) else "\r\n"
        # What comes before the first table, and the closing line, count as tables with no name.
        self._tables = [_Table("", [])]
        for line in map(Line, _RECORD_START.split(text)):
            kind = line.text.lstrip("\ufeff \t")[:2].upper()
            if kind in ("%T", "%E"):
                name = "".join(line.text.split("\t")[1:2]) if kind == "%T" else ""
                self._tables.append(_Table(name.strip().upper(), []))
            table = self._tables[-1]
            table.lines.append(line)
            if kind == "%F":
                names = enumerate(name.strip().lower() for name in line.text.split("\t"))
                table.header, table.columns = line, {name: column for column, name in names if name}

    @cached_property
    def decimal_mark(self) -> str:
        return read_tables(replace(self._source, notes=[]))["TASK"][0].table.decimal_mark

    def schedule(self, source: Source) -> DatedSchedule:
        return read_schedule(replace(source, data=self.content(keep_lines=True)))

    def rows(self, name: str) -> list[XerRow]:
        return [
            XerRow(table, line)
            for table in self._tables
            if table.name == name
            for line in table.lines
            if line.text.lstrip()[:2].upper() == "%R" and not line.is_removed
        ]

    def add(self, name: str, values: Mapping[str, str]) -> XerRow:
        table = next((t for t in self._tables if t.name == name and t.header), None) or self._new(
            name, values
        )
        line = Line("%R" + self._line_end)
        table.lines.append(line)
        row = XerRow(table, line)
        for field_name, value in values.items():
            row[field_name] = value
        return row

    def _new(self, name: str, values: Mapping[str, str]) -> _Table:
        title, header = Line(f"%T\t{name}{self._line_end}"), Line(f"%F{self._line_end}")
        table = _Table(name, [title, header], header)
        for field_name in values:
            table.column(field_name)
        later = (*_LATER_TABLES[name], "")
        places = (place for place, other in enumerate(self._tables) if place and other.name in later)
        self._tables.insert(next(places, len(self._tables)), table)
        return table

    def content(self, *, keep_lines: bool = False) -> bytes:
        lines = [line for table in self._tables for line in table.lines if keep_lines or not line.is_removed]
        parts = []
        for line in lines:
            # Only the file's last line may lack an end, and rows may have been added after it.
            is_ended = line is lines[-1] or "\n" in line.end or "\r" in line.end
            parts += ["" if line.is_removed else line.text, line.end if is_ended else self._line_end]
        return "".join(parts).encode(self._codec)
