"""Before costs are searched: a schedule within the limits, and the nearest dates at which it is valid.

The search treats every finish date as soft, and the deadline too. What it finds is then held against the very
project that a run would solve, so a deadline or a date that comes from here always works.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from levelot._solving._restrictions import beside_hammocks
from levelot.checking._check import schedule_faults
from levelot.checking._proofs import Prover, reason_nothing_fits, total_reason
from levelot.evaluation._guide import guide_for
from levelot.heuristics._control import Control
from levelot.heuristics.shortest._fits import Due, fit_by_annealing, limits_only, shortest_unsplit
from levelot.model._changes import changed
from levelot.model._costs import Cost
from levelot.model._deadlines import is_the_files, with_latest_finishes
from levelot.model._modes import in_modes, least_peak
from levelot.model._movable import usable_float
from levelot.model._narrowing import finish_after, with_windows_narrowed
from levelot.model._plan import Plan, Schedule, finish_periods, modes_of, with_modes
from levelot.model._project import Project, clocks, first_modes, has_modes, pinned_by_progress
from levelot.model._site_limits import first_delivery, is_limited, tolerance
from levelot.model._validation import MOST_CALENDAR_CELLS, MOST_PERIODS, MOST_PROFILE_CELLS, lists_by_period

# Parts of the time that is left. Each search ends as soon as it has what it looks for.
_UNSPLIT_SHARE, _UNSPLIT_SHARE_WITH_SPLITS, _SPLIT_SHARE = 0.6, 0.35, 0.4
_UNSPLIT_SHARE_WITH_MODES, _MODES_SHARE = 0.1, 0.85
# With several calendars or float to keep, work one after another is given this many times its periods.
_SPARE_FACTOR = 5
# What a period counts, where one of the project's length counts 1: after a date that must hold, after a
# deadline that must, after a date that may give way, and for work that only leads to such a date.
_HARD_DATE, _HARD_DEADLINE, _SOFT_DATE, _LEADING = 1e10, 1e7, 1e4, 1e-4


class Leeway(NamedTuple):
    """What a run lets give way to its limits."""

    deadline: bool = False
    file_dates: bool = False


@dataclass(frozen=True)
class Fit:
    """A schedule within the limits, and what has to give way for it.

    `slipped` has later periods for a planning file's dates, and `finishes` for any other `latest_finish`.
    """

    schedule: Schedule
    deadline: int | None = None
    slipped: Mapping[str, int] | None = None
    finishes: Mapping[str, int] = field(default_factory=dict)

    @property
    def needs_no_change(self) -> bool:
        return self.deadline is None and self.slipped is None and not self.finishes

    def is_within(self, leeway: Leeway) -> bool:
        dates_may = not self.finishes and (self.slipped is None or leeway.file_dates)
        return dates_may and (self.deadline is None or leeway.deadline)

    def applied_to(self, project: Project) -> Project:
        if self.needs_no_change:
            return project
        values = {f"{name}.latest_finish": last for name, last in self.finishes.items()}
        return changed(project, set=values, deadline=self.deadline or project.horizon, slipped=self.slipped)


def has_limits(project: Project) -> bool:
    """Whether a schedule that keeps the links and windows can still fail to fit."""
    capacities = any(is_limited(project, resource) for resource in project.resources)
    supplies = (first_delivery(project, m) > 1 or m.total_limit is not None for m in project.materials)
    return capacities or any(supplies)


def with_file_dates_lifted(project: Project, deadline: int) -> Project:
    dated = (name for name, due in project.due_dates.items() if due is not None)
    return changed(project, deadline=deadline, slipped=dict.fromkeys(dated, deadline))


def roomy(project: Project) -> Project:
    """The project at a deadline that leaves room for work to wait, if any does."""
    longest, horizon = _longest_horizon(project), max(project.cpm.length, 10)
    if _is_beyond_any_deadline(project):
        return with_file_dates_lifted(project, max(project.horizon, 1))
    while True:
        horizon = min(2 * horizon, longest)
        trial = with_file_dates_lifted(project, max(horizon, project.horizon))
        prover = Prover(_without_finish_dates(trial))
        if horizon == longest or not prover.reason(max(2 * horizon // 3, project.cpm.length)):
            return trial


def find_fit(project: Project, control: Control, leeway: Leeway) -> Fit | None:
    """The fit that needs least to give way: finish dates count first, and then the deadline."""
    return _FitSearch(project, control, leeway).best()


def nearest_fit(project: Project, schedule: Schedule) -> Fit | None:
    """For a schedule within the limits: the least that has to give way, allowing for float to keep."""
    plan = Plan(
        project="",
        segments=dict(zip((a.id for a in project.activities), schedule, strict=True)),
        orders=(),
        cost=Cost(),
        modes=modes_of(project, schedule),
    )

    def holds(fit: Fit) -> bool:
        return not schedule_faults(with_windows_narrowed(fit.applied_to(project)), plan)

    if holds(Fit(schedule)):
        return Fit(schedule)
    ends = finish_periods(project, schedule)
    length, longest = max(project.horizon, *ends), _longest_horizon(project)
    if length > longest:
        return None
    # Kept float has to lie after the work, and a window counts unsplit work, so dates may need a margin.
    most = min(longest - length, _SPARE_FACTOR * length + _float_in_periods(project))
    most *= "keep_float" in project.options or any(len(own) > 1 for own in schedule)
    dated, past = changed(project, deadline=length), pinned_by_progress(project)
    limits = {
        a.id: (a.latest_finish, ends[place])
        for place, a in enumerate(dated.activities)
        if a.latest_finish is not None and place not in past
    }

    def giving_way(files: bool, others: bool, margin: int) -> Fit:
        late = {name: end + margin for name, (last, end) in limits.items() if end + margin > last}
        slipped = {name: end for name, end in late.items() if project.due_dates.get(name) is not None}
        finishes = {name: end for name, end in late.items() if name not in project.due_dates}
        return Fit(schedule, length + most, slipped if files else None, finishes if others else {})

    for files, others in dict.fromkeys(
        [(False, False), (bool(project.due_dates), False), (False, True), (bool(project.due_dates), True)]
    ):
        if holds(giving_way(files, others, most)):
            fit = giving_way(files, others, _least(lambda m: holds(giving_way(files, others, m)), most))  # noqa: B023
            deadline = length + _least(lambda m: holds(replace(fit, deadline=length + m)), most)  # noqa: B023
            # With no date to move, a deadline that stays still frees what the file's own finish held.
            stays = deadline == project.horizon and (files or others)
            return replace(fit, deadline=None if stays else deadline)
    return None


def _least(holds: Callable[[int], bool], most: int) -> int:
    """The first number from which on it holds, given that it does at `most`."""
    return 0 if not most or holds(0) else bisect_left(range(most), True, 1, key=holds)


class _FitSearch:
    def __init__(self, project: Project, control: Control, leeway: Leeway) -> None:
        self._project, self._control, self._leeway = project, control, leeway
        self._free = _without_finish_dates(roomy(project))
        prover, deadlines = Prover(self._free), range(max(project.horizon, 1), self._free.horizon + 1)
        # No deadline before this one can work.
        self._least = deadlines.start + bisect_left(deadlines, True, key=lambda end: not prover.reason(end))
        self._halfway_from = self._least

    def best(self) -> Fit | None:
        project, control = self._project, self._control
        if self._least > self._free.horizon or _is_beyond_any_deadline(project):
            return None
        may_gain = "keep_float" in project.options or any(
            a.most_segments > 1 or a.modes for a in project.activities
        )
        share = _UNSPLIT_SHARE_WITH_SPLITS if may_gain else _UNSPLIT_SHARE
        share = _UNSPLIT_SHARE_WITH_MODES if has_modes(project) else share
        fit = self._unsplit(self._free, share)
        if fit is None and (longest := _longest_horizon(project)) > self._free.horizon:
            fit = self._unsplit(_without_finish_dates(with_file_dates_lifted(project, longest)), share)
        if fit and (fit.needs_no_change or not may_gain):
            return fit
        spent = control.stopwatch(_MODES_SHARE if has_modes(project) else _SPLIT_SHARE)
        if not (self._leeway.deadline and has_modes(project)) and not (fit and fit.is_within(self._leeway)):
            fit = self._annealed(project, control.stopwatch(_SPLIT_SHARE / 2)) or fit
        fit = fit or self._annealed(
            changed(project, deadline=self._free.horizon), control.stopwatch(_SPLIT_SHARE / 2)
        )
        fit = fit or self._annealed(self._free, spent)
        while fit and spent() < 1 and (better := self._tightened(fit, spent)):
            fit = better
        return fit

    def _unsplit(self, free: Project, share: float) -> Fit | None:
        """In one choice of modes."""
        dues, modes = self._dues(free), first_modes(free)
        limits = limits_only(guide_for(in_modes(free, modes)))
        if has_modes(free) and reason_nothing_fits(limits):
            return None
        deadline = Due(self._project.horizon, 0 if self._leeway.deadline else _HARD_DEADLINE)

        def search(reserved: Project, part: float) -> Schedule | None:
            return shortest_unsplit(reserved, dues, deadline, self._least, self._control, share * part)

        schedule = beside_hammocks(limits, search)
        return nearest_fit(self._project, with_modes(free, schedule, modes)) if schedule else None

    def _dues(self, free: Project) -> dict[str, Due]:
        dated = changed(self._project, deadline=free.horizon)
        rows = zip(dated.activities, with_windows_narrowed(dated).activities, strict=True)
        dues = {}
        for stated, narrowed in rows:
            if narrowed.latest_finish is None:
                continue
            if stated.id not in dated.due_dates:
                price = _SOFT_DATE if stated.latest_finish is None else _HARD_DATE
            elif not self._leeway.file_dates:
                price = _HARD_DATE
            else:
                price = _LEADING if dated.due_dates[stated.id] is None else _SOFT_DATE
            dues[stated.id] = Due(narrowed.latest_finish, price)
        # Unlike float to keep, what may not move is held to its early dates whatever the deadline.
        for place, periods in usable_float(dated).items():
            id_, last = dated.activities[place].id, finish_after(dated, place, periods)
            if id_ not in dues or last <= dues[id_].last:
                dues[id_] = Due(last, _HARD_DATE)
        return dues

    def _annealed(
        self, target: Project, spent: Callable[[], float], near: Schedule | None = None
    ) -> Fit | None:
        """A fit for the project, from a schedule that is valid in `target`. Work may be split for it."""
        target = limits_only(guide_for(with_windows_narrowed(target)))
        if reason_nothing_fits(target):
            return None
        schedule = beside_hammocks(target, lambda own, _: fit_by_annealing(own, self._control, spent, near))
        return nearest_fit(self._project, schedule) if schedule else None

    def _tightened(self, fit: Fit, spent: Callable[[], float]) -> Fit | None:
        """One that asks less of the dates, or else of the deadline."""
        for target, part in self._targets(fit):
            until = spent() + part * (1 - spent())
            if better := self._annealed(target, lambda: spent() / until, fit.schedule):  # noqa: B023
                return better
        return None

    def _targets(self, fit: Fit) -> Iterator[tuple[Project, float]]:
        """Each with its part of the time. The next is asked for only if no fit is found for one."""
        project = fit.applied_to(self._project)
        late = {*(fit.slipped or ()), *fit.finishes}
        rows = zip(project.activities, project.cpm.windows, strict=True)
        if sooner := {
            a.id: a.latest_finish - 1
            for a, w in rows
            if a.id in late and a.latest_finish and a.latest_finish > w.ef
        }:
            yield replace(project, activities=with_latest_finishes(project.activities, sooner)), 0.5
        while project.horizon > self._halfway_from + 2:
            middle = (project.horizon + self._halfway_from) // 2
            yield changed(project, deadline=middle), 0.1
            self._halfway_from = middle + 1
        if project.horizon > self._least:
            yield changed(project, deadline=project.horizon - 1), 1.0


def _is_beyond_any_deadline(project: Project) -> bool:
    """Whether work that can move needs more of a resource than there ever is, or a total is too low."""
    limits = {r.id: np.max(r.capacity) for r in project.resources if r.capacity is not None}
    work = (
        a
        for place, a in enumerate(project.activities)
        if a.duration and place not in pinned_by_progress(project)
    )
    return bool(total_reason(project)) or any(
        least_peak(a, name) > limits[name] + tolerance(limits[name])
        for a in work
        for name in a.uses
        if name in limits
    )


def _without_finish_dates(project: Project) -> Project:
    """But for those that hold begun work in place."""
    past = pinned_by_progress(project)
    free = (
        a.id
        for place, a in enumerate(project.activities)
        if a.latest_finish is not None and place not in past
    )
    return replace(project, activities=with_latest_finishes(project.activities, dict.fromkeys(free)))


def _float_in_periods(project: Project) -> int:
    keep = project.options.get("keep_float", "")
    return _SPARE_FACTOR * int(keep) if keep.isdigit() else 0


def _longest_horizon(project: Project) -> int:
    """Enough to run everything one after another, as far as the lists by period and the size limits reach."""
    waiting = max((first_delivery(project, material) for material in project.materials), default=0)
    lags = sum(max(link.lag, 0) for activity in project.activities for link in activity.predecessors)
    serial = project.horizon + waiting + lags + sum(max(a.durations) for a in project.activities)
    if clocks(project).several or "keep_float" in project.options:
        serial = _SPARE_FACTOR * serial + _float_in_periods(project)
    rows = len(project.resources) + len(project.materials)
    own_lists = lists_by_period([r for r in project.resources if not is_the_files(r)])
    longest = min(
        serial,
        MOST_PERIODS,
        MOST_PROFILE_CELLS // 10 // max(rows, 1),
        MOST_CALENDAR_CELLS // 10 // (len(project.calendars) + 1),
        *(len(values) for _, values in own_lists),
    )
    return max(longest, project.horizon, 1)
