"""A particle swarm on pyswarms. A position is a key from 0 to 1 for each period of work that can move.

An activity's first key is how much of its float passes before it starts. Each further key, from a half up, is
a pause before that period of work. So keys that are near each other are schedules that are near each other,
which scores for genes are not. With modes, an activity has keys for its longest, and one that picks a mode.

Each particle follows the best of itself and its two neighbours in a ring. The default pulls are Clerc and
Kennedy's constriction coefficients.
"""

from dataclasses import dataclass

import numpy as np

from levelot.encodings._activation import Encoding
from levelot.heuristics._parameters import Parameters
from levelot.heuristics._pyswarms import Swarm, compute_pbest, fly
from levelot.heuristics.plain._method import PlainMethod
from levelot.heuristics.plain._problem import Problem

_PARTICLES = 30
_INERTIA, _PULL = 0.7298, 1.4962
# A random particle has about this many pauses, and the keys of its other periods are far below a half.
_PAUSES, _NO_PAUSE = 2, 0.25


@dataclass(frozen=True, kw_only=True)
class PlainPSO(PlainMethod):
    """v = inertia v + cognitive r1 (own best - x) + social r2 (leader - x), and then x = x + v."""

    name = "plain-pso"

    def search(self, problem: Problem, parameters: Parameters) -> None:
        size = problem.member_count("particles", parameters.particles, _PARTICLES, bytes_per_gene=64)
        pulls = {
            "w": parameters.value("inertia", _INERTIA),
            "c1": parameters.value("cognitive", _PULL),
            "c2": parameters.value("social", _PULL),
        }
        keys = _Keys(problem.encoding)
        position, starts = keys.random(size, problem.random), problem.starts[:size]
        position[: len(starts)] = keys.of(starts)
        swarm = Swarm(position, np.zeros_like(position), options=pulls)
        swarm.pbest_pos, swarm.pbest_cost = position, np.full(size, np.inf)
        rings = (np.arange(size)[:, None] + [-1, 0, 1]) % size

        while True:
            found = problem.evaluate(keys.genes(swarm.position))
            problem.report(self.name, found.genes, found.costs)
            if problem.is_over:
                return
            swarm.current_cost = found.fitness
            swarm.pbest_pos, swarm.pbest_cost = compute_pbest(swarm)
            leaders = rings[np.arange(size), swarm.pbest_cost[rings].argmin(axis=1)]
            swarm.best_pos = swarm.pbest_pos[leaders]
            fly(swarm, (0, 1), problem.new_seed())


class _Keys:
    """Between positions and genes. Each array has an entry for each key of a period of work."""

    def __init__(self, encoding: Encoding) -> None:
        windows = np.array([(own.start, own.stop) for own in encoding._slices])
        shortest, durations = np.array(encoding._durations).T
        self._gene_count, self._modes = encoding.size, list(encoding.mode_genes.values())
        self._first = np.repeat(durations.cumsum() - durations, durations)
        done = np.arange(len(self._first)) - self._first
        self._is_start = done == 0
        self._first_gene, self._last_gene = np.repeat(windows - [0, 1], durations, axis=0).T
        self._early_gene = self._first_gene + done
        self._float = np.repeat(windows[:, 1] - windows[:, 0] - shortest, durations)
        self._may_wait = self._is_start | np.repeat(encoding._may_split, durations)

    def random(self, count: int, random: np.random.Generator) -> np.ndarray:
        """Most starts are early, since a late one delays all that follows."""
        keys = random.random((count, len(self._first)))
        pauses = random.random(keys.shape) < _PAUSES / len(self._first)
        keys = np.where(self._is_start, keys**3, np.where(pauses, (1 + keys) / 2, keys * _NO_PAUSE))
        return np.hstack([keys, random.random((count, len(self._modes)))])

    def genes(self, positions: np.ndarray) -> np.ndarray:
        positions, picks = np.hsplit(positions, [len(self._first)])
        shares = np.where(self._is_start, positions, np.maximum(2 * positions - 1, 0)) * self._may_wait
        waits = (shares * (self._float + 1)).astype(int)
        waited = waits.cumsum(axis=1)
        shifts = np.minimum(waited - (waited - waits)[:, self._first], self._float)
        genes = np.zeros((len(positions), self._gene_count), bool)
        np.put_along_axis(genes, np.minimum(self._early_gene + shifts, self._last_gene), True, axis=1)
        for own, keys in zip(self._modes, picks.T, strict=True):
            picked = own.start + (keys * (own.stop - own.start)).astype(int)
            genes[np.arange(len(genes)), np.minimum(picked, own.stop - 1)] = True
        return genes

    def of(self, repaired: np.ndarray) -> np.ndarray:
        active = np.empty((len(repaired), len(self._first)), int)
        for row, genes in zip(active, repaired, strict=True):
            counts = np.append(0, genes.cumsum())
            row[:] = (
                counts.searchsorted(counts[self._first_gene] + self._early_gene - self._first_gene + 1) - 1
            )
        shifts = active - self._early_gene
        waits = np.where(self._is_start, shifts, np.diff(shifts, prepend=0)) * (active <= self._last_gene)
        shares = (waits + 0.5) / (self._float + 1)
        picks = [(repaired[:, own].argmax(axis=1) + 0.5) / (own.stop - own.start) for own in self._modes]
        keys = np.where(self._is_start, shares, np.where(waits, (shares + 1) / 2, _NO_PAUSE))
        return np.column_stack([keys, *picks])
