"""Work laid out day by day, as an assignment's timephased data holds it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from levelot.formats._mspdi._contours import Stretch
from levelot.formats._mspdi._markup import duration, moment_text
from levelot.formats._schedule._work_time import DAY, Moment, WorkTime

_BY_DAY = "2"


class Piece(NamedTuple):
    """A part of a task that is worked without a split."""

    start: Moment
    minutes: int


class Portion(NamedTuple):
    start: Moment
    finish: Moment
    amount: float


def portions(stretches: Iterable[Stretch], pieces: Sequence[Piece], calendar: WorkTime) -> list[Portion]:
    """Stretches of the task's minutes, cut at each midnight and split. A gap has portions of no work."""
    found: list[Portion] = []
    for first, last, amount in sorted(stretches):
        first, last, offset = round(first), max(round(last), round(first) + 1), 0
        for start, minutes in pieces:
            since, until = max(first, offset), min(last, offset + minutes)
            if since < until:
                begins = calendar.add(start, since - offset)
                if found:
                    found += _by_day(
                        found[-1].finish, calendar.between(found[-1].finish, begins), 0, calendar
                    )
                found += _by_day(begins, until - since, amount / (last - first), calendar)
            offset += minutes
    return found


def _by_day(start: Moment, minutes: int, per_minute: float, calendar: WorkTime) -> Iterator[Portion]:
    while minutes > 0:
        start = calendar.next_work(start)
        today = min(minutes, calendar.between(start, (start // DAY + 1) * DAY))
        finish = calendar.add(start, today)
        yield Portion(start, finish, today * per_minute)
        start, minutes = finish, minutes - today


def timephased_fields(kind: str, assignment: str | int, portion: Portion) -> dict[str, str]:
    start, finish, amount = portion
    dates = {"Start": moment_text(start), "Finish": moment_text(finish)}
    return {"Type": kind, "UID": str(assignment), **dates, "Unit": _BY_DAY, "Value": duration(amount)}
