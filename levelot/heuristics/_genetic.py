"""A genetic algorithm on DEAP. Every child is annealed briefly before it competes.

Crossover takes the activities of one stretch of time from the other parent. Mutation melts one stretch and
lets it set again. Both end with every link kept.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from deap import algorithms, base, tools

from levelot.heuristics._candidate import Candidate, midpoints_of, spliced, starts_of
from levelot.heuristics._global_random import seeded_python
from levelot.heuristics._policy import in_whole_rounds
from levelot.heuristics._search import Search
from levelot.heuristics._worker import Anneal, Outcome, Stage

_FOUNDING_SHARE = 0.4
# Each for a large project and a small one, where a melted stretch is much of the plan and soon set again.
_LEAST_MOVES_PER_ACTIVITY, _MUTATION_RATE = (300, 130), (0.3, 0.8)
_LARGEST_POPULATION = 48
# A child starts this far from hot to cold: warm enough to mend its seams, too cool to forget its parents.
_CHILD_COOLNESS = (0.4, 0.9)
_MUTANT_COOLNESS = 0.5
# At first, survivors must differ in this part of the starts in which the founders do.
_DIVERSITY = 0.5
# Plans of fewer activities seldom differ in parts that are independent of each other.
_RECOMBINING_FROM = 40


class _Fitness(base.Fitness):
    weights = (-1.0, -1.0)


class _Individual:
    def __init__(self, candidate: Candidate) -> None:
        self.candidate, self.spans = candidate, candidate.spans
        self.fitness = _Fitness((candidate.breach, candidate.cost))
        self.melted: tuple[int, int] | None = None
        self.mates = [candidate.spans]


class Genetic:
    def __init__(self, search: Search, moves: float, founders: Sequence[Candidate] = ()) -> None:
        self._search = search
        breeding_moves = moves if founders else moves * (1 - _FOUNDING_SHARE)
        least_moves, mutation_rate = (
            float(np.interp(search.smallness**2, [0, 1], ends))
            for ends in (_LEAST_MOVES_PER_ACTIVITY, _MUTATION_RATE)
        )
        self._rates = (
            search.parameters.crossover_rate,
            search.parameters.value("mutation_rate", mutation_rate),
        )
        children = max(breeding_moves / (500 + least_moves * search.movable_count), 4)
        # Twice as many generations as individuals. With time to spare, children are annealed longer.
        self._size = search.parameters.population or in_whole_rounds(
            (children / 2) ** 0.5, search.jobs, 2, _LARGEST_POPULATION
        )
        self._child_moves = search.parameters.local_moves or breeding_moves / min(children, 8 * self._size**2)
        self._founder_moves = moves * _FOUNDING_SHARE / self._size
        self._population = [_Individual(candidate) for candidate in founders]
        self._first_spread = self._progress = 0.0
        self._toolbox = base.Toolbox()
        self._toolbox.register("clone", lambda individual: _Individual(individual.candidate))
        self._toolbox.register("mate", self._cross)
        self._toolbox.register("mutate", self._mutate)

    def propose(self, progress: float) -> list[Anneal]:
        search, self._progress = self._search, progress
        if not self._population:
            return [search.fresh_task(self._founder_moves) for _ in range(self._size)]
        with seeded_python(int(search.random.integers(2**63))):
            parents = tools.selTournament(self._population, self._size, tournsize=2)
            children = algorithms.varAnd(parents, self._toolbox, *self._rates)
        recombines = search.movable_count >= _RECOMBINING_FROM
        return [
            replace(
                search.task(child.spans, self._local_search(child)), mates=child.mates if recombines else ()
            )
            for child in children
        ]

    def learn(self, outcomes: Sequence[Outcome]) -> None:
        self._population = self._survivors([*self._population, *(_Individual(o.best) for o in outcomes)])
        self._search.note_generation("ga", [individual.candidate for individual in self._population])

    def adopt(self, candidate: Candidate) -> None:
        if self._population:
            self._population.append(_Individual(candidate))

    def _cross(self, mother: _Individual, father: _Individual) -> tuple[_Individual, _Individual]:
        network, chance = self._search.network, self._search.random
        middles = midpoints_of(network, mother.spans) + midpoints_of(network, father.spans)
        begin, end = np.sort(middles[chance.integers(len(middles), size=2)])
        taken = (
            (middles >= begin) & (middles <= end)
            if chance.random() < 0.5
            else middles <= chance.choice([begin, end])
        )
        mother.mates, father.mates = [mother.spans, father.spans], [father.spans, mother.spans]
        mother.spans, father.spans = (
            spliced(network, mother.spans, father.spans, taken),
            spliced(network, father.spans, mother.spans, taken),
        )
        return mother, father

    def _mutate(self, child: _Individual) -> tuple[_Individual]:
        search = self._search
        activities = 6 + min(search.movable_count, 300) * search.random.uniform(0.1, 0.4)
        child.melted = search.stretch_of(child.spans, activities)
        return (child,)

    def _local_search(self, child: _Individual) -> list[Stage]:
        heat, moves = self._search.tuning.heat, self._child_moves
        if child.melted is None:
            return heat.cooling(heat.between(self._search.random.uniform(*_CHILD_COOLNESS)), moves)
        molten, mild = (
            heat.hot * 2 ** self._search.random.uniform(-1.5, 1),
            heat.between(_MUTANT_COOLNESS),
        )
        return [
            Stage(molten, mild, 0.4 * moves, child.melted),
            *heat.cooling(mild, 0.6 * moves),
        ]

    def _survivors(self, pool: list[_Individual]) -> list[_Individual]:
        """The fittest that differ enough from each other. Enough falls to nothing as time runs out."""
        pool = tools.selBest(pool, len(pool))
        starts = np.array([starts_of(self._search.network, individual.spans) for individual in pool])
        self._first_spread = self._first_spread or float((starts[1:] != starts[:-1]).sum(axis=1).mean())
        enough = _DIVERSITY * self._first_spread * (1 - self._progress)
        crowded = np.zeros(len(pool), bool)
        distinct: list[int] = []
        for place in range(len(pool)):
            if not crowded[place] and len(distinct) < self._size:
                distinct.append(place)
                crowded |= (starts != starts[place]).sum(axis=1) <= enough
        rest = sorted(set(range(len(pool))) - set(distinct))
        return [pool[place] for place in [*distinct, *rest][: self._size]]
