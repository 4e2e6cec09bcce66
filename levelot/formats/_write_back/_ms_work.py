"""MS Project's assignments, moved and split with their tasks, and given the work that a plan changes."""

import math
from collections import defaultdict
from functools import cached_property
from xml.etree.ElementTree import Element

from levelot.formats._mspdi._assignments import even_stretch
from levelot.formats._mspdi._calendars import Calendars
from levelot.formats._mspdi._contours import (
    Stretch,
    day_by_day,
    delay_minutes,
    own_minutes,
    remaining_shapes,
    timephased,
    with_built_in_contour,
)
from levelot.formats._mspdi._fields import (
    CONTOURED,
    COST,
    FLAT,
    MATERIAL,
    NOBODY,
    REMAINING_WORK,
    flag,
    hours,
    moment,
    number,
    text,
)
from levelot.formats._mspdi._markup import duration, moment_text, plain
from levelot.formats._mspdi._resource_calendars import follows_resources
from levelot.formats._mspdi._timephased import Piece, portions, timephased_fields
from levelot.formats._schedule._combined_time import CombinedTimes
from levelot.formats._schedule._parts import Supply, Task
from levelot.formats._schedule._work_time import DAY, Moment, WorkTime, length, merged
from levelot.formats._write_back._planning_file import Crew, Placement, Work
from levelot.formats._write_back._xml_text import XmlText

_WORK_FIELDS = ("Work", "RegularWork", "RemainingWork")


def put_moment(document: XmlText, element: Element, name: str, when: Moment | None) -> None:
    if when != moment(element, name):
        document.put(element, name, moment_text(when) if when else None)


def add_hours(document: XmlText, element: Element, name: str, more: float) -> None:
    """A field that is blank stays so."""
    if more and (stated := hours(element, name)) is not None:
        document.put(element, name, duration(max(0, stated + more)))


class Assignments:
    """Each method takes a `task`, and its `row` of the file."""

    def __init__(self, document: XmlText) -> None:
        self._document, self._root = document, document.root
        self._last_key = 0
        self._combined = CombinedTimes()

    @cached_property
    def _by_task(self) -> dict[str, list[Element]]:
        found = defaultdict(list)
        for element in self._root.iterfind("Assignments/Assignment"):
            found[text(element, "TaskUID")].append(element)
            self._last_key = max(self._last_key, int(number(element, "UID")))
        return found

    @cached_property
    def _materials(self) -> set[str]:
        return {
            text(x, "UID") for x in self._root.iterfind("Resources/Resource") if text(x, "Type") == MATERIAL
        }

    @cached_property
    def _calendars(self) -> Calendars:
        return Calendars(self._root, [])

    @cached_property
    def _crew_calendars(self) -> dict[str, str]:
        return {
            text(x, "UID"): text(x, "CalendarUID")
            for x in self._root.iterfind("Resources/Resource")
            if text(x, "Type") not in (MATERIAL, COST) and not flag(x, "IsCostResource")
        }

    def _own_times(self, task: Task, row: Element) -> dict[Element, WorkTime]:
        """When each crew works on the task. It is empty if they all keep the task's hours."""
        own, times = self._calendars.named(text(row, "CalendarUID")), {}
        for element in self._by_task[task.key] if follows_resources(row, task, own) else ():
            key = self._crew_calendars.get(text(element, "ResourceUID"))
            if key is not None and not text(element, "ActualFinish"):
                theirs = self._calendars.named(key) or own or self._calendars.default
                times[element] = (own and (self._combined.when_all_work([own, theirs]) or own)) or theirs
        return {} if all(time.works_like(task.calendar) for time in times.values()) else times

    def crews(self, task: Task, row: Element) -> list[Crew]:
        return [
            Crew(calendar, math.ceil(max(s.last for s in stretches)))
            for element, calendar in self._own_times(task, row).items()
            if (stretches := _own_stretches(element, task, calendar))
        ]

    def move(self, task: Task, row: Element, placement: Placement) -> None:
        is_split = len(placement.pieces) > 1
        work, times = self._work(task), {} if is_split else self._own_times(task, row)
        if is_split:
            self._fill_with_nobody(task.key, work, task.minutes)
        for element, stretches in work.items():
            if element in times and (own := _own_stretches(element, task, times[element])):
                piece = Piece(placement.start, math.ceil(max(s.last for s in own)))
                self._lay_out(element, own, task, times[element], placement._replace(pieces=[piece]))
            else:
                self._lay_out(element, stretches, task, task.calendar, placement)

    def set_work(self, task: Task, row: Element, changed: Work) -> None:
        """The task's other assignments are laid out again too, so that an old split is closed in all."""
        work, minutes = self._work(task), changed.minutes
        if minutes != task.minutes:
            nobody = (x for x in work if text(x, "ResourceUID") == NOBODY)
            for element, stretches in work.items():
                work[element] = [s._replace(first=0, last=minutes) for s in stretches if minutes]
            for element in nobody:
                work[element] = [Stretch(0, minutes, minutes / 60)] if minutes else []
                self._assign(element, task, Supply(""), work[element], minutes)
        for supply, stretches in changed.stretches.items():
            own = [x for x in work if text(x, "ResourceUID") == supply.key[1]]
            # Where a resource is assigned several times, the first assignment takes all of its work.
            for place, element in enumerate(own or [self._new(task.key, supply.key[1])]):
                work[element] = [] if place else stretches
                more = self._assign(element, task, supply, work[element], minutes)
                for name in () if supply.is_material else _WORK_FIELDS:
                    add_hours(self._document, row, name, more)
        if any(number(element, "WorkContour") == CONTOURED for element in work):
            self._fill_with_nobody(task.key, work, minutes)
        start = task.calendar.next_work(task.resume or task.start or moment(self._root, "StartDate") or DAY)
        placement = Placement([Piece(start, minutes)], task.calendar.add(start, minutes), None, [])
        for element, stretches in work.items():
            self._lay_out(element, stretches, task, task.calendar, placement)

    def _assign(
        self, element: Element, task: Task, supply: Supply, stretches: list[Stretch], minutes: int
    ) -> float:
        """Returns how much more work there is than before. Overtime comes on top, as it did."""
        document, amount = self._document, sum(s.amount for s in stretches)
        prefix = "Remaining" if task.actual_start else ""
        before, whole = hours(element, f"{prefix}Work") or 0, hours(element, "Work") or 0
        more = amount + (hours(element, f"{prefix}OvertimeWork") or 0) - before
        more_cost = more * (number(element, "Cost") / whole if whole else supply.price)
        for name in ("Cost", "RemainingCost"):
            if text(element, name):
                document.put(element, name, plain(round(max(0, number(element, name) + more_cost), 2)))
        add_hours(document, element, "RegularWork", more)
        document.put(element, "Work", duration(whole + more))
        document.put(element, "RemainingWork", duration(before + more))
        peak = max((s.amount * 60 / (s.last - s.first) for s in stretches), default=0)
        document.put(element, "Units", plain(whole + more if supply.is_material else peak))
        for name in ("Delay", "LevelingDelay", "RateScale"):
            if number(element, name):
                document.put(element, name, None)
        is_even = [s[:2] for s in stretches] in ([], [(0, minutes)])
        if not is_even or number(element, "WorkContour"):
            document.put(element, "WorkContour", str(FLAT if is_even else CONTOURED))
        return more

    def _work(self, task: Task) -> dict[Element, list[Stretch]]:
        """What remains of each assignment, in the task's minutes."""
        elements = self._by_task[task.key]
        is_shaped = any(number(element, "WorkContour") for element in elements)
        shapes = remaining_shapes(elements, task).stretches if is_shaped else {}
        return {x: self._stretches(x, task, shapes.get(x)) for x in elements if not moment(x, "ActualFinish")}

    def _stretches(self, element: Element, task: Task, shape: list[Stretch] | None) -> list[Stretch]:
        if shape and timephased(element, REMAINING_WORK):
            return shape
        resource = text(element, "ResourceUID")
        work = hours(element, "RemainingWork" if task.actual_start else "Work")
        if work is None or resource == NOBODY:
            units = number(element, "Units", 1)
            work = units if resource in self._materials else units * task.minutes / 60
        if not work or not task.minutes:
            return []
        if task.actual_start:
            return [Stretch(0, task.minutes, work)]
        even = shape[0] if shape else even_stretch(element, task, resource in self._materials)
        return with_built_in_contour(element, even._replace(amount=work))

    def _fill_with_nobody(self, key: str, work: dict[Element, list[Stretch]], minutes: int) -> None:
        """Time with nobody at work would be taken for a split, and a split needs some work to be a gap in."""
        worked = merged((round(s.first), round(s.last)) for stretches in work.values() for s in stretches)
        if length(worked) < minutes:
            nobody = self._new(key, NOBODY)
            self._document.put(nobody, "WorkContour", str(CONTOURED))
            work[nobody] = [Stretch(0, minutes, minutes / 60)]

    def _new(self, key: str, resource: str) -> Element:
        parent = self._root.find("Assignments")
        if parent is None:
            parent = self._document.add(self._root, "Assignments")
        self._last_key += 1
        values = {"UID": str(self._last_key), "TaskUID": key, "ResourceUID": resource, "Units": "1"}
        self._by_task[key].append(element := self._document.add(parent, "Assignment", values))
        return element

    def _lay_out(
        self, element: Element, stretches: list[Stretch], task: Task, calendar: WorkTime, placement: Placement
    ) -> None:
        document, is_split = self._document, len(placement.pieces) > 1
        days = portions(stretches, placement.pieces, calendar)
        start, finish = (days[0].start, days[-1].finish) if days else (placement.start, placement.finish)
        starts = ("Resume",) if task.actual_start else ("Start", "Stop", "Resume")
        for name, when in (*((name, start) for name in starts), ("Finish", finish)):
            if moment(element, name) or (is_split and name in ("Start", "Finish")):
                put_moment(document, element, name, when)
        if days and is_split:
            document.put(element, "WorkContour", str(CONTOURED))
        old = timephased(element, REMAINING_WORK)
        for entry in old:
            document.remove(element, entry)
        if old or number(element, "WorkContour") == CONTOURED:
            key = text(element, "UID") or "0"
            for day in days:
                document.add(element, "TimephasedData", timephased_fields(REMAINING_WORK, key, day))


def _own_stretches(element: Element, task: Task, calendar: WorkTime) -> list[Stretch]:
    """What remains of a crew's work, in the minutes of its own calendar."""
    delay = 0 if task.actual_start else delay_minutes(element)
    if number(element, "WorkContour") and (daily := day_by_day(element, REMAINING_WORK, calendar, DAY)):
        shift = delay - min(s.first for s in daily)
        return [Stretch(first + shift, last + shift, amount) for first, last, amount in daily]
    whole, work = hours(element, "Work"), hours(element, "RemainingWork" if task.actual_start else "Work")
    if not (whole and work):
        return []
    lasts = round(own_minutes(element) * work / whole) or task.minutes
    stretch = Stretch(delay, delay + lasts, work)
    return [stretch] if task.actual_start else with_built_in_contour(element, stretch)
