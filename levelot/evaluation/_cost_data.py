"""A project's rates and costs as arrays, for compiled code. An activity's mode posts to rows of five kinds.

Rises: how a resource's use changes at each mark. A rise x costs acquire * max(x, 0) + release * max(-x, 0).
Rises and falls cancel over the project, so in all they cost (acquire + release) / 2 times the sum of |x|.

Prices: running totals of a cost by period. With the orders held, a material has one, and so do a final
release that is free and the penalty for leaving an anchor. Rises and prices depend only on a mode's edges:
the units at which one of its rates steps up or down.

Loads: a resource's use above a threshold in each period, for a capacity or a peak, square or excess cost.
Demand: a material's use in each period. Both take a mode's pieces: stretches of its units, with their rates.

Stays: the use of a crew that may be kept idle, which `_idling.py` prices from steady pieces.
"""

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from levelot._compiled._vectors import WIDTH
from levelot.encodings._network import Network, activities_of, clock_tables, with_finish
from levelot.encodings._packing import Packer
from levelot.evaluation._lot_sizing import TERMS, by_period, terms_of
from levelot.model._head_counts import idle_wages
from levelot.model._items import Activity, Material, Resource
from levelot.model._project import Project, clocks, delay_marks, usable_ids
from levelot.model._site_limits import (
    capacities,
    first_delivery,
    has_supply,
    is_limited,
    keeps_days_off,
    tolerance,
)
from levelot.model._values import Series, at

MODE = np.dtype(
    [
        # `size` is the sum of its steps in the rises, whatever their signs.
        *((name, float) for name in ("split_cost", "delay_cost", "size")),
        # What it costs whenever it runs.
        ("price", float),
        *((name, np.int32) for name in ("duration", "earliest")),
        # Where its edges begin: in rises, in rises through a map, in what its start or its finish costs, and
        # in materials' prices. Each group is filled up to an even number, since short loops cost most in
        # guesses.
        *((name, np.int32) for name in ("rises", "mapped", "ends", "materials", "edges_end")),
        # Where its pieces begin: in stays, in loads, and in demand.
        *((name, np.int32) for name in ("stays", "loads", "demands", "pieces_end")),
        *((name, np.int32) for name in ("shares", "shares_end")),
    ]
)
# At offset 0 an edge, or a piece's unit 0, lies in `cell`. If it is mapped, that entry of `maps` has the
# cell.
EDGE = np.dtype([("step", float), ("cell", np.int32), ("unit", np.int32)])
PIECE = np.dtype(
    [
        *((name, np.int32) for name in ("cell", "is_mapped", "row", "begin", "end")),
        # Unit u has the rate at `rates` + u * `varies` in the table of rates. A steady one fills a vector
        # there.
        *((name, np.int32) for name in ("rates", "varies")),
    ]
)
# What a mode takes of a total limit, in usual differences between two modes.
SHARE = np.dtype([("amount", float), ("row", np.int64)])
IDLER = np.dtype(
    [
        *((name, float) for name in ("acquire_cost", "release_cost", "rise_weight", "stay_weight")),
        # The last key of its rises, and the periods that its stays look back over, the present one included.
        *((name, np.int64) for name in ("last_key", "window", "pays_last_release")),
    ]
)
# For each key of an idler's rises, in the order of time: its cell, and what an idle unit is paid before it.
WAIT = np.dtype([("cell", np.int64), ("paid", float)])
LOAD = np.dtype(
    [
        # The true cost: for each unit above the threshold, for its square, and for the highest of all
        # periods.
        *((name, float) for name in ("excess_cost", "square_cost", "peak_cost")),
        # `grain` is about the least by which the peak can change.
        *((name, float) for name in ("usual_rate", "grain")),
        ("is_limit", np.int64),
    ]
)
SUPPLY = np.dtype(
    [
        *((name, float) for name in ("initial_stock", "dust", "usual_rate", "usual_order_cost", "usual_lot")),
        # What a unit of the initial stock costs if it is never used.
        ("spare_cost", float),
        *((name, np.int32) for name in ("first_delivery", "spoils", "needs_orders")),
    ],
    align=True,
)

# A long way from its anchor is a little worse than a short way, for each period.
_ANCHOR_SLOPE = 0.01
# Stays look back over at most so many periods. Beside them, rises keep this part of their weight.
LONGEST_WINDOW, _RISES_BESIDE_STAYS = 48, 0.03


class CostData(NamedTuple):
    """Each row has a cell for each instant, `width` in all. `modes` go by the network's options."""

    modes: np.ndarray
    edges: np.ndarray
    pieces: np.ndarray
    rates: np.ndarray
    maps: np.ndarray
    loads: np.ndarray
    thresholds: np.ndarray
    supplies: np.ndarray
    terms: np.ndarray
    shares: np.ndarray
    # By total limit: how much of it the modes may take.
    totals: np.ndarray
    idlers: np.ndarray
    waits: np.ndarray
    # By material and clock: whether an activity on that clock uses it.
    is_drawn_on: np.ndarray
    width: int
    crew_count: int
    # The price of work that the network leaves out.
    fixed_cost: float
    # The penalty for starting anywhere but at the anchor. It only steers.
    anchor_price: float = 0.0


def build_cost_data(project: Project, network: Network, anchors: Mapping[str, int] | None = None) -> CostData:
    """`anchors` has the first period that each activity would sooner keep."""
    dues, horizon = [*delay_marks(project), 0], project.horizon
    tables = _Tables(with_finish(project), network, anchors or {})
    positions = np.repeat(network.positions, network.activities["others"] + 1).tolist()
    rows = zip(
        tables.activities,
        positions,
        network.options[["clock", "floor", "ceiling", "mode"]].tolist(),
        strict=True,
    )
    modes = np.fromiter(
        (tables.mode(activity, place, dues[place], *row) for activity, place, row in rows), MODE
    )
    terms = np.zeros((len(tables.materials), horizon), TERMS)
    for row, material in enumerate(tables.materials):
        terms[row] = terms_of(material, horizon, project)
    return CostData(
        modes=modes,
        edges=tables.edges.array(),
        pieces=tables.pieces.array(),
        rates=np.concatenate([tables.rates, np.zeros(WIDTH)]),
        maps=np.concatenate([*tables.maps, []]).astype(np.int32),
        loads=np.array(tables.loads, LOAD),
        thresholds=np.concatenate([*tables.thresholds, []]),
        supplies=np.array([tables.supply(*row) for row in zip(tables.materials, terms, strict=True)], SUPPLY),
        terms=terms,
        shares=tables.shares.array(),
        totals=np.array(tables.totals, float),
        idlers=np.array(tables.idlers, IDLER),
        waits=np.concatenate([*tables.waits, np.zeros(0, WAIT)]),
        is_drawn_on=tables.is_drawn_on,
        width=horizon + 1,
        crew_count=tables.crew_count,
        fixed_cost=0.0,
    )


def with_material_weight(data: CostData, weight: float) -> CostData:
    """With all costs of materials scaled, which lets leveling come first."""
    terms, supplies = data.terms.copy(), data.supplies.copy()
    for name in ("order_cost", "slope", "holding_so_far"):
        terms[name] *= weight
    for name in ("usual_order_cost", "spare_cost"):
        supplies[name] *= weight
    return data._replace(terms=terms, supplies=supplies)


def new_prices(data: CostData) -> np.ndarray:
    """A row for each material and clock. Then two each for a step from 0 to 1, an anchor and a ramp."""
    distances = np.abs(np.arange(-data.width, data.width + WIDTH))
    anchored = data.anchor_price * ((distances > 0) + _ANCHOR_SLOPE * distances)
    ramp = np.maximum(np.arange(-data.width, data.width + WIDTH), 0)
    materials = np.zeros(data.is_drawn_on.size * data.width)
    return np.concatenate([materials, np.repeat([0, 1], data.width), anchored, ramp])


def stay_width(width: int) -> int:
    """The cells of a row of stays, with room on both sides."""
    return width + 2 * (LONGEST_WINDOW + WIDTH)


class _Place(NamedTuple):
    """Where a clock's mark 0 lies in a row."""

    cell: int
    is_mapped: bool = False


class _Tables:
    def __init__(self, project: Project, network: Network, anchors: Mapping[str, int]) -> None:
        self._project, self._network, self._anchors = project, network, anchors
        self._width = project.horizon + 1
        self._rates: dict[str, list[float]] = {name: [] for name in usable_ids(project)}
        self.amounts: dict[str, list[float]] = {material.id: [] for material in project.materials}
        self._users: dict[str, Counter[int]] = defaultdict(Counter)
        self.activities = activities_of(project, network)
        self.materials = [m for m in project.materials if m.total_limit is None or has_supply(project, m)]
        self._wages = {resource.id: resource.use_cost for resource in project.resources if resource.use_cost}
        for activity, clock in zip(self.activities, network.options["clock"].tolist(), strict=True):
            for name, rate in _used(activity).items():
                self._users[name][clock] += 1
                self._rates[name] += filter(None, rate) if not isinstance(rate, (int, float)) else (rate,)
                if name in self.amounts:
                    self.amounts[name].append(activity.totals(name)[0])

        self.rates, self._steady_rates = array("d"), dict[float, int]()
        self.edges, self.pieces, self.shares = Packer(EDGE), Packer(PIECE), Packer(SHARE)
        self.totals: list[float] = []
        self.idlers: list[tuple[float, ...]] = []
        self.waits: list[np.ndarray] = []
        self.maps: list[np.ndarray] = []
        self.loads: list[tuple[float, ...]] = []
        self.thresholds: list[np.ndarray] = []
        self.crew_count = 0
        self.is_drawn_on = np.zeros((len(self.materials), len(network.instants)), bool)
        # All by id and clock.
        self._rises: dict[tuple[str, int], tuple[float, _Place]] = {}
        self._free_release: dict[tuple[str, int], tuple[float, int]] = {}
        self._load_places: dict[tuple[str, int], list[tuple[int, _Place]]] = defaultdict(list)
        self._stay_places: dict[tuple[str, int], tuple[int, _Place]] = {}
        self._material_places: dict[tuple[str, int], tuple[int, int, _Place]] = {}
        for resource in (r for r in project.resources if r.id in self._users):
            self._lay_out_rises(resource)
            self._lay_out_loads(resource)
        # By position and mode.
        self._shares: dict[tuple[int, int], list[tuple[float, int]]] = defaultdict(list)
        for material in (m for m in project.materials if m.total_limit is not None):
            self._lay_out_total(material)
        for row, material in enumerate(self.materials):
            first = (len(self.loads) + row) * self._width
            for clock in self._users[material.id]:
                self.is_drawn_on[row, clock] = True
                prices = (row * len(network.instants) + clock) * self._width
                self._material_places[material.id, clock] = (
                    row,
                    prices,
                    self._place(first, self._instants(clock)),
                )

    def mode(
        self, activity: Activity, position: int, due: int, clock: int, earliest: int, latest: int, mode: int
    ) -> tuple[float, ...]:
        duration, rebates = activity.duration, defaultdict[int, float](float)
        rises: tuple[list[tuple[float, ...]], ...] = [], []
        prices, stays, loads, demands = (list[tuple[float, ...]]() for _ in range(4))
        for name, rate in _used(activity).items():
            if crew := self._rises.get((name, clock)):
                rises[crew[1].is_mapped].extend(_edges(rate, duration, crew[0], crew[1].cell))
                release, last_mark = self._free_release[name, clock]
                if release and latest >= last_mark:
                    rebates[last_mark] -= release * at(rate, -1)
            if stay := self._stay_places.get((name, clock)):
                stays += self._pieces(rate, duration, *stay, may_vary=False)
            for row, place in self._load_places.get((name, clock), ()):
                loads += self._pieces(rate, duration, row, place)
            if material := self._material_places.get((name, clock)):
                prices += _edges(rate, duration, -1, material[1])
                demands += self._pieces(rate, duration, material[0], material[2])
        step = (self.is_drawn_on.size + 1) * self._width
        ends: list[tuple[float, ...]] = [(x, step - mark + duration, duration) for mark, x in rebates.items()]
        if duration and (start := self._anchors.get(activity.id)):
            ends.append(
                (1, step + 2 * self._width - self._network.marks[clock, min(start, self._width) - 1], 0)
            )
        delay_cost = activity.delay_cost
        if delay_cost and earliest + duration < due:
            # To end before it is due earns nothing.
            ramp = step + 4 * self._width + WIDTH
            ends.append((delay_cost, ramp - min(due, latest) + duration, duration))
            delay_cost = 0
        wages = (
            self._wages[name] * activity.totals(name)[0] for name in self._wages.keys() & activity.uses.keys()
        )
        size = sum(abs(edge[0]) for own in rises for edge in own)
        groups = [
            self.edges.add([*own, (0, *own[-1][1:])] if len(own) % 2 else own)
            for own in (*rises, ends, prices)
        ]
        pieces = self.pieces.add(stays), self.pieces.add(loads), self.pieces.add(demands), self.pieces.count
        return (
            activity.split_cost,
            delay_cost,
            size,
            activity.direct_cost + math.fsum(wages),
            duration,
            due - duration,
            *groups,
            self.edges.count,
            *pieces,
            self.shares.add(self._shares.get((position, mode), [])),
            self.shares.count,
        )

    def supply(self, material: Material, terms: np.ndarray) -> tuple[object, ...]:
        rates, amounts = self._rates[material.id], self.amounts[material.id]
        return (
            material.initial_stock,
            min(1e-9 * max(rates, default=0), 0.5 * min(rates, default=0)),
            np.mean(rates or 1.0),
            np.median(terms["order_cost"]) if len(terms) else 0,
            np.mean(amounts or 1.0),
            by_period(material.holding_cost, self._project.horizon).sum(),
            min(first_delivery(self._project, material) - 1, self._project.horizon),
            material.shelf_life is not None,
            sum(amounts) > material.initial_stock,
        )

    def _pieces(
        self, rate: Series, duration: int, row: int, place: _Place, may_vary: bool = True
    ) -> list[tuple[float, ...]]:
        """A rate that varies is one piece, unless it keeps steady for long stretches."""
        if isinstance(rate, (int, float)):
            return [(*place, row, 0, duration, self._steady(rate), 0)]
        ends = [*(unit for unit in range(1, duration) if rate[unit] != rate[unit - 1]), duration]
        if duration > WIDTH * len(ends) or not may_vary:
            stretches = ((begin, end) for begin, end in pairwise([0, *ends]) if rate[begin])
            return [(*place, row, begin, end, self._steady(rate[begin]), 0) for begin, end in stretches]
        self.rates.extend(rate)
        return [(*place, row, 0, duration, len(self.rates) - duration, 1)]

    def _steady(self, rate: float) -> int:
        if rate not in self._steady_rates:
            self._steady_rates[rate] = len(self.rates)
            self.rates.extend([rate] * WIDTH)
        return self._steady_rates[rate]

    def _lay_out_rises(self, resource: Resource) -> None:
        """Use changes only between the periods that the resource may work, so its days off share a cell."""
        project, weight = self._project, (resource.acquire_cost + resource.release_cost) / 2
        if not weight:
            return
        keys = np.arange(self._width)
        if keeps_days_off(project, resource):
            keys = clock_tables(clocks(project).of(resource.calendar), project.horizon)[1]
        cells = self._cells(resource, keys)
        if resource.idle_cost is not None:
            weight = self._lay_out_idling(resource, self.crew_count * self._width + cells[: keys[-1] + 1])
        for clock in self._users[resource.id]:
            own = keys[self._instants(clock)]
            self._rises[resource.id, clock] = weight, self._place(self.crew_count * self._width, cells[own])
            release = 0 if project.release_at_end or resource.idle_cost is not None else resource.release_cost
            self._free_release[resource.id, clock] = release, int(np.searchsorted(own, keys[-1]))
        self.crew_count += 1

    def _lay_out_idling(self, resource: Resource, cells: np.ndarray) -> float:
        """Returns the weight of its rises. Its stays count the periods of its commonest clock."""
        turnover, row = resource.acquire_cost + resource.release_cost, len(self.idlers)
        longest = min(LONGEST_WINDOW - 1, self._project.horizon)
        wait = min(round(turnover / resource.idle_cost), longest) if resource.idle_cost else longest
        weight = turnover / 2 * (_RISES_BESIDE_STAYS if wait else 1)
        costs = resource.acquire_cost, resource.release_cost, weight, turnover / max(wait, 1)
        self.idlers.append((*costs, len(cells) - 1, wait + 1, self._project.release_at_end))
        self.waits.append(waits := np.zeros(self._width, WAIT))
        waits["cell"][: len(cells)] = cells
        waits["paid"][1 : len(cells)] = np.cumsum(idle_wages(self._project, resource))
        marks = self._network.marks[self._users[resource.id].most_common(1)[0][0]]
        for clock in self._users[resource.id] if wait else ():
            first = row * stay_width(self._width) + LONGEST_WINDOW
            self._stay_places[resource.id, clock] = row, self._place(first, marks[self._instants(clock)])
        return weight

    def _lay_out_total(self, material: Material) -> None:
        """A mode's share is what it uses beyond the activity's most sparing one."""
        amounts = [activity.totals(material.id) for activity in self._project.activities]
        usual = float(
            np.mean([np.ptp(own) / (len(own) - 1) for own in amounts if max(own) > min(own)] or 1.0)
        )
        for place, own in enumerate(amounts):
            for mode in (mode for mode, amount in enumerate(own) if amount > min(own)):
                self._shares[place, mode].append(((own[mode] - min(own)) / usual, len(self.totals)))
        self.totals.append((material.most_in_all - math.fsum(map(min, amounts))) / usual)

    def _lay_out_loads(self, resource: Resource) -> None:
        horizon, rates = self._project.horizon, self._rates[resource.id]
        kinds = [
            ((resource.excess_cost, 0, 0), resource.excess_above),
            ((0, resource.square_cost, 0), 0),
            ((0, 0, resource.peak_cost), 0),
        ]
        rows = [(costs, False, by_period(above, horizon)) for costs, above in kinds if any(costs)]
        if is_limited(self._project, resource):
            limits = np.array(capacities(self._project, resource), float)
            rows.append(((0, 0, 0), True, limits + tolerance(limits) / 2))
        if not rows:
            return
        cells, usual = self._cells(resource, np.arange(self._width)), float(np.mean(rates))
        # The least difference between two rates, unless that is a mere sliver of a usual one.
        grain = max(float(np.diff(np.unique([0, *rates])).min()), usual / 12)
        for costs, is_limit, values in rows:
            row, thresholds = len(self.loads), np.full(self._width, np.inf)
            for clock in self._users[resource.id]:
                periods = self._instants(clock)
                thresholds[cells[periods[:-1]]] = values[periods[:-1]]
                self._load_places[resource.id, clock].append(
                    (row, self._place(row * self._width, cells[periods]))
                )
            self.loads.append((*costs, usual, grain, is_limit))
            self.thresholds.append(thresholds)

    def _instants(self, clock: int) -> np.ndarray:
        return self._network.instants[clock, : self._network.marks[clock, -1] + 1]

    def _cells(self, resource: Resource, keys: np.ndarray) -> np.ndarray:
        """For each key.

        Cells need not be in the order of time, so those of the commonest clock come first.
        """
        common = np.unique(keys[self._instants(self._users[resource.id].most_common(1)[0][0])])
        return np.argsort(np.concatenate([common, np.setdiff1d(np.arange(self._width), common, True)]))

    def _place(self, first: int, cells: np.ndarray) -> _Place:
        """`cells` has the cell of each mark, within a row that begins at `first`."""
        if (cells == np.arange(len(cells))).all():
            return _Place(first)
        # A vector that is read at the last mark has to find cells of this row too.
        size = self._width + WIDTH
        self.maps.append(first + np.pad(cells, (0, size - len(cells)), "edge"))
        return _Place((len(self.maps) - 1) * size, True)


def _used(activity: Activity) -> dict[str, Series]:
    rates = activity.uses.items() if activity.duration else ()
    return {name: rate for name, rate in rates if (any(rate) if isinstance(rate, tuple) else rate)}


def _edges(rate: Series, duration: int, factor: float, cell: int) -> list[tuple[float, ...]]:
    if isinstance(rate, (int, float)):
        return [(factor * rate, cell, 0), (-factor * rate, cell + duration, duration)]
    steps = (after - before for before, after in zip([0, *rate], [*rate, 0], strict=True))
    return [(factor * step, cell + unit, unit) for unit, step in enumerate(steps) if step]
