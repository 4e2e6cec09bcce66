"""Finished and running work stays on its dates, and the rest stays out of the past."""

import random
from datetime import date, timedelta

import pytest

from levelot import InputError
from tests.formats.tables.typed import account, network, read_text, uses

MS_PROJECT = """\
ID,Task Name,Duration,Start,Finish,Predecessors,Resource Names,% Complete,Actual Start,Actual Finish
1,Dig,3 days,Mon 3/1/27,Wed 3/3/27,,Gang[400%],100%,Mon 3/1/27,Wed 3/3/27
2,Kerbs,5 days,Mon 3/1/27,Fri 3/5/27,,Gang[400%],100%,Mon 3/1/27,Fri 3/5/27
3,Paving,10 days,Mon 3/8/27,Fri 3/19/27,2,Pavers,0%,NA,NA
4,Signs,2 days,Mon 3/8/27,Tue 3/9/27,1,Pavers,0%,NA,NA
"""


def places(project):
    """Each activity's first and last period at the earliest, and whether it can move."""
    return {w.id: (w.es, w.ef, w.total_float > 0) for w in project.cpm.windows}


def test_finished_work_stays_on_its_actual_dates(tmp_path):
    project = read_text(tmp_path, MS_PROJECT)
    assert places(project) == {"1": (1, 3, False), "2": (1, 5, False), "3": (6, 15, False), "4": (6, 7, True)}
    assert [a.progress for a in project.activities] == ["finished", "finished", "", ""]
    assert [a.delay_cost > 0 for a in project.activities] == [False, False, True, True]
    assert project.data_date == date(2027, 3, 8)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("% Complete", "100% 40% 0%"),
        ("Percent_Complete", "1 0.4 0"),
        ("Completion", "100 40 0"),
        ("% abgeschlossen", "100% 40% -"),
        ("Activity Status", "Completed In_Progress Not_Started"),
        ("Progress", "done started todo"),
    ],
)
def test_ways_to_record_progress(tmp_path, header, cells):
    rows = ["A,2,,2027-03-01", "B,5,A,2027-03-04", "C,20,,2027-03-01"]
    lines = [f"{row},{cell}" for row, cell in zip(rows, cells.split(), strict=True)]
    project = read_text(tmp_path, "\n".join([f"id,duration,predecessors,start,{header}", *lines]))
    assert [a.progress for a in project.activities] == ["finished", "started", ""]
    assert places(project) == {"A": (1, 2, False), "B": (4, 8, False), "C": (1, 20, False)}


def test_a_p6_layout_with_a_data_date(tmp_path):
    project = read_text(
        tmp_path,
        "Depot,Data Date: 15-Mar-27\n"
        "Activity ID,Original Duration,Remaining Duration,Start,Finish,Predecessors,Resources\n"
        "A,3,0,01-Mar-27 A,05-Mar-27 A,,Gang[2]; Sand[9 t]\n"
        "B,4,2,10-Mar-27 A,16-Mar-27,A,Gang[3]; Sand[8 t]\n"
        "C,2,2,15-Mar-27,16-Mar-27,A,Gang\n"
        "M,0,0,,05-Mar-27 A,A,\n",
    )
    assert places(project) == {
        "A": (1, 5, False),
        "B": (8, 12, False),
        "C": (11, 12, False),
        "M": (6, 5, False),
    }
    assert uses(project) == {"A": {"Gang": 2}, "B": {"Gang": 3, "Sand": (0, 0, 0, 2, 2)}, "C": {"Gang": 1}}
    assert project.data_date == date(2027, 3, 15)
    assert "Warning" not in account(project)


def test_running_work_that_is_late_ends_after_the_status_date(tmp_path):
    text = "id,duration,start,actual start,% complete,status date\nA,4,2027-03-01,2027-03-02,50,2027-03-09\n"
    assert places(read_text(tmp_path, text)) == {"A": (1, 8, False)}


def test_work_out_of_sequence_loses_its_link_but_what_follows_waits(tmp_path):
    project = read_text(
        tmp_path,
        "id,duration,predecessors,actual start,actual finish\nA,6,,,\nB,2,A,2027-03-01,2027-03-02\nC,1,B,,\n",
    )
    assert network(project) == "A:6 B:2 C:1<B,A"
    assert places(project)["C"][0] == 9
    assert "Work on 1 activity (B) ran ahead of unfinished predecessors" in account(project)


def test_without_dates_started_work_is_held_at_its_earliest(tmp_path):
    project = read_text(tmp_path, "id,duration,predecessors,done\nA,2,,yes\nB,2,A,yes\nC,9,,no\nD,1,,no\n")
    assert places(project) == {"A": (1, 2, False), "B": (3, 4, False), "C": (1, 9, False), "D": (1, 1, True)}


def test_in_hours_finished_work_keeps_its_length_within_its_day(tmp_path):
    text = "id,duration,predecessors,actual start,actual finish\nA,3h,,{0},{0}\nB,4h,A,{0},{0}\nC,9h,,,\n"
    project = read_text(tmp_path, text.format("2027-03-01"))
    assert places(project) == {"A": (1, 3, False), "B": (4, 7, False), "C": (9, 17, False)}


def test_a_finish_before_the_start_is_refused(tmp_path):
    with pytest.raises(InputError, match="row 2: the work finishes on 2027-03-01, before its start"):
        read_text(tmp_path, "id,duration,actual start,actual finish\nA,2,2027-03-04,2027-03-01\n")


@pytest.mark.parametrize("seed", range(25))
def test_whatever_the_links_say_finished_work_lies_on_its_dates(tmp_path, seed):
    rng = random.Random(seed)
    days = [day for n in range(40) if (day := date(2027, 3, 1) + timedelta(n)).weekday() < 5]
    lines, actual = ["id,duration,predecessors,actual start,actual finish", f"Z,1,,{days[0]},{days[0]}"], {}
    for number in range(8):
        links = [f"T{n}{rng.choice(['FS', 'SS', 'FF', 'SF'])}{rng.randint(-2, 3):+}d" for n in range(number)]
        first, last = sorted(rng.choices(range(20), k=2))
        dates = f"{days[first]},{days[last]}" if rng.random() < 0.6 else ","
        actual |= {f"T{number}": (first + 1, last + 1, False)} if dates != "," else {}
        lines.append(f"T{number},{rng.randint(1, 4)},{';'.join(rng.sample(links, min(number, 2)))},{dates}")
    found = places(read_text(tmp_path, "\n".join(lines)))
    assert {name: found[name] for name in actual} == actual
    now = max((last for _, last, _ in actual.values()), default=1)
    assert all(first > now for name, (first, _, _) in found.items() if name not in (*actual, "Z"))


def test_the_remaining_duration_shows_how_far_progress_reaches(tmp_path):
    text = "id,duration,remaining duration,start,finish,predecessors\n"
    text += "A,6,4,04-Mar-27 A,15-Mar-27,\nB,1,1,12-Mar-27,,A SS\n"
    project = read_text(tmp_path, text)
    assert (project.data_date, places(project)) == (
        date(2027, 3, 10),
        {"A": (1, 8, False), "B": (5, 5, True)},
    )


def test_a_german_export(tmp_path):
    project = read_text(
        tmp_path,
        "Nr.;Dauer;Anfang;Vorgänger;% Abgeschlossen;Aktuelles Ende\n"
        "1;3 Tage;Mo 01.03.27;;100%;Mi 03.03.27\n2;2 Tage;Mo 08.03.27;1EA+3 fT;0%;NV\n",
    )
    assert places(project) == {"1": (1, 3, False), "2": (6, 7, False)}
