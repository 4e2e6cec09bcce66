"""Price a whole schedule truly, and leave its account ready for changes."""

import numpy as np

from levelot._compiled._jit import inline, kernel, subroutine
from levelot.encodings._network import Network
from levelot.encodings._spans import option_of, span_count
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._idling import beyond_rises
from levelot.evaluation._ordering import adopt_revision, revised_cost
from levelot.evaluation._postings import (
    Account,
    add_pieces,
    beyond_total,
    post_choice,
    post_own,
    post_stays,
    units_in,
)

# Any overload in a period counts as at least this many usual rates, so that a sliver is not free. It grows a
# little more than in proportion, so that two low overloads are preferred to one high one.
_LEAST_OVERLOAD, _OVERLOAD_GROWTH = 0.25, 0.3
# A limit is watched once the use comes within this many usual rates of it.
_NEAR = 2


@inline
def _price_load(data: CostData, account: Account, row: int) -> tuple[float, float]:
    """Returns its overload and its cost, and sets its tariff.

    A peak gives a search nothing to follow, since it changes only when its last period goes. So each unit
    above a level a little below it pays, at a price that nears the true one as the use above that level
    dwindles.
    """
    load, tariff, settings = data.loads[row], account.tariffs[row], account.settings[0]
    peak, count, summed, squared, first = -np.inf, 0, 0.0, 0.0, row * data.width
    for cell in range(first, first + data.width):
        above = max(account.use[cell], 0.0)
        peak, count = max(peak, account.use[cell]), count + (above > 0)
        summed, squared = summed + above, squared + above * above
    tariff.is_watched = not load.is_limit or settings.is_strict or peak > -_NEAR * load.usual_rate
    settings.watches_loads |= tariff.is_watched
    tariff.linear, tariff.square = load.excess_cost, load.square_cost
    if load.is_limit:
        linear, square = 1 / load.usual_rate, _OVERLOAD_GROWTH / load.usual_rate**2
        price = settings.overload_price
        tariff.fixed, tariff.linear, tariff.square = price * _LEAST_OVERLOAD, price * linear, price * square
        return _LEAST_OVERLOAD * count + linear * summed + square * squared, 0.0
    if load.peak_cost and settings.is_strict:
        tariff.level, tariff.linear = (
            peak * (1 + 1e-12),
            load.peak_cost + settings.overload_price / load.grain,
        )
    elif load.peak_cost:
        depth = load.grain * (1 + (tariff.level > peak - 1.5 * load.grain))
        tariff.level, above = peak - depth, 0.0
        for cell in range(first, first + data.width):
            above += max(account.use[cell] - tariff.level, 0.0)
        tariff.linear = load.peak_cost * np.sqrt(depth / max(above, depth))
    return 0.0, load.excess_cost * summed + load.square_cost * squared + load.peak_cost * max(peak, 0.0)


@inline
def _spare_cost(data: CostData, account: Account, material: int) -> float:
    """Of holding the part of the initial stock that is never used."""
    supply, first = data.supplies[material], (len(data.loads) + material) * data.width
    spare = supply.initial_stock
    for cell in range(first, first + data.width * (spare > 0)):
        spare -= account.use[cell]
    return spare * supply.spare_cost if spare > supply.dust else 0.0


@subroutine
def price_afresh(
    network: Network, data: CostData, account: Account, spans: np.ndarray
) -> tuple[float, float]:
    """How far the schedule is beyond the site limits, and its cost with the best orders. Less is better."""
    for cell in range(len(account.rises)):
        account.rises[cell] = 0.0
    for cell in range(len(account.use)):
        account.use[cell] = -data.thresholds[cell] if cell < len(data.thresholds) else 0.0
    breach, cost = 0.0, data.fixed_cost
    for cell in range(len(account.stays.use)):
        account.stays.use[cell] = account.stays.crests[cell] = 0.0
    for row in range(len(data.totals)):
        account.totals[row] = -data.totals[row]
    for number in range(len(network.activities)):
        option = option_of(network.activities[number], spans)
        activity, mode = network.options[option], data.modes[option]
        post_choice(data, account, mode, 1.0)
        cost += mode.price
        for slot in range(activity.slot, activity.slot + span_count(activity, spans)):
            units = units_in(spans, activity.slot, slot)
            cost += post_own(data, account, mode, units, 1.0)
            add_pieces(data, account, (mode.loads, mode.pieces_end), units, 1.0)
            if mode.stays < mode.loads:
                post_stays(data, account, mode, units, 1.0)
    settings = account.settings[0]
    settings.watches_loads = len(data.idlers) > 0
    for row in range(len(data.idlers)):
        cost += beyond_rises(data, account.stays, account.rises, row)
    for row in range(len(data.totals)):
        breach += beyond_total(account.totals[row])
    for row in range(len(data.loads)):
        overload, own = _price_load(data, account, row)
        breach, cost = breach + overload, cost + own
    for material in range(len(data.supplies)):
        cost += _spare_cost(data, account, material) + revised_cost(
            data, account, material, 0, network.horizon
        )
        adopt_revision(network, data, account, material, 0, network.horizon)
        breach += account.stocks[material].shortage
        cost -= settings.shortage_price * account.stocks[material].shortage
    return np.rint(breach * 1e5) / 1e5, cost


@kernel
def price_rows(
    network: Network, data: CostData, account: Account, spans: np.ndarray, found: np.ndarray
) -> None:
    for row in range(len(spans)):
        found[0, row], found[1, row] = price_afresh(network, data, account, spans[row])


def price_population(network: Network, data: CostData, account: Account, spans: np.ndarray) -> np.ndarray:
    """Two rows, with a column for each row of `spans`: how far it is beyond the site limits, and its cost."""
    found = np.zeros((2, len(spans)))
    price_rows(network, data, account, spans, found)
    return found


def price_spans(network: Network, data: CostData, account: Account, spans: np.ndarray) -> tuple[float, float]:
    breach, cost = price_population(network, data, account, spans[None])[:, 0].tolist()
    return breach, cost
