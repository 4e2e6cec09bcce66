"""Carry the choices out from scratch: to set up a walk's state, to clear it, and to judge a plan."""

import numpy as np

from levelot._compiled._jit import as_int, as_single, inline, kernel, subroutine
from levelot._compiled._vectors import filled, load, store, total
from levelot.risk.anneal._lane_costs import add_activity_costs, cells_of, first_cell, post, profile_cost
from levelot.risk.anneal._layout import LANES, Walker
from levelot.risk.anneal._planned import draw_on_limits, planned_cost
from levelot.risk.anneal._timing import end_row, extent_of, row_of, starts_of

# Bits of a task. Placing and posting sets a block up. Clearing leaves its rises at 0.
PLACE, POST, CLEAR = 1, 2, 4


@inline
def _place(walker: Walker, block: int) -> None:
    for rank in range(len(walker.graph.nodes)):
        node = as_int(walker.choices.order[rank])
        row, starts = row_of(walker, block, node), starts_of(walker, block, node)
        store(walker.state.marks, row, starts)
        store(walker.state.marks, row + 1, starts + extent_of(walker, block, node))


@subroutine
def _post_or_clear(walker: Walker, block: int, task: int) -> None:
    journal, marks, rises = walker.journal, walker.state.marks, walker.state.rises
    cells, lane_costs = journal.moved_cells, journal.lane_costs
    first, stride = first_cell(walker, block, as_int(0)), len(walker.costs.groups) * walker.graph.reach
    for lane in range(LANES):
        lane_costs[lane] = 0.0
    for node in range(len(walker.graph.nodes)):
        terms, row = walker.costs.terms[node], row_of(walker, block, node)
        if task == POST and (terms.holding_cost or terms.delay_cost):
            add_activity_costs(walker, node, marks, row, 1.0)
        for step in range(as_int(terms.first_step), as_int(terms.end_step)):
            store(
                cells, 0, cells_of(walker, block, step, load(marks, row), as_int(walker.choices.paused[node]))
            )
            amounts = load(walker.costs.amounts, step)
            for lane in range(1, walker.round[0].lanes + 1):
                cell = first + lane * stride + cells[0, lane]
                if task == POST:
                    lane_costs[lane] += total(post(rises, cell, amounts))
                else:
                    store(rises, cell, filled(as_single(0)))


@kernel
def carry_out(walker: Walker, blocks: np.ndarray, task: int, ends: np.ndarray, costs: np.ndarray) -> None:
    """Do the task for these blocks of the pool, and fill in each run's end and, when posting, its cost.

    Blocks that are posted and not cleared, or the reverse, lie side by side. Others take turns in the first.
    """
    for group in range(len(walker.costs.groups)):
        walker.journal.touched_groups[group] = True
    for index in range(len(blocks)):
        block = index if bool(task & POST) != bool(task & CLEAR) else 0
        walker.state.blocks[block] = blocks[index]
        if task & PLACE:
            _place(walker, block)
        for lane in range(1, LANES):
            ends[index, lane - 1] = walker.state.marks[end_row(walker, block), lane]
        if task & POST:
            _post_or_clear(walker, block, as_int(POST))
            for lane in range(1, walker.round[0].lanes + 1):
                profile = profile_cost(walker, first_cell(walker, block, lane), as_int(ends[index, lane - 1]))
                costs[index, lane - 1] = walker.journal.lane_costs[lane] + profile
        if task & CLEAR:
            _post_or_clear(walker, block, as_int(CLEAR))


@kernel
def book_plan(walker: Walker) -> float:
    """Book the planned use of the limits, from the first block's marks. Returns the planned costs."""
    cost = 0.0
    for cell in range(len(walker.state.room)):
        walker.state.room[cell] = walker.costs.limits[cell]
    for node in range(len(walker.graph.nodes)):
        start, paused = as_int(walker.state.marks[2 * node, 0]), as_int(walker.choices.paused[node])
        walker.journal.was_paused[node] = paused
        draw_on_limits(walker, node, start, paused, 1.0)
        cost += planned_cost(walker, node, start, paused)
    return cost
