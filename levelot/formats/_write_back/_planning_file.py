"""What writing back needs of a format. Activities go by the file's own keys."""

from typing import NamedTuple, Protocol

from levelot.formats._marks import Hold, Span
from levelot.formats._mspdi._contours import Stretch
from levelot.formats._mspdi._timephased import Piece
from levelot.formats._schedule._parts import DatedSchedule, Supply, Task
from levelot.formats._schedule._work_time import Moment, WorkTime
from levelot.formats._source import Source

# In place of a hold's slot: the program leaves the activity on whatever dates the file gives it.
OWN_DATES = "dates"


class Placement(NamedTuple):
    """Where the planner's program puts what remains of an activity, once it has the hold and crew links."""

    pieces: list[Piece]
    finish: Moment
    hold: Hold | None
    follows: list[Task]

    @property
    def start(self) -> Moment:
        return self.pieces[0].start


class Crew(NamedTuple):
    """An assignment that keeps its own hours. It ends so many of their minutes after its activity starts."""

    calendar: WorkTime
    minutes: int


class Work(NamedTuple):
    """What is to remain of an activity. A resource or material that has no `stretches` stays as it is."""

    minutes: int
    stretches: dict[Supply, list[Stretch]]


class PlanningFile(Protocol):
    """A file that is open for editing. Whatever is not edited stays as it is, byte for byte."""

    program: str
    holds_splits: bool
    # Whether it keeps all work that is left after the data date, with no hold.
    heeds_data_date: bool
    # Whether work that is "as late as possible" uses up the float of what follows it, too.
    late_work_pushes: bool

    def schedule(self, source: Source) -> DatedSchedule:
        """The file as it now stands, read with the options of `source`."""

    def require_fit(self) -> None:
        """Refuse a file in which no plan would stay."""

    def marks(self) -> dict[str, str]: ...

    def set_mark(self, key: str, text: str) -> None:
        """An empty text removes the mark."""

    def free_slot(self, task: Task) -> str | None:
        """Where a hold can go that overwrites nothing of the planner's."""

    def hold_in(self, key: str, slot: str) -> int | None:
        """The slot's value, if it holds the activity back in the way that our holds do."""

    def set_hold(self, key: str, slot: str, value: int | None) -> None: ...

    def dates(self, key: str) -> Span:
        """The start and finish of the work that remains."""

    def set_dates(self, key: str, dates: Span) -> None: ...

    def length(self, key: str) -> int | None:
        """The minutes of the duration that remains, if moving the work can change those."""

    def set_length(self, key: str, minutes: int) -> None: ...

    def crews(self, task: Task) -> list[Crew]:
        """The crews whose own calendars the program schedules the activity on, if any."""

    def set_work(self, task: Task, work: Work) -> None: ...

    def clear_leveling(self, key: str) -> None:
        """Drop what the program's own leveling left, since the plan takes its place."""

    def move_work(self, task: Task, placement: Placement) -> None:
        """Bring along what hangs on the activity's dates. It is called before those are set."""

    def shown_id(self, key: str) -> str:
        """What a planner calls the activity."""

    def lasting_name(self, key: str) -> str:
        """What the activity is still known by when the program has imported and exported it."""

    def can_link(self, before: str, after: str) -> bool: ...

    def link(self, before: str, after: str) -> None: ...

    def unlink(self, lasting_name: str, after: str) -> bool:
        """Remove a finish-to-start link with no lag, if there is one."""

    def content(self, *, keep_lines: bool = False) -> bytes:
        """With `keep_lines`, what is removed leaves blank lines, so that errors name the file's lines."""
