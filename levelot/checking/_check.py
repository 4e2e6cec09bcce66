"""The plan check. It reads the rules straight off the model, and shares no code with the search's pricing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from levelot.checking import _crews, _stocks, _timing
from levelot.model._changes import changed_as_recorded
from levelot.model._costs import ALL_PARTS, Cost
from levelot.model._errors import some
from levelot.model._plan import Order, Plan, schedule_of
from levelot.model._project import Project, clocks, delay_marks
from levelot.model._site_limits import hammock_spans

_CREW_PARTS = ("acquire", "release", "idle")


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """`faults` are broken rules and wrong figures. `overloads` are broken capacities and supply limits.

    `cost` is worked out afresh. It is None when the schedule is too broken to price.
    """

    faults: tuple[str, ...]
    overloads: tuple[str, ...] = ()
    cost: Cost | None = None

    @property
    def ok(self) -> bool:
        return not self.faults and not self.overloads

    def __bool__(self) -> bool:
        return self.ok


def check(project: Project, plan: Plan) -> Verdict:
    """Check a plan against its project, after repeating the changes that the plan records.

    The verdict has `ok`, the `faults` and `overloads` as sentences, and the `cost` worked out afresh.
    """
    project = changed_as_recorded(project, plan.options)
    project, faults = _timing.in_its_modes(project, plan)
    if faults:
        return Verdict(faults=tuple(faults))
    faults = _timing.unknown_activities(project, plan)
    faults += [*_stocks.order_faults(project, plan), *_timing.shape_faults(project, plan)]
    if faults:
        return Verdict(faults=tuple(faults))

    faults, ends = _timing.timing_faults(project, plan)
    faults += _timing.crew_link_faults(project, plan, ends)
    cost = dict.fromkeys(ALL_PARTS, 0.0)
    for activity, due in zip(project.activities, delay_marks(project), strict=True):
        if len(segments := plan.segments.get(activity.id, ())) > 1:
            cost["split"] += activity.split_cost * (
                len(clocks(project).of(activity.calendar).runs(segments)) - 1
            )
        cost["delay"] += activity.delay_cost * max(ends[activity.id]["F"] - due, 0)
        cost["direct"] += activity.direct_cost
    if project.overhead_cost:
        finishes = (clocks(project).of_activity(a).end(ends[a.id]["F"]) for a in project.activities)
        cost["overhead"] = project.overhead_cost * max(finishes)
    use = _crews.use_by_period(project, plan)
    held = _crews.use_by_period(project, plan, over_days_off=True) if clocks(project).several else use
    overloads: list[str] = []
    spans = hammock_spans(project, schedule_of(project, plan))
    for resource in project.resources:
        _crews.add_leveling_cost(project, resource, held[resource.id], cost)
        _crews.add_shape_cost(resource, use[resource.id], cost)
        overloads += _crews.overloads(project, plan, resource, use[resource.id], spans)
    orders: dict[str, list[Order]] = {material.id: [] for material in project.materials}
    for order in plan.orders:
        orders[order.material].append(order)
    for material in project.materials:
        faults += _stocks.stock_faults(project, material, orders[material.id], use[material.id], cost)
        overloads += _stocks.early_orders(project, plan, material, orders[material.id])
        if (total := math.fsum(use[material.id])) > material.most_in_all:
            overloads.append(
                f"{total:.10g} of material {material.id!r} is used, "
                f"but its total_limit is {material.total_limit:.10g}"
            )
    cost["total"] = sum(cost.values())
    faults += _stated_faults(project, plan, cost)
    return Verdict(faults=tuple(faults), overloads=tuple(overloads), cost=Cost(**cost))


def require_valid(project: Project, plan: Plan) -> Plan:
    """Let one of our own plans through only if it passes, or says truly that it is overloaded."""
    verdict = check(project, plan)
    if verdict.faults or bool(verdict.overloads) != (plan.status == "overloaded"):
        reasons = verdict.faults or verdict.overloads or ("it is marked overloaded, but is not",)
        raise RuntimeError(f"levelot made a plan that fails its own check, which is a bug: {some(reasons)}")
    return plan


def schedule_faults(project: Project, plan: Plan) -> list[str]:
    """The broken rules of the plan's segments alone, whatever its orders, costs and options."""
    project, faults = _timing.in_its_modes(project, plan)
    faults = faults or _timing.unknown_activities(project, plan) or _timing.shape_faults(project, plan)
    return faults or _timing.timing_faults(project, plan)[0]


def _stated_faults(project: Project, plan: Plan, cost: dict[str, float]) -> Iterator[str]:
    slack = 1e-9 * cost["total"] + 1e-9
    groups: list[tuple[str, ...]] = [(part,) for part in cost]
    if any(resource.idle_cost is not None for resource in project.resources):
        # Keeping a crew and letting it go can tie, so only the sum of these parts is fixed.
        groups = [_CREW_PARTS, *(group for group in groups if group[0] not in _CREW_PARTS)]
    for group in groups:
        value, stated = sum(cost[part] for part in group), sum(getattr(plan.cost, part) for part in group)
        if not math.isclose(stated, value, rel_tol=1e-6, abs_tol=slack):
            yield f"the {' and '.join(group)} cost is {value:.10g}, but the plan says {stated:.10g}"
    if plan.lower_bound is not None and plan.lower_bound > cost["total"] * (1 + 1e-6) + slack:
        yield f"the lower bound {plan.lower_bound:.10g} is above the plan's cost"
