"""`simulate`: carry a plan out under drawn durations, beside the early-start plan."""

from collections.abc import Iterator
from dataclasses import asdict, replace

import numpy as np

from levelot.checking._check import check
from levelot.evaluation._lot_sizing import tidy
from levelot.evaluation._plans import build_plan
from levelot.model._changes import changed_as_recorded
from levelot.model._costs import Cost, cost_parts
from levelot.model._errors import InputError, shown, some
from levelot.model._modes import in_modes, with_room_as_given
from levelot.model._plan import Plan, early_start_schedule
from levelot.model._project import Project
from levelot.results._risk import Risk
from levelot.risk._carrying import Carrier, Runs
from levelot.risk._durations import Durations
from levelot.risk._lookups import Lookups
from levelot.risk._outcomes import Tally, Trial, batch_size, estimate, p80
from levelot.risk._settings import DEFAULT_RUNS, Factors, Spread, check_draws, factors_from


def simulate(
    project: Project, plan: Plan, *, spread: Spread = None, runs: int = DEFAULT_RUNS, seed: int = 0
) -> Risk:
    """Carry a plan out under drawn durations, beside the early-start plan with nothing held.

    spread: factors such as (0.85, 1.35), for unfinished activities that have no `duration_range`. "file" uses
        only the project's own ranges. By default, the spread that the plan was solved with, or else "file".
    runs: how many sets of durations are drawn.
    seed: the same seed gives the same durations, whatever the plan.

    The changes that the plan records are repeated first. A plan that breaks a rule raises InputError.
    """
    if not isinstance(project, Project):
        raise InputError(
            f"the project is {shown(project)}; it must be a Project, such as levelot.read returns"
        )
    if not isinstance(plan, Plan):
        raise InputError(f"the plan is {shown(plan)}; it must be a Plan, such as levelot.read_plan returns")
    factors = factors_from(plan.options.get("spread") if spread is None else spread)
    runs, seed = check_draws(runs, seed)
    # Float that the plan keeps is there to be used when work overruns, so it sets no date to miss.
    project = changed_as_recorded(project, plan.options, narrowed=False)
    plan, notes = fitted(project, plan)
    bench = Bench(in_modes(project, plan.modes), factors, runs, seed)
    given = in_modes(with_room_as_given(project), {})
    early = (bench if given is project else Bench(given, factors, runs, seed)).try_out(
        unheld_early_start(given)
    )
    risk = bench.risk(bench.try_out(plan), early, given.cpm.length)
    return replace(risk, notes=(*notes, *risk.notes))


def unheld_early_start(project: Project) -> Plan:
    plan = build_plan(project, early_start_schedule(project), "early-start")
    return replace(plan, held={activity.id: False for activity in project.activities if activity.duration})


def priced(project: Project, plan: Plan) -> Plan:
    """The plan with the cost of its own segments and orders, if they can be priced."""
    if (cost := check(project, plan).cost) is None:
        return plan
    tidied = Cost(**{part: tidy(value) for part, value in asdict(cost).items()})
    return replace(plan, cost=tidied, cost_parts=cost_parts(project), lower_bound=None)


class Bench:
    """Puts any number of plans under the same draws."""

    def __init__(self, project: Project, factors: Factors | None, runs: int, seed: int) -> None:
        self._project, self._factors, self.runs, self._seed = project, factors, runs, seed
        self.durations, self.lookups = Durations(project, factors), Lookups()

    def try_out(self, plan: Plan) -> Trial:
        carrier = Carrier(self._project, plan, self.lookups)
        tally = Tally(carrier)
        for batch in self._batches(carrier):
            tally.add(batch)
        return tally.trial(self.durations)

    def p80_finish(self, plan: Plan) -> int:
        """Far quicker than a whole trial."""
        batches = self._batches(Carrier(self._project, plan, self.lookups))
        return int(p80(np.concatenate([runs.ends for runs in batches])))

    def _batches(self, carrier: Carrier) -> Iterator[Runs]:
        random, size = np.random.default_rng(self._seed), batch_size(carrier, self.durations)
        for done in range(0, self.runs, size):
            yield carrier.carry_out(self.durations.draw(random, min(size, self.runs - done)))

    def slip(self, trial: Trial, early: Trial, early_length: int = 0) -> int:
        """`early_length` is for an early start that is in other modes than the plan."""
        cpm = self._project.cpm
        return (trial.outcomes.p80_finish - cpm.horizon) - (
            early.outcomes.p80_finish - (early_length or cpm.length)
        )

    def risk(self, trial: Trial, early: Trial, early_length: int = 0) -> Risk:
        varying = int(self.durations.varies.sum())
        return Risk(
            plan=trial.outcomes,
            early_start=early.outcomes,
            saving=estimate(early.totals - trial.totals),
            runs=self.runs,
            seed=self._seed,
            spread=self._factors,
            varying=varying,
            deadline=self._project.horizon,
            slip=self.slip(trial, early, early_length),
            notes=() if varying else (self._why_nothing_varies(),),
        )

    def _why_nothing_varies(self) -> str:
        if self._factors or any(activity.duration_range for activity in self._project.activities):
            return (
                "Warning: no duration varies, since every unfinished activity's range rounds to its duration."
            )
        return (
            "Warning: no duration varies, since no activity has a duration_range. "
            "--spread 0.85,1.35 would give each a range."
        )


def fitted(project: Project, plan: Plan) -> tuple[Plan, list[str]]:
    """The plan with its cost under the project's prices, which may have changed since it was made."""
    verdict, notes = check(project, plan), []
    if verdict.faults and verdict.cost:
        stated, plan = plan.cost.total, priced(project, plan)
        notes.append(
            f"The costs that the plan states are not this project's: its total is {stated:,.10g}, and is now "
            f"{plan.cost.total:,.10g}. The project's costs are used."
        )
        verdict = check(project, plan)
    if verdict.faults:
        known = {activity.id for activity in project.activities}
        strange = plan.project != project.name or not known.issuperset(plan.segments)
        other = f"; it may be another project's, and was made for {plan.project!r}" * bool(
            strange and plan.project
        )
        raise InputError(
            f"the plan does not fit the project {project.name!r}: {some(verdict.faults, 3)}{other}"
        )
    if verdict.overloads:
        notes.append(f"Warning: the plan breaks a limit even as planned: {some(verdict.overloads, 1)}.")
    return plan, notes
