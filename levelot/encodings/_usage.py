"""The profiles of a whole population, in one compiled call."""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import inline, kernel
from levelot.encodings._network import Network, activities_of, with_finish
from levelot.encodings._spans import option_of
from levelot.model._project import Project, usable_ids

# One option's use of one resource or material. `first_rate` is where its rates begin, one for each unit.
USE = np.dtype([(name, np.int64) for name in ("item", "option", "first_rate")])


class Usage(NamedTuple):
    uses: np.ndarray
    rates: np.ndarray


def build_usage(project: Project, network: Network) -> Usage:
    items = {name: item for item, name in enumerate(usable_ids(project))}
    uses: list[tuple[int, int, int]] = []
    rates: list[float] = []
    for number, activity in enumerate(activities_of(with_finish(project), network)):
        for name, rate in activity.uses.items() if activity.duration else ():
            uses.append((items[name], number, len(rates)))
            rates += [rate] * activity.duration if isinstance(rate, int | float) else rate
    return Usage(np.array(uses, USE), np.array(rates, float))


@inline
def _add_use(network: Network, usage: Usage, use: np.record, spans: np.ndarray, profile: np.ndarray) -> None:
    activity = network.options[use.option]
    if option_of(activity, spans) != use.option:
        return
    done, slot, clock = 0, activity.slot, activity.clock
    while done < activity.duration:
        until, offset = spans[slot].until, spans[slot].offset
        # Unsigned indices spare the test for negative ones.
        for unit in range(done, until):
            mark = np.uint64(offset + unit)
            period = np.uint64(network.instants[clock, mark]) if clock else mark
            profile[period] += usage.rates[np.uint64(use.first_rate + unit)]
        done, slot = until, slot + 1


@kernel
def add_profiles(network: Network, usage: Usage, spans: np.ndarray, profiles: np.ndarray) -> None:
    """`spans` has a row for each candidate. `profiles` goes by resource or material, candidate and period."""
    for row in range(len(spans)):
        for use in usage.uses:
            _add_use(network, usage, use, spans[row], profiles[use.item, row])
