"""Price a lifted activity at every offset in a range, a vector at a time, and draw one.

Gumbel noise on the costs makes the lowest a draw from the Boltzmann distribution.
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
    load,
    magnitude,
    smaller,
    store,
    where_less,
)
from levelot.evaluation._idling import stay_costs
from levelot.evaluation._postings import Units, added_charges, has_loads, piece_cell, rate_of, use_at
from levelot.heuristics.anneal._walker import MOST_OFFSETS, NOISE_STARTS, UNBOUND, Walker

# Of a wide range, this many offsets near the present one are priced, and all only now and then.
_USUAL_OFFSETS, _WIDE_RARITY = 64, 4
# Up to this many units, a piece's loads are added up unit by unit.
_LONGEST_SUMMED = 12


@inline
def narrowed(walker: Walker, offsets: tuple[int, int], now: int, most: int) -> tuple[int, int]:
    """Of a range of more than `most` offsets, a part that holds the present one anywhere within it."""
    first, last = offsets
    if last - first < most:
        return first, last
    first = max(first, min(now - below(walker.rng, most), last - most + 1))
    return first, first + most - 1


@inline
def usual_range(walker: Walker, offsets: tuple[int, int], now: int) -> tuple[int, int]:
    if offsets[1] - offsets[0] < _USUAL_OFFSETS:
        return offsets
    return narrowed(walker, offsets, now, _USUAL_OFFSETS if below(walker.rng, _WIDE_RARITY) else MOST_OFFSETS)


@inline
def _price_long_piece(walker: Walker, piece: np.record, first: int, length: int, count: int) -> None:
    """Each offset's cost is a difference of two running totals."""
    running, tariff = walker.scratch.running_loads, walker.account.tariffs[piece.row]
    for step in range(0, length + count - 1, WIDTH):
        use = use_at(walker.data, walker.account, piece, first + step)
        store(running, step + 1, added_charges(tariff, use, filled(rate_of(walker.data, piece, 0))))
    for step in range(length + count - 1):
        running[step + 1] += running[step]
    for place in range(count):
        walker.scratch.load_costs[place] += running[place + length] - running[place]


@inline
def _price_stays(walker: Walker, mode: np.record, units: Units, count: int) -> None:
    """Each piece as if it were the only one. On another clock than the row's, its length is a guess."""
    data, costs, by_cell = walker.data, walker.scratch.load_costs, walker.scratch.stay_costs
    for index in range(mode.stays, mode.loads):
        piece = data.pieces[index]
        begin, end = max(piece.begin, units.begin) + units.offset, min(piece.end, units.end) + units.offset
        if begin >= end:
            continue
        first, idler = piece_cell(data, piece, begin), data.idlers[piece.row]
        length = max(piece_cell(data, piece, end) - first, 1)
        cells = min(piece_cell(data, piece, begin + count - 1) - first + 1, MOST_OFFSETS)
        for cell in range(0, cells, WIDTH):
            own = stay_costs(walker.account.stays, idler, first + cell, length, rate_of(data, piece, 0))
            store(
                by_cell if piece.is_mapped else costs,
                cell,
                own if piece.is_mapped else own + load(costs, cell),
            )
        for place in range(count * piece.is_mapped):
            costs[place] += by_cell[min(piece_cell(data, piece, begin + place) - first, cells - 1)]


@subroutine
def price_loads(walker: Walker, mode: np.record, units: Units, count: int) -> None:
    """Fill `load_costs` for `count` offsets from the units' own."""
    data, account, costs = walker.data, walker.account, walker.scratch.load_costs
    for place in range(0, count, WIDTH):
        store(costs, place, filled(0.0))
    for index in range(mode.loads, mode.demands):
        piece = data.pieces[index]
        tariff, begin, end = (
            account.tariffs[piece.row],
            max(piece.begin, units.begin),
            min(piece.end, units.end),
        )
        if not tariff.is_watched:
            continue
        if end - begin > _LONGEST_SUMMED and not piece.varies:
            _price_long_piece(walker, piece, begin + units.offset, end - begin, count)
            continue
        for place in range(0, count, WIDTH):
            own = load(costs, place)
            for unit in range(begin, end):
                use = use_at(data, account, piece, unit + units.offset + place)
                own = own + added_charges(tariff, use, filled(rate_of(data, piece, unit)))
            store(costs, place, own)
    if mode.stays < mode.loads:
        _price_stays(walker, mode, units, count)


@inline
def _rise_costs(rises: Vector, step: float) -> Vector:
    return magnitude(rises + filled(step)) - magnitude(rises)


@inline
def draw_offset(
    walker: Walker,
    edges: np.ndarray,
    mode: np.record,
    offsets: tuple[int, int],
    temperature: float,
    shunned: int,
) -> int:
    """For an unsplit mode that is out of the account. It is `shunned` only if there is no other."""
    rises, prices, (first, last) = walker.account.rises, walker.account.prices, offsets
    is_loaded = has_loads(walker.account, mode)
    if is_loaded:
        price_loads(walker, mode, Units(0, as_int(mode.duration), first), last - first + 1)
    prices_end = mode.edges_end if walker.log[0].holds_orders else mode.materials
    noise, offset, never = below(walker.rng, NOISE_STARTS) - first, first, filled(np.inf)
    here = filled(float(first)) + lane_numbers()
    lowest, chosen = never, filled(float(first))
    while True:
        costs = filled(temperature) * load(walker.noise, noise + offset) + filled(mode.delay_cost) * here
        for index in range(mode.ends, prices_end, 2):
            one, other = edges[index], edges[index + 1]
            pair = filled(one.step) * load(prices, one.cell + offset)
            costs = costs + (pair + filled(other.step) * load(prices, other.cell + offset))
        for index in range(mode.rises, mode.mapped, 2):
            one, other = edges[index], edges[index + 1]
            pair = _rise_costs(load(rises, one.cell + offset), one.step)
            costs = costs + (pair + _rise_costs(load(rises, other.cell + offset), other.step))
        for index in range(mode.mapped, mode.ends):
            costs = costs + _rise_costs(
                gather(rises, walker.data.maps, edges[index].cell + offset), edges[index].step
            )
        if is_loaded:
            costs = costs + load(walker.scratch.load_costs, offset - first)
        if shunned != UNBOUND:
            costs = where_less(magnitude(here - filled(float(shunned))), filled(0.5), never, costs)
        costs = where_less(filled(float(last)), here, never, costs)
        chosen, lowest = where_less(costs, lowest, here, chosen), smaller(costs, lowest)
        here, offset = here + filled(float(WIDTH)), offset + WIDTH
        if offset > last:
            walker.log[0].drawn = drawn = least(lowest)
            return int(least(where_less(filled(drawn), lowest, never, chosen)))


@subroutine
def draw_in_turn(
    walker: Walker, edges: np.ndarray, mode: np.record, offsets: tuple[int, int], shunned: int
) -> int:
    """For a step of a move whose result faces a test of its own, and which is therefore greedier."""
    return draw_offset(walker, edges, mode, offsets, greedy_temperature(walker), shunned)


@inline
def greedy_temperature(walker: Walker) -> float:
    return 0.4 * walker.log[0].temperature
