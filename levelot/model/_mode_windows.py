"""The critical path method where durations are still to be chosen.

Shorter is not always sooner: work with a link into its finish starts sooner the longer it is. So the earliest
start and the earliest finish of an activity may come from different modes, and the windows here are outer
bounds. Each choice of modes has its own windows inside them.
"""

from collections.abc import Sequence
from typing import NamedTuple

from levelot.model._clocks import Clocks
from levelot.model._cpm import ties_of
from levelot.model._items import Activity

# The search for a choice that keeps the dates gives up after passing over so many activities.
_MOST_EFFORT = 300_000


class ModeWindow(NamedTuple):
    """The first and the last mark of the activity's own clock at which it can start in this mode."""

    mode: int
    duration: int
    early: int
    late: int


Windows = list[list[ModeWindow]]


class ModeNetwork:
    def __init__(self, activities: Sequence[Activity], link_order: Sequence[int], clocks: Clocks) -> None:
        self._activities, self._order = activities, link_order
        self._clocks = [clocks.of_activity(activity) for activity in activities]
        self._links = [
            [
                (tie.before, link.type[0] == "F", link.type[1] == "F", tie.rule)
                for link, tie in zip(activity.predecessors, ties, strict=True)
            ]
            for activity, ties in zip(activities, ties_of(activities, clocks), strict=True)
        ]
        self._all = [[ModeWindow(n, d, 0, 0) for n, d in enumerate(a.durations)] for a in activities]

    def only(self, modes: Sequence[int]) -> Windows:
        return [[own[mode]] for own, mode in zip(self._all, modes, strict=True)]

    def earliest_finishes(self) -> list[int]:
        """For each activity, a period before whose end no choice finishes it."""
        rows = zip(self._clocks, self._forward(self._all), strict=True)
        return [clock.end(min(w.early + w.duration for w in own)) for clock, own in rows]

    def windows(self, horizon: int, among: Windows | None = None) -> Windows | None:
        """Without the modes that the dates rule out. None if that leaves an activity with none."""
        windows = among or self._all
        while True:
            windows = self._backward(self._forward(windows), horizon)
            if all(w.early <= w.late for own in windows for w in own):
                return windows
            windows = [[w for w in own if w.early <= w.late] for own in windows]
            if not all(windows):
                return None

    def choice(self, horizon: int, wanted: Sequence[int] = ()) -> tuple[list[int] | None, bool]:
        """Modes in which all dates are kept. If none are found, whether it is sure that there are none."""
        waiting = [self._all]
        for _ in range(max(_MOST_EFFORT // len(self._activities), 3)):
            if not waiting:
                break
            if (windows := self.windows(horizon, waiting.pop())) is None:
                continue
            chosen = self._forward(windows, wanted or [-1] * len(windows))
            if all(own[0].early <= own[0].late for own in chosen):
                return [own[0].mode for own in chosen], True
            # The first activity that gave up its earliest start or finish for the other is tried both ways.
            place = next(n for n in self._order if _least_ends(chosen[n]) != _least_ends(windows[n]))
            for own in ([w for w in windows[place] if w.mode != chosen[place][0].mode], chosen[place]):
                waiting.append([*windows[:place], own, *windows[place + 1 :]])
        return None, not waiting

    def _forward(self, windows: Windows, wanted: Sequence[int] = ()) -> Windows:
        """With `wanted`, each activity keeps one mode: that if it is in time, or the one with most float."""
        found, ends = list(windows), [(0, 0)] * len(windows)
        for place in self._order:
            least = [self._clocks[place].count((self._activities[place].earliest_start or 1) - 1)] * 2
            for before, from_finish, to_finish, rule in self._links[place]:
                least[to_finish] = max(least[to_finish], rule.earliest(ends[before][from_finish]))
            own = [w._replace(early=max(least[0], least[1] - w.duration)) for w in windows[place]]
            if wanted:
                in_time = [w for w in own if w.mode == wanted[place] and w.early <= w.late]
                own = in_time or [min(own, key=lambda w: (w.early - w.late, w.duration))]
            found[place] = own
            ends[place] = _least_ends(found[place])
        return found

    def _backward(self, windows: Windows, horizon: int) -> Windows:
        found, least, most = list(windows), [_least_ends(own) for own in windows], []
        for activity, clock in zip(self._activities, self._clocks, strict=True):
            last = horizon if activity.latest_finish is None else min(horizon, activity.latest_finish)
            most.append([clock.last_ending_by(last)] * 2)
        for place in reversed(self._order):
            start, finish = most[place]
            own = found[place] = [w._replace(late=min(start, finish - w.duration)) for w in windows[place]]
            ends = max(w.late for w in own), max(w.late + w.duration for w in own)
            for before, from_finish, to_finish, rule in self._links[place]:
                bounds = least[before][from_finish], most[before][from_finish]
                most[before][from_finish] = min(rule.latest(ends[to_finish], *bounds), bounds[1])
        return found


def _least_ends(windows: Sequence[ModeWindow]) -> tuple[int, int]:
    return min(w.early for w in windows), min(w.early + w.duration for w in windows)
