"""From a schedule to a whole plan: the best orders, the cost by part, and the status."""

import math

import numpy as np

from levelot.evaluation._lot_sizing import best_lots, by_period, tidy
from levelot.model._costs import ALL_PARTS, Cost, cost_parts
from levelot.model._head_counts import head_counts, idle_wages
from levelot.model._items import Resource
from levelot.model._modes import with_room_as_given
from levelot.model._plan import (
    Plan,
    Schedule,
    as_worked,
    early_start_schedule,
    end_marks,
    finish_periods,
    modes_of,
)
from levelot.model._profiles import crew_levels, profiles
from levelot.model._project import Project, clocks, delay_marks
from levelot.model._site_limits import capacities, hammock_spans, tolerance


def build_plan(project: Project, schedule: Schedule, method: str = "") -> Plan:
    use = {name: np.array(values, float) for name, values in profiles(project, schedule).items()}
    levels = crew_levels(project, schedule) if clocks(project).several else use
    parts = dict.fromkeys(ALL_PARTS, 0.0)
    fits, spans = True, hammock_spans(project, schedule)
    for resource in project.resources:
        own = use[resource.id]
        for part, cost in resource_costs(
            project, resource, own, np.array(levels[resource.id], float)
        ).items():
            parts[part] += cost
        if (limits := capacities(project, resource, spans)) is not None:
            fits = fits and bool((own <= np.array(limits) + tolerance(np.array(limits))).all())
    lots = [best_lots(use[material.id], material, project) for material in project.materials]
    parts["order"] = sum(lot.order_cost for lot in lots)
    parts["holding"] = sum(lot.holding_cost for lot in lots)
    parts["purchase"] = sum(lot.purchase_cost for lot in lots)
    fits = fits and all(
        math.fsum(use[m.id]) <= m.most_in_all for m in project.materials if m.total_limit is not None
    )
    placed = list(zip(as_worked(project, schedule), schedule, strict=True))
    parts["direct"] = sum(activity.direct_cost for activity, _ in placed)
    parts["split"] = sum(
        activity.split_cost * (len(segments) - 1) for activity, segments in placed if segments
    )
    own_parts = cost_parts(project)
    if "delay" in own_parts:
        rows = zip(project.activities, end_marks(project, schedule), delay_marks(project), strict=True)
        parts["delay"] = sum(a.delay_cost * max(finish - due, 0) for a, (_, finish), due in rows)
    if project.overhead_cost:
        parts["overhead"] = project.overhead_cost * max(finish_periods(project, schedule))
    return Plan(
        project=project.name,
        segments={activity.id: tuple(segments) for activity, segments in placed},
        modes=modes_of(project, schedule),
        orders=tuple(order for lot in lots for order in lot.orders),
        cost=Cost(**{part: tidy(value) for part, value in parts.items()}, total=tidy(sum(parts.values()))),
        status="feasible" if fits and all(lot.feasible for lot in lots) else "overloaded",
        method=method,
        options=dict(project.options),
        cost_parts=own_parts,
    )


def early_start_plan(project: Project) -> Plan:
    """What savings are counted from: mode 0, even where that misses a date."""
    project = with_room_as_given(project)
    return build_plan(project, early_start_schedule(project), "early-start")


def resource_costs(
    project: Project, resource: Resource, use: np.ndarray, levels: np.ndarray
) -> dict[str, float]:
    """By cost part, from the resource's use in each period and its `crew_levels`."""
    heads = (
        levels if resource.idle_cost is None else np.array(head_counts(project, resource, levels.tolist()))
    )
    steps = np.diff(heads, prepend=0, append=[0] * project.release_at_end)
    costs = {
        "acquire": resource.acquire_cost * steps[steps > 0].sum(),
        "release": -resource.release_cost * steps[steps < 0].sum(),
    }
    if resource.use_cost:
        costs["use"] = resource.use_cost * use.sum()
    if resource.idle_cost:
        costs["idle"] = (heads - levels) @ idle_wages(project, resource)
    if resource.peak_cost or resource.square_cost or resource.excess_cost:
        above = use - by_period(resource.excess_above, project.horizon)
        costs["peak"] = resource.peak_cost * use.max(initial=0)
        costs["square"] = resource.square_cost * (use @ use)
        costs["excess"] = resource.excess_cost * above[above > 0].sum()
    return costs
