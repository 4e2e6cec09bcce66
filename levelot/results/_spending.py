"""When a plan's money is spent. Default costs are no money, and are left out."""

from itertools import accumulate, pairwise

from levelot.model._costs import cost_parts
from levelot.model._head_counts import head_counts, idle_wages
from levelot.model._items import Resource
from levelot.model._plan import Plan, Schedule, as_worked, end_marks, finish_periods, schedule_of
from levelot.model._profiles import crew_levels, levelled_periods, profiles
from levelot.model._project import Project, clocks, delay_marks
from levelot.model._stand_ins import without_stand_ins
from levelot.model._stock import quote, stock_under
from levelot.model._terms import Delivery
from levelot.model._values import at


def has_spending(project: Project) -> bool:
    """Whether it has costs that run with the work, so that a curve of them tells something."""
    return not {"direct", "overhead", "use", "idle"}.isdisjoint(cost_parts(project))


def cumulative_cost(project: Project, plan: Plan) -> list[float]:
    """By the end of each period. Orders are paid on delivery, and splits and delay as an activity ends."""
    project = without_stand_ins(project)
    schedule, spent = schedule_of(project, plan), [0.0] * max(project.horizon, 1)
    _add_work(spent, project, schedule)
    use, levels = profiles(project, schedule), crew_levels(project, schedule)
    for resource in project.resources:
        _add_crew(spent, project, resource, use[resource.id], levels[resource.id])
    for material in project.materials:
        for index, level in enumerate(stock_under(project, material, use[material.id], plan.orders).levels):
            spent[index] += at(material.holding_cost, index) * max(level, 0)
        for order in (order for order in plan.orders if order.material == material.id):
            charged = quote(material, Delivery(order.period, order.quantity))
            spent[order.period - 1] += charged.delivery + charged.purchase
    return [round(total, 6) for total in accumulate(spent)]


def _add_work(spent: list[float], project: Project, schedule: Schedule) -> None:
    finishes = finish_periods(project, schedule)
    late = (
        finish - due
        for (_, finish), due in zip(end_marks(project, schedule), delay_marks(project), strict=True)
    )
    for activity, segments, last, delay in zip(
        as_worked(project, schedule), schedule, finishes, late, strict=True
    ):
        periods = clocks(project).of_activity(activity).periods(segments) or [max(last, 1)]
        for period in periods:
            spent[period - 1] += activity.direct_cost / len(periods)
        splits = max(len(segments) - 1, 0)
        spent[periods[-1] - 1] += activity.split_cost * splits + activity.delay_cost * max(delay, 0)
    for index in range(max(finishes)):
        spent[index] += project.overhead_cost


def _add_crew(
    spent: list[float], project: Project, resource: Resource, use: list[float], busy: list[float]
) -> None:
    heads = head_counts(project, resource, busy)
    periods, peak = levelled_periods(project, resource), 0.0
    for period, (before, now), needed, wage in zip(
        periods, pairwise([0, *heads]), busy, idle_wages(project, resource), strict=True
    ):
        change = resource.acquire_cost * max(now - before, 0) + resource.release_cost * max(before - now, 0)
        spent[period - 1] += change + wage * (now - needed)
    if project.release_at_end and heads:
        spent[-1] += resource.release_cost * heads[-1]
    for index, level in enumerate(use):
        spent[index] += level * (resource.use_cost + resource.square_cost * level)
        spent[index] += resource.excess_cost * max(level - at(resource.excess_above, index), 0)
        spent[index] += resource.peak_cost * max(level - peak, 0)
        peak = max(peak, level)
