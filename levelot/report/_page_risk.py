"""The HTML report's part on durations that vary: the finish, what drives it, and the cost's spread."""

import math

from levelot.report._markup import prose, table, text
from levelot.report._page_summary import PART_NAMES
from levelot.results._plan_view import PlanView
from levelot.results._risk import Outcomes, Risk
from levelot.results._risk_summary import is_scored
from levelot.results._words import counted, labelled, numbers

_MOST_BARS = 48
_MOST_DRIVERS = 10


def risk_section(view: PlanView) -> str:
    if not (risk := view.result.risk):
        return ""
    heading = f'<h2>When durations vary</h2><span class="count">{counted(risk.runs, "run")}</span>'
    body = _finishes(view, risk) + _drivers(view, risk) + _costs(view, risk)
    return f'<section id="risk"><div class="heading">{heading}</div>{body}</section>'


def _finishes(view: PlanView, risk: Risk) -> str:
    """Two histograms on one axis. Their bars are cut so that none lies across the deadline."""
    seen = [*risk.plan.finishes, *risk.early_start.finishes, risk.deadline]
    size = math.ceil((max(seen) - min(seen) + 1) / _MOST_BARS)
    first = risk.deadline + 1 - size * math.ceil((risk.deadline + 1 - min(seen)) / size)
    bins = [range(start, start + size) for start in range(first, max(seen) + 1, size)]
    counts = [
        [sum(o.finishes.get(t, 0) for t in bin_) for bin_ in bins] for o in (risk.early_start, risk.plan)
    ]
    tallest = max(map(max, counts))
    deadline = f'<b style="left:{(risk.deadline + 1 - first) / (size * len(bins)):.2%}"></b>'
    charts = []
    for kind, title, outcomes, own in zip(
        ("early", "plan"), ("Early start", "Plan"), (risk.early_start, risk.plan), counts, strict=True
    ):
        bars = "".join(
            f'<i class="{kind}" style="height:{count / tallest:.1%}" '
            f'title="{_span(view, bin_)}: {counted(count, "run")}"></i>'
            for bin_, count in zip(bins, own, strict=True)
        )
        caption = _percentiles(view, outcomes)
        charts.append(
            f"<p><strong>{title}</strong> {prose(caption)}</p>"
            f'<div class="histogram" role="img" aria-label="{title}: {text(caption)}">{bars}{deadline}</div>'
        )
    ends = (
        _when(view, bins[0][0]),
        f"dashed: the deadline, {_when(view, risk.deadline)}",
        _when(view, bins[-1][-1]),
    )
    axis = "".join(f"<span>{prose(label)}</span>" for label in ends)
    return f'<figure id="finishes">{"".join(charts)}<figcaption>{axis}</figcaption></figure>'


def _drivers(view: PlanView, risk: Risk) -> str:
    names = {activity.id: activity.name for activity in view.project.activities}
    rows = [
        [labelled(driver.id, names[driver.id]), f"{driver.criticality:.1%}", f"{driver.correlation:.2f}"]
        for driver in risk.plan.drivers[:_MOST_DRIVERS]
    ]
    return table("drivers", [["Drives the finish", "Share of runs", "Correlation"], *rows]) if rows else ""


def _costs(view: PlanView, risk: Risk) -> str:
    kind, early = "Score" if is_scored(view.project, risk) else "Cost", risk.early_start.cost
    parts = {part: own for part, own in risk.plan.cost.items() if own.mean or early[part].mean}
    cells = numbers(x for part, own in parts.items() for x in (early[part].mean, own.mean, own.p10, own.p90))
    rows = [[PART_NAMES[part], *cells[4 * place : 4 * place + 4]] for place, part in enumerate(parts)]
    spread = table("spread", [[kind, "Early start, mean", "Plan, mean", "P10", "P90"], *rows])
    return f"<details><summary>The spread of the {kind.lower()}, by part</summary>{spread}</details>"


def _percentiles(view: PlanView, outcomes: Outcomes) -> str:
    p50, p80 = _when(view, outcomes.p50_finish), _when(view, outcomes.p80_finish)
    on_time = f"on time in {outcomes.deadline_chance:.1%}"
    return f"ends by {p50} in half of the runs (P50), by {p80} in 4 of 5 (P80), and {on_time}"


def _span(view: PlanView, periods: range) -> str:
    return " to ".join(dict.fromkeys(_when(view, period) for period in (periods[0], periods[-1])))


def _when(view: PlanView, period: int) -> str:
    return view.dates.end_label(period) if view.dates else f"period {period:,}"
