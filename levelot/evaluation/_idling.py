"""What crews cost that may be kept on idle.

A unit that is not needed for a while is paid to wait, or is released and acquired again, if that costs less.
Say that waiting pays for up to w periods. The cost is then idle_cost times the sum over all periods of the
highest use in the last w + 1 of them, its crest, less the use itself. That changes only near a move, and so
steers the search. It rounds w and knows one calendar, so the true cost is worked out from the rises.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import inline, subroutine
from levelot._compiled._vectors import WIDTH, Vector, filled, larger, load, store, total
from levelot.evaluation._cost_data import CostData, stay_width


class Stays(NamedTuple):
    use: np.ndarray
    crests: np.ndarray
    # The units that have left work and not come back, the latest on top: the pay until then, and how many.
    paid_then: np.ndarray
    waiting: np.ndarray


def new_stays(data: CostData) -> Stays:
    cells = (len(data.idlers) + 1) * stay_width(data.width) if len(data.idlers) else 0
    return Stays(*np.zeros((2, cells)), *np.zeros((2, data.width * bool(cells))))


@inline
def add_stay(stays: Stays, idler: np.record, first: int, end: int, rate: float) -> float:
    for cell in range(first, end):
        stays.use[cell] += rate
    grown = filled(0.0)
    for cell in range(first, end + idler.window - 1, WIDTH):
        crest = load(stays.use, cell)
        for back in range(1, idler.window):
            crest = larger(crest, load(stays.use, cell - back))
        grown = grown + (crest - load(stays.crests, cell))
        store(stays.crests, cell, crest)
    return idler.stay_weight * (total(grown) - rate * (end - first))


@inline
def stay_costs(stays: Stays, idler: np.record, first: int, length: int, rate: float) -> Vector:
    """What `add_stay` would return from the cell `first` on, and from each of the next."""
    window, nothing, added = idler.window, filled(0.0), filled(rate)
    grown, highest = filled(rate * (max(length - window, 0) - length)), nothing
    for step in range(window - 1):
        highest = larger(highest, load(stays.use, first + min(step, length - 1)))
        grown = grown + larger(highest + added - load(stays.crests, first + step), nothing)
    highest = nothing
    for cell in range(first + length - 1, first + max(length - window, 0) - 1, -1):
        highest = larger(highest, load(stays.use, cell))
        grown = grown + larger(highest + added - load(stays.crests, cell + window - 1), nothing)
    return filled(idler.stay_weight) * grown


@subroutine
def beyond_rises(data: CostData, stays: Stays, rises: np.ndarray, row: int) -> float:
    """The idler's true cost, less what its rises count. The last units to leave come back first."""
    idler, first = data.idlers[row], row * data.width
    cost, counted, top = 0.0, 0.0, 0
    for key in range(first, first + idler.last_key + 1):
        rise, paid = rises[data.waits[key].cell], data.waits[key].paid
        counted += abs(rise)
        if rise < 0:
            stays.paid_then[top], stays.waiting[top], top = paid, -rise, top + 1
        while rise > 0 and top:
            back = min(rise, stays.waiting[top - 1])
            cost += back * min(paid - stays.paid_then[top - 1], idler.acquire_cost + idler.release_cost)
            rise, stays.waiting[top - 1] = rise - back, stays.waiting[top - 1] - back
            top -= stays.waiting[top - 1] == 0
        cost += max(rise, 0.0) * idler.acquire_cost
    for layer in range(top):
        until_the_end = data.waits[first + idler.last_key].paid - stays.paid_then[layer]
        cost += stays.waiting[layer] * min(
            np.inf if idler.pays_last_release else until_the_end, idler.release_cost
        )
    return cost / idler.rise_weight - counted
