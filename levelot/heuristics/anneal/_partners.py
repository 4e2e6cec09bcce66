"""Find an activity that has to move if another does. Each function gives NOBODY if its one try fails.

What `handovers` has is only a hint, which is checked when it is read.
"""

import numpy as np

from levelot._compiled._jit import as_int, inline
from levelot._compiled._random import below
from levelot.heuristics.anneal._walker import FREE, NOBODY, NOISE_STARTS, Walker, mode_of, start_of


@inline
def _cell(walker: Walker, mode: np.record, index: int, offset: int) -> int:
    cell = walker.data.edges[index].cell + offset
    return walker.data.maps[cell] if index >= mode.mapped else cell


@inline
def _handover(walker: Walker, cell: int, rises: bool) -> np.record:
    return walker.handovers[(2 * cell + rises) & (len(walker.handovers) - 1)]


@inline
def _step_of(walker: Walker, number: int, index: int) -> tuple[int, bool]:
    """The cell of an edge, and whether the use rises there. With no edges, its start and finish stand in."""
    mode = mode_of(walker, number)
    if mode.rises == mode.ends:
        return as_int(walker.bounds[4 * number + (index & 1)]), not index & 1
    rises = walker.data.edges[index].step > 0
    offset = walker.bounds[4 * number] if rises else walker.bounds[4 * number + 1] - mode.duration
    return _cell(walker, mode, index, offset), rises


@inline
def note_handovers(walker: Walker, number: int) -> None:
    """Of one pair of its edges, which are a rise and a fall unless the rate varies."""
    mode = mode_of(walker, number)
    first = mode.rises + (below(walker.rng, mode.ends - mode.rises) & ~1)
    for index in range(first, first + 2):
        cell, rises = _step_of(walker, number, index)
        seen = _handover(walker, cell, rises)
        seen.number, seen.start = number, walker.bounds[4 * number]


@inline
def crew_partner(walker: Walker, number: int) -> int:
    """An activity whose use steps the other way at one of this one's edges."""
    mode = mode_of(walker, number)
    cell, rises = _step_of(walker, number, mode.rises + below(walker.rng, max(mode.ends - mode.rises, 2)))
    seen = _handover(walker, cell, not rises)
    return seen.number if walker.bounds[4 * seen.number] == seen.start else NOBODY


@inline
def link_partner(walker: Walker, number: int) -> int:
    """An activity whose link with this one has no slack, or little if its lag varies."""
    activity = walker.network.activities[number]
    if activity.links_before == activity.links_end:
        return NOBODY
    index = activity.links_before + below(walker.rng, activity.links_end - activity.links_before)
    link = walker.network.links[index]
    gap = walker.bounds[4 * link.other + link.other_end] - walker.bounds[4 * number + link.own_end]
    return (
        link.other if link.varies or (-gap if index < activity.links_after else gap) == link.lag else NOBODY
    )


@inline
def most_upset(walker: Walker) -> int:
    """An unsplit activity that adds to a large step where a lifted one was, or now is."""
    chosen, most, chance = NOBODY, 0.0, below(walker.rng, NOISE_STARTS)
    for turn in range(2 * walker.log[0].lifted):
        number = walker.lifted[turn >> 1]
        mode, offset = (
            mode_of(walker, number),
            walker.bounds[4 * number] if turn & 1 else start_of(walker, number),
        )
        for index in range(mode.rises, mode.ends):
            cell = _cell(walker, mode, index, offset)
            rise = walker.account.rises[cell]
            seen = _handover(walker, cell, rise > 0)
            place, chance = walker.places[seen.number], (chance + 1) & (NOISE_STARTS - 1)
            is_free = (
                (walker.bounds[4 * seen.number] == seen.start) & (place.status == FREE) & (place.count == 1)
            )
            upset = abs(rise) * walker.exponentials[chance] * is_free
            chosen, most = chosen + (upset > most) * (seen.number - chosen), max(most, upset)
    return chosen
