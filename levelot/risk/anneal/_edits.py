"""Changes to the choices. Each is logged, and the order of the nodes stays valid throughout."""

from levelot._compiled._jit import as_int, inline, subroutine
from levelot.risk.anneal._layout import MOST_FOLLOWERS, MOST_FOLLOWS, NONE, Choices, Workspace

LINKED, UNLINKED, HELD, PAUSED = range(4)


@inline
def _log(space: Workspace, kind: int, node: int, value: int) -> None:
    pending = space.journal.pending[0]
    edit = space.journal.edits[pending.edits]
    edit.kind, edit.node, edit.value = kind, node, value
    pending.edits += 1


@subroutine
def _put_before(space: Workspace, before: int, after: int) -> bool:
    """Move `after`, and all that waits for it, behind `before`. False if that would close a cycle."""
    graph, choices, journal = space.graph, space.choices, space.journal
    order, stamps, first, last = choices.order, journal.stamps, choices.rank[after], choices.rank[before]
    journal.pending[0].stamp += 1
    stamp = journal.pending[0].stamp
    stamps[after] = stamp
    for rank in range(first, last):
        node = order[rank]
        if stamps[node] == stamp:
            for index in range(graph.nodes[node].first_next, graph.nodes[node].end_next):
                stamps[graph.nexts[index]] = stamp
            for index in range(choices.follower_count[node]):
                stamps[choices.followers[node, index]] = stamp
    if stamps[before] == stamp:
        return False
    kept, moved, scratch, ranks = as_int(first), 0, journal.scratch, choices.rank
    for rank in range(first, last + 1):
        node = order[rank]
        order[kept], ranks[node], scratch[moved] = node, kept, node
        moved += stamps[node] == stamp
        kept += stamps[node] != stamp
    for index in range(moved):
        order[kept + index], ranks[scratch[index]] = scratch[index], kept + index
    return True


@inline
def _add(space: Workspace, before: int, after: int) -> bool:
    choices = space.choices
    if choices.rank[before] > choices.rank[after] and not _put_before(space, before, after):
        return False
    choices.follows[after, choices.follow_count[after]] = before
    choices.followers[before, choices.follower_count[before]] = after
    choices.follow_count[after] += 1
    choices.follower_count[before] += 1
    return True


@inline
def _remove(choices: Choices, before: int, after: int) -> None:
    choices.follow_count[after] -= 1
    choices.follower_count[before] -= 1
    for index in range(choices.follow_count[after]):
        if choices.follows[after, index] == before:
            choices.follows[after, index] = choices.follows[after, choices.follow_count[after]]
    for index in range(choices.follower_count[before]):
        if choices.followers[before, index] == after:
            choices.followers[before, index] = choices.followers[before, choices.follower_count[before]]


@inline
def is_linked(choices: Choices, before: int, after: int) -> bool:
    found = False
    for index in range(choices.follow_count[after]):
        found |= choices.follows[after, index] == before
    return found


@subroutine
def link(space: Workspace, before: int, after: int) -> bool:
    """Whether `after` now follows `before`. Either may be NONE."""
    choices = space.choices
    if min(before, after) == NONE:
        return False
    if is_linked(choices, before, after):
        return True
    is_full = choices.follow_count[after] == MOST_FOLLOWS or choices.follower_count[before] == MOST_FOLLOWERS
    if before == after or is_full or not _add(space, before, after):
        return False
    _log(space, as_int(LINKED), after, before)
    return True


@subroutine
def unlink(space: Workspace, before: int, after: int) -> None:
    if after != NONE and is_linked(space.choices, before, after):
        _remove(space.choices, before, after)
        _log(space, as_int(UNLINKED), after, before)


@subroutine
def hold(space: Workspace, node: int, mark: int) -> None:
    """The planned start is then not before the mark, and no run's is before the planned one."""
    own = space.graph.nodes[node]
    if mark != NONE:
        mark = max(min(mark, as_int(own.late - own.pauses * space.choices.paused[node])), as_int(own.early))
    if mark != space.choices.holds[node]:
        _log(space, as_int(HELD), node, as_int(space.choices.holds[node]))
        space.choices.holds[node] = mark


@subroutine
def free(space: Workspace, node: int) -> None:
    while space.choices.follow_count[node]:
        unlink(space, as_int(space.choices.follows[node, 0]), node)
    hold(space, node, as_int(NONE))


@inline
def switch_pauses(space: Workspace, node: int) -> None:
    space.choices.paused[node] ^= 1
    _log(space, as_int(PAUSED), node, as_int(0))


@inline
def rules_added(space: Workspace) -> int:
    """How many more crew links and holds there are than before the pending change."""
    journal, added = space.journal, 0
    journal.pending[0].stamp += 1
    for index in range(journal.pending[0].edits):
        edit = journal.edits[index]
        added += (edit.kind == LINKED) - (edit.kind == UNLINKED)
        if edit.kind == HELD and journal.stamps[edit.node] != journal.pending[0].stamp:
            journal.stamps[edit.node] = journal.pending[0].stamp
            added += (space.choices.holds[edit.node] != NONE) - (edit.value != NONE)
    return added


@inline
def take_edits_back(space: Workspace) -> None:
    choices = space.choices
    for index in range(space.journal.pending[0].edits - 1, -1, -1):
        edit = space.journal.edits[index]
        if edit.kind == LINKED:
            _remove(choices, as_int(edit.value), as_int(edit.node))
        elif edit.kind == UNLINKED:
            _add(space, as_int(edit.value), as_int(edit.node))
        elif edit.kind == HELD:
            choices.holds[edit.node] = edit.value
        else:
            choices.paused[edit.node] ^= 1
