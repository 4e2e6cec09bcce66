"""The bound on shifts that a planner's schedule gets when nothing else is asked for.

Default costs charge little for delay, so they would move work by years to save one change of crew. The bound
only steers a search. A plan that goes beyond it still passes its check.
"""

from levelot._solving._fitting import has_limits
from levelot._solving.replanning._carrying import carried_over
from levelot._solving.replanning._matching import match
from levelot.evaluation._plans import build_plan
from levelot.model._calendar import Calendar
from levelot.model._cpm import ties_of
from levelot.model._narrowing import with_usable_float
from levelot.model._plan import Plan, Schedule, as_worked, early_start_schedule, end_marks
from levelot.model._project import Project, clocks

# Beyond this, the DCMA's schedule check calls float suspect.
_WORKING_DAYS = 44


def default_shift(project: Project) -> int | None:
    """In periods. None where it does not apply, or where no activity has more float."""
    is_delay_cheap = project.default_costs or "mobilisation" in project.options
    if not (is_delay_cheap and project.start) or {"max_shift", "deadline"} & project.options.keys():
        return None
    calendar = project.calendar or Calendar()
    periods = int(_WORKING_DAYS * calendar.hours_per_day / calendar.hours_per_period + 1e-9)
    if all(window.total_float <= periods for window in project.cpm.windows):
        return None
    if any(resource.capacity is not None for resource in project.resources):
        return None
    must_wait = (
        has_limits(project) and build_plan(project, early_start_schedule(project)).status == "overloaded"
    )
    return None if must_wait else periods


def within_default_shift(project: Project, earlier: Plan | None = None) -> Project:
    """Work that an earlier plan has later than the bound may stay there."""
    if (periods := default_shift(project)) is None:
        return project
    needed = _float_needed(project, _carried(project, earlier)) if earlier else {}
    places = range(len(project.activities))
    return with_usable_float(project, {place: max(periods, needed.get(place, 0)) for place in places})


def _carried(project: Project, earlier: Plan) -> Schedule:
    matched = match(project, earlier)
    return carried_over(project, matched.runs, matched.modes)


def _float_needed(project: Project, schedule: Schedule) -> dict[int, int]:
    """Windows are those of unsplit work, so a split activity needs room to be whole up to its finish."""
    worked = as_worked(project, schedule)
    all_clocks, ties = clocks(project), ties_of(worked, clocks(project))
    ends, starts, needed = end_marks(project, schedule), dict[int, int](), {}
    for place in project.cpm.link_order:
        activity = worked[place]
        bounds = (tie.earliest_start(starts[tie.before]) for tie in ties[place])
        starts[place] = max([ends[place][1] - activity.duration, *bounds])
        finish = all_clocks.of_activity(activity).end(starts[place] + activity.duration)
        count = all_clocks.of(activity.calendar).count
        needed[place] = count(finish) - count(project.cpm.windows[place].ef)
    return needed
