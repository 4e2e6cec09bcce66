"""Links and assignments that are listed on sheets of their own, as P6 and MS Project export them."""

import re
from functools import partial

from levelot.formats._tables._cells._link_types import link_type
from levelot.formats._tables._cells._sheet import Sheet, Table
from levelot.formats._tables._cells._spans import unit_of_title
from levelot.formats._tables._cells._typed import is_blank, key, refusal
from levelot.formats._tables._cells._units import amount_and_unit, unit_of_header
from levelot.formats._tables._layout._lists import ASSIGNMENT_HEADERS, LINK_HEADERS, listed_table
from levelot.formats._tables._meaning._amounts import Demand, demand_of
from levelot.formats._tables._meaning._catalog import Catalog
from levelot.formats._tables._meaning._directory import Directory
from levelot.formats._tables._meaning._link_cells import RowLink, with_lag
from levelot.formats._tables._meaning._rate_columns import names_a_measure
from levelot.formats._tables._meaning._timing import Timing
from levelot.formats._tables._meaning._unused import unused_columns
from levelot.model._errors import InputError, located, some

# Of an assignment's amounts, the first that is given counts.
_AMOUNTS = ("work", "rate", "rate_by_time", "effort")


def add_links(
    sheet: Sheet, directory: Directory, timing: Timing, links: list[list[RowLink]], notes: list[str]
) -> bool:
    """The sheet's links replace any that the activity table gives for the same pair. False if it has none."""
    table = listed_table(sheet, LINK_HEADERS)
    if table is None or not {"before", "after"} <= set(table.fields):
        return False
    title = table.header("lag")
    unit, elapsed = unit_of_title(title) or timing.unit, unit_of_header(title).elapsed
    listed = []
    for index, (before, after, type_, lag) in enumerate(
        zip(
            table.parsed("before", partial(directory.require, role="predecessor")),
            table.parsed("after", partial(directory.require, role="successor")),
            table.parsed("type", _type),
            table.texts("lag"),
            strict=True,
        )
    ):
        if before is None or after is None:
            raise InputError(f"{table.place(index)}: a link needs both a predecessor and a successor")
        link = RowLink(before, type_)
        with located(table.place(index, table.column("lag"))):
            listed.append(
                (after, link if is_blank(lag) else with_lag(link, lag, timing.clock, unit, elapsed))
            )
    notes.extend(unused_columns(table, table.spare_columns()))
    pairs = {(after, link.other) for after, link in listed}
    links[:] = [
        [link for link in into if (after, link.other) not in pairs] for after, into in enumerate(links)
    ]
    for after, link in listed:
        links[after].append(link)
    return True


def _type(text: str) -> str | None:
    if not link_type(text) and not is_blank(text):
        raise refusal(text, "a link type: FS, SS, FF or SF")
    return link_type(text)


def _amount(table: Table, text: str) -> str | None:
    """The cell itself, once it is known to hold an amount."""
    if is_blank(text):
        return None
    if not re.search("[$€£¥₹]", text):
        table.numbers.amount(amount_and_unit(text)[0])
    return text


def read_assignments(
    sheet: Sheet, directory: Directory, catalog: Catalog, timing: Timing, notes: list[str]
) -> dict[int, list[Demand]] | None:
    """The demands by row of the activity table, or None when the sheet is no list of assignments."""
    table = listed_table(sheet, ASSIGNMENT_HEADERS)
    if (
        table is None
        or "resource" not in table.fields
        or not {"activity", "activity_name"} & set(table.fields)
    ):
        return None

    amounts = {
        field: table.parsed(field, partial(_amount, table)) for field in _AMOUNTS if field in table.fields
    }
    by = "activity" if "activity" in table.fields else "activity_name"
    demands: dict[int, list[Demand]] = {}
    unplaced, used = [], set()
    for row, (activity, name, type_) in enumerate(
        zip(*map(table.texts, (by, "resource", "type")), strict=True)
    ):
        if (index := directory.find(activity)) is None or not name:
            unplaced.append(table.rows[row].number)
            continue
        if name in catalog.expenses:
            timing.clock.assumed.add("Sums of money among the resources were left out.")
            continue
        field, text = next(((f, text) for f, texts in amounts.items() if (text := texts[row])), ("rate", "1"))
        used.add(field)
        is_measured = bool(amount_and_unit(text, True)[1].measure or names_a_measure(table.header(field)))
        item = catalog.item(name, key(type_) in ("material", "rtmat") or is_measured)
        number, own = amount_and_unit(text, item.is_material)
        own = own.labelled() if item.is_material else own
        unit = own.over(unit_of_header(table.header(field), item.is_material))
        if field == "rate_by_time" or (field != "rate" and not unit.time) or (own.per_time and not own.time):
            # P6 counts work in hours, and leaves out the h of 8h/d.
            unit = unit._replace(
                time=unit.time or "hour",
                per_time=unit.per_time or ("day" if field == "rate_by_time" else None),
            )
        place = partial(table.place, row, table.column(field))
        with located(place()):
            demand = demand_of(item, table.numbers.amount(number), unit, timing.clock, True, place)
        demands.setdefault(index, []).append(demand)
    idle = [at for field in amounts.keys() - used for at in table.fields[field]]
    notes.extend(unused_columns(table, table.spare_columns() + idle))
    if unplaced:
        notes.append(
            f"Warning: on the sheet {sheet.title!r}, row {some(unplaced)} names no resource or no single "
            "activity, and was left out."
        )
    return demands
