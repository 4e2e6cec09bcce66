"""Neighbouring points of a sweep try each other's plans, so that search noise does not bend the curve."""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace

from levelot._solving._proving import rank
from levelot.checking._check import check, schedule_faults
from levelot.evaluation._plans import build_plan
from levelot.model._plan import Plan, schedule_of
from levelot.model._project import Project

# A place on each axis of the sweep.
Point = tuple[int, ...]

_TAKEN_OVER = ("segments", "modes", "orders", "cost", "status")


def standing(plan: Plan, sequential: bool) -> tuple[bool, float, float, bool]:
    """Less is better. Of two plans that tie, the one with a proof is."""
    return *rank(plan, sequential), plan.status != "optimal"


def share_plans(projects: Mapping[Point, Project], plans: dict[Point, Plan], sequential: bool) -> set[Point]:
    """Pass schedules on until no point gains from a neighbour's. Returns the points that gained."""
    gained = set()
    offering = deque(plans)
    while offering:
        giver = offering.popleft()
        for point in _neighbours(giver):
            own = plans.get(point)
            if (
                not own
                or own.status == "optimal"
                or (own.segments, own.modes) == (plans[giver].segments, plans[giver].modes)
            ):
                continue
            offer = repriced(projects[point], plans[giver])
            if offer and standing(offer, sequential) < standing(own, sequential):
                plans[point] = replace(own, **{name: getattr(offer, name) for name in _TAKEN_OVER})
                gained.add(point)
                offering.append(point)
    return gained


def repriced(project: Project, plan: Plan) -> Plan | None:
    """The plan's schedule with the best orders for `project`, or None if it breaks a rule or limit there."""
    if schedule_faults(project, plan):
        return None
    offer = build_plan(project, schedule_of(project, plan), plan.method)
    return offer if check(project, offer) else None


def _neighbours(point: Point) -> Iterator[Point]:
    for axis, place in enumerate(point):
        for step in (-1, 1):
            yield (*point[:axis], place + step, *point[axis + 1 :])
