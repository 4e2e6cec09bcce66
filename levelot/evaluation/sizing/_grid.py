"""One material's demand and terms in whole numbers, which is how the programme counts.

The unit is the pack if nothing expires. Otherwise it is a speck of the whole demand.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from levelot.model._items import Material

ENDLESS = 2**61
# The unit that orders are rounded to has so many specks. The ends of bands are off by one of those.
SPECKS = 100
# Of the whole demand: the digits that are counted, and what the rounding of rates may have added.
_DIGITS, _NOISE = 11, 2e-9

PERIOD = np.dtype(
    [
        # Covers: what is needed by now, the most after a delivery, the most that one can be used for, and
        # that from which an order can as well wait. Then what is on order, and the period of expiry.
        *((name, np.int64) for name in ("need", "room", "usable", "urgent", "agreed", "expiry")),
        # `holding` is from now to the end, and `refund` from the expiry.
        *((name, float) for name in ("order_cost", "price", "holding", "refund")),
    ]
)
_TIER = np.dtype([("least", np.int64), ("share", float)])


class Demand(NamedTuple):
    """All by period, from index 0. A delivery that never expires has an `expiry` after the last."""

    use: np.ndarray
    order_cost: np.ndarray
    unit_cost: np.ndarray
    holding_cost: np.ndarray
    expiry: np.ndarray
    first_delivery: int


class Grid(NamedTuple):
    periods: np.ndarray
    # The share of the price that is paid from each size on. The last is never reached.
    tiers: np.ndarray
    unit: float
    first_delivery: int
    total: int
    pack: int
    smallest: int
    # The smallest order with the best discount, and a part that a larger one can shed at no cost, or 0.
    full_discount: int
    detachable: int
    # A load holds `load` / `load_parts`.
    load: int
    load_parts: int
    # Whether it never costs more to put an order off to a period that is as cheap, or to have more cover.
    # Letting a surplus expire can save holding it, and can make room.
    later_is_safe: bool
    more_is_safe: bool


def grid_of(material: Material, demand: Demand) -> Grid:
    horizon = len(demand.use)
    spoils = bool(demand.expiry[0] < horizon)
    agreed = np.zeros(horizon)
    for period, quantity in material.on_order:
        agreed[period - 1 : period] += quantity
    unit, pack = _unit_and_pack(material, demand.use.sum(), spoils)
    in_packs = material.pack is not None and pack == 1

    def counted(quantity: float) -> int:
        if material.pack:
            return math.ceil(quantity / material.pack - 1e-9) * pack
        return SPECKS * round(quantity / unit / SPECKS)

    periods = np.zeros(horizon, PERIOD)
    # What never expires is as good as less demand.
    net = (
        _without_noise(np.cumsum(demand.use)) - material.initial_stock - (0 if spoils else np.cumsum(agreed))
    )
    noise = _NOISE * demand.use.sum()
    net[abs(net) < noise] = 0
    store = math.inf if material.max_stock is None else material.max_stock
    if in_packs:
        need, room = np.ceil((net - noise) / unit), np.floor((net + store + noise) / unit)
    else:
        need, room = (SPECKS * np.rint(level / unit / SPECKS) for level in (net, net + store))
    periods["need"] = np.maximum.accumulate(np.maximum(need, 0))
    keeps = demand.expiry > np.arange(horizon)
    periods["room"] = np.where(keeps, np.clip(room, -1, ENDLESS), ENDLESS)
    periods["expiry"] = np.minimum(demand.expiry, horizon)
    periods["usable"] = np.append(periods["need"], ENDLESS)[periods["expiry"]]
    if spoils:
        # A quantity that cannot be counted exactly must not fall short by rounding.
        grains = agreed / unit / SPECKS
        periods["agreed"] = SPECKS * (np.rint(grains) + 10 * (abs(grains - np.rint(grains)) > 1e-3))
    total, must_round = int(periods["need"][-1]), bool(material.smallest_order or material.price_breaks)
    if not must_round:
        periods["room"] = np.minimum(periods["room"], np.minimum(periods["usable"], total))
    holding = np.append(np.cumsum(demand.holding_cost[::-1])[::-1], 0) * unit
    periods["order_cost"], periods["price"] = demand.order_cost, demand.unit_cost * unit
    periods["holding"], periods["refund"] = holding[:-1], holding[periods["expiry"]]

    tiers, discount = [(0, 1.0)], 0.0
    for least, own in material.price_breaks:
        if own > discount:
            tiers, discount = [*tiers, (counted(least), 1 - own)], own
    is_stored = material.max_stock is not None
    as_cheap = _next_as_cheap(demand, 1 - discount, (agreed > 0) & is_stored)
    periods["urgent"] = periods["need"][as_cheap - 1]
    smallest = max(counted(material.smallest_order), pack if material.pack else SPECKS)
    full_discount = max(smallest, tiers[-1][0])
    load = _load(material, unit, pack)
    whole_loads = math.lcm(load.numerator, pack)
    detachable = -(-full_discount // whole_loads) * whole_loads
    return Grid(
        periods=periods,
        tiers=np.array([*tiers, (ENDLESS, 0)], _TIER),
        unit=unit,
        first_delivery=demand.first_delivery,
        total=total,
        pack=pack,
        smallest=smallest,
        full_discount=full_discount,
        detachable=detachable if detachable < total else 0,
        load=load.numerator,
        load_parts=load.denominator,
        later_is_safe=not (
            spoils and keeps.any() and must_round and (is_stored or demand.holding_cost.any())
        ),
        more_is_safe=not is_stored,
    )


def _unit_and_pack(material: Material, total: float, spoils: bool) -> tuple[float, int]:
    """The unit, and how many of them make a pack. With none, any number of them is an order."""
    sizes = (
        material.smallest_order,
        *(size for size, _ in material.price_breaks),
        *(q for _, q in material.on_order),
    )
    # Sizes far above the demand must still fit into 64 bits.
    largest = max(total, max(sizes) / 1000)
    rounded = 10.0 ** (math.ceil(math.log10(largest)) - _DIGITS)
    if material.pack is None:
        return rounded / SPECKS, 1
    pack = SPECKS * max(round(material.pack / rounded), 1) if spoils else 1
    return material.pack / pack, pack


def _load(material: Material, unit: float, pack: int) -> Fraction:
    if material.load is None or material.load / unit > ENDLESS:
        return Fraction(ENDLESS)
    if material.pack and pack == 1:
        return Fraction(material.load / unit).limit_denominator(100_000) or Fraction(1, 100_000)
    return Fraction(SPECKS * max(round(material.load / unit / SPECKS), 1))


def _without_noise(used_by: np.ndarray) -> np.ndarray:
    """Three days at 0.666666667 must not begin another load."""
    plain = np.round(used_by, 7 - math.ceil(math.log10(used_by[-1])))
    return np.where(abs(plain - used_by) < _NOISE * used_by[-1], plain, used_by)


def _next_as_cheap(demand: Demand, share: float, crowded: np.ndarray) -> np.ndarray:
    """For each period, a later one in which any order costs no more, or the horizon.

    An order cannot be put off past a `crowded` period, where what is on order may take its room.
    """
    horizon, held = len(demand.use), np.cumsum(demand.holding_cost) - demand.holding_cost
    costs = np.array([demand.order_cost, demand.unit_cost - held, demand.unit_cost * share - held])
    later = np.arange(1, horizon + 1)
    for period in np.flatnonzero((np.diff(costs) > 0).any(axis=0))[::-1].tolist():
        while later[period] < horizon and (costs[:, later[period]] > costs[:, period]).any():
            later[period] = later[later[period]]
    passed = np.append(np.cumsum(crowded), crowded.sum())
    return np.where(passed[later] > passed[:-1], horizon, later)
