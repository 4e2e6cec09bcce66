"""A caller's own heuristic, held to a run's limits as our methods are."""

import inspect
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, Protocol

from levelot._solving._proving import rank
from levelot.checking._check import check
from levelot.evaluation._evaluator import ALLOWANCE, Evaluator
from levelot.evaluation._plans import build_plan
from levelot.heuristics._control import Control
from levelot.model._errors import InputError, shown, some
from levelot.model._plan import Plan, schedule_of
from levelot.model._project import Project


class Heuristic(Protocol):
    """A function that returns a plan, or yields a plan each time it finds a better one.

    At least one of the two limits is given. `iterations` are evaluations by `levelot.Evaluator`, which ends a
    heuristic that asks for one beyond either limit. The best candidate that it has priced then counts too.

    A heuristic with a further parameter `start` is given the plan that our methods start from. That keeps the
    limits if any was found that does, and the result is never worse. Every plan that counts is checked.
    """

    def __call__(
        self, project: Project, *, seed: int, time_limit: float | None, iterations: int | None
    ) -> Plan | Iterable[Plan]: ...


def wants_start(heuristic: Heuristic) -> bool:
    return "start" in inspect.signature(heuristic).parameters


def best_plan_of(
    heuristic: Heuristic, project: Project, start: Plan, control: Control, sequential: bool
) -> Plan:
    """Its `seconds` leave out the checks. With `sequential`, the heuristic sees no materials."""
    seen = _without_materials(project) if sequential else project
    arguments: dict[str, Any] = {
        "seed": control.seed,
        "time_limit": None if control.time_limit == math.inf else max(control.seconds_left, 1e-3),
        "iterations": None if control.iterations == math.inf else max(math.ceil(control.moves_left), 1),
    }
    if wants_start(heuristic):
        arguments["start"] = build_plan(seen, schedule_of(project, start), start.method)

    def in_full(plan: Plan) -> Plan:
        return build_plan(project, schedule_of(project, plan), plan.method) if sequential else plan

    control.start()
    found: list[Plan] = []
    with _Meter(seen, control) as meter:
        for plan in meter.plans(heuristic, arguments):
            if not found or rank(plan, False) < rank(found[-1], False):
                found.append(plan)
                if plan.status != "overloaded":
                    control.record(in_full(plan).cost.total)
    seconds = round(control.elapsed, 4)
    if not found:
        raise InputError("the heuristic gave no plan")
    return replace(in_full([_checked(seen, plan) for plan in found][-1]), seconds=seconds)


class _Spent(BaseException):
    """Not an Exception, which the heuristic might catch."""


class _Meter:
    """Counts the evaluations of every Evaluator that is used inside it."""

    def __init__(self, project: Project, control: Control) -> None:
        self._project, self._control = project, control
        # Of those for this project: the one with the best candidate, and the one in use.
        self._evaluators: list[Evaluator] = []
        self._has_plan = False

    def __enter__(self) -> "_Meter":
        self._token = ALLOWANCE.set(self._allow)
        return self

    def __exit__(self, *_: object) -> None:
        ALLOWANCE.reset(self._token)

    def plans(self, heuristic: Heuristic, arguments: dict[str, Any]) -> Iterator[Plan]:
        """After the time limit, only a first plan counts."""
        if "start" in arguments:
            yield arguments["start"]
        try:
            given: Any = heuristic(self._project, **arguments)
            for plan in given if isinstance(given, Iterable) else [given]:
                if not isinstance(plan, Plan):
                    raise InputError(
                        f"the heuristic gave {shown(plan)}; it must return or yield a levelot.Plan"
                    )
                if not self._has_plan or self._control.seconds_left > 0:
                    yield plan
                self._has_plan = True
                if self._control.must_stop:
                    return
        except _Spent:
            if (best := self._best()) and best._best is not None:
                yield best._plan(best._best, "custom")

    def _allow(self, evaluator: Evaluator, wanted: int) -> int:
        control, best = self._control, self._best()
        if control.moves_left <= 0 or ((best or self._has_plan) and control.must_stop):
            raise _Spent
        if evaluator.project is self._project:
            self._evaluators = [best or evaluator, evaluator]
        allowed = math.ceil(min(wanted, control.moves_left))
        control.moves += allowed
        return allowed

    def _best(self) -> Evaluator | None:
        return min(self._evaluators, key=lambda evaluator: evaluator._standing, default=None)


def _checked(project: Project, plan: Plan) -> Plan:
    """A heuristic cannot change the problem through its plan's options, nor claim a proof."""
    plan = replace(plan, options=dict(project.options), lower_bound=None)
    verdict = check(project, plan)
    if verdict.faults:
        raise InputError(f"the heuristic's plan fails its check: {some(verdict.faults, most=3)}")
    return replace(plan, status="overloaded" if verdict.overloads else "feasible")


def _without_materials(project: Project) -> Project:
    crews = {resource.id for resource in project.resources}

    def of_crews(uses: Mapping[str, Any]) -> dict[str, Any]:
        return {name: rate for name, rate in uses.items() if name in crews}

    activities = [
        replace(
            a, uses=of_crews(a.uses), modes=[replace(m, uses=m.uses and of_crews(m.uses)) for m in a.modes]
        )
        for a in project.activities
    ]
    return replace(project, activities=activities, materials=())
