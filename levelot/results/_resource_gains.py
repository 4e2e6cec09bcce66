"""What leveling did to each resource, in its own units and whatever the costs."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from levelot.model._head_counts import head_counts
from levelot.model._items import Resource
from levelot.model._modes import with_room_as_given
from levelot.model._plan import schedule_of
from levelot.model._profiles import crew_levels, levelled_periods
from levelot.model._profiles import profiles as use_by_period
from levelot.model._project import Project, clocks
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
    figures = []
    for project, plan in (
        (with_room_as_given(result.project), result.early_start),
        (result.project, result.plan),
    ):
        schedule = schedule_of(project, plan)
        use = {p.resource.id: p.use if plan is result.plan else p.early_use for p in profiles}
        if project is not result.project:
            # The early start runs past the deadline, where the profiles end.
            use = use_by_period(project, schedule)
        levels = crew_levels(project, schedule) if clocks(project).several else use
        figures.append([_figures(project, r, use[r.id], levels[r.id], past) for r in project.resources])
    return [
        ResourceGain(profile, early[0], own[0], early[2], own[2], (early[1], own[1]))
        for profile, early, own in zip(profiles, *figures, strict=True)
    ]


def _figures(
    project: Project, resource: Resource, use: list[float], levels: list[float], past: int
) -> tuple[float, int, float]:
    over = bisect_right(levelled_periods(project, resource), past)
    return *_peak(use, past), _changes(head_counts(project, resource, levels), over)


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
