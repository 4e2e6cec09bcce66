"""Pricing of candidates, for people who write a heuristic of their own."""

import math
from collections.abc import Callable
from contextvars import ContextVar

import numpy as np
from numpy.typing import ArrayLike

from levelot.checking._check import require_valid
from levelot.encodings._activation import Encoding
from levelot.evaluation._cost_data import build_cost_data
from levelot.evaluation._guide import guide_for, has_terms
from levelot.evaluation._plans import build_plan
from levelot.evaluation._postings import new_account
from levelot.evaluation._pricing import price_population
from levelot.model._costs import Cost
from levelot.model._plan import Plan
from levelot.model._project import Project

# Set while a run watches a heuristic. It is told of each batch before that is priced, answers how many of
# them the budget allows, and raises when that is none.
ALLOWANCE: ContextVar[Callable[["Evaluator", int], int] | None] = ContextVar("allowance", default=None)


class Evaluator:
    """Prices candidates of `encoding` on the compiled path that the built-in heuristics use.

    `evaluations` counts the candidates whose cost it has told. Under `solve` and `compare` they are the
    heuristic's iterations, and asking for one beyond its limits ends it. One evaluator serves one thread at a
    time, and a run counts only what is priced in the thread that it called.
    """

    def __init__(self, project: Project) -> None:
        self.project = project
        self.encoding = Encoding(project)
        self.evaluations = 0
        self._data = build_cost_data(guide_for(project), self.encoding._network)
        self._state = new_account(self._data)
        # The cheapest candidate so far among those least beyond the limits, and its overload and cost.
        self._best: np.ndarray | None = None
        self._standing = (math.inf, math.inf)

    def price(self, candidates: ArrayLike) -> np.ndarray | float:
        """The total cost, with the best orders, of one candidate or of each row of a population.

        For a candidate that overloads a resource on its days off, a free final release may be miscounted.
        Under a supplier's terms each candidate's orders are sized afresh, which is far slower.
        """
        scores = self.encoding._checked(candidates)
        rows = np.atleast_2d(scores)
        costs = np.zeros(0)
        while len(costs) < len(rows):
            batch = rows[len(costs) :][: self._count(len(rows) - len(costs))]
            overloads, found = self._measure(batch)
            if has_terms(self.project):
                found = np.array([self._plan(row).cost.total for row in batch], float)
            self._keep_best(batch, overloads, found)
            costs = np.concatenate([costs, found])
        return float(costs[0]) if scores.ndim == 1 else costs

    def cost(self, candidate: ArrayLike) -> Cost:
        """One candidate's cost by part. It counts as `plan` does, and is far slower than `price`."""
        return self._counted_plan(candidate).cost

    def overload(self, candidates: ArrayLike) -> np.ndarray | float:
        """0 for a candidate within the capacities and supply limits, and more the further beyond them.

        It tells no cost, and is not counted.
        """
        scores = self.encoding._checked(candidates)
        overloads = self._measure(scores)[0]
        return float(overloads[0]) if scores.ndim == 1 else overloads

    def plan(self, candidate: ArrayLike, *, method: str = "custom") -> Plan:
        """The candidate as a checked plan. It is an evaluation, unless it costs what the best so far does."""
        return require_valid(self.project, self._counted_plan(candidate, method))

    def _counted_plan(self, candidate: ArrayLike, method: str = "") -> Plan:
        plan = self._plan(candidate, method)
        if not math.isclose(plan.cost.total, self._standing[1], rel_tol=1e-9):
            self._count(1)
            rows = np.atleast_2d(self.encoding._checked(candidate))
            self._keep_best(rows, self._measure(rows)[0], np.array([plan.cost.total]))
        return plan

    def _plan(self, candidate: ArrayLike, method: str = "") -> Plan:
        return build_plan(self.project, list(self.encoding.decode(candidate).values()), method)

    def _measure(self, scores: np.ndarray) -> np.ndarray:
        return price_population(self.encoding._network, self._data, self._state, self.encoding._spans(scores))

    def _count(self, wanted: int) -> int:
        allowance = ALLOWANCE.get()
        allowed = allowance(self, wanted) if allowance else wanted
        self.evaluations += allowed
        return allowed

    def _keep_best(self, rows: np.ndarray, overloads: np.ndarray, costs: np.ndarray) -> None:
        overload, cost, place = min(zip(overloads.tolist(), costs.tolist(), range(len(rows)), strict=True))
        if (overload, cost) < self._standing:
            self._standing, self._best = (overload, cost), rows[place].copy()
