"""A run's deadline, and what becomes of a planning file's own finish dates under it."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction

from levelot.model._errors import InputError, shown, some
from levelot.model._items import Activity, Resource
from levelot.model._project import Project, length_bound, timeline
from levelot.model._readings import copied_options
from levelot.model._validation import MOST_PERIODS
from levelot.model._values import Series, whole


def deadline_in_periods(project: Project, deadline: int | str | date) -> int:
    """Read `40`, a date, or `+5` or `+10%` on top of the CPM length. A percentage is rounded up."""
    if not isinstance(deadline, str | date):
        return whole(deadline, "the deadline", least=1)
    text = str(deadline).replace(" ", "") if isinstance(deadline, str) else deadline.isoformat()[:10]
    if re.fullmatch(r"[0-9]{1,9}", text):
        return whole(int(text), "the deadline", least=1)
    if re.fullmatch(r"\+[0-9]{1,9}", text):
        return project.cpm.length + int(text)
    if re.fullmatch(r"\+[0-9]{1,6}(\.[0-9]{1,6})?%", text):
        return math.ceil(project.cpm.length * (1 + Fraction(text[1:-1]) / 100))
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise InputError(
            f"the deadline is {shown(deadline)}; it must be a number of periods, shortest, +5, +10% "
            "or a date like 2027-03-31"
        ) from None
    dates = timeline(project)
    if dates is None:
        raise InputError(f"the deadline {day} is a date, but the project has no start date")
    if dates.periods_by(day) < (least := length_bound(project)):
        finish = dates.end_of(least).date()
        raise InputError(f"the deadline {day} is before the earliest finish, {finish}")
    return dates.periods_by(day)


def day_or_period(project: Project, given: object, flag: str) -> date | int:
    if not isinstance(given, str | date):
        return whole(given, flag, least=0)
    text = given.strip() if isinstance(given, str) else given.isoformat()[:10]
    if text.isascii() and text.isdigit() and len(text) < 8:
        return int(text)
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise InputError(
            f"{flag} is {shown(given)}; it must be a date like 2027-03-31, or a period"
        ) from None
    if project.start is None:
        raise InputError(f"{flag} {day} is a date, but the project has no start date; give a period")
    return day


def is_shortest(deadline: object) -> bool:
    return isinstance(deadline, str) and deadline.strip().lower() == "shortest"


def with_deadline(project: Project, deadline: int, slipped: Mapping[str, int] | None = None) -> Project:
    """`slipped` has new latest finishes for some of the file's dates. It also frees what leads to any."""
    finishes = dict(project.own_latest_finishes)
    options = copied_options(project)
    options["deadline"] = deadline
    if slipped is not None:
        if strays := [name for name in slipped if project.due_dates.get(name) is None]:
            raise InputError(f"the project has no date of a planning file on {some(map(repr, strays))}")
        finishes |= {name: None for name, due in project.due_dates.items() if due is None} | dict(slipped)
        options["slipped"] = {**options.get("slipped", {}), **slipped}
    return replace(
        project,
        activities=with_latest_finishes(project.activities, finishes),
        resources=[with_capacity_up_to(resource, deadline) for resource in project.resources],
        deadline=deadline,
        own_latest_finishes={},
        options=options,
    )


def missed_dates_put_off(project: Project, periods: int) -> dict[str, int] | None:
    """For each of the file's dates that its links rule out, its early finish and so many periods."""
    dues, windows = project.due_dates, project.cpm.windows
    missed = {w.id: w.ef + periods for w in windows if (due := dues.get(w.id)) is not None and due < w.ef}
    return missed if missed and periods else None


def with_latest_finishes(
    activities: Sequence[Activity], finishes: Mapping[str, int | None]
) -> Sequence[Activity]:
    if not finishes:
        return activities
    return [replace(a, latest_finish=finishes[a.id]) if a.id in finishes else a for a in activities]


def is_the_files(resource: Resource) -> bool:
    """Whether its capacities by period are those that a file stated, which holds after its horizon too."""
    stated, capacity = resource.stated_capacity, resource.capacity
    if not (isinstance(stated, Sequence) and isinstance(capacity, Sequence)):
        return False
    return bool(stated) and capacity[: len(stated)] == stated


def with_capacity_up_to(resource: Resource, periods: int) -> Resource:
    if not is_the_files(resource):
        return resource
    return replace(resource, capacity=_continued(resource.capacity or 0, periods))


def _continued(values: Series, periods: int) -> Series:
    if not isinstance(values, Sequence) or not len(values) < periods <= MOST_PERIODS:
        return values
    return [*values, *list(values[-1:]) * (periods - len(values))]
