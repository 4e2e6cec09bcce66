"""From a plan to the search's choices, and back."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from levelot.evaluation._plans import build_plan
from levelot.model._plan import Plan, Segment
from levelot.risk._carrying import Carrier
from levelot.risk.anneal._layout import MOST_FOLLOWERS, MOST_FOLLOWS, NONE, Choices, Graph
from levelot.risk.anneal._stakes import columns_of

# Bounds the work where very many activities finish together.
_MOST_GIVERS = 50


def has_crew_rules(plan: Plan) -> bool:
    return bool(plan.follows) or not all(plan.held.values())


def copy_of(choices: Choices) -> Choices:
    return Choices(*(array.copy() for array in choices))


def unheld_choices(carrier: Carrier, graph: Graph) -> Choices:
    """The early-start plan."""
    count = len(graph.nodes)
    order = _in_planned_order(carrier, graph)
    follows, followers = (np.zeros((count, most), np.int32) for most in (MOST_FOLLOWS, MOST_FOLLOWERS))
    zeros = [np.zeros(count, np.int32) for _ in range(3)]
    holds, rank = np.full(count, NONE, np.int32), np.argsort(order).astype(np.int32)
    return Choices(follows, zeros[0], followers, zeros[1], holds, zeros[2], order, rank)


def choices_of(carrier: Carrier, graph: Graph, movable: np.ndarray) -> Choices:
    """The carrier's plan. If that has no crew links, its handovers become some, in place of their holds."""
    choices, plan, activities = unheld_choices(carrier, graph), carrier.plan, carrier.project.activities
    starts, finishes = (marks[:, 0].tolist() for marks in carrier.carry_out(carrier.planned)[1:3])
    has_own = has_crew_rules(plan)
    wanted = carrier.follows if has_own else list(_handovers(carrier, starts, finishes))
    for place in np.flatnonzero(movable).tolist():
        kept = [before for before in wanted[place] if _link(choices, before, place)]
        is_free = len(kept) == len(wanted[place]) and not plan.held.get(activities[place].id, True)
        choices.holds[place] = NONE if is_free or (kept and not has_own) else starts[place]
        choices.paused[place] = bool(carrier.pauses[place])
    return choices


def plan_of(carrier: Carrier, choices: Choices, starts: np.ndarray) -> Plan:
    """`starts` are the planned marks that the choices give."""
    project = carrier.project
    ids = [activity.id for activity in project.activities]
    schedule = [list(_segments(carrier, x, int(starts[x]), bool(choices.paused[x]))) for x in range(len(ids))]
    follows = {
        name: tuple(ids[before] for before in sorted(choices.follows[place, :count]))
        for place, (name, count) in enumerate(zip(ids, choices.follow_count, strict=False))
        if count
    }
    held = {
        name: False
        for name, own, mark in zip(ids, schedule, choices.holds, strict=False)
        if own and mark == NONE
    }
    return replace(build_plan(project, schedule), follows=follows, held=held)


def _segments(carrier: Carrier, place: int, mark: int, paused: bool) -> Iterator[Segment]:
    done, duration = 0, int(carrier.planned[place, 0])
    for unit, length in (*carrier.pauses[place] * paused, (duration, 0)) if duration else ():
        yield carrier.clocks[place].segment(mark, mark + unit - done)
        mark, done = mark + unit - done + length, unit


def _link(choices: Choices, before: int, after: int) -> bool:
    has_room = choices.follow_count[after] < MOST_FOLLOWS and choices.follower_count[before] < MOST_FOLLOWERS
    if not has_room or choices.rank[before] >= choices.rank[after]:
        return False
    if before not in choices.follows[after, : choices.follow_count[after]]:
        choices.follows[after, choices.follow_count[after]] = before
        choices.followers[before, choices.follower_count[before]] = after
        choices.follow_count[after] += 1
        choices.follower_count[before] += 1
    return True


def _handovers(carrier: Carrier, starts: list[int], finishes: list[int]) -> Iterator[list[int]]:
    """For each activity, the one that frees the most of its crews just as it starts, if any does."""
    crews: list[dict[int, float]] = [defaultdict(float) for _ in starts]
    for number, column in enumerate(columns_of(carrier)):
        for place, stake in zip(column.pieces.activity.tolist(), column.stakes(carrier.planned), strict=True):
            crews[place][number] += stake
    freed, all_clocks = defaultdict(list), set(carrier.clocks)
    for place, own in enumerate(crews):
        for clock in all_clocks if own else ():
            freed[clock, clock.count(carrier.clocks[place].end(finishes[place]))].append(place)
    for place, own in enumerate(crews):
        givers = freed[carrier.clocks[place], starts[place]][:_MOST_GIVERS]
        shared = [sum(min(stake, crews[x].get(number, 0)) for number, stake in own.items()) for x in givers]
        yield [givers[shared.index(max(shared))]] if any(shared) else []


def _in_planned_order(carrier: Carrier, graph: Graph) -> np.ndarray:
    """Every link and crew link leads forward, and otherwise the sooner planned start comes first."""
    befores, nodes = graph.links["before"].tolist(), graph.nodes[["first_link", "end_link"]].tolist()
    keys = [own[0][0] if (own := carrier.plan.segments.get(a.id)) else 0 for a in carrier.project.activities]
    for place in carrier.order:
        waits_for = [*befores[slice(*nodes[place])], *carrier.follows[place]]
        keys[place] = max(keys[node] for node in (place, *waits_for))
    return np.array([*sorted(carrier.order, key=keys.__getitem__), *range(len(keys), len(nodes))], np.int32)
