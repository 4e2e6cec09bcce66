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
from levelot.risk.anneal._layout import NONE, Graph, Walker


@subroutine
def _gathered(graph: Graph, indexes: Vector) -> Vector:
    return entries(graph.tables, indexes)


@inline
def looked_up(graph: Graph, table: int, marks: Vector) -> Vector:
    marks = smaller(marks, filled(graph.reach - 1))
    return marks if table == NONE else _gathered(graph, marks + filled(table))


@inline
def row_of(walker: Walker, block: int, node: int) -> int:
    """Of the node's starts in `State.marks`. Its finishes are in the next."""
    return 2 * (block * len(walker.graph.nodes) + node)


@inline
def end_row(walker: Walker, block: int) -> int:
    return row_of(walker, block, len(walker.graph.nodes) - 1)


@inline
def drawn(walker: Walker, block: int, row: int) -> Vector:
    return load(walker.graph.pool, walker.state.blocks[block] * walker.graph.pool_rows + row)


@inline
def extent_of(walker: Walker, block: int, node: int) -> Vector:
    own = walker.graph.nodes[node]
    return drawn(walker, block, as_int(own.paused_row if walker.choices.paused[node] else own.row))


@inline
def freed_for(walker: Walker, block: int, before: int, after: int) -> Vector:
    """The marks from which `after` can have the crew of `before`."""
    graph, marks = walker.graph, load(walker.state.marks, row_of(walker, block, before) + 1)
    if graph.nodes[before].ends == graph.nodes[after].ends:
        return marks
    instants = looked_up(graph, as_int(graph.nodes[before].ends), marks)
    return looked_up(graph, as_int(graph.nodes[after].counts), instants)


@inline
def ready_from(walker: Walker, block: int, node: int) -> Vector:
    """The starts that the project's own links and dates allow."""
    graph, own, extent = walker.graph, walker.graph.nodes[node], extent_of(walker, block, node)
    starts, first_row = filled(own.floor), row_of(walker, block, as_int(0))
    for index in range(own.first_link, own.end_link):
        link = graph.links[index]
        marks = load(walker.state.marks, first_row + 2 * link.before + link.from_finish)
        if link.table != NONE:
            marks = looked_up(graph, as_int(link.table), marks)
        starts = larger(starts, marks + filled(link.lag) - extent * filled(link.to_finish))
    return starts


@inline
def _latest_start(walker: Walker, node: int) -> int:
    return as_int(
        walker.graph.nodes[node].late - walker.graph.nodes[node].pauses * walker.choices.paused[node]
    )


@inline
def starts_of(walker: Walker, block: int, node: int) -> Vector:
    choices, starts = walker.choices, ready_from(walker, block, node)
    for index in range(choices.follow_count[node]):
        starts = larger(starts, freed_for(walker, block, as_int(choices.follows[node, index]), node))
    if choices.holds[node] != NONE:
        starts = larger(starts, filled(max(first_lane(starts), as_int(choices.holds[node]))))
    return starts


@inline
def _mark_dirty(walker: Walker, node: int) -> None:
    rank = as_int(walker.choices.rank[node])
    walker.journal.dirty[rank >> 6] |= 1 << (rank & 63)


@inline
def _move(walker: Walker, block: int, node: int, starts: Vector) -> None:
    """Give the node these starts, and wake what waits for it, unless it has them already."""
    graph, choices, journal, marks = walker.graph, walker.choices, walker.journal, walker.state.marks
    row, finishes = row_of(walker, block, node), starts + extent_of(walker, block, node)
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
            _mark_dirty(walker, as_int(graph.nexts[index]))
        for index in range(choices.follower_count[node]):
            _mark_dirty(walker, as_int(choices.followers[node, index]))


@inline
def propagate(walker: Walker, block: int, most_moved: int) -> bool:
    """False if a planned start leaves its window, or more than `most_moved` nodes move."""
    journal, dirty, is_good = walker.journal, walker.journal.dirty, True
    most_saved = journal.pending[0].saved + most_moved
    for index in range(journal.pending[0].edits):
        _mark_dirty(walker, as_int(journal.edits[index].node))
    for word in range(len(dirty)):
        while dirty[word] and is_good:
            node = as_int(walker.choices.order[64 * word + lowest_bit(dirty[word])])
            dirty[word] &= dirty[word] - 1
            own, starts = walker.graph.nodes[node], starts_of(walker, block, node)
            _move(walker, block, node, starts)
            fits = own.early <= first_lane(starts) <= _latest_start(walker, node)
            is_good = fits and journal.pending[0].saved <= most_saved
        dirty[word] = 0
    return is_good


@inline
def take_marks_back(walker: Walker) -> None:
    journal = walker.journal
    for saved in range(journal.pending[0].saved):
        row = as_int(journal.saved_nodes[saved])
        store(walker.state.marks, row, load(journal.saved_marks, 2 * saved))
        store(walker.state.marks, row + 1, load(journal.saved_marks, 2 * saved + 1))
