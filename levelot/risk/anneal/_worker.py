"""One thread's arrays, and the calls of the kernels on them."""

from typing import NamedTuple

import numpy as np

from levelot._compiled._random import new_rng
from levelot._compiled._vectors import vector_rows
from levelot.risk.anneal._choices import copy_of
from levelot.risk.anneal._from_scratch import CLEAR, PLACE, POST, book_plan, carry_out
from levelot.risk.anneal._layout import (
    EDIT,
    LANES,
    MOST_FOLLOWS,
    PENDING,
    POSTING,
    ROUND,
    Choices,
    Journal,
    State,
    Walker,
)
from levelot.risk.anneal._problem import Problem
from levelot.risk.anneal._walk import walk

_MOST_POSTINGS = 2_000_000
_MOST_BORROWED = 64
# More than any move makes: each borrowed activity loses and gains its links and its hold.
_MOST_EDITS = 4 * (MOST_FOLLOWS + 1) * _MOST_BORROWED


class Round(NamedTuple):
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


class Worker:
    """Between its calls, the rises are all 0, and the orders are the best for its choices."""

    def __init__(self, problem: Problem, halt: np.ndarray) -> None:
        self._problem, count, blocks = problem, len(problem.graph.nodes), problem.most_blocks
        steps, groups = len(problem.costs.steps), len(problem.costs.groups)
        state = State(
            blocks=np.zeros(blocks, np.int64),
            marks=vector_rows(2 * count * blocks, np.int32),
            rises=vector_rows(blocks * problem.lanes * groups * problem.graph.reach, np.float32),
            room=problem.costs.limits.copy(),
            prices=np.zeros(problem.materials.size),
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
        settings, none = np.zeros(4, ROUND), np.zeros(1, np.int32)
        settings["lanes"] = problem.lanes
        self.choices = copy_of(problem.early_start)
        plans = self.choices, self.choices
        self._walker = Walker(
            problem.graph, problem.costs, *plans, state, journal, settings, none, none, new_rng(), halt
        )
        self._order_anew()

    def adopt(self, choices: Choices) -> None:
        for own, given in zip(self.choices, choices, strict=True):
            own[:] = given
        self._order_anew()

    def anneal(self, round_: Round, guide: Choices) -> int:
        """Returns how many moves were tried."""
        walker = self._walker._replace(guide=guide, picks=round_.picks, moves=round_.kinds)
        for name in ("moves", "temperature", "rule_cost", "due", "lateness_cost"):
            walker.round[name] = getattr(round_, name)
        walker.rng[:] = round_.seed
        walker.round["blocks"] = len(round_.blocks)
        walker.journal.pending["stamp"] = walker.journal.stamps[:] = 0
        self._carry_out(round_.blocks, PLACE | POST)
        book_plan(walker)
        moves = walk(walker)
        self._carry_out(round_.blocks, CLEAR)
        self._order_anew()
        return moves

    def ends(self, blocks: np.ndarray) -> np.ndarray:
        return self._carry_out(blocks, PLACE)[0].ravel()

    def mean_cost(self, blocks: np.ndarray) -> float:
        """In the problem's unit."""
        in_runs, state = self._carry_out(blocks, PLACE | POST | CLEAR)[1].mean(), self._walker.state
        without_materials = self._walker._replace(state=state._replace(prices=np.zeros_like(state.prices)))
        return float(self._problem.fixed_cost + in_runs + self._material_cost + book_plan(without_materials))

    def planned_starts(self) -> np.ndarray:
        self._carry_out(np.zeros(1, np.int64), PLACE)
        return self._walker.state.marks[: 2 * len(self._problem.stakes) : 2, 0].copy()

    def _order_anew(self) -> None:
        materials = self._problem.materials
        self._material_cost = materials.reprice(
            self.planned_starts(), self.choices.paused, self._walker.state.prices
        )

    def _carry_out(self, blocks: np.ndarray, task: int) -> tuple[np.ndarray, np.ndarray]:
        ends = np.zeros((len(blocks), LANES - 1), np.int32)
        costs = np.zeros((len(blocks), self._problem.lanes))
        carry_out(self._walker, blocks, task, ends, costs)
        return ends, costs
