"""Ruin and recreate: lift a few activities that hold each other, and put them back one by one."""

from levelot._compiled._jit import as_single, inline
from levelot._compiled._random import below
from levelot.heuristics.anneal._moves import NOBODY
from levelot.heuristics.anneal._quotes import MOST_QUOTES, narrowed
from levelot.heuristics.rough._partners import crew_partner, link_partner
from levelot.heuristics.rough._placing import draw_start
from levelot.heuristics.rough._splitting import SHORT, draw_segments
from levelot.heuristics.rough._state import (
    State,
    allowance,
    bind_as_in,
    free_offsets,
    greedy_temperature,
    note_sighting,
    post,
    start_of,
    unbind,
)
from levelot.heuristics.rough._tables import UNBOUND, Tables

# In 16 tries, so many follow a link and not a crew.
_LINK_TRIES = 3


@inline
def lift_group(tables: Tables, state: State, number: int, most: int) -> int:
    """Lift the activity, and up to `most` in all that hand a crew to a lifted one or hold it by a link."""
    state.lifted[0], state.seats[number].is_taken, count = number, 1, 1
    for _ in range(2 * most if most > 1 else 0):
        chance = below(state.dice, 16 * count)
        member = state.lifted[chance >> 4]
        by_link = chance & 15 < _LINK_TRIES
        other = link_partner(tables, state, member) if by_link else crew_partner(tables, state, member)
        other = number if other == NOBODY else other
        seat = state.seats[other]
        state.lifted[count] = other
        count, seat.is_taken = count + 1 - seat.is_taken, 1
        if count == most:
            break
    return count


@inline
def _put_back(tables: Tables, state: State, number: int, may_split: bool) -> int:
    """Place a lifted activity in `trial`. Returns its segments, or 0 if there is no room for it."""
    job, offsets = tables.jobs[number], free_offsets(tables, state, number)
    temperature = greedy_temperature(state)
    if offsets[0] > offsets[1]:
        return 0
    # The longer the activity, the dearer a try.
    if may_split and job.slots > 1 and offsets[0] < offsets[1] and below(state.dice, job.duration) < SHORT:
        return draw_segments(tables, state, number, offsets, temperature)
    offsets = narrowed(state.dice, offsets, start_of(tables, state, number), MOST_QUOTES)
    span = state.trial[job.slot]
    span.until, span.offset = job.duration, draw_start(tables, state, number, offsets, temperature, UNBOUND)
    return 1


@inline
def _keep_trial(tables: Tables, state: State, number: int) -> None:
    seat, first = state.seats[number], tables.jobs[number].slot
    seat.count = seat.trial_count
    for slot in range(first, first + seat.count):
        state.kept[slot] = state.trial[slot]
    note_sighting(tables, state, number, state.bounds[4 * number], state.bounds[4 * number + 1])


@inline
def rebuild(tables: Tables, state: State, count: int, first_split: int) -> None:
    """Those from `first_split` on may be split. One that is split early tends to take the others' places."""
    change, placed = as_single(0), 0
    for index in range(count):
        number = state.lifted[index]
        change += post(tables, state, number, state.kept, state.seats[number].count, -1.0)
        unbind(state, number)
    while placed < count:
        number = state.lifted[placed]
        segments = _put_back(tables, state, number, placed >= first_split)
        if not segments:
            break
        state.seats[number].trial_count, placed = segments, placed + 1
        change += post(tables, state, number, state.trial, segments, 1.0)
        bind_as_in(tables, state, number, state.trial, segments)
    is_good = (placed == count) & (change < allowance(tables, state))
    for index in range(count):
        number = state.lifted[index]
        seat = state.seats[number]
        seat.is_taken = 0
        if is_good:
            _keep_trial(tables, state, number)
            continue
        if index < placed:
            post(tables, state, number, state.trial, seat.trial_count, -1.0)
        post(tables, state, number, state.kept, seat.count, 1.0)
        bind_as_in(tables, state, number, state.kept, seat.count)
