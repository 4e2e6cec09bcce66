"""A project as the rough kernel reads it. All threads share one copy.

Every cost of an unsplit activity is a sum over its edges: in the resources' rises, or in a row of prices.
Loops whose length varies cost more in wrong guesses than in work, so edges come in pairs and links in blocks,
filled up with ones that do nothing.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._lanes import SINGLE_WIDTH
from levelot.encodings._network import Network
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._postings import ANCHOR_SLOPE

MOST_QUOTES = 512
# An activity is split anew only if it has at most so many units with an edge, and so many units times rows.
MOST_EDGE_UNITS, _MOST_RATES = 64, 1 << 15
NOISE_STARTS = 2048
# As a bound on an offset, or as a lag, this binds nothing.
UNBOUND = -(2**29)
# A block holds this many links before the activity and as many after it.
LINKS_EACH_WAY = 3

JOB = np.dtype(
    [
        # `size` is the sum of its steps in the rises, whatever their signs.
        *((name, np.float32) for name in ("split_cost", "size")),
        # `slots` is 1 for an activity that this kernel does not split.
        *((name, np.int32) for name in ("duration", "min_segment", "slot", "slots")),
        # Its edges: in the rises, in materials' prices, then in what its start or its finish costs.
        *((name, np.int32) for name in ("rises", "prices", "ends", "edges_end")),
        # Its rows: of resources, then of materials.
        *((name, np.int32) for name in ("crews", "materials", "rows_end")),
        *((name, np.int32) for name in ("links", "links_end")),
    ]
)
# At offset 0 it lies in that cell.
EDGE = np.dtype([("step", np.float32), ("cell", np.int32)])
# The edge's unit, and which of the activity's rows it is in.
EDGE_PLACE = np.dtype([("unit", np.int32), ("row", np.int32)])
# The bound is `lag` more than that entry of `State.bounds`.
LINK = np.dtype([("bound", np.int32), ("lag", np.int32)])


class Tables(NamedTuple):
    jobs: np.ndarray
    edges: np.ndarray
    edge_places: np.ndarray
    # The first cell of each row that an activity uses.
    rows: np.ndarray
    links: np.ndarray
    # The rows of prices, with room for the materials' at the front.
    prices: np.ndarray
    # Costs are counted in these, which keeps them within a single's range.
    unit: float
    noise: np.ndarray
    exponentials: np.ndarray
    # To add to quotes. Both begin with MOST_QUOTES zeros, and rule out all offsets from there on, or one.
    fence: np.ndarray
    spike: np.ndarray


def can_be_rough(network: Network, data: CostData) -> bool:
    """Whether all activities share a clock, and nothing needs the use or the stock period by period."""
    one_clock = (
        len(network.instants) == 1 and not network.links["varies"].any() and not data.edges["map"].any()
    )
    return one_clock and not (len(data.capacities) or len(data.shapes) or data.supplies["spoils"].any())


def build_tables(network: Network, data: CostData, unit: float) -> Tables:
    activities, jobs = network.activities, np.zeros(len(network.activities), JOB)
    for name in ("duration", "min_segment", "slot"):
        jobs[name] = activities[name]
    jobs["split_cost"] = data.charges["split_cost"] / unit
    prices, listed = _prices(network, data), _listed_edges(network, data, unit)
    edges, places = np.zeros(len(listed), EDGE), np.zeros(len(listed), EDGE_PLACE)
    edges["step"], edges["cell"], places["unit"] = (
        listed["step"],
        listed["row"] + listed["unit"],
        listed["unit"],
    )
    bounds = np.searchsorted(listed["group"], np.arange(_GROUPS * len(jobs) + 1))
    for group, name in enumerate(("rises", "prices", "ends", "edges_end")):
        jobs[name] = bounds[group::_GROUPS][: len(jobs)]
    rows = _number_rows(jobs, places, listed)
    edge_units = np.minimum(jobs["ends"] - jobs["rises"], jobs["duration"] + 1)
    rates = (jobs["duration"] + 1.0) * (jobs["rows_end"] - jobs["crews"])
    jobs["slots"] = np.where((edge_units <= MOST_EDGE_UNITS) & (rates <= _MOST_RATES), activities["slots"], 1)
    sizes = np.concatenate([[0], np.cumsum(np.abs(edges["step"]), dtype=float)])
    jobs["size"] = sizes[jobs["prices"]] - sizes[jobs["rises"]]
    shares = np.random.default_rng(0).permutation((np.arange(size := 2 * NOISE_STARTS) + 0.5) / size)
    return Tables(
        jobs=jobs,
        edges=edges,
        edge_places=places,
        rows=rows,
        links=_link_blocks(network, jobs),
        prices=prices,
        unit=float(unit),
        noise=np.log(-np.log(shares)).astype(np.float32),
        exponentials=-np.log(shares).astype(np.float32),
        fence=np.repeat(np.array([0, np.inf], np.float32), [MOST_QUOTES, SINGLE_WIDTH]),
        spike=np.repeat(np.array([0, np.inf, 0], np.float32), [MOST_QUOTES, 1, MOST_QUOTES + SINGLE_WIDTH]),
    )


_CREWS, _MATERIALS, _ENDS, _GROUPS = range(4)
_LISTED = np.dtype([("group", np.int32), ("row", np.int32), ("unit", np.int32), ("step", np.float32)])


def _prices(network: Network, data: CostData) -> np.ndarray:
    """After the materials' rows: the mark itself, 1 at the last mark, and a penalty round an anchor."""
    marks, distances = (
        np.arange(network.horizon + 1),
        np.abs(np.arange(-network.horizon, network.horizon + 1)),
    )
    materials = np.zeros(len(data.supplies) * len(marks))
    rows = materials, marks, marks == network.horizon, (distances > 0) + ANCHOR_SLOPE * distances
    return np.concatenate([*rows, np.zeros(SINGLE_WIDTH)]).astype(np.float32)


def _listed_edges(network: Network, data: CostData, unit: float) -> np.ndarray:
    """Sorted by group, of which each activity has three."""
    charges, durations, size = data.charges, network.activities["duration"], network.horizon + 1
    everyone, parts = np.arange(len(charges)), []

    def add(numbers: np.ndarray, group: int, *fields: np.ndarray | int) -> None:
        parts.append(np.zeros(len(numbers), _LISTED))
        for name, values in zip(
            ("group", "row", "unit", "step"), (_GROUPS * numbers + group, *fields), strict=True
        ):
            parts[-1][name] = values

    crews, priced = charges["rebates"] - charges["rises"], charges["edges_end"] - charges["prices"]
    own = data.edges[_ranges(charges["rises"], crews)]
    add(np.repeat(everyone, crews), _CREWS, own["row"], own["unit"], own["step"] / unit)
    odd = np.flatnonzero(crews % 2)
    add(odd, _CREWS, data.edges["row"][charges["rebates"][odd] - 1], 0, 0)
    own = data.edges[_ranges(charges["prices"], priced)]
    rates = data.supplies["usual_rate"][own["row"] // size]
    add(np.repeat(everyone, priced), _MATERIALS, own["row"], own["unit"], own["step"] / rates)
    first = len(data.supplies) * size
    for costs, rows, units in (
        (charges["delay_cost"], first, durations),
        (-charges["final_release"], first + size, durations),
        (charges["anchor_price"], first + 2 * size + network.horizon - charges["anchor"], 0 * durations),
    ):
        paying = np.flatnonzero(costs)
        add(paying, _ENDS, np.broadcast_to(rows, len(costs))[paying], units[paying], costs[paying] / unit)
        priced = priced + (costs != 0)
    add(np.flatnonzero(priced % 2), _ENDS, 0, 0, 0)
    listed = np.concatenate(parts)
    return listed[np.argsort(listed["group"], kind="stable")]


def _number_rows(jobs: np.ndarray, places: np.ndarray, listed: np.ndarray) -> np.ndarray:
    """Returns the rows, and notes in `jobs` and `places` which are whose."""
    groups, rows = listed["group"], listed["row"]
    is_first = (np.diff(groups, prepend=-1) != 0) | (np.diff(rows, prepend=-1) != 0)
    is_first &= groups % _GROUPS != _ENDS
    before = np.concatenate([[0], np.cumsum(is_first)])
    jobs["crews"], jobs["materials"], jobs["rows_end"] = (
        before[jobs[name]] for name in ("rises", "prices", "ends")
    )
    places["row"] = before[1:] - 1 - jobs["crews"][groups // _GROUPS]
    return rows[is_first]


def _link_blocks(network: Network, jobs: np.ndarray) -> np.ndarray:
    """Returns the links as bounds on offsets, and notes in `jobs` which are whose."""
    activities, block = network.activities, 2 * LINKS_EACH_WAY
    firsts = activities["links_before"], activities["links_after"]
    counts = activities["links_after"] - firsts[0], activities["links_end"] - firsts[1]
    sizes = block * np.maximum(-(-np.maximum(*counts) // LINKS_EACH_WAY), 1)
    jobs["links_end"] = np.cumsum(sizes)
    jobs["links"] = jobs["links_end"] - sizes
    blocks, durations = np.zeros(sizes.sum(), LINK), activities["duration"]
    blocks["lag"] = UNBOUND
    for way, (first, count) in enumerate(zip(firsts, counts, strict=True)):
        owners, places = np.repeat(np.arange(len(jobs)), count), _ranges(0 * first, count)
        links = network.links[first[owners] + places]
        places += jobs["links"][owners] + LINKS_EACH_WAY * (places // LINKS_EACH_WAY + way)
        between = links["other_end"] * durations[links["other"]] - links["own_end"] * durations[owners]
        blocks["bound"][places] = 4 * links["other"] + 2 * way + links["other_end"]
        blocks["lag"][places] = links["lag"] + (-between if way else between)
    return blocks


def _ranges(firsts: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Each range of indices in turn."""
    return np.arange(counts.sum()) + np.repeat(firsts - (np.cumsum(counts) - counts), counts)
