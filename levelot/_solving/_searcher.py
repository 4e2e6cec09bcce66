"""One method at work within a run's limits: find a schedule that fits, and then cheaper ones."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from levelot._solving._fitting import find_fit, has_limits
from levelot._solving._proving import rank, solve_exactly, warm_start_seconds
from levelot._solving._readiness import Needs, get_ready
from levelot._solving._settings import name_of
from levelot.evaluation._plans import build_plan
from levelot.heuristics import _improve
from levelot.heuristics._anchors import Anchors
from levelot.heuristics._control import Control
from levelot.heuristics._earliest import without_needless_delay
from levelot.heuristics._parameters import Parameters
from levelot.heuristics.plain._method import PLAIN_METHODS, PlainMethod
from levelot.heuristics.shortest._fits import Fit
from levelot.model._plan import Plan, Schedule, schedule_of
from levelot.model._project import Project

# For each activity: about how long it takes to turn the best schedule into a plan, within the time limit.
_PRICING_SECONDS = 1e-5
# The exact method gives the search for the shortest deadline this many times its heuristic start.
_SHORTEST_FACTOR = 5


class Searcher:
    def __init__(
        self, method: str | PlainMethod, control: Control, parameters: Parameters, sequential: bool
    ) -> None:
        self._method, self._parameters, self._sequential = method, parameters, sequential
        self.name, self.control = name_of(method), control
        self.notes = parameters.unused_by(self.name)
        self.with_variation = False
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

    def is_ready(self, project: Project) -> bool:
        """Compile or load what the run needs. False after Ctrl-C, which is raised if no search has begun."""
        needs = Needs(self._method, has_limits(project), self.with_variation, _improve.may_be_rough(project))
        if needs != self._ready_for and not self.control.stop.is_set():
            get_ready(needs, self.control)
            self._ready_for = needs
        if self.control.stop.is_set() and not self.control.elapsed:
            raise KeyboardInterrupt
        return not self.control.stop.is_set()

    def fit(self, project: Project, shortest: bool = False) -> Fit | None:
        if not self.is_ready(project):
            return None
        self.control.start("shortening" if shortest else "searching")
        with self.control.limited_to(self._seconds(project) * (_SHORTEST_FACTOR if shortest else 1)):
            return find_fit(project, self.control, shortest)

    def improve(self, project: Project, starts: Sequence[Plan], anchors: Anchors | None = None) -> Plan:
        """The best plan found. Without anchors or the caller's own objective, no start is cheaper."""
        best = min(starts, key=lambda plan: rank(plan, self._sequential))
        wants_heuristic = self.name != "exact" or self._parameters.warm_start != 0
        if (wants_heuristic or best.status == "overloaded") and self.is_ready(project):
            with self.control.limited_to(self._seconds(project)):
                found = build_plan(project, self._search(project, starts, anchors))
            by_cost = not (anchors or getattr(self._method, "objective", None) or best.status == "overloaded")
            if not by_cost or rank(found, self._sequential) <= rank(best, self._sequential):
                best = found
        if self.name == "exact" and not self.control.called_off:
            best = self._proven(project, best)
        return best

    def _search(self, project: Project, starts: Sequence[Plan], anchors: Anchors | None) -> Schedule:
        schedules = [schedule_of(project, plan) for plan in starts if plan.method != "early-start"]
        settings = self.control, self._parameters, self._sequential
        if self.name not in PLAIN_METHODS:
            method = "sa" if self.name == "exact" else self.name
            return _improve.improve(project, schedules, method, *settings, anchors)
        from levelot.heuristics.plain._improve import improve

        return improve(project, schedules, self._method, *settings, anchors)

    def _proven(self, project: Project, start: Plan) -> Plan:
        control, sequential = self.control, self._sequential
        self.is_ready(project)
        plan, self.proven_infeasible = solve_exactly(project, start, control, sequential, self.notes.append)
        if self._ready_for is None or (control.stop.is_set() and plan.segments == start.segments):
            return plan
        sooner = build_plan(
            project, without_needless_delay(project, schedule_of(project, plan), None, sequential)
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
