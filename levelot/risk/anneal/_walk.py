"""Annealing over the choices. Between moves, the state is that of the choices.

A move is carried out block by block and priced run by run, and most are dropped after a few runs.
"""

import math

from levelot._compiled._jit import as_int, inline, kernel
from levelot._compiled._random import below, uniform
from levelot._compiled._vectors import load, store
from levelot.risk.anneal._edits import rules_added, take_edits_back
from levelot.risk.anneal._lane_costs import lane_change, list_moved_steps, take_postings_back
from levelot.risk.anneal._layout import Walker
from levelot.risk.anneal._moves import propose
from levelot.risk.anneal._planned import planned_change, shift_limits
from levelot.risk.anneal._timing import end_row, propagate, take_marks_back

# Moves that shift many nodes are slow and seldom good. Only one in k may shift k times this many.
_USUAL_RIPPLE = 14
# From this many runs on, a move is dropped if their mean is too high by so many standard errors, squared.
_LEAST_RUNS, _SURE_SQUARED = 4, 1.5
_SPECK = 1e-9


@inline
def _allowance(walker: Walker) -> float:
    """By how much the runs' mean cost may rise, once the first block has moved. Nothing will do for some."""
    now, pending, added = walker.round[0], walker.journal.pending[0], rules_added(walker)
    if added >= 0 and not pending.saved:
        return -math.inf
    if len(walker.state.room):
        pending.booked = pending.saved
        if shift_limits(walker, 1.0) > _SPECK:
            return -math.inf
    allowed = -now.temperature * math.log(uniform(walker.rng)) - now.rule_cost * added
    return allowed - planned_change(walker) if walker.costs.has_planned else allowed


@inline
def _is_worth_it(walker: Walker) -> bool:
    journal, now, pending = walker.journal, walker.round[0], walker.journal.pending[0]
    runs, count, summed, squared, allowed = now.blocks * now.lanes, 0, 0.0, 0.0, 0.0
    most_moved = as_int(_USUAL_RIPPLE / uniform(walker.rng))
    for block in range(as_int(now.blocks)):
        first_saved = as_int(pending.saved)
        store(journal.old_ends, 0, load(walker.state.marks, end_row(walker, block)))
        if not propagate(walker, block, most_moved):
            return False
        if block == 0:
            allowed, most_moved = _allowance(walker), len(walker.graph.nodes)
            if allowed == -math.inf:
                return False
        moved = list_moved_steps(walker, block, first_saved)
        if pending.postings + moved * now.lanes >= len(journal.postings):
            return False
        for lane in range(1, now.lanes + 1):
            excess = lane_change(walker, block, lane, moved) - allowed
            count, summed, squared = count + 1, summed + excess, squared + excess * excess
            if summed > 0 and count >= _LEAST_RUNS and not count & 1:
                variance = (squared - summed * summed / count) / (count - 1)
                if summed * summed * runs > _SURE_SQUARED * variance * count * (runs - count):
                    return False
    return summed <= 0


@kernel
def walk(walker: Walker) -> int:
    """Try the round's moves, or fewer if halted. Returns how many."""
    journal, pending, moves = walker.journal, walker.journal.pending[0], as_int(walker.round[0].moves)
    for done in range(moves):
        if walker.halt[0]:
            return done
        pending.edits = pending.saved = pending.booked = pending.postings = 0
        node = as_int(walker.picks[below(walker.rng, len(walker.picks))])
        kind = as_int(walker.moves[below(walker.rng, len(walker.moves))])
        if propose(walker, kind, node) and pending.edits and _is_worth_it(walker):
            for index in range(pending.edits):
                node = as_int(journal.edits[index].node)
                journal.was_paused[node] = walker.choices.paused[node]
        else:
            take_postings_back(walker)
            if pending.booked:
                shift_limits(walker, -1.0)
            take_marks_back(walker)
            take_edits_back(walker)
    return moves
