"""The cheapest orders where the programme can finish in time, and otherwise good ones with a bound."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from levelot.evaluation.sizing._frontier import FREE, NO_STEP, TIE, Frontier, new_frontier
from levelot.evaluation.sizing._grid import ENDLESS, SPECKS, Demand, Grid, grid_of
from levelot.evaluation.sizing._programme import Effort, run_programme
from levelot.model._items import Material
from levelot.model._terms import Delivery

# Work is counted in pieces that are looked at, and not in seconds, so that a run can be repeated.
_THOROUGH = Effort(hurried=False, most_pieces=4000, most_work=4_000_000, counts_doomed=False)
# For each period. Where that is too few, the run begins again with more.
_FIRST_STEPS = 512


class Sized(NamedTuple):
    """No orders are cheaper than these by more than `doubt`."""

    orders: list[Delivery]
    doubt: float


class _Found(NamedTuple):
    orders: list[Delivery]
    # It differs from the cost by a constant.
    value: float


def cheapest_orders(material: Material, demand: Demand, fits: Callable[[list[Delivery]], bool]) -> Sized:
    """`fits` tells whether orders keep the store's limit."""
    if not demand.use.any():
        return Sized([], 0)
    grid = grid_of(material, demand)
    bound = _run(material, grid, _THOROUGH)
    found = (
        bound
        if not bound or fits(bound.orders)
        else _run(material, grid, _THOROUGH._replace(counts_doomed=True))
    )
    if not found or not grid.later_is_safe:
        # These orders come as late as they can, which settles a tie.
        hurried = _run(material, grid, _hurried(len(demand.use)))
        assert hurried
        found = found if found and found.value < hurried.value * (1 - TIE) else hurried
    relaxed = (
        _run(easier, grid_of(easier, own), _THOROUGH) for easier, own in _relaxations(material, demand)
    )
    bound = bound or next(filter(None, relaxed), None)
    doubt = found.value - (bound.value if bound else 0)
    return Sized(found.orders, doubt if doubt > 1e-9 * found.value else 0)


def _hurried(horizon: int) -> Effort:
    most_pieces = min(max(100_000 // horizon, 100), 1000)
    return Effort(hurried=True, most_pieces=most_pieces, most_work=ENDLESS, counts_doomed=True)


def _relaxations(material: Material, demand: Demand) -> Iterator[tuple[Material, Demand]]:
    """Ever easier terms, under which no orders are dearer. Loads are what makes the programme long."""
    discount = max((discount for _, discount in material.price_breaks), default=0)
    if material.load:
        # Each unit pays its part of a full load, of which a discount then takes some off.
        unit_cost = demand.unit_cost + demand.order_cost / material.load
        demand = demand._replace(unit_cost=unit_cost, order_cost=0 * unit_cost)
    material = replace(material, pack=None, load=None, min_order=material.smallest_order)
    yield material, demand
    yield (
        replace(material, min_order=0, price_breaks=()),
        demand._replace(unit_cost=demand.unit_cost * (1 - discount)),
    )


def _run(material: Material, grid: Grid, effort: Effort) -> _Found | None:
    steps = _FIRST_STEPS * len(grid.periods)
    while True:
        frontier = new_frontier(effort.most_pieces, steps)
        if run_programme(grid, frontier, effort):
            return _read_off(material, grid, frontier)
        if frontier.tally[0]["steps"] < steps:
            return None
        steps *= 8


def _read_off(material: Material, grid: Grid, frontier: Frontier) -> _Found:
    pieces = frontier.pieces[: frontier.tally[0]["pieces"]]
    values = pieces["intercept"] + pieces["slope"] * pieces["low"]
    best = int(np.argmax(values <= values.min() * (1 + TIE)))
    cover, step = int(pieces[best]["low"]), pieces[best]["step"]
    periods: list[int] = []
    sizes: list[int] = []
    while step != NO_STEP:
        step, period, quantity, before, waste, is_agreed = frontier.steps[step].item()
        size = cover + waste - before if quantity == FREE else quantity
        cover += waste - size
        if not is_agreed:
            periods.insert(0, period + 1)
            sizes.insert(0, size)
    # Rounding the running totals keeps every rule, since the rules' own figures are rounded already.
    grain, quantity = (grid.pack, material.pack) if material.pack else (SPECKS, SPECKS * grid.unit)
    totals = [(total + grain // 2) // grain for total in accumulate(sizes, initial=0)]
    quantities = [(after - before) * quantity for before, after in pairwise(totals)]
    return _Found([Delivery(*order) for order in zip(periods, quantities, strict=True)], float(values[best]))
