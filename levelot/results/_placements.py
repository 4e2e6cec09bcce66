"""Where each activity went, counted and dated on its own calendar."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from levelot.model._clocks import Clock
from levelot.model._cpm import Window
from levelot.model._items import ELAPSED, Activity, Link
from levelot.model._modes import in_modes
from levelot.model._plan import Schedule, Segment, end_marks, mode_of, modes_of
from levelot.model._project import Project, clocks
from levelot.results._dates import Dates
from levelot.results._words import printable


class Placement(NamedTuple):
    """`start` and `finish` are the first and last period. A milestone has start = finish + 1.

    The window's early dates are those of mode 0, and its late ones those of the plan's modes.
    `calendar` counts the activity's own working periods, which shifts and float are given in.
    """

    activity: Activity
    window: Window
    calendar: Clock
    segments: Sequence[Segment]
    start: int
    finish: int
    # A milestone lies between two periods. One that work leads up to is dated with the earlier of them.
    closes_period: bool
    # `activity` is in this mode, and `given` is as the project has it.
    mode: int
    given: Activity

    @property
    def title(self) -> str:
        """As a sentence names it. Real schedules repeat their names, so the id is there too."""
        id_, name = self.activity.id, self.activity.name
        return printable(f"{name} ({id_})" if name and name != id_ else id_)

    @property
    def shift(self) -> int:
        return self.calendar.count(self.start - 1) - self.calendar.count(self.window.es - 1)

    @property
    def splits(self) -> int:
        return max(len(self.segments) - 1, 0)

    @property
    def pauses(self) -> list[int]:
        count = self.calendar.count
        return [count(after[0] - 1) - count(before[1]) for before, after in pairwise(self.segments)]

    @property
    def float_used(self) -> int:
        return self.calendar.count(self.finish) - self.calendar.count(self.window.ef)

    @property
    def float_left(self) -> int:
        """How much later it could still end, if all that follows gave way."""
        return self.calendar.count(self.window.lf) - self.calendar.count(self.finish)

    @property
    def is_finished(self) -> bool:
        return self.activity.progress == "finished"

    @property
    def is_fixed(self) -> bool:
        """Whether progress holds it in place, so that its lack of float says nothing about the finish."""
        activity = self.activity
        is_pinned = activity.earliest_start is not None and activity.latest_finish is not None
        return self.is_finished or (bool(activity.progress) and is_pinned and not self.window.total_float)

    @property
    def is_critical(self) -> bool:
        return not self.window.total_float and not self.is_fixed

    def dates(self, dates: Dates) -> tuple[date, date]:
        own = self.activity.calendar
        if self.segments:
            return dates.own_start(self.start, own), dates.own_end(self.finish, own)
        moment = dates.own_end(self.finish, own) if self.closes_period else dates.own_start(self.start, own)
        return moment, moment

    def at_its_latest(self, horizon: int) -> "Placement":
        """A milestone's last instant may lie in its days off, or at the very end: it goes back a day then."""
        window, calendar = self.window, self.calendar
        if self.segments:
            return self._replace(segments=[(window.ls, window.lf)], start=window.ls, finish=window.lf)
        if (period := window.lf if self.closes_period else window.ls) <= horizon and calendar.works(period):
            return self._replace(start=window.ls, finish=window.lf)
        instant = calendar.end(calendar.count(window.lf))
        if instant <= self.finish:
            return self
        return self._replace(start=instant + 1, finish=instant, closes_period=True)


def placements(project: Project, schedule: Schedule) -> list[Placement]:
    """In the project's order. A milestone is as early as the other activities let it be."""
    all_clocks, marks, dates = clocks(project), end_marks(project, schedule), Dates(project)
    placed: dict[str, Placement] = {}
    plain = in_modes(project, modes_of(project, schedule))
    for position in project.cpm.link_order:
        activity, window = plain.activities[position], plain.cpm.windows[position]
        calendar, mode = (
            all_clocks.of(activity.calendar),
            (mode_of(schedule[position]), project.activities[position]),
        )
        if plain is not project:
            _, es, ef, *_ = project.cpm.windows[position]
            whole = max(calendar.count(window.lf) - calendar.count(ef), 0)
            window = window._replace(es=es, ef=ef, total_float=whole)
        if runs := calendar.runs(schedule[position]):
            segments = [calendar.segment(*run) for run in runs]
            one = Placement(
                activity, window, calendar, segments, segments[0][0], segments[-1][1], True, *mode
            )
        else:
            instant = all_clocks.of_activity(activity).begin(marks[position][0])
            one = Placement(activity, window, calendar, (), instant + 1, instant, False, *mode)
            one = one._replace(closes_period=_closes_period(project, one, placed, dates))
        placed[activity.id] = one
    return [placed[activity.id] for activity in project.activities]


def _closes_period(
    project: Project, milestone: Placement, placed: dict[str, Placement], dates: Dates
) -> bool:
    if milestone.finish <= 0 or milestone.activity.waits_for_calendar:
        return False
    return milestone.finish == project.horizon or any(
        _leads_up_to(project, placed[link.id], link, milestone, dates)
        for link in milestone.activity.predecessors
    )


def _leads_up_to(project: Project, before: Placement, link: Link, milestone: Placement, dates: Dates) -> bool:
    """Whether the link puts the milestone where it is, and does so at the end of a period."""
    all_clocks, from_finish = clocks(project), link.type[0] == "F"
    instant = before.finish if from_finish else before.start - 1
    clock = all_clocks.of_activity(before.activity)
    rule = all_clocks.rule(before.activity, link, milestone.activity)
    if rule.earliest(clock.count(instant)) != milestone.finish:
        return False
    if link.calendar == ELAPSED and link.lag and dates:
        due = before.dates(dates)[from_finish] + timedelta(**{f"{dates.grain}s": link.lag})
        return due <= dates.end(milestone.finish)
    # A lag that runs out on Friday night is not dated on Saturday.
    before_days_off = link.lag != 0 and not milestone.calendar.works(milestone.start)
    return (from_finish and before.closes_period) or before_days_off
