"""The use of a resource or material in each period, in terms of the step variables."""

from collections.abc import Sequence
from typing import NamedTuple

import pulp

from levelot.exact._scales import Scale
from levelot.exact._timing import Timing, Work
from levelot.model._values import at

# For one activity, by period and by each rate that it may have then, what is 1 when it has that rate.
Options = dict[int, dict[float, pulp.LpAffineExpression]]


class Load(NamedTuple):
    """What may be used in one period."""

    # For each activity that may run: by each rate that it may have, what is 1 when it has that rate.
    options: list[dict[float, pulp.LpAffineExpression]]
    use: pulp.LpAffineExpression
    most: float


def profile_of(
    works: Sequence[Work], name: str, scale: Scale, horizon: int, over_days_off: bool = False
) -> list[Load]:
    """Index 0 is period 1. With `over_days_off`, work reaches over the activity's days off that follow it."""
    options: list[list[dict[float, pulp.LpAffineExpression]]] = [[] for _ in range(horizon)]
    for work in works:
        own: Options = {}
        for timing in work.timings.values():
            if timing.activity.uses.get(name):
                _add_options(own, timing, name, scale, horizon, over_days_off)
        for index, by_rate in own.items():
            options[index].append(by_rate)
    return [_load(own) for own in options]


def _add_options(
    options: Options, timing: Timing, name: str, scale: Scale, horizon: int, over_days_off: bool
) -> None:
    for unit in range(timing.activity.duration):
        rate = scale.rates.get(at(timing.activity.uses[name], unit))
        for delay in range(timing.slack + 1) if rate else ():
            assert rate
            mark = timing.early + unit + delay
            first = timing.clock.begin(mark)
            for index in range(
                first, min(timing.clock.begin(mark + 1), horizon) if over_days_off else first + 1
            ):
                by_rate = options.setdefault(index, {})
                if rate not in by_rate:
                    by_rate[rate] = pulp.LpAffineExpression()
                by_rate[rate] += timing.within(unit, delay)
                by_rate[rate] -= timing.within(unit, delay - 1)


def _load(options: list[dict[float, pulp.LpAffineExpression]]) -> Load:
    use = pulp.lpSum(rate * runs for by_rate in options for rate, runs in by_rate.items())
    return Load(options, use, sum(max(by_rate) for by_rate in options))


def levels_of(load: Load, most_levels: int) -> list[float] | None:
    """Every use that the rates add up to, from 0 upwards. None if there are more than `most_levels`."""
    levels = [0.0]
    for by_rate in load.options:
        sums = (level + rate for level in levels for rate in (0, *by_rate))
        levels = list({round(level, 9): level for level in sums}.values())
        if len(levels) > most_levels:
            return None
    return sorted(levels)
