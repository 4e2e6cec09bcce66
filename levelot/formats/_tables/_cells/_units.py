"""The unit that a header or a cell gives an amount: `16h/d`, `€/t/week`, `(%)`, `(k$)`."""

import re
from functools import lru_cache
from typing import NamedTuple

from levelot.formats._tables._cells._measures import in_one_word, is_measure
from levelot.formats._tables._cells._spans import long_unit_named
from levelot.formats._tables._cells._typed import is_number, plain, word_set

_SCALES = {"%": 0.01, "percent": 0.01, "pct": 0.01, "million": 1e6, "millions": 1e6}
_SCALES |= dict.fromkeys(("k", "keur", "kusd", "teur", "000", "000s", "thousand", "thousands"), 1000)
_PER = word_set("/ per pro par por a")
_ADVERBS = {"hourly": "hour", "daily": "day", "weekly": "week", "monthly": "month", "annual": "year"}
_ELAPSED = word_set("calendar elapsed")
# Words that leave an amount as it is.
_PLAIN_WORDS = word_set(
    "unit units each no nos number qty people persons person men man workers worker crew crews fte labor "
    "item delivery deliveries drop trip "
    "labour period periods working work business time of in order orders split splits use optional s "
    "usd eur gbp chf aud cad nzd inr aed sar jpy cny sek nok dkk pln zar brl euro euros dollars"
)
_PER_COUNT = re.compile(r"(/|\b(?:per|pro|par|por)) ?(\d+(?:[ ,.']\d{3})*(?:[.,]\d+)?|thousand|hundred|k\b)")
_COUNTS = {"thousand": 1000, "k": 1000, "hundred": 100}
_TOKEN = re.compile(r"[/%]|(?<![0-9])000s?|[^\W\d_]+[23]?")
_MORE_NUMBERS = re.compile(r"(?!/ ?[0-9][0-9., ]*[^\W\d_x])[x;,/\s]*[0-9]")
_AMOUNT = re.compile(r"([^\d-]{0,4}?)(-?[0-9.,]*[0-9](?:[ '][0-9]{3})*(?:[.,][0-9]+)?) ?(\D.*)?")


class Unit(NamedTuple):
    """`time` and `measure` are what is counted, and the others what it is counted per."""

    scale: float | None = None
    time: str | None = None
    measure: str | None = None
    per_time: str | None = None
    per_measure: str | None = None
    # As in a price for 1000 kg.
    per_count: float | None = None
    elapsed: bool = False
    unknown: str = ""

    def over(self, header: "Unit") -> "Unit":
        """What a cell says, and for the rest what its header says."""
        header = header._replace(per_count=None) if self.per_measure else header
        return Unit._make(own or other for own, other in zip(self, header, strict=True))

    def labelled(self) -> "Unit":
        """Beside a quantity of material, any word is its unit."""
        return self._replace(measure=self.measure or self.unknown or None, unknown="")


@lru_cache(maxsize=4096)
def unit_in(text: str, of_material: bool = False) -> Unit:
    """For a material, m and t are metres and tonnes. Otherwise they are minutes and days."""
    unit, per = Unit(), ""
    text = in_one_word(text)
    if counted := _PER_COUNT.search(text):
        unit = Unit(per_count=_count(counted[2]) or None)
        text = text.replace(counted[0], "/", 1)
    for word in _TOKEN.findall(text):
        time = long_unit_named(word)
        if word in _PER:
            per = "per_"
        elif word in _SCALES:
            unit = unit._replace(scale=_SCALES[word])
        elif is_measure(word) and (not time or (of_material and not getattr(unit, f"{per}measure"))):
            # In "25 kg bag" the first one counts.
            unit = _with_measure(unit, word, per)
        elif word in _ADVERBS or (time and per):
            unit = unit._replace(per_time=time or _ADVERBS[word])
        elif time:
            unit = unit._replace(time=time)
        elif word in _ELAPSED or (word[0] == "e" and long_unit_named(word[1:]) and len(word) > 2):
            unit = unit._replace(elapsed=True, time=unit.time or long_unit_named(word[1:]))
        elif word not in _PLAIN_WORDS:
            is_label = of_material and per and not (unit.per_measure or unit.per_time)
            unit = _with_measure(unit, word, per) if is_label else unit._replace(unknown=word)
    return unit


def _with_measure(unit: Unit, word: str, per: str) -> Unit:
    if per:
        return unit._replace(per_measure=unit.per_measure or word)
    return unit._replace(measure=unit.measure or word)


def _count(text: str) -> float:
    if text in _COUNTS:
        return _COUNTS[text]
    *groups, last = re.split(r"[ ,.']", text)
    is_whole = not groups or (len(last) == 3 and groups != ["0"])
    return float("".join(groups) + ("" if is_whole else ".") + last)


def unit_of_header(title: str, of_material: bool = False) -> Unit:
    """Outside brackets, a word that we do not know is part of the name, and so is the first word."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", title.removeprefix("(*)").strip())
    inside = " ".join(re.findall(r"[(\[]([^)\]]*)", spaced))
    outside = re.sub(r"[(\[][^)\]]*[)\]]?", " ", spaced)
    if not outside.lower().startswith(tuple(_ADVERBS)):
        outside = re.sub(r"^[^\W\d_]+", "", outside)
    return unit_in(inside, of_material).over(unit_in(outside, of_material)._replace(unknown=""))


def amount_and_unit(text: str, of_material: bool = False) -> tuple[str, Unit]:
    """`$4.50/m3` as 4.50, per m3. A list, or anything else that is no such amount, is left whole."""
    found = _AMOUNT.fullmatch(plain(text)) if len(text) < 80 else None
    is_bare = is_number(text) and not text.endswith("%")
    if not found or is_bare or re.search(r"[\[(]", found[1]) or _MORE_NUMBERS.match(found[3] or ""):
        return text, Unit()
    return found[2], unit_in(f"{found[1]} {found[3] or ''}", of_material)
