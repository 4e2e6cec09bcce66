"""Orders as the search sees them: they stand still for a round, and then follow the planned demand.

No work waits for them here. Deliveries are timed for the variation afterwards.
"""

import numpy as np

from levelot.evaluation._lot_sizing import Lots, best_lots, terms_of
from levelot.model._clocks import Clock
from levelot.model._items import Material
from levelot.risk._carrying import Carrier
from levelot.risk._supplies import units_of


class Materials:
    def __init__(self, carrier: Carrier, tables: dict[tuple[str, Clock], int], unit: float) -> None:
        self._carrier, self._project, self._tables, self._unit = carrier, carrier.project, tables, unit
        self._used = [m for m in self._project.materials if len(carrier.pieces[m.id].rate)]
        self._terms = {m.id: terms_of(m, self._project.horizon, self._project) for m in self._used}
        self._units = {m.id: self._units_of(m) for m in self._used}
        self.size = len(tables) * (self._project.horizon + 1)

    def reprice(self, starts: np.ndarray, paused: np.ndarray, prices: np.ndarray) -> float:
        """Fill in the prices of the best orders for these planned starts. Returns their cost."""
        horizon, by_period, cost = self._project.horizon, {}, 0.0
        for material in self._used:
            places, offsets, paused_offsets, rates = self._units[material.id]
            marks = starts[places] + np.where(paused[places], paused_offsets, offsets)
            demand = np.bincount(self._carrier.instants(places, marks), rates, horizon)
            lots = best_lots(demand, material, self._project)
            by_period[material.id] = self._unit_prices(material, lots) / self._unit
            cost += lots.cost / self._unit
        for (name, clock), first in self._tables.items():
            instants = self._carrier.lookups.begin(clock, np.arange(clock.count(horizon)))
            prices[first + 1 : first + 1 + len(instants)] = np.cumsum(by_period[name][instants])
        return cost

    def _units_of(self, material: Material) -> tuple[np.ndarray, ...]:
        pieces, planned = self._carrier.pieces[material.id], self._carrier.planned
        piece, unit = units_of(pieces)
        paused = pieces.stretched(planned, planned)[0][:, 0]
        return pieces.activity[piece], pieces.first[piece] + unit, paused[piece] + unit, pieces.rate[piece]

    def _unit_prices(self, material: Material, lots: Lots) -> np.ndarray:
        """What a unit costs in each period: from a delivery, or from a new one for a usual activity."""
        terms, (places, _, _, rates) = self._terms[material.id], self._units[material.id]
        usual = rates.sum() / (1 + np.count_nonzero(np.diff(places)))
        slopes = terms["slope"] + terms["order_cost"] / usual
        for order in lots.orders:
            index = order.period - 1
            end = len(terms) if material.shelf_life is None else terms["last_use"][index] + 1
            np.minimum(slopes[index:end], terms["slope"][index], out=slopes[index:end])
        if material.initial_stock:
            first = lots.orders[0].period - 1 if lots.orders else len(terms)
            slopes[:first] = terms["slope"][:first] if lots.orders else 0
        return slopes + terms["holding_so_far"]
