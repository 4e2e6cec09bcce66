"""Checks that turn what a caller or a file gave into the model's own types."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real

from levelot.model._errors import InputError, shown

# One number for every period (or unit), or one for each.
Series = float | Sequence[float]

# Products of a cost, a rate and a horizon must stay far from overflow.
LARGEST_AMOUNT = 1e15


def at(series: Series, index: int) -> float:
    """The value of `series` at the zero-based `index`. A list goes on at its last value."""
    return series if isinstance(series, (int, float)) else series[min(index, len(series) - 1)]


def peak_of(series: Series) -> float:
    return series if isinstance(series, (int, float)) else max(series, default=0)


def _is_number(value: object) -> bool:
    return type(value) in (int, float) or (isinstance(value, Real) and not isinstance(value, bool))


def amount(value: object, what: str) -> float:
    """A finite number of at least 0."""
    if type(value) is int and 0 <= value <= LARGEST_AMOUNT:
        return value
    if not _is_number(value):
        raise InputError(f"{what} is {shown(value)}; it must be a number")
    assert isinstance(value, int | float | Real)
    if value < 0 or not value <= LARGEST_AMOUNT:
        rule = "not be negative" if value < 0 else f"be finite, and at most {LARGEST_AMOUNT:g}"
        raise InputError(f"{what} is {shown(value)}; it must {rule}")
    number = float(value)
    return int(number) if number.is_integer() else number


def series(value: object, what: str) -> Series:
    """An amount, or a tuple of amounts."""
    if type(value) is list and all(type(item) is int and 0 <= item <= LARGEST_AMOUNT for item in value):
        return tuple(value)
    if (
        type(value) in (int, float)
        or isinstance(value, str | bytes | Mapping)
        or not isinstance(value, Iterable)
    ):
        return amount(value, what)
    return tuple(amount(item, f"value {place} of {what}") for place, item in enumerate(value, 1))


def whole(value: object, what: str, least: float = -math.inf) -> int:
    """A whole number of at least `least`. 3.0 counts as 3."""
    if type(value) is int and -1e9 < value < 1e9 and value >= least:
        return value
    if _is_number(value):
        assert isinstance(value, int | float | Real)
        if not -1e9 < value < 1e9:  # type: ignore[operator]
            raise InputError(f"{what} is {shown(value)}; it must be finite, and below 1,000,000,000 in size")
        if float(value).is_integer() and float(value) >= least:
            return int(float(value))
    bound = f" of at least {least}" if least > -math.inf else ""
    raise InputError(f"{what} is {shown(value)}; it must be a whole number{bound}")


def whole_between(value: object, what: str, least: int, most: int) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if not isinstance(value, Integral) or isinstance(value, bool) or not least <= int(value) <= most:
        raise InputError(f"{what} is {shown(value)}; it must be a whole number from {least} to {most:,}")
    return int(value)


def text(value: object, what: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{what} is {shown(value)}; it must be text")
    if not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
        raise InputError(f"{what} is {shown(value)}; it holds half of a Unicode character")
    return value


def identifier(value: object, what: str) -> str:
    name = text(value, what)
    if not name.strip():
        raise InputError(f"{what} is empty")
    return name


def flag(value: object, what: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{what} is {shown(value)}; it must be true or false")
    return value
