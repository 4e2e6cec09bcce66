"""A schedule as a planning program holds it. Lengths of time are working minutes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from levelot.formats._schedule._work_time import Moment, WorkTime, length
from levelot.model._errors import InputError
from levelot.model._items import USUAL_PRIORITY

MOST_LINKS = 5_000_000


@dataclass(eq=False, slots=True)
class Supply:
    """A resource or a material. Each of the `limits` holds from its moment until the next one's.

    A resource without a `calendar` works whenever its tasks do. `keys` are for one that somebody typed:
    values of the project's own fields. It then stays even if nothing uses it. A resource's `price` is hourly.
    """

    id: str
    name: str = ""
    is_material: bool = False
    price: float = 0
    limits: list[tuple[Moment, float]] = field(default_factory=list)
    calendar: WorkTime | None = None
    # Each holds from its moment on, and `price` before the first.
    prices: list[tuple[Moment, float]] = field(default_factory=list)
    keys: Mapping[str, Any] | None = None
    unit: str = ""
    is_equipment: bool = False

    @property
    def has_limit(self) -> bool:
        """A calendar that somebody typed is a limit in itself."""
        return self.keys is not None or any(amount > 0 for _, amount in self.limits)

    # The field by which an assignment refers to it in the file, and that field's value.
    key: tuple[str, str] = ("", "")


class Use(NamedTuple):
    """The size of a crew, or a material's whole quantity, over the part `since`..`until` of a task's 0..1."""

    supply: Supply
    amount: float
    since: float = 0
    until: float = 1


def use_at_rate(supply: Supply, quantity: float, per_hour: float, lag: float, hours: float) -> Use:
    """An assignment that starts `lag` hours into a task of `hours`, and lasts until its quantity is spent."""
    if hours <= 0 or quantity <= 0:
        return Use(supply, quantity)
    lag = lag if 0 < lag < hours else 0
    lasts = hours - lag
    # The stored rate is rounded, so an assignment that nearly fills the task does fill it.
    if per_hour > 0 and quantity / per_hour < lasts * 0.995:
        lasts = max(quantity / per_hour, min(lasts, 1 / 60))
    amount = quantity if supply.is_material else quantity / lasts
    return Use(supply, amount, lag / hours, min(1, (lag + lasts) / hours))


class TaskLink(NamedTuple):
    """A link from `task`, whose lag runs on `calendar`.

    One that `is_pending` binds although its start or finish has happened: its lag has not run out, or it
    counts from where the remainder of running work starts.
    """

    task: "Task"
    type: str
    lag: int
    calendar: WorkTime
    is_pending: bool = False


class Limit(NamedTuple):
    """A date constraint on a task's start ("S") or finish ("F"). One that `is_hard` never gives way."""

    end: str
    is_latest: bool
    moment: Moment
    is_hard: bool = False


def limits_for(rule: str, moment: Moment | None) -> list[Limit]:
    """The limits of a rule such as "S>=", "F<=" or "S=="."""
    sides = {">=": (False,), "<=": (True,), "==": (False, True)}[rule[1:]]
    return [Limit(rule[0], is_latest, moment) for is_latest in sides] if moment else []


class Kind(Enum):
    """What a row of a schedule is. Only work becomes an activity."""

    WORK = auto()
    SUMMARY = auto()
    # It lasts as long as the work that it is linked to, and holds nothing up.
    EFFORT = auto()
    INACTIVE = auto()
    # Another project's.
    EXTERNAL = auto()


@dataclass(eq=False, slots=True)
class Task:
    """`minutes` and `uses` are what remains to be done. `past_uses` are the crews of what is done."""

    id: str
    name: str
    place: str
    calendar: WorkTime
    minutes: int = 0
    links: list[TaskLink] = field(default_factory=list, repr=False)
    limits: list[Limit] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)
    splittable: bool = True
    as_late_as_possible: bool = False
    priority: int = USUAL_PRIORITY
    kind: Kind = Kind.WORK
    # The summary above it, and for a summary all the work below it.
    parent: "Task | None" = field(default=None, repr=False)
    members: Sequence["Task"] = field(default=(), repr=False)
    # Values of an activity's own fields, such as its costs, that the file gives.
    keys: Mapping[str, Any] | None = None
    # A start milestone falls when its calendar next works. Any other falls as soon as its links allow.
    is_start_milestone: bool = False
    # The names of the summaries above it, from the top down.
    wbs: tuple[str, ...] = ()
    # The file's own key for it.
    key: str = ""
    # Why our dates for it may differ from its program's, as a clause of a sentence.
    caveat: str = ""
    # The dates that the file's own program worked out.
    start: Moment | None = None
    finish: Moment | None = None
    # Started work was done up to `stopped`, and goes on from `resume`.
    actual_start: Moment | None = None
    actual_finish: Moment | None = None
    stopped: Moment | None = None
    resume: Moment | None = None
    past_uses: list[Use] = field(default_factory=list)
    # The start and finish of work that no plan may move.
    fixed: tuple[Moment, Moment] | None = None

    def hold_at_file_start(self) -> None:
        """Stand in for whatever set the start in the file, but cannot be read as a link."""
        self.limits += limits_for("S>=", self.start)

    def minutes_from_dates(self, what: str) -> int:
        if not self.start or not self.finish or self.finish < self.start:
            raise InputError(f"{what} is blank, and there is no start and finish to take it from")
        return self.calendar.between(self.start, self.finish)


@dataclass(kw_only=True)
class DatedSchedule:
    """With `retained_logic`, work that started out of sequence still waits for its predecessors.

    No work is planned before the `data_date`. The links of `hammocks` tell where each starts and ends.
    """

    name: str
    tasks: list[Task]
    supplies: list[Supply]
    calendar: WorkTime
    start: Moment | None = None
    data_date: Moment | None = None
    currency: str = ""
    must_finish: Moment | None = None
    hammocks: list[Task] = field(default_factory=list)
    # Where several projects are read as one: the tasks of each, and its must-finish date.
    projects: list[tuple[list[Task], Moment | None]] = field(default_factory=list)
    # A table's calendars, after `calendar`. Its other values count their periods, so all stay as they are.
    stated_calendars: list[WorkTime] | None = None
    # Its dates have no time of day.
    in_whole_days: bool = False
    retained_logic: bool = False
    # Despite retained logic, what follows finished work does not wait for that work's predecessors.
    finished_work_frees: bool = False
    # What is left of a lag that has begun holds back running work, and is handed on with retained logic.
    lags_run_out: bool = False
    # A link from the start of running work counts from where the remainder starts.
    start_lag_from_remainder: bool = False
    # Work that nothing follows has no float.
    open_ends_critical: bool = False
    # A finish milestone's late date is not in its calendar's time off.
    late_dates_in_work_time: bool = False


def whole_minutes(hours: float) -> int:
    """Any work at all takes a minute, so that it does not turn into a milestone."""
    return round(hours * 60) or int(hours > 0)


def minutes_done(task: Task, share: float) -> int:
    """A percentage is rounded, so one that is within a point of whole days means those."""
    day = max(map(length, task.calendar.week))
    whole = round(task.minutes * share / day) * day
    is_whole = 0 < whole < task.minutes and abs(whole - task.minutes * share) < task.minutes / 100
    return whole if is_whole else round(task.minutes * share)


def check_link_count(count: int) -> None:
    if count > MOST_LINKS:
        raise InputError(f"the links come to more than the limit of {MOST_LINKS:,}")
