"""A project and a plan to start from, as all threads of the search share them."""

import numpy as np

from levelot.heuristics._steering import Anchors
from levelot.risk._carrying import Carrier
from levelot.risk._durations import Durations
from levelot.risk.anneal._choices import unheld_choices
from levelot.risk.anneal._columns import columns_of
from levelot.risk.anneal._costs import CostBuilder
from levelot.risk.anneal._graph import GraphBuilder
from levelot.risk.anneal._layout import GROUP, LANES
from levelot.risk.anneal._materials import Materials
from levelot.risk.anneal._stakes import stakes_of

_MOST_BLOCKS = 8
# For one thread's rises. Projects that are long and have many resources get fewer runs.
_MOST_BYTES = 100_000_000


class Problem:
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
