"""The critical path analysis as a table."""

from levelot.model._modes import with_room_as_given
from levelot.model._plan import early_start_schedule
from levelot.model._project import Project
from levelot.results._dates import Dates, written
from levelot.results._placements import Placement, placements
from levelot.results._summary import scope
from levelot.results._words import aligned, counted, printable


def cpm_lines(project: Project, width: int) -> list[str]:
    dates = Dates(project)
    named = any(activity.name for activity in project.activities)
    several = bool(project.calendars)
    texts = ["Name"] * named + ["Calendar"] * several
    rows: list[list[object]] = [["Activity", *texts, "Duration", "ES", "EF", "LS", "LF", "Float"]]
    project = with_room_as_given(project)
    placed = placements(project, early_start_schedule(project))
    for early in placed:
        activity, window = early.activity, early.window
        periods = [window.es, window.ef, window.ls, window.lf]
        when = _early_and_late(early, project.horizon, dates) if dates else periods
        words = [activity.name] * named + [activity.calendar or ""] * several
        rows.append([activity.id, *words, activity.duration, *when, window.total_float])
    critical = sum(one.is_critical for one in placed)
    return [
        printable(f"{project.name}: {scope(project)}"),
        f"CPM length {project.cpm.length:,}; {counted(critical, 'activity')} with no float",
        "",
        *aligned(rows, "l" + "c" * len(texts) + "rrrrrr", width),
    ]


def _early_and_late(early: Placement, horizon: int, dates: Dates) -> list[object]:
    late = early.at_its_latest(horizon)
    return [written(moment) for placed in (early, late) for moment in placed.dates(dates)]
