"""MSPDI's codes, and the values of an element's fields. Every field is optional."""

import re
from functools import lru_cache
from xml.etree.ElementTree import Element

from levelot.formats._schedule._work_time import Moment, parse_moment
from levelot.model._errors import InputError, shown
from levelot.model._values import LARGEST_AMOUNT

# A link's Type is its position here.
LINK_CODES = ("FF", "FS", "SF", "SS")
# The Text1 fields of a task and of a resource, and the names under which they hold ids.
ACTIVITY_ID = ("188743731", "Activity ID")
RESOURCE_ID = ("205520904", "Resource ID")
# The task fields that a plan's marks may go in, the least likely to be in use first.
SPARE_TEXT_FIELDS = {str(188743986 + n): f"Text{n}" for n in range(30, 10, -1)}
# A task with nobody on it is assigned this resource, whose work marks the task's splits.
NOBODY = "-65535"
MATERIAL, WORK, COST = "0", "1", "2"
# The Types of timephased data that spread an assignment's work over time.
REMAINING_WORK, ACTUAL_WORK = "1", "2"
FLAT, CONTOURED = 0, 8
AS_SOON_AS_POSSIBLE, AS_LATE_AS_POSSIBLE, START_NO_EARLIER_THAN = 0, 1, 4
DATED_CONSTRAINTS = {2: "S==", 3: "F==", 4: "S>=", 5: "S<=", 6: "F>=", 7: "F<="}
DO_NOT_LEVEL = 1000
# A task of this Type counts the gaps in its work as part of its duration.
FIXED_DURATION = 1

# A format code with this added is the same unit, shown as an estimate.
_ESTIMATED = 32
_ELAPSED = (4, 6, 8, 10, 12, 20)
_PERCENT = (19, 20)

_NUMBER = r"(-?\d{1,15}(?:[.,]\d+)?)"
# The comma of 1,500 might group thousands, so that is refused.
_DECIMAL_COMMA = re.compile(r"(?!-?[1-9]\d{0,2},\d{3}$)-?\d+,\d+")
_DURATION = re.compile(
    rf"(-?)P(?:0Y)?(?:0M)?(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?"
)


def text(element: Element, name: str) -> str:
    return (element.findtext(name) or "").strip()


def flag(element: Element, name: str, default: bool = False) -> bool:
    value = text(element, name).lower()
    if value not in ("", "0", "1", "true", "false"):
        raise InputError(f"{name} is {shown(value)}; it must be 0 or 1")
    return value in ("1", "true") if value else default


def number(element: Element, name: str, default: float = 0) -> float:
    value = text(element, name)
    try:
        if abs(found := float(value or default)) <= LARGEST_AMOUNT:
            return found
    except ValueError:
        if _DECIMAL_COMMA.fullmatch(value) and abs(found := float(value.replace(",", "."))) <= LARGEST_AMOUNT:
            return found
    raise InputError(f"{name} is {shown(value)}; it must be a number like 1.5")


def moment(element: Element, name: str) -> Moment | None:
    """Project 2007 writes some times as 17:-0:00."""
    return parse_moment(text(element, name).replace(":-0", ":00"), name)


def hours(element: Element, name: str) -> float | None:
    return _parse_hours(value, name) if (value := text(element, name)) else None


@lru_cache(maxsize=1 << 14)
def _parse_hours(value: str, name: str) -> float:
    if not (found := _DURATION.fullmatch(value.upper())):
        raise InputError(f"{name} is {shown(value)}; it must be a length of time like PT8H0M0S")
    days, whole, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.groups()[1:])
    total = days * 24 + whole + minutes / 60 + seconds / 3600
    return -total if found[1] else total


def stated_hours(task: Element) -> float | None:
    duration = hours(task, "Duration")
    return hours(task, "ManualDuration") if duration is None else duration


def is_elapsed(element: Element, name: str) -> bool:
    return number(element, name) % _ESTIMATED in _ELAPSED


def is_percent(element: Element, name: str) -> bool:
    return number(element, name) % _ESTIMATED in _PERCENT


def fields_called(root: Element, alias: str) -> set[str]:
    return {
        text(definition, "FieldID")
        for definition in root.iterfind("ExtendedAttributes/ExtendedAttribute")
        if text(definition, "Alias").casefold().split() == alias.casefold().split()
    }


def own_ids(root: Element, elements: list[Element], alias: str) -> list[str] | None:
    """What the custom field called `alias` holds, if it gives each of `elements` an id of its own."""
    fields = fields_called(root, alias)
    ids = [
        next(
            (text(x, "Value") for x in element.findall("ExtendedAttribute") if text(x, "FieldID") in fields),
            "",
        )
        for element in (elements if fields else ())
    ]
    return ids if ids and all(ids) and len(set(ids)) == len(ids) else None
