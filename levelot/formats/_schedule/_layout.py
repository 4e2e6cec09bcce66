"""A schedule in whole periods, before it becomes a project."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date

from levelot.formats._schedule._parts import Supply, Task
from levelot.formats._schedule._work_time import DAY, Moment, WorkTime
from levelot.model._calendar import Calendar
from levelot.model._items import Activity, Link


@dataclass(slots=True)
class Placed:
    """A task at its early dates.

    `start` counts the periods of its own calendar that are over. `earliest`, `latest` and `ends` count the
    project's, as does `due`, which is `latest` as the file asks for it, whatever the links allow.
    """

    start: int
    duration: int
    links: list[Link]
    earliest: int
    latest: int | None
    ends: int
    calendar: str | None = None
    waits: bool = False
    hours: float | None = None
    may_split: bool = True
    due: int | None = None

    @property
    def finish(self) -> int:
        return self.start + self.duration

    def timing(self, name: str) -> Activity:
        """An activity with all that decides its dates, and nothing else."""
        return Activity(
            name,
            self.duration,
            predecessors=self.links,
            earliest_start=self.earliest + 1 if self.earliest else None,
            latest_finish=self.latest,
            calendar=self.calendar,
            waits_for_calendar=self.waits,
        )


@dataclass(kw_only=True)
class Layout:
    """`at` tells how many of the project's periods are over at a moment, `own_at` how many of a task's.

    Constraints from `until` on are too far off to limit any plan.
    """

    start: date
    main: WorkTime
    calendar: Calendar
    placed: dict[Task, Placed]
    at: Callable[[Moment], float]
    own_at: Callable[[Task, Moment], float]
    until: Moment = date.max.toordinal() * DAY
    calendars: dict[str, Calendar] = field(default_factory=dict)
    crew_calendars: dict[Supply, str | None] = field(default_factory=dict)

    @property
    def length(self) -> int:
        return max(place.ends for place in self.placed.values())


def nearest(periods: float) -> int:
    return math.floor(periods + 0.5)
