"""The answer: when each activity runs, what is ordered, and what it all costs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from levelot.model._costs import COST_PARTS, Cost
from levelot.model._cpm import ties_of
from levelot.model._items import Activity
from levelot.model._modes import in_modes
from levelot.model._project import Project, clocks, first_modes
from levelot.model._terms import Delivery
from levelot.model._version import VERSION

# The first and last period of one uninterrupted stretch of work, both included. Days off may lie inside.
Segment = tuple[int, int]
# The segments of every activity, in the project's order. A milestone has none. Those of an activity
# that is not in mode 0 are `InMode`.
Schedule = Sequence[Sequence[Segment]]

STATUSES = ("optimal", "feasible", "overloaded")
KEEPERS = ("freeze", "earlier plan")


class InMode(tuple[Segment, ...]):
    """An activity's segments, which know its mode."""

    mode: int


def in_mode(segments: Iterable[Segment], mode: int) -> Sequence[Segment]:
    if not mode:
        return tuple(segments)
    own = InMode(segments)
    own.mode = mode
    return own


def mode_of(segments: Sequence[Segment]) -> int:
    return segments.mode if isinstance(segments, InMode) else 0


def is_same_work(one: Sequence[Segment], other: Sequence[Segment]) -> bool:
    return list(one) == list(other) and mode_of(one) == mode_of(other)


@dataclass(frozen=True, slots=True)
class Order:
    """`period` is the delivery. The order is placed the material's lead time before it."""

    material: str
    period: int
    quantity: float


class StockRecord(NamedTuple):
    """A material as it was given for a plan, so that a re-plan can tell what has become of its orders."""

    unit: str
    lead_time: int
    initial_stock: float
    on_order: Sequence[Delivery]
    # By activity, all that it has still to use.
    needs: Mapping[str, float]
    # How much of what is delivered the plan never uses.
    waste: float = 0


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A schedule with its orders.

    `status` is "optimal" only with a proof, "overloaded" when a capacity or supply limit is broken, and
    otherwise "feasible". `options` are the settings that changed the project, so a check can repeat them.
    `modes` has the activities that are not in mode 0.
    When durations vary, an activity waits for the activities that it `follows`, whose crew it takes over, and
    for its planned start unless `held` has it as false.
    """

    project: str
    segments: Mapping[str, Sequence[Segment]] = field(repr=False)
    orders: Sequence[Order] = field(repr=False)
    cost: Cost
    status: str = "feasible"
    lower_bound: float | None = None
    method: str = ""
    seed: int | None = None
    seconds: float = 0
    options: Mapping[str, Any] = field(default_factory=dict)
    modes: Mapping[str, int] = field(default_factory=dict, repr=False)
    follows: Mapping[str, Sequence[str]] = field(default_factory=dict, repr=False)
    held: Mapping[str, bool] = field(default_factory=dict, repr=False)
    # Work that a re-plan left where it was, by id, with which of `KEEPERS` holds it.
    kept: Mapping[str, str] = field(default_factory=dict, repr=False)
    # When each period of a segment or a delivery begins, so that a later re-plan can match by date.
    dates: Mapping[int, datetime] = field(default_factory=dict, repr=False, compare=False)
    materials: Mapping[str, StockRecord] = field(default_factory=dict, repr=False, compare=False)
    # The parts of `cost` that the project has.
    cost_parts: Sequence[str] = field(default=COST_PARTS, repr=False, compare=False)
    # The release that made it. Empty if its file does not say.
    version: str = field(default=VERSION, repr=False, compare=False)


def schedule_of(project: Project, plan: Plan) -> Schedule:
    return with_modes(project, [plan.segments.get(a.id, ()) for a in project.activities], plan.modes)


def with_modes(project: Project, schedule: Schedule, modes: Mapping[str, int]) -> Schedule:
    """An activity that has no modes may be one that is in its mode already."""
    if not modes:
        return schedule
    rows = zip(project.activities, schedule, strict=True)
    return [in_mode(segments, modes.get(a.id, 0)) if a.modes else segments for a, segments in rows]


def modes_of(project: Project, schedule: Schedule) -> dict[str, int]:
    return {a.id: mode for a, own in zip(project.activities, schedule, strict=True) if (mode := mode_of(own))}


def as_worked(project: Project, schedule: Schedule) -> list[Activity]:
    """Each activity with the duration, uses and cost of its mode."""
    rows = zip(project.activities, schedule, strict=True)
    return [activity.in_mode(mode) if (mode := mode_of(own)) else activity for activity, own in rows]


def early_start_schedule(project: Project) -> Schedule:
    """In mode 0, unless only other modes keep the dates."""
    return early_start_in(project, first_modes(project))


def early_start_in(project: Project, modes: Mapping[str, int]) -> Schedule:
    windows = (in_modes(project, modes) if any(modes.values()) else project).cpm.windows
    return with_modes(project, [((w.es, w.ef),) if w.ef >= w.es else () for w in windows], modes)


def end_marks(project: Project, schedule: Schedule) -> list[tuple[int, int]]:
    """Each start and finish, on the activity's own clock. A milestone is as early as its links allow."""
    all_clocks, ends = clocks(project), [(0, 0)] * len(project.activities)
    ties = ties_of(project.activities, all_clocks)
    for place in project.cpm.link_order:
        activity, segments = project.activities[place], schedule[place]
        if segments:
            clock = all_clocks.of_activity(activity)
            ends[place] = clock.count(segments[0][0] - 1), clock.count(segments[-1][1])
        else:
            links = zip(activity.predecessors, ties[place], strict=True)
            bounds = (tie.rule.earliest(ends[tie.before][link.type[0] == "F"]) for link, tie in links)
            mark = max([all_clocks.of_activity(activity).count((activity.earliest_start or 1) - 1), *bounds])
            ends[place] = mark, mark
    return ends


def finish_periods(project: Project, schedule: Schedule) -> list[int]:
    """The period at whose end each activity is over. A milestone may fall after the last work."""
    ends = zip(project.activities, end_marks(project, schedule), strict=True)
    return [clocks(project).of_activity(activity).end(finish) for activity, (_, finish) in ends]
