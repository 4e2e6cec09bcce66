"""The HTML report's sections on the crews that were chosen, the hiring plan, and cost over time."""

from itertools import groupby

from levelot.report._markup import table, text
from levelot.results._plan_view import PlanView
from levelot.results._spending import has_spending
from levelot.results._staffing import Week, crew_of
from levelot.results._words import counted, labelled, quantity

# The drawing's own units: its size, and the room for labels left of the curves and below them.
_WIDTH, _HEIGHT, _LEFT, _BELOW = 900, 220, 90, 22
_TICKS = 4


def money_sections(view: PlanView) -> str:
    return _cost_curves(view) + _chosen_crews(view) + _hiring(view)


def _cost_curves(view: PlanView) -> str:
    if not has_spending(view.project):
        return ""
    curves = dict(zip(("early", "plan"), view.spending, strict=True))
    periods, top = len(curves["plan"]), max(curve[-1] for curve in curves.values()) or 1

    def x(period: float) -> str:
        return f"{_LEFT + (_WIDTH - _LEFT) * period / periods:.1f}"

    def y(cost: float) -> str:
        return f"{8 + (_HEIGHT - _BELOW - 8) * (1 - cost / top):.1f}"

    marks = []
    for tick in range(_TICKS + 1):
        cost, period = top * tick / _TICKS, max(round(periods * tick / _TICKS), 1)
        when, anchor = view.dates.end_label(period), "end" if tick == _TICKS else "middle"
        marks += [
            f'<line x1="{_LEFT}" x2="{_WIDTH}" y1="{y(cost)}" y2="{y(cost)}"/>',
            f'<text x="{_LEFT - 6}" y="{y(cost)}" dy="4" text-anchor="end">{quantity(cost)}</text>',
            f'<text x="{x(period)}" y="{_HEIGHT - 4}" text-anchor="{anchor}">{text(when)}</text>',
        ]
    for kind, curve in curves.items():
        points = " ".join(f"{x(period)},{y(cost)}" for period, cost in enumerate([0, *curve]))
        marks.append(f'<polyline class="{kind}" points="{points}"/>')
    title = "Cumulative cost" + f", in {view.project.currency}" * bool(view.project.currency)
    legend = "".join(
        f'<i class="key {kind}"></i>{name}, {quantity(curves[kind][-1])} '
        for kind, name in (("early", "early start"), ("plan", "plan"))
    )
    return (
        f'<section id="spending"><h2>{text(title)}</h2><p class="legend">{legend}</p>'
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{text(title)}">{"".join(marks)}</svg>'
        "</section>"
    )


def _chosen_crews(view: PlanView) -> str:
    project, length = view.project, view.dates.length
    rows = [
        [
            labelled(one.activity.id, one.activity.name),
            *(length(own.duration) for own in (one.given, one.activity)),
            crew_of(project, one.given, one.activity),
            crew_of(project, one.activity, one.given),
            one.given.modes[one.mode - 1].name or str(one.mode),
        ]
        for one in view.placed
        if one.mode
    ]
    if not rows:
        return ""
    header = ["Activity", "Duration given", "Chosen", "Crew given", "Chosen", "Mode"]
    summary = f"<summary>{counted(len(rows), 'activity')} in another mode</summary>"
    listed = table("modes", [header, *rows])
    return f'<section id="chosen"><h2>Crews chosen</h2><details>{summary}{listed}</details></section>'


def _hiring(view: PlanView) -> str:
    unit, parts = f"Unit-{view.dates.grain or 'period'}s", []
    header = ["Week of" if view.dates else "From period", "On site", "Taken on", "Released"]
    header += [f"{unit} worked", f"{unit} idle"]
    for number, (resource, group) in enumerate(groupby(view.hiring, key=lambda week: week.resource)):
        weeks: list[Week] = list(group)
        rows = [[str(week.begins), *(quantity(x) if x else "" for x in week[2:])] for week in weeks]
        summary = (
            f"{labelled(resource.id, resource.name)}: "
            f"up to {quantity(max(w.on_site for w in weeks))} on site, "
            f"{quantity(sum(w.taken_on for w in weeks))} taken on, "
            f"{quantity(sum(w.idle for w in weeks))} {unit.lower()} idle"
        )
        listed = table(f"hiring-{number}", [header, *rows])
        parts.append(f"<details><summary>{text(summary)}</summary>{listed}</details>")
    return f'<section id="hiring"><h2>Hiring plan</h2>{"".join(parts)}</section>' if parts else ""
