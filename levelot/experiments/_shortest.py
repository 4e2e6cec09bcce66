"""A deadline that `shortest` or a limit leaves open, found once so that a project's runs share it."""

from collections.abc import Sequence
from typing import NamedTuple

from levelot.experiments._batch import Batch
from levelot.experiments._methods import Method
from levelot.experiments._runs import Budget, Run
from levelot.model._deadlines import is_shortest
from levelot.model._plan import Plan
from levelot.model._project import Project


class Settled(NamedTuple):
    """The project at that deadline and a plan that fits it, or else why there is none."""

    project: Project
    plan: Plan | None = None
    error: str = ""


def is_open(project: Project, deadline: object) -> bool:
    """Whether a search settles the deadline, for a project that has had the experiment's changes."""
    return is_shortest(deadline) or (deadline is None and "limit" in project.options)


def settled(projects: Sequence[Project], shortest: bool, budget: Budget, batch: Batch) -> list[Settled]:
    runs = [Run(project, Method(search="auto"), budget, shortest=shortest) for project in projects]
    found = []
    for run, outcome in zip(runs, batch.run(runs), strict=True):
        if outcome.plan and outcome.plan.status != "overloaded":
            found.append(Settled(run.project_of(outcome.plan), outcome.plan))
        else:
            reason = outcome.error or "no plan was found that fits the limits"
            found.append(Settled(run.project, error=f"the shortest deadline cannot be set: {reason}"))
    return found
