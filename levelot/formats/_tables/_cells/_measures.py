"""What materials are counted in. Every conversion between two such units is made here."""

import re
from typing import NamedTuple

from levelot.formats._tables._cells._typed import folded, plain
from levelot.model._errors import InputError, shown

# By what they measure, with their sizes. A ton is taken to be metric, and a gallon is left unconverted.
_SIZES: dict[str, dict[str, float]] = {
    "mass": {"g gram": 0.001, "kg kgs kilo kilogram": 1, "t mt ton tonne": 1000, "lb lbs": 0.45359237},
    "volume": {"l ltr litre liter": 1, "m3 cum cbm": 1000, "cy yd3": 764.554857984, "ft3 cft": 28.316846592},
    "area": {"m2 sqm": 1, "sf ft2 sqft": 0.09290304, "sy yd2": 0.83612736},
    "length": {"m lm metre meter": 1, "km": 1000, "lf ft foot feet": 0.3048, "yd yard": 0.9144},
    "pieces": {"pc pcs piece ea nos nr stk": 1, "dozen": 12},
    "gallons": {"gal gallon": 1},
    **{
        word: {word: 1}
        for word in ("bag", "box", "bundle", "drum", "load", "pack", "pallet", "roll", "sheet", "truck")
    },
}
_MEASURES = {
    word + plural: (kind, size)
    for kind, sizes in _SIZES.items()
    for words, size in sizes.items()
    for word in words.split()
    for plural in ("", ("es" if word == "box" else "s") * (len(word) > 2))
}
# As a material's own unit these count pieces. Beside a price they say nothing.
_PIECES = ("", "each", "no", "unit", "units", "item", "items")
_LENGTHS = {"m": "m", "y": "yd", "f": "ft"}
_POWERS = re.compile(r"\b(cubic|cu|square|sq)\b\.? ?(m|met(?:re|er)s?|yds?|yards?|ft|foot|feet)\b")
_COUNTED = re.compile(r"(?:per )?(1(?:[ ,.']?0)+|thousand|th\b)? ?(.*?)\.?", re.DOTALL)


class Measure(NamedTuple):
    """A unit as it was written, and where. `size` is how many of them are meant."""

    name: str
    place: str
    size: float = 1


def is_measure(word: str) -> bool:
    return word in _MEASURES


def in_one_word(text: str) -> str:
    """Folded, with "cubic yards" as yd3."""
    return _POWERS.sub(lambda found: _LENGTHS[found[2][0]] + "23"[found[1][0] == "c"], folded(plain(text)))


def kind_and_size(name: str) -> tuple[str, float]:
    """A word that we do not know measures only itself. "1000 pcs" is a thousand times pcs."""
    found = _COUNTED.fullmatch(in_one_word(name).strip())
    assert found
    count, word = found[1] or "1", found[2]
    kind, size = _MEASURES.get("pc" if word in _PIECES else word, (word.removesuffix("s"), 1))
    return kind, size * (1000 if count.startswith("th") else int(re.sub(r"\D", "", count)))


def converted(measure: Measure, into: Measure, material: str) -> float:
    """How many of `into` make one `measure`."""
    (kind, size), (other, other_size) = kind_and_size(measure.name), kind_and_size(into.name)
    if kind != other:
        here = f"in {measure.place}" if measure.place else "here"
        raise InputError(
            f"{shown(material)} is counted in {shown(measure.name)} {here}, but in {shown(into.name)} in "
            f"{into.place}, and one cannot be turned into the other; use one unit for both"
        )
    return measure.size * size / other_size
