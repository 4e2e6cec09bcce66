"""What a search may spend, and how it is watched and stopped."""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from levelot.heuristics._stopping import StopCriterion
from levelot.results._record import Generation, Progress

# Moves a second that one core is taken to make until the search has measured it.
_ASSUMED_SPEED = 2e6


@dataclass
class Control:
    """The clock starts at `start()`, after the kernels are ready. `iterations` counts moves on all cores."""

    time_limit: float = math.inf
    iterations: float = math.inf
    seed: int = 0
    jobs: int = 1
    # Whether nobody asked for this time limit, so that a search which has converged may end before it.
    default_time_limit: bool = False
    # Set by Ctrl-C.
    stop: threading.Event = field(default_factory=threading.Event)
    criteria: Sequence[StopCriterion] = ()
    on_progress: Callable[[Progress], None] | None = None
    on_stage: Callable[[str], None] | None = None
    on_generation: Callable[[Generation], None] | None = None
    history: list[Progress] = field(default_factory=list)
    generations: list[Generation] = field(default_factory=list)
    moves: int = 0
    # Set by a search that ends because more time would find nothing better.
    converged: bool = False
    # Set by a search that records the caller's own objective as its cost. The history then ends with that.
    own_objective: bool = False
    # What a plan costs beyond its cost in the project that is searched, where work is frozen.
    cost_offset: float = 0
    _met: StopCriterion | None = None
    _generation_counts: Counter[str] = field(default_factory=Counter)
    _started: float | None = None

    def start(self, stage: str = "searching") -> None:
        """Start the clock, unless an earlier part of the same run has."""
        self.announce(stage)
        self.converged = False
        if self._started is None:
            self._started = time.monotonic()

    def announce(self, stage: str) -> None:
        if self.on_stage:
            self.on_stage(stage)

    @property
    def elapsed(self) -> float:
        return 0.0 if self._started is None else time.monotonic() - self._started

    @property
    def seconds_left(self) -> float:
        return self.time_limit - self.elapsed

    @property
    def must_stop(self) -> bool:
        return self.called_off or self.seconds_left <= 0

    @property
    def called_off(self) -> bool:
        """Whether Ctrl-C or a criterion has ended the run. Ask only from the thread that began it."""
        if self.criteria and self._met is None:
            improved = self.history[-1] if self.history else None
            now = Progress(self.elapsed, self.moves, improved.cost if improved else math.inf)
            self._met = next((each for each in self.criteria if each.is_met(now, improved)), None)
        return self.stop.is_set() or self._met is not None

    @property
    def stopped_by(self) -> str:
        """Why the search that has just ended did so."""
        if self.stop.is_set():
            return "interrupt"
        if self._met:
            return self._met.reason
        if self.converged:
            return "convergence"
        # Searches plan their rounds to end about at a limit, so the one that is nearer to spent was binding.
        return "iterations" if self.moves / self.iterations > self.elapsed / self.time_limit else "time limit"

    @property
    def moves_left(self) -> float:
        return self.iterations - self.moves

    def stopwatch(self, share: float) -> Callable[[], float]:
        """A function that runs from 0 to 1 while `share` of the time or the moves that are left is spent."""
        began, seconds = self.elapsed, share * self.seconds_left
        first, moves = self.moves, share * self.moves_left

        def spent() -> float:
            if self.must_stop or seconds <= 0 or moves <= 0:
                return 1.0
            return max((self.elapsed - began) / seconds, (self.moves - first) / moves)

        return spent

    @contextmanager
    def limited_to(self, seconds: float) -> Iterator[None]:
        """Bring the time limit forward for a while."""
        whole_limit, self.time_limit = self.time_limit, min(self.time_limit, self.elapsed + seconds)
        try:
            yield
        finally:
            self.time_limit = whole_limit

    def record(self, cost: float, final: bool = False) -> None:
        """Note the cost of the best plan so far. Running totals drift, so their last digits are dropped."""
        if final and self.own_objective and self.history:
            cost = self.history[-1].cost
        cost = cost if final else float(f"{self._in_full(cost):.11g}")
        if not final and self.history and self.history[-1].cost == cost:
            return
        self.history.append(Progress(round(self.elapsed, 4), self.moves, cost))
        if self.on_progress:
            self.on_progress(self.history[-1])

    def record_generation(self, method: str, costs: Sequence[float] | np.ndarray, starts: np.ndarray) -> None:
        """Note a population. `starts` has a row for each member and a column for each activity with float."""
        self._generation_counts[method] += 1
        self.generations.append(
            Generation(
                method=method,
                number=self._generation_counts[method],
                seconds=round(self.elapsed, 4),
                iterations=self.moves,
                best=self._in_full(np.min(costs)),
                mean=self._in_full(np.mean(costs)),
                diversity=diversity(starts),
            )
        )
        if self.on_generation:
            self.on_generation(self.generations[-1])

    def _in_full(self, cost: float | np.floating) -> float:
        return float(cost if self.own_objective else cost + self.cost_offset)


def diversity(traits: np.ndarray) -> float:
    """The share of columns in which two rows differ, over all pairs of rows: 0 when all are alike."""
    members, columns = traits.shape
    if members < 2 or not columns:
        return 0.0
    ordered = np.sort(traits, axis=0)
    places = np.arange(1, members)[:, None]
    # In a sorted column, a value makes an equal pair with each one since the start of its run.
    run_starts = np.maximum.accumulate(np.where(ordered[1:] != ordered[:-1], places, 0), axis=0)
    return 1 - int((places - run_starts).sum()) / (columns * members * (members - 1) / 2)


class Budget:
    """How many moves a search has left, whether it is bound by a count or by the clock."""

    def __init__(self, control: Control, jobs: int) -> None:
        self._control, self._speed = control, _ASSUMED_SPEED * jobs
        # Counting moves makes a run repeatable. It holds until the clock is seen to run out first.
        self.counts_moves = control.iterations < math.inf

    @property
    def moves_left(self) -> float:
        by_count, by_clock = self._control.moves_left, self._control.seconds_left * self._speed
        return max(by_count if self.counts_moves else min(by_count, by_clock), 0)

    @property
    def is_spent(self) -> bool:
        return self._control.must_stop or self._control.moves_left <= 0

    def note_speed(self, moves: int, seconds: float) -> None:
        if seconds > 0:
            self._speed = moves / seconds

    def follow_the_clock_if_it_binds(self) -> None:
        if self._control.moves_left > self._speed * self._control.seconds_left:
            self.counts_moves = False

    def stopwatch(self, share: float) -> Callable[[], float]:
        """A function that runs from 0 to 1 while `share` of what is left is spent."""
        control = self._control
        if self.counts_moves:
            first, moves = control.moves, share * self.moves_left
            return lambda: (control.moves - first) / moves if moves > 0 else 1.0
        began, seconds = control.elapsed, share * control.seconds_left
        return lambda: (control.elapsed - began) / seconds if seconds > 0 else 1.0
