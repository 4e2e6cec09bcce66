"""Repair and price candidates, on as many of the team's threads as the work is worth."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from levelot.encodings._activation import Encoding
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._postings import new_account
from levelot.evaluation._pricing import price_population
from levelot.heuristics._team import Team
from levelot.heuristics.plain._parts import checked_objective

# Work is counted in genes and periods of profiles, which take some 10 ns each. A thread must get the first
# amount to repay waking it, and gets no more than the second before the clock is looked at.
_LEAST_WORK, _MOST_WORK = 30_000, 2_000_000


class Scorer:
    """Candidates are ranked by `objective`, or else by `data`. `true_data` is the project's real costs."""

    def __init__(
        self,
        encoding: Encoding,
        data: CostData,
        true_data: CostData,
        objective: Callable[..., Any] | None,
        team: Team,
    ) -> None:
        self.encoding, self._data, self._true_data = encoding, data, true_data
        self._objective, self._team = objective, team
        self._states = [new_account(data) for _ in range(team.size)]
        self._true_state = new_account(true_data)
        project = encoding.project
        self._work = 1 + encoding.size + project.horizon * (len(project.resources) + len(project.materials))
        self.batch_size = team.size * max(_MOST_WORK // self._work, 1)

    def cores_for(self, count: int) -> int:
        """The threads that so many candidates are worth."""
        return max(min(self._team.size, count, count * self._work // _LEAST_WORK), 1)

    def score(self, candidates: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The repaired genes, how far each row is beyond the site limits, and its cost or objective."""
        scores = self.encoding._checked(candidates)
        if (cores := self.cores_for(len(scores))) == 1:
            spans, genes, overloads, costs = self._score(scores, 0)
        else:
            parts = self._team.run([partial(self._score, part) for part in np.array_split(scores, cores)])
            spans, genes, overloads, costs = map(np.concatenate, zip(*parts, strict=True))
        if self._objective:
            costs = checked_objective(self._objective, self.encoding._profiles(spans), len(spans))
        return genes, overloads, costs

    def reported_cost(self, genes: np.ndarray, cost: float) -> float:
        """`cost` without the weights and penalties that only steer the search."""
        if self._data is self._true_data:
            return cost
        spans = self.encoding._spans(self.encoding._checked(genes))
        return float(price_population(self.encoding._network, self._true_data, self._true_state, spans)[1, 0])

    def _score(self, scores: np.ndarray, thread: int) -> tuple[np.ndarray, ...]:
        spans = self.encoding._spans(scores)
        standings = price_population(self.encoding._network, self._data, self._states[thread], spans)
        return spans, self.encoding._activated(spans), standings[0], standings[1]
