"""Price lifted units at every offset in a range, eight at a time, and draw one.

A quote only reads the running totals, at the units' edges. Gumbel noise on the quotes makes the lowest a draw
from the Boltzmann distribution.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, inline, subroutine
from levelot._compiled._lanes import (
    WIDTH,
    filled,
    gather,
    lane_numbers,
    least,
    load,
    magnitude,
    where_equal,
    where_less,
)
from levelot._compiled._random import below
from levelot.encodings._network import Network, begins_at
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._cost_state import CostState
from levelot.evaluation._loads import added_shape_cost
from levelot.evaluation._postings import Units, first_piece, unit_of
from levelot.evaluation._use_tables import EDGE

MOST_QUOTES = 512
NO_OFFSET = -(2**30)
_NOISE_STARTS = 2048
_HASH_SIZE = 4096


class Scan(NamedTuple):
    # The edges of what is lifted, where those are not a whole activity's: rises below the middle, prices
    # above.
    edges: np.ndarray
    # By a hash of its cell, where a rise may stand in `edges`.
    listed_at: np.ndarray
    # What the shape costs add at each offset, and the running totals from which that is worked out.
    shape_quotes: np.ndarray
    running: np.ndarray
    noise: np.ndarray


class Listed(NamedTuple):
    """Where the rises begin among some edges, where the prices begin, and where they end."""

    rises: int
    prices: int
    end: int


class Extras(NamedTuple):
    """What a quote adds for each mark, at the first offset, at the last, and at one more."""

    slope: float
    at_first: float
    at_last: float
    other: int
    at_other: float


def new_scan(network: Network, data: CostData) -> Scan:
    most_edges = int((data.charges["edges_end"] - data.charges["rises"]).max())
    quantiles = (np.arange(size := _NOISE_STARTS + MOST_QUOTES + WIDTH) + 0.5) / size
    return Scan(
        edges=np.zeros(2 * (most_edges + 512), EDGE),
        listed_at=np.zeros(_HASH_SIZE, np.int32),
        shape_quotes=np.zeros(MOST_QUOTES + WIDTH),
        running=np.zeros(network.activities["duration"].max() + MOST_QUOTES + 1),
        noise=np.random.default_rng(0).permutation(np.log(-np.log(quantiles))),
    )


@inline
def nothing_listed(scan: Scan) -> Listed:
    middle = len(scan.edges) // 2
    return Listed(middle, middle, middle)


@inline
def list_edges(data: CostData, scan: Scan, listed: Listed, units: Units, with_materials: bool) -> Listed:
    """Add the units' edges, with their offset. Rises in one cell become one, since they may cancel."""
    charge, rises, end = data.charges[units.number], listed.rises, listed.end
    for index in range(charge.rises, charge.edges_end if with_materials else charge.prices):
        edge = data.edges[index]
        unit = units.offset + unit_of(edge, units)
        if index < charge.rebates:
            key = (edge.row + unit) & (_HASH_SIZE - 1)
            twin = scan.edges[scan.listed_at[key]]
            if (
                (scan.listed_at[key] >= rises)
                & (twin.row == edge.row)
                & (twin.unit == unit)
                & (twin.map == edge.map)
            ):
                twin.step += edge.step
                continue
            rises -= 1
            scan.listed_at[key] = place = rises
        else:
            place, end = end, end + 1
        own = scan.edges[place]
        own.step, own.row, own.unit, own.map = edge.step, edge.row, unit, edge.map
    return Listed(rises, listed.prices, end)


@subroutine
def quote_shapes(
    network: Network, data: CostData, state: CostState, scan: Scan, units: Units, count: int
) -> None:
    """For `count` offsets from the units' own. Within a piece, each is a difference of two running totals."""
    charge, clock = data.charges[units.number], as_int(network.activities[units.number].clock)
    quotes, running = scan.shape_quotes, scan.running
    for place in range(count):
        quotes[place] = 0.0
    for index in range(charge.shaped, charge.uses_end):
        row, begin = as_int(data.uses[index].row), units.begin
        piece = first_piece(data, data.uses[index], begin)
        while begin < units.end:
            length, total = min(data.pieces[piece].until, units.end) - begin, 0.0
            for step in range(length + count - 1):
                period = begins_at(network, clock, units.offset + begin + step)
                cost, steering = added_shape_cost(data, state, row, period, data.pieces[piece].rate)
                running[step + 1] = total = total + (cost + steering)
            for place in range(count):
                quotes[place] += running[place + length] - running[place]
            begin, piece = begin + length, piece + 1


@inline
def narrowed(dice: np.ndarray, offsets: tuple[int, int], now: int, most: int) -> tuple[int, int]:
    """Of a range of more than `most` offsets, a part that holds the present one anywhere within it."""
    first, last = offsets
    if last - first < most:
        return first, last
    first = max(first, min(now - below(dice, most), last - most + 1))
    return first, first + most - 1


@inline
def draw_offset(
    data: CostData,
    state: CostState,
    scan: Scan,
    dice: np.ndarray,
    edges: np.ndarray,
    listed: Listed,
    offsets: tuple[int, int],
    extras: Extras,
    temperature: float,
) -> int:
    first, last = offsets
    noise, nothing, never = below(dice, _NOISE_STARTS) - first, filled(0.0), filled(np.inf)
    lowest, chosen, here = never, filled(first), filled(first) + lane_numbers()
    for offset in range(first, last + 1, WIDTH):
        quotes = filled(temperature) * load(scan.noise, noise + offset) + filled(extras.slope) * here
        quotes = quotes + where_equal(here, filled(first), filled(extras.at_first), nothing)
        prices = where_equal(here, filled(last), filled(extras.at_last), nothing)
        prices = prices + where_equal(here, filled(extras.other), filled(extras.at_other), nothing)
        for index in range(listed.rises, listed.prices):
            edge = edges[index]
            if edge.map:
                rises = gather(state.rises, edge.row, data.maps, edge.map + edge.unit + offset)
            else:
                rises = load(state.rises, edge.row + edge.unit + offset)
            quotes = quotes + (magnitude(rises + filled(edge.step)) - magnitude(rises))
        for index in range(listed.prices, listed.end):
            edge = edges[index]
            prices = prices + filled(edge.step) * load(state.prices, edge.row + edge.unit + offset)
        if len(data.shapes):
            prices = prices + load(scan.shape_quotes, offset - first)
        quotes = where_less(filled(last), here, never, quotes + prices)
        chosen, lowest = where_less(quotes, lowest, here, chosen), where_less(quotes, lowest, quotes, lowest)
        here = here + filled(WIDTH)
    return as_int(least(where_less(filled(least(lowest)), lowest, never, chosen)))
