"""Lists of resources, materials, links and assignments: their headers, and where they stand."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from levelot.formats._tables._cells._sheet import Sheet, Table
from levelot.formats._tables._cells._typed import key
from levelot.formats._tables._cells._units import Unit, unit_in
from levelot.formats._tables._layout._columns import header_place, known_headers, table_under
from levelot.formats._tables._layout._vocabulary import meaning, words
from levelot.model._terms import TERMS


def spellings(names: Iterable[str], **others: str) -> dict[str, str]:
    """Maps header keys to fields: each field's own name, and the space-separated `others`."""
    return {key(name): name for name in names} | {
        w: name for name, line in others.items() for w in line.split()
    }


RESOURCE_FIELDS = (
    *("acquire_cost", "release_cost", "capacity"),
    *("peak_cost", "square_cost", "excess_cost", "excess_above"),
    *("use_cost", "idle_cost", "stated_rate", "is_equipment"),
)
MATERIAL_FIELDS = (
    *("unit", "order_cost", "unit_cost", "holding_cost"),
    *("lead_time", "earliest_order", "initial_stock", "shelf_life", *TERMS, "total_limit"),
)
# Columns that complete a price break or a delivery. They and those may each come several times.
BESIDE_TERMS = ("discount", "break_price", "due")
REPEATING = ("price_breaks", "on_order", *BESIDE_TERMS)
ACTIVITY_FIELDS = (
    *("split_cost", "splittable", "max_splits", "min_segment", "delay_cost", "duration_range"),
    *("direct_cost", "modes"),
)
# A sheet that an earlier release wrote lacks these.
LATER_FIELDS = (
    *("unit", *TERMS, "total_limit", "direct_cost", "modes"),
    *("use_cost", "idle_cost", "stated_rate", "is_equipment"),
)

MATERIAL_SYNONYMS = {
    "unit": "units uom unitofmeasure materiallabel einheit",
    "order_cost": "orderingcost costperorder deliverycost deliverycharge deliveryfee costperdelivery "
    "costperload freight freightcost haulage carriage shipping shippingcost transportcost lieferkosten",
    "holding_cost": "carryingcost storagecost",
    "lead_time": "deliverytime deliveryleadtime supplierleadtime procurementleadtime lieferzeit",
    "initial_stock": "openingstock initialinventory stockonhand onhand instock stock onsite",
    "pack": "packsize packqty packquantity pallet palletsize palletqty palletquantity qtyperpallet perpallet "
    "qtyperpack unitsperpack unitsperpallet bagsize bundlesize ordermultiple lotsize batchsize",
    "min_order": "moq minimumorder minorderqty minorderquantity minimumorderqty minimumorderquantity "
    "minqty minimumquantity mindestbestellmenge",
    "load": "loadsize fullload truckload truckcapacity trucksize lorryload",
    "price_breaks": "pricebreak break breakqty breakquantity pricebreakqty pricebreakquantity discountfrom",
    "discount": "bulkdiscount volumediscount quantitydiscount rabatt",
    "break_price": "breakprice bulkprice discountedprice priceatbreak",
    "max_stock": "maximumstock stocklimit storagelimit storagecapacity maxstorage maxinventory",
    "on_order": "qtyonorder quantityonorder onorderqty ordered alreadyordered openorder openorders",
    "due": "duedate dueon deliverydate expecteddelivery expecteddate eta",
}
ITEM_HEADERS = spellings(
    (*RESOURCE_FIELDS, "stated_capacity", *MATERIAL_FIELDS, *BESIDE_TERMS, "id", "name", "type", "calendar"),
    id="resourceid materialid code rsrcshortname resource material",
    name="resourcename materialname rsrcname description",
    type="kind resourcetype rsrctype",
    calendar="basecalendar",
    available="availability available maxunits maxunitstime maximumunits maxqtyperhr limit maximum",
    price="costunit standardrate stdrate price unitprice priceunit costperunit "
    "rate wage hourlyrate dailyrate dayrate",
    **MATERIAL_SYNONYMS,
)
LINK_HEADERS = spellings(
    (),
    before="predecessor predecessorid predecessoractivityid predtaskid pred from source dependson",
    after="successor successorid successoractivityid taskid succ to target activity activityid task",
    type="type linktype relationshiptype relationship relation predtype",
    lag="lag lagdays laghrcnt",
)
ASSIGNMENT_HEADERS = spellings(
    (),
    activity="activityid taskid activity task",
    activity_name="taskname activityname",
    resource="resourceid rsrcid resource resourcename",
    rate="units rate quantity qty amount demand assignmentunits",
    rate_by_time="budgetedunitstime plannedunitstime unitstime targetqtyperhr",
    work="budgetedunits plannedunits targetqty",
    effort="work hours effort manhours scheduledwork",
    type="resourcetype rsrctype",
)


def field_headed(title: str, known: Mapping[str, str]) -> str | None:
    """P6 puts (*) before a header, and people a unit after it, with or without brackets."""
    name = re.split(r"[(\[]", title.strip().removeprefix("(*)"))[0]
    if key(name) in known or len(title) > 80:
        return known.get(key(name))
    if known.get(key(name).rstrip("123456789")) in REPEATING:
        return known[key(name).rstrip("123456789")]
    found = words(name)
    if found and unit_in(found[0]).per_time:
        found = found[1:]
    for cut in range(len(found), 0, -1):
        rest = unit_in(" ".join(found[cut:]))
        is_unit = cut == len(found) or (not rest.unknown and (rest != Unit() or found[cut] == "per"))
        if is_unit and (field := known.get("".join(found[:cut]))) and field != "unit":
            return field
    return None


def _fields(cells: Iterable[str], known: Mapping[str, str]) -> set[str]:
    return {field for cell in cells if (field := field_headed(cell, known))}


def header_counter(known: Mapping[str, str]) -> Callable[[Iterable[str]], int]:
    return lambda cells: len(_fields(cells, known))


def listed_table(sheet: Sheet, known: Mapping[str, str]) -> Table | None:
    """The sheet's table, with every column that holds a known field."""
    place = header_place(sheet, header_counter(known))
    if place is None:
        return None
    table = table_under(sheet, place)
    fields: dict[str, list[int]] = {}
    for column, title in enumerate(table.titles):
        if name := field_headed(title, known):
            fields.setdefault(name, []).append(column)
    return replace(table, fields=fields)


def with_stacked_lists(sheet: Sheet) -> tuple[Sheet, dict[str, Sheet]]:
    """The first table, and by role any lists that stand below it, as GanttProject's resources do."""
    top = header_place(sheet, known_headers)
    if top is None:
        return sheet, {}
    heads: dict[str, int] = {}
    for place in range(top + 2, len(sheet.rows)):
        (number, cells), above = sheet.rows[place], sheet.rows[place - 1]
        has_title = sum(bool(cell.strip()) for cell in above.cells) == 1
        if (has_title or number > above.number + 1) and (role := _role(cells, above.cells * has_title)):
            is_titled = has_title and key("".join(above.cells)).startswith(role[:4])
            heads.setdefault(role, place - is_titled)
    ends = [*heads.values(), len(sheet.rows)]
    lists = {
        role: replace(sheet, rows=sheet.rows[begin:end])
        for (role, begin), end in zip(heads.items(), ends[1:], strict=True)
    }
    return replace(sheet, rows=sheet.rows[: ends[0]]), lists


def _role(cells: Sequence[str], title: Sequence[str]) -> str | None:
    """What a row is the header of, if it is one and heads no further activities."""
    titles = [cell.strip() for cell in cells if cell.strip()]
    if len(titles) < 2 or any(text[0].isdigit() for text in titles):
        return None
    if any((named := meaning(text)) and named.field in ("duration", "start") for text in titles):
        return None
    if {"before", "after"} <= _fields(titles, LINK_HEADERS):
        return "links"
    if "resource" in (found := _fields(titles, ASSIGNMENT_HEADERS)) and found & {"activity", "activity_name"}:
        return "assignments"
    if len(found := _fields(titles, ITEM_HEADERS)) < 2 or not found & {"id", "name"}:
        return None
    return "materials" if "material" in key("".join([*title, titles[0]])) else "resources"
