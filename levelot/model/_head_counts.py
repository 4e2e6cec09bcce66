"""How many of a resource are on site, where some may stay on unused."""

from collections.abc import Sequence
from itertools import accumulate

from levelot.model._clocks import Clock
from levelot.model._items import ELAPSED, Resource
from levelot.model._profiles import levelled_periods
from levelot.model._project import Project, clocks


def idle_clock(project: Project, resource: Resource) -> Clock:
    """Idle units are paid only in the periods that their calendar works, or else the project's own."""
    return clocks(project).of(None if resource.calendar == ELAPSED else resource.calendar)


def idle_wages(project: Project, resource: Resource) -> list[float]:
    """What an idle unit costs in each of the resource's `levelled_periods`."""
    clock, wage = idle_clock(project, resource), resource.idle_cost or 0
    return [wage * clock.works(period) for period in levelled_periods(project, resource)]


def head_counts(project: Project, resource: Resource, levels: Sequence[float]) -> list[float]:
    """The cheapest numbers on site that are at least the `crew_levels`.

    Each layer of a valley in the use is kept on or let go by itself, whichever costs less.
    """
    heads = list(levels)
    if resource.idle_cost is None:
        return heads
    paid = list(accumulate(idle_wages(project, resource), initial=0.0))
    turnover, end = resource.acquire_cost + resource.release_cost, len(heads)
    # The periods whose level no later one has reached yet: the left rims of the open valleys.
    rims: list[int] = []
    kept: list[tuple[int, int, float]] = []
    for now, level in enumerate(levels):
        while rims and levels[rims[-1]] <= level:
            rims.pop()
            if rims and paid[now] - paid[rims[-1] + 1] < turnover:
                kept.append((rims[-1] + 1, now, min(levels[rims[-1]], level)))
        rims.append(now)
    if not project.release_at_end:
        kept += [
            (rim + 1, end, levels[rim]) for rim in rims if paid[end] - paid[rim + 1] < resource.release_cost
        ]
    for first, last, level in kept:
        heads[first:last] = [max(count, level) for count in heads[first:last]]
    return heads
