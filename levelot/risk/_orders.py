"""Orders timed for the variation.

A delivery cannot come later than the planned durations need it. Bringing it forward costs holding, and lets
work go on when what it waits for finishes early.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from levelot.checking._stocks import early_orders, stock_faults
from levelot.evaluation._lot_sizing import best_lots
from levelot.model._costs import ALL_PARTS
from levelot.model._items import Material
from levelot.model._plan import Order, Plan
from levelot.model._site_limits import first_delivery
from levelot.risk._carrying import Carrier, Runs
from levelot.risk._pieces import Claims, units_of
from levelot.risk._pricing import price, rank
from levelot.risk._simulate import priced

# Each is tried as the share of runs in which a unit of work may find its material missing.
_SHORTAGES = (0.25, 0.08, 0.0)

_Orders = tuple[Order, ...]


def with_timed_orders(carrier: Carrier, drawn: np.ndarray, may_go_on: Callable[[], bool]) -> Iterator[Plan]:
    """The plan with the orders that cost least under the `drawn` durations, and then with the soonest."""
    project, plan = carrier.project, carrier.plan
    unhindered = carrier.never_waiting_for_materials().carry_out(drawn)
    options = {m.id: list(_options(carrier, unhindered, m)) for m in project.materials}
    levels = range(len(_SHORTAGES) + 1)
    costs: dict[_Orders, float] = {}

    def orders_at(choice: dict[str, int]) -> _Orders:
        return tuple(order for name, level in choice.items() for order in options[name][level])

    def mean_cost(choice: dict[str, int]) -> float:
        if (orders := orders_at(choice)) not in costs:
            if costs and not may_go_on():
                return np.inf
            tried = carrier.with_orders(orders)
            costs[orders] = price(tried, tried.carry_out(drawn)).cost["total"].mean()
        return costs[orders]

    if all(len(set(own)) == 1 for own in options.values()):
        yield plan
        return
    best = min((dict.fromkeys(options, level) for level in levels), key=mean_cost)
    for name in options:
        best = min([best, *(best | {name: level} for level in levels)], key=mean_cost)
    for orders in dict.fromkeys([orders_at(best), orders_at(dict.fromkeys(options, levels[-1]))]):
        yield plan if orders == plan.orders else priced(project, replace(plan, orders=orders))


def _options(carrier: Carrier, runs: Runs, material: Material) -> Iterator[_Orders]:
    """The plan's own orders, and then those for each shortage. One that breaks a rule repeats the last."""
    project, plan, pieces = carrier.project, carrier.plan, carrier.pieces[material.id]
    yield (last := tuple(order for order in plan.orders if order.material == material.id))
    piece, unit = units_of(pieces)
    units, places, rates = Claims(piece, unit, unit), pieces.activity[piece], pieces.rate[piece]
    planned_marks = carrier.claim_offsets(material.id, units, carrier.planned, last=False)[:, 0]
    planned = carrier.instants(places, carrier.planned_starts[places] + planned_marks)
    marks = runs.starts[places] + carrier.claim_offsets(material.id, units, runs.durations, last=False)
    marks.sort(axis=1)
    demand = np.bincount(planned, rates, project.horizon).tolist()
    for shortage in _SHORTAGES:
        needed = carrier.instants(places, marks[:, rank(shortage, marks.shape[1])])
        needed = np.minimum(np.maximum(needed, first_delivery(project, material) - 1), planned)
        orders = best_lots(np.bincount(needed, rates, project.horizon), material, project).orders
        faults = stock_faults(project, material, list(orders), demand, dict.fromkeys(ALL_PARTS, 0.0))
        yield (last := last if faults or any(early_orders(project, plan, material, list(orders))) else orders)
