"""Projects x methods x seeds, each run with its gap to a stated reference."""

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import pandas as pd

import levelot
from levelot.experiments._batch import Batch, Folder
from levelot.experiments._methods import Method, Search, label_of, method_from
from levelot.experiments._proven import Proven
from levelot.experiments._runs import Budget, Outcome, Run, budget_of, seeds_of
from levelot.experiments._shortest import is_open, settled
from levelot.experiments._variation import variation_of, varied_columns
from levelot.model._changes import changed
from levelot.model._costs import OPTIONAL_PARTS, cost_parts
from levelot.model._deadlines import is_shortest
from levelot.model._errors import InputError, located, shown, suggestion
from levelot.model._project import Project
from levelot.model._values import amount
from levelot.risk._settings import Spread

Source = Project | str | PathLike[str]
_Item = TypeVar("_Item")

# Costs this close are the same cost, summed in another order.
_TOLERANCE = 1e-9


class _Reference(NamedTuple):
    cost: float
    kind: str


def compare(
    projects: Source | Proven | Iterable[Source | Proven] | Mapping[str, Source | Proven],
    methods: Iterable[Search] | Mapping[str, Search] = ("sa", "ga", "pso-sa"),
    *,
    seeds: int | Iterable[int] = 3,
    reference: Mapping[str, float] | str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    deadline: int | str | date | None = None,
    sequential: bool = False,
    spread: Spread = None,
    max_slip: float | str | None = None,
    jobs: int | None = None,
    store: Folder | None = None,
    cluster: str | None = None,
    progress: bool = True,
    **changes: Any,
) -> pd.DataFrame:
    """Run every method on every project with every seed, and return a row for each run.

    `summary`, `paired_tests`, `plot_gaps` and `plot_convergence` take that table. A mapping gives projects or
    methods their names. A project's gaps are measured against the first of these that there is: its cost in
    `reference`, a proven optimum, a lower bound, the best cost found. `reference="best"` picks the last.
    Projects from `proven()` bring their optima, and so cannot be changed.
    With a `spread`, a run's cost is its plan's mean over drawn durations, the same draws for all.
    `changes` are the options of `solve` that change a project, such as `set`, `limit` and `no_split`.

    Each run has one core, and 5 seconds unless a limit is given. `jobs` runs go on at once. Runs that the
    folder `store` holds are not repeated. `cluster` is the address of a Dask scheduler.
    """
    budget, seed_list = budget_of(time_limit, iterations), seeds_of(seeds)
    searches = {name: method_from(given, sequential=sequential) for name, given in _methods(methods).items()}
    problems, optima = {}, {}
    for name, source in _projects(projects).items():
        if isinstance(source, Proven):
            _require_unchanged(deadline=deadline, spread=spread, **changes)
            optima[name] = _Reference(source.optimum, "proven optimum")
            source = source.project
        project = source if isinstance(source, Project) else levelot.read(source)
        with located(name):
            problems[name] = changed(project, deadline=deadline, **changes)
    variation = variation_of(next(iter(problems.values())), spread, max_slip)
    given = _given_references(reference, list(problems))
    given = given if reference == "best" else optima | given
    batch = Batch(jobs, store, cluster, progress)
    if any(is_open(project, deadline) for project in problems.values()):
        shortest = is_shortest(deadline)
        for name, found in zip(
            problems, settled(list(problems.values()), shortest, budget, batch), strict=True
        ):
            if found.plan is None:
                raise InputError(f"{name}: {found.error}")
            problems[name] = found.project

    cells = list(product(searches, seed_list))
    runs = [
        Run(project, searches[method], budget, seed, variation=variation)
        for project in problems.values()
        for method, seed in cells
    ]
    parts = [part for part in OPTIONAL_PARTS if any(part in cost_parts(p) for p in problems.values())]
    outcomes = iter(batch.run(runs))
    rows = []
    for name in problems:
        tried = [(searches[method], next(outcomes)) for method, _ in cells]
        against = given.get(name) or _reference_among(tried, use_bounds=reference != "best" and not variation)
        for (method, seed), (_, outcome) in zip(cells, tried, strict=True):
            row = {"project": name, "method": method, "seed": seed, **_measures(outcome, against, budget)}
            row |= {part: part_cost(outcome, part) for part in parts}
            row |= varied_columns(outcome.plan, outcome.varied) if variation else {}
            row |= {"activities": len(problems[name].activities)}
            rows.append(
                row | {"error": outcome.error, "plan": outcome.plan, "history": tuple(outcome.history)}
            )
    table = pd.DataFrame(rows)
    table.attrs = batch.tally()
    table.attrs["notes"] += ordinary_notes(searches) if variation else []
    return table


def ordinary_notes(methods: Mapping[str, Method]) -> list[str]:
    """For an experiment in which durations vary."""
    return [
        f"{name} plans for exact durations. "
        "Its plans are measured under the spread, and may slip by any amount."
        for name, method in methods.items()
        if not (callable(method.search) or method.can_plan_for_variation or method.ordinary)
    ]


def part_cost(outcome: Outcome, part: str) -> float:
    if outcome.varied:
        return outcome.varied.cost.get(part, 0)
    return getattr(outcome.plan.cost, part) if outcome.plan else math.nan


def gap_percent(cost: float, reference: float) -> float:
    """Infinite for any cost above a reference of 0."""
    if math.isclose(cost, reference, rel_tol=_TOLERANCE):
        return 0.0
    return 100 * (cost - reference) / reference if reference else cost * math.inf


def _methods(methods: Any) -> dict[str, Any]:
    if isinstance(methods, Mapping):
        return _named(methods.items(), "method")
    listed = methods if isinstance(methods, Iterable) and not isinstance(methods, str) else [methods]
    return _named(((label_of(method), method) for method in listed), "method")


def _projects(projects: Any) -> dict[str, Source | Proven]:
    if isinstance(projects, Mapping):
        return _named(projects.items(), "project")
    listed = [projects] if isinstance(projects, Project | Proven | str | PathLike) else projects
    return _named(((_name_of(source), source) for source in listed), "project")


def _name_of(source: Source | Proven) -> str:
    if isinstance(source, Proven):
        return source.project.name
    return source.name if isinstance(source, Project) else Path(source).stem


def _require_unchanged(**changes: Any) -> None:
    for name, value in changes.items():
        if value is not None and value is not False and value not in ({}, [], ()):
            hint = "; to restrict a method, add +no-split to its name" * (name == "no_split")
            option = f"--{name.replace('_', '-')}"
            raise InputError(f"{option} would change the proven projects, and their optima with them{hint}")


def _named(pairs: Iterable[tuple[str, _Item]], what: str) -> dict[str, _Item]:
    named = {}
    for name, item in pairs:
        if name in named:
            raise InputError(f"two {what}s are both named {shown(name)}; each needs a name of its own")
        named[name] = item
    if not named:
        raise InputError(f"there is nothing to compare; give at least one {what}")
    return named


def _given_references(reference: Mapping[str, float] | str | None, names: list[str]) -> dict[str, _Reference]:
    if reference is None or (isinstance(reference, str) and reference == "best"):
        return {}
    if not isinstance(reference, Mapping):
        raise InputError(f"the reference is {shown(reference)}; it must be 'best', or costs by project name")
    for name in reference:
        if name not in names:
            raise InputError(
                f"the reference names {shown(name)}, which is no project{suggestion(name, names)}"
            )
    return {
        name: _Reference(amount(cost, f"the reference for {name!r}"), "given value")
        for name, cost in reference.items()
    }


def _reference_among(found: Sequence[tuple[Method, Outcome]], use_bounds: bool) -> _Reference:
    fitting = [(method, o.plan) for method, o in found if o.plan and o.plan.status != "overloaded"]
    if not fitting:
        return _Reference(math.nan, "")
    # What is proven under a method's own restrictions does not bound the others.
    free = [plan for method, plan in fitting if use_bounds and not (method.no_split or method.sequential)]
    if optima := [plan.cost.total for plan in free if plan.status == "optimal"]:
        return _Reference(min(optima), "proven optimum")
    if bounds := [plan.lower_bound for plan in free if plan.lower_bound]:
        return _Reference(max(bounds), "lower bound")
    return _Reference(min(o.cost for _, o in found if o.plan and o.plan.status != "overloaded"), "best found")


def _measures(outcome: Outcome, reference: _Reference, budget: Budget) -> dict[str, Any]:
    plan = outcome.plan
    cost = outcome.cost if plan and plan.status != "overloaded" else math.nan
    target = reference.cost * (1 + _TOLERANCE)
    return {
        "status": plan.status if plan else "failed",
        "cost": cost,
        "reference": reference.cost,
        "against": reference.kind,
        "gap_percent": gap_percent(cost, reference.cost),
        "reached": cost <= target,
        "seconds_to_reach": _seconds_to_reach(outcome, target) if cost <= target else math.nan,
        "seconds": plan.seconds if plan else math.nan,
        "late": plan is not None and budget.is_overrun_by(plan.seconds),
        "lower_bound": plan.lower_bound if plan and plan.lower_bound is not None else math.nan,
    }


def _seconds_to_reach(outcome: Outcome, target: float) -> float:
    """When the cost came down to `target` for good. An early, overloaded plan may have been cheaper."""
    assert outcome.plan is not None
    seconds = outcome.plan.seconds
    # Where durations vary, the history is of costs on other draws, or on none.
    for entry in reversed(() if outcome.varied else outcome.history):
        if entry.cost > target:
            break
        seconds = entry.seconds
    return seconds
