"""What a plan gains and spends in real things: peaks, crew changes, orders and float."""

from typing import NamedTuple

from levelot.results._plan_view import PlanView
from levelot.results._resource_gains import ResourceGain
from levelot.results._slippage import slip
from levelot.results._words import counted, percentage, quantity


class Gain(NamedTuple):
    """A short `figure`, and the `remark` that goes on from it."""

    label: str
    figure: str
    remark: str
    joint: str = " "

    @property
    def sentence(self) -> str:
        return f"{self.figure}{self.joint}{self.remark}"


def real_gains(view: PlanView) -> list[Gain]:
    return [gain for gain in (_peaks(view), _crew_changes(view), _orders(view), float_used(view)) if gain]


def float_used(view: PlanView) -> Gain:
    work = [one for one in view.placed if one.segments and one.window.total_float]
    if not work:
        return Gain("Float used", "none", "as no work has any", ", ")
    had, left = sum(one.window.total_float for one in work), sum(one.float_left for one in work)
    spent = sum(bool(one.window.total_float) and not one.float_left for one in view.placed)
    remark = f"of all float; {counted(spent, 'activity')} used all {'its' if spent == 1 else 'their'} own"
    return Gain("Float used", percentage(max(had - left, 0), had), remark if spent else "of all float")


def higher_peaks(view: PlanView) -> str:
    """Names every resource whose peak rose, since somebody has to find those extra units."""
    return "; ".join(_peak_change(gain) for gain in view.gains if gain.peak > gain.early_peak)


def _peak_change(gain: ResourceGain) -> str:
    return f"{gain.name} from {quantity(gain.early_peak)} to {quantity(gain.peak)}"


def _peaks(view: PlanView) -> Gain | None:
    used = [gain for gain in view.gains if gain.is_used]
    if not used:
        return None
    lower = [gain for gain in used if gain.peak < gain.early_peak]
    higher = [gain for gain in used if gain.peak > gain.early_peak]
    most = max(lower or higher or used, key=lambda gain: (abs(gain.early_peak - gain.peak), gain.peak))
    if len(used) == 1:
        remark = f"for {most.name}, against {quantity(most.early_peak)} at the early start"
        return Gain("Peak", quantity(most.peak), remark)
    if not lower and not higher:
        return Gain("Peaks", "unchanged", f"for all {len(view.gains):,} resources")
    remark = f"of {len(view.gains):,} resources; {_peak_change(most)}"
    if lower and higher:
        remark = f"and {len(higher):,} higher {remark}"
    return Gain("Peaks", f"{len(lower):,} lower" if lower else f"{len(higher):,} higher", remark)


def _crew_changes(view: PlanView) -> Gain | None:
    early, plan = sum(gain.early_changes for gain in view.gains), sum(gain.changes for gain in view.gains)
    if not early and not plan:
        return None
    remark = f"{quantity(plan)} units taken on or released, against {quantity(early)}"
    if quantity(early) == quantity(plan):
        return Gain("Crew changes", "unchanged", f"{quantity(plan)} units taken on or released", "; ")
    share = percentage(abs(early - plan), early) + " " if early else ""
    return Gain("Crew changes", f"{share}{'fewer' if plan < early else 'more'}", remark, "; ")


def _orders(view: PlanView) -> Gain | None:
    plan, early = view.plan.orders, view.result.early_start.orders
    if not plan and not early:
        return None
    materials = counted(len({order.material for order in plan}), "material")
    return Gain("Orders", f"{len(plan):,}", f"of {materials}, against {len(early):,} at the early start")


def finish(view: PlanView) -> Gain | None:
    """Against the earlier plan if there is one, since a slip moves the early start with it."""
    last, early = max(one.finish for one in view.placed), view.project.cpm.length
    if not last:
        return None
    when = view.dates.end_label if view.dates else "period {:,}".format
    remark = "as at the early start" if last == early else f"against {when(early)} at the early start"
    if (since := view.result.replanned) and since.earlier_finish is not None:
        later = slip(view)
        change = f"{view.dates.length(abs(later))} {'later' if later > 0 else 'sooner'} than"
        against = (
            f"{change} the earlier plan's {when(since.earlier_finish)}" if later else "as in the earlier plan"
        )
        # A plan does not record its milestones, so only the work can be compared.
        subject = f"with work ending {when(view.last_work)}, " * (view.last_work != last)
        remark = subject + against + f"; {remark}" * (last != early)
    return Gain("Finish", when(last), remark, ", ")
