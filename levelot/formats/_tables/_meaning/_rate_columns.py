"""Columns that each hold the rates of one resource or material, and how to tell them from other numbers."""

import re

from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._spans import Clock
from levelot.formats._tables._cells._typed import is_blank, is_error, is_number, plain, refusal
from levelot.formats._tables._cells._units import Unit, amount_and_unit, unit_in, unit_of_header
from levelot.formats._tables._layout._resource_headers import counts_people, is_derived, may_be_resource
from levelot.formats._tables._layout._vocabulary import words
from levelot.formats._tables._meaning._amounts import Demand, demand_of
from levelot.formats._tables._meaning._catalog import Catalog
from levelot.model._errors import InputError, shown
from levelot.model._values import Series

PREFIXED = re.compile(r"(resource|material|uses)\s*:\s*(.+)", re.IGNORECASE | re.DOTALL)
_BRACKET = re.compile(r"[(\[] ?([^\W\d][^)\]]*)[)\]]")
_HOURS_AFTER_NAME = re.compile(r"\w[ _-](?:hours|hrs)$", re.IGNORECASE)

Column = list[list[Demand] | None]


def names_a_measure(title: str) -> bool:
    """As "Steel (t)" does. "Crane (50 t)" and "Gang (G)" are names."""
    units = (
        unit_in(text, of_material=True) for text in _BRACKET.findall(plain(title)) if text.lower() != "g"
    )
    return any(unit.measure and not unit.unknown for unit in units)


def holds_rates(table: Table, column: int, catalog: Catalog) -> bool:
    """Whether a column of resources has numbers in it, and not names."""
    cells = table.distinct(column)
    if {"id", "ids", "name", "names"} & set(words(table.title(column))) or all(map(catalog.find, cells)):
        return False
    return 2 * sum(map(_is_amount, cells)) >= len(cells) and not any(
        cell.count(",") > 1 or ";" in cell for cell in cells
    )


def other_rate_columns(table: Table, catalog: Catalog, guess: bool, notes: list[str]) -> list[int]:
    """Those whose headers name an item, and with `guess` any other numbers that may be rates."""
    taken = {column for columns in table.fields.values() for column in columns}
    found = []
    for column, title in enumerate(table.titles):
        if column in taken or not title:
            continue
        if PREFIXED.fullmatch(title) or _listed_name(title, catalog):
            found.append(column)
        elif (
            (guess or counts_people(title) or names_a_measure(title))
            and may_be_resource(title)
            and not is_derived(title)
        ):
            cells = [text for text in table.texts(column) if not is_blank(text)]
            if cells and 2 * sum(map(_is_amount, cells)) >= len(cells) and _is_readable(table, column, notes):
                found.append(column)
    return found


def _listed_name(title: str, catalog: Catalog) -> str | None:
    """The name under which a sheet lists the item, which is without the unit."""
    return next(
        (name for name in (title, re.split(r"\s*[(\[]", title)[0]) if name and catalog.find(name)), None
    )


def _is_amount(text: str) -> bool:
    if is_number(text) or is_error(text):
        return True
    unit = amount_and_unit(text, of_material=True)[1] if text[0].isdigit() else Unit()
    return not unit.unknown and bool(unit.measure or (unit.time and unit.per_time))


def _is_readable(table: Table, column: int, notes: list[str]) -> bool:
    """A bad cell only shows that the column is no resource, unless the header plainly counts people."""
    title = table.title(column)
    try:
        table.parsed(column, lambda text: None if is_blank(text) else _amount(table, text, True))
    except InputError as error:
        if counts_people(title) and len(words(title)) == 1:
            raise
        notes.append(f"Warning: the column {shown(title)} was not read as a resource, because of {error}.")
        return False
    return True


def _amount(table: Table, text: str, of_material: bool) -> tuple[Series, Unit]:
    number, unit = amount_and_unit(text, of_material)
    if unit.unknown:
        raise refusal(text, "a number")
    return table.numbers.series(number), unit


def read_rates(table: Table, column: int, is_material: bool, catalog: Catalog, clock: Clock) -> Column:
    name = title = table.title(column)
    if prefixed := PREFIXED.fullmatch(title):
        name, is_material = prefixed[2], is_material or prefixed[1].lower() == "material"
    # An id that we wrote, or that a sheet lists, may end in anything.
    is_literal = bool(prefixed) and (table.is_ours or name in catalog.items)
    if not is_literal:
        cells = (cell for cell in table.distinct(column) if not is_number(cell))
        is_measured = names_a_measure(name) or any(amount_and_unit(cell, True)[1].measure for cell in cells)
        is_material = is_material or (not prefixed and (is_measured or "material" in words(name)))
    listed = name if is_literal else _listed_name(name, catalog) or name
    item = catalog.declared(listed, is_material) if prefixed else catalog.item(listed, is_material)
    header = Unit() if is_literal else _header_unit(name, item.is_material)

    def parse(text: str) -> list[Demand]:
        if is_blank(text):
            return []
        amount, own = _amount(table, text, item.is_material)
        unit = own.over(header)
        is_total = bool(unit.measure) and not prefixed
        demand = demand_of(item, amount, unit, clock, is_total, lambda: table.place_of(text, column))
        if demand.total:
            what = "total" if item.is_material else "work in all"
            clock.assumed.add(f"The column {title!r} was read as each activity's {what}, spread evenly.")
        return [demand] if amount or prefixed else []

    return table.parsed(column, parse)


def _header_unit(name: str, of_material: bool) -> Unit:
    """Only a bracket that holds nothing else is a unit, since "Crane (50 t)" and "Gang (D)" are names."""
    bracket = re.search(r"[(\[]([^)\]]*)[)\]]\s*$", plain(name))
    if bracket is None:
        per = re.search(r"(?:[ _]per[ _]|/)\w{3,}$", name) or _HOURS_AFTER_NAME.search(name)
        return Unit(time=(unit := unit_of_header(name)).time, per_time=unit.per_time) if per else Unit()
    unit, text = unit_in(bracket[1], of_material), bracket[1].strip()
    is_name = unit.unknown or text[:1].isdigit() or (len(text) == 1 and text not in "h%" and not of_material)
    return Unit() if is_name else unit
