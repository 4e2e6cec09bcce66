"""Whom a move involves. All is read off the first block, and a choice may come to NONE."""

import numpy as np

from levelot._compiled._jit import as_int, inline, subroutine
from levelot._compiled._random import below, uniform
from levelot._compiled._vectors import first_lane, lanes_at_least, lanes_differing, load, magnitude, total
from levelot.risk.anneal._layout import LANES, NONE, Walker
from levelot.risk.anneal._timing import freed_for, ready_from

_MOST_CANDIDATES = 24
# How often a giver is chosen for its like crew, and not for its nearness in time.
_BY_CREW = 0.7
_STRETCH_GOES_ON = 0.35


@subroutine
def chance(walker: Walker, share: float) -> bool:
    return uniform(walker.rng) < share


@inline
def start_of(walker: Walker, node: int) -> int:
    return as_int(walker.state.marks[2 * node, 0])


@inline
def _extent(walker: Walker, node: int) -> int:
    return walker.state.marks[2 * node + 1, 0] - start_of(walker, node)


@inline
def _has_crew(walker: Walker, node: int) -> bool:
    return walker.costs.terms[node].end_step > walker.costs.terms[node].first_step


@subroutine
def freed_at(walker: Walker, before: int, after: int) -> int:
    return first_lane(freed_for(walker, as_int(0), before, after))


@subroutine
def _sharers(walker: Walker, node: int) -> tuple[int, int]:
    """Where the users of one of the node's resources begin in `Costs.users`, and how many they are."""
    terms, shares, drawn = walker.costs.terms[node], walker.costs.shares, uniform(walker.rng)
    for index in range(terms.first_share, terms.end_share):
        if drawn <= shares[index].chance:
            return as_int(shares[index].first), as_int(shares[index].end - shares[index].first)
    return as_int(0), as_int(0)


@subroutine
def sharer_of(walker: Walker, node: int) -> int:
    first, count = _sharers(walker, node)
    other = as_int(walker.costs.users[first + below(walker.rng, count)]) if count else node
    return NONE if other == node else other


@subroutine
def giver_for(walker: Walker, node: int) -> int:
    """The best of a few activities that free a crew in time for the node, and not long before it is ready."""
    ready, starts = ready_from(walker, as_int(0), node), load(walker.state.marks, 2 * node)
    late, crews, (first, count) = walker.graph.nodes[node].late, walker.costs.crews, _sharers(walker, node)
    by_crew, least_driving = chance(walker, _BY_CREW), below(walker.rng, as_int(LANES // 2))
    best, least = as_int(NONE), np.inf
    for _ in range(min(count, 2 + below(walker.rng, min(count, as_int(_MOST_CANDIDATES))))):
        other = as_int(walker.costs.users[first + below(walker.rng, count)])
        freed = freed_for(walker, as_int(0), other, node)
        fits = (other != node) & (first_lane(freed) <= late) & (lanes_at_least(freed, ready) > least_driving)
        unlike = total(magnitude(load(crews, node) - load(crews, other)))
        distance = unlike if by_crew else float(abs(first_lane(freed - starts)))
        if fits & (lanes_differing(freed, starts) > 0) & (distance < least):
            best, least = other, distance
    return best


@subroutine
def follower_of(walker: Walker, node: int) -> int:
    count = as_int(walker.choices.follower_count[node])
    return as_int(walker.choices.followers[node, below(walker.rng, count)]) if count else NONE


@subroutine
def followed_by(walker: Walker, node: int) -> int:
    count = as_int(walker.choices.follow_count[node])
    return as_int(walker.choices.follows[node, below(walker.rng, count)]) if count else NONE


@inline
def taker_from(walker: Walker, node: int) -> int:
    """An activity that takes over from the node, by a crew link or else by a link of the project."""
    own, taker = walker.graph.nodes[node], follower_of(walker, node)
    if taker == NONE and own.end_next > own.first_next:
        other = as_int(walker.graph.nexts[own.first_next + below(walker.rng, own.end_next - own.first_next)])
        if _has_crew(walker, other) and freed_at(walker, node, other) == start_of(walker, other):
            return other
    return taker


@subroutine
def driver_of(walker: Walker, node: int) -> tuple[int, int]:
    """About the activity that the node waits for longest in the plan, and about the start that it allows."""
    own, best, most = walker.graph.nodes[node], as_int(NONE), as_int(-1)
    for index in range(own.first_link - walker.choices.follow_count[node], as_int(own.end_link)):
        if index < own.first_link:
            before, lag = as_int(walker.choices.follows[node, own.first_link - 1 - index]), 0
        else:
            link = walker.graph.links[index]
            before, lag = as_int(link.before), link.lag - _extent(walker, node) * link.to_finish
            lag -= _extent(walker, before) * (1 - link.from_finish)
        start = freed_at(walker, before, node) + lag
        if start + below(walker.rng, as_int(2)) > most:
            best, most = before, start
    return best, most


@subroutine
def first_of_stretch(walker: Walker, node: int) -> int:
    """Go back along what the node waits for, as far as chance and float allow."""
    before, goes_on, nodes = node, uniform(walker.rng), walker.graph.nodes
    while chance(walker, goes_on):
        before, start = driver_of(walker, before)
        if before == NONE or start < start_of(walker, node) or nodes[before].late == nodes[before].early:
            break
        if _has_crew(walker, before):
            node = before
    return node


@subroutine
def last_of_stretch(walker: Walker, node: int) -> int:
    while walker.choices.follower_count[node] and chance(walker, _STRETCH_GOES_ON):
        node = follower_of(walker, node)
    return node
