"""Moves of several activities at once, for what no single one can do without breaking its handovers."""

from levelot._compiled._jit import as_int, inline, subroutine
from levelot._compiled._random import below
from levelot.encodings._network import Network
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._postings import Units, cell_of, units_in
from levelot.heuristics.anneal._acceptance import Offer, no_offer, post_activity
from levelot.heuristics.anneal._draft import (
    BOTH_ENDS,
    end_of,
    forget_unmoved,
    free_range,
    lift_out,
    put_whole,
    shift,
)
from levelot.heuristics.anneal._moves import NOBODY, partner
from levelot.heuristics.anneal._quotes import (
    MOST_QUOTES,
    NO_OFFSET,
    Extras,
    draw_offset,
    list_edges,
    narrowed,
    nothing_listed,
)
from levelot.heuristics.anneal._reseat import Lift, draw_place, range_of
from levelot.heuristics.anneal._walker import Walker

# How many marks on from a drawn one to look for an activity that starts or finishes there.
_PROBES = 6


@inline
def lift_handovers(data: CostData, walker: Walker, most: int, tries: int) -> None:
    """Lift activities that hand a crew to a lifted one, or take it over, until there are `most`."""
    draft, dice = walker.draft, walker.mover.dice
    for _ in range(tries):
        if draft.tally[0].moved >= most:
            break
        member, end = as_int(draft.moved[below(dice, draft.tally[0].moved)]), below(dice, 2)
        other = partner(data, draft, walker.mover, member, 1 - end, end_of(draft.places[member], end))
        if other != NOBODY:
            lift_out(draft, other)


@inline
def lift_rival(network: Network, data: CostData, walker: Walker, number: int) -> int:
    """Lift an activity that starts or finishes where this one could.

    Returns this one's start in its place.
    """
    draft, dice, end = walker.draft, walker.mover.dice, below(walker.mover.dice, 2)
    first, last = free_range(network, draft, number, as_int(BOTH_ENDS))
    start, step = first + below(dice, max(last - first + 1, 1)), 2 * below(dice, 2) - 1
    for _ in range(_PROBES if first < last else 0):
        other = partner(
            data, draft, walker.mover, number, end, start + end * network.activities[number].duration
        )
        if other != NOBODY:
            lift_out(draft, other)
            return start
        start += step
    return NO_OFFSET


@subroutine
def rebuild(network: Network, data: CostData, walker: Walker, first_start: int) -> Offer:
    """Take the lifted activities out, and put them back unsplit one by one: ruin and recreate.

    The first goes to `first_start` if it can, and else anywhere but where it was.
    """
    draft, state, count = walker.draft, walker.state, walker.draft.tally[0].moved
    cost = steering = 0.0
    for index in range(count):
        out = post_activity(network, data, state, as_int(draft.moved[index]), draft.kept, -1.0)
        cost, steering = cost + out[0], steering + out[1]
    fits = True
    for index in range(count):
        if index or first_start == NO_OFFSET:
            drawn = index + below(walker.mover.dice, count - index)
            draft.moved[index], draft.moved[drawn] = draft.moved[drawn], draft.moved[index]
        number = as_int(draft.moved[index])
        now = Units(
            number, 0, as_int(network.activities[number].duration), as_int(draft.places[number].start)
        )
        lift = Lift(now, NO_OFFSET, NO_OFFSET)
        first, last = range_of(network, walker, lift)
        fits &= first <= last
        if fits:
            start = first_start
            if index or start < first or start > last:
                shunned = NO_OFFSET if index or count == 1 else now.offset
                start = draw_place(network, data, walker, lift, (first, last), shunned)
            put_whole(network, draft, number, start)
        draft.places[number].is_lifted = 0
        back = post_activity(network, data, state, number, draft.spans, 1.0)
        cost, steering = cost + back[0], steering + back[1]
    forget_unmoved(network, draft)
    return Offer(draft.tally[0].moved > 0, True, False, cost if fits else 1e300, steering)


@subroutine
def shift_cluster(network: Network, data: CostData, walker: Walker) -> Offer:
    """Quote every distance by which the lifted activities can move as one, and draw one."""
    draft, state, scan, draw = walker.draft, walker.state, walker.scan, walker.draw[0]
    count, listed = draft.tally[0].moved, nothing_listed(scan)
    first, last = as_int(-network.horizon), as_int(network.horizon)
    for index in range(count):
        number = as_int(draft.moved[index])
        place, charge = draft.places[number], data.charges[number]
        own = free_range(network, draft, number, as_int(BOTH_ENDS))
        first, last = (
            max(first, own[0] - place.start),
            min(last, own[1] + network.activities[number].duration - place.finish),
        )
        for span in range(place.count):
            if listed.end - listed.rises + charge.edges_end - charge.rises > listed.prices:
                return no_offer()
            listed = list_edges(
                data, scan, listed, units_in(network, number, draft.kept, span), draw.quotes_materials
            )
    if first >= last or first > 0 or last < 0:
        return no_offer()
    first, last = narrowed(walker.mover.dice, (first, last), as_int(0), MOST_QUOTES)
    slope = at_last = anchored = 0.0
    for index in range(count):
        place, charge = draft.places[draft.moved[index]], data.charges[draft.moved[index]]
        slope += charge.delay_cost
        at_last -= charge.final_release * (place.finish + last == charge.last_mark)
        anchored -= charge.anchor_price * (place.start == charge.anchor)
    _post_listed(data, walker, listed.rises, listed.prices, -1.0)
    extras = Extras(slope, 0.0, at_last, 0, anchored)
    dice = walker.mover.dice
    distance = draw_offset(
        data, state, scan, dice, scan.edges, listed, (first, last), extras, draw.temperature
    )
    _post_listed(data, walker, listed.rises, listed.prices, 1.0)
    for index in range(count if distance else 0):
        shift(network, draft, as_int(draft.moved[index]), distance)
    return Offer(distance != 0, False, True, 0.0, 0.0)


@inline
def _post_listed(data: CostData, walker: Walker, begin: int, end: int, sign: float) -> None:
    for index in range(begin, end):
        edge = walker.scan.edges[index]
        walker.state.rises[cell_of(data, edge, as_int(edge.unit))] += sign * edge.step
