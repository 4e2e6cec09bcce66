"""What if: the cheapest plan at each point of a grid of values."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from itertools import product
from typing import Any

import pandas as pd

import levelot
from levelot._solving._options import name_of
from levelot.experiments._batch import Batch, Folder
from levelot.experiments._compare import Source, ordinary_notes, part_cost
from levelot.experiments._methods import Search, method_from
from levelot.experiments._ranges import MOST_POINTS, slips_from, values_from
from levelot.experiments._runs import Budget, Outcome, Run, budget_of, seeds_of
from levelot.experiments._sharing import Point, repriced, share_plans, standing
from levelot.experiments._shortest import is_open, settled
from levelot.experiments._variation import variation_of, varied_columns
from levelot.model._changes import changed
from levelot.model._costs import ALL_PARTS, cost_parts
from levelot.model._deadlines import deadline_in_periods, is_shortest
from levelot.model._errors import InputError, located
from levelot.model._plan import Plan
from levelot.model._project import Project
from levelot.risk._settings import Spread

Deadline = int | str | date
_SHORTEST = "shortest"


def sweep(
    project: Source,
    vary: Mapping[str, Iterable[Any] | str] | None = None,
    *,
    deadline: Deadline | Iterable[Deadline] | None = None,
    method: Search = "auto",
    seeds: int | Iterable[int] = 1,
    time_limit: float | None = None,
    iterations: int | None = None,
    sequential: bool = False,
    spread: Spread = None,
    max_slip: float | str | Iterable[float | str] | None = None,
    jobs: int | None = None,
    store: Folder | None = None,
    cluster: str | None = None,
    progress: bool = True,
    **changes: Any,
) -> pd.DataFrame:
    """Solve the project for every combination of values, and return a row for each.

    `vary` maps names, as in `set`, to lists or to text such as "1,10,50" or "10..100:10". `deadline` is one
    deadline or several, given in the same ways. Each point keeps the best plan of its `seeds`, tries its
    neighbours' plans, and searches again from one that is better. Under "shortest", or a `limit` and no
    deadline, each row gets the deadline that is found for it. The other arguments are `compare`'s.

    With a `spread`, costs are means over drawn durations, and `max_slip` may be several, such as "0%..6%:2".
    """
    budget, seed_list = budget_of(time_limit, iterations), seeds_of(seeds)
    search = method_from(method, sequential=sequential)
    base = project if isinstance(project, Project) else levelot.read(project)
    base = changed(changed(base, **changes), no_split=search.no_split)
    vary = dict(vary or {})
    slips = _slips(max_slip, vary.pop("max_slip", None))
    variations = {slip: variation_of(base, spread, slip) for slip in slips or [None]}
    axes = {name: _axis(name, values) for name, values in vary.items()}
    if slips:
        axes = {"max_slip": slips, **axes} if len(slips) > 1 else {**axes, "max_slip": slips}
    if not axes and deadline is None:
        raise InputError("there is nothing to sweep; give values to vary, deadlines, or slips")
    batch = Batch(jobs, store, cluster, progress)
    if deadline is not None or is_open(base, deadline):
        deadlines = _deadlines(base, deadline, budget, batch)
        base = changed(base, deadline=_SHORTEST) if _SHORTEST in deadlines else base
        axes = {"deadline": deadlines, **axes} if len(deadlines) > 1 else {**axes, "deadline": deadlines}

    settings = _grid(axes)
    projects, errors = _projects_at(base, settings)
    fitting = _settle_deadlines(projects, settings, errors, budget, batch)
    searcher = _Searcher(batch, errors)
    first = {
        point: Run(at_point, search, budget, variation=variations[settings[point].get("max_slip")])
        for point, at_point in projects.items()
    }
    for point, run in first.items() if fitting and not callable(search.search) else ():
        # A row with a later deadline starts from the plan of the shortest.
        if plan := fitting.get(point) or fitting.get((0, *point[1:])):
            first[point] = replace(run, start_from=repriced(run.project, plan))
    searcher.search([(point, replace(run, seed=seed)) for point, run in first.items() for seed in seed_list])
    # A neighbour's schedule says nothing of its crew links and holds, which decide a mean cost.
    gained = searcher.share(first, seed_list[0], search.sequential) if spread is None else frozenset()

    found, nothing = searcher.outcomes, Outcome()
    parts = [part for part in ALL_PARTS if any(part in cost_parts(p) for p in projects.values())]
    rows = []
    for point, values in settings.items():
        outcome = found.get(point, nothing)
        row = {name: _cell(value) for name, value in values.items()}
        row |= _measures(outcome, found.get((point[0] - 1, *point[1:]), nothing), parts)
        row |= varied_columns(outcome.plan, outcome.varied) if spread is not None else {}
        rows.append(row | {"shared": point in gained, "error": errors.get(point, ""), "plan": outcome.plan})
    table = pd.DataFrame(rows)
    table.attrs = batch.tally()
    table.attrs["notes"] += ordinary_notes({name_of(method): search}) if spread is not None else []
    return table


class _Searcher:
    """Keeps each point's best outcome and first error."""

    def __init__(self, batch: Batch, errors: dict[Point, str]) -> None:
        self._batch, self._errors = batch, errors
        self.outcomes: dict[Point, Outcome] = {}

    def search(self, runs: list[tuple[Point, Run]]) -> None:
        for (point, run), outcome in zip(runs, self._batch.run([run for _, run in runs]), strict=True):
            if outcome.plan is None:
                self._errors.setdefault(point, outcome.error)
                continue
            rivals = (self.outcomes.get(point, outcome), outcome)
            self.outcomes[point] = min(rivals, key=lambda rival: _standing(rival, run.method.sequential))

    def share(self, runs: Mapping[Point, Run], seed: int, sequential: bool) -> frozenset[Point]:
        """Returns the points that gained from a neighbour's plan."""
        projects = {point: run.project for point, run in runs.items()}
        gained = self._pass_on(projects, sequential)
        again = [point for point in sorted(gained) if not callable(runs[point].method.search)]
        self.search([(p, replace(runs[p], seed=seed, start_from=self.outcomes[p].plan)) for p in again])
        return gained | self._pass_on(projects, sequential) if again else gained

    def _pass_on(self, projects: Mapping[Point, Project], sequential: bool) -> frozenset[Point]:
        plans = {point: outcome.plan for point, outcome in self.outcomes.items() if outcome.plan}
        gained = share_plans(projects, plans, sequential)
        self.outcomes.update({point: Outcome(plan=plans[point]) for point in gained})
        return frozenset(gained)


def _standing(outcome: Outcome, sequential: bool) -> tuple[float, ...]:
    assert outcome.plan is not None
    return (False, outcome.cost) if outcome.varied else standing(outcome.plan, sequential)


def _slips(given: Any, varied: Any) -> list[Any]:
    if given is not None and varied is not None:
        raise InputError("max_slip is given twice: by itself, and among the values to vary")
    with located("max_slip"):
        return [] if given is None and varied is None else slips_from(varied if given is None else given)


def _axis(name: str, values: Any) -> list[Any]:
    with located(name):
        if name == "deadline":
            raise InputError("deadlines have an option of their own, as in --deadline 20..30")
        return values_from(values)


def _deadlines(project: Project, given: Any, budget: Budget, batch: Batch) -> list[Any]:
    """In periods, but for those that a search settles. A range goes by the project's own shortest."""
    if is_open(project, given):
        return [given and _SHORTEST]
    found: list[int] = []

    def periods(deadline: Any) -> int:
        if not is_shortest(deadline):
            return deadline_in_periods(project, deadline)
        if not found:
            [own] = settled([project], True, budget, batch)
            if own.error:
                raise InputError(f"{project.name}: {own.error}")
            found.append(own.project.horizon)
        return found[0]

    return [_SHORTEST if value in found else value for value in values_from(given, periods)]


def _settle_deadlines(
    projects: dict[Point, Project],
    settings: Mapping[Point, dict[str, Any]],
    errors: dict[Point, str],
    budget: Budget,
    batch: Batch,
) -> dict[Point, Plan]:
    """Give each point with an open deadline its own. Returns the plans that showed these to work."""
    points = [
        point for point, project in projects.items() if is_open(project, settings[point].get("deadline"))
    ]
    shortest = any(settings[point]["deadline"] for point in points)
    plans = {}
    for point, found in zip(
        points, settled([projects.pop(p) for p in points], shortest, budget, batch), strict=True
    ):
        settings[point]["deadline"] = found.project.horizon if found.plan else math.nan
        if found.plan:
            projects[point], plans[point] = found.project, found.plan
        else:
            errors[point] = found.error
    return plans


def _grid(axes: Mapping[str, list[Any]]) -> dict[Point, dict[str, Any]]:
    if (count := math.prod(map(len, axes.values()))) > MOST_POINTS:
        raise InputError(f"the sweep has {count:,} points; it can have at most {MOST_POINTS:,}")
    return {
        point: {name: axes[name][place] for name, place in zip(axes, point, strict=True)}
        for point in product(*(range(len(values)) for values in axes.values()))
    }


def _projects_at(
    base: Project, settings: Mapping[Point, Mapping[str, Any]]
) -> tuple[dict[Point, Project], dict[Point, str]]:
    """A value that is impossible at some points fails those. One that is at every point is bad input."""
    projects, errors = {}, {}
    for point, values in settings.items():
        others = {name: value for name, value in values.items() if name not in ("deadline", "max_slip")}
        try:
            projects[point] = changed(base, set=others, deadline=values.get("deadline"))
        except InputError as error:
            errors[point] = str(error)
    if not projects:
        raise InputError(next(iter(errors.values())))
    return projects, errors


def _cell(value: Any) -> Any:
    """A value as `--set` would take it."""
    if isinstance(value, list):
        return "/".join(map(str, value))
    return str(value).lower() if value is None or isinstance(value, bool) else value


def _measures(outcome: Outcome, before: Outcome, parts: list[str]) -> dict[str, Any]:
    if (plan := outcome.plan) is None:
        return dict.fromkeys(("total", "change", *parts, "splits", "orders"), math.nan) | {"status": "failed"}
    comparable = before.plan is not None and "overloaded" not in (plan.status, before.plan.status)
    return {
        "total": outcome.cost,
        "change": round(outcome.cost - before.cost, 9) if comparable else math.nan,
        **{part: part_cost(outcome, part) for part in parts},
        "splits": sum(max(len(segments) - 1, 0) for segments in plan.segments.values()),
        "orders": len(plan.orders),
        "status": plan.status,
    }
