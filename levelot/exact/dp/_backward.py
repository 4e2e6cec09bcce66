"""The least cost to go from each state, for each part of the cost by itself. `_lanes` has the parts.

Each part may choose a schedule of its own, so their sum is a lower bound. A part's cost depends on the step
that led to the state. So a state keeps its exits: the steps that are the best way on after some step before.

Costs to go are singles, which halves their room. They are sums of terms that are not negative, so rounding
changes them by a known share at most, and whoever reads one multiplies it by `trust`.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_single, inline, kernel, subroutine
from levelot.exact.dp._effort import Effort
from levelot.exact.dp._lanes import Lanes, lane_of, prices_by_lane
from levelot.exact.dp._periods import COST, GOES_ON, KEY, LEVELS, RUNNING, Changes, Period
from levelot.exact.dp._states import Layer, States, position_of
from levelot.exact.dp._steps import (
    MOST_STEPS,
    Steps,
    change_cost,
    copy_row,
    list_steps,
    new_steps,
    stock_cost,
)
from levelot.exact.dp._supplies import NO_SOURCE

# A period rounds a cost to go five times, and a new term three more, each time by 2⁻²⁴ of it at most.
_TRUST_A_PERIOD = 1 - 8 * 2.0**-24
# Higher costs are cut down to this, so that only what is impossible is infinite.
_LARGEST = 1e30


class Outlook(NamedTuple):
    """From the states before one period."""

    states: States
    lanes: Lanes
    changes: Changes
    trust: float
    # A state's exits are the rows from its `first_exit` to the next state's.
    first_exit: np.ndarray
    amounts: np.ndarray
    goes_on: np.ndarray
    to_go: np.ndarray
    # By state and lane, the least of its exits.
    least: np.ndarray


class Sheet(NamedTuple):
    """The period's prices by lane, and room to work out one state's steps."""

    prices: np.ndarray
    to_go: np.ndarray
    sums: np.ndarray
    order: np.ndarray
    lanes: np.ndarray


@inline
def _single(cost: float) -> float:
    return as_single(min(cost, _LARGEST))


@subroutine
def look_ahead(outlook: Outlook, state: int, amounts: np.ndarray, running: int, to_go: np.ndarray) -> None:
    """Fill in each lane's cost to go from the state, after a step with these levels and running work."""
    share = outlook.lanes.share
    for lane in range(len(to_go)):
        to_go[lane] = np.inf
    for row in range(outlook.first_exit[state], outlook.first_exit[state + 1]):
        stopping = running & ~outlook.goes_on[row]
        change = _single(change_cost(outlook.changes, amounts, outlook.amounts[row], stopping))
        beyond = outlook.to_go[row]
        for lane in range(len(to_go)):
            # `min` would compile to a masked store, which takes some processors four times as long.
            to_go[lane] = np.minimum(to_go[lane], beyond[lane] + share[lane] * change)


@inline
def _price_step(period: Period, lanes: Lanes, sheet: Sheet, amounts: np.ndarray, to_go: np.ndarray) -> None:
    """From the costs to go after a step, which are in `sheet.lanes`, to those before it."""
    supplies, later = period.supplies, sheet.lanes
    for lane in range(lanes.first[len(supplies.price)], len(to_go)):
        to_go[lane] = later[lane] + lanes.share[lane] * _single(amounts[COST])
    for material in range(len(supplies.price)):
        first, end = lanes.first[material], lanes.first[material + 1]
        need = amounts[period.first_demand + material]
        cost = lanes.share[first] * _single(amounts[COST]) + _single(stock_cost(period, amounts, material))
        for lane in range(first, end):
            to_go[lane] = cost + later[lane + (lane < end - 2)]
            if need > 0:
                price = sheet.prices[lane]
                to_go[lane] += _single(need * price) if price < np.inf else as_single(np.inf)
        ordering = as_single(np.inf)
        for source in supplies.offers[material]:
            if source != NO_SOURCE:
                lane = lane_of(lanes, material, supplies.period, source)
                ordering = min(ordering, _single(supplies.order_cost[material, source]) + to_go[lane])
        for lane in range(first, end):
            to_go[lane] = np.minimum(to_go[lane], ordering)


@inline
def _sort(order: np.ndarray, values: np.ndarray) -> None:
    """Shell's sort, since NumPy's allocates."""
    for index in range(len(order)):
        order[index] = index
    gap = len(order)
    while gap > 1:
        gap = gap // 3 + 1 if gap > 3 else 1
        for index in range(gap, len(order)):
            item, place = order[index], index
            while place >= gap and values[order[place - gap]] > values[item]:
                order[place] = order[place - gap]
                place -= gap
            order[place] = item


@inline
def _keep_exits(steps: Steps, count: int, sheet: Sheet, outlook: Outlook, state: int) -> None:
    """The cheapest steps first. One is kept if, in some lane, it beats a change to any that is kept."""
    outlook.first_exit[state + 1] = outlook.first_exit[state]
    _sort(sheet.order[:count], sheet.sums)
    for step in sheet.order[:count]:
        own, is_needed = sheet.to_go[step], False
        look_ahead(outlook, state, steps.amounts[step], steps.codes[step, GOES_ON], sheet.lanes)
        for lane in range(len(own)):
            is_needed |= own[lane] < sheet.lanes[lane]
        if is_needed:
            row, least = outlook.first_exit[state + 1], outlook.least[state]
            copy_row(steps.amounts[step], outlook.amounts[row])
            outlook.goes_on[row] = steps.codes[step, GOES_ON]
            for lane in range(len(own)):
                outlook.to_go[row, lane], least[lane] = own[lane], np.minimum(least[lane], own[lane])
            outlook.first_exit[state + 1] = row + 1


@kernel
def _look_back(period: Period, later: Outlook, steps: Steps, sheet: Sheet, outlook: Outlook) -> int:
    """Fill in `outlook` for as many of its states as there is room for. Returns how many."""
    work = 0
    for state in range(len(outlook.states.keys)):
        count = list_steps(period, outlook.states.keys[state], steps)
        work += count
        if work > len(outlook.goes_on):
            return state
        for step in range(count):
            target = position_of(later.states, steps.codes[step, KEY])
            look_ahead(later, target, steps.amounts[step], steps.codes[step, RUNNING], sheet.lanes)
            _price_step(period, outlook.lanes, sheet, steps.amounts[step], sheet.to_go[step])
            total = 0.0
            for lane in outlook.lanes.first[1:]:
                total += sheet.to_go[step, lane - 1]
            sheet.sums[step] = min(total + sheet.to_go[step, len(sheet.lanes) - 1], _LARGEST)
        _keep_exits(steps, count, sheet, outlook, state)
    return len(outlook.states.keys)


def last_outlook(last: Period, states: States, lanes: Lanes) -> Outlook:
    """Nothing is left to pay, and all levels are 0."""
    count = len(states.keys)
    amounts = np.zeros((count, LEVELS + len(last.changes.acquire)))
    nothing = np.zeros((count, len(lanes.share)), np.float32)
    exits = np.arange(count + 1), amounts, np.zeros(count, np.int64), nothing
    return Outlook(states, lanes, last.changes, _TRUST_A_PERIOD, *exits, nothing)


def outlook_before(period: Period, layer: Layer, later: Outlook, effort: Effort) -> Outlook:
    keys, lanes = layer.states.keys, len(later.lanes.share)
    effort.take(len(keys) * (4 * lanes + 8))
    outlook = Outlook(
        layer.states,
        later.lanes,
        period.changes,
        later.trust * _TRUST_A_PERIOD,
        np.zeros(len(keys) + 1, np.int64),
        *_room_for_exits(later, 0),
        np.full((len(keys), lanes), np.inf, np.float32),
    )
    prices = prices_by_lane(later.lanes, period.supplies)

    def work(first: int, end: int) -> tuple[int, Outlook]:
        steps = new_steps(period)
        room = len(steps.codes)
        sheet = Sheet(
            prices,
            np.empty((room, lanes), np.float32),
            np.empty(room),
            np.empty(room, np.int64),
            np.empty(lanes, np.float32),
        )
        part = Outlook(
            layer.states._replace(keys=keys[first:end]),
            outlook.lanes,
            outlook.changes,
            outlook.trust,
            np.zeros(end - first + 1, np.int64),
            *_room_for_exits(later, min(room * (end - first), 2 * MOST_STEPS)),
            outlook.least[first:end],
        )
        done = _look_back(period, later, steps, sheet, part)
        return first + done, part._replace(first_exit=part.first_exit[1 : done + 1])

    state, row = 0, 0
    for part in effort.sweep(layer.cuts, work):
        first_state, state, first_row, row = (
            state,
            state + len(part.first_exit),
            row,
            row + part.first_exit[-1],
        )
        outlook.first_exit[first_state + 1 : state + 1] = first_row + part.first_exit
        if row > len(outlook.goes_on):
            _resize(outlook, row + row // 16, effort)
        for column, own in zip(_exits(outlook), _exits(part), strict=True):
            column[first_row:row] = own[: row - first_row]
    _resize(outlook, row, effort)
    return outlook


def blurred(outlook: Outlook, effort: Effort) -> Outlook:
    """With one exit to a state, and no cost to change to it. That takes little room, but bounds less."""
    count = len(outlook.least)
    amounts, goes_on = np.zeros((count, outlook.amounts.shape[1])), np.zeros(count, np.int64)
    effort.bytes_left += len(outlook.goes_on) * exit_bytes(outlook) - amounts.nbytes - goes_on.nbytes
    free = Changes(*map(np.zeros_like, outlook.changes))
    return outlook._replace(
        changes=free, first_exit=np.arange(count + 1), amounts=amounts, goes_on=goes_on, to_go=outlook.least
    )


def exit_bytes(outlook: Outlook) -> int:
    return sum(column.nbytes for column in _room_for_exits(outlook, 1))


def _room_for_exits(like: Outlook, rows: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    amounts, to_go = (
        np.empty((rows, like.amounts.shape[1])),
        np.empty((rows, len(like.lanes.share)), np.float32),
    )
    return amounts, np.empty(rows, np.int64), to_go


def _resize(outlook: Outlook, rows: int, effort: Effort) -> None:
    """In place, since a copy of the widest period would take as much again. No view of them is alive."""
    effort.take((rows - len(outlook.goes_on)) * exit_bytes(outlook))
    for column in _exits(outlook):
        column.resize((rows, *column.shape[1:]), refcheck=False)


def _exits(outlook: Outlook) -> tuple[np.ndarray, ...]:
    return outlook.amounts, outlook.goes_on, outlook.to_go


def least_to_go(outlook: Outlook) -> float:
    """From any of its states, and so a bound on the whole cost."""
    lanes, least = outlook.lanes, outlook.least.min(axis=0, initial=np.inf).astype(float)
    parts = [least[first:end].min() for first, end in zip(lanes.first, lanes.first[1:], strict=False)]
    return outlook.trust * float(sum(parts) + (least[-1] if lanes.levels_apart else 0))
