"""What XER and P6 XML have in common for editing: rows, under the names of XER's tables and fields."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Protocol

from levelot.formats._schedule._parts import DatedSchedule
from levelot.formats._schedule._work_time import Moment, parse_moment
from levelot.formats._source import Source


class Row(Protocol):
    """A field that the row lacks is blank."""

    def __getitem__(self, name: str) -> str: ...

    def __setitem__(self, name: str, value: str) -> None: ...

    def set_moment(self, name: str, moment: Moment | None) -> None: ...

    def remove(self) -> None: ...


class Tables(Protocol):
    @property
    def decimal_mark(self) -> str: ...

    def schedule(self, source: Source) -> DatedSchedule: ...

    def rows(self, name: str) -> Sequence[Row]: ...

    def add(self, name: str, values: Mapping[str, str]) -> Row: ...

    def content(self, *, keep_lines: bool = False) -> bytes: ...


def moment_in(row: Row, name: str) -> Moment | None:
    return parse_moment(row[name], name)


def number_in(row: Row, name: str) -> float:
    """The last mark is the decimal one. Whatever else is wrong with it is for the reader to name."""
    whole, mark, fraction = row[name].replace(",", ".").rpartition(".")
    try:
        return float(whole.replace(".", "") + mark + fraction or 0)
    except ValueError:
        return 1


def last_key(rows: Sequence[Row], name: str) -> int:
    return max((int(row[name]) for row in rows if row[name].isdecimal()), default=0)


def by_task(rows: Sequence[Row]) -> dict[str, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        found[row["task_id"]].append(row)
    return found
