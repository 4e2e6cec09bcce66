"""A comparison shows what would otherwise let a worse method win."""

import math
import time

import pytest

import levelot
from levelot import Activity, Project, Resource
from levelot.experiments import compare, paired_tests, plot_convergence, plot_gaps, summary
from tests.experiments.helpers import early_start, sample

EXAMPLE = levelot.example("irlls-v")


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_a_run_that_overruns_its_limit_is_flagged_everywhere():
    def slow(project, **_):
        time.sleep(0.1)
        return sample(project, seed=0, iterations=50)

    runs = compare(EXAMPLE, [slow], seeds=2, time_limit=0.005, jobs=1)
    assert runs["late"].all()
    assert (summary(runs).loc[0, "late"], summary(runs).loc[0, "seconds"] >= 0.1) == (2, True)
    assert "2 runs of slow overran the time limit of 0.005 s" in runs.attrs["notes"][0]
    assert legend_of(plot_gaps(runs))[0] == "slow (late: 2 of 2)"
    assert not compare(EXAMPLE, [slow], seeds=1, time_limit=1000, jobs=1)["late"].any()


def test_a_run_without_a_plan_is_a_loss():
    def flaky(project, *, seed, **_):
        return sample(project, seed=0, iterations=50) if seed < 6 else 1 / 0

    runs = compare(EXAMPLE, [flaky, early_start], seeds=20, iterations=1, jobs=1)
    test = paired_tests(runs).iloc[0]
    assert list(test[["pairs", "wins", "losses", "no_plan", "other_no_plan"]]) == [20, 6, 14, 14, 0]
    assert math.isnan(test["t_test_p"])
    assert list(paired_tests(runs, by="project").loc[0, ["wins", "losses"]]) == [0, 1]
    assert legend_of(plot_convergence(runs)) == ["flaky (no plan: 14 of 20)", "early_start"]


def test_a_reference_of_0_keeps_the_dearer_runs():
    work = [Activity(name, 1, uses={"crew": 1}) for name in "ab"]
    project = Project(work, resources=[Resource("crew", excess_cost=5, excess_above=1)], deadline=2)
    runs = compare(project, ["sa", early_start], seeds=3, iterations=2000, jobs=1)
    assert list(summary(runs)["gap_percent"]) == [0, math.inf]
    assert list(summary(runs)["excess"]) == [0, 5]
    assert list(paired_tests(runs).loc[0, ["pairs", "wins", "losses"]]) == [3, 3, 0]
    assert [text.get_text() for text in plot_gaps(runs).axes[0].texts] == ["3 above 0"]
    assert [line.get_ydata()[-1] for line in plot_convergence(runs).axes[0].lines] == [0, 5]


def test_convergence_by_iterations_ends_at_the_budget():
    runs = compare(EXAMPLE, ["plain-sa", early_start], seeds=1, iterations=300, jobs=1)
    figure = plot_convergence(runs, by="iterations")
    assert [line.get_xdata()[-1] for line in figure.axes[0].lines] == pytest.approx([300, 1])
    assert legend_of(figure) == ["plain-sa", "early_start"]
