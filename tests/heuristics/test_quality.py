"""A search with a fixed number of moves must not get clearly worse.

Each bar is 3% above the mean of these runs when it was set. A tenth of the moves misses it.
"""

from dataclasses import replace
from statistics import mean

import pytest

import levelot
from levelot.experiments import generate

MOVES = 600_000


def project_of(is_limited):
    project = generate(120, seed=7)
    if not is_limited:
        return project
    peaks = levelot.solve(project, iterations=1, jobs=1).resource_table()["early_start_peak"]
    crews = [replace(r, capacity=round(0.6 * peak)) for r, peak in zip(project.resources, peaks, strict=True)]
    return replace(project, resources=crews, deadline=round(1.3 * project.horizon))


def mean_cost(project, moves):
    results = [levelot.solve(project, iterations=moves, jobs=1, seed=seed) for seed in range(3)]
    assert {result.status for result in results} == {"feasible"}
    return mean(result.cost.total - result.cost.purchase for result in results)


@pytest.mark.parametrize(("is_limited", "bar"), [(False, 42_480), (True, 44_970)])
def test_a_search_of_120_activities_keeps_its_quality(is_limited, bar):
    project = project_of(is_limited)
    assert mean_cost(project, MOVES) < bar < mean_cost(project, MOVES // 10)
