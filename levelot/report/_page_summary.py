"""The top of the HTML report: the main figures, the findings, and the costs or the peaks."""

from levelot.report._markup import Markup, prose, table, terms, text
from levelot.results import _summary
from levelot.results._gains import Gain, finish, real_gains
from levelot.results._lateness import lateness
from levelot.results._outlook import outlook
from levelot.results._plan_view import PlanView
from levelot.results._record import RunRecord
from levelot.results._replanning import changes
from levelot.results._resource_gains import ResourceGain, by_interest
from levelot.results._risk_summary import against_deadline, is_scored, mean_gain
from levelot.results._words import counted, number, numbers, percentage

_MOST_PEAKS = 8
PART_NAMES = {
    "acquire": "Taking on resources",
    "release": "Releasing resources",
    "split": "Splitting activities",
    "order": "Placing orders",
    "holding": "Holding stock",
    "purchase": "Buying materials",
    "peak": "Peak use",
    "square": "Squared use",
    "excess": "Use above the level",
    "delay": "Delaying activities",
    "direct": "Direct costs",
    "overhead": "Overhead",
    "use": "Resources at work",
    "idle": "Resources kept idle",
    "own costs": "Your own costs",
    "default costs": "Default costs, not money",
    "total": "Total",
}


def tiles(view: PlanView) -> str:
    result = view.result
    money = [] if view.project.default_costs else _money(view)
    ends, gains = [end] if (end := finish(view)) else [], real_gains(view)
    if result.risk:
        ends, gains = ([x._replace(label=f"{x.label}, on paper") for x in each] for each in (ends, gains))
    shown = [*_limits(result), *_under_risk(view), *ends, *_late(view), *_since(view), *money, *gains]
    return "".join(
        f'<div class="tile"><span>{text(label)}</span>'
        f"<strong>{text(figure)}</strong><span>{prose(remark)}</span></div>"
        for label, figure, remark, _ in shown
    )


def findings(view: PlanView) -> str:
    moved, split = sum(one.shift > 0 for one in view.placed), sum(bool(one.splits) for one in view.placed)
    counts = (
        f"{moved:,} of {counted(len(view.placed), 'activity')} after the early start, and {split:,} split"
    )
    # The finish has a tile.
    lead = [entry for entry in outlook(view) if entry[0] != "Finish"]
    found = terms([*lead, ("Moved", counts), *_summary.findings(view)])
    if notes := len(view.project.notes) + len(view.result.notes):
        link = f'<a href="#notes">{counted(notes, "note")}</a>'
        found += f"<dt>Notes</dt><dd>{link} on what was read and assumed</dd>"
    return found


def figures(view: PlanView) -> str:
    """Default costs are no money, so their table is folded away under the peaks."""
    costs = _cost_table(view)
    if not view.project.default_costs:
        return costs
    return f"{_peak_table(view)}<details><summary>The search's score, by part</summary>{costs}</details>"


def _limits(result: RunRecord) -> list[Gain]:
    if result.status == "overloaded":
        return [Gain("Limits", "Broken", "so no saving is given")]
    return [] if _summary.comparable(result) else [Gain("Limits", "Kept", "the early-start plan breaks them")]


def _under_risk(view: PlanView) -> list[Gain]:
    """Varying durations may take away all that is gained on paper, so what they leave comes first."""
    if not (risk := view.result.risk):
        return []
    finish = risk.plan.p80_finish
    when = view.dates.end_label(finish) if view.dates else f"period {finish:,}"
    likely = Gain("P80 finish", when, f"4 runs in 5 end by then, {against_deadline(view.project, risk)}")
    if not _summary.comparable(view.result):
        return [likely]
    if is_scored(view.project, risk):
        remark = "than the early-start plan, in the mean score"
        return [Gain("When durations vary", mean_gain(risk, risk.plan), remark), likely]
    share = percentage(risk.saving.mean, risk.early_start.mean_cost)
    remark = f"{share} when durations vary; {number(view.costs.own.saving)} on paper"
    return [Gain("Mean saving", number(risk.saving.mean), remark), likely]


def _since(view: PlanView) -> list[Gain]:
    if not (since := view.result.replanned):
        return []
    return [Gain("Changed", f"{len(changes(view)):,}", f"of {since.compared:,}, since the earlier plan")]


def _late(view: PlanView) -> list[Gain]:
    if not (late := [each for each in lateness(view) if each.plan > 0]):
        return []
    worst = max(late, key=lambda each: each.plan)
    others = f", and {counted(len(late) - 1, 'other date')} missed" * (len(late) > 1)
    return [Gain("Late", view.dates.length(worst.plan), f"for {worst.subject}{others}")]


def _money(view: PlanView) -> list[Gain]:
    result, own = view.result, view.costs.own
    basis = "in your own costs" if view.costs.default_parts else ""
    if not _summary.comparable(result):
        return [Gain("Cost of this plan", _summary.money(view.project, own.plan), basis)]
    if (risk := result.risk) and not is_scored(view.project, risk):
        return []
    share = f"{percentage(own.saving, own.early_start)} of the early-start cost"
    remarks = (share, basis, "on paper" if risk else "")
    return [Gain("Saving", _summary.money(view.project, own.saving), ", ".join(filter(None, remarks)))]


def _cost_table(view: PlanView) -> str:
    (header, *cells), costs = _summary.cost_cells(view), view.costs
    dwarfs = _summary.purchase_dwarfs_the_rest(view.result)
    drawn = [line for line in costs.parts if not (dwarfs and line.part == "purchase")]
    rows = [[PART_NAMES[part], *rest] for part, *rest in cells]
    return table(
        "costs", [header, *rows], [(x.early_start, x.plan) if x in drawn else () for x in costs.rows]
    )


def _peak_table(view: PlanView) -> str:
    used = by_interest(view.gains)
    if not (shown := used[:_MOST_PEAKS]):
        return ""
    title = "Peak use" + " from the data date" * bool(view.periods_settled)
    title += f", {len(shown)} of {len(view.gains):,}" * (len(view.gains) > len(shown))
    pairs = [(gain.early_peak, gain.peak) for gain in shown]
    written = numbers(peak for pair in pairs for peak in pair)
    rows = [
        [gain.name, *written[2 * place : 2 * place + 2], _peak_link(view, gain)]
        for place, gain in enumerate(shown)
    ]
    # Each resource has its own units, and so its own scale.
    bars = [[x / (max(pair) or 1) for x in pair] for pair in pairs]
    return table("peaks", [[title, "Early start", "Plan", "Reached"], *rows], bars)


def _peak_link(view: PlanView, gain: ResourceGain) -> Markup:
    item, period = view.project.resources.index(gain.profile.resource), gain.peak_periods[1]
    label = view.dates.start_label(period) if view.dates else f"period {period}"
    return Markup(f'<a href="#resources" data-item="{item}" data-period="{period}">{label}</a>')
