"""Each calendar's own count of the project's periods, and what a link means between two such counts.

An instant is a boundary between the project's periods: period t runs from instant t - 1 to t. A mark is a
boundary between one calendar's working periods: mark k has k of them before it. Days off lie inside a mark,
so work that ends at a mark and work that begins there do so at different instants. With one calendar, marks
and instants are the same.
"""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, timedelta

from levelot.model._calendar import Calendar, Timeline
from levelot.model._items import ELAPSED, Activity, Link
from levelot.model._shared_timeline import SharedTimeline

_PERIOD_MINUTES = {"hour": 60, "day": 24 * 60, "week": 7 * 24 * 60}


class Clock:
    """The clock of a calendar that works in every period."""

    def count(self, instant: int) -> int:
        """The working periods that are over at the instant: the first mark to begin there or later."""
        return instant

    def begin(self, mark: int) -> int:
        """The instant at which work that starts at the mark begins."""
        return mark

    def end(self, mark: int) -> int:
        """The instant at which work that finishes at the mark ends."""
        return self.begin(mark - 1) + 1

    def first_ending_from(self, instant: int) -> int:
        """The first mark that ends at the instant or later."""
        return self.count(instant - 1) + 1

    def last_ending_by(self, instant: int) -> int:
        return self.count(instant)

    def works(self, period: int) -> bool:
        return self.count(period) > self.count(period - 1)

    def instant(self, mark: int, end: str) -> int:
        """`end` is "S" for a start and "F" for a finish."""
        return self.begin(mark) if end == "S" else self.end(mark)

    def periods(self, segments: Iterable[tuple[int, int]]) -> list[int]:
        """The working periods within inclusive stretches of periods."""
        runs = (range(self.count(first - 1), self.count(last)) for first, last in segments)
        if self is EVERY_PERIOD:
            return [mark + 1 for run in runs for mark in run]
        return [self.begin(mark) + 1 for run in runs for mark in run]

    def runs(self, segments: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
        """Each segment's first and last mark. Segments that only days off part become one."""
        runs: list[tuple[int, int]] = []
        for first, last in segments:
            begin = self.count(first - 1)
            runs.append((runs.pop()[0] if runs and runs[-1][1] == begin else begin, self.count(last)))
        return runs

    def segment(self, begin: int, end: int) -> tuple[int, int]:
        """The first and last period of the work between two marks."""
        return self.begin(begin) + 1, self.end(end)


EVERY_PERIOD = Clock()


class _CalendarClock(Clock):
    """Before the start, every period counts."""

    def __init__(self, timeline: SharedTimeline, name: str | None) -> None:
        self._timeline, self._counts, self._begins = timeline, timeline.counts[name], timeline.begins[name]

    def count(self, instant: int) -> int:
        if instant >= len(self._counts):
            self._timeline.reach(instant)
        return self._counts[instant] if instant >= 0 else instant

    def begin(self, mark: int) -> int:
        while mark >= len(self._begins):
            self._timeline.grow()
        return self._begins[mark] if mark >= 0 else mark


class _WaitingClock(_CalendarClock):
    """For a milestone that waits for its calendar: both its ends are where work would begin."""

    def end(self, mark: int) -> int:
        return self.begin(mark)

    def first_ending_from(self, instant: int) -> int:
        return self.count(instant)

    def last_ending_by(self, instant: int) -> int:
        return self.count(instant + 1) - 1


class LinkRule:
    """The least mark of the successor's linked end, for each mark of the predecessor's, and the reverse.

    `lag` is the difference where that is the same everywhere, and otherwise None.
    """

    def __init__(self, rule: int | Callable[[int], int]) -> None:
        self.lag = rule if isinstance(rule, int) else None
        self._rule = rule
        self._known: dict[int, int] = {}

    def earliest(self, mark: int) -> int:
        if isinstance(self._rule, int):
            return mark + self._rule
        if mark not in self._known:
            self._known[mark] = self._rule(mark)
        return self._known[mark]

    def latest(self, mark: int, least: int, most: int) -> int:
        """The predecessor's last mark in least..most that allows `mark`. Below `least` if none does."""
        if self.lag is not None:
            return min(mark - self.lag, most)
        return _first_with(lambda own: self.earliest(own) > mark, least, most + 1) - 1


class Clocks:
    """A project's timeline, which is None without a start date, and the clocks that run on it."""

    def __init__(self, start: date | None, calendar: Calendar | None, named: Mapping[str, Calendar]) -> None:
        self._arguments = (start, calendar, dict(named))
        calendar = calendar or Calendar()
        self.several = bool(start and named)
        self.timeline: Timeline | None = None
        if start and (named or (calendar.period != "week" and calendar.other_times)):
            self.timeline = SharedTimeline(start, calendar, named)
        elif start:
            self.timeline = Timeline(start, calendar)
        self._clocks: dict[tuple[str | None, bool], Clock] = {}
        self._rules: dict[object, LinkRule] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Clocks, self._arguments

    def of(self, calendar: str | None, waiting: bool = False) -> Clock:
        """The clock of a named calendar, or of the project's own."""
        if not self.several or calendar == ELAPSED:
            return EVERY_PERIOD
        if (calendar, waiting) not in self._clocks:
            assert isinstance(self.timeline, SharedTimeline)
            kind = _WaitingClock if waiting else _CalendarClock
            self._clocks[calendar, waiting] = kind(self.timeline, calendar)
        return self._clocks[calendar, waiting]

    def of_activity(self, activity: Activity) -> Clock:
        """The clock on which the activity is placed. A milestone may fall at any instant, unless it waits."""
        if not self.several:
            return EVERY_PERIOD
        if activity.duration:
            return self.of(activity.calendar)
        return self.of(activity.calendar, waiting=True) if activity.waits_for_calendar else EVERY_PERIOD

    def rule(self, before: Activity, link: Link, after: Activity) -> LinkRule:
        """The rule of `after`'s link from `before`. Links that mean the same share one."""
        is_elapsed = link.calendar == ELAPSED and link.lag != 0
        if not (self.several or is_elapsed) and link.lag in self._rules:
            return self._rules[link.lag]
        first, second = self.of_activity(before), self.of_activity(after)
        counting = None if is_elapsed else self.of(link.calendar) if link.lag else second
        # A milestone after an elapsed lag may lie in time off, so a further lag counts from when that ends.
        from_start = is_elapsed and not before.duration and _ends_a_wait(before)
        same = first is second is counting and not isinstance(first, _WaitingClock)
        key = link.lag if same else (first, second, counting, link.type, link.lag, from_start)
        if key not in self._rules:
            self._rules[key] = LinkRule(
                link.lag if same else self._map(first, link, second, counting, from_start)
            )
        return self._rules[key]

    def _map(
        self, first: Clock, link: Link, second: Clock, counting: Clock | None, from_start: bool
    ) -> Callable[[int], int]:
        def earliest(mark: int) -> int:
            instant = first.instant(mark, link.type[0])
            if counting is None:
                instant = self._after_elapsed(instant, "S" if from_start else link.type[0], link)
            elif link.lag or link.type == "SF":
                reached = counting.count(instant) + link.lag
                instant = counting.instant(reached, link.type[1] if link.lag < 0 else "F")
            return second.count(instant) if link.type[1] == "S" else second.first_ending_from(instant)

        return earliest

    def _after_elapsed(self, instant: int, end: str, link: Link) -> int:
        assert self.timeline is not None
        due = self._minute(instant, end) + link.lag * _PERIOD_MINUTES[self.timeline.calendar.period]
        # No period is shorter than it would be in elapsed time, but for a week that has extra days.
        reach = 2 * abs(link.lag) + 2
        least, most = max(instant - reach, 0), instant + (reach if link.lag > 0 else 1)
        return _first_with(lambda later: self._minute(later, link.type[1]) >= due, least, most)

    def _minute(self, instant: int, end: str) -> float:
        """Real time. Unless periods are hours, work begins and ends at midnight."""
        assert self.timeline is not None
        moment = self.timeline.start_of(instant + 1) if end == "S" else self.timeline.end_of(instant)
        if self.timeline.calendar.period == "hour":
            return (moment - datetime.min) / timedelta(minutes=1)
        day = moment.toordinal() if end == "S" else (moment - timedelta(seconds=1)).toordinal() + 1
        return day * _PERIOD_MINUTES["day"]


def _ends_a_wait(milestone: Activity) -> bool:
    waits = milestone.waits_for_calendar or milestone.earliest_start is not None
    return waits or not milestone.predecessors or any(x.calendar == ELAPSED for x in milestone.predecessors)


def _first_with(holds: Callable[[int], bool], least: int, most: int) -> int:
    """The first number in least..most-1 from which on `holds` is true, or else `most`."""
    while least < most:
        middle = (least + most) // 2
        least, most = (least, middle) if holds(middle) else (middle + 1, most)
    return least
