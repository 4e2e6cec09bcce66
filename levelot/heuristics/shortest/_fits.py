"""Find a schedule within the site limits, as short as it can be or as short as it needs to be."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from levelot.encodings._network import Network, build_network, has_options
from levelot.encodings._repair import repair
from levelot.encodings._spans import (
    choose_modes,
    early_spans,
    late_spans,
    schedule_from,
    spans_from,
    unsplit_spans,
)
from levelot.evaluation._cost_data import CostData, build_cost_data
from levelot.heuristics._control import Control
from levelot.heuristics._parameters import Parameters
from levelot.heuristics._search import Search
from levelot.heuristics._team import Team
from levelot.heuristics._worker import Stage
from levelot.heuristics.shortest._breeding import AIM, UNBORN, UNFIT, breed, new_population
from levelot.model._items import Activity, Material, Mode, Resource
from levelot.model._plan import Schedule
from levelot.model._project import Project
from levelot.model._site_limits import first_delivery

# A population that has bred this many children for each member without a gain makes way for a larger one.
_PATIENCE = 100
_FIRST_POPULATION, _LARGEST_POPULATION = 30, 400
# Placing an activity three times counts as this many moves.
_MOVES_PER_ACTIVITY = 2
_PRIORITY_ROUNDS = 30
_SUPPLY_LIMITS = ("lead_time", "earliest_order", "initial_stock", "total_limit")
# For each pair of activities: the children without a gain, and the moves, after which a search gives up.
_MOST_IDLE_CHILDREN, _MOST_MOVES = 200, 2000


class Due(NamedTuple):
    """Each period after `last` counts `price` periods of the project's length."""

    last: int
    price: float


def load_kernels() -> None:
    project = Project([Activity("a", 1)])
    network = build_network(project)
    data = build_cost_data(project, network)
    breed(network, data, new_population(network, data, _aims(project, network, {}, Due(1, 0)), 1, 0), 1, 1)


def limits_only(project: Project) -> Project:
    """The project with its limits and no costs."""
    resources = [
        Resource(r.id, capacity=r.capacity, stated_capacity=r.stated_capacity, calendar=r.calendar)
        for r in project.resources
    ]
    materials = [
        Material(m.id, **{key: getattr(m, key) for key in _SUPPLY_LIMITS})
        for m in project.materials
        if first_delivery(project, m) > 1 or m.total_limit is not None
    ]
    kept = {resource.id for resource in resources} | {material.id for material in materials}

    def bare(a: Activity) -> Activity:
        first, *others = ({name: own[name] for name in own if name in kept} for own in a.all_uses)
        modes = [Mode(mode.duration, uses=uses) for mode, uses in zip(a.modes, others, strict=True)]
        return replace(a, uses=first, modes=modes, split_cost=0, delay_cost=0, direct_cost=0)

    activities = list(map(bare, project.activities))
    return replace(project, activities=activities, resources=resources, materials=materials, overhead_cost=0)


def shortest_unsplit(
    roomy: Project, dues: Mapping[str, Due], deadline: Due, enough: int, control: Control, share: float
) -> Schedule | None:
    """Search for `share` of what is left, or until nothing is late and the length is `enough`."""
    network = build_network(roomy)
    data, aims = build_cost_data(roomy, network), _aims(roomy, network, dues, deadline)
    # Lateness that no schedule can avoid is no reason to go on.
    good = enough + 1 + deadline.price * max(enough - deadline.last, 0)
    spent = control.stopwatch(share)
    count = len(network.activities)
    children = max(1, min(20_000 // count, int(share * min(control.moves_left, 1e18) / count / 20)))
    seeds = np.random.default_rng(control.seed).integers(2**62, size=control.jobs).tolist()
    breeders = [_Breeder(network, data, aims, seed, roomy.cpm.length) for seed in seeds]
    record, idle = math.inf, 0
    with Team(control) as team:
        while True:
            team.run([partial(breeder.advance, children) for breeder in breeders])
            control.moves += _MOVES_PER_ACTIVITY * count * children * len(breeders)
            best = min(breeders, key=lambda breeder: breeder.length)
            record, idle = best.length, (idle + children) * (best.length == record)
            # Where no order fits at all, the work most likely has to be split.
            most_idle = _MOST_IDLE_CHILDREN * (count**2 if record < UNFIT else 1)
            if best.length < good or spent() >= 1 or idle > most_idle:
                break
    if best.length >= UNFIT:
        return None
    starts = network.marks[network.activities["clock"], best.starts]
    return schedule_from(network, unsplit_spans(network, starts))


def _aims(project: Project, network: Network, dues: Mapping[str, Due], deadline: Due) -> np.ndarray:
    """A row for each activity, and a last one for the project."""
    activities = [project.activities[place] for place in network.positions]
    aims = np.zeros(len(activities) + 1, AIM)
    aims["due"], aims["price"] = zip(*(dues.get(a.id, (0, 0)) for a in activities), deadline, strict=True)
    own = aims[:-1]
    # All waiting together counts less than a period of the length.
    ranks = np.unique([a.priority for a in activities], return_inverse=True)[1]
    own["waiting"] = ranks * network.activities["duration"]
    own["waiting"] /= 2 * (own["waiting"].sum() + 1) * (network.horizon + 1)
    return aims


def by_priority(
    project: Project, start: Schedule, ranks: Mapping[int, int], control: Control, share: float
) -> Schedule:
    """The schedule within the limits in which work waits least, weighted by its rank and its duration."""
    plain = limits_only(project)
    activities = [
        replace(a, split_cost=0.5, delay_cost=ranks.get(place, 0) * a.duration)
        for place, a in enumerate(plain.activities)
    ]
    plain = replace(plain, activities=activities)
    network, spent = build_network(plain), control.stopwatch(share)
    with Team(control) as team:
        search = Search(network, build_cost_data(plain, network), team, control, Parameters())
        search.price(spans_from(network, start))
        for _ in range(_PRIORITY_ROUNDS if search.movable_count else 0):
            moves = min(500.0 * search.movable_count, share * search.budget.moves_left / 10 / search.jobs + 1)
            heat = search.tuning.heat
            stages = heat.cooling(heat.between(search.random.uniform(-0.3, 1)), moves)
            search.run([search.task(search.best.spans, stages) for _ in range(search.jobs)])
            if spent() >= 1:
                break
    return schedule_from(network, search.best.spans)


def fit_by_annealing(
    project: Project, control: Control, spent: Callable[[], float], near: Schedule | None = None
) -> Schedule | None:
    """Anneal the overload away, splitting where that helps, until `spent()` reaches 1.

    `near` is a schedule that fits at later dates. Its modes are a good start.
    """
    network = build_network(project)
    data = build_cost_data(project, network)
    with Team(control) as team:
        search = Search(network, data, team, control, Parameters())
        for spans in (early_spans(network), late_spans(network)):
            search.price(spans)
        if near and has_options(network):
            search.price(_squeezed(network, near))
        moves, last = 500.0 * search.movable_count, control.moves + _MOST_MOVES * search.movable_count**2
        while search.best.breach and control.moves < last and spent() < 1:
            # The temperature stays, and the price of overload climbs by itself from where it starts.
            stages = [Stage(1.0, 1.0, min(moves, search.budget.moves_left / 10 / search.jobs + 1))]
            pressures = 10 ** search.random.uniform(-1, 0.5, search.jobs)
            search.run([search.task(search.best.spans, stages, pressure) for pressure in pressures])
            moves *= 1.1
    return None if search.best.breach else schedule_from(network, search.best.spans)


def _squeezed(network: Network, schedule: Schedule) -> np.ndarray:
    """Unsplit, with all starts brought forward in proportion."""
    length = max(own[-1][1] for own in schedule if own)
    starts = np.array([own[0][0] - 1 if own else 0 for own in schedule])[network.positions]
    instants = np.rint(starts * min(network.horizon / length, 1)).astype(int)
    spans = unsplit_spans(network, network.marks[network.activities["clock"], instants])
    choose_modes(network, spans, schedule)
    repair(network, spans)
    return spans


class _Breeder:
    """One core's population, and the best that any of its populations has found."""

    def __init__(self, network: Network, data: CostData, aims: np.ndarray, seed: int, noise: int) -> None:
        self._network, self._data, self._noise = network, data, noise // 2 + 1
        self._population = new_population(network, data, aims, _FIRST_POPULATION, seed)
        self._population_best, self._idle = UNBORN, 0
        self.length, self.starts = UNBORN, self._population.starts[0]

    def advance(self, children: int, _thread: int) -> None:
        population = self._population
        breed(self._network, self._data, population, children, self._noise)
        leader = int(population.lengths.argmin())
        length = float(population.lengths[leader])
        self._idle = 0 if length < self._population_best else self._idle + children
        self._population_best = length
        if length < self.length:
            self.length, self.starts = length, population.starts[leader].copy()
        if self._idle > _PATIENCE * len(population.lengths):
            size = min(math.ceil(1.4 * len(population.lengths)), _LARGEST_POPULATION)
            self._population = new_population(
                self._network, self._data, population.aims, size, int(population.rng.max())
            )
            self._population_best = UNBORN
