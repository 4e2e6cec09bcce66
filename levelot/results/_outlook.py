"""What a planner must know before any gain: the finish, what is late, and what the plan asks of the site."""

from collections.abc import Callable

from levelot.model._project import has_modes
from levelot.results._buying import buying_findings
from levelot.results._gains import finish, higher_peaks
from levelot.results._lateness import lateness_findings
from levelot.results._placements import Placement
from levelot.results._plan_view import PlanView
from levelot.results._replanning import change_findings
from levelot.results._slippage import slip_drivers
from levelot.results._staffing import mode_counts
from levelot.results._words import counted

_MOST_NAMED = 3


def outlook(view: PlanView) -> list[tuple[str, str]]:
    end = finish(view)
    found = [
        ("Finish", end.sentence if end else ""),
        ("Driven by", slip_drivers(view)),
        *lateness_findings(view),
        *change_findings(view),
        *buying_findings(view),
        ("Other modes", mode_counts(view.placed) if has_modes(view.project) else ""),
        ("Higher peaks", higher_peaks(view)),
        ("Longest shifts", _longest(view, [one for one in view.placed if one.segments], lambda x: x.shift)),
        ("Longest pauses", _longest(view, view.placed, lambda one: max(one.pauses, default=0))),
        ("Held back", _default_bound(view)),
        ("Warning", _open_end_warning(view)),
    ]
    return [(label, sentence) for label, sentence in found if sentence]


def open_ends(view: PlanView) -> list[Placement]:
    """Those that the plan ends later, although only the lack of a successor gives them float.

    A project without dates is a bare network, in which that is the usual way to end.
    """
    project = view.project
    linked = {link.id for activity in project.activities for link in activity.predecessors}

    def is_open(one: Placement) -> bool:
        activity = one.activity
        has_date = project.own_latest_finishes.get(activity.id, activity.latest_finish) is not None
        return activity.id not in linked and not has_date and one.window.ef < project.cpm.length

    return [one for one in view.placed if view.dates and one.float_used > 0 and is_open(one)]


def _default_bound(view: PlanView) -> str:
    if (most := view.plan.options.get("default_shift")) is None:
        return ""
    used = [one.float_used for one in view.placed if one.segments and one.window.total_float > most]
    text = f"by default, no work ends more than {view.dates.length(most)} after its early finish"
    text += " unless the earlier plan had it so" * (max(used, default=0) > most)
    if held := used.count(most):
        text += f", and {held:,} {'is' if held == 1 else 'are'} at that bound"
    return f"{text}; --max-shift none lifts it"


def _open_end_warning(view: PlanView) -> str:
    if not (ends := open_ends(view)):
        return ""
    named = _longest(view, ends, lambda one: one.float_used, most=2 * _MOST_NAMED)
    rest = f"; and {len(ends) - 2 * _MOST_NAMED:,} more" * (len(ends) > 2 * _MOST_NAMED)
    return (
        f"the plan uses the float of {counted(len(ends), 'open end')}, which may not be real, since no "
        f"successor or date bounds it: {named}{rest}"
    )


def _longest(
    view: PlanView, among: list[Placement], length: Callable[[Placement], int], most: int = _MOST_NAMED
) -> str:
    longest = sorted((one for one in among if length(one) > 0), key=length, reverse=True)[:most]
    return "; ".join(f"{one.title}, {view.dates.length(length(one))}" for one in longest)
