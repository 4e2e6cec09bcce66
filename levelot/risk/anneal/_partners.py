"""Whom a move involves. All is read off the first block, and a choice may come to NONE."""

import numpy as np

from levelot._compiled._jit import as_int, inline, subroutine
from levelot._compiled._random import below, uniform
from levelot._compiled._vectors import first_lane, lanes_at_least, lanes_differing, load, magnitude, total
from levelot.risk.anneal._layout import LANES, NONE, Workspace
from levelot.risk.anneal._timing import freed_for, ready_from

_MOST_CANDIDATES = 24
# How often a giver is chosen for its like crew, and not for its nearness in time.
_BY_CREW = 0.7
_STRETCH_GOES_ON = 0.35


@subroutine
def chance(space: Workspace, share: float) -> bool:
    return uniform(space.rng) < share


@inline
def start_of(space: Workspace, node: int) -> int:
    return as_int(space.execution.marks[2 * node, 0])


@inline
def _extent(space: Workspace, node: int) -> int:
    return space.execution.marks[2 * node + 1, 0] - start_of(space, node)


@inline
def _has_crew(space: Workspace, node: int) -> bool:
    return space.costs.terms[node].end_step > space.costs.terms[node].first_step


@subroutine
def freed_at(space: Workspace, before: int, after: int) -> int:
    return first_lane(freed_for(space, as_int(0), before, after))


@subroutine
def _sharers(space: Workspace, node: int) -> tuple[int, int]:
    """Where the users of one of the node's resources begin in `Costs.users`, and how many they are."""
    terms, shares, drawn = space.costs.terms[node], space.costs.shares, uniform(space.rng)
    for index in range(terms.first_share, terms.end_share):
        if drawn <= shares[index].chance:
            return as_int(shares[index].first), as_int(shares[index].end - shares[index].first)
    return as_int(0), as_int(0)


@subroutine
def sharer_of(space: Workspace, node: int) -> int:
    first, count = _sharers(space, node)
    other = as_int(space.costs.users[first + below(space.rng, count)]) if count else node
    return NONE if other == node else other


@subroutine
def giver_for(space: Workspace, node: int) -> int:
    """The best of a few activities that free a crew in time for the node, and not long before it is ready."""
    ready, starts = ready_from(space, as_int(0), node), load(space.execution.marks, 2 * node)
    late, crews, (first, count) = space.graph.nodes[node].late, space.costs.crews, _sharers(space, node)
    by_crew, least_driving = chance(space, _BY_CREW), below(space.rng, as_int(LANES // 2))
    best, least = as_int(NONE), np.inf
    for _ in range(min(count, 2 + below(space.rng, min(count, as_int(_MOST_CANDIDATES))))):
        other = as_int(space.costs.users[first + below(space.rng, count)])
        freed = freed_for(space, as_int(0), other, node)
        fits = (other != node) & (first_lane(freed) <= late) & (lanes_at_least(freed, ready) > least_driving)
        unlike = total(magnitude(load(crews, node) - load(crews, other)))
        distance = unlike if by_crew else float(abs(first_lane(freed - starts)))
        if fits & (lanes_differing(freed, starts) > 0) & (distance < least):
            best, least = other, distance
    return best


@subroutine
def follower_of(space: Workspace, node: int) -> int:
    count = as_int(space.choices.follower_count[node])
    return as_int(space.choices.followers[node, below(space.rng, count)]) if count else NONE


@subroutine
def followed_by(space: Workspace, node: int) -> int:
    count = as_int(space.choices.follow_count[node])
    return as_int(space.choices.follows[node, below(space.rng, count)]) if count else NONE


@inline
def taker_from(space: Workspace, node: int) -> int:
    """An activity that takes over from the node, by a crew link or else by a link of the project."""
    own, taker = space.graph.nodes[node], follower_of(space, node)
    if taker == NONE and own.end_next > own.first_next:
        other = as_int(space.graph.nexts[own.first_next + below(space.rng, own.end_next - own.first_next)])
        if _has_crew(space, other) and freed_at(space, node, other) == start_of(space, other):
            return other
    return taker


@subroutine
def driver_of(space: Workspace, node: int) -> tuple[int, int]:
    """About the activity that the node waits for longest in the plan, and about the start that it allows."""
    own, best, most = space.graph.nodes[node], as_int(NONE), as_int(-1)
    for index in range(own.first_link - space.choices.follow_count[node], as_int(own.end_link)):
        if index < own.first_link:
            before, lag = as_int(space.choices.follows[node, own.first_link - 1 - index]), 0
        else:
            link = space.graph.links[index]
            before, lag = as_int(link.before), link.lag - _extent(space, node) * link.to_finish
            lag -= _extent(space, before) * (1 - link.from_finish)
        start = freed_at(space, before, node) + lag
        if start + below(space.rng, as_int(2)) > most:
            best, most = before, start
    return best, most


@subroutine
def first_of_stretch(space: Workspace, node: int) -> int:
    """Go back along what the node waits for, as far as chance and float allow."""
    before, goes_on, nodes = node, uniform(space.rng), space.graph.nodes
    while chance(space, goes_on):
        before, start = driver_of(space, before)
        if before == NONE or start < start_of(space, node) or nodes[before].late == nodes[before].early:
            break
        if _has_crew(space, before):
            node = before
    return node


@subroutine
def last_of_stretch(space: Workspace, node: int) -> int:
    while space.choices.follower_count[node] and chance(space, _STRETCH_GOES_ON):
        node = follower_of(space, node)
    return node
