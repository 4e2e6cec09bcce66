"""The cost sheet: a project's costs and site limits, as a table to edit."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from levelot.formats._amend import amended
from levelot.formats._default_costs import (
    DEFAULTS_NOTE,
    has_default_costs,
    has_time_costs,
    leading_costs,
    without_time_costs,
)
from levelot.formats._files import read_bytes
from levelot.formats._recounting import recounted
from levelot.formats._tables._cells._csv import read_sheet
from levelot.formats._tables._cells._excel import MOST_CELL_LETTERS
from levelot.formats._tables._cells._measures import Measure, converted
from levelot.formats._tables._cells._sheet import Sheet, Table
from levelot.formats._tables._cells._spans import Clock
from levelot.formats._tables._cells._typed import is_number, key
from levelot.formats._tables._layout._identity import is_total
from levelot.formats._tables._layout._lists import (
    ACTIVITY_FIELDS,
    BESIDE_TERMS,
    LATER_FIELDS,
    MATERIAL_FIELDS,
    MATERIAL_SYNONYMS,
    REPEATING,
    RESOURCE_FIELDS,
    header_counter,
    listed_table,
    spellings,
)
from levelot.formats._tables._layout._shape import in_shape
from levelot.formats._tables._meaning._directory import Directory
from levelot.formats._tables._meaning._items import field_values
from levelot.formats._tables._meaning._materials import MaterialRow, material_rows
from levelot.formats._tables._meaning._unused import unused_columns
from levelot.formats._tables._writing import write_csv, write_workbook
from levelot.formats._tables._writing._project import cell, item_table
from levelot.model._calendar import Calendar
from levelot.model._errors import InputError, located, shown, some, suggestion
from levelot.model._items import Material
from levelot.model._project import Project, clocks, usable_ids
from levelot.model._set_values import OF_PROJECT
from levelot.model._validation import check_dates, check_horizon

COST_SHEET_EXTENSIONS = (".xlsx", ".csv")

_FIELDS = {"resources": RESOURCE_FIELDS, "materials": MATERIAL_FIELDS, "activities": ACTIVITY_FIELDS}
_DEFAULTED = {
    "resources": ("acquire_cost", "release_cost"),
    "materials": ("order_cost", "holding_cost"),
    "activities": ("split_cost",),
}
_KINDS = {"resources": "resource", "materials": "material", "activities": "activity"}
_EVERY_FIELD = (*RESOURCE_FIELDS, *MATERIAL_FIELDS, *ACTIVITY_FIELDS)
_HEADERS = spellings(
    ("kind", "id", "name", *_EVERY_FIELD, *BESIDE_TERMS, *OF_PROJECT),
    kind="type",
    id="material materialid resource resourceid activity activityid item code",
    name="description materialname resourcename",
    unit_cost="price unitprice priceunit costunit costperunit listprice",
    **MATERIAL_SYNONYMS,
)
_ID_ORDER = {"id": 0, "material": 1, "resource": 1, "item": 3}
_LIKENESS_OF_A_SLIP = 0.85
_STALE_NOTE = re.compile(rf"{DEFAULTS_NOTE}|No \w+_cost is given")

# For each group of items, the new field values by position.
_Edits = dict[str, dict[int, dict[str, Any]]]


def write_cost_sheet(project: Project, path: Path) -> None:
    """Write a workbook with a sheet for each kind of item, or one CSV table with a `kind` column."""
    if path.suffix.lower() not in COST_SHEET_EXTENSIONS:
        raise InputError(f"{path}: a cost sheet can be written as {' or '.join(COST_SHEET_EXTENSIONS)}")

    def rows(group: str, names: tuple[str, ...]) -> list[list[Any]]:
        # A list too long for a cell is left blank, which keeps it as it is.
        table = item_table(getattr(project, group), names)[1]
        return [[None if len(str(value)) > MOST_CELL_LETTERS else value for value in row] for row in table]

    own = [cell(getattr(project, name)) for name in OF_PROJECT]
    if path.suffix.lower() == ".csv":
        listed = [[kind, *row] for group, kind in _KINDS.items() for row in rows(group, _EVERY_FIELD)]
        last = ["project", "*", project.name, *[None] * len(_EVERY_FIELD), *own]
        header = ("kind", "id", "name", *_EVERY_FIELD, *OF_PROJECT)
        write_csv(path, header, [*([*row, *[None] * len(own)] for row in listed), last])
    else:
        sheets = {g.title(): (("id", "name", *names), rows(g, names)) for g, names in _FIELDS.items()}
        whole = ("id", "name", *OF_PROJECT), [["*", project.name, *own]]
        write_workbook(path, sheets | {"Project": whole})


def with_cost_sheet(project: Project, path: Path) -> Project:
    """The project with the sheet's values. A blank cell changes nothing, and "none" lifts a limit."""
    edits: _Edits = {group: {} for group in _FIELDS}
    notes: list[str] = []
    with located(path):
        tables = [_without_totals(table, project, notes) for table in _tables(path, notes)]
        if not tables:
            raise InputError("this is no cost sheet: it needs an id column, and one such as acquire_cost")
        typed: set[tuple[str, str]] = set()
        for table in tables:
            clock = Clock(project.calendar or Calendar(), table.numbers)
            quotes = material_rows(table, clock, clocks(project))
            project = _in_units_of(quotes, table, project, notes)
            typed |= _collect(table, quotes, project, clock, edits)
            notes += sorted(clock.assumed)
        if has_time_costs(project) and _sets_all(project, edits, *leading_costs(project)):
            if not _sets_all(project, edits, "activities", ["delay_cost"]):
                notes.append(
                    "It replaces the default costs, so delay and release at the end cost only what it says."
                )
            project = without_time_costs(project)
        for table in tables:
            clock = Clock(project.calendar or Calendar(), table.numbers)
            for row in field_values(table, OF_PROJECT, clock, clocks(project)):
                project = amended(project, **{name: v for name, v in row.items() if v is not None})
        groups = {
            group: tuple(
                _edited(item, edits[group].get(n, {})) for n, item in enumerate(getattr(project, group))
            )
            for group in _FIELDS
        }
        # No cost or site limit moves a CPM date, but modes must be checked like all of a project.
        changes_modes = any("modes" in edit for edit in edits["activities"].values())
        project = replace(project, **groups) if changes_modes else amended(project, **groups)  # type: ignore[arg-type]
        check_horizon(project.activities, project.resources, project.materials, project.horizon)
        if dates := clocks(project).timeline:
            check_dates(dates, project.materials, project.horizon)
    return amended(
        project,
        default_costs=project.default_costs and has_default_costs(project),
        stand_ins={
            name: {id_: cost for id_, cost in costs.items() if (id_, name) not in typed}
            for name, costs in project.stand_ins.items()
        },
        notes=(*_account(project, path, edits), *(f"{path.name}: {note}" for note in notes)),
    )


def _sets_all(project: Project, edits: _Edits, group: str, names: Iterable[str]) -> bool:
    places = range(len(getattr(project, group)))
    return all(name in edits[group].get(place, ()) for name in names for place in places)


def _tables(path: Path, notes: list[str]) -> Iterator[Table]:
    sheets: list[Sheet]
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        from levelot.formats._tables._cells._xlsx import Workbook

        workbook = Workbook(read_bytes(path))
        sheets = [workbook.sheet(title) for title in workbook.titles]
    elif path.suffix.lower() in (".csv", ".tsv", ".txt"):
        sheets = [read_sheet(read_bytes(path), None, notes, header_counter(_HEADERS))]
    else:
        raise InputError(f"a cost sheet must be {' or '.join(COST_SHEET_EXTENSIONS)}")
    for sheet in sheets:
        table = listed_table(sheet, _HEADERS)
        if table and table.fields.keys() & {*_EVERY_FIELD, "discount", *OF_PROJECT}:
            yield _checked(in_shape(table, notes), notes)
        elif sheet.rows:
            notes.append(f"The sheet {sheet.title!r} holds no costs, and was not used.")


def _without_totals(table: Table, project: Project, notes: list[str]) -> Table:
    """The word may stand in any column before the figures. An item of that name is no total."""
    ids = {key(name) for name in (*usable_ids(project), *(activity.id for activity in project.activities))}
    kept = []
    for index, (row, id_) in enumerate(zip(table.rows, table.texts("id"), strict=True)):
        if is_total(id_ or next(filter(str.strip, row.cells))) and not (id_ and key(id_) in ids):
            notes.append(f"Left out as a total: {table.place(index)}.")
        else:
            kept.append(row)
    return replace(table, rows=kept)


def _checked(table: Table, notes: list[str]) -> Table:
    place = f"sheet {table.sheet.title!r}: " if table.sheet.title else ""
    # An id beside a Material column is the surer of the two, and a name serves where there is neither.
    if not (ids := table.fields.get("id") or table.fields.get("name")):
        raise InputError(f"{place}there is no id column")
    table.fields["id"] = sorted(ids, key=lambda at: _ID_ORDER.get(key(table.title(at)), 2))
    for name in _EVERY_FIELD:
        if len(table.fields.get(name, ())) > 1 and name not in REPEATING:
            raise InputError(f"{place}there are two columns for {name}")
    for column in (spare := table.spare_columns()):
        title = table.title(column)
        if get_close_matches(key(title), list(map(key, _EVERY_FIELD)), cutoff=_LIKENESS_OF_A_SLIP):
            raise InputError(f"{place}unknown column {shown(title)}{suggestion(title, _EVERY_FIELD)}")
    numbers = [at for at in spare if all(map(is_number, table.distinct(at)))]
    notes.extend(unused_columns(table, spare))
    if numbers:
        notes.append(f"Warning: the columns of numbers that are read are {', '.join(_EVERY_FIELD)}.")
    return table


def _directory(items: Sequence[Any]) -> Directory:
    return Directory([item.id for item in items], [item.name for item in items])


def _in_units_of(quotes: list[MaterialRow], table: Table, project: Project, notes: list[str]) -> Project:
    """A material is counted as the sheet's unit column says, since that is how it is bought."""
    directory = _directory(project.materials)
    measures: dict[str, Measure] = {}
    for quote, id_ in zip(quotes, table.texts("id"), strict=True):
        places = range(len(project.materials)) if id_ == "*" else [directory.find(id_)] if quote else []
        for material in (project.materials[place] for place in places if place is not None):
            known = _measure_of(material)
            if (measure := quote.measure(known)) and measure != known:
                measures.setdefault(material.id, measure)
    factors = {}
    for material in (each for each in project.materials if each.id in measures):
        known, measure = _measure_of(material), measures[material.id]
        if known is None:
            notes.append(f"The project gives {material.id!r} no unit; it is taken to count {measure.name}.")
        factor = 1 / converted(measure, known, material.id) if known else 1
        if factor != 1:
            notes.append(
                f"{material.id!r} is counted in {measure.name}, so its {material.unit} were converted."
            )
        factors[material.id] = measure.name, factor
    return recounted(project, factors) if factors else project


def _measure_of(material: Material) -> Measure | None:
    return Measure(material.unit, "the project's own quantities") if material.unit else None


def _collect(
    table: Table, quotes: list[MaterialRow], project: Project, clock: Clock, edits: _Edits
) -> set[tuple[str, str]]:
    """Add the table's values to `edits`. Returns the (id, field) of those that somebody must have typed.

    A table with every column is taken for one that we wrote, where an unchanged default is still a default.
    """
    typed: set[tuple[str, str]] = set()
    directories = {group: _directory(getattr(project, group)) for group in _FIELDS}
    ids, kinds = table.texts("id"), table.texts("kind")
    values = field_values(table, (*RESOURCE_FIELDS, *ACTIVITY_FIELDS), clock, clocks(project))
    seen: dict[tuple[str, int | None], tuple[int, dict[str, Any]]] = {}
    # A row for one item goes over the row for all, wherever it stands.
    for row in sorted(range(len(ids)), key=lambda row: ids[row] != "*"):
        for group, names in _FIELDS.items():
            own = {name: values[row][name] for name in names if name in values[row]}
            given = quotes[row].names if group == "materials" else list(own)
            if not given or (given == ["unit"] and directories[group].find(ids[row]) is None):
                continue
            with located(table.place(row)):
                if kinds[row] and key(kinds[row]) not in (group, _KINDS[group]):
                    raise InputError(f"the kind is {shown(kinds[row])}, but {some(given)} is for {group}")
                place = None if ids[row] == "*" else directories[group].require(ids[row], _KINDS[group])
            items = getattr(project, group)
            for at in range(len(items)) if place is None else [place]:
                item, edit = items[at], edits[group].setdefault(at, {})
                if group == "materials":
                    own = quotes[row].fields(
                        item.id,
                        quotes[row].label or _measure_of(item),
                        edit.get("unit_cost") or item.unit_cost,
                    )
                first, earlier = seen.get((group, place), (row, {}))
                with located(table.place(row)):
                    if first != row:
                        own = _joined(
                            earlier, own, f"{shown(ids[row])} is in row {table.rows[first].number} too"
                        )
                seen[group, place] = first, own
                edit.update(own)
                if place is None or not table.fields.keys() >= set(names) - set(LATER_FIELDS):
                    typed.update((item.id, name) for name in own)
    return typed


def _joined(earlier: dict[str, Any], later: dict[str, Any], fault: str) -> dict[str, Any]:
    """A material may have a row for each of its price breaks, and for each delivery that is on order."""
    lists = {name: [*(earlier.get(name) or ()), *later[name]] for name in REPEATING if later.get(name)}
    if not lists or any(
        earlier.get(name, value) != value for name, value in later.items() if name not in lists
    ):
        raise InputError(fault)
    return earlier | later | lists


def _edited(item: Any, values: dict[str, Any]) -> Any:
    if None in values.values():
        defaults = {field.name: field.default for field in fields(item)}
        values = {name: defaults[name] if value is None else value for name, value in values.items()}
    if values.get("duration_range", ()) is None:
        values = values | {"likely_duration": None}
    return replace(item, **values) if any(getattr(item, n) != value for n, value in values.items()) else item


def _account(project: Project, path: Path, edits: _Edits) -> list[str]:
    counts = ", ".join(f"{len(edits[g]):,} of {len(getattr(project, g)):,} {g}" for g in _FIELDS)
    is_complete = all(_sets_all(project, edits, group, names) for group, names in _DEFAULTED.items())
    notes = [note for note in project.notes if not (is_complete and _STALE_NOTE.match(note))]
    rest = "" if is_complete else " The other costs stay as they were."
    return [*notes, f"The cost sheet {path.name} sets values for {counts}.{rest}"]
