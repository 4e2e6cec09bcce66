"""The annealing kernel, which is the inner loop of all three heuristics.

A move that raises the cost by d is accepted with probability exp(-d / temperature). Most moves hold the
orders, which makes materials a price by period. Every so often comes a review: the schedule is priced truly
with its best orders, and noted if it is the best. The moves straight after it may revise the orders as they
go.
"""

import numpy as np

from levelot._compiled._jit import inline, kernel, subroutine
from levelot._compiled._random import below, uniform
from levelot.encodings._network import mark_at, total_float
from levelot.encodings._repair import repair_links
from levelot.encodings._spans import narrow, option_of, span_count
from levelot.evaluation._pricing import price_afresh
from levelot.heuristics.anneal import _mix as kinds
from levelot.heuristics.anneal._mix import Mix
from levelot.heuristics.anneal._moves import eject, rebuild, reinsert, shift_cluster, take_group
from levelot.heuristics.anneal._partners import note_handovers
from levelot.heuristics.anneal._pushing import resize, shift_activity, shift_stretch, swap, try_shifts
from levelot.heuristics.anneal._walker import (
    FIXED,
    FREE,
    MOST_PUSHES,
    NOBODY,
    Walker,
    bind_as_in,
    let_go,
    mode_of,
    offsets_for_ends,
    set_bounds,
    switch,
)

# An overload price of this many temperatures lets no overload in, and is never lowered.
STRICT = 1e7
# At this many, a walk crosses the limits freely.
MILD = 3.0
# Prices that adapt stay below this many.
MOST_PRESSURE = 1e3
# At each review. The price has to rise fast enough to bring even a brief anneal back within the limits.
_DEARER, _CHEAPER = 1.3, 0.97

# Moves of one kind come in a batch, which the processor predicts better than a new kind each time.
_BATCH = 32
_MOST_LIFTED, _MOST_SPLIT_TOGETHER, _LARGEST_CLUSTER = 7, 3, 12
_LINK_TRIES = 3


@inline
def _move(walker: Walker, number: int, kind: int, most_pushes: int) -> None:
    log, is_whole = walker.log[0], walker.places[number].count == 1
    if kind == kinds.REINSERT and is_whole and not log.reorders:
        reinsert(walker, number)
    elif kind >= kinds.SWAP:
        option = NOBODY
        if kind == kinds.RESIZE:
            activity = walker.network.activities[number]
            option = activity.options + below(walker.rng, activity.others)
            option += option >= walker.places[number].option
            are_made = activity.others > 0 and resize(walker, number, option)
        elif kind == kinds.SWAP:
            are_made = swap(walker, number)
        else:
            are_made = (
                shift_activity(walker, number) if kind == kinds.SHIFT else shift_stretch(walker, number)
            )
        try_shifts(walker, are_made, most_pushes, option)
    elif kind == kinds.EJECT:
        if is_whole:
            eject(walker, number, 2 + below(walker.rng, _MOST_LIFTED - 1))
    elif kind != kinds.RESPLIT or walker.network.activities[number].slots > 1:
        most = 2 + below(walker.rng, (_LARGEST_CLUSTER if kind == kinds.CLUSTER else _MOST_LIFTED) - 1)
        most = (
            1
            if kind < kinds.RUIN
            else min(most, _MOST_SPLIT_TOGETHER)
            if kind == kinds.RUIN_SPLIT_ALL
            else most
        )
        take_group(walker, number, most, _LINK_TRIES)
        if kind >= kinds.RUIN and log.lifted == 1:
            let_go(walker)
        elif kind == kinds.CLUSTER:
            shift_cluster(walker)
        else:
            rebuild(
                walker,
                0
                if kind == kinds.RUIN_SPLIT_ALL
                else log.lifted - (kind == kinds.RESPLIT or kind == kinds.RUIN_SPLIT_LAST),
            )


@inline
def _run_batch(walker: Walker, mix: Mix) -> None:
    log, rng = walker.log[0], walker.rng
    table = mix.reordering_kinds if log.reorders else mix.kinds
    kind, chance, before = table[below(rng, len(table))], below(rng, 64), log.moves
    # Long chains of pushes are dear to price and seldom good, so they are allowed only now and then.
    most_pushes = (
        MOST_PUSHES if chance == 0 or kind == kinds.STRETCH else 12 if chance < 8 else mix.usual_pushes
    )
    if log.reorders:
        log.most_saving = mix.most_saving * uniform(rng)
        log.holds_orders = uniform(rng) > mix.unheld_share
    cursor = log.cursor
    for _ in range(min(_BATCH >> (log.reorders + 2 * (kind == kinds.STRETCH)), log.movable)):
        cursor = cursor + 1 if cursor + 1 < log.movable else 0
        number = walker.movable[cursor]
        if walker.places[number].status == FREE:
            _move(walker, number, kind, most_pushes)
    # Only moves that are priced count, but a walk in which nothing can move has to end too.
    log.cursor, log.moves = cursor, max(log.moves, before + 1)


@subroutine
def set_reordering(walker: Walker, reorders: bool) -> None:
    """Moves that hold the orders keep out of the periods that an initial stock serves."""
    data, stocks, log = walker.data, walker.account.stocks, walker.log[0]
    log.reorders, log.holds_orders, is_served = reorders, True, False
    for row in range(len(stocks)):
        is_served |= data.supplies[row].initial_stock > 0
    for number in range(len(walker.places) if is_served else 0):
        place, mode, first = walker.places[number], mode_of(walker, number), 0
        for piece in range(mode.demands, mode.demands if reorders else mode.pieces_end):
            first = max(first, stocks[data.pieces[piece].row].priced_from)
        place.floor = max(
            place.earliest, mark_at(walker.network, walker.network.activities[number].clock, first)
        )
        place.status = (
            FREE if walker.bounds[4 * number] >= place.floor and place.earliest < place.latest else FIXED
        )


@inline
def _take_as_kept(walker: Walker, number: int) -> None:
    activity, place = walker.network.activities[number], walker.places[number]
    if activity.others:
        place.kept_option = option_of(activity, walker.kept)
        switch(walker, number, place.kept_option)
        walker.log[0].switched = 0.0
    place.count = span_count(activity, walker.kept)
    bind_as_in(walker, number, walker.kept, place.count)


@subroutine
def review(walker: Walker) -> float:
    """Returns how far the schedule is beyond the limits. A milestone falls as soon as its links allow."""
    network, log = walker.network, walker.log[0]
    if network.may_stray:
        narrow(network, walker.kept)
        repair_links(network, walker.kept)
        for number in range(len(walker.places)):
            _take_as_kept(walker, number)
    for number in range(len(walker.places)):
        if not network.activities[number].duration and walker.places[number].status == FREE:
            walker.kept[walker.places[number].slot].offset = mark = offsets_for_ends(walker, number, 3)[0]
            set_bounds(walker, number, mark, mark)
    breach, log.last_cost = price_afresh(network, walker.data, walker.account, walker.kept)
    if breach < log.breach or (breach == log.breach and log.last_cost < log.cost):
        log.breach, log.cost = breach, log.last_cost
        for slot in range(len(walker.best)):
            walker.best[slot] = walker.kept[slot]
    return breach


@subroutine
def begin_walk(walker: Walker, begin: int, end: int, fenced: bool) -> None:
    """From the schedule in `kept`, with the activities that run between two instants.

    When `fenced`, only those wholly between them move, and they stay between them.
    """
    network, log = walker.network, walker.log[0]
    log.movable, log.breach, log.cost = 0, np.inf, np.inf
    for number in range(len(walker.places)):
        activity, place = network.activities[number], walker.places[number]
        _take_as_kept(walker, number)
        note_handovers(walker, number)
        start, finish = walker.bounds[4 * number], walker.bounds[4 * number + 1]
        first, last = mark_at(network, activity.clock, begin), mark_at(network, activity.clock, end)
        place.floor = max(activity.floor, first) if fenced else activity.floor
        place.ceiling = min(activity.ceiling, last) if fenced else activity.ceiling
        is_free = total_float(activity) > 0 and place.floor <= start and finish <= place.ceiling
        place.earliest, place.latest = place.floor, place.ceiling if is_free else place.floor
        place.status, walker.movable[log.movable] = FREE if is_free else FIXED, number
        log.movable += is_free and start <= last and finish >= first
    log.cursor = below(walker.rng, log.movable)
    review(walker)


@inline
def _adjust_breach_prices(walker: Walker, breach: float) -> None:
    """Dearer while a limit is broken and cheaper while none is, which keeps the walk near the limits."""
    settings, temperature = walker.account.settings[0], walker.log[0].temperature
    if settings.overload_price < STRICT * temperature:
        price = settings.overload_price * (_DEARER if breach else _CHEAPER)
        settings.overload_price = min(max(price, 0.05 * temperature), MOST_PRESSURE * temperature)
        settings.shortage_price = settings.overload_price


@kernel
def walk(
    walker: Walker, mix: Mix, hot: float, cold: float, moves: int, begin: int, end: int, fenced: bool
) -> None:
    """Make `moves` moves, cooling geometrically from `hot` to `cold`."""
    begin_walk(walker, begin, end, fenced)
    log = walker.log[0]
    first, last = log.moves, log.moves + moves * (log.movable > 0)
    while log.moves < last and not walker.halt[0]:
        length = min(mix.review_moves, moves // 8 + _BATCH * 16, last - log.moves)
        log.temperature = hot * (cold / hot) ** ((log.moves + length / 2 - first) / moves)
        log.split_bias = mix.split_bias * log.temperature * min(log.temperature / mix.fading_below, 1.0) ** 2
        # Revising orders is slow. It is tried the more often, the more of the accepted moves have needed it.
        share = mix.reordering_share + mix.reordering_growth * (log.rescued / (log.accepted + 10)) ** 2
        batch, review_at = min(_BATCH, length), log.moves + length
        reordered = length if share >= 1 else batch * int(share * length / batch + uniform(walker.rng))
        for turn in range(2):
            until = review_at if turn else min(log.moves + reordered, review_at)
            set_reordering(walker, turn == 0)
            while log.moves < until and not walker.halt[0]:
                _run_batch(walker, mix)
        _adjust_breach_prices(walker, review(walker))
