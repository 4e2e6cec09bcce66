"""Options that leave an activity less float to use than it has: `--keep-float`, and those of `_movable`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from levelot.model._errors import InputError, shown
from levelot.model._movable import fixed_in_place, usable_float
from levelot.model._project import Project, clocks, has_modes, pinned_by_progress
from levelot.model._readings import copied_options

# Among a project's options, this tells that its windows are narrow already.
_IS_NARROWED = "float_is_kept"
NARROWING = ("keep_float", "max_shift", "only", "until", "pin")


def float_to_keep(given: object) -> str:
    """The option as a plan records it: "5" or "50%"."""
    text = str(int(given) if isinstance(given, float) and given.is_integer() else given).replace(" ", "")
    if re.fullmatch(r"[0-9]{1,9}", text):
        return str(int(text))
    if re.fullmatch(r"[0-9]{1,3}(\.[0-9]{1,6})?%", text) and Fraction(text[:-1]) <= 100:
        return text
    raise InputError(
        f"--keep-float is {shown(given)}; it must be a whole number of periods, or a share from 0% to 100%"
    )


def with_windows_narrowed(project: Project) -> Project:
    """The project that is searched and checked: its windows hold only the float that may be used."""
    if project.options.keys().isdisjoint(NARROWING) or _IS_NARROWED in project.options:
        return project
    usable = usable_float(project)
    if "keep_float" in project.options:
        keep = float_to_keep(project.options["keep_float"])
        for place, window in enumerate(project.cpm.windows):
            if (whole := window.total_float) <= 0:
                continue
            kept = int(whole * Fraction(keep[:-1]) / 100) if keep.endswith("%") else min(int(keep), whole)
            usable[place] = min(whole - kept, usable.get(place, whole))
    options = copied_options(project)
    options[_IS_NARROWED] = True
    return with_usable_float(_without_modes_where_fixed(project), usable, options=options)


def _without_modes_where_fixed(project: Project) -> Project:
    """Work that may not move keeps its crew, and does not follow other work that ends sooner."""
    if not has_modes(project) or not (places := fixed_in_place(project) - pinned_by_progress(project)):
        return project
    activities = [
        replace(activity, modes=(), earliest_start=window.es) if place in places else activity
        for place, (activity, window) in enumerate(zip(project.activities, project.cpm.windows, strict=True))
    ]
    return replace(project, activities=activities)


def with_usable_float(project: Project, usable: Mapping[int, int], **changes: Any) -> Project:
    """Each activity, by position, may end so many of its own periods after its early finish."""
    activities, due_dates = list(project.activities), dict(project.due_dates)
    for place, periods in usable.items():
        # Shorter modes of the work that follows add to the float.
        if periods < project.cpm.windows[place].total_float or has_modes(project):
            last, given = finish_after(project, place, periods), activities[place].latest_finish
            if has_modes(project) and last >= (project.horizon if given is None else given):
                continue
            activities[place] = replace(activities[place], latest_finish=last)
            # Listed as due, begun work in a tight window is not taken for pinned, and let past a limit.
            if activities[place].progress:
                due_dates.setdefault(activities[place].id, None)
    return replace(project, activities=activities, due_dates=due_dates, **changes)


def finish_after(project: Project, place: int, periods: int) -> int:
    """The last period in which an activity can end and use no more float than that."""
    activity, early = project.activities[place], project.cpm.windows[place].ef
    clock = clocks(project).of(activity.calendar)
    mark = clock.count(early) + periods
    # A milestone may lie anywhere in the days off that follow the mark.
    return max(clock.end(mark) if activity.duration else clock.begin(mark), early)
