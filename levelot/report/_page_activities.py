"""The activities, their links and the WBS, as the HTML report's scripts read them."""

from collections.abc import Mapping, Sequence
from typing import Any

from levelot.model._plan import end_marks, schedule_of
from levelot.model._project import clocks
from levelot.results._dates import written
from levelot.results._placements import Placement
from levelot.results._plan_view import PlanView
from levelot.results._replanning import Change, changes, when
from levelot.results._staffing import mode_words
from levelot.results._tables import link_kind, rate_bounds
from levelot.results._words import printable

# An activity is a bare list of these, which halves the size of a large page. `rare` holds what few have.
_FIELDS = "id name duration es ef lf start segments float left shift calendar group uses links rare"


def activity_data(
    view: PlanView, items: Mapping[str, int], calendars: Mapping[str | None, int]
) -> dict[str, Any]:
    groups: dict[Sequence[str], int] = {}
    rows = []
    changed = {change.placed.activity.id: change for change in changes(view)}
    for one, links in zip(view.placed, _links(view), strict=True):
        activity, window = one.activity, one.window
        row: list[Any] = [printable(activity.id), printable(activity.name), activity.duration]
        row += [window.es, window.ef, window.lf, one.start, one.segments]
        row += [window.total_float, one.float_left, one.shift]
        row += [calendars[activity.calendar], _group(activity.wbs, groups)]
        uses = [
            [items[name], *ends] for name, rate in activity.uses.items() if any(ends := rate_bounds(rate))
        ]
        rows.append([*row, uses, links, _rare(view, one, changed.get(activity.id))])
    return {
        "fields": _FIELDS.split(),
        "activities": rows,
        "moves": _changes(view, changed),
        "groups": [[groups.get(path[:-1], -1), printable(path[-1])] for path in groups],
    }


def _group(path: Sequence[str], groups: dict[Sequence[str], int]) -> int:
    """The place of the WBS element, which is listed after those above it. -1 is the top."""
    if path and path not in groups:
        for depth in range(1, len(path) + 1):
            groups.setdefault(path[:depth], len(groups))
    return groups.get(path, -1)


def _links(view: PlanView) -> list[list[tuple[int, str, int]]]:
    """For each activity: each predecessor's place, the kind of link, and 1 if it could not start sooner."""
    project, all_clocks = view.project, clocks(view.project)
    marks = end_marks(project, schedule_of(project, view.plan))
    places = {activity.id: place for place, activity in enumerate(project.activities)}
    found = []
    for activity, own, one in zip(project.activities, marks, view.placed, strict=True):
        links = []
        for link in activity.predecessors:
            before = places[link.id]
            rule = all_clocks.rule(project.activities[before], link, activity)
            is_driving = rule.earliest(marks[before][link.type[0] == "F"]) >= own[link.type[1] == "F"]
            links.append((before, link_kind(link) or "FS", int(is_driving)))
        for before in (places[id_] for id_ in view.plan.follows.get(activity.id, ())):
            is_driving = one.calendar.count(view.placed[before].finish) >= one.calendar.count(one.start - 1)
            links.append((before, "crew", int(is_driving)))
        found.append(links)
    return found


def _changes(view: PlanView, changed: Mapping[str, Change]) -> list[dict[str, Any]] | None:
    """What changed, came or went since the earlier plan."""
    if not (since := view.result.replanned):
        return None
    places = {activity.id: place for place, activity in enumerate(view.project.activities)}
    moved = [
        {
            "place": places[id_],
            "before": when(change.starts(view.dates)[0]),
            "change": f"{change.shift:+,}, " * bool(change.move) + change.words,
        }
        for id_, change in changed.items()
    ]
    added = [{"place": places[id_], "change": "added"} for id_ in since.added]
    return [*moved, *added, *({"id": printable(id_), "change": "gone"} for id_ in since.gone)]


def _rare(view: PlanView, one: Placement, change: Change | None) -> dict[str, Any]:
    rare: dict[str, Any] = {}
    if change:
        mark = one.calendar.count(one.start - 1) - change.shift
        end = one.calendar.count(one.finish) - change.finish_shift
        periods = one.calendar.segment(mark, max(end, mark + 1))
        rare["was"] = {"start": when(change.starts(view.dates)[0]), "periods": periods}
    if cause := view.reasons.get(one.activity.id):
        rare["why"] = cause.why
        if cause.root != cause.id:
            rare["root"] = printable(cause.root)
    if one.mode:
        rare["mode"] = mode_words(view.project, view.dates, one)
    if one.activity.progress:
        rare |= {"progress": one.activity.progress, "fixed": one.is_fixed}
    if view.plan.held.get(one.activity.id) is False:
        rare["free"] = True
    if one.shift and not one.segments:
        early = view.placed_early[one.activity.id]
        rare["earlyDate"] = written(early.dates(view.dates)[0]) if view.dates else str(early.finish)
    if not view.dates:
        return rare if one.segments else rare | {"dates": [str(one.finish)] * 2}
    dates = one.dates(view.dates)
    if not one.segments or dates != (view.dates.start(one.start), view.dates.end(one.finish)):
        rare["dates"] = [written(moment) for moment in dates]
    return rare
