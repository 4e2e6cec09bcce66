"""The annealing kernel, which is the inner loop of all three heuristics.

Between moves the draft's `kept` schedule keeps every link and window, and the state holds its cost with the
held orders. Every so often comes a review: all orders are made exact again, and the best schedule is noted.
A move that raises the cost by d is accepted with probability exp(-d / temperature).
"""

import numpy as np

from levelot._compiled._jit import as_int, inline, kernel, subroutine
from levelot._compiled._random import below, uniform
from levelot.encodings._network import Network, mark_at, total_float
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._cost_state import CostState
from levelot.evaluation._loads import peak_of
from levelot.evaluation._pricing import revise_all_orders, standing, total_shortage
from levelot.heuristics.anneal import _groups, _moves
from levelot.heuristics.anneal import _move_mix as kinds
from levelot.heuristics.anneal._acceptance import (
    ACCEPTED_WITH_NEW_ORDERS,
    REFUSED,
    Offer,
    accept_if_good,
    no_offer,
)
from levelot.heuristics.anneal._draft import (
    FROZEN,
    MOST_PUSHES,
    added_splits,
    discard_change,
    keep_change,
    lift_out,
    open_draft,
    pull_milestones,
    settle_links,
)
from levelot.heuristics.anneal._move_mix import MoveMix
from levelot.heuristics.anneal._quotes import NO_OFFSET
from levelot.heuristics.anneal._reseat import reseat
from levelot.heuristics.anneal._walker import Walker

# An overload price of this many temperatures lets no overload in, and is never lowered.
STRICT = 1e7
# At this many, a walk crosses the limits freely.
MILD = 3.0
# Prices that adapt stay below this many. So does that of a shortage, which is part of the running cost.
MOST_PRESSURE = 1e3

# Moves of one kind come in a batch, which the processor predicts better than a new kind each time.
_BATCH = 16
_MOST_RUINED, _LARGEST_CLUSTER = 7, 12


@subroutine
def _offer_blind(network: Network, data: CostData, walker: Walker, number: int, kind: int) -> Offer:
    draft, mover = walker.draft, walker.mover
    if kind == kinds.SHIFT:
        exists = _moves.shift_activity(network, draft, mover, number)
    elif kind == kinds.ANYWHERE:
        exists = _moves.place_anywhere(network, draft, mover, number)
    elif kind == kinds.HEAD_OR_TAIL:
        exists = _moves.shift_head_or_tail(network, draft, mover, number)
    elif kind == kinds.SLIDE_GAP:
        exists = _moves.slide_gap(network, draft, mover, number)
    elif kind == kinds.STRETCH:
        exists = _moves.shift_stretch(network, draft, mover, number)
    elif kind == kinds.TRADE:
        exists = _moves.trade_periods(network, data, draft, mover, number)
    else:
        exists = _moves.swap_with_neighbour(network, data, draft, mover, number)
    return Offer(exists, False, False, 0.0, 0.0)


@inline
def _offer_group(network: Network, data: CostData, walker: Walker, number: int, kind: int) -> Offer:
    dice, start = walker.mover.dice, as_int(NO_OFFSET)
    lift_out(walker.draft, number)
    if kind == kinds.DISPLACE:
        start = _groups.lift_rival(network, data, walker, number)
        start = start if below(dice, 3) else NO_OFFSET
    elif kind != kinds.WHOLE:
        most = 2 + below(dice, _MOST_RUINED - 1 if kind == kinds.RUIN else _LARGEST_CLUSTER - 1)
        _groups.lift_handovers(data, walker, most, 2 * most)
    if kind != kinds.WHOLE and walker.draft.tally[0].moved == 1:
        return no_offer()
    if kind == kinds.CLUSTER:
        return _groups.shift_cluster(network, data, walker)
    return _groups.rebuild(network, data, walker, start)


@inline
def _offer(network: Network, data: CostData, walker: Walker, number: int, kind: int) -> Offer:
    if kind > kinds.CLUSTER:
        return _offer_blind(network, data, walker, number, kind)
    is_split = walker.draft.places[number].count > 1
    if kind > kinds.PART or (kind == kinds.WHOLE and is_split):
        return _offer_group(network, data, walker, number, kind)
    if (kind == kinds.SEGMENT and not is_split) or (
        kind == kinds.PART and network.activities[number].slots == 1
    ):
        return no_offer()
    return reseat(network, data, walker, number, kind == kinds.PART)


@inline
def _draw_most_pushes(dice: np.ndarray, usual: int) -> int:
    """Long chains of pushes are dear to price and seldom good, so they are allowed only now and then."""
    chance = below(dice, 64)
    return MOST_PUSHES - 8 if chance == 0 else 12 if chance < 8 else usual


@inline
def _may_be_best(data: CostData, walker: Walker) -> bool:
    breach, cost = standing(data, walker.state)
    log = walker.log[0]
    return breach < log.breach or (breach == log.breach and cost < log.cost - 1e-9 * abs(cost))


@inline
def _run_batch(network: Network, data: CostData, walker: Walker, mix: MoveMix, temperature: float) -> bool:
    """Returns whether a review is due at once."""
    state, draft, mover, log = walker.state, walker.draft, walker.mover, walker.log[0]
    kind = mix.kinds[below(mover.dice, len(mix.kinds))]
    most_pushes = _draw_most_pushes(mover.dice, mix.usual_pushes)
    # Revising orders is slow. It is tried the more often, the more of the accepted moves have needed it.
    need = log.rescued / (log.accepted + 10)
    reordering = uniform(mover.dice) < mix.reordering_share + mix.reordering_growth * need**2
    reordering |= kind == kinds.STRETCH
    draw = walker.draw[0]
    draw.most_saving = mix.most_saving * uniform(mover.dice) if reordering else -np.inf
    draw.quotes_materials = not (reordering and uniform(mover.dice) < mix.unanchored_share)
    draw.temperature, draw.split_bias = temperature, mix.split_bias * temperature
    for _ in range(min(_BATCH, log.movable)):
        log.moves += 1
        log.cursor = log.cursor + 1 if log.cursor + 1 < log.movable else 0
        number = as_int(walker.movable[log.cursor])
        offer = _offer(network, data, walker, number, kind)
        if offer.exists and (offer.is_posted or settle_links(network, draft, most_pushes)):
            if data.prices_milestones:
                pull_milestones(network, draft)
            draw.allowed = -temperature * np.log(uniform(mover.dice))
            draw.allowed -= 0.0 if offer.is_drawn else draw.split_bias * added_splits(draft)
            outcome = accept_if_good(network, data, state, draft, offer, draw)
            if outcome != REFUSED:
                keep_change(network, draft)
                if reordering:
                    log.accepted = 0.995 * log.accepted + 1
                    log.rescued = 0.995 * log.rescued + (outcome == ACCEPTED_WITH_NEW_ORDERS)
        discard_change(network, draft)
        _moves.note_sighting(data, draft, mover, number)
        if mix.tracks_best and _may_be_best(data, walker):
            return True
    return False


@inline
def note_if_best(data: CostData, walker: Walker) -> None:
    log = walker.log[0]
    breach, cost = standing(data, walker.state)
    if breach < log.breach or (breach == log.breach and cost < log.cost):
        log.breach, log.cost = breach, cost
        for slot in range(len(walker.best)):
            walker.best[slot] = walker.draft.kept[slot]


@inline
def _adjust_breach_prices(data: CostData, state: CostState, temperature: float) -> None:
    """Dearer while a limit is broken and cheaper while none is, which keeps the walk near the limits."""
    totals = state.totals[0]
    if totals.overload_price < STRICT * temperature:
        price = totals.overload_price * (1.06 if standing(data, state)[0] else 0.97)
        totals.overload_price = min(max(price, 0.05 * temperature), MOST_PRESSURE * temperature)
        totals.cost += (totals.overload_price - totals.shortage_price) * total_shortage(state)
        totals.shortage_price = totals.overload_price


@inline
def _hold_levels(data: CostData, state: CostState, dice: np.ndarray) -> None:
    """A step or two below each peak, at a price that nears the true one as the use above it dwindles."""
    for row, shape in enumerate(data.shapes):
        held, above = state.levels[row], 0.0
        depth = shape.step * (1 + below(dice, 2))
        held.level = peak_of(state, row) - depth
        for use in state.use[row]:
            above += max(use - held.level, 0.0)
        held.price = shape.peak_cost * np.sqrt(depth / max(above, depth))


@kernel
def begin_walk(
    network: Network, data: CostData, walker: Walker, spans: np.ndarray, begin: int, end: int, fenced: bool
) -> None:
    """Start from `spans`, which are priced, and work on the activities that run between two instants.

    When `fenced`, only those wholly between them move, and they stay between them.
    """
    open_draft(network, walker.draft, spans)
    log = walker.log[0]
    log.movable, log.breach, log.cost = 0, np.inf, np.inf
    for number, activity in enumerate(network.activities):
        place = walker.draft.places[number]
        first, last = (
            mark_at(network, as_int(activity.clock), begin),
            mark_at(network, as_int(activity.clock), end),
        )
        if fenced:
            place.floor, place.ceiling = max(place.floor, first), min(place.ceiling, last)
        if place.start < place.floor or place.finish > place.ceiling:
            place.floor = FROZEN
        elif total_float(activity) > 0 and place.start <= last and place.finish >= first:
            walker.movable[log.movable] = number
            log.movable += 1
    log.cursor = below(walker.mover.dice, log.movable)
    note_if_best(data, walker)


@kernel
def walk(
    network: Network, data: CostData, walker: Walker, mix: MoveMix, hot: float, cold: float, moves: int
) -> None:
    """Make `moves` moves, cooling geometrically from `hot` to `cold`."""
    log = walker.log[0]
    first, last = log.moves, log.moves + moves * (log.movable > 0)
    while log.moves < last and not walker.halt[0]:
        temperature = hot * (cold / hot) ** ((log.moves - first) / moves)
        _hold_levels(data, walker.state, walker.mover.dice)
        review_at = min(log.moves + min(mix.review_moves, moves // 8 + _BATCH * 64), last)
        while log.moves < review_at and not walker.halt[0]:
            if _run_batch(network, data, walker, mix, temperature):
                break
        revise_all_orders(network, data, walker.state)
        _adjust_breach_prices(data, walker.state, temperature)
        note_if_best(data, walker)
