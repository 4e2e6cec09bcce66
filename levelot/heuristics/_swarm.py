"""A particle swarm on pyswarms, in which every particle is annealed where it lands.

A position is each activity's start. A particle follows the best of its two neighbours in a ring, and in the
last part of the time the best of all. The anneals begin cooler as time goes on.
"""

from collections.abc import Sequence

import numpy as np

from levelot.encodings._network import total_floats
from levelot.encodings._repair import repair
from levelot.encodings._spans import unsplit_spans
from levelot.heuristics._candidate import Candidate, starts_of
from levelot.heuristics._policy import in_whole_rounds
from levelot.heuristics._pyswarms import Swarm, fly
from levelot.heuristics._search import Search
from levelot.heuristics._worker import Anneal, Outcome

_FOUNDING_SHARE = 0.55
_LEAST_MOVES_PER_ACTIVITY = 2500
_LARGEST_SWARM = 24
# How far from hot to cold the anneals start, at first and at last.
_FIRST_COOLNESS, _LAST_COOLNESS = 0.2, 0.8
_FOLLOW_THE_BEST_FROM = 0.7


class ParticleSwarm:
    def __init__(self, search: Search, moves: float, founders: Sequence[Candidate] = ()) -> None:
        self._search, parameters = search, search.parameters
        flying_moves = moves if founders else moves * (1 - _FOUNDING_SHARE)
        flights = max(flying_moves / (500 + _LEAST_MOVES_PER_ACTIVITY * search.movable_count), 4)
        self._size = parameters.particles or in_whole_rounds(
            (flights / 3) ** 0.5, search.jobs, 2, _LARGEST_SWARM
        )
        self._flight_moves = parameters.local_moves or flying_moves / min(flights, 6 * self._size**2)
        self._founder_moves = moves * _FOUNDING_SHARE / self._size
        self._current = [founders[place % len(founders)] for place in range(self._size)] if founders else []
        self._own_best = list(self._current)
        earliest = search.network.activities["floor"]
        self._bounds = (earliest.astype(float), (earliest + total_floats(search.network)).astype(float))
        shape = (self._size, len(earliest))
        pulls = {"w": parameters.inertia, "c1": parameters.cognitive, "c2": parameters.social}
        self._swarm = Swarm(position=np.zeros(shape), velocity=np.zeros(shape), options=pulls)

    def propose(self, progress: float) -> list[Anneal]:
        search, heat, swarm = self._search, self._search.tuning.heat, self._swarm
        if not self._current:
            return [search.fresh_task(self._founder_moves) for _ in range(self._size)]
        leaders = [self._leader(particle, progress) for particle in range(self._size)]
        swarm.position, swarm.pbest_pos, swarm.best_pos = map(
            self._positions, (self._current, self._own_best, leaders)
        )
        fly(swarm, self._bounds, int(search.random.integers(2**32)))
        coolness = _FIRST_COOLNESS + (_LAST_COOLNESS - _FIRST_COOLNESS) * progress
        tasks = []
        for position, *guides in zip(swarm.position, self._current, self._own_best, leaders, strict=True):
            start = heat.between(coolness + search.random.uniform(-0.2, 0.2))
            tasks.append(
                search.task(self._landing(position, guides), heat.cooling(start, self._flight_moves))
            )
        return tasks

    def learn(self, outcomes: Sequence[Outcome]) -> None:
        self._current = [outcome.best for outcome in outcomes]
        self._own_best = list(map(min, self._current, self._own_best or self._current))
        self._search.note_generation("pso-sa", self._current)

    def adopt(self, candidate: Candidate) -> None:
        if self._own_best:
            self._own_best[self._own_best.index(max(self._own_best))] = candidate

    def _leader(self, particle: int, progress: float) -> Candidate:
        if progress >= _FOLLOW_THE_BEST_FROM:
            return min(self._own_best)
        return min(self._own_best[(particle + side) % self._size] for side in (-1, 0, 1))

    def _positions(self, candidates: Sequence[Candidate]) -> np.ndarray:
        return np.array([starts_of(self._search.network, candidate.spans) for candidate in candidates], float)

    def _landing(self, position: np.ndarray, guides: Sequence[Candidate]) -> np.ndarray:
        """An activity that lands near a guide, or has modes, takes its segments. Others run unsplit."""
        network = self._search.network
        distances = np.abs(self._positions(guides) - position)
        near = distances.min(axis=0) <= (1 + network.activities["duration"]) / 2
        near |= network.activities["others"] > 0
        choice = np.repeat(np.where(near, distances.argmin(axis=0), len(guides)), network.activities["room"])
        options = [*(guide.spans for guide in guides), unsplit_spans(network, np.rint(position))]
        spans = np.choose(choice, [option.view(np.int64) for option in options]).view(options[0].dtype)
        repair(network, spans)
        return spans
