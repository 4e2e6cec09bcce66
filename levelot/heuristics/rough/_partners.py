"""Find an activity that has to move if another does. Each function gives NOBODY if its one try fails."""

from levelot._compiled._jit import as_int, as_single, inline
from levelot._compiled._random import below
from levelot.heuristics.anneal._moves import NOBODY
from levelot.heuristics.rough._state import (
    State,
    link_bound,
    sighting_at,
)
from levelot.heuristics.rough._tables import NOISE_STARTS, Tables


@inline
def crew_partner(tables: Tables, state: State, number: int) -> int:
    """An activity whose use steps the other way at one of this one's edges."""
    job = tables.jobs[number]
    if job.rises == job.prices:
        return NOBODY
    edge = tables.edges[job.rises + below(state.dice, job.prices - job.rises)]
    offset = state.bounds[4 * number + (edge.step < 0)]
    seen = sighting_at(state, edge.cell + offset, edge.step < 0)
    return seen.number if state.bounds[4 * seen.number] == seen.start else NOBODY


@inline
def link_partner(tables: Tables, state: State, number: int) -> int:
    """An activity whose link with this one has no slack."""
    job = tables.jobs[number]
    index = job.links + below(state.dice, job.links_end - job.links)
    bound = tables.links[index].bound
    own = state.bounds[4 * number + 3 * (bound >> 1 & 1)]
    return bound >> 2 if link_bound(tables, state, index) == own else NOBODY


@inline
def most_upset(tables: Tables, state: State, count: int) -> int:
    """An unsplit activity that adds to a large step where a lifted one was, or now is."""
    chosen, most, chance = as_int(NOBODY), as_single(0), below(state.dice, NOISE_STARTS)
    for place in range(2 * count):
        job = tables.jobs[state.lifted[place >> 1]]
        offset = (state.trial if place & 1 else state.kept)[job.slot].offset
        for index in range(job.rises, job.prices):
            rise = state.rises[tables.edges[index].cell + offset]
            seen = sighting_at(state, tables.edges[index].cell + offset, rise > 0)
            seat, chance = state.seats[seen.number], (chance + 1) & (NOISE_STARTS - 1)
            is_free = (state.bounds[4 * seen.number] == seen.start) & (seat.is_taken + seat.count == 1)
            upset = abs(rise) * tables.exponentials[chance] * as_single(is_free)
            chosen, most = chosen + (upset > most) * (seen.number - chosen), max(most, upset)
    return chosen
