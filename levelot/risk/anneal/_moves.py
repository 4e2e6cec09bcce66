"""The moves. Each edits the choices around one activity.

A place is what an activity waits for: those that it follows, and last the mark of its hold.
"""

from levelot._compiled._jit import as_int, inline, subroutine
from levelot._compiled._random import below, uniform
from levelot.risk.anneal._edits import free, hold, is_linked, link, switch_pauses, unlink
from levelot.risk.anneal._layout import MOST_FOLLOWS, NONE, Choices, Walker
from levelot.risk.anneal._partners import (
    chance,
    driver_of,
    first_of_stretch,
    followed_by,
    follower_of,
    freed_at,
    giver_for,
    last_of_stretch,
    sharer_of,
    start_of,
    taker_from,
)

# The first four put an activity behind a giver. Whoever took over from that one then stays (FOLLOW), comes
# after the activity (INSERT), takes its old place (CROSS), or takes that and its followers too (SWAP).
FOLLOW, INSERT, CROSS, SWAP, PRECEDE, ADD, DROP, SHIFT, RELEASE, PAUSE, BORROW = range(11)

_TRIES = 10
_KEEPS_OTHER_LINKS, _FOLLOWER_STAYS_PUT, _TO_ANCHOR, _ONLY_HOLDS = 0.25, 0.15, 0.3, 0.2
# A start is paced by what another activity waits for below the first, by anything below the second.
_BY_DRIVER, _BY_ANY = 0.45, 0.7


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
def _borrow(walker: Walker, node: int) -> None:
    """Take over from the guide a whole cluster in which it differs, as crew links only work together."""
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


@subroutine
def _note_place(walker: Walker, node: int) -> None:
    choices, place = walker.choices, walker.journal.place
    for index in range(MOST_FOLLOWS):
        place[index] = choices.follows[node, index] if index < choices.follow_count[node] else NONE
    place[MOST_FOLLOWS] = choices.holds[node]


@subroutine
def _take_noted_place(walker: Walker, node: int) -> None:
    place = walker.journal.place
    for index in range(MOST_FOLLOWS):
        link(walker, as_int(place[index]), node)
    if place[MOST_FOLLOWS] != NONE:
        hold(walker, node, as_int(place[MOST_FOLLOWS]))


@subroutine
def _close_behind(walker: Walker, node: int) -> None:
    """Those that follow the node take the noted place instead."""
    while walker.choices.follower_count[node]:
        follower = as_int(walker.choices.followers[node, 0])
        unlink(walker, node, follower)
        if chance(walker, _FOLLOWER_STAYS_PUT):
            hold(walker, follower, start_of(walker, follower))
        else:
            _take_noted_place(walker, follower)


@subroutine
def _start_about(walker: Walker, node: int, mark: int, pacer: int) -> None:
    """By a hold, or by following what finishes near the mark, which keeps step with a project that runs late.

    To keep step with `pacer`, that is best an activity that it waits for, directly or not.
    """
    free(walker, node)
    best, least, way, nodes = as_int(NONE), 1 << 40, uniform(walker.rng), walker.graph.nodes
    for _ in range(_TRIES * (way < _BY_ANY)):
        pacer = driver_of(walker, pacer)[0] if way < _BY_DRIVER else below(walker.rng, len(nodes))
        if pacer == NONE:
            break
        freed = freed_at(walker, pacer, node)
        if nodes[pacer].row and freed <= nodes[node].late and abs(freed - mark) < least:
            best, least = pacer, abs(freed - mark)
        if way < _BY_DRIVER and freed < mark:
            break
    if not link(walker, best, node):
        hold(walker, node, max(mark, 0))


@inline
def _exchange_followers(walker: Walker, one: int, other: int) -> None:
    ones, others = follower_of(walker, one), follower_of(walker, other)
    unlink(walker, one, ones)
    unlink(walker, other, others)
    link(walker, other, ones)
    link(walker, one, others)


@inline
def _relocate(walker: Walker, kind: int, node: int) -> bool:
    """Put the node, with a stretch of those that follow it, behind another activity."""
    giver = giver_for(walker, node)
    if giver == NONE:
        return False
    taker, last = taker_from(walker, giver), last_of_stretch(walker, node)
    if kind == FOLLOW or taker == node or taker == NONE:  # noqa: SIM109
        kind, taker = as_int(FOLLOW), as_int(NONE)
    _note_place(walker, node)
    if chance(walker, _KEEPS_OTHER_LINKS):
        unlink(walker, followed_by(walker, node), node)
        hold(walker, node, as_int(NONE))
    else:
        free(walker, node)
    unlink(walker, giver, taker)
    if kind == SWAP:
        _exchange_followers(walker, last, last_of_stretch(walker, taker))
    elif kind == INSERT or (kind == FOLLOW and chance(walker, 0.5)):
        _close_behind(walker, last)
    if not link(walker, giver, node):
        return False
    if kind == INSERT:
        link(walker, last, taker)
    elif kind != FOLLOW:
        _take_noted_place(walker, taker)
    return True


@inline
def _precede(walker: Walker, node: int) -> bool:
    """Let the node, with a stretch of what it waits for, finish about when another starts, and hand over."""
    own, taker, shift = walker.graph.nodes[node], as_int(NONE), 0
    for _ in range(_TRIES):
        other = sharer_of(walker, node)
        if other != NONE:
            shift = start_of(walker, other) - freed_at(walker, node, other)
            if own.early - 1 <= start_of(walker, node) + shift <= own.late:
                taker = other
                break
    if taker == NONE:
        return False
    first = first_of_stretch(walker, node)
    if chance(walker, 0.5):
        _note_place(walker, first)
        _close_behind(walker, node)
    # Finishing a little later than the taker is ready makes the handover hold in more runs.
    start, share = start_of(walker, taker), uniform(walker.rng)
    shift += as_int(share * share * share * min(walker.graph.nodes[taker].late - start + 1, start // 6 + 2))
    _start_about(walker, first, start_of(walker, first) + shift, taker)
    if chance(walker, 0.5):
        free(walker, taker)
    return link(walker, node, taker)


@inline
def _shift(walker: Walker, node: int) -> None:
    pacer, node = sharer_of(walker, node), first_of_stretch(walker, node)
    own, terms, share = walker.graph.nodes[node], walker.costs.terms[node], uniform(walker.rng)
    distance = 1 + as_int(share * share * share * (own.late - own.early))
    mark = start_of(walker, node) + distance * (2 * below(walker.rng, as_int(2)) - 1)
    if terms.anchor_cost and chance(walker, _TO_ANCHOR):
        mark = as_int(terms.anchor)
    if chance(walker, _ONLY_HOLDS):
        hold(walker, node, max(mark, 0) if chance(walker, 0.5) else start_of(walker, node))
    else:
        _start_about(walker, node, mark, node if pacer == NONE else pacer)


@inline
def _pause(walker: Walker, node: int) -> None:
    """Make the planned splits or leave them out, and keep either the start or the finish."""
    switch_pauses(walker, node)
    if chance(walker, 0.5):
        shift = walker.graph.nodes[node].pauses * (1 - 2 * walker.choices.paused[node])
        hold(walker, node, max(start_of(walker, node) + shift, 0))


@inline
def propose(walker: Walker, kind: int, node: int) -> bool:
    """False if the move came to nothing. Its edits must then be taken back all the same."""
    if kind <= SWAP:
        return _relocate(walker, kind, node)
    if kind == PRECEDE:
        return _precede(walker, node)
    if kind == ADD:
        link(walker, giver_for(walker, node), node)
    elif kind == DROP:
        unlink(walker, followed_by(walker, node), node)
    elif kind == SHIFT:
        _shift(walker, node)
    elif kind == RELEASE:
        hold(walker, node, as_int(NONE))
    elif kind == BORROW:
        _borrow(walker, node)
    elif walker.graph.nodes[node].pauses:
        _pause(walker, node)
    return True
