"""A schedule with one change pending, and the edits that a change is made of.

`kept` is always a schedule that keeps every link, window and rule for splitting. `spans` differs from it only
in the activities listed in `moved`. An edit that returns False leaves the change fit only to be discarded.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, inline, subroutine
from levelot.encodings._network import Network, earliest_after, latest_before, slot_count
from levelot.encodings._spans import SPAN, span_count

PLACE = np.dtype(
    [
        *((name, np.int32) for name in ("start", "finish", "count", "kept_count")),
        # The marks between which it has to stay: its window, or less when the plan is shared out.
        *((name, np.int32) for name in ("floor", "ceiling")),
        # A lifted activity is about to be placed anew, so its links bind no other meanwhile.
        *((name, np.int32) for name in ("is_moved", "is_lifted")),
    ]
)
_TALLY = np.dtype([("moved", np.int64), ("pending", np.int64), ("padding", np.int64, 14)])

MOST_PUSHES = 1024
# As a floor, this makes every edit of the activity fail.
FROZEN = 2**30
_EARLIER, _LATER = 0, 1
# The start counts 1 and the finish 2.
BOTH_ENDS = 3


class Draft(NamedTuple):
    spans: np.ndarray
    kept: np.ndarray
    places: np.ndarray
    tally: np.ndarray
    moved: np.ndarray
    # Activities whose links are still to be looked at, each as 2 * number + the way it moved.
    pending: np.ndarray
    scratch: np.ndarray


def new_draft(network: Network) -> Draft:
    count = len(network.activities)
    return Draft(
        spans=np.zeros(slot_count(network), SPAN),
        kept=np.zeros(slot_count(network), SPAN),
        places=np.zeros(count, PLACE),
        tally=np.zeros(1, _TALLY),
        moved=np.zeros(count + 32, np.int32),
        pending=np.zeros(2 * MOST_PUSHES, np.int32),
        scratch=np.zeros(network.activities["slots"].max() + 16, SPAN),
    )


@inline
def _note_ends(draft: Draft, activity: np.record, place: np.record) -> bool:
    place.start = draft.spans[activity.slot].offset
    place.finish = draft.spans[activity.slot + place.count - 1].offset + activity.duration
    return (place.start >= place.floor) & (place.finish <= place.ceiling)


@inline
def open_draft(network: Network, draft: Draft, spans: np.ndarray) -> None:
    for slot in range(len(spans)):
        draft.spans[slot] = draft.kept[slot] = spans[slot]
    for number, activity in enumerate(network.activities):
        place = draft.places[number]
        place.count = place.kept_count = span_count(activity, spans)
        place.floor, place.ceiling, place.is_moved = activity.earliest, activity.latest, 0
        _note_ends(draft, activity, place)


@inline
def adopt_kept(network: Network, draft: Draft) -> None:
    """Catch up with changes that were made to `kept` directly."""
    for number, activity in enumerate(network.activities):
        place = draft.places[number]
        place.count = place.kept_count = span_count(activity, draft.kept)
        for slot in range(activity.slot, activity.slot + place.count):
            draft.spans[slot] = draft.kept[slot]
        _note_ends(draft, activity, place)


@inline
def _list_as_moved(draft: Draft, number: int) -> None:
    draft.moved[draft.tally[0].moved] = number
    draft.tally[0].moved += 1 - draft.places[number].is_moved
    draft.places[number].is_moved = 1


@inline
def lift_out(draft: Draft, number: int) -> None:
    _list_as_moved(draft, number)
    draft.places[number].is_lifted = 1


@inline
def _finish_edit(network: Network, draft: Draft, number: int) -> bool:
    """Bring the activity's ends up to date, and queue the links that they may now break."""
    place, tally = draft.places[number], draft.tally[0]
    start, finish = place.start, place.finish
    inside = _note_ends(draft, network.activities[number], place)
    draft.pending[tally.pending] = 2 * number + _LATER
    tally.pending += (place.start > start) | (place.finish > finish)
    draft.pending[tally.pending] = 2 * number + _EARLIER
    tally.pending += (place.start < start) | (place.finish < finish)
    return inside


@subroutine
def shift(network: Network, draft: Draft, number: int, distance: int) -> bool:
    """Move the whole activity, with its splits as they are."""
    _list_as_moved(draft, number)
    first = network.activities[number].slot
    for slot in range(first, first + draft.places[number].count):
        draft.spans[slot].offset += distance
    return _finish_edit(network, draft, number)


@inline
def put_whole(network: Network, draft: Draft, number: int, start: int) -> bool:
    """Run the activity unsplit from `start`."""
    _list_as_moved(draft, number)
    span = draft.spans[network.activities[number].slot]
    span.until, span.offset = network.activities[number].duration, start
    draft.places[number].count = 1
    return _finish_edit(network, draft, number)


@inline
def put_as_in(network: Network, draft: Draft, number: int, spans: np.ndarray) -> None:
    """Run the activity as another schedule has it. The caller sees to its links."""
    activity, place = network.activities[number], draft.places[number]
    _list_as_moved(draft, number)
    place.count = span_count(activity, spans)
    for slot in range(activity.slot, activity.slot + place.count):
        draft.spans[slot] = spans[slot]
    _note_ends(draft, activity, place)


@subroutine
def put_units(network: Network, draft: Draft, number: int, units: tuple[int, int], offset: int) -> bool:
    """Run a range of units in one segment at `offset`. Its other units give way where they must."""
    activity, place, scratch = network.activities[number], draft.places[number], draft.scratch
    begin, end = units
    count = done = 0
    for slot in range(activity.slot, activity.slot + place.count):
        span = draft.spans[slot]
        scratch[count].until, scratch[count].offset = min(span.until, begin), span.offset
        count += (done < begin) & (span.offset < offset)
        done = span.until
    scratch[count].until, scratch[count].offset = end, offset
    for slot in range(activity.slot, activity.slot + place.count):
        span = draft.spans[slot]
        if span.until > end:
            count += span.offset > offset
            scratch[count].until, scratch[count].offset = span.until, max(span.offset, offset)
    count += 1
    if count > activity.slots:
        return False

    _list_as_moved(draft, number)
    shortest, done = activity.duration, 0
    for index in range(count):
        draft.spans[activity.slot + index] = scratch[index]
        shortest, done = min(shortest, scratch[index].until - done), scratch[index].until
    place.count = count
    return _finish_edit(network, draft, number) & ((count == 1) | (shortest >= activity.min_segment))


@inline
def span_begin(draft: Draft, activity: np.record, slot: int) -> int:
    """The first unit of the span in `slot`."""
    return draft.spans[slot - 1].until if slot > activity.slot else 0


@inline
def _push(network: Network, draft: Draft, link: np.record, distance: int) -> bool:
    """Move one end of a linked activity. That segment moves whole, and joins any that it runs into."""
    number = as_int(link.other)
    activity, place = network.activities[number], draft.places[number]
    if place.count == 1:
        return shift(network, draft, number, distance)
    slot = activity.slot + (place.count - 1) * link.other_end
    units = (as_int(span_begin(draft, activity, slot)), as_int(draft.spans[slot].until))
    return put_units(network, draft, number, units, draft.spans[slot].offset + distance)


@inline
def end_of(place: np.record, end: int) -> int:
    return as_int(place.finish if end else place.start)


@subroutine
def settle_links(network: Network, draft: Draft, most_pushes: int) -> bool:
    """Push linked activities out of the way until every link holds."""
    tally = draft.tally[0]
    while tally.pending:
        tally.pending -= 1
        number, later = draft.pending[tally.pending] >> 1, draft.pending[tally.pending] & 1
        activity = network.activities[number]
        first = activity.links_after if later else activity.links_before
        for index in range(first, activity.links_end if later else activity.links_after):
            link = network.links[index]
            own = end_of(draft.places[number], link.own_end)
            bound = earliest_after(network, link, own) if later else latest_before(network, link, own)
            distance = bound - end_of(draft.places[link.other], link.other_end)
            if (2 * later - 1) * distance > 0:
                most_pushes -= 1
                if most_pushes < 0 or not _push(network, draft, link, distance):
                    return False
    return True


@inline
def forget_unmoved(network: Network, draft: Draft) -> None:
    """Strike from the change the unsplit activities that are back where they were."""
    count = 0
    for index in range(draft.tally[0].moved):
        number = draft.moved[index]
        place, was = draft.places[number], draft.kept[network.activities[number].slot].offset
        place.is_moved = (place.start != was) | (place.count + place.kept_count > 2)
        draft.moved[count] = number
        count += place.is_moved
    draft.tally[0].moved = count


@inline
def added_splits(draft: Draft) -> int:
    added = 0
    for index in range(draft.tally[0].moved):
        added += draft.places[draft.moved[index]].count - draft.places[draft.moved[index]].kept_count
    return added


@inline
def keep_change(network: Network, draft: Draft) -> None:
    for index in range(draft.tally[0].moved):
        activity, place = network.activities[draft.moved[index]], draft.places[draft.moved[index]]
        for slot in range(activity.slot, activity.slot + place.count):
            draft.kept[slot] = draft.spans[slot]
        place.kept_count, place.is_moved, place.is_lifted = place.count, 0, 0
    draft.tally[0].moved = draft.tally[0].pending = 0


@inline
def discard_change(network: Network, draft: Draft) -> None:
    for index in range(draft.tally[0].moved):
        activity, place = network.activities[draft.moved[index]], draft.places[draft.moved[index]]
        for slot in range(activity.slot, activity.slot + place.kept_count):
            draft.spans[slot] = draft.kept[slot]
        place.count, place.is_moved, place.is_lifted = place.kept_count, 0, 0
        _note_ends(draft, activity, place)
    draft.tally[0].moved = draft.tally[0].pending = 0


@inline
def free_range(network: Network, draft: Draft, number: int, ends: int) -> tuple[int, int]:
    """The first and last offset at which the given ends of the activity push no other."""
    activity, place = network.activities[number], draft.places[number]
    first, last = as_int(place.floor), as_int(place.ceiling - activity.duration)
    for index in range(activity.links_before, activity.links_after):
        link = network.links[index]
        other = draft.places[link.other]
        bound = (
            earliest_after(network, link, end_of(other, link.other_end)) - link.own_end * activity.duration
        )
        first = max(first, bound) if (ends >> link.own_end) & ~other.is_lifted & 1 else first
    for index in range(activity.links_after, activity.links_end):
        link = network.links[index]
        other = draft.places[link.other]
        bound = latest_before(network, link, end_of(other, link.other_end)) - link.own_end * activity.duration
        last = min(last, bound) if (ends >> link.own_end) & ~other.is_lifted & 1 else last
    return first, last


@subroutine
def pull_milestones(network: Network, draft: Draft) -> None:
    """Let the milestones after the moved activities fall as soon as their links allow."""
    looked = 0
    while looked < draft.tally[0].moved:
        activity = network.activities[draft.moved[looked]]
        looked += 1
        for index in range(activity.links_after, activity.links_end):
            other = as_int(network.links[index].other)
            if network.activities[other].duration == 0:
                distance = free_range(network, draft, other, as_int(BOTH_ENDS))[0] - draft.places[other].start
                if distance < 0:
                    # One that has moved before may have been looked at already.
                    looked *= 1 - draft.places[other].is_moved
                    shift(network, draft, other, distance)
                    draft.tally[0].pending = 0
