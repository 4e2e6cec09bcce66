"""Keep what a move has put down if it is good enough, and otherwise put everything back."""

import numpy as np

from levelot._compiled._jit import inline, subroutine
from levelot.encodings._network import begins_at, ends_at
from levelot.evaluation._ordering import adopt_revision, held_cost, revised_cost, stretch_around
from levelot.evaluation._postings import add_pieces, held_price, units_in
from levelot.heuristics.anneal._partners import note_handovers
from levelot.heuristics.anneal._walker import Walker, let_go, post, switch


@subroutine
def _held_change(walker: Walker, moved: float) -> float:
    """Of the materials, with the orders held. Moves their demand on (1) or back (-1), or leaves it (0)."""
    data, account, change = walker.data, walker.account, 0.0
    for turn in range(2 * walker.log[0].lifted):
        number = walker.lifted[turn >> 1]
        place = walker.places[number]
        mode = data.modes[place.option if turn & 1 else place.kept_option]
        spans, count = (walker.trial, place.trial_count) if turn & 1 else (walker.kept, place.count)
        for slot in range(place.slot, place.slot + count):
            units, sign = units_in(spans, place.slot, slot), 2.0 * (turn & 1) - 1
            change += sign * held_price(data, account, mode, units)
            if moved:
                add_pieces(data, account, (mode.demands, mode.pieces_end), units, sign * moved)
    return change


@inline
def _mark_touched_periods(walker: Walker) -> None:
    network, stocks = walker.network, walker.account.stocks
    for row in range(len(stocks)):
        stocks[row].begin, stocks[row].end = network.horizon, 0
    for index in range(walker.log[0].lifted):
        number = walker.lifted[index]
        activity, place = network.activities[number], walker.places[number]
        first, last = walker.kept[place.slot], walker.kept[place.slot + place.count - 1]
        start, finish = walker.bounds[4 * number], walker.bounds[4 * number + 1]
        if (
            place.count + place.trial_count == 2
            and start == first.offset
            and place.option == place.kept_option
        ):
            continue
        begin = begins_at(network, activity.clock, min(start, first.offset))
        end = ends_at(network, activity, max(finish, last.until + last.offset))
        for turn in range(1 + (place.option != place.kept_option)):
            mode = walker.data.modes[place.kept_option if turn else place.option]
            for piece in range(mode.demands, mode.pieces_end):
                stock = stocks[walker.data.pieces[piece].row]
                stock.begin, stock.end = min(stock.begin, begin), max(stock.end, end)


@subroutine
def _passes_with_new_orders(walker: Walker, change: float, allowed: float) -> bool:
    """The orders round the change are revised, and stay so if it passes."""
    data, account, log = walker.data, walker.account, walker.log[0]
    held = _held_change(walker, 0.0)
    room, shortage, revised, is_touched = allowed - (change - held), 0.0, 0.0, False
    for row in range(len(account.stocks)):
        shortage += account.stocks[row].shortage
    if (
        min(held, -log.most_saving, -shortage * account.settings[0].shortage_price if shortage else np.inf)
        >= room
    ):
        return False
    _mark_touched_periods(walker)
    for row in range(len(account.stocks)):
        stock = account.stocks[row]
        if stock.end:
            stock.begin, stock.end = stretch_around(data, account, row, stock.begin, stock.end)
            revised, is_touched = revised - held_cost(data, account, row, stock.begin, stock.end), True
    _held_change(walker, 1.0)
    for row in range(len(account.stocks)):
        if account.stocks[row].end:
            revised += revised_cost(data, account, row, account.stocks[row].begin, account.stocks[row].end)
    if revised >= room:
        _held_change(walker, -1.0)
        return False
    for row in range(len(account.stocks)):
        if account.stocks[row].end:
            adopt_revision(
                walker.network, data, account, row, account.stocks[row].begin, account.stocks[row].end
            )
    if is_touched:
        log.accepted, log.rescued = 0.995 * log.accepted + 1, 0.995 * log.rescued + (change >= allowed)
    return True


@subroutine
def conclude(walker: Walker, placed: int, change: float, allowed: float) -> bool:
    """All lifted activities are out of the account, and the first `placed` of them are in it again."""
    log = walker.log[0]
    change += log.switched
    is_good = placed == log.lifted and (
        _passes_with_new_orders(walker, change, allowed) if log.reorders else change < allowed
    )
    for index in range(log.lifted):
        number = walker.lifted[index]
        place = walker.places[number]
        if is_good:
            place.count = place.trial_count
            for slot in range(place.slot, place.slot + place.count):
                walker.kept[slot] = walker.trial[slot]
            if place.option != place.kept_option:
                place.kept_option = place.option
                walker.kept[place.slot - 1].until = place.option - walker.network.activities[number].options
            note_handovers(walker, number)
            continue
        if index < placed:
            post(walker, number, walker.trial, place.trial_count, -1.0)
        if place.option != place.kept_option:
            switch(walker, number, place.kept_option)
        post(walker, number, walker.kept, place.count, 1.0)
    log.moves += 1
    let_go(walker)
    return is_good
