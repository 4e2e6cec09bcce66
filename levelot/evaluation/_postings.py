"""Put some units of an activity into the running totals (sign +1) or take them out (sign -1).

Leveling and held material prices touch only the activity's edges, so their time does not grow with its
duration. Edges outside the units count at the nearer end, where their steps add up to the rate there.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, inline
from levelot.encodings._network import Network, begins_at
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._cost_state import CostState

# A long way from its anchor is a little worse than a short way, for each period.
ANCHOR_SLOPE = 0.01


class Units(NamedTuple):
    """Units begin..end-1 of activity `number`, running without a break. Unit u starts at mark u + offset."""

    number: int
    begin: int
    end: int
    offset: int


@inline
def units_in(network: Network, number: int, spans: np.ndarray, index: int) -> Units:
    """The activity's segment of that index."""
    slot = network.activities[number].slot + index
    begin = as_int(spans[slot - 1].until) if index else 0
    return Units(number, begin, as_int(spans[slot].until), as_int(spans[slot].offset))


@inline
def unit_of(edge: np.record, units: Units) -> int:
    return min(max(as_int(edge.unit), units.begin), units.end)


@inline
def cell_of(data: CostData, edge: np.record, mark: int) -> int:
    return edge.row + (as_int(data.maps[edge.map + mark]) if edge.map else mark)


@inline
def post_rises(data: CostData, state: CostState, units: Units, sign: float) -> float:
    """The change in the cost of acquiring and releasing."""
    charge, rises, edges, change = data.charges[units.number], state.rises, data.edges, 0.0
    for index in range(charge.rises, charge.rebates):
        edge = edges[index]
        cell = cell_of(data, edge, units.offset + unit_of(edge, units))
        before = rises[cell]
        rises[cell] = after = before + sign * edge.step
        change += abs(after) - abs(before)
    return change


@inline
def held_costs(network: Network, data: CostData, state: CostState, units: Units) -> tuple[float, float]:
    """What the units cost whatever the other activities do: of their own, and in materials at held prices."""
    activity, charge = network.activities[units.number], data.charges[units.number]
    own, materials = charge.split_cost * (units.begin > 0), 0.0
    if units.end == activity.duration:
        own += charge.delay_cost * (units.offset - activity.earliest)
        own -= charge.final_release * (units.offset + units.end == charge.last_mark)
    if charge.anchor_price and units.begin == 0 and units.offset != charge.anchor:
        own += charge.anchor_price * (1 + ANCHOR_SLOPE * abs(units.offset - charge.anchor))
    for index in range(charge.rebates, charge.edges_end):
        edge = data.edges[index]
        cost = edge.step * state.prices[edge.row + units.offset + unit_of(edge, units)]
        own, materials = (own + cost, materials) if index < charge.prices else (own, materials + cost)
    return own, materials


@inline
def first_piece(data: CostData, use: np.record, unit: int) -> int:
    piece = as_int(use.piece)
    while data.pieces[piece].until <= unit:
        piece += 1
    return piece


@inline
def post_demand(network: Network, data: CostData, state: CostState, units: Units, sign: float) -> None:
    charge, clock = data.charges[units.number], as_int(network.activities[units.number].clock)
    for index in range(charge.materials, charge.limited):
        demand, piece = state.demand[data.uses[index].row], first_piece(data, data.uses[index], units.begin)
        for unit in range(units.begin, units.end):
            piece += unit == data.pieces[piece].until
            demand[begins_at(network, clock, unit + units.offset)] += sign * data.pieces[piece].rate
