"""A deadline that is found or advised works, and a proof agrees with enumeration, whatever the options."""

import math
from dataclasses import replace
from random import Random

import pytest

import levelot
from levelot.model._changes import changed
from levelot.model._narrowing import with_windows_narrowed
from tests.enumeration import all_placements, costs_of, schedules
from tests.tiny_projects import tiny_project

QUICK = {"iterations": 30_000, "jobs": 1}


def any_fits(project):
    """None where there are too many schedules to tell."""
    project = with_windows_narrowed(project)
    if math.prod(map(len, all_placements(project))) > 2000:
        return None
    return any(sum(costs_of(project, schedule)) < math.inf for schedule in schedules(project))


def drawn(seed):
    random = Random(seed)
    project = tiny_project(seed, random.sample(["calendars", "splitting", "supply"], random.randint(0, 3)))
    project = replace(project, deadline=None)
    crew = project.resources[0].id
    rates = [rate for a in project.activities if a.duration for rate in [a.uses.get(crew, 0)]]
    most = max(max(rate) if isinstance(rate, tuple) else rate for rate in [1, *rates])
    options = {
        "limit": {crew: most + random.choice([0, 0, 1])},
        "keep_float": random.choice([None, 1, "50%"]),
    }
    if random.random() < 0.4:
        earlier = levelot.solve(project, deadline="+2", iterations=2000, jobs=1).plan
        options |= {"replan": earlier, "freeze": random.choice([None, 1, 3])}
    return project, options


@pytest.mark.parametrize("seed", range(30))
def test_what_is_said_of_a_deadline_is_true(seed):
    project, options = drawn(seed)
    changes = {name: options[name] for name in ("limit", "keep_float")}
    tight = levelot.solve(project, deadline="+0", **options, **QUICK)
    if tight.proven_infeasible:
        assert not any_fits(tight.project)
    if tight.workable_deadline:
        assert (
            levelot.solve(project, deadline=tight.workable_deadline, **options, **QUICK).status == "feasible"
        )

    found = levelot.solve(project, deadline="shortest", **options, **QUICK)
    if found.status == "overloaded":
        assert tight.status == "overloaded"
        assert not any(any_fits(changed(project, deadline=f"+{more}", **changes)) for more in range(3))
        return
    length = found.project.horizon
    assert levelot.check(project, found.plan)
    assert levelot.solve(project, deadline=length, **options, **QUICK).status == "feasible"
    is_claimed = any("No shorter one exists" in note for note in found.notes)
    if length > project.cpm.length and (is_claimed or options.get("freeze") is None):
        assert not any_fits(changed(project, deadline=length - 1, **changes))
