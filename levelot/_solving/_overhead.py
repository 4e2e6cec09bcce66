"""With an overhead, the length is searched for too. A large plan seldom shortens, as all must move for it."""

from collections.abc import Sequence

from levelot._solving._proving import rank
from levelot._solving._searcher import Searcher
from levelot.checking._check import schedule_faults
from levelot.evaluation._plans import build_plan
from levelot.exact._size import is_time_cost
from levelot.model._changes import changed
from levelot.model._errors import InputError
from levelot.model._modes import least_length
from levelot.model._plan import Plan, early_start_schedule, finish_periods, schedule_of
from levelot.model._project import Project

# Below this many activities, moves alone find the length.
_LARGE = 25
# Deadlines to try, from the least length at 0 to the project's own at 1. Each gets this part of the time.
_TRIALS, _TRIAL_SHARE = (1, 0.4, 0), 0.1


def best_by_deadlines(project: Project, starts: Sequence[Plan], searcher: Searcher) -> Plan:
    """Try a few deadlines briefly, and spend the rest of the time on the one that did best."""
    least, plans = max(least_length(project), 1), list(starts)
    is_overhead_all = all(plan.cost.total == plan.cost.overhead for plan in starts)
    if (
        len(project.activities) < _LARGE
        or least == project.horizon
        or is_overhead_all
        or is_time_cost(project)
    ):
        return searcher.improve(project, starts)

    def by_rank(plan: Plan) -> tuple[object, ...]:
        return rank(plan, searcher.sequential)

    def within(deadline: int) -> Plan:
        try:
            tight = project if deadline == project.horizon else changed(project, deadline=deadline)
        except InputError:
            return starts[0]
        known = [schedule_of(project, plan) for plan in plans]
        known = [
            early_start_schedule(tight),
            *(s for s in known if max(finish_periods(project, s)) <= deadline),
        ]
        valid = [plan for own in known if not schedule_faults(tight, plan := build_plan(tight, own))]
        plan = build_plan(project, schedule_of(tight, searcher.improve(tight, valid))) if valid else starts[0]
        return starts[0] if schedule_faults(project, plan) else plan

    found: dict[int, Plan] = {}
    for deadline in dict.fromkeys(least + round(part * (project.horizon - least)) for part in _TRIALS):
        with searcher.share(_TRIAL_SHARE):
            found[deadline] = within(deadline)
        if found[deadline].status == "overloaded":
            break
    plans += found.values()
    return min(
        within(min(found, key=lambda deadline: by_rank(found[deadline]))), *found.values(), key=by_rank
    )
