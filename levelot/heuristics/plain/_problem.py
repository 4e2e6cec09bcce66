"""What a plain method sees of a run: candidates to start from, their evaluation, and the budget."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from levelot.heuristics._control import Control
from levelot.heuristics.plain._scoring import Scorer
from levelot.model._errors import InputError

# A population's default size shrinks to fit the first. One that needs more than the second is refused.
_USUAL_BYTES, _MOST_BYTES = 1e8, 2e9
# A run with both limits goes by its iterations, unless the clock gets this far ahead of them.
_CLOCK_LEAD = 0.1


class Evaluated(NamedTuple):
    """A row for each candidate. Those that the run ended before have infinite costs."""

    # As they were repaired.
    genes: np.ndarray
    costs: np.ndarray
    # The cost, and a penalty for going beyond the site limits. Less is better.
    fitness: np.ndarray


class Problem:
    """`best` is the cheapest candidate so far among those least beyond the site limits."""

    def __init__(self, scorer: Scorer, control: Control, starts: np.ndarray) -> None:
        self.encoding, self.random = scorer.encoding, np.random.default_rng(control.seed)
        self.useful_cores = scorer.cores_for(control.jobs)
        self._scorer, self._control, self._starts = scorer, control, starts
        self._standing = (math.inf, math.inf)
        self._began_at, self._first_move = control.elapsed, control.moves
        self._evaluated_at, self._breeding_seconds = control.elapsed, 0.0
        genes, overloads, costs = scorer.score(starts)
        self.best = genes[0]
        self._keep_best(genes, overloads, costs)
        # An overload is at least a quarter, and so costs as much as a whole plan.
        self._penalty = 4 * float(np.abs(costs).max()) or 1.0

    def evaluate(self, candidates: np.ndarray) -> Evaluated:
        """Repair, decode and price each row. Each counts as one iteration."""
        control, count = self._control, len(candidates)
        self._breeding_seconds = control.elapsed - self._evaluated_at
        found = Evaluated(np.zeros((count, self.encoding.size), bool), *np.full((2, count), np.inf))
        done = 0
        while done < count and control.moves_left > 0 and not (done and control.must_stop):
            rows = slice(
                done, done + math.ceil(min(self._scorer.batch_size, count - done, control.moves_left))
            )
            genes, overloads, costs = self._scorer.score(candidates[rows])
            found.genes[rows], found.costs[rows] = genes, costs
            found.fitness[rows] = costs + self._penalty * overloads
            control.moves += len(costs)
            self._keep_best(genes, overloads, costs)
            done = rows.stop
        # A population that breeds nothing new must still come to the end of its iterations.
        control.moves += not count
        self._evaluated_at = control.elapsed
        return found

    @property
    def is_over(self) -> bool:
        """Also when the time would run out before the next candidates are ready."""
        control = self._control
        return control.must_stop or control.moves_left <= 0 or control.seconds_left < self._breeding_seconds

    @property
    def progress(self) -> float:
        """From 0 to 1 over the run."""
        control = self._control
        by_clock = (control.elapsed - self._began_at) / max(control.time_limit - self._began_at, 1e-9)
        if control.iterations == math.inf:
            return min(by_clock, 1)
        by_count = (control.moves - self._first_move) / max(control.iterations - self._first_move, 1)
        return min(max(by_count, (by_clock - _CLOCK_LEAD) / (1 - _CLOCK_LEAD)), 1)

    def new_seed(self) -> int:
        return int(self.random.integers(2**32))

    def member_count(self, parameter: str, given: int | None, usual: int, bytes_per_gene: int) -> int:
        """The size of a population, which on a large project is bound by memory."""
        member = bytes_per_gene * self.encoding.size
        count = given or min(usual, max(int(_USUAL_BYTES / member), 4))
        if count * member > _MOST_BYTES:
            raise InputError(
                f"{parameter}={count} with {self.encoding.size:,} genes each would take about "
                f"{count * member / 1e9:.0f} GB; use fewer, or a method that is not plain"
            )
        return count

    @property
    def starts(self) -> np.ndarray:
        """The candidates to start from, the best first."""
        return np.array([self.best, *(start for start in self._starts if (start != self.best).any())])

    def first_population(self, size: int) -> np.ndarray:
        """The candidates to start from, and then random ones."""
        members = list(self.starts[:size])
        while len(members) < size:
            # With no time left they will not be evaluated.
            members.append(self.best if self._control.must_stop else self.encoding.random(1, self.random)[0])
        return np.array(members)

    def report(self, method: str, genes: Any, costs: Sequence[float] | np.ndarray) -> None:
        """Note a generation, as far as it was evaluated."""
        if (priced := np.isfinite(costs)).any():
            starts = self.encoding._first_active(np.asarray(genes)[priced])
            self._control.record_generation(method, np.asarray(costs)[priced], starts)

    def _keep_best(self, genes: np.ndarray, overloads: np.ndarray, costs: np.ndarray) -> None:
        overload, cost, place = min(zip(overloads.tolist(), costs.tolist(), range(len(costs)), strict=True))
        if (overload, cost + 1e-13 * abs(cost)) < self._standing:
            self._standing, self.best = (overload, cost), genes[place].copy()
            if not overload:
                self._control.record(self._scorer.reported_cost(self.best, cost))
