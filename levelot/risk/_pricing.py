"""What each run costs, and where it breaks a limit.

A run is priced over the periods up to the deadline or its own end, whichever is later.
"""

from dataclasses import dataclass, field

import numpy as np

from levelot.model._clocks import EVERY_PERIOD, Clock
from levelot.model._costs import ALL_PARTS
from levelot.model._head_counts import idle_clock
from levelot.model._items import Material, Resource
from levelot.model._plan import early_start_schedule
from levelot.model._project import clocks, delay_marks, pinned_by_progress
from levelot.model._site_limits import (
    capacities,
    expiry,
    hammock_spans,
    is_limited,
    keeps_days_off,
    tolerance,
)
from levelot.model._stock import quote
from levelot.model._terms import Delivery
from levelot.results._risk import Band
from levelot.risk._carrying import Carrier, Runs
from levelot.risk._lookups import continued
from levelot.risk._pieces import split_count

_BAND_SHARES = (0.1, 0.5, 0.9)


@dataclass
class Prices:
    """Every array has a value for each run."""

    cost: dict[str, np.ndarray]
    # By resource: the periods over its capacity, and by how much at worst.
    overloads: dict[str, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)
    # By material: whether some is used after its shelf life.
    spoilt: dict[str, np.ndarray] = field(default_factory=dict)
    bands: dict[str, Band] = field(default_factory=dict)


def price(carrier: Carrier, runs: Runs, with_bands: bool = False) -> Prices:
    return _Pricing(carrier, runs).prices(with_bands)


class _Pricing:
    def __init__(self, carrier: Carrier, runs: Runs) -> None:
        self._carrier, self._runs, self._project, self._lookups = (
            carrier,
            runs,
            carrier.project,
            carrier.lookups,
        )
        self._ends = np.maximum(runs.ends, self._project.horizon)
        self._periods, self._count = int(self._ends.max()), len(runs.ends)
        self._prices = Prices({part: np.zeros(self._count) for part in ALL_PARTS})

    def prices(self, with_bands: bool) -> Prices:
        self._add_activities()
        for resource in self._project.resources:
            self._add_resource(resource, with_bands)
        for material in self._project.materials:
            self._add_material(material)
        self._prices.cost["total"] = np.sum(list(self._prices.cost.values()), axis=0)
        return self._prices

    def _add_activities(self) -> None:
        cost, runs = self._prices.cost, self._runs
        cost["overhead"] += float(self._project.overhead_cost) * runs.ends
        cost["direct"] += sum(activity.direct_cost for activity in self._project.activities)
        early_finishes = delay_marks(self._project)
        for place, activity in enumerate(self._project.activities):
            if pauses := self._carrier.pauses[place]:
                cost["split"] += float(activity.split_cost) * split_count(
                    pauses, activity.duration, runs.durations[place]
                )
            if activity.delay_cost:
                cost["delay"] += float(activity.delay_cost) * np.maximum(
                    runs.finishes[place] - early_finishes[place], 0
                )

    def _marks(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """Where each piece of a resource or material begins, and its length."""
        pieces = self._carrier.pieces[name]
        offsets, lengths = pieces.stretched(self._carrier.planned, self._runs.durations)
        return self._runs.starts[pieces.activity] + offsets, lengths

    def _rises(self, begins: np.ndarray, ends: np.ndarray, rates: np.ndarray) -> tuple[int, np.ndarray]:
        """The first boundary at which anything happens, and each run's rise in use at those from there on."""
        first = int(begins.min())
        width = int(ends.max()) + 1 - first
        cells = np.concatenate([begins, ends]).T + (np.arange(self._count) * width - first)[:, None]
        steps = np.tile(np.concatenate([rates, -rates]), self._count)
        return first, np.bincount(cells.ravel(), steps, self._count * width).reshape(self._count, width)

    def _add_resource(self, resource: Resource, with_bands: bool) -> None:
        pieces = self._carrier.pieces[resource.id]
        limited = is_limited(self._project, resource)
        shaped = resource.peak_cost or resource.square_cost or resource.excess_cost
        first, use = 0, np.zeros((self._count, 0))
        if len(pieces.rate):
            begins, lengths = self._marks(resource.id)
            self._prices.cost["use"] += resource.use_cost * (pieces.rate @ lengths)
            first, rises = self._add_leveling(resource, begins, begins + lengths)
            if not (limited or shaped or with_bands):
                return
            if clocks(self._project).several:
                first, use = self._use_on_calendars(resource, begins, begins + lengths)
            else:
                use = np.cumsum(rises[:, :-1], axis=1)
        if shaped:
            self._add_shape(resource, first, use)
        if limited:
            self._note_overloads(resource, first, use)
        if with_bands:
            self._note_band(resource, first, use)

    def _add_leveling(
        self, resource: Resource, begins: np.ndarray, ends: np.ndarray
    ) -> tuple[int, np.ndarray]:
        """A crew is held over its activity's days off, and levelled between the periods that it may work."""
        pieces, project, cost = self._carrier.pieces[resource.id], self._project, self._prices.cost
        clock = clocks(project).of(resource.calendar) if keeps_days_off(project, resource) else EVERY_PERIOD
        if clocks(project).several:
            instants = (
                np.minimum(self._carrier.instants(pieces.activity, x), self._ends) for x in (begins, ends)
            )
            begins, ends = (self._lookups.count(clock, own) for own in instants)
        first, rises = self._rises(begins, ends, pieces.rate)
        if resource.idle_cost is not None:
            self._add_heads(resource, clock, first, rises)
            return first, rises
        acquired = np.maximum(rises, 0).sum(axis=1)
        cost["acquire"] += resource.acquire_cost * acquired
        cost["release"] += resource.release_cost * acquired
        if not project.release_at_end:
            last = self._lookups.count(clock, self._ends)
            cost["release"] -= resource.release_cost * (pieces.rate @ ((ends == last) & (begins < last)))
        return first, rises

    def _add_heads(self, resource: Resource, clock: Clock, first: int, rises: np.ndarray) -> None:
        """`rises` are those of the use, at the marks of `clock` from `first` on."""
        cost, project = self._prices.cost, self._project
        ends = np.maximum(self._lookups.count(clock, self._ends) - first, 0)
        busy = np.zeros((self._count, max(rises.shape[1], 0 if project.release_at_end else int(ends.max()))))
        busy[:, : rises.shape[1] - 1] = np.cumsum(rises[:, :-1], axis=1)
        periods = self._lookups.begin(clock, first + np.arange(busy.shape[1]))
        is_paid = self._lookups.works(idle_clock(project, resource), int(periods[-1]) + 1)[periods]
        wages = float(resource.idle_cost or 0) * is_paid
        heads = on_site(busy, wages, resource.acquire_cost + resource.release_cost)
        if not project.release_at_end:
            heads = np.maximum(heads, kept_to_the_end(busy, wages, resource.release_cost, ends))
            cost["release"] -= resource.release_cost * heads[np.arange(self._count), ends - 1] * (ends > 0)
        acquired = np.maximum(np.diff(heads, axis=1, prepend=0), 0).sum(axis=1)
        cost["acquire"] += resource.acquire_cost * acquired
        cost["release"] += resource.release_cost * acquired
        cost["idle"] += (heads - busy) @ wages

    def _use_on_calendars(
        self, resource: Resource, begins: np.ndarray, ends: np.ndarray
    ) -> tuple[int, np.ndarray]:
        pieces = self._carrier.pieces[resource.id]
        parts = []
        for clock, rows in self._carrier.by_clock(pieces.activity):
            mark, rises = self._rises(begins[rows], ends[rows], pieces.rate[rows])
            instants = self._lookups.begin(clock, mark + np.arange(rises.shape[1] - 1))
            parts += [(instants, np.cumsum(rises[:, :-1], axis=1))] * bool(len(instants))
        first = min((instants[0] for instants, _ in parts), default=0)
        use = np.zeros((self._count, max((instants[-1] + 1 for instants, _ in parts), default=0) - first))
        for instants, own in parts:
            use[:, instants - first] += own
        return int(first), use

    def _add_shape(self, resource: Resource, first: int, use: np.ndarray) -> None:
        cost = self._prices.cost
        cost["peak"] += resource.peak_cost * use.max(axis=1, initial=0)
        cost["square"] += resource.square_cost * np.einsum("ij,ij->i", use, use)
        if resource.excess_cost:
            level = continued(resource.excess_above, first + use.shape[1])[first:]
            cost["excess"] += resource.excess_cost * np.maximum(use - level, 0).sum(axis=1)

    def _note_overloads(self, resource: Resource, first: int, use: np.ndarray) -> None:
        periods = first + use.shape[1]
        works = self._lookups.works(clocks(self._project).of(resource.calendar), periods)
        given = continued(np.inf if resource.capacity is None else resource.capacity, periods)
        limits = np.where(works, given, 0.0)
        if self._project.hammocks or pinned_by_progress(self._project):
            spans = hammock_spans(self._project, early_start_schedule(self._project))
            own = (capacities(self._project, resource, spans) or [])[:periods]
            limits[: len(own)] = own
        limits = limits[first:]
        over = use > limits + tolerance(limits)
        self._prices.overloads[resource.id] = (
            over.sum(axis=1),
            (use - limits).max(axis=1, initial=0, where=over),
        )

    def _note_band(self, resource: Resource, first: int, use: np.ndarray) -> None:
        ranked = use.T.astype(np.float32, order="C")
        ranked.sort(axis=1)
        levels = np.zeros((len(_BAND_SHARES), self._periods))
        levels[:, first : first + len(ranked)] = ranked[:, [rank(s, self._count) for s in _BAND_SHARES]].T
        # Sums of rates leave specks, and the sort keeps seven digits.
        digits = 5 - int(np.floor(np.log10(levels.max(initial=0) or 1)))
        self._prices.bands[resource.id] = Band(*map(tuple, (levels.round(digits) + 0.0).tolist()))

    def _add_material(self, material: Material) -> None:
        cost, pieces, periods = self._prices.cost, self._carrier.pieces[material.id], self._periods
        stock, orders = self._carrier.stocks[material.id], self._carrier.plan.orders
        for order in (order for order in orders if order.material == material.id):
            charged = quote(material, Delivery(order.period, order.quantity))
            cost["order"] += charged.delivery
            cost["purchase"] += charged.purchase

        # A unit pays `so_far` at the instant when it is used or expires, less that at its arrival.
        so_far = np.concatenate([[0], np.cumsum(continued(material.holding_cost, periods))])
        amounts = pieces.rate * (pieces.end - pieces.first)
        holding = max(material.initial_stock - amounts.sum(), 0) * so_far[self._ends]
        holding -= so_far[: len(stock.delivered)] @ stock.delivered
        for period, waste in stock.unused.items():
            holding += (
                waste * so_far[np.minimum(expiry(self._project, material, period, periods) - 1, self._ends)]
            )
        begins, lengths = self._marks(material.id)
        lengths = np.maximum(lengths, 1)
        for clock, rows in self._carrier.by_clock(pieces.activity):
            instants = self._lookups.begin(clock, np.arange(clock.count(periods)))
            summed = np.concatenate([[0], np.cumsum(so_far[instants])])
            holding += amounts[rows] @ (
                (summed[begins[rows] + lengths[rows]] - summed[begins[rows]]) / lengths[rows]
            )
        cost["holding"] += np.where(holding > 1e-12 * so_far[-1] * amounts.sum(), holding, 0)
        if material.shelf_life is not None:
            self._note_spoilage(material)

    def _note_spoilage(self, material: Material) -> None:
        claims = self._carrier.claims[material.id][1]
        places = self._carrier.pieces[material.id].activity[claims.piece]
        offsets = self._carrier.claim_offsets(material.id, claims, self._runs.durations, last=True)
        used = self._carrier.instants(places, self._runs.starts[places] + offsets) + 1
        clock, life = clocks(self._project).of(None), min(material.shelf_life or 0, self._periods)
        last = np.maximum(
            self._lookups.end(clock, self._lookups.count(clock, claims.period) + life), claims.period
        )
        self._prices.spoilt[material.id] = (used > last[:, None]).any(axis=0)


def rank(share: float, count: int) -> int:
    """The place, among sorted values, of the least that `share` of them do not exceed."""
    return max(int(np.ceil(share * count - 1e-9)) - 1, 0)


def on_site(busy: np.ndarray, wages: np.ndarray, turnover: float) -> np.ndarray:
    """`busy` has a row for each run. Nobody is needed before its first period or after its last.

    A unit is let go in any stretch in which it is never needed, and would be paid at least the `turnover`.
    """
    paid = np.concatenate([[0], np.cumsum(wages)])
    ends = np.maximum(np.searchsorted(paid, paid[:-1] + turnover), np.arange(len(wages)) + 1)
    before, after = np.maximum.accumulate(busy, 1), np.maximum.accumulate(busy[:, ::-1], 1)[:, ::-1]
    heads = np.minimum(before, after)
    for first, end in enumerate(ends[ends <= len(wages)].tolist()):
        stretch = heads[:, first:end]
        np.minimum(stretch, busy[:, first:end].max(axis=1, keepdims=True), out=stretch)
    return heads


def kept_to_the_end(busy: np.ndarray, wages: np.ndarray, release: float, ends: np.ndarray) -> np.ndarray:
    """Where the last crews are not released: those that wait out each run, as that costs less."""
    paid, periods = np.concatenate([[0], np.cumsum(wages)]), np.arange(len(wages))
    may_wait = (paid[ends, None] - paid[None, 1:] < release) & (periods < ends[:, None])
    return np.maximum.accumulate(busy * may_wait, 1) * may_wait
