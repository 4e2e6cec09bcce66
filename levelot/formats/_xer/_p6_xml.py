"""P6 XML, which holds what the tables of an XER file hold, under other names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from xml.etree.ElementTree import Element

from levelot.formats._schedule._parts import DatedSchedule
from levelot.formats._schedule._work_time import DAY, parse_clock, parse_moment
from levelot.formats._source import Source
from levelot.formats._xer._calendars import DAY_ZERO
from levelot.formats._xer._p6_xml_fields import CODES, TABLES
from levelot.formats._xer._reader import schedule_from
from levelot.formats._xer._tables import Row, Table, Tables
from levelot.model._calendar import work_time_text
from levelot.model._errors import InputError, located, shown

P6_ROOTS = ("APIBusinessObjects", "BusinessObjects")

_WITH_COMMA = re.compile(r"-?\d*,\d+(E-?\d+)?")
_WEEKDAYS = ("sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday")
_CODES = {name: {word.lower(): code for word, code in codes.items()} for name, codes in CODES.items()}
_XML_WORDS = {
    **{name: tags.split()[0] for _, fields in reversed(TABLES.values()) for name, tags in fields.items()},
    **{code: repr(word) for name in ("cstr_type", "pred_type") for word, code in CODES[name].items()},
    "task_id": "ObjectId",
}


@dataclass(slots=True)
class _XmlRow(Row):
    values: dict[str, str]
    where: str

    @property
    def place(self) -> str:
        return self.where

    def __getitem__(self, name: str) -> str:
        return self.values.get(name, "")


def p6_schedule(root: Element, source: Source) -> DatedSchedule:
    if root.find("Project/Activity") is None:
        raise InputError("the file has no activities")
    try:
        tables = _tables(root)
        if _replace_decimal_commas(tables):
            source.notes.append("The numbers have ',' as their decimal mark.")
        return schedule_from(tables, source)
    except InputError as error:
        # Quoted text is the user's own.
        words = re.sub(r"'[^']*'|\w+", lambda found: _XML_WORDS.get(found[0], found[0]), str(error))
        raise InputError(words) from None


def _tables(root: Element) -> Tables:
    """Baselines are left out. Older versions keep the scheduling options in the project itself."""
    tables: Tables = {name: list(_rows(name, root, {})) for name in TABLES if name != "PROJECT"}
    tables["PROJECT"] = []
    for number, project in enumerate(root.findall("Project"), 1):
        own = {"proj_id": _text(project, "ObjectId") or f"number {number}"}
        is_stub = _text(project, "External").lower() in ("1", "true")
        tables["PROJECT"].append(
            _row("PROJECT", project, number, own | {"export_flag": "N" if is_stub else "Y"})
        )
        for name in tables.keys() - {"PROJECT", "PROJWBS"}:
            tables[name] += _rows(name, project, own)
        # Some programs write the project's own node into its WBS.
        nodes, code = _rows("PROJWBS", project, own), _text(project, "Id")
        tables["PROJWBS"] += (x for x in nodes if x["parent_wbs_id"] or x["wbs_short_name"] != code)
        tables["SCHEDOPTIONS"].append(_row("SCHEDOPTIONS", project, number, own))
        tables["PROJWBS"].append(_row("PROJWBS", project, number, own | {"proj_node_flag": "Y"}))
    rated = {row["rsrc_id"] for row in tables["RSRCRATE"]}
    for number, resource in enumerate(root.findall("Resource"), 1):
        if (key := _text(resource, "ObjectId")) not in rated:
            tables["RSRCRATE"].append(_row("RSRCRATE", resource, number, {"rsrc_id": key}))
    return tables


def _replace_decimal_commas(tables: Tables) -> bool:
    """P6 writes the decimal mark of its user's language, but groups no thousands. False if there are none."""
    found = False
    for row in chain.from_iterable(tables.values()):
        assert isinstance(row, _XmlRow)
        for name, text in row.values.items():
            if "," in text and not name.endswith(("_name", "_code")) and _WITH_COMMA.fullmatch(text):
                row.values[name], found = text.replace(",", "."), True
    return found


def _rows(table: str, holder: Element, own: dict[str, str]) -> Iterator[Row]:
    for path in TABLES[table][0].split():
        for number, element in enumerate(holder.iterfind(path), 1):
            yield _row(table, element, number, own or {"proj_id": _text(element, "ProjectObjectId")})


def _row(table: str, element: Element, number: int, own: dict[str, str]) -> Row:
    values = {}
    for name, tags in TABLES[table][1].items():
        text = next(filter(None, (_text(element, tag) for tag in tags.split())), "")
        values[name] = _CODES[name].get(text.lower(), text) if name in _CODES else text
    known_as = _text(element, "Id") or _text(element, "Name")
    row = _XmlRow(
        Table(table),
        0,
        [],
        values | own,
        f"{element.tag} {shown(known_as) if known_as else f'number {number}'}",
    )
    if table == "CALENDAR":
        with located(row.place):
            row.values["clndr_data"] = _calendar_data(element)
    return row


def _text(element: Element, tag: str) -> str:
    return (element.findtext(tag) or "").strip()


def _calendar_data(calendar: Element) -> str:
    """The records that XER would have. A weekday that is not listed, beside others that are, is off."""
    records = ["||DaysOfWeek()"]
    for day in calendar.iterfind("StandardWorkWeek/StandardWorkHours"):
        if (name := _text(day, "DayOfWeek").lower()) not in _WEEKDAYS:
            raise InputError(f"DayOfWeek is {shown(_text(day, 'DayOfWeek'))}; it must be like Monday")
        records += [f"||{_WEEKDAYS.index(name) + 1}()", *_shift_records(_shifts(day))]
    records.append("||Exceptions()")
    for day in calendar.iterfind("HolidayOrExceptions/HolidayOrException"):
        moment, shifts = parse_moment(_text(day, "Date"), "an exception's Date"), _shifts(day)
        records.append(f"||0(d|{moment // DAY - DAY_ZERO if moment else ''})")
        # P6 takes an exception from midnight to midnight as a day off.
        records += _shift_records(shifts if shifts != [(0, DAY)] else [])
    return "".join(records)


def _shifts(day: Element) -> list[tuple[int, int]]:
    """P6 gives a shift's last minute, such as 16:59. Other programs give its end."""
    times = [
        (parse_clock(_text(time, "Start"), "Start"), parse_clock(_text(time, "Finish"), "Finish"))
        for time in day.iterfind("WorkTime")
        if _text(time, "Start") and _text(time, "Finish")
    ]
    return [(start, end + (end % 5 > 0)) for start, end in times]


def _shift_records(shifts: list[tuple[int, int]]) -> list[str]:
    return [f"||0(s|{work_time_text(shift).replace('-', '|f|')})" for shift in shifts]
