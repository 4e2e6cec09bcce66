"""Serial schedule generation: each activity in turn takes the first unsplit place that the limits allow.

Run backwards it takes the last place instead. A pass back and a pass forward, each in the order that the one
before it gave, usually shorten the schedule (the justification of Valls, Ballestin and Quintanilla).
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, inline
from levelot.encodings._network import Network, earliest_after, ends_at, latest_before, mark_at
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._postings import piece_cell, rate_of

NO_FIT = 2**30


class Serial(NamedTuple):
    # For each cell of the loads, the capacity that is left; by material, the initial stock that is.
    room: np.ndarray
    stock: np.ndarray
    starts: np.ndarray
    keys: np.ndarray
    order: np.ndarray
    # The instant by which each activity has to end.
    ends_by: np.ndarray
    counts: np.ndarray


def new_serial(network: Network, data: CostData) -> Serial:
    starts, keys, order, ends_by = (np.zeros(len(network.activities), np.int32) for _ in range(4))
    counts = np.zeros(network.horizon + 2, np.int32)
    return Serial(
        data.thresholds.copy(),
        np.zeros(len(data.supplies)),
        starts,
        keys,
        order,
        ends_by,
        counts,
    )


@inline
def _clear(data: CostData, serial: Serial) -> None:
    for cell in range(len(serial.room)):
        serial.room[cell] = data.thresholds[cell]
    for material, supply in enumerate(data.supplies):
        serial.stock[material] = supply.initial_stock + supply.dust / 1000


@inline
def _sort_by_keys(network: Network, serial: Serial) -> None:
    """Fill `order` by rising key, with each activity after its predecessors."""
    highest = 0
    for number, activity in enumerate(network.activities):
        key = min(max(serial.keys[number], 0), network.horizon)
        for index in range(activity.links_before, activity.links_after):
            key = max(key, serial.keys[network.links[index].other])
        serial.keys[number], highest = key, max(highest, key)
    serial.counts[: highest + 2] = 0
    for key in serial.keys:
        serial.counts[key + 1] += 1
    for key in range(highest):
        serial.counts[key + 1] += serial.counts[key]
    for number, key in enumerate(serial.keys):
        serial.order[serial.counts[key]] = number
        serial.counts[key] += 1


@inline
def _take_stock(
    network: Network, data: CostData, serial: Serial, number: int, start: int, sign: float
) -> bool:
    """What the activity needs before any can be delivered. Returns whether there is enough."""
    mode, is_enough = data.modes[number], True
    for index in range(mode.demands, mode.pieces_end):
        piece = data.pieces[index]
        supplied = mark_at(network, network.activities[number].clock, data.supplies[piece.row].first_delivery)
        for unit in range(piece.begin, min(piece.end, supplied - start)):
            serial.stock[piece.row] -= sign * rate_of(data, piece, unit)
        is_enough &= serial.stock[piece.row] >= 0
    return is_enough


@inline
def _step_to_fit(network: Network, data: CostData, serial: Serial, number: int, start: int, way: int) -> int:
    """0 when the activity fits at `start`, and then has its stock. Otherwise how far to go before it may."""
    mode = data.modes[number]
    for index in range(mode.loads, mode.demands):
        piece = data.pieces[index]
        for step in range(piece.end - piece.begin):
            unit = piece.end - 1 - step if way > 0 else piece.begin + step
            if serial.room[piece_cell(data, piece, start + unit)] < rate_of(data, piece, unit):
                return 1 if piece.varies else piece.end - piece.begin - step
    if _take_stock(network, data, serial, number, start, 1.0):
        return 0
    _take_stock(network, data, serial, number, start, -1.0)
    return 1


@inline
def _place(
    network: Network, data: CostData, serial: Serial, number: int, first: int, last: int, way: int
) -> bool:
    """Take the first start in first..last that fits, or the last one when `way` is -1."""
    start, step = (first if way > 0 else last), 1
    while step:
        if start < first or start > last:
            return False
        step = _step_to_fit(network, data, serial, number, start, way)
        start += way * step
    for index in range(data.modes[number].loads, data.modes[number].demands):
        piece = data.pieces[index]
        for unit in range(piece.begin, piece.end):
            serial.room[piece_cell(data, piece, start + unit)] -= rate_of(data, piece, unit)
    serial.starts[number] = start
    return True


@inline
def _bound(network: Network, serial: Serial, activity: np.record, index: int, way: int) -> int:
    link = network.links[index]
    reached = serial.starts[link.other] + link.other_end * network.activities[link.other].duration
    bound = earliest_after(network, link, reached) if way > 0 else latest_before(network, link, reached)
    return bound - link.own_end * activity.duration


@inline
def schedule_by_keys(network: Network, data: CostData, serial: Serial, way: int) -> int:
    """Fill `starts`, forwards from 0 or backwards from `ends_by`. Returns the finish.

    When an activity finds no place, returns NO_FIT plus the number that were not placed.
    """
    _sort_by_keys(network, serial)
    _clear(data, serial)
    count, finish = len(serial.order), 0
    for placed in range(count):
        number = as_int(serial.order[placed if way > 0 else count - 1 - placed])
        activity = network.activities[number]
        first = as_int(activity.earliest)
        last = (
            min(activity.latest, mark_at(network, as_int(activity.clock), as_int(serial.ends_by[number])))
            - activity.duration
        )
        if way > 0:
            for index in range(activity.links_before, activity.links_after):
                first = max(first, _bound(network, serial, activity, index, way))
        else:
            for index in range(activity.links_after, activity.links_end):
                last = min(last, _bound(network, serial, activity, index, way))
        if not _place(network, data, serial, number, first, last, way):
            return NO_FIT + count - placed
        finish = max(finish, ends_at(network, activity, serial.starts[number] + activity.duration))
    return finish
