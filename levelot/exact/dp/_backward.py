"""The least cost to go from each state, for each part of the cost by itself. `_lanes` has the parts.

Each part may choose a schedule of its own, so their sum is a lower bound. A part's cost depends on the step
that led to the state. So a state keeps its exits: the steps that are the best way on after some step before.
Without room or time for those, a period is blurred: the change into it is free, which lowers the bound.

Costs to go are singles, which halves their room. They are sums of terms that are not negative, so rounding
changes them by a known share at most, and whoever reads one multiplies it by `trust`.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_single, inline, kernel, subroutine
from levelot.exact.dp._effort import Effort
from levelot.exact.dp._lanes import Lanes, lane_of, prices_by_lane
from levelot.exact.dp._periods import COST, GOES_ON, KEY, RUNNING, Changes, Period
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
# Of one call of the kernel.
_MOST_EXITS = 2 * MOST_STEPS
# Seldom does a smaller share of the steps become exits.
_FEWEST_EXITS = 0.4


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
    # By state and lane, the least after any step. An outlook without exits is blurred, and has only this.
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
    if not len(outlook.goes_on):
        copy_row(outlook.least[state], to_go)
        return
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
    for step in range(count):
        # Any order would be right. This one adds up the parts' costs without a source.
        sheet.sums[step] = sheet.to_go[step, len(sheet.lanes) - 1]
        for end in outlook.lanes.first[1:]:
            sheet.sums[step] += sheet.to_go[step, end - 1]
    _sort(sheet.order[:count], sheet.sums)
    outlook.first_exit[state + 1] = outlook.first_exit[state]
    for step in sheet.order[:count]:
        own, is_needed = sheet.to_go[step], False
        look_ahead(outlook, state, steps.amounts[step], steps.codes[step, GOES_ON], sheet.lanes)
        for lane in range(len(own)):
            is_needed |= own[lane] < sheet.lanes[lane]
        if is_needed:
            row = outlook.first_exit[state + 1]
            copy_row(steps.amounts[step], outlook.amounts[row])
            copy_row(own, outlook.to_go[row])
            outlook.goes_on[row], outlook.first_exit[state + 1] = steps.codes[step, GOES_ON], row + 1


@kernel
def _look_back(period: Period, later: Outlook, steps: Steps, sheet: Sheet, outlook: Outlook) -> int:
    """Fill in `outlook` for as many of its states as there is room for. Returns how many."""
    work = 0
    for state in range(len(outlook.states.keys)):
        count, least = list_steps(period, outlook.states.keys[state], steps), outlook.least[state]
        work += count
        if work > _MOST_EXITS:
            return state
        for step in range(count):
            target, own = position_of(later.states, steps.codes[step, KEY]), sheet.to_go[step]
            look_ahead(later, target, steps.amounts[step], steps.codes[step, RUNNING], sheet.lanes)
            _price_step(period, outlook.lanes, sheet, steps.amounts[step], own)
            for lane in range(len(own)):
                least[lane] = np.minimum(least[lane], own[lane])
        if len(outlook.goes_on):
            _keep_exits(steps, count, sheet, outlook, state)
    return len(outlook.states.keys)


def last_outlook(last: Period, states: States, lanes: Lanes) -> Outlook:
    """Nothing is left to pay, so it needs no exits."""
    count, width = len(states.keys), len(lanes.share)
    exits = np.zeros((0, last.first_demand)), np.zeros(0, np.int64), np.zeros((0, width), np.float32)
    nothing = np.zeros((count, width), np.float32)
    return Outlook(
        states, lanes, last.changes, _TRUST_A_PERIOD, np.zeros(count + 1, np.int64), *exits, nothing
    )


def state_bytes(lanes: Lanes) -> int:
    """What an outlook takes for each state, exits apart. The caller of `outlook_before` sees to that."""
    return lanes.share.nbytes + 8


def outlook_before(period: Period, layer: Layer, later: Outlook, effort: Effort, in_haste: bool) -> Outlook:
    keys, prices = layer.states.keys, prices_by_lane(later.lanes, period.supplies)
    outlook = Outlook(
        layer.states,
        later.lanes,
        period.changes,
        later.trust * _TRUST_A_PERIOD,
        np.zeros(len(keys) + 1, np.int64),
        *_room_for_exits(later, 0),
        np.full((len(keys), len(prices)), np.inf, np.float32),
    )
    most_rows = effort.bytes_left / exit_bytes(later)
    keeps_exits = not in_haste and _FEWEST_EXITS * layer.steps <= most_rows

    def work(first: int, end: int) -> tuple[int, Outlook]:
        steps = new_steps(period)
        room = len(steps.codes)
        amounts, goes_on, to_go = _room_for_exits(later, min(room * (end - first), _MOST_EXITS) * keeps_exits)
        part = outlook._replace(
            states=layer.states._replace(keys=keys[first:end]),
            first_exit=np.zeros(end - first + 1, np.int64),
            amounts=amounts,
            goes_on=goes_on,
            to_go=to_go,
            least=outlook.least[first:end],
        )
        done = _look_back(period, later, steps, _new_sheet(prices, room), part)
        return first + done, part._replace(first_exit=part.first_exit[1 : done + 1])

    state = 0
    for part in effort.sweep(layer.cuts, work):
        first_row, first_state, state = outlook.first_exit[state], state, state + len(part.first_exit)
        outlook.first_exit[first_state + 1 : state + 1] = first_row + part.first_exit
        row = outlook.first_exit[state]
        if keeps_exits := keeps_exits and row <= most_rows:
            if row > len(outlook.goes_on):
                _resize(outlook, int(min(row + row // 16, most_rows)), effort)
            for column, own in zip(_exits(outlook), _exits(part), strict=True):
                column[first_row:row] = own[: row - first_row]
    _resize(outlook, int(outlook.first_exit[-1]) * keeps_exits, effort)
    return outlook


def blur(outlook: Outlook, effort: Effort) -> None:
    _resize(outlook, 0, effort)


def exit_bytes(outlook: Outlook) -> int:
    return sum(column.nbytes for column in _room_for_exits(outlook, 1))


def _new_sheet(prices: np.ndarray, room: int) -> Sheet:
    to_go, lanes = np.empty((room, len(prices)), np.float32), np.empty(len(prices), np.float32)
    return Sheet(prices, to_go, np.empty(room), np.empty(room, np.int64), lanes)


def _room_for_exits(like: Outlook, rows: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    amounts, to_go = (
        np.empty((rows, like.amounts.shape[1])),
        np.empty((rows, len(like.lanes.share)), np.float32),
    )
    return amounts, np.empty(rows, np.int64), to_go


def _resize(outlook: Outlook, rows: int, effort: Effort) -> None:
    """In place, since a copy of the widest period would take as much again. No view of them is alive."""
    effort.bytes_left -= (rows - len(outlook.goes_on)) * exit_bytes(outlook)
    for column in _exits(outlook):
        column.resize((rows, *column.shape[1:]), refcheck=False)


def _exits(outlook: Outlook) -> tuple[np.ndarray, ...]:
    return outlook.amounts, outlook.goes_on, outlook.to_go


def least_to_go(outlook: Outlook) -> float:
    """From any of its states, and so a bound on the whole cost."""
    lanes, least = outlook.lanes, outlook.least.min(axis=0, initial=np.inf).astype(float)
    parts = [least[first:end].min() for first, end in zip(lanes.first, lanes.first[1:], strict=False)]
    return outlook.trust * float(sum(parts) + (least[-1] if lanes.levels_apart else 0))
