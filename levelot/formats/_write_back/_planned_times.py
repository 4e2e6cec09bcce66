"""A plan's periods as real time."""

from itertools import pairwise
from typing import NamedTuple

from levelot.formats._mspdi._timephased import Piece
from levelot.formats._mspdi._write_dates import period_begin, period_end
from levelot.formats._schedule._work_time import DAY, Moment, WorkTime
from levelot.model._plan import Plan
from levelot.model._project import Project, clocks


class PlannedTimes(NamedTuple):
    """When each of an activity's `segments` begins and ends.

    A start is as planned from `opens` on, up to where its `first_period_ends`.
    """

    segments: list[tuple[Moment, Moment]]
    opens: Moment
    first_period_ends: Moment
    in_whole_days: bool

    def start_on(self, calendar: WorkTime) -> Moment:
        return calendar.next_work(self._edge(self.segments[0][0], calendar))

    def opens_on(self, calendar: WorkTime) -> Moment:
        return calendar.next_work(min(self.opens, self._edge(self.opens, calendar)))

    def pieces(self, start: Moment, minutes: int, calendar: WorkTime) -> list[Piece]:
        """Each segment is worked to its end, and the last takes whatever work is left."""
        pieces = []
        for (_, ends), (resumes, _) in pairwise(self.segments):
            if (fits := calendar.between(start, self._edge(ends, calendar))) >= minutes:
                break
            if fits > 0:
                pieces.append(Piece(start, fits))
                start, minutes = calendar.next_work(self._edge(resumes, calendar)), minutes - fits
        return [*pieces, Piece(start, minutes)]

    def _edge(self, midnight: Moment, calendar: WorkTime) -> Moment:
        """Where one working day gives way to the next. A night shift belongs to the day with most of it."""
        before, after = calendar.shifts_on(midnight // DAY - 1), calendar.shifts_on(midnight // DAY)
        if not (self.in_whole_days and before and after and before[-1][1] == DAY and after[0][0] == 0):
            return midnight
        evening, morning = DAY - before[-1][0], after[0][1]
        if DAY in (evening, morning):
            return midnight
        return midnight - evening if evening < morning else midnight + morning


def planned_times(project: Project, plan: Plan) -> dict[str, PlannedTimes]:
    """Milestones have none."""
    all_clocks, found = clocks(project), {}
    dates = all_clocks.timeline
    assert dates is not None
    for activity, early in zip(project.activities, project.cpm.early_marks, strict=True):
        clock = all_clocks.of_activity(activity)
        if runs := clock.runs(plan.segments.get(activity.id, ())):
            periods = [clock.segment(*run) for run in runs]
            segments = [(period_begin(dates, first), period_end(dates, last)) for first, last in periods]
            opens = segments[0][0]
            # A short day may be no period of its own. Work that the plan does not move may still start on it.
            if runs[0][0] == early:
                opens = period_end(dates, clock.end(early)) if early > 0 else opens - 7 * DAY
            ends = period_end(dates, periods[0][0])
            found[activity.id] = PlannedTimes(segments, opens, ends, dates.calendar.period != "hour")
    return found
