"""What Python calls: carrying the choices out from scratch, and annealing them.

Between moves, the execution is that of the choices. A move is carried out block by block and priced run by
run, and most are dropped after a few runs.
"""

import math

import numpy as np

from levelot._compiled._jit import as_int, as_single, inline, kernel, subroutine
from levelot._compiled._random import below, uniform
from levelot._compiled._vectors import filled, load, store, total
from levelot.risk.anneal._edits import rules_added, take_edits_back
from levelot.risk.anneal._layout import LANES, Workspace
from levelot.risk.anneal._moves import propose
from levelot.risk.anneal._repricing import (
    add_activity_costs,
    cells_of,
    draw_on_limits,
    first_cell,
    lane_change,
    list_moved_steps,
    planned_change,
    planned_cost,
    post,
    profile_cost,
    shift_limits,
    take_postings_back,
)
from levelot.risk.anneal._timing import end_row, extent_of, propagate, row_of, starts_of, take_marks_back

# Bits of a task. Placing and posting sets a block up. Clearing leaves its rises at 0.
PLACE, POST, CLEAR = 1, 2, 4
# Moves that shift many nodes are slow and seldom good. Only one in k may shift k times this many.
_USUAL_RIPPLE = 14
# From this many runs on, a move is dropped if their mean is too high by so many standard errors, squared.
_LEAST_RUNS, _SURE_SQUARED = 4, 1.5
_SPECK = 1e-9


@inline
def _place(space: Workspace, block: int) -> None:
    for rank in range(len(space.graph.nodes)):
        node = as_int(space.choices.order[rank])
        row, starts = row_of(space, block, node), starts_of(space, block, node)
        store(space.execution.marks, row, starts)
        store(space.execution.marks, row + 1, starts + extent_of(space, block, node))


@subroutine
def _post_or_clear(space: Workspace, block: int, task: int) -> None:
    journal, marks, rises = space.journal, space.execution.marks, space.execution.rises
    cells, lane_costs = journal.moved_cells, journal.lane_costs
    first, stride = first_cell(space, block, as_int(0)), len(space.costs.groups) * space.graph.reach
    for lane in range(LANES):
        lane_costs[lane] = 0.0
    for node in range(len(space.graph.nodes)):
        terms, row = space.costs.terms[node], row_of(space, block, node)
        if task == POST and (terms.holding_cost or terms.delay_cost):
            add_activity_costs(space, node, marks, row, 1.0)
        for step in range(as_int(terms.first_step), as_int(terms.end_step)):
            store(
                cells, 0, cells_of(space, block, step, load(marks, row), as_int(space.choices.paused[node]))
            )
            amounts = load(space.costs.amounts, step)
            for lane in range(1, space.stint[0].lanes + 1):
                cell = first + lane * stride + cells[0, lane]
                if task == POST:
                    lane_costs[lane] += total(post(rises, cell, amounts))
                else:
                    store(rises, cell, filled(as_single(0)))


@kernel
def carry_out(space: Workspace, blocks: np.ndarray, task: int, ends: np.ndarray, costs: np.ndarray) -> None:
    """Do the task for these blocks of the pool, and fill in each run's end and, when posting, its cost.

    Blocks that are posted and not cleared, or the reverse, lie side by side. Others take turns in the first.
    """
    for group in range(len(space.costs.groups)):
        space.journal.touched_groups[group] = True
    for index in range(len(blocks)):
        block = index if bool(task & POST) != bool(task & CLEAR) else 0
        space.execution.blocks[block] = blocks[index]
        if task & PLACE:
            _place(space, block)
        for lane in range(1, LANES):
            ends[index, lane - 1] = space.execution.marks[end_row(space, block), lane]
        if task & POST:
            _post_or_clear(space, block, as_int(POST))
            for lane in range(1, space.stint[0].lanes + 1):
                profile = profile_cost(space, first_cell(space, block, lane), as_int(ends[index, lane - 1]))
                costs[index, lane - 1] = space.journal.lane_costs[lane] + profile
        if task & CLEAR:
            _post_or_clear(space, block, as_int(CLEAR))


@kernel
def book_plan(space: Workspace) -> float:
    """Book the planned use of the limits, from the first block's marks. Returns the planned costs."""
    cost = 0.0
    for cell in range(len(space.execution.room)):
        space.execution.room[cell] = space.costs.limits[cell]
    for node in range(len(space.graph.nodes)):
        start, paused = as_int(space.execution.marks[2 * node, 0]), as_int(space.choices.paused[node])
        space.journal.was_paused[node] = paused
        draw_on_limits(space, node, start, paused, 1.0)
        cost += planned_cost(space, node, start, paused)
    return cost


@inline
def _allowance(space: Workspace) -> float:
    """By how much the runs' mean cost may rise, once the first block has moved. Nothing will do for some."""
    now, pending, added = space.stint[0], space.journal.pending[0], rules_added(space)
    if added >= 0 and not pending.saved:
        return -math.inf
    if len(space.execution.room):
        pending.booked = pending.saved
        if shift_limits(space, 1.0) > _SPECK:
            return -math.inf
    allowed = -now.temperature * math.log(uniform(space.rng)) - now.rule_cost * added
    return allowed - planned_change(space) if space.costs.has_planned else allowed


@inline
def _is_worth_it(space: Workspace) -> bool:
    journal, now, pending = space.journal, space.stint[0], space.journal.pending[0]
    runs, count, summed, squared, allowed = now.blocks * now.lanes, 0, 0.0, 0.0, 0.0
    most_moved = as_int(_USUAL_RIPPLE / uniform(space.rng))
    for block in range(as_int(now.blocks)):
        first_saved = as_int(pending.saved)
        store(journal.old_ends, 0, load(space.execution.marks, end_row(space, block)))
        if not propagate(space, block, most_moved):
            return False
        if block == 0:
            allowed, most_moved = _allowance(space), len(space.graph.nodes)
            if allowed == -math.inf:
                return False
        moved = list_moved_steps(space, block, first_saved)
        if pending.postings + moved * now.lanes >= len(journal.postings):
            return False
        for lane in range(1, now.lanes + 1):
            excess = lane_change(space, block, lane, moved) - allowed
            count, summed, squared = count + 1, summed + excess, squared + excess * excess
            if summed > 0 and count >= _LEAST_RUNS and not count & 1:
                variance = (squared - summed * summed / count) / (count - 1)
                if summed * summed * runs > _SURE_SQUARED * variance * count * (runs - count):
                    return False
    return summed <= 0


@kernel
def walk(space: Workspace) -> int:
    """Try the stint's moves, or fewer if halted. Returns how many."""
    journal, pending, moves = space.journal, space.journal.pending[0], as_int(space.stint[0].moves)
    for done in range(moves):
        if space.halt[0]:
            return done
        pending.edits = pending.saved = pending.booked = pending.postings = 0
        node = as_int(space.picks[below(space.rng, len(space.picks))])
        kind = as_int(space.moves[below(space.rng, len(space.moves))])
        if propose(space, kind, node) and pending.edits and _is_worth_it(space):
            for index in range(pending.edits):
                node = as_int(journal.edits[index].node)
                journal.was_paused[node] = space.choices.paused[node]
        else:
            take_postings_back(space)
            if pending.booked:
                shift_limits(space, -1.0)
            take_marks_back(space)
            take_edits_back(space)
    return moves
