"""The tasks of an MSPDI file, under a summary for each level of the WBS."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count

from levelot.formats._marks import CONSTRAINT, Hold, Mark, datetime_of, has_room_for
from levelot.formats._mspdi._fields import (
    ACTIVITY_ID,
    AS_SOON_AS_POSSIBLE,
    DO_NOT_LEVEL,
    LINK_CODES,
    SPARE_TEXT_FIELDS,
    START_NO_EARLIER_THAN,
)
from levelot.formats._mspdi._markup import duration, element, fields, shortened
from levelot.formats._mspdi._write_assignments import work_by_unit
from levelot.formats._mspdi._write_dates import Dated, Dating
from levelot.formats._schedule._outline import MOST_LEVELS
from levelot.formats._schedule._work_time import Moment
from levelot.model._items import ELAPSED, USUAL_PRIORITY, Activity, Link
from levelot.model._plan import Plan

MARK_FIELD = next(iter(SPARE_TEXT_FIELDS))
# The same unit in elapsed time has the next code.
UNIT_FORMATS = {"hour": 5, "day": 7, "week": 9}


@dataclass
class _Summary:
    """`places` are all the activities below it, and `rows` what comes directly below, in order."""

    name: str
    places: list[int] = field(default_factory=list)
    rows: list["int | _Summary"] = field(default_factory=list)
    inner: dict[str, "_Summary"] = field(default_factory=dict)


class Tasks:
    """A program that opens the file schedules it again, so a plan's starts need holds or crew links.

    An activity's UID is its place in the project, from 1.
    """

    def __init__(self, dating: Dating, plan: Plan | None, calendar_uids: dict[str | None, int]) -> None:
        self._dating, self._project, self._plan = dating, dating.project, plan
        self._calendar_uids = calendar_uids
        self._format = UNIT_FORMATS[dating.timeline.calendar.period]
        self._crews = {resource.id: resource for resource in self._project.resources}
        self._ids, self._summary_uids = count(), count(len(dating.rows) + 1)
        self.has_marks = bool(plan and (any(plan.follows.values()) or not all(plan.held.values())))
        self.unlinked: list[str] = []

    def elements(self) -> Iterator[str]:
        whole = _Summary(self._project.name)
        for place, activity in enumerate(self._project.activities):
            summary = whole
            for name in activity.wbs[: MOST_LEVELS - 1]:
                summary.places.append(place)
                if name not in summary.inner:
                    summary.inner[name] = _Summary(name)
                    summary.rows.append(summary.inner[name])
                summary = summary.inner[name]
            summary.places.append(place)
            summary.rows.append(place)
        return self._rows(whole, ())

    def _rows(self, summary: _Summary, outline: tuple[int, ...]) -> Iterator[str]:
        yield self._summary(summary, outline)
        for number, row in enumerate(summary.rows, 1):
            if isinstance(row, _Summary):
                yield from self._rows(row, (*outline, number))
            else:
                yield self._task(row, (*outline, number))

    def _head(self, uid: int, name: str, kind: int, outline: tuple[int, ...], priority: int) -> str:
        number = shortened(".".join(map(str, outline)) or "0")
        head = fields(UID=uid, ID=next(self._ids), Name=shortened(name), Type=kind, IsNull=0)
        return head + fields(OutlineNumber=number, OutlineLevel=len(outline), Priority=priority)

    def _summary(self, summary: _Summary, outline: tuple[int, ...]) -> str:
        """Row 0 stands for the whole project, and carries its deadline."""
        rows = [self._dating.rows[place] for place in summary.places]
        start, finish = min(row.start for row in rows), max(row.finish for row in rows)
        minutes = self._dating.work_times[None].between(start, finish)
        deadline = None if outline else self._project.deadline or self._project.must_finish
        return element(
            "Task",
            self._head(next(self._summary_uids) if outline else 0, summary.name, 1, outline, USUAL_PRIORITY),
            fields(Start=datetime_of(start), Finish=datetime_of(finish)),
            fields(Duration=duration(minutes / 60), DurationFormat=self._format, Summary=1),
            fields(Deadline=self._end_of(deadline), LevelingCanSplit=1),
        )

    def _end_of(self, period: int | None) -> datetime | None:
        return None if period is None else datetime_of(self._dating.end_of(period))

    def _task(self, place: int, outline: tuple[int, ...]) -> str:
        activity, row = self._project.activities[place], self._dating.rows[place]
        crews = [name for name in activity.uses if name in self._crews]
        work = [work_by_unit(activity.uses[name], row) for name in crews]
        has_calendar = activity.calendar is not None or any(self._crews[name].calendar for name in crews)
        follows = self._follows(activity)
        not_before, mark = self._hold(activity, row)
        mark = mark._replace(follows=tuple(str(self._dating.places[link.id] + 1) for link in follows))
        done = row.done or 0
        # The highest priority of all would pin the task to its dates.
        priority = min(activity.priority, DO_NOT_LEVEL - 1)
        return element(
            "Task",
            self._head(place + 1, activity.name or activity.id, 0, outline, priority),
            fields(Start=datetime_of(row.start), Finish=datetime_of(row.finish)),
            fields(Duration=duration(sum(row.units) / 60), DurationFormat=self._format),
            fields(Work=duration(sum(map(sum, work))), EffortDriven=0, Estimated=0),
            fields(Milestone=not activity.duration, Summary=0),
            _progress(activity, row),
            fields(RemainingWork=duration(sum(sum(own[done:]) for own in work))),
            fields(ConstraintType=START_NO_EARLIER_THAN if not_before else AS_SOON_AS_POSSIBLE),
            fields(CalendarUID=self._calendar_uids[activity.calendar] if has_calendar else -1),
            fields(ConstraintDate=datetime_of(not_before) if not_before else None),
            fields(Deadline=self._end_of(self._project.due_dates.get(activity.id, activity.latest_finish))),
            fields(LevelAssignments=1, LevelingCanSplit=activity.splittable),
            fields(IgnoreResourceCalendar=1 if has_calendar else None),
            *(self._link(link, activity) for link in (*activity.predecessors, *follows)),
            _custom(ACTIVITY_ID[0], activity.id),
            _custom(MARK_FIELD, mark.text()),
        )

    def _follows(self, activity: Activity) -> list[Link]:
        """MS Project allows one link between two tasks."""
        linked = {link.id for link in activity.predecessors}
        implied = {link.id for link in activity.predecessors if link.type == "FS" and link.lag >= 0}
        earlier = dict.fromkeys(self._plan.follows.get(activity.id, ())) if self._plan else {}
        wanted = [name for name in earlier if name not in implied]
        kept = [name for name in wanted if name not in linked]
        while not has_room_for([str(self._dating.places[name] + 1) for name in kept]):
            kept.pop()
        self.unlinked += [activity.id] * (kept != wanted)
        return [Link(name) for name in kept]

    def _hold(self, activity: Activity, row: Dated) -> tuple[Moment | None, Mark]:
        own = self._dating.start_of(activity.earliest_start) if activity.earliest_start else None
        is_held = self._plan and (self._plan.held.get(activity.id, True) or activity.id in self.unlinked[-1:])
        if not is_held or not activity.duration or row.start <= (own or self._dating.start_of(1)):
            return own, Mark()
        return row.start, Mark(Hold(CONSTRAINT, row.start), own) if self.has_marks else Mark()

    def _link(self, link: Link, after: Activity) -> str:
        return element(
            "PredecessorLink",
            fields(PredecessorUID=self._dating.places[link.id] + 1, Type=LINK_CODES.index(link.type)),
            fields(CrossProject=0, LinkLag=10 * self._dating.lag_minutes(link, after)),
            fields(LagFormat=self._format + (link.calendar == ELAPSED)),
        )


def _progress(activity: Activity, row: Dated) -> str:
    minutes, done = sum(row.units), sum(row.units[: row.done or 0])
    is_finished = row.done is not None and activity.progress == "finished"
    return fields(
        PercentComplete=100 if is_finished else 100 * done // max(minutes, 1),
        ActualStart=None if row.done is None else datetime_of(row.start),
        ActualFinish=datetime_of(row.finish) if is_finished else None,
        ActualDuration=duration(done / 60),
        RemainingDuration=duration((minutes - done) / 60),
    )


def _custom(field_id: str, value: str) -> str:
    return element("ExtendedAttribute", fields(FieldID=field_id, Value=value)) if value else ""
