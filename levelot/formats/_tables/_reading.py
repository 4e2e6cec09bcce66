"""A project from a CSV file or a workbook."""

from collections.abc import Mapping
from dataclasses import replace

from levelot.formats._amend import amended
from levelot.formats._default_costs import RELEASE_AT_END, with_defaults_recognised
from levelot.formats._source import Source
from levelot.formats._tables._cells._sheet import Sheet, Table, transposed
from levelot.formats._tables._layout._book import Book, open_book
from levelot.formats._tables._layout._columns import headed_table, runs_across
from levelot.formats._tables._layout._identity import read_ids, with_identity, without_remarks
from levelot.formats._tables._layout._options import with_options_as_modes
from levelot.formats._tables._layout._shape import headless_table, in_shape
from levelot.formats._tables._meaning._account import account, rounded_up_notes
from levelot.formats._tables._meaning._assembly import stated_project, states_a_project
from levelot.formats._tables._meaning._catalog import Catalog
from levelot.formats._tables._meaning._demands import read_demands
from levelot.formats._tables._meaning._directory import Directory
from levelot.formats._tables._meaning._draft import Draft
from levelot.formats._tables._meaning._links import read_links
from levelot.formats._tables._meaning._outline import read_headings, read_parents
from levelot.formats._tables._meaning._ranges import own_estimates, ranges_of, sheet_estimates
from levelot.formats._tables._meaning._schedule import scheduled_project
from levelot.formats._tables._meaning._settings import (
    Settings,
    agenda_settings,
    listed_holidays,
    named_calendars,
    project_settings,
)
from levelot.formats._tables._meaning._side_tables import add_links, read_assignments
from levelot.formats._tables._meaning._timing import Timing, read_timing
from levelot.formats._tables._meaning._wbs import read_wbs
from levelot.model._errors import InputError, shown, some
from levelot.model._project import Project


def read_project(source: Source) -> Project:
    book = open_book(source)
    notes: list[str] = []
    settings = _settings(book, source, notes)
    table = _activity_table(book.activities, source.columns, notes)
    timing = read_timing(table, settings, source, notes)
    catalog = Catalog()
    for role in ("resources", "materials"):
        if role in book.others and catalog.read_sheet(book.others[role], role == "materials", timing, notes):
            book.mark_used(role)
    draft = _draft(table, timing, book, catalog, source, notes)
    name = settings.name or source.path.stem
    if is_stated := states_a_project(draft, settings):
        project = stated_project(draft, catalog, settings, name)
    else:
        project = scheduled_project(draft, catalog, settings, name, replace(source, notes=notes))
    if is_stated or not timing.start:
        notes += rounded_up_notes(draft, project)
    project = amended(
        project,
        release_at_end=bool(settings.release_at_end),
        overhead_cost=settings.overhead_cost,
        currency=settings.currency,
    )
    source.notes.extend(account(draft, project, book.unused, notes))
    if settings.default_costs:
        project = with_defaults_recognised(project)
    source.stated.update(
        draft.stated_costs(), catalog.given(), [RELEASE_AT_END] * (settings.release_at_end is not None)
    )
    return project


def _settings(book: Book, source: Source, notes: list[str]) -> Settings:
    settings = Settings()
    for role, reader in (("settings", project_settings), ("agenda", agenda_settings)):
        if role in book.others and (found := reader(book.others[role])):
            book.mark_used(role)
            settings = found
            break
    # A workbook in our layout counts its limits in the periods of all its calendars, and so needs them all.
    if "calendars" in book.others and (source.calendars == "all" or settings.in_periods):
        if (named := named_calendars(book.others["calendars"], notes)) is not None:
            book.mark_used("calendars")
            settings = replace(settings, calendars=named)
        if named and source.calendars == "main":
            notes.append("Warning: --calendars main does not apply to a workbook in levelot's own layout.")
    if "holidays" in book.others and (days := listed_holidays(book.others["holidays"])):
        book.mark_used("holidays")
        notes.append(f"The sheet {book.others['holidays'].title!r} gives {len(set(days)):,} days off.")
        settings = replace(settings, holidays=days)
    return settings


def _activity_table(sheet: Sheet, chosen: Mapping[str, str], notes: list[str]) -> Table:
    if runs_across(sheet):
        notes.append("The activities run across the table, so a row number here counts its columns.")
        sheet = transposed(sheet)
    if "duration" not in chosen:
        sheet = with_options_as_modes(sheet, notes)
    table = headed_table(sheet, chosen)
    table = headless_table(sheet, chosen, notes) if table is None else in_shape(table, notes)
    fields = table.fields
    if not ({"duration", "likely"} & set(fields) or {"start", "finish"} <= set(fields)):
        raise InputError(
            f"none of the headers ({some(filter(None, table.titles), 12)}) names a duration, or a start and "
            "a finish; name the columns, as in --column id=HEADER --column duration=HEADER"
        )
    table = without_remarks(table, notes)
    if not table.rows:
        raise InputError("the table has a header but no activities")
    return with_identity(table, "id" in chosen)


def _draft(
    table: Table, timing: Timing, book: Book, catalog: Catalog, source: Source, notes: list[str]
) -> Draft:
    ids = read_ids(table, notes)
    # The bands of a P6 layout have a heading in place of an id and no name, and two may have the same one.
    unnamed = [not name and bool(table.fields["name"]) for name in table.texts("name")]
    table.require_unique(["" if unnamed[row] else name for row, name in enumerate(ids)])
    directory = Directory(ids, table.texts("name"), table.texts("wbs"))
    links = read_links(table, directory, timing.clock, timing.unit)
    if (sheet := book.others.get("links")) and add_links(sheet, directory, timing, links, notes):
        book.mark_used("links")
    demands = read_demands(table, catalog, timing.clock, notes)
    if sheet := book.others.get("assignments"):
        assigned = read_assignments(sheet, directory, catalog, timing, notes)
        if assigned is not None:
            book.mark_used("assignments")
            demands = [assigned.get(index, own) for index, own in enumerate(demands)]
    estimates = own_estimates(table, timing)
    if (sheet := book.others.get("ranges")) and (
        listed := sheet_estimates(sheet, directory, timing, notes)
    ) is not None:
        book.mark_used("ranges")
        estimates |= listed

    # Days of another calendar say nothing about whether a row fits under a summary.
    hours = [
        own and (0 if name else own) for own, name in zip(timing.hours, timing.calendars.of_row, strict=True)
    ]
    parents = read_parents(table, directory, hours, links)
    headings = read_headings(table, parents, hours, links)
    if headings:
        names = some(shown(table.texts("name")[row]) for row in sorted(headings))
        notes.append(f"Warning: with no duration, link or resource, these were read as headings: {names}.")
    summaries = {row for row in parents if row is not None} | headings
    table.require_unique(["" if row in summaries and unnamed[row] else name for row, name in enumerate(ids)])
    estimates = {row: own for row, own in estimates.items() if row not in summaries}
    ranges, wbs = ranges_of(estimates, timing, ids, notes), read_wbs(table, ids, parents, headings)
    return Draft(table, ids, timing, links, demands, parents, headings, wbs, ranges)
