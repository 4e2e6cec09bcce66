"""The arrays of the search.

Runs come in blocks of `LANES`, and lane 0 of every block has the planned durations. Nodes are the activities,
and then a tree of milestones whose root, the last node, is the end of the project.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._vectors import WHOLE_WIDTH, WIDTH

# A vector holds a mark for each of `LANES` runs, or an amount for each of `GROUP` resources.
LANES, GROUP = WHOLE_WIDTH, WIDTH
# In place of a table: the marks stay as they are. In place of a hold or an activity: there is none.
NONE = -1
MOST_FOLLOWS, MOST_FOLLOWERS = 4, 8


def _record(whole: str, real: str = "") -> np.dtype:
    fields = [(name, np.int32) for name in whole.split()] + [(name, np.float64) for name in real.split()]
    return np.dtype(fields, align=True)


# `floor` is the mark of `earliest_start`, `early` and `late` bound the planned start, and `pauses` is the
# length of those that it may make. `row` and `paused_row` hold its extent in the pool, without them and with.
# `ends` and `counts` are the tables of its clock.
NODE = _record("first_link end_link first_next end_next floor early late pauses row paused_row ends counts")
LINK = _record("before from_finish to_finish lag table")

# `holding_cost` is for each period that it starts later than planned, and `delay_cost` for each after `due`.
TERMS = _record(
    "first_step end_step first_piece end_piece first_share end_share due anchor",
    "holding_cost delay_cost split_cost anchor_cost",
)
# A change in the use of one group of resources, at a distance from the activity's start that the pool holds.
STEP = _record("row paused_row group table")
# Planned work at one rate. By mark, `cells` tells which limit it draws on, and `prices` what it has cost.
PIECE = _record("offset paused_offset length cells prices", "rate")
# Activities in `Costs.users` that share a resource with this one. `chance` accumulates to 1 over its shares.
SHARE = _record("first end", "chance")
GROUP_TERMS = _record("table is_shaped")

EDIT = _record("kind node value")
POSTING = _record("source target step")
PENDING = _record("edits saved booked postings stamp", "breach")
# What one call of the walk is to do. Runs that end after `due` pay `lateness_cost` for each period.
STINT = _record("blocks lanes moves due", "temperature lateness_cost rule_cost")


class Graph(NamedTuple):
    """Never changes. Each table is `reach` long, and larger arguments count as its last."""

    nodes: np.ndarray
    links: np.ndarray
    nexts: np.ndarray
    tables: np.ndarray
    reach: int
    # `pool_rows` rows of marks for each block of drawn durations.
    pool: np.ndarray
    pool_rows: int


class Costs(NamedTuple):
    """Amounts are rates times the mean of acquiring and releasing, so a rise's size is its cost."""

    terms: np.ndarray
    steps: np.ndarray
    amounts: np.ndarray
    pieces: np.ndarray
    cells: np.ndarray
    limits: np.ndarray
    shares: np.ndarray
    users: np.ndarray
    # For each node, its mean use of all groups folded into one row. Like crews have like rows.
    crews: np.ndarray
    groups: np.ndarray
    # Four rows for each group: what the release at the end gives back, and the peak, square and excess cost.
    weights: np.ndarray
    # Two rows for each slot of each group that `is_shaped`: whether it works, and `excess_above`.
    by_slot: np.ndarray
    # The slots from the end on in which a release is free: a crew may be held over days off.
    closing_slots: int
    is_shaped: bool
    has_planned: bool


class Choices(NamedTuple):
    """A plan. In `order`, every link and crew link leads forward. `rank` is its inverse."""

    follows: np.ndarray
    follow_count: np.ndarray
    followers: np.ndarray
    follower_count: np.ndarray
    holds: np.ndarray
    paused: np.ndarray
    order: np.ndarray
    rank: np.ndarray


class Execution(NamedTuple):
    """The choices as carried out in the blocks of the pool that `blocks` names."""

    blocks: np.ndarray
    # A start and a finish for each node of each block.
    marks: np.ndarray
    # The rise in use at each slot of each group, for each lane of each block.
    rises: np.ndarray
    # What the planned durations leave of each limit.
    room: np.ndarray
    # By mark, for each material and clock: the prices so far.
    prices: np.ndarray


class Journal(NamedTuple):
    """The pending change, and all that is needed to take it back."""

    pending: np.ndarray
    edits: np.ndarray
    was_paused: np.ndarray
    saved_nodes: np.ndarray
    saved_marks: np.ndarray
    moved_steps: np.ndarray
    moved_cells: np.ndarray
    postings: np.ndarray
    # For each lane of the block in hand: the change in costs that go by activity, and the end as it was.
    lane_costs: np.ndarray
    old_ends: np.ndarray
    touched_groups: np.ndarray
    dirty: np.ndarray
    stamps: np.ndarray
    scratch: np.ndarray
    place: np.ndarray
    cluster: np.ndarray


class Workspace(NamedTuple):
    """All that one thread works with. `picks` and `moves` repeat each as often as it is to be tried."""

    graph: Graph
    costs: Costs
    choices: Choices
    guide: Choices
    execution: Execution
    journal: Journal
    stint: np.ndarray
    picks: np.ndarray
    moves: np.ndarray
    rng: np.ndarray
    halt: np.ndarray
