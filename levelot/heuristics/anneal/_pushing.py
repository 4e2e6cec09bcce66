"""Moves that are drawn blind, and push linked activities out of their way."""

from levelot._compiled._jit import inline, subroutine
from levelot._compiled._random import below
from levelot.encodings._network import earliest_after, latest_before
from levelot.heuristics.anneal._acceptance import conclude
from levelot.heuristics.anneal._partners import crew_partner
from levelot.heuristics.anneal._walker import (
    FIXED,
    NOBODY,
    Walker,
    allowance,
    let_go,
    lift,
    mode_of,
    put_down,
    set_bounds,
    start_of,
    switch,
    take,
    write_shifted,
    write_whole,
)

# A distance is drawn up to the float, halved up to this many times less one.
_HALVINGS = 5
# A stretch is taken from among so many activities either way by number.
_STRETCH_NEIGHBOURS = 128


@inline
def _note_pending(walker: Walker, number: int, is_later: bool) -> bool:
    walker.pending[walker.log[0].pending] = 2 * number + is_later
    walker.log[0].pending += 1
    return True


@subroutine
def _shift(walker: Walker, number: int, distance: int) -> bool:
    """Move only its bounds, and note that its links are to be looked at. False if it cannot go so far."""
    place = walker.places[number]
    start, finish = walker.bounds[4 * number] + distance, walker.bounds[4 * number + 1] + distance
    if place.status == FIXED or start < place.floor or finish > place.ceiling:
        return False
    take(walker, number)
    set_bounds(walker, number, start, finish)
    return _note_pending(walker, number, distance > 0)


@inline
def _push_links(walker: Walker, most_pushes: int) -> bool:
    """Until every link holds."""
    network, log = walker.network, walker.log[0]
    while log.pending:
        log.pending -= 1
        number, later = walker.pending[log.pending] >> 1, walker.pending[log.pending] & 1
        activity = network.activities[number]
        first = activity.links_after if later else activity.links_before
        for index in range(first, activity.links_end if later else activity.links_after):
            link = network.links[index]
            own = walker.bounds[4 * number + link.own_end]
            bound = earliest_after(network, link, own) if later else latest_before(network, link, own)
            distance = bound - walker.bounds[4 * link.other + link.other_end]
            if (2 * later - 1) * distance > 0:
                most_pushes -= 1
                if most_pushes < 0 or not _shift(walker, link.other, distance):
                    return False
    return True


@inline
def try_shifts(walker: Walker, are_made: bool, most_pushes: int, option: int) -> None:
    """End any of the moves below, given what it returned. The first activity may get another `option`."""
    if not (are_made and _push_links(walker, most_pushes)):
        let_go(walker)
        return
    count, change = walker.log[0].lifted, 0.0
    for index in range(count):
        number = walker.lifted[index]
        segments = write_shifted(walker, number, walker.bounds[4 * number] - start_of(walker, number))
        change += lift(walker, number)
        if index == 0 and option != NOBODY:
            switch(walker, number, option)
            write_whole(walker, number, walker.bounds[4 * number])
            segments = 1
        change += put_down(walker, number, segments)
    conclude(walker, count, change, allowance(walker))


@inline
def shift_activity(walker: Walker, number: int) -> bool:
    place, rng = walker.places[number], walker.rng
    room = place.ceiling - place.floor - mode_of(walker, number).duration
    return _shift(walker, number, (1 + below(rng, room >> below(rng, _HALVINGS))) * (2 * below(rng, 2) - 1))


@inline
def resize(walker: Walker, number: int, option: int) -> bool:
    """To the duration of the option, from its start or back from its finish."""
    place, duration = walker.places[number], walker.data.modes[option].duration
    start = walker.bounds[4 * number + 1] - duration if below(walker.rng, 2) else walker.bounds[4 * number]
    start = max(min(start, place.ceiling - duration), place.floor)
    set_bounds(walker, number, start, start + duration)
    take(walker, number)
    # Either end may have gone either way.
    return _shift(walker, number, 0) and _note_pending(walker, number, True)


@inline
def swap(walker: Walker, number: int) -> bool:
    """Change places with an activity that takes over from this one, or that this one takes over from."""
    other, bounds, activities = crew_partner(walker, number), walker.bounds, walker.network.activities
    if other in (NOBODY, number) or activities[other].clock != activities[number].clock:
        return False
    first, second = (other, number) if bounds[4 * other] < bounds[4 * number] else (number, other)
    later, sooner = bounds[4 * second + 1] - bounds[4 * first + 1], bounds[4 * first] - bounds[4 * second]
    return (
        bounds[4 * first + 1] == bounds[4 * second]
        and _shift(walker, first, later)
        and _shift(walker, second, sooner)
    )


@inline
def shift_stretch(walker: Walker, number: int) -> bool:
    """Shift what starts with the activity or up to some way to one side of it, where its window allows."""
    rng, start = walker.rng, walker.bounds[4 * number]
    side, reach = 2 * below(rng, 2) - 1, walker.network.horizon >> below(rng, 4)
    distance = (1 + below(rng, 1 + below(rng, mode_of(walker, number).duration + 1))) * (
        2 * below(rng, 2) - 1
    )
    for other in range(
        max(number - _STRETCH_NEIGHBOURS, 0), min(number + _STRETCH_NEIGHBOURS, len(walker.places))
    ):
        if 0 <= side * (walker.bounds[4 * other] - start) <= reach:
            _shift(walker, other, distance)
    return walker.log[0].lifted > 0
