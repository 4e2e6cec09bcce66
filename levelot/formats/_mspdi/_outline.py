"""The outline of tasks, and their links. A link on a summary task passes down to its subtasks."""

from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from levelot.formats._mspdi._fields import LINK_CODES, flag, is_elapsed, is_percent, moment, number, text
from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._parts import Task, TaskLink, check_link_count, limits_for
from levelot.formats._schedule._work_time import ELAPSED, WorkTime
from levelot.model._errors import InputError, located

MOST_LEVELS = 100


@dataclass(eq=False, slots=True)
class Node:
    """A row of the outline. `work` is its own task, or for a summary every task below it."""

    element: Element
    task: Task
    level: float
    # An elapsed duration does not make the lags into it elapsed.
    lag_calendar: WorkTime
    is_summary: bool = False
    is_active: bool = True
    work: list[Task] = field(default_factory=list)
    above: tuple["Node", ...] = ()


def nest(nodes: list[Node]) -> None:
    """Find each row's summaries. Some programs leave out the Summary flag, so the levels decide."""
    path: list[Node] = []
    for node in nodes:
        while path and path[-1].level >= node.level:
            path.pop()
        if len(path) > MOST_LEVELS:
            raise InputError(f"{node.task.place}: the outline is deeper than {MOST_LEVELS} levels, the limit")
        if path:
            path[-1].is_summary = True
        node.above = tuple(path)
        path.append(node)


def link(nodes: dict[str, Node], notes: list[str]) -> None:
    """`nodes` are keyed by UID. Links between tasks come first, since they tell which others are implied."""
    on_summaries, bridged, cut_off = [], [], {}
    for node in nodes.values():
        for element in node.element.findall("PredecessorLink") if node.work else ():
            with located(node.task.place):
                before = _predecessor(element, nodes)
                if before and before.work:
                    found = [(before, _task_link(element, before, node))]
                else:
                    found = _past_inactive(element, node, nodes)
                    bridged += [node.task.id] * bool(found)
            if not found:
                cut_off[node] = node.task.id
            for first, task_link in found:
                if first.is_summary or node.is_summary:
                    on_summaries.append((first, task_link, node))
                else:
                    node.task.links.append(task_link)
    for node in cut_off:
        for task in node.work:
            task.hold_at_file_start()
    note_on(notes, "Links through inactive tasks go straight on to {}, with no lag.", bridged)
    note_on(
        notes,
        "Links from inactive, external or missing tasks are dropped, and {} held to the file's start.",
        cut_off.values(),
    )
    _pass_down(on_summaries, notes)
    _limit_by_external_successors(nodes, notes)


def _predecessor(element: Element, nodes: dict[str, Node]) -> Node | None:
    return None if flag(element, "CrossProject") else nodes.get(text(element, "PredecessorUID"))


def _past_inactive(element: Element, after: Node, nodes: dict[str, Node]) -> list[tuple[Node, TaskLink]]:
    """Since Project 2013 a task follows what its inactive predecessor follows. The dates tell if it did."""
    found, seen, waiting = [], set(), [element]
    while waiting:
        step = waiting.pop()
        before = _predecessor(step, nodes)
        if before and before.work:
            kind = _link_type(step)[0] + _link_type(element)[1]
            begins = moment(before.element, "Start" if kind[0] == "S" else "Finish")
            ends = moment(after.element, "Start" if kind[1] == "S" else "Finish")
            if before is not after and not (begins and ends and ends < begins):
                found.append((before, TaskLink(before.task, kind, 0, after.lag_calendar)))
        elif before and not before.is_active and before not in seen:
            seen.add(before)
            waiting += before.element.findall("PredecessorLink")
    return found


def _limit_by_external_successors(nodes: dict[str, Node], notes: list[str]) -> None:
    leading = []
    for node in nodes.values():
        with located(node.task.place):
            links = node.element.findall("PredecessorLink") if flag(node.element, "ExternalTask") else []
            for before in (nodes.get(text(element, "PredecessorUID")) for element in links):
                if before and before.work:
                    latest = moment(before.element, "LateFinish") or before.task.finish
                    leading.append(before.task.id)
                    for task in before.work:
                        task.limits += limits_for("F<=", latest)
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


def _pass_down(links: list[tuple[Node, TaskLink, Node]], notes: list[str]) -> None:
    linked = dict.fromkeys(node for before, _, after in links for node in (before, after))
    ends = {node: _open_ends(node.work) for node in linked}
    approximated, inward, count = [], [], 0
    for before, task_link, after in links:
        if before in after.above or after in before.above:
            inward.append(after.task.id)
            continue
        firsts, seconds = ends[before][1], ends[after][0]
        # "The earliest of these" and "the latest of these" are no links, so the file's dates choose one.
        if task_link.type[0] == "S" and len(before.work) > 1:
            firsts = [min(ends[before][0] or before.work, key=lambda task: task.start or 0)]
            approximated.append(before.task.id)
        if task_link.type[1] == "F" and len(after.work) > 1:
            seconds = [max(ends[after][1] or after.work, key=lambda task: task.finish or 0)]
            approximated.append(after.task.id)
        check_link_count(count := count + len(firsts) * len(seconds))
        for second in seconds:
            second.links += [task_link._replace(task=first) for first in firsts]
    summaries = (node.task.id for node in linked if node.is_summary)
    note_on(notes, "Links on {} pass down to the subtasks.", summaries, "summary task")
    note_on(
        notes,
        "Links from the start or to the finish of {} go to the subtask that is first or last in the file.",
        approximated,
        "summary task",
    )
    note_on(notes, "Links between a summary and its own subtask are left out at {}.", inward, "task")


def _open_ends(tasks: list[Task]) -> tuple[list[Task], list[Task]]:
    """The tasks that no other of them must precede, and those that none must follow. The rest are implied."""
    unstarted = {task for task in tasks if not task.actual_start}
    chained = [
        (x.task, task)
        for task in unstarted
        for x in task.links
        if x.type == "FS" and x.lag >= 0 and x.task in unstarted
    ]
    followed, preceded = {first for first, _ in chained}, {second for _, second in chained}
    return [task for task in tasks if task not in preceded], [task for task in tasks if task not in followed]
