"""The terminal shows the whole of a small plan and a summary of a large one, at any width."""

import io

import pytest
from rich.console import Console

from levelot import Activity, Material, Project, Resource
from levelot.report._terminal import print_result
from tests.sample_results import (
    SITE_SCHEDULE,
    SPLIT_SCHEDULE,
    awkward_project,
    depot,
    replanned_site,
    result_of,
    site,
    with_plan,
)


def printed(result, width=80, encoding="utf-8"):
    file = io.TextIOWrapper(io.BytesIO(), encoding)
    print_result(result, Console(file=file, width=width, force_terminal=False))
    file.seek(0)
    return file.read()


def test_the_gantt_shows_splits_float_and_milestones_period_by_period():
    chart = printed(result_of(depot(dated=False), SPLIT_SCHEDULE), encoding="ascii").splitlines()[-7:-1]
    assert chart == [
        "                1  2  3  4  5  6",
        "A: Dig          ######",
        "B: Pour               ######",
        "C: Cure                     ######",
        "D: Fence        ...===------===...",
        "M: Site secure                *",
    ]


def test_changes_and_orders_are_listed_with_their_dates():
    lines = [" ".join(line.split()) for line in printed(result_of(depot(), SPLIT_SCHEDULE)).splitlines()]
    assert "D: Fence +1 1 1 2027-03-05..2027-03-11 with gaps" in lines
    assert "steel: Rebar 10 2027-03-02 2027-03-09" in lines
    assert "1 order must be placed before the project starts." in lines


def test_a_large_plan_is_summed_up():
    activities = [Activity(f"A{n}", 1, uses={f"R{n % 50}": 1, "sand": 1}) for n in range(500)]
    project = Project(
        activities,
        resources=[Resource(f"R{n}") for n in range(50)],
        materials=[Material("sand", holding_cost=1)],
        deadline=500,
    )
    text = printed(result_of(project, [[(n, n)] for n in range(1, 501)]))
    assert len(text.splitlines()) < 60
    assert "499 moved and 0 split" in text and "+499" in text
    assert "and 489 more" in text and "and 490 more" in text


@pytest.mark.parametrize("width", [1, 10, 30])
def test_a_narrow_terminal_loses_no_figure(width):
    text = printed(result_of(depot(), SPLIT_SCHEDULE), width)
    assert "2027-03-02  2027-03-09" in text
    assert "total 125 126 -1" in " ".join(text.split())


def test_names_are_printed_as_text():
    text = printed(result_of(awkward_project()), 200)
    assert "[red]a[/red] :smile:" in text and r"bell\x07\x1b[2Jline" in text
    assert not {"\x1b", "\x07"} & set(text)


def test_a_project_of_one_milestone_prints():
    assert "No activity is moved or split." in printed(result_of(Project([Activity("M", 0)])))


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_the_gantt_tells_finished_work_and_days_off_from_critical_work():
    chart = printed(result_of(site(), SITE_SCHEDULE), 29, "ascii").splitlines()[-6:-2]
    assert [line[14:] for line in chart] == ["xx", "  ###__#", "        #######", "  ......===...."]


def test_default_costs_come_after_what_is_real_and_are_no_saving():
    text = printed(result_of(site(default_costs=True), SITE_SCHEDULE))
    assert text.index("Finish:") < text.index("Peak: 2 for Labourers, against 4") < text.index("Score")
    assert text.index("Peak use from the data date") < text.index("total") and "Saving" not in text


def test_crews_and_moves_since_an_earlier_plan_are_listed():
    lines = words(printed(with_plan(replanned_site(), follows={"F": ["D"]})))
    assert {
        "Labourers, crew 1 2 D > F",
        "D: Dig 2027-03-02 2027-03-03 +1 +1 frozen, but forced",
        "Gone: =X",
    } <= set(lines)
