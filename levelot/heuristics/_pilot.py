"""The opening of a search: a first good plan, and trials that fit the temperatures and pressures."""

from dataclasses import replace

import numpy as np

from levelot.heuristics import _policy
from levelot.heuristics._heat import PILOT_TEMPERATURES, Heat, fitted_heat
from levelot.heuristics._search import LOOSE, TIGHT, Pressures, Search, Tuning
from levelot.heuristics._worker import Stage
from levelot.heuristics.anneal._walk import MILD, STRICT

# At each temperature. The first only lets the plan settle.
_READINGS = 4
_WANDERS_EACH = 8
# Chains and rebuilding keep a plan fluid below the fitted temperatures, but a small project needs variety.
_HEAT, _SMALL_HEAT = 0.78, 1.15


def tune(search: Search, tie_weight: float) -> None:
    """`tie_weight` is below 1 when material costs have been scaled down, to count only among ties."""
    heat, budget = search.tuning.heat, search.budget
    moves = _policy.first_cooling_moves(search.movable_count, budget.moves_left, search.jobs)
    search.run([search.task(search.best.spans, heat.cooling(heat.hot, moves)) for _ in range(search.jobs)])
    pressures = _tried_pressures(search, moves) if search.data.loads["is_limit"].any() else TIGHT
    heat = _measured_heat(search) or heat
    factor = _HEAT + search.smallness**3 * (_SMALL_HEAT - _HEAT)
    heat = Heat(*(factor * temperature for temperature in heat))
    budget.follow_the_clock_if_it_binds()
    hot, cold = search.parameters.hot, search.parameters.cold
    if hot or cold:
        hot = hot or max(heat.hot, cold or 0)
        heat = Heat.spanning(hot, cold or min(heat.cold, hot))
    thorough_share = _policy.thorough_share(search.movable_count, budget.moves_left)
    search.tuning = Tuning(heat._replace(frozen=heat.frozen * tie_weight), pressures, thorough_share)


def wander(search: Search) -> None:
    count, hot = _WANDERS_EACH * search.jobs, search.tuning.heat.hot
    if moves := _policy.wander_moves(search.movable_count, search.budget.moves_left) / count:
        # The temperatures were fitted to the usual costs, and a much larger one may bar the way.
        dearest = max(search.data.terms["order_cost"].max(initial=0), search.data.modes["split_cost"].max())
        hottest = [max(16 * hot, dearest * (place % 2)) for place in range(count)]
        tasks = [search.task(search.best.spans, [Stage(own, hot, moves)]) for own in hottest]
        search.run([replace(task, thorough=True) for task in tasks])


def _tried_pressures(search: Search, moves: float) -> Pressures:
    heat = search.tuning.heat
    stages = [heat.melting(0.1 * moves), *heat.cooling(heat.hot, moves / 2)]
    trials = search.run([search.task(search.best.spans, stages, MILD) for _ in range(search.jobs)])
    return TIGHT if min(trial.best.breach for trial in trials) else LOOSE


def _measured_heat(search: Search) -> Heat | None:
    scale, tasks = search.scale or 1.0, []
    temperatures = np.repeat(scale * PILOT_TEMPERATURES, _READINGS)
    readings = len(temperatures) * search.jobs
    moves = _policy.pilot_reading_moves(search.movable_count, search.budget.moves_left, readings)
    if not moves:
        return None
    for _ in range(search.jobs):
        whole = search.movable_count <= _policy.PILOT_ACTIVITIES
        stretch = None if whole else search.stretch_of(search.best.spans, _policy.PILOT_ACTIVITIES)
        stages = [Stage(warmth, warmth, moves, stretch) for warmth in temperatures]
        tasks.append(search.task(search.best.spans, stages, STRICT))
    outcomes = search.run(tasks)
    if any(len(outcome.costs) < len(temperatures) for outcome in outcomes):
        return None
    costs = np.array([outcome.costs for outcome in outcomes]).reshape(search.jobs, -1, _READINGS)
    return fitted_heat(search.network, scale, costs[:, :, 1:].mean(axis=(0, 2)))
