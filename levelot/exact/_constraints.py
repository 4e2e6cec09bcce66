"""The MILP's constraints. Each function yields those of one rule. step(u, k) is as in `_timing`."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import pulp

from levelot.exact._timing import Choice, Term, Timing, Work
from levelot.exact._variables import Crew, Square, Supply
from levelot.model._cpm import ties_of
from levelot.model._project import Project, clocks, delay_marks
from levelot.model._site_limits import capacities, tolerance

Rows = Iterator[pulp.LpConstraint]

_TANGENTS = 24
_SPECK = 1e-12


def all_rows(
    project: Project, works: Sequence[Work], crews: Sequence[Crew], supplies: Sequence[Supply]
) -> Rows:
    yield from _network(project, works)
    for work, due in zip(works, delay_marks(project), strict=True):
        yield from _delay(work, due)
    yield from total_limits(project, [work.choice for work in works])
    for crew in crews:
        for crew_rule in (_changes, _heads, _peak, _excess, _squares):
            yield from crew_rule(crew)
        yield from _capacity(project, crew)
    for supply in supplies:
        for supply_rule in (_demand, _deliveries, _initial_stock_first):
            yield from supply_rule(supply)


def _network(project: Project, works: Sequence[Work]) -> Rows:
    for timing in (timing for work in works for timing in work.timings.values()):
        for timing_rule in (_order_of_units, _splits, _split_limits):
            yield from timing_rule(timing)
    yield from _links(project, works)


def _order_of_units(timing: Timing) -> Rows:
    """step(u, k) <= step(u, k + 1) <= chosen, and step(u, k) <= step(u - 1, k)."""
    if timing.slack and not isinstance(timing.chosen, int):
        yield timing.steps[0][-1] <= timing.chosen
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


def _delay(work: Work, due: int) -> Rows:
    """delay >= finish - due, with the finish counted by the marks that it has not reached."""
    if work.delay is not None:
        first, last = work.marks("F")
        unreached = (1 - work.reached("F", mark) for mark in range(max(first, due), last))
        yield work.delay >= max(first - due, 0) + pulp.lpSum(unreached)


def finishes(works: Sequence[Work], last: Term) -> Rows:
    """last >= the period in which each activity finishes."""
    for work in works:
        (first, final), end = work.marks("F"), work.choice.clock.end
        later = ((end(k + 1) - end(k)) * (1 - work.reached("F", k)) for k in range(first, final))
        yield last >= end(first) + pulp.lpSum(later)


def _links(project: Project, works: Sequence[Work]) -> Rows:
    """If the successor's end is reached by a mark, the predecessor's is by the last mark that allows it."""
    for after, ties in zip(works, ties_of(project.activities, clocks(project)), strict=True):
        for link, tie in zip(after.activity.predecessors, ties, strict=True):
            before = works[tie.before]
            (least, most), (first, last) = before.marks(link.type[0]), after.marks(link.type[1])
            for mark in range(first, last + 1):
                if (allowed := tie.rule.latest(mark, least, most)) >= most:
                    break
                yield after.reached(link.type[1], mark) <= before.reached(link.type[0], allowed)


def within_windows(project: Project, works: Sequence[Work], shadows: Sequence[Work], end: str) -> Rows:
    """Nothing starts ("S") before, or finishes ("F") after, its shadow in an unsplit schedule.

    That keeps split work within the CPM window of the chosen modes, which its links alone would not.
    """
    yield from _network(project, shadows)
    for work, shadow in zip(works, shadows, strict=True):
        sooner, later = (shadow, work) if end == "S" else (work, shadow)
        yield from (later.reached(end, mark) <= sooner.reached(end, mark) for mark in range(*work.marks(end)))


def total_limits(project: Project, choices: Sequence[Choice]) -> Rows:
    """The sum of what the chosen modes use <= total_limit, with the tolerance that the check allows."""
    for material in (m for m in project.materials if m.total_limit is not None):
        used = pulp.lpSum(choice.of(choice.activity.totals(material.id)) for choice in choices)
        unit = max(used.values(), default=0) or material.most_in_all
        yield used / unit <= material.most_in_all / unit


def _changes(crew: Crew) -> Rows:
    """rise(t) - fall(t) = use(t) - use(t - 1), with crews held over their days off."""
    for difference, rise, fall in crew.changes:
        # Rates that cancel may leave a speck, which solvers warn of.
        terms = {step: rate for step, rate in difference.items() if abs(rate) > _SPECK}
        yield rise - fall == pulp.LpAffineExpression(terms, difference.constant)


def _heads(crew: Crew) -> Rows:
    """on_site(t) = use(t) + idle(t), with crews held over their days off."""
    for heads in crew.heads:
        yield heads.on_site == heads.busy + heads.idle


def _peak(crew: Crew) -> Rows:
    """peak >= use(t), and no less than a rate that every plan has."""
    if crew.peak is not None:
        yield crew.peak_step * crew.peak >= crew.least_peak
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
