"""What the heuristics share: the compiled project, the workers and the best plan so far."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from levelot.encodings._network import Network, total_floats
from levelot.evaluation._cost_data import CostData
from levelot.heuristics import _policy
from levelot.heuristics._candidate import Candidate, midpoints_of, split_count, starts_of
from levelot.heuristics._control import Budget, Control
from levelot.heuristics._heat import Heat, guessed_heat, guessed_scale
from levelot.heuristics._parameters import Parameters
from levelot.heuristics._team import Team
from levelot.heuristics._worker import Anneal, Outcome, Stage, Worker
from levelot.heuristics.anneal._mix import mixes_for, smallness
from levelot.heuristics.anneal._walk import MILD, STRICT

# Far below MILD. A hot plan has higher peaks than it will end with, and holding them down would bend its
# shape.
_SLIGHT = MILD / 30
_SLIGHT_UNTIL = 0.6


class Pressures(NamedTuple):
    """How hard anneals are held to the limits. A pressure is the price of overload, in temperatures."""

    # The share of lone anneals that let no overload in. The others draw a pressure between two powers of ten.
    strict_share: float
    # For every other replica, and for a plan that is cooled alone and starts within the limits.
    cautious: float
    # What a unit of breach counts when replicas are compared, in hot temperatures.
    breach_price: float
    relaxes_while_hot: bool

    def drawn(self, random: np.random.Generator) -> float:
        return STRICT if random.random() < self.strict_share else 10 ** random.uniform(-0.5, 1.5)

    def at_first(self, cautious: bool) -> float:
        return self.cautious if cautious else MILD

    def while_cooling(self, progress: float, pressure: float) -> float:
        """For a replica that cools all the way from hot, and has adapted its own `pressure`."""
        return _SLIGHT if self.relaxes_while_hot and progress < _SLIGHT_UNTIL else pressure


# Limits are loose when an anneal that passes through overloads was seen to come back within them.
TIGHT = Pressures(strict_share=0.3, cautious=STRICT, breach_price=5, relaxes_while_hot=False)
LOOSE = Pressures(strict_share=0.05, cautious=MILD, breach_price=0.2, relaxes_while_hot=True)


class Method(Protocol):
    """A heuristic works in rounds: it proposes anneals, which run in parallel, and learns from them."""

    def propose(self, progress: float) -> list[Anneal]:
        """`progress` runs from 0 to 1 over the method's time."""

    def learn(self, outcomes: Sequence[Outcome]) -> None: ...

    def adopt(self, candidate: Candidate) -> None:
        """Take in another method's best plan."""


class Tuning(NamedTuple):
    heat: Heat
    pressures: Pressures = TIGHT
    thorough_share: float = 0.0


class Search:
    def __init__(
        self, network: Network, data: CostData, team: Team, control: Control, parameters: Parameters
    ):
        self.network, self.data, self.parameters = network, data, parameters
        self.control, self.jobs, self._team = control, team.size, team
        self.random = np.random.default_rng(control.seed)
        self.movable = total_floats(network) > 0
        self.movable_count = int(self.movable.sum())
        self.smallness = smallness(network)
        self.scale = guessed_scale(network, data)
        self.budget = Budget(control, team.size)
        # A guess, until the pilot has measured better.
        self.tuning = Tuning(guessed_heat(self.scale or 1.0))
        mixes = mixes_for(network, data, self.scale)
        self._workers = [Worker(network, data, team.halt, mixes) for _ in range(team.size)]
        self._splitting_share = 0.0
        self.best = Candidate(math.inf, math.inf, np.empty(0))
        self.on_improvement: Callable[[Candidate], None] = lambda candidate: None
        # What to report for a candidate, whose own cost may hold penalties and weights.
        self.true_cost: Callable[[Candidate], float] = lambda candidate: candidate.cost

    def price(self, spans: np.ndarray) -> Candidate:
        """Price a schedule, and keep it if it is the best."""
        candidate = self._workers[0].priced(spans)
        self._offer(candidate)
        return candidate

    def task(self, spans: np.ndarray, stages: Sequence[Stage], pressure: float | None = None) -> Anneal:
        """By default, some anneals may pass through overloads on their way and some may not."""
        pressure = self.tuning.pressures.drawn(self.random) if pressure is None else pressure
        seed = int(self.random.integers(2**63))
        thorough = self.random.random() < self.tuning.thorough_share
        return Anneal(spans, stages, seed, pressure, thorough, self.random.random() < self._splitting_share)

    def fresh_task(self, moves: float) -> Anneal:
        """Melt the best plan until nothing of it is left, and cool it."""
        start = self.tuning.heat.between(self.random.uniform(-0.2, 0.15))
        return self.task(
            self.best.spans,
            [self.tuning.heat.melting(0.03 * moves), *self.tuning.heat.cooling(start, 0.97 * moves)],
        )

    def run(self, tasks: Sequence[Anneal]) -> list[Outcome]:
        began = self.control.elapsed
        # Fenced anneals are parts of one plan, and no core should wait for another's part.
        together = tasks[0].stages[0].fenced and not self.budget.counts_moves
        outcomes = self._team.run([partial(self._anneal, task) for task in tasks], together)
        moves = sum(outcome.moves for outcome in outcomes)
        self.control.moves += max(moves, 1)
        if len(tasks) >= self.jobs:
            self.budget.note_speed(moves, self.control.elapsed - began)
        self._offer(min(outcome.best for outcome in outcomes))
        return outcomes

    def note_generation(self, method: str, members: Sequence[Candidate]) -> None:
        starts = np.array([starts_of(self.network, member.spans)[self.movable] for member in members])
        self.control.record_generation(method, [self.true_cost(member) for member in members], starts)

    def stretch_of(self, spans: np.ndarray, activities: float) -> tuple[int, int]:
        """A random stretch of time in which about that many movable activities run."""
        middles = np.sort(midpoints_of(self.network, spans)[self.movable])
        first = self.random.uniform(-activities / 2, len(middles) - activities / 2)
        begin, end = np.clip([first, first + activities], 0, len(middles) - 1).astype(int)
        return int(middles[begin]), int(middles[end])

    def _anneal(self, task: Anneal, thread: int) -> Outcome:
        return self._workers[thread].anneal(task)

    def _offer(self, candidate: Candidate) -> None:
        # Running totals drift in their last digits, which is no improvement.
        if (candidate.breach, candidate.cost + 1e-13 * abs(candidate.cost)) < (
            self.best.breach,
            self.best.cost,
        ):
            self.best = candidate
            split = split_count(self.network, candidate.spans)
            self._splitting_share = _policy.splitting_share(split, self.movable_count, self.smallness)
            self.on_improvement(candidate)
