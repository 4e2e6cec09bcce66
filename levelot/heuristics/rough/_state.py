"""What one thread's rough walk works on, and how an activity is put into it and taken out.

Between moves `rises` and `bounds` are those of the schedule `kept`, which keeps every link, window and rule
for splitting. Nothing here is a true cost: it only steers, and each review prices the schedule afresh.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, as_single, inline, subroutine
from levelot._compiled._lanes import SINGLE_WIDTH
from levelot._compiled._random import below
from levelot.heuristics.anneal._walker import Walker
from levelot.heuristics.rough._tables import LINKS_EACH_WAY, MOST_EDGE_UNITS, NOISE_STARTS, UNBOUND, Tables

_GREED = 0.4
# The units at which a new split is considered, and the offsets at which its segments are.
MOST_CUTS, MOST_SPLIT_OFFSETS = MOST_EDGE_UNITS + 24, 128
_MOST_SIGHTINGS = 1 << 20

SEAT = np.dtype(
    [
        # Its first and last possible offset, and its segments in `kept` and in `trial`.
        *((name, np.int32) for name in ("floor", "ceiling", "count", "trial_count")),
        # It is lifted, or may not move in this walk.
        ("is_taken", np.int32),
    ]
)
_SIGHTING = np.dtype([("number", np.int32), ("start", np.int32)])
_DRAW = np.dtype(
    [
        ("temperature", np.float32),
        ("split_bias", np.float32),
        ("padding", np.float32, 29),
    ]
)


class State(NamedTuple):
    kept: np.ndarray
    trial: np.ndarray
    dice: np.ndarray
    rises: np.ndarray
    prices: np.ndarray
    seats: np.ndarray
    # For each activity: its first and last offset, and the same negated, so that all bounds are least values.
    bounds: np.ndarray
    # By a hash of cell and direction: an activity that lately had a step there, and where it then started.
    sightings: np.ndarray
    lifted: np.ndarray
    draw: np.ndarray
    # The working space of `_splitting`.
    steps: np.ndarray
    is_cut: np.ndarray
    cuts: np.ndarray
    running: np.ndarray
    stopped: np.ndarray
    gains: np.ndarray


def new_state(tables: Tables, walker: Walker) -> State:
    """It shares the walker's schedules and dice."""
    jobs, cells = tables.jobs, len(walker.state.rises)
    split = jobs[jobs["slots"] > 1]
    rates = (split["duration"] + 2) * (split["rows_end"] - split["crews"])
    return State(
        kept=walker.draft.kept,
        trial=walker.draft.spans,
        dice=walker.mover.dice,
        rises=np.zeros(cells + SINGLE_WIDTH, np.float32),
        prices=tables.prices.copy(),
        seats=np.zeros(len(jobs), SEAT),
        bounds=np.zeros(4 * len(jobs), np.int32),
        sightings=np.zeros(min(2 << cells.bit_length(), _MOST_SIGHTINGS), _SIGHTING),
        lifted=np.zeros(32, np.int64),
        draw=np.zeros(1, _DRAW),
        steps=np.zeros(rates.max(initial=0) + 32, np.float32),
        is_cut=np.zeros(split["duration"].max(initial=0) + 64, np.uint8),
        cuts=np.zeros(MOST_CUTS, np.int64),
        running=np.zeros(MOST_SPLIT_OFFSETS, np.float32),
        stopped=np.zeros(MOST_CUTS * MOST_SPLIT_OFFSETS, np.float32),
        gains=np.zeros(MOST_CUTS * MOST_SPLIT_OFFSETS, np.float32),
    )


@inline
def start_of(tables: Tables, state: State, number: int) -> int:
    return as_int(state.kept[tables.jobs[number].slot].offset)


@inline
def set_bounds(state: State, number: int, first: int, last: int) -> None:
    bounds, place = state.bounds, 4 * number
    bounds[place], bounds[place + 1], bounds[place + 2], bounds[place + 3] = first, last, -first, -last


@inline
def bind_as_in(tables: Tables, state: State, number: int, spans: np.ndarray, count: int) -> None:
    slot = tables.jobs[number].slot
    set_bounds(state, number, spans[slot].offset, spans[slot + count - 1].offset)


@inline
def unbind(state: State, number: int) -> None:
    bounds, place = state.bounds, 4 * number
    bounds[place] = bounds[place + 1] = bounds[place + 2] = bounds[place + 3] = UNBOUND


@inline
def link_bound(tables: Tables, state: State, index: int) -> int:
    return state.bounds[tables.links[index].bound] + tables.links[index].lag


@inline
def _tightest_of_three(tables: Tables, state: State, index: int) -> int:
    return max(
        link_bound(tables, state, index),
        link_bound(tables, state, index + 1),
        link_bound(tables, state, index + 2),
    )


@inline
def free_offsets(tables: Tables, state: State, number: int) -> tuple[int, int]:
    """The first and last offset at which any units of the activity keep all its links."""
    job, seat = tables.jobs[number], state.seats[number]
    first, minus_last, index = as_int(seat.floor), -as_int(seat.ceiling), as_int(job.links)
    while True:
        first = max(first, _tightest_of_three(tables, state, index))
        minus_last = max(minus_last, _tightest_of_three(tables, state, index + LINKS_EACH_WAY))
        index += 2 * LINKS_EACH_WAY
        if index >= job.links_end:
            return first, -minus_last


@inline
def _add_rise(state: State, cell: int, step: float) -> float:
    before = state.rises[cell]
    state.rises[cell] = after = before + step
    return abs(after) - abs(before)


@inline
def post_whole(tables: Tables, state: State, number: int, offset: int, sign: float) -> float:
    """Put the unsplit activity in (sign +1) or take it out (-1). Returns the change in cost."""
    job, edges, sign = tables.jobs[number], tables.edges, as_single(sign)
    change, index, middle, end = as_single(0), as_int(job.rises), as_int(job.prices), as_int(job.edges_end)
    while index < middle:
        one, other = edges[index], edges[index + 1]
        change += _add_rise(state, one.cell + offset, sign * one.step) + _add_rise(
            state, other.cell + offset, sign * other.step
        )
        index += 2
    while index < end:
        one, other = edges[index], edges[index + 1]
        change += sign * (
            one.step * state.prices[one.cell + offset] + other.step * state.prices[other.cell + offset]
        )
        index += 2
    return change


@subroutine
def _post_segments(
    tables: Tables, state: State, number: int, spans: np.ndarray, count: int, sign: float
) -> float:
    """Edges outside a segment count at its nearer end, where their steps add up to the rate there."""
    job, sign, begin = tables.jobs[number], as_single(sign), 0
    change = sign * (job.split_cost + state.draw[0].split_bias) * as_single(count - 1)
    for slot in range(job.slot, job.slot + count):
        end, offset = as_int(spans[slot].until), as_int(spans[slot].offset)
        for index in range(job.rises, job.edges_end):
            edge, unit = tables.edges[index], tables.edge_places[index].unit
            shift = min(max(unit, begin), end) - unit
            if index < job.prices:
                change += _add_rise(state, edge.cell + offset + shift, sign * edge.step)
            else:
                counts = as_single((index < job.ends) | (shift == 0))
                change += counts * sign * edge.step * state.prices[edge.cell + offset + shift]
        begin = end
    return change


@inline
def post(tables: Tables, state: State, number: int, spans: np.ndarray, count: int, sign: float) -> float:
    """As `post_whole`, for an activity in `count` of the spans."""
    if count > 1:
        return _post_segments(tables, state, number, spans, count, sign)
    return post_whole(tables, state, number, as_int(spans[tables.jobs[number].slot].offset), sign)


@inline
def sighting_at(state: State, cell: int, rises: bool) -> np.record:
    return state.sightings[(2 * cell + rises) & (len(state.sightings) - 1)]


@inline
def note_sighting(tables: Tables, state: State, number: int, start: int, last: int) -> None:
    """Of one pair of its edges, which are a rise and a fall unless the rate varies."""
    job = tables.jobs[number]
    if job.rises < job.prices:
        index = job.rises + (below(state.dice, job.prices - job.rises) & ~1)
        one, other = tables.edges[index], tables.edges[index + 1]
        seen = sighting_at(state, one.cell + start, one.step > 0)
        seen.number, seen.start = number, start
        seen = sighting_at(state, other.cell + last, other.step > 0)
        seen.number, seen.start = number, start


@inline
def allowance(tables: Tables, state: State) -> float:
    """A change of d is below this with probability exp(-d / temperature)."""
    return state.draw[0].temperature * tables.exponentials[below(state.dice, 2 * NOISE_STARTS)]


@inline
def greedy_temperature(state: State) -> float:
    """For the steps of a move whose result faces a test of its own."""
    return as_single(_GREED) * state.draw[0].temperature
