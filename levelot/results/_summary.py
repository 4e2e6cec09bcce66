"""What a result comes to, in the sentences that every report uses."""

from __future__ import annotations

import math

from levelot.checking._check import check
from levelot.model._errors import some
from levelot.model._mobilisation import has_rates
from levelot.model._project import Project
from levelot.results._cost_lines import CostLine, CostLines
from levelot.results._dates import Dates
from levelot.results._gains import real_gains
from levelot.results._outlook import outlook
from levelot.results._plan_view import PlanView
from levelot.results._record import RunRecord
from levelot.results._replanning import gain_findings
from levelot.results._risk import Risk
from levelot.results._risk_summary import is_scored, mean_gain, risk_findings
from levelot.results._views import profiles_beside
from levelot.results._words import aligned, at_least, counted, number, numbers, percentage, printable

_EARLY_STOPS = {
    "target": "stopped at the target",
    "stagnation": "stopped on stagnation",
    "callback": "stopped by the caller",
    "convergence": "converged",
    "interrupt": "interrupted",
}


def summary(result: RunRecord) -> str:
    view = PlanView(result)
    lead, rest = (
        [f"{label}: {text}" for label, text in each]
        for each in (outlook(view), [*headline(view), *findings(view)])
    )
    blocks = (
        [lead, rest, cost_table(view)] if result.project.default_costs else [lead, cost_table(view), rest]
    )
    lines = [printable(f"{result.project.name}: {scope(result.project)}")]
    lines += [line for block in blocks if block for line in ("", *block)]
    return "\n".join(lines + [printable(line) for line in overload_account(result)])


def headline(view: PlanView) -> list[tuple[str, str]]:
    """Where the costs are only our defaults, what is real comes before them."""
    return [(gain.label, gain.sentence) for gain in real_gains(view)] if view.project.default_costs else []


def scope(project: Project) -> str:
    dates = Dates(project)
    sizes = [
        counted(len(project.activities), "activity"),
        counted(len(project.resources), "resource"),
        counted(len(project.materials), "material"),
        counted(project.horizon, period_word(project)),
    ]
    if project.calendars:
        sizes.insert(-1, counted(len(project.calendars) + 1, "calendar"))
    if dates and project.horizon:
        sizes[-1] += f" from {dates.start_label(1)} to {dates.end_label(project.horizon)}"
    return ", ".join(sizes) + (f"; data date {project.data_date}" if project.data_date else "")


def period_word(project: Project) -> str:
    """With several calendars, a period is not a working one for everybody."""
    grain = Dates(project).grain
    return "period" if not grain else grain if project.calendars else f"working {grain}"


def comparable(result: RunRecord) -> bool:
    """A saving means something only between two plans that can both be carried out."""
    return "overloaded" not in (result.status, result.early_start.status)


def purchase_dwarfs_the_rest(result: RunRecord) -> bool:
    """Whether most of the cost is the price of materials that both plans buy alike."""
    early, plan = result.early_start.cost, result.cost
    return plan.purchase > early.total / 2 and math.isclose(early.purchase, plan.purchase)


def cost_header(result: RunRecord) -> list[str]:
    kind, gain = ("Score", "Gain") if result.project.default_costs else ("Cost", "Saving")
    return [kind, "Early start", "Plan", gain][: 4 if comparable(result) else 3]


def cost_cells(view: PlanView) -> list[list[str]]:
    """The cost by part as text, under its header."""
    lines, header = view.costs.rows, cost_header(view.result)
    figures = numbers(value for line in lines for value in (line.early_start, line.plan, line.saving))
    rows = [[line.part, *figures[3 * row : 3 * row + 3]][: len(header)] for row, line in enumerate(lines)]
    return [header, *rows]


def cost_table(view: PlanView) -> list[str]:
    cells = cost_cells(view)
    return aligned(cells, "l".ljust(len(cells[0]), "r"))


def findings(view: PlanView) -> list[tuple[str, str]]:
    result = view.result
    found = [
        *_savings(view),
        *_rates(view.project),
        *_variation(view),
        *gain_findings(result),
        ("Status", _status(result)),
    ]
    # A plan that is only carried out under drawn durations has had no search.
    return found if result.risk and not result.history else [*found, ("Search", _search(result))]


def overload_account(result: RunRecord) -> list[str]:
    """What an overloaded plan breaks, how sure it is that none fits, and what to try. Empty for others."""
    if result.status != "overloaded":
        return []
    if result.proven_infeasible:
        lines = ["No plan fits the limits. That is proven."]
        lines += [f"The cause: {result.cause}."] * bool(result.cause)
    else:
        lines = ["No plan that fits the limits was found. It is not proven that there is none."]
    lines += [f"{text[0].upper()}{text[1:]}." for text in check(result.project, result.plan).overloads]
    if dates := Dates(result.project):
        for profile in profiles_beside(result.project, result.plan, result.early_start)[0]:
            if days := [dates.stretches([stretch]) for stretch in profile.overloaded()]:
                lines.append(f"In dates, {profile.resource.id!r} is over its capacity on {some(days)}.")
    if result.remedies:
        return [*lines, *result.remedies]
    longer = "" if result.proven_infeasible else " or a longer --time-limit"
    return [*lines, f"No deadline that works was found. Try wider limits{longer}."]


def _savings(view: PlanView) -> list[tuple[str, str]]:
    """A saving is money, so it never takes in a default cost. A score may."""
    result, costs = view.result, view.costs
    is_score = view.project.default_costs
    label, none = ("Score", "no gain is given") if is_score else ("Saving", "none is given")
    if result.status == "overloaded":
        return [(label, f"{none}, since this plan breaks the limits")]
    if not comparable(result):
        return [(label, f"{none}, since the early-start plan breaks the limits; this plan keeps them")]
    found = [("Score", _score(result, costs.total))] if is_score else []
    # An objective prices peaks or squares at 1, which is no money either.
    if is_score and not (costs.is_mixed and costs.own.saving and "objective" not in view.project.options):
        return found
    found.append(("Saving", _saving(result, costs)))
    if costs.default_parts:
        parts = (f"{x.part} from {number(x.early_start)} to {number(x.plan)}" for x in costs.default_parts)
        found.append(("Default costs", f"{', '.join(parts)}; they are not money, and not in the saving"))
    return found


def _rates(project: Project) -> list[tuple[str, str]]:
    if not (project.default_costs and has_rates(project)) or "objective" in project.options:
        return []
    hint = "--mobilisation 3 prices crews by them, at 3 days' pay for each that comes or goes"
    return [("Rates", f"the file has them, so the saving can be in {project.currency or 'money'}: {hint}")]


def money(project: Project, amount: float) -> str:
    return f"{number(amount)} {printable(project.currency)}".rstrip()


def _score(result: RunRecord, total: CostLine) -> str:
    if total.saving <= 0:
        return f"no better than {_yardstick(result)}"
    share = percentage(total.saving, total.early_start)
    text = f"{share} better than {_yardstick(result)}, by default costs that are not money"
    return text + _without_purchases(result, total)


def _saving(result: RunRecord, costs: CostLines) -> str:
    own, basis = costs.own, ", in your own costs" if costs.default_parts else ""
    if own.saving < 0:
        return (
            f"none; the plan costs {money(result.project, -own.saving)} more than {_yardstick(result)}{basis}"
        )
    if not own.saving:
        return f"none on {_yardstick(result)}{basis}"
    share = percentage(own.saving, own.early_start)
    text = f"{money(result.project, own.saving)} ({share}) on {_yardstick(result)}{basis}"
    return text + _without_purchases(result, own)


def _yardstick(result: RunRecord) -> str:
    return "the early-start plan" + ", on paper" * bool(result.risk)


def _without_purchases(result: RunRecord, line: CostLine) -> str:
    if not purchase_dwarfs_the_rest(result):
        return ""
    rest = line.early_start - result.early_start.cost.purchase
    return f"; {percentage(line.saving, rest)} leaving out purchases, which are the same in both"


def _variation(view: PlanView) -> list[tuple[str, str]]:
    result = view.result
    if result.risk:
        return _under_risk(result, result.risk)
    if not result.project.start or result.status == "overloaded":
        return []
    word, line = ("gain", view.costs.total) if view.project.default_costs else ("saving", view.costs.own)
    what = word if comparable(result) and line.saving > 0 else "plan"
    return [("Durations", f"the {what} assumes exact durations; --spread 0.85,1.35 plans for ones that vary")]


def _under_risk(result: RunRecord, risk: Risk) -> list[tuple[str, str]]:
    """The mean comes first, so that it stands beside the saving on paper."""
    project = result.project
    found = {
        "Likely finish" if label == "Finish" else label: text for label, text in risk_findings(project, risk)
    }
    plan, error, early = numbers([risk.plan.mean_cost, risk.plan.standard_error, risk.early_start.mean_cost])
    mean = f"{plan} (standard error {error}) when durations vary, against {early} for the early-start plan"
    saving = found.pop("Mean saving")
    cost = ("Mean score" if is_scored(project, risk) else "Mean cost", mean)
    if not comparable(result):
        return [cost, *found.items()]
    if not is_scored(project, risk):
        return [cost, ("Mean saving", saving), *found.items()]
    gain = f"{mean_gain(risk, risk.plan)} than the early-start plan when durations vary"
    if risk.ordinary:
        gain += f"; a plan for exact durations is {mean_gain(risk, risk.ordinary)}"
    return [("Mean gain", gain), cost, *found.items()]


def _status(result: RunRecord) -> str:
    within = " within the default bound on shifts" * ("default_shift" in result.plan.options)
    if result.status == "optimal":
        return f"optimal{within}, proven"
    if result.status == "overloaded":
        return f"overloaded; no plan {'fits' if result.proven_infeasible else 'that fits was found'}"
    if result.lower_bound is None:
        return "feasible, with no proof that it is the cheapest"
    gap = percentage(max(result.cost.total - result.lower_bound, 0), result.cost.total)
    verb = "scores" if result.project.default_costs else "costs"
    return f"feasible; no plan{within} {verb} less than {at_least(result.lower_bound)} (gap {gap})"


def _search(result: RunRecord) -> str:
    plan = result.plan
    parts = [printable(plan.method or "unnamed")]
    parts += ["schedule first and orders after"] if plan.options.get("sequential") else []
    parts += [f"seed {plan.seed}"] if plan.seed is not None else []
    parts += [f"{plan.seconds:.1f} s"]
    if result.history and result.history[-1].iterations:
        parts.append(counted(result.history[-1].iterations, "move"))
    ending = "interrupted" if result.interrupted else _EARLY_STOPS.get(result.stopped_by)
    return ", ".join([*parts, ending] if ending else parts)
