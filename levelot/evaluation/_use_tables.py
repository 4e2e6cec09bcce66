"""What each activity uses, as arrays.

A rise x in a resource's use costs acquire * max(x, 0) + release * max(-x, 0). Rises and falls cancel over the
whole project, so the sum is (acquire + release) / 2 times the sum of |x|, less the final release when that is
free. With the orders held, a material costs a price in each period, and so a difference of running totals.
Both depend only on an activity's edges: the units at which one of its rates steps up or down.

What needs the use period by period works from pieces: stretches of units over which a rate does not change.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from levelot._compiled._lanes import WIDTH
from levelot.encodings._network import Network, clock_tables
from levelot.encodings._packing import Packer
from levelot.model._clocks import Clock
from levelot.model._items import Activity, Resource
from levelot.model._project import Project, clocks
from levelot.model._site_limits import keeps_days_off
from levelot.model._values import Series, at

CHARGE = np.dtype(
    [
        ("split_cost", float),
        # What it saves by finishing at `last_mark`, when the final release is free.
        ("final_release", float),
        # For each mark after its early finish, and for starting anywhere but at the mark `anchor`.
        *((name, float) for name in ("delay_cost", "anchor_price")),
        *((name, np.int32) for name in ("last_mark", "anchor")),
        # Its edges: in the rises, in the final release of mapped resources, then in materials' prices.
        *((name, np.int32) for name in ("rises", "rebates", "prices", "edges_end")),
        # Its uses: of materials, of resources with a limit, then of those with a shape cost.
        *((name, np.int32) for name in ("materials", "limited", "shaped", "uses_end")),
    ]
)
EDGE = np.dtype(
    [
        ("step", float),
        # At a mark, it lies that many cells into its row, or as many as the table from `map` on has there.
        *((name, np.int32) for name in ("row", "unit", "map")),
    ],
    align=True,
)
USE = np.dtype([("row", np.int32), ("piece", np.int32)])
PIECE = np.dtype([("rate", float), ("until", np.int64)])

# For each resource or material in a table: its row, and the factor by which its rates are stored.
Rows = Mapping[str, tuple[int, float]]


class _Crew(NamedTuple):
    """A resource's row counts marks of the one clock of all its users, or else instants less its days off."""

    row: int
    weight: float
    free_release: float
    is_mapped: bool
    days_off: Clock | None


class UseTables:
    """Collects the edges, uses and pieces of one activity after another."""

    def __init__(
        self, project: Project, network: Network, materials: Rows, limited: Rows, shaped: Rows
    ) -> None:
        self._network, self._materials, self._tables = network, materials, (materials, limited, shaped)
        self.crews = _crews(project, network)
        self._maps: dict[tuple[int, Clock | None], tuple[int, int]] = {}
        self.maps = [np.zeros(1, np.int32)]
        self.edges, self.uses, self.pieces = Packer(EDGE), Packer(USE), Packer(PIECE)

    def add(self, activity: Activity, clock: int) -> tuple[float, ...]:
        """Returns the activity's row of charges."""
        network, duration = self._network, activity.duration
        used = {
            name: rate
            for name, rate in activity.uses.items()
            if duration and (any(rate) if isinstance(rate, tuple) else rate)
        }
        edges, rebates, final_release = [], [], 0.0
        for name, rate in used.items():
            if crew := self.crews.get(name):
                own_map, last_mark = self._map(clock, crew.days_off) if crew.is_mapped else (0, 0)
                edges += _edges(rate, duration, crew.weight, crew.row, own_map)
                if not own_map:
                    final_release += crew.free_release * at(rate, -1)
                elif crew.free_release:
                    step = final_step(network, self._materials) - last_mark
                    rebates += _edges(rate, duration, crew.free_release, step)
        first = len(self.edges)
        bounds = [first, first + len(edges), first + len(edges) + len(rebates)]
        edges += rebates
        for name, rate in used.items():
            if name in self._materials:
                row = (self._materials[name][0] * len(network.instants) + clock) * (network.horizon + 1)
                edges += _edges(rate, duration, -1, row)
        bounds.append(first + len(edges))
        self.edges.extend(edges)
        uses = len(self.uses)
        for rows in self._tables:
            bounds.append(uses)
            for name, rate in used.items() if rows else ():
                if name in rows:
                    (row, scale), uses = rows[name], uses + 1
                    self.uses.extend([(row, len(self.pieces))])
                    self.pieces.extend(_pieces(rate, duration, scale))
        costs = activity.split_cost, final_release, activity.delay_cost, 0
        return (*costs, network.marks[clock, -1], 0, *bounds, uses)

    def all_maps(self) -> np.ndarray:
        """With room for a last load of lanes."""
        return np.concatenate([*self.maps, np.zeros(WIDTH, np.int32)])

    def _map(self, clock: int, days_off: Clock | None) -> tuple[int, int]:
        """Where the map begins, and the first mark that it takes to the end of the project."""
        if (clock, days_off) not in self._maps:
            marks = self._network.instants[clock]
            if days_off is not None:
                marks = clock_tables(days_off, self._network.horizon)[1][marks].astype(np.int32)
            self._maps[clock, days_off] = sum(map(len, self.maps)), int(np.searchsorted(marks, marks[-1]))
            self.maps.append(marks)
        return self._maps[clock, days_off]


def final_step(network: Network, materials: Rows | np.ndarray) -> int:
    """After the materials' rows of prices comes one that steps from 0 to 1 in this cell."""
    return (len(materials) * len(network.instants) + 1) * (network.horizon + 1)


def _crews(project: Project, network: Network) -> dict[str, _Crew]:
    users, all_clocks = defaultdict[str, set[Clock]](set), clocks(project)
    for activity in project.activities:
        clock = all_clocks.of_activity(activity)
        for name in activity.uses if activity.duration else ():
            users[name].add(clock)

    def crew(place: int, resource: Resource) -> _Crew:
        days_off = clocks(project).of(resource.calendar) if keeps_days_off(project, resource) else None
        first, *others = users[resource.id]
        return _Crew(
            row=place * (network.horizon + 1),
            weight=(resource.acquire_cost + resource.release_cost) / 2,
            free_release=0 if project.release_at_end else resource.release_cost,
            is_mapped=bool(others) or days_off not in (None, first),
            days_off=days_off,
        )

    priced = [r for r in project.resources if r.acquire_cost + r.release_cost and r.id in users]
    return {resource.id: crew(place, resource) for place, resource in enumerate(priced)}


def _edges(
    rate: Series, duration: int, factor: float, row: int, own_map: int = 0
) -> list[tuple[float, int, int, int]]:
    if isinstance(rate, (int, float)):
        return [(factor * rate, row, 0, own_map), (-factor * rate, row, duration, own_map)]
    steps = (after - before for before, after in zip([0, *rate], [*rate, 0], strict=True))
    return [(factor * step, row, unit, own_map) for unit, step in enumerate(steps) if step]


def _pieces(rate: Series, duration: int, scale: float) -> list[tuple[float, int]]:
    if isinstance(rate, (int, float)):
        return [(scale * rate, duration)]
    ends = [*(unit for unit in range(1, duration) if rate[unit] != rate[unit - 1]), duration]
    return [(scale * rate[end - 1], end) for end in ends]
