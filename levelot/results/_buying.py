"""What a buyer needs of a plan, in the rows and sentences that the page and the workbook share."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from levelot.model._errors import some
from levelot.model._items import Material
from levelot.model._site_limits import expiry, order_period
from levelot.results._dates import Dates, written
from levelot.results._moves_since import OrderChange
from levelot.results._plan_view import PlanView
from levelot.results._views import MaterialProfile, Purchase
from levelot.results._words import amount_of, counted, labelled, printable

# How the warning begins that the buyer's page repeats.
MUST_BE_ON_ORDER = "Warning: no order can reach"
_IF_MOVED = ". The plan lets them expire and orders afresh, so plan again with the new date as on_order"


class Row(NamedTuple):
    """An order. One that is placed already has no date to place it, and no prices."""

    material: str
    place: date | int | None
    delivery: date | int
    quantity: float
    unit: str
    price: float | None
    carriage: float | None
    total: float | None
    waste: float
    # At the end of the period of the delivery.
    stock: float | None
    remark: str


class Account(NamedTuple):
    """All about one material."""

    profile: MaterialProfile
    facts: str
    rows: list[Row]
    # The sum of the rows' totals, unless the costs are our defaults.
    total: float | None


def header(dates: Dates) -> list[str]:
    on = "on" if dates else "in period"
    return [
        "Material",
        f"Place {on}",
        f"Delivered {on}",
        "Quantity",
        "Unit",
        "Price",
        "Freight",
        "Total",
        "Waste",
        "Stock then",
        "Remark",
    ]


def this_week(view: PlanView) -> tuple[str, list[Row]]:
    """A heading, and the orders to place within seven days of the data date, or else of the start."""
    project, dates = view.project, view.dates
    if not dates:
        return "To place by period 1", [_row(view, order) for order in view.orders if order.place <= 1]
    last = (project.data_date or _day(dates.start(1))) + timedelta(6)
    due = [_row(view, order) for order in view.orders if _day(dates.start(order.place)) <= last]
    return (
        f"To place {'this week' if project.data_date else 'by the end of the first week'}, up to {last}",
        due,
    )


def warnings(view: PlanView) -> list[str]:
    unfit = ["This plan breaks its limits, so do not order by it."] * (view.result.status == "overloaded")
    return [*unfit, *(note for note in view.result.notes if note.startswith(MUST_BE_ON_ORDER))]


def next_to_place(view: PlanView) -> str:
    """For a week with nothing to place."""
    if not view.orders:
        return "Nothing, and nothing later."
    first, dates = view.orders[0], view.dates
    return f"Nothing. The next is {_name(first.material)}, {_on(dates, first.place)}."


def accounts(view: PlanView) -> list[Account]:
    orders: dict[str, list[Purchase]] = {material.id: [] for material in view.project.materials}
    for order in view.orders:
        orders[order.material.id].append(order)
    found = []
    for profile in view.materials:
        material = profile.material
        rows = [*_on_order(view, profile), *(_row(view, order) for order in orders[material.id])]
        totals = [row.total for row in rows if row.total is not None]
        if rows or any(profile.use) or material.initial_stock:
            facts = "; ".join(_facts(view, profile))
            found.append(
                Account(profile, facts[0].upper() + facts[1:] + ".", rows, sum(totals) if totals else None)
            )
    return found


def buying_findings(view: PlanView) -> list[tuple[str, str]]:
    """What is in stock, on order and wasted, where there is any."""
    stocked, awaited, wasted = [], [], []
    for profile in view.materials if any(map(_has_supplies, view.project.materials)) else ():
        material, name = profile.material, printable(profile.material.name or profile.material.id)
        if view.project.data_date and (stock := _in_stock(view, profile)):
            stocked.append(f"{amount_of(stock, material.unit)} of {name}")
        awaited += [
            f"{amount_of(quantity, material.unit)} of {name} for {_label(view.dates, period)}"
            for period, quantity in material.on_order
            if period > view.periods_past
        ]
        if waste := sum(profile.unused.values()):
            wasted.append(f"{amount_of(waste, material.unit)} of {name}")
    lists = {"In stock": stocked, "On order": awaited, "Waste": wasted}
    return [(label, some(entries)) for label, entries in lists.items() if entries]


def assumptions(view: PlanView) -> list[str]:
    if not (instant := list(dict.fromkeys(o.material.id for o in view.orders if not o.material.lead_time))):
        return []
    return [
        f"A lead time of zero is assumed for {printable(some(instant))}: each order is placed "
        f"{'on the day' if view.dates.grain == 'day' else 'in the period'} of its delivery. "
        "Give lead_time if it takes longer."
    ]


def order_change_lines(view: PlanView) -> list[str]:
    """Those that are placed come first, since a supplier has to be told."""
    changes = view.result.replanned.orders if view.result.replanned else ()
    materials = {material.id: material for material in view.project.materials}
    in_turn = sorted(changes, key=lambda change: (not change.is_placed, change.now or change.then))
    return [f"{_name(materials[c.material])}: {_change(view, materials[c.material], c)}" for c in in_turn]


def _change(view: PlanView, material: Material, change: OrderChange) -> str:
    dates, (_, then, now, is_placed) = view.dates, change
    old, new = (
        lot and f"{amount_of(lot.quantity, material.unit)} for {_label(dates, lot.period)}"
        for lot in (then, now)
    )
    if now is None:
        return f"the {old} on order are not needed" if is_placed else f"do not order {old}"
    if then and is_placed:
        expires = material.shelf_life is not None and now.period > expiry(
            view.project, material, then.period, now.period
        )
        way = "sooner" if now.period < then.period else "later"
        return (
            f"the {old} on order are needed {way}; ask for {_label(dates, now.period)}" + _IF_MOVED * expires
        )
    placing = f"to place {_on(dates, order_period(view.project, material, now.period))}"
    return f"{new}, {placing}, instead of {old}" if then else f"a new order of {new}, {placing}"


def _has_supplies(material: Material) -> bool:
    return bool(material.allows_surplus or material.initial_stock)


def _in_stock(view: PlanView, profile: MaterialProfile) -> float:
    return profile.stock[view.periods_past - 1] if view.periods_past else profile.material.initial_stock


def _row(view: PlanView, order: Purchase) -> Row:
    material, quote = order.material, order.quote
    # Our default cost of an order is no money.
    is_ours = view.project.stand_ins.get("order_cost", {}).get(material.id) == material.order_cost
    carriage = None if is_ours else quote.delivery
    remarks = [
        "before the start" * (order.place < 1),
        counted(round(order.quantity / material.pack), "pack") if material.pack else "",
        counted(quote.loads, "load") if material.load else "",
        f"{100 * quote.discount:.4g}% off" if quote.discount else "",
    ]
    return Row(
        _name(material),
        _when(view.dates, order.place),
        _when(view.dates, order.delivery),
        order.quantity,
        material.unit,
        quote.price or None,
        carriage,
        quote.purchase + (carriage or 0) or None,
        _plainly(order.waste),
        view.stock_of[material.id][order.delivery - 1],
        ", ".join(filter(None, remarks)),
    )


def _on_order(view: PlanView, profile: MaterialProfile) -> Iterator[Row]:
    """A period's waste is shown with the plan's own order, as far as that goes."""
    material, unused = profile.material, dict(profile.unused)
    for order in (order for order in view.orders if order.material is material and order.waste):
        unused[order.delivery] -= order.waste
    for period, quantity in material.on_order:
        waste = min(unused.get(period, 0), quantity) if period <= view.project.horizon else 0
        unused[period] = unused.get(period, 0) - waste
        remark = "on order" if period > view.periods_past else "in stock"
        when = _when(view.dates, period)
        stock = profile.stock[period - 1] if view.periods_past < period <= len(profile.stock) else None
        yield Row(
            _name(material),
            None,
            when,
            quantity,
            material.unit,
            None,
            None,
            None,
            _plainly(waste),
            stock,
            remark,
        )


def _facts(view: PlanView, profile: MaterialProfile) -> Iterator[str]:
    dates, material, unit = view.dates, profile.material, profile.material.unit
    yield f"the work needs {amount_of(sum(profile.use), unit)}"
    yield (
        f"lead time {dates.length(material.lead_time)}"
        if material.lead_time
        else "lead time zero, as assumed"
    )
    sizes = {
        "{} in stock": _in_stock(view, profile),
        "packs of {}": material.pack,
        "at least {} an order": material.min_order,
        "loads of {}": material.load,
        "room for {}": material.max_stock,
    }
    yield from (words.format(amount_of(size, unit)) for words, size in sizes.items() if size)
    yield from (f"{100 * off:.4g}% off from {amount_of(least, unit)}" for least, off in material.price_breaks)
    if material.shelf_life is not None:
        yield f"keeps for {dates.length(material.shelf_life)}" if material.shelf_life else "cannot be stored"


def as_text(rows: Sequence[Row]) -> list[list[str]]:

    def text(value: object, is_money: bool) -> str:
        if isinstance(value, float | int):
            return f"{value:,.2f}" if is_money else amount_of(value, "")
        return "" if value is None else written(value) if isinstance(value, date) else str(value)

    return [
        [
            *(text(value, False) for value in row[:5]),
            _price(row.price),
            *(text(value, True) for value in (row.carriage, row.total)),
            *(text(value or None, False) for value in (row.waste, row.stock)),
            row.remark,
        ]
        for row in rows
    ]


def _price(price: float | None) -> str:
    """With the decimals that it has, so that the total can be checked."""
    if price is None:
        return ""
    return f"{price:,.2f}" if abs(round(price, 2) - price) < 1e-9 * price else f"{price:,.7g}"


def _plainly(waste: float) -> float:
    """It is a small difference of large sums, in which rounded rates show."""
    return float(f"{waste:.7g}")


def _name(material: Material) -> str:
    return printable(labelled(material.id, material.name))


def _day(moment: date) -> date:
    return date(moment.year, moment.month, moment.day)


def _when(dates: Dates, period: int) -> date | int:
    return dates.start(period) if dates else period


def _label(dates: Dates, period: int) -> str:
    return dates.start_label(period) if dates else f"period {period}"


def _on(dates: Dates, period: int) -> str:
    return f"{'on' if dates else 'in'} {_label(dates, period)}"
