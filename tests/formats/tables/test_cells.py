"""Durations, links, demands, dates and outlines mean what a planner means by them."""

from datetime import date

import pytest

from levelot import Calendar, InputError
from tests.formats.tables.typed import account, network, read_text, uses


@pytest.mark.parametrize(
    ("text", "days"),
    [
        *(("5 days", 5), ("5d?", 5), ("2w", 10), ("1w 2d", 7), ("1 mon", 20), ("16 hrs", 2), ("1,5 wks", 8)),
        *(
            ("3 Tage", 3),
            ("2 días", 2),
            ("4天", 4),
            ("14 edays", 10),
            ("PT24H0M0S", 3),
            ("3 working days", 3),
        ),
        *(("0 days", 0), ("2.1", 3), ("４", 4)),
    ],
)
def test_durations(tmp_path, text, days):
    assert read_text(tmp_path, f"id\tduration\nA\t{text}\nB\t1d\n").activities[0].duration == days


@pytest.mark.parametrize(
    ("table", "period", "expected", "grain"),
    [
        ("id,duration\nA,1d 4h\nB,2w", "hour", "A:12 B:80", "hour"),
        ("id,duration\nA,6d\nB,2w", "week", "A:2 B:2", "week"),
        ("id,duration\nA,6\nB,2", "week", "A:6 B:2", "week"),
        ("id,duration (weeks)\nA,6\nB,2", None, "A:6 B:2", "week"),
        ("id,duration (weeks)\nA,6\nB,2", "day", "A:30 B:10", "day"),
        ("id,duration,units\nA,6,hrs\nB,2,hrs", None, "A:6 B:2", "hour"),
    ],
)
def test_the_period_follows_the_option_or_else_the_table(tmp_path, table, period, expected, grain):
    project = read_text(tmp_path, table, period=period)
    assert (network(project), (project.calendar or Calendar()).period) == (expected, grain)


def test_rounding_is_in_the_account(tmp_path):
    project = read_text(tmp_path, "id,duration\nA,1d 4h\nB,2d\n")
    assert "Rounded up to whole days: the durations of A." in account(project)


@pytest.mark.parametrize(
    ("text", "links"),
    [
        *(("3FS+2d", "3FS+2"), ("3SS", "3SS+0"), ("3ff - 1 wk", "3FF-5"), ("3FS-1w 4d", "3FS-9")),
        *(("3FS+2 days,5SS", "3FS+2,5SS+0"), ("3FS+2,5", "3FS+2,5"), ("3FS+1,5d;5", "3FS+2,5")),
        *(("3SS+50%", "3SS+2"), ("3+2d", "3FS+2"), ("3AA+2 Tage", "3SS+2"), ("3.0", "3"), ("0", "")),
        *(("A-1", "A-1"), ("A-1FS-1", "A-1FS-1"), ("A-1: SS 2", "A-1SS+2"), ("A-1 (FF+1)", "A-1FF+1")),
        *(("GLASS", "GLASS"), ("GLASSSS+1", "GLASSSS+1"), ("Dig, then fill", "3"), ("3 and 5", "3,5")),
        ("3 (SS, 2), 5", "3SS+2,5"),
    ],
)
def test_links(tmp_path, text, links):
    rows = "3\tDig, then fill\t4\n5\tPour\t1\nA-1\tCure\t1\nGLASS\tGlaze\t1"
    project = read_text(tmp_path, f"id\tname\tduration\tpredecessors\n{rows}\nZ\tEnd\t1\t{text}\n")
    assert network(project).split()[-1].partition("<")[2] == links


@pytest.mark.parametrize("text", ["1-3", "1+3", "1FS+two", "1XX"])
def test_an_unclear_link_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="row 5, 'predecessors'"):
        read_text(tmp_path, f"id,duration,predecessors\n1,1,\n2,1,\n3,1,\n4,1,{text}\n")


def test_type_and_lag_columns_serve_all_links_or_one_each(tmp_path):
    text = 'id,duration,pred,type,lag\nA,5,---,---,---\nB,4,A,S-S,3\nC,2,"A, B",F-F,1\nD,1,A;C,FS;SS,0;2\n'
    assert network(read_text(tmp_path, text)) == "A:5 B:4<ASS+3 C:2<AFF+1,BFF+1 D:1<A,CSS+2"


def test_activities_on_arrows(tmp_path):
    named = read_text(tmp_path, "Activity,Time\n1-2,3\n1-3,2\n2-3,1\n3-4,5\n")
    assert network(named) == "1-2:3 1-3:2 2-3:1<1-2 3-4:5<1-3,2-3"
    assert network(read_text(tmp_path, "Activity,i,j,Time\nA,1,2,3\nB,2,3,1\n")) == "A:3 B:1<A"


@pytest.mark.parametrize(
    "text",
    [
        *("Crane[2]; Fitter[50%]", "Crane[200%],Fitter[0.5]", "Crane (2), Fitter (0,5)"),
        *("Crane:2|Fitter:0.5", "2 Crane, 0.5 x Fitter", "Crane x2; Fitter*0.5"),
        *("Crane; crane; Fitter[0.50 #4]", "{'Crane': 2, 'Fitter': 0.5}", "Crane[2],Fitter[50%],Taxi[$20]"),
    ],
)
def test_listed_resources(tmp_path, text):
    project = read_text(tmp_path, f"id\tduration\tresource names\nA\t2\t{text}\n")
    assert uses(project) == {"A": {"Crane": 2, "Fitter": 0.5}}


def test_a_listed_material_is_a_total_unless_it_names_a_time(tmp_path):
    project = read_text(tmp_path, "id,duration,resources\nA,4,Concrete[10 m3];Fuel[2 l/h]\n")
    assert uses(project) == {"A": {"Concrete": 2.5, "Fuel": 16}}
    assert [material.id for material in project.materials] == ["Concrete", "Fuel"]


def test_a_count_of_people_is_read_beside_a_list(tmp_path):
    text = "id,duration,min_duration,workers_needed,equipment\nA,2,1,4,2 Cranes\nB,1,1,0,1 crane\n"
    assert uses(read_text(tmp_path, text)) == {"A": {"workers_needed": 4, "Cranes": 2}, "B": {"Cranes": 1}}


def test_a_quantity_column_beside_the_resource(tmp_path):
    project = read_text(tmp_path, "id,duration,resource,qty\nA,4,Mason,3\nB,1,Mason;Crane,2;1\n")
    assert uses(project) == {"A": {"Mason": 3}, "B": {"Mason": 2, "Crane": 1}}


def test_columns_of_numbers_are_resources_unless_their_header_says_otherwise(tmp_path):
    text = (
        "id,duration,Masons,Resource 2,Steel (t),ES,Total Float,Cost,% Complete,Zone\nA,2,3,1,8,0,4,900,0,2\n"
    )
    project = read_text(tmp_path, text)
    assert uses(project) == {"A": {"Masons": 3, "Resource 2": 1, "Steel (t)": 4}}
    assert "Columns not used: 'ES', 'Total Float', 'Cost', 'Zone'" in account(project)
    chosen = read_text(tmp_path, text, columns={"ignore": "Masons,E", "materials": "Zone"})
    assert uses(chosen) == {"A": {"Resource 2": 1, "Zone": 2}}


def test_resources_under_one_merged_header(tmp_path):
    project = read_text(tmp_path, "id,duration,Resources,\n,,Masons,Cranes\nA,2,3,1\nB,1,,2\n")
    assert uses(project) == {"A": {"Masons": 3, "Cranes": 1}, "B": {"Cranes": 2}}


def test_other_cells_settle_whether_a_mark_is_decimal(tmp_path):
    project = read_text(tmp_path, "id;duration;crew\nA;1;1.500\nB;1;2,5\nC;1;1,250\nD;1;1 200,5\n")
    assert [use["crew"] for use in uses(project).values()] == [1500, 2.5, 1.25, 1200.5]


@pytest.mark.parametrize(
    ("start", "finish"),
    [
        *(("2027-03-05", "2027-03-16 17:00"), ("05/03/2027", "16/03/2027"), ("Fri 3/5/27", "Tue 3/16/27")),
        *(("05.03.27", "16.03.27"), ("05-Mar-27 A", "16-Mar-27*"), ("March 5, 2027 8:00 AM", "16 mars 2027")),
        ("46451", "46462"),
    ],
)
def test_a_blank_duration_comes_from_the_dates(tmp_path, start, finish):
    project = read_text(tmp_path, f"id;duration;start;finish\nA;;{start};{finish}\n")
    assert (network(project), project.start) == ("A:8", date(2027, 3, 5))


def test_dates_on_a_weekend_show_a_longer_week(tmp_path):
    project = read_text(tmp_path, "id,duration,start,finish\nA,3,2027-03-05,2027-03-07\n")
    assert len(project.calendar.work_days) == 7


def test_without_links_the_start_dates_hold(tmp_path):
    project = read_text(tmp_path, "task,start,end\nA,2027-03-01,2027-03-02\nB,2027-03-08,2027-03-09\n")
    assert [window.es for window in project.cpm.windows] == [1, 6]


def test_a_warning_tells_when_our_dates_differ(tmp_path):
    text = "id,duration,predecessors,start\nA,2,,2027-03-01\nB,1,A,2027-03-0{}\n"
    assert "Warning" not in account(read_text(tmp_path, text.format(3)))
    assert "most for B: 2 working days earlier than 2027-03-05" in account(
        read_text(tmp_path, text.format(5))
    )


def test_constraints_become_windows(tmp_path):
    project = read_text(
        tmp_path,
        "id,duration,predecessors,start,constraint type,constraint date\n"
        "A,2,,2027-03-01,As Soon As Possible,NA\nB,2,A,,Must Start On,2027-03-08\n"
        "C,9,B,,Finish No Later Than,2027-03-10\n",
    )
    windows = [(activity.earliest_start, activity.latest_finish) for activity in project.activities]
    assert windows == [(None, 2), (6, 7), (None, 16)]
    assert "(C by 8 working days on 2027-03-10) cannot be met" in account(project)


def test_worked_out_cpm_columns_are_no_limits(tmp_path):
    text = "id,duration,Earliest Start,Earliest Finish,Latest Finish\nA,2,3,5,5\n"
    assert read_text(tmp_path, text).activities[0].earliest_start is None


@pytest.mark.parametrize(
    ("header", "marks"),
    [
        ("Outline Level", "1 2 2 1 2 2"),
        ("WBS", "1 1.1 1.2 2 2.1 2.2"),
        ("Parent ID", "- 1 1 - 4 4"),
        ("", ""),
    ],
)
def test_summary_rows_pass_their_links_down(tmp_path, header, marks):
    names = ["Ground", "   Dig", "   Pour", "Frame", "   Walls", "   Stairs"]
    rows = zip(names, (5, 2, 3, 4, 4, 1), ("", "", "2", "1", "", ""), marks.split() or [""] * 6, strict=True)
    lines = [
        f"{n},{name.strip() if header else name},{d},{p},{m}" for n, (name, d, p, m) in enumerate(rows, 1)
    ]
    project = read_text(tmp_path, "\n".join([f"ID,Name,Duration,Predecessors,{header}", *lines]))
    assert network(project) == "2:2 3:3<2 5:4<3 6:1<3"


def test_a_p6_layout_with_bands(tmp_path):
    project = read_text(
        tmp_path,
        "Activity ID,Activity Name,Original Duration,Predecessor Details\nDepot,,5,\n  Civil,,5,\n"
        "    A10,Dig,2,\n  Civil,,3,\n    A20,Pour,3,A10: FS 1\n",
    )
    assert network(project) == "A10:2 A20:3<A10FS+1"


def test_inactive_rows_are_left_out_with_their_links(tmp_path):
    project = read_text(tmp_path, "ID,Active,Duration,Predecessors\n1,No,2,\n2,Yes,3,1\n")
    assert network(project) == "2:3"
    assert "Links from inactive or external tasks are dropped" in account(project)


def test_an_outline_that_loops_is_refused(tmp_path):
    with pytest.raises(InputError, match="lies under itself"):
        read_text(tmp_path, "id,duration,parent\nA,1,B\nB,1,A\n")


def test_a_crews_size_counts_wherever_it_stands(tmp_path):
    assert uses(read_text(tmp_path, "id,trade,duration,crew size\nA,Mason,4,3\n")) == {"A": {"Mason": 3}}
    assert uses(read_text(tmp_path, "id,duration,crew size\nA,4,3\n")) == {"A": {"crew size": 3}}


def test_work_after_an_inactive_row_waits_for_what_that_waits_for(tmp_path):
    text = "ID,Active,Duration,Predecessors\n1,Yes,2,\n2,No,3,1\n3,No,3,2\n4,Yes,1,3\n"
    assert network(read_text(tmp_path, text)) == "1:2 4:1<1"
