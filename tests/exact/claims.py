"""Hold all that the exact method claims against enumeration.

For a longer campaign than the suite's: python -m tests.exact.claims FIRST_SEED LAST_SEED milp|dp
"""

import math
import sys
from collections import Counter
from random import Random
from typing import NamedTuple
from unittest.mock import patch

from levelot import Plan
from levelot._solving._proving import rank, solve_exactly
from levelot.checking._proofs import reason_nothing_fits
from levelot.evaluation._plans import build_plan
from levelot.exact._highs import solve_request
from levelot.exact.dp import _solver as dp
from levelot.heuristics._control import Control
from levelot.heuristics._parameters import Parameters
from levelot.model._costs import leveling_cost
from levelot.model._plan import early_start_schedule
from tests.enumeration import optimum, schedules, segments_of
from tests.exact.magnitudes import KINDS, rescaled
from tests.tiny_projects import EVERYTHING, tiny_project


class Claims(NamedTuple):
    plan: Plan
    nothing_fits: bool
    # Each is what a run would state if it were cut short at that moment.
    bounds: list
    notes: list


def milp_reports(request, _):
    """In this process, to save starting one for each project."""
    received = []
    solve_request(request, received.append)
    return received


def claims_on(project, start=None, sequential=False, control=None, solver="milp", **parameters):
    bounds, notes = [], []
    home = {"milp": "levelot._solving._proving.reports", "dp": "levelot.exact.dp._solver.reports"}[solver]
    reports = milp_reports if solver == "milp" else dp.reports

    def watched(request, must_stop):
        for report in reports(request, must_stop):
            bounds.extend(bound for bound in (report.bound, report.least) if bound is not None)
            yield report

    start, parameters = start or early_start(project), Parameters(solver=solver, **parameters)
    with patch(home, watched):
        found = solve_exactly(project, start, control or Control(60), sequential, notes.append, parameters)
    return Claims(*found, bounds, notes)


def early_start(project):
    return build_plan(project, early_start_schedule(project))


def fitting_plans(project):
    plans = (build_plan(project, segments_of(project, schedule)) for schedule in schedules(project))
    return [plan for plan in plans if plan.status != "overloaded"]


def cheapest_known(project, plans=None):
    """By enumeration's own pricing, or by the product's where rounding makes that lower."""
    return min([optimum(project), *(plan.cost.total for plan in plans or fitting_plans(project))])


def false_claims(project, claims, best):
    stated = [*claims.bounds, claims.plan.lower_bound or 0]
    faults = [f"the bound {bound!r} is above {best!r}" for bound in stated if bound > best * (1 + 2e-9)]
    if claims.plan.status == "optimal" and claims.plan.lower_bound != claims.plan.cost.total:
        faults.append("the optimum is not its own bound")
    if best < math.inf and (claims.nothing_fits or reason_nothing_fits(project)):
        faults.append("a plan fits")
    return faults


def odd_project(seed, solver):
    """Any mix of features, at any magnitudes."""
    random = Random(seed)
    features = [name for name in (*EVERYTHING, "no_crew_costs") if random.random() < 0.5]
    features = [name for name in features if solver == "milp" or name != "peak"]
    kind = KINDS[seed % len(KINDS)]
    return kind, rescaled(tiny_project(seed, features, most_schedules=150), kind, seed)


def trial(seed, solver):
    """The kind of magnitudes, the claims, and those that are false.

    A third start from the second-best plan, which is easily taken for the best. A third are sequential.
    """
    kind, project = odd_project(seed, solver)
    plans, way = fitting_plans(project), seed // len(KINDS) % 3
    best, start, sequential = cheapest_known(project, plans), None, way == 2 and bool(plans)
    if way == 1:
        dearer = (plan for plan in plans if plan.cost.total > best * (1 + 3e-9))
        start = min(dearer, key=lambda plan: plan.cost.total, default=None)
    if sequential:
        first = min(plans, key=lambda plan: rank(plan, sequential))
        best = first.cost.total
    claims = claims_on(project, start, sequential, solver=solver)
    faults = false_claims(project, claims, best)
    levels_worse = sequential and leveling_cost(claims.plan.cost) > leveling_cost(first.cost) * (1 + 2e-9)
    if levels_worse and claims.plan.status == "optimal":
        faults.append("another plan levels better")
    return kind, claims, faults


def main():
    tally = Counter()
    for seed in range(int(sys.argv[1]), int(sys.argv[2]) + 1):
        kind, claims, faults = trial(seed, sys.argv[3])
        if faults:
            tally[kind, "FALSE"] += 1
            print(f"seed {seed}, {kind}, {claims.plan.status}: {faults[-1]}", flush=True)
        tally[kind, "nothing fits" if claims.nothing_fits else claims.plan.status] += 1
    for (kind, outcome), count in sorted(tally.items()):
        print(kind, outcome, count)


if __name__ == "__main__":
    main()
