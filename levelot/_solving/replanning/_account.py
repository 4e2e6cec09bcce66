"""What moved since the earlier plan, and what that gained."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date, datetime

from levelot._solving.replanning._matching import Match, dates_of, match
from levelot._solving.replanning._order_changes import changed_orders
from levelot._solving.replanning._stocktaking import Stocktaking, with_needs_and_waste
from levelot.model._plan import Plan
from levelot.model._project import Project, clocks
from levelot.results._dates import Dates
from levelot.results._moves_since import Move, MovesSince
from levelot.results._result import Result


def moves_since(
    project: Project, matched: Match, frozen: Collection[int], carried: Plan, plan: Plan
) -> MovesSince:
    dates, moves = Dates(project), []
    waiting = [place for place in matched.runs if not project.activities[place].progress]
    for place in waiting:
        activity, wanted = project.activities[place], matched.runs[place][0][0]
        clock = clocks(project).of_activity(activity)
        first = plan.segments[activity.id][0][0]
        earlier, start = _shown(dates, matched.starts[place]), _shown(dates, first)
        shift = clock.count(first - 1) - wanted
        # A day that has become a holiday moves work by none of its own periods.
        if shift or (dates.grain == "day" and earlier != start):
            forced = not shift or clock.count(carried.segments[activity.id][0][0] - 1) != wanted
            moves.append(
                Move(
                    id=activity.id,
                    earlier_start=earlier,
                    start=start,
                    shift=shift,
                    forced=forced,
                    frozen=place in frozen,
                )
            )
    carried_fits = carried.status != "overloaded"
    both_fit = carried_fits and plan.status != "overloaded"
    return MovesSince(
        moves=tuple(moves),
        compared=len(waiting),
        added=tuple(matched.added),
        gone=tuple(matched.gone),
        frozen=sum(place in frozen for place in waiting),
        carried_cost=carried.cost,
        carried_fits=carried_fits,
        gain=carried.cost.total - plan.cost.total if both_fit else None,
        earlier_segments={
            (a := project.activities[place]).id: [
                clocks(project).of_activity(a).segment(*run) for run in runs
            ]
            for place, runs in matched.runs.items()
        },
        earlier_finish=matched.finish,
    )


def _shown(dates: Dates, when: datetime | int) -> date | int:
    if isinstance(when, int):
        return dates.start(when) if dates else when
    return when if dates.grain == "hour" else when.date()


def restated(result: Result, earlier: Plan | None) -> Result:
    """For a result whose plan was changed after the run, by rules that the planner's own program has."""
    project, since = result.project, result.replanned
    plan = with_needs_and_waste(project, replace(result.plan, dates=dates_of(project, result.plan)))
    if since and earlier:
        known = {move.id: move for move in since.moves}
        matched = match(project, earlier)
        moves = moves_since(project, matched, (), plan, plan).moves
        moves = [
            replace(m, forced=known[m.id].forced, frozen=known[m.id].frozen, waits_for=known[m.id].waits_for)
            if m.id in known
            else m
            for m in moves
        ]
        gain = None if since.gain is None else since.carried_cost.total - plan.cost.total
        stocktaking = Stocktaking(project, earlier, matched.period_now)
        orders = [change for change in since.orders if change.is_placed]
        orders += changed_orders(project, stocktaking, plan)
        since = replace(since, moves=tuple(moves), gain=gain, orders=tuple(orders))
    return replace(result, plan=plan, replanned=since)
