"""The costs and limits of resources, materials or activities, in the units that headers and cells give."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from levelot.formats._tables._cells._dates import possible_orders, read_date, unambiguous_date, undecided
from levelot.formats._tables._cells._measures import kind_and_size
from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._spans import REAL_HOURS, Clock, unit_of_title, units_in, whole_periods
from levelot.formats._tables._cells._typed import is_blank, is_number, key, refusal, yes_or_no
from levelot.formats._tables._cells._units import Unit, amount_and_unit, unit_of_header
from levelot.formats._tables._layout._lists import MATERIAL_FIELDS
from levelot.formats._tables._meaning._modes import typed_modes
from levelot.model._calendar import DAY_NAMES, Calendar, period_from
from levelot.model._clocks import Clocks
from levelot.model._errors import InputError, shown
from levelot.model._terms import QUANTITIES
from levelot.model._values import Series, whole

_SERIES = ("capacity", "stated_capacity", "order_cost", "unit_cost", "holding_cost", "excess_above")
_SPANS = {"lead_time": 0, "shelf_life": 0, "min_segment": 1}
_LEVELS = ("capacity", "stated_capacity", "excess_above", "available")
_CHARGED_BY_TIME = (
    "holding_cost",
    "delay_cost",
    "excess_cost",
    "square_cost",
    "use_cost",
    "idle_cost",
    "stated_rate",
    "overhead_cost",
)
# Other programs' columns, whose cells may carry any label, as in "10 men".
_LABELLED = ("available", "price")
_QUANTITIES = (*QUANTITIES, "price_breaks", "on_order")
_TRIPS = ("load", "truck", "truckload", "lorry", "shipment")
_WEEKS_COMPARED = 8
_MONEY = re.compile("[$€£¥₹]|EUR|USD|GBP|CHF")
_PERIOD = re.compile("[0-9]{1,4}")
_PER_ROUND_NUMBER = re.compile(r"([^/]+?) ?/ ?(100|1[ ,.']?000)")


class Value(NamedTuple):
    """A number in the `unit` that its cell at `place` gives. Times and multiples are worked in already."""

    value: Any
    unit: Unit = Unit()
    place: str = ""


def parsed_fields(table: Table, names: Iterable[str], clock: Clock, clocks: Clocks) -> list[dict[str, Value]]:
    """For each row, the fields whose cells are filled. A cell that says "none" gives None."""
    rows: list[dict[str, Value]] = [{} for _ in table.rows]
    for name in names:
        if (column := table.column(name)) is not None:
            parsed = table.parsed(column, Field(table, name, column, clock, clocks).parse)
            for index, (text, value) in enumerate(zip(table.texts(column), parsed, strict=True)):
                if value is not None and (value.unit.measure or value.unit.per_measure):
                    rows[index][name] = value._replace(place=table.place(index, column))
                elif value is not None or key(text) == "none":
                    rows[index][name] = value or Value(None)
    return rows


def field_values(table: Table, names: Iterable[str], clock: Clock, clocks: Clocks) -> list[dict[str, Any]]:
    """For resources and activities, whose values need no other unit."""
    return [{name: v.value for name, v in row.items()} for row in parsed_fields(table, names, clock, clocks)]


def delivery_periods(texts: Iterable[str], table: Table, clocks: Clocks) -> Callable[[str], int]:
    """What reads any of the texts, which are periods or dates. One before the start is period 1."""
    orders = possible_orders(text for text in texts if not _PERIOD.fullmatch(text))

    def period_of(text: str) -> int:
        if _PERIOD.fullmatch(text):
            return whole(table.numbers.whole(text), "the period", 1)
        if len(days := {read_date(text, order) for order in orders}) > 1:
            raise undecided(text)
        return max(period_from(days.pop(), clocks.timeline), 1)

    return period_of


def scaled(series: Series, factor: float) -> Series:
    """Rounded, so that 0.07 of 100 is 7."""
    if factor == 1:
        return series
    if isinstance(series, int | float):
        return float(f"{series * factor:.12g}")
    return tuple(float(f"{value * factor:.12g}") for value in series)


def _working_days(days: float, calendar: Calendar, at_most: bool) -> int:
    """The most, or the fewest, that so many calendar days can hold, whichever weekday they begin on."""
    weeks, rest = divmod(math.ceil(days) if at_most else math.floor(days), 7)
    works = [day in calendar.work_days for day in DAY_NAMES] * 2
    counts = [sum(works[first : first + rest]) for first in range(7)]
    return weeks * len(calendar.work_days) + (max(counts) if at_most else min(counts))


class Field:
    """Reads the cells of one column."""

    def __init__(self, table: Table, name: str, column: int | None, clock: Clock, clocks: Clocks) -> None:
        self._name, self._numbers = name, table.numbers
        self._title = "" if column is None else table.title(column)
        self._clock, self._clocks = clock, clocks
        self._unit_of_durations = unit_of_title(table.header("duration"))
        self._of_material = name in (*MATERIAL_FIELDS, "price") and name not in _SPANS
        self._header = unit_of_header(self._title, self._of_material)
        # DSLIB labels an availability with the resource's initials, so "8 w" is eight welders.
        self._has_initials = name == "available" and "renewable" in map(key, table.texts("type"))

    def parse(self, text: str) -> Value | None:
        if self._name in ("splittable", "is_equipment", "release_at_end"):
            return None if (answer := yes_or_no(text)) is None else Value(answer)
        if is_blank(text) and text != "[]":
            return None
        if self._header.unknown:
            self._warn(f"{self._header.unknown!r} is no unit that we know, and was passed over")
        if self._name == "modes":
            return Value(typed_modes(text, self._numbers, self._mode_periods))
        if self._name in _SPANS:
            return Value(whole(self._periods(text), "the value", _SPANS[self._name]))
        if self._name == "max_splits":
            return Value(whole(self._numbers.whole(text), "the value", 0))
        if self._name == "earliest_order":
            return Value(self._order_period(text))
        return self._amount(text)

    def quantity(self, text: str, place: str) -> Value:
        if (value := self.parse(text)) is None:
            raise refusal(text, "a quantity")
        return value._replace(place=place)

    def _mode_periods(self, text: str) -> int:
        """A bare number counts what the table's durations do."""
        calendar = self._clock.calendar
        hours = self._clock.span(text, self._unit_of_durations or calendar.period).hours
        return math.ceil(hours / calendar.hours_per_period - 1e-6)

    def _warn(self, problem: str) -> None:
        self._clock.assumed.add(f"Warning: under {shown(self._title)}, {problem}.")

    def _periods(self, text: str) -> int:
        """A lead time is rounded up and a shelf life down, so that either holds in full.

        A supplier's month is one of the calendar, and not four weeks.
        """
        header, calendar = self._header, self._clock.calendar
        if is_number(text) and not header.time:
            return self._numbers.whole(text)
        unit = header.time or calendar.period
        if units_in(text) == {"month"} and text[0].isdigit():
            text = f"e{text}"
        span = self._clock.span(text, unit, header.elapsed or unit in ("month", "year"))
        if span.elapsed is None and "day" in (units_in(text) or {unit}) and self._name != "min_segment":
            self._clock.assumed.add(
                f"The days under {shown(self._title)} were read as working days, and not as calendar days."
            )
        if span.elapsed is not None and span.elapsed >= REAL_HOURS["day"] and self._name != "min_segment":
            days = _working_days(span.elapsed / REAL_HOURS["day"], calendar, self._name == "lead_time")
            span = span._replace(hours=days * calendar.hours_per_day)
        if self._name == "shelf_life":
            return math.floor(span.hours / calendar.hours_per_period + 1e-6)
        return whole_periods(span.hours, calendar)

    def _order_period(self, text: str) -> int:
        if is_number(text):
            if not (unit := self._header.time):
                return self._numbers.whole(text)
            # Week 3 begins when two weeks are over.
            return (
                whole_periods(
                    (self._numbers.whole(text) - 1) * self._clock.hours_in(unit), self._clock.calendar
                )
                + 1
            )
        return period_from(unambiguous_date(text), self._clocks.timeline)

    def _amount(self, text: str) -> Value | None:
        if self._name in ("unit_cost", "price") and (counted := _PER_ROUND_NUMBER.fullmatch(text)):
            self._clock.assumed.add(f"{shown(text)} was read as a price for {counted[2]}, and not as a list.")
            text = f"{counted[1]} per {counted[2]}"
        number, own = amount_and_unit(text, self._of_material)
        if self._name in _QUANTITIES:
            if _MONEY.search(text + self._title):
                raise InputError("that is a sum of money; give the quantity that it buys")
            own = own.labelled()
        if self._name in _LABELLED:
            # DSLIB writes -1 for no limit.
            if number.startswith("-"):
                return None
            if not is_number(number):
                self._warn(f"{shown(text)} is no amount, and was left out")
                return None
            own = Unit() if self._has_initials and not own.per_time else own
        elif own.unknown:
            raise refusal(text, "a number")
        unit = own.over(self._header)
        if self._name == "order_cost" and kind_and_size(unit.per_measure or "load")[0] not in _TRIPS:
            raise InputError(
                f"that is a cost for each {unit.per_measure}; add it to the price, or give that of a delivery"
            )
        if self._name in _QUANTITIES:
            # As in pcs/pallet.
            unit = unit._replace(per_measure=None, per_count=None)
        if self._name == "holding_cost" and unit.scale == 0.01 and not unit.per_time:
            self._clock.assumed.add(
                "A holding cost in percent was read as a share of the price, by the year."
            )
            unit = unit._replace(per_time="year")
        if (factor := self._by_time(unit)) is None:
            return None
        read = self._numbers.series if self._name in (*_SERIES, "duration_range") else self._numbers.amount
        return Value(scaled(read(number), factor * (unit.scale or 1) / (unit.per_count or 1)), unit)

    def _by_time(self, unit: Unit) -> float | None:
        """What the times in a unit multiply an amount by, or None when it is of no use without another."""
        hours_in, period = self._clock.hours_in, self._clock.calendar.hours_per_period
        if self._name in _LEVELS and unit.per_time:
            # P6 leaves out the h of 8h/d.
            return hours_in(unit.time or "hour") / hours_in(unit.per_time)
        if self._name in _LEVELS and unit.time:
            self._warn(f"{unit.time}s do not tell a limit without /day or /week, and were left out")
            return None
        if self._name == "duration_range" and unit.time:
            return hours_in(unit.time) / period
        if self._name in _CHARGED_BY_TIME and (time := unit.per_time or unit.time):
            hours = hours_in("year") / 12 if time == "month" else hours_in(time)
            if self._name != "holding_cost":
                return period / hours
            if unit.elapsed:
                hours = hours_in("week") * REAL_HOURS[time] / REAL_HOURS["week"]
            return period / hours / self._shared_periods_in_one()
        if (unit.time or unit.per_time) and self._name != "price":
            self._warn("a time has no meaning, and was passed over")
        return 1

    def _shared_periods_in_one(self) -> float:
        """Stock is paid for also in the periods that only other calendars work."""
        if not self._clocks.several:
            return 1
        own = whole_periods(_WEEKS_COMPARED * self._clock.hours_in("week"), self._clock.calendar)
        clock = self._clocks.of(None)
        return (clock.begin(own) - clock.begin(0)) / own
