"""What goes to a solver, and what comes back."""

import math
from dataclasses import dataclass

from levelot.model._plan import Plan, Schedule
from levelot.model._project import Project


@dataclass(frozen=True, kw_only=True)
class Request:
    """One minimisation: of the total cost, or of the leveling cost alone."""

    project: Project
    leveling_only: bool = False
    # Admit only the schedules whose leveling cost is no more than this.
    most_leveling: float | None = None
    # A plan within all limits, if one is known.
    start: Plan | None = None
    # About what the answer costs. A poor guess weakens the bounds, and never makes them false.
    expected_cost: float
    # As `time.time()` counts.
    stop_at: float
    seed: int = 0
    # For the dynamic programme: its threads, and the bytes that its tables may take.
    jobs: int = 1
    memory: float = math.inf


@dataclass(frozen=True, kw_only=True)
class Report:
    """`bound` has a wide margin for tolerances. `least`, from a search that finished, has a narrow one."""

    schedule: Schedule | None = None
    bound: float | None = None
    least: float | None = None
    nothing_fits: bool = False
    # What the solver is at, to show the user.
    stage: str | None = None


class SolverFailure(Exception):
    """The solver ended without an answer. The message completes "The solver ..."."""
