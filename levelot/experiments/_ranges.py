"""The values of one axis of a sweep, as people type them: `1,10,50`, `10..100:5` or both."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from levelot.model._errors import InputError, shown
from levelot.model._set_values import parse_value
from levelot.model._values import amount

MOST_POINTS = 10_000


def values_from(given: Any, read: Callable[[Any], Any] = parse_value) -> list[Any]:
    """Each value once, in the order given. `read` turns one value, or one end of a range, into data."""
    if isinstance(given, str):
        values = [value for part in given.split(",") for value in _expanded(part, read)]
    else:
        values = [read(value) for value in (given if isinstance(given, Iterable) else [given])]
    if not values:
        raise InputError("there are no values to sweep")
    return list({repr(value): value for value in values}.values())


def slips_from(given: Any) -> list[Any]:
    """Periods as numbers, and percentages as text. In `0..6%:2` the sign holds for the whole range."""
    parts = given.split(",") if isinstance(given, str) else given if isinstance(given, Iterable) else [given]
    slips = []
    for part in parts:
        is_percent = isinstance(part, str) and "%" in part
        numbers = values_from(part.replace("%", "") if is_percent else part)
        slips += [
            f"{amount(number, 'a slip')}%" if is_percent else amount(number, "a slip") for number in numbers
        ]
    if not slips:
        raise InputError("there are no values to sweep")
    return list(dict.fromkeys(slips))


def _expanded(part: str, read: Callable[[Any], Any]) -> list[Any]:
    if ".." not in part:
        return [read(part)]
    ends, colon, stride = part.partition(":")
    start, _, stop = ends.partition("..")
    if stop.startswith("."):
        raise InputError(f"{shown(part)} is no range; write it as 10..50, or 10..50:5 with a step")
    # Decimals keep 0.1..0.3:0.1 from missing its end.
    first, last = (Decimal(str(amount(read(end), "an end of the range"))) for end in (start, stop))
    step = Decimal(str(amount(parse_value(stride), "the step"))) if colon else Decimal(1)
    if not step or first > last:
        raise InputError(f"the range {shown(part)} runs from {first} to {last} by {step}; it must go upwards")
    count = int((last - first) / step) + 1
    if count > MOST_POINTS:
        raise InputError(
            f"the range {shown(part)} has {count:,} values; take a step that leaves {MOST_POINTS:,}"
        )
    return [read(parse_value(str(first + index * step))) for index in range(count)]
