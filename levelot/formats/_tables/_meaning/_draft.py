"""What the rows of a table say, before it becomes a project."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from levelot.formats._schedule._parts import Kind
from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._spans import Span
from levelot.formats._tables._cells._states import state_named
from levelot.formats._tables._cells._typed import is_blank, is_no, is_yes, key, yes_or_no
from levelot.formats._tables._layout._lists import ACTIVITY_FIELDS
from levelot.formats._tables._meaning._amounts import Demand, rates_of
from levelot.formats._tables._meaning._items import field_values
from levelot.formats._tables._meaning._link_cells import RowLink
from levelot.formats._tables._meaning._modes import with_crash_steps
from levelot.formats._tables._meaning._timing import Timing
from levelot.formats._tables._meaning._wbs import Path
from levelot.model._errors import InputError, located, shown
from levelot.model._values import Series

_EFFORT_TYPES = ("summary", "wbssummary", "wbs", "levelofeffort", "loe", "hammock", "ttwbs", "ttloe")
_PRIORITIES = {
    "top": 900,
    "highest": 900,
    "high": 700,
    "normal": 500,
    "medium": 500,
    "low": 300,
    "lowest": 100,
}
# Smaller numbers may as well count from the most urgent.
_LEAST_ON_MS_PROJECTS_SCALE = 100


@dataclass(frozen=True)
class Draft:
    """Each list has an entry for every row of the table. `estimates` are keys of the activities."""

    table: Table
    ids: list[str]
    timing: Timing
    links: list[list[RowLink]]
    demands: list[list[Demand]]
    parents: Sequence[int | None]
    headings: set[int]
    wbs: list[Path]
    estimates: Mapping[int, Mapping[str, Any]]

    @cached_property
    def kinds(self) -> list[Kind]:
        """A row that is marked as a summary, but has none under it, lasts as long as its links say."""
        summaries, kinds = {*self.parents, *self.headings}, []
        for row, (flag, kind, active) in enumerate(
            zip(*map(self.table.texts, ("summary", "type", "active")), strict=True)
        ):
            if row in summaries:
                kinds.append(Kind.SUMMARY)
            elif is_no(active):
                kinds.append(Kind.INACTIVE)
            else:
                kinds.append(Kind.EFFORT if is_yes(flag) or key(kind) in _EFFORT_TYPES else Kind.WORK)
        return kinds

    @cached_property
    def keys(self) -> list[dict[str, Any]]:
        """For each row, the values of an activity's own fields that its cells give."""
        table, timing = self.table, self.timing
        columns: dict[str, Sequence[Any]] = {
            "waits_for_calendar": table.parsed("waits_for_calendar", yes_or_no),
            "hours": table.parsed("exact_hours", table.numbers.amount),
            "likely_duration": table.parsed("likely_duration", table.numbers.amount),
            "progress": table.parsed("status" if is_label(table) else None, state_named),
            "priority": _priorities(table),
        }
        rows = field_values(table, ACTIVITY_FIELDS, timing.clock, timing.clocks)
        for name, values in columns.items():
            for own, value in zip(rows, values, strict=True):
                if value is not None:
                    own[name] = value
        found = [{name: v for name, v in own.items() if v is not None and name != "measure"} for own in rows]
        for row, own in enumerate(found):
            if "modes" in own:
                with located(table.place(row)):
                    own["modes"] = with_crash_steps(
                        own["modes"], timing.durations[row], own.get("direct_cost", 0)
                    )
        for row, estimates in self.estimates.items():
            if "duration_range" not in found[row]:
                found[row] = dict(estimates) | found[row]
        return found

    def stated_costs(self) -> set[tuple[str, str]]:
        rows = zip(self.ids, self.keys, strict=True)
        return {(id_, name) for id_, keys in rows for name in ("split_cost", "delay_cost") if name in keys}

    def rates(self, row: int) -> dict[str, Series]:
        """Over the row's duration in whole periods."""
        timing = self.timing
        return rates_of(
            self.demands[row], timing.durations[row], timing.hours[row] or 0, timing.clock.assumed
        )

    def lag(self, link: RowLink) -> float:
        """In periods, before it is rounded."""
        timing = self.timing
        periods = (
            timing.periods(Span(link.hours or 0, link.elapsed)) + link.share * timing.lengths[link.other]
        )
        if not abs(periods) < 1e9:
            raise InputError("a lag is longer than any project")
        return periods

    def require_id_and_duration(self, row: int) -> None:
        if not self.ids[row]:
            raise InputError("the id is blank")
        if self.timing.hours[row] is None:
            problem = self.timing.dates.problem
            advice = (
                f", and the dates cannot stand in: {problem}"
                if problem
                else "; give one, or 0 for a milestone"
            )
            raise InputError(f"the duration of {shown(self.ids[row])} is blank{advice}")


def is_label(table: Table) -> bool:
    """In a table that we wrote, `progress` is the model's own key, and the limits beside it hold the work."""
    return table.is_ours and table.header("status") == "progress"


def _priorities(table: Table) -> Sequence[int | None]:
    """Words, as in P6, or numbers on MS Project's scale. A column of anything else is not used."""

    def priority(text: str) -> int | None:
        if whole := re.fullmatch(r"([0-9]{1,9})([.,]00?)?", text):
            return int(whole[1])
        return _PRIORITIES.get(key(text).lstrip("12345").removeprefix("pt"))

    found = {text: priority(text) for text in table.distinct("priority")}
    is_scaled = table.is_ours or any((value or 0) >= _LEAST_ON_MS_PROJECTS_SCALE for value in found.values())
    if None in found.values() or not is_scaled:
        table.fields.pop("priority", None)
    return table.parsed("priority", lambda text: None if is_blank(text) else found[text])
