"""Run one heuristic, or all three side by side."""

from collections.abc import Callable, Sequence
from functools import partial

from levelot.heuristics import _policy
from levelot.heuristics._annealing import OnePlan, new_annealing, replica_count
from levelot.heuristics._candidate import Candidate
from levelot.heuristics._genetic import Genetic
from levelot.heuristics._pilot import tune, wander
from levelot.heuristics._search import Method, Search
from levelot.heuristics.anneal._mix import limits_bind

# Each method's part of auto's time after the opening.
_SA_SHARE, _GA_SHARE, _SWARM_SHARE = 0.07, 0.85, 0.08
# How far from hot to cold annealing starts again after the opening.
_REHEAT_COOLNESS = 0.4
# So many coolings must find the best cost, and none may end further above it than this part.
_AGREEING, _NEAR = 5, 0.003
# By the time of this many, two must have found the same cost.
_PATIENCE = 3


def run_method(search: Search, method: str, tie_weight: float = 1.0) -> None:
    tune(search, tie_weight)
    wander(search)
    if search.control.default_time_limit and has_converged(search, partial(_anneal, search)):
        search.control.converged = True
        return
    while not search.budget.is_spent:
        cycles = _policy.cycle_count(search.movable_count, search.budget.moves_left)
        _run_cycle(search, method, 1 / cycles)
        if cycles == 1:
            break


def _run_cycle(search: Search, method: str, share: float) -> None:
    if method == "sa":
        _anneal(search, share)
    elif method == "ga":
        _side_by_side(search, [(Genetic(search, share * search.budget.moves_left), 1.0)], share)
    elif method == "pso-sa":
        _side_by_side(search, [(_new_swarm(search, share * search.budget.moves_left), 1.0)], share)
    else:
        _run_all(search, share)


def _new_swarm(search: Search, moves: float, founders: Sequence[Candidate] = ()) -> Method:
    # pyswarms takes half a second to import, which the other methods need not pay.
    from levelot.heuristics._swarm import ParticleSwarm

    return ParticleSwarm(search, moves, founders)


def _anneal(search: Search, share: float) -> list[Candidate]:
    annealing = new_annealing(search, share * search.budget.moves_left)
    _side_by_side(search, [(annealing, 1.0)], share)
    if isinstance(annealing, OnePlan):
        annealing.finish()
    return annealing.members


def _run_all(search: Search, share: float) -> None:
    """Annealing opens, since it is quickest to good plans. All three then run side by side."""
    opening = search.parameters.opening
    ample = _policy.is_ample(search.movable_count, share * search.budget.moves_left)
    if (
        opening is None
        and _policy.is_too_large_to_mend(search.movable_count)
        and limits_bind(search.network, search.data)
    ):
        opening = 1.0
    elif opening is None and ample:
        opening = _policy.SHORT_OPENING
    elif opening is None:
        opening = _policy.opening(search.movable_count)
        # Where the time allows only one good plan, there is no population to breed from.
        if replica_count(search, opening * share * search.budget.moves_left) <= search.jobs:
            opening = 1.0
    founders = _anneal(search, opening * share) if opening else []
    if search.budget.is_spent or opening == 1:
        return
    share = share * (1 - opening) / (1 - opening * share)
    moves = share * search.budget.moves_left
    methods: list[tuple[Method, float]] = [
        (new_annealing(search, _SA_SHARE * moves, _REHEAT_COOLNESS), _SA_SHARE),
        (Genetic(search, _GA_SHARE * moves, [] if ample else founders), _GA_SHARE),
        (_new_swarm(search, _SWARM_SHARE * moves, founders), _SWARM_SHARE),
    ]
    _side_by_side(search, methods, share, sharing_from=0.6 if ample else 0)


def _side_by_side(
    search: Search, methods: Sequence[tuple[Method, float]], share: float, sharing_from: float = 0
) -> None:
    """A round runs the methods that are behind their share. From `sharing_from` on, all get the best."""
    progress = search.budget.stopwatch(share)
    spent, shared = [0.0] * len(methods), None if sharing_from else search.best
    while not search.budget.is_spent and (now := progress()) < 1:
        due = [place for place, (_, part) in enumerate(methods) if spent[place] <= part * sum(spent) + 1]
        proposals = {place: methods[place][0].propose(now) for place in due}
        outcomes = iter(search.run([task for tasks in proposals.values() for task in tasks]))
        for place, tasks in proposals.items():
            own = [next(outcomes) for _ in tasks]
            spent[place] += sum(outcome.moves for outcome in own)
            methods[place][0].learn(own)
        if search.best is not shared and len(methods) > 1 and now >= sharing_from:
            shared = search.best
            for method, _ in methods:
                method.adopt(search.best)


def has_converged(search: Search, cool: Callable[[float], Sequence[Candidate]]) -> bool:
    """With no time limit given, a search may end once coolings from nothing keep finding the same plan.

    `cool` spends a share of what is left on a melted plan. Where coolings scatter, the trial is soon over.
    """
    costs: list[float] = []
    for share in _policy.convergence_shares(search.movable_count, search.budget.moves_left):
        found = min(cool(share), default=None)
        if found is None or found.breach or search.budget.is_spent:
            return False
        costs.append(float(f"{found.cost:.9g}"))
        best = float(f"{search.best.cost:.9g}")
        if max(costs) > best * (1 + _NEAR) or len(set(costs)) == len(costs) >= _PATIENCE:
            return False
        if costs.count(best) >= _AGREEING:
            return True
    return False
