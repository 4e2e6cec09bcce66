"""Seeded projects to test and benchmark on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random

from levelot.experiments._random_network import random_links
from levelot.model._errors import InputError, shown
from levelot.model._items import Activity, Link, Material, Mode, Resource
from levelot.model._project import Project
from levelot.model._values import Series, amount, at, whole

MOST_ACTIVITIES = 1_000_000
_LARGEST_RATE = 10
_MEAN_RATE = (1 + _LARGEST_RATE) / 2
_CREW_COSTS = (10, 20, 30, 40, 50)


@dataclass(frozen=True)
class _Demand:
    """How the activities draw on one group of resources or materials."""

    ids: Sequence[str]
    share: float
    at_least_one: bool


def generate(
    activities: int | Project,
    *,
    seed: int = 0,
    links: float | None = None,
    width: int | None = None,
    max_duration: int | None = None,
    extra_float: float = 0,
    resources: int | None = None,
    resource_use: float = 0.6,
    materials: int | None = None,
    material_use: float = 0.5,
    varying_rates: float = 0.3,
    split_ratio: float = 0.4,
    order_ratio: float = 2,
    holding_ratio: float = 0.06,
    modes: int = 0,
) -> Project:
    """A random project of so many activities, or random costs and materials on a project's own network.

    Args:
        links: links for each activity, 1.8 by default.
        width: activities side by side in a stage of a sub-project. A wider network has more float.
        max_duration: durations run from 1 to this, 10 by default.
        extra_float: the deadline lies this share of the CPM length beyond it.
        resources, materials: how many to add. By default 4 and 3, or none where the project has its own.
        resource_use, material_use: the chance that an activity uses any one of them.
        varying_rates: the chance that a rate differs from unit to unit of the duration.
        split_ratio, order_ratio, holding_ratio: the mean cost of a split, of an order, and of holding one
            period's use by one activity for one period, as multiples of the mean cost of acquiring an
            activity's crew of one resource.
        modes: how many other modes each activity gets, as far as its duration allows. A shorter one has
            a larger crew and a direct cost, and each period then has an overhead.

    A given project keeps its activities, links, rates, dates and limits. All its costs are drawn anew.
    """
    # The network has its own stream, so that a seed keeps it whatever the costs are set to.
    seed = whole(seed, "the seed", least=0)
    if isinstance(activities, Project):
        _refuse_network_settings(links=links, width=width, max_duration=max_duration)
        project = activities
    else:
        project = _network(Random(f"network {seed}"), activities, links, width, max_duration)
        project = replace(project, name=f"generated-{len(project.activities)}-{seed}")
    crews = _Demand(
        _new_ids(project, "R", _count(resources, "resources", 0 if project.resources else 4)),
        _share(resource_use, "resource_use"),
        at_least_one=not project.resources,
    )
    stock = _Demand(
        _new_ids(project, "M", _count(materials, "materials", 0 if project.materials else 3)),
        _share(material_use, "material_use"),
        at_least_one=False,
    )
    varying = _share(varying_rates, "varying_rates")
    random = Random(f"rates {seed}")
    uses = [
        {**a.uses, **_rates(random, a.duration, crews, varying), **_rates(random, a.duration, stock, varying)}
        for a in project.activities
    ]
    costs = _Costs(Random(f"costs {seed}"), project)
    split, order = amount(split_ratio, "split_ratio"), amount(order_ratio, "order_ratio")
    holding = amount(holding_ratio, "holding_ratio")
    # Rounding first keeps 10% of 50 periods at 5.
    extra = math.ceil(round(project.cpm.length * amount(extra_float, "extra_float"), 9))
    project = replace(
        project,
        resources=[costs.on_resource(r) for r in (*project.resources, *map(Resource, crews.ids))],
        materials=[
            costs.on_material(m, order, holding) for m in (*project.materials, *map(Material, stock.ids))
        ],
        activities=[
            replace(activity, uses=rates, split_cost=costs.near(split))
            for activity, rates in zip(project.activities, uses, strict=True)
        ],
        deadline=project.cpm.length + extra if extra else project.deadline,
        notes=(),
        options={},
    )
    if not (count := _count(modes, "modes", 0)):
        return project
    random, crew_ids = Random(f"modes {seed}"), {resource.id for resource in project.resources}
    work = [_with_modes(random, a, count, crew_ids, costs.near(0.2)) for a in project.activities]
    return replace(project, activities=work, overhead_cost=costs.near(1))


def _with_modes(random: Random, activity: Activity, count: int, crews: set[str], price: float) -> Activity:
    """Each does the same work in up to half or twice the time. `price` is for a period saved."""
    given = activity.duration
    if not given or activity.modes or activity.progress:
        return activity
    durations = [duration for duration in range((given + 1) // 2, 2 * given + 1) if duration != given]
    modes = []
    for duration in sorted(random.sample(durations, min(count, len(durations)))):
        rates = {name: activity.totals(name)[0] / duration for name in activity.uses}
        uses = {name: math.ceil(rate) if name in crews else rate for name, rate in rates.items()}
        extra = _tidy(price * max(given - duration, 0))
        modes.append(Mode(duration, uses=uses, direct_cost=activity.direct_cost + extra))
    return replace(activity, modes=modes)


def _network(
    random: Random, size: int, links: float | None, width: int | None, longest: int | None
) -> Project:
    size = whole(size, "the number of activities", least=1)
    if size > MOST_ACTIVITIES:
        raise InputError(f"the number of activities is {size:,}; it must be at most {MOST_ACTIVITIES:,}")
    longest = 10 if longest is None else whole(longest, "max_duration", least=1)
    width = None if width is None else whole(width, "width", least=1)
    durations = [random.randint(1, longest) for _ in range(size)]
    predecessors: list[list[Link]] = [[] for _ in range(size)]
    for before, after in random_links(random, size, 1.8 if links is None else amount(links, "links"), width):
        predecessors[after].append(Link(f"A{before + 1}"))
    return Project([Activity(f"A{n + 1}", durations[n], predecessors=predecessors[n]) for n in range(size)])


def _rates(random: Random, duration: int, demand: _Demand, varying: float) -> dict[str, Series]:
    if not duration or not demand.ids:
        return {}
    used = [name for name in demand.ids if random.random() < demand.share]
    if not used and demand.at_least_one:
        used = [random.choice(demand.ids)]
    rates: dict[str, Series] = {}
    for name in used:
        rate = rates[name] = random.randint(1, _LARGEST_RATE)
        if duration > 1 and random.random() < varying:
            rates[name] = random.choices(range(max(1, rate - 2), rate + 3), k=duration)
    return rates


class _Costs:
    """Draws costs that keep their ratios whatever unit a given project counts its rates in."""

    def __init__(self, random: Random, project: Project) -> None:
        self._random = random
        self._crew_cost = _MEAN_RATE * sum(_CREW_COSTS) / len(_CREW_COSTS)
        totals: dict[str, list[float]] = {}
        for activity in project.activities:
            for name, rate in activity.uses.items():
                if total := sum(at(rate, unit) for unit in range(activity.duration)):
                    totals.setdefault(name, []).append(total / activity.duration)
        self._mean_rates = {name: sum(rates) / len(rates) for name, rates in totals.items()}

    def near(self, ratio: float) -> float:
        return _tidy(self._crew_cost * ratio * self._random.uniform(0.4, 1.6))

    def on_resource(self, resource: Resource) -> Resource:
        scale = _MEAN_RATE / self._mean_rate(resource.id)
        acquire, release = (_tidy(scale * cost) for cost in self._random.choices(_CREW_COSTS, k=2))
        return replace(resource, acquire_cost=acquire, release_cost=release)

    def on_material(self, material: Material, order_ratio: float, holding_ratio: float) -> Material:
        rate = self._mean_rate(material.id)
        return replace(
            material,
            order_cost=self.near(order_ratio),
            holding_cost=self.near(holding_ratio / rate),
            unit_cost=_tidy(self._random.randint(1, 9) * _MEAN_RATE / rate),
        )

    def _mean_rate(self, name: str) -> float:
        return self._mean_rates.get(name, _MEAN_RATE)


def _tidy(cost: float) -> float:
    return float(f"{cost:.2g}")


def _new_ids(project: Project, letter: str, count: int) -> list[str]:
    taken = {r.id for r in project.resources} | {m.id for m in project.materials}
    names = (f"{letter}{number}" for number in range(1, count + len(taken) + 1))
    return [name for name in names if name not in taken][:count]


def _count(value: int | None, what: str, default: int) -> int:
    count = default if value is None else whole(value, what, least=0)
    if count > 1000:
        raise InputError(f"{what} is {count:,}; it must be at most 1,000")
    return count


def _share(value: float, what: str) -> float:
    if amount(value, what) > 1:
        raise InputError(f"{what} is {shown(value)}; it is a chance, so it must be from 0 to 1")
    return value


def _refuse_network_settings(**settings: object) -> None:
    for name, value in settings.items():
        if value is not None:
            raise InputError(f"{name} shapes a new network; it does not apply to a project that has one")
