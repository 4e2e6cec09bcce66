"""Why an activity is not at its early start, found by putting it back.

It goes back alone: unsplit, in mode 0, and as early as its links allow. Milestones follow it, as they follow
any work. Only what it touches is priced again, which keeps that quick in a large project.
"""

import math
from collections import ChainMap
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from levelot.model._cpm import ties_of
from levelot.model._narrowing import with_windows_narrowed
from levelot.model._plan import Plan, Segment, end_marks, mode_of, schedule_of
from levelot.model._project import Project, clocks, delay_marks, has_modes
from levelot.model._site_limits import hammock_span
from levelot.results._loads import Loads

# A start and a finish, as marks of the activity's own clock, by its place in the project.
Ends = dict[int, tuple[int, int]]
# A difference of two costs that is below this share of them comes from rounding.
_NOISE = 1e-11
# Sizing orders on a supplier's terms takes about as long as putting back so many activities without.
_EFFORT_ON_TERMS = 20


class Cause(NamedTuple):
    """`reason` is "link", "held", "limit" or "cost", or empty once the effort is spent.

    `because` is an id, or else what holds the activity.
    """

    reason: str
    because: str | None
    # Whether `because` is an "activity", a "resource", a "material", or a material's "total".
    kind: str = ""
    amount: float | None = None
    # For a resource's limit: the first period in which it would be broken.
    period: int = 0


def _late_marks(project: Project) -> Sequence[int]:
    """With modes only its own dates count, since what follows it stays as it is."""
    if not has_modes(project):
        return project.cpm.late_marks
    lasts = (min(project.horizon, a.latest_finish or project.horizon) for a in project.activities)
    rows = zip(project.activities, lasts, strict=True)
    return [clocks(project).of_activity(a).last_ending_by(last) - a.duration for a, last in rows]


class PutBack:
    """`effort` is how many activities may be priced."""

    def __init__(self, project: Project, plan: Plan, effort: float = math.inf) -> None:
        self._effort, self._on_terms = effort, {m.id for m in project.materials if m.has_terms}
        self._project, self._plan, self._schedule = project, plan, schedule_of(project, plan)
        self.places = {activity.id: place for place, activity in enumerate(project.activities)}
        self.ends: Ends = dict(enumerate(end_marks(project, self._schedule)))
        self._ties = ties_of(project.activities, clocks(project))
        self._rank = {place: rank for rank, place in enumerate(project.cpm.link_order)}
        self._late = _late_marks(with_windows_narrowed(project))
        self._due = delay_marks(project)
        self._successors: list[list[tuple[int, int]]] = [[] for _ in project.activities]
        for after, ties in enumerate(self._ties):
            for number, tie in enumerate(ties):
                self._successors[tie.before].append((after, number))
        self._loads = Loads(project, self._schedule)
        self._instants = self._instants_of(self.ends) if project.hammocks or project.overhead_cost else {}
        self._last_first = sorted(self._instants, key=lambda id_: -self._instants[id_]["F"])
        self._linked = [{link.id for link in hammock.predecessors} for hammock in project.hammocks]

    def earliest(self, place: int, moved: Ends | None = None) -> tuple[int, int | None]:
        """The first mark at which it can start unsplit, and the predecessor that sets that, if one does."""
        ties, early = self._ties[place], self._project.cpm.early_marks[place]
        if has_modes(self._project):
            activity = self._project.activities[place]
            early = clocks(self._project).of_activity(activity).count((activity.earliest_start or 1) - 1)
        bounds = [self._bound(place, number, moved or {}) - tie.lead_out for number, tie in enumerate(ties)]
        mark = max([early, *bounds])
        return mark, ties[bounds.index(mark)].before if mark > early else None

    def crew_ahead(self, place: int) -> int | None:
        """An activity whose crew it takes over, and which has not finished when its links let it start."""
        activities, all_clocks = self._project.activities, clocks(self._project)
        for before in (self.places[id_] for id_ in self._plan.follows.get(activities[place].id, ())):
            instant = all_clocks.of_activity(activities[before]).end(self.ends[before][1])
            if all_clocks.of_activity(activities[place]).count(instant) > self.earliest(place)[0]:
                return before
        return None

    def cause(self, place: int) -> Cause:
        """For an activity that starts after its early start, is split, or has another mode."""
        activities, (start, driver) = self._project.activities, self.earliest(place)
        activity, back = activities[place], (start, start + activities[place].duration)
        mode = mode_of(self._schedule[place])
        if self.ends[place] == back and not mode:
            assert driver is not None
            return Cause("link", activities[driver].id, "activity")
        if activity.id in self._plan.kept or self.crew_ahead(place) is not None:
            return Cause("held", self._plan.kept.get(activity.id, "crew link"))
        self._effort -= 1 + _EFFORT_ON_TERMS * len(self._on_terms & activity.uses.keys())
        if self._effort < 0:
            return Cause("", None)
        moved = self._with_milestones(place, back)
        if (late := next(self._too_late(moved), None)) is not None:
            return Cause("limit", activities[late].id, "activity")
        clock = clocks(self._project).of_activity(activity)
        use, held = self._loads.moved(activity, self._schedule[place], [clock.segment(*back)])
        if overload := self._loads.overload(use, self._hammock_spans(moved)):
            return Cause("limit", overload[0], "resource", period=overload[1])
        if material := self._loads.over_total(use):
            return Cause("limit", material, "total")
        lots = self._loads.lots(use)
        if short := [name for name, (old, new) in lots.items() if old.feasible and not new.feasible]:
            return Cause("limit", short[0], "material")
        costs = self._loads.leveling_costs(use, held)
        costs |= {name: (old.cost, new.cost) for name, (old, new) in lots.items()}
        own = activity.direct_cost - activity.in_mode(mode).direct_cost if mode else 0
        own += sum(
            activities[p].delay_cost * (max(finish, self._due[p]) - max(self.ends[p][1], self._due[p]))
            for p, (_, finish) in moved.items()
        )
        if overhead := self._project.overhead_cost:
            own += overhead * (self._last_finish(self._instants_of(moved)) - self._last_finish({}))
        splits = activity.split_cost * (len(clock.runs(self._schedule[place])) - 1)
        return self._priced(costs, own - splits)

    def _priced(self, costs: dict[str, tuple[float, float]], own: float) -> Cause:
        """`costs` are each resource's and material's as planned and put back. `own` is any other rise."""
        noise = _NOISE * sum(map(sum, costs.values()))
        rises = {name: new - old for name, (old, new) in costs.items() if abs(new - old) > noise}
        amount = sum(rises.values()) + own
        amount = float(f"{amount:.10g}") if abs(amount) > noise else 0
        if max(rises.values(), default=0) <= 0:
            return Cause("cost", None, amount=amount)
        most = max(rises, key=rises.__getitem__)
        return Cause("cost", most, "resource" if most in self._loads.resources else "material", amount)

    def _bound(self, after: int, number: int, moved: Ends) -> int:
        """The least mark that one of an activity's links allows for its linked end."""
        link, tie = self._project.activities[after].predecessors[number], self._ties[after][number]
        return tie.rule.earliest(moved.get(tie.before, self.ends[tie.before])[link.type[0] == "F"])

    def _with_milestones(self, place: int, back: tuple[int, int]) -> Ends:
        """The new ends of the activity, and of the milestones that move with it."""
        moved, waiting = {place: back}, [(self._rank[place], place)]
        while waiting:
            _, current = heappop(waiting)
            if current != place:
                mark = self.earliest(current, moved)[0]
                if mark == moved.get(current, self.ends[current])[0]:
                    continue
                moved[current] = mark, mark
            for after, number in self._successors[current]:
                # A milestone may have thousands of links, and only those that reach it can move it.
                reach = max(self._bound(after, number, {}), self._bound(after, number, moved))
                if not self._project.activities[after].duration and reach >= self.ends[after][0]:
                    heappush(waiting, (self._rank[after], after))
        return moved

    def _too_late(self, moved: Ends) -> Iterator[int]:
        """Work that is made whole may start later than it did, and so hold up what is linked to its start."""
        for place in moved:
            for after, number in self._successors[place]:
                to_finish = self._project.activities[after].predecessors[number].type[1] == "F"
                if self._bound(after, number, moved) > moved.get(after, self.ends[after])[to_finish]:
                    yield after
        yield from (place for place in reversed(moved) if moved[place][0] > self._late[place])

    def _hammock_spans(self, moved: Ends) -> list[Segment]:
        if not self._project.hammocks:
            return []
        own = self._instants_of(moved)
        instants, planned_last, last = (
            ChainMap(own, self._instants),
            self._last_finish({}),
            self._last_finish(own),
        )
        return [
            span if last == planned_last and linked.isdisjoint(own) else hammock_span(hammock, instants, last)
            for hammock, linked, span in zip(
                self._project.hammocks, self._linked, self._loads.spans, strict=True
            )
        ]

    def _last_finish(self, moved: dict[str, dict[str, int]]) -> int:
        instants = ChainMap(moved, self._instants)
        return max(instants[id_]["F"] for id_ in (*moved, *self._last_first[: len(moved) + 1]))

    def _instants_of(self, ends: Ends) -> dict[str, dict[str, int]]:
        found = {}
        for place, (start, finish) in ends.items():
            activity = self._project.activities[place]
            clock = clocks(self._project).of_activity(activity)
            found[activity.id] = {"S": clock.begin(start), "F": clock.end(finish)}
        return found
