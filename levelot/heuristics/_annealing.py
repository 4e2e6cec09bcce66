"""Simulated annealing, in the two forms that use all cores.

With time to spare it cools many replicas in step, and after each round copies the cheap ones over the dear
(population annealing, after Hukushima and Iba). Without, it cools one plan, and each core takes a
stretch of time.
"""

from collections.abc import Sequence

import numpy as np

from levelot.encodings._repair import repair
from levelot.heuristics import _policy
from levelot.heuristics._candidate import Candidate, midpoints_of
from levelot.heuristics._search import Search
from levelot.heuristics._worker import Anneal, Outcome, Stage
from levelot.heuristics.anneal._walk import STRICT

_MOST_RESAMPLINGS = 24
# Resampling by the Boltzmann weights alone (1) samples fairly. We want the cheapest, so choose harder.
_SELECTION = 1.5
# The last part of the time goes from cold to frozen.
_QUENCH_FROM = 0.94
# A plan that is cooled alone melts for this part of its time. Otherwise it may keep the early start's shape.
_MELTING_SHARE = 0.08


def replica_count(search: Search, moves: float) -> int:
    durations = search.network.activities["duration"][search.movable]
    count = _policy.replica_count(durations, search.network.horizon, moves, search.jobs)
    count = search.parameters.replicas or count
    # Work that is brought back into its window may cross a fence, so such a plan is not shared out.
    return search.jobs if count == 1 and search.network.may_stray else count


def new_annealing(search: Search, moves: float, coolness: float = 0.0) -> "Replicas | OnePlan":
    """An annealing that spends `moves`, from `coolness` of the way between hot and cold."""
    count = replica_count(search, moves)
    return OnePlan(search, moves, coolness) if count == 1 else Replicas(search, moves, coolness, count)


class _Cooling:
    def __init__(self, search: Search, moves: float, coolness: float, rounds: float) -> None:
        self._search, self._coolness, self._rounds = search, coolness, rounds
        self._round_moves = moves / rounds

    def _temperatures(self, progress: float) -> tuple[float, float]:
        """At the start and at the end of the round that begins now."""
        return self._temperature(progress), self._temperature(min(progress + 1 / self._rounds, 1))

    def _temperature(self, progress: float) -> float:
        heat = self._search.tuning.heat
        if progress < _QUENCH_FROM:
            return heat.between(self._coolness + (1 - self._coolness) * progress / _QUENCH_FROM)
        return heat.cold * (heat.frozen / heat.cold) ** ((progress - _QUENCH_FROM) / (1 - _QUENCH_FROM))


class Replicas(_Cooling):
    def __init__(self, search: Search, moves: float, coolness: float, count: int) -> None:
        rounds = np.clip(moves / count / (500 + 20 * search.movable_count), 8, _MOST_RESAMPLINGS)
        super().__init__(search, moves, coolness, rounds)
        self._states = [
            (search.best.spans, search.tuning.pressures.at_first(place % 2 == 1)) for place in range(count)
        ]
        self._selection = 0.0
        self.members: list[Candidate] = []

    def propose(self, progress: float) -> list[Anneal]:
        hot, cold = self._temperatures(progress)
        self._selection = _SELECTION * (1 / cold - 1 / hot) if progress < _QUENCH_FROM else 0.0
        stages = [Stage(hot, cold, self._round_moves / len(self._states))]
        if not self.members and not self._coolness:
            stages.insert(0, self._search.tuning.heat.melting(stages[0].moves / 2))
        pressures = [pressure for _, pressure in self._states]
        if not self._coolness:
            pressures = [self._search.tuning.pressures.while_cooling(progress, own) for own in pressures]
        return [
            self._search.task(spans, stages, own)
            for (spans, _), own in zip(self._states, pressures, strict=True)
        ]

    def learn(self, outcomes: Sequence[Outcome]) -> None:
        """Resample by Boltzmann weight. A replica's best of the round is a steadier guide than its last."""
        self.members = [outcome.best for outcome in outcomes]
        self._search.note_generation("sa", self.members)
        breach_price = self._search.tuning.pressures.breach_price * self._search.tuning.heat.hot
        energies = np.array([best.cost + breach_price * best.breach for best in self.members])
        shares = np.cumsum(np.exp(-self._selection * (energies - energies.min())))
        marks = (np.arange(len(outcomes)) + self._search.random.random()) * shares[-1] / len(outcomes)
        chosen = np.minimum(np.searchsorted(shares, marks), len(outcomes) - 1)
        self._states = [(outcomes[place].last, outcomes[place].pressure) for place in chosen]

    def adopt(self, candidate: Candidate) -> None:
        self._states[-1] = (candidate.spans, STRICT)


class OnePlan(_Cooling):
    def __init__(self, search: Search, moves: float, coolness: float) -> None:
        # A round has to be long beside the pricing from scratch that begins it.
        super().__init__(
            search, moves, coolness, np.clip(moves / (3000 + 100 * search.movable_count), 12, 400)
        )
        self._spans = search.best.spans
        self._pressure = search.tuning.pressures.at_first(cautious=not search.best.breach)
        self._round = 0
        self.members: list[Candidate] = []

    def propose(self, progress: float) -> list[Anneal]:
        search, self._round = self._search, self._round + 1
        hot, cold = self._temperatures(progress)
        if not self._coolness and progress < _MELTING_SHARE:
            molten = search.tuning.heat.melting(0).hot
            hot *= (molten / search.tuning.heat.hot) ** (1 - progress / _MELTING_SHARE)
            cold = max(cold, hot / 2)
        moves = self._round_moves / search.jobs
        if search.jobs == 1:
            return [search.task(self._spans, [Stage(hot, cold, moves)], self._pressure)]
        # An activity that lies across every cut moves only in a round without cuts.
        if self._round % 8 == 0:
            return [search.task(self._spans, [Stage(hot, hot, moves / 8)], self._pressure)]
        return [
            search.task(self._spans, [Stage(hot, cold, moves, stretch, fenced=True)], self._pressure)
            for stretch in self._stretches()
        ]

    def learn(self, outcomes: Sequence[Outcome]) -> None:
        before = self._spans.view(np.int64)
        merged = before.copy()
        for outcome in outcomes:
            np.copyto(merged, outcome.last.view(np.int64), where=outcome.last.view(np.int64) != before)
        self._spans = merged.view(self._spans.dtype)
        # Two cores may each have used up the slack of a link that crosses a cut.
        repair(self._search.network, self._spans)
        self._pressure = max(outcome.pressure for outcome in outcomes)
        self.members = [min(outcome.best for outcome in outcomes)]

    def adopt(self, candidate: Candidate) -> None:
        self._spans = candidate.spans

    def finish(self) -> None:
        """Price the last merge, which no core has seen whole."""
        self._search.price(self._spans)

    def _stretches(self) -> list[tuple[int, int]]:
        """About equal numbers of activities each, cut in new places every round."""
        search = self._search
        middles = midpoints_of(search.network, self._spans)[search.movable]
        shares = (np.arange(1, search.jobs) + search.random.uniform(-0.3, 0.3)) / search.jobs
        cuts = np.quantile(middles, shares).astype(int).tolist()
        return list(zip([0, *(cut + 1 for cut in cuts)], [*cuts, search.network.horizon], strict=True))
