"""The dates that a plan is shown with."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import cache

from levelot.model._calendar import Calendar, WorkingDays
from levelot.model._plan import Segment
from levelot.model._project import Project, timeline
from levelot.results._words import counted


class Dates:
    """When periods start and end: to the minute if periods are hours, and otherwise as days.

    It is false for a project with no start date, whose labels are then the periods themselves.
    """

    def __init__(self, project: Project) -> None:
        self._timeline = timeline(project)
        self.grain = self._timeline.calendar.period if self._timeline else None
        self._moment = cache(self._find)
        # Only a week has days in it that one calendar works and another does not.
        self._own_days: dict[str | None, WorkingDays] = {}
        if self.grain == "week" and project.calendars:
            self._own_days = {name: WorkingDays(each) for name, each in project.calendars.items()}
            self._own_days[None] = WorkingDays(project.calendar or Calendar())

    def __bool__(self) -> bool:
        return self._timeline is not None

    def start(self, period: int) -> date:
        return self._moment(period, False)

    def end(self, period: int) -> date:
        return self._moment(period, True)

    def own_start(self, period: int, calendar: str | None) -> date:
        days = self._days_worked(period, calendar)
        return days[0] if days else self.start(period)

    def own_end(self, period: int, calendar: str | None) -> date:
        days = self._days_worked(period, calendar)
        return days[-1] if days else self.end(period)

    def start_label(self, period: int) -> str:
        return written(self.start(period)) if self else str(period)

    def end_label(self, period: int) -> str:
        return written(self.end(period)) if self else str(period)

    def length(self, periods: int) -> str:
        """So many periods of one calendar."""
        return counted(periods, f"working {self.grain}" if self.grain else "period")

    def stretches(self, segments: Iterable[Segment]) -> str:
        return _stretches((self.start_label(first), self.end_label(last)) for first, last in segments)

    def own_stretches(self, segments: Iterable[Segment], calendar: str | None) -> str:
        if not self._own_days:
            return self.stretches(segments)
        return _stretches(
            (written(self.own_start(first, calendar)), written(self.own_end(last, calendar)))
            for first, last in segments
        )

    def _days_worked(self, period: int, calendar: str | None) -> list[date]:
        if not self._own_days:
            return []
        days = range(self.start(period).toordinal(), self.end(period).toordinal() + 1)
        return [date.fromordinal(day) for day in days if self._own_days[calendar].shifts_on(day)]

    def _find(self, period: int, at_end: bool) -> date:
        assert self._timeline is not None
        moment = self._timeline.end_of(period) if at_end else self._timeline.start_of(period)
        if self.grain == "hour":
            return moment
        # A day that ends at midnight ends on that day.
        return (moment - timedelta(seconds=at_end)).date()


def written(moment: date) -> str:
    return moment.isoformat(" ", "minutes") if isinstance(moment, datetime) else moment.isoformat()


def period_stretches(segments: Iterable[Segment]) -> str:
    return _stretches((str(first), str(last)) for first, last in segments)


def _stretches(pairs: Iterable[tuple[str, str]]) -> str:
    # Two dots, since a spreadsheet program would take 5-7 for a date.
    return ", ".join(first if first == last else f"{first}..{last}" for first, last in pairs)
