"""Assignments become uses. A material's quantity is stored as if it were hours of work."""

from xml.etree.ElementTree import Element

from levelot.formats._mspdi._contours import (
    BUILT_IN,
    Shapes,
    Stretch,
    day_by_day,
    delay_minutes,
    is_even,
    joined,
    own_minutes,
    regular_hours,
    remaining_shapes,
    timephased,
    with_built_in_contour,
)
from levelot.formats._mspdi._fields import ACTUAL_WORK, REMAINING_WORK, hours, moment, number
from levelot.formats._mspdi._resources import Assignment, Staffing
from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._parts import Supply, Task, Use
from levelot.model._errors import located


def add_uses(root: Element, staffing: Staffing, measured: set[Task], notes: list[str]) -> None:
    """`measured` are the tasks that do not run in their crews' own hours, so that work gives no rate."""
    uses = _Uses(root)
    for node, assignments in staffing.items():
        with located(f"{node.task.place}: an assignment"):
            uses.add(node.task, assignments, node.task in measured)
    note_on(notes, "Splits in {} are closed up; the plan decides them anew.", uses.split)
    note_on(notes, "The fixed duration of {} counts the gaps in the work, so they stay.", uses.gapped)
    sentence = (
        "Warning: the file lacks the day-by-day work of {}, so contours and splits become an even rate."
    )
    note_on(notes, sentence, uses.flattened)
    note_on(notes, "Overtime on {} is worked after hours, and does not add to the crew.", uses.overtime)


def even_stretch(assignment: Element, task: Task, is_material: bool) -> Stretch:
    """The part of an unstarted task's minutes that an assignment's work is spread over."""
    work, delay = hours(assignment, "Work") or 0, delay_minutes(assignment)
    first = delay if 0 < delay < task.minutes else 0
    if is_material:
        return Stretch(0, task.minutes, work)
    lasts = own_minutes(assignment) or task.minutes
    # Units stays as it was first typed when a fixed duration spreads the work more thinly.
    start, finish = moment(assignment, "Start"), moment(assignment, "Finish")
    if start and finish and lasts < (span := task.calendar.between(start, finish)) <= task.minutes:
        lasts = span
    # Units is rounded, so an assignment that nearly fills the task does fill it.
    fills = lasts >= (task.minutes - first) * 0.995
    return Stretch(first, task.minutes if fills else first + max(lasts, 1), work)


class _Uses:
    def __init__(self, root: Element) -> None:
        day, week = number(root, "MinutesPerDay", 480), number(root, "MinutesPerWeek", 2400)
        # By RateScale: the working minutes for which a material's Units are given.
        self._scales = {1: 1, 2: 60, 3: day, 4: week, 5: day * number(root, "DaysPerMonth", 20)}
        self.split: list[str] = []
        self.gapped: list[str] = []
        self.flattened: list[str] = []
        self.overtime: list[str] = []

    def add(self, task: Task, assignments: list[Assignment], is_measured: bool) -> None:
        elements = [element for element, _ in assignments]
        is_shaped = any(number(element, "WorkContour") for element in elements) and not is_measured
        shapes, parts, has_gaps = remaining_shapes(elements, task) if is_shaped else Shapes({}, 0)
        (self.gapped if has_gaps else self.split).extend([task.id] * (parts > 1))
        # The file could not tell a planned split from the gaps that belong to the task.
        task.splittable &= not has_gaps
        for element, supply in assignments:
            if supply and task.actual_start and not supply.is_material:
                task.past_uses += self._past(element, task, supply)
            if supply and is_measured and not supply.is_material:
                task.uses.append(Use(supply, number(element, "Units", 1)))
            elif supply and not task.actual_finish:
                task.uses += self._remaining(element, task, supply, shapes.get(element, []))

    def _past(self, element: Element, task: Task, supply: Supply) -> list[Use]:
        began, ended = task.actual_start or 0, task.actual_finish or task.stopped or 0
        done = task.calendar.between(began, ended)
        stretches = (
            day_by_day(element, ACTUAL_WORK, task.calendar, began) if number(element, "WorkContour") else []
        )
        if stretches and all(s.first >= 0 and s.last <= done for s in stretches):
            return [_use(supply, stretch, done) for stretch in stretches]
        return [Use(supply, number(element, "Units", 1))]

    def _remaining(self, element: Element, task: Task, supply: Supply, stretches: list[Stretch]) -> list[Use]:
        prefix = "Remaining" if task.actual_start else ""
        work, regular = hours(element, f"{prefix}Work"), regular_hours(element, prefix)
        self.overtime += [task.id] * (work != regular)
        contour = number(element, "WorkContour")
        is_daily = bool(stretches and timephased(element, REMAINING_WORK))
        is_built_in = contour in BUILT_IN and not is_daily and not task.actual_start
        self.flattened += [task.id] * bool(contour and task.minutes and not is_daily and not is_built_in)

        amount = self._quantity(element, task, work) if supply.is_material else regular
        if not task.minutes or amount is None or not (amount or task.actual_start or supply.is_material):
            return [Use(supply, amount if supply.is_material and amount else number(element, "Units", 1))]
        if not stretches:
            whole = Stretch(0, task.minutes, amount)
            stretches = [whole if task.actual_start else even_stretch(element, task, supply.is_material)]
        if is_even(stretches):
            stretches = [joined(stretches)._replace(amount=amount)]
        elif work and regular and work != regular:
            share = min(1, regular / joined(stretches).amount)
            stretches = [stretch._replace(amount=stretch.amount * share) for stretch in stretches]
        if is_built_in:
            stretches = with_built_in_contour(element, stretches[0])
        return [_use(supply, stretch, task.minutes) for stretch in stretches]

    def _quantity(self, element: Element, task: Task, work: float | None) -> float:
        """Units is the quantity, more exactly than Work, unless it is a quantity per day or hour."""
        if task.actual_start and work is not None:
            return work
        units, work = number(element, "Units", 1), hours(element, "Work")
        if scale := self._scales.get(int(number(element, "RateScale"))):
            return work or units * task.minutes / scale
        return work if work and abs(work - units) > 0.02 else units


def _use(supply: Supply, stretch: Stretch, minutes: int) -> Use:
    first, last, amount = stretch
    size = amount if supply.is_material else amount * 60 / (last - first)
    return Use(supply, size, first / minutes, min(1, last / minutes))
