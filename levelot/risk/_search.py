"""The search for the plan with the least mean cost, and its trial on draws that the search never saw."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from levelot.checking._check import check
from levelot.evaluation._guide import guide_for
from levelot.evaluation._plans import build_plan
from levelot.heuristics._control import Control
from levelot.heuristics._steering import Anchors
from levelot.heuristics._team import Team
from levelot.model._errors import some
from levelot.model._items import Activity
from levelot.model._plan import Plan, schedule_of
from levelot.model._project import Project
from levelot.results._risk import Risk
from levelot.results._words import counted, number
from levelot.risk._carrying import Carrier
from levelot.risk._durations import Durations
from levelot.risk._lookups import Lookups
from levelot.risk._orders import with_timed_orders
from levelot.risk._outcomes import Trial, batch_size, estimate
from levelot.risk._settings import DEFAULT_RUNS, RiskSettings
from levelot.risk._simulate import Bench, priced, unheld_early_start
from levelot.risk.anneal._annealer import Annealer, StintPlanner
from levelot.risk.anneal._choices import has_crew_rules
from levelot.risk.anneal._ensemble import Ensemble
from levelot.risk.anneal._setup import Setup

# The ordinary search gets this share of a run, and up to the second when hardly any duration varies.
_ORDINARY_SHARE, _MOST_ORDINARY_SHARE = 0.1, 0.9
# From this chance that a duration is not the planned one, the search here has all the heat and time it can.
_MUCH_VARIATION = 0.1
# A trial has fewer runs where it would take more than this part of the time limit.
_TRIAL_SHARE, _LEAST_RUNS = 0.04, 200
# About what one run takes, for each activity or rate, and for each period of a resource.
_SECONDS_A_RATE, _SECONDS_A_PERIOD = 1e-7, 8e-9
# For each activity: laying a plan out for a trial, or turning the best choices into plans and checking one.
_SECONDS_AN_ACTIVITY = 1.2e-4
# Three plans are tried, and setting the search up takes as long as a fourth. A moment is always granted.
_FIXED_TRIALS, _MOMENT = 4, 0.5
# With fewer moves for each activity than this, more time gains much.
_FEW_MOVES = 2000
_ORDER_RUNS, _ORDER_TRIALS, _ORDER_SHARE = 200, 24, 0.06
# Runs are priced this far past the latest end of the early start and the allowed slip.
_REACH_FACTOR = 1.15


def lack_of_time(project: Project, control: Control) -> str | None:
    """A warning, if drawing and pricing the fewest runs would alone break the time limit."""
    trial = _LEAST_RUNS * _seconds_a_run(project) + _SECONDS_AN_ACTIVITY * len(project.activities)
    if (needed := _FIXED_TRIALS * trial) <= max(control.seconds_left, _MOMENT):
        return None
    return (
        f"Warning: the time limit of {control.time_limit:g} s is too short for --spread, which needs "
        f"about {math.ceil(needed):,} s on this project before it searches at all. This plan is for exact "
        "durations, and its slip is not known; `levelot risk` measures it."
    )


def ordinary_share(project: Project, settings: RiskSettings) -> float:
    calm = 1 - _variation(Durations(project, settings.factors))
    return _ORDINARY_SHARE + (_MOST_ORDINARY_SHARE - _ORDINARY_SHARE) * calm


def load_kernels() -> None:
    """Compile or load the search, so that no time limit pays for it."""
    project, random = Project([Activity("a", 1, delay_cost=1)]), np.random.default_rng(0)
    carrier = Carrier(project, unheld_early_start(project), Lookups())
    setup = Setup(carrier, Durations(project, None), 4, None, random)
    stint = StintPlanner(setup, 1, 1.0, random).stint(0, 0, 1, 0.0)
    Annealer(setup, np.zeros(1, np.uint8)).anneal(stint, setup.early_start)


def plan_for_variation(
    project: Project,
    settings: RiskSettings,
    ordinary: Plan,
    start_from: Plan | None,
    control: Control,
    anchors: Anchors | None = None,
    stated: Project | None = None,
) -> tuple[Plan, Risk]:
    """`ordinary` is the best plan for exact durations. The history starts afresh, with mean costs.

    If `project` has windows that the run has narrowed, `stated` has the dates that the trial is to watch.
    """
    control.start()
    control.history.clear()
    runs = _affordable_runs(project, control.time_limit)
    bench = Bench(_with_dates_of(project, stated or project), settings.factors, runs, control.seed)
    given, notes = _usable(project, start_from, ordinary)
    with Team(control) as team:
        search = _Contest(project, bench, settings.max_slip(project), team, control, anchors)
        plan, risk = search.result(ordinary, given)
    return plan, replace(risk, notes=(*notes, *risk.notes))


def _seconds_a_run(project: Project) -> float:
    rates = sum(np.size(rate) for activity in project.activities for rate in activity.uses.values())
    seconds = _SECONDS_A_RATE * (rates + len(project.activities))
    return seconds + _SECONDS_A_PERIOD * len(project.resources) * project.horizon


def _affordable_runs(project: Project, time_limit: float) -> int:
    runs = min(_TRIAL_SHARE * time_limit / _seconds_a_run(project), DEFAULT_RUNS)
    return max(int(runs) // 100 * 100, _LEAST_RUNS)


def _with_dates_of(project: Project, stated: Project) -> Project:
    pairs = list(zip(project.activities, stated.activities, strict=True))
    if all(own.latest_finish == other.latest_finish for own, other in pairs):
        return project
    return replace(project, activities=[replace(own, latest_finish=x.latest_finish) for own, x in pairs])


def _usable(project: Project, start_from: Plan | None, ordinary: Plan) -> tuple[Plan | None, list[str]]:
    """The plan to start from, if it has crew links. The ordinary search has had its schedule already."""
    if start_from is None or not has_crew_rules(start_from):
        return None, []
    own_orders = priced(project, replace(start_from, options=ordinary.options, status="feasible"))
    for plan in (own_orders, _laid_on(project, start_from)):
        if verdict := check(project, plan):
            return plan, []
    reason = some([*verdict.faults, *verdict.overloads], 1)
    return None, [f"The earlier plan's crew links are not used, since {reason}."]


def _laid_on(project: Project, plan: Plan) -> Plan:
    """The plan's schedule and crew links, with the project's best orders."""
    return replace(build_plan(project, schedule_of(project, plan)), follows=plan.follows, held=plan.held)


def _variation(durations: Durations) -> float:
    """From 0 to 1."""
    drawn = durations.typical() != durations.planned
    chance = float(drawn.mean(axis=1).sum() / (np.count_nonzero(durations.planned) or 1))
    return min(chance / _MUCH_VARIATION, 1)


class _Contest:
    def __init__(
        self,
        project: Project,
        bench: Bench,
        max_slip: float,
        team: Team,
        control: Control,
        anchors: Anchors | None,
    ) -> None:
        self._project, self._bench, self._max_slip = project, bench, max_slip
        self._team, self._control, self._anchors = team, control, anchors
        self._random = np.random.default_rng([control.seed, 1])

    def result(self, ordinary: Plan, given: Plan | None) -> tuple[Plan, Risk]:
        control = self._control
        plans = [unheld_early_start(self._project), ordinary, *([given] if given else [])]
        began = control.elapsed
        trials = self._team.run([partial(self._try_out, plan) for plan in plans])
        trial_seconds = (control.elapsed - began) / math.ceil(len(plans) / self._team.size)
        early = trials[0]
        rivals = list(zip(plans, trials, strict=True))
        notes = []
        if self._bench.durations.varies.any() and not control.called_off:
            moves_before = control.moves
            # Setting the search up takes as long as a trial, and its plan needs one too.
            if control.seconds_left > 2 * trial_seconds:
                found = self._found(plans[-1], early, trial_seconds)
                rivals.append((found, self._bench.try_out(found)))
            notes += self._haste_warnings(control.moves - moves_before)
        plan, trial = self._winner(rivals, early)
        control.own_objective = True
        if not control.history:
            control.record(trial.outcomes.mean_cost)
        risk = replace(self._bench.risk(trial, early), max_slip=self._max_slip, ordinary=trials[1].outcomes)
        if risk.slip > self._max_slip:
            notes.append(
                f"Warning: no plan was found that keeps both the limits and the allowed slip of "
                f"{number(self._max_slip)}; this one slips by {counted(risk.slip, 'period')}."
            )
        risk = replace(risk, notes=(*risk.notes, *notes))
        # A proof is about the cost on paper, and this plan is chosen by another.
        return replace(plan, status=plan.status.replace("optimal", "feasible"), lower_bound=None), risk

    def _haste_warnings(self, moves: int) -> list[str]:
        control, each = self._control, moves // len(self._project.activities)
        if each >= _FEW_MOVES or control.stopped_by != "time limit":
            return []
        return [
            f"Warning: the time limit of {control.time_limit:g} s was too short for --spread, which "
            f"tried {counted(each, 'move')} for each activity and needs at least {_FEW_MOVES:,}. "
            "More time may find a plan that holds much better."
        ]

    def _try_out(self, plan: Plan, _thread: int) -> Trial:
        return self._bench.try_out(plan)

    def _found(self, start: Plan, early: Trial, trial_seconds: float) -> Plan:
        """The first of the search's plans that keeps the slip in the trial's runs too, or else its last."""
        project, control, bench = self._project, self._control, self._bench
        longest, spare = max(early.outcomes.finishes), project.horizon - project.cpm.length
        # Whatever is allowed, no plan that keeps the deadline as planned has a use for more than this.
        allowed = spare + min(math.floor(self._max_slip), project.horizon + longest)
        reach = int(_REACH_FACTOR * (longest + allowed)) + 8
        guide = guide_for(project)
        carrier = Carrier(guide, start if guide is project else _laid_on(guide, start), bench.lookups)
        setup = Setup(carrier, bench.durations, reach, self._anchors, self._random)
        latest = early.outcomes.p80_finish + allowed
        ensemble = Ensemble(setup, allowed, latest, self._team, control, self._random)

        closing = 2 * trial_seconds + _SECONDS_AN_ACTIVITY * len(project.activities)
        ordering = min(
            _ORDER_TRIALS * trial_seconds * _ORDER_RUNS / bench.runs, _ORDER_SHARE * control.time_limit
        )
        with control.limited_to(control.seconds_left - closing - ordering * bool(project.materials)):
            ensemble.search(heat=max(_variation(bench.durations), 0.2))
        plans = (plan if guide is project else _laid_on(project, plan) for plan in ensemble.plans())
        for plan in self._with_orders(plans, closing):
            if bench.p80_finish(plan) <= latest:
                break
        return plan

    def _with_orders(self, plans: Iterator[Plan], closing: float) -> Iterator[Plan]:
        project, control, bench, trials = self._project, self._control, self._bench, count(1)

        def may_go_on() -> bool:
            return (
                next(trials) < _ORDER_TRIALS and control.seconds_left > closing and not control.stop.is_set()
            )

        for plan in plans:
            if not project.materials or plan.status == "overloaded" or not may_go_on():
                yield plan
                continue
            carrier = Carrier(project, plan, bench.lookups)
            drawn = bench.durations.draw(self._random, min(_ORDER_RUNS, batch_size(carrier, bench.durations)))
            yield from with_timed_orders(carrier, drawn, may_go_on)

    def _winner(self, rivals: list[tuple[Plan, Trial]], early: Trial) -> tuple[Plan, Trial]:
        """The last, unless another keeps more of the rules or costs less beyond noise."""

        def breach(plan: Plan, trial: Trial) -> tuple[bool, float]:
            return plan.status == "overloaded", max(self._bench.slip(trial, early) - self._max_slip, 0)

        best = rivals[-1]
        for rival in reversed(rivals[:-1]):
            gain = estimate(best[1].totals - rival[1].totals)
            # The early start knows nothing of anchors, and an overloaded one is no rival on cost.
            is_fair = rival[1] is not early or not (self._anchors or rival[0].status == "overloaded")
            is_cheaper = is_fair and gain.mean > gain.standard_error
            if breach(*rival) < breach(*best) or (breach(*rival) == breach(*best) and is_cheaper):
                best = rival
        return best
