"""One core's part in a search: it runs one anneal after another."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from levelot.encodings._network import Network
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._pricing import price_spans
from levelot.heuristics._candidate import Candidate
from levelot.heuristics.anneal._descents import make_strict, recombine
from levelot.heuristics.anneal._mix import Mixes, mixes_for
from levelot.heuristics.anneal._walk import MOST_PRESSURE, STRICT, walk
from levelot.heuristics.anneal._walker import NOBODY, new_walker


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
        self, network: Network, data: CostData, halt: np.ndarray, mixes: Mixes | None = None
    ) -> None:
        self._mixes = mixes or mixes_for(network, data, 0.0)
        self.walker = new_walker(network, data, halt)

    def anneal(self, task: Anneal) -> Outcome:
        """The outcome depends on the task alone, and not on what this worker did before."""
        walker, mixes = self.walker, self._mixes
        log, settings = walker.log[0], walker.account.settings[0]
        for used in (walker.log, walker.handovers, walker.account.settings, walker.account.tariffs):
            used.view(np.uint8).fill(0)
        walker.rng.fill(task.seed)
        walker.kept[:] = task.spans
        hottest = max(stage.hot for stage in task.stages)
        settings["overload_price"] = task.pressure * hottest
        settings["shortage_price"] = min(task.pressure, MOST_PRESSURE) * hottest
        mix = mixes.thorough if task.thorough else mixes.splitting if task.seeks_splits else mixes.usual
        costs = []
        for hot, cold, moves, stretch, fenced in task.stages:
            walk(
                walker,
                mix,
                float(hot),
                float(cold),
                int(moves),
                *(stretch or (0, walker.network.horizon)),
                fenced,
            )
            costs.append(float(log["last_cost"]))
            if walker.halt[0]:
                break
        last, pressure = (
            walker.kept.copy(),
            min(float(settings["overload_price"]) / task.stages[-1].cold, STRICT),
        )
        best = Candidate(float(log["breach"]), float(log["cost"]), walker.best.copy())
        for mate in task.mates:
            best = self._recombined(best, mate)
        return Outcome(best, last, costs, pressure, int(log["moves"]))

    def priced(self, spans: np.ndarray) -> Candidate:
        return Candidate(
            *price_spans(self.walker.network, self.walker.data, self.walker.account, spans), spans
        )

    def _recombined(self, own: Candidate, mate: np.ndarray) -> Candidate:
        """A mixture of the two that is cheaper than `own`, and is not just the mate. Or else `own`."""
        walker, theirs = self.walker, self.priced(mate)
        make_strict(walker, own.cost, sizes_all_orders=False)
        walker.kept[:], walker.trial[:], walker.log["most_saving"] = own.spans, mate, np.inf
        parents, nexts = np.full((2, len(walker.places)), NOBODY, np.int32)
        owners = np.full(len(walker.account.rises), NOBODY, np.int32)
        recombine(walker, parents, nexts, owners, -1e-12 * abs(own.cost))
        mixed = Candidate(float(walker.log["breach"][0]), float(walker.log["cost"][0]), walker.best.copy())
        return mixed if mixed < min(own, theirs) else own
