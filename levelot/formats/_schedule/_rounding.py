"""The forward pass again, in whole periods of each task's own calendar.

A task starts in the period in which its exact start falls. A duration or lag that is not whole goes down or
up, whichever keeps to that, so errors do not add up along a path. Where a task has to start in a later
period, its exact dates move there too, since that time cannot be made up. They move by a period at most.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._early_dates import Dates, earliest_dates
from levelot.formats._schedule._layout import Placed
from levelot.formats._schedule._parts import Task
from levelot.formats._schedule._periods import Periods
from levelot.formats._schedule._whole_lags import Bound, WholeLags
from levelot.formats._schedule._work_time import DAY, Moment, WorkTime


class Rounding:
    """Places the tasks, which come in link order, and remembers what had to give.

    `floats` tells how many periods a plan may delay each task, which matters where days differ in length.
    """

    def __init__(
        self,
        order: Sequence[Task],
        floors: Mapping[Task, Moment],
        dates: Dates,
        periods: Periods,
        floats: Mapping[Task, int],
    ) -> None:
        self.placed: dict[Task, Placed] = {}
        self._periods, self._floats = periods, floats
        self._unmoved, self._dates = dates, dict(dates)
        self._noted: dict[str, list[str]] = defaultdict(list)
        self._next, self._last = _what_follows(order)
        self._lags = WholeLags(periods, self._dates, floats, self._last)
        for task in order:
            self.placed[task] = self._fixed(task) if task.fixed else self._free(task, floors[task])
            self._lags.record(task, self.placed[task])

    def position(self, task: Task, moment: Moment) -> float:
        """Where a moment falls on the task's own clock."""
        return self._lags.scale(task, self.placed[task])[1](moment)

    def account(self, notes: list[str]) -> None:
        period = self._periods.period
        finer = "" if period == "hour" else "; --period hour is finer"
        self._noted["lag"] = self._lags.rounded
        sentences = {
            "duration": f"Durations of {{}} are rounded up or down to whole {period}s{finer}.",
            "lag": f"Lags into {{}} are rounded to whole {period}s.",
            "longer": "Days differ in length, so {} get extra days, enough wherever the plan puts them.",
            "unsplit": "Days differ in length, so {} will not be split, lest the work fall short.",
            "contradicted": "Links into {} are dropped, since the actual dates break them.",
        }
        for kind, sentence in sentences.items():
            note_on(notes, sentence, self._noted[kind])

    def _fixed(self, task: Task) -> Placed:
        began, ended = self._dates[task]
        is_work = ended > began
        place = self._lags.unplaced(task, is_work)
        clock, at = self._lags.scale(task, place)
        start = max(0, math.floor(at(began)))
        if not is_work:
            start = finish = start if task.is_start_milestone else max(0, math.ceil(at(began)))
        elif task.minutes:
            finish = max(self._aim(task, at(ended)), math.floor(at(task.stopped or began)) + 1, start + 1)
        else:
            # Work that was done on days off is shown on the working day before.
            finish = max(math.ceil(at(ended)), 1)
            start = min(start, finish - 1)
        place.start, place.duration = start, finish - start
        place.earliest = clock.begin(start) if start else 0
        place.latest = place.ends = clock.end(finish)
        for link in task.links:
            if kept := self._lags.kept_by(link, task, place):
                place.links.append(kept)
            else:
                self._noted["contradicted"].append(task.id)
        return place

    def _free(self, task: Task, not_before: Moment) -> Placed:
        place = self._lags.unplaced(task, task.minutes > 0)
        clock, at = self._lags.scale(task, place)
        opens = Bound("S", max(0, math.floor(at(not_before))))
        own = [self._constraint(x.end, at(x.moment)) for x in task.limits if not x.is_latest]
        linked = []
        for link in task.links:
            rounded, bound = self._lags.whole(link, task, place)
            place.links.append(rounded)
            linked.append(bound)
        # A milestone with a date of its own counts as waiting, which would delay an elapsed lag after it.
        if task.minutes or all(bound.mark < opens.mark for bound in linked):
            own.append(opens)
        bounds = [*own, *linked]
        self._dates[task] = earliest_dates(task, not_before, self._dates)
        if task.minutes:
            self._move(task, max(bound.mark for bound in bounds if bound.end == "S"))
            place.duration = self._duration(task, bounds)
        place.start = _start(bounds, place.duration)
        earliest = _start(own, place.duration)
        place.earliest, place.ends = clock.begin(earliest) if earliest else 0, clock.end(place.finish)
        self._limit(task, place)
        self._keep_enough(task, place)
        return place

    def _move(self, task: Task, mark: int) -> None:
        start = self._dates[task][0]
        if self._periods.mark(task.calendar, start) < mark:
            start = self._periods.moment(task.calendar, mark)
        period = round(self._periods.calendar(task.calendar).hours_per_period * 60)
        start = task.calendar.next_work(min(start, task.calendar.add(self._unmoved[task][0], period)))
        self._dates[task] = start, task.calendar.add(start, task.minutes)

    def _constraint(self, end: str, position: float) -> Bound:
        """Work may start on the day of its constraint, but not in the hour or week that has it inside."""
        if end == "S" and self._periods.period == "day":
            return Bound(end, math.floor(position))
        return Bound(end, math.ceil(position))

    def _aim(self, task: Task, position: float) -> int:
        """The mark for a finish: before its last, part period if a successor can use the rest of that."""
        return math.ceil(position) if task in self._last or self._ends_the_day(task) else math.floor(position)

    def _ends_the_day(self, task: Task) -> bool:
        """Whether leaving out the task's last day would let what follows begin on too early a day."""
        if self._periods.period != "day" or not self._next[task]:
            return False
        finish = self._dates[task][1]
        last_day = (finish - 1) // DAY * DAY
        midnight = (task.calendar.last_work(last_day) + DAY - 1) // DAY * DAY
        return any(x.next_work(midnight) // DAY < x.next_work(finish) // DAY for x in self._next[task])

    def _duration(self, task: Task, bounds: list[Bound]) -> int:
        first, last = (self._periods.mark(task.calendar, moment) for moment in self._dates[task])
        exact = self._periods.snapped(task.calendar, last - first)
        shorter, longer = max(1, math.floor(exact)), max(1, math.ceil(exact))

        def miss(duration: int) -> int:
            start = _start(bounds, duration)
            return abs(start - math.floor(first)) + abs(start + duration - self._aim(task, last))

        duration = min(shorter, longer, key=miss) if shorter < longer else shorter
        if duration != exact:
            self._noted["duration"].append(task.id)
        if days := self._lags.uneven(task.calendar):
            most = max(longer, math.ceil(task.minutes / days.usual))
            while duration < most and not days.hold(
                task.minutes, duration, self._starts(task, _start(bounds, duration))
            ):
                duration += 1
            self._noted["longer"] += [task.id] * (duration > longer)
        return duration

    def _starts(self, task: Task, early: int) -> range:
        return range(early, early + self._floats.get(task, 0) + 1)

    def _keep_enough(self, task: Task, place: Placed) -> None:
        if task.minutes and (days := self._lags.uneven(task.calendar)):
            place.hours = round(task.minutes / 60, 4)
            starts = self._starts(task, place.start)
            if task.splittable and len(starts) > 1 < place.duration:
                place.may_split = days.hold_in_pieces(task.minutes, place.duration, starts)
                self._noted["unsplit"] += [task.id] * (not place.may_split)

    def _limit(self, task: Task, place: Placed) -> None:
        """A date long after any plan's end is no limit, and laying out the periods up to it would be slow."""
        clock, at = self._lags.scale(task, place)
        finishes = [
            math.floor(at(limit.moment)) + (place.duration if limit.end == "S" else 0)
            for limit in task.limits
            if limit.is_latest and limit.moment // DAY < self._periods.names.days.stop
        ]
        if finishes:
            place.due = clock.end(min(finishes))
            place.latest = max(place.due, place.ends)


def _what_follows(order: Sequence[Task]) -> tuple[dict[Task, set[WorkTime]], set[Task]]:
    """The calendars that take over at each task's finish, and the tasks after whose finish no work comes."""
    calendars: dict[Task, set[WorkTime]] = defaultdict(set)
    followed = set()
    for task in reversed(order):
        passes_on = not task.minutes and not task.is_start_milestone
        for link in task.links:
            if link.type[0] == "F" or not link.task.minutes:
                if task.minutes or task in followed:
                    followed.add(link.task)
                if link.lag or link.type[1] == "S" or passes_on:
                    own = calendars[task] if passes_on else {task.calendar}
                    calendars[link.task] |= {link.calendar} if link.lag else own
    return calendars, set(order) - followed


def _start(bounds: Sequence[Bound], duration: int) -> int:
    return max([0, *(bound.mark - (duration if bound.end == "F" else 0) for bound in bounds)])
