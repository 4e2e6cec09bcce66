"""A dynamic programme over the periods, whose state is the cover.

An order pays for holding all of it to the end, so that its cost is a straight line over each band of sizes
that have the same loads and discount. What expires gets back the holding after that. Holding that the demand
takes off is the same for any orders, and is left out.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, inline, kernel, subroutine
from levelot.evaluation.sizing._frontier import (
    FREE,
    NO_STEP,
    TIE,
    Frontier,
    Line,
    cost_at,
    drop_beaten,
    drop_below,
    offer,
    take_sources,
    thin_out,
)
from levelot.evaluation.sizing._grid import ENDLESS, Grid

# How far a rival is looked for.
_NEAR = 16


class Effort(NamedTuple):
    """A run that is `hurried` always ends with orders. Any other gives up rather than lose the best."""

    hurried: bool
    most_pieces: int
    most_work: int
    # Whether stock that is sure to expire takes up room until then. Without that, it is a relaxation.
    counts_doomed: bool


class _Band(NamedTuple):
    """Sizes of one delivery, over which it costs `fixed` and `slope` for each unit."""

    period: int
    least: int
    most: int
    fixed: float
    slope: float
    # The highest cover that it may lead to.
    room: int
    is_agreed: bool


class _Part(NamedTuple):
    """Covers that a band leads to from a source, with the line of their cost."""

    low: int
    high: int
    intercept: float
    slope: float
    quantity: int
    before: int


@inline
def _try(frontier: Frontier, source: np.record, band: _Band, part: _Part, waste: int) -> None:
    tally = frontier.tally[0]
    if part.low > part.high or tally.steps == len(frontier.steps):
        return
    if offer(frontier, part.low, part.high, Line(part.intercept, part.slope, tally.steps)):
        step = frontier.steps[tally.steps]
        step.parent, step.period, step.is_agreed = source.step, band.period, band.is_agreed
        step.quantity, step.before, step.waste = part.quantity, part.before, waste
        tally.steps += 1


@subroutine
def _reach(grid: Grid, frontier: Frontier, source: np.record, band: _Band, part: _Part) -> None:
    """All that is beyond what can be used in time comes to one cover, for which the least is cheapest."""
    now = grid.periods[band.period]
    low, high = max(part.low, 0 if band.is_agreed else now.need), min(part.high, band.room)
    used = _Part(low, min(high, now.usable), part.intercept, part.slope, part.quantity, part.before)
    _try(frontier, source, band, used, 0)
    if now.usable < low <= high:
        cost = part.intercept + part.slope * low - now.refund * (low - now.usable)
        wasteful = _Part(now.usable, now.usable, cost, 0.0, part.quantity, part.before)
        _try(frontier, source, band, wasteful, low - now.usable)


@inline
def _turning_point(source: np.record, slope: float) -> int:
    """More cover comes first from whichever is cheaper, the source or the order, and then from the other."""
    return source.high if source.slope < slope * (1 - TIE) else source.low


@inline
def _rivals(sources: np.ndarray, index: int, slope: float) -> tuple[int, int]:
    """The turning points of the nearest source on each side from which orders at this slope are cheaper."""
    own = _turning_point(sources[index], slope)
    level, below, above = cost_at(sources[index], own) - slope * own, -ENDLESS, ENDLESS
    for other in range(index - 1, max(index - _NEAR, -1), -1):
        cover = _turning_point(sources[other], slope)
        if cost_at(sources[other], cover) - slope * cover <= level:
            below = cover
            break
    for other in range(index + 1, min(index + _NEAR, len(sources))):
        cover = _turning_point(sources[other], slope)
        if cost_at(sources[other], cover) - slope * cover < level:
            above = cover
            break
    return below, above


@inline
def _deliver(grid: Grid, frontier: Frontier, source: np.record, band: _Band, rivals: tuple[int, int]) -> None:
    """Any size from the turning point, where no rival reaches, and one size from all of the source."""
    before = _turning_point(source, band.slope)
    low, high = (
        max(before + band.least, rivals[0] + band.most + 1),
        min(before + band.most, rivals[1] + band.least - 1),
    )
    intercept = cost_at(source, before) + band.fixed - band.slope * before
    _reach(grid, frontier, source, band, _Part(low, high, intercept, band.slope, FREE, before))
    if source.low < source.high:
        quantity = band.most if before == source.low else band.least
        intercept = source.intercept + band.fixed + (band.slope - source.slope) * quantity
        part = _Part(source.low + quantity, source.high + quantity, intercept, source.slope, quantity, FREE)
        _reach(grid, frontier, source, band, part)


@inline
def _doomed(grid: Grid, frontier: Frontier, step: int, period: int) -> int:
    """What is still in stock at the end of the period, but will never be used."""
    doomed = 0
    while step != NO_STEP and grid.periods[frontier.steps[step].period].expiry > period:
        doomed += frontier.steps[step].waste
        step = frontier.steps[step].parent
    return doomed


@inline
def _in_packs(grid: Grid, quantity: int) -> int:
    return -(-quantity // grid.pack) * grid.pack


@inline
def _largest_order(grid: Grid, source: np.record, period: int, waits: bool) -> int:
    """A larger one buys nothing more, or has a part that could as well come later."""
    now = grid.periods[period]
    largest = _in_packs(grid, max(min(now.usable, grid.total) - source.low, grid.full_discount))
    if waits and grid.detachable:
        return min(largest, max(now.urgent - source.low, grid.full_discount) + grid.detachable)
    return largest


@inline
def _next_need(grid: Grid, cover: int) -> int:
    low, high = 0, len(grid.periods) - 1
    while low < high:
        middle = (low + high) // 2
        if grid.periods[middle].need > cover:
            high = middle
        else:
            low = middle + 1
    return grid.periods[low].need


@subroutine
def _order(
    grid: Grid, frontier: Frontier, effort: Effort, sources: np.ndarray, index: int, period: int
) -> bool:
    """Try each band of sizes. Returns whether that stayed within the effort."""
    now, tally, source = grid.periods[period], frontier.tally[0], sources[index]
    counts_doomed = effort.counts_doomed and grid.periods[0].usable < ENDLESS and not grid.more_is_safe
    room = now.room - (_doomed(grid, frontier, source.step, period) if counts_doomed else 0)
    largest = _largest_order(grid, source, period, effort.hurried or grid.later_is_safe)
    largest = min(largest, room - source.low)
    size, tier = _in_packs(grid, max(grid.smallest, now.need - source.high)), 0
    # A run that is far behind gives up early.
    pace = min(0.2 + period / len(grid.periods), 1.0)
    # Rivals count only where they have the same room.
    rivals, rivals_tier = (-ENDLESS, ENDLESS), -1
    has_rivals = grid.pack == 1 and not counts_doomed
    while size <= largest:
        while grid.tiers[tier + 1].least <= size:
            tier += 1
        next_tier = as_int(grid.tiers[tier + 1].least)
        loads = -(-size * grid.load_parts // grid.load)
        full = loads * grid.load // grid.load_parts
        most = size if grid.pack > 1 else min(largest, full, next_tier - 1)
        slope = now.price * grid.tiers[tier].share + now.holding
        if has_rivals and tier != rivals_tier:
            rivals, rivals_tier = _rivals(sources, index, slope), tier
        band = _Band(period, size, most, now.order_cost * loads, slope, room, False)
        _deliver(grid, frontier, source, band, rivals)
        size = most + grid.pack
        if source.low + most >= now.usable:
            size = next_tier
        elif effort.hurried:
            wanted = min(_next_need(grid, source.high + most) - source.high, next_tier)
            filled = full // grid.pack * grid.pack
            size = max(size, min(_in_packs(grid, wanted), filled if filled > most else ENDLESS))
        if tally.pieces > effort.most_pieces or tally.work > effort.most_work * pace:
            if not effort.hurried:
                return False
            while tally.pieces > effort.most_pieces:
                thin_out(frontier, now.price * grid.tiers[len(grid.tiers) - 2].share + now.holding)
    return True


@inline
def _receive(grid: Grid, frontier: Frontier, period: int) -> None:
    """What is on order comes whatever the cover."""
    now, count = grid.periods[period], take_sources(frontier, ENDLESS)
    frontier.tally[0].pieces = 0
    band = _Band(period, now.agreed, now.agreed, 0.0, now.holding, ENDLESS, True)
    for index in range(count):
        source = frontier.sources[index]
        intercept = source.intercept + (now.holding - source.slope) * now.agreed
        part = _Part(
            source.low + now.agreed, source.high + now.agreed, intercept, source.slope, now.agreed, FREE
        )
        _reach(grid, frontier, source, band, part)


@kernel
def run_programme(grid: Grid, frontier: Frontier, effort: Effort) -> bool:
    """Leaves the frontier as it is after the last period. Returns whether it got that far."""
    begin, tally = grid.first_delivery, frontier.tally[0]
    for period in range(len(grid.periods)):
        now = grid.periods[period]
        if now.agreed:
            _receive(grid, frontier, period)
        # Where the stock cannot last until the first possible delivery, that comes too soon.
        if period < begin and frontier.pieces[0].low >= now.need:
            continue
        begin = 0
        waits = effort.hurried or grid.later_is_safe
        count = take_sources(frontier, now.urgent if waits else min(now.usable, grid.total))
        drop_below(frontier, now.need)
        for index in range(count):
            if not _order(grid, frontier, effort, frontier.sources[:count], index, period):
                return False
        if tally.steps == len(frontier.steps):
            return False
        if count and grid.more_is_safe:
            drop_beaten(frontier)
    return True
