"""Build the MILP and run HiGHS on it. This is the program of the solver's own process.

It reads one pickled `Request` from standard input, and writes a pickled `Report` whenever it knows more.
PuLP's own status and values are not to be trusted after a time limit, so they are read from HiGHS itself.
"""

import math
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
import pulp

from levelot.exact._conditioning import Objective, at_most
from levelot.exact._messages import Report, Request
from levelot.exact._model import Model
from levelot.exact._size import is_time_cost
from levelot.exact._time_cost import TimeCostModel

_STATUS = highspy.HighsModelStatus
# A bound is reported again when it has risen by this part.
_WORTH_REPORTING = 1e-4


def solve_request(request: Request, report: Callable[[Report], None]) -> None:
    project = request.project
    model = (
        TimeCostModel(project) if is_time_cost(project) else Model(project, True, not request.leveling_only)
    )
    if request.most_leveling is not None:
        for row in at_most(model.leveling, request.most_leveling):
            model.problem.addConstraint(row)
    objective = Objective(model.cost, request.expected_cost)
    model.minimise(objective.terms)
    highs = _loaded(model, request)
    if request.start is not None:
        _start_from(highs, model.values_in(request.start), request.stop_at)
    reported = 0.0

    def note_bound(value: float) -> None:
        nonlocal reported
        if reported * (1 + _WORTH_REPORTING) < value < math.inf:
            reported = value
            report(Report(bound=objective.bound(value)))

    def note_solution(values: Any) -> None:
        report(Report(schedule=model.schedule(values)))

    highs.cbMipImprovingSolution.subscribe(lambda event: note_solution(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(lambda event: note_bound(event.data_out.mip_dual_bound))
    status, info = _run(highs, request.stop_at), highs.getInfo()
    if status == _STATUS.kOptimal:
        note_solution(highs.getSolution().col_value)
        value = min(info.mip_dual_bound, info.objective_function_value)
        report(Report(bound=objective.bound(value), least=objective.least(value)))
    # No cost can be negative, so the model is never unbounded.
    elif status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
        report(Report(nothing_fits=True))
    elif status != _STATUS.kTimeLimit:
        sys.exit(f"HiGHS: {highs.modelStatusToString(status)}")


def _loaded(model: Model | TimeCostModel, request: Request) -> Any:
    solver = pulp.HiGHS(msg=False, gapRel=0, gapAbs=1e-6, threads=1, random_seed=request.seed)
    solver.createAndConfigureSolver(model.problem)
    solver.buildSolverModel(model.problem)
    return model.problem.solverModel


def _run(highs: Any, stop_at: float) -> Any:
    highs.setOptionValue("time_limit", max(stop_at - time.time(), 0.01))
    highs.run()
    return highs.getModelStatus()


def _start_from(highs: Any, values: dict[pulp.LpVariable, float], stop_at: float) -> None:
    """Complete the start in a solver of its own.

    Given a partial start, HiGHS completes it by a search whose bounds reach the callbacks, and are false.
    """
    fixed = highspy.Highs()
    fixed.passOptions(highs.getOptions())
    fixed.passModel(highs.getModel())
    for variable, value in values.items():
        fixed.changeColBounds(variable.index, value, value)
    if _run(fixed, stop_at) == _STATUS.kOptimal:
        solution = np.array(fixed.getSolution().col_value)
        highs.setSolution(len(solution), np.arange(len(solution), dtype=np.int32), solution)


def _leave_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


def main() -> None:
    # Whatever a library prints must not get among the reports.
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    request = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_leave_with_parent, daemon=True).start()

    def report(news: Report) -> None:
        pickle.dump(news, channel)
        channel.flush()

    solve_request(request, report)


if __name__ == "__main__":
    main()
