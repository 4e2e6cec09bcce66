"""The activation encoding in run-length form, which is what the searches hold.

An activity's segments are spans of its units. Unit u of a span runs from mark u + offset to the next.
Offsets rise strictly from one span to the next, and the last span's `until` is the duration. A milestone has
one empty span whose offset is its mark. Slots after an activity's last span mean nothing.

Where an activity has several options, the `until` of the slot before its spans tells which of them it has.
"""

from collections.abc import Sequence

import numpy as np

from levelot._compiled._jit import as_int, inline, kernel
from levelot.encodings._network import FINISH, Network, earliest_after, has_options, latest_before, slot_count
from levelot.model._plan import Schedule, Segment, in_mode, mode_of

SPAN = np.dtype([("until", np.int32), ("offset", np.int32)])


def unsplit_spans(network: Network, starts: np.ndarray) -> np.ndarray:
    spans = np.zeros(slot_count(network), SPAN)
    spans["until"][network.activities["slot"]] = network.activities["duration"]
    spans["offset"][network.activities["slot"]] = starts
    return spans


def early_spans(network: Network) -> np.ndarray:
    return unsplit_spans(network, network.activities["earliest"])


def late_spans(network: Network) -> np.ndarray:
    return unsplit_spans(network, network.activities["latest"] - network.activities["duration"])


def options_in(network: Network, spans: np.ndarray) -> np.ndarray:
    """Each activity's row of `options`."""
    activities = network.activities
    return activities["options"] + spans["until"][activities["slot"] - 1] * (activities["others"] > 0)


def choose_modes(network: Network, spans: np.ndarray, schedule: Schedule) -> None:
    """Those of the schedule, as far as they are options, with all work unsplit."""
    options = network.options
    wanted = np.array([*map(mode_of, schedule), 0])[network.positions]
    rows = np.flatnonzero(options["mode"] == np.repeat(wanted, network.activities["others"] + 1))
    rows = rows[options["others"][rows] > 0]
    spans["until"][options["slot"][rows] - 1] = rows - options["options"][rows]
    spans["until"][options["slot"][rows]] = options["duration"][rows]


def narrowed(network: Network, spans: np.ndarray) -> Network:
    """The network whose `activities` are the modes of the spans. Modes that miss a date are changed."""
    if has_options(network):
        network = network._replace(activities=network.activities.copy())
        narrow(network, spans)
    return network


def spans_from(network: Network, schedule: Schedule) -> np.ndarray:
    """The spans of a schedule that keeps the links, windows and rules for splitting."""
    spans = early_spans(network)
    choose_modes(network, spans, schedule)
    network = narrowed(network, spans)
    slots: list[int] = []
    values: list[tuple[int, int]] = []
    rows = network.activities[["slot", "clock"]].tolist()
    marks = network.marks.tolist() if len(network.marks) > 1 else [range(network.horizon + 1)]
    for position, (slot, clock) in zip(network.positions.tolist(), rows, strict=True):
        done = 0
        for first, last in schedule[position] if position < len(schedule) else ():
            begin, end = marks[clock][first - 1], marks[clock][last]
            if done and values[-1][1] == begin - done:
                # Only days off part the two segments.
                slot, _ = slots.pop(), values.pop()
            slots.append(slot)
            values.append((done + end - begin, begin - done))
            done, slot = done + end - begin, slot + 1
    spans[slots] = np.array(values, SPAN)
    place_milestones(network, spans)
    return spans


def schedule_from(network: Network, spans: np.ndarray) -> Schedule:
    schedule: list[Sequence[Segment]] = [()] * len(network.positions)
    untils, offsets = spans["until"].tolist(), spans["offset"].tolist()
    rows = network.options[options_in(network, spans)][["slot", "duration", "clock", "mode"]].tolist()
    instants = network.instants.tolist() if len(network.instants) > 1 else [range(network.horizon + 1)]
    for position, (slot, duration, clock, mode) in zip(network.positions.tolist(), rows, strict=True):
        segments, done = [], 0
        while done < duration:
            first, last = done + offsets[slot], untils[slot] + offsets[slot] - 1
            segments.append((instants[clock][first] + 1, instants[clock][last] + 1))
            done, slot = untils[slot], slot + 1
        schedule[position] = in_mode(segments, mode)
    return schedule[: len(schedule) - network.has_finish]


@inline
def option_of(activity: np.record, spans: np.ndarray) -> int:
    return activity.options + (spans[activity.slot - 1].until if activity.others else 0)


@inline
def span_count(activity: np.record, spans: np.ndarray) -> int:
    count = 1
    while spans[activity.slot + count - 1].until < activity.duration:
        count += 1
    return count


@inline
def end_mark(activity: np.record, spans: np.ndarray, end: int) -> int:
    """When the activity starts or finishes."""
    if end == FINISH:
        return spans[activity.slot + span_count(activity, spans) - 1].offset + activity.duration
    return spans[activity.slot].offset


@inline
def least_offsets(network: Network, spans: np.ndarray, activity: np.record) -> tuple[int, int]:
    """The least offsets that the predecessors allow for the activity's first unit and for its last."""
    first = last = as_int(activity.earliest)
    for index in range(activity.links_before, activity.links_after):
        link = network.links[index]
        bound = earliest_after(network, link, end_mark(network.activities[link.other], spans, link.other_end))
        if link.own_end == FINISH:
            last = max(last, bound - activity.duration)
        else:
            first = max(first, bound)
    return first, max(first, last)


@inline
def _first_start(network: Network, option: np.record) -> int:
    first = as_int(option.earliest)
    for index in range(option.links_before, option.links_after):
        link = network.links[index]
        other = network.activities[link.other]
        bound = earliest_after(network, link, other.earliest + link.other_end * other.duration)
        first = max(first, bound - link.own_end * option.duration)
    return first


@inline
def _pass_forward(network: Network, spans: np.ndarray, falls_back: bool) -> bool:
    """An option that is too late gives way to the one with the most float. False if all are too late."""
    for number in range(len(network.activities)):
        activity = network.activities[number]
        row = wanted = option_of(activity, spans)
        row = activity.options if falls_back else row
        first = _first_start(network, network.options[row])
        slack = network.options[row].latest - network.options[row].duration - first
        for other in range(activity.options, activity.options + (activity.others + 1) * (slack < 0)):
            option = network.options[other]
            own = _first_start(network, option)
            if option.latest - option.duration - own > slack:
                row, first, slack = other, own, option.latest - option.duration - own
        if slack < 0:
            return False
        network.activities[number] = network.options[row]
        activity.earliest = first
        if row != wanted:
            spans[activity.slot - 1].until, spans[activity.slot].until = (
                row - activity.options,
                activity.duration,
            )
    return True


@kernel
def narrow(network: Network, spans: np.ndarray) -> None:
    """Write the spans' options into `activities`, with their CPM windows. The first options always fit."""
    if not _pass_forward(network, spans, False):
        _pass_forward(network, spans, True)
    for number in range(len(network.activities) - 1, -1, -1):
        activity = network.activities[number]
        for index in range(activity.links_after, activity.links_end):
            link = network.links[index]
            other = network.activities[link.other]
            bound = latest_before(network, link, other.latest - (1 - link.other_end) * other.duration)
            activity.latest = min(activity.latest, bound + (1 - link.own_end) * activity.duration)


@kernel
def place_milestones(network: Network, spans: np.ndarray) -> None:
    """Put each milestone as early as its predecessors allow."""
    for activity in network.activities:
        if activity.duration == 0:
            spans[activity.slot].until = 0
            spans[activity.slot].offset = least_offsets(network, spans, activity)[1]
