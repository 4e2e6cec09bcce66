"""How a plan fares when durations vary, in the sentences and rows that every report uses."""

from collections.abc import Mapping
from typing import Any

from levelot.model._costs import Cost
from levelot.model._errors import some
from levelot.model._project import Project, clocks
from levelot.model._stand_ins import may_hold_stand_ins
from levelot.results._dates import Dates
from levelot.results._risk import Outcomes, Risk
from levelot.results._words import aligned, counted, labelled, number, numbers, percentage, printable

_MOST_ROWS = 10


def is_scored(project: Project, risk: Risk) -> bool:
    """Whether default costs are in the runs' totals, which are then no money."""
    means = ({part: figures.mean for part, figures in side.cost.items()} for side in _sides(risk).values())
    return may_hold_stand_ins(project, *(Cost(**mean) for mean in means))


def risk_lines(project: Project, risk: Risk, width: int = 110) -> list[str]:
    """The whole account, as plain text."""
    lines = [f"{label}: {printable(sentence)}" for label, sentence in risk_findings(project, risk)]
    if is_scored(project, risk):
        lines[1] = lines[1].replace("Mean saving", "Mean gain in score (the default costs are no money)", 1)
    lines[1:1] = ["", *_cost_lines(project, risk), ""]
    for table in (
        _finish_lines(project, risk),
        _resource_lines(project, risk, width),
        _driver_lines(project, risk, width),
    ):
        lines += ["", *table] * bool(table)
    return lines


def risk_findings(project: Project, risk: Risk) -> list[tuple[str, str]]:
    plan, dates = risk.plan, Dates(project)
    source = "by their own ranges"
    if risk.spread:
        source = f"from {risk.spread[0]:g} to {risk.spread[1]:g} times the plan's"
        source += ", or by their own ranges" * any(activity.duration_range for activity in project.activities)
    varying = f"{risk.varying:,} of {len(project.activities):,} vary"
    allowed = "" if risk.max_slip is None else f", with {number(risk.max_slip)} allowed"
    slip = f"leveling adds a slip of {counted(risk.slip, 'period')}" if risk.slip > 0 else "there is no slip"
    findings = [
        (
            "Durations",
            f"{varying}{f' {source}' * bool(risk.varying)}; {counted(risk.runs, 'run')}, seed {risk.seed}",
        ),
        ("Mean saving", _saving(risk)),
        (
            "Finish",
            f"half of the runs end by {_when(dates, plan.p50_finish)} (P50), and 4 in 5 by "
            f"{_when(dates, plan.p80_finish)} (P80), {against_deadline(project, risk)}; "
            f"{_share(plan.deadline_chance)} of runs keep the deadline; {slip}{allowed}",
        ),
    ]
    troubles = {
        "Overloads": _shares({name: own.chance for name, own in plan.overloads.items()}),
        "Missed dates": _shares(plan.missed_dates),
        "Past shelf life": _shares(plan.spoilage),
        "Waits for materials": some(
            f"{name} {periods:.2g} periods a run" if periods < 10 else f"{name} {periods:,.0f} periods a run"
            for name, periods in _largest_first(plan.material_waits)
        ),
    }
    return findings + [(label, text) for label, text in troubles.items() if text]


def against_deadline(project: Project, risk: Risk) -> str:
    """Where the plan's P80 finish lies."""
    clock = clocks(project).of(None)
    if risk.plan.p80_finish <= risk.deadline:
        return "within the deadline"
    late = clock.count(risk.plan.p80_finish) - clock.count(risk.deadline)
    return f"{Dates(project).length(late) if late else 'just'} after the deadline"


def mean_gain(risk: Risk, outcomes: Outcomes) -> str:
    """Against the early-start plan, as in "2.1% worse"."""
    gain = risk.early_start.mean_cost - outcomes.mean_cost
    if not gain:
        return "no better"
    return f"{percentage(abs(gain), risk.early_start.mean_cost)} {'better' if gain > 0 else 'worse'}"


def risk_tables(project: Project, risk: Risk) -> dict[str, list[list[Any]]]:
    """Plain values under a header, by title."""
    sides, dates = _sides(risk).items(), Dates(project)
    names = {activity.id: activity.name for activity in project.activities}
    tables: dict[str, list[list[Any]]] = {
        "Risk costs": [
            ["side", "part", "mean", "standard_error", "p10", "p50", "p80", "p90"],
            *([side, part, *figures] for side, own in sides for part, figures in own.cost.items()),
        ],
        "Risk finishes": [["side", "finish", *["date"] * bool(dates), "runs", "share_finished"]],
        "Risk overloads": [
            ["side", "resource", "chance", "mean_periods", "mean_worst_excess"],
            *([side, name, *figures] for side, own in sides for name, figures in own.overloads.items()),
        ],
        "Risk drivers": [
            ["activity", "name", "criticality", "correlation"],
            *([driver.id, names[driver.id], *driver[1:]] for driver in risk.plan.drivers),
        ],
    }
    for side, own in sides:
        finished = 0
        for finish, runs in own.finishes.items():
            finished += runs
            day = [dates.end(finish)] if dates else []
            tables["Risk finishes"].append([side, finish, *day, runs, finished / risk.runs])
    return {title: rows for title, rows in tables.items() if len(rows) > 1}


def risk_document(risk: Risk) -> dict[str, Any]:
    """For JSON."""
    head = {name: getattr(risk, name) for name in ("runs", "seed", "spread", "varying", "deadline", "slip")}
    head |= {} if risk.max_slip is None else {"max_slip": risk.max_slip}
    sides = {side: _outcomes_document(own) for side, own in _sides(risk).items()}
    return {**head, "saving": risk.saving._asdict(), **sides}


def _outcomes_document(own: Outcomes) -> dict[str, Any]:
    plain = ("mean_cost", "standard_error", "planned_cost", "planned_finish", "p50_finish", "p80_finish")
    return {
        **{name: getattr(own, name) for name in (*plain, "deadline_chance")},
        "cost": {part: figures._asdict() for part, figures in own.cost.items()},
        "finishes": {str(finish): runs for finish, runs in own.finishes.items()},
        "drivers": [driver._asdict() for driver in own.drivers],
        "overloads": {name: figures._asdict() for name, figures in own.overloads.items()},
        **{name: dict(getattr(own, name)) for name in ("material_waits", "spoilage", "missed_dates")},
        "bands": {name: band._asdict() for name, band in own.bands.items()},
    }


def _sides(risk: Risk) -> dict[str, Outcomes]:
    return {"plan": risk.plan, "early_start": risk.early_start} | (
        {"ordinary": risk.ordinary} if risk.ordinary else {}
    )


def _saving(risk: Risk) -> str:
    early, saving = risk.early_start, risk.saving

    def on_paper(own: Outcomes) -> str:
        return _percent(early.planned_cost - own.planned_cost, early.planned_cost)

    def in_runs(own: Outcomes) -> str:
        return _percent(early.mean_cost - own.mean_cost, early.mean_cost)

    mean, error = numbers([abs(saving.mean), saving.standard_error])
    if saving.mean < 0:
        text = f"none; the plan costs {mean} more than the early-start plan (standard error {error})"
    else:
        text = f"{mean} ({in_runs(risk.plan)}, standard error {error}) on the early-start plan"
    text += f"; on paper {on_paper(risk.plan)}"
    if own := risk.ordinary:
        text += (
            f". A plan for exact durations saves {on_paper(own)} on paper, and {in_runs(own)} in these runs"
        )
    return text


def _cost_lines(project: Project, risk: Risk) -> list[str]:
    early, plan = risk.early_start.cost, risk.plan.cost
    parts = [part for part in plan if part == "total" or plan[part].mean or early[part].mean]
    figures = numbers(
        x for part in parts for x in (early[part].mean, plan[part].mean, plan[part].p10, plan[part].p90)
    )
    rows = [[part, *figures[4 * row : 4 * row + 4]] for row, part in enumerate(parts)]
    return aligned(
        [
            [
                "Score" if is_scored(project, risk) else "Cost",
                "Early start, mean",
                "Plan, mean",
                "P10",
                "P90",
            ],
            *rows,
        ],
        "lrrrr",
    )


def _finish_lines(project: Project, risk: Risk) -> list[str]:
    dates, sides = Dates(project), (risk.early_start, risk.plan)
    rows = [["Finish", "Early start", "Plan"]]
    for label, name in (("as planned", "planned_finish"), ("P50", "p50_finish"), ("P80", "p80_finish")):
        rows.append([label, *(dates.end_label(getattr(own, name)) for own in sides)])
    rows.append([f"by {_when(dates, risk.deadline)}", *(_share(own.deadline_chance) for own in sides)])
    return aligned(rows, "lrr")


def _resource_lines(project: Project, risk: Risk, width: int) -> list[str]:
    """Each band by its highest point."""
    early = risk.early_start.bands
    heights = {
        name: [max(levels, default=0) for levels in (early[name].p90, band.p50, band.p90)]
        for name, band in risk.plan.bands.items()
    }
    used, overloads = [r for r in project.resources if any(heights[r.id])], risk.plan.overloads
    figures = numbers(height for resource in used for height in heights[resource.id])
    rows = [["Highest use", "Early start, P90", "Plan, P50", "Plan, P90", "Runs overloaded"]]
    for row, resource in enumerate(used):
        chance = _share(overloads[resource.id].chance) if resource.id in overloads else ""
        rows.append([labelled(resource.id, resource.name), *figures[3 * row : 3 * row + 3], chance])
    columns = 5 if overloads else 4
    return aligned([row[:columns] for row in rows], "crrrr"[:columns], width) if used else []


def _driver_lines(project: Project, risk: Risk, width: int) -> list[str]:
    names = {activity.id: activity.name for activity in project.activities}
    rows = [
        [labelled(driver.id, names[driver.id]), _share(driver.criticality), f"{driver.correlation:.2f}"]
        for driver in risk.plan.drivers[:_MOST_ROWS]
    ]
    return (
        aligned([["Drives the finish", "Share of runs", "Correlation"], *rows], "crr", width) if rows else []
    )


def _when(dates: Dates, period: int) -> str:
    return dates.end_label(period) if dates else f"period {period}"


def _percent(part: float, whole: float) -> str:
    return f"{round(100 * part / whole, 1) + 0.0 if whole else 0:.1f}%"


def _share(share: float) -> str:
    """Never and always are kept for what they say."""
    return "under 1%" if 0 < share < 0.01 else "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def _largest_first(values: Mapping[str, float]) -> list[tuple[str, float]]:
    return sorted(((name, value) for name, value in values.items() if value), key=lambda pair: -pair[1])


def _shares(shares: Mapping[str, float]) -> str:
    return some(f"{name} in {_share(share)} of runs" for name, share in _largest_first(shares))
