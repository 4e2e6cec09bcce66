"""The resources and materials of a table: those that a sheet lists, and those that only a cell mentions."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from levelot.formats._tables._cells._measures import Measure, converted
from levelot.formats._tables._cells._sheet import Sheet, Table
from levelot.formats._tables._cells._typed import folded, is_blank, key
from levelot.formats._tables._layout._identity import is_total
from levelot.formats._tables._layout._lists import (
    BESIDE_TERMS,
    ITEM_HEADERS,
    MATERIAL_FIELDS,
    REPEATING,
    RESOURCE_FIELDS,
    listed_table,
)
from levelot.formats._tables._meaning._calendars import defined_name
from levelot.formats._tables._meaning._items import field_values, parsed_fields
from levelot.formats._tables._meaning._materials import MaterialRow, material_rows
from levelot.formats._tables._meaning._timing import Timing
from levelot.formats._tables._meaning._unused import unused_columns
from levelot.model._errors import InputError, shown, suggestion
from levelot.model._items import Material, Resource
from levelot.model._terms import TERMS

_OF_RESOURCES = (*RESOURCE_FIELDS, "stated_capacity")
_OWN_FIELDS = (*_OF_RESOURCES, *MATERIAL_FIELDS)
# Other programs' lists have these too.
_COMMON = ("capacity", "unit_cost", "unit", *TERMS)
_MATERIAL_TYPES = ("material", "consumable", "nonrenewable", "rtmat")
_EQUIPMENT_TYPES = ("equipment", "nonlabor", "nonlabour", "rtequip", "plant", "machine")


@dataclass
class Item:
    id: str
    is_material: bool
    values: dict[str, Any] = field(default_factory=dict)
    measure: Measure | None = None

    def worth_of(self, name: str | None, place: Callable[[], str], assumed: set[str]) -> float:
        """How many of the material's own unit, which is the first that is met, make one of `name`."""
        if name is None:
            return 1
        if self.measure is None:
            self.measure = Measure(name, place())
            self.values["unit"] = name
        if (factor := converted(Measure(name, ""), self.measure, self.id)) != 1:
            assumed.add(
                f"{shown(self.id)} is counted in {self.measure.name}, and its {name} were turned into that."
            )
        return factor


class Catalog:
    def __init__(self) -> None:
        self.items: dict[str, Item] = {}
        # MS Project's cost resources, which are sums of money.
        self.expenses: set[str] = set()
        self._spellings: dict[str, Item] = {}

    def find(self, name: str) -> Item | None:
        return self.items.get(name) or self._spellings.get(_spelling(name))

    def item(self, name: str, is_material: bool) -> Item:
        """The item of that name, in any letter case. A new name makes a new item."""
        return self.find(name) or self.add(Item(name, is_material))

    def declared(self, name: str, is_material: bool) -> Item:
        """The item of a column such as "resource: crew". Two such columns are never the same item."""
        found = self.find(name)
        return found if found and (found.values or found.id == name) else self.add(Item(name, is_material))

    def add(self, item: Item, *aliases: str) -> Item:
        self.items[item.id] = item
        for alias in filter(None, (item.id, *aliases)):
            self._spellings.setdefault(_spelling(alias), item)
        return item

    def resources(self) -> list[Resource]:
        return [Resource(item.id, **item.values) for item in self.items.values() if not item.is_material]

    def materials(self) -> list[Material]:
        return [Material(item.id, **item.values) for item in self.items.values() if item.is_material]

    def given(self) -> set[tuple[str, str]]:
        return {(item.id, name) for item in self.items.values() for name in item.values}

    def read_sheet(self, sheet: Sheet, of_materials: bool, timing: Timing, notes: list[str]) -> bool:
        """Add the sheet's items. False when it is no list of them."""
        table = listed_table(sheet, ITEM_HEADERS)
        if table is None or not (table.fields.get("id") or table.fields.get("name")):
            return False
        if (
            table.rows
            and is_total(table.texts("id")[-1] + table.texts("name")[-1])
            and not _is_written_by_us(table)
        ):
            notes.append(f"Left out as a total: {table.place(-1)}.")
            table = replace(table, rows=table.rows[:-1])
        ids, numbers, names = table.texts("id"), table.texts("id"), table.texts("name")
        if not _is_our_layout(table):
            # A capacity in somebody else's list is an import like any other, and does not bind unasked.
            table.fields.setdefault("available", table.fields.pop("capacity", []))
            if all(text.isdecimal() or not text for text in ids) and table.fields.get("name"):
                ids = names
        table.require_unique(ids)
        types = [key(type_) for type_ in table.texts("type")]
        all_values = field_values(table, (*_OF_RESOURCES, "available"), timing.clock, timing.clocks)
        used = {"id", "name", "type", "unit"}
        quotes = [MaterialRow("")] * len(ids)
        if of_materials or any(type_ in _MATERIAL_TYPES for type_ in types):
            quotes = material_rows(table, timing.clock, timing.clocks)
            used.update((*MATERIAL_FIELDS, *BESIDE_TERMS, "price"))
        wages = [None] * len(ids) if of_materials else _wages(table, types, timing)
        used.update(["price"] * any(wages))
        calendars = _calendars(table, timing)
        used.update(["calendar"] * any(calendars))
        rows = zip(ids, numbers, names, types, all_values, quotes, strict=True)
        for index, (id_, number, name, type_, values, quote) in enumerate(rows):
            if id_ in self.items:
                raise InputError(f"{table.place(index)}: {shown(id_)} is both a resource and a material")
            if id_ and type_ == "cost":
                self.expenses.update((id_, name))
            elif id_:
                item = Item(id_, of_materials or type_ in _MATERIAL_TYPES)
                if item.is_material:
                    item.measure = quote.measure(None)
                    values = quote.fields(id_, item.measure)
                else:
                    used.update((*_OF_RESOURCES, "available"))
                    values.setdefault("stated_capacity", values.pop("available", None))
                    values.setdefault("stated_rate", wages[index])
                    values.setdefault("is_equipment", type_ in _EQUIPMENT_TYPES or None)
                    item.values["calendar"] = calendars[index]
                item.values |= {own: value for own, value in values.items() if value is not None}
                item.values["name"] = "" if ids is names else name
                self.add(item, number, name)
            elif _is_our_layout(table) and (values or quote):
                raise InputError(f"{table.place(index)}: the id is blank")
        _name_unused(table, used, notes)
        return True


def _wages(table: Table, types: list[str], timing: Timing) -> list[float | None]:
    """For a period. Planning programs state them by the hour."""
    clock, title = timing.clock, table.header("price")
    usual = "day" if key(title) in ("dailyrate", "dayrate") else "hour" if "hour" in key(title) else None
    wages: list[float | None] = []
    for type_, row in zip(types, parsed_fields(table, ["price"], clock, timing.clocks), strict=True):
        price = None if type_ in (*_MATERIAL_TYPES, "cost") else row.get("price")
        if not (price and price.value):
            wages.append(None)
            continue
        if not (time := price.unit.per_time or price.unit.time or usual):
            clock.assumed.add(f"The resources' rates under {shown(title)} were read as rates by the hour.")
        wages.append(round(price.value * clock.calendar.hours_per_period / clock.hours_in(time or "hour"), 6))
    return wages


def _calendars(table: Table, timing: Timing) -> list[str | None]:
    """A name that no Calendars sheet defines is a slip in our layout, and in others' no reason to stop."""
    named = timing.calendars.named

    def parse(text: str) -> str | None:
        name = defined_name(text, named)
        if name is None and not is_blank(text):
            if _is_written_by_us(table):
                hint = suggestion(text, named) or "; the Calendars sheet must define it"
                raise InputError(f"unknown calendar {shown(text)}{hint}")
            if any(defined_name(other, named) for other in table.distinct("calendar")):
                timing.clock.assumed.add(
                    f"Warning: the resource calendar {shown(text)} is not defined, and was not used."
                )
        return name

    return table.parsed("calendar", parse)


def _name_unused(table: Table, used: set[str], notes: list[str]) -> None:
    spare = table.spare_columns()
    idle = [
        at
        for name, columns in table.fields.items()
        for at in columns[(len(columns) if name in REPEATING else 1) * (name in used) :]
        if table.distinct(at)
    ]
    notes.extend(unused_columns(table, spare + idle))
    for column in spare if _is_our_layout(table) else ():
        if hint := suggestion(table.title(column), _OWN_FIELDS):
            notes.append(f"Warning: the column {shown(table.title(column))} was not used{hint}")


def _spelling(name: str) -> str:
    """Without case or a plural, so that "1 worker" and "4 Workers" are one resource."""
    return re.sub(r"(?<=\w{4})s$", "", " ".join(folded(name).split()))


def _is_written_by_us(table: Table) -> bool:
    return "stated_capacity" in table.titles or "earliest_order" in table.titles


def _is_our_layout(table: Table) -> bool:
    return any(name in table.fields for name in _OWN_FIELDS if name not in _COMMON)
