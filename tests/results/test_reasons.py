"""Why an activity is where it is: against putting it back and pricing the whole plan afresh."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from random import Random

import openpyxl
import pytest

import levelot
from levelot import Activity, InputError, Link, Material, Project, Resource
from levelot.checking._check import schedule_faults
from levelot.evaluation._plans import build_plan
from levelot.model._items import Hammock
from levelot.model._plan import early_start_schedule, end_marks, schedule_of
from levelot.model._project import clocks
from levelot.results import _plan_view
from tests.random_plans import random_plan
from tests.sample_results import result_of, with_plan
from tests.tiny_projects import EVERYTHING, LIMITS, small_project


def scrambled(project, random):
    """A schedule with waits and splits of every kind, such as a start well before a finish link is met."""
    plan = random_plan(project, random)
    for activity in random.choices(project.activities, k=80):
        place, clock = project.activities.index(activity), clocks(project).of_activity(activity)
        if activity.duration:
            marks = range(project.cpm.early_marks[place], project.cpm.late_marks[place] + 1)
            first, second = sorted(random.choices(marks, k=2))
            cut = random.randint(1, activity.duration)
            runs = [(first, first + cut), (second + cut, second + activity.duration)]
            pieces = [clock.segment(*run) for run in runs if run[0] < run[1]]
            segments = [clock.segment(*run) for run in clock.runs(pieces)]
            trial = replace(plan, segments={**plan.segments, activity.id: segments})
            plan = plan if schedule_faults(project, trial) else trial
    return schedule_of(project, plan)


def with_tight_links(project, schedule):
    """Split work gets a link to its finish and one from its start, so that it cannot be made whole."""
    for before, place, after in zip(*(project.cpm.link_order[n:] for n in range(3)), strict=False):
        if len(schedule[place]) > 1 and not project.calendars:
            work, ends = list(project.activities), end_marks(project, schedule)
            for first, second, kind in ((before, place, "FF"), (place, after, "SS")):
                link = Link(work[first].id, kind, ends[second][kind == "FF"] - ends[first][kind == "FF"])
                work[second] = replace(work[second], predecessors=[*work[second].predecessors, link])
            with suppress(InputError):
                linked = replace(project, activities=work)
                project = project if schedule_faults(linked, build_plan(linked, schedule)) else linked
    return project


def drawn(seed):
    """A project, and a schedule that only just keeps its first resource's and material's limits."""
    random = Random(seed)
    kinds = [kind for kind in (EVERYTHING if seed % 2 else LIMITS) if kind != "capacity"]
    project = small_project(seed, kinds + ["terms"] * (seed % 10 == 4))
    schedule = scrambled(project, random)
    ends = [Link(random.choice(project.activities).id, kind) for kind in ("SS", "FF", "FF")[: 1 + seed % 3]]
    project = replace(
        with_tight_links(project, schedule),
        hammocks=[Hammock("H", predecessors=ends, uses={"R0": 2})] * (seed % 4 > 1),
        resources=[replace(r, calendar="elapsed" if project.calendars else None) for r in project.resources],
        materials=[replace(material, earliest_order=None) for material in project.materials],
    )
    for group, key, values in (
        ("resources", "capacity", range(2, 40, 2)),
        ("materials", "earliest_order", (9, 5, 2)),
    ):
        if items := getattr(project, group):
            tried = (replace(project, **{group: [replace(items[0], **{key: x}), *items[1:]]}) for x in values)
            project = next((each for each in tried if fits(each, schedule)), project)
    return project, schedule


def fits(project, schedule):
    return build_plan(project, schedule).status == "feasible"


def put_back(project, schedule, place):
    """The first unsplit placing at which the check finds none of its own links broken."""
    activity = project.activities[place]
    clock, start = clocks(project).of_activity(activity), project.cpm.early_marks[place]
    while True:
        trial = [*schedule[:place], [clock.segment(start, start + activity.duration)], *schedule[place + 1 :]]
        plan = build_plan(project, trial)
        if not any(f"-> {activity.id!r}" in fault for fault in schedule_faults(project, plan)):
            return trial, plan
        start += 1


def cost_of(project, item, schedule):
    """What the schedule costs in a project that has only this resource or material."""
    work = [
        replace(a, uses={k: v for k, v in a.uses.items() if k == item.id}, split_cost=0, delay_cost=0)
        for a in project.activities
    ]
    kept = {group: [x for x in getattr(project, group) if x is item] for group in ("resources", "materials")}
    return build_plan(replace(project, activities=work, hammocks=[], **kept), schedule).cost.total


def assert_link_holds(project, schedule, place, because):
    """With only its links to that predecessor, it could start no sooner."""
    work, start = list(project.activities), end_marks(project, schedule)[place][0]
    work[place] = replace(work[place], predecessors=[x for x in work[place].predecessors if x.id == because])
    alone = replace(project, activities=work)
    again = put_back(alone, schedule, place)[0] if work[place].duration else schedule
    assert end_marks(alone, again)[place][0] == start


def test_each_reason_and_amount_agrees_with_putting_the_activity_back():
    seen = Counter()
    for seed in range(30):
        project, schedule = drawn(seed)
        result = result_of(project, schedule)
        rows = {row.id: row for row in result.reason_table().itertuples()}
        for place, (activity, early) in enumerate(
            zip(project.activities, early_start_schedule(project), strict=True)
        ):
            row = rows.get(activity.id)
            if activity.duration:
                assert bool(row) == (list(schedule[place]) != list(early))
            if not row:
                continue
            trial, plan = put_back(project, schedule, place) if activity.duration else (schedule, None)
            if list(trial[place]) == list(schedule[place]):
                assert row.reason == "link" and rows[row.root].reason != "link"
                assert_link_holds(project, schedule, place, row.because)
                seen["link"] += 1
            elif not (verdict := levelot.check(project, plan)):
                assert row.reason == "limit"
                assert any(repr(row.because) in x for x in verdict.faults or verdict.overloads)
                seen[f"limit {row.because[0]}"] += 1
            else:
                assert row.reason == "cost"
                assert row.amount == pytest.approx(verdict.cost.total - result.cost.total, abs=1e-6)
                items = [x for x in (*project.resources, *project.materials) if x.id in activity.uses]
                gains = {x.id: cost_of(project, x, trial) - cost_of(project, x, schedule) for x in items}
                most = max([0, *gains.values()])
                assert gains.get(row.because, 0) == pytest.approx(most, abs=1e-6)
                seen[f"cost {row.because[0] if most > 1e-6 else 'of nothing'}"] += 1
                seen["split"] += len(schedule[place]) > 1
    kinds = ("link", "limit A", "limit R", "limit M", "cost R", "cost M", "cost of nothing", "split")
    assert all(seen[kind] for kind in kinds), seen


def walls(**masons):
    """Paving waits for the masons of the walls, and three activities wait for it in turn."""
    work = [
        Activity("W", 6, name="Block walls", uses={"masons": 4}),
        Activity("P", 2, name="Paving", uses={"masons": 4}),
        *(Activity(id_, 1, predecessors=[before]) for before, id_ in ("PQ", "QR", "RS")),
    ]
    crew = Resource("masons", name="Masons", acquire_cost=310, **masons)
    return result_of(
        Project(work, resources=[crew], deadline=11), [[(1, 6)], [(7, 8)], [(9, 9)], [(10, 10)], [(11, 11)]]
    )


def sentences(result):
    return dict(result.reason_table()[["id", "why"]].values)


def test_a_sentence_names_the_crew_and_a_chain_leads_to_its_root():
    root = "Paving (P), which waits 6 periods, to take over Masons (4) from Block walls (W)"
    assert sentences(walls()) == {
        "P": "Waits 6 periods, to take over Masons (4) from Block walls (W); "
        "without the wait, the plan would cost 1,240 more",
        "Q": f"Waits 6 periods for {root}",
        "R": f"Waits 6 periods for Q, which waits for {root}",
        "S": f"Waits 6 periods for R, which a chain of 2 links ties to {root}",
    }


def test_a_limit_names_the_period_and_who_has_the_resource():
    assert sentences(walls(capacity=6))["P"] == (
        "Waits 6 periods, to keep Masons within its limit; "
        "without the wait, that would be broken in period 1, beside Block walls (W)"
    )


@pytest.mark.parametrize(
    ("hold", "because", "words"),
    [
        ({"follows": {"P": ["W"]}}, "crew link", "to take over its crew from Block walls (W)"),
        ({"kept": {"P": "freeze"}}, "freeze", "as it is frozen where the earlier plan had it"),
    ],
)
def test_a_hold_comes_before_limits_and_costs(hold, because, words):
    row = with_plan(walls(capacity=6), **hold).reason_table().iloc[0]
    assert (row.reason, row.because, row.why) == ("held", because, f"Waits 6 periods, {words}")


def test_a_move_that_gains_nothing_says_so():
    work = [Activity("A", 2, uses={"sand": 1}, split_cost=5)]
    project = Project(work, materials=[Material("sand")], deadline=4)
    assert sentences(result_of(project, [[(1, 1), (4, 4)]])) == {
        "A": "Pauses for 2 periods, for no gain of its own; without the pause, the plan would cost 5 less"
    }


def test_a_report_leaves_to_the_command_what_it_has_no_time_for(monkeypatch):
    monkeypatch.setattr(_plan_view, "_REPORT_EFFORT", 0)
    assert _plan_view.PlanView(walls()).reasons["Q"].why.endswith("`levelot why` gives it")
    assert walls().reason_table().amount[0] == 1240


def test_the_workbook_has_a_column(tmp_path):
    levelot.write(walls(), tmp_path / "plan.xlsx")
    header, first, second, *_ = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Schedule"].values
    assert (header[-1], first[-1] or "", second[-1]) == ("why", "", sentences(walls())["P"])
