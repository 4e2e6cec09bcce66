"""Exact lot sizing (Wagner and Whitin, 1958), with costs by period and a shelf life.

A material with a supplier's terms is left to `sizing`.

With H(t) the cost of holding a unit from the start until period t, a unit that is delivered in s and used in
t costs (unit_cost(s) - H(s)) + H(t). The second term does not depend on the orders. The first is the
order's `slope`, so that an order's cost is a straight line in the demand that it covers.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import inline, kernel
from levelot.evaluation.sizing._cheapest import cheapest_orders
from levelot.evaluation.sizing._grid import Demand
from levelot.model._items import Material
from levelot.model._plan import Order
from levelot.model._project import Project, clocks
from levelot.model._site_limits import first_delivery, last_use
from levelot.model._stock import expiries, follow_stock, quote
from levelot.model._terms import Delivery
from levelot.model._values import Series, series

NO_ORDER = -1

TERMS = np.dtype([("order_cost", float), ("slope", float), ("holding_so_far", float), ("last_use", np.int64)])
_LINE = np.dtype(
    [
        *((name, float) for name in ("intercept", "slope", "reach")),
        ("origin", np.int32),
        ("first_use", np.int32),
    ]
)
_CHOICE = np.dtype([("origin", np.int32), ("first_use", np.int32)])


class Worksheet(NamedTuple):
    """Space for one material. `need` is the demand that orders must cover, `source` the order that does."""

    need: np.ndarray
    source: np.ndarray
    lines: np.ndarray
    choices: np.ndarray


def new_worksheet(horizon: int) -> Worksheet:
    return Worksheet(
        np.zeros(horizon), np.zeros(horizon, np.int32), np.zeros(horizon, _LINE), np.zeros(horizon, _CHOICE)
    )


def by_period(values: Series, horizon: int) -> np.ndarray:
    """A list goes on at its last value."""
    if not isinstance(values, Sequence):
        return np.full(horizon, values, float)
    return np.array([*values[:horizon], *[values[-1]] * (horizon - len(values))], float)


def terms_of(material: Material, horizon: int, project: Project | None = None) -> np.ndarray:
    """With a project, the shelf life counts the periods of its own calendar."""
    terms = np.zeros(horizon, TERMS)
    terms["order_cost"] = by_period(material.order_cost, horizon)
    terms["holding_so_far"][1:] = np.cumsum(by_period(material.holding_cost, horizon))[:-1]
    terms["slope"] = by_period(material.unit_cost, horizon) - terms["holding_so_far"]
    if material.shelf_life is not None and project and clocks(project).several:
        terms["last_use"] = [last_use(project, material, index + 1) - 1 for index in range(horizon)]
    else:
        terms["last_use"] = np.arange(horizon) + (material.shelf_life or 0)
    return terms


@inline
def _height(line: np.record, covered: float) -> float:
    return line.intercept + line.slope * covered


@inline
def _drop_beaten(lines: np.ndarray, count: int, best: int) -> int:
    """Keep the best line and those that may still overtake it. Returns how many are left."""
    best_slope, kept = lines[best].slope, 0
    for index in range(count):
        lines[kept] = lines[index]
        kept += index == best or lines[index].slope < best_slope
    return kept


@inline
def _renew(sheet: Worksheet, terms: np.ndarray, count: int, now: tuple[int, float, float]) -> int:
    """Drop orders that have spoilt, and let the others begin their use now if that is cheaper.

    With a shelf life, a cheap order can pay even though older stock is still being used when it arrives.
    """
    period, cost, covered = now
    kept = 0
    for index in range(count):
        line = sheet.lines[index]
        base = cost + terms[line.origin].order_cost - line.slope * covered
        if base < line.intercept:
            line.intercept, line.first_use = base, period
        if terms[line.origin].last_use >= period:
            sheet.lines[kept] = line
            kept += 1
    return kept


@inline
def _open_line(line: np.record, terms: np.ndarray, period: int, cost: float, covered: float) -> None:
    line.intercept = cost + terms[period].order_cost - terms[period].slope * covered
    line.slope, line.origin, line.first_use = terms[period].slope, period, period


@inline
def _is_outdone(line: np.record, fresher: np.record, terms: np.ndarray, covered: float) -> bool:
    """Whether it is no cheaper than the other now, nor can ever become so."""
    is_dearer = _height(line, covered) >= _height(fresher, covered) and line.slope >= fresher.slope
    return is_dearer and terms[line.origin].order_cost >= terms[fresher.origin].order_cost


@inline
def _choose_by_scan(sheet: Worksheet, terms: np.ndarray, spoils: bool, begin: int, end: int) -> float:
    """For each period, try every order that may still be the best to cover it."""
    lines, cost, covered, count = sheet.lines, 0.0, 0.0, 0
    for period in range(begin, end):
        if spoils:
            count = _renew(sheet, terms, count, (period, cost, covered))
        _open_line(lines[count], terms, period, cost, covered)
        while spoils and count and _is_outdone(lines[count - 1], lines[count], terms, covered):
            lines[count - 1] = lines[count]
            count -= 1
        count += 1
        if sheet.need[period] > 0:
            covered += sheet.need[period]
            cost, best = np.inf, 0
            for index in range(count):
                if _height(lines[index], covered) <= cost:
                    cost, best = _height(lines[index], covered), index
            sheet.choices[period].origin = lines[best].origin
            sheet.choices[period].first_use = lines[best].first_use
            if not spoils:
                count = _drop_beaten(lines, count, best)
    return cost


@inline
def _is_hidden(older: np.record, line: np.record, newer: np.record, spoils: bool) -> bool:
    """Whether `newer` gets below `line` before that takes over from `older`, by being cheaper or fresher."""
    if spoils and _height(newer, older.reach) > _height(line, older.reach):
        return False
    newer_above, line_above = newer.intercept - older.intercept, line.intercept - older.intercept
    return newer_above * (older.slope - line.slope) <= line_above * (older.slope - newer.slope)


@inline
def _choose_by_hull(sheet: Worksheet, terms: np.ndarray, spoils: bool, begin: int, end: int) -> float:
    """With falling slopes the useful lines form a queue, and the time is linear."""
    lines, cost, covered, head, tail = sheet.lines, 0.0, 0.0, 0, 0
    # The demand up to the last period that an order placed now could serve.
    reach, reached = 0.0, begin
    for period in range(begin, end):
        while spoils and reached <= min(terms[period].last_use, end - 1):
            reach, reached = reach + sheet.need[reached], reached + 1
        _open_line(lines[tail], terms, period, cost, covered)
        lines[tail].reach = reach
        while tail - head > 1 and _is_hidden(lines[tail - 2], lines[tail - 1], lines[tail], spoils):
            lines[tail - 1] = lines[tail]
            tail -= 1
        tail += 1
        if sheet.need[period] > 0:
            covered += sheet.need[period]
            while tail - head > 1 and (
                _height(lines[head + 1], covered) <= _height(lines[head], covered)
                or (spoils and terms[lines[head].origin].last_use < period)
            ):
                head += 1
            cost = _height(lines[head], covered)
            sheet.choices[period].origin = sheet.choices[period].first_use = lines[head].origin
    return cost


@kernel
def size_lots(sheet: Worksheet, terms: np.ndarray, spoils: bool, begin: int, end: int) -> float:
    """Choose orders in begin..end-1 for those periods' need. Returns their cost without the H(t) term."""
    slopes_fall = True
    for period in range(begin + 1, end):
        slopes_fall &= terms[period].slope < terms[period - 1].slope
    if slopes_fall:
        cost = _choose_by_hull(sheet, terms, spoils, begin, end)
    else:
        cost = _choose_by_scan(sheet, terms, spoils, begin, end)

    period = end - 1
    while period >= begin:
        if sheet.need[period] > 0:
            choice = sheet.choices[period]
            sheet.source[choice.first_use : end] = choice.origin
            end = period = choice.first_use
        period -= 1
    sheet.source[begin:end] = NO_ORDER
    return cost


@dataclass(frozen=True, kw_only=True)
class Lots:
    """The cheapest orders for one material, and what they cost."""

    orders: tuple[Order, ...]
    order_cost: float
    holding_cost: float
    purchase_cost: float
    # False when the initial stock runs out before the first possible delivery. The orders then come too soon.
    feasible: bool
    # How much cheaper other orders may be. It is 0 unless the supplier's terms were too hard to finish with.
    doubt: float = 0

    @property
    def cost(self) -> float:
        return self.order_cost + self.holding_cost + self.purchase_cost


def wagner_whitin(demand: Sequence[float] | np.ndarray, material: Material) -> Lots:
    """The cheapest orders that meet `demand`, whose first value is period 1, within the supplier's terms."""
    return best_lots(np.atleast_1d(np.array(series(demand, "the demand"), float)), material)


def best_lots(
    demand: np.ndarray, material: Material, project: Project | None = None, *, listed: bool = True
) -> Lots:
    """Unless `listed`, only the costs are wanted, and the orders may be left out."""
    horizon = len(demand)
    begin = min((first_delivery(project, material) if project else material.first_delivery) - 1, horizon)
    if material.has_terms:
        return _lots_on_terms(material, tuple(demand.tolist()), begin, expiries(project, material, horizon))
    sheet, terms = new_worksheet(horizon), terms_of(material, horizon, project)
    # Rounding must not leave a speck of demand that calls for an order of its own.
    beyond_stock = np.cumsum(demand) - material.initial_stock
    sheet.need[:] = np.where(
        beyond_stock > 1e-12 * material.initial_stock, np.minimum(demand, beyond_stock), 0
    )
    feasible = not sheet.need[:begin].any()
    begin = begin if feasible else int(np.flatnonzero(sheet.need)[0])
    size_lots(sheet, terms, material.shelf_life is not None, begin, horizon)

    needed = sheet.need > 0
    delivered = np.bincount(sheet.source[needed], sheet.need[needed], horizon)
    stock = np.maximum(material.initial_stock + np.cumsum(delivered - demand), 0)
    periods = np.flatnonzero(delivered)
    return Lots(
        orders=tuple(Order(material.id, t + 1, tidy(delivered[t])) for t in periods.tolist())
        if listed
        else (),
        order_cost=tidy(terms["order_cost"][periods].sum()),
        holding_cost=tidy(by_period(material.holding_cost, horizon) @ stock),
        purchase_cost=tidy(by_period(material.unit_cost, horizon) @ delivered),
        feasible=feasible,
    )


# A run prices many schedules that differ in only a few materials.
@lru_cache(maxsize=512)
def _lots_on_terms(material: Material, use: tuple[float, ...], begin: int, lasts: tuple[int, ...]) -> Lots:
    horizon, demand = len(use), np.array(use)
    costs = material.order_cost, material.unit_cost, material.holding_cost
    order_costs, prices, holding = (by_period(cost, horizon) for cost in costs)

    def fits(orders: list[Delivery]) -> bool:
        if material.max_stock is None or material.shelf_life is None:
            return True
        levels = follow_stock(material, use, orders, lasts).levels
        return all(levels[period - 1] <= material.max_stock + 1e-8 * demand.sum() for period, _ in orders)

    sized = cheapest_orders(
        material, Demand(demand, order_costs, prices, holding, np.array(lasts) - 1, begin), fits
    )
    orders = [Delivery(period, tidy(quantity)) for period, quantity in sized.orders]
    quotes = [quote(material, order) for order in orders]
    return Lots(
        orders=tuple(Order(material.id, *order) for order in orders),
        order_cost=tidy(sum(each.delivery for each in quotes)),
        holding_cost=tidy(holding @ np.maximum(follow_stock(material, use, orders, lasts).levels, 0)),
        purchase_cost=tidy(sum(each.purchase for each in quotes)),
        feasible=not orders or orders[0].period > begin,
        doubt=sized.doubt,
    )


def tidy(value: float) -> float:
    """Without the last digits that summing floats leaves, and whole if it is whole."""
    rounded = float(f"{value:.13g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded
