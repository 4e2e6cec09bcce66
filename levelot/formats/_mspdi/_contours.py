"""How assignments spread their work over a task. The format has no field for a split: it is a gap in that."""

from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from levelot.formats._mspdi._fields import REMAINING_WORK, hours, moment, number, text
from levelot.formats._schedule._parts import Task
from levelot.formats._schedule._work_time import DAY, Moment, Shifts, WorkTime, covered, length, merged

_BACK_LOADED = (10, 15, 25, 50, 50, 75, 75, 100, 100, 100)
_EARLY_PEAK = (25, 50, 100, 100, 75, 50, 50, 25, 15, 10)
# By WorkContour: the percentage of an assignment's units that works in each tenth of it.
BUILT_IN = {
    1: _BACK_LOADED,
    2: _BACK_LOADED[::-1],
    3: (25, 50, 100, 50, 25, 25, 50, 100, 50, 25),
    4: _EARLY_PEAK,
    5: _EARLY_PEAK[::-1],
    6: (10, 20, 40, 80, 100, 100, 80, 40, 20, 10),
    7: (25, 50, 75, 100, 100, 100, 100, 75, 50, 25),
}


class Stretch(NamedTuple):
    """Hours of work, or a quantity, between two counts of working minutes."""

    first: float
    last: float
    amount: float


class Shapes(NamedTuple):
    """The assignments' remaining work, and how many parts its gaps make.

    The gaps are closed up, unless the task's duration counts them, as a fixed duration does.
    """

    stretches: dict[Element, list[Stretch]]
    parts: int
    has_gaps: bool = False


def remaining_shapes(assignments: list[Element], task: Task) -> Shapes:
    """Day-by-day work counts only if it fills the duration. An assignment that tells nothing is left out."""
    # Closing up leaves no trace of where the minutes were counted from.
    origin = DAY
    daily = {x: found for x in assignments if (found := day_by_day(x, REMAINING_WORK, task.calendar, origin))}
    others = () if task.actual_start else (x for x in assignments if x not in daily)
    whole = {x: found for x in others if (found := _stretches([x], "Work", task.calendar, origin))}
    for shapes in (daily | whole, daily):
        worked = merged((int(s.first), int(s.last)) for own in shapes.values() for s in own)
        if not worked or not task.minutes:
            continue
        for counted in (worked, ((worked[0][0], worked[-1][1]),)):
            if abs(length(counted) - task.minutes) <= 1:
                own = {x: [_within(counted, s) for s in shapes[x]] for x in assignments if x in shapes}
                return Shapes(own, len(worked), has_gaps=counted != worked)
    return Shapes({}, 0)


def _within(counted: Shifts, stretch: Stretch) -> Stretch:
    first, last, amount = stretch
    return Stretch(covered(counted, int(first)), covered(counted, int(last)), amount)


def day_by_day(assignment: Element, kind: str, calendar: WorkTime, origin: Moment) -> list[Stretch]:
    return _stretches(timephased(assignment, kind), "Value", calendar, origin)


def timephased(assignment: Element, kind: str) -> list[Element]:
    return [x for x in assignment.findall("TimephasedData") if text(x, "Type") == kind]


def _stretches(elements: list[Element], name: str, calendar: WorkTime, origin: Moment) -> list[Stretch]:
    stretches = []
    for element in elements:
        # Some programs put a bare number here, whose unit is not stated.
        amount = hours(element, name) if text(element, name).upper().startswith("P") else 0
        if amount and (start := moment(element, "Start")) and (finish := moment(element, "Finish")):
            first, last = calendar.between(origin, start), calendar.between(origin, finish)
            stretches += [Stretch(first, last, amount)] if last > first else []
    return stretches


def delay_minutes(assignment: Element) -> float:
    return (number(assignment, "Delay") + number(assignment, "LevelingDelay")) / 10


def regular_hours(assignment: Element, prefix: str = "") -> float | None:
    """Overtime is worked outside the calendar's hours, so it makes a crew no larger."""
    work = hours(assignment, f"{prefix}Work")
    return work and max(0, work - (hours(assignment, f"{prefix}OvertimeWork") or 0))


def own_minutes(assignment: Element) -> float:
    """How long a crew takes over its work, or 0 if that is not told."""
    tenths = BUILT_IN.get(int(number(assignment, "WorkContour")), (100,))
    crew = number(assignment, "Units", 1) * sum(tenths) / len(tenths) / 100
    return (regular_hours(assignment) or 0) * 60 / crew if crew > 0 else 0


def with_built_in_contour(assignment: Element, stretch: Stretch) -> list[Stretch]:
    tenths = BUILT_IN.get(int(number(assignment, "WorkContour")), (100,))
    first, last, amount = stretch
    edges = [first + (last - first) * n / len(tenths) for n in range(len(tenths) + 1)]
    return [
        Stretch(*ends, amount * share / sum(tenths))
        for ends, share in zip(pairwise(edges), tenths, strict=True)
    ]


def is_even(stretches: list[Stretch]) -> bool:
    """Work is stored to the second or the hundredth of an hour, so even rates differ a little."""
    rates = [amount / (last - first) for first, last, amount in stretches]
    unbroken = all(one.last == other.first for one, other in pairwise(sorted(stretches)))
    return unbroken and max(rates) - min(rates) <= max(rates) * 1e-3


def joined(stretches: list[Stretch]) -> Stretch:
    firsts, lasts, amounts = zip(*stretches, strict=True)
    return Stretch(min(firsts), max(lasts), sum(amounts))
