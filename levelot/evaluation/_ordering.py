"""Keep each material's orders in step with its demand.

Between two revisions the orders are held, which makes a unit's cost a price per period. A revision runs
Wagner-Whitin on a stretch of periods that begins and ends at a held order, or on the whole horizon.
"""

import numpy as np

from levelot._compiled._jit import inline, subroutine
from levelot.encodings._network import Network
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._lot_sizing import NO_ORDER, size_lots
from levelot.evaluation._postings import Account


@subroutine
def _note_need(data: CostData, account: Account, material: int, begin: int, end: int) -> tuple[float, float]:
    """Fill in the worksheet's need. Returns the cost that no choice of orders changes, and the shortage."""
    supply, terms, need = data.supplies[material], data.terms[material], account.sheet.need
    cost, first = 0.0, (len(data.loads) + material) * data.width
    for period in range(begin, end):
        demand = account.use[first + period]
        need[period] = demand if demand > supply.dust else 0.0
        cost += need[period] * terms[period].holding_so_far
    if begin > 0:
        return cost, 0.0

    stock, period = supply.initial_stock, 0
    while stock > 0 and period < end:
        stock -= need[period]
        need[period] = -stock if -stock > supply.dust else 0.0
        period += 1
    shortage = 0.0
    for period in range(supply.first_delivery):
        if need[period] > 0:
            shortage += 1 + need[period] / supply.usual_rate * (supply.first_delivery - period)
            # It still has to be bought, or running short could pay.
            if supply.first_delivery < end:
                need[supply.first_delivery] += need[period]
            need[period] = 0.0
    return cost + account.settings[0].shortage_price * shortage, shortage


@subroutine
def held_cost(data: CostData, account: Account, material: int, begin: int, end: int) -> float:
    """What the stretch costs with its orders as they are."""
    cost, _ = _note_need(data, account, material, begin, end)
    terms, source = data.terms[material], account.source[material]
    previous = source[begin - 1] if begin > 0 else NO_ORDER
    for period in range(begin, end):
        if source[period] != NO_ORDER:
            order = terms[source[period]]
            cost += account.sheet.need[period] * order.slope + order.order_cost * (source[period] != previous)
        previous = source[period]
    return cost


@subroutine
def revised_cost(data: CostData, account: Account, material: int, begin: int, end: int) -> float:
    """What the stretch costs with its best orders. `adopt_revision` makes them the held ones."""
    supply = data.supplies[material]
    cost, _ = _note_need(data, account, material, begin, end)
    first = max(begin, supply.first_delivery)
    cost += size_lots(account.sheet, data.terms[material], supply.spoils > 0, first, end)
    earlier_order = account.source[material, begin - 1] if begin > 0 else NO_ORDER
    for period in range(begin, end):
        chosen = account.sheet.source[period] if period >= first else NO_ORDER
        account.revised_source[material, period] = earlier_order if chosen == NO_ORDER else chosen
    return cost


@inline
def _is_boundary(source: np.ndarray, period: int) -> bool:
    return source[period] == period and source[period - 1] != period


@inline
def _next_boundary(source: np.ndarray, period: int) -> int:
    period += 1
    while period < len(source) and not _is_boundary(source, period):
        period += 1
    return min(period, len(source))


@inline
def _first_order(source: np.ndarray) -> int:
    period = 0
    while period < len(source) and source[period] == NO_ORDER:
        period += 1
    return period


@inline
def _past_initial_stock(data: CostData, account: Account, material: int) -> int:
    """The first period from which the held orders alone serve all demand."""
    source = account.source[material]
    first_order = _first_order(source)
    if data.supplies[material].initial_stock > 0 or account.stocks[material].shortage > 0:
        return _next_boundary(source, max(first_order, data.supplies[material].first_delivery))
    return first_order


@inline
def stretch_around(data: CostData, account: Account, material: int, begin: int, end: int) -> tuple[int, int]:
    """The periods to revise when the demand of begin..end-1 changes: from a held order to a held order."""
    source = account.source[material]
    if account.settings[0].sizes_all_orders:
        return 0, len(source)
    begin = max(begin - 1, 0)
    while begin > 0 and not _is_boundary(source, begin):
        begin -= 1
    end = _next_boundary(source, end)
    supply = data.supplies[material]
    if supply.initial_stock > 0 or supply.first_delivery > 0:
        steady = _past_initial_stock(data, account, material)
        if begin < steady:
            return 0, max(end, _next_boundary(source, steady))
    return begin, end


@inline
def _held_price(data: CostData, account: Account, material: int, period: int) -> float:
    """Demand that no held order can serve needs one of its own, and must not look as if that were free."""
    supply, terms, origin = data.supplies[material], data.terms[material], account.source[material, period]
    price = terms[period].holding_so_far
    if origin != NO_ORDER and not (supply.spoils and terms[origin].last_use < period):
        return price + terms[origin].slope
    if origin != NO_ORDER:
        return price + terms[period].slope + terms[period].order_cost / supply.usual_rate
    if supply.initial_stock > 0:
        return price + terms[period].slope * supply.needs_orders
    shortage = (period < supply.first_delivery) * (1 + supply.first_delivery - period) / supply.usual_rate
    price += account.settings[0].shortage_price * shortage
    return price + terms[period].slope + supply.usual_order_cost / supply.usual_lot


@subroutine
def adopt_revision(
    network: Network, data: CostData, account: Account, material: int, begin: int, end: int
) -> None:
    source, prices, clocks = account.source[material], account.prices, len(network.instants)
    first = material * clocks * data.width
    before = prices[first + end]
    for period in range(begin, end):
        source[period] = account.revised_source[material, period]
        prices[first + period + 1] = prices[first + period] + _held_price(data, account, material, period)
    shift = prices[first + end] - before
    for cell in range(first + end + 1, first + data.width):
        prices[cell] += shift
    for clock in range(1, clocks):
        own, last = first + clock * data.width, network.marks[clock, network.horizon]
        for mark in range(network.marks[clock, begin], last * data.is_drawn_on[material, clock]):
            cell = first + network.instants[clock, mark]
            prices[own + mark + 1] = prices[own + mark] + (prices[cell + 1] - prices[cell])
    stock, supply = account.stocks[material], data.supplies[material]
    if begin == 0:
        stock.shortage = _note_need(data, account, material, begin, end)[1]
        stock.priced_from = _first_order(source) if supply.initial_stock > 0 and supply.needs_orders else 0
