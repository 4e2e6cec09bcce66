"""Small results whose figures are worked out on paper, for the tests of reports and commands."""

from dataclasses import replace
from datetime import date

from levelot import Activity, Calendar, Link, Material, Project, Resource, Result
from levelot.evaluation._plans import build_plan
from levelot.model._calendar import DAY_NAMES
from levelot.model._costs import Cost
from levelot.model._plan import early_start_schedule
from levelot.results._moves_since import Move, MovesSince
from levelot.results._record import Progress
from levelot.results._risk import Band, Driver, Estimate, Outcomes, Risk

AWKWARD_NAMES = [
    "=1+1",
    "</script><img src=x onerror=alert(1)>",
    "[red]a[/red] :smile:",
    "bell\x07\x1b[2Jline\nbreak",
    "鉄筋 Ä $script <!--",
]

# The crew works 2, 2, 3, 3, 2, 2 in this schedule, and 4, 4, 3, 3, 0, 0 at the early start.
DEPOT_SCHEDULE = [[(1, 2)], [(3, 4)], [(5, 6)], [(5, 6)], []]
SPLIT_SCHEDULE = [[(1, 2)], [(3, 4)], [(5, 6)], [(2, 2), (5, 5)], []]
# The fence waits for the diggers, who work over a weekend.
SITE_SCHEDULE = [[(1, 2)], [(3, 8)], [(9, 15)], [(9, 11)], []]


def depot(capacity=None, dated=True):
    """Six working days from Thursday 4 March 2027. Monday the 8th is a holiday."""
    return Project(
        [
            Activity("A", 2, name="Dig", uses={"crew": 2}),
            Activity("B", 2, name="Pour", predecessors=["A"], uses={"crew": 3, "steel": 5}),
            Activity("C", 2, name="Cure", predecessors=["B"]),
            Activity("D", 2, name="Fence", uses={"crew": 2}, split_cost=1),
            Activity("M", 0, name="Site secure", predecessors=["D"]),
        ],
        resources=[Resource("crew", acquire_cost=10, release_cost=10, capacity=capacity)],
        materials=[Material("steel", name="Rebar", order_cost=20, unit_cost=2, holding_cost=1, lead_time=4)],
        name="Depot",
        start=date(2027, 3, 4) if dated else None,
        calendar=Calendar(holidays=[date(2027, 3, 8)]) if dated else None,
        notes=["One calendar was left out."],
    )


def site(**changes):
    """From Monday 1 March 2027, with curing on all seven days, so that a period is its day of the month."""
    ground, pinned = ["Works", "Ground"], {"earliest_start": 1, "latest_finish": 2, "progress": "finished"}
    project = Project(
        [
            Activity("S", 2, name="Survey", uses={"crew": 1}, wbs=ground, **pinned),
            Activity("D", 4, name="Dig", predecessors=["S"], uses={"crew": 2}, wbs=ground),
            Activity("C", 7, name="Cure", predecessors=["D"], calendar="seven", wbs=["Works", "Slab"]),
            Activity("F", 3, name="Fence", predecessors=[Link("S", "SS", 2)], uses={"crew": 2}, wbs=["Yard"]),
            Activity("G", 0, name="Gate shut", predecessors=["F"], wbs=["Yard"]),
        ],
        resources=[Resource("crew", name="Labourers", acquire_cost=10, release_cost=10)],
        name="Site",
        start=date(2027, 3, 1),
        calendars={"seven": Calendar(work_days=DAY_NAMES)},
        data_date=date(2027, 3, 3),
    )
    return replace(project, **changes)


def with_plan(result, **changes):
    return replace(result, plan=replace(result.plan, **changes))


def replanned_site():
    moves = [
        Move(
            id="F",
            earlier_start=date(2027, 3, 4),
            start=date(2027, 3, 9),
            shift=3,
            forced=False,
            frozen=False,
        ),
        Move(
            id="D", earlier_start=date(2027, 3, 2), start=date(2027, 3, 3), shift=1, forced=True, frozen=True
        ),
    ]
    since = MovesSince(
        moves=moves,
        compared=2,
        added=["C"],
        gone=["=X"],
        frozen=1,
        carried_cost=Cost(total=80),
        carried_fits=True,
        gain=40,
    )
    return result_of(site(), SITE_SCHEDULE, replanned=since)


def risky_site(**changes):
    """Ten made-up runs. In the plan, the crew may still be at work on the day after the deadline."""

    def outcomes(cost, finishes, p90):
        return Outcomes(
            planned_cost=cost,
            planned_finish=15,
            cost={"total": Estimate(cost + 10, 2, cost, cost, cost, cost)},
            p50_finish=15,
            p80_finish=max(finishes),
            deadline_chance=finishes[15] / 10,
            finishes=finishes,
            bands={"crew": Band([0] * 16, [0] * 16, p90)},
            overloads={},
            drivers=[Driver("D", 0.9, 0.5)],
        )

    risk = Risk(
        plan=outcomes(40, {15: 6, 17: 4}, [0] * 14 + [2, 2]),
        early_start=outcomes(90, {15: 7, 16: 3}, [0] * 16),
        saving=Estimate(50, 1, 50, 50, 50, 50),
        runs=10,
        seed=0,
        spread=(0.85, 1.35),
        varying=3,
        deadline=15,
        slip=1,
    )
    return result_of(site(**changes), SITE_SCHEDULE, risk=risk)


def result_of(project, schedule=None, **fields):
    early = build_plan(project, early_start_schedule(project), "early-start")
    plan = replace(build_plan(project, schedule, "sa"), seed=0) if schedule else early
    history = [Progress(0.0, 0, early.cost.total), Progress(0.5, 1000, plan.cost.total)]
    return Result(project=project, plan=plan, early_start=early, history=history, **fields)


def awkward_project():
    """Every id, name and note is text that some format would take for an instruction."""
    return Project(
        [
            Activity(f"={place}", 1, name=name, uses={"[b]crew": 1, "@steel": 1})
            for place, name in enumerate(AWKWARD_NAMES)
        ],
        resources=[Resource("[b]crew", name=AWKWARD_NAMES[1], acquire_cost=1)],
        materials=[Material("@steel", name=AWKWARD_NAMES[0], order_cost=1)],
        name=AWKWARD_NAMES[1],
        notes=AWKWARD_NAMES,
    )


def quoted_blocks():
    """One order is cheapest: 3,024 for 15 March, in three loads and at the discount."""
    terms = {"pack": 72, "load": 1440, "price_breaks": [(2880, 0.08)], "max_stock": 3000}
    blocks = Material("Blocks", unit="<pcs>", unit_cost=1.8, order_cost=120, lead_time=8, **terms)
    work = [Activity("Walls", 15, earliest_start=11, uses={"Blocks": 200})]
    return Project(work, materials=[blocks], start=date(2027, 3, 1), data_date=date(2027, 3, 1))
