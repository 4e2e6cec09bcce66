"""The MILP's constraints. Each function yields those of one rule. step(u, k) is as in `_timing`."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import pulp

from levelot.exact._timing import Timing
from levelot.exact._variables import Crew, Square, Supply
from levelot.model._cpm import ties_of
from levelot.model._project import Project, clocks
from levelot.model._site_limits import capacities, tolerance

Rows = Iterator[pulp.LpConstraint]

_TANGENTS = 24
_SPECK = 1e-12


def all_rows(
    project: Project, timings: Sequence[Timing], crews: Sequence[Crew], supplies: Sequence[Supply]
) -> Rows:
    for timing in timings:
        for timing_rule in (_order_of_units, _splits, _split_limits, _delay):
            yield from timing_rule(timing)
    yield from _links(project, timings)
    for crew in crews:
        for crew_rule in (_changes, _peak, _excess, _squares):
            yield from crew_rule(crew)
        yield from _capacity(project, crew)
    for supply in supplies:
        for supply_rule in (_demand, _deliveries, _initial_stock_first):
            yield from supply_rule(supply)


def _order_of_units(timing: Timing) -> Rows:
    """step(u, k) <= step(u, k + 1), and step(u, k) <= step(u - 1, k)."""
    for unit in (0, *timing.stops):
        for sooner, later in pairwise(timing.steps[unit]):
            yield sooner <= later
        for own, before in zip(timing.steps[unit], timing.steps[unit - 1], strict=True) if unit else ():
            yield own <= before


def _splits(timing: Timing) -> Rows:
    """stop(u, k) is 1 when unit u - 1 has the delay k, and unit u has not."""
    for unit, stops in timing.stops.items():
        for delay, stop in enumerate(stops):
            yield stop >= timing.exactly(unit - 1, delay) - timing.exactly(unit, delay)


def _split_limits(timing: Timing) -> Rows:
    """At most `max_splits` stops in all, and one among any `min_segment` units in a row."""
    activity, stops = timing.activity, timing.stops
    if stops and activity.max_splits is not None:
        yield pulp.lpSum(stops.values()) <= activity.max_splits
    for unit in stops if activity.min_segment > 1 else ():
        yield pulp.lpSum(stops.get(unit + k, 0) for k in range(activity.min_segment)) <= 1


def _delay(timing: Timing) -> Rows:
    """delay = the sum over k of 1 - step(last unit, k)."""
    if timing.delay is not None:
        yield timing.delay + pulp.lpSum(timing.steps[-1]) == timing.slack


def _links(project: Project, timings: Sequence[Timing]) -> Rows:
    """If the successor's end is reached by a mark, the predecessor's is by the last mark that allows it."""
    for after, ties in zip(timings, ties_of(project.activities, clocks(project)), strict=True):
        for link, tie in zip(after.activity.predecessors, ties, strict=True):
            before = timings[tie.before]
            least = before.early + tie.lead_in
            for delay in range(after.slack):
                allowed = (
                    tie.rule.latest(after.early + tie.lead_out + delay, least, least + before.slack) - least
                )
                if allowed >= before.slack:
                    break
                reached = after.within(after.unit_at(link.type[1]), delay)
                yield reached <= before.within(before.unit_at(link.type[0]), allowed)


def _changes(crew: Crew) -> Rows:
    """rise(t) - fall(t) = use(t) - use(t - 1), with crews held over their days off."""
    for difference, rise, fall in crew.changes:
        # Rates that cancel may leave a speck, which solvers warn of.
        terms = {step: rate for step, rate in difference.items() if abs(rate) > _SPECK}
        yield rise - fall == pulp.LpAffineExpression(terms, difference.constant)


def _peak(crew: Crew) -> Rows:
    """peak >= use(t), and no less than any one rate."""
    if crew.peak is not None:
        yield crew.peak_step * crew.peak >= max(crew.scale.rates.values())
        yield from (crew.peak_step * crew.peak >= load.use for load in crew.loads if load.most)


def _excess(crew: Crew) -> Rows:
    """excess(t) >= use(t) - excess_above(t)."""
    for index, excess in crew.excesses.items():
        yield excess >= crew.loads[index].use - crew.level(index)


def _squares(crew: Crew) -> Rows:
    """The layers add up to use(t). The lower ones are cheaper, and so fill first."""
    for square in crew.squares:
        if square.products:
            yield from _products(square)
        else:
            yield pulp.lpSum(square.parts) == square.load.use


def _products(square: Square) -> Rows:
    """product(i) >= use - most * (1 - runs(i)). Tangents of the parabola add nothing but a tighter bound."""
    load = square.load
    running = (runs for by_rate in load.options for runs in by_rate.values())
    for product, runs in zip(square.parts, running, strict=True):
        yield product >= load.use - load.most * (1 - runs)
    for level in (load.most * k / _TANGENTS for k in range(1, _TANGENTS + 1)):
        yield pulp.lpDot([weight / level for weight in square.weights], square.parts) >= 2 * load.use - level


def _capacity(project: Project, crew: Crew) -> Rows:
    """use(t) <= capacity(t), with the tolerance that the check allows. A day off has no capacity."""
    grain = crew.scale.grain
    for load, limit in zip(crew.loads, capacities(project, crew.resource) or (), strict=False):
        room = (limit + tolerance(limit)) / crew.scale.unit
        if load.most > room:
            yield load.use <= (math.floor(room / grain) * grain if grain else room)


def _demand(supply: Supply) -> Rows:
    """from_stock(t) + the sum over s of drawn(s, t) = demand(t), and the initial stock is used up."""
    for index, load in enumerate(supply.loads):
        if load.most:
            drawn = (parts[index] for parts in supply.drawn.values() if index in parts)
            yield pulp.lpSum([supply.from_stock.get(index, 0), *drawn]) == load.use
    if supply.from_stock:
        yield pulp.lpSum(supply.from_stock.values()) == supply.stock


def _deliveries(supply: Supply) -> Rows:
    """drawn(s, t) <= the most that demand(t) can be * ordered(s), unless something is on order for s."""
    for origin, parts in supply.drawn.items():
        for index, part in parts.items() if origin not in supply.agreed else ():
            yield part <= supply.loads[index].most * supply.ordered[origin]


def _initial_stock_first(supply: Supply) -> Rows:
    """All that is in stock at a delivery is used within its shelf life, so old stock cannot be saved up."""
    if not supply.stock or supply.material.shelf_life is None or supply.material.allows_surplus:
        return
    arrived = pulp.LpAffineExpression()
    for origin, parts in supply.drawn.items():
        arrived += pulp.lpSum(parts.values())
        # By its sources, since a sum of the uses would leave specks where their terms cancel.
        last = supply.last_use[origin]
        sources = (supply.from_stock, *supply.drawn.values())
        in_time = pulp.lpSum(part for source in sources for index, part in source.items() if index < last)
        yield supply.stock * supply.ordered[origin] + arrived <= in_time
