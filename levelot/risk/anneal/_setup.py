"""A project and a plan to start from, as all threads of the search share them."""

import numpy as np

from levelot.evaluation._lot_sizing import Lots, best_lots, terms_of
from levelot.heuristics._steering import Anchors
from levelot.model._clocks import Clock
from levelot.model._items import Material
from levelot.risk._carrying import Carrier
from levelot.risk._durations import Durations
from levelot.risk._pieces import units_of
from levelot.risk.anneal._choices import unheld_choices
from levelot.risk.anneal._costs import CostBuilder
from levelot.risk.anneal._graph import GraphBuilder
from levelot.risk.anneal._layout import GROUP, LANES
from levelot.risk.anneal._stakes import columns_of, stakes_of

_MOST_BLOCKS = 8
# For one thread's rises. Projects that are long and have many resources get fewer runs.
_MOST_BYTES = 100_000_000


class Setup:
    """`reach` is the number of periods that runs are priced over. Costs are in multiples of `unit`."""

    def __init__(
        self,
        carrier: Carrier,
        durations: Durations,
        reach: int,
        anchors: Anchors | None,
        random: np.random.Generator,
    ) -> None:
        graph, columns = GraphBuilder(carrier, reach), columns_of(carrier)
        stakes = stakes_of(carrier, columns)
        costs = CostBuilder(carrier, graph, columns, stakes)
        self.carrier, self.unit, self.stakes = carrier, stakes.unit, stakes.worth
        self.costs = costs.costs(anchors)
        self.graph = graph.graph(durations, random)
        self.materials = Materials(carrier, costs.price_tables, stakes.unit)
        self.early_start = unheld_choices(carrier, self.graph)
        self.movable = self._movable()
        # Work that takes longer uses its materials later, wherever it is placed.
        overrun = (durations.typical() - durations.planned).mean(axis=1)
        self.fixed_cost = float(stakes.holding @ overrun / 2 / stakes.unit)
        self.pool_blocks = len(self.graph.pool) // self.graph.pool_rows
        runs = _MOST_BYTES // (4 * GROUP * reach * max(len(self.costs.groups), 1))
        self.lanes = min(max(runs, 2), LANES - 1)
        self.most_blocks = min(max(runs // self.lanes, 1), _MOST_BLOCKS, self.pool_blocks)

    def _movable(self) -> np.ndarray:
        """Whether each activity is worth a crew link or a hold. The others start when they can."""
        activities = self.carrier.project.activities
        nodes, terms = self.graph.nodes[: len(activities)], self.costs.terms[: len(activities)]
        matters = (self.stakes > 0) | (terms["end_piece"] > terms["first_piece"]) | (terms["anchor_cost"] > 0)
        has_begun = np.array([bool(a.progress) for a in activities]) & (nodes["late"] == nodes["early"])
        return (matters | (nodes["pauses"] > 0)) & (self.carrier.planned[:, 0] > 0) & ~has_begun


class Materials:
    """Orders stand still for a stint, and then follow the planned demand.

    No work waits for them here. Deliveries are timed for the variation afterwards.
    """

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
