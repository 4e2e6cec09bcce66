"""`--keep-float`: each activity ends some way before its late finish."""

import re
from dataclasses import replace
from fractions import Fraction

from levelot.model._cpm import Window
from levelot.model._errors import InputError, shown
from levelot.model._items import Activity
from levelot.model._project import Project, clocks
from levelot.model._readings import copied_options

# Among a project's options, this tells that its windows are narrow already.
_IS_NARROWED = "float_is_kept"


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
    """The project that is searched and checked: the float that its options keep is out of every window."""
    if "keep_float" not in project.options or _IS_NARROWED in project.options:
        return project
    keep = float_to_keep(project.options["keep_float"])
    rows = zip(project.activities, project.cpm.windows, strict=True)
    options = copied_options(project)
    options[_IS_NARROWED] = True
    return replace(project, activities=[_narrowed(project, *row, keep) for row in rows], options=options)


def _narrowed(project: Project, activity: Activity, window: Window, keep: str) -> Activity:
    if keep.endswith("%"):
        kept = int(window.total_float * Fraction(keep[:-1]) / 100)
    else:
        kept = min(int(keep), window.total_float)
    if not kept:
        return activity
    clock = clocks(project).of(activity.calendar)
    mark = clock.count(window.lf) - kept
    # A milestone may lie anywhere in the days off that follow the mark.
    finish = clock.end(mark) if activity.duration else clock.begin(mark)
    return replace(activity, latest_finish=max(finish, window.ef))
