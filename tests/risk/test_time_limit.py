"""A search under varying durations keeps to its time and its iterations, and says when they were too few."""

from itertools import count
from types import SimpleNamespace

import pytest

import levelot
from levelot import Activity, Project, Resource
from levelot.experiments import generate
from levelot.heuristics import _control
from levelot.heuristics._control import Control
from levelot.risk._search import lack_of_time
from levelot.risk._simulate import Bench
from tests.risk.test_search import one_crew

SPREAD = (0.85, 1.35)


@pytest.fixture
def clock(monkeypatch):
    """It stands still, but for the seconds that each trial is said to take."""
    clock = SimpleNamespace(now=0.0, trial_seconds=0.0, trials=0)
    try_out = Bench.try_out

    def timed(bench, plan):
        clock.now, clock.trials = clock.now + clock.trial_seconds, clock.trials + 1
        return try_out(bench, plan)

    monkeypatch.setattr(_control, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(Bench, "try_out", timed)
    return clock


def test_a_large_project_needs_more_than_two_seconds():
    uses = {"crew": 2, "crane": 1}
    activities = [Activity(str(number), 5, uses=uses) for number in range(12_000)]
    project = Project(activities, resources=[Resource(name) for name in uses])
    assert "time limit of 2 s is too short" in lack_of_time(project, Control(time_limit=2))
    assert lack_of_time(project, Control(time_limit=60)) is None


def test_nothing_is_drawn_where_the_trials_alone_would_break_the_limit(clock):
    result = levelot.solve(generate(1200), spread=SPREAD, time_limit=0.5, iterations=20_000, jobs=1)
    assert (clock.trials, result.risk) == (0, None)
    assert result.history[-1].iterations > 10_000, "the ordinary search gets more than its usual tenth"
    assert result.plan.cost.total < result.early_start.cost.total
    assert any("time limit of 0.5 s is too short" in note for note in result.notes)


def test_no_search_begins_whose_plan_could_not_be_tried_in_time(clock):
    clock.trial_seconds = 2
    result = levelot.solve(one_crew(), spread=SPREAD, time_limit=6, iterations=3000, jobs=1)
    assert (clock.trials, clock.now) == (2, 4)
    assert any("time limit of 6 s was too short" in note and "0 moves" in note for note in result.notes)


@pytest.mark.parametrize(("moves_a_second", "is_short"), [(5000, True), (25_000, False)])
def test_a_search_that_had_few_moves_says_so(monkeypatch, moves_a_second, is_short):
    """Here the clock goes by the moves, and by a little for each look at it."""
    looks = count()
    elapsed = property(lambda control: control.moves / moves_a_second + 1e-5 * next(looks))
    monkeypatch.setattr(Control, "elapsed", elapsed)
    result = levelot.solve(generate(30, materials=0), spread=SPREAD, time_limit=6, jobs=1)
    assert any("time limit of 6 s was too short" in note for note in result.notes) == is_short
    assert result.history[-1].seconds < 6.3
    assert result.risk.plan.mean_cost < result.risk.ordinary.mean_cost


@pytest.mark.parametrize("method", ["plain-ga", "plain-pso", "plain-sa"])
def test_a_plain_method_copes_with_a_share_of_the_iterations_that_is_not_whole(method):
    project = generate(12)
    result = levelot.solve(project, method=method, spread=SPREAD, iterations=1005, jobs=2)
    assert levelot.check(project, result.plan)
    assert result.risk is not None
    assert (result.stopped_by, result.history[-1].iterations) == ("iterations", 1005)
