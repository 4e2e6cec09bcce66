"""The options of a run as one value, which checks itself before any work is done."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

from joblib import cpu_count

from levelot._solving._own_heuristic import Heuristic
from levelot.heuristics._control import Control
from levelot.heuristics._stopping import stop_criteria
from levelot.heuristics.plain._method import PLAIN_METHODS, PlainMethod
from levelot.model._changes import Changes
from levelot.model._errors import InputError, shown, suggestion
from levelot.model._limits import default_time_limit
from levelot.model._plan import Plan
from levelot.model._project import Project
from levelot.model._values import amount, whole_between
from levelot.results._record import Generation, Progress
from levelot.risk._settings import Spread

METHODS = ("auto", "sa", "ga", "pso-sa", "exact", *PLAIN_METHODS)

_MOST_DEFAULT_JOBS = 16
_MOST_JOBS = 256


def name_of(method: str | PlainMethod | Heuristic) -> str:
    if isinstance(method, str | PlainMethod):
        return method if isinstance(method, str) else method.name
    function = getattr(method, "func", method)
    return getattr(function, "__name__", type(function).__name__)


@dataclass(frozen=True, kw_only=True)
class Options(Changes):
    """The keywords of `solve`, which says what each means."""

    method: str | PlainMethod | Heuristic = "auto"
    parameters: Mapping[str, float | str] | None = None
    sequential: bool = False
    seed: int = 0
    jobs: int | None = None
    time_limit: float | None = None
    iterations: int | None = None
    target: float | None = None
    stagnation: float | str | None = None
    start_from: Plan | None = None
    replan: Plan | None = None
    freeze: int | str | date | None = None
    move_penalty: float | None = None
    spread: Spread = None
    max_slip: float | str | None = None
    stop_when: Callable[[Progress], object] | None = None
    on_progress: Callable[[Progress], None] | None = None
    on_stage: Callable[[str], None] | None = None
    on_generation: Callable[[Generation], None] | None = None

    def __post_init__(self) -> None:
        if not (isinstance(self.method, PlainMethod) or callable(self.method) or self.method in METHODS):
            hint = suggestion(self.method, METHODS) or f"; it must be one of {', '.join(METHODS)}"
            raise InputError(f"unknown method {shown(self.method)}{hint}")
        if self.time_limit is not None and amount(self.time_limit, "the time limit") == 0:
            raise InputError("the time limit is 0; it must be above 0 seconds")
        for what, plan in (("start_from", self.start_from), ("replan", self.replan)):
            if plan is not None and not isinstance(plan, Plan):
                raise InputError(
                    f"{what} is {shown(plan)}; it must be a Plan, such as levelot.read_plan returns"
                )
        self._require_compatible()

    @property
    def has_own_objective(self) -> bool:
        return bool(getattr(self.method, "objective", None))

    @property
    def kind(self) -> str:
        """The method's name, which a caller's function cannot pass off as one of ours."""
        return "custom" if callable(self.method) else name_of(self.method)

    def new_control(self, project: Project) -> Control:
        name, time_limit, iterations = self.kind, self.time_limit, self.iterations
        if time_limit is None and (iterations is None or name == "exact"):
            time_limit = default_time_limit(project, name)
        jobs = min(cpu_count(), _MOST_DEFAULT_JOBS) if self.jobs in (-1, None) else self.jobs
        return Control(
            time_limit=math.inf if time_limit is None else float(time_limit),
            iterations=math.inf if iterations is None else whole_between(iterations, "iterations", 1, 10**18),
            seed=whole_between(self.seed, "the seed", 0, 2**63 - 1),
            jobs=whole_between(jobs, "jobs", 1, _MOST_JOBS),
            default_time_limit=self.time_limit is None and iterations is None,
            criteria=stop_criteria(name, self.target, self.stagnation, self.stop_when),
            on_progress=self.on_progress,
            on_stage=self.on_stage,
            on_generation=self.on_generation,
        )

    def _require_compatible(self) -> None:
        for option, value in (("--freeze", self.freeze), ("--move-penalty", self.move_penalty)):
            if value is not None and not self.replan:
                raise InputError(f"{option} applies to an earlier plan; name that with --replan")
        if self.replan and self.start_from:
            raise InputError("--replan starts from the earlier plan; leave out --start-from")
        if self.replan and callable(self.method):
            raise InputError("a heuristic of your own knows no penalty for moving work; leave out --replan")
        if self.spread is not None and self.sequential:
            raise InputError("--spread weighs crews and orders together; leave out --sequential")
        if self.spread is not None and self.has_own_objective:
            raise InputError("spread minimises the mean cost, so it cannot go with an objective of your own")
        needs = (
            ("--replan", self.replan, "penalty for moving work"),
            ("--spread", self.spread, "durations that vary"),
        )
        for option, given, need in needs:
            if given is not None and self.method == "exact":
                raise InputError(
                    f"the method exact knows no {need}; for {option} use a heuristic, such as auto"
                )
