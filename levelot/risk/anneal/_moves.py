"""The moves. Each edits the choices around one activity.

A place is what an activity waits for: those that it follows, and last the mark of its hold.
"""

from levelot._compiled._jit import as_int, inline, subroutine
from levelot._compiled._random import below, uniform
from levelot.risk.anneal._edits import free, hold, is_linked, link, switch_pauses, unlink
from levelot.risk.anneal._layout import MOST_FOLLOWS, NONE, Choices, Workspace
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
def _join(space: Workspace, node: int, size: int) -> int:
    """Add the node to the cluster if the plans differ there. Returns the cluster's size."""
    own, guide, journal = space.choices, space.guide, space.journal
    if size == len(journal.cluster) or journal.stamps[node] == journal.pending[0].stamp:
        return size
    journal.stamps[node], journal.cluster[size] = journal.pending[0].stamp, node
    differs = own.holds[node] != guide.holds[node] or own.paused[node] != guide.paused[node]
    differs |= own.follow_count[node] != guide.follow_count[node]
    for index in range(guide.follow_count[node]):
        differs |= not is_linked(own, as_int(guide.follows[node, index]), node)
    return size + differs


@subroutine
def _join_followers(space: Workspace, node: int, size: int) -> int:
    for index in range(space.choices.follower_count[node]):
        size = _join(space, as_int(space.choices.followers[node, index]), size)
    for index in range(space.guide.follower_count[node]):
        size = _join(space, as_int(space.guide.followers[node, index]), size)
    return size


@subroutine
def _join_around(space: Workspace, choices: Choices, node: int, size: int) -> int:
    for index in range(choices.follow_count[node]):
        before = as_int(choices.follows[node, index])
        size = _join_followers(space, before, _join(space, before, size))
    return size


@inline
def _borrow(space: Workspace, node: int) -> None:
    """Take over from the guide a whole cluster in which it differs, as crew links only work together."""
    cluster, guide = space.journal.cluster, space.guide
    space.journal.pending[0].stamp += 1
    size, done, most_done = _join(space, node, as_int(0)), 0, 1 << below(space.rng, as_int(7))
    while done < min(size, most_done):
        node = as_int(cluster[done])
        size = _join_around(space, guide, node, _join_around(space, space.choices, node, size))
        size, done = _join_followers(space, node, size), done + 1
    for index in range(size):
        free(space, as_int(cluster[index]))
    for index in range(size):
        node = as_int(cluster[index])
        if space.choices.paused[node] != guide.paused[node]:
            switch_pauses(space, node)
        hold(space, node, as_int(guide.holds[node]))
        for place in range(guide.follow_count[node]):
            link(space, as_int(guide.follows[node, place]), node)


@subroutine
def _note_place(space: Workspace, node: int) -> None:
    choices, place = space.choices, space.journal.place
    for index in range(MOST_FOLLOWS):
        place[index] = choices.follows[node, index] if index < choices.follow_count[node] else NONE
    place[MOST_FOLLOWS] = choices.holds[node]


@subroutine
def _take_noted_place(space: Workspace, node: int) -> None:
    place = space.journal.place
    for index in range(MOST_FOLLOWS):
        link(space, as_int(place[index]), node)
    if place[MOST_FOLLOWS] != NONE:
        hold(space, node, as_int(place[MOST_FOLLOWS]))


@subroutine
def _close_behind(space: Workspace, node: int) -> None:
    """Those that follow the node take the noted place instead."""
    while space.choices.follower_count[node]:
        follower = as_int(space.choices.followers[node, 0])
        unlink(space, node, follower)
        if chance(space, _FOLLOWER_STAYS_PUT):
            hold(space, follower, start_of(space, follower))
        else:
            _take_noted_place(space, follower)


@subroutine
def _start_about(space: Workspace, node: int, mark: int, pacer: int) -> None:
    """By a hold, or by following what finishes near the mark, which keeps step with a project that runs late.

    To keep step with `pacer`, that is best an activity that it waits for, directly or not.
    """
    free(space, node)
    best, least, way, nodes = as_int(NONE), 1 << 40, uniform(space.rng), space.graph.nodes
    for _ in range(_TRIES * (way < _BY_ANY)):
        pacer = driver_of(space, pacer)[0] if way < _BY_DRIVER else below(space.rng, len(nodes))
        if pacer == NONE:
            break
        freed = freed_at(space, pacer, node)
        if nodes[pacer].row and freed <= nodes[node].late and abs(freed - mark) < least:
            best, least = pacer, abs(freed - mark)
        if way < _BY_DRIVER and freed < mark:
            break
    if not link(space, best, node):
        hold(space, node, max(mark, 0))


@inline
def _exchange_followers(space: Workspace, one: int, other: int) -> None:
    ones, others = follower_of(space, one), follower_of(space, other)
    unlink(space, one, ones)
    unlink(space, other, others)
    link(space, other, ones)
    link(space, one, others)


@inline
def _relocate(space: Workspace, kind: int, node: int) -> bool:
    """Put the node, with a stretch of those that follow it, behind another activity."""
    giver = giver_for(space, node)
    if giver == NONE:
        return False
    taker, last = taker_from(space, giver), last_of_stretch(space, node)
    if kind == FOLLOW or taker == node or taker == NONE:  # noqa: SIM109
        kind, taker = as_int(FOLLOW), as_int(NONE)
    _note_place(space, node)
    if chance(space, _KEEPS_OTHER_LINKS):
        unlink(space, followed_by(space, node), node)
        hold(space, node, as_int(NONE))
    else:
        free(space, node)
    unlink(space, giver, taker)
    if kind == SWAP:
        _exchange_followers(space, last, last_of_stretch(space, taker))
    elif kind == INSERT or (kind == FOLLOW and chance(space, 0.5)):
        _close_behind(space, last)
    if not link(space, giver, node):
        return False
    if kind == INSERT:
        link(space, last, taker)
    elif kind != FOLLOW:
        _take_noted_place(space, taker)
    return True


@inline
def _precede(space: Workspace, node: int) -> bool:
    """Let the node, with a stretch of what it waits for, finish about when another starts, and hand over."""
    own, taker, shift = space.graph.nodes[node], as_int(NONE), 0
    for _ in range(_TRIES):
        other = sharer_of(space, node)
        if other != NONE:
            shift = start_of(space, other) - freed_at(space, node, other)
            if own.early - 1 <= start_of(space, node) + shift <= own.late:
                taker = other
                break
    if taker == NONE:
        return False
    first = first_of_stretch(space, node)
    if chance(space, 0.5):
        _note_place(space, first)
        _close_behind(space, node)
    # Finishing a little later than the taker is ready makes the handover hold in more runs.
    start, share = start_of(space, taker), uniform(space.rng)
    shift += as_int(share * share * share * min(space.graph.nodes[taker].late - start + 1, start // 6 + 2))
    _start_about(space, first, start_of(space, first) + shift, taker)
    if chance(space, 0.5):
        free(space, taker)
    return link(space, node, taker)


@inline
def _shift(space: Workspace, node: int) -> None:
    pacer, node = sharer_of(space, node), first_of_stretch(space, node)
    own, terms, share = space.graph.nodes[node], space.costs.terms[node], uniform(space.rng)
    distance = 1 + as_int(share * share * share * (own.late - own.early))
    mark = start_of(space, node) + distance * (2 * below(space.rng, as_int(2)) - 1)
    if terms.anchor_cost and chance(space, _TO_ANCHOR):
        mark = as_int(terms.anchor)
    if chance(space, _ONLY_HOLDS):
        hold(space, node, max(mark, 0) if chance(space, 0.5) else start_of(space, node))
    else:
        _start_about(space, node, mark, node if pacer == NONE else pacer)


@inline
def _pause(space: Workspace, node: int) -> None:
    """Make the planned splits or leave them out, and keep either the start or the finish."""
    switch_pauses(space, node)
    if chance(space, 0.5):
        shift = space.graph.nodes[node].pauses * (1 - 2 * space.choices.paused[node])
        hold(space, node, max(start_of(space, node) + shift, 0))


@inline
def propose(space: Workspace, kind: int, node: int) -> bool:
    """False if the move came to nothing. Its edits must then be taken back all the same."""
    if kind <= SWAP:
        return _relocate(space, kind, node)
    if kind == PRECEDE:
        return _precede(space, node)
    if kind == ADD:
        link(space, giver_for(space, node), node)
    elif kind == DROP:
        unlink(space, followed_by(space, node), node)
    elif kind == SHIFT:
        _shift(space, node)
    elif kind == RELEASE:
        hold(space, node, as_int(NONE))
    elif kind == BORROW:
        _borrow(space, node)
    elif space.graph.nodes[node].pauses:
        _pause(space, node)
    return True
