"""One core's part in a search: it runs one anneal after another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from levelot.encodings._network import Network
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._pricing import price_afresh, price_spans
from levelot.heuristics._candidate import Candidate
from levelot.heuristics._repertoire import Repertoire, new_repertoire
from levelot.heuristics.anneal._moves import NOBODY
from levelot.heuristics.anneal._recombine import new_parts, recombine
from levelot.heuristics.anneal._walk import MOST_PRESSURE, STRICT, begin_walk, walk
from levelot.heuristics.anneal._walker import new_walker
from levelot.heuristics.rough._state import new_state
from levelot.heuristics.rough._walk import rough_walk


class Stage(NamedTuple):
    """Cool from `hot` to `cold` over `moves` moves, in the whole project or between two instants."""

    hot: float
    cold: float
    moves: float
    stretch: tuple[int, int] | None = None
    fenced: bool = False


@dataclass(frozen=True)
class Anneal:
    """Each stage goes on from where the one before it ended."""

    spans: np.ndarray
    stages: Sequence[Stage]
    seed: int
    # What a unit of overload costs at first, in temperatures.
    pressure: float = STRICT
    thorough: bool = False
    seeks_splits: bool = False
    # Schedules from which the best one then takes every part that is cheaper.
    mates: Sequence[np.ndarray] = ()


class Outcome(NamedTuple):
    # The best schedule of the last stage, and the one at which it ended.
    best: Candidate
    last: np.ndarray
    # The cost at the end of each stage.
    costs: list[float]
    pressure: float
    moves: int


class Worker:
    def __init__(
        self, network: Network, data: CostData, halt: np.ndarray, repertoire: Repertoire | None = None
    ) -> None:
        self._network, self._data = network, data
        self._repertoire = repertoire = repertoire or new_repertoire(network, data)
        self.walker = new_walker(network, data, halt)
        self._rough_state = new_state(repertoire.rough.tables, self.walker) if repertoire.rough else None

    def anneal(self, task: Anneal) -> Outcome:
        """The outcome depends on the task alone, and not on what this worker did before."""
        network, data, walker = self._network, self._data, self.walker
        log, totals = walker.log[0], walker.state.totals[0]
        walker.mover.dice.fill(task.seed)
        walker.mover.sightings.fill(NOBODY)
        if self._rough_state:
            self._rough_state.sightings.view(np.int32).fill(0)
        log["moves"] = log["accepted"] = log["rescued"] = 0
        hottest = max(stage.hot for stage in task.stages)
        totals["overload_price"] = task.pressure * hottest
        totals["shortage_price"] = min(task.pressure, MOST_PRESSURE) * hottest
        totals["prices_peaks"] = task.thorough
        price_afresh(network, data, walker.state, task.spans)
        spans, costs = task.spans, []
        for stage in task.stages:
            begin_walk(network, data, walker, spans, *(stage.stretch or (0, network.horizon)), stage.fenced)
            self._cool(stage, task)
            spans = walker.draft.kept
            costs.append(float(totals["cost"]))
            if walker.halt[0]:
                break
        last, pressure = spans.copy(), min(float(totals["overload_price"]) / task.stages[-1].cold, STRICT)
        best = Candidate(float(log["breach"]), float(log["cost"]), walker.best.copy())
        for mate in task.mates:
            best = self._recombined(best, mate)
        return Outcome(best, last, costs, pressure, int(log["moves"]))

    def _cool(self, stage: Stage, task: Anneal) -> None:
        rough, state = self._repertoire.rough, self._rough_state
        walking, hot = (self._network, self._data, self.walker), float(stage.hot)
        # A turn begins and ends with a pass over all activities, which a few moves do not repay.
        is_brief = stage.moves < len(self.walker.movable)
        if rough is None or state is None or task.thorough or is_brief or hot < rough.coldest:
            mix = self._repertoire.thorough if task.thorough else self._repertoire.quick
            walk(*walking, mix, hot, float(stage.cold), int(stage.moves))
            return
        turns = math.ceil(stage.moves / rough.turn_moves)
        moves, cooling = int(stage.moves / turns), float(stage.cold / hot) ** (1 / turns)
        exact_moves = int(rough.exact_share * moves)
        for _ in range(turns):
            cold = hot * cooling
            rough_walk(
                *walking,
                rough.tables,
                state,
                rough.mixes[task.seeks_splits],
                (hot, cold),
                moves - exact_moves,
            )
            walk(*walking, rough.beside, cold, cold, exact_moves)
            hot = cold
            if self.walker.halt[0]:
                return

    def _priced(self, spans: np.ndarray) -> Candidate:
        return Candidate(*price_spans(self._network, self._data, self.walker.state, spans), spans)

    def _recombined(self, own: Candidate, mate: np.ndarray) -> Candidate:
        """A mixture of the two that is cheaper than `own`, and is not just the mate. Or else `own`."""
        network, data, walker = self._network, self._data, self.walker
        totals = walker.state.totals
        totals["overload_price"] = totals["shortage_price"] = MOST_PRESSURE * (abs(own.cost) + 1)
        totals["prices_peaks"] = True
        theirs = self._priced(mate)
        price_afresh(network, data, walker.state, own.spans)
        begin_walk(network, data, walker, own.spans, 0, network.horizon, False)
        walker.draw["allowed"], walker.draw["most_saving"] = -1e-12 * abs(own.cost), np.inf
        recombine(network, data, walker, new_parts(network, walker), mate)
        mixed = self._priced(walker.draft.kept.copy())
        return mixed if mixed < min(own, theirs) else own
