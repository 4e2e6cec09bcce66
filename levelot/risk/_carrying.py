"""Carry a plan out: when each activity starts and finishes, for many runs at once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import NamedTuple, Self

import numpy as np

from levelot.model._clocks import Clock
from levelot.model._cpm import ties_of
from levelot.model._plan import Order, Plan
from levelot.model._project import Project, clocks, usable_ids
from levelot.model._stock import Stock, stock_under
from levelot.risk._lookups import Lookups
from levelot.risk._pieces import (
    Claims,
    Piece,
    Pieces,
    claims_on,
    paused_before,
    pauses_of,
    pieces_of,
    units_of,
)


class Runs(NamedTuple):
    """A row for each activity and a column for each run. Starts and finishes are marks of its own clock."""

    durations: np.ndarray
    starts: np.ndarray
    finishes: np.ndarray
    # The instant at which each run ends.
    ends: np.ndarray
    # By material, the periods that activities have waited for it in all runs.
    waited: dict[str, int]


class Carrier:
    """For a plan that has passed the check."""

    def __init__(self, project: Project, plan: Plan, lookups: Lookups) -> None:
        self.project, self.plan, self.lookups = project, plan, lookups
        activities = project.activities
        self.clocks = [clocks(project).of_activity(activity) for activity in activities]
        self.planned = np.array([activity.duration for activity in activities], np.int32)[:, None]
        placed = [
            (clock, plan.segments.get(a.id, ())) for a, clock in zip(activities, self.clocks, strict=True)
        ]
        self.pauses = [pauses_of(clock, segments) if len(segments) > 1 else () for clock, segments in placed]
        self.planned_starts = np.array([clock.count(own[0][0] - 1) if own else 0 for clock, own in placed])
        self._floors = [
            max(clock.count((a.earliest_start or 1) - 1), start * plan.held.get(a.id, True))
            for a, clock, start in zip(activities, self.clocks, self.planned_starts.tolist(), strict=True)
        ]
        position = {activity.id: place for place, activity in enumerate(activities)}
        self._ties = ties_of(activities, clocks(project))
        self.follows = [[position[name] for name in plan.follows.get(a.id, ())] for a in activities]
        self.order = self._in_order()
        self.pieces = self._pieces()
        self._supply()

    def with_orders(self, orders: Sequence[Order]) -> Self:
        other = copy(self)
        other.plan = replace(self.plan, orders=orders)
        other._supply()
        return other

    def never_waiting_for_materials(self) -> Self:
        other = copy(self)
        other.claims = {}
        return other

    def carry_out(self, durations: np.ndarray) -> Runs:
        starts, finishes = np.empty_like(durations), np.empty_like(durations)
        runs = Runs(durations, starts, finishes, np.zeros(durations.shape[1], np.int32), defaultdict(int))
        supplied = self._supplied_from(durations)
        for place in self.order:
            start, extent = starts[place], durations[place]
            if pauses := self.pauses[place]:
                extent = extent + paused_before(extent, pauses, self.planned[place, 0], extent)
            start[:] = self._floors[place]
            for _, bound in self._bounds(runs, place, extent):
                np.maximum(start, bound, out=start)
            for material, bound in supplied.get(place, ()):
                runs.waited[material] += int(np.maximum(bound - start, 0).sum())
                np.maximum(start, bound, out=start)
            finishes[place] = start + extent
            np.maximum(runs.ends, self.lookups.end(self.clocks[place], finishes[place]), out=runs.ends)
        return runs

    def driving(self, runs: Runs) -> np.ndarray:
        """Whether each activity lies on a chain of links and crew links that sets the run's end."""
        drives = np.zeros(runs.starts.shape, bool)
        for place in reversed(self.order):
            drives[place] |= self.lookups.end(self.clocks[place], runs.finishes[place]) == runs.ends
            if drives[place].any():
                for before, bound in self._bounds(runs, place, runs.finishes[place] - runs.starts[place]):
                    drives[before] |= drives[place] & (bound == runs.starts[place])
        return drives

    def by_clock(self, places: np.ndarray) -> Iterator[tuple[Clock, np.ndarray | slice]]:
        """The rows of `places` whose activities share each clock."""
        if not clocks(self.project).several:
            yield self.clocks[0], slice(None)
            return
        rows = defaultdict(list)
        for row, place in enumerate(places.tolist()):
            rows[self.clocks[place]].append(row)
        yield from ((clock, np.array(own)) for clock, own in rows.items())

    def instants(self, places: np.ndarray, marks: np.ndarray) -> np.ndarray:
        """When work begins at marks that have a row for each of `places`."""
        instants = np.empty_like(marks)
        for clock, rows in self.by_clock(places):
            instants[rows] = self.lookups.begin(clock, marks[rows])
        return instants

    def claim_offsets(self, material: str, claims: Claims, durations: np.ndarray, last: bool) -> np.ndarray:
        """How far from its activity's start the first or the last period lies that works on each claim."""
        pieces = self.pieces[material]
        offsets, lengths = (rows[claims.piece] for rows in pieces.stretched(self.planned, durations))
        units = (pieces.end - pieces.first)[claims.piece, None]
        return offsets + np.maximum(((claims.unit[:, None] + last) * lengths - last) // units, 0)

    def _bounds(self, runs: Runs, place: int, extent: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        """The start that each link and crew link allows."""
        for link, tie in zip(self.project.activities[place].predecessors, self._ties[place], strict=True):
            marks = runs.finishes if link.type[0] == "F" else runs.starts
            bound = self.lookups.earliest(tie.rule, marks[tie.before])
            yield tie.before, bound - extent if link.type[1] == "F" else bound
        for before in self.follows[place]:
            freed = self.lookups.end(self.clocks[before], runs.finishes[before])
            yield before, self.lookups.count(self.clocks[place], freed)

    def _supplied_from(self, durations: np.ndarray) -> dict[int, list[tuple[str, np.ndarray]]]:
        """For each activity, the first start from which it never runs short of each material."""
        bounds = defaultdict(list)
        for material, (claims, _) in self.claims.items():
            if len(claims.piece):
                places = self.pieces[material].activity[claims.piece]
                arrivals = [
                    self.clocks[a].count(t - 1) for a, t in zip(places, claims.period.tolist(), strict=True)
                ]
                starts = np.array(arrivals)[:, None] - self.claim_offsets(
                    material, claims, durations, last=False
                )
                users, first_rows = np.unique(places, return_index=True)
                for place, own in zip(users.tolist(), np.split(starts, first_rows[1:]), strict=True):
                    bounds[place].append((material, own.max(axis=0)))
        return bounds

    def _in_order(self) -> list[int]:
        if not any(self.follows):
            return list(self.project.cpm.link_order)
        befores = (
            [*(tie.before for tie in ties), *own] for ties, own in zip(self._ties, self.follows, strict=True)
        )
        return list(TopologicalSorter(dict(enumerate(befores))).static_order())

    def _pieces(self) -> dict[str, Pieces]:
        rows: dict[str, list[tuple[int, Piece]]] = {name: [] for name in usable_ids(self.project)}
        for place, activity in enumerate(self.project.activities):
            for name, rate in activity.uses.items():
                rows[name] += [
                    (place, piece) for piece in pieces_of(rate, activity.duration, self.pauses[place])
                ]
        return {name: Pieces(own, self.pauses) for name, own in rows.items()}

    def _supply(self) -> None:
        self.stocks: dict[str, Stock] = {}
        self.claims: dict[str, tuple[Claims, Claims]] = {}
        horizon = self.project.horizon
        for material in self.project.materials:
            pieces = self.pieces[material.id]
            piece, unit = units_of(pieces)
            marks = (
                self.planned_starts[pieces.activity] + pieces.stretched(self.planned, self.planned)[0][:, 0]
            )
            instants = self.instants(pieces.activity[piece], marks[piece] + unit)
            demand = np.bincount(instants, pieces.rate[piece], horizon).tolist()
            stock = self.stocks[material.id] = stock_under(self.project, material, demand, self.plan.orders)
            self.claims[material.id] = claims_on(stock.used, material.initial_stock, pieces, instants)
