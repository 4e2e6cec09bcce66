"""The stint that a plan gets in each round, as the search goes from 0 to 1, and who anneals it."""

from typing import NamedTuple

import numpy as np

from levelot._compiled._random import new_rng
from levelot._compiled._vectors import vector_rows
from levelot.risk.anneal import _moves as moves
from levelot.risk.anneal._choices import copy_of
from levelot.risk.anneal._kernels import CLEAR, PLACE, POST, book_plan, carry_out, walk
from levelot.risk.anneal._layout import (
    EDIT,
    LANES,
    MOST_FOLLOWS,
    PENDING,
    POSTING,
    STINT,
    Choices,
    Execution,
    Journal,
    Workspace,
)
from levelot.risk.anneal._setup import Setup

# Temperatures, as parts of a large and of a usual activity's stake.
_START, _END = 0.13, 0.022
# The boldest member starts this much hotter. By then all have one temperature, and can be compared.
_BOLDEST, LEVEL_FROM = 5, 0.35
# In this last part of the search, the temperature falls by this factor more.
_QUENCH_SHARE, _QUENCH = 0.08, 0.03
# Each crew link and hold costs this part of the temperature, so that idle ones go.
_RULE_COST = 0.2
# Noise in the mean cost works like heat, so the number of blocks grows as the search cools.
_FIRST_BLOCKS, _LAST_BLOCKS = 1.5, 7
# Activities are tried most while their stake is this many times the temperature.
_FOCUS = 10
_LEAST_ATTENTION, _ATTENTION_WITHOUT_FLOAT = 0.02, 0.15
_MIX = {
    moves.FOLLOW: 10,
    moves.INSERT: 10,
    moves.CROSS: 5,
    moves.SWAP: 5,
    moves.PRECEDE: 7,
    moves.ADD: 2,
    moves.DROP: 2,
    moves.SHIFT: 4,
    moves.RELEASE: 1,
    moves.BORROW: 2,
    moves.PAUSE: 2,
}
_MOST_POSTINGS = 2_000_000
_MOST_BORROWED = 64
# More than any move makes: each borrowed activity loses and gains its links and its hold.
_MOST_EDITS = 4 * (MOST_FOLLOWS + 1) * _MOST_BORROWED


class Stint(NamedTuple):
    """One stretch of annealing, at one temperature and on one set of the pool's blocks."""

    blocks: np.ndarray
    moves: int
    temperature: float
    rule_cost: float
    due: int
    lateness_cost: float
    picks: np.ndarray
    kinds: np.ndarray
    seed: int


class StintPlanner:
    """`heat`, up to 1, scales the first temperatures down when the plan to start from has lost little."""

    def __init__(self, setup: Setup, due: int, heat: float, random: np.random.Generator) -> None:
        self._setup, self._due, self._random = setup, due, random
        self._movable = np.flatnonzero(setup.movable)
        nodes, stakes = setup.graph.nodes[self._movable], setup.stakes[self._movable]
        self._stakes = np.where(stakes > 0, stakes, 0.1)
        self._attention = np.where(nodes["late"] > nodes["early"], 1, _ATTENTION_WITHOUT_FLOAT)
        self._large = heat * (self._stakes @ self._stakes) / self._stakes.sum()
        self._last = _END * min(np.sqrt(self._stakes).mean() ** 2, self._large)
        mix = _MIX if nodes["pauses"].any() else _MIX | {moves.PAUSE: 0}
        self._kinds = np.repeat(list(mix), list(mix.values())).astype(np.int32)

    def stint(self, progress: float, boldness: float, move_count: int, lateness_cost: float) -> Stint:
        """`boldness`, from 0 to 1, picks the temperature to start from."""
        temperature = _between(_START * self._large, self._last, progress)
        temperature *= _between(1, _BOLDEST, boldness * max(1 - progress / LEVEL_FROM, 0))
        temperature *= _between(1, _QUENCH, max(progress - 1 + _QUENCH_SHARE, 0) / _QUENCH_SHARE)
        count = min(round(_between(_FIRST_BLOCKS, _LAST_BLOCKS, progress)), self._setup.most_blocks)
        return Stint(
            blocks=self._random.choice(self._setup.pool_blocks, count, replace=False),
            moves=move_count,
            temperature=temperature,
            rule_cost=_RULE_COST * temperature,
            due=self._due,
            lateness_cost=lateness_cost,
            picks=self._picks(temperature),
            kinds=self._kinds,
            seed=int(self._random.integers(2**63)),
        )

    def _picks(self, temperature: float) -> np.ndarray:
        ratio = self._stakes / (_FOCUS * temperature)
        summed = np.cumsum((np.minimum(ratio, ratio**-0.5) + _LEAST_ATTENTION) * self._attention)
        count = 16 * len(summed)
        shares = (np.arange(count) + self._random.random()) / count
        return self._movable[np.searchsorted(summed, shares * summed[-1])].astype(np.int32)


def _between(first: float, last: float, share: float) -> float:
    return float(first * (last / first) ** share)


class Annealer:
    """Between its calls, the rises are all 0, and the orders are the best for its choices."""

    def __init__(self, setup: Setup, halt: np.ndarray) -> None:
        self._setup, count, blocks = setup, len(setup.graph.nodes), setup.most_blocks
        steps, groups = len(setup.costs.steps), len(setup.costs.groups)
        execution = Execution(
            blocks=np.zeros(blocks, np.int64),
            marks=vector_rows(2 * count * blocks, np.int32),
            rises=vector_rows(blocks * setup.lanes * groups * setup.graph.reach, np.float32),
            room=setup.costs.limits.copy(),
            prices=np.zeros(setup.materials.size),
        )
        journal = Journal(
            pending=np.zeros(8, PENDING),
            edits=np.zeros(_MOST_EDITS, EDIT),
            was_paused=np.zeros(count, np.int32),
            saved_nodes=np.zeros(count * blocks, np.int32),
            saved_marks=vector_rows(2 * count * blocks, np.int32),
            moved_steps=np.zeros(steps, np.int32),
            moved_cells=vector_rows(2 * steps + 1, np.int32),
            postings=np.zeros(min(steps * blocks * LANES + 1, _MOST_POSTINGS), POSTING),
            lane_costs=np.zeros(LANES),
            old_ends=vector_rows(1, np.int32),
            touched_groups=np.zeros(groups, bool),
            dirty=np.zeros(count // 64 + 1, np.int64),
            stamps=np.zeros(count, np.int32),
            scratch=np.zeros(count + 1, np.int32),
            place=np.zeros(MOST_FOLLOWS + 1, np.int32),
            cluster=np.zeros(_MOST_BORROWED, np.int32),
        )
        settings, none = np.zeros(4, STINT), np.zeros(1, np.int32)
        settings["lanes"] = setup.lanes
        self.choices = copy_of(setup.early_start)
        plans = self.choices, self.choices
        self._space = Workspace(
            setup.graph, setup.costs, *plans, execution, journal, settings, none, none, new_rng(), halt
        )
        self._order_anew()

    def adopt(self, choices: Choices) -> None:
        for own, given in zip(self.choices, choices, strict=True):
            own[:] = given
        self._order_anew()

    def anneal(self, stint: Stint, guide: Choices) -> int:
        """Returns how many moves were tried."""
        space = self._space._replace(guide=guide, picks=stint.picks, moves=stint.kinds)
        for name in ("moves", "temperature", "rule_cost", "due", "lateness_cost"):
            space.stint[name] = getattr(stint, name)
        space.rng[:] = stint.seed
        space.stint["blocks"] = len(stint.blocks)
        space.journal.pending["stamp"] = space.journal.stamps[:] = 0
        self._carry_out(stint.blocks, PLACE | POST)
        book_plan(space)
        tried = walk(space)
        self._carry_out(stint.blocks, CLEAR)
        self._order_anew()
        return tried

    def ends(self, blocks: np.ndarray) -> np.ndarray:
        return self._carry_out(blocks, PLACE)[0].ravel()

    def mean_cost(self, blocks: np.ndarray) -> float:
        """In the setup's unit."""
        in_runs, execution = self._carry_out(blocks, PLACE | POST | CLEAR)[1].mean(), self._space.execution
        without_materials = self._space._replace(
            execution=execution._replace(prices=np.zeros_like(execution.prices))
        )
        return float(self._setup.fixed_cost + in_runs + self._material_cost + book_plan(without_materials))

    def planned_starts(self) -> np.ndarray:
        self._carry_out(np.zeros(1, np.int64), PLACE)
        return self._space.execution.marks[: 2 * len(self._setup.stakes) : 2, 0].copy()

    def _order_anew(self) -> None:
        materials = self._setup.materials
        self._material_cost = materials.reprice(
            self.planned_starts(), self.choices.paused, self._space.execution.prices
        )

    def _carry_out(self, blocks: np.ndarray, task: int) -> tuple[np.ndarray, np.ndarray]:
        ends = np.zeros((len(blocks), LANES - 1), np.int32)
        costs = np.zeros((len(blocks), self._setup.lanes))
        carry_out(self._space, blocks, task, ends, costs)
        return ends, costs
