"""Draw a place for an unsplit activity from its quotes at all free offsets, sixteen at a time."""

import numpy as np

from levelot._compiled._jit import as_int, as_single, inline
from levelot._compiled._lanes import SINGLE_WIDTH, Lanes, filled, lane_of, least, load, magnitude
from levelot._compiled._random import below
from levelot.heuristics.anneal._quotes import MOST_QUOTES
from levelot.heuristics.rough._state import State
from levelot.heuristics.rough._tables import NOISE_STARTS, UNBOUND, Tables


@inline
def _rise_quotes(state: State, edge: np.record, offset: int) -> Lanes:
    rises = load(state.rises, edge.cell + offset)
    return magnitude(rises + filled(edge.step)) - magnitude(rises)


@inline
def price_quotes(state: State, edge: np.record, offset: int) -> Lanes:
    return filled(edge.step) * load(state.prices, edge.cell + offset)


@inline
def draw_start(
    tables: Tables, state: State, number: int, offsets: tuple[int, int], temperature: float, shunned: int
) -> int:
    """For an activity that is out of the rises. It is `shunned` only if there is no other.

    Gumbel noise makes the lowest quote a draw from the Boltzmann distribution.
    """
    job, edges, (first, last) = tables.jobs[number], tables.edges, offsets
    noise, lowest, chosen, offset = below(state.dice, NOISE_STARTS) - first, as_single(np.inf), first, first
    while True:
        quotes = filled(as_single(temperature)) * load(tables.noise, noise + offset)
        quotes = quotes + load(tables.fence, MOST_QUOTES - 1 + offset - last)
        if shunned != UNBOUND:
            quotes = quotes + load(tables.spike, MOST_QUOTES + offset - shunned)
        index = as_int(job.prices)
        while index < job.edges_end:
            one, other = edges[index], edges[index + 1]
            quotes = quotes + (price_quotes(state, one, offset) + price_quotes(state, other, offset))
            index += 2
        index = as_int(job.rises)
        while index < job.prices:
            one, other = edges[index], edges[index + 1]
            quotes = quotes + (_rise_quotes(state, one, offset) + _rise_quotes(state, other, offset))
            index += 2
        low = least(quotes)
        here = offset + lane_of(quotes, filled(low))
        chosen, lowest = chosen + (low < lowest) * (here - chosen), min(lowest, low)
        offset += SINGLE_WIDTH
        if offset > last:
            return min(chosen, last)
