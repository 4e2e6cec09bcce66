"""Two passes that take only changes which are truly no dearer: mixing two schedules, and starting sooner."""

import numpy as np

from levelot._compiled._jit import as_int, inline, kernel
from levelot.encodings._network import begins_at, earliest_after
from levelot.encodings._spans import end_mark, option_of, span_count
from levelot.evaluation._postings import rise_cell, units_in
from levelot.heuristics.anneal._acceptance import conclude
from levelot.heuristics.anneal._walk import begin_walk, review, set_reordering
from levelot.heuristics.anneal._walker import (
    FREE,
    NOBODY,
    Walker,
    lift,
    mode_of,
    offsets_for_ends,
    put_down,
    start_of,
    switch,
    take,
    write_shifted,
    write_whole,
)

# The ways to start sooner.
_UNSPLIT, _AS_IT_IS, _FIRST_SEGMENT, _FIRST_UNIT = range(4)
# Of a longer way forward than this, only the starts near its two ends are all tried.
_LONGEST_TRIED_WHOLE, _NEAR = 2048, 16


def make_strict(walker: Walker, cost: float, sizes_all_orders: bool) -> None:
    """For either pass, on a schedule of about that cost."""
    settings, log = walker.account.settings[0], walker.log[0]
    settings["overload_price"] = settings["shortage_price"] = 1e3 * (abs(cost) + 1)
    settings["is_strict"], settings["sizes_all_orders"], log["split_bias"] = True, sizes_all_orders, 0


@inline
def _first_of_part(parents: np.ndarray, number: int) -> int:
    while parents[number] != number:
        parents[number] = parents[parents[number]]
        number = as_int(parents[number])
    return number


@inline
def _join(parents: np.ndarray, one: int, other: int) -> None:
    one, other = _first_of_part(parents, one), _first_of_part(parents, other)
    parents[max(one, other)] = min(one, other)


@inline
def _as_in(walker: Walker, number: int, spans: np.ndarray) -> np.record:
    return walker.network.options[option_of(walker.network.activities[number], spans)]


@inline
def _join_neighbours(walker: Walker, number: int, parents: np.ndarray, owners: np.ndarray) -> None:
    """Those that share a cell with it in `kept` or in `trial`, or a link that a mixture would break."""
    network = walker.network
    for spans in (walker.kept, walker.trial):
        activity = _as_in(walker, number, spans)
        mode = walker.data.modes[option_of(activity, spans)]
        for slot in range(activity.slot, activity.slot + span_count(activity, spans)):
            for index in range(mode.rises, mode.ends):
                cell = rise_cell(walker.data, mode, index, units_in(spans, activity.slot, slot))
                if owners[cell] != NOBODY:
                    _join(parents, number, owners[cell])
                owners[cell] = number
    for index in range(activity.links_before, activity.links_after):
        link = network.links[index]
        theirs = end_mark(_as_in(walker, link.other, walker.trial), walker.trial, link.other_end)
        latest = max(walker.bounds[4 * link.other + link.other_end], theirs)
        earliest = min(
            walker.bounds[4 * number + link.own_end], end_mark(activity, walker.trial, link.own_end)
        )
        if parents[link.other] != NOBODY and earliest_after(network, link, latest) > earliest:
            _join(parents, number, link.other)


@kernel
def recombine(
    walker: Walker, parents: np.ndarray, nexts: np.ndarray, owners: np.ndarray, allowed: float
) -> None:
    """Take into `kept` each part in which the schedule in `trial` is cheaper.

    The activities that the two place differently fall into parts that share no cell of the rises, and no link
    that a mixture would break. Each can be taken or left by itself (Möbius's partial transcription). The
    three arrays come filled with NOBODY: two with an entry for each activity, and `owners` with one for each
    cell.
    """
    begin_walk(walker, 0, walker.network.horizon, False)
    set_reordering(walker, True)
    for number in range(len(parents)):
        place = walker.places[number]
        for slot in range(
            place.slot - (walker.network.activities[number].others > 0), place.slot + place.count
        ):
            own, other = walker.kept[slot], walker.trial[slot]
            if own.until != other.until or own.offset != other.offset:
                parents[number] = number
        if parents[number] != NOBODY:
            _join_neighbours(walker, number, parents, owners)
    for number in range(len(parents)):
        first = number if parents[number] == NOBODY else _first_of_part(parents, number)
        if first != number:
            nexts[number], nexts[first] = nexts[first], number
    for first in range(len(parents)):
        number, change = first if parents[first] == first else NOBODY, 0.0
        while number != NOBODY:
            take(walker, number)
            activity = walker.network.activities[number]
            change += lift(walker, number)
            if activity.others:
                switch(walker, number, option_of(activity, walker.trial))
            change += put_down(walker, number, span_count(activity, walker.trial))
            number = as_int(nexts[number])
        if walker.log[0].lifted:
            conclude(walker, walker.log[0].lifted, change, allowed)
    review(walker)


@inline
def _write_sooner(walker: Walker, number: int, start: int, way: int) -> int:
    """Into `trial`. Returns its segments, or 0 if it cannot start sooner in that way."""
    place, activity, trial = walker.places[number], walker.network.activities[number], walker.trial
    if way == _UNSPLIT:
        write_whole(walker, number, start)
        return 1
    count = write_shifted(walker, number, (start - start_of(walker, number)) * (way == _AS_IT_IS))
    if way != _FIRST_UNIT:
        trial[place.slot].offset = start
        return count if count > 1 else 0
    if count == activity.slots or activity.min_segment > 1 or trial[place.slot].until == 1:
        return 0
    for slot in range(place.slot + count, place.slot, -1):
        trial[slot] = trial[slot - 1]
    trial[place.slot].until, trial[place.slot].offset = 1, start
    return count + 1


@inline
def _meets_something(walker: Walker, number: int, start: int) -> bool:
    """Whether an edge would fall on a rise or an anchor, or the start on a delivery.

    Elsewhere the cost slopes.
    """
    data, account, mode = walker.data, walker.account, mode_of(walker, number)
    for index in range(mode.rises, mode.materials):
        cell = data.edges[index].cell + start
        if index >= mode.ends:
            if not data.edges[index].unit and not account.prices[cell]:
                return True
        elif abs(account.rises[data.maps[cell] if index >= mode.mapped else cell]) > 1e-9 * mode.size:
            return True
    period = begins_at(walker.network, walker.network.activities[number].clock, start)
    for index in range(mode.demands, mode.pieces_end):
        if account.source[data.pieces[index].row, period] == period:
            return True
    return False


@inline
def _advance_one(walker: Walker, number: int, allowed: float) -> bool:
    mode, now = mode_of(walker, number), start_of(walker, number)
    first, least_last = offsets_for_ends(walker, number, 1)[0], offsets_for_ends(walker, number, 2)[0]
    for start in range(first, now):
        is_far = min(start - first, now - start) > _NEAR and now - first > _LONGEST_TRIED_WHOLE
        if is_far and not _meets_something(walker, number, start):
            continue
        # Splitting off a unit can leave the cost as it is only by chance, unless splits are free.
        for way in range(_FIRST_UNIT + (mode.split_cost == 0)):
            count = _write_sooner(walker, number, start, way)
            if count and walker.trial[walker.places[number].slot + count - 1].offset >= least_last:
                take(walker, number)
                if conclude(walker, 1, lift(walker, number) + put_down(walker, number, count), allowed):
                    return True
    return False


@kernel
def advance_all(walker: Walker, allowed: float) -> int:
    """Bring each activity in turn as far forward as it goes at no more cost. Returns how many moved."""
    begin_walk(walker, 0, walker.network.horizon, False)
    set_reordering(walker, True)
    moved = 0
    for number in range(len(walker.places)):
        if walker.places[number].status == FREE and not walker.halt[0]:
            moved += _advance_one(walker, number, allowed)
    return moved
