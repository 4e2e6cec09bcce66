"""The account of a table's import: what was read, rounded and left out."""

from collections import Counter
from collections.abc import Iterator, Sequence

from levelot.formats._tables._cells._spans import unit_of_title
from levelot.formats._tables._cells._typed import is_number
from levelot.formats._tables._meaning._draft import Draft
from levelot.formats._tables._meaning._row_dates import ROW_DATE_FIELDS
from levelot.formats._tables._meaning._unused import MOST_NAMED, unused_columns
from levelot.model._errors import shown, some
from levelot.model._project import Project

# A column of these is of no use without one of those.
_NEEDS = {
    "link_type": ("predecessors", "successors"),
    "lag": ("predecessors", "successors"),
    "constraint_date": ("constraint",),
    "second_constraint_date": ("second_constraint",),
}


def account(draft: Draft, project: Project, unused_sheets: Sequence[str], notes: Sequence[str]) -> list[str]:
    return [
        _counts(draft, project),
        *_time(draft, project),
        *notes,
        *sorted(draft.timing.clock.assumed),
        *_loose_progress(project),
        *_unused(draft, unused_sheets),
    ]


def _counts(draft: Draft, project: Project) -> str:
    counts = (
        (len(project.activities), "activity", "activities"),
        (sum(len(activity.predecessors) for activity in project.activities), "link", "links"),
        (len(project.resources), "resource", "resources"),
        (len(project.materials), "material", "materials"),
    )
    parts = [f"{count:,} {one if count == 1 else many}" for count, one, many in counts]
    sheet = f" from the sheet {draft.table.sheet.title!r}" if draft.table.sheet.title else ""
    return f"Read {', '.join(parts[:-1])} and {parts[-1]}{sheet}."


def _time(draft: Draft, project: Project) -> Iterator[str]:
    timing, calendar = draft.timing, draft.timing.calendar
    if project.calendar or not all(map(is_number, draft.table.distinct("duration"))):
        yield (
            f"A period is one working {calendar.period}. Work runs {calendar.hours_per_day:g} hours a day on "
            f"{', '.join(calendar.work_days)}" + (f", from {project.start}." if project.start else ".")
        )
    if project.calendars:
        users = Counter(activity.calendar for activity in project.activities)
        listed = (
            f"{shown(name)} ({len(own.work_days)} days a week) for {users[name]:,}"
            for name, own in project.calendars.items()
        )
        yield f"Other calendars, and their activities: {some(listed)}."
    if timing.dates.problem and not all(map(is_number, draft.table.distinct("start"))):
        yield f"Warning: the start and finish dates were left out: {timing.dates.problem}."


def rounded_up_notes(draft: Draft, project: Project) -> Iterator[str]:
    """For a table that has no dates to keep to."""
    calendar = draft.timing.calendar
    kept = {activity.id for activity in project.activities}

    def is_partial(periods: float) -> bool:
        return abs(periods - round(periods)) > 1e-6

    lengths = zip(draft.ids, draft.timing.lengths, strict=True)
    durations = [id_ for id_, length in lengths if id_ in kept and is_partial(length)]
    lags = sum(is_partial(draft.lag(link)) for into in draft.links for link in into)
    if durations or lags:
        parts = [f"the durations of {some(durations)}" if durations else "", f"{lags:,} lags" if lags else ""]
        finer = {"week": " --period day is finer.", "day": " --period hour is finer."}.get(
            calendar.period, ""
        )
        title = "".join(map(draft.table.title, draft.table.fields.get("duration", ())))
        if (
            finer
            and not (project.start or unit_of_title(title))
            and all(map(is_number, draft.table.distinct("duration")))
        ):
            finer = " For a finer grain, name the unit, as in Duration (days), and use --period hour."
        yield f"Rounded up to whole {calendar.period}s: {', and '.join(filter(None, parts))}.{finer}"


def _loose_progress(project: Project) -> Iterator[str]:
    if loose := [a.id for a in project.activities if a.progress == "finished" and a.latest_finish is None]:
        yield (
            f"Warning: {some(loose)} is marked as finished, but may move. An earliest_start and a "
            "latest_finish hold it, and so does a column Actual Finish."
        )


def _unused(draft: Draft, sheets: Sequence[str]) -> Iterator[str]:
    table = draft.table
    columns = table.spare_columns()
    idle = list(ROW_DATE_FIELDS) if draft.timing.dates.problem else []
    idle += [field for field, needed in _NEEDS.items() if not any(map(table.fields.get, needed))]
    if table.fields.get("predecessors") or table.fields.get("successors"):
        idle += ["from_node", "to_node"]
    columns += [at for field in idle for at in table.fields.get(field, ()) if table.distinct(at)]
    yield from unused_columns(table, columns, "--column FIELD=HEADER gives one a meaning.")
    if sheets:
        titles = some(map(shown, sheets), MOST_NAMED)
        yield f"Sheets not used: {titles}. --project SHEET takes the activities from one."
    if len(draft.ids) > 1 and not any(draft.links) and not table.fields.get("predecessors"):
        yield "Warning: no links were found. Name their column with --column predecessors=HEADER."
