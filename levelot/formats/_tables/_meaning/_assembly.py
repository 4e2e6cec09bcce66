"""A table with no dates, outline or progress states a project outright, as a project file does."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from levelot.formats._default_costs import SPLIT_COST
from levelot.formats._schedule._parts import Kind
from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._typed import is_blank, key
from levelot.formats._tables._meaning._catalog import Catalog
from levelot.formats._tables._meaning._draft import Draft
from levelot.formats._tables._meaning._progress import records_progress
from levelot.formats._tables._meaning._settings import Settings
from levelot.formats._tables._meaning._timing import rounded_up
from levelot.formats._tables._meaning._windows import deadline_of, is_period, typed_periods
from levelot.model._errors import InputError
from levelot.model._items import Activity, Hammock, Link
from levelot.model._project import Project

_DEFAULT_KEYS: dict[str, Any] = {"split_cost": SPLIT_COST}


def states_a_project(draft: Draft, settings: Settings) -> bool:
    """Whether no rule of planning is needed. In our own layout, a start date only dates the periods."""
    table, timing = draft.table, draft.timing
    kinds = {kind for row, kind in enumerate(draft.kinds) if row not in draft.headings}
    if kinds - {Kind.WORK} - ({Kind.EFFORT} if table.is_ours else set()) or records_progress(draft):
        return False
    if timing.start and not settings.in_periods:
        return False
    windows = (*table.distinct("earliest_start"), *table.distinct("latest_finish"))
    return not (
        timing.dates.first
        or timing.calendars.implied
        or (settings.data_date and timing.start and not table.is_ours)
        or any(table.distinct(field) for field in ("constraint", "second_constraint"))
        or not all(is_period(text, table, timing) for text in windows)
        or any(link.elapsed and timing.keeps_elapsed for into in draft.links for link in into)
    )


def stated_project(draft: Draft, catalog: Catalog, settings: Settings, name: str) -> Project:
    table, timing = draft.table, draft.timing
    first, last = typed_periods(table, timing)
    names, make_link = table.texts("name"), cache(Link)
    activities, hammocks = [], []
    for row, id_ in enumerate(draft.ids):
        if row in draft.headings:
            continue
        try:
            links = (
                make_link(
                    draft.ids[x.other],
                    x.type or "FS",
                    rounded_up(draft.lag(x)),
                    x.calendar or (timing.calendars.of_row[x.other] if x.share else None),
                )
                for x in draft.links[row]
            )
            common: dict[str, Any] = {
                "name": names[row],
                "predecessors": list(dict.fromkeys(links)),
                "uses": draft.rates(row),
            }
            if draft.kinds[row] is Kind.EFFORT:
                hammocks.append(Hammock(id_, **common))
                continue
            draft.require_id_and_duration(row)
            activities.append(
                Activity(
                    id_,
                    timing.durations[row],
                    earliest_start=None if (period := first[row]) is None else max(period, 1),
                    latest_finish=last[row],
                    calendar=timing.calendars.of_row[row],
                    wbs=draft.wbs[row],
                    **common,
                    **_DEFAULT_KEYS | draft.keys[row],
                )
            )
        except InputError as error:
            raise InputError(f"{table.place(row)}: {error}") from None
    return Project(
        activities,
        resources=catalog.resources(),
        materials=catalog.materials(),
        name=name,
        deadline=deadline_of(settings.deadline, timing),
        start=timing.start,
        data_date=settings.data_date,
        calendar=timing.calendar if settings.names_a_calendar(timing.calendar) else None,
        calendars=timing.calendars.named,
        own_latest_finishes=_periods_by_id(table, draft.ids, "own_latest_finish"),
        due_dates=_periods_by_id(table, draft.ids, "due_period"),
        must_finish=settings.must_finish,
        hammocks=hammocks,
    )


def _periods_by_id(table: Table, ids: Sequence[str], field: str) -> dict[str, int | None]:
    periods = table.parsed(field, lambda text: None if is_blank(text) else table.numbers.whole(text))
    rows = zip(ids, table.texts(field), periods, strict=True)
    return {id_: period for id_, text, period in rows if period is not None or key(text) == "none"}
