"""What a change costs: first as planned, and then in each run.

The planned durations alone decide the limits, and the costs of orders, splits and moved starts. A lane's
rises are always those of the steps that are posted to it.
"""

import numpy as np

from levelot._compiled._jit import as_int, as_single, inline, subroutine
from levelot._compiled._vectors import Vector, filled, larger, load, magnitude, store, total
from levelot.risk.anneal._layout import LANES, NONE, Workspace
from levelot.risk.anneal._timing import drawn, end_row, looked_up, row_of

# Unsigned indexes spare the hottest loops a test for counting from the end.
_ONE = np.uint64(1)


@subroutine
def planned_cost(space: Workspace, node: int, start: int, paused: int) -> float:
    terms, prices = space.costs.terms[node], space.execution.prices
    cost = terms.split_cost * paused + terms.anchor_cost * (start != terms.anchor)
    for index in range(terms.first_piece, terms.end_piece):
        piece = space.costs.pieces[index]
        if piece.prices != NONE:
            first = piece.prices + start + (piece.paused_offset if paused else piece.offset)
            cost += piece.rate * (prices[first + piece.length] - prices[first])
    return cost


@subroutine
def draw_on_limits(space: Workspace, node: int, start: int, paused: int, sign: float) -> float:
    """Book the node's use, or with a negative sign give it back. Returns by how much the overload grows."""
    terms, room, cells, growth = space.costs.terms[node], space.execution.room, space.costs.cells, 0.0
    for index in range(terms.first_piece, terms.end_piece):
        piece = space.costs.pieces[index]
        if piece.cells != NONE:
            first = piece.cells + start + (piece.paused_offset if paused else piece.offset)
            for mark in range(first, first + piece.length):
                before = room[cells[mark]]
                room[cells[mark]] = before - sign * piece.rate
                growth += min(before, 0.0) - min(room[cells[mark]], 0.0)
    return growth


@subroutine
def shift_limits(space: Workspace, sign: float) -> float:
    """Move the use of the saved nodes that are `booked` to their new starts, or with a negative sign back."""
    journal, growth = space.journal, 0.0
    for saved in range(journal.pending[0].booked):
        node = as_int(journal.saved_nodes[saved]) // 2
        old, new = as_int(journal.saved_marks[2 * saved, 0]), as_int(space.execution.marks[2 * node, 0])
        was_paused, paused = as_int(journal.was_paused[node]), as_int(space.choices.paused[node])
        if old != new or was_paused != paused:
            growth += draw_on_limits(space, node, old, was_paused, -sign)
            growth += draw_on_limits(space, node, new, paused, sign)
    return growth


@inline
def planned_change(space: Workspace) -> float:
    """For a journal that holds only the first block."""
    journal, change = space.journal, 0.0
    for saved in range(journal.pending[0].saved):
        node = as_int(journal.saved_nodes[saved]) // 2
        change += planned_cost(
            space, node, as_int(space.execution.marks[2 * node, 0]), as_int(space.choices.paused[node])
        )
        change -= planned_cost(
            space, node, as_int(journal.saved_marks[2 * saved, 0]), as_int(journal.was_paused[node])
        )
    return change


@inline
def first_cell(space: Workspace, block: int, lane: int) -> int:
    return (block * space.stint[0].lanes + lane - 1) * len(space.costs.groups) * space.graph.reach


@inline
def cells_of(space: Workspace, block: int, index: int, starts: Vector, paused: int) -> Vector:
    """Where a step falls among each lane's rises."""
    step = space.costs.steps[index]
    marks = starts + drawn(space, block, as_int(step.paused_row if paused else step.row))
    return looked_up(space.graph, as_int(step.table), marks) + filled(step.group * space.graph.reach)


@inline
def post(rises: np.ndarray, cell: int, amounts: Vector) -> Vector:
    """Returns the change in cost."""
    before = load(rises, cell)
    store(rises, cell, before + amounts)
    return magnitude(before + amounts) - magnitude(before)


@subroutine
def add_activity_costs(space: Workspace, node: int, marks: np.ndarray, row: int, sign: float) -> None:
    terms, lane_costs = space.costs.terms[node], space.journal.lane_costs
    for lane in range(1, LANES):
        held, late = marks[row, lane] - marks[row, 0], max(marks[row + 1, lane] - terms.due, 0)
        lane_costs[lane] += sign * (terms.holding_cost * held + terms.delay_cost * late)


@inline
def _shape_cost(space: Workspace, cell: int, group: int, slots: int) -> Vector:
    costs, rises, zero = space.costs, space.execution.rises, filled(as_single(0))
    level, peak, square, excess = zero, zero, zero, zero
    by_slot, first = costs.by_slot, 2 * group * space.graph.reach
    for slot in range(slots):
        level = level + load(rises, cell + slot)
        use = level * load(by_slot, first + 2 * slot)
        peak, square = larger(peak, use), square + use * use
        excess = excess + larger(use - load(by_slot, first + 2 * slot + 1), zero)
    cost = peak * load(costs.weights, 4 * group + 1) + square * load(costs.weights, 4 * group + 2)
    return cost + excess * load(costs.weights, 4 * group + 3)


@subroutine
def profile_cost(space: Workspace, first: int, end: int) -> float:
    """The shape costs of the touched groups, less the release that the end of the project makes free."""
    graph, costs, cost = space.graph, space.costs, filled(as_single(0))
    end = min(max(end, as_int(graph.nodes[len(graph.nodes) - 1].late)), graph.reach - 1)
    for group in range(len(costs.groups)):
        table, cell = costs.groups[group].table, first + group * graph.reach
        slot = end if table == NONE else as_int(graph.tables[table + end])
        for closing in range(slot, min(slot + costs.closing_slots, graph.reach)):
            cost = cost + load(space.execution.rises, cell + closing) * load(costs.weights, 4 * group)
        if costs.groups[group].is_shaped and space.journal.touched_groups[group]:
            cost = cost + _shape_cost(space, cell, group, slot)
    return total(cost)


@inline
def list_moved_steps(space: Workspace, block: int, first_saved: int) -> int:
    """Note where the steps of the nodes that moved in this block were and are. Returns how many there are."""
    journal, costs, marks, count = space.journal, space.costs, space.execution.marks, 0
    for lane in range(LANES):
        journal.lane_costs[lane] = 0.0
    for group in range(len(costs.groups)):
        journal.touched_groups[group] = False
    first_row = row_of(space, block, as_int(0))
    for saved in range(first_saved, journal.pending[0].saved):
        row = as_int(journal.saved_nodes[saved])
        node = (row - first_row) >> 1
        terms, old, new = costs.terms[node], load(journal.saved_marks, 2 * saved), load(marks, row)
        if terms.holding_cost or terms.delay_cost:
            add_activity_costs(space, node, journal.saved_marks, 2 * saved, -1.0)
            add_activity_costs(space, node, marks, row, 1.0)
        for step in range(as_int(terms.first_step), as_int(terms.end_step)):
            store(
                journal.moved_cells,
                2 * count,
                cells_of(space, block, step, old, as_int(journal.was_paused[node])),
            )
            store(
                journal.moved_cells,
                2 * count + 1,
                cells_of(space, block, step, new, as_int(space.choices.paused[node])),
            )
            journal.moved_steps[count] = step
            journal.touched_groups[costs.steps[step].group] = True
            count += 1
    return count


@inline
def lane_change(space: Workspace, block: int, lane: int, moved: int) -> float:
    """Post the `moved` listed steps to one lane, and return by how much that run's cost rises."""
    journal, rises, amounts = space.journal, space.execution.rises, space.costs.amounts
    postings, cells, steps = journal.postings, journal.moved_cells, journal.moved_steps
    first, begin = first_cell(space, block, lane), as_int(journal.pending[0].postings)
    count = np.uint64(begin)
    for index in range(np.uint64(moved)):
        source, target = cells[index + index, lane], cells[index + index + _ONE, lane]
        posting = postings[count]
        posting.source, posting.target, posting.step = first + source, first + target, steps[index]
        count += np.uint64(source != target)
    journal.pending[0].postings = count

    now = space.stint[0]
    old_end = as_int(journal.old_ends[0, lane])
    new_end = as_int(space.execution.marks[end_row(space, block), lane])
    change = journal.lane_costs[lane] + now.lateness_cost * (
        max(new_end - now.due, 0) - max(old_end - now.due, 0)
    )
    has_profile = (space.costs.is_shaped or space.costs.closing_slots) and (
        as_int(count) > begin or old_end != new_end
    )
    if has_profile:
        change -= profile_cost(space, first, old_end)
    zero = filled(as_single(0))
    cost = zero
    for index in range(np.uint64(begin), count):
        posting = postings[index]
        step = load(amounts, posting.step)
        cost = cost + (
            post(rises, as_int(posting.source), zero - step) + post(rises, as_int(posting.target), step)
        )
    if has_profile:
        change += profile_cost(space, first, new_end)
    return change + total(cost)


@inline
def take_postings_back(space: Workspace) -> None:
    rises, amounts, postings = space.execution.rises, space.costs.amounts, space.journal.postings
    for index in range(space.journal.pending[0].postings):
        posting = postings[index]
        source, target, step = as_int(posting.source), as_int(posting.target), load(amounts, posting.step)
        store(rises, source, load(rises, source) + step)
        store(rises, target, load(rises, target) - step)
