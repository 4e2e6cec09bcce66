import random
import re
from calendar import day_name
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import levelot
from levelot import Cost, InputError, Plan, Result
from levelot.evaluation._plans import build_plan
from levelot.formats._mspdi import write_project
from levelot.formats._source import Source
from levelot.formats._write_back import lifted, prepare
from levelot.model._plan import early_start_schedule, schedule_of
from levelot.model._project import timeline
from tests.formats.mspdi_schema import schema_faults
from tests.formats.test_mspdi_writer import random_project
from tests.planning_files import (
    ms_link,
    ms_task,
    mspdi,
    needs_mpxj,
    noted,
    p6_link,
    p6_task,
    staffed_xer,
    tag,
    xer,
)
from tests.random_plans import random_plan

MONDAY = {"early_start_date": "2027-03-01 08:00", "early_end_date": "2027-03-02 17:00"}
NO_CONSTRAINT = {"cstr_type": "", "cstr_date": ""}
LATER = {"A": [(3, 4)], "B": [(5, 5)]}


def chain(first=(), *others, **tables):
    """A takes two days, and B follows it. Z gives them float."""
    tasks = [
        p6_task("A", 16, **MONDAY | NO_CONSTRAINT | dict(first)),
        p6_task("B", 8),
        p6_task("Z", 80),
        *others,
    ]
    return xer(tasks, [p6_link("A", "B") | {"task_pred_id": 1, "proj_id": 1, "pred_proj_id": 1}], **tables)


def ms_chain(*parts, **first):
    dates = {"Start": "2027-03-01T08:00:00", "Finish": "2027-03-02T17:00:00"}
    return mspdi([ms_task(1, 16, **dates | first), ms_task(2, 8, ms_link(1)), ms_task(3, 80)], *parts)


class Site:
    """A planner's file, and the same with a plan written back."""

    def __init__(self, folder, text, **options):
        self.data = text if isinstance(text, bytes) else text.encode()
        suffix = ".xml" if b"<" in self.data[:6] else ".xer"
        self.source, self.out, self.options = (
            folder / f"site{suffix}",
            folder / "out" / f"site{suffix}",
            options,
        )
        self.out.parent.mkdir(exist_ok=True)
        self.source.write_bytes(self.data)
        self.project = levelot.read(self.source, **options)

    def plan(self, moves, **fields):
        ids = (activity.id for activity in self.project.activities)
        segments = dict(zip(ids, early_start_schedule(self.project), strict=True)) | moves
        return Plan(project="", segments=segments, orders=[], cost=Cost(), **fields)

    def write(self, moves, **fields):
        self.notes = prepare(self.source, self.out, self.project).save(
            self.project, self.plan(moves, **fields)
        )
        return self.out.read_bytes()

    def read_back(self):
        return levelot.read(self.out, **self.options)

    def edit(self, old, new):
        assert old.encode() in self.out.read_bytes()
        self.out.write_bytes(self.out.read_bytes().replace(old.encode(), new.encode(), 1))


def rows(data, name):
    body = data.decode().replace("\r", "").split(f"%T\t{name}\n")[1].split("%T")[0]
    fields, *lines = (line.split("\t") for line in body.splitlines() if line[:2] in ("%F", "%R"))
    return [{k: v for k, v in zip(fields[1:], line[1:], strict=False) if v} for line in lines]


def elements(data, path):
    root = ElementTree.fromstring(re.sub(rb' xmlns="[^"]*"', b"", data))
    return [{child.tag: child.text for child in element} for element in root.iterfind(path)]


def test_only_what_links_do_not_place_is_held(tmp_path):
    site = Site(tmp_path, chain())
    a, b, z = rows(site.write(LATER), "TASK")
    assert (a["cstr_type"], a["cstr_date"]) == ("CS_MSOA", "2027-03-03 08:00")
    assert (a["early_start_date"], a["early_end_date"]) == ("2027-03-03 08:00", "2027-03-04 17:00")
    assert [b, z] == rows(site.data, "TASK")[1:]
    assert site.read_back() == site.project
    assert noted(site.read_back(), "1 hold lifted")


@pytest.mark.parametrize("text", [chain(), staffed_xer(), ms_chain()], ids=["xer", "progress", "xml"])
def test_the_early_dates_change_no_byte(tmp_path, text):
    site = Site(tmp_path, text)
    assert site.write({}) == site.data


@pytest.mark.parametrize("codec", ["cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\r\n", "\n"])
@pytest.mark.parametrize("closing", ["%E\r\n", "%E", ""])
def test_all_other_lines_of_an_xer_keep_their_bytes(tmp_path, codec, line_end, closing):
    other = p6_task("A", 8, task_id=7, proj_id=2, task_name="Béton\r\ncoulé")
    text = chain({"task_name": "Maçon"}, other).replace("%E\r\n", closing).replace("\r\n", line_end)
    site = Site(tmp_path, text.encode(codec), project="DEPOT")
    written = site.write(LATER).decode(codec)
    untouched = [line for line in text.splitlines(keepends=True) if "Maçon" not in line]
    kept = [line for line in written.splitlines(keepends=True) if line in untouched]
    assert kept == untouched
    assert "Maçon" in written and set(re.findall("\r?\n", written)) == {line_end}
    assert site.read_back() == site.project


def test_a_start_at_noon_on_the_planned_day_needs_no_hold(tmp_path):
    site = Site(tmp_path, xer([p6_task("A", 12), p6_task("B", 4), p6_task("Z", 80)], [p6_link("A", "B")]))
    on_tuesday, on_wednesday = (rows(site.write({"B": [(n, n)]}), "TASK")[1] for n in (2, 3))
    assert (on_tuesday.get("cstr_date"), on_wednesday["cstr_date"]) == (None, "2027-03-03 08:00")


@pytest.mark.parametrize(
    ("kind", "outside", "slot"),
    [
        ("CS_MSOA", "SD_Both", {"external_early_start_date": "2027-03-03 08:00"}),
        ("CS_MEOB", "SD_None", {"cstr_type2": "CS_MSOA", "cstr_date2": "2027-03-03 08:00"}),
        ("CS_MSOA", "SD_None", {}),
    ],
)
def test_a_planners_constraint_is_never_overwritten(tmp_path, kind, outside, slot):
    own = {"cstr_type": kind, "cstr_date": "2027-03-01 08:00" if kind == "CS_MSOA" else "2027-03-10 17:00"}
    site = Site(tmp_path, chain(own, SCHEDOPTIONS=[{"proj_id": 1, "sched_outer_depend_type": outside}]))
    a, b, _ = rows(site.write(LATER), "TASK")
    assert {name: a[name] for name in a if name.startswith(("cstr", "external"))} == own | slot
    # Where A cannot be held, its link no longer puts B in place.
    assert ("cstr_type" in b, any("no room for a hold" in note for note in site.notes)) == (not slot,) * 2
    assert any("cannot be held" in note for note in prepare(site.source, site.out, site.project).notes) == (
        not slot
    )
    assert site.read_back() == site.project


def test_ms_project_holds_a_constrained_task_by_a_leveling_delay(tmp_path):
    site = Site(
        tmp_path, ms_chain(ConstraintType=4, ConstraintDate="2027-03-01T08:00:00", LevelingDelay=4800)
    )
    task = elements(site.write({"1": [(6, 7)], "2": [(8, 8)]}), "Tasks/Task")[0]
    assert (task["ConstraintType"], task["ConstraintDate"]) == ("4", "2027-03-01T08:00:00")
    assert (task["LevelingDelay"], task["LevelingDelayFormat"]) == (str(7 * 24 * 600), "8")
    assert site.read_back() == site.project


def test_a_manual_task_is_moved_by_its_dates(tmp_path):
    site = Site(tmp_path, ms_chain(Manual=1, ManualStart="2027-03-01T08:00:00"))
    task = elements(site.write({"1": [(3, 4)], "2": [(5, 5)]}), "Tasks/Task")[0]
    assert (task["Start"], task["ManualStart"], task.get("ConstraintType")) == (
        *["2027-03-03T08:00:00"] * 2,
        None,
    )
    assert site.read_back() == site.project


def test_the_rest_of_started_work_is_held(tmp_path):
    paused = {
        "act_start_date": "2027-03-01 08:00",
        "suspend_date": "2027-03-01 17:00",
        "resume_date": "2027-03-03 08:00",
    }
    site = Site(tmp_path, chain(paused, project={"last_recalc_date": "2027-03-02 08:00"}))
    a = rows(site.write({"A": [(4, 5)], "B": [(6, 6)]}), "TASK")[0]
    assert (a["cstr_type"], a["cstr_date"]) == ("CS_MEOA", "2027-03-05 17:00")
    assert site.read_back() == site.project

    site = Site(
        tmp_path,
        ms_chain(ActualStart="2027-03-01T08:00:00", ActualDuration="PT8H", Resume="2027-03-03T08:00:00"),
    )
    task = elements(site.write({"1": [(5, 5)], "2": [(6, 6)]}), "Tasks/Task")[0]
    assert (task["Start"], task["Resume"]) == ("2027-03-01T08:00:00", "2027-03-05T08:00:00")
    assert site.read_back() == site.project


@pytest.mark.parametrize(
    ("text", "moves", "old", "new"),
    [
        (chain(), LATER, "CS_MSOA\t2027-03-03", "CS_MSOA\t2027-03-04"),
        (
            ms_chain(),
            {"1": [(3, 4)], "2": [(5, 5)]},
            "<ConstraintDate>2027-03-03",
            "<ConstraintDate>2027-03-04",
        ),
    ],
    ids=["xer", "xml"],
)
def test_a_hold_that_the_planner_edited_is_theirs(tmp_path, text, moves, old, new):
    site = Site(tmp_path, text)
    site.write(moves)
    site.edit(old, new)
    assert site.read_back().activities[0].earliest_start == 4
    assert noted(site.read_back(), "edited since")


def test_marks_survive_new_keys_and_a_weeks_update(tmp_path):
    site = Site(tmp_path, chain((), p6_task("C", 8)))
    week_one = site.write({**LATER, "C": [(6, 6)]}, follows={"C": ["B"]}, held={"C": False}).decode()
    week_two = re.sub(r"\t6([567])\t", r"\t90\1\t", re.sub(r"\t6([567])\t", r"\t90\1\t", week_one))
    next_week = Site(tmp_path, week_two.replace("\tA\t16\t", "\tA\t24\t"))
    assert (
        next_week.project
        == Site(tmp_path, chain((), p6_task("C", 8)).replace("\tA\t16\t", "\tA\t24\t")).project
    )


@pytest.mark.parametrize("text", [chain(), ms_chain()], ids=["xer", "xml"])
def test_a_second_plan_replaces_the_first(tmp_path, text):
    site = Site(tmp_path, text)
    first, second = (activity.id for activity in site.project.activities[:2])
    again = Site(tmp_path, site.write({first: [(3, 4)], second: [(5, 5)]})).write({second: [(4, 4)]})
    assert b"2027-03-03" not in again
    assert len(re.findall(b"CS_MSOA|<ConstraintType>4", again)) == 1
    assert site.read_back() == site.project


def test_a_link_from_another_project_does_not_take_over_our_dates(tmp_path):
    site = Site(tmp_path, chain().replace("%E", "%R\t65\t999\tPR_FS\t0\r\n%E"))
    site.write(LATER)
    assert site.read_back() == site.project


def test_crew_links_take_the_place_of_holds(tmp_path):
    site = Site(tmp_path, chain((), p6_task("C; 5%, é", 8)))
    crew = {"follows": {"A": ["C; 5%, é"], "B": ["A"]}, "held": {"A": False, "B": False}}
    written = site.write({"A": [(2, 3)], "B": [(4, 4)]}, **crew)
    assert [(x["pred_task_id"], x["task_id"]) for x in rows(written, "TASKPRED")] == [
        ("65", "66"),
        ("67", "65"),
    ]
    assert b"CS_MSOA" not in written
    assert site.read_back() == site.project
    site.edit("65\t67\tPR_FS\t0", "65\t67\tPR_FS\t8")
    assert site.read_back().activities[0].predecessors[0].lag == 1


def test_ms_project_has_one_link_between_two_tasks(tmp_path):
    site = Site(
        tmp_path, mspdi([ms_task(1, 16), ms_task(2, 8, ms_link(1, Type=3)), ms_task(3, 8), ms_task(4, 80)])
    )
    crew = {"follows": {"2": ["1"], "3": ["2"]}, "held": {"2": False, "3": False}}
    written = site.write({"2": [(3, 3)], "3": [(4, 4)]}, **crew)
    assert [x["PredecessorUID"] for x in elements(written, "Tasks/Task/PredecessorLink")] == ["1", "2"]
    assert [x.get("ConstraintType") for x in elements(written, "Tasks/Task")] == [None, "4", None, None]
    assert site.read_back() == site.project


def test_a_split_is_a_gap_in_the_work(tmp_path):
    crew = tag("Resources", tag("Resource", UID=1, Name="crew"))
    work = tag("Assignments", tag("Assignment", UID=1, TaskUID=1, ResourceUID=1, Units=2, Work="PT32H0M0S"))
    site = Site(tmp_path, ms_chain(crew, work))
    written = site.write({"1": [(1, 1), (4, 4)], "2": [(5, 5)]})
    days = elements(written, "Assignments/Assignment/TimephasedData")
    assert [(x["Start"][8:10], x["Value"][:4]) for x in days] == [
        ("01", "PT16"),
        ("02", "PT0H"),
        ("03", "PT0H"),
        ("04", "PT16"),
    ]
    assert site.read_back() == site.project
    closed = Site(tmp_path, written).write({})
    assert [x["Start"][8:10] for x in elements(closed, "Assignments/Assignment/TimephasedData")] == [
        "01",
        "02",
    ]


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_all_else_in_an_xml_file_keeps_its_bytes(tmp_path, codec):
    text = ms_chain(Notes="<![CDATA[a > b]]>", Name="Бетон &#233;").replace(
        "<ID>", "<!-- <ID> --><ID note='>'>"
    )
    text = re.sub("<(/?)(?=[A-Z])", r"<\1ms:", text).replace("xmlns=", "xmlns:ms=").replace("\n", "\r\n\t")
    text = f'<?xml version="1.0" encoding="{codec.removesuffix("-sig")}"?>\r\n{text}'
    site = Site(tmp_path, text.encode(codec))
    written = site.write({"1": [(3, 4)], "2": [(5, 5)]}).decode(codec)
    ours = r"\s*<ms:(ConstraintType|ConstraintDate|ExtendedAttributes?|Start|Finish)>.*?</ms:\1>"
    assert "<ms:ConstraintType>4" in written
    assert re.sub(ours, "", written, flags=re.DOTALL) == re.sub(ours, "", text, flags=re.DOTALL)
    assert site.read_back() == site.project


@pytest.mark.parametrize(("seed", "period"), [(0, "hour"), (1, "day"), (2, "day"), (3, "week")])
def test_any_plan_gives_valid_xml_with_its_starts_that_reads_as_before(tmp_path, seed, period):
    rng = random.Random(seed)
    write_project(random_project(rng, period), tmp_path / "made.xml")
    site = Site(tmp_path, (tmp_path / "made.xml").read_bytes(), period=period)
    plan = random_plan(site.project, rng, splits=True, share=0.6)
    starts = {x["Name"]: x["Start"] for x in elements(site.write(plan.segments), "Tasks/Task")}
    for activity in site.project.activities:
        for first, _ in plan.segments[activity.id][:1]:
            assert starts[activity.name] == timeline(site.project).start_of(first).isoformat()
    assert not schema_faults(site.out)
    assert site.read_back() == site.project


def test_p6_puts_late_work_before_its_successor_and_so_does_the_plan(tmp_path):
    site = Site(tmp_path, chain({"cstr_type": "CS_ALAP"}))
    plan = build_plan(site.project, schedule_of(site.project, site.plan({"B": [(7, 7)]})))
    result = levelot.write_back(
        site.source, Result(project=site.project, plan=plan, early_start=plan), site.out
    )
    assert list(result.plan.segments["A"]) == [(5, 6)]
    assert levelot.check(site.project, result.plan).ok
    assert rows(site.out.read_bytes(), "TASK")[0]["cstr_type"] == "CS_ALAP"


@needs_mpxj
def test_p6_xml(tmp_path):
    def activity(code, hours, *parts):
        fields = {"Id": code, "Name": code, "ObjectId": ord(code), "PlannedDuration": hours}
        return tag("Activity", *parts, tag("RemainingDuration", str(hours)), CalendarObjectId=1, **fields)

    shift = tag("WorkTime", Start="08:00:00", Finish="15:59:00")
    week = (tag("StandardWorkHours", shift, DayOfWeek=day) for day in day_name[:5])
    ends = {"PredecessorActivityObjectId": 65, "SuccessorActivityObjectId": 66}
    project = tag(
        "Project",
        activity("A", 16, '<PrimaryConstraintDate xsi:nil="true" />'),
        *(activity(code, hours) for code, hours in (("B", 8), ("Z", 80), ("C", 8))),
        tag("Relationship", Lag=0, ObjectId=1, **ends, Type="Finish to Start"),
        ActivityDefaultCalendarObjectId=1,
        Id="DEPOT",
        ObjectId=1,
        PlannedStartDate="2027-03-01T08:00:00",
    )
    calendar = tag("Calendar", tag("StandardWorkWeek", *week), Name="Site", ObjectId=1, Type="Global")
    source, out = tmp_path / "p6.xml", tmp_path / "levelled.xml"
    schema = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    source.write_text(f"<APIBusinessObjects {schema}>{calendar}{project}</APIBusinessObjects>")
    # The same project, without a second run of Java to read it.
    twin = Site(tmp_path, chain((), p6_task("C", 8)))
    plan = twin.plan({**LATER, "C": [(6, 6)]}, follows={"C": ["B"]}, held={"C": False})
    prepare(source, out, twin.project).save(twin.project, plan)

    written = out.read_bytes()
    held = {x["Id"]: x.get("PrimaryConstraintDate") for x in elements(written, "Project/Activity")}
    assert held == {"A": "2027-03-03T08:00:00", "B": None, "C": None, "Z": None}
    assert b"nil" not in written
    assert [x["PredecessorActivityObjectId"] for x in elements(written, "Project/Relationship")] == [
        "65",
        "66",
    ]
    back = lifted(Source(out, written)).data
    assert (b"Constraint" in back, b"<UDF>" in back, back.count(b"<Relationship>")) == (False, False, 1)


def test_what_cannot_be_written_back_is_refused_beforehand(tmp_path):
    site = Site(tmp_path, chain())
    (tmp_path / "alias.xer").symlink_to(site.source)
    for source, out, cause in (
        (site.source, site.source, "never overwritten"),
        (site.source, tmp_path / "alias.xer", "never overwritten"),
        (site.source, tmp_path / "out.xml", "written back as .xer"),
        (site.source, tmp_path / "absent" / "out.xer", "no folder"),
        (tmp_path / "site.csv", tmp_path / "out.csv", "only a P6 or MS Project file"),
    ):
        with pytest.raises(InputError, match=cause):
            prepare(source, out, site.project)
    with pytest.raises(InputError, match="differ in activities Z"):
        prepare(site.source, site.out, replace(site.project, activities=site.project.activities[:2]))
    with pytest.raises(InputError, match="cannot hold a planned split"):
        site.write({"A": [(1, 1), (3, 3)], "B": [(4, 4)]})
    with pytest.raises(InputError, match="from its finish date"):
        Site(tmp_path, mspdi([ms_task(1, 8)], ScheduleFromStart=0)).write({})
    with pytest.raises(InputError, match="no unique key to 1"):
        Site(tmp_path, mspdi([ms_task(1, 8, UID=None)])).write({})
    assert site.source.read_bytes() == site.data
    assert not list(site.out.parent.iterdir())


def test_work_that_waited_through_an_update_does_not_go_back_into_the_past(tmp_path):
    def on(day, text):
        return text.replace("<Tasks>", f"<StatusDate>2027-03-0{day}T17:00:00</StatusDate><Tasks>")

    site = Site(tmp_path, on(1, ms_chain()))
    written = site.write({"1": [(6, 7)], "2": [(8, 8)]}).decode()
    assert site.read_back() == site.project
    next_week = Site(tmp_path, on(3, re.sub("<StatusDate>.*</StatusDate>", "", written)))
    assert str(next_week.project.start) == "2027-03-04"
    assert elements(next_week.write({}), "Tasks/Task")[0]["ConstraintDate"] == "2027-03-04T08:00:00"


def test_a_contour_on_a_task_without_dates_survives_a_split(tmp_path):
    crew = tag("Resources", tag("Resource", UID=1, Name="crew"))
    work = tag("Assignment", UID=1, TaskUID=1, ResourceUID=1, Work="PT24H0M0S", WorkContour=1)
    site = Site(tmp_path, mspdi([ms_task(1, 40), ms_task(2, 80)], crew, tag("Assignments", work)))
    site.write({"1": [(2, 3), (6, 8)]})
    assert site.read_back().activities[0].uses == {"crew": (0.125, 0.375, 0.625, 0.875, 1)}
