"""A file that was written back keeps the plan when MPXJ schedules it again."""

import random
from importlib.util import find_spec
from pathlib import Path

import pytest

import levelot
from levelot.formats._write_back import prepare
from levelot.model._changes import changed
from levelot.model._project import timeline
from tests.planning_files import needs_mpxj
from tests.random_plans import random_plan
from tests.rescheduling import rescheduled
from tests.running_sites import FORMATS, TODAY, Job, random_jobs

pytestmark = [needs_mpxj, pytest.mark.skipif(not find_spec("jpype"), reason="JPype is not installed")]

FAULTS = Path(__file__).parents[1] / "faults"
SEEDS = range(6)
SMALL_FILES = [
    "outside/fixed-duration-gets-split.xml",
    "outside/two-shifts.xer",
    "outside/two-shifts.xml",
]
P6_FORMATS = ["xer", "p6-xml"]


def drawn(folder, form, seed):
    """Every other plan has a changed duration and crew."""
    rng = random.Random(seed)
    path = folder / f"{form}-{seed}.{form[-3:]}"
    path.write_text(FORMATS[form](random_jobs(rng)))
    project = levelot.read(path)
    one, other = (activity.id for activity in project.activities[-2:])
    values = {f"{one}.duration": 5, f"{other}.Crew": 5} if seed % 2 else {}
    planned = changed(project, set=values)
    return path, project, planned, random_plan(planned, rng, splits=form == "ms-xml", share=0.5)


def solved(path, read_with=(), **options):
    project = levelot.read(path, **dict(read_with))
    is_p6 = path.suffix == ".xer" or "p6-xml" in path.name
    result = levelot.solve(project, iterations=300, jobs=1, no_split=is_p6, **options)
    return path, project, result.project, result.plan


def two_projects(folder, form):
    """They share the crane, and the second was updated two days later."""
    jobs = [Job(code, 24, (("Crane", 1),), project=n) for code, n in (("A", 1), ("B", 2), ("C", 2), ("D", 1))]
    path = folder / f"two-{form}.{form[-3:]}"
    path.write_text(FORMATS[form](jobs, (TODAY, "2027-03-10T08:00:00")))
    return solved(path, {"project": "all"}, set={"Crane.capacity": 1}, deadline="shortest")


@pytest.fixture(scope="module")
def dates(tmp_path_factory):
    """By case: the first and last day of each activity that has not begun, in the plan and in MPXJ."""
    folder = tmp_path_factory.mktemp("rescheduled")
    cases = {(form, seed): drawn(folder, form, seed) for form in FORMATS for seed in SEEDS}
    cases |= {name: solved(FAULTS / name) for name in SMALL_FILES}
    cases |= {form: two_projects(folder, form) for form in P6_FORMATS}
    written = {}
    for case, (path, as_read, project, plan) in cases.items():
        written[case] = folder / f"back-{path.name}"
        prepare(path, written[case], as_read).save(project, plan)
    theirs, found = rescheduled(list(written.values())), {}
    for case, (_, _, project, plan) in cases.items():
        days, ours, mpxj = timeline(project), {}, {}
        for activity in (activity for activity in project.activities if not activity.progress):
            first, *others = plan.segments[activity.id]
            # MPXJ's scheduler closes the gaps of a split task, so only the start of one can be compared.
            ends = first[:1] if others else first
            ours[activity.name] = [days.start_of(period).date() for period in ends]
            mpxj[activity.name] = [
                moment.date() for moment in theirs[written[case]][activity.name][: len(ends)]
            ]
        found[case] = ours, mpxj
    return found


@pytest.mark.parametrize("form", FORMATS)
def test_any_plan_for_a_running_project_stays(dates, form):
    for seed in SEEDS:
        ours, theirs = dates[form, seed]
        assert len(ours) == 13 and theirs == ours, f"seed {seed}"


@pytest.mark.parametrize("case", [*SMALL_FILES, *P6_FORMATS])
def test_a_levelled_plan_stays(dates, case):
    ours, theirs = dates[case]
    assert ours and theirs == ours
