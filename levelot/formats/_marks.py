"""The record of what a plan changed on an activity, kept in a text field of the planner's own file.

Planning programs carry such a field through import, update and export, so the next import can tell our holds
from the planner's constraints.
"""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple
from urllib.parse import unquote

from levelot.formats._schedule._work_time import DAY, Moment, parse_moment
from levelot.model._errors import InputError
from levelot.model._values import amount, whole

FIELD_NAME = "levelot plan"
# Both programs cut a text field here.
MOST_LETTERS = 255

# Where a hold is kept. Its value is a moment, but for a delay, which is in elapsed minutes.
CONSTRAINT, SECONDARY, EXTERNAL, FINISH, DELAY = "constraint", "secondary", "external", "finish", "delay"

Span = tuple[Moment | None, Moment | None]


class Hold(NamedTuple):
    slot: str
    value: int


class Resizing(NamedTuple):
    """An activity's minutes before and after a plan chose its crew, and the hours of work.

    `hours` were those of each resource, in the order of their ids. `hours_now` is their sum afterwards.
    """

    minutes: int
    minutes_now: int
    hours: tuple[float, ...]
    hours_now: float


class Mark(NamedTuple):
    """`was` and `now` are the dates before and after.

    `replaced` is a start limit that the hold covers. `length` is the minutes of a fixed duration,
    before and after it took in the plan's gaps.
    """

    hold: Hold | None = None
    replaced: Moment | None = None
    was: Span | None = None
    now: Span | None = None
    follows: tuple[str, ...] = ()
    length: tuple[int, int] | None = None
    resizing: Resizing | None = None

    def text(self) -> str:
        """Such as "constraint 2027-03-08 08:00; after A1010, A1020"."""
        parts = []
        if hold := self.hold:
            parts.append(f"{hold.slot} {hold.value if hold.slot == DELAY else _shown(hold.value)}")
        if self.replaced:
            parts.append(f"replaces {_shown(self.replaced)}")
        if self.was and self.now:
            parts += [
                f"{word} {_shown(a)} to {_shown(b)}"
                for word, (a, b) in (("was", self.was), ("now", self.now))
            ]
        if self.length:
            parts.append(f"minutes {self.length[0]} to {self.length[1]}")
        if self.resizing:
            minutes, minutes_now, hours, hours_now = self.resizing
            listed = "/".join(f"{own:.8g}" for own in hours) or "none"
            parts.append(f"crew {minutes} {listed} to {minutes_now} {hours_now:.8g}")
        if self.follows:
            parts.append(f"after {', '.join(map(_escaped, self.follows))}")
        return "; ".join(parts)


def parse_mark(text: str) -> Mark:
    """A part that someone has edited beyond reading marks nothing."""
    mark = Mark()
    for part in text.split(";"):
        word, *values = part.split() or [""]
        rest = " ".join(values)
        with suppress(InputError, ValueError):
            if word in (CONSTRAINT, SECONDARY, EXTERNAL, FINISH, DELAY):
                value = int(rest) if word == DELAY else _moment(rest)
                mark = mark._replace(hold=Hold(word, value) if value else None)
            elif word == "replaces":
                mark = mark._replace(replaced=_moment(rest))
            elif word == "minutes":
                before, after = map(int, rest.split(" to "))
                mark = mark._replace(length=(before, after))
            elif word == "crew":
                minutes, listed, _, minutes_now, hours_now = values
                hours = tuple(amount(float(own), "hours") for own in listed.split("/") if own != "none")
                resizing = Resizing(
                    whole(int(minutes), "minutes", 1), int(minutes_now), hours, float(hours_now)
                )
                mark = mark._replace(resizing=resizing)
            elif word in ("was", "now"):
                start, finish = map(_moment, rest.split(" to "))
                mark = (
                    mark._replace(was=(start, finish))
                    if word == "was"
                    else mark._replace(now=(start, finish))
                )
            elif word == "after":
                names = part.strip().removeprefix(word).split(",")
                mark = mark._replace(follows=tuple(unquote(name.strip()) for name in names))
    return mark


def has_room_for(follows: list[str]) -> bool:
    """Whether a mark can name these crew links, whatever else it has to tell."""
    some_day = datetime(2000, 1, 1).toordinal() * DAY
    span = (some_day, some_day)
    longest = Mark(Hold(CONSTRAINT, some_day), None, span, span, tuple(follows), (999_999, 999_999))
    return len(longest.text()) <= MOST_LETTERS


def datetime_of(moment: Moment) -> datetime:
    return datetime.fromordinal(moment // DAY) + timedelta(minutes=moment % DAY)


def moment_of(when: datetime) -> Moment:
    return when.toordinal() * DAY + when.hour * 60 + when.minute + round(when.second / 60)


def _shown(moment: Moment | None) -> str:
    return datetime_of(moment).isoformat(" ", "minutes") if moment else "NA"


def _moment(text: str) -> Moment | None:
    return parse_moment(text.strip(), "a date")


def _escaped(name: str) -> str:
    return re.sub('[%;,"]', lambda found: f"%{ord(found[0]):02X}", name)
