"""The steps of one run."""

import warnings
from contextlib import suppress
from dataclasses import replace
from typing import Any

from levelot._solving._default_shift import default_shift, within_default_shift
from levelot._solving._fitting import Fit, Leeway, has_limits, with_file_dates_lifted
from levelot._solving._limit_notes import limit_notes, remedies
from levelot._solving._mode_notes import mode_warnings
from levelot._solving._options import Options
from levelot._solving._overhead import best_by_deadlines
from levelot._solving._searcher import Searcher
from levelot._solving._supplying import supplied, supply_notes
from levelot._solving.replanning._matching import dates_of
from levelot._solving.replanning._replan import Earlier, Replan, fit_beside_frozen
from levelot._solving.replanning._stocktaking import stock_records, with_needs_and_waste
from levelot.checking._check import check, require_valid, schedule_faults
from levelot.checking._proofs import reason_nothing_fits
from levelot.checking._short_work import short_work_notes
from levelot.evaluation._plans import build_plan, early_start_plan
from levelot.model._changes import changed, staying_as_earlier
from levelot.model._deadlines import is_shortest
from levelot.model._errors import InputError, some
from levelot.model._modes import in_modes, least_length, with_room_as_given
from levelot.model._narrowing import with_windows_narrowed
from levelot.model._plan import Plan, early_start_schedule, schedule_of
from levelot.model._project import Project, has_modes, length_bound
from levelot.model._readings import as_plan_implies
from levelot.model._values import amount
from levelot.results._lateness import lateness_warnings
from levelot.results._plan_view import PlanView
from levelot.results._result import Result
from levelot.results._risk import Risk
from levelot.risk._settings import RiskSettings, risk_settings

# Rough seconds for laying out, pricing and checking: for each resource or material, and each of its periods.
_EACH_PROFILE, _EACH_CELL = 1e-4, 1e-6
_LEAST_WORTH_TELLING = 1.0
# When no plan fits, this part of the time is left for finding limits that work.
_REMEDY_SHARE = 0.5
# With an overhead and other costs, this part of the time may go to finding a short plan within the limits.
_SHORTENING_SHARE = 0.3
_TUNED = ("auto", "sa", "ga", "pso-sa")


class Run:
    """`_project` is what the result is for. `_searched` is that with the float that may be used."""

    def __init__(self, project: Project, options: Options) -> None:
        self._options, self.control = options, options.new_control(project)
        self._variation = risk_settings(project, options.spread, options.max_slip)
        penalty = 1 if options.move_penalty is None else amount(options.move_penalty, "--move-penalty")
        self._earlier = Earlier(options.replan, options.freeze, penalty) if options.replan else None
        if options.start_from:
            project = as_plan_implies(project, options.start_from.options)
        project = staying_as_earlier(options.applied_to(project), bool(options.replan))
        self._stock_records, supply_warnings = stock_records(project), list[str]()
        project = self._asked = supplied(project, self._earlier, supply_warnings)
        self._shortest, is_limited = is_shortest(options.deadline), "limit" in project.options
        # A re-plan's work waits for a delivery that is late, since it is too late to order another.
        is_awaited = any(material.on_order or material.lead_time for material in project.materials)
        may_wait = bool(self._earlier and project.data_date and is_awaited) and project.deadline is None
        self._leeway = Leeway(
            deadline=self._shortest or may_wait or (is_limited and "deadline" not in project.options),
            file_dates=self._shortest or is_limited,
        )
        if self._shortest:
            project = changed(project, deadline=max(least_length(project), 1))
        self._project = self._searched = project
        self._searcher = Searcher(project, options, self.control)
        self._notes = self._searcher.notes
        self._notes += supply_warnings
        of_modes = mode_warnings(
            project, dates_hold=not any(self._leeway) and "deadline" not in project.options
        )
        self._notes += of_modes
        for warning in (
            *self._searcher.warnings,
            *of_modes,
            *_overrun_warnings(project, self.control.time_limit),
        ):
            warnings.warn(warning, stacklevel=3)
        self._fit: Fit | None = None
        self._replan: Replan | None = None
        self._risk: Risk | None = None
        self._default_shift: int | None = None

    def result(self) -> Result:
        self._searcher.require_solvable(self._project)
        early = self._settle_dates()
        self._searcher.require_solvable(self._project)
        starts = [early, *self._given_start()]
        self._default_shift = default_shift(self._searched)
        self._searched = within_default_shift(
            self._searched, self._options.replan or self._options.start_from
        )
        if self._fit and self._fit.needs_no_change:
            starts.append(build_plan(self._searched, self._fit.schedule))
        if self._searched.overhead_cost and has_limits(self._searched) and not self._earlier:
            starts += self._short_start()
        if self._earlier:
            self._replan = Replan(self._searched, self._earlier, self._searcher)
            self._notes += self._replan.notes
        if self._variation:
            plan = self._plan_for_variation(self._variation, starts)
        else:
            plan = self._with_crew_links(self._ordinary_plan(starts))
        return self._checked_result(plan, early_start_plan(self._project) if early.modes else early)

    def _settle_dates(self) -> Plan:
        """Find a schedule within the limits, and let the dates give way that may. Returns the early start."""
        early = self._early_start()
        if has_limits(self._project) and early.status == "overloaded" and self._may_need_a_fit():
            self._fit = fit_beside_frozen(self._project, self._earlier, self._searcher, self._leeway)
        horizon = self._project.horizon
        if self._fit and not self._fit.needs_no_change and self._fit.is_within(self._leeway):
            self._project, self._fit = self._fit.applied_to(self._project), Fit(self._fit.schedule)
            early = self._early_start()
        fits = early.status != "overloaded" or (self._fit and self._fit.needs_no_change)
        may_differ = has_limits(self._project) or has_modes(self._project)
        if fits and may_differ and (self._shortest or self._project.horizon > horizon):
            self._note_shortest()
        return early

    def _early_start(self) -> Plan:
        self._searched = with_windows_narrowed(self._project)
        return build_plan(self._searched, early_start_schedule(self._searched), "early-start")

    def _may_need_a_fit(self) -> bool:
        """Not where the plan to start from fits. A re-plan whose dates are fixed looks for its own."""
        if self._earlier:
            return any(self._leeway)
        start, project = self._options.start_from, self._searched
        if start is None or schedule_faults(project, start):
            return True
        return build_plan(project, schedule_of(project, start)).status == "overloaded"

    def _note_shortest(self) -> None:
        project, length = self._project, self._project.horizon
        is_sure = length <= length_bound(project)
        # Modes that reach no shorter deadline may only not have been found.
        with suppress(InputError):
            is_sure = is_sure or bool(
                reason_nothing_fits(with_windows_narrowed(with_file_dates_lifted(project, length - 1)))
            )
        claim = "No shorter one exists" if is_sure else "A shorter one may exist"
        self._notes.append(f"The shortest duration found within the limits is {length} periods. {claim}.")

    def _given_start(self) -> list[Plan]:
        """The schedule of the plan to start from, with the best orders under this run's costs."""
        if (start := self._options.start_from) is None:
            return []
        if not (faults := schedule_faults(self._searched, start)):
            return [build_plan(self._searched, schedule_of(self._searched, start))]
        if not self._leeway.deadline:
            raise InputError(
                f"the plan to start from does not fit the project: {some(faults, 3)}. "
                "For a plan from before the project changed, use --replan"
            )
        self._notes.append("The plan to start from does not fit the shortest deadline, and was not used.")
        self._options = replace(self._options, start_from=None)
        return []

    def _short_start(self) -> list[Plan]:
        """Under limits, a search on costs seldom gains a period of overhead, since all must move for it."""
        project = self._searched
        if self._shortest or self._searcher.name == "exact" or self._options.has_own_objective:
            return []
        early = build_plan(project, early_start_schedule(project))
        if early.status != "overloaded" and not has_modes(project):
            return []
        tight = changed(project, deadline=max(least_length(project), 1))
        with self._searcher.share(_SHORTENING_SHARE if early.cost.total > early.cost.overhead else 1):
            fit = self._searcher.fit(tight, Leeway(deadline=True))
        if fit is None or (fit.deadline or 0) > project.horizon:
            return []
        plan = build_plan(project, fit.schedule)
        return [] if schedule_faults(project, plan) else [plan]

    @property
    def _is_length_open(self) -> bool:
        is_searched = self._searcher.name in _TUNED and not self._options.has_own_objective
        return is_searched and bool(self._searched.overhead_cost) and not self._shortest

    def _ordinary_plan(self, starts: list[Plan]) -> Plan:
        if self._replan:
            plan = self._replan.search([start for start in starts[1:] if start.status != "overloaded"])
            self._fit = self._fit or self._replan.fit
            return plan
        if any(start.status != "overloaded" for start in starts) or self._searcher.name == "exact":
            if self._is_length_open:
                return best_by_deadlines(self._searched, starts, self._searcher)
            return self._searcher.improve(self._searched, starts)
        with self._searcher.share(1 - _REMEDY_SHARE):
            plan = self._searcher.improve(self._searched, starts)
        return plan if plan.status == "overloaded" else self._searcher.improve(self._searched, [plan])

    def _plan_for_variation(self, settings: RiskSettings, starts: list[Plan]) -> Plan:
        from levelot.risk._search import lack_of_time, ordinary_share, plan_for_variation
        from levelot.risk._simulate import simulate

        is_ready = self._searcher.is_ready(self._searched)
        # A target or stagnation speaks of the mean cost, which the ordinary search does not know.
        criteria, self.control.criteria = self.control.criteria, ()
        if warning := lack_of_time(self._searched, self.control):
            self._notes.append(warning)
            return self._with_crew_links(self._ordinary_plan(starts))
        with self._searcher.share(ordinary_share(self._searched, settings)):
            plan = self._ordinary_plan(starts)
        self.control.criteria = criteria
        if not is_ready:
            self._notes.append("The run was stopped before any durations were drawn.")
            return plan
        # The search under varying durations keeps the modes that were chosen for exact ones.
        modes, replan = plan.modes, self._replan
        project = in_modes(replan.pinned if replan else self._searched, modes)
        given = replan.carried_with_crew_links if replan else self._options.start_from
        if replan:
            plan = build_plan(project, list(plan.segments.values()))
        plan, self._risk = plan_for_variation(
            project,
            settings,
            plan,
            given if given and given.modes.items() <= modes.items() else None,
            self.control,
            anchors=replan.anchors if replan else None,
            stated=in_modes(self._project, modes),
        )
        plan = replace(plan, modes=modes)
        plan = replan.unpinned(plan) if replan else plan
        if modes:
            stated, trial = replace(plan, options=self._project.options), self._risk
            again = simulate(
                self._project, stated, spread=self._options.spread, runs=trial.runs, seed=trial.seed
            )
            self._risk = replace(again, notes=trial.notes)
        self._notes += self._risk.notes
        return plan

    def _with_crew_links(self, plan: Plan) -> Plan:
        """They were chosen for one schedule, so they outlive a search only if that does."""
        source = self._options.replan or self._options.start_from
        if source is None or not (source.follows or not all(source.held.values())):
            return plan
        linked = replace(plan, follows=source.follows, held=source.held)
        is_same = (dict(plan.segments), dict(plan.modes)) == (dict(source.segments), dict(source.modes))
        if is_same and not check(self._searched, linked).faults:
            return linked
        self._notes.append(
            "The earlier plan's crew links are left out, as its schedule changed; --spread plans them anew."
        )
        return plan

    def _checked_result(self, plan: Plan, early: Plan) -> Result:
        project, control, searcher = self._project, self.control, self._searcher
        overloaded = plan.status == "overloaded"
        cause = reason_nothing_fits(self._searched) if overloaded else None
        advice = remedies(project, plan, self._fit, searcher, self._leeway) if overloaded else ()
        control.record(plan.cost.total, final=True)
        own_options: dict[str, Any] = ({"sequential": True} if searcher.sequential else {}) | (
            self._variation.options if self._variation else {}
        )
        if self._default_shift is not None:
            own_options["default_shift"] = self._default_shift
        plan = replace(
            plan,
            method=searcher.name,
            seed=control.seed,
            seconds=round(control.history[-1].seconds, 2),
            options=dict(project.options) | own_options,
            dates=dates_of(project, plan),
            kept=self._replan.kept(plan) if self._replan else {},
            materials=self._stock_records,
        )
        plan = with_needs_and_waste(project, plan)
        self._notes += supply_notes(project, plan, early)
        self._notes += [*limit_notes(project, plan), *short_work_notes(project, plan)]
        if searcher.name == "exact" and control.iterations < float("inf"):
            self._notes.append("The exact model counts no iterations; only the time limit binds it.")
        proven_infeasible = overloaded and (bool(cause) or searcher.proven_infeasible)
        only_later = self._fit and overloaded and self._fit.is_within(self._leeway._replace(deadline=True))
        result = Result(
            project=project,
            plan=require_valid(project, plan),
            early_start=replace(
                early, options=dict(with_room_as_given(project).options), dates=dates_of(project, early)
            ),
            history=tuple(control.history),
            generations=tuple(control.generations),
            stopped_by="proof" if plan.status == "optimal" or proven_infeasible else control.stopped_by,
            notes=tuple(dict.fromkeys(self._notes)),
            interrupted=control.stop.is_set(),
            proven_infeasible=proven_infeasible,
            workable_deadline=self._fit.deadline if self._fit and only_later else None,
            cause=cause or "",
            remedies=tuple(advice),
            risk=self._risk,
            replanned=self._replan.account(plan, self._asked) if self._replan else None,
        )
        return replace(result, notes=(*result.notes, *lateness_warnings(PlanView(result))))


def _overrun_warnings(project: Project, time_limit: float) -> list[str]:
    """For a project whose size alone will take the run well past its time limit."""
    profiles = len(project.resources) + len(project.materials)
    seconds = profiles * (_EACH_PROFILE + _EACH_CELL * project.horizon)
    if seconds < max(time_limit / 2, _LEAST_WORTH_TELLING):
        return []
    return [
        f"The time limit of {time_limit:g} s binds only the search. With {profiles:,} resources and "
        f"materials over {project.horizon:,} periods, pricing and checking a plan take roughly "
        f"{seconds:.0f} s more."
    ]
