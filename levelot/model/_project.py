"""The whole problem, which checks itself when it is made."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any

from levelot.model._calendar import Calendar, Timeline
from levelot.model._clocks import Clocks
from levelot.model._cpm import Cpm, critical_path, require_dates_kept
from levelot.model._errors import InputError, shown
from levelot.model._items import ELAPSED, Activity, Hammock, Material, Resource, Rule, from_one, settle
from levelot.model._mode_windows import ModeNetwork
from levelot.model._validation import (
    check_calendars,
    check_dates,
    check_demand,
    check_horizon,
    check_references,
)
from levelot.model._values import amount, flag, identifier, text, whole


def _all_of(kind: type) -> Rule:
    def rule(value: object, what: str) -> tuple[object, ...]:
        if not isinstance(value, Sequence) or not all(isinstance(item, kind) for item in value):
            raise InputError(f"{what} must be a list of {kind.__name__} objects")
        return tuple(value)

    return rule


def _day(value: object, what: str) -> date:
    if not isinstance(value, date) or isinstance(value, datetime):
        raise InputError(f"{what} is {shown(value)}; it must be a date with no time of day")
    return value


def _finishes(value: object, what: str) -> dict[str, int | None]:
    if not isinstance(value, Mapping):
        raise InputError(f"{what} is {shown(value)}; it must map activity ids to periods")
    return {name: None if last is None else whole(last, what) for name, last in value.items()}


def _named_calendars(value: object, own: Calendar) -> dict[str, Calendar]:
    """They all take the project's kind of period."""
    if not isinstance(value, Mapping) or not all(isinstance(item, Calendar) for item in value.values()):
        raise InputError("project: calendars must map names to Calendar objects")
    for name, calendar in value.items():
        if identifier(name, "project: a calendar's name") == ELAPSED:
            raise InputError(
                f"project: no calendar may be named {ELAPSED!r}, which a link uses for real time"
            )
        if calendar.period not in (own.period, Calendar.period):
            raise InputError(
                f"calendar {name!r}: period is {calendar.period}, but the project's is {own.period}"
            )
    return {name: c if c.period == own.period else replace(c, period=own.period) for name, c in value.items()}


@dataclass(frozen=True)
class Project:
    """A whole, valid project. Change one with `dataclasses.replace`, which checks it again.

    `calendars` are those that activities, links and resources name. The periods are those in which any of
    them, or the project's own `calendar`, works. `data_date` is the day as of which progress is recorded.
    A planning file's finish dates are in the activities' `latest_finish`, as far as the links allow, and
    in that of the work that leads to them. `due_dates` has the ids of both kinds, with the period that the
    file asks for, or None. Those may give way to limits. `must_finish` is the file's date for the whole
    project, and `own_latest_finishes` has the values without it, which a run's deadline puts back.
    `overhead_cost` is charged for each period up to the last finish. `currency` is for reports.
    `notes` tell what was assumed or left out when it was read. `options` are the settings that it was
    read and changed with, which a plan records. Neither counts when projects are compared.
    """

    activities: Sequence[Activity]
    _: KW_ONLY
    resources: Sequence[Resource] = ()
    materials: Sequence[Material] = ()
    name: str = "project"
    deadline: int | None = None
    release_at_end: bool = False
    start: date | None = None
    calendar: Calendar | None = None
    calendars: Mapping[str, Calendar] = field(default_factory=dict)
    data_date: date | None = None
    own_latest_finishes: Mapping[str, int | None] = field(default_factory=dict)
    due_dates: Mapping[str, int | None] = field(default_factory=dict)
    must_finish: int | None = None
    hammocks: Sequence[Hammock] = ()
    overhead_cost: float = 0
    currency: str = field(default="", compare=False)
    # The project with modes, if this is one choice of them. Delay counts from its early finishes.
    chosen_from: "Project | None" = field(default=None, compare=False)
    # Whether the costs are levelot's stand-ins, and so no money. Reports then lead with what is real.
    default_costs: bool = field(default=False, compare=False)
    # The default costs that were filled in, by field and id. Reports keep what they add apart from money.
    stand_ins: Mapping[str, Mapping[str, float]] = field(default_factory=dict, compare=False)
    notes: Sequence[str] = field(default=(), compare=False)
    options: Mapping[str, Any] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        lists = {
            "activities": _all_of(Activity),
            "resources": _all_of(Resource),
            "materials": _all_of(Material),
            "hammocks": _all_of(Hammock),
            "notes": _all_of(str),
        }
        settle(
            self,
            "project",
            {
                **lists,
                "name": text,
                "currency": text,
                "overhead_cost": amount,
                "release_at_end": flag,
                "default_costs": flag,
                "own_latest_finishes": _finishes,
                "due_dates": _finishes,
            },
            {"deadline": from_one, "start": _day, "data_date": _day, "must_finish": whole},
        )
        check_references(self.activities, self.hammocks, usable_ids(self))
        object.__setattr__(self, "calendars", _named_calendars(self.calendars, self.calendar or Calendar()))
        check_calendars(self.activities, self.resources, self.calendars, self.start is not None)
        check_horizon(self.activities, self.resources, self.materials, self.horizon)
        check_demand(self.activities, self.materials)
        if dates := timeline(self):
            check_dates(dates, self.materials, self.horizon)
        first_modes(self)

    def __repr__(self) -> str:
        return (
            f"<Project {self.name!r}: {len(self.activities)} activities, {len(self.resources)} resources, "
            f"{len(self.materials)} materials, {self.horizon} periods>"
        )

    @cached_property
    def cpm(self) -> Cpm:
        """Each activity's window, in the order of `activities`."""
        return critical_path(self.activities, self.deadline, self._clocks)

    @property
    def horizon(self) -> int:
        """The number of periods: the deadline, or else the CPM length."""
        return self.cpm.horizon

    @cached_property
    def _clocks(self) -> Clocks:
        return Clocks(self.start, self.calendar, self.calendars)

    @cached_property
    def _has_modes(self) -> bool:
        return any(activity.modes for activity in self.activities)

    @cached_property
    def _mode_network(self) -> ModeNetwork:
        return ModeNetwork(self.activities, self.cpm.link_order, self._clocks)

    @cached_property
    def _first_modes(self) -> dict[str, int]:
        if keeps_dates_as_given(self):
            return {}
        finishes = self._mode_network.earliest_finishes()
        require_dates_kept(self.activities, finishes, self.horizon, "what any choice of modes reaches")
        modes, is_sure = self._mode_network.choice(self.horizon)
        if modes is None:
            raise InputError(
                f"no choice of modes {'exists' if is_sure else 'was found'} that keeps the deadline, "
                f"{self.horizon}, and every latest_finish; as given, the project takes {self.cpm.length}"
            )
        return {a.id: mode for a, mode in zip(self.activities, modes, strict=True) if mode}

    @cached_property
    def _pinned(self) -> frozenset[int]:
        begun = ((place, a) for place, a in enumerate(self.activities) if a.progress)
        return frozenset(place for place, a in begun if _is_pinned(self, a))


def _is_pinned(project: Project, activity: Activity) -> bool:
    if activity.latest_finish is None or activity.id in project.due_dates:
        return False
    if activity.id in project.own_latest_finishes or activity.modes:
        return False
    clock = clocks(project).of_activity(activity)
    first = clock.count((activity.earliest_start or 1) - 1)
    return clock.last_ending_by(activity.latest_finish) == first + activity.duration


def pinned_by_progress(project: Project) -> frozenset[int]:
    """The positions of the finished and running work that its own dates hold in place."""
    return project._pinned


def has_modes(project: Project) -> bool:
    return project._has_modes


def mode_network(project: Project) -> ModeNetwork:
    return project._mode_network


def length_bound(project: Project) -> int:
    """No plan is shorter, whatever its modes."""
    return max(mode_network(project).earliest_finishes()) if has_modes(project) else project.cpm.length


def keeps_dates_as_given(project: Project) -> bool:
    """Whether mode 0 can keep the deadline and every latest finish."""
    cpm = project.cpm
    return not has_modes(project) or all(map(operator.le, cpm.early_marks, cpm.late_marks))


def first_modes(project: Project) -> Mapping[str, int]:
    """A choice that keeps the dates: mode 0 throughout, if that does."""
    return project._first_modes


def delay_marks(project: Project) -> list[int]:
    """The mark of each activity's own clock from which its delay counts: the early finish of mode 0."""
    given = project.chosen_from or project
    return [early + a.duration for a, early in zip(given.activities, given.cpm.early_marks, strict=True)]


def periods_past(project: Project) -> int:
    """The periods before the data date."""
    dates = timeline(project)
    if not (dates and project.start and project.data_date) or project.data_date <= project.start:
        return 0
    if project.data_date > dates.end_of(project.horizon).date():
        return project.horizon
    return dates.periods_by(project.data_date - timedelta(1))


def clocks(project: Project) -> Clocks:
    return project._clocks


def timeline(project: Project) -> Timeline | None:
    """What turns the project's periods into dates, or None when it has no start date."""
    return project._clocks.timeline


def usable_ids(project: Project) -> list[str]:
    """The ids that an activity may use: the resources, then the materials."""
    return [r.id for r in project.resources] + [m.id for m in project.materials]
