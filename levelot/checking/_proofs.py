"""Quick proofs that no plan fits the site limits. Where they find none, there may still be no plan."""

import math
from collections.abc import Iterator

import numpy as np

from levelot.model._cpm import critical_path
from levelot.model._items import Material, Resource
from levelot.model._modes import least_peak, mode_windows
from levelot.model._project import Project, clocks, has_modes, mode_network, pinned_by_progress
from levelot.model._site_limits import capacities, first_delivery, is_limited, pinned_use, tolerance
from levelot.model._values import peak_of

# A long sum is off by less than this part of itself.
_ROUNDING = 1e-8
# The check lets a stock run short by a tenth of this part of the whole demand.
_SHORTAGE = 1e-6
_MOST_BEGINNINGS = 30
# Activities, up to which the CPM's passes are run again for each deadline that is tried.
_MOST_TO_PASS_AGAIN = 5000


def reason_nothing_fits(project: Project, deadline: int | None = None) -> str | None:
    """Why no plan finishes by `deadline`, which may be anywhere from the least length to the horizon."""
    return Prover(project).reason(project.horizon if deadline is None else deadline)


def total_reason(project: Project) -> str | None:
    """Why no choice of modes keeps a material's total limit."""
    for material in (m for m in project.materials if m.total_limit is not None):
        least = math.fsum(min(activity.totals(material.id)) for activity in project.activities)
        if least * (1 - _ROUNDING) > material.most_in_all:
            basis = "even with each activity in its most sparing mode, " * has_modes(project)
            return (
                f"{basis}{least:.10g} of {material.id!r} is used, "
                f"and its total_limit is {material.total_limit:.10g}"
            )
    return None


def unfit_modes(project: Project, dates_hold: bool = True) -> dict[tuple[int, int], str]:
    """By an activity's position and a mode: why no plan can have it."""
    if not has_modes(project):
        return {}
    most = {r.id: float(np.max(r.capacity)) for r in project.resources if r.capacity is not None}
    limited = [material for material in project.materials if material.total_limit is not None]
    least = {m.id: math.fsum(min(a.totals(m.id)) for a in project.activities) for m in limited}
    unfit = {}
    for place, (activity, windows) in enumerate(zip(project.activities, mode_windows(project), strict=True)):
        for mode, uses in enumerate(activity.all_uses if activity.modes else ()):
            if dates_hold and all(window.mode != mode for window in windows):
                unfit[place, mode] = f"its duration of {activity.durations[mode]} does not fit the dates"
            for name in uses.keys() & most.keys():
                if (need := peak_of(uses[name])) > most[name] + tolerance(most[name]):
                    unfit[place, mode] = f"it needs {need:.10g} of {name!r}, which has {most[name]:.10g}"
            for material in limited:
                totals = activity.totals(material.id)
                used = least[material.id] - min(totals) + totals[mode]
                if totals[mode] > min(totals) and used * (1 - _ROUNDING) > material.most_in_all:
                    unfit[place, mode] = f"it would take {material.id!r} over its total_limit"
    return unfit


class Prover:
    """Its arrays have one entry for each unit of work. Periods are indexed from 0.

    An activity with modes is one unit: the least that any mode uses, somewhere within the widest window.
    """

    def __init__(self, project: Project) -> None:
        self._project = project
        durations = np.array([1 if a.modes else a.duration for a in project.activities])
        self._owners = np.repeat(np.arange(len(durations)), durations)
        self._units = np.arange(len(self._owners)) - (np.cumsum(durations) - durations)[self._owners]
        self._working = self._working_periods()
        self._earliest = self._periods(np.array([min(w.early for w in own) for own in mode_windows(project)]))
        self._uses: dict[str, tuple[np.ndarray, np.ndarray]] = {}
        self._needs: dict[str, tuple[float, str]] = {}
        self._users: dict[str, list[int]] = {}
        for place, activity in enumerate(project.activities):
            for name in activity.uses if activity.duration else ():
                self._users.setdefault(name, []).append(place)
        # With a latest finish or a calendar's days off, a window's end need not move with the deadline.
        self._ends_move = not clocks(project).several and not any(
            a.latest_finish is not None or any(link.calendar for link in a.predecessors)
            for a in project.activities
        )

    def reason(self, deadline: int) -> str | None:
        project = self._project
        if (late_marks := self._late_marks(deadline)) is None:
            return f"no choice of modes keeps the links and ends by period {deadline}"
        if reason := total_reason(project):
            return reason
        latest = np.minimum(self._periods(late_marks), deadline - 1)
        for material in project.materials:
            if material.id in self._users and (reason := self._supply_reason(material, latest)):
                return reason
        for resource in project.resources:
            limited = resource.id in self._users and is_limited(project, resource)
            if limited and (reason := next(self._capacity_reasons(resource, latest, deadline), None)):
                return reason
        return None

    def _working_periods(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each calendar: which units follow it, and the periods that it works."""
        project = self._project
        numbers: dict[str | None, int] = {}
        followed = np.array([numbers.setdefault(a.calendar, len(numbers)) for a in project.activities])
        return [
            (
                np.flatnonzero(followed[self._owners] == number),
                np.array(clocks(project).of(name).periods([(1, project.horizon)]), int) - 1,
            )
            for name, number in numbers.items()
        ]

    def _late_marks(self, deadline: int) -> np.ndarray | None:
        """No activity's first unit comes after these, if the project ends by the deadline."""
        project = self._project
        if has_modes(project):
            if (windows := mode_network(project).windows(deadline)) is None:
                return None
            rows = zip(project.activities, windows, strict=True)
            return np.array([max(w.late + (w.duration - 1) * bool(a.modes) for w in own) for a, own in rows])
        if self._ends_move or deadline == project.horizon or len(project.activities) > _MOST_TO_PASS_AGAIN:
            return np.array(project.cpm.late_marks) - (project.horizon - deadline) * self._ends_move
        return np.array(critical_path(project.activities, deadline, clocks(project)).late_marks)

    def _periods(self, starts: np.ndarray) -> np.ndarray:
        """Each unit's period, when the activities start at these marks."""
        marks = starts[self._owners] + self._units
        periods = np.zeros_like(marks)
        for own, working in self._working:
            periods[own] = working[marks[own]]
        return periods

    def _use_of(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """The units that use the resource or material, and their rates."""
        if name not in self._uses:
            users = [self._project.activities[place] for place in self._users[name]]
            units = np.flatnonzero(np.isin(self._owners, self._users[name]))
            rates = np.concatenate(
                [
                    [min(a.totals(name))] if a.modes else np.full(a.duration, a.uses[name], float)
                    for a in users
                ]
            )
            self._uses[name] = units[rates > 0], rates[rates > 0]
        return self._uses[name]

    def _supply_reason(self, material: Material, latest: np.ndarray) -> str | None:
        """Until an order can arrive, there is only the stock and what is on order. Expiry is left aside."""
        if (first := first_delivery(self._project, material)) <= 1:
            return None
        units, rates = self._use_of(material.id)
        for period in sorted({first, *(period for period, _ in material.on_order if period < first)}):
            needed = rates[latest[units] < period - 1].sum()
            arrived = sum(quantity for due, quantity in material.on_order if due < period)
            if needed > material.initial_stock + arrived + _SHORTAGE * rates.sum():
                delivery = "first possible delivery" if period == first else "delivery that is on order"
                return (
                    f"even with all work as late as it can be, {needed:.10g} of {material.id!r} is needed "
                    f"before its {delivery} in period {period}, "
                    f"and the initial stock is {material.initial_stock:.10g}"
                    + (f", with {arrived:.10g} on order by then" if arrived else "")
                )
        return None

    def _capacity_reasons(self, resource: Resource, latest: np.ndarray, deadline: int) -> Iterator[str]:
        units, rates = self._use_of(resource.id)
        is_open = ~np.isin(self._owners[units], list(pinned_by_progress(self._project)))
        units, rates = units[is_open], rates[is_open]
        if not len(units):
            return
        # Work that has begun may exceed the limit, so only what it leaves is of use to other work.
        capacity = np.array(capacities(self._project, resource) or [], float)
        limits = capacity[:deadline].copy()
        for period, use in pinned_use(self._project, resource).items():
            capacity[period - 1] -= use
        capacity = np.maximum(capacity[:deadline], 0)
        allowed = capacity + tolerance(limits)
        earliest, latest = self._earliest[units], latest[units]
        if (largest := self._largest_need(resource.id))[0] > allowed.max():
            yield (
                f"activity {largest[1]!r} alone needs {largest[0]:.10g} of "
                f"{resource.id!r}, which has {capacity.max():.10g}"
            )
        working_before = np.append(0, np.cumsum(capacity > 0))
        stranded = (working_before[latest + 1] == working_before[earliest]) & (rates > tolerance(0))
        for first in np.flatnonzero(stranded)[:1]:
            yield (
                f"activity {self._owner(units[first])!r} needs {resource.id!r} within periods "
                f"{earliest[first] + 1}..{latest[first] + 1}, when there is none of it"
            )
        if not math.isfinite(capacity.max()):
            return
        beginnings = np.unique(earliest)
        stride = -(-len(beginnings) * len(rates) // (_MOST_BEGINNINGS * max(len(rates), 30_000)))
        for begin in beginnings[::stride].tolist():
            inside = earliest >= begin
            work = np.cumsum(np.bincount(latest[inside], rates[inside], deadline)[begin:])
            too_much = work > np.cumsum(allowed[begin:]) * (1 + _ROUNDING)
            if too_much.any():
                length = int(np.argmax(too_much)) + 1
                yield (
                    f"work that must fall in periods {begin + 1}..{begin + length} "
                    f"needs {work[length - 1]:.10g} unit-periods of {resource.id!r}, "
                    f"which has {capacity[begin : begin + length].sum():.10g}"
                )

    def _largest_need(self, name: str) -> tuple[float, str]:
        """The highest rate that an activity which can move has in each of its modes, and that activity."""
        if name not in self._needs:
            past = pinned_by_progress(self._project)
            users = (self._project.activities[place] for place in self._users[name] if place not in past)
            self._needs[name] = max(((least_peak(a, name), a.id) for a in users), key=lambda need: need[0])
        return self._needs[name]

    def _owner(self, unit: int) -> str:
        return self._project.activities[self._owners[unit]].id
