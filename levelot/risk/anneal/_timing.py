"""When each node starts, in all lanes of a block at once.

After `propagate`, a block's marks are those that the choices give, and the journal holds the old ones.
"""

from levelot._compiled._jit import as_int, inline, subroutine
from levelot._compiled._vectors import (
    Vector,
    entries,
    filled,
    first_lane,
    lanes_differing,
    larger,
    load,
    lowest_bit,
    smaller,
    store,
)
from levelot.risk.anneal._layout import NONE, Graph, Workspace


@subroutine
def _gathered(graph: Graph, indexes: Vector) -> Vector:
    return entries(graph.tables, indexes)


@inline
def looked_up(graph: Graph, table: int, marks: Vector) -> Vector:
    marks = smaller(marks, filled(graph.reach - 1))
    return marks if table == NONE else _gathered(graph, marks + filled(table))


@inline
def row_of(space: Workspace, block: int, node: int) -> int:
    """Of the node's starts in `Execution.marks`. Its finishes are in the next."""
    return 2 * (block * len(space.graph.nodes) + node)


@inline
def end_row(space: Workspace, block: int) -> int:
    return row_of(space, block, len(space.graph.nodes) - 1)


@inline
def drawn(space: Workspace, block: int, row: int) -> Vector:
    return load(space.graph.pool, space.execution.blocks[block] * space.graph.pool_rows + row)


@inline
def extent_of(space: Workspace, block: int, node: int) -> Vector:
    own = space.graph.nodes[node]
    return drawn(space, block, as_int(own.paused_row if space.choices.paused[node] else own.row))


@inline
def freed_for(space: Workspace, block: int, before: int, after: int) -> Vector:
    """The marks from which `after` can have the crew of `before`."""
    graph, marks = space.graph, load(space.execution.marks, row_of(space, block, before) + 1)
    if graph.nodes[before].ends == graph.nodes[after].ends:
        return marks
    instants = looked_up(graph, as_int(graph.nodes[before].ends), marks)
    return looked_up(graph, as_int(graph.nodes[after].counts), instants)


@inline
def ready_from(space: Workspace, block: int, node: int) -> Vector:
    """The starts that the project's own links and dates allow."""
    graph, own, extent = space.graph, space.graph.nodes[node], extent_of(space, block, node)
    starts, first_row = filled(own.floor), row_of(space, block, as_int(0))
    for index in range(own.first_link, own.end_link):
        link = graph.links[index]
        marks = load(space.execution.marks, first_row + 2 * link.before + link.from_finish)
        if link.table != NONE:
            marks = looked_up(graph, as_int(link.table), marks)
        starts = larger(starts, marks + filled(link.lag) - extent * filled(link.to_finish))
    return starts


@inline
def _latest_start(space: Workspace, node: int) -> int:
    return as_int(space.graph.nodes[node].late - space.graph.nodes[node].pauses * space.choices.paused[node])


@inline
def starts_of(space: Workspace, block: int, node: int) -> Vector:
    choices, starts = space.choices, ready_from(space, block, node)
    for index in range(choices.follow_count[node]):
        starts = larger(starts, freed_for(space, block, as_int(choices.follows[node, index]), node))
    if choices.holds[node] != NONE:
        starts = larger(starts, filled(max(first_lane(starts), as_int(choices.holds[node]))))
    return starts


@inline
def _mark_dirty(space: Workspace, node: int) -> None:
    rank = as_int(space.choices.rank[node])
    space.journal.dirty[rank >> 6] |= 1 << (rank & 63)


@inline
def _move(space: Workspace, block: int, node: int, starts: Vector) -> None:
    """Give the node these starts, and wake what waits for it, unless it has them already."""
    graph, choices, journal, marks = space.graph, space.choices, space.journal, space.execution.marks
    row, finishes = row_of(space, block, node), starts + extent_of(space, block, node)
    old_starts, old_finishes = load(marks, row), load(marks, row + 1)
    if lanes_differing(starts, old_starts) + lanes_differing(finishes, old_finishes):
        saved = as_int(journal.pending[0].saved)
        journal.pending[0].saved += 1
        journal.saved_nodes[saved] = row
        store(journal.saved_marks, 2 * saved, old_starts)
        store(journal.saved_marks, 2 * saved + 1, old_finishes)
        store(marks, row, starts)
        store(marks, row + 1, finishes)
        for index in range(graph.nodes[node].first_next, graph.nodes[node].end_next):
            _mark_dirty(space, as_int(graph.nexts[index]))
        for index in range(choices.follower_count[node]):
            _mark_dirty(space, as_int(choices.followers[node, index]))


@inline
def propagate(space: Workspace, block: int, most_moved: int) -> bool:
    """False if a planned start leaves its window, or more than `most_moved` nodes move."""
    journal, dirty, is_good = space.journal, space.journal.dirty, True
    most_saved = journal.pending[0].saved + most_moved
    for index in range(journal.pending[0].edits):
        _mark_dirty(space, as_int(journal.edits[index].node))
    for word in range(len(dirty)):
        while dirty[word] and is_good:
            node = as_int(space.choices.order[64 * word + lowest_bit(dirty[word])])
            dirty[word] &= dirty[word] - 1
            own, starts = space.graph.nodes[node], starts_of(space, block, node)
            _move(space, block, node, starts)
            fits = own.early <= first_lane(starts) <= _latest_start(space, node)
            is_good = fits and journal.pending[0].saved <= most_saved
        dirty[word] = 0
    return is_good


@inline
def take_marks_back(space: Workspace) -> None:
    journal = space.journal
    for saved in range(journal.pending[0].saved):
        row = as_int(journal.saved_nodes[saved])
        store(space.execution.marks, row, load(journal.saved_marks, 2 * saved))
        store(space.execution.marks, row + 1, load(journal.saved_marks, 2 * saved + 1))
