"""Projects that are hard to write down and read back."""

import random
from dataclasses import replace
from datetime import date

from levelot import Activity, Calendar, Cost, Hammock, Link, Material, Mode, Order, Plan, Project, Resource

_ODD_TEXTS = [
    *("=1+1", "</script>", "[red]", "-", "0", "NA", "none", "Total", "A; B", "A, B", "A", "a", "B", "AB"),
    *(
        "ASS",
        "3",
        "03",
        "3FS+2",
        "1",
        "1.1",
        "1-2",
        "2-3",
        'say "x"',
        "'=x",
        "'",
        "#REF!",
        "_x0041_",
        "Béton",
    ),
    *("工期", "duration", "Start", "two\nlines", "bell\x07x", "(x", "a|b", "2027-03-01", "1,5", "*", "# one"),
]


def full_project():
    """Every field of the model has a value other than its default somewhere."""
    return Project(
        [
            Activity("A", 2, name="Dig", uses={"crew": [3, 1.5], "steel": 68600 / 19}, split_cost=0.5),
            Activity("B", 6, predecessors=["A"], uses={"crew": 2}, max_splits=1, min_segment=2),
            Activity("C", 1, splittable=False, earliest_start=2, latest_finish=7, uses={"crane": [1]}),
            Activity("D", 0, predecessors=[Link("B", "SS", 1), Link("C", "FF", -2)]),
        ],
        resources=[
            Resource("crew", name="Crew", acquire_cost=20, release_cost=0, capacity=[4] * 6 + [5] * 4),
            Resource("crane", acquire_cost=1.25, release_cost=3, stated_capacity=2),
        ],
        materials=[
            Material("steel", name="Rebar", order_cost=list(range(10)), unit_cost=5, holding_cost=1e-5),
            Material("mix", lead_time=2, earliest_order=-1, initial_stock=3.5, shelf_life=0),
        ],
        name="Depot",
        deadline=10,
        release_at_end=True,
        start=date(2027, 3, 1),
        calendar=Calendar(
            work_days=["mon", "sat"],
            holidays=[date(2027, 3, 8), date(2027, 4, 5)],
            hours_per_day=7.5,
            period="week",
            extra_days=[date(2027, 3, 7)],
            work_times=["07:00-12:00", "13:00-15:30"],
        ),
    )


def quoted_project():
    """The full project, with a material on all of a supplier's terms."""
    project, sizes = full_project(), {"pack": 0.5, "min_order": 2, "load": 8, "max_stock": 9}
    lists = {"price_breaks": [(16, 0.07), (24.5, 0.125)], "on_order": [(2, 1.5), (4, 8)]}
    steel, mix = project.materials
    return replace(project, materials=[steel, replace(mix, unit="m3", **sizes, **lists)])


def priced_project():
    """With modes, wages, an overhead and a total limit."""
    faster = Mode(1, uses={"crew": 4, "steel": 3}, direct_cost=2.5, name="Rush")
    return Project(
        [Activity("a", 2, uses={"crew": 2, "steel": 1}, direct_cost=1, modes=[faster])],
        resources=[Resource("crew", use_cost=3, idle_cost=1.5, stated_rate=4, is_equipment=True)],
        materials=[Material("steel", total_limit=12)],
        overhead_cost=7,
        currency="EUR",
    )


def odd_project(seed):
    """Ids and names that look like formulas, links, blanks, numbers or headers."""
    rng = random.Random(seed)
    ids, usable = rng.sample(_ODD_TEXTS, rng.randint(1, 8)), rng.sample(_ODD_TEXTS, 3)
    activities = [
        Activity(
            id_,
            rng.randint(0, 3),
            name=rng.choice(["", *_ODD_TEXTS]),
            predecessors=[
                Link(before, rng.choice(["FS", "FS", "SS", "FF", "SF"]), rng.choice([0, 0, 2, -1]))
                for before in rng.sample(ids[:place], rng.randint(0, min(place, 3)))
            ],
            uses={name: rng.choice([0, 1, 2.125, 1234]) for name in usable if rng.random() < 0.5},
        )
        for place, id_ in enumerate(ids)
    ]
    resources = [Resource(name, name=rng.choice(_ODD_TEXTS)) for name in usable[:2]]
    return Project(
        activities, resources=resources, materials=[Material(usable[2])], name=rng.choice(_ODD_TEXTS)
    )


def dated_project(seed):
    """An odd project with calendars, progress, a work breakdown, ranges and every kind of cost."""
    rng, odd = random.Random(seed), odd_project(seed)
    period = rng.choice(["hour", "day", "week"])
    calendars = {
        name: Calendar(
            work_days=["mon", "fri", *rng.sample(["tue", "wed", "thu", "sat"], rng.randint(0, 4))],
            holidays=[date(2027, 3, day) for day in rng.sample([2, 3, 4, 9], rng.randint(0, 3))],
            extra_days=[date(2027, 3, 7)] * rng.randint(0, 1),
            period=period,
            **rng.choice([{}, {"hours_per_day": 7.5, "work_times": ["07:00-12:00", "13:00-15:30"]}]),
            other_times=rng.choice(
                [{}, {"fri": ["08:00-12:00"], "2027-03-08": ["06:00-07:00", "09:00-10:00"]}]
            ),
        )
        for name in rng.sample(_ODD_TEXTS, 4)
    }
    main = calendars.popitem()[1]
    names = [None, *calendars]
    activities = [
        replace(
            activity,
            predecessors=[
                replace(x, calendar=rng.choice([*names, "elapsed"])) for x in activity.predecessors
            ],
            calendar=rng.choice(names),
            waits_for_calendar=rng.random() < 0.3,
            delay_cost=rng.choice([0, 0.125]),
            duration_range=rng.choice([None, (activity.duration * 0.85, activity.duration + 2)]),
            wbs=rng.sample([*_ODD_TEXTS, "a > b", "", "Civil works"], rng.randint(0, 3)),
            progress=rng.choice(["", "started", "finished"]),
            hours=rng.choice([None, 12.5]),
            priority=rng.choice([500, 0, 900]),
        )
        for activity in odd.activities
    ]
    activities = [replace(a, likely_duration=a.duration + 1) if a.duration_range else a for a in activities]
    links = [Link(activities[0].id, "SS"), Link(activities[-1].id, "FF", 2)]
    hammock = Hammock(
        "Site office", name="Office", predecessors=links, uses={r.id: 1.5 for r in odd.resources}
    )
    costs = {
        "peak_cost": 3,
        "square_cost": 0.5,
        "excess_cost": 2,
        "excess_above": rng.choice([1.5, [2] * 999]),
    }
    return replace(
        odd,
        activities=activities,
        resources=[replace(resource, calendar=rng.choice(names), **costs) for resource in odd.resources],
        start=date(2027, 3, 1),
        data_date=date(2027, 3, 4),
        calendar=main,
        calendars=calendars,
        due_dates={a.id: rng.choice([None, 0, 30]) for a in activities if rng.random() < 0.3},
        must_finish=rng.choice([None, 25]),
        hammocks=[hammock] * rng.randint(0, 1),
        own_latest_finishes={a.id: rng.choice([None, 0, 40]) for a in activities if rng.random() < 0.3},
    )


PATTERSON = "4 2\n2 6\n0 0 0 2 2\n 3\n3 2 0 1 4\n5 1 4 1 4\n0 0 0 0\n"
SINGLE_MODE = """\
jobs (incl. supersource/sink ): 4
PROJECT INFORMATION:
pronr. #jobs rel.date duedate tardcost MPM-Time
1 2 0 9 1 5
****
PRECEDENCE RELATIONS:
jobnr. #modes #successors successors
1 1 2 2 3
2 1 1 4
3 1 1 4
4 1 0
****
REQUESTS/DURATIONS:
jobnr. mode duration R 1 R 2
----
1 1 0 0 0
2 1 3 2 0
3 1 5 1 4
4 1 0 0 0
****
RESOURCEAVAILABILITIES:
R 1 R 2
2 6
****
"""
PLAN = Plan(
    project="Depot",
    segments={"A": ((1, 1), (3, 4)), "D": ()},
    orders=(Order("steel", 1, 2.5),),
    cost=Cost(split=1, total=1),
    lower_bound=0.5,
    seed=3,
    options={"no_split": False, "deadline": 9, "columns": {"id": "A"}, "set": {"A.split_cost": 1}},
)
