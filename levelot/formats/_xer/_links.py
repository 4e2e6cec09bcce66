"""P6's relationships."""

from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._parts import TaskLink, limits_for
from levelot.formats._schedule._work_time import ELAPSED
from levelot.formats._xer._activities import Tasks
from levelot.formats._xer._calendars import Calendars
from levelot.formats._xer._options import Options
from levelot.formats._xer._tables import Row
from levelot.model._errors import InputError, shown
from levelot.model._items import LINK_TYPES


def link(
    links: list[Row],
    tasks: Tasks,
    calendars: Calendars,
    options: Options,
    notes: list[str],
) -> None:
    """Call it while each task still has the activity's own calendar, on which lags run."""
    rule = options.lag_calendar
    shared = ELAPSED if rule == "rcal_24hour" else calendars[""] if "proj" in rule else None
    led_from_outside, leading_outside, ignored = [], [], []
    for row in links:
        before, after = row["pred_task_id"], row["task_id"]
        if any(end in tasks and tasks[end][0].code("task_type") == "tt_wbs" for end in (before, after)):
            continue
        if before in tasks and after in tasks:
            first, second = tasks[before][1], tasks[after][1]
            calendar = shared or (second if rule == "rcal_successor" else first).calendar
            second.links.append(
                TaskLink(first, _link_type(row), round(row.number("lag_hr_cnt") * 60), calendar)
            )
        elif options.ignores_other_projects:
            ignored += [tasks[end][1].id for end in (before, after) if end in tasks]
        elif after in tasks:
            tasks[after][1].hold_at_file_start()
            led_from_outside.append(tasks[after][1].id)
        elif before in tasks:
            row_before, task = tasks[before]
            task.limits += limits_for("F<=", row_before.moment("late_end_date"))
            leading_outside.append(task.id)
    note_on(notes, "Links between {} and other projects are ignored, as the scheduling options say.", ignored)
    note_on(notes, "Links from outside the project hold {} to the file's early start.", led_from_outside)
    note_on(notes, "Links out of the project hold {} to the file's late finish.", leading_outside)


def _link_type(row: Row) -> str:
    """P6 numbers a second link between the same pair, as in PR_FF1."""
    kind = row["pred_type"].upper().removeprefix("PR_").rstrip("0123456789") or "FS"
    if kind not in LINK_TYPES:
        raise InputError(
            f"{row.place}: pred_type is {shown(row['pred_type'])}; it must be PR_FS, PR_SS, PR_FF or PR_SF"
        )
    return kind
