"""Activities, their links and modes, resources and materials. Each checks itself when it is made."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import partial
from typing import Any

from levelot.model._errors import InputError, located, shown, suggestion
from levelot.model._terms import Delivery, PriceBreak, deliveries, price_breaks, size
from levelot.model._values import Series, amount, flag, identifier, series, text, whole

LINK_TYPES = ("FS", "SS", "FF", "SF")
# As a link's calendar, the lag runs round the clock. As a resource's, it has no days off.
ELAPSED = "elapsed"
PROGRESS = ("", "started", "finished")
# On MS Project's scale, from 0 to 1000.
USUAL_PRIORITY = 500

Rule = Callable[[Any, str], object]
from_zero, from_one = partial(whole, least=0), partial(whole, least=1)


def settle(item: object, place: str, required: Mapping[str, Rule], optional: Mapping[str, Rule]) -> None:
    """Replace each field of a frozen `item` by its checked value. Optional fields may be None."""
    try:
        for name, rule in required.items():
            if (checked := rule(value := getattr(item, name), name)) is not value:
                object.__setattr__(item, name, checked)
        for name, rule in optional.items():
            if (value := getattr(item, name)) is not None:
                object.__setattr__(item, name, rule(value, name))
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _link_type(value: object, what: str) -> str:
    if type(value) is str and value in LINK_TYPES:
        return value
    if not isinstance(value, str) or value.strip().upper() not in LINK_TYPES:
        raise InputError(f"{what} is {shown(value)}; it must be FS, SS, FF or SF")
    return value.strip().upper()


@dataclass(frozen=True, slots=True)
class Link:
    """A link from the activity `id` to the activity that lists it.

    The lag, of either sign, counts periods of `calendar`, or real hours, days or weeks if that is "elapsed".
    """

    id: str
    type: str = "FS"
    lag: int = 0
    calendar: str | None = None

    def __post_init__(self) -> None:
        rules: dict[str, Rule] = {"id": identifier, "type": _link_type, "lag": whole}
        settle(self, f"link from {shown(self.id)}", rules, {"calendar": identifier})


def _links(value: object, what: str) -> tuple[Link, ...]:
    if isinstance(value, str) or not isinstance(value, Sequence):
        raise InputError(f"{what} is {shown(value)}; it must be a list")
    return tuple(link if isinstance(link, Link) else Link(link) for link in value)


def _uses(value: object, what: str) -> dict[str, Series]:
    if not isinstance(value, Mapping):
        raise InputError(f"{what} is {shown(value)}; it must map resource and material ids to rates")
    return {name: series(rate, f"the rate of {name!r}") for name, rate in value.items()}


def _range(value: object, what: str) -> Series:
    ends = series(value, what)
    if not isinstance(ends, tuple) or len(ends) != 2:
        raise InputError(f"{what} is {shown(value)}; it must be two numbers, [least, most]")
    return ends


def _path(value: object, what: str) -> tuple[str, ...]:
    if isinstance(value, str) or not isinstance(value, Sequence):
        raise InputError(f"{what} is {shown(value)}; it must be a list of names, from the top level down")
    return tuple(text(name, what) for name in value) if value else ()


def _progress(value: object, what: str) -> str:
    if value not in PROGRESS:
        raise InputError(f"{what} is {shown(value)}; it must be started or finished, or be left out")
    return str(value)


@dataclass(frozen=True, slots=True)
class Mode:
    """Another way to do an activity. `uses`, if given, replaces the activity's whole."""

    duration: int
    _: KW_ONLY
    uses: Mapping[str, Series] | None = None
    direct_cost: float = 0
    name: str = ""

    def __post_init__(self) -> None:
        settle(self, "a mode", {"duration": from_one, "direct_cost": amount, "name": text}, {"uses": _uses})


def _modes(value: object, what: str) -> tuple[Mode, ...]:
    if isinstance(value, str) or not isinstance(value, Sequence):
        raise InputError(f"{what} is {shown(value)}; it must be a list of objects, each with a duration")
    return tuple(_mode(entry, f"mode {number}") for number, entry in enumerate(value, 1)) if value else ()


def _mode(entry: object, place: str) -> Mode:
    if isinstance(entry, Mode):
        return entry
    if not isinstance(entry, Mapping):
        raise InputError(f"{place} is {shown(entry)}; it must be an object with a duration")
    keys = [each.name for each in fields(Mode)]
    for key in entry.keys() - keys:
        raise InputError(f"{place}: unknown key {shown(key)}{suggestion(key, keys)}")
    if entry.get("duration") is None:
        raise InputError(f"{place} has no duration")
    try:
        return Mode(**{key: value for key, value in entry.items() if value is not None})
    except InputError as error:
        raise InputError(str(error).replace("a mode", place, 1)) from None


def _require_fitting_lists(uses: Mapping[str, Series], duration: int) -> None:
    for name, rate in uses.items():
        if isinstance(rate, tuple) and len(rate) != duration:
            raise InputError(
                f"the rate list of {name!r} has {len(rate)} values, but the "
                f"duration is {duration}; give one number, or one for each period of the duration"
            )


@dataclass(frozen=True, slots=True)
class Activity:
    """Work that is active in `duration` periods, or a milestone when that is 0.

    `uses` maps a resource or material to a rate, or to one rate for each unit of the duration.
    A predecessor may be given as a bare id, which means finish-to-start with no lag.
    `duration_range` is the least and the most that the duration may turn out to be.
    `likely_duration` is the most likely value in that range, where that is not the duration itself.
    A milestone that `waits_for_calendar` falls where the next working period of its calendar begins.
    `hours` is the work that it needs where days differ in length. A run says if a plan leaves it short.
    Where a limit makes one of two activities wait, the one with the higher `priority` goes first.
    `modes` are other ways to do it. Mode 0 is the activity as given, and mode 1 the first of the list.
    `wbs` is for reports. Work with `progress` that its own dates pin down is never moved or varied.
    """

    id: str
    duration: int
    _: KW_ONLY
    name: str = ""
    predecessors: Sequence[Link] = ()
    uses: Mapping[str, Series] = field(default_factory=dict)
    split_cost: float = 0
    splittable: bool = True
    earliest_start: int | None = None
    latest_finish: int | None = None
    max_splits: int | None = None
    min_segment: int = 1
    delay_cost: float = 0
    duration_range: Sequence[float] | None = None
    likely_duration: float | None = None
    calendar: str | None = None
    waits_for_calendar: bool = False
    hours: float | None = None
    wbs: Sequence[str] = ()
    progress: str = ""
    priority: int = USUAL_PRIORITY
    direct_cost: float = 0
    modes: Sequence[Mode] = ()

    def __post_init__(self) -> None:
        settle(self, f"activity {shown(self.id)}", _ACTIVITY_RULES, _OPTIONAL_ACTIVITY_RULES)
        try:
            _require_fitting_lists(self.uses, self.duration)
            for number, mode in enumerate(self.modes, 1):
                with located(f"mode {number}" + ", which has the activity's uses" * (mode.uses is None)):
                    _require_fitting_lists(self.uses if mode.uses is None else mode.uses, mode.duration)
        except InputError as error:
            raise InputError(f"activity {self.id!r}: {error}") from None
        if self.modes and not self.duration:
            raise InputError(f"activity {self.id!r}: it is a milestone, and only work can have modes")
        if self.duration_range and not self.duration_range[0] <= self.duration <= self.duration_range[1]:
            raise InputError(
                f"activity {self.id!r}: duration_range is {shown(self.duration_range)}; it must be "
                f"[least, most], with the duration, {self.duration}, between them"
            )
        likely, ends = self.likely_duration, self.duration_range
        if likely is not None and not (ends and ends[0] <= likely <= ends[1]):
            found = f"which is {shown(ends)}" if ends else "which is not given"
            raise InputError(
                f"activity {self.id!r}: likely_duration is {likely:g}; it must lie within duration_range, "
                f"{found}"
            )

    @property
    def most_segments(self) -> int:
        """The most segments that the activity's own rules allow."""
        if not self.splittable:
            return min(self.duration, 1)
        most = min(self.duration, max(1, self.duration // self.min_segment))
        return most if self.max_splits is None else min(most, self.max_splits + 1)

    @property
    def durations(self) -> list[int]:
        """Of each mode, from mode 0 on."""
        return [self.duration, *(mode.duration for mode in self.modes)]

    @property
    def all_uses(self) -> list[Mapping[str, Series]]:
        """Of each mode, from mode 0 on."""
        return [self.uses, *(self.uses if mode.uses is None else mode.uses for mode in self.modes)]

    def totals(self, name: str) -> list[float]:
        """All that each mode uses of a resource or material, from mode 0 on."""
        rates = zip((uses.get(name, 0) for uses in self.all_uses), self.durations, strict=True)
        return [math.fsum(rate) if isinstance(rate, Sequence) else rate * length for rate, length in rates]

    def in_mode(self, number: int) -> "Activity":
        """The activity as it runs in that mode, with no others. Its range keeps its proportion."""
        if not number:
            return replace(self, modes=()) if self.modes else self
        mode, ends = self.modes[number - 1], self.duration_range

        def scaled(value: Any) -> Any:
            return value and value * mode.duration / self.duration

        return replace(
            self,
            duration=mode.duration,
            uses=self.uses if mode.uses is None else mode.uses,
            direct_cost=mode.direct_cost,
            modes=(),
            duration_range=ends and [scaled(end) for end in ends],
            likely_duration=scaled(self.likely_duration),
            hours=scaled(self.hours),
        )


_ACTIVITY_RULES: dict[str, Rule] = {
    "id": identifier,
    "duration": from_zero,
    "name": text,
    "predecessors": _links,
    "uses": _uses,
    "split_cost": amount,
    "splittable": flag,
    "min_segment": from_one,
    "delay_cost": amount,
    "waits_for_calendar": flag,
    "wbs": _path,
    "progress": _progress,
    "priority": from_zero,
    "direct_cost": amount,
    "modes": _modes,
}
_OPTIONAL_ACTIVITY_RULES: dict[str, Rule] = {
    "earliest_start": from_one,
    "latest_finish": from_zero,
    "max_splits": from_zero,
    "duration_range": _range,
    "likely_duration": amount,
    "hours": amount,
    "calendar": identifier,
}


@dataclass(frozen=True, slots=True)
class Hammock:
    """Crews that stay for as long as other work lasts, as on a summary or a level of effort.

    It starts with the first of its links into a start (SS, FS) and ends with the last into a finish (FF,
    SF), or else with the project. It holds nothing up, and its `uses` only count against capacities.
    """

    id: str
    _: KW_ONLY
    name: str = ""
    predecessors: Sequence[Link] = ()
    uses: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        rules: dict[str, Rule] = {"id": identifier, "name": text, "predecessors": _links, "uses": _uses}
        settle(self, f"hammock {shown(self.id)}", rules, {})
        for name, rate in self.uses.items():
            amount(rate, f"hammock {self.id!r}: the rate of {name!r}")


@dataclass(frozen=True, slots=True)
class Resource:
    """A crew or machine whose use is levelled.

    `capacity` binds. `stated_capacity` is what an imported file gave: it binds only when a run asks for it.
    With use(t) the use in period t, `peak_cost` is charged for max use(t), `square_cost` for the sum of
    use(t)², and `excess_cost` for the sum of max(use(t) - `excess_above`(t), 0). `use_cost` is a wage.
    With an `idle_cost`, units may stay on site unused at that price, and so need not be acquired again.
    `stated_rate` is what a file gave as the price of one unit for a period: it counts only when a run asks.
    What `is_equipment` does not grow or shrink with the crew.
    """

    id: str
    _: KW_ONLY
    name: str = ""
    acquire_cost: float = 0
    release_cost: float = 0
    capacity: Series | None = None
    stated_capacity: Series | None = None
    peak_cost: float = 0
    square_cost: float = 0
    excess_cost: float = 0
    excess_above: Series = 0
    calendar: str | None = None
    use_cost: float = 0
    idle_cost: float | None = None
    stated_rate: float | None = None
    is_equipment: bool = False

    def __post_init__(self) -> None:
        settle(self, f"resource {shown(self.id)}", _RESOURCE_RULES, _OPTIONAL_RESOURCE_RULES)


_RESOURCE_RULES: dict[str, Rule] = {
    "id": identifier,
    "name": text,
    **{f"{part}_cost": amount for part in ("acquire", "release", "peak", "square", "excess", "use")},
    "excess_above": series,
    "is_equipment": flag,
}
_OPTIONAL_RESOURCE_RULES: dict[str, Rule] = {
    "capacity": series,
    "stated_capacity": series,
    "calendar": identifier,
    "idle_cost": amount,
    "stated_rate": amount,
}


def _costs(value: object, what: str) -> Series:
    if (costs := series(value, what)) == ():
        raise InputError(f"{what} is an empty list; give one number, or one for each period")
    return costs


@dataclass(frozen=True, slots=True)
class Material:
    """Something that is ordered, held in stock and used up.

    Each cost is a number, or a list by period that goes on at its last value. An order is a whole number of
    `pack`s and at least `min_order`, and pays `order_cost` for each `load` that it begins. `price_breaks` are
    pairs of a quantity and the share taken off an order that reaches it. A period with a delivery ends with
    at most `max_stock`. `on_order` are pairs of a period and a quantity that arrives then, already paid for.
    `total_limit` is the most that the whole project may use.
    """

    id: str
    _: KW_ONLY
    name: str = ""
    unit: str = ""
    order_cost: Series = 0
    unit_cost: Series = 0
    holding_cost: Series = 0
    lead_time: int = 0
    earliest_order: int | None = None
    initial_stock: float = 0
    shelf_life: int | None = None
    pack: float | None = None
    min_order: float = 0
    load: float | None = None
    price_breaks: Sequence[PriceBreak] = ()
    max_stock: float | None = None
    on_order: Sequence[Delivery] = ()
    total_limit: float | None = None

    def __post_init__(self) -> None:
        settle(self, f"material {shown(self.id)}", _MATERIAL_RULES, _OPTIONAL_MATERIAL_RULES)
        if self.max_stock is not None and self.max_stock < self.smallest_order * (1 - 1e-9):
            terms = (f"{key} {value:g}" for key in ("min_order", "pack") if (value := getattr(self, key)))
            raise InputError(
                f"material {self.id!r}: max_stock is {self.max_stock:g}, but with {' and '.join(terms)} the "
                f"smallest order is {self.smallest_order:g}; the store must hold at least that"
            )

    @property
    def first_delivery(self) -> int:
        """The first period in which an order can arrive, if the project has one calendar."""
        return 1 if self.earliest_order is None else max(1, self.earliest_order + self.lead_time)

    @property
    def smallest_order(self) -> float:
        if self.pack is None:
            return self.min_order
        return self.pack * max(math.ceil(self.min_order / self.pack - 1e-9), 1)

    @property
    def allows_surplus(self) -> bool:
        """Whether a plan may have more of it than is used."""
        return bool(self.pack or self.min_order or self.price_breaks or self.on_order)

    @property
    def has_terms(self) -> bool:
        return self.allows_surplus or self.load is not None or self.max_stock is not None

    @property
    def most_in_all(self) -> float:
        """The total limit, with room for rounding in a sum of rates."""
        return math.inf if self.total_limit is None else self.total_limit * (1 + 1e-9) + 1e-9


_MATERIAL_RULES: dict[str, Rule] = {
    "id": identifier,
    "name": text,
    "unit": text,
    **dict.fromkeys(("order_cost", "unit_cost", "holding_cost"), _costs),
    "lead_time": from_zero,
    "initial_stock": amount,
    "min_order": amount,
    "price_breaks": price_breaks,
    "on_order": deliveries,
}
_OPTIONAL_MATERIAL_RULES: dict[str, Rule] = {
    "earliest_order": whole,
    "shelf_life": from_zero,
    "pack": size,
    "load": size,
    "max_stock": amount,
    "total_limit": amount,
}
