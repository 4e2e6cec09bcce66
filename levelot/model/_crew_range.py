"""`--crew-range`: modes in which a larger or a smaller crew does an activity's work."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from levelot.model._errors import InputError, shown
from levelot.model._items import Activity, Mode
from levelot.model._project import Project
from levelot.model._values import Series, peak_of

# Of the durations on each side of the given one: how many are tried, and how many become modes.
_MOST_TRIED, _MOST_KEPT = 40, 2
_WIDEST = 10
_SPECK = 1e-9


def recorded_range(given: Any) -> str:
    try:
        least, most = map(float, given.split(",") if isinstance(given, str) else given)
    except (TypeError, ValueError):
        least = most = math.nan
    if not 1 / _WIDEST <= least <= 1 <= most <= _WIDEST:
        raise InputError(
            f"--crew-range is {shown(given)}; it must be two factors like 0.7,1.5: the first from "
            f"{1 / _WIDEST:g} to 1, and the second from 1 to {_WIDEST}"
        )
    return f"{least:g},{most:g}"


def with_crew_modes(project: Project) -> Project:
    """For a project whose options have the range. Modes that the user gave, or took away, stay so."""
    least, most = map(float, project.options["crew_range"].split(","))
    labour = {resource.id for resource in project.resources if not resource.is_equipment}
    materials, stated = {material.id for material in project.materials}, project.options.get("set", {})

    def resized(activity: Activity) -> Activity:
        is_settled = (
            activity.progress or activity.modes or {f"{activity.id}.modes", "*.modes"} & stated.keys()
        )
        crew = [name for name, rate in activity.uses.items() if name in labour and peak_of(rate)]
        if is_settled or not crew or not (length := activity.duration):
            return activity
        sizes = _Sizes(activity, crew, materials, least, most)
        shorter = range(math.ceil(length / most - _SPECK), length)
        longer = range(math.ceil(length / least), length, -1)
        modes = sorted([*sizes.best_of(shorter), *sizes.best_of(longer)], key=lambda mode: mode.duration)
        return replace(activity, modes=modes) if modes else activity

    activities = [resized(activity) for activity in project.activities]
    note = "Warning: --crew-range found no unstarted activity whose crew can change within those factors."
    notes = [note] * (not any(a.modes for a in activities) and note not in project.notes)
    return replace(project, activities=activities, notes=[*project.notes, *notes])


class _Sizes:
    def __init__(
        self, activity: Activity, crew: Sequence[str], materials: Collection[str], least: float, most: float
    ) -> None:
        self._activity, self._crew, self._materials = activity, crew, materials
        self._least, self._most = least - _SPECK, most + _SPECK

    def best_of(self, durations: range) -> list[Mode]:
        """From the farthest on: in each part of the range, the mode that wastes the least work."""
        tried = durations[:: math.ceil(len(durations) / _MOST_TRIED) or 1]
        modes = [mode for duration in tried if (mode := self._mode(duration))]
        size = math.ceil(len(modes) / _MOST_KEPT) or 1
        return [min(modes[n : n + size], key=self._work) for n in range(0, len(modes), size)]

    def _mode(self, duration: int) -> Mode | None:
        activity, crew = self._activity, self._crew_for(duration)
        factors = [peak_of(crew[name]) / peak_of(activity.uses[name]) for name in crew]
        is_slow = duration > 1 and crew == self._crew_for(duration - 1)
        if is_slow or set(factors) == {1} or not all(self._least <= x <= self._most for x in factors):
            return None
        uses = {
            name: _spread(rate, activity.duration, duration)
            if name in self._materials
            else _kept(rate, duration)
            for name, rate in activity.uses.items()
        }
        return Mode(duration, uses=uses | crew, direct_cost=activity.direct_cost)

    def _crew_for(self, duration: int) -> dict[str, Series]:
        """Rounded up, to whole units if it was given in those."""
        crew: dict[str, Series] = {}
        for name in self._crew:
            given = self._activity.uses[name]
            rate = _spread(given, self._activity.duration, duration)
            parts = 1 if all(level % 1 == 0 for level in _levels(given)) else 10_000
            rounded = [math.ceil(level * parts - _SPECK) / parts for level in _levels(rate)]
            crew[name] = rounded if isinstance(rate, Sequence) else rounded[0]
        return crew

    def _work(self, mode: Mode) -> float:
        rates = [_levels((mode.uses or {})[name]) for name in self._crew]
        return round(sum(sum(own) * mode.duration / len(own) for own in rates), 1)


def _levels(rate: Series) -> Sequence[float]:
    return rate if isinstance(rate, Sequence) else [rate]


def _spread(rate: Series, old: int, new: int) -> Series:
    """The same total, in the same shape, over another duration."""
    if not isinstance(rate, Sequence):
        return rate * old / new
    # Each of `old` * `new` slivers of the work lies in one period of either duration.
    return [
        sum(
            rate[unit] * (min((unit + 1) * new, last) - max(unit * new, last - old))
            for unit in range((last - old) // new, (last - 1) // new + 1)
        )
        / new
        for last in range(old, old * new + 1, old)
    ]


def _kept(rate: Series, new: int) -> Series:
    """The same levels over another duration."""
    if not isinstance(rate, Sequence):
        return rate
    old = len(rate)
    return [max(rate[unit * old // new : ((unit + 1) * old - 1) // new + 1]) for unit in range(new)]
