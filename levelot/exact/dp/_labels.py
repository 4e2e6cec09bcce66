"""Labels, and how those of one state are carried through a period.

A label is the beginning of a plan, with all that its future depends on: its state, its last step's levels and
running work, and each material's source. One label beats another of its state if it is no dearer even after
paying for every difference between them.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import inline, kernel, subroutine
from levelot.exact.dp._backward import Outlook, look_ahead
from levelot.exact.dp._lanes import lane_of
from levelot.exact.dp._periods import COST, GOES_ON, KEY, RUNNING, Period
from levelot.exact.dp._states import position_of
from levelot.exact.dp._steps import Steps, change_cost, copy_row, list_steps, stock_cost
from levelot.exact.dp._supplies import NO_SOURCE, Supplies, handicap

# `leveling` is the cost that is not for materials. No plan that begins so costs less than `bound`.
FACTS = np.dtype(
    [("leveling", float), ("bound", float), ("running", np.int64), ("state", np.int32), ("parent", np.int32)]
)
_NO_ROOM = -1
# Labels times steps in one call: about a tenth of a second.
_MOST_WORK = 2**23


class Labels(NamedTuple):
    # The cost so far, and the levels.
    amounts: np.ndarray
    facts: np.ndarray
    sources: np.ndarray


class Ceiling(NamedTuple):
    """A label is dropped if its bound reaches `cost`, or if its leveling must go above `leveling`."""

    cost: float
    leveling: float


class Passage(NamedTuple):
    """What is known of a period and of what follows it."""

    period: Period
    outlook: Outlook
    later: Outlook
    later_supplies: Supplies
    # Room for one row of lanes.
    to_go: np.ndarray


@inline
def _copy(labels: Labels, label: int, others: Labels, into: int) -> None:
    copy_row(labels.amounts[label], others.amounts[into])
    copy_row(labels.sources[label], others.sources[into])
    others.facts[into] = labels.facts[label]


@inline
def _beats(supplies: Supplies, labels: Labels, label: int, other: int, change: float, most: Ceiling) -> bool:
    """`change` is what it costs to take on the other's levels and running work."""
    lead = labels.amounts[other, COST] - labels.amounts[label, COST] - change
    for material in range(labels.sources.shape[1]):
        if lead < 0:
            return False
        lead -= handicap(supplies, material, labels.sources[label, material], labels.sources[other, material])
    levels_as_well = labels.facts[label].leveling + change <= labels.facts[other].leveling
    return lead >= 0 and (levels_as_well or most.leveling == np.inf)


@inline
def _unbeaten(period: Period, labels: Labels, members: np.ndarray, most: Ceiling, own: Labels) -> int:
    """Copy those of a state's labels that no other beats into `own`. `members` is used up."""
    count, best, taken = len(members), members[0], 0
    for label in members:
        best = label if labels.amounts[label, COST] < labels.amounts[best, COST] else best
    while count:
        winner, running, kept = best, labels.facts[best].running, 0
        _copy(labels, winner, own, taken)
        own.facts[taken].parent = winner
        taken += 1
        for index in range(count):
            label = members[index]
            stopping = running & ~labels.facts[label].running
            change = change_cost(period.changes, labels.amounts[winner], labels.amounts[label], stopping)
            if label != winner and not _beats(period.supplies, labels, winner, label, change, most):
                best = label if not kept or labels.amounts[label, COST] < labels.amounts[best, COST] else best
                members[kept] = label
                kept += 1
        count = kept
    return taken


@inline
def _leveling_ahead(outlook: Outlook, to_go: np.ndarray) -> float:
    return outlook.trust * to_go[len(to_go) - 1] if outlook.lanes.levels_apart else 0.0


@inline
def _ahead(outlook: Outlook, to_go: np.ndarray, period: int, sources: np.ndarray) -> float:
    """The sum of the parts' costs to go."""
    cost = _leveling_ahead(outlook, to_go)
    for material in range(len(sources)):
        cost += outlook.trust * to_go[lane_of(outlook.lanes, material, period, sources[material])]
    return cost


@inline
def _add_orders(passage: Passage, label: int, most: Ceiling, own: Labels, count: int) -> int:
    """After `count` labels, put those that one becomes by turning to new sources. Returns their end."""
    supplies, outlook, facts, first = passage.period.supplies, passage.outlook, own.facts[label], count
    look_ahead(outlook, facts.state, own.amounts[label], facts.running, passage.to_go)
    for material in range(own.sources.shape[1]):
        old = own.sources[label, material]
        for index in range(first - 1, count):
            for source in supplies.offers[material]:
                if source == NO_SOURCE or _serves_as_well(supplies, material, old, source):
                    continue
                if count == len(own.facts):
                    return _NO_ROOM
                _copy(own, label if index < first else index, own, count)
                own.amounts[count, COST] += supplies.order_cost[material, source]
                own.sources[count, material] = source
                ahead = _ahead(outlook, passage.to_go, supplies.period, own.sources[count])
                count += own.amounts[count, COST] + ahead < most.cost
    return count


@inline
def _serves_as_well(supplies: Supplies, material: int, source: int, other: int) -> bool:
    keeps = supplies.last_use[material, source] >= supplies.last_use[material, other]
    return keeps and supplies.price[material, source] <= supplies.price[material, other]


@inline
def _admit(supplies: Supplies, labels: Labels, first: int, new: int, most: Ceiling) -> int:
    """Set the label `new` against those from `first` on, which took the same step. Returns their new end."""
    for label in range(first, new):
        if _beats(supplies, labels, label, new, 0.0, most):
            return new
    end = first
    for label in range(first, new + 1):
        if label == new or not _beats(supplies, labels, new, label, 0.0, most):
            if end < label:
                _copy(labels, label, labels, end)
            end += 1
    return end


@subroutine
def _take_step(
    passage: Passage, steps: Steps, step: int, most: Ceiling, own: Labels, count: int, new: Labels, end: int
) -> int:
    """Add to `new` what becomes of `count` labels by the step. Returns its end."""
    period, later, supplies = passage.period, passage.later, passage.period.supplies
    amounts, codes, demand = steps.amounts[step], steps.codes[step], period.first_demand
    target, first = position_of(later.states, codes[KEY]), end
    has_looked = False
    for label in range(count):
        sources, stopping = own.sources[label], own.facts[label].running & ~codes[GOES_ON]
        change = amounts[COST] + change_cost(period.changes, own.amounts[label], amounts, stopping)
        cost, leveling = own.amounts[label, COST] + change, own.facts[label].leveling + change
        for material in range(len(sources)):
            cost += stock_cost(period, amounts, material)
            if amounts[demand + material] > 0:
                cost += amounts[demand + material] * supplies.price[material, sources[material]]
        # The least of the target's exits will do for a bound, until a label passes it.
        if not has_looked:
            if cost + _ahead(later, later.least[target], supplies.period + 1, sources) >= most.cost:
                continue
            look_ahead(later, target, amounts, codes[RUNNING], passage.to_go)
            has_looked = True
        bound = cost + _ahead(later, passage.to_go, supplies.period + 1, sources)
        if bound >= most.cost or leveling + _leveling_ahead(later, passage.to_go) > most.leveling:
            continue
        if end == len(new.facts):
            return _NO_ROOM
        copy_row(amounts, new.amounts[end])
        copy_row(sources, new.sources[end])
        new.amounts[end, COST], facts = cost, new.facts[end]
        facts.leveling, facts.bound, facts.running = leveling, bound, codes[RUNNING]
        facts.state, facts.parent = target, own.facts[label].parent
        end = _admit(passage.later_supplies, new, first, end, most)
    return end


@kernel
def advance(
    passage: Passage,
    labels: Labels,
    members: np.ndarray,
    starts: np.ndarray,
    most: Ceiling,
    steps: Steps,
    own: Labels,
    new: Labels,
) -> tuple[int, int]:
    """Carry groups of labels through the period, for as long as `own` and `new` have room.

    A group has one state, and its labels are the `members` from its start to the next group's.
    Returns how many groups are done, and how many labels came of them.
    """
    period, end, work = passage.period, 0, 0
    for group in range(len(starts) - 1):
        if work > _MOST_WORK or starts[group + 1] - starts[group] > len(own.facts):
            return group, end
        count = _unbeaten(period, labels, members[starts[group] : starts[group + 1]], most, own)
        for label in range(count):
            count = _add_orders(passage, label, most, own, count)
            if count == _NO_ROOM:
                return group, end
        before = end
        for step in range(list_steps(period, passage.outlook.states.keys[own.facts[0].state], steps)):
            end = _take_step(passage, steps, step, most, own, count, new, end)
            work += count
            if end == _NO_ROOM:
                return group, before
    return len(starts) - 1, end
