"""One run of an experiment: what it is given, what comes of it, and how it is carried out."""

import random
import signal
import sysconfig
import threading
import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import levelot
from levelot._solving._default_shift import within_default_shift
from levelot._solving._fitting import Leeway
from levelot._solving._options import Options
from levelot._solving._own_heuristic import best_plan_of, wants_start
from levelot._solving._searcher import Searcher
from levelot._solving._signals import Terminated, raise_terminated
from levelot.evaluation._plans import build_plan
from levelot.experiments._methods import Method
from levelot.experiments._variation import Variation, Varied, measured
from levelot.model._changes import changed
from levelot.model._errors import InputError, shown
from levelot.model._narrowing import with_windows_narrowed
from levelot.model._plan import Plan, early_start_schedule
from levelot.model._project import Project
from levelot.model._values import amount, whole
from levelot.results._record import Progress

DEFAULT_SECONDS = 5
# A run is late when it overruns its time limit by this part of it, and these seconds.
_GRACE_SHARE, _GRACE_SECONDS = 0.1, 0.05


@dataclass(frozen=True)
class Budget:
    time_limit: float | None
    iterations: int | None

    def is_overrun_by(self, seconds: float) -> bool:
        return self.time_limit is not None and seconds > self.time_limit * (1 + _GRACE_SHARE) + _GRACE_SECONDS


def budget_of(time_limit: float | None, iterations: int | None) -> Budget:
    if time_limit is None and iterations is None:
        return Budget(DEFAULT_SECONDS, None)
    if iterations is not None and (amount(iterations, "iterations") < 1 or iterations % 1):
        raise InputError(f"iterations is {shown(iterations)}; it must be a whole number of at least 1")
    if time_limit is not None and not amount(time_limit, "the time limit"):
        raise InputError("the time limit is 0; it must be more than 0 seconds")
    return Budget(time_limit and float(time_limit), iterations and int(iterations))


def seeds_of(seeds: int | Iterable[int]) -> list[int]:
    """A count stands for the seeds from 0 up."""
    if not isinstance(seeds, Iterable) or isinstance(seeds, str):
        return list(range(whole(seeds, "the number of seeds", least=1)))
    listed = [whole(seed, "a seed", least=0) for seed in seeds]
    if not listed or len(set(listed)) < len(listed):
        raise InputError(f"the seeds are {shown(listed)}; give at least one, and none twice")
    return listed


@dataclass(frozen=True)
class Run:
    """Everything that a result depends on. `project` already has the experiment's changes."""

    project: Project
    method: Method
    budget: Budget
    seed: int = 0
    start_from: Plan | None = None
    shortest: bool = False
    variation: Variation | None = None

    def project_of(self, plan: Plan) -> Project:
        """The project that its plan is for. Where the finish was open, the plan tells what was found."""
        project = changed(self.project, no_split=self.method.no_split, deadline=self.deadline)
        if not (self.shortest or "limit" in project.options):
            return project
        is_open = self.shortest or "deadline" not in project.options
        deadline = (plan.options if is_open else project.options).get("deadline")
        return changed(project, deadline=deadline, slipped=plan.options.get("slipped"))

    @property
    def deadline(self) -> str | None:
        return "shortest" if self.shortest else None


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A checked plan, or else the reason why there is none."""

    plan: Plan | None = None
    history: Sequence[Progress] = ()
    notes: Sequence[str] = ()
    error: str = ""
    varied: Varied | None = None

    @property
    def cost(self) -> float:
        """What the run is judged by: the plan's cost, or its mean where durations vary."""
        assert self.plan is not None
        return self.varied.cost["total"] if self.varied else self.plan.cost.total


def carry_out(run: Run) -> Outcome:
    """Only Ctrl-C escapes, so that a run cut short is never taken for a finished one."""
    try:
        outcome = _run_users_code(run) if run.method.has_users_code else _solve(run)
        if run.variation and outcome.plan and outcome.plan.status != "overloaded":
            varied, notes = measured(run.project, outcome.plan, run.variation)
            # What is proven for exact durations says nothing of the mean cost.
            plan = replace(outcome.plan, status="feasible", lower_bound=None)
            return replace(outcome, plan=plan, varied=varied, notes=(*outcome.notes, *notes))
        return outcome
    except (Exception, SystemExit) as error:
        return failure(error, users_line(error) if run.method.has_users_code else "")


def users_line(error: BaseException) -> str:
    """Where the error last passed through code that is neither ours, Python's nor a library's."""
    others = (
        Path(levelot.__file__).parent,
        *(sysconfig.get_path(n) for n in ("stdlib", "purelib", "platlib")),
    )
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        file = Path(frame.filename)
        # A compiled library names sources that are not there.
        if file.suffix != ".pyx" and not any(file.is_relative_to(str(other)) for other in others):
            return f" ({file.name}, line {frame.lineno}{f': {frame.line}' if frame.line else ''})"
    return ""


def failure(error: BaseException, place: str = "") -> Outcome:
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return Outcome(error=f"{kind}{error}{place}".encode(errors="backslashreplace").decode())


def _run_users_code(run: Run) -> Outcome:
    with _signals_escape():
        return _run_heuristic(run) if callable(run.method.search) else _solve(run)


def _solve(run: Run) -> Outcome:
    method: Any = run.method.search
    plans_for_it = run.method.can_plan_for_variation and not run.method.ordinary
    variation: Any = vars(run.variation) if run.variation and plans_for_it else {}
    result = levelot.solve(
        run.project,
        method=method,
        time_limit=run.budget.time_limit,
        iterations=run.budget.iterations,
        seed=run.seed,
        jobs=1,
        deadline=run.deadline,
        no_split=run.method.no_split,
        sequential=run.method.sequential,
        start_from=run.start_from,
        parameters=run.method.parameters or None,
        **variation,
    )
    if result.interrupted:
        raise KeyboardInterrupt
    return Outcome(plan=result.plan, history=tuple(result.history), notes=tuple(result.notes))


def _run_heuristic(run: Run) -> Outcome:
    heuristic, sequential = run.method.search, run.method.sequential
    assert callable(heuristic)
    whole_project = changed(run.project, no_split=run.method.no_split)
    project = within_default_shift(with_windows_narrowed(whole_project))
    options = Options(method=heuristic, seed=run.seed, jobs=1, **vars(run.budget))
    control = options.new_control(project)
    searcher, start = Searcher(project, options, control), build_plan(project, early_start_schedule(project))
    # Like ours, a heuristic is not charged for loading the compiled pricing, and is for finding its start.
    searcher.is_ready(project)
    if wants_start(heuristic) and start.status == "overloaded":
        fit = searcher.fit(project, Leeway())
        start = build_plan(project, fit.schedule) if fit and fit.needs_no_change else start
    with _global_seed(run.seed):
        plan = best_plan_of(heuristic, project, start, control, sequential)
    history = [*control.history, Progress(plan.seconds, control.moves, plan.cost.total)]
    return Outcome(plan=replace(plan, seed=run.seed, options=dict(whole_project.options)), history=history)


@contextmanager
def _signals_escape() -> Iterator[None]:
    """A heuristic that swallows Ctrl-C or SIGTERM, as `solve` inside it would, has still been cut short."""
    received: list[KeyboardInterrupt] = []

    def interrupt(number: int, _: object) -> None:
        received.append(Terminated() if number == signal.SIGTERM else KeyboardInterrupt())
        raise received[-1]

    usual = (signal.default_int_handler, signal.SIG_DFL, raise_terminated)
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    replaced = {n: signal.signal(n, interrupt) for n in numbers if signal.getsignal(n) in usual}
    try:
        yield
    finally:
        for number, handler in replaced.items():
            signal.signal(number, handler)
    if received:
        raise received[0]


@contextmanager
def _global_seed(seed: int) -> Iterator[None]:
    """A heuristic that draws from the global generators must not depend on what its worker ran before."""
    import numpy as np

    states = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed)
    try:
        yield
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])
