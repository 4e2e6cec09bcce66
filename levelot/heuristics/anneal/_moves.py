"""Moves that draw places by their prices. Each is made or refused in full, and leaves nothing lifted."""

import numpy as np

from levelot._compiled._jit import inline, subroutine
from levelot._compiled._random import below
from levelot.evaluation._postings import post_whole
from levelot.heuristics.anneal._acceptance import conclude
from levelot.heuristics.anneal._partners import crew_partner, link_partner, most_upset, note_handovers
from levelot.heuristics.anneal._placing import draw_in_turn, draw_offset, usual_range
from levelot.heuristics.anneal._splitting import SHORT, draw_segments
from levelot.heuristics.anneal._walker import (
    MOST_CLUSTER_EDGES,
    NOBODY,
    UNBOUND,
    Walker,
    allowance,
    free_offsets,
    let_go,
    lift,
    mode_of,
    offsets_for_ends,
    put_down,
    set_bounds,
    start_of,
    switch,
    take,
    unbind,
    write_shifted,
    write_whole,
)

# A chain is given up when it has lost this many times the steps of its first activity.
_HOPELESS = 1.5


@inline
def reinsert(walker: Walker, number: int) -> None:
    """The move that does most of the work: an unsplit activity is lifted, and drawn a place among all."""
    data, account, mode, now = walker.data, walker.account, mode_of(walker, number), start_of(walker, number)
    offsets = usual_range(walker, free_offsets(walker, number), now)
    if offsets[0] < offsets[1]:
        post_whole(data, account, mode, now, -1.0)
        now = draw_offset(walker, data.edges, mode, offsets, walker.log[0].temperature, UNBOUND)
        post_whole(data, account, mode, now, 1.0)
        walker.kept[walker.places[number].slot].offset = now
        set_bounds(walker, number, now, now + mode.duration)
        walker.log[0].moves += 1
    note_handovers(walker, number)


@inline
def eject(walker: Walker, number: int, most: int) -> None:
    """An ejection chain: force the activity elsewhere, then one that this upsets, until it has paid."""
    log, allowed, change = walker.log[0], allowance(walker), 0.0
    hopeless = allowed + _HOPELESS * mode_of(walker, number).size
    while number != NOBODY:
        now = start_of(walker, number)
        offsets = usual_range(walker, free_offsets(walker, number), now)
        if offsets[0] == offsets[1] and not log.lifted:
            return
        take(walker, number)
        change += lift(walker, number)
        write_whole(
            walker, number, draw_in_turn(walker, walker.data.edges, mode_of(walker, number), offsets, now)
        )
        change += put_down(walker, number, 1)
        number = (
            most_upset(walker) if (allowed <= change) & (change < hopeless) & (log.lifted < most) else NOBODY
        )
    conclude(walker, log.lifted, change, allowed)


@inline
def take_group(walker: Walker, number: int, most: int, link_tries: int) -> None:
    """The activity, and up to `most` in all that hand a crew to one of the group or hold it by a link.

    Of 16 tries, `link_tries` follow a link.
    """
    log = walker.log[0]
    take(walker, number)
    for _ in range(2 * most):
        if log.lifted == most:
            break
        chance = below(walker.rng, 16 * log.lifted)
        member = walker.lifted[chance >> 4]
        other = link_partner(walker, member) if chance & 15 < link_tries else crew_partner(walker, member)
        take(walker, number if other == NOBODY else other)


@subroutine
def _draw_in_any_mode(walker: Walker, number: int, shuns: bool) -> int:
    """As `_draw_anew`, unsplit. Each option draws a place, and the lowest of their noisy costs wins."""
    activity, place, log = walker.network.activities[number], walker.places[number], walker.log[0]
    now, lowest, chosen, start = start_of(walker, number), np.inf, NOBODY, 0
    for option in range(activity.options, activity.options + activity.others + 1):
        switch(walker, number, option)
        mode, offsets = mode_of(walker, number), offsets_for_ends(walker, number, 3)
        if offsets[0] <= offsets[1]:
            shunned = now if shuns and option == place.kept_option else UNBOUND
            own = draw_in_turn(walker, walker.data.edges, mode, usual_range(walker, offsets, now), shunned)
            cost = log.drawn + log.switched - mode.delay_cost * mode.earliest
            if cost < lowest:
                lowest, chosen, start = cost, option, own
    if chosen == NOBODY:
        return 0
    switch(walker, number, chosen)
    write_whole(walker, number, start)
    return 1


@inline
def _draw_anew(walker: Walker, number: int, may_split: bool, shuns: bool) -> int:
    """Write a lifted activity into `trial`. Returns its segments, or 0 if there is no room for it."""
    activity = walker.network.activities[number]
    if activity.others and (not may_split or activity.slots == 1):
        return _draw_in_any_mode(walker, number, shuns)
    if activity.others and below(walker.rng, 2):
        switch(walker, number, activity.options + below(walker.rng, activity.others + 1))
    mode, now, offsets = mode_of(walker, number), start_of(walker, number), free_offsets(walker, number)
    # The longer the activity, the dearer a try at splitting it.
    if may_split and activity.slots > 1 and below(walker.rng, mode.duration) < SHORT:
        return draw_segments(walker, number)
    if offsets[0] > offsets[1]:
        return 0
    offsets = usual_range(walker, offsets, now)
    write_whole(
        walker, number, draw_in_turn(walker, walker.data.edges, mode, offsets, now if shuns else UNBOUND)
    )
    return 1


@inline
def rebuild(walker: Walker, first_split: int) -> None:
    """Ruin and recreate: the group is lifted, and put back one by one.

    Those from `first_split` on may be split. One that is split early tends to take the others' places.
    """
    count, change, placed = walker.log[0].lifted, 0.0, 0
    for index in range(count):
        change += lift(walker, walker.lifted[index])
        unbind(walker, walker.lifted[index])
    while placed < count:
        number = walker.lifted[placed]
        segments = _draw_anew(
            walker, number, placed >= first_split, count == 1 == walker.places[number].count
        )
        if not segments:
            break
        change, placed = change + put_down(walker, number, segments), placed + 1
    conclude(walker, placed, change, allowance(walker))


@inline
def _list_edges(walker: Walker, group: int, count: int) -> int:
    """Add that group of each lifted activity's edges to the `count` of the cluster.

    Those that meet become one.
    """
    data, edges, listed_at, first = walker.data, walker.scratch.edges, walker.scratch.listed_at, count
    for index in range(walker.log[0].lifted):
        mode, start = mode_of(walker, walker.lifted[index]), start_of(walker, walker.lifted[index])
        groups = (mode.rises, mode.mapped, mode.ends, mode.materials, mode.edges_end)
        for own in range(groups[group], min(groups[group + 1], groups[group] + MOST_CLUSTER_EDGES - count)):
            cell = data.edges[own].cell + start
            key = data.maps[cell] if group == 1 else cell
            twin = listed_at[key & (len(listed_at) - 1)]
            if not (first <= twin < count and edges[twin].unit == key):
                twin = listed_at[key & (len(listed_at) - 1)] = count
                edges[twin].step, edges[twin].cell, edges[twin].unit, count = 0.0, cell, key, count + 1
            edges[twin].step += data.edges[own].step
    if count & 1:
        edges[count].step, edges[count].cell = 0.0, edges[count - 1].cell
    return count + (count & 1)


@inline
def shift_cluster(walker: Walker) -> None:
    """Price every distance by which the group can move as one, and draw one."""
    count, cluster, change = walker.log[0].lifted, walker.scratch.cluster[0], 0.0
    first, last, cluster.delay_cost = -walker.network.horizon, walker.network.horizon, 0.0
    for index in range(count):
        unbind(walker, walker.lifted[index])
    for index in range(count):
        number = walker.lifted[index]
        place, own = walker.places[number], free_offsets(walker, number)
        first = max(first, own[0] - start_of(walker, number))
        last = min(last, own[1] - walker.kept[place.slot + place.count - 1].offset)
        cluster.delay_cost += mode_of(walker, number).delay_cost
    if first >= last or first > 0 or last < 0:
        let_go(walker)
        return
    for index in range(count):
        change += lift(walker, walker.lifted[index])
    listed = 0
    for group in range(4):
        cluster.mapped, cluster.ends, cluster.materials = cluster.ends, cluster.materials, listed
        listed = _list_edges(walker, group, listed)
    cluster.edges_end = listed
    distance = draw_in_turn(walker, walker.scratch.edges, cluster, usual_range(walker, (first, last), 0), 0)
    for index in range(count):
        number = walker.lifted[index]
        change += put_down(walker, number, write_shifted(walker, number, distance))
        # A lag that varies with the date may not let two of them move alike.
        if not walker.places[number].links_end:
            own, finish = offsets_for_ends(walker, number, 3), walker.bounds[4 * number + 1]
            if walker.bounds[4 * number] < own[0] or finish - mode_of(walker, number).duration > own[1]:
                change = np.inf
    conclude(walker, count, change, allowance(walker))
