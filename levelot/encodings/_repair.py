"""From a score for each period of each window to a schedule that keeps every link and rule for splitting.

Activities are placed in link order. Whatever an activity does inside its window, its successors still fit at
their late starts, so placing never fails. Periods here are those that the activity's own calendar works.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import inline, kernel
from levelot.encodings._network import Network, total_float
from levelot.encodings._spans import least_offsets, narrow, narrowed, option_of, span_count


class Scratch(NamedTuple):
    """Room for one activity's window."""

    chosen: np.ndarray
    ranked: np.ndarray


def new_scratch(network: Network) -> Scratch:
    return Scratch(np.empty(network.horizon, bool), np.empty(network.horizon))


@inline
def _nth_highest(values: np.ndarray, place: int) -> float:
    """Hoare's selection. It reorders `values`, so that all higher ones come before `place`."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, left, right = values[place], low, high
        while left <= right:
            while values[left] > pivot:
                left += 1
            while values[right] < pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        low, high = left if right < place else low, right if place < left else high
    return values[place]


@inline
def _choose_periods(scores: np.ndarray, scratch: Scratch, duration: int, first: int, last: int) -> None:
    """Choose the best periods from `first` on, of which one is `last` or later."""
    ranked = scratch.ranked[: len(scores) - first]
    for period in range(first, len(scores)):
        ranked[period - first] = scores[period]
    for period in range(last + 1, len(scores)):
        if scores[period] > scores[last]:
            last = period
    # The best of the late periods is taken for sure, so it ranks above all.
    ranked[last - first] = np.inf
    least, ties = _nth_highest(ranked, duration - 1), 0
    for place in range(duration):
        ties += ranked[place] == least
    scratch.chosen[:first] = False
    for period in range(first, len(scores)):
        tied = scores[period] == least and period != last
        scratch.chosen[period] = scores[period] > least or period == last or (tied and ties > 0)
        ties -= tied


@inline
def _write_chosen(activity: np.record, chosen: np.ndarray, spans: np.ndarray) -> bool:
    """Write the chosen periods as spans. False when they break the activity's rules for splitting."""
    count = done = period = 0
    while done < activity.duration:
        while not chosen[period]:
            period += 1
        length = 0
        while done + length < activity.duration and chosen[period + length]:
            length += 1
        if count == activity.slots or length < min(activity.min_segment, activity.duration):
            return False
        spans[activity.slot + count].until = done + length
        spans[activity.slot + count].offset = activity.earliest + period - done
        count, done, period = count + 1, done + length, period + length
    return True


@inline
def _best_block(scores: np.ndarray, duration: int, first: int) -> int:
    best, best_gain, gain = first, 0.0, 0.0
    for start in range(first + 1, len(scores) - duration + 1):
        gain += scores[start + duration - 1] - scores[start - 1]
        if gain > best_gain:
            best, best_gain = start, gain
    return best


@inline
def _choose_options(network: Network, first_genes: np.ndarray, genes: np.ndarray, spans: np.ndarray) -> None:
    """The genes of an activity's options follow those of its periods."""
    for number, activity in enumerate(network.activities):
        first, best = first_genes[number] + activity.ceiling - activity.floor, 0
        for other in range(1, activity.others + 1):
            best = other if genes[first + other] > genes[first + best] else best
        if activity.others:
            spans[activity.slot - 1].until = best
    narrow(network, spans)


@inline
def _repair_candidate(
    network: Network, first_genes: np.ndarray, genes: np.ndarray, scratch: Scratch, spans: np.ndarray
) -> None:
    if len(network.options) > len(network.activities):
        _choose_options(network, first_genes, genes, spans)
    for number, activity in enumerate(network.activities):
        first, last = least_offsets(network, spans, activity)
        spans[activity.slot].until, spans[activity.slot].offset = activity.duration, last
        if activity.duration == 0 or total_float(activity) == 0:
            continue
        origin = first_genes[number] - activity.floor
        scores = genes[origin + activity.earliest : origin + activity.latest]
        first, last = first - activity.earliest, last - activity.earliest
        if activity.slots > 1:
            _choose_periods(scores, scratch, activity.duration, first, last + activity.duration - 1)
            if _write_chosen(activity, scratch.chosen, spans):
                continue
        spans[activity.slot].until = activity.duration
        spans[activity.slot].offset = activity.earliest + _best_block(scores, activity.duration, last)


@kernel
def repair_scores(
    network: Network, first_genes: np.ndarray, genes: np.ndarray, scratch: Scratch, spans: np.ndarray
) -> None:
    """Fill each row of `spans` from that row of `genes`. With options, `activities` are overwritten."""
    for row in range(len(genes)):
        _repair_candidate(network, first_genes, genes[row], scratch, spans[row])


@kernel
def repair_links(network: Network, spans: np.ndarray) -> None:
    """Move segments into their windows, and delay them until every link holds. The network is `narrowed`."""
    for activity in network.activities:
        first, last = least_offsets(network, spans, activity)
        end = activity.slot + span_count(activity, spans)
        for slot in range(activity.slot, end):
            spans[slot].offset = min(spans[slot].offset, activity.latest - activity.duration)
        spans[end - 1].offset = max(spans[end - 1].offset, last)
        # Segments that had to be delayed run into each other, and become one.
        kept = activity.slot
        for slot in range(activity.slot, end):
            spans[kept].until, spans[kept].offset = spans[slot].until, max(spans[slot].offset, first)
            kept += slot + 1 < end and spans[slot + 1].offset > spans[kept].offset


def repair(network: Network, spans: np.ndarray) -> None:
    """For spans that keep the rules for splitting, but perhaps no link or date."""
    repair_links(narrowed(network, spans), spans)


@kernel
def activate(network: Network, first_genes: np.ndarray, spans: np.ndarray, genes: np.ndarray) -> None:
    """In each row, set the genes of the periods in which each noncritical activity is active."""
    for row in range(len(genes)):
        for number in range(len(network.activities)):
            option = option_of(network.activities[number], spans[row])
            activity = network.options[option]
            if activity.others:
                genes[
                    row, first_genes[number] + activity.ceiling - activity.floor + option - activity.options
                ] = True
            done, slot = 0, activity.slot
            while done < activity.duration and total_float(activity) > 0:
                span = spans[row, slot]
                gene = first_genes[number] + span.offset - activity.floor
                genes[row, gene + done : gene + span.until] = True
                done, slot = span.until, slot + 1
