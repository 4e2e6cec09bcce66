"""The cheapest way to run one lifted activity, with any splits: a dynamic programme over its units.

At each unit where it may be cut, and for each offset, three costs are tabled: of `stopping` before the unit,
of `passing` on through it to the next cut, and of `beginning` with it. A segment goes on, or begins after the
cheapest stop at any earlier offset. Noise on each beginning makes the result a draw.
"""

import numpy as np

from levelot._compiled._jit import as_int, inline, subroutine
from levelot._compiled._random import below
from levelot._compiled._vectors import (
    WIDTH,
    Vector,
    filled,
    gather,
    lane_numbers,
    least,
    least_before,
    load,
    magnitude,
    smaller,
    store,
    where_less,
)
from levelot.evaluation._postings import Units, has_loads, piece_cell
from levelot.heuristics.anneal._placing import greedy_temperature, narrowed, price_loads
from levelot.heuristics.anneal._walker import (
    MOST_CUTS,
    MOST_SPLIT_OFFSETS,
    NOISE_STARTS,
    Walker,
    mode_of,
    offsets_for_ends,
    start_of,
)

# Up to this duration, every unit is tried as a cut.
SHORT = 12
_LEAST_OFFSETS = 48


@inline
def _is_worth_a_cut(walker: Walker, mode: np.record, index: int, mark: int) -> bool:
    """Whether the use steps at the mark: in the load of the piece `index`, or in the rises of that edge."""
    data, account = walker.data, walker.account
    if has_loads(account, mode):
        piece = data.pieces[index]
        return (
            abs(account.use[piece_cell(data, piece, mark)] - account.use[piece_cell(data, piece, mark - 1)])
            > 1e-3 * data.loads[piece.row].usual_rate
        )
    edge = data.edges[index]
    cell = edge.cell - edge.unit + mark
    return abs(account.rises[data.maps[cell] if index >= mode.mapped else cell]) > 1e-6 * mode.size


@inline
def _list_cuts(walker: Walker, number: int) -> int:
    """Returns how many there are, with both ends. Any choice among them keeps the rules for splitting.

    A long activity is cut where it is now, where the use of one of its resources steps, and at random.
    """
    mode, place, activity = mode_of(walker, number), walker.places[number], walker.network.activities[number]
    cuts, rng, duration = walker.scratch.cuts, walker.rng, mode.duration
    rows = (mode.loads, mode.demands) if has_loads(walker.account, mode) else (mode.rises, mode.ends)
    index, lucky = rows[0] + below(rng, rows[1] - rows[0]), below(rng, duration)
    head, tail = start_of(walker, number), walker.kept[place.slot + place.count - 1].offset
    # In `kept` it may have a shorter mode.
    head, tail = min(head, place.ceiling - duration), min(tail, place.ceiling - duration)
    is_ruled = activity.min_segment > 1 or activity.slots < min(
        duration, activity.ceiling - activity.floor - duration + 1
    )
    most, count, slot = (
        min(activity.slots, MOST_CUTS - 1) if is_ruled else MOST_CUTS - 1,
        1,
        as_int(place.slot),
    )
    for unit in range(activity.min_segment, duration - activity.min_segment + 1):
        slot += walker.kept[slot].until < unit and slot + 1 < place.slot + place.count
        is_cut = duration <= SHORT or unit == lucky or unit == walker.kept[slot].until
        if not is_cut and rows[0] < rows[1]:
            is_cut = _is_worth_a_cut(walker, mode, index, head + unit) or _is_worth_a_cut(
                walker, mode, index, tail + unit
            )
        if is_cut and is_ruled:
            is_cut = (
                unit - cuts[count - 1] >= activity.min_segment and below(rng, min(duration, SHORT)) < most
            )
        cuts[count] = unit
        count += is_cut and count < most
    cuts[count] = duration
    return count + 1


@inline
def _add(table: np.ndarray, index: int, costs: Vector) -> None:
    store(table, index, load(table, index) + costs)


@inline
def _table_step(
    walker: Walker, kind: int, cell: int, rates: tuple[float, float], line: int, count: int, is_cut: bool
) -> None:
    """Where the rate in a row goes from one value to another.

    `kind` is 0 for rises, 1 if mapped, 2 for prices.
    """
    account, scratch, before, after = walker.account, walker.scratch, filled(rates[0]), filled(rates[1])
    for place in range(0, count, WIDTH):
        if kind == 2:
            prices = load(account.prices, cell + place)
            stop, through, begin = filled(-rates[0]) * prices, (after - before) * prices, after * prices
        else:
            rises = (
                gather(account.rises, walker.data.maps, cell + place)
                if kind
                else load(account.rises, cell + place)
            )
            idle = magnitude(rises)
            stop, begin = magnitude(rises - before) - idle, magnitude(rises + after) - idle
            through = magnitude(rises + (after - before)) - idle
        if is_cut:
            _add(scratch.stopping, line + place, stop)
        _add(scratch.passing, line + place, through)
        _add(scratch.beginning, line + place, begin if is_cut else through)


@inline
def _table_row(
    walker: Walker, mode: np.record, index: int, cuts: int, first: int, count: int, stride: int
) -> int:
    """The row of the edge `index`, which is its first. Returns the first edge of the next row."""
    edges, units = walker.data.edges, walker.scratch.cuts
    kind = (index >= mode.mapped) + (index >= mode.ends)
    end = mode.mapped if kind == 0 else mode.ends if kind == 1 else mode.edges_end
    row, rate, cut = edges[index].cell - edges[index].unit, 0.0, 0
    while cut < cuts:
        is_left = index < end and edges[index].cell - edges[index].unit == row
        unit = min(units[cut], edges[index].unit) if is_left else units[cut]
        before, is_cut = rate, unit == units[cut]
        while index < end and edges[index].cell == row + unit and edges[index].unit == unit:
            rate, index = rate + edges[index].step, index + 1
        cut += is_cut
        _table_step(walker, kind, row + unit + first, (before, rate), (cut - 1) * stride, count, is_cut)
    return index


@inline
def _table_ends(
    walker: Walker,
    number: int,
    starts: tuple[int, int],
    finishes: tuple[int, int],
    first: int,
    last_line: int,
    count: int,
) -> None:
    """What the start and the finish cost, and where their links rule them out."""
    mode, scratch, never = mode_of(walker, number), walker.scratch, filled(np.inf)
    for place in range(0, count, WIDTH):
        here = filled(float(first + place)) + lane_numbers()
        start = where_less(filled(float(starts[1])), here, never, filled(0.0))
        finish = where_less(here, filled(float(finishes[0])), never, filled(mode.delay_cost) * here)
        _add(scratch.beginning, place, start)
        _add(scratch.stopping, last_line + place, finish)
        for index in range(mode.ends, mode.materials):
            edge = walker.data.edges[index]
            costs = filled(edge.step) * load(walker.account.prices, edge.cell + first + place)
            _add(
                scratch.stopping if edge.unit else scratch.beginning,
                last_line * (edge.unit > 0) + place,
                costs,
            )


@inline
def _run_programme(walker: Walker, mode: np.record, cuts: int, count: int, stride: int) -> None:
    """Afterwards `stopping` has the least cost up to each stop, and `beginning` is 1 where one begins."""
    scratch, temperature = walker.scratch, filled(greedy_temperature(walker))
    split_cost = filled(mode.split_cost + walker.log[0].split_bias)
    for cut in range(cuts):
        noise, carried = below(walker.rng, NOISE_STARTS), filled(np.inf)
        for place in range(0, count, WIDTH):
            here = cut * stride + place
            begin = load(scratch.beginning, here) + temperature * load(walker.noise, noise + place)
            if cut == 0:
                store(scratch.passing, place, begin)
                continue
            running = load(scratch.passing, place)
            stop, through = running + load(scratch.stopping, here), running + load(scratch.passing, here)
            begin = begin + split_cost + least_before(stop, carried)
            if place + WIDTH < count:
                carried = smaller(carried, filled(least(stop)))
            store(scratch.stopping, here, stop)
            store(scratch.beginning, here, where_less(begin, through, filled(1.0), filled(0.0)))
            store(scratch.passing, place, smaller(begin, through))


@inline
def _cheapest(costs: np.ndarray, line: int, count: int) -> int:
    chosen, lowest = 0, costs[line]
    for place in range(1, count):
        chosen, lowest = (
            chosen + (costs[line + place] < lowest) * (place - chosen),
            min(lowest, costs[line + place]),
        )
    return chosen


@inline
def _trace_back(walker: Walker, number: int, cuts: int, first: int, count: int, stride: int) -> int:
    scratch, slot, trial = walker.scratch, walker.places[number].slot, walker.trial
    place = _cheapest(scratch.stopping, (cuts - 1) * stride, count)
    if scratch.stopping[(cuts - 1) * stride + place] == np.inf:
        return 0
    segments, until = 0, scratch.cuts[cuts - 1]
    for cut in range(cuts - 2, -1, -1):
        if cut == 0 or scratch.beginning[cut * stride + place]:
            trial[slot + segments].until, trial[slot + segments].offset = until, first + place
            segments, until = segments + 1, scratch.cuts[cut]
            place = _cheapest(scratch.stopping, cut * stride, place)
    for index in range(segments // 2):
        one, other = trial[slot + index], trial[slot + segments - 1 - index]
        one.until, one.offset, other.until, other.offset = other.until, other.offset, one.until, one.offset
    return segments


@subroutine
def draw_segments(walker: Walker, number: int) -> int:
    """Write them into `trial`, and return how many. 0 if there is no room."""
    mode, scratch = mode_of(walker, number), walker.scratch
    starts, finishes = offsets_for_ends(walker, number, 1), offsets_for_ends(walker, number, 2)
    if starts[0] > finishes[1]:
        return 0
    most = min(max(_LEAST_OFFSETS, 2 * mode.duration), MOST_SPLIT_OFFSETS)
    first, last = narrowed(walker, (starts[0], finishes[1]), start_of(walker, number), most)
    count, cuts = last - first + 1, _list_cuts(walker, number)
    stride = (count + WIDTH - 1) & -WIDTH
    for here in range(0, cuts * stride, WIDTH):
        store(scratch.stopping, here, filled(0.0))
        store(scratch.passing, here, filled(0.0))
        store(scratch.beginning, here, filled(0.0))
    for cut in range(cuts - 1 if has_loads(walker.account, mode) else 0):
        price_loads(walker, mode, Units(scratch.cuts[cut], scratch.cuts[cut + 1], first), count)
        for place in range(0, count, WIDTH):
            _add(scratch.passing, cut * stride + place, load(scratch.load_costs, place))
            _add(scratch.beginning, cut * stride + place, load(scratch.load_costs, place))
    index, end = as_int(mode.rises), mode.edges_end if walker.log[0].holds_orders else mode.materials
    while (index := mode.materials if index == mode.ends else index) < end:
        index = _table_row(walker, mode, index, cuts, first, count, stride)
    _table_ends(walker, number, starts, finishes, first, (cuts - 1) * stride, count)
    _run_programme(walker, mode, cuts, count, stride)
    return _trace_back(walker, number, cuts, first, count, stride)
