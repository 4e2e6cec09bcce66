"""A supplier's price breaks, and the deliveries that are already agreed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from levelot.model._errors import InputError, shown
from levelot.model._values import amount, whole

# The keys of a material that Wagner-Whitin knows nothing of.
TERMS = ("pack", "min_order", "load", "price_breaks", "max_stock", "on_order")
# Those that are one amount of it.
QUANTITIES = ("initial_stock", "pack", "min_order", "load", "max_stock", "total_limit")


class PriceBreak(NamedTuple):
    """An order of `least` or more has the share `discount` taken off all of it."""

    least: float
    discount: float


class Delivery(NamedTuple):
    period: int
    quantity: float


# What files call their fields.
KEYS = {PriceBreak: ("from", "discount"), Delivery: ("period", "quantity")}


def size(value: object, what: str) -> float:
    if not (number := amount(value, what)):
        raise InputError(f"{what} is 0; it must be above 0, or be left out")
    return number


def price_breaks(value: object, what: str) -> tuple[PriceBreak, ...]:
    breaks: dict[float, float] = {}
    for place, given, discount in _pairs(value, what, KEYS[PriceBreak]):
        least, share = amount(given, f"{place}: from"), amount(discount, f"{place}: discount")
        if share >= 1:
            raise InputError(
                f"{place}: discount is {share:g}; it must be a share below 1, such as 0.08 for 8%"
            )
        if breaks.setdefault(least, share) != share:
            raise InputError(f"{what} has two discounts from {least:g}: {breaks[least]:g} and {share:g}")
    return tuple(PriceBreak(*pair) for pair in sorted(breaks.items()))


def deliveries(value: object, what: str) -> tuple[Delivery, ...]:
    agreed = (
        Delivery(whole(period, f"{place}: period", least=1), amount(quantity, f"{place}: quantity"))
        for place, period, quantity in _pairs(value, what, KEYS[Delivery])
    )
    return tuple(sorted(agreed))


def _pairs(value: object, what: str, keys: tuple[str, str]) -> Iterator[tuple[str, Any, Any]]:
    """Each entry is a mapping with the keys, or just the two values."""
    shape = f"with {keys[0]!r} and {keys[1]!r}"
    if isinstance(value, str) or not isinstance(value, Sequence):
        raise InputError(f"{what} is {shown(value)}; it must be a list of objects {shape}")
    for number, entry in enumerate(value, 1):
        place = f"entry {number} of {what}"
        if isinstance(entry, Mapping) and set(entry) == set(keys):
            yield place, entry[keys[0]], entry[keys[1]]
        elif isinstance(entry, list | tuple) and len(entry) == 2:
            yield place, entry[0], entry[1]
        else:
            raise InputError(f"{place} is {shown(entry)}; it must be an object {shape}")
