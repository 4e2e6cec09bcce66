"""A run's deadline."""

import math
import re
from datetime import date
from fractions import Fraction

from levelot.model._errors import InputError, shown
from levelot.model._project import Project, timeline
from levelot.model._values import whole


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
    if dates.periods_by(day) < project.cpm.length:
        finish = dates.end_of(project.cpm.length).date()
        raise InputError(f"the deadline {day} is before the earliest finish, {finish}")
    return dates.periods_by(day)
