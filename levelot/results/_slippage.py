"""What made a re-plan end later than the earlier plan: the changes along the links to its finish."""

from collections.abc import Iterator, Mapping, Sequence

from levelot.model._cpm import ties_of
from levelot.model._plan import Segment, end_marks, schedule_of
from levelot.model._project import clocks
from levelot.results._placements import Placement
from levelot.results._plan_view import PlanView

_MOST_NAMED = 3


def slip(view: PlanView) -> int:
    """How many working periods later the work ends than in the earlier plan. 0 without one."""
    since = view.result.replanned
    if not since or since.earlier_finish is None:
        return 0
    count = clocks(view.project).of(None).count
    return count(view.last_work) - count(since.earlier_finish)


def slip_drivers(view: PlanView) -> str:
    since = view.result.replanned
    if not since or slip(view) <= 0:
        return ""
    changes = sorted(_changes(view, since.earlier_segments), key=lambda change: -change[0])
    return "; ".join(words for periods, words in changes[:_MOST_NAMED] if periods > 0)


def _changes(view: PlanView, earlier: Mapping[str, Sequence[Segment]]) -> Iterator[tuple[int, str]]:
    """Each with the periods that it adds. Float may have taken up some of them."""
    count, length = clocks(view.project).of(None).count, view.dates.length
    # The work before on the path, and how much later than planned its linked end is.
    ahead, inherited = None, 0
    for one, leads_on_from_finish in _driving_path(view):
        if not one.segments:
            continue
        span = count(one.finish) - count(one.start - 1)
        if one.activity.id not in earlier:
            yield span, f"{one.title} is new, and takes {length(one.activity.duration)}"
            ahead, inherited = one, inherited + span * leads_on_from_finish
            continue
        first, last = earlier[one.activity.id][0][0], earlier[one.activity.id][-1][1]
        start_slip, finish_slip = count(one.start - 1) - count(first - 1), count(one.finish) - count(last)
        if one.activity.progress:
            verb = "ended" if one.is_finished else "is under way, and ends"
            yield finish_slip - inherited, f"{one.title} {verb} {length(finish_slip)} later"
        else:
            yield (
                start_slip - inherited,
                f"{one.title} starts {length(start_slip)} later{_held(view, one, ahead)}",
            )
            longer = finish_slip - start_slip
            yield longer * leads_on_from_finish, f"{one.title} takes {length(longer)} longer"
        ahead, inherited = one, finish_slip if leads_on_from_finish else start_slip


def _held(view: PlanView, one: Placement, ahead: Placement | None) -> str:
    if ahead:
        return f", after {ahead.title}"
    if one.shift:
        return ", for limits or leveling"
    is_due = one.calendar.count(one.start - 1) <= one.calendar.count(view.periods_past)
    return (
        ", as it had not begun by the data date"
        if is_due and view.periods_past
        else ", as soon as its dates allow"
    )


def _driving_path(view: PlanView) -> list[tuple[Placement, bool]]:
    """Up to the last work, each activity that holds the next, and whether it does so by its finish."""
    project, placed = view.project, view.placed
    ties, marks = (
        ties_of(project.activities, clocks(project)),
        end_marks(project, schedule_of(project, view.plan)),
    )
    last = (place for place, one in enumerate(placed) if one.segments and one.finish == view.last_work)
    path = [(min(last, key=lambda place: placed[place].float_used), True)]
    while not (activity := project.activities[place := path[-1][0]]).progress:
        driving = [
            (tie.before, link.type[0] == "F")
            for link, tie in zip(activity.predecessors, ties[place], strict=True)
            if tie.rule.earliest(marks[tie.before][link.type[0] == "F"]) >= marks[place][link.type[1] == "F"]
        ]
        if not driving:
            break
        path.append(min(driving, key=lambda each: placed[each[0]].float_used))
    return [(placed[place], from_finish) for place, from_finish in reversed(path)]
