"""The move that does most of the work: lift some units, quote every free offset, and put them down at one."""

from typing import NamedTuple

from levelot._compiled._jit import as_int, inline
from levelot._compiled._random import below
from levelot.encodings._network import Network
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._loads import post_profile
from levelot.evaluation._postings import Units
from levelot.heuristics.anneal._acceptance import Offer, no_offer
from levelot.heuristics.anneal._draft import free_range, put_units
from levelot.heuristics.anneal._moves import draw_cut
from levelot.heuristics.anneal._quotes import (
    MOST_QUOTES,
    NO_OFFSET,
    Extras,
    Listed,
    draw_offset,
    list_edges,
    narrowed,
    nothing_listed,
    quote_shapes,
)
from levelot.heuristics.anneal._walker import Walker


class Lift(NamedTuple):
    """Some units, and the offsets of the activity's units just before and after them."""

    units: Units
    before: int
    after: int


@inline
def choose_units(network: Network, walker: Walker, number: int, cuts: bool) -> Lift:
    """One segment, or with `cuts` its head or tail."""
    draft, dice = walker.draft, walker.mover.dice
    count = as_int(draft.places[number].count)
    index = below(dice, count) if count > 1 else 0
    slot = network.activities[number].slot + index
    end, offset = as_int(draft.spans[slot].until), as_int(draft.spans[slot].offset)
    begin = as_int(draft.spans[slot - 1].until) if index else 0
    before = as_int(draft.spans[slot - 1].offset) if index else NO_OFFSET
    after = as_int(draft.spans[slot + 1].offset) if index + 1 < count else NO_OFFSET
    if cuts and end - begin > 1:
        cut, takes_tail = draw_cut(walker.mover, begin, end), below(dice, 2)
        begin, before = (cut, offset) if takes_tail else (begin, before)
        end, after = (end, after) if takes_tail else (cut, offset)
    return Lift(Units(number, begin, end, offset), before, after)


@inline
def range_of(network: Network, walker: Walker, lift: Lift) -> tuple[int, int]:
    """The first and last offset to quote."""
    holds_start, holds_finish = lift.before == NO_OFFSET, lift.after == NO_OFFSET
    first, last = free_range(network, walker.draft, lift.units.number, holds_start + 2 * holds_finish)
    first, last = max(first, lift.before), last if holds_finish else min(last, lift.after)
    return narrowed(walker.mover.dice, (first, last), lift.units.offset, MOST_QUOTES)


@inline
def draw_place(
    network: Network, data: CostData, walker: Walker, lift: Lift, offsets: tuple[int, int], shunned: int
) -> int:
    """An offset for units that are out of the running totals. It is `shunned` only if there is no other."""
    units, (first, last), draw = lift.units, offsets, walker.draw[0]
    charge, scan = data.charges[units.number], walker.scan
    holds_start, holds_finish = lift.before == NO_OFFSET, lift.after == NO_OFFSET
    if holds_start & holds_finish:
        end = charge.edges_end if draw.quotes_materials else charge.prices
        edges, listed = data.edges, Listed(as_int(charge.rises), as_int(charge.rebates), as_int(end))
    else:
        lifted = Units(units.number, units.begin, units.end, 0)
        edges, listed = (
            scan.edges,
            list_edges(data, scan, nothing_listed(scan), lifted, draw.quotes_materials),
        )
    if len(data.shapes):
        at_first = Units(units.number, units.begin, units.end, first)
        quote_shapes(network, data, walker.state, scan, at_first, last - first + 1)
    joining = -charge.split_cost - draw.split_bias
    ends_last = holds_finish & (last + units.end == charge.last_mark)
    extras = Extras(
        charge.delay_cost * holds_finish,
        joining * (first == lift.before),
        joining * (last == lift.after) - charge.final_release * ends_last,
        as_int(charge.anchor) if shunned == NO_OFFSET else shunned,
        -charge.anchor_price * holds_start if shunned == NO_OFFSET else 1e300,
    )
    dice = walker.mover.dice
    return draw_offset(data, walker.state, scan, dice, edges, listed, offsets, extras, draw.temperature)


@inline
def reseat(network: Network, data: CostData, walker: Walker, number: int, cuts: bool) -> Offer:
    lift = choose_units(network, walker, number, cuts)
    units, offsets = lift.units, range_of(network, walker, lift)
    if offsets[0] >= offsets[1]:
        return no_offer()
    out = post_profile(network, data, walker.state, units, -1.0)
    offset = draw_place(network, data, walker, lift, offsets, as_int(NO_OFFSET))
    if offset != units.offset and not put_units(
        network, walker.draft, number, (units.begin, units.end), offset
    ):
        offset = units.offset
    back = post_profile(network, data, walker.state, Units(number, units.begin, units.end, offset), 1.0)
    return Offer(offset != units.offset, True, True, out[0] + back[0], out[1] + back[1])
