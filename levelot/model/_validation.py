"""The rules that hold between the parts of a project."""

from collections.abc import Collection, Iterator, Sequence
from itertools import chain

from levelot.model._calendar import Timeline
from levelot.model._errors import InputError, suggestion
from levelot.model._items import ELAPSED, Activity, Hammock, Material, Resource
from levelot.model._values import LARGEST_AMOUNT, Series

# These keep a typing slip, such as a duration of 1e8, from exhausting memory.
MOST_ACTIVITIES = 1_000_000
MOST_PERIODS = 1_000_000
MOST_UNITS = 50_000_000
MOST_PROFILE_CELLS = 50_000_000
# Each calendar is laid out period by period, in plain Python.
MOST_CALENDAR_CELLS = 10_000_000


def check_references(
    activities: Sequence[Activity], hammocks: Sequence[Hammock], usable_ids: Sequence[str]
) -> None:
    """Ids are unique, and every id that is mentioned exists."""
    if not activities:
        raise InputError("the project has no activities")
    _check_size(len(activities), MOST_ACTIVITIES, "activities")
    ids = _unique("activity", [a.id for a in activities])
    usable = _unique("resource or material", usable_ids)
    work: list[Activity | Hammock] = [*activities, *hammocks]
    for activity in work:
        for link in activity.predecessors:
            if link.id not in ids:
                raise InputError(
                    f"activity {activity.id!r}: unknown predecessor {link.id!r}"
                    + suggestion(link.id, ids.keys() - {activity.id})
                )
        others = activity.modes if isinstance(activity, Activity) else ()
        for name in chain(activity.uses, *(mode.uses or () for mode in others)):
            if name not in usable:
                raise InputError(
                    f"activity {activity.id!r}: uses unknown resource or material {name!r}"
                    + suggestion(name, usable)
                )


def check_calendars(
    activities: Sequence[Activity], resources: Sequence[Resource], names: Collection[str], is_dated: bool
) -> None:
    """Every calendar that is named exists, and there is a date to lay it on."""
    uses = [(f"activity {a.id!r}", a.calendar, False) for a in activities if a.calendar]
    uses += [(f"resource {r.id!r}", r.calendar, True) for r in resources if r.calendar]
    uses += [
        (f"activity {a.id!r}: link from {link.id!r}", link.calendar, True)
        for a in activities
        for link in a.predecessors
        if link.calendar
    ]
    for place, name, may_be_elapsed in uses:
        known = [*names, ELAPSED] if may_be_elapsed else list(names)
        if name not in known:
            hint = suggestion(name, known) or "; it must be one of the project's `calendars`"
            raise InputError(f"{place}: unknown calendar {name!r}{hint}")
    if (names or uses) and not is_dated:
        raise InputError("the project has calendars or elapsed lags, but no start date; give it a `start`")


def check_calendar_size(calendars: int, periods: int) -> None:
    _check_size(calendars * periods, MOST_CALENDAR_CELLS, "periods times calendars")


def check_horizon(
    activities: Sequence[Activity], resources: Sequence[Resource], materials: Sequence[Material], horizon: int
) -> None:
    """The project is of a size that fits in memory, and every list by period covers the horizon."""
    _check_size(horizon, MOST_PERIODS, "periods")
    _check_size(sum(sum(a.durations) for a in activities), MOST_UNITS, "periods of work in all")
    profiles = len(resources) + len(materials)
    _check_size(horizon * profiles, MOST_PROFILE_CELLS, "periods times resources and materials")
    for place, values in lists_by_period(resources):
        if len(values) < horizon:
            raise InputError(
                f"{place} has {len(values)} values, but the project runs for {horizon} periods; "
                "give one number, or one for each period"
            )


def check_demand(activities: Sequence[Activity], materials: Sequence[Material]) -> None:
    """No period's demand can pass the largest amount, however the activities overlap."""
    most = {material.id: 0.0 for material in materials}
    for activity in activities if most else ():
        for name, rate in chain.from_iterable(uses.items() for uses in activity.all_uses):
            if name in most and activity.duration:
                most[name] += max(rate) if isinstance(rate, Sequence) else rate
                if most[name] > LARGEST_AMOUNT:
                    raise InputError(
                        f"material {name!r}: with activity {activity.id!r}, its demand in a period could be "
                        f"{most[name]:g}; the limit is {LARGEST_AMOUNT:g}, so count it in a larger unit"
                    )


def check_dates(timeline: Timeline, materials: Sequence[Material], horizon: int) -> None:
    """Every period that a plan can name has a date."""
    places = [(f"start: the project's {horizon:,} periods end after the year 9999", horizon + 1)]
    places += [
        (f"material {m.id!r}: lead_time {m.lead_time:,} reaches back before the year 1", 1 - m.lead_time)
        for m in materials
    ]
    for fault, period in places:
        try:
            timeline.end_of(period)
        except (InputError, OverflowError):
            raise InputError(fault) from None


def lists_by_period(resources: Sequence[Resource]) -> Iterator[tuple[str, Sequence[float]]]:
    """Every value that must be given for each period, and its place. A list of costs goes on by itself."""
    values: list[tuple[str, Series | None]] = [
        (f"resource {resource.id!r}: capacity", resource.capacity) for resource in resources
    ]
    values += [(f"resource {resource.id!r}: excess_above", resource.excess_above) for resource in resources]
    return ((place, value) for place, value in values if isinstance(value, Sequence))


def _unique(kind: str, ids: Sequence[str]) -> dict[str, int]:
    places: dict[str, int] = {}
    for place, name in enumerate(ids, 1):
        if places.setdefault(name, place) != place:
            raise InputError(f"duplicate {kind} id {name!r}: entries {places[name]} and {place} both have it")
    return places


def _check_size(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"the project has {count:,} {what}; the limit is {most:,}")
