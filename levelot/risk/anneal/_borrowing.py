"""The move that takes over part of another plan, the guide.

Crew links only make sense together, so it takes a whole cluster of activities in which the two plans differ.
"""

from levelot._compiled._jit import as_int, inline, subroutine
from levelot._compiled._random import below
from levelot.risk.anneal._edits import free, hold, is_linked, link, switch_pauses
from levelot.risk.anneal._layout import Choices, Walker


@subroutine
def _join(walker: Walker, node: int, size: int) -> int:
    """Add the node to the cluster if the plans differ there. Returns the cluster's size."""
    own, guide, journal = walker.choices, walker.guide, walker.journal
    if size == len(journal.cluster) or journal.stamps[node] == journal.pending[0].stamp:
        return size
    journal.stamps[node], journal.cluster[size] = journal.pending[0].stamp, node
    differs = own.holds[node] != guide.holds[node] or own.paused[node] != guide.paused[node]
    differs |= own.follow_count[node] != guide.follow_count[node]
    for index in range(guide.follow_count[node]):
        differs |= not is_linked(own, as_int(guide.follows[node, index]), node)
    return size + differs


@subroutine
def _join_followers(walker: Walker, node: int, size: int) -> int:
    for index in range(walker.choices.follower_count[node]):
        size = _join(walker, as_int(walker.choices.followers[node, index]), size)
    for index in range(walker.guide.follower_count[node]):
        size = _join(walker, as_int(walker.guide.followers[node, index]), size)
    return size


@subroutine
def _join_around(walker: Walker, choices: Choices, node: int, size: int) -> int:
    for index in range(choices.follow_count[node]):
        before = as_int(choices.follows[node, index])
        size = _join_followers(walker, before, _join(walker, before, size))
    return size


@inline
def borrow(walker: Walker, node: int) -> None:
    cluster, guide = walker.journal.cluster, walker.guide
    walker.journal.pending[0].stamp += 1
    size, done, most_done = _join(walker, node, as_int(0)), 0, 1 << below(walker.rng, as_int(7))
    while done < min(size, most_done):
        node = as_int(cluster[done])
        size = _join_around(walker, guide, node, _join_around(walker, walker.choices, node, size))
        size, done = _join_followers(walker, node, size), done + 1
    for index in range(size):
        free(walker, as_int(cluster[index]))
    for index in range(size):
        node = as_int(cluster[index])
        if walker.choices.paused[node] != guide.paused[node]:
            switch_pauses(walker, node)
        hold(walker, node, as_int(guide.holds[node]))
        for place in range(guide.follow_count[node]):
            link(walker, as_int(guide.follows[node, place]), node)
