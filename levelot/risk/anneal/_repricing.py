"""What a change costs: first as planned, and then in each run.

The planned durations alone decide the limits, and the costs of orders, splits and moved starts. A lane's
rises are always those of the steps that are posted to it.
"""

import numpy as np

from levelot._compiled._jit import as_int, as_single, inline, subroutine
from levelot._compiled._vectors import Vector, filled, larger, load, magnitude, store, total
from levelot.risk.anneal._layout import LANES, NONE, Walker
from levelot.risk.anneal._timing import drawn, end_row, looked_up, row_of

# Unsigned indexes spare the hottest loops a test for counting from the end.
_ONE = np.uint64(1)


@subroutine
def planned_cost(walker: Walker, node: int, start: int, paused: int) -> float:
    terms, prices = walker.costs.terms[node], walker.state.prices
    cost = terms.split_cost * paused + terms.anchor_cost * (start != terms.anchor)
    for index in range(terms.first_piece, terms.end_piece):
        piece = walker.costs.pieces[index]
        if piece.prices != NONE:
            first = piece.prices + start + (piece.paused_offset if paused else piece.offset)
            cost += piece.rate * (prices[first + piece.length] - prices[first])
    return cost


@subroutine
def draw_on_limits(walker: Walker, node: int, start: int, paused: int, sign: float) -> float:
    """Book the node's use, or with a negative sign give it back. Returns by how much the overload grows."""
    terms, room, cells, growth = walker.costs.terms[node], walker.state.room, walker.costs.cells, 0.0
    for index in range(terms.first_piece, terms.end_piece):
        piece = walker.costs.pieces[index]
        if piece.cells != NONE:
            first = piece.cells + start + (piece.paused_offset if paused else piece.offset)
            for mark in range(first, first + piece.length):
                before = room[cells[mark]]
                room[cells[mark]] = before - sign * piece.rate
                growth += min(before, 0.0) - min(room[cells[mark]], 0.0)
    return growth


@subroutine
def shift_limits(walker: Walker, sign: float) -> float:
    """Move the use of the saved nodes that are `booked` to their new starts, or with a negative sign back."""
    journal, growth = walker.journal, 0.0
    for saved in range(journal.pending[0].booked):
        node = as_int(journal.saved_nodes[saved]) // 2
        old, new = as_int(journal.saved_marks[2 * saved, 0]), as_int(walker.state.marks[2 * node, 0])
        was_paused, paused = as_int(journal.was_paused[node]), as_int(walker.choices.paused[node])
        if old != new or was_paused != paused:
            growth += draw_on_limits(walker, node, old, was_paused, -sign)
            growth += draw_on_limits(walker, node, new, paused, sign)
    return growth


@inline
def planned_change(walker: Walker) -> float:
    """For a journal that holds only the first block."""
    journal, change = walker.journal, 0.0
    for saved in range(journal.pending[0].saved):
        node = as_int(journal.saved_nodes[saved]) // 2
        change += planned_cost(
            walker, node, as_int(walker.state.marks[2 * node, 0]), as_int(walker.choices.paused[node])
        )
        change -= planned_cost(
            walker, node, as_int(journal.saved_marks[2 * saved, 0]), as_int(journal.was_paused[node])
        )
    return change


@inline
def first_cell(walker: Walker, block: int, lane: int) -> int:
    return (block * walker.round[0].lanes + lane - 1) * len(walker.costs.groups) * walker.graph.reach


@inline
def cells_of(walker: Walker, block: int, index: int, starts: Vector, paused: int) -> Vector:
    """Where a step falls among each lane's rises."""
    step = walker.costs.steps[index]
    marks = starts + drawn(walker, block, as_int(step.paused_row if paused else step.row))
    return looked_up(walker.graph, as_int(step.table), marks) + filled(step.group * walker.graph.reach)


@inline
def post(rises: np.ndarray, cell: int, amounts: Vector) -> Vector:
    """Returns the change in cost."""
    before = load(rises, cell)
    store(rises, cell, before + amounts)
    return magnitude(before + amounts) - magnitude(before)


@subroutine
def add_activity_costs(walker: Walker, node: int, marks: np.ndarray, row: int, sign: float) -> None:
    terms, lane_costs = walker.costs.terms[node], walker.journal.lane_costs
    for lane in range(1, LANES):
        held, late = marks[row, lane] - marks[row, 0], max(marks[row + 1, lane] - terms.due, 0)
        lane_costs[lane] += sign * (terms.holding_cost * held + terms.delay_cost * late)


@inline
def _shape_cost(walker: Walker, cell: int, group: int, slots: int) -> Vector:
    costs, rises, zero = walker.costs, walker.state.rises, filled(as_single(0))
    level, peak, square, excess = zero, zero, zero, zero
    by_slot, first = costs.by_slot, 2 * group * walker.graph.reach
    for slot in range(slots):
        level = level + load(rises, cell + slot)
        use = level * load(by_slot, first + 2 * slot)
        peak, square = larger(peak, use), square + use * use
        excess = excess + larger(use - load(by_slot, first + 2 * slot + 1), zero)
    cost = peak * load(costs.weights, 4 * group + 1) + square * load(costs.weights, 4 * group + 2)
    return cost + excess * load(costs.weights, 4 * group + 3)


@subroutine
def profile_cost(walker: Walker, first: int, end: int) -> float:
    """The shape costs of the touched groups, less the release that the end of the project makes free."""
    graph, costs, cost = walker.graph, walker.costs, filled(as_single(0))
    end = min(max(end, as_int(graph.nodes[len(graph.nodes) - 1].late)), graph.reach - 1)
    for group in range(len(costs.groups)):
        table, cell = costs.groups[group].table, first + group * graph.reach
        slot = end if table == NONE else as_int(graph.tables[table + end])
        for closing in range(slot, min(slot + costs.closing_slots, graph.reach)):
            cost = cost + load(walker.state.rises, cell + closing) * load(costs.weights, 4 * group)
        if costs.groups[group].is_shaped and walker.journal.touched_groups[group]:
            cost = cost + _shape_cost(walker, cell, group, slot)
    return total(cost)


@inline
def list_moved_steps(walker: Walker, block: int, first_saved: int) -> int:
    """Note where the steps of the nodes that moved in this block were and are. Returns how many there are."""
    journal, costs, marks, count = walker.journal, walker.costs, walker.state.marks, 0
    for lane in range(LANES):
        journal.lane_costs[lane] = 0.0
    for group in range(len(costs.groups)):
        journal.touched_groups[group] = False
    first_row = row_of(walker, block, as_int(0))
    for saved in range(first_saved, journal.pending[0].saved):
        row = as_int(journal.saved_nodes[saved])
        node = (row - first_row) >> 1
        terms, old, new = costs.terms[node], load(journal.saved_marks, 2 * saved), load(marks, row)
        if terms.holding_cost or terms.delay_cost:
            add_activity_costs(walker, node, journal.saved_marks, 2 * saved, -1.0)
            add_activity_costs(walker, node, marks, row, 1.0)
        for step in range(as_int(terms.first_step), as_int(terms.end_step)):
            store(
                journal.moved_cells,
                2 * count,
                cells_of(walker, block, step, old, as_int(journal.was_paused[node])),
            )
            store(
                journal.moved_cells,
                2 * count + 1,
                cells_of(walker, block, step, new, as_int(walker.choices.paused[node])),
            )
            journal.moved_steps[count] = step
            journal.touched_groups[costs.steps[step].group] = True
            count += 1
    return count


@inline
def lane_change(walker: Walker, block: int, lane: int, moved: int) -> float:
    """Post the `moved` listed steps to one lane, and return by how much that run's cost rises."""
    journal, rises, amounts = walker.journal, walker.state.rises, walker.costs.amounts
    postings, cells, steps = journal.postings, journal.moved_cells, journal.moved_steps
    first, begin = first_cell(walker, block, lane), as_int(journal.pending[0].postings)
    count = np.uint64(begin)
    for index in range(np.uint64(moved)):
        source, target = cells[index + index, lane], cells[index + index + _ONE, lane]
        posting = postings[count]
        posting.source, posting.target, posting.step = first + source, first + target, steps[index]
        count += np.uint64(source != target)
    journal.pending[0].postings = count

    now = walker.round[0]
    old_end = as_int(journal.old_ends[0, lane])
    new_end = as_int(walker.state.marks[end_row(walker, block), lane])
    change = journal.lane_costs[lane] + now.lateness_cost * (
        max(new_end - now.due, 0) - max(old_end - now.due, 0)
    )
    has_profile = (walker.costs.is_shaped or walker.costs.closing_slots) and (
        as_int(count) > begin or old_end != new_end
    )
    if has_profile:
        change -= profile_cost(walker, first, old_end)
    zero = filled(as_single(0))
    cost = zero
    for index in range(np.uint64(begin), count):
        posting = postings[index]
        step = load(amounts, posting.step)
        cost = cost + (
            post(rises, as_int(posting.source), zero - step) + post(rises, as_int(posting.target), step)
        )
    if has_profile:
        change += profile_cost(walker, first, new_end)
    return change + total(cost)


@inline
def take_postings_back(walker: Walker) -> None:
    rises, amounts, postings = walker.state.rises, walker.costs.amounts, walker.journal.postings
    for index in range(walker.journal.pending[0].postings):
        posting = postings[index]
        source, target, step = as_int(posting.source), as_int(posting.target), load(amounts, posting.step)
        store(rises, source, load(rises, source) + step)
        store(rises, target, load(rises, target) - step)
