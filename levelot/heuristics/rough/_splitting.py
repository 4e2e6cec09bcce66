"""The cheapest way to run one activity, with any splits: a dynamic programme over its units.

At each unit where it may be cut, `running` holds for every offset the least cost of the units before, with
the last of them still running at that offset. A segment goes on, or begins after the cheapest stop at any
earlier offset. Noise on each beginning makes the result a draw.
"""

import numpy as np

from levelot._compiled._jit import as_int, as_single, inline, subroutine
from levelot._compiled._lanes import (
    SINGLE_WIDTH,
    Lanes,
    filled,
    last_lane,
    least_before,
    lesser,
    load,
    magnitude,
    store,
)
from levelot._compiled._random import below
from levelot.heuristics.anneal._quotes import narrowed
from levelot.heuristics.rough._placing import price_quotes
from levelot.heuristics.rough._state import MOST_CUTS, MOST_SPLIT_OFFSETS, State, start_of
from levelot.heuristics.rough._tables import MOST_EDGE_UNITS, NOISE_STARTS, Tables

# Up to this duration, every unit is tried as a cut.
SHORT = 12
_LEAST_OFFSETS = 48


@inline
def _mark_cuts(tables: Tables, state: State, number: int) -> None:
    """A long activity is cut where it is now, where its rates step, and where a resource's use does."""
    job, is_cut = tables.jobs[number], state.is_cut
    last_slot = job.slot + state.seats[number].count - 1
    if job.crews < job.materials:
        row = tables.rows[job.crews + below(state.dice, job.materials - job.crews)]
        head, tail = row + state.kept[job.slot].offset, row + state.kept[last_slot].offset
        faint, room = as_single(1e-3) * abs(tables.edges[job.rises].step), MOST_CUTS - MOST_EDGE_UNITS - 8
        for unit in range(job.duration):
            is_cut[unit] = (room > 0) & (
                abs(state.rises[head + unit]) + abs(state.rises[tail + unit]) > faint
            )
            room -= is_cut[unit]
    for slot in range(job.slot, min(last_slot, job.slot + 5)):
        is_cut[state.kept[slot].until] = 1
    is_cut[below(state.dice, as_int(job.duration))] = is_cut[0] = is_cut[job.duration] = 1


@inline
def _list_cuts(tables: Tables, state: State, number: int) -> int:
    """Returns how many there are, with both ends. `steps` gets a line of zeros, then one for each unit."""
    job, count = tables.jobs[number], 0
    if job.duration > SHORT:
        _mark_cuts(tables, state, number)
    width = job.rows_end - job.crews
    for index in range(job.rises, job.ends):
        place = tables.edge_places[index]
        state.steps[(place.unit + 1) * width + place.row] += tables.edges[index].step
        state.is_cut[place.unit] = 1
    for unit in range(job.duration + 1):
        state.cuts[count] = unit
        count += state.is_cut[unit] | (job.duration <= SHORT)
        state.is_cut[unit] = 0
    return count


@inline
def _cut_quotes(
    tables: Tables, state: State, job: np.record, unit: int, offset: int
) -> tuple[Lanes, Lanes, Lanes]:
    """What it costs to stop before the unit, to run on through it, and to begin with it.

    The first line of `steps` holds the rates before the unit.
    """
    steps, line = state.steps, (unit + 1) * (job.rows_end - job.crews)
    idle = stop = through = begin = filled(as_single(0))
    for row in range(job.materials - job.crews):
        rises, before = load(state.rises, tables.rows[job.crews + row] + unit + offset), steps[row]
        idle, stop = idle + magnitude(rises), stop + magnitude(rises - filled(before))
        through = through + magnitude(rises + filled(steps[line + row]))
        begin = begin + magnitude(rises + filled(before + steps[line + row]))
    for row in range(job.materials - job.crews, job.rows_end - job.crews):
        prices, before = load(state.prices, tables.rows[job.crews + row] + unit + offset), steps[row]
        stop, through = stop - filled(before) * prices, through + filled(steps[line + row]) * prices
        begin = begin + filled(before + steps[line + row]) * prices
    return stop - idle, through - idle, begin - idle


@inline
def _end_quotes(tables: Tables, state: State, job: np.record, unit: int, offset: int) -> Lanes:
    quotes = filled(as_single(0))
    for index in range(job.ends, job.edges_end):
        counts = as_single(tables.edge_places[index].unit == unit)
        quotes = quotes + filled(counts) * price_quotes(state, tables.edges[index], offset)
    return quotes


@inline
def _pass_unit(state: State, job: np.record, unit: int) -> None:
    """Bring the rates up to date, and leave zeros behind."""
    width = job.rows_end - job.crews
    for row in range(width):
        place = (unit + 1) * width + row
        state.steps[row] = (state.steps[row] + state.steps[place]) * as_single(unit < job.duration)
        state.steps[place] = 0


@inline
def _cheapest_stop(state: State, cut: int, before: int) -> int:
    """Among the offsets that are fewer than `before` from the first."""
    chosen, line = 0, cut * MOST_SPLIT_OFFSETS
    lowest = state.stopped[line]
    for place in range(1, before):
        cost = state.stopped[line + place]
        chosen, lowest = chosen + (cost < lowest) * (place - chosen), min(lowest, cost)
    return chosen


@inline
def _trace_back(state: State, job: np.record, cuts: int, offsets: tuple[int, int]) -> int:
    first, last = offsets
    place = _cheapest_stop(state, cuts - 1, last - first + 1)
    count, until = 0, as_int(job.duration)
    for cut in range(cuts - 2, -1, -1):
        if cut == 0 or state.gains[cut * MOST_SPLIT_OFFSETS + place] > 0:
            if count == job.slots or (until - state.cuts[cut] < job.min_segment and count + cut > 0):
                return 0
            span = state.trial[job.slot + count]
            span.until, span.offset = until, first + place
            count, until = count + 1, state.cuts[cut]
            place = _cheapest_stop(state, cut, place) if cut else 0
    for index in range(count // 2):
        one, other = state.trial[job.slot + index], state.trial[job.slot + count - 1 - index]
        one.until, one.offset, other.until, other.offset = other.until, other.offset, one.until, one.offset
    return count


@subroutine
def draw_segments(
    tables: Tables, state: State, number: int, offsets: tuple[int, int], temperature: float
) -> int:
    """Write them into `trial`, and return how many. 0 if they would break a rule for splitting."""
    job = tables.jobs[number]
    most = min(max(_LEAST_OFFSETS, 2 * job.duration), MOST_SPLIT_OFFSETS)
    first, last = narrowed(state.dice, offsets, start_of(tables, state, number), most)
    cuts, split_cost = _list_cuts(tables, state, number), filled(job.split_cost + state.draw[0].split_bias)
    for cut in range(cuts):
        unit, noise, carried = state.cuts[cut], below(state.dice, NOISE_STARTS), filled(as_single(np.inf))
        for place in range(0, last - first + 1, SINGLE_WIDTH):
            stop, through, begin = _cut_quotes(tables, state, job, unit, first + place)
            begin = begin + filled(as_single(temperature)) * load(tables.noise, noise + place)
            if cut == 0:
                store(state.running, place, begin + _end_quotes(tables, state, job, unit, first + place))
                continue
            running, here = load(state.running, place), cut * MOST_SPLIT_OFFSETS + place
            stop = running + stop
            if cut == cuts - 1:
                store(state.stopped, here, stop + _end_quotes(tables, state, job, unit, first + place))
                continue
            earlier = least_before(stop, carried)
            carried = last_lane(lesser(earlier, stop))
            begin, through = earlier + split_cost + begin, running + through
            store(state.stopped, here, stop)
            store(state.gains, here, through - begin)
            store(state.running, place, lesser(begin, through))
        _pass_unit(state, job, unit)
    return _trace_back(state, job, cuts, (first, last))
