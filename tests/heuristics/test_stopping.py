from itertools import combinations

import numpy as np
import pytest

import levelot
from levelot import InputError
from levelot.heuristics._control import Control, diversity
from levelot.heuristics._parameters import parameters_from
from levelot.heuristics._stopping import stop_criteria
from levelot.results._record import Progress

THESIS = levelot.example("irlls-v")
METHODS = ["auto", "sa", "ga", "pso-sa", "plain-ga", "plain-pso", "plain-sa"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"target": 1100}, "target"),
        ({"stagnation": "500 iterations"}, "stagnation"),
        ({"stop_when": lambda now: now.cost < 1100}, "callback"),
    ],
)
def test_every_heuristic_stops_early_says_why_and_keeps_its_best_plan(method, options, reason):
    iterations = 5000 if method.startswith("plain") else 10**6
    result = levelot.solve(THESIS, method=method, iterations=iterations, jobs=1, **options)
    assert (result.stopped_by, result.interrupted) == (reason, False)
    assert result.history[-1].iterations < iterations
    assert result.cost.total == min(entry.cost for entry in result.history)
    assert result.cost.total <= (result.early_start.cost.total if reason == "stagnation" else 1100)


def test_a_run_names_the_limit_that_it_reached():
    assert levelot.solve(THESIS, method="plain-sa", iterations=50, time_limit=1000).stopped_by == "iterations"
    assert (
        levelot.solve(THESIS, method="plain-sa", iterations=10**9, time_limit=0.02).stopped_by == "time limit"
    )


def test_stagnation_waits_for_a_plan_that_fits_and_for_the_end_of_a_round():
    (criterion,) = stop_criteria("sa", stagnation=2)
    assert not criterion.is_met(Progress(5, 10, np.inf), None)
    improved = Progress(6, 20, 100)
    steps = [(6.5, 20), (9, 20), (9.1, 30)]
    assert [criterion.is_met(Progress(*step, 100), improved) for step in steps] == [False, False, True]


def test_the_exact_model_has_no_rounds_to_wait_for():
    (criterion,) = stop_criteria("exact", stagnation="2s")
    assert criterion.is_met(Progress(3, 0, 100), Progress(0, 0, 100))


def test_a_callback_that_has_said_stop_is_not_asked_again():
    answers = [True]
    control = Control(criteria=stop_criteria("sa", stop_when=lambda now: answers.pop()))
    assert [control.must_stop, control.must_stop] == [True, True]


@pytest.mark.parametrize(
    "options",
    [
        {"target": "cheap"},
        {"stop_when": 3},
        *({"stagnation": x} for x in (0, -1, "soon", "nan", True, "3 days")),
    ],
)
def test_bad_criteria_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        levelot.solve(THESIS, **options)


@pytest.mark.parametrize("method", ["plain-ga", "plain-pso", "ga", "pso-sa", "sa"])
def test_populations_report_each_generation(method):
    seen = []
    iterations = 500 if method.startswith("plain") else 100_000
    result = levelot.solve(THESIS, method=method, iterations=iterations, jobs=1, on_generation=seen.append)
    assert len(seen) > 2
    assert tuple(seen) == result.generations
    assert result.generation_table()["number"].tolist() == list(range(1, len(seen) + 1))
    assert all(result.cost.total - 1e-6 <= each.best <= each.mean + 1e-6 for each in seen)


@pytest.mark.parametrize("seed", range(5))
def test_diversity_is_the_mean_share_in_which_two_members_differ(seed):
    traits = np.random.default_rng(seed).integers(3, size=(2 + 2 * seed, 7))
    assert diversity(traits) == pytest.approx(np.mean([a != b for a, b in combinations(traits, 2)]))


def test_a_parameter_that_does_not_apply_is_named():
    assert parameters_from({"population": 4, "hot": 9}).unused_by("ga") == []
    with pytest.warns(UserWarning, match="particles does not apply to the method plain-ga"):
        levelot.solve(THESIS, method="plain-ga", iterations=10, parameters={"particles": 4})
