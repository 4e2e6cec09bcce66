"""The JSON plan file."""

from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any

from levelot.formats._files import read_bytes, write_text
from levelot.formats._json import FORMAT, dump, entry, listed, parse
from levelot.formats._text import decode
from levelot.model._costs import ALL_PARTS, COST_PARTS, Cost
from levelot.model._errors import InputError, located, shown
from levelot.model._items import Material
from levelot.model._plan import KEEPERS, STATUSES, Order, Plan, Segment, StockRecord
from levelot.model._supplies import SUPPLY_KEYS
from levelot.model._terms import deliveries
from levelot.model._values import amount, flag, identifier, text, whole

_HEAD = ("project", "method", "seed", "seconds", "status", "lower_bound", "options")
_OPTIONS: dict[str, type] = {
    **dict.fromkeys(("no_split", "unsplit_for_p6", "capacities", "sequential"), bool),
    **dict.fromkeys(("period", "project", "encoding", "costs", "calendars", "objective"), str),
    **dict.fromkeys(("keep_float", "max_shift", "until", "crew_range", "spread", "max_slip"), str),
    **{
        "only": list,
        "pin": dict,
        "supplies": dict,
        "stays_as_earlier": bool,
        "default_shift": int,
        "mobilisation": float,
    },
    **{"set": dict, "limit": dict, "slipped": dict, "columns": dict, "deadline": int, "defaults": int},
}


def read_plan(path: str | PathLike[str]) -> Plan:
    """Read a JSON plan file. `levelot.check` tells whether the plan is right."""
    with located(path):
        return plan_from(parse(decode(read_bytes(Path(path)), None, [])))


def plan_from(document: dict[str, Any]) -> Plan:
    if "cost" not in document and ("resources" in document or "name" in document):
        raise InputError("this is a project; a plan file is needed here")
    known = ("format", "version", *_HEAD, "cost", "activities", "orders", "materials", "dates")
    given = entry(document, "the plan", known, ["cost", "activities"])
    cost = entry(given["cost"], "cost", (*ALL_PARTS, "total"), (*COST_PARTS, "total"))
    entries = _entries_by_id(listed(given["activities"], "activities"))
    if given.get("status", "feasible") not in STATUSES:
        raise InputError(f"status is {shown(given['status'])}; it must be one of {', '.join(STATUSES)}")
    return Plan(
        project=text(given.get("project", ""), "project"),
        segments={name: _segments(name, values) for name, values in entries.items()},
        orders=tuple(_order(item, n) for n, item in enumerate(listed(given.get("orders", []), "orders"), 1)),
        cost=Cost(**{part: _number(value, f"cost: {part}") for part, value in cost.items()}),
        status=given.get("status", "feasible"),
        lower_bound=_number(given["lower_bound"], "lower_bound") if "lower_bound" in given else None,
        method=text(given.get("method", ""), "method"),
        seed=int(_number(given["seed"], "seed")) if "seed" in given else None,
        seconds=_number(given.get("seconds", 0), "seconds"),
        options=_options(given.get("options", {})),
        modes={
            name: mode
            for name, values in entries.items()
            if (mode := whole(values.get("mode", 0), f"activity {name!r}: mode", least=0))
        },
        follows={name: _follows(name, values) for name, values in entries.items() if values.get("follows")},
        held={
            name: False
            for name, values in entries.items()
            if not flag(values.get("held", True), f"activity {name!r}: held")
        },
        kept={name: _keeper(name, values["kept"]) for name, values in entries.items() if "kept" in values},
        materials=dict(map(_record, listed(given.get("materials", []), "materials"))),
        dates=_dates(given.get("dates", {})),
        version=text(given.get("version", ""), "version"),
        cost_parts=tuple(part for part in ALL_PARTS if part in cost),
    )


def plan_document(plan: Plan) -> dict[str, Any]:
    dates = {str(period): moment.isoformat(timespec="minutes") for period, moment in plan.dates.items()}
    records = [
        {"id": name, **{key: value for key, value in record._asdict().items() if value}}
        for name, record in plan.materials.items()
    ]
    return {
        "format": FORMAT,
        **({"version": plan.version} if plan.version else {}),
        **{key: getattr(plan, key) for key in _HEAD},
        "options": dict(plan.options),
        "cost": {
            part: getattr(plan.cost, part)
            for part in (*ALL_PARTS, "total")
            if part in (*plan.cost_parts, "total") or getattr(plan.cost, part)
        },
        "activities": [_entry_of(plan, name) for name in plan.segments],
        "orders": [{"material": o.material, "period": o.period, "quantity": o.quantity} for o in plan.orders],
        **({"materials": records} if records else {}),
        **({"dates": dates} if dates else {}),
    }


def write_plan(plan: Plan, path: Path) -> None:
    write_text(path, dump(plan_document(plan)))


def _entry_of(plan: Plan, name: str) -> dict[str, Any]:
    written: dict[str, Any] = {"id": name, "segments": list(map(list, plan.segments[name]))}
    if plan.modes.get(name):
        written["mode"] = plan.modes[name]
    if plan.follows.get(name):
        written["follows"] = list(plan.follows[name])
    if not plan.held.get(name, True):
        written["held"] = False
    if name in plan.kept:
        written["kept"] = plan.kept[name]
    return written


def _number(value: Any, place: str) -> float:
    if type(value) not in (int, float) or not abs(value) < 1e300:
        raise InputError(f"{place} is {shown(value)}; it must be a finite number")
    return value


def _options(value: object) -> dict[str, Any]:
    options = entry(value, "options", _OPTIONS)
    for name, item in options.items():
        if _OPTIONS[name] is bool:
            flag(item, f"options: {name}")
        elif _OPTIONS[name] is int:
            options[name] = whole(item, f"options: {name}")
        elif _OPTIONS[name] is float:
            options[name] = amount(item, f"options: {name}")
        elif not isinstance(item, _OPTIONS[name]):
            kind = "text" if _OPTIONS[name] is str else "a list" if _OPTIONS[name] is list else "an object"
            raise InputError(f"options: {name} is {shown(item)}; it must be {kind}")
    for name, period in options.get("slipped", {}).items():
        options["slipped"][name] = whole(period, f"options: slipped: {name}", least=0)
    for name, values in options.get("supplies", {}).items():
        with located(f"options: supplies: {name}"):
            Material(name, **entry(values, "the entry", SUPPLY_KEYS))
    return options


def _record(item: object) -> tuple[str, StockRecord]:
    given = entry(item, "a material", ("id", *StockRecord._fields), ["id"])
    with located(f"material {shown(given['id'])}"):
        if not isinstance(needs := given.get("needs", {}), dict):
            raise InputError(f"needs is {shown(needs)}; it must map activity ids to quantities")
        return identifier(given["id"], "id"), StockRecord(
            unit=text(given.get("unit", ""), "unit"),
            lead_time=whole(given.get("lead_time", 0), "lead_time", least=0),
            initial_stock=amount(given.get("initial_stock", 0), "initial_stock"),
            on_order=deliveries(given.get("on_order", []), "on_order"),
            needs={name: _number(quantity, f"needs: {name}") for name, quantity in needs.items()},
            waste=_number(given.get("waste", 0), "waste"),
        )


def _dates(value: object) -> dict[int, datetime]:
    if not isinstance(value, dict):
        raise InputError(f"dates is {shown(value)}; it must be an object")
    dates = {}
    for period, moment in value.items():
        try:
            dates[int(period)] = datetime.fromisoformat(moment).replace(tzinfo=None)
        except (TypeError, ValueError):
            raise InputError(
                f'dates has {shown(period)}: {shown(moment)}; each must be like "12": "2027-03-16T08:00"'
            ) from None
    return dates


def _entries_by_id(items: list[Any]) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for number, item in enumerate(items, 1):
        values = entry(
            item, f"activity number {number}", ("id", "segments", "mode", "follows", "held", "kept"), ["id"]
        )
        name = identifier(values["id"], f"the id of activity number {number}")
        if name in found:
            raise InputError(f"activity {name!r} appears twice")
        found[name] = values
    return found


def _segments(name: str, values: dict[str, Any]) -> tuple[Segment, ...]:
    place = f"activity {name!r}: segments"
    return tuple(_segment(pair, place) for pair in listed(values.get("segments", []), place))


def _follows(name: str, values: dict[str, Any]) -> tuple[str, ...]:
    place = f"activity {name!r}: follows"
    return tuple(identifier(before, f"{place}: an id") for before in listed(values["follows"], place))


def _keeper(name: str, value: object) -> str:
    if value not in KEEPERS:
        raise InputError(f"activity {name!r}: kept is {shown(value)}; it must be one of {', '.join(KEEPERS)}")
    return str(value)


def _segment(pair: object, place: str) -> Segment:
    if not isinstance(pair, list) or len(pair) != 2:
        raise InputError(f"{place} holds {shown(pair)}; a segment is [first period, last period]")
    return whole(pair[0], f"{place}: a period"), whole(pair[1], f"{place}: a period")


def _order(item: object, number: int) -> Order:
    place, keys = f"order number {number}", ("material", "period", "quantity")
    values = entry(item, place, keys, keys)
    return Order(
        identifier(values["material"], f"{place}: material"),
        whole(values["period"], f"{place}: period"),
        _number(values["quantity"], f"{place}: quantity"),
    )
