"""The steps of a re-plan: carry the earlier plan over, settle the frozen work, and search near it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from levelot._solving._fitting import Fit, Leeway, nearest_fit, roomy
from levelot._solving._searcher import Searcher
from levelot._solving.replanning._account import moves_since
from levelot._solving.replanning._carrying import carried_over, with_crew_links_of
from levelot._solving.replanning._freezing import frozen, joined, pinned
from levelot._solving.replanning._matching import Runs, frozen_places, match
from levelot._solving.replanning._order_changes import awaited, changed_orders, rescheduled
from levelot._solving.replanning._stocktaking import Stocktaking
from levelot.checking._check import schedule_faults
from levelot.checking._proofs import reason_nothing_fits
from levelot.evaluation._plans import build_plan
from levelot.heuristics._steering import Anchors
from levelot.model._modes import mode_windows
from levelot.model._movable import staying
from levelot.model._plan import Plan, Schedule, is_same_work, schedule_of
from levelot.model._project import Project, clocks
from levelot.results._moves_since import MovesSince

# By benchmarks/replan.py: with less, real schedules move much more, and with twice as much they get dear.
_USUAL_WEIGHT = 2.5
# When the earlier plan breaks a limit: the part of the run for each try at a fit, and frozen work's penalty.
_THAW_SHARE, _THAW_WEIGHT = 0.3, 30.0
# Each try at putting one of those back prices a whole plan.
_MOST_PUT_BACK = 40


@dataclass(frozen=True)
class Earlier:
    """What the caller asked for. `penalty` multiplies the usual one for a move."""

    plan: Plan
    freeze: int | str | date | None
    penalty: float


def fit_beside_frozen(
    project: Project, earlier: Earlier | None, searcher: Searcher, leeway: Leeway
) -> Fit | None:
    """A fit that leaves frozen work where it is, if one is found that the leeway allows. Or else any."""
    if earlier and (earlier.freeze is not None or staying(project)):
        with searcher.share(_THAW_SHARE):
            schedule = Replan(roomy(project), earlier, searcher).fit_by_frozen_dates(project, leeway)
        if schedule and (fit := nearest_fit(project, schedule)) and fit.is_within(leeway):
            return fit
    return searcher.fit(project, leeway)


class Replan:
    def __init__(self, project: Project, earlier: Earlier, searcher: Searcher) -> None:
        self._project, self._earlier, self._searcher = project, earlier, searcher
        self.earlier_plan = earlier.plan
        # When no plan fits: one that would at a later deadline.
        self.fit: Fit | None = None
        self._match = match(project, earlier.plan)
        self.notes = self._match.notes
        self._frozen = frozen_places(project, self._match, earlier.freeze)
        if earlier.freeze is not None and not self._frozen:
            self.notes.append(f"The earlier plan starts nothing by {earlier.freeze}, so nothing is frozen.")
        self._frozen |= staying(project) & self._match.runs.keys()
        self._carry({place: self._match.runs[place] for place in self._frozen}, self._match.modes)

    def search(self, fitting: Sequence[Plan]) -> Plan:
        """`fitting` are plans within the limits that are known already."""
        known = [schedule_of(self._project, plan) for plan in fitting]
        starts = [own for own in known if all(is_same_work(own[n], self._carried[n]) for n in self._frozen)]
        if not starts and self._plan(self._carried).status == "overloaded":
            starts = self._fitting_starts(known)
        inner, control = self._inner, self._searcher.control
        plans = [build_plan(inner, joined(start, self._frozen)) for start in (self._carried, *starts)]
        control.cost_offset = self._plan(self._carried).cost.total - plans[0].cost.total
        found = self._searcher.improve(inner, plans, self.anchors)
        control.cost_offset = 0
        return self._plan(self._parted(schedule_of(inner, found)))

    def fit_by_frozen_dates(self, dated: Project, leeway: Leeway) -> Schedule | None:
        """For a re-plan with room to spare: a schedule as near to the dates of `dated` as is found."""
        activities = [
            self._inner.activities[place] if place in self._frozen else activity
            for place, activity in enumerate(dated.activities)
        ]
        # Frozen work may rule out a date, or the deadline, that the links alone would keep.
        own = [
            replace(a, latest_finish=w.ef) if a.latest_finish is not None and a.latest_finish < w.ef else a
            for a, w in zip(activities, self._inner.cpm.windows, strict=True)
        ]
        names = {self._project.activities[place].id for place in self._frozen}
        due_dates = {name: due for name, due in dated.due_dates.items() if name not in names}
        finishes = {name: last for name, last in dated.own_latest_finishes.items() if name not in names}
        inner = replace(
            self._inner,
            activities=own,
            deadline=max(dated.horizon, self._inner.cpm.length, 1),
            due_dates=due_dates,
            own_latest_finishes=finishes,
        )
        fit = self._searcher.fit(inner, leeway)
        return self._parted(fit.schedule) if fit and not fit.finishes else None

    @property
    def anchors(self) -> Anchors:
        return Anchors(
            self._earlier_starts(set(self._match.runs) - self._frozen),
            _USUAL_WEIGHT * self._earlier.penalty,
            self._match.modes,
        )

    @property
    def pinned(self) -> Project:
        return pinned(self._project, self._carried, self._frozen)

    @property
    def carried_with_crew_links(self) -> Plan:
        project = self.pinned
        return with_crew_links_of(self._earlier.plan, project, build_plan(project, self._carried))

    def unpinned(self, plan: Plan) -> Plan:
        """A plan of the `pinned` project, for the true one. There only a hold keeps frozen work put."""
        names = {self._project.activities[place].id for place in self._frozen}
        held = {name: held for name, held in plan.held.items() if name not in names}
        delay = self._plan(schedule_of(self._project, plan)).cost.delay
        cost = replace(plan.cost, delay=delay, total=plan.cost.total + delay - plan.cost.delay)
        return replace(plan, held=held, cost=cost)

    def account(self, plan: Plan, asked: Project) -> MovesSince:
        """`asked` is the project before any date gave way."""
        project, runs, schedule = self._project, self._match.runs, schedule_of(self._project, plan)
        since = moves_since(project, self._match, self._frozen, self._plan(self._carried), plan)
        if not project.materials:
            return since
        stocktaking = Stocktaking(project, self._earlier.plan, self._match.period_now)
        orders = [
            *rescheduled(project, plan, carried_over(asked, runs, self._match.modes)),
            *changed_orders(project, stocktaking, plan),
        ]
        later = [place for place in runs if schedule[place][0][0] > self._carried[place][0][0]]
        waits = awaited(project, plan, later, self._carried)
        own = {n: clocks(project).of_activity(project.activities[n]).runs(schedule[n]) for n in waits}
        # What follows work that waits is pushed by it.
        pushed = carried_over(project, runs | own, self._match.modes) if waits else self._carried
        forced = {
            project.activities[n].id: waits.get(n, "")
            for n in later
            if pushed[n][0][0] > self._carried[n][0][0]
        }
        moves = (
            replace(m, forced=True, waits_for=forced[m.id]) if m.id in forced else m for m in since.moves
        )
        return replace(since, moves=tuple(moves), orders=tuple(orders))

    def kept(self, plan: Plan) -> dict[str, str]:
        """What holds the work that has not begun, and that starts as it did in the earlier plan."""
        found = {}
        for place, runs in self._match.runs.items():
            activity = self._project.activities[place]
            now = clocks(self._project).of_activity(activity).runs(plan.segments[activity.id])
            if not activity.progress and [begin for begin, _ in now] == [begin for begin, _ in runs]:
                found[activity.id] = "freeze" if place in self._frozen else "earlier plan"
        return found

    def _plan(self, schedule: Schedule) -> Plan:
        return build_plan(self._project, schedule)

    def _carry(self, fixed: dict[int, Runs], modes: Mapping[str, int]) -> None:
        """Frozen work is placed first, so that what is free to move gives way to it."""
        self._inner = self._project
        if fixed:
            self._carried = carried_over(self._project, fixed, modes)
            self._inner = frozen(self._project, self._carried, self._frozen)
        self._carried = self._parted(carried_over(self._inner, self._match.runs, modes))

    def _parted(self, schedule: Schedule) -> Schedule:
        return [self._carried[place] if place in self._frozen else own for place, own in enumerate(schedule)]

    def _earlier_starts(self, places: set[int]) -> dict[str, int]:
        """Each as near to the earlier start as the activity's window has."""
        project, windows, starts = self._project, mode_windows(self._inner), {}
        for place in sorted(places):
            activity = project.activities[place]
            _, _, early, late = zip(*windows[place], strict=True)
            mark = min(max(self._match.runs[place][0][0], min(early)), max(late))
            starts[activity.id] = clocks(project).of_activity(activity).begin(mark) + 1
        return starts

    def _fitting_starts(self, known: list[Schedule]) -> list[Schedule]:
        """A schedule within the limits, if one is found. Frozen work moves only as a last resort."""
        project, searcher = self._project, self._searcher
        with searcher.share(_THAW_SHARE):
            fit = searcher.fit(self._inner, Leeway())
        if fit and fit.needs_no_change:
            return [self._parted(fit.schedule)]
        if self._frozen and not known:
            with searcher.share(_THAW_SHARE):
                fit = searcher.fit(project, Leeway())
            known = [fit.schedule] if fit and fit.needs_no_change else []
        self.fit = None if known else fit
        if not self._frozen or (not known and reason_nothing_fits(project)):
            return []
        starts = [self._carried, *known]
        anchors = Anchors(self._earlier_starts(self._frozen), _THAW_WEIGHT, self._match.modes)
        with searcher.share(_THAW_SHARE):
            thawed = searcher.improve(project, [self._plan(start) for start in starts], anchors)
        if thawed.status == "overloaded":
            return []
        schedule = self._put_back(schedule_of(project, thawed))
        own_clocks = {place: clocks(project).of_activity(project.activities[place]) for place in self._frozen}
        self._carry({place: clock.runs(schedule[place]) for place, clock in own_clocks.items()}, thawed.modes)
        return [schedule]

    def _put_back(self, schedule: Schedule) -> Schedule:
        """Undo each move of frozen work that the limits do not need."""
        moved = [place for place in self._frozen if not is_same_work(schedule[place], self._carried[place])]
        for place in sorted(moved, key=lambda place: self._carried[place][0])[:_MOST_PUT_BACK]:
            trial = [*schedule[:place], self._carried[place], *schedule[place + 1 :]]
            plan = self._plan(trial)
            if plan.status != "overloaded" and not schedule_faults(self._project, plan):
                schedule = trial
        return schedule
