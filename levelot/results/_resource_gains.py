"""What leveling did to each resource, in its own units and whatever the costs."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from levelot.model._plan import schedule_of
from levelot.model._profiles import crew_levels, levelled_periods
from levelot.model._project import clocks
from levelot.results._record import RunRecord
from levelot.results._views import ResourceProfile, without_noise
from levelot.results._words import printable


class ResourceGain(NamedTuple):
    """`changes` are the units taken on or released, those at the end included. Days off release nobody."""

    profile: ResourceProfile
    early_peak: float
    peak: float
    early_changes: float
    changes: float
    # The first period of the early start's peak, and of the plan's.
    peak_periods: tuple[int, int]

    @property
    def name(self) -> str:
        return printable(self.profile.resource.name or self.profile.resource.id)

    @property
    def is_used(self) -> bool:
        return bool(self.early_peak or self.peak or self.profile.overloaded())


def resource_gains(result: RunRecord, profiles: Sequence[ResourceProfile], past: int) -> list[ResourceGain]:
    """The first `past` periods are left out."""
    project = result.project
    if clocks(project).several:
        early, plan = (
            crew_levels(project, schedule_of(project, p)) for p in (result.early_start, result.plan)
        )
    else:
        early = {profile.resource.id: profile.early_use for profile in profiles}
        plan = {profile.resource.id: profile.use for profile in profiles}
    gains = []
    for profile in profiles:
        over = bisect_right(levelled_periods(project, profile.resource), past)
        (early_peak, early_period), (peak, period) = _peak(profile.early_use, past), _peak(profile.use, past)
        early_changes, changes = (_changes(levels[profile.resource.id], over) for levels in (early, plan))
        gains.append(ResourceGain(profile, early_peak, peak, early_changes, changes, (early_period, period)))
    return gains


def by_interest(gains: Sequence[ResourceGain]) -> list[ResourceGain]:
    """The used ones: the overloaded first, and then those whose peak changed the most."""
    used = (gain for gain in gains if gain.is_used)
    return sorted(used, key=lambda g: (not g.profile.overloaded(), -abs(g.peak - g.early_peak), -g.peak))


def _peak(use: list[float], past: int) -> tuple[float, int]:
    peak = max(use[past:], default=0)
    return peak, use.index(peak, past) + 1 if peak else past + 1


def _changes(levels: list[float], over: int) -> float:
    steps = pairwise([0, *levels, 0][over:])
    return without_noise(round(sum(abs(after - before) for before, after in steps), 9))
