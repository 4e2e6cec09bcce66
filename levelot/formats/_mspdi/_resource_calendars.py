"""A task works when its resources do, and only within its own calendar if it has one."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from levelot.formats._mspdi._calendars import Calendars
from levelot.formats._mspdi._contours import delay_minutes, own_minutes, remaining_shapes
from levelot.formats._mspdi._fields import CONTOURED, FIXED_DURATION, flag, hours, moment, number, text
from levelot.formats._mspdi._resources import Assignment, Staffing
from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._combined_time import CombinedTimes
from levelot.formats._schedule._parts import Task
from levelot.formats._schedule._work_time import ELAPSED, WorkTime, length
from levelot.model._errors import located


class Following(NamedTuple):
    """What differing calendars change: lengths in minutes, and the tasks on which work tells no rate."""

    lengths: dict[Task, int]
    measured: set[Task]


def follow_resources(staffing: Staffing, calendars: Calendars, notes: list[str]) -> Following:
    """Set the tasks' calendars."""
    combined, found = CombinedTimes(), Following({}, set())
    clashing, together, apart = [], [], []
    for node, assignments in staffing.items():
        task = node.task
        with located(task.place):
            own = calendars.named(text(node.element, "CalendarUID"))
            crews = {x.element: x.supply for x in assignments if x.supply and _is_working_crew(x)}
            if not crews or not follows_resources(node.element, task, own):
                continue
            theirs = {element: crew.calendar or task.calendar for element, crew in crews.items()}
            shared = {x: combined.when_all_work([own, each]) if own else each for x, each in theirs.items()}
            times = {element: each for element, each in shared.items() if each}
            if len(times) < len(crews):
                clashing.append(task.id)
            elif _follow(task, times, combined, found):
                together += [task.id] * bool(task.caveat)
            else:
                apart.append(task.id)
    differ = "resources of {} have different calendars"
    note_on(notes, f"The {differ}, so work is planned unsplit, on days when all of them are there.", together)
    note_on(notes, f"Warning: the {differ}; work is unsplit, and all count as there whenever one is.", apart)
    note_on(
        notes, "Warning: the calendar of {} shares no time with a resource's, and is used alone.", clashing
    )
    return found


def _follow(task: Task, times: dict[Element, WorkTime], combined: CombinedTimes, found: Following) -> bool:
    """False if the crews cannot be planned on the same days, and the time of any has to count."""
    first, *others = times.values()
    if all(first.works_like(other) for other in others):
        task.calendar = task.calendar if task.calendar.works_like(first) else first
        return True
    task.splittable, task.caveat = False, "its resources have different calendars"
    days = {element: max(map(length, calendar.week)) for element, calendar in times.items()}
    if len(set(days.values())) > 1:
        found.measured.add(task)
    # The crew that needs the most days sets the finish, while the file's duration counts the time of any.
    needs = {element: delay_minutes(element) + own_minutes(element) for element in times}
    leader = max(times, key=lambda element: needs[element] / days[element])
    is_told = all(own_minutes(x) and number(x, "WorkContour") != CONTOURED for x in times)
    shared = combined.on_shared_days(times[leader], times.values())
    if shared and is_told:
        found.lengths[task] = max(1, round(needs[leader]))
    elif not shared or not all(calendar.week == shared.week for calendar in times.values()):
        task.calendar = combined.when_any_works(times.values())
        found.measured.add(task)
        return False
    task.calendar = shared
    return True


def _is_working_crew(assignment: Assignment) -> bool:
    element, supply = assignment
    return bool(
        supply and not supply.is_material and number(element, "Units", 1) and hours(element, "Work") != 0
    )


def follows_resources(element: Element, task: Task, own: WorkTime | None) -> bool:
    ignores = own is not None and flag(element, "IgnoreResourceCalendar")
    is_fixed = number(element, "Type") == FIXED_DURATION or task.calendar is ELAPSED
    return not ignores and not is_fixed


def measure_on_own_calendars(staffing: Staffing, default: WorkTime, notes: list[str]) -> set[Task]:
    """With one calendar, the file's dates stand in for the resources'. Returns the tasks that changed."""
    crews = (supply for each in staffing.values() for _, supply in each if supply and supply.calendar)
    own = {crew: crew.calendar for crew in crews if crew.calendar and not crew.calendar.works_like(default)}
    note_on(notes, "The own calendars of {} are left out.", (crew.id for crew in own), "resource")
    measured = []
    for node, assignments in staffing.items():
        with located(f"{node.task.place}: an assignment"):
            follows = any(_fills_its_dates(x, own[x.supply]) for x in assignments if x.supply in own)
            is_shaped = any(number(x, "WorkContour") for x, _ in assignments)
            if (
                follows
                and not (is_shaped and _shapes_fit(assignments, node.task))
                and _take_file_dates(node.task)
            ):
                measured.append(node.task)
    sentence = "Resource calendars set the dates of {}, so the start and duration come from those."
    note_on(notes, sentence, (task.id for task in measured))
    return set(measured)


def _shapes_fit(assignments: list[Assignment], task: Task) -> bool:
    return bool(remaining_shapes([element for element, _ in assignments], task).parts)


def _fills_its_dates(assignment: Assignment, calendar: WorkTime) -> bool:
    """Whether the assignment's work fills its dates on `calendar`, and so was scheduled on it."""
    element = assignment.element
    start, finish = moment(element, "Start"), moment(element, "Finish")
    filled = calendar.between(start, finish) * number(element, "Units", 1) if start and finish else 0
    return filled > 0 and abs(filled - (hours(element, "Work") or 0) * 60) <= 1


def _take_file_dates(task: Task) -> bool:
    """Measure the duration on the task's calendar, if its resources' calendars made it another length."""
    if task.actual_start or not (task.minutes and task.start and task.finish):
        return False
    minutes = task.calendar.between(task.start, task.finish)
    if minutes <= 0 or minutes == task.minutes:
        return False
    task.minutes = minutes
    task.hold_at_file_start()
    return True
