"""A row about a material, as in a supplier's quote, with every quantity and price brought to one unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from levelot.formats._tables._cells._measures import Measure, converted, kind_and_size
from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._spans import Clock
from levelot.formats._tables._cells._typed import is_blank, key, pieces, refusal
from levelot.formats._tables._layout._lists import MATERIAL_FIELDS
from levelot.formats._tables._meaning._items import Field, Value, delivery_periods, parsed_fields, scaled
from levelot.model._clocks import Clocks
from levelot.model._errors import InputError, located
from levelot.model._terms import QUANTITIES
from levelot.model._values import Series

_LISTS = ("price_breaks", "on_order")
_SINGLE = (*(name for name in MATERIAL_FIELDS if name not in ("unit", *_LISTS)), "price")
# In a quote, 0 says that there is no such term.
_NONE_IF_ZERO = ("pack", "load")
# What else a row may count in, once it says how much that is.
_CONTAINERS = {"pack": ("pack", "pallet", "bag", "box", "bundle", "drum", "roll"), "load": ("load", "truck")}
_BREAK = re.compile(r"(?P<discount>.+?) ?(?:from|@|at) ?(?P<least>\d.*)")
_DELIVERY = re.compile(r"(?P<quantity>.+?) ?(?:@| in period | on | due | for ) ?(?P<when>.+)")


@dataclass
class MaterialRow:
    """Values as the cells give them. A `Value` of None lifts a limit."""

    place: str
    label: Measure | None = None
    values: dict[str, Value] = field(default_factory=dict)
    # The quantity of each break with its discount or its price, and that of each delivery with its period.
    breaks: list[tuple[Value, float | Value]] = field(default_factory=list)
    agreed: list[tuple[Value, int]] = field(default_factory=list)
    # By the kind of container, such as a pallet, the field that says how much one holds.
    containers: dict[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.names)

    @property
    def names(self) -> list[str]:
        """The fields that it gives."""
        others = {"unit": self.label, "price_breaks": self.breaks, "on_order": self.agreed}
        return [*self.values, *(name for name, given in others.items() if given)]

    def measure(self, known: Measure | None) -> Measure | None:
        """The unit that the row names, or else the one that is `known`, or else the first in its cells."""
        values = (*self.values.values(), *(quantity for quantity, _ in (*self.breaks, *self.agreed)))
        named = (Measure(name, v.place) for v in values if (name := v.unit.measure or v.unit.per_measure))
        own = (each for each in named if kind_and_size(each.name)[0] not in (*self.containers, "load"))
        return self.label or known or next(own, None)

    def fields(self, material: str, measure: Measure | None, price: Series = 0) -> dict[str, Any]:
        """The material's fields in that unit. `price` holds if the row has none."""

        def worth(value: Value, name: str | None, may_be_container: bool = True) -> float:
            if name is None or measure is None:
                return 1
            kind = kind_and_size(name)[0]
            if may_be_container and kind in self.containers and kind != kind_and_size(measure.name)[0]:
                size = self.values[self.containers[kind]]
                return size.value * worth(size, size.unit.measure, may_be_container=False)
            return converted(Measure(name, value.place), measure, material)

        def quantity(value: Value) -> Any:
            return scaled(value.value, worth(value, value.unit.measure))

        def per_unit(value: Value) -> Any:
            return scaled(value.value, 1 / worth(value, value.unit.per_measure or value.unit.measure))

        found: dict[str, Any] = {"unit": measure.name} if measure else {}
        for name, value in self.values.items():
            if value.value is None or (name in _NONE_IF_ZERO and not value.value):
                found[name] = None
            elif name in ("price", "unit_cost", "holding_cost"):
                found[name] = per_unit(value)
            else:
                found[name] = quantity(value) if name in QUANTITIES else value.value
        if "price" in found:
            found.setdefault("unit_cost", found.pop("price"))
        price = found.get("unit_cost") or price
        with located(self.place):
            if (holding := self.values.get("holding_cost")) and holding.unit.scale == 0.01:
                found["holding_cost"] = _share_of(price, holding.value)
            if self.breaks:
                found["price_breaks"] = [
                    (quantity(least), _discount(per_unit(off), price) if isinstance(off, Value) else off)
                    for least, off in self.breaks
                ]
        if self.agreed:
            found["on_order"] = [(period, quantity(size)) for size, period in self.agreed]
        return found


def _share_of(price: Series, share: Series) -> Series:
    if not price or not isinstance(share, int | float):
        raise InputError("the holding cost is a percentage, so the row needs one unit cost")
    return scaled(price, share)


def _discount(lower: Series, price: Series) -> float:
    if not (isinstance(lower, int | float) and isinstance(price, int | float) and 0 < lower <= price):
        raise InputError("the price at a break needs one unit cost beside it, which is no lower")
    return float(f"{1 - lower / price:.12g}")


def material_rows(table: Table, clock: Clock, clocks: Clocks) -> list[MaterialRow]:
    rows = [
        MaterialRow(table.place(index), values=values)
        for index, values in enumerate(parsed_fields(table, _SINGLE, clock, clocks))
    ]
    for index, (row, label) in enumerate(zip(rows, table.texts("unit"), strict=True)):
        if not is_blank(label) or key(label) == "no":
            row.label = Measure(label, table.place(index, table.column("unit")))
        for name, kinds in _CONTAINERS.items():
            if name in row.values and row.values[name].value:
                words = key(table.header(name) + table.texts(name)[index])
                row.containers |= {kind: name for kind in kinds if kind in words or name in (kind, "load")}
        for name in _LISTS:
            if key(table.texts(name)[index]) == "none":
                row.values[name] = Value(None)
    _add_breaks(rows, table, clock, clocks)
    _add_deliveries(rows, table, clock, clocks)
    return rows


def _side_by_side(table: Table, *names: str) -> Iterator[list[int | None]]:
    """The first column of each name, then the second of each, and so on."""
    columns = [table.fields.get(name, []) for name in names]
    for number in range(max(map(len, columns))):
        yield [own[number] if number < len(own) else None for own in columns]


def _add_breaks(rows: list[MaterialRow], table: Table, clock: Clock, clocks: Clocks) -> None:
    """A quantity with a discount or a price in the next column, or a list such as `8% from 2880`."""
    for at, discounts, prices in _side_by_side(table, "price_breaks", "discount", "break_price"):
        quantities = Field(table, "price_breaks", at, clock, clocks)
        by_percent = discounts is not None and "%" in table.title(discounts)

        def share(text: str, by_percent: bool = by_percent) -> float | None:
            if is_blank(text):
                return None
            number = table.numbers.amount(text)
            return (
                float(f"{number / 100:.12g}") if "%" not in text and (by_percent or number >= 1) else number
            )

        shares = table.parsed(discounts, share)
        lower = table.parsed(prices, Field(table, "price", prices, clock, clocks).parse)
        for index, (row, text) in enumerate(zip(rows, table.texts(at), strict=True)):
            place, beside = table.place(index, at), shares[index] or lower[index]
            with located(place):
                for piece in [] if is_blank(text) else pieces(text, ";\n"):
                    listed = _BREAK.fullmatch(piece)
                    off = share(listed["discount"]) if listed else beside
                    if off is None and shares[index] is None:
                        raise InputError("a price break needs a discount, in a column or as in 8% from 2880")
                    row.breaks.append(
                        (quantities.quantity(listed["least"] if listed else piece, place), off or 0)
                    )
            if is_blank(text) and beside:
                row.breaks.append((Value(0), beside))


def _add_deliveries(rows: list[MaterialRow], table: Table, clock: Clock, clocks: Clocks) -> None:
    """A quantity with its date in the next column, or a list such as `3000 on 2027-03-15`."""
    for at, dues in _side_by_side(table, "on_order", "due"):
        quantities = Field(table, "on_order", at, clock, clocks)
        entries = []
        for index, (text, due) in enumerate(zip(table.texts(at), table.texts(dues), strict=True)):
            for piece in [] if is_blank(text) else pieces(text, ";\n"):
                listed = _DELIVERY.fullmatch(piece)
                entries.append((index, listed["quantity"], listed["when"]) if listed else (index, piece, due))
        period_of = delivery_periods([when for _, _, when in entries], table, clocks)
        for index, text, when in entries:
            with located(place := table.place(index, at)):
                if (quantity := quantities.quantity(text, place)).value:
                    if is_blank(when):
                        raise refusal(text, "dated: add a Due column, or write it as in 3000 on 2027-03-15")
                    rows[index].agreed.append((quantity, period_of(when)))
