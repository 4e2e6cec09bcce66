"""The exact method: turn the solver's reports into a plan with a truthful status and bound.

The solver works to tolerances. So every schedule is priced by our own code, and a proof counts only where
the solver's minimum meets that price.
"""

import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace

from levelot.evaluation._lot_sizing import tidy
from levelot.evaluation._plans import build_plan
from levelot.exact._messages import Report, Request, SolverFailure
from levelot.exact._process import reports
from levelot.exact._size import require_small_enough
from levelot.exact.dp._effort import Stopped, TooLarge
from levelot.heuristics._control import Control
from levelot.heuristics._parameters import Parameters
from levelot.model._costs import leveling_cost
from levelot.model._errors import InputError
from levelot.model._plan import Plan
from levelot.model._project import Project

_WARM_SECONDS_EACH, _MOST_WARM_SECONDS, _WARM_SHARE = 0.04, 3.0, 0.2
# "Optimal" means that no plan is cheaper by more than this part of the cost.
_PRECISION = 1e-9
# Costs are scaled to the best plan's. When that has changed by these factors, they are scaled afresh: after
# a search that proved nothing, and in the middle of one.
_STALE, _VERY_STALE = 2, 100
# The steps that the dynamic programme is tried on. A proof needs a quarter as many or fewer, but up to here
# its bound is better than the MILP's.
_STEPS_A_GIGABYTE, _STEPS_A_CORE_SECOND = 80e6, 2e6

_Solver = Callable[[Request, Callable[[], bool]], Generator[Report, None, None]]

SOLVER_FAILED = "Warning: The solver"
_TOO_FINE = (
    "The solver finished, but the plan is not proven optimal: the project's costs or quantities differ by "
    "less than the solver can tell apart, or span too many orders of magnitude."
)
_FITS_BY_A_HAIR = (
    "The solver's plan breaks a limit by less than the solver can tell, so it is not known whether any fits."
)
_CONTRADICTED = "The solver's bound is contradicted by a plan, so nothing is claimed of the optimum."


def rank(plan: Plan, sequential: bool) -> tuple[bool, float, float]:
    """Less is better."""
    leveling = tidy(leveling_cost(plan.cost)) if sequential else 0
    return plan.status == "overloaded", leveling, plan.cost.total


def warm_start_seconds(project: Project, seconds_left: float, asked: float | None = None) -> float:
    """How long a heuristic searches before the solver. It always leaves the solver half of the time."""
    if asked:
        return min(asked, seconds_left / 2)
    return min(_WARM_SECONDS_EACH * len(project.activities), _MOST_WARM_SECONDS, _WARM_SHARE * seconds_left)


def require_solvable(project: Project, parameters: Parameters) -> None:
    """Refuse, before any search, what the solver that was asked for cannot take, or else what neither can."""
    from levelot.exact.dp._scope import refused_key

    if parameters.solver == "dp":
        if key := refused_key(project):
            raise InputError(f"the solver dp does not take {key}; leave out --param solver, or make it milp")
    elif not _suits_the_milp(project) and (
        parameters.solver == "milp" or _reason_against_dp(project, parameters, Control())
    ):
        require_small_enough(project)


def _suits_the_milp(project: Project) -> bool:
    try:
        require_small_enough(project)
    except InputError:
        return False
    return True


def _reason_against_dp(project: Project, parameters: Parameters, control: Control) -> str | None:
    from levelot.exact.dp._scope import refused_key
    from levelot.exact.dp._solver import count_steps

    if key := refused_key(project):
        return f"does not take {key}"
    try:
        steps = count_steps(project, lambda: control.must_stop)
    except TooLarge as reason:
        return f"cannot take the project: {reason}"
    if steps > _STEPS_A_GIGABYTE * parameters.memory:
        return f"would have about {steps:.0e} steps, too many for {parameters.memory:g} GB"
    if steps > _STEPS_A_CORE_SECOND * control.jobs * control.time_limit:
        return f"would have about {steps:.0e} steps, too many for the time limit"
    return None


def solve_exactly(
    project: Project,
    start: Plan,
    control: Control,
    sequential: bool,
    note: Callable[[str], None],
    parameters: Parameters,
) -> tuple[Plan, bool]:
    """The best plan, and whether it is proven that no plan fits the limits."""
    control.start()
    proof = _Proof(project, start, control, sequential, 1e9 * parameters.memory)
    proven = False
    try:
        proven = _prove(project, proof, parameters, control, note)
    except Stopped:
        pass
    except SolverFailure as failure:
        note(f"{SOLVER_FAILED} {failure}. This is the best plan found until then.")
    best = proof.best
    if not proof.fits:
        if proof.finished:
            note(_FITS_BY_A_HAIR)
        return best, proof.nothing_fits
    if proof.nothing_fits or proof.bound > best.cost.total * (1 + _PRECISION):
        note(_CONTRADICTED)
        return best, False
    if proven:
        return replace(best, status="optimal", lower_bound=best.cost.total), False
    if proof.finished:
        note(_TOO_FINE)
    return replace(best, lower_bound=min(tidy(proof.bound), best.cost.total) or None), False


def _prove(
    project: Project,
    proof: "_Proof",
    parameters: Parameters,
    control: Control,
    note: Callable[[str], None],
) -> bool:
    """By the dynamic programme if it suits. The MILP takes over where that runs out of room."""
    from levelot.exact.dp import _solver

    reason = None if parameters.solver else _reason_against_dp(project, parameters, control)
    if parameters.solver != "milp" and not reason:
        try:
            proven = proof.prove(_solver.reports)
        except TooLarge as cause:
            reason = f"gave up: {cause}"
        else:
            note("The solver is the dynamic programme (dp).")
            return proven
    if reason and (parameters.solver == "dp" or not _suits_the_milp(project)):
        note(f"The dynamic programme (dp) {reason}. This is the best plan found until then.")
        return False
    note(f"The solver is the MILP{f', since the dynamic programme (dp) {reason}' if reason else ''}.")
    return proof.prove(reports)


class _Proof:
    """The best plan so far, and what is known of the optimum."""

    def __init__(
        self, project: Project, start: Plan, control: Control, sequential: bool, memory: float
    ) -> None:
        self._memory = memory
        self._project, self._control, self._sequential = project, control, sequential
        self.best, self.bound, self.nothing_fits, self.finished = start, 0.0, False, False
        if self.fits:
            control.record(start.cost.total)

    @property
    def fits(self) -> bool:
        return self.best.status != "overloaded"

    def prove(self, solver: _Solver) -> bool:
        """Whether the best plan is then proven the cheapest."""
        levelled = not self._sequential or self._minimise(solver, leveling_only=True)
        return (levelled or (self.fits and self.finished)) and self._minimise(solver) and levelled

    def _minimise(self, solver: _Solver, leveling_only: bool = False) -> bool:
        while not (self.fits and self._cost(leveling_only) == 0):
            self.finished = False
            if self._control.must_stop:
                return False
            request = self._request(leveling_only)
            least, cost = self._search(solver, request), self._cost(leveling_only)
            self.finished = least is not None
            if not self.fits or self.nothing_fits:
                return False
            if least is not None and abs(least - cost) <= _PRECISION * cost:
                return True
            if request.start and not _differ(cost, request.expected_cost, _STALE):
                return False
        return True

    def _cost(self, leveling_only: bool) -> float:
        return leveling_cost(self.best.cost) if leveling_only else self.best.cost.total

    def _request(self, leveling_only: bool) -> Request:
        return Request(
            project=self._project,
            leveling_only=leveling_only,
            most_leveling=self._cost(True) if self._sequential and not leveling_only else None,
            start=self.best if self.fits else None,
            expected_cost=self._cost(leveling_only),
            stop_at=time.time() + self._control.seconds_left,
            seed=self._control.seed % 2**31,
            jobs=self._control.jobs,
            memory=self._memory,
        )

    def _search(self, solver: _Solver, request: Request) -> float | None:
        """The solver's minimum, if it gets that far."""
        least = None
        with closing(solver(request, lambda: self._control.must_stop)) as stream:
            for report in stream:
                self._take(report)
                least = report.least
                cost = self._cost(request.leveling_only)
                if self.fits and _differ(cost, request.expected_cost, _VERY_STALE):
                    return None
        return least

    def _take(self, report: Report) -> None:
        # No cost is negative, so a bound on the leveling cost is one on the total too.
        self.bound = max(self.bound, report.bound or 0)
        self.nothing_fits |= report.nothing_fits
        if report.stage:
            self._control.announce(report.stage)
        if report.schedule is not None:
            plan = build_plan(self._project, report.schedule)
            if rank(plan, self._sequential) < rank(self.best, self._sequential):
                self.best = plan
                if self.fits:
                    self._control.record(plan.cost.total)


def _differ(cost: float, other: float, factor: float) -> bool:
    return max(cost, other) > factor * min(cost, other)
