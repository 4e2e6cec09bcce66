"""Outlines, loads and estimates, as planning programs export them."""

import pytest

import levelot
from tests.formats.tables.typed import account, network, read_text, uses, workbook

GANTT_PROJECT = """\
ID,Name,Begin date,End date,Duration,Completion,Cost,Predecessors,Outline number,Resources,Assignments
0,Dig,2027-03-01,2027-03-03,3,0,0,,1,Ganger,0:50.00
1,Lay,2027-03-03,2027-03-04,2,0,0,0-FS=P-1D,2,Ganger;Layer,0:100.00;1:200.00
2,Test,2027-03-05,2027-03-05,1,0,0,0-SS;1-SS>P2D,3,,
"""
RESOURCES = "\n\nID,Name,Default role,e-mail,Standard rate\n0,Ganger,Default:0,,0\n1,Layer,Default:0,,0\n"


@pytest.mark.parametrize("below", ["", RESOURCES, RESOURCES + "Total,,,,0\n"])
def test_ganttproject(tmp_path, below):
    project = read_text(tmp_path, GANTT_PROJECT + below)
    assert network(project) == "0:3 1:2<0FS-1 2:1<0SS+0,1SS+2"
    assert uses(project) == {"0": {"Ganger": 0.5}, "1": {"Ganger": 1, "Layer": 2}}
    assert len(project.resources) == 2
    assert "Warning" not in account(project)


def test_smartsheet(tmp_path):
    project = read_text(
        tmp_path,
        "Task Name,Duration,Start,Finish,Predecessors,Assigned To,% Complete,Allocation %\n"
        "Dig,~3d,03/15/27,03/17/27,,Gang,,50%\nPour,1w 1d,03/22/27,03/29/27,1FS +2d,Gang,,\n",
    )
    assert (network(project), uses(project)) == ("1:3 2:6<1FS+2", {"1": {"Gang": 0.5}, "2": {"Gang": 1}})


def test_lists_below_the_activities(tmp_path):
    project = read_text(
        tmp_path,
        "id,duration,resources\nA,2,Gang; Steel[4 t]\nB,3,\n\nLinks\nFrom,To,Lag\nA,B,1\n"
        "\nResources\nName,Max units\nGang,300%\n\nMaterial,Lead time (weeks)\nSteel,2\n",
    )
    assert network(project) == "A:2 B:3<AFS+1"
    assert (project.resources[0].stated_capacity, project.materials[0].lead_time) == (3, 10)


@pytest.mark.parametrize(
    ("rows", "paths"),
    [
        (
            "1,Hall,1,, 2,Ground,1,, 3,Clear,1.1,, A,Strip,1.1.1,2, B,Dig,1.2,3,A",
            ["Hall/Ground/Clear", "Hall/Ground"],
        ),
        ("1,Hall,1,5, 2,Ground,1,5, A,Strip,1.1,2, B,Dig,1.2,3,A", ["Hall/Ground"] * 2),
        ("1,Ground,H.1,, A,Strip,H.1,2, 2,Frame,H.2,, B,Dig,H.2,3,A", ["Ground", "Frame"]),
        ("1,Ground,,, A,Strip,,2, 2,Frame,,, B,Dig,,3,A", ["Ground", "Frame"]),
        (",Ground,,, A,Strip,,2, ,Frame,,, B,Dig,,3,A", ["Ground", "Frame"]),
        ("A,Strip,H.1,2, B,Dig,H.1,3,A", ["H/H.1"] * 2),
        ("A,Strip,1.1,2, B,Dig,2.1,3,A", ["1", "2"]),
        ("A,Strip,Civil>Ground,2, B,Dig,Civil,3,A", ["Civil/Ground", "Civil"]),
    ],
)
def test_the_work_breakdown(tmp_path, rows, paths):
    project = read_text(tmp_path, "\n".join(["ID,Name,WBS,Duration,Predecessors", *rows.split()]))
    assert network(project) == "A:2 B:3<A"
    assert ["/".join(activity.wbs) for activity in project.activities] == paths


def test_a_summary_rows_constraint_binds_its_members(tmp_path):
    project = read_text(
        tmp_path,
        "id,level,duration,predecessors,start,constraint type,constraint date\nA,1,1,,2027-03-01,,\n"
        "S,1,5,,,Start No Earlier Than,2027-03-08\nB,2,2,,,,\nC,2,3,B,,,\n",
    )
    assert [window.es for window in project.cpm.windows] == [1, 6, 8]


@pytest.mark.parametrize(
    ("header", "cells", "duration", "span"),
    [
        ("optimistic,most likely,pessimistic", "2,4,12", 5, (2, 12)),
        ("a,m,b", "1,2,4", 3, (1, 4)),
        ("Duration,Optimistic Duration,Pessimistic Duration", "5 days,28h,2w", 5, (3.5, 10)),
        ("Duration,Min duration,Max duration (weeks)", "5 days,4,2", 5, (4, 10)),
        ("Duration,Best case,Worst case", "10,-10%,+50%", 10, (9, 15)),
        ("Duration,Optimistic,Pessimistic", "10,80%,", 10, (8, 10)),
        ("Duration,Optimistic,Pessimistic", "10,12,8", 10, None),
    ],
)
def test_three_point_durations_become_ranges(tmp_path, header, cells, duration, span):
    project = read_text(tmp_path, f"id,{header}\nA,{cells}\n")
    assert (project.activities[0].duration, project.activities[0].duration_range) == (duration, span)
    assert ("do not run from least to most" in account(project)) == (span is None)


def test_the_risk_sheet_of_dslib(tmp_path):
    risk = [
        ["General", None, "Baseline", "Activity Duration Distribution Profiles"],
        ["ID", "Name", "Duration", "Description", "Optimistic", "Most Probable", "Pessimistic"],
        [1, "Dig", "80h", "standard - skewed right", 80, 90, 120],
        [2, "Pour", "40h", "manual - absolute", 32, 40, 60],
        [3, "Cure", "8h"],
    ]
    work = [["ID", "Name", "Duration"], [1, "Dig", "10d"], [2, "Pour", "5d"], [3, "Cure", "1d"]]
    project = levelot.read(workbook(tmp_path, {"Baseline Schedule": work, "Risk Analysis": risk}))
    assert [activity.duration_range for activity in project.activities] == [(8, 12), (4, 7.5), None]
    assert [activity.likely_duration for activity in project.activities] == [9, None, None]
