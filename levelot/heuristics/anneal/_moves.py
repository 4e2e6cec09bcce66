"""Moves that are drawn blind and may push linked activities. Each returns False if it has no offer."""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, inline
from levelot._compiled._random import below, new_dice
from levelot.encodings._network import FINISH, START, Network, total_float, total_floats
from levelot.evaluation._cost_data import CostData
from levelot.heuristics.anneal._draft import FROZEN, Draft, end_of, put_units, put_whole, shift, span_begin

NOBODY = -1
_SEGMENT_START, _KINDS_OF_END = 2, 3
_MOST_SIGHTINGS = 1 << 20
# A distance is drawn up to the float, halved up to this many times less one.
_HALVINGS = 5
# A stretch is dear to price, so one try in so many is made, among so many activities either way by number.
_STRETCH_RARITY, _STRETCH_NEIGHBOURS = 4, 128


class Mover(NamedTuple):
    dice: np.ndarray
    # By a hash of resource, mark and kind of end: an activity that lately had such an end there. Only a hint.
    sightings: np.ndarray
    # What most durations are a multiple of, such as 8 when whole days are planned in hours.
    grain: int


def new_mover(network: Network, data: CostData) -> Mover:
    durations = network.activities["duration"][total_floats(network) > 0]
    durations = durations[durations > 0] if durations.any() else np.ones(1, int)
    sizes, counts = np.unique(durations, return_counts=True)
    trials = range(min(int(np.median(durations)), 2000), 0, -1)
    grain = next(size for size in trials if counts[sizes % size == 0].sum() >= 0.8 * len(durations))
    # A few equal durations say nothing about the steps in which the rest of the project moves.
    grain = int(np.gcd(grain, int(np.gcd.reduce(network.activities["earliest"])) if len(sizes) < 3 else 0))
    cells = _KINDS_OF_END * max(data.crew_count, 1) * (network.horizon + 1)
    return Mover(new_dice(), np.full(min(1 << cells.bit_length(), _MOST_SIGHTINGS), NOBODY, np.int32), grain)


@inline
def _sighting(data: CostData, mover: Mover, number: int, end: int, mark: int) -> int:
    """The place in `sightings`, for one of the activity's resources drawn at random."""
    charge = data.charges[number]
    count = charge.rebates - charge.rises
    row = data.edges[charge.rises + below(mover.dice, count)].row if count else 0
    return (_KINDS_OF_END * (row + mark) + end) & (len(mover.sightings) - 1)


@inline
def note_sighting(data: CostData, draft: Draft, mover: Mover, number: int) -> None:
    place, charge = draft.places[number], data.charges[number]
    if charge.rises < charge.rebates or charge.limited < charge.uses_end:
        start = _sighting(data, mover, number, as_int(START), as_int(place.start))
        finish = start + _KINDS_OF_END * (place.finish - place.start) + FINISH
        mover.sightings[start] = mover.sightings[finish & (len(mover.sightings) - 1)] = number


@inline
def partner(data: CostData, draft: Draft, mover: Mover, number: int, end: int, mark: int) -> int:
    """Another activity, free to move, that shares a resource and starts or finishes at the mark."""
    other = as_int(mover.sightings[_sighting(data, mover, number, end, mark)])
    if other in (NOBODY, number):
        return NOBODY
    place = draft.places[other]
    return NOBODY if (end_of(place, end) != mark) | place.is_moved | (place.floor == FROZEN) else other


@inline
def draw_grain(mover: Mover) -> int:
    return mover.grain if mover.grain > 1 and below(mover.dice, 4) else 1


@inline
def draw_cut(mover: Mover, begin: int, end: int) -> int:
    """A unit at which to part the range, which has two units or more."""
    cut = begin + 1 + below(mover.dice, end - begin - 1)
    if draw_grain(mover) > 1 and cut - cut % mover.grain > begin:
        return cut - cut % mover.grain
    return cut


@inline
def _draw_distance(mover: Mover, activity: np.record) -> int:
    grain = draw_grain(mover)
    most = total_float(activity) if grain == 1 else total_float(activity) // grain
    size = 1 + below(mover.dice, most >> below(mover.dice, _HALVINGS))
    return grain * size * (2 * below(mover.dice, 2) - 1)


@inline
def _can_shift(place: np.record, distance: int) -> bool:
    return (place.start + distance >= place.floor) & (place.finish + distance <= place.ceiling)


@inline
def shift_activity(network: Network, draft: Draft, mover: Mover, number: int) -> bool:
    distance = _draw_distance(mover, network.activities[number])
    return _can_shift(draft.places[number], distance) and shift(network, draft, number, distance)


@inline
def place_anywhere(network: Network, draft: Draft, mover: Mover, number: int) -> bool:
    """Put the activity unsplit anywhere in its window."""
    place, grain = draft.places[number], draw_grain(mover)
    room = place.ceiling - place.floor - network.activities[number].duration
    start = place.floor + grain * below(mover.dice, room // grain + 1)
    return (start != place.start or place.count > 1) and put_whole(network, draft, number, start)


@inline
def shift_head_or_tail(network: Network, draft: Draft, mover: Mover, number: int) -> bool:
    """Part the activity at any unit, and move what comes before it or what comes after."""
    activity = network.activities[number]
    if activity.slots == 1:
        return False
    cut, distance = draw_cut(mover, 0, activity.duration), _draw_distance(mover, activity)
    units = (cut, as_int(activity.duration)) if below(mover.dice, 2) else (0, cut)
    slot = activity.slot
    while draft.spans[slot].until <= units[0]:
        slot += 1
    return put_units(network, draft, number, units, draft.spans[slot].offset + distance)


@inline
def slide_gap(network: Network, draft: Draft, mover: Mover, number: int) -> bool:
    """Hand units from one segment to its neighbour. Handing over all of them closes the gap."""
    activity, count = network.activities[number], draft.places[number].count
    if count == 1:
        return False
    slot = activity.slot + below(mover.dice, count - 1)
    left, right = draft.spans[slot], draft.spans[slot + 1]
    begin = span_begin(draft, activity, slot)
    unit, grain = begin + below(mover.dice, right.until - begin), draw_grain(mover)
    if unit < left.until:
        units, offset = (max(unit - unit % grain, begin), as_int(left.until)), right.offset
    else:
        units, offset = (as_int(left.until), min(unit - unit % grain + grain, right.until)), left.offset
    return put_units(network, draft, number, units, as_int(offset))


@inline
def _shift_both(network: Network, draft: Draft, numbers: tuple[int, int], distances: tuple[int, int]) -> bool:
    if not (
        _can_shift(draft.places[numbers[0]], distances[0])
        & _can_shift(draft.places[numbers[1]], distances[1])
    ):
        return False
    return shift(network, draft, numbers[0], distances[0]) & shift(network, draft, numbers[1], distances[1])


@inline
def swap_with_neighbour(network: Network, data: CostData, draft: Draft, mover: Mover, number: int) -> bool:
    """Change places with an activity that takes over from this one, or that this one takes over from."""
    end = below(mover.dice, 2)
    other = partner(data, draft, mover, number, 1 - end, end_of(draft.places[number], end))
    if other == NOBODY:
        return False
    own, others = draft.places[number], draft.places[other]
    distances = (end_of(others, end) - end_of(own, end), end_of(own, 1 - end) - end_of(others, 1 - end))
    return _shift_both(network, draft, (number, other), distances)


@inline
def trade_periods(network: Network, data: CostData, draft: Draft, mover: Mover, number: int) -> bool:
    """Pause a segment, and let another activity start a segment sooner in its place."""
    activity = network.activities[number]
    slot = activity.slot + below(mover.dice, draft.places[number].count)
    begin, end, offset = span_begin(draft, activity, slot), draft.spans[slot].until, draft.spans[slot].offset
    mover.sightings[_sighting(data, mover, number, as_int(_SEGMENT_START), begin + offset)] = number
    pause = begin + below(mover.dice, end - begin)
    length = draw_grain(mover) * (1 + below(mover.dice, 1 + below(mover.dice, 4)))
    if end + offset + length > draft.places[number].ceiling:
        return False
    other = as_int(
        mover.sightings[_sighting(data, mover, number, as_int(_SEGMENT_START), pause + offset + length)]
    )
    if other in (NOBODY, number):
        return False
    theirs = network.activities[other]
    for own in range(theirs.slot, theirs.slot + draft.places[other].count):
        first, span = span_begin(draft, theirs, own), draft.spans[own]
        if first + span.offset == pause + offset + length:
            units = (as_int(first), as_int(min(span.until, first + end - pause)))
            return put_units(network, draft, other, units, span.offset - length) and put_units(
                network, draft, number, (pause, as_int(end)), offset + length
            )
    return False


@inline
def shift_stretch(network: Network, draft: Draft, mover: Mover, number: int) -> bool:
    """Shift what starts with the activity or up to some way to one side of it, where its window allows."""
    dice, start = mover.dice, draft.places[number].start
    if below(dice, _STRETCH_RARITY):
        return False
    side, reach = 2 * below(dice, 2) - 1, network.horizon >> below(dice, 4)
    size = 1 + below(dice, 1 + below(dice, network.activities[number].duration + 1))
    distance = draw_grain(mover) * size * (2 * below(dice, 2) - 1)
    first, end = max(number - _STRETCH_NEIGHBOURS, 0), min(number + _STRETCH_NEIGHBOURS, len(draft.places))
    for other in range(first, end):
        place = draft.places[other]
        if 0 <= side * (place.start - start) <= reach and _can_shift(place, distance):
            shift(network, draft, other, distance)
    return draft.tally[0].moved > 0
