"""The exact method through `solve`. The MILP's solver has a process of its own."""

import os
import signal
import subprocess
import sys

import pytest

import levelot
from levelot import Activity, InputError, Material, Project, Resource
from levelot.exact import _process
from levelot.experiments import generate

COLD = {"method": "exact", "parameters": {"warm_start": 0, "solver": "milp"}}


def test_it_proves_an_optimum():
    result = levelot.solve(levelot.example("irlls-c"), **COLD)
    assert (result.status, result.cost.total, result.lower_bound) == ("optimal", 768, 768)


def test_it_takes_the_dynamic_programme_where_that_suits_and_shows_how_far_it_is():
    stages = []
    result = levelot.solve(levelot.example("irlls-c"), method="exact", on_stage=stages.append)
    assert (result.status, result.cost.total, result.lower_bound) == ("optimal", 768, 768)
    assert "The solver is the dynamic programme (dp)." in result.notes
    assert stages[-2:] == ["bounding 100%", "proving"]


def test_ctrl_c_leaves_a_true_bound_and_no_proof():
    def interrupt(stage):
        if stage == "bounding 100%":
            signal.raise_signal(signal.SIGINT)

    project = levelot.example("irlls-v")
    result = levelot.solve(project, method="exact", parameters={"warm_start": 0}, on_stage=interrupt)
    assert (result.status, result.interrupted) == ("feasible", True)
    assert 500 < result.lower_bound <= 998


def test_a_key_that_the_programme_does_not_take_goes_to_the_milp_or_is_refused():
    project = Project([Activity("a", 2, uses={"crane": 3})], resources=[Resource("crane", peak_cost=2)])
    result = levelot.solve(project, method="exact", parameters={"warm_start": 0})
    assert (result.status, result.cost.total) == ("optimal", 6)
    assert "MILP, since the dynamic programme (dp) does not take peak_cost" in result.notes[0]
    with pytest.raises(InputError, match="dp does not take peak_cost of resource 'crane'"):
        levelot.solve(project, method="exact", parameters={"solver": "dp"})
    with pytest.raises(InputError, match="solver is 'cplex'; it must be dp or milp"):
        levelot.solve(project, method="exact", parameters={"solver": "cplex"})


def test_a_project_with_too_many_steps_goes_to_the_milp(solver):
    solver("")
    result = levelot.solve(generate(20, seed=2), method="exact", parameters={"warm_start": 0, "memory": 0.1})
    assert "steps, too many for 0.1 GB" in result.notes[0]


def test_the_programme_takes_a_long_project_that_is_too_large_for_the_milp():
    chain = [Activity(f"a{n}", 60, predecessors=[f"a{n - 1}"] * (n > 0), uses={"sand": 1}) for n in range(10)]
    project = Project(chain, materials=[Material("sand", order_cost=50, holding_cost=1)])
    with pytest.raises(InputError, match="too large"):
        levelot.solve(project, **COLD)
    result = levelot.solve(project, method="exact", parameters={"warm_start": 0})
    assert (result.status, result.cost.total) == ("optimal", 60 * (50 + 45))


@pytest.fixture
def solver(monkeypatch):
    """Puts a program in the solver's place."""

    def replace_by(program):
        def start(errors):
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": errors}
            return subprocess.Popen([sys.executable, "-c", program], **pipes)

        monkeypatch.setattr(_process, "_start", start)

    return replace_by


def test_it_starts_from_a_heuristics_plan_unless_told_not_to(solver):
    solver("")
    project = generate(20, seed=1)
    warm = levelot.solve(project, method="exact", iterations=20_000, parameters={"solver": "milp"})
    cold = levelot.solve(project, **COLD)
    assert warm.cost.total < 0.95 * cold.cost.total
    assert cold.cost == cold.early_start.cost


@pytest.mark.parametrize(
    ("program", "cause"),
    [
        pytest.param(
            f"import os; os.kill(os.getpid(), {getattr(signal, 'SIGKILL', 9):d})",
            "signal 9, as happens when memory runs out",
            marks=pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal"),
        ),
        ("raise MemoryError('no room')", "MemoryError: no room"),
        ("import os; os.write(1, b'\\x80\\x04half a rep'); os._exit(3)", "exit code 3"),
    ],
)
def test_a_solver_that_dies_leaves_the_best_plan_and_a_note(solver, program, cause):
    project = levelot.example("leveling")
    start = levelot.solve(project, iterations=5_000, jobs=1).plan
    solver(program)
    result = levelot.solve(project, start_from=start, **COLD)
    assert (result.status, result.cost, result.lower_bound) == ("feasible", start.cost, None)
    assert any(cause in note for note in result.notes)


@pytest.mark.parametrize("name", ["milp", "dp"])
def test_it_proves_that_nothing_fits_where_counting_work_does_not(name):
    lifts = [Activity(name, 1, uses={"crane": 2}) for name in "abc"]
    project = Project(lifts, resources=[Resource("crane", capacity=3)], deadline=2)
    assert not levelot.solve(project, iterations=10_000).proven_infeasible
    result = levelot.solve(project, method="exact", iterations=10_000, parameters={"solver": name})
    assert (result.status, result.proven_infeasible, result.workable_deadline) == ("overloaded", True, 3)


def test_it_refuses_a_project_that_is_too_large():
    with pytest.raises(InputError, match="--method auto"):
        levelot.solve(generate(2000), method="exact")
