"""Serial schedule generation: each activity in turn takes the first unsplit place that the limits allow.

Run backwards it takes the last place instead. A pass back and a pass forward, each in the order that the one
before it gave, usually shorten the schedule (the justification of Valls, Ballestin and Quintanilla).
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, inline
from levelot.encodings._network import Network, begins_at, earliest_after, ends_at, latest_before, mark_at
from levelot.evaluation._cost_data import CostData

NO_FIT = 2**30


class Serial(NamedTuple):
    # By limited resource and period, the capacity that is left; by material, the initial stock that is.
    room: np.ndarray
    stock: np.ndarray
    starts: np.ndarray
    keys: np.ndarray
    order: np.ndarray
    # The instant by which each activity has to end.
    ends_by: np.ndarray
    counts: np.ndarray
    # The instant before which `room` may have been drawn on.
    used_until: np.ndarray


def new_serial(network: Network, data: CostData) -> Serial:
    starts, keys, order, ends_by = (np.zeros(len(network.activities), np.int32) for _ in range(4))
    counts = np.zeros(network.horizon + 2, np.int32)
    return Serial(
        data.capacities.copy(),
        np.zeros(len(data.supplies)),
        starts,
        keys,
        order,
        ends_by,
        counts,
        np.zeros(1, int),
    )


@inline
def _clear(data: CostData, serial: Serial) -> None:
    for row in range(len(serial.room)):
        for period in range(serial.used_until[0]):
            serial.room[row, period] = data.capacities[row, period]
    for material, supply in enumerate(data.supplies):
        serial.stock[material] = supply.initial_stock + supply.dust / 1000
    serial.used_until[0] = 0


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
def _early_demand(network: Network, data: CostData, use: np.record, activity: np.record, start: int) -> float:
    """What the activity needs of a material before any can be delivered."""
    demand, piece = 0.0, as_int(use.piece)
    supplied = mark_at(network, as_int(activity.clock), as_int(data.supplies[use.row].first_delivery))
    for unit in range(min(activity.duration, supplied - start)):
        piece += unit == data.pieces[piece].until
        demand += data.pieces[piece].rate
    return demand


@inline
def _step_to_fit(network: Network, data: CostData, serial: Serial, number: int, start: int, way: int) -> int:
    """0 when the activity fits at `start`. Otherwise how far to go, the given way, before it may."""
    activity, charge = network.activities[number], data.charges[number]
    duration, clock = as_int(activity.duration), as_int(activity.clock)
    for index in range(charge.limited, charge.shaped):
        room, piece, begin = serial.room[data.uses[index].row], as_int(data.uses[index].piece), 0
        while begin < duration:
            end, rate = data.pieces[piece].until, data.pieces[piece].rate
            for step in range(end - begin):
                unit = end - 1 - step if way > 0 else begin + step
                if room[np.uint64(begins_at(network, clock, start + unit))] < rate:
                    return end - begin - step
            begin, piece = end, piece + 1
    for index in range(charge.materials, charge.limited):
        if (
            _early_demand(network, data, data.uses[index], activity, start)
            > serial.stock[data.uses[index].row]
        ):
            return 1
    return 0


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
    activity, charge = network.activities[number], data.charges[number]
    duration, clock = as_int(activity.duration), as_int(activity.clock)
    for index in range(charge.limited, charge.shaped):
        room, piece = serial.room[data.uses[index].row], as_int(data.uses[index].piece)
        for unit in range(duration):
            piece += unit == data.pieces[piece].until
            room[np.uint64(begins_at(network, clock, start + unit))] -= data.pieces[piece].rate
    for index in range(charge.materials, charge.limited):
        serial.stock[data.uses[index].row] -= _early_demand(network, data, data.uses[index], activity, start)
    serial.starts[number] = start
    serial.used_until[0] = max(serial.used_until[0], ends_at(network, activity, start + duration))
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
    count = len(serial.order)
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
    return serial.used_until[0]
