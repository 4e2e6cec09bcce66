"""A steady-state GA over serial schedules, which seeks the shortest unsplit schedule within the limits."""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, inline, kernel
from levelot._compiled._random import below, new_rng
from levelot.encodings._network import Network, begins_at, ends_at
from levelot.evaluation._cost_data import CostData
from levelot.heuristics.shortest._serial import NO_FIT, Serial, new_serial, schedule_by_keys

# A member's length has the charges for its lateness in it. One that does not fit counts UNFIT or more.
UNFIT, UNBORN = 1e22, 1e30
# What counts for each period that an activity ends after `due`, and for each period until it ends.
AIM = np.dtype([("due", np.int64), ("price", float), ("waiting", float)])


class Population(NamedTuple):
    # For each member, the instants at which the activities start, or its keys if it does not fit. The last
    # row is the child.
    starts: np.ndarray
    lengths: np.ndarray
    aims: np.ndarray
    serial: Serial
    rng: np.ndarray


def new_population(network: Network, data: CostData, aims: np.ndarray, size: int, seed: int) -> Population:
    starts = np.zeros((size + 1, len(network.activities)), np.int32)
    return Population(starts, np.full(size, UNBORN), aims, new_serial(network, data), new_rng(seed))


@inline
def _draw_founder(network: Network, population: Population, noise: int) -> None:
    """Activities with the least time to spare come first, give or take `noise`."""
    keys, least = population.serial.keys, network.horizon
    for number in range(len(keys) - 1, -1, -1):
        activity, aim = network.activities[number], population.aims[number]
        last = ends_at(network, activity, as_int(activity.latest))
        last = min(last, aim.due) if aim.price > 0 else last
        for index in range(activity.links_after, activity.links_end):
            after = network.links[index].other
            last = min(last, keys[after] - network.activities[after].duration)
        keys[number], least = last, min(least, last)
    for number in range(len(keys)):
        keys[number] += below(population.rng, noise + 1) - least


@inline
def _draw_child(network: Network, population: Population) -> None:
    """The mother's order, but the father's among the activities that she starts in one stretch of time."""
    rng, keys, count = population.rng, population.serial.keys, len(network.activities)
    first = below(rng, len(population.lengths))
    mother, father = population.starts[first], population.starts[below(rng, len(population.lengths))]
    one, other = mother[below(rng, count)], mother[below(rng, count)]
    begin, end = min(one, other), max(one, other)
    inside = below(rng, 2) == 1
    for number in range(count):
        if inside:
            keys[number] = (
                min(max(father[number], begin), end) if begin <= mother[number] <= end else mother[number]
            )
        elif mother[number] < begin:
            keys[number] = min(father[number], begin)
        else:
            keys[number] = max(father[number], end) if mother[number] > end else mother[number]
    for _ in range(below(rng, 4)):
        number = below(rng, count)
        reach = 1 + (max(one, other) >> below(rng, 3))
        keys[number] += below(rng, 2 * reach + 1) - reach


@inline
def _charged_length(network: Network, population: Population, length: int) -> float:
    if length >= NO_FIT:
        return UNFIT * (1 + length - NO_FIT)
    whole = population.aims[-1]
    charged = length + whole.price * max(length - whole.due, 0)
    for number, activity in enumerate(network.activities):
        aim = population.aims[number]
        end = ends_at(network, activity, as_int(population.serial.starts[number] + activity.duration))
        charged += aim.price * max(end - aim.due, 0) + aim.waiting * end
    return charged


@inline
def _justified_length(network: Network, data: CostData, population: Population) -> float:
    """Schedule the keys forwards, backwards and forwards again. The best forward pass becomes the child."""
    serial, child = population.serial, population.starts[-1]
    best, length = UNBORN, network.horizon
    for turn in range(3):
        way = -1 if turn == 1 else 1
        for number, activity in enumerate(network.activities):
            aim, last = population.aims[number], length if way < 0 else network.horizon
            if way < 0 and aim.price > 0:
                end = ends_at(network, activity, as_int(serial.starts[number] + activity.duration))
                last = min(last, max(end, aim.due))
            serial.ends_by[number] = last
        length = schedule_by_keys(network, data, serial, way)
        charged = _charged_length(network, population, length) if way > 0 else np.inf
        if charged <= best:
            best = charged
            for number, activity in enumerate(network.activities):
                start = begins_at(network, as_int(activity.clock), as_int(serial.starts[number]))
                child[number] = start if length < NO_FIT else serial.keys[number]
        if length >= NO_FIT:
            break
        for number, activity in enumerate(network.activities):
            mark = serial.starts[number] + activity.duration * (way > 0)
            serial.keys[number] = begins_at(network, as_int(activity.clock), mark)
    return best


@inline
def _member_to_replace(population: Population, length: float) -> int:
    """The member most like the child, among those that are no shorter. -1 if the child adds nothing."""
    child = population.starts[-1]
    chosen, most, nearest = -1, -1.0, len(child)
    for member, own_length in enumerate(population.lengths):
        if own_length == UNBORN:
            return member
        distance = 0
        for number in range(len(child)):
            distance += population.starts[member, number] != child[number]
        if own_length < length and 8 * distance < len(child):
            return -1
        # A near twin goes first. Otherwise the longest member does.
        rank = own_length if 8 * distance >= len(child) else UNBORN
        if own_length >= length and (rank > most or (rank == most and distance < nearest)):
            chosen, most, nearest = member, rank, distance
    return chosen


@kernel
def breed(network: Network, data: CostData, population: Population, children: int, noise: int) -> None:
    for _ in range(children):
        if population.lengths[-1] == UNBORN:
            _draw_founder(network, population, noise * (population.lengths[0] != UNBORN))
        else:
            _draw_child(network, population)
        length = _justified_length(network, data, population)
        member = _member_to_replace(population, length)
        if member >= 0:
            population.lengths[member] = length
            for number in range(len(network.activities)):
                population.starts[member, number] = population.starts[-1, number]
