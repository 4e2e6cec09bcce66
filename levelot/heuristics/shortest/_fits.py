"""Find a schedule within the site limits, as short as it can be or as short as it needs to be."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from levelot.encodings._network import Network, build_network
from levelot.encodings._spans import early_spans, late_spans, schedule_from, unsplit_spans
from levelot.evaluation._cost_data import CostData, build_cost_data
from levelot.heuristics._control import Control
from levelot.heuristics._parameters import Parameters
from levelot.heuristics._search import Search
from levelot.heuristics._team import Team
from levelot.heuristics._worker import Stage
from levelot.heuristics.shortest._breeding import UNBORN, breed, new_population
from levelot.heuristics.shortest._serial import NO_FIT
from levelot.model._items import Activity, Material, Resource
from levelot.model._plan import Schedule
from levelot.model._project import Project

# A population that has bred this many children for each member without a gain makes way for a larger one.
_PATIENCE = 100
_FIRST_POPULATION, _LARGEST_POPULATION = 30, 400
# Placing an activity three times counts as this many moves.
_MOVES_PER_ACTIVITY = 2


class Fit(NamedTuple):
    """A schedule within the limits, and a deadline at which it is valid."""

    length: int
    schedule: Schedule


def load_kernels() -> None:
    project = Project([Activity("a", 1)])
    network = build_network(project)
    data = build_cost_data(project, network)
    breed(network, data, new_population(network, data, 1, 0), 1, 1)


def limits_only(project: Project, deadline: int) -> Project:
    """The project at another deadline, with its limits and no costs."""
    resources = [
        Resource(r.id, capacity=r.capacity, stated_capacity=r.stated_capacity, calendar=r.calendar)
        for r in project.resources
    ]
    materials = [
        Material(m.id, lead_time=m.lead_time, earliest_order=m.earliest_order, initial_stock=m.initial_stock)
        for m in project.materials
    ]
    return replace(project, deadline=deadline, resources=resources, materials=materials)


def shortest_unsplit(roomy: Project, enough: int, control: Control, share: float) -> Fit | None:
    """Search within `roomy`'s horizon for `share` of what is left, or until the length is `enough`."""
    network = build_network(roomy)
    data = build_cost_data(roomy, network)
    spent = control.stopwatch(share)
    count = len(network.activities)
    children = max(1, min(20_000 // count, int(share * min(control.moves_left, 1e18) / count / 20)))
    seeds = np.random.default_rng(control.seed).integers(2**62, size=control.jobs).tolist()
    breeders = [_Breeder(network, data, seed, roomy.cpm.length) for seed in seeds]
    with Team(control) as team:
        while True:
            team.run([partial(breeder.advance, children) for breeder in breeders])
            control.moves += _MOVES_PER_ACTIVITY * count * children * len(breeders)
            best = min(breeders, key=lambda breeder: breeder.length)
            if best.length <= enough or spent() >= 1:
                break
    if best.length >= NO_FIT:
        return None
    starts = network.marks[network.activities["clock"], best.starts]
    return Fit(max(best.length, roomy.cpm.length), schedule_from(network, unsplit_spans(network, starts)))


def fit_by_annealing(
    project: Project, deadline: int, control: Control, spent: Callable[[], float]
) -> Fit | None:
    """Anneal the overload away, splitting where that helps, until `spent()` reaches 1."""
    tight = limits_only(project, deadline)
    network = build_network(tight)
    data = build_cost_data(tight, network)
    data.charges["split_cost"] = data.charges["delay_cost"] = 0
    with Team(control) as team:
        search = Search(network, data, team, control, Parameters())
        for spans in (early_spans(network), late_spans(network)):
            search.price(spans)
        moves = 500.0 * search.movable_count
        while search.best.breach and search.movable_count and spent() < 1:
            # The temperature stays, and the price of overload climbs by itself from where it starts.
            stages = [Stage(1.0, 1.0, min(moves, search.budget.moves_left / 10 / search.jobs + 1))]
            pressures = 10 ** search.random.uniform(-1, 0.5, search.jobs)
            search.run([search.task(search.best.spans, stages, pressure) for pressure in pressures])
            moves *= 1.1
    return None if search.best.breach else Fit(deadline, schedule_from(network, search.best.spans))


class _Breeder:
    """One core's population, and the best that any of its populations has found."""

    def __init__(self, network: Network, data: CostData, seed: int, noise: int) -> None:
        self._network, self._data, self._noise = network, data, noise // 2 + 1
        self._population = new_population(network, data, _FIRST_POPULATION, seed)
        self._population_best, self._idle = UNBORN, 0
        self.length, self.starts = UNBORN, self._population.starts[0]

    def advance(self, children: int, _thread: int) -> None:
        population = self._population
        breed(self._network, self._data, population, children, self._noise)
        leader = int(population.lengths.argmin())
        length = int(population.lengths[leader])
        self._idle = 0 if length < self._population_best else self._idle + children
        self._population_best = length
        if length < self.length:
            self.length, self.starts = length, population.starts[leader].copy()
        if self._idle > _PATIENCE * len(population.lengths):
            size = min(math.ceil(1.4 * len(population.lengths)), _LARGEST_POPULATION)
            self._population = new_population(self._network, self._data, size, int(population.dice.max()))
            self._population_best = UNBORN
