"""MS Project's assignments, moved and split along with their tasks."""

from collections import defaultdict
from functools import cached_property
from xml.etree.ElementTree import Element

from levelot.formats._marks import datetime_of
from levelot.formats._mspdi._assignments import even_stretch
from levelot.formats._mspdi._contours import Stretch, remaining_shapes, timephased, with_built_in_contour
from levelot.formats._mspdi._fields import (
    CONTOURED,
    MATERIAL,
    NOBODY,
    REMAINING_WORK,
    hours,
    moment,
    number,
    text,
)
from levelot.formats._mspdi._markup import plain
from levelot.formats._mspdi._timephased import portions, timephased_fields
from levelot.formats._schedule._parts import Task
from levelot.formats._schedule._work_time import Moment, length, merged
from levelot.formats._write_back._planning_file import Placement
from levelot.formats._write_back._xml_text import XmlText


def put_moment(document: XmlText, element: Element, name: str, when: Moment | None) -> None:
    if when != moment(element, name):
        document.put(element, name, plain(datetime_of(when)) if when else None)


class Assignments:
    def __init__(self, document: XmlText) -> None:
        self._document, self._root = document, document.root
        self._last_key = 0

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

    def move(self, task: Task, placement: Placement) -> None:
        elements = self._by_task[task.key]
        is_shaped = any(number(element, "WorkContour") for element in elements)
        shapes = remaining_shapes(elements, task).stretches if is_shaped else {}
        work = {element: self._stretches(element, task, shapes.get(element)) for element in elements}
        worked = merged((round(s.first), round(s.last)) for stretches in work.values() for s in stretches)
        # Time with nobody at work would be taken for a split, and a split needs some work to be a gap in.
        if len(placement.pieces) > 1 and length(worked) < task.minutes:
            work[self._nobody(task)] = [Stretch(0, task.minutes, task.minutes / 60)]
        for element, stretches in work.items():
            if not moment(element, "ActualFinish"):
                self._lay_out(element, stretches, task, placement)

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

    def _nobody(self, task: Task) -> Element:
        parent = self._root.find("Assignments")
        if parent is None:
            parent = self._document.add(self._root, "Assignments")
        self._last_key += 1
        values = {"UID": str(self._last_key), "TaskUID": task.key, "ResourceUID": NOBODY, "Units": "1"}
        return self._document.add(parent, "Assignment", values)

    def _lay_out(self, element: Element, stretches: list[Stretch], task: Task, placement: Placement) -> None:
        document, is_split = self._document, len(placement.pieces) > 1
        days = portions(stretches, placement.pieces, task.calendar)
        start, finish = (days[0].start, days[-1].finish) if days else (placement.start, placement.finish)
        starts = ("Resume",) if task.actual_start else ("Start", "Stop", "Resume")
        for name, when in (*((name, start) for name in starts), ("Finish", finish)):
            if moment(element, name) or (is_split and name in ("Start", "Finish")):
                put_moment(document, element, name, when)
        old = timephased(element, REMAINING_WORK)
        if days and (old or is_split):
            for entry in old:
                document.remove(element, entry)
            if is_split:
                document.put(element, "WorkContour", str(CONTOURED))
            for day in days:
                values = timephased_fields(REMAINING_WORK, text(element, "UID") or 0, day)
                document.add(
                    element, "TimephasedData", {name: plain(value) for name, value in values.items()}
                )
