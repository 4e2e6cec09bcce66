"""What one thread's walk works on, and how activities are lifted, put down and kept.

Between moves, `kept` is a schedule that keeps every link, window and rule for splitting, and the account and
`bounds` are those of `kept`. A move lifts activities, puts them down in `trial`, and ends in `conclude`.

`modes` and the network's `activities` are the walker's own, and hold each activity's present option. A move
may `switch` that of a lifted one.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, inline, subroutine
from levelot._compiled._random import below, new_rng
from levelot._compiled._vectors import WIDTH
from levelot.encodings._network import Network, earliest_after, has_options, latest_before
from levelot.encodings._spans import early_spans
from levelot.evaluation._cost_data import EDGE, MODE, CostData
from levelot.evaluation._postings import (
    Account,
    has_loads,
    held_price,
    new_account,
    post_choice,
    post_loads,
    post_own,
    post_whole,
    units_in,
)

FREE, LIFTED, FIXED = range(3)
NOBODY = -1
# As a bound, a lag or an offset, this binds nothing.
UNBOUND = -(2**29)
# A block holds this many links before an activity, and as many after it.
LINKS_EACH_WAY = 3
# The offsets that are priced at once, and the units and offsets at which a new split is considered.
MOST_OFFSETS, MOST_CUTS, MOST_SPLIT_OFFSETS = 512, 72, 128
MOST_PUSHES, MOST_CLUSTER_EDGES, NOISE_STARTS = 1024, 512, 2048
_MOST_HANDOVERS = 1 << 20

PLACE = np.dtype(
    [
        # The marks between which it has to stay: in this walk, and under the moves of the moment.
        *((name, np.int32) for name in ("earliest", "latest", "floor", "ceiling")),
        # Its spans begin at `slot`: `count` of them in `kept`, and `trial_count` in `trial`.
        *((name, np.int32) for name in ("slot", "count", "trial_count", "status")),
        # Its blocks of links. There are none if a lag varies with the date, or its duration with its mode.
        *((name, np.int32) for name in ("links", "links_end")),
        # Its option now, and in `kept`.
        *((name, np.int32) for name in ("option", "kept_option")),
    ]
)
# The bound on the offset is `lag` more than that entry of `bounds`.
_LINK = np.dtype([("bound", np.int32), ("lag", np.int32)])
_HANDOVER = np.dtype([("number", np.int32), ("start", np.int32)])
_LOG = np.dtype(
    [
        # The standing of the best schedule, and the cost at the last review.
        *((name, float) for name in ("breach", "cost", "last_cost")),
        # Split placements far outnumber whole ones, so a bias keeps them from crowding those out while it is
        # hot.
        *((name, float) for name in ("temperature", "split_bias")),
        # While a move `reorders`, it is judged with new orders if it would pass were they `most_saving`
        # cheaper.
        # Unless it `holds_orders`, it also chooses its places as if materials were free.
        ("most_saving", float),
        *((name, np.int64) for name in ("reorders", "holds_orders")),
        # Fading counts of reordering moves that were accepted, and of those that only new orders made good.
        *((name, float) for name in ("accepted", "rescued")),
        *((name, np.int64) for name in ("lifted", "pending", "movable", "cursor", "moves")),
        # What the move's switches have added to the cost, and the noisy cost of the place last drawn.
        *((name, float) for name in ("switched", "drawn")),
        ("padding", float, 7),
    ]
)


class Scratch(NamedTuple):
    # What loads add at each offset, and the running totals from which that is worked out.
    load_costs: np.ndarray
    running_loads: np.ndarray
    # What one stay adds from each cell on.
    stay_costs: np.ndarray
    # A cluster as one mode, its edges, and by a hash of its cell where an edge may stand among those.
    cluster: np.ndarray
    edges: np.ndarray
    listed_at: np.ndarray
    # For a split: the units at which it may be cut, and by cut and offset the costs that `_splitting` names.
    cuts: np.ndarray
    stopping: np.ndarray
    passing: np.ndarray
    beginning: np.ndarray


class Walker(NamedTuple):
    network: Network
    data: CostData
    account: Account
    modes: np.ndarray
    links: np.ndarray
    places: np.ndarray
    kept: np.ndarray
    trial: np.ndarray
    best: np.ndarray
    # For each activity: its start and finish, and the same negated, so that all bounds are least values.
    bounds: np.ndarray
    movable: np.ndarray
    lifted: np.ndarray
    # Shifted activities whose links are still to be looked at, each as 2 * number + whether it went later.
    pending: np.ndarray
    # By a hash of cell and direction: an activity that lately had a step there, and where it then started.
    handovers: np.ndarray
    rng: np.ndarray
    # Quantiles of the Gumbel and the exponential distribution, shuffled.
    noise: np.ndarray
    exponentials: np.ndarray
    scratch: Scratch
    log: np.ndarray
    # Another thread sets this to end the walk.
    halt: np.ndarray


def new_walker(network: Network, data: CostData, halt: np.ndarray) -> Walker:
    count, cells = len(network.activities), (data.crew_count + 1) * data.width
    places = np.zeros(count, PLACE)
    places["slot"], modes = network.activities["slot"], data.modes
    places["option"] = places["kept_option"] = network.activities["options"]
    if has_options(network):
        network, modes = network._replace(activities=network.activities.copy()), modes[places["option"]]
    shares = np.random.default_rng(0).permutation((np.arange(size := 2 * NOISE_STARTS) + 0.5) / size)
    scratch = Scratch(
        np.zeros(MOST_OFFSETS + WIDTH),
        np.zeros(data.modes["duration"].max() + MOST_OFFSETS + WIDTH),
        np.zeros(MOST_OFFSETS + WIDTH),
        np.zeros(1, MODE),
        np.zeros(MOST_CLUSTER_EDGES + 4, EDGE),
        np.zeros(4096, np.int32),
        np.zeros(MOST_CUTS + 1, np.int64),
        *(np.zeros(MOST_CUTS * MOST_SPLIT_OFFSETS) for _ in range(3)),
    )
    return Walker(
        network,
        data,
        new_account(data),
        modes,
        _link_blocks(network, places),
        places,
        kept=early_spans(network),
        trial=early_spans(network),
        best=early_spans(network),
        bounds=np.zeros(4 * count, np.int32),
        movable=np.zeros(count, np.int32),
        lifted=np.zeros(count + 32, np.int32),
        pending=np.zeros(count + MOST_PUSHES + 32, np.int32),
        handovers=np.zeros(min(2 << cells.bit_length(), _MOST_HANDOVERS), _HANDOVER),
        rng=new_rng(),
        noise=np.log(-np.log(shares)),
        exponentials=-np.log(shares),
        scratch=scratch,
        log=np.zeros(1, _LOG),
        halt=halt,
    )


def _link_blocks(network: Network, places: np.ndarray) -> np.ndarray:
    """The links in blocks, filled up with ones that bind nothing. Notes in `places` whose they are."""
    activities = network.activities
    firsts = activities["links_before"], activities["links_after"]
    counts = activities["links_after"] - firsts[0], activities["links_end"] - firsts[1]
    sizes = 2 * LINKS_EACH_WAY * np.maximum(-(-np.maximum(*counts) // LINKS_EACH_WAY), 1)
    places["links_end"] = np.cumsum(sizes)
    places["links"] = places["links_end"] - sizes
    blocks = np.zeros(sizes.sum(), _LINK)
    blocks["lag"] = UNBOUND
    for way, (first, count) in enumerate(zip(firsts, counts, strict=True)):
        owners = np.repeat(np.arange(len(places)), count)
        ranks = np.arange(len(owners)) - (np.cumsum(count) - count)[owners]
        links = network.links[first[owners] + ranks]
        own = ranks + places["links"][owners] + LINKS_EACH_WAY * (ranks // LINKS_EACH_WAY + way)
        blocks["bound"][own] = 4 * links["other"] + 2 * way + links["other_end"]
        blocks["lag"][own] = links["lag"] + (2 * way - 1) * links["own_end"] * activities["duration"][owners]
        places["links_end"][owners[links["varies"] > 0]] = 0
    places["links_end"][activities["others"] > 0] = 0
    return blocks


@inline
def mode_of(walker: Walker, number: int) -> np.record:
    return walker.modes[number]


@inline
def start_of(walker: Walker, number: int) -> int:
    return as_int(walker.kept[walker.places[number].slot].offset)


@inline
def set_bounds(walker: Walker, number: int, start: int, finish: int) -> None:
    bounds, first = walker.bounds, 4 * number
    bounds[first], bounds[first + 1], bounds[first + 2], bounds[first + 3] = start, finish, -start, -finish


@inline
def bind_as_in(walker: Walker, number: int, spans: np.ndarray, count: int) -> None:
    slot = walker.places[number].slot
    last = spans[slot + count - 1]
    set_bounds(walker, number, spans[slot].offset, last.offset + last.until)


@inline
def unbind(walker: Walker, number: int) -> None:
    """Its links then bind no other, which is right for one that is about to be placed anew."""
    bounds, first = walker.bounds, 4 * number
    bounds[first] = bounds[first + 1] = bounds[first + 2] = bounds[first + 3] = UNBOUND


@subroutine
def offsets_for_ends(walker: Walker, number: int, ends: int) -> tuple[int, int]:
    """The first and last offset at which its start (1), its finish (2) or both (3) keep their links."""
    network, place, duration = walker.network, walker.places[number], mode_of(walker, number).duration
    activity = network.activities[number]
    first, last = as_int(place.floor), place.ceiling - duration
    for index in range(activity.links_before, activity.links_end):
        link = network.links[index]
        other = walker.bounds[4 * link.other + link.other_end]
        if other == UNBOUND or not ends >> link.own_end & 1:
            continue
        if index < activity.links_after:
            first = max(first, earliest_after(network, link, other) - link.own_end * duration)
        else:
            last = min(last, latest_before(network, link, other) - link.own_end * duration)
    return first, last


@inline
def _tightest_of_three(walker: Walker, index: int) -> int:
    bounds, one, two, three = (
        walker.bounds,
        walker.links[index],
        walker.links[index + 1],
        walker.links[index + 2],
    )
    return max(bounds[one.bound] + one.lag, bounds[two.bound] + two.lag, bounds[three.bound] + three.lag)


@inline
def free_offsets(walker: Walker, number: int) -> tuple[int, int]:
    """As `offsets_for_ends` for both, with fewer wrong guesses of the processor's."""
    place = walker.places[number]
    if not place.links_end:
        return offsets_for_ends(walker, number, 3)
    first, minus_last = as_int(place.floor), mode_of(walker, number).duration - place.ceiling
    index = as_int(place.links)
    while True:
        first = max(first, _tightest_of_three(walker, index))
        minus_last = max(minus_last, _tightest_of_three(walker, index + LINKS_EACH_WAY))
        index += 2 * LINKS_EACH_WAY
        if index >= place.links_end:
            return first, -minus_last


@subroutine
def post(walker: Walker, number: int, spans: np.ndarray, count: int, sign: float) -> float:
    """Put the activity into the account as `count` of the spans have it, or take it out."""
    data, account, mode, first = (
        walker.data,
        walker.account,
        mode_of(walker, number),
        walker.places[number].slot,
    )
    if count == 1:
        return post_whole(data, account, mode, spans[first].offset, sign)
    change = sign * walker.log[0].split_bias * (count - 1)
    for slot in range(first, first + count):
        units = units_in(spans, first, slot)
        change += post_own(data, account, mode, units, sign) + sign * held_price(data, account, mode, units)
        if has_loads(account, mode):
            change += post_loads(data, account, mode, units, sign)
    return change


@inline
def take(walker: Walker, number: int) -> None:
    """List it as part of the move, unless it is already, or may not move."""
    log, place = walker.log[0], walker.places[number]
    walker.lifted[log.lifted] = number
    log.lifted += place.status == FREE
    place.status = max(place.status, LIFTED)


@inline
def lift(walker: Walker, number: int) -> float:
    return post(walker, number, walker.kept, walker.places[number].count, -1.0)


@inline
def put_down(walker: Walker, number: int, count: int) -> float:
    """As `count` of the spans in `trial` have it."""
    walker.places[number].trial_count = count
    bind_as_in(walker, number, walker.trial, count)
    return post(walker, number, walker.trial, count, 1.0)


@subroutine
def switch(walker: Walker, number: int, option: int) -> None:
    """Give an activity that is out of the account another option."""
    data, account = walker.data, walker.account
    change = post_choice(data, account, walker.modes[number], -1.0)
    walker.modes[number], walker.network.activities[number] = (
        data.modes[option],
        walker.network.options[option],
    )
    walker.log[0].switched += change + post_choice(data, account, walker.modes[number], 1.0)
    walker.places[number].option = option


@inline
def write_whole(walker: Walker, number: int, start: int) -> None:
    span = walker.trial[walker.places[number].slot]
    span.until, span.offset = mode_of(walker, number).duration, start


@inline
def write_shifted(walker: Walker, number: int, distance: int) -> int:
    """Into `trial`, with its splits as they are. Returns its segments."""
    place = walker.places[number]
    for slot in range(place.slot, place.slot + place.count):
        span = walker.trial[slot]
        span.until, span.offset = walker.kept[slot].until, walker.kept[slot].offset + distance
    return place.count


@subroutine
def let_go(walker: Walker) -> None:
    """End a move, with the lifted activities as they are in `kept`."""
    for index in range(walker.log[0].lifted):
        number = walker.lifted[index]
        bind_as_in(walker, number, walker.kept, walker.places[number].count)
        walker.places[number].status = FREE
    walker.log[0].lifted = walker.log[0].pending = 0
    walker.log[0].switched = 0.0


@inline
def allowance(walker: Walker) -> float:
    """A change of d is below this with probability exp(-d / temperature)."""
    return walker.log[0].temperature * walker.exponentials[below(walker.rng, 2 * NOISE_STARTS)]
