"""The MILP of a project whose costs depend only on its modes and finishes: the time-cost trade-off.

Nothing is gained there by waiting or splitting. So an activity needs one start, and not a variable for each
period, and the plan is the early start of the chosen modes.
"""

from typing import Any

import pulp

from levelot.exact._constraints import total_limits
from levelot.exact._objective import mode_cost
from levelot.exact._timing import Choice
from levelot.model._cpm import ties_of
from levelot.model._modes import mode_windows
from levelot.model._plan import Plan, Schedule, early_start_in
from levelot.model._project import Project, clocks, delay_marks


class TimeCostModel:
    """For a project that `is_time_cost`. It is used as `Model` is."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.problem = problem = pulp.LpProblem("levelot", pulp.LpMinimize)
        self.one = problem.add_variable("one", 1, 1, "Integer")
        windows = mode_windows(project)
        self._choices = [Choice(problem, project, place, own) for place, own in enumerate(windows)]
        last, ends = problem.add_variable("finish", 0, project.horizon, "Integer"), []
        costs = [project.overhead_cost * last]
        for place, (choice, own, due) in enumerate(
            zip(self._choices, windows, delay_marks(project), strict=True)
        ):
            start = problem.add_variable(f"a{place}_start", min(w.early for w in own))
            finish = start + pulp.lpSum(w.duration * choice.chosen[w.mode] for w in own)
            ends.append({"S": start, "F": finish})
            problem.addConstraint(finish <= max(w.late + w.duration for w in own))
            problem.addConstraint(finish <= last)
            if choice.activity.delay_cost:
                delay = problem.add_variable(f"a{place}_delay", 0)
                problem.addConstraint(delay >= finish - due)
                costs.append(choice.activity.delay_cost * delay)
        ties = ties_of(project.activities, clocks(project))
        for activity, own_ends, own_ties in zip(project.activities, ends, ties, strict=True):
            for link, tie in zip(activity.predecessors, own_ties, strict=True):
                problem.addConstraint(own_ends[link.type[1]] >= ends[tie.before][link.type[0]] + link.lag)
        for row in total_limits(project, self._choices):
            problem.addConstraint(row)
        self.cost = self.leveling = pulp.lpSum(costs) + mode_cost(project, self._choices)

    def minimise(self, terms: dict[pulp.LpVariable, float]) -> None:
        self.problem.setObjective(pulp.LpAffineExpression({self.one: 0.0} | terms))

    def values_in(self, plan: Plan) -> dict[pulp.LpVariable, float]:
        return {variable: value for choice in self._choices for variable, value in choice.values_in(plan)}

    def schedule(self, solution: Any) -> Schedule:
        return early_start_in(self._project, {c.activity.id: c.mode_in(solution) for c in self._choices})
