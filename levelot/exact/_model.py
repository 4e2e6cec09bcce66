"""A project's whole MILP, and the way between its variables and a plan."""

from typing import Any

import pulp

from levelot.exact._constraints import all_rows
from levelot.exact._objective import leveling_cost, material_cost
from levelot.exact._terms import Terms
from levelot.exact._timing import Timing
from levelot.exact._variables import Crew, Supply
from levelot.model._plan import Plan, Schedule
from levelot.model._project import Project


class Model:
    """With `rounding`, rates that are too close for a solver are merged, which makes it a relaxation."""

    def __init__(self, project: Project, rounding: bool = True, with_material_costs: bool = True) -> None:
        self.problem = problem = pulp.LpProblem("levelot", pulp.LpMinimize)
        self.timings = timings = [Timing(problem, project, place) for place in range(len(project.activities))]
        self.crews = [
            Crew(problem, project, place, timings, rounding) for place in range(len(project.resources))
        ]
        self.supplies = [
            Supply(problem, project, place, timings, rounding)
            for place, material in enumerate(project.materials)
            # Without its costs, a material matters only if it can come too late.
            if with_material_costs or material.earliest_order is not None
        ]
        # It carries the objective's constant, and makes every model a MILP with at least one column.
        self.one = problem.add_variable("one", 1, 1, "Integer")
        for row in all_rows(project, timings, self.crews, self.supplies):
            problem.addConstraint(row)
        self.leveling = leveling_cost(timings, self.crews)
        terms = [Terms(problem, project, supply) for supply in self.supplies if supply.material.has_terms]
        materials = material_cost(self.supplies) + pulp.lpSum(each.cost for each in terms)
        self.cost = self.leveling + (materials if with_material_costs else 0)

    def minimise(self, terms: dict[pulp.LpVariable, float]) -> None:
        # PuLP passes on only the variables that occur somewhere.
        steps = (step for timing in self.timings for row in timing.steps for step in row)
        self.problem.setObjective(pulp.LpAffineExpression(dict.fromkeys((self.one, *steps), 0.0) | terms))

    def values_in(self, plan: Plan) -> dict[pulp.LpVariable, float]:
        """The plan's steps and orders. All other variables follow from them."""
        values: dict[pulp.LpVariable, float] = {}
        for timing in self.timings:
            values |= dict(timing.step_values(list(plan.segments.get(timing.activity.id, ()))))
        orders = {(order.material, order.period - 1) for order in plan.orders}
        for supply in self.supplies:
            values |= {order: float((supply.material.id, s) in orders) for s, order in supply.ordered.items()}
        return values

    def schedule(self, solution: Any) -> Schedule:
        return [timing.segments(solution) for timing in self.timings]
