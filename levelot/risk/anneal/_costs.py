"""A project's costs and limits as arrays."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from levelot._compiled._vectors import vector_rows
from levelot.heuristics._steering import Anchors
from levelot.model._clocks import EVERY_PERIOD, Clock
from levelot.model._project import clocks
from levelot.model._site_limits import capacities, first_delivery, tolerance
from levelot.risk._carrying import Carrier
from levelot.risk._lookups import continued
from levelot.risk.anneal._graph import GraphBuilder, spans
from levelot.risk.anneal._layout import GROUP, GROUP_TERMS, NONE, PIECE, SHARE, STEP, TERMS, Costs
from levelot.risk.anneal._stakes import Column, Stakes, grouped

# A column that costs only by its shape still needs amounts. Theirs are too small to count as acquiring.
_NEGLIGIBLE = 1e-6
# Amounts keep this many bits, so that sums of them are exact and a move taken back leaves no trace.
_AMOUNT_BITS = 17
# At weight 1, moving an activity from its anchor has to gain this part of a usual stake.
_ANCHOR_PRICE = 0.25
_MOST_CLOSING_SLOTS = 16


class CostBuilder:
    """Costs are in the stakes' unit. `price_tables` places each material and clock in `Execution.prices`."""

    def __init__(self, carrier: Carrier, graph: GraphBuilder, columns: list[Column], stakes: Stakes) -> None:
        self._carrier, self._project, self._graph = carrier, carrier.project, graph
        self._columns = columns
        self._groups = grouped(self._columns)
        self._stakes = stakes
        self.price_tables: dict[tuple[str, Clock], int] = {}

    def costs(self, anchors: Anchors | None) -> Costs:
        terms, padding = self._terms(anchors), [()] * (self._graph.node_count - len(self._project.activities))
        steps, amounts = self._steps()
        pieces, cells, limits = self._pieces()
        shares, users = self._shares()
        for name, lists in (("step", steps), ("piece", pieces), ("share", shares)):
            terms[f"first_{name}"], terms[f"end_{name}"] = spans([*lists, *padding])
        groups = [
            (self._graph.slots(EVERY_PERIOD, g[0].clock), any(c.is_shaped for c in g)) for g in self._groups
        ]
        return Costs(
            terms=terms,
            steps=np.array([step for own in steps for step in own], STEP),
            amounts=amounts,
            pieces=np.array([piece for own in pieces for piece in own], PIECE),
            cells=cells,
            limits=limits,
            shares=np.array([share for own in shares for share in own], SHARE),
            users=users,
            crews=self._crews(),
            groups=np.array(groups, GROUP_TERMS),
            weights=self._weights(),
            by_slot=self._by_slot(),
            closing_slots=self._closing_slots(),
            is_shaped=any(column.is_shaped for column in self._columns),
            has_planned=bool(self.price_tables or terms["split_cost"].any() or terms["anchor_cost"].any()),
        )

    def _scale(self, column: Column) -> float:
        return column.price / self._stakes.unit or _NEGLIGIBLE / column.pieces.rate.max()

    def _terms(self, anchors: Anchors | None) -> np.ndarray:
        activities, carrier = self._project.activities, self._carrier
        terms = np.zeros(self._graph.node_count, TERMS)
        own = terms[: len(activities)]
        own["due"] = self._project.cpm.early_marks + carrier.planned[:, 0]
        own["holding_cost"] = self._stakes.holding / self._stakes.unit
        own["delay_cost"] = [activity.delay_cost / self._stakes.unit for activity in activities]
        own["split_cost"] = [
            a.split_cost * len(x) / self._stakes.unit for a, x in zip(activities, carrier.pauses, strict=True)
        ]
        for place, activity in enumerate(activities if anchors else ()):
            if anchors and activity.duration and (start := anchors.starts.get(activity.id, 0)) > 0:
                own["anchor"][place] = carrier.clocks[place].count(min(start - 1, self._project.horizon))
                own["anchor_cost"][place] = _ANCHOR_PRICE * anchors.weight
        return terms

    def _each_piece(self, name: str) -> Iterator[tuple[int, int, int, float, int]]:
        """Its activity, first unit, end and rate, and how many pauses come before it."""
        pieces = self._carrier.pieces[name]
        columns = (part.tolist() for part in (pieces.activity, pieces.first, pieces.end, pieces.rate))
        for place, first, end, rate in zip(*columns, strict=True):
            yield place, first, end, rate, sum(pause.unit <= first for pause in self._carrier.pauses[place])

    def _steps(self) -> tuple[list[list[tuple[int, ...]]], np.ndarray]:
        found: list[dict[tuple[int, int, int], list[float]]] = [
            defaultdict(lambda: [0.0] * GROUP) for _ in self._project.activities
        ]
        for group, columns in enumerate(self._groups):
            for lane, column in enumerate(columns):
                scale = self._scale(column)
                grain = 2.0 ** (math.frexp(scale * column.pieces.rate.max())[1] - _AMOUNT_BITS)
                for place, first, end, rate, pauses in self._each_piece(column.resource.id):
                    amount = round(scale * rate / grain) * grain
                    found[place][group, first, pauses][lane] += amount
                    found[place][group, end, pauses][lane] -= amount
        graph, own_clocks = self._graph, self._carrier.clocks
        steps: list[list[tuple[int, ...]]] = [
            [
                (
                    graph.row(place, unit, 0),
                    graph.row(place, unit, pauses),
                    group,
                    graph.slots(own_clocks[place], self._groups[group][0].clock),
                )
                for group, unit, pauses in own
            ]
            for place, own in enumerate(found)
        ]
        amounts = vector_rows(sum(map(len, steps)), np.float32)
        amounts[:] = np.reshape([row for own in found for row in own.values()], (-1, GROUP))
        return steps, amounts

    def _limits(self) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
        """For each limited item, its limits, and the one that each period draws on."""
        project, periods = self._project, np.arange(self._project.horizon)
        for resource in project.resources:
            if (limits := capacities(project, resource)) is not None:
                yield resource.id, np.array(limits) + tolerance(np.array(limits)) / 2, periods
        for material in project.materials:
            if (first := first_delivery(project, material)) > 1:
                yield (
                    material.id,
                    np.array([material.initial_stock * (1 + 1e-13), np.inf]),
                    1 * (periods >= first - 1),
                )

    def _pieces(self) -> tuple[list[list[tuple[float, ...]]], np.ndarray, np.ndarray]:
        carrier, horizon = self._carrier, self._project.horizon
        limits, cells_by_period, first_limit = [np.zeros(0)], {}, 0
        for name, own, cells in self._limits():
            limits.append(own)
            cells_by_period[name], first_limit = first_limit + cells, first_limit + len(own)
        materials = dict.fromkeys(material.id for material in self._project.materials)
        cell_tables: dict[tuple[str, Clock], int] = {}
        pieces: list[list[tuple[float, ...]]] = [[] for _ in self._project.activities]
        for name in cells_by_period | materials:
            for place, first, end, rate, pauses in self._each_piece(name):
                key, paused = (
                    (name, carrier.clocks[place]),
                    sum(x.length for x in carrier.pauses[place][:pauses]),
                )
                tables = (
                    own.setdefault(key, len(own) * (horizon + 1)) if has_one else NONE
                    for own, has_one in (
                        (cell_tables, name in cells_by_period),
                        (self.price_tables, name in materials),
                    )
                )
                pieces[place].append((first, first + paused, end - first, *tables, rate))
        all_cells = np.zeros(len(cell_tables) * (horizon + 1), np.int32)
        for (name, clock), offset in cell_tables.items():
            instants = carrier.lookups.begin(clock, np.arange(clock.count(horizon)))
            all_cells[offset : offset + len(instants)] = cells_by_period[name][instants]
        return pieces, all_cells, np.concatenate(limits)

    def _shares(self) -> tuple[list[list[tuple[float, ...]]], np.ndarray]:
        """A resource's users are sorted by early start, so those near an activity lie side by side."""
        windows = self._project.cpm.windows
        early, late = np.array([[w.es - 1, w.lf] for w in windows]).T
        shares: list[list[tuple[float, ...]]] = [[] for _ in self._project.activities]
        users: list[int] = []
        for column in self._columns:
            stakes = np.bincount(column.pieces.activity, column.stakes(self._carrier.planned))
            own = np.flatnonzero(stakes)
            own = own[np.argsort(early[own], kind="stable")]
            firsts = len(users) + np.searchsorted(np.maximum.accumulate(late[own]), 0.9 * early[own] - 1)
            ends = len(users) + np.searchsorted(early[own], late[own], side="right")
            for place, first, end in zip(own.tolist(), firsts.tolist(), ends.tolist(), strict=True):
                if end - first > 1:
                    shares[place].append((first, end, stakes[place]))
            users += own.tolist()
        for listed in shares:
            chances = np.cumsum([share[2] for share in listed])
            listed[:] = [
                (*share[:2], chance / chances[-1]) for share, chance in zip(listed, chances, strict=True)
            ]
        return shares, np.array(users, np.int32)

    def _crews(self) -> np.ndarray:
        crews = vector_rows(self._graph.node_count, np.float32)
        for columns in self._groups:
            for lane, column in enumerate(columns):
                np.add.at(
                    crews[:, lane],
                    column.pieces.activity,
                    column.stakes(self._carrier.planned) / self._stakes.unit,
                )
        return crews

    def _weights(self) -> np.ndarray:
        weights = vector_rows(4 * len(self._groups), np.float32)
        for group, columns in enumerate(self._groups):
            for lane, column in enumerate(columns):
                resource, scale = column.resource, self._scale(column)
                costs = (
                    column.release_cost,
                    resource.peak_cost,
                    resource.square_cost / scale,
                    resource.excess_cost,
                )
                weights[4 * group : 4 * group + 4, lane] = np.array(costs) / (scale * self._stakes.unit)
        return weights

    def _by_slot(self) -> np.ndarray:
        """On several calendars, a crew counts as in use on its activity's day off if another user works."""
        reach, lookups = self._graph.reach, self._carrier.lookups
        shaped = [
            (g, lane, x) for g, own in enumerate(self._groups) for lane, x in enumerate(own) if x.is_shaped
        ]
        rows = vector_rows(2 * reach * len(self._groups) * bool(shaped), np.float32)
        for group, lane, column in shaped:
            periods = lookups.begin(column.clock, np.arange(column.clock.count(reach)))
            user_clocks = (clock for clock, _ in self._carrier.by_clock(column.pieces.activity))
            works = np.any([lookups.works(clock, reach) for clock in user_clocks], axis=0)
            above = continued(column.resource.excess_above, reach) * self._scale(column)
            rows.reshape(-1, reach, 2, GROUP)[group, : len(periods), :, lane] = np.array([works, above]).T[
                periods
            ]
        return rows

    def _closing_slots(self) -> int:
        if self._project.release_at_end or not any(column.release_cost for column in self._columns):
            return 0
        return _MOST_CLOSING_SLOTS if clocks(self._project).several else 1
