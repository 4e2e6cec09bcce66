"""Dates as people type them, with the order of day and month settled by the whole table."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from levelot.formats._tables._cells._typed import folded, is_blank, key, plain, refusal
from levelot.model._calendar import DAY_NAMES
from levelot.model._errors import InputError, shown

DAY_FIRST, MONTH_FIRST = "day/month/year", "month/day/year"

_MONTHS = {
    stem: month
    for month, stems in enumerate(
        (
            *("jan ene gen янв", "feb fev фев", "mar mrz mrt maa мар", "apr abr avr апр"),
            *("may mai mag mei мая май", "jun juin giu июн", "jul juil lug июл", "aug ago aou авг"),
            *("sep set сен", "oct okt out ott окт", "nov ноя", "dec dez dic дек"),
        ),
        1,
    )
    for stem in stems.split()
}
_TIME = re.compile(r"[ t]+[0-9]{1,2}:[0-9]{2}.*")
_EXCEL_DAY_ZERO = date(1899, 12, 30)
# Excel counts days, and these are the years 1954 to 2119. Smaller numbers are periods.
_EXCEL_DAYS = range(20_000, 80_000)
_YEARS = range(1900, 2500)
_NEAR_YEARS = 20


def is_date_as_number(text: str, near: date) -> bool:
    """Whether a number is a spreadsheet's count of days, or one like 20270331, for a date in those years."""
    day = _or_none(text, DAY_FIRST)
    return bool(day and abs(day.year - near.year) <= _NEAR_YEARS)


def read_date(text: str, order: str) -> date:
    bare = _TIME.sub("", folded(plain(text[:60])))
    if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", bare) and int(bare[:5]) in _EXCEL_DAYS:
        return _EXCEL_DAY_ZERO + timedelta(int(bare[:5]))
    try:
        year, month, day = _parts(bare, order)
        found = date(year if year > 99 else 1970 + (year - 70) % 100, month, day)
    except (ValueError, OverflowError):
        raise refusal(text, "a date such as 2027-03-31") from None
    if found.year not in _YEARS:
        raise refusal(text, f"a date in the years {_YEARS[0]} to {_YEARS[-1]}")
    return found


def _parts(bare: str, order: str) -> tuple[int, int, int]:
    digits = re.findall(r"[0-9]+", bare)
    if len(digits) == 1 and len(digits[0]) == 8:
        digits = [digits[0][:4], digits[0][4:6], digits[0][6:]]
    if len(digits) == 2:
        named = [_MONTHS.get(word[:4]) or _MONTHS.get(word[:3]) for word in re.findall(r"[^\W\d_]{3,}", bare)]
        # The last one, since "mar" also begins a weekday.
        *_, month = filter(None, named)
        year, day = digits if len(digits[0]) == 4 else digits[::-1]
        return int(year), month, int(day)
    first, second, third = map(int, digits)
    if len(digits[0]) == 4:
        return first, second, third
    dotted = f"{digits[0]}.{digits[1]}." in bare and second <= 12
    return (third, second, first) if order == DAY_FIRST or dotted else (third, first, second)


def possible_orders(texts: Iterable[str]) -> list[str]:
    """The orders that every date allows. It is one, when both give the same dates or neither works."""
    distinct = list(dict.fromkeys(texts))
    readings = {order: [_or_none(text, order) for text in distinct] for order in (DAY_FIRST, MONTH_FIRST)}
    if readings[DAY_FIRST] == readings[MONTH_FIRST]:
        return [DAY_FIRST]
    fits = {
        order: sum(
            day is not None and _weekday_fits(text, day) for text, day in zip(distinct, days, strict=True)
        )
        for order, days in readings.items()
    }
    return [order for order, count in fits.items() if count == max(fits.values())]


def undecided(text: str) -> InputError:
    return InputError(
        f"{shown(text)} may be {DAY_FIRST} or {MONTH_FIRST}, and no other date tells which; "
        "write the dates like 2027-03-31"
    )


def unambiguous_date(text: str) -> date:
    orders = possible_orders([text])
    if len(orders) > 1:
        raise undecided(text)
    return read_date(text, orders[0])


def _or_none(text: str, order: str) -> date | None:
    try:
        return read_date(text, order)
    except InputError:
        return None


def _weekday_fits(text: str, day: date) -> bool:
    return text[:3].lower() not in DAY_NAMES or text[:3].lower() == DAY_NAMES[day.weekday()]


def says_no_date(text: str) -> bool:
    """Blank, or MS Project's NA in another language."""
    return is_blank(text) or key(text) in ("nv", "nd", "nod", "nc", "nb", "нд")
