"""Costs for files that hold none.

They are scaled to the project, so that the plan is the same whether steel is counted in kilograms or tonnes.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeVar

from levelot.formats._amend import amended
from levelot.model._calendar import Calendar
from levelot.model._default_delay import DELAY_COST, default_delay_cost
from levelot.model._items import Activity, Material, Resource
from levelot.model._project import Project, clocks
from levelot.model._values import LARGEST_AMOUNT, amount

CREW_COST = 100
# A reader that gives its activities this cost as it makes them saves a copy of each.
SPLIT_COST = 50
ORDER_COST = 200
_WEEKS_BETWEEN_ORDERS = 2

DEFAULTS_NOTE = "Default costs stand in where the file gives none"
# In `given`, this says that the file settles whether release is charged at the end.
RELEASE_AT_END = ("", "release_at_end")

_Item = TypeVar("_Item", Activity, Resource, Material)


def with_default_costs(
    project: Project, notes: list[str], given: Collection[tuple[str, str]] = (), *, version: int = 2
) -> Project:
    """Fill each cost that is 0, unless its (id, field) is in `given`, and state the defaults in `notes`.

    From version 2 on, a delay cost and release at the end come with the defaults of `leading_costs`.
    """
    if not (project.resources or project.materials) and any(a.direct_cost for a in project.activities):
        # A time-cost table has all the costs that matter.
        return project
    stand_ins = default_costs_of(project)
    filled: set[str] = set()
    noted = defaultdict(dict, {name: dict(costs) for name, costs in project.stand_ins.items()})

    def fill(item: _Item, defaults: Mapping[str, Any]) -> _Item:
        missing = {
            name: cost
            for name, cost in defaults.items()
            if getattr(item, name) == 0 and (item.id, name) not in given
        }
        for name, cost in missing.items():
            filled.add(name)
            noted[name][item.id] = cost
        return amended(item, **missing) if missing else item

    resources = tuple(fill(r, stand_ins[r.id]) for r in project.resources)
    materials = tuple(fill(m, stand_ins[m.id]) for m in project.materials)
    activities = tuple(fill(a, {"split_cost": SPLIT_COST}) for a in project.activities)
    if ids := [a.id for a in activities if a.split_cost == SPLIT_COST and (a.id, "split_cost") not in given]:
        filled.add("split_cost")
        noted["split_cost"] |= dict.fromkeys(ids, SPLIT_COST)
    release_at_end = project.release_at_end
    if version > 1 and filled & set(leading_costs(project)[1]):
        delay = {"delay_cost": default_delay_cost(project)}
        activities = tuple(fill(a, delay) if _can_be_delayed(a) else a for a in activities)
        if RELEASE_AT_END not in given:
            release_at_end = True
            filled.add("release_at_end")
    if filled:
        notes.append(_statement(filled, _order_interval(project)))
    return amended(
        project,
        resources=resources,
        materials=materials,
        activities=activities,
        release_at_end=release_at_end,
        default_costs=project.default_costs or bool(filled - {"split_cost"} if stand_ins else filled),
        stand_ins=dict(noted),
    )


def with_defaults_recognised(project: Project) -> Project:
    """For a file that was written with default costs. Those that have been edited are the planner's own."""
    ours = default_costs_of(project)
    items: list[Resource | Material] = [*project.resources, *project.materials]
    for_work = {"split_cost": SPLIT_COST, "delay_cost": default_delay_cost(project)}
    noted: dict[str, dict[str, float]] = defaultdict(dict)
    for item in items:
        for name, cost in ours[item.id].items():
            noted[name][item.id] = cost
    noted |= {name: {a.id: cost for a in project.activities} for name, cost in for_work.items()}
    return amended(project, default_costs=has_default_costs(project), stand_ins=dict(noted))


def has_time_costs(project: Project) -> bool:
    """Whether our delay cost, and with it release at the end, was added to the project."""
    ours = default_delay_cost(project)
    return project.default_costs and any(a.delay_cost == ours for a in project.activities)


def without_time_costs(project: Project) -> Project:
    """They do not go with a user's own costs."""
    ours = default_delay_cost(project)
    activities = (amended(a, delay_cost=0) if a.delay_cost == ours else a for a in project.activities)
    return amended(project, activities=tuple(activities), release_at_end=False)


def leading_costs(project: Project) -> tuple[str, tuple[str, ...]]:
    """The group of items, and its costs, that a delay is weighed against."""
    if project.resources:
        return "resources", ("acquire_cost", "release_cost")
    if project.materials:
        return "materials", ("order_cost", "holding_cost")
    return "activities", ("split_cost",)


def has_default_costs(project: Project) -> bool:
    """Whether a resource or material that is used still has just our costs, so that a total is no money."""
    stand_ins, used = default_costs_of(project), _mean_rates(project)
    items: list[Resource | Material] = [*project.resources, *project.materials]
    if not used:
        return all(activity.split_cost == SPLIT_COST for activity in project.activities)
    return any(
        all(getattr(item, name) == cost for name, cost in stand_ins[item.id].items())
        for item in items
        if item.id in used
    )


def default_costs_of(project: Project) -> dict[str, dict[str, float]]:
    rates, interval = _mean_rates(project), _order_interval(project)
    # Stock is held, and paid for, also in the periods that only other calendars work.
    stretch = max(project.cpm.length / _own_length(project), 1)
    return {r.id: _resource_costs(rates.get(r.id, 1)) for r in project.resources} | {
        m.id: _material_costs(rates.get(m.id, 1) * stretch, interval) for m in project.materials
    }


def _own_length(project: Project) -> int:
    """The CPM length in periods of the project's own calendar."""
    return max(clocks(project).of(None).count(project.cpm.length), 1)


def _can_be_delayed(activity: Activity) -> bool:
    return activity.duration > 0 and activity.progress != "finished"


def _resource_costs(mean_rate: float) -> dict[str, float]:
    return dict.fromkeys(("acquire_cost", "release_cost"), _tidy(CREW_COST / mean_rate))


def _material_costs(mean_rate: float, interval: int) -> dict[str, float]:
    """The economic order interval is sqrt(2 * order cost / (holding cost * rate)), solved for holding."""
    return {"order_cost": ORDER_COST, "holding_cost": _tidy(2 * ORDER_COST / (mean_rate * interval**2))}


def _mean_rates(project: Project) -> dict[str, float]:
    """What an activity that uses a resource or material takes of it in a period, on average."""
    totals: dict[str, float] = defaultdict(float)
    periods: dict[str, int] = defaultdict(int)
    for activity in project.activities:
        for name, rate in activity.uses.items():
            if total := sum(rate) if isinstance(rate, Sequence) else rate * activity.duration:
                totals[name] += total
                periods[name] += activity.duration
    return {name: max(total / periods[name], 1 / LARGEST_AMOUNT) for name, total in totals.items()}


def _order_interval(project: Project) -> int:
    """Two weeks, or less in a project so short that it would order only once or twice."""
    calendar = project.calendar or Calendar()
    week = calendar.hours_per_day * len(calendar.work_days) / calendar.hours_per_period
    return max(2, round(min(_WEEKS_BETWEEN_ORDERS * week, _own_length(project) / 4)))


def _tidy(cost: float) -> float:
    return amount(min(float(f"{cost:.2g}"), LARGEST_AMOUNT), "a default cost")


def _statement(filled: Collection[str], interval: int) -> str:
    moves = " or ".join(move for move in ("acquire", "release") if f"{move}_cost" in filled)
    parts = [
        f"{CREW_COST} to {moves} an activity's average crew of a resource" if moves else "",
        "release also after the last period" if moves and "release_at_end" in filled else "",
        f"{DELAY_COST} to delay an activity by the project's length" if "delay_cost" in filled else "",
        f"{SPLIT_COST} a split" if "split_cost" in filled else "",
        f"{ORDER_COST} an order" if "order_cost" in filled else "",
        f"holding that favours an order every {interval} periods" if "holding_cost" in filled else "",
    ]
    return (
        f"{DEFAULTS_NOTE}: {', '.join(filter(None, parts))}. "
        "`levelot costs` writes them to a sheet to edit, and --costs reads it."
    )
