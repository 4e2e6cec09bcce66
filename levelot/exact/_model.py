"""A project's whole MILP, and the way between its variables and a plan."""

from typing import Any

import pulp

from levelot.exact._constraints import all_rows, finishes, within_windows
from levelot.exact._objective import leveling_cost, material_cost, mode_cost
from levelot.exact._terms import Terms
from levelot.exact._timing import Choice, Work
from levelot.exact._variables import Crew, Supply
from levelot.model._modes import mode_windows, shadowed_ends
from levelot.model._plan import Plan, Schedule
from levelot.model._project import Project
from levelot.model._site_limits import has_supply


class Model:
    """With `rounding`, rates that are too close for a solver are merged, which makes it a relaxation."""

    def __init__(self, project: Project, rounding: bool = True, with_material_costs: bool = True) -> None:
        self.problem = problem = pulp.LpProblem("levelot", pulp.LpMinimize)
        choices = [Choice(problem, project, place, own) for place, own in enumerate(mode_windows(project))]
        self.works = works = [Work(problem, choice) for choice in choices]
        self.crews = [
            Crew(problem, project, place, works, rounding) for place in range(len(project.resources))
        ]
        self.supplies = [
            Supply(problem, project, place, works, rounding)
            for place, material in enumerate(project.materials)
            if has_supply(project, material)
            # Without its costs, a material matters only if it can come too late.
            and (with_material_costs or material.earliest_order is not None)
        ]
        # It carries the objective's constant, and makes every model a MILP with at least one column.
        self.one = problem.add_variable("one", 1, 1, "Integer")
        rows = [*all_rows(project, works, self.crews, self.supplies)]
        for end in shadowed_ends(project):
            rows += within_windows(project, works, [Work(problem, c, f"_{end}") for c in choices], end)
        self.leveling = leveling_cost(works, self.crews) + mode_cost(project, choices)
        if project.overhead_cost:
            last = problem.add_variable("finish", 0, project.horizon, "Integer")
            rows += finishes(works, last)
            self.leveling += project.overhead_cost * last
        for row in rows:
            problem.addConstraint(row)
        terms = [Terms(problem, project, supply) for supply in self.supplies if supply.material.has_terms]
        materials = material_cost(self.supplies) + pulp.lpSum(each.cost for each in terms)
        self.cost = self.leveling + (materials if with_material_costs else 0)

    def minimise(self, terms: dict[pulp.LpVariable, float]) -> None:
        # PuLP passes on only the variables that occur somewhere.
        steps = (
            step
            for work in self.works
            for timing in work.timings.values()
            for row in timing.steps
            for step in row
        )
        self.problem.setObjective(pulp.LpAffineExpression(dict.fromkeys((self.one, *steps), 0.0) | terms))

    def values_in(self, plan: Plan) -> dict[pulp.LpVariable, float]:
        """The plan's modes, steps and orders. All other variables follow from them."""
        values: dict[pulp.LpVariable, float] = {}
        for work in self.works:
            timing = work.timings[plan.modes.get(work.activity.id, 0)]
            values |= dict(work.choice.values_in(plan))
            values |= dict(timing.step_values(plan.segments.get(work.activity.id, ())))
        orders = {(order.material, order.period - 1) for order in plan.orders}
        for supply in self.supplies:
            values |= {order: float((supply.material.id, s) in orders) for s, order in supply.ordered.items()}
        return values

    def schedule(self, solution: Any) -> Schedule:
        return [work.segments(solution) for work in self.works]
