"""Find an earlier plan's activities by id, and its times by date, in the project as it now is."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache

from levelot.model._calendar import Timeline
from levelot.model._deadlines import day_or_period
from levelot.model._errors import InputError, some
from levelot.model._plan import Plan
from levelot.model._project import Project, clocks, timeline

# The first and last mark of each stretch of work, on the activity's own clock. They may be out of range.
Runs = list[tuple[int, int]]

# A date further past the project's end than this is no earlier plan's, and would take long to lay out.
_FARTHEST = timedelta(days=20 * 365)
_BY_PERIOD = (
    "The earlier plan records no dates, so it is matched by period. That is right only if the project "
    "starts on the same day as then, with the same calendars."
)


@dataclass(frozen=True)
class Match:
    """`runs` and `starts` are by position in the project's activities, for the work that both have."""

    runs: dict[int, Runs]
    starts: dict[int, datetime | int]
    added: list[str]
    gone: list[str]
    notes: list[str]
    # The period in which the earlier plan's work ended, that of activities that are gone included.
    finish: int | None
    # By id, the earlier plan's modes that the activities still have.
    modes: dict[str, int]
    # A period of the earlier plan as one of the project's.
    period_now: Callable[[int], int]


def dates_of(project: Project, plan: Plan) -> dict[int, datetime]:
    """What a plan records, so that it can be matched later."""
    dates = timeline(project)
    periods = {period for segments in plan.segments.values() for segment in segments for period in segment}
    periods |= {order.period for order in plan.orders}
    periods |= {lot.period for m in project.materials for lot in m.on_order if lot.period <= project.horizon}
    return {period: dates.start_of(period) for period in sorted(periods)} if dates else {}


def match(project: Project, earlier: Plan) -> Match:
    known = {activity.id for activity in project.activities}
    if not (shared := len(known & set(earlier.segments))):
        raise InputError("the earlier plan has no activity id in common with the project; is it another's?")
    dates = timeline(project) if earlier.dates else None
    notes = [_BY_PERIOD] if timeline(project) and not dates else []
    if earlier.dates and not dates:
        notes.append("The project has no start date, so the earlier plan is matched by period.")
    if 2 * shared < min(len(known), len(earlier.segments)):
        notes.append(f"Warning: Only {shared:,} of the earlier plan's ids are in this project.")
    recorded = sorted(earlier.dates)

    @cache
    def now(period: int) -> int:
        """A period with no date, as in a plan edited by hand, counts from the next one that has one."""
        if not dates:
            return min(period, project.horizon + _FARTHEST.days)
        near = recorded[min(bisect_left(recorded, period), len(recorded) - 1)]
        return _period_at(dates, earlier.dates[near], project.horizon) + min(period - near, _FARTHEST.days)

    runs: dict[int, Runs] = {}
    starts: dict[int, datetime | int] = {}
    for place, activity in enumerate(project.activities):
        if activity.duration and (segments := sorted(earlier.segments.get(activity.id, ()))):
            runs[place] = clocks(project).of_activity(activity).runs((now(a), now(b)) for a, b in segments)
            first = segments[0][0]
            starts[place] = earlier.dates[first] if dates and first in earlier.dates else now(first)
    # The part of an activity that is done gets an id of its own for as long as the rest has to wait.
    added = [
        a.id for a in project.activities if a.id not in earlier.segments and not _is_done_part(a.id, known)
    ]
    gone = [name for name in earlier.segments if name not in known and not _is_done_part(name, known)]
    last = max((last for segments in earlier.segments.values() for _, last in segments), default=None)
    modes = {
        a.id: mode for a in project.activities if 0 < (mode := earlier.modes.get(a.id, 0)) <= len(a.modes)
    }
    gone_modes = earlier.modes.keys() - modes
    if lost := [a.id for a in project.activities if a.id in gone_modes and not a.progress]:
        notes.append(f"Warning: the earlier plan has modes for {some(lost)} that the project does not have.")
    return Match(runs, starts, added, gone, notes, last and now(last), modes, now)


def frozen_places(project: Project, matched: Match, freeze: int | str | date | None) -> set[int]:
    """The work that the earlier plan starts by then."""
    if freeze is None:
        return set()
    last, own_clock = last_frozen_period(project, freeze), clocks(project).of_activity
    return {
        n for n, runs in matched.runs.items() if runs[0][0] < own_clock(project.activities[n]).count(last)
    }


def last_frozen_period(project: Project, freeze: int | str | date) -> int:
    """The last period that begins by the end of the day, if `freeze` is a date."""
    day, dates = day_or_period(project, freeze, "--freeze"), timeline(project)
    if isinstance(day, int):
        return day
    assert dates is not None
    over = dates.periods_by(min(day, dates.end_of(project.horizon).date()))
    if over >= project.horizon:
        return project.horizon + 2 * _FARTHEST.days
    return over + (dates.start_of(over + 1).date() <= day)


def _period_at(dates: Timeline, moment: datetime, horizon: int) -> int:
    """The period that the moment falls in, or else the next. Of weeks, the one that begins nearest to it."""
    end = dates.end_of(horizon)
    moment = moment if moment - end < _FARTHEST else end + _FARTHEST
    period = dates.periods_by(max(moment.date(), date(1, 1, 2)) - timedelta(days=1)) + 1
    if dates.calendar.period == "hour":
        while dates.end_of(period) <= moment:
            period += 1
    elif dates.calendar.period == "week":
        period = min(period, period + 1, key=lambda each: abs(dates.start_of(each) - moment))
    return period


def _is_done_part(name: str, known: set[str]) -> bool:
    stem, mark, _ = name.rpartition(" (done)")
    return bool(mark) and stem in known
