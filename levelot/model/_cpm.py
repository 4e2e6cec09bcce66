"""The critical path method, on unsplit durations and without recursion."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from levelot.model._clocks import Clock, Clocks, LinkRule
from levelot.model._errors import InputError
from levelot.model._items import Activity
from levelot.model._validation import MOST_PERIODS


class Window(NamedTuple):
    """CPM dates, as inclusive periods. A milestone at the end of period t has es = t + 1, ef = t.

    `total_float` counts the working periods of the activity's own calendar.
    """

    id: str
    es: int
    ef: int
    ls: int
    lf: int
    total_float: int


@dataclass(frozen=True)
class Cpm:
    """`length` is the shortest duration that the links and dates allow, `horizon` the one planned for.

    All is of mode 0. Where only other modes keep a date, float is negative.
    """

    length: int
    horizon: int
    windows: tuple[Window, ...]
    # Positions in `activities`, each after all of its predecessors.
    link_order: tuple[int, ...]
    # The first and the last mark of each activity's own clock at which it can start.
    early_marks: tuple[int, ...]
    late_marks: tuple[int, ...]


class Tie(NamedTuple):
    """A link in: the own start + `lead_out` >= rule.earliest(the predecessor's start + `lead_in`)."""

    before: int
    lead_in: int
    lead_out: int
    rule: LinkRule

    def earliest_start(self, start_before: int) -> int:
        return self.rule.earliest(start_before + self.lead_in) - self.lead_out


def ties_of(activities: Sequence[Activity], clocks: Clocks) -> list[list[Tie]]:
    """For each activity, one for each of its `predecessors`. Starts are marks, and durations unsplit."""
    position = {activity.id: place for place, activity in enumerate(activities)}
    ties: list[list[Tie]] = [[] for _ in activities]
    for own, activity in zip(ties, activities, strict=True):
        for link in activity.predecessors:
            before = activities[position[link.id]]
            lead_in = before.duration if link.type[0] == "F" else 0
            lead_out = activity.duration if link.type[1] == "F" else 0
            own.append(Tie(position[link.id], lead_in, lead_out, clocks.rule(before, link, activity)))
    return ties


def critical_path(activities: Sequence[Activity], deadline: int | None, clocks: Clocks) -> Cpm:
    if clocks.several:
        _require_within_reach(activities, deadline)
        clocks.of(None).count(deadline or 0)
    ties, own = ties_of(activities, clocks), [clocks.of_activity(activity) for activity in activities]
    order = _link_order(activities, ties)

    early = [clock.count((a.earliest_start or 1) - 1) for a, clock in zip(activities, own, strict=True)]
    for after in order:
        for tie in ties[after]:
            early[after] = max(early[after], tie.earliest_start(early[tie.before]))
    finishes = [clock.end(mark + a.duration) for a, clock, mark in zip(activities, own, early, strict=True)]
    length = max(finishes)
    horizon = deadline or length
    if not any(activity.modes for activity in activities):
        require_dates_kept(activities, finishes, horizon, "the CPM length")

    late = [
        clock.last_ending_by(horizon if a.latest_finish is None else min(horizon, a.latest_finish))
        - a.duration
        for a, clock in zip(activities, own, strict=True)
    ]
    for after in reversed(order):
        for before, lead_in, lead_out, rule in ties[after]:
            ends = early[before] + lead_in, late[before] + lead_in
            late[before] = rule.latest(late[after] + lead_out, *ends) - lead_in

    if clocks.several:
        windows = tuple(_window(*row, clocks) for row in zip(activities, own, early, late, strict=True))
    else:
        windows = tuple(
            Window(a.id, first + 1, first + a.duration, last + 1, last + a.duration, last - first)
            for a, first, last in zip(activities, early, late, strict=True)
        )
    return Cpm(length, horizon, windows, tuple(order), tuple(early), tuple(late))


def _window(activity: Activity, clock: Clock, early: int, late: int, clocks: Clocks) -> Window:
    es, ef = clock.segment(early, early + activity.duration)
    ls, lf = clock.segment(late, late + activity.duration)
    calendar = clocks.of(activity.calendar)
    return Window(activity.id, es, ef, ls, lf, calendar.count(ls - 1) - calendar.count(es - 1))


def _require_within_reach(activities: Sequence[Activity], deadline: int | None) -> None:
    """Several calendars are laid out period by period, so a lag of 1e8 has to be caught first."""
    if (deadline or 0) > MOST_PERIODS:
        raise InputError(f"the project has {deadline:,} periods; the limit is {MOST_PERIODS:,}")
    for a in activities:
        if max(*a.durations, a.earliest_start or 0, *(link.lag for link in a.predecessors)) > MOST_PERIODS:
            raise InputError(f"activity {a.id!r} ends after period {MOST_PERIODS:,}, which is the limit")


def require_dates_kept(
    activities: Sequence[Activity], finishes: Sequence[int], horizon: int, what: str
) -> None:
    """`finishes` are the earliest, and `what` is the name of the last of them."""
    if horizon < (length := max(finishes)):
        raise InputError(f"the deadline is {horizon}, below {what}; it must be at least {length}")
    for activity, finish in zip(activities, finishes, strict=True):
        if activity.latest_finish is not None and activity.latest_finish < finish:
            raise InputError(
                f"activity {activity.id!r}: latest_finish is {activity.latest_finish}, but its links and "
                f"earliest start do not let it finish before period {finish}"
            )


def _link_order(activities: Sequence[Activity], ties: list[list[Tie]]) -> list[int]:
    waiting = [len(links) for links in ties]
    successors: list[list[int]] = [[] for _ in activities]
    for after, links in enumerate(ties):
        for tie in links:
            successors[tie.before].append(after)
    order = [place for place, count in enumerate(waiting) if not count]
    for before in order:
        for after in successors[before]:
            waiting[after] -= 1
            if not waiting[after]:
                order.append(after)
    if len(order) < len(activities):
        cycle = [activities[place] for place in _a_cycle(ties, waiting)]
        names = [activity.id for activity in cycle]
        leads_back = any(x.lag < 0 and x.id == a.id for a, b in pairwise(cycle) for x in b.predecessors)
        hint = "; maximum lags, written as a link back with a negative lag, are not modelled" * leads_back
        if len(names) > 40:
            names[20:-20] = [f"({len(names) - 40:,} more)"]
        raise InputError(f"the links form a cycle: {' -> '.join(names)}{hint}")
    return order


def _a_cycle(ties: list[list[Tie]], waiting: list[int]) -> list[int]:
    """Walk back through activities that still wait for a predecessor, until one comes round again."""
    seen: dict[int, int] = {}
    place = next(place for place, count in enumerate(waiting) if count)
    while place not in seen:
        seen[place] = len(seen)
        place = next(tie.before for tie in ties[place] if waiting[tie.before])
    return [place, *reversed(list(seen)[seen[place] :])]
