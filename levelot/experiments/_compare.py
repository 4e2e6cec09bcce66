"""Projects x methods x seeds, each run with its gap to a stated reference."""

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

import levelot
from levelot._solving._options import name_of
from levelot.experiments._batch import Batch, Folder
from levelot.experiments._methods import Method, Search, method_from
from levelot.experiments._proven import Proven
from levelot.experiments._references import BEST, BOUND, GIVEN, OPTIMUM, Reference, measures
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

    For a plain method or a `Heuristic`, `iterations` are evaluations, which the table counts. For the tuned
    methods they are moves, and a move is no evaluation. Compare the two kinds under a time limit.
    """
    budget, seed_list = budget_of(time_limit, iterations), seeds_of(seeds)
    searches = {name: method_from(given, sequential=sequential) for name, given in _methods(methods).items()}
    problems, optima = {}, {}
    for name, source in _projects(projects).items():
        if isinstance(source, Proven):
            _require_unchanged(deadline=deadline, spread=spread, **changes)
            optima[name] = Reference(source.optimum, OPTIMUM)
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
        for (method, seed), (search, outcome) in zip(cells, tried, strict=True):
            row = {"project": name, "method": method, "seed": seed}
            row |= _measures(outcome, search, against, budget)
            row |= {part: part_cost(outcome, part) for part in parts}
            row |= varied_columns(outcome.plan, outcome.varied) if variation else {}
            row |= {"activities": len(problems[name].activities)}
            rows.append(
                row | {"error": outcome.error, "plan": outcome.plan, "history": tuple(outcome.history)}
            )
    table = pd.DataFrame(rows)
    table.attrs = batch.tally()
    table.attrs["notes"] += ordinary_notes(searches) if variation else []
    table.attrs["notes"] += _unlike_iterations(searches, table) if iterations else []
    return table


def _unlike_iterations(methods: Mapping[str, Method], runs: pd.DataFrame) -> list[str]:
    evaluating = [name for name, method in methods.items() if method.counts_evaluations]
    moving = [name for name, method in methods.items() if name not in evaluating and method.search != "exact"]
    finished = runs[runs["method"].isin(evaluating) & (runs["status"] != "failed")]
    notes = [
        f"Warning: {name} priced nothing with an Evaluator, so it was not held to the iterations."
        for name in finished.loc[finished["evaluations"].isna(), "method"].unique()
    ]
    if evaluating and moving:
        notes.append(
            f"Warning: an iteration of {', '.join(moving)} is a move, and no evaluation: it may price many "
            f"places for an activity, or none. To compare with {', '.join(evaluating)}, give a time limit."
        )
    return notes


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


def _methods(methods: Any) -> dict[str, Any]:
    if isinstance(methods, Mapping):
        return _named(methods.items(), "method")
    listed = methods if isinstance(methods, Iterable) and not isinstance(methods, str) else [methods]
    return _named(((name_of(method), method) for method in listed), "method")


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


def _given_references(reference: Mapping[str, float] | str | None, names: list[str]) -> dict[str, Reference]:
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
        name: Reference(amount(cost, f"the reference for {name!r}"), GIVEN)
        for name, cost in reference.items()
    }


def _reference_among(found: Sequence[tuple[Method, Outcome]], use_bounds: bool) -> Reference:
    fitting = [(method, o.plan) for method, o in found if o.plan and o.plan.status != "overloaded"]
    if not fitting:
        return Reference(math.nan, "")
    # What is proven under a method's own restrictions does not bound the others.
    free = [plan for method, plan in fitting if use_bounds and not (method.no_split or method.sequential)]
    if optima := [plan.cost.total for plan in free if plan.status == "optimal"]:
        return Reference(min(optima), OPTIMUM)
    if bounds := [plan.lower_bound for plan in free if plan.lower_bound]:
        return Reference(max(bounds), BOUND)
    return Reference(min(o.cost for _, o in found if o.plan and o.plan.status != "overloaded"), BEST)


def _measures(outcome: Outcome, method: Method, reference: Reference, budget: Budget) -> dict[str, Any]:
    plan, history = outcome.plan, outcome.history
    cost = outcome.cost if plan and plan.status != "overloaded" else math.nan
    seconds = plan.seconds if plan else math.nan
    run = {"cost": cost, "seconds": seconds, "history": () if outcome.varied else history}
    # A heuristic that prices by itself has told of none.
    evaluations = history[-1].iterations if history and method.counts_evaluations else 0
    return {
        "status": plan.status if plan else "failed",
        "cost": cost,
        **measures(run, reference),
        "seconds": seconds,
        "evaluations": evaluations or math.nan,
        "late": plan is not None and budget.is_overrun_by(plan.seconds),
        "lower_bound": plan.lower_bound if plan and plan.lower_bound is not None else math.nan,
    }
