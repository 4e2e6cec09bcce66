"""The steps that lead on from a state, built an activity at a time, and the cost of a change between two."""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import inline, subroutine
from levelot.exact.dp._periods import CHOSEN, COST, LEVELS, MOST_BITS, Changes, Period
from levelot.exact.dp._supplies import NO_SOURCE, SPECK

MOST_STEPS = 2**15
TOO_MANY = -1
_NO_MOVE = _RULED_OUT = -1
_WAIT, _WORK = 0, 1


class Steps(NamedTuple):
    """Room for one state's steps. CHOSEN has the bits of the activities that could wait, and work."""

    amounts: np.ndarray
    codes: np.ndarray
    # By activity and choice: the move, and the bits of the predecessors that must work for it to be allowed.
    moves: np.ndarray
    needs: np.ndarray
    bits: np.ndarray


def new_steps(period: Period) -> Steps:
    """An activity at most doubles the rows."""
    count = len(period.activities)
    room = min(2**count, MOST_STEPS)
    return Steps(
        np.empty((room, len(period.past))),
        np.empty((room, 4), np.int64),
        np.empty((count, 2), np.int64),
        np.empty((count, 2), np.int64),
        np.empty(count, np.int64),
    )


@inline
def change_cost(changes: Changes, old: np.ndarray, new: np.ndarray, stopping: int) -> float:
    """To go from one row's levels to another's, and split the activities that are `stopping`.

    A detour is never cheaper, which is what lets one step or label stand in for another.
    """
    cost = changes.splits[0, stopping & 255]
    for byte in range(1, len(changes.splits)):
        cost += changes.splits[byte, stopping >> 8 * byte & 255]
    for resource in range(len(changes.acquire)):
        rise = new[LEVELS + resource] - old[LEVELS + resource]
        cost += max(changes.acquire[resource] * rise, -changes.release[resource] * rise)
    return cost


@inline
def _needs(period: Period, steps: Steps, move: int, first_link: int, end_of_links: int) -> int:
    """A predecessor that works is never worse for a link than one that waits."""
    needs = 0
    for index in range(first_link, end_of_links):
        link = period.links[index]
        latest = period.moves.latest[move, link.to_end]
        waits, works = steps.moves[link.before, _WAIT], steps.moves[link.before, _WORK]
        if (
            waits != _NO_MOVE
            and period.least[link.table, period.moves.earliest[waits, link.from_end]] <= latest
        ):
            continue
        if (
            works == _NO_MOVE
            or period.least[link.table, period.moves.earliest[works, link.from_end]] > latest
        ):
            return _RULED_OUT
        needs |= steps.bits[link.before]
    return needs


@inline
def _find_moves(period: Period, key: int, steps: Steps) -> int:
    """Returns how many activities have a choice."""
    choices, first_link = 0, 0
    for index in range(len(period.activities)):
        activity = period.activities[index]
        first = activity.first_move + 2 * (key >> activity.shift & activity.field)
        for choice in range(2):
            needs = _RULED_OUT
            if period.moves.exists[first + choice]:
                needs = _needs(period, steps, first + choice, first_link, activity.end_of_links)
            steps.moves[index, choice] = _NO_MOVE if needs == _RULED_OUT else first + choice
            steps.needs[index, choice] = needs
        has_choice = steps.moves[index, _WAIT] != _NO_MOVE and steps.moves[index, _WORK] != _NO_MOVE
        steps.bits[index] = 1 << min(choices, MOST_BITS) if has_choice else 0
        choices += has_choice
        first_link = activity.end_of_links
    return choices


@inline
def _add(period: Period, steps: Steps, step: int, move: int, into: int) -> bool:
    """Whether the sum keeps within the capacities."""
    for column in range(steps.amounts.shape[1]):
        steps.amounts[into, column] = steps.amounts[step, column] + period.moves.amounts[move, column]
    for column in range(CHOSEN):
        steps.codes[into, column] = steps.codes[step, column] + period.moves.codes[move, column]
    for resource in range(len(period.meters)):
        if steps.amounts[into, period.first_use + resource] > period.meters[resource].most:
            return False
    return True


@inline
def _branch(period: Period, steps: Steps, index: int, count: int) -> int:
    """Extend each of `count` steps by the activity's moves. Returns how many there are then."""
    waits, works = steps.moves[index, _WAIT], steps.moves[index, _WORK]
    to_wait, to_work, total = steps.needs[index, _WAIT], steps.needs[index, _WORK], count
    for step in range(count):
        chosen = steps.codes[step, CHOSEN]
        if chosen == _RULED_OUT:
            continue
        if works != _NO_MOVE and chosen & to_work == to_work:
            if total == len(steps.codes):
                return TOO_MANY
            steps.codes[total, CHOSEN] = chosen | steps.bits[index]
            total += _add(period, steps, step, works, total)
        if waits == _NO_MOVE or chosen & to_wait != to_wait or not _add(period, steps, step, waits, step):
            steps.codes[step, CHOSEN] = _RULED_OUT
    return total


@inline
def _price(period: Period, amounts: np.ndarray) -> bool:
    """Add what the uses cost. Totals become `stock_cost`s, and demands what orders must meet, if any can."""
    materials, demand = len(period.supplies.price), period.first_demand
    for resource in range(len(period.meters)):
        meter, use = period.meters[resource], amounts[period.first_use + resource]
        amounts[COST] += meter.square_cost * use * use + meter.excess_cost * max(
            use - meter.excess_above, 0.0
        )
    for material in range(len(period.stocks)):
        stock = period.stocks[material]
        beyond = amounts[period.first_total + material] - stock.initial
        amounts[period.first_total + material] = stock.holding_cost * max(-beyond, 0.0)
        need = min(amounts[demand + material], beyond)
        amounts[demand + material] = need if beyond > SPECK * stock.initial else 0.0
    for material in range(materials):
        if period.supplies.offers[material, 0] == NO_SOURCE and amounts[demand + material] > 0:
            return False
    return True


@inline
def stock_cost(period: Period, amounts: np.ndarray, material: int) -> float:
    """What a step pays to hold the initial stock."""
    return amounts[period.first_total + material] if len(period.stocks) else 0.0


@inline
def _is_forced(steps: Steps, index: int) -> bool:
    """Whether it has one move, whatever the others do."""
    return steps.bits[index] == 0 and max(steps.needs[index, _WAIT], steps.needs[index, _WORK]) == 0


@subroutine
def list_steps(period: Period, key: int, steps: Steps) -> int:
    """Returns how many steps the state has, or TOO_MANY."""
    if _find_moves(period, key, steps) > MOST_BITS:
        return TOO_MANY
    for column in range(len(period.past)):
        steps.amounts[0, column] = period.past[column]
    for column in range(CHOSEN + 1):
        steps.codes[0, column] = 0
    for index in range(len(period.activities)):
        move = max(steps.moves[index, _WAIT], steps.moves[index, _WORK])
        if _is_forced(steps, index) and not _add(period, steps, 0, move, 0):
            return 0
    count = 1
    for index in range(len(period.activities)):
        if count != TOO_MANY and not _is_forced(steps, index):
            count = _branch(period, steps, index, count)
    kept = 0
    for step in range(count):
        if steps.codes[step, CHOSEN] != _RULED_OUT and _price(period, steps.amounts[step]):
            if kept < step:
                copy_row(steps.amounts[step], steps.amounts[kept])
                copy_row(steps.codes[step], steps.codes[kept])
            kept += 1
    return TOO_MANY if count == TOO_MANY else kept


@inline
def copy_row(row: np.ndarray, into: np.ndarray) -> None:
    for column in range(len(into)):
        into[column] = row[column]
