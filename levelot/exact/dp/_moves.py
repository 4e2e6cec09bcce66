"""What one activity can do in each period: wait, or work.

Periods are indexed from 0. One more follows the last, in which crews go home and a milestone may fall.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from levelot.exact.dp._links import FINISH, START, DelayLink, End, float_of
from levelot.model._project import Project, clocks
from levelot.model._values import at

FORGOTTEN = -1


class Stage(NamedTuple):
    """All of an activity's past that its future depends on. The less it holds, the fewer states there are."""

    # Units of work. A milestone has one.
    done: int = 0
    # Before a day off: whether its crews are on the job, and so stay.
    stays: bool = False
    # Only under `min_segment` or `max_splits`: the length of its segment so far, and its splits.
    run: int = 0
    splits: int = 0
    # The delays of its start and finish, for as long as a lag reaches back to them.
    delays: tuple[int, ...] = (FORGOTTEN, FORGOTTEN)
    # By resource, what it had on the job when that resource's days off began.
    carried: tuple[float, ...] = ()


class Move(NamedTuple):
    source: Stage
    target: Stage
    works: bool
    # Whether its crews are on the job, as they also are on a day off that follows work.
    is_on: bool
    levels: tuple[float, ...]
    cost: float
    # What is known of the delays of its start and finish.
    earliest: tuple[int, ...]
    latest: tuple[int, ...]


class Mover:
    """`levelled` has, for each period and resource, whether it is acquired and released then."""

    def __init__(
        self, project: Project, place: int, links: Sequence[DelayLink], levelled: Sequence[Sequence[bool]]
    ) -> None:
        self.activity = activity = project.activities[place]
        self.units = max(activity.duration, 1)
        self._project, self._place, self._levelled = project, place, levelled
        self._clock = clocks(project).of_activity(activity)
        self._early, self._float = project.cpm.early_marks[place], float_of(project, place)
        self._links = [link for link in links if place in (link.before.place, link.after.place)]
        self._nobody = (0.0,) * len(project.resources)
        self._crews = [
            tuple(at(activity.uses.get(r.id, 0), unit) for r in project.resources)
            for unit in range(activity.duration)
        ] or [self._nobody]
        self._has_rules = activity.min_segment > 1 or activity.max_splits is not None

    def periods(self) -> Iterator[tuple[int, list[Move]]]:
        """The moves of each period, from its earliest start until it has left no trace."""
        stages = [Stage()]
        for period in range(self._clock.begin(self._early), self._project.horizon + 1):
            moves = [
                self._move(period, stage, works) for stage in stages for works in self._choices(period, stage)
            ]
            yield period, moves
            stages = list(dict.fromkeys(move.target for move in moves))
            if stages == [Stage(self.units)]:
                return

    def _choices(self, period: int, stage: Stage) -> tuple[bool, ...]:
        if stage.done == self.units or not self._clock.works(period + 1):
            return (False,)
        has_float = self._clock.count(period) - self._early - stage.done < self._float
        return (False, True) if has_float and self._may_wait(stage) else (True,)

    def _may_wait(self, stage: Stage) -> bool:
        activity = self.activity
        if not stage.done or activity.most_segments == 1:
            return not stage.done
        if not stage.run:
            return True
        is_long_enough = min(stage.run, self.units - stage.done) >= activity.min_segment
        return is_long_enough and stage.splits != activity.max_splits

    def _move(self, period: int, stage: Stage, works: bool) -> Move:
        done, is_on, is_last = stage.done + works, works or stage.stays, period == self._project.horizon
        crews = self._crews[done - 1] if is_on and not is_last else self._nobody
        rows = zip(self._levelled[period], crews, stage.carried or self._nobody, strict=True)
        levels = tuple(now if is_levelled else before for is_levelled, now, before in rows)

        delay = self._clock.count(period + 1) - self._early - done
        known, earliest, latest = zip(
            self._end(stage.delays[START], works and done == 1, done >= 1, delay),
            self._end(stage.delays[FINISH], works and done == self.units, done == self.units, delay),
            strict=True,
        )

        target = Stage(done)
        if not is_last:
            carried = tuple(
                0.0 if on else x for on, x in zip(self._levelled[period + 1], levels, strict=True)
            )
            target = Stage(
                done,
                is_on and self.activity.duration > 0 and not self._clock.works(period + 2),
                *self._segments(stage, works, is_on),
                tuple(x if self._matters(which, x, period) else FORGOTTEN for which, x in enumerate(known)),
                carried if any(carried) else (),
            )
        cost = self.activity.delay_cost * delay if works and done == self.units else 0
        return Move(stage, target, works, is_on, levels, cost, earliest, latest)

    def _end(self, remembered: int, is_now: bool, is_past: bool, delay: int) -> tuple[int, int, int]:
        """An end's delay if known, and the least and most that it can be. `delay` is the work's so far."""
        if is_now:
            return delay, delay, delay
        if remembered != FORGOTTEN:
            return remembered, remembered, remembered
        return (FORGOTTEN, 0, min(delay, self._float)) if is_past else (FORGOTTEN, max(delay, 0), self._float)

    def _segments(self, stage: Stage, works: bool, is_on: bool) -> tuple[int, int]:
        if not self._has_rules or stage.done + works == self.units:
            return 0, 0
        if is_on:
            return min(stage.run + works, self.activity.min_segment), stage.splits
        return 0, stage.splits + (stage.run > 0 and self.activity.max_splits is not None)

    def _matters(self, which: int, delay: int, period: int) -> bool:
        """Whether an end that is still to come after the period could break a link with this one."""
        if delay == FORGOTTEN:
            return False
        end = End(self._place, which)
        for before, after, least in self._links:
            if before == end and least[delay] > _soonest(self._project, after, period):
                return True
            if after == end and least[-1] > delay:
                # If even the soonest is too late, this period's own check has ruled the state out.
                soonest = _soonest(self._project, before, period)
                if soonest < len(least) and least[soonest] <= delay:
                    return True
        return False


def _soonest(project: Project, end: End, period: int) -> int:
    """The least delay of an end that has not come by the close of the period."""
    activity = project.activities[end.place]
    units_before = {START: 0, FINISH: max(activity.duration - 1, 0)}[end.which]
    mark = clocks(project).of_activity(activity).count(period + 1)
    return max(mark - units_before - project.cpm.early_marks[end.place], 0)
