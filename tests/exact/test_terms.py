"""The MILP knows a supplier's terms."""

import math
import time

import pytest

from levelot.exact._highs import solve_request
from levelot.exact._messages import Request
from tests.enumeration import optimum
from tests.tiny_projects import mix_of_limits, tiny_project


@pytest.mark.parametrize("seed", range(24))
def test_its_minimum_equals_enumeration(seed):
    limits = ("terms", *mix_of_limits(4 * seed % 16), *["calendars"] * (seed % 3 == 0))
    project = tiny_project(seed, limits, most_schedules=60)
    best, reports = optimum(project), []
    request = Request(
        project=project,
        leveling_only=False,
        most_leveling=None,
        start=None,
        expected_cost=min(best, 1000),
        stop_at=time.time() + 60,
        seed=0,
    )
    solve_request(request, reports.append)
    least = math.inf if reports[-1].nothing_fits else reports[-1].least
    assert least == pytest.approx(best, abs=1e-5)
