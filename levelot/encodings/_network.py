"""A project's activities and links as arrays, for compiled code.

Each activity's times are marks of its own clock (see `model/_clocks.py`), which with one calendar are the
instants: period t runs from t - 1 to t. Activities are renumbered so that each follows its predecessors and,
as far as that allows, by early start, which keeps neighbours in time close in memory.

An activity has an option for each mode that the dates leave open. `activities` is one choice of them, with
that choice's own windows. With an overhead, the project's finish is one more activity: a milestone.
"""

import heapq
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, inline
from levelot.encodings._bridging import bridged
from levelot.encodings._link_tables import binding_links, link_arrays, reaches_of
from levelot.model._clocks import EVERY_PERIOD, Clock
from levelot.model._cpm import Tie, ties_of
from levelot.model._items import Activity, Link
from levelot.model._modes import in_modes, mode_windows, shadowed_ends
from levelot.model._project import Project, clocks, first_modes, has_modes

START, FINISH = 0, 1

ACTIVITY = np.dtype(
    [
        *((name, np.int32) for name in ("duration", "earliest", "latest", "min_segment")),
        # Its spans lie in `slots` places from `slot` on.
        *((name, np.int32) for name in ("slot", "slots")),
        # Its links to predecessors, then those to successors.
        *((name, np.int32) for name in ("links_before", "links_after", "links_end")),
        # Its row of `instants` and `marks`. On clock 0 every period counts.
        ("clock", np.int32),
        # The marks between which it stays in any choice of modes. Without modes, its window.
        *((name, np.int32) for name in ("floor", "ceiling")),
        # Its first option and how many others it has, this one's mode, and the spans that any of them needs.
        *((name, np.int32) for name in ("options", "others", "mode", "room")),
    ],
    align=True,
)


class Network(NamedTuple):
    activities: np.ndarray
    options: np.ndarray
    links: np.ndarray
    # The bounds of links whose lag varies with the date, mark by mark.
    bounds: np.ndarray
    # By clock: the instant at which each mark begins, but at most the horizon, and the mark of each instant.
    instants: np.ndarray
    marks: np.ndarray
    # Where each activity stands in the project's own list.
    positions: np.ndarray
    horizon: int
    # Whether split work could keep all links and yet leave its window, as only happens with modes.
    may_stray: bool
    has_finish: bool


def with_finish(project: Project) -> Project:
    """The project whose positions a network has. Its overhead is the delay cost of a last milestone."""
    if not project.overhead_cost:
        return project
    links = (link for activity in project.activities for link in activity.predecessors)
    followed = {link.id for link in links if link.type == "FS" and link.lag >= 0}
    ends = [Link(activity.id) for activity in project.activities if activity.id not in followed]
    name = max((activity.id for activity in project.activities), key=len) + " finish"
    finish = Activity(name, 0, predecessors=ends, delay_cost=project.overhead_cost)
    return replace(project, activities=[*project.activities, finish], overhead_cost=0, chosen_from=None)


def build_network(project: Project) -> Network:
    has_finish, project = bool(project.overhead_cost), with_finish(project)
    ties, numbers, reaches = (
        ties_of(project.activities, clocks(project)),
        clock_numbers(project),
        reaches_of(project),
    )
    positions, first, windows = _numbering(project, ties), first_modes(project), mode_windows(project)
    rows: list[tuple[int, ...]] = []
    slot = 0
    for position in positions:
        given, floor, ceiling = project.activities[position], reaches[position][0], reaches[position][3]
        own, clock = windows[position], numbers[clocks(project).of_activity(given)]
        if others := len(own) - 1:
            own = sorted(own, key=lambda window: window.mode != first.get(given.id, 0))
        slots = [
            max(1, min(given.in_mode(w.mode).most_segments, ceiling - floor - w.duration + 1)) for w in own
        ]
        # With several options, one more span comes first, and tells which is chosen.
        room = max(slots) + bool(others)
        shared = (0, 0, 0, clock, floor, ceiling, len(rows), others)
        for (mode, duration, early, late), most in zip(own, slots, strict=True):
            rows.append(
                (
                    duration,
                    early,
                    late + duration,
                    given.min_segment,
                    slot + bool(others),
                    most,
                    *shared,
                    mode,
                    room,
                )
            )
        slot += room
    activities = options = np.array(rows, ACTIVITY)
    links, ranges, bounds = link_arrays(binding_links(project, ties, positions, reaches), positions, reaches)
    firsts, counts = np.unique(options["options"], return_counts=True)
    options["links_before"], options["links_after"], options["links_end"] = np.repeat(
        ranges, counts, axis=0
    ).T
    if has_modes(project):
        activities, cpm = options[firsts], in_modes(project, first).cpm
        activities["earliest"] = np.array(cpm.early_marks)[positions]
        activities["latest"] = np.array(cpm.late_marks)[positions] + activities["duration"]
    tables = np.array([clock_tables(clock, project.horizon) for clock in numbers], np.int32)
    instants, marks = tables[:, 0].copy(), tables[:, 1].copy()
    may_stray = bool(shadowed_ends(project))
    return Network(
        activities,
        options,
        links,
        bounds,
        instants,
        marks,
        np.array(positions),
        project.horizon,
        may_stray,
        has_finish,
    )


def activities_of(project: Project, network: Network) -> list[Activity]:
    """For each option, the activity in that mode. The project is `with_finish`."""
    positions = np.repeat(network.positions, network.activities["others"] + 1).tolist()
    rows = zip(positions, network.options["mode"].tolist(), strict=True)
    return [project.activities[position].in_mode(mode) for position, mode in rows]


def has_options(network: Network) -> bool:
    return len(network.options) > len(network.activities)


def network_without(
    project: Project, network: Network, idle: set[int]
) -> tuple[Network, np.ndarray, list[tuple[int, int, float]]]:
    """A network that lacks most of the numbered activities, whose links it bridges, and which ones it keeps.

    For each that it lacks and that another can delay: its number, that of the one that delays it soonest, and
    about the share of that one's delay which it passes on.
    """
    positions, activities = network.positions.tolist(), network.activities
    ties, reaches = ties_of(project.activities, clocks(project)), reaches_of(project)
    incoming, gone = bridged(project, binding_links(project, ties, positions, reaches), positions, idle)
    kept = np.ones(len(positions), bool)
    kept[list(gone)] = False
    numbers = (np.cumsum(kept) - 1).tolist()
    own = [[x._replace(before=numbers[x.before]) for x in incoming[n]] for n in np.flatnonzero(kept).tolist()]
    links, ranges, bounds = link_arrays(own, network.positions[kept].tolist(), reaches)
    rows = activities[kept]
    rows["slot"], rows["options"] = np.cumsum(rows["slots"]) - rows["slots"], np.arange(len(rows))
    rows["links_before"], rows["links_after"], rows["links_end"] = ranges.T

    ends = np.column_stack([activities["earliest"], activities["earliest"] + activities["duration"]]).tolist()
    floats, followers = total_floats(network).tolist(), []
    for number in (number for number in gone if incoming[number]):
        slack, leader = min(
            (ends[number][x.after_end] - x.rule.earliest(ends[x.before][x.before_end]), x.before)
            for x in incoming[number]
        )
        followers.append((number, leader, max(1 - slack / max(floats[leader], 1), 0)))
    return (
        network._replace(
            activities=rows, options=rows, links=links, bounds=bounds, positions=network.positions[kept]
        ),
        kept,
        followers,
    )


def clock_numbers(project: Project) -> dict[Clock, int]:
    own = map(clocks(project).of_activity, project.activities) if clocks(project).several else ()
    return {clock: number for number, clock in enumerate(dict.fromkeys([EVERY_PERIOD, *own]))}


def clock_tables(clock: Clock, horizon: int) -> tuple[np.ndarray, np.ndarray]:
    """A row of `Network.instants` and one of `Network.marks`."""
    every = np.arange(horizon + 1)
    marks = (
        every if clock is EVERY_PERIOD else np.array([clock.count(instant) for instant in range(horizon + 1)])
    )
    return np.searchsorted(marks, every, "right") - 1, marks


def slot_count(network: Network) -> int:
    return int(network.activities["room"].sum())


def total_floats(network: Network) -> np.ndarray:
    """Within any choice of modes. An activity that can change its mode has at least 1."""
    activities = network.activities
    return np.maximum(
        activities["ceiling"] - activities["floor"] - activities["duration"], activities["others"] > 0
    )


@inline
def total_float(activity: np.record) -> int:
    return max(activity.ceiling - activity.floor - activity.duration, min(activity.others, 1))


@inline
def begins_at(network: Network, clock: int, mark: int) -> int:
    """The instant at which work that starts at the mark begins."""
    return as_int(network.instants[np.uint64(clock), np.uint64(mark)] if clock else mark)


@inline
def ends_at(network: Network, activity: np.record, mark: int) -> int:
    """The instant at which the activity ends, if it finishes at the mark."""
    works = activity.duration > 0
    return begins_at(network, as_int(activity.clock), mark - works) + works


@inline
def mark_at(network: Network, clock: int, instant: int) -> int:
    return as_int(network.marks[np.uint64(clock), np.uint64(instant)] if clock else instant)


@inline
def earliest_after(network: Network, link: np.record, mark: int) -> int:
    """The first mark for the successor's linked end, with the predecessor's at `mark`."""
    return as_int(network.bounds[np.uint64(link.forward + mark)]) if link.varies else mark + link.lag


@inline
def latest_before(network: Network, link: np.record, mark: int) -> int:
    """The last mark for the predecessor's linked end, with the successor's at `mark`."""
    return as_int(network.bounds[np.uint64(link.backward + mark)]) if link.varies else mark - link.lag


def _numbering(project: Project, ties: list[list[Tie]]) -> list[int]:
    waiting = [len(own) for own in ties]
    successors: list[list[int]] = [[] for _ in waiting]
    for position, own in enumerate(ties):
        for tie in own:
            successors[tie.before].append(position)
    windows = project.cpm.windows
    ready = sorted((windows[position].es, position) for position, count in enumerate(waiting) if not count)
    order = []
    while ready:
        order.append(heapq.heappop(ready)[1])
        for after in successors[order[-1]]:
            waiting[after] -= 1
            if not waiting[after]:
                heapq.heappush(ready, (windows[after].es, after))
    return order
