"""The planned and actual dates of a table's rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from levelot.formats._tables._cells._dates import possible_orders, read_date, says_no_date, undecided
from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._meaning._calendars import Dates, best_week
from levelot.model._errors import InputError

ROW_DATE_FIELDS = ("start", "finish", "actual_start", "actual_finish")
_OTHER_FIELDS = ("constraint_date", "second_constraint_date", "earliest_start", "latest_finish", "data_date")
# P6 puts an A after a date that is actual.
_ACTUAL = re.compile(r".*\d\s?A\*?")


@dataclass(frozen=True)
class RowDates:
    """`orders` are those of day and month that the table allows. `problem` is why its dates are of no use."""

    starts: Dates
    finishes: Dates
    actual_starts: Dates
    actual_finishes: Dates
    orders: Sequence[str]
    problem: str = ""

    @property
    def first(self) -> date | None:
        begun = (actual or planned for actual, planned in zip(self.actual_starts, self.starts, strict=True))
        return min(filter(None, begun), default=None)

    def span(self, row: int) -> tuple[date | None, date | None]:
        """The planned start and finish, or else the actual ones."""
        return self.starts[row] or self.actual_starts[row], self.finishes[row] or self.actual_finishes[row]

    def evidence(self, row: int) -> tuple[date | None, date | None]:
        """The dates that tell the working week. Actual ones need not lie a duration apart."""
        start, finish = self.span(row)
        return (start, None) if self.actual_starts[row] or self.actual_finishes[row] else (start, finish)


def read_row_dates(table: Table) -> RowDates:
    fields = (*ROW_DATE_FIELDS, *_OTHER_FIELDS)
    orders = possible_orders(text for field in fields for text in table.distinct(field))
    if len(orders) > 1:
        orders = _orders_that_fit(table, orders)
    try:
        starts, finishes, *actuals = (_dates(table, field, orders) for field in ROW_DATE_FIELDS)
    except InputError as error:
        nothing: Dates = [None] * len(table.rows)
        return RowDates(nothing, nothing, nothing, nothing, orders, str(error))
    for field, planned, actual in zip(ROW_DATE_FIELDS, (starts, finishes), actuals, strict=False):
        for row, text in enumerate(table.texts(field)):
            if _ACTUAL.fullmatch(text):
                actual[row] = actual[row] or planned[row]
    return RowDates(starts, finishes, actuals[0], actuals[1], orders)


def dated(text: str, orders: Sequence[str]) -> date | None:
    if says_no_date(text):
        return None
    if len({read_date(text, order) for order in orders}) > 1:
        raise undecided(text)
    return read_date(text, orders[0])


def _dates(table: Table, field: str, orders: Sequence[str]) -> Dates:
    return table.parsed(field, partial(dated, orders=orders))


def _orders_that_fit(table: Table, orders: list[str]) -> list[str]:
    """The durations may agree with the dates in one order only."""

    def fit(order: str) -> int:
        pairs = (ROW_DATE_FIELDS[:2], ROW_DATE_FIELDS[2:])
        dates = ([_dates(table, field, [order]) for field in pair] for pair in pairs)
        return sum(best_week(table, starts, ends, range(len(table.rows)))[0] for starts, ends in dates)

    try:
        fits = {order: fit(order) for order in orders}
    except InputError:
        return orders
    return [order for order in orders if fits[order] == max(fits.values())]
