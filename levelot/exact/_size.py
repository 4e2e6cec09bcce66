"""How large a project's MILP would be, worked out without building it."""

from collections.abc import Sequence

from levelot.exact._scales import grain_of, rates_of
from levelot.model._errors import InputError
from levelot.model._items import Activity, Resource
from levelot.model._modes import mode_windows, shadowed_ends
from levelot.model._project import Project, clocks, has_modes
from levelot.model._site_limits import has_supply

# Past this, PuLP needs longer to build the model than a heuristic needs to finish, and HiGHS proves nothing.
MOST_VARIABLES = 150_000
# A period's use is squared layer by layer if it can have no more levels than this.
MOST_LEVELS = 300


def may_split_before(activity: Activity, unit: int) -> bool:
    return (
        activity.most_segments > 1
        and activity.min_segment <= unit <= activity.duration - activity.min_segment
    )


def is_time_cost(project: Project) -> bool:
    """Whether only the modes and the finishes matter, and every link has one lag wherever it falls."""
    costs = ("acquire_cost", "release_cost", "peak_cost", "square_cost", "excess_cost")
    return (
        has_modes(project)
        and not clocks(project).several
        and not any(link.calendar for activity in project.activities for link in activity.predecessors)
        and not any(r.capacity is not None or any(getattr(r, c) for c in costs) for r in project.resources)
        and not any(has_supply(project, material) for material in project.materials)
    )


def require_small_enough(project: Project) -> None:
    if is_time_cost(project):
        return
    horizon = project.horizon
    variables = sum(
        (2 + bool(r.excess_cost) + 2 * (r.idle_cost is not None)) * horizon + _layers(project, r)
        for r in project.resources
    )
    for material in (m for m in project.materials if has_supply(project, m)):
        reach = horizon if material.shelf_life is None else min(horizon, material.shelf_life + 1)
        variables += horizon + reach * (2 * horizon - reach + 1) // 2
        variables += horizon * (8 + 2 * len(material.price_breaks)) * material.has_terms
    shadows = len(shadowed_ends(project))
    for given, windows in zip(project.activities, mode_windows(project), strict=True):
        for activity, window in ((given.in_mode(w.mode), w) for w in windows):
            cuts = activity.duration - 2 * activity.min_segment + 1 if activity.most_segments > 1 else 0
            variables += (window.late - window.early) * (1 + shadows + 2 * cuts)
    if variables > MOST_VARIABLES:
        raise InputError(
            f"the project is too large for the exact model: it needs about {variables:,} variables, "
            f"and the limit is {MOST_VARIABLES:,}; use --method auto"
        )


def _layers(project: Project, resource: Resource) -> int:
    """At most this many variables square the resource's use."""
    if not resource.square_cost or not (rates := sorted(set(rates_of(project, resource.id)))):
        return 0
    if has_modes(project):
        return MOST_LEVELS * project.horizon
    grain, layers = grain_of(rates), 0
    for activity, window in zip(project.activities, project.cpm.windows, strict=True):
        if activity.duration and (rate := activity.uses.get(resource.id)):
            highest = max(rate) if isinstance(rate, Sequence) else rate
            layers += (window.lf - window.es + 1) * (round(highest / grain) if grain else MOST_LEVELS)
    return min(layers, MOST_LEVELS * project.horizon)
