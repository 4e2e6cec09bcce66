"""A plan in an MS Project XML file."""

from xml.etree.ElementTree import Element

from levelot.formats._marks import CONSTRAINT, DELAY, FIELD_NAME, Span
from levelot.formats._mspdi._fields import (
    AS_LATE_AS_POSSIBLE,
    AS_SOON_AS_POSSIBLE,
    DO_NOT_LEVEL,
    FIXED_DURATION,
    LINK_CODES,
    SPARE_TEXT_FIELDS,
    START_NO_EARLIER_THAN,
    fields_called,
    flag,
    hours,
    moment,
    number,
    text,
)
from levelot.formats._mspdi._markup import duration
from levelot.formats._mspdi._order import comes_after
from levelot.formats._mspdi._reader import schedule_from
from levelot.formats._schedule._parts import DatedSchedule, Task
from levelot.formats._source import Source
from levelot.formats._write_back._ms_work import Assignments, add_hours, put_moment
from levelot.formats._write_back._planning_file import OWN_DATES, Crew, Placement, Work
from levelot.formats._write_back._xml_text import XmlText
from levelot.model._errors import InputError

_DAYS, _ELAPSED_DAYS = "7", "8"
_DURATIONS = ("Duration", "ManualDuration", "RemainingDuration")
_FINISH_TO_START = LINK_CODES.index("FS")


class MsFile:
    program = "MS Project"
    holds_splits = True
    heeds_data_date = False
    late_work_pushes = True

    def __init__(self, document: XmlText) -> None:
        document.comes_after = comes_after
        self._document, self._root = document, document.root
        self._tasks = {text(task, "UID"): task for task in self._root.iterfind("Tasks/Task")}
        self._field = min(fields_called(self._root, FIELD_NAME), default="")
        self._assignments = Assignments(document)
        self._moved: set[Element] = set()

    def schedule(self, source: Source) -> DatedSchedule:
        return schedule_from(self._root, source)

    def require_fit(self) -> None:
        if not flag(self._root, "ScheduleFromStart", default=True):
            raise InputError(
                "it is scheduled from its finish date, so MS Project moves every task to its latest dates; "
                "set Project Information to schedule from the start date, and save it again"
            )
        if not self._field and not self._spare_field():
            raise InputError(
                "the task fields Text11 to Text30 are all in use; clear one for the plan's marks"
            )

    def _spare_field(self) -> str:
        paths = ("ExtendedAttributes/ExtendedAttribute", "Tasks/Task/ExtendedAttribute")
        defined, filled = (self._root.findall(path) for path in paths)
        named = [
            x for x in defined if text(x, "Alias") or text(x, "Formula") or x.find("ValueList") is not None
        ]
        taken = {text(x, "FieldID") for x in (*named, *filled)}
        return next((key for key in SPARE_TEXT_FIELDS if key not in taken), "")

    def _mark_of(self, task: Element) -> Element | None:
        return next((x for x in task.findall("ExtendedAttribute") if text(x, "FieldID") == self._field), None)

    def marks(self) -> dict[str, str]:
        found = {key: self._mark_of(task) for key, task in self._tasks.items() if self._field}
        return {key: text(mark, "Value") for key, mark in found.items() if mark is not None}

    def set_mark(self, key: str, text: str) -> None:
        if self._field and (old := self._mark_of(self._tasks[key])) is not None:
            self._document.remove(self._tasks[key], old)
        if text:
            self._field = self._field or self._new_field()
            self._document.add(self._tasks[key], "ExtendedAttribute", {"FieldID": self._field, "Value": text})

    def _new_field(self) -> str:
        key, definitions = self._spare_field(), self._root.find("ExtendedAttributes")
        if definitions is None:
            definitions = self._document.add(self._root, "ExtendedAttributes")
        for unused in [x for x in definitions if text(x, "FieldID") == key]:
            self._document.remove(definitions, unused)
        values = {"FieldID": key, "FieldName": SPARE_TEXT_FIELDS[key], "Alias": FIELD_NAME}
        self._document.add(definitions, "ExtendedAttribute", values)
        return key

    def free_slot(self, task: Task) -> str | None:
        element = self._tasks[task.key]
        if task.actual_start or flag(element, "Manual"):
            return OWN_DATES
        kind = number(element, "ConstraintType")
        return None if kind == AS_LATE_AS_POSSIBLE else CONSTRAINT if kind == AS_SOON_AS_POSSIBLE else DELAY

    def hold_in(self, key: str, slot: str) -> int | None:
        task = self._tasks[key]
        if slot == DELAY:
            return round(number(task, "LevelingDelay") / 10)
        is_ours = slot == CONSTRAINT and number(task, "ConstraintType") == START_NO_EARLIER_THAN
        return moment(task, "ConstraintDate") if is_ours else None

    def set_hold(self, key: str, slot: str, value: int | None) -> None:
        task, put = self._tasks[key], self._document.put
        if slot == DELAY:
            put(task, "LevelingDelay", str(10 * (value or 0)))
            put(task, "LevelingDelayFormat", _ELAPSED_DAYS)
        else:
            put(task, "ConstraintType", str(START_NO_EARLIER_THAN if value else AS_SOON_AS_POSSIBLE))
            put_moment(self._document, task, "ConstraintDate", value)

    def dates(self, key: str) -> Span:
        task = self._tasks[key]
        return moment(task, _start_field(task)), moment(task, "Finish")

    def set_dates(self, key: str, dates: Span) -> None:
        task = self._tasks[key]
        for name, old, new in zip((_start_field(task), "Finish"), self.dates(key), dates, strict=True):
            copies = [x for x in (f"Early{name}", f"Manual{name}") if old and moment(task, x) == old]
            for field in (name, *copies) if old != new else ():
                put_moment(self._document, task, field, new)

    def length(self, key: str) -> int | None:
        task = self._tasks[key]
        stated = hours(task, "Duration" if _start_field(task) == "Start" else "RemainingDuration")
        return round(stated * 60) if stated and number(task, "Type") == FIXED_DURATION else None

    def set_length(self, key: str, minutes: int) -> None:
        more = minutes - (self.length(key) or minutes)
        for name in _DURATIONS:
            add_hours(self._document, self._tasks[key], name, more / 60)

    def crews(self, task: Task) -> list[Crew]:
        return self._assignments.crews(task, self._tasks[task.key])

    def set_work(self, task: Task, work: Work) -> None:
        element, put = self._tasks[task.key], self._document.put
        if work.minutes != task.minutes:
            done = 0.0
            if task.actual_start:
                stated = hours(element, "Duration") or 0
                done = hours(element, "ActualDuration") or max(0, stated - task.minutes / 60)
                put(element, "ActualDuration", duration(done))
            whole = done + work.minutes / 60
            for name, value in zip(_DURATIONS, (whole, whole, whole - done), strict=True):
                if name == "Duration" or text(element, name):
                    put(element, name, duration(value))
            if done:
                put(element, "PercentComplete", str(round(100 * done / whole)))
            if not task.minutes and flag(element, "Milestone"):
                put(element, "Milestone", "0")
        self._assignments.set_work(task, element, work)
        if (start := self.dates(task.key)[0]) and work.minutes != task.minutes:
            self.set_dates(task.key, (start, task.calendar.add(start, work.minutes)))

    def clear_leveling(self, key: str) -> None:
        if self.hold_in(key, DELAY):
            self._document.put(self._tasks[key], "LevelingDelay", "0")

    def move_work(self, task: Task, placement: Placement) -> None:
        element = self._tasks[task.key]
        self._moved.add(element)
        self._assignments.move(task, element, placement)
        if task.stopped and not moment(element, "Stop"):
            # A resume date counts only beside the date at which the work stopped.
            put_moment(self._document, element, "Stop", task.stopped)
        if task.actual_start or len(placement.pieces) > 1:
            # A fixed duration counts the gaps, and the pause before running work goes on.
            self.set_length(
                task.key, task.calendar.between(task.stopped or placement.start, placement.finish)
            )

    def shown_id(self, key: str) -> str:
        return text(self._tasks[key], "ID") or key

    def lasting_name(self, key: str) -> str:
        return key

    def _links(self, before: str, after: str) -> list[Element]:
        return [
            x for x in self._tasks[after].findall("PredecessorLink") if text(x, "PredecessorUID") == before
        ]

    def can_link(self, before: str, after: str) -> bool:
        """MS Project allows one link between two tasks."""
        return not self._links(before, after)

    def link(self, before: str, after: str) -> None:
        values = {"PredecessorUID": before, "Type": str(_FINISH_TO_START), "CrossProject": "0"}
        self._document.add(
            self._tasks[after], "PredecessorLink", values | {"LinkLag": "0", "LagFormat": _DAYS}
        )

    def unlink(self, lasting_name: str, after: str) -> bool:
        for link in self._links(lasting_name, after):
            if number(link, "Type", _FINISH_TO_START) == _FINISH_TO_START and not number(link, "LinkLag"):
                self._document.remove(self._tasks[after], link)
                return True
        return False

    def content(self, *, keep_lines: bool = False) -> bytes:
        """No error about MS Project XML names a line, once it has been parsed."""
        if self._moved:
            self._roll_up()
        return self._document.content()

    def _roll_up(self) -> None:
        """Let the summaries above the moved tasks span their subtasks again."""
        below: dict[Element, list[Element]] = {}
        path: list[Element] = []
        for task in self._tasks.values():
            if flag(task, "IsNull") or not flag(task, "Active", default=True) or flag(task, "ExternalTask"):
                continue
            while path and number(path[-1], "OutlineLevel", 1) >= number(task, "OutlineLevel", 1):
                path.pop()
            for summary in path:
                below.setdefault(summary, []).append(task)
            path.append(task)
        for summary, tasks in below.items():
            is_automatic = not flag(summary, "Manual") and number(summary, "Priority") != DO_NOT_LEVEL
            if is_automatic and not self._moved.isdisjoint(tasks):
                for name, outermost in (("Start", min), ("Finish", max)):
                    ends = [end for task in tasks if task not in below and (end := moment(task, name))]
                    if ends and moment(summary, name):
                        put_moment(self._document, summary, name, outermost(ends))
        last = max(filter(None, (moment(task, "Finish") for task in self._moved)), default=0)
        if last > (moment(self._root, "FinishDate") or last):
            put_moment(self._document, self._root, "FinishDate", last)


def _start_field(task: Element) -> str:
    return "Resume" if moment(task, "ActualStart") or number(task, "PercentComplete") else "Start"
