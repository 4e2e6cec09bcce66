"""One method at work within a run's limits: find a schedule that fits, and then cheaper ones."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from levelot._solving._fitting import Fit, Leeway, find_fit, has_limits
from levelot._solving._options import Options
from levelot._solving._own_heuristic import best_plan_of
from levelot._solving._polishing import estimating, polished, polishing_share
from levelot._solving._proving import rank, require_solvable, solve_exactly, warm_start_seconds
from levelot._solving._readiness import Needs, get_ready
from levelot._solving._restrictions import (
    has_binding_hammocks,
    priority_ranks,
    with_hammocks_held,
    with_priorities_held,
)
from levelot.evaluation._guide import guide_for, has_terms
from levelot.evaluation._plans import build_plan
from levelot.exact._size import is_time_cost
from levelot.heuristics import _improve
from levelot.heuristics._control import Control
from levelot.heuristics._improve import without_needless_delay
from levelot.heuristics._parameters import parameters_from
from levelot.heuristics._steering import Anchors
from levelot.heuristics.plain._method import PLAIN_METHODS
from levelot.heuristics.shortest._fits import by_priority
from levelot.model._modes import in_modes
from levelot.model._plan import Plan, Schedule, early_start_schedule, schedule_of, with_modes
from levelot.model._project import Project

# For each activity: about how long it takes to turn the best schedule into a plan, within the time limit.
_PRICING_SECONDS = 1e-5
# The exact method gives the search for the shortest deadline this many times its heuristic start.
_SHORTEST_FACTOR = 5
_PRIORITY_SHARE = 0.25
_BEFORE_MILP = 0.15


class Searcher:
    def __init__(self, project: Project, options: Options, control: Control) -> None:
        self._options, self._parameters = options, parameters_from(options.parameters)
        self.name, self.control = options.kind, control
        self.warnings = self._parameters.unused_by(self.name)
        self.notes, self.sequential = list(self.warnings), options.sequential
        # Default costs of materials are in proportion to those of crews, and would outweigh a cost of 1.
        has_its_own_order = options.sequential or options.spread is not None or options.has_own_objective
        if "objective" in project.options and project.default_costs and not has_its_own_order:
            self.notes.append("The objective comes first; the default costs of materials only settle ties.")
            self.sequential = True
        self.proven_infeasible = False
        self._ready_for: Needs | None = None

    @contextmanager
    def share(self, share: float) -> Iterator[None]:
        """Inside, only this part of the time and the iterations that are left may be spent."""
        control, whole = self.control, self.control.iterations
        control.iterations = control.moves + max(share * control.moves_left, 1)
        try:
            with control.limited_to(share * control.seconds_left):
                yield
        finally:
            control.iterations = whole

    def require_solvable(self, project: Project) -> None:
        if self.name == "exact":
            require_solvable(project, self._parameters)

    def is_ready(self, project: Project) -> bool:
        """Compile or load what the run needs. False after Ctrl-C, which is raised if no search has begun."""
        options = self._options
        # A caller's own function prices as the plain methods do.
        method = "plain-sa" if callable(options.method) else options.method
        needs = Needs(method, has_limits(project), options.spread is not None)
        if needs != self._ready_for and not self.control.stop.is_set():
            get_ready(needs, self.control)
            self._ready_for = needs
        if self.control.stop.is_set() and not self.control.elapsed:
            raise KeyboardInterrupt
        return not self.control.stop.is_set()

    def fit(self, project: Project, leeway: Leeway) -> Fit | None:
        if not self.is_ready(project):
            return None
        self.control.start("shortening" if leeway.deadline else "searching")
        with self.control.limited_to(self._seconds(project) * (_SHORTEST_FACTOR if leeway.deadline else 1)):
            return find_fit(project, self.control, leeway)

    def improve(self, project: Project, starts: Sequence[Plan], anchors: Anchors | None = None) -> Plan:
        """No start is cheaper than the result, but for anchors, priorities or an objective of one's own."""
        best = min(starts, key=lambda plan: rank(plan, self.sequential))
        wants_heuristic = self.name != "exact" or self._parameters.warm_start != 0
        inner, is_ranked = project, False
        is_restricted = priority_ranks(project) or has_binding_hammocks(project)
        if is_restricted and best.status != "overloaded" and self.is_ready(project):
            inner, best, is_ranked = self._restricted(project, best)
            starts = [best]
        # The MILP of a time-cost project is small, and most often proves the optimum in a second or two.
        is_free = self.control.iterations == math.inf and not anchors and self._options.spread is None
        tries_milp = self.name == "auto" and is_free and is_time_cost(project)
        if (wants_heuristic or best.status == "overloaded") and self.is_ready(project):
            offset = (
                best.cost.total - build_plan(inner, schedule_of(project, best)).cost.total
                if inner is not project
                else 0
            )
            self.control.cost_offset += offset
            with self.control.limited_to(self._seconds(project) * (_BEFORE_MILP if tries_milp else 1)):
                found = build_plan(project, self._search(inner, starts, anchors))
            self.control.cost_offset -= offset
            by_cost = not (anchors or self._options.has_own_objective or best.status == "overloaded")
            is_better = rank(found, self.sequential) <= rank(best, self.sequential)
            if is_better or not (by_cost or found.status == "overloaded" != best.status):
                best = found
        if self.name == "exact" and is_ranked:
            self.notes.append("Priorities outrank the default costs, so the exact model is not used.")
        elif (self.name == "exact" or tries_milp) and not self.control.called_off:
            best = self._proven(project, best)
        return best

    def _restricted(self, project: Project, start: Plan) -> tuple[Project, Plan, bool]:
        """What to search, the plan to start from, and whether priorities have had their say over costs."""
        inner, schedule = project, schedule_of(project, start)
        if has_binding_hammocks(project):
            inner = with_hammocks_held(project, schedule)
        ranks = priority_ranks(project)
        if not ranks or build_plan(project, early_start_schedule(project)).status != "overloaded":
            return inner, start, False
        self.control.start()
        plain = in_modes(inner, start.modes)
        in_order = by_priority(plain, schedule_of(plain, start), ranks, self.control, _PRIORITY_SHARE)
        ranked = build_plan(project, with_modes(project, in_order, start.modes))
        if ranked.status == "overloaded":
            return inner, start, False
        if not project.default_costs:
            return inner, min(ranked, start, key=lambda plan: rank(plan, self.sequential)), False
        self.notes.append("Where a limit makes work wait, the higher priority goes first.")
        return with_priorities_held(inner, schedule_of(project, ranked)), ranked, True

    def _search(self, project: Project, starts: Sequence[Plan], anchors: Anchors | None) -> Schedule:
        if callable(given := self._options.method):
            start = min(starts, key=lambda plan: rank(plan, self.sequential))
            return schedule_of(project, best_plan_of(given, project, start, self.control, self.sequential))
        if has_terms(project):
            return self._search_on_terms(project, starts, anchors)
        schedules = [schedule_of(project, plan) for plan in starts if plan.method != "early-start"]
        settings = self.control, self._parameters, self.sequential
        if self.name not in PLAIN_METHODS:
            method = "sa" if self.name == "exact" else self.name
            return _improve.improve(project, schedules, method, *settings, anchors)
        from levelot.heuristics.plain._improve import improve

        return improve(project, schedules, given, *settings, anchors)

    def _search_on_terms(self, project: Project, starts: Sequence[Plan], anchors: Anchors | None) -> Schedule:
        control, guide = self.control, guide_for(project)
        if self._options.has_own_objective:
            return self._search(guide, starts, anchors)
        plans = [build_plan(project, schedule_of(project, start)) for start in starts]
        guessed = build_plan(guide, schedule_of(project, plans[0])).cost.total
        with self.share(1 - polishing_share(project)), estimating(control, plans[0].cost.total - guessed):
            found = build_plan(project, self._search(guide, starts, anchors))
        return schedule_of(project, polished(project, [found, *plans], control, self.sequential, anchors))

    def _proven(self, project: Project, start: Plan) -> Plan:
        control, sequential = self.control, self.sequential
        self.is_ready(project)
        # Which solver ran, or how it fared, is of interest only to one who asked for it.
        notes = self.notes if self.name == "exact" else []
        plan, self.proven_infeasible = solve_exactly(
            project, start, control, sequential, notes.append, self._parameters
        )
        if self._ready_for is None or (control.stop.is_set() and plan.segments == start.segments):
            return plan
        sooner = build_plan(
            project, without_needless_delay(guide_for(project), schedule_of(project, plan), None, sequential)
        )
        if rank(sooner, sequential) > rank(plan, sequential):
            return plan
        if plan.lower_bound is None or plan.lower_bound > sooner.cost.total * (1 + 1e-9):
            return sooner
        return replace(sooner, status=plan.status, lower_bound=min(plan.lower_bound, sooner.cost.total))

    def _seconds(self, project: Project) -> float:
        """What a heuristic step may take."""
        left = self.control.seconds_left
        if self.name != "exact":
            return left - min(_PRICING_SECONDS * len(project.activities), 0.1 * left)
        return warm_start_seconds(project, left, self._parameters.warm_start)
