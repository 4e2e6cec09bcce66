"""`solve`: settle the deadline, find a plan that fits, search for cheaper ones, and check the best."""

import warnings
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from levelot._solving._overrun import overrun_warnings
from levelot._solving._run import Run
from levelot._solving._searcher import Searcher
from levelot._solving._settings import name_of, new_control, require_compatible, require_plan
from levelot._solving._signals import signals_set
from levelot._solving.replanning._replan import Earlier
from levelot.heuristics._parameters import parameters_from
from levelot.heuristics._stopping import stop_criteria
from levelot.heuristics.plain._method import PlainMethod
from levelot.model._changes import changed
from levelot.model._errors import InputError
from levelot.model._plan import Plan
from levelot.model._project import Project
from levelot.model._readings import as_plan_implies
from levelot.model._values import amount
from levelot.results._record import Generation, Progress
from levelot.results._result import Result
from levelot.risk._settings import Spread, risk_settings


def solve(
    project: Project,
    *,
    method: str | PlainMethod = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    deadline: int | str | date | None = None,
    no_split: bool = False,
    sequential: bool = False,
    capacities: bool = False,
    set: Mapping[str, Any] | None = None,
    start_from: Plan | None = None,
    parameters: Mapping[str, float] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_stage: Callable[[str], None] | None = None,
    objective: str | None = None,
    keep_float: int | str | None = None,
    replan: Plan | None = None,
    freeze: int | str | date | None = None,
    move_penalty: float | None = None,
    spread: Spread = None,
    max_slip: float | str | None = None,
    target: float | None = None,
    stagnation: float | str | None = None,
    stop_when: Callable[[Progress], object] | None = None,
    on_generation: Callable[[Generation], None] | None = None,
) -> Result:
    """Find the cheapest plan that the time allows.

    method: "auto", "sa", "ga", "pso-sa", "exact", "plain-ga", "plain-pso" or "plain-sa", or a plain method
        from `levelot.heuristics` with parts of your own.
    time_limit: seconds of search. By default one for every ten activities, from 1 to 60; 60 for "exact".
    iterations: moves, over all cores. The same seed, iterations and jobs give the same plan.
    jobs: cores to use. By default all, up to 16.
    deadline: periods, a date, "+5" or "+10%" on the CPM length, or "shortest" within the limits.
    no_split: split no activity.
    sequential: level first, and let material costs decide only between schedules that tie.
    capacities: make the capacities that an imported file stated bind.
    set: values to change, such as {"R3.holding_cost": 50, "*.split_cost": 10}.
    objective: "peak" or "squares" prices that at 1 for every resource, and acquiring and releasing at 0.
    keep_float: periods, or a share such as "50%", of each activity's float to leave unused.
    start_from: a plan that the result is no dearer than.
    replan: a plan of the project as it was earlier. Work moves from its dates there only where that pays.
    freeze: with `replan`, a date or period. What the earlier plan starts up to then stays, unless forced.
    move_penalty: with `replan`, a factor on what a move has to gain. 1 by default.
    spread: factors such as (0.85, 1.35) between which durations vary, or "file". Minimises the mean cost.
    max_slip: with `spread`, how much later the P80 finish may be: periods, or a share such as "3%".
    parameters: overrides for the heuristics' own parameters.
    target: stop at a plan that costs no more.
    stagnation: stop after so many seconds without a better plan, or after "50000 iterations".
    stop_when: called every round and every 20 ms with the seconds, iterations and best cost; true stops.
    on_generation: called with each generation of a method that keeps a population.
    on_progress: called with the seconds, iterations and cost of each better plan.
    on_stage: called with "compiling", "shortening" or "searching" as each begins.

    Ctrl-C or SIGTERM ends the search, and the result then has `interrupted` set. Before the search has
    begun, as while it compiles, there is no result, and they raise KeyboardInterrupt.
    """
    control = new_control(project, method, time_limit, iterations, seed, jobs)
    control.on_progress, control.on_stage = on_progress, on_stage
    control.on_generation = on_generation
    control.criteria = stop_criteria(name_of(method), target, stagnation, stop_when)
    overrides = parameters_from(parameters)
    require_plan(start_from, "start_from")
    require_plan(replan, "replan")
    given: dict[str, object] = {
        "--replan": replan,
        "--freeze": freeze,
        "--move-penalty": move_penalty,
        "--spread": spread,
    }
    given |= {"--start-from": start_from, "--sequential": sequential or None}
    require_compatible(name_of(method), [option for option, value in given.items() if value is not None])
    penalty = 1 if move_penalty is None else amount(move_penalty, "--move-penalty")
    variation = risk_settings(project, spread, max_slip)
    if variation and getattr(method, "objective", None):
        raise InputError("spread minimises the mean cost, so it cannot go with an objective of your own")
    if start_from:
        project = as_plan_implies(project, start_from.options)
    shortest = isinstance(deadline, str) and deadline.strip().lower() == "shortest"
    project = changed(
        project,
        set=set,
        deadline=None if shortest else deadline,
        no_split=no_split,
        capacities=capacities or shortest,
        objective=objective,
        keep_float=keep_float,
    )
    for warning in (*overrides.unused_by(name_of(method)), *overrun_warnings(project, control.time_limit)):
        warnings.warn(warning, stacklevel=2)
    # Our stand-in costs for materials are in proportion to those for crews, and would outweigh a cost of 1.
    levels_first = "objective" in project.options and project.default_costs and not (sequential or variation)
    levels_first = levels_first and not getattr(method, "objective", None)
    searcher = Searcher(method, control, overrides, sequential or levels_first)
    if levels_first:
        searcher.notes.append("The objective comes first; the default costs of materials only settle ties.")
    run = Run(project, searcher, sequential or levels_first, variation)
    with signals_set(control.stop):
        return run.result(start_from, Earlier(replan, freeze, penalty) if replan else None, shortest)
