"""The rows of the outline, and their links."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from levelot.formats._mspdi._fields import LINK_CODES, flag, is_elapsed, is_percent, moment, number, text
from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._outline import work_of
from levelot.formats._schedule._parts import Kind, Task, TaskLink, limits_for
from levelot.formats._schedule._work_time import ELAPSED, WorkTime
from levelot.model._errors import InputError, located


@dataclass(eq=False, slots=True)
class Node:
    element: Element
    task: Task
    level: float
    # An elapsed duration does not make the lags into it elapsed.
    lag_calendar: WorkTime

    @property
    def work(self) -> Sequence[Task]:
        return work_of(self.task)

    @property
    def is_summary(self) -> bool:
        return self.task.kind is Kind.SUMMARY


def set_parents(nodes: Iterable[Node]) -> None:
    """Some programs leave out the Summary flag, so the levels decide."""
    path: list[Node] = []
    for node in nodes:
        while path and path[-1].level >= node.level:
            path.pop()
        node.task.parent = path[-1].task if path else None
        path.append(node)


def link(nodes: dict[str, Node], notes: list[str]) -> None:
    """`nodes` are keyed by UID."""
    cut_off, leading = [], []
    for node in nodes.values():
        with located(node.task.place):
            for element in node.element.findall("PredecessorLink"):
                before = nodes.get(text(element, "PredecessorUID"))
                if before and before.work and node.task.kind is Kind.EXTERNAL:
                    latest = moment(before.element, "LateFinish") or before.task.finish
                    before.task.limits += limits_for("F<=", latest)
                    leading.append(before.task.id)
                elif before and not flag(element, "CrossProject"):
                    node.task.links.append(_task_link(element, before, node))
                elif node.work:
                    cut_off.append(node)
    for task in (task for node in cut_off for task in node.work):
        task.hold_at_file_start()
    sentence = "Links from other projects or missing tasks are dropped, and {} held to the file's start."
    note_on(notes, sentence, (node.task.id for node in cut_off))
    note_on(notes, "Links out of the project hold {} to the file's late finish.", leading)


def _link_type(element: Element) -> str:
    if (code := number(element, "Type", 1)) not in range(len(LINK_CODES)):
        raise InputError(f"a link's Type is {code:g}; it must be 0 (FF), 1 (FS), 2 (SF) or 3 (SS)")
    return LINK_CODES[int(code)]


def _task_link(element: Element, before: Node, after: Node) -> TaskLink:
    lag = number(element, "LinkLag")
    # A lag is in tenths of a minute, or in percent of the predecessor's duration.
    minutes = lag / 100 * _whole_duration(before.task) if is_percent(element, "LagFormat") else lag / 10
    calendar = ELAPSED if is_elapsed(element, "LagFormat") else after.lag_calendar
    return TaskLink(before.task, _link_type(element), round(minutes), calendar)


def _whole_duration(task: Task) -> int:
    done_by = task.actual_finish or task.stopped
    done = task.calendar.between(task.actual_start, done_by) if task.actual_start and done_by else 0
    return done + task.minutes
