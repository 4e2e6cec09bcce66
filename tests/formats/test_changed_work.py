"""What is written back is what was planned: the file reads as the project that was solved."""

from datetime import date

import pytest

import levelot
from levelot import Activity, Cost, Material, Plan, Project
from levelot.formats._write_back import prepare
from levelot.model._changes import changed
from levelot.model._plan import early_start_schedule
from tests.formats.test_write_back import Site
from tests.planning_files import staffed_xer
from tests.running_sites import FORMATS, Job, as_ms_xml

JOBS = [
    Job("A", 24, (("Crew", 2),), begun=True),
    Job("B", 32, (("Crew", 2), ("Steel", 40)), (("A", "FS", 0),)),
    Job("C", 16, (("Crane", 1),), (("B", "FS", 0),)),
    Job("D", 16, links=(("B", "SS", 0),)),
    Job("Z", 160),
]


def written_with(site, values):
    """The project that was planned, with `values` under the activities' names."""
    ids = {activity.name: activity.id for activity in site.project.activities}
    project = changed(site.project, set={ids[name[0]] + name[1:]: value for name, value in values.items()})
    segments = dict(zip((a.id for a in project.activities), early_start_schedule(project), strict=True))
    plan = Plan(project="", segments=segments, orders=[], cost=Cost())
    site.notes = prepare(site.source, site.out, site.project).save(project, plan)
    return project


def work(project):
    return [
        (a.id, a.duration, {name: rate for name, rate in a.uses.items() if rate}, window.es, window.ef)
        for a, window in zip(project.activities, project.cpm.windows, strict=True)
    ]


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize(
    "values",
    [
        {"B.duration": 2},
        {"B.duration": 7, "C.duration": 1, "D.duration": 3},
        {"B.Crew": 3.5, "B.Steel": 4},
        {"B.Crew": 0, "B.Crane": 2},
        {"D.Crew": 1, "D.Steel": 5},
        {"B.Crew": [1, 3, 0, 2]},
        {"A.duration": 7},
        {"A.duration": 1, "B.duration": 1},
    ],
    ids=str,
)
def test_the_file_takes_changed_durations_and_crews(tmp_path, form, values):
    site = Site(tmp_path, FORMATS[form](JOBS))
    if form != "ms-xml" and "A.duration" in values:
        # In P6 the running activity is one piece, whose first week is past.
        values = values | {"A.duration": values["A.duration"] + 5}
    planned = written_with(site, values)
    assert work(site.read_back()) == work(planned) != work(site.project)
    assert not [note for note in site.notes if "Warning" in note or "later than planned" in note]


@pytest.mark.parametrize("form", FORMATS)
def test_the_earlier_values_undo_a_change(tmp_path, form):
    site = Site(tmp_path, FORMATS[form](JOBS))
    before = site.project
    written_with(site, {"B.duration": 2, "B.Crew": 4, "B.Steel": 20})
    again = Site(tmp_path, site.out.read_bytes())
    written_with(again, {"B.duration": 4, "B.Crew": 2, "B.Steel": 10})
    assert again.read_back() == before


@pytest.mark.parametrize(
    ("text", "name", "crew"),
    [(staffed_xer(), "A", "crew"), (as_ms_xml(JOBS), "65 (done)", "Crew")],
    ids=["finished", "done part"],
)
def test_a_change_to_the_past_is_named_as_not_written(tmp_path, text, name, crew):
    site = Site(tmp_path, text)
    project = changed(site.project, set={f"{name}.{crew}": 5})
    notes = prepare(site.source, site.out, site.project).save(project, site.plan({}))
    assert any(note.startswith("Warning") and f"({name})" in note for note in notes)
    assert site.read_back() == site.project


def test_a_material_is_written_in_the_files_unit(tmp_path):
    steel = Material("Steel", unit="t")
    project = Project([Activity("B", 4, uses={"Steel": 2})], materials=[steel], start=date(2027, 3, 1))
    levelot.write(project, tmp_path / "own.xml")
    (tmp_path / "costs.csv").write_text("Material,Unit\nSteel,kg")
    site = Site(tmp_path, (tmp_path / "own.xml").read_bytes(), costs=tmp_path / "costs.csv")
    written_with(site, {"B.Steel": 3000})
    assert levelot.read(site.out).activities[0].uses == {"Steel": 3}
