"""Each period's moves, links and prices, as arrays.

A state's key has a field of bits for each activity, which holds the number of its stage. Everything about a
move adds up over the activities, so a step is the sum of its moves' rows.
"""

from collections.abc import Collection, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from levelot.exact.dp._effort import Effort, TooLarge
from levelot.exact.dp._links import DelayLink, float_of, links_among
from levelot.exact.dp._moves import Move, Mover, Stage
from levelot.exact.dp._supplies import Supplies, supplies_by_period
from levelot.model._profiles import levelled_periods
from levelot.model._project import Project
from levelot.model._site_limits import capacities, tolerance
from levelot.model._values import at

# The first columns of a row of amounts: a cost, then each resource's level on the job.
COST, LEVELS = 0, 1
# The columns of a row of codes. Among the work that is under way, and would pay for a split: that which goes
# on in this period, and that which has run in it and is still not finished.
KEY, GOES_ON, RUNNING, CHOSEN = range(4)
MOST_BITS = 62
# Python lists the moves, at about 100,000 a second. A material's prices take room by the periods squared.
_MOST_MOVES, _MOST_PRICES = 500_000, 20_000_000
# More than adding up rates in another order can change their sum by.
_ROUNDING = 1e-14

_ACTIVITY = np.dtype([(name, np.int64) for name in ("place", "shift", "field", "first_move", "end_of_links")])
_LINK = np.dtype([(name, np.int64) for name in ("before", "from_end", "to_end", "table")])
_METER = np.dtype([(name, float) for name in ("most", "square_cost", "excess_cost", "excess_above")])
_STOCK = np.dtype([("initial", float), ("holding_cost", float)])


class Moves(NamedTuple):
    """Two rows for each stage of each activity: to wait, and to work."""

    exists: np.ndarray
    amounts: np.ndarray
    codes: np.ndarray
    earliest: np.ndarray
    latest: np.ndarray
    # The units that the activity has done before the move.
    done: np.ndarray


class Changes(NamedTuple):
    """The prices of a change between the last period and this one."""

    acquire: np.ndarray
    release: np.ndarray
    # For each byte of a set of activities, the cost of splitting them.
    splits: np.ndarray


class Period(NamedTuple):
    """After the levels, a row of amounts has demands, uses for `meters`, and totals so far for `stocks`."""

    first_demand: int
    first_use: int
    first_total: int
    # Those that can move now, each after its predecessors. `links` are in the order of their successors.
    activities: np.ndarray
    links: np.ndarray
    least: np.ndarray
    moves: Moves
    # The amounts of the activities that are over.
    past: np.ndarray
    changes: Changes
    supplies: Supplies
    # For each resource's use, and each material's use so far. Empty if the project has no need of them.
    meters: np.ndarray
    stocks: np.ndarray


def periods_of(project: Project, effort: Effort) -> list[Period]:
    # A milestone needs a place in the state only if its delay has a cost.
    kept = {place for place, a in enumerate(project.activities) if a.duration or a.delay_cost}
    fewest_moves = sum(project.activities[place].duration * (float_of(project, place) + 1) for place in kept)
    if fewest_moves > _MOST_MOVES or max(len(project.materials), 1) * project.horizon**2 > _MOST_PRICES:
        raise TooLarge("it has too many periods")
    links = links_among(project, kept)
    layout, moves = _Layout(project, links), _moves_by_period(project, kept, links, effort)
    periods = []
    for supplies, now, following in zip(supplies_by_period(project), moves, [*moves[1:], {}], strict=True):
        effort.check()
        periods.append(layout.period(supplies, now, following))
    return periods


def _moves_by_period(
    project: Project, kept: Collection[int], links: Sequence[DelayLink], effort: Effort
) -> list[dict[int, list[Move]]]:
    own = [{*levelled_periods(project, r), project.horizon + 1} for r in project.resources]
    levelled = [[period + 1 in periods for periods in own] for period in range(project.horizon + 1)]
    by_period: list[dict[int, list[Move]]] = [{} for _ in levelled]
    count = 0
    for place in (place for place in project.cpm.link_order if place in kept):
        for period, moves in Mover(project, place, links, levelled).periods():
            by_period[period][place] = moves
            if (count := count + len(moves)) > _MOST_MOVES:
                raise TooLarge("its activities have too many ways to run")
        effort.check()
    return by_period


class _Instant:
    """How the states between two periods are numbered."""

    def __init__(self, project: Project, moves: dict[int, list[Move]]) -> None:
        self.stages: dict[int, dict[Stage, int]] = {}
        self.shifts: dict[int, int] = {}
        self.split_bits: dict[int, int] = {}
        shift = 0
        # Keys sort by their highest fields, so those go to the first activities, which the others wait for.
        for place, own in reversed(moves.items()):
            activity, stages = project.activities[place], sorted({move.source for move in own})
            self.stages[place] = {stage: number for number, stage in enumerate(stages)}
            self.shifts[place], shift = shift, shift + (len(stages) - 1).bit_length()
            if activity.split_cost and any(
                0 < m.source.done < activity.duration and not m.is_on for m in own
            ):
                self.split_bits[place] = 1 << len(self.split_bits)
        if max(shift, len(self.split_bits)) > MOST_BITS:
            raise TooLarge("too many of its activities can move at once")

    def key(self, place: int, stage: Stage) -> int:
        return self.stages[place][stage] << self.shifts[place] if place in self.stages else 0


class _Layout:
    def __init__(self, project: Project, links: Sequence[DelayLink]) -> None:
        self._project, self._links = project, links
        self._least = np.zeros((len(links), max((len(link.least) for link in links), default=0)), np.int64)
        for row, link in zip(self._least, links, strict=True):
            row[: len(link.least)] = link.least
        limits = [(r, capacities(project, r)) for r in project.resources]
        is_metered = any(own is not None or r.square_cost or r.excess_cost for r, own in limits)
        self._metered = limits if is_metered else []
        self._stocked = project.materials if any(m.initial_stock for m in project.materials) else ()
        groups = limits, project.materials, self._metered, self._stocked
        _, *self._firsts, self._width = accumulate(map(len, groups), initial=LEVELS)
        self._past = np.zeros(self._width)

    def period(
        self, supplies: Supplies, now: dict[int, list[Move]], following: dict[int, list[Move]]
    ) -> Period:
        """Call it for each period in turn."""
        before, after = _Instant(self._project, now), _Instant(self._project, following)
        position = {place: index for index, place in enumerate(now)}
        activities, links, rows = [], [], 0
        for place in now:
            links += [
                (position[link.before.place], link.before.which, link.after.which, table)
                for table, link in enumerate(self._links)
                if link.after.place == place and link.before.place in now
            ]
            count = len(before.stages[place])
            activities.append(
                (place, before.shifts[place], 2 ** (count - 1).bit_length() - 1, rows, len(links))
            )
            rows += 2 * count
        past = self._past.copy()
        for place in now.keys() - following.keys() if self._stocked else ():
            self._past[self._firsts[-1] :] += self._used(place, self._project.activities[place].duration)
        first_demand, first_use, first_total = self._firsts
        return Period(
            first_demand,
            first_use,
            first_total,
            np.array(activities, _ACTIVITY),
            np.array(links, _LINK),
            self._least,
            self._moves(now, before, after, rows),
            past,
            self._changes(supplies.period - 1, before),
            supplies,
            *self._meters_and_stocks(supplies.period - 1),
        )

    def _moves(self, now: dict[int, list[Move]], before: _Instant, after: _Instant, rows: int) -> Moves:
        def integers(*shape: int) -> np.ndarray:
            return np.zeros((rows, *shape), np.int64)

        amounts = np.zeros((rows, self._width))
        table, first = (
            Moves(np.zeros(rows, bool), amounts, integers(3), integers(2), integers(2), integers()),
            0,
        )
        for place, moves in now.items():
            duration = self._project.activities[place].duration
            for move in moves:
                row = first + 2 * before.stages[place][move.source] + move.works
                table.exists[row], table.amounts[row] = True, self._amounts(place, move)
                table.codes[row] = (
                    after.key(place, move.target),
                    before.split_bits.get(place, 0) * (move.is_on and 0 < move.source.done < duration),
                    after.split_bits.get(place, 0) * (move.is_on and move.target.done < duration),
                )
                table.earliest[row], table.latest[row] = move.earliest, move.latest
                table.done[row - move.works : row - move.works + 2] = move.source.done
            first += 2 * len(before.stages[place])
        return table

    def _amounts(self, place: int, move: Move) -> list[float]:
        activity, unit = self._project.activities[place], move.source.done
        names = [m.id for m in self._project.materials] + [resource.id for resource, _ in self._metered]
        works = move.works and activity.duration
        rates = [at(activity.uses.get(name, 0), unit) if works else 0 for name in names]
        return [move.cost, *move.levels, *rates, *self._used(place, min(move.target.done, activity.duration))]

    def _used(self, place: int, units: int) -> list[float]:
        rates = (self._project.activities[place].uses.get(material.id, 0) for material in self._stocked)
        return [sum(rate[:units]) if isinstance(rate, Sequence) else rate * units for rate in rates]

    def _changes(self, period: int, instant: _Instant) -> Changes:
        project = self._project
        is_charged = period < project.horizon or project.release_at_end
        costs = np.zeros((len(instant.split_bits) // 8 + 1, 8))
        costs.flat[: len(instant.split_bits)] = [project.activities[x].split_cost for x in instant.split_bits]
        return Changes(
            np.array([r.acquire_cost for r in project.resources], float),
            np.array([r.release_cost * is_charged for r in project.resources], float),
            costs @ (np.arange(256) >> np.arange(8)[:, None] & 1),
        )

    def _meters_and_stocks(self, period: int) -> tuple[np.ndarray, np.ndarray]:
        if period == self._project.horizon:
            return np.zeros(0, _METER), np.zeros(0, _STOCK)
        meters = []
        for r, limits in self._metered:
            most = (
                np.inf if limits is None else (limits[period] + tolerance(limits[period])) * (1 + _ROUNDING)
            )
            meters.append((most, r.square_cost, r.excess_cost, at(r.excess_above, period)))
        stocks = [(m.initial_stock, at(m.holding_cost, period)) for m in self._stocked]
        return np.array(meters, _METER), np.array(stocks, _STOCK)
