"""MS Project's resources: their limits, prices and calendars, and which are assigned to which task."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from levelot.formats._mspdi._calendars import Calendars
from levelot.formats._mspdi._fields import (
    COST,
    MATERIAL,
    NOBODY,
    RESOURCE_ID,
    flag,
    moment,
    number,
    own_ids,
    text,
)
from levelot.formats._mspdi._outline import Node
from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._parts import Supply, Use
from levelot.formats._schedule._work_time import Moment
from levelot.model._errors import located, shown

_PROPOSED = 1
# MS Project has one type for people and machines.
_EQUIPMENT_GROUPS = ("equipment", "plant", "machine", "machines", "machinery", "nonlabor")


class Assignment(NamedTuple):
    """One that has no `supply` may still mark its task's splits."""

    element: Element
    supply: Supply | None


Staffing = dict[Node, list[Assignment]]


def read_resources(
    root: Element, nodes: dict[str, Node], calendars: Calendars, notes: list[str]
) -> tuple[list[Supply], Staffing]:
    resources = {
        text(element, "UID"): element
        for element in root.iterfind("Resources/Resource")
        if not flag(element, "IsNull") and (text(element, "UID") != "0" or text(element, "Name"))
    }
    supplies = _supplies(root, resources)
    staffing: Staffing = {}
    assigned: dict[str, list[Element]] = {}
    unknown = []
    for element in root.iterfind("Assignments/Assignment"):
        node, key = nodes.get(text(element, "TaskUID")), text(element, "ResourceUID")
        if node and node.work and not node.is_summary:
            staffing.setdefault(node, []).append(Assignment(element, supplies.get(key)))
            if key in resources:
                assigned.setdefault(key, []).append(element)
            elif key not in (NOBODY, "", "0", "-1"):
                unknown.append(node.task.id)
        elif node and node.work and key in supplies:
            with located(node.task.place):
                node.task.uses.append(Use(supplies[key], number(element, "Units", 1)))

    used = {supplies[key]: resources[key] for key in assigned if key in supplies}
    for supply, element in used.items():
        if not supply.is_material:
            supply.calendar = calendars.named(text(element, "CalendarUID"))
            supply.is_equipment = text(element, "Group").casefold() in _EQUIPMENT_GROUPS
    bought = [key for key in assigned if key in supplies and supplies[key].is_material]
    mixed = [supplies[key].id for key in bought if not _price(supplies[key], resources[key], assigned[key])]
    sentence = "Warning: {} are bought from several rate tables; the most used one counts."
    note_on(notes, sentence, mixed, "material")
    note_on(notes, "Assignments to {} name no resource that is in the file, and are left out.", unknown)
    costs = (text(resources[key], "Name") for key in assigned if key not in supplies)
    note_on(notes, "Money is not levelled: {} left out.", costs, "cost resource")
    _note_settings(used, notes)
    return list(supplies.values()), staffing


def _supplies(root: Element, resources: dict[str, Element]) -> dict[str, Supply]:
    ids = own_ids(root, list(resources.values()), RESOURCE_ID[1])
    supplies = {}
    for place, (key, element) in enumerate(resources.items()):
        name, kind = text(element, "Name"), text(element, "Type")
        with located(f"resource {shown(name or key)}"):
            if kind != COST and not flag(element, "IsCostResource"):
                known_as = ids[place] if ids else name or f"resource {key}"
                price = max(0, number(element, "StandardRate"))
                title = "" if name == known_as else name
                supplies[key] = Supply(known_as, title, kind == MATERIAL, price, _limits(element))
                supplies[key].key = "ResourceUID", key
                supplies[key].unit = text(element, "MaterialLabel")
    return supplies


def _limits(resource: Element) -> list[tuple[Moment, float]]:
    """A resource has nothing to give outside its periods of availability. It may itself state the one."""
    most = max(0, number(resource, "MaxUnits"))
    steps = {1: 0.0}
    periods = resource.findall("AvailabilityPeriods/AvailabilityPeriod") or [resource]
    for period in sorted(periods, key=lambda period: moment(period, "AvailableFrom") or 1):
        steps[moment(period, "AvailableFrom") or 1] = max(0, number(period, "AvailableUnits", most))
        if until := moment(period, "AvailableTo"):
            steps[until] = 0
    return list(steps.items())


def _price(material: Supply, resource: Element, assignments: list[Element]) -> bool:
    """Take the prices from the rate table that the assignments use. False if they differ in that."""
    with located(f"resource {shown(material.id)}"):
        tables = [number(assignment, "CostRateTable") for assignment in assignments]
        table = max(dict.fromkeys(tables), key=tables.count)
        rates = [rate for rate in resource.iterfind("Rates/Rate") if number(rate, "RateTable") == table]
        prices = sorted((moment(x, "RatesFrom") or 1, max(0, number(x, "StandardRate"))) for x in rates)
    if prices or table:
        material.price = prices[0][1] if prices else 0
    if len({price for _, price in prices}) > 1:
        material.prices = prices
    return len(set(tables)) == 1


def _note_settings(used: dict[Supply, Element], notes: list[str]) -> None:
    exempt, proposed, charged = [], [], []
    for supply, element in used.items():
        with located(f"resource {shown(supply.id)}"):
            if supply.is_material:
                parts = (element, *element.iterfind("Rates/Rate"))
                charged += [supply.id] * any(number(part, "CostPerUse") for part in parts)
            else:
                exempt += [supply.id] * (not flag(element, "CanLevel", default=True))
                proposed += [supply.id] * (number(element, "BookingType") == _PROPOSED)
    # Exporters turn the setting off for every resource unasked.
    if len(exempt) < sum(not supply.is_material for supply in used):
        sentence = "Warning: 'Can level' is off for {}, levelled all the same; costs of 0 leave one out."
        note_on(notes, sentence, exempt, "resource")
    note_on(notes, "Proposed bookings of {} count as committed.", proposed, "resource")
    note_on(notes, "The cost per use of {} is the same in every plan, and is left out.", charged, "material")
