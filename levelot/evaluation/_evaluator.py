"""Pricing of candidates, for people who write a heuristic of their own."""

import numpy as np
from numpy.typing import ArrayLike

from levelot.checking._check import require_valid
from levelot.encodings._activation import Encoding
from levelot.evaluation._cost_data import build_cost_data
from levelot.evaluation._guide import guide_for, has_terms
from levelot.evaluation._plans import build_plan
from levelot.evaluation._postings import new_account
from levelot.evaluation._pricing import price_population
from levelot.model._plan import Plan
from levelot.model._project import Project


class Evaluator:
    """Prices candidates of `encoding` on the compiled path that the built-in heuristics use.

    One evaluator serves one thread at a time.
    """

    def __init__(self, project: Project) -> None:
        self.project = project
        self.encoding = Encoding(project)
        self._data = build_cost_data(guide_for(project), self.encoding._network)
        self._state = new_account(self._data)

    def price(self, candidates: ArrayLike) -> np.ndarray | float:
        """The total cost, with the best orders, of one candidate or of each row of a population.

        For a candidate that overloads a resource on its days off, a free final release may be miscounted.
        Under a supplier's terms each candidate's orders are sized afresh, which is far slower.
        """
        if not has_terms(self.project):
            return self._measure(candidates, 1)
        rows = self.encoding._checked(candidates)
        schedules = (list(self.encoding.decode(row).values()) for row in np.atleast_2d(rows))
        costs = np.array([build_plan(self.project, schedule).cost.total for schedule in schedules], float)
        return float(costs[0]) if rows.ndim == 1 else costs

    def overload(self, candidates: ArrayLike) -> np.ndarray | float:
        """0 for a candidate within the capacities and supply limits, and more the further beyond them."""
        return self._measure(candidates, 0)

    def plan(self, candidate: ArrayLike, *, method: str = "custom") -> Plan:
        """The candidate as a checked plan."""
        plan = build_plan(self.project, list(self.encoding.decode(candidate).values()), method)
        return require_valid(self.project, plan)

    def _measure(self, candidates: ArrayLike, which: int) -> np.ndarray | float:
        scores = self.encoding._checked(candidates)
        values = price_population(
            self.encoding._network, self._data, self._state, self.encoding._spans(scores)
        )
        return float(values[which, 0]) if scores.ndim == 1 else values[which]
