"""Moves of unsplit activities. Each is made or refused in full, and leaves nothing lifted."""

from levelot._compiled._jit import as_int, as_single, inline, subroutine
from levelot.heuristics.anneal._moves import NOBODY
from levelot.heuristics.anneal._quotes import MOST_QUOTES, narrowed
from levelot.heuristics.rough._partners import crew_partner, most_upset
from levelot.heuristics.rough._placing import draw_start
from levelot.heuristics.rough._state import (
    State,
    allowance,
    free_offsets,
    greedy_temperature,
    note_sighting,
    post_whole,
    set_bounds,
    start_of,
)
from levelot.heuristics.rough._tables import UNBOUND, Tables

# A chain is given up when it has lost this many times the steps of its first activity.
_HOPELESS = 1.5


@inline
def reseat(tables: Tables, state: State, number: int) -> None:
    now = start_of(tables, state, number)
    offsets = narrowed(state.dice, free_offsets(tables, state, number), now, MOST_QUOTES)
    post_whole(tables, state, number, now, -1.0)
    start = draw_start(tables, state, number, offsets, state.draw[0].temperature, UNBOUND)
    post_whole(tables, state, number, start, 1.0)
    _settle_whole(tables, state, number, start)


@inline
def _settle_whole(tables: Tables, state: State, number: int, start: int) -> None:
    state.kept[tables.jobs[number].slot].offset = start
    set_bounds(state, number, start, start)
    note_sighting(tables, state, number, start, start)


@inline
def _fits(tables: Tables, state: State, number: int, start: int) -> bool:
    first, last = free_offsets(tables, state, number)
    return (first <= start) & (start <= last)


@subroutine
def _shift_whole(tables: Tables, state: State, number: int, old: int, new: int) -> float:
    return post_whole(tables, state, number, old, -1.0) + post_whole(tables, state, number, new, 1.0)


@inline
def swap(tables: Tables, state: State, number: int) -> None:
    """Change places with an activity that takes over from this one, or that this one takes over from."""
    other = crew_partner(tables, state, number)
    if other in (NOBODY, number) or state.seats[other].is_taken | (state.seats[other].count > 1):
        return
    first, second = number, other
    if start_of(tables, state, other) < start_of(tables, state, number):
        first, second = other, number
    begin, middle = start_of(tables, state, first), start_of(tables, state, second)
    later = middle + tables.jobs[second].duration - tables.jobs[first].duration
    if middle != begin + tables.jobs[first].duration:
        return
    set_bounds(state, first, later, later)
    set_bounds(state, second, begin, begin)
    if _fits(tables, state, first, later) & _fits(tables, state, second, begin):
        change = _shift_whole(tables, state, first, begin, later) + _shift_whole(
            tables, state, second, middle, begin
        )
        if change < allowance(tables, state):
            _settle_whole(tables, state, first, later)
            _settle_whole(tables, state, second, begin)
            return
        _shift_whole(tables, state, first, later, begin)
        _shift_whole(tables, state, second, begin, middle)
    set_bounds(state, first, begin, begin)
    set_bounds(state, second, middle, middle)


@inline
def eject(tables: Tables, state: State, number: int, most: int) -> None:
    """An ejection chain: force the activity elsewhere, then one that this upsets, until it has paid."""
    allowed, temperature = allowance(tables, state), greedy_temperature(state)
    hopeless, change, count = allowed + as_single(_HOPELESS) * tables.jobs[number].size, as_single(0), 0
    while number != NOBODY:
        now = start_of(tables, state, number)
        offsets = narrowed(state.dice, free_offsets(tables, state, number), now, MOST_QUOTES)
        if offsets[0] == offsets[1] and count == 0:
            return
        change += post_whole(tables, state, number, now, -1.0)
        start = draw_start(tables, state, number, offsets, temperature, now)
        change += post_whole(tables, state, number, start, 1.0)
        set_bounds(state, number, start, start)
        state.trial[tables.jobs[number].slot].offset = start
        state.lifted[count], state.seats[number].is_taken, count = number, 1, count + 1
        goes_on = (allowed <= change) & (change < hopeless) & (count < most)
        number = most_upset(tables, state, count) if goes_on else NOBODY
    for index in range(count):
        number = state.lifted[index]
        now, start = start_of(tables, state, number), as_int(state.bounds[4 * number])
        state.seats[number].is_taken = 0
        if change < allowed:
            _settle_whole(tables, state, number, start)
        else:
            _shift_whole(tables, state, number, start, now)
            set_bounds(state, number, now, now)
