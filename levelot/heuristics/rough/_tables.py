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
from levelot.heuristics.anneal._quotes import MOST_QUOTES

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
    edges, places, cells = _edges(network, data, jobs, unit)
    rows = _number_rows(jobs, places, cells)
    edge_units = np.minimum(jobs["ends"] - jobs["rises"], jobs["duration"] + 1)
    rates = (jobs["duration"] + 1.0) * (jobs["rows_end"] - jobs["crews"])
    jobs["slots"] = np.where((edge_units <= MOST_EDGE_UNITS) & (rates <= _MOST_RATES), activities["slots"], 1)
    shares = np.random.default_rng(0).permutation((np.arange(size := 2 * NOISE_STARTS) + 0.5) / size)
    return Tables(
        jobs=jobs,
        edges=edges,
        edge_places=places,
        rows=rows,
        links=_link_blocks(network, jobs),
        prices=_prices(network, data),
        unit=float(unit),
        noise=np.log(-np.log(shares)).astype(np.float32),
        exponentials=-np.log(shares).astype(np.float32),
        fence=np.repeat(np.array([0, np.inf], np.float32), [MOST_QUOTES, SINGLE_WIDTH]),
        spike=np.repeat(np.array([0, np.inf, 0], np.float32), [MOST_QUOTES, 1, MOST_QUOTES + SINGLE_WIDTH]),
    )


def _prices(network: Network, data: CostData) -> np.ndarray:
    """After the materials' rows: the mark itself, 1 at the last mark, and a penalty round an anchor."""
    marks, distances = (
        np.arange(network.horizon + 1),
        np.abs(np.arange(-network.horizon, network.horizon + 1)),
    )
    materials = np.zeros(len(data.supplies) * len(marks))
    rows = materials, marks, marks == network.horizon, (distances > 0) + ANCHOR_SLOPE * distances
    return np.concatenate([*rows, np.zeros(SINGLE_WIDTH)]).astype(np.float32)


def _end_costs(
    network: Network, data: CostData
) -> list[tuple[np.ndarray, np.ndarray | int, np.ndarray | int]]:
    """For each cost of a start or a finish: what it is for each activity, its row of prices, and its unit."""
    charges, durations, size = data.charges, network.activities["duration"], network.horizon + 1
    first = len(data.supplies) * size
    return [
        (charges["delay_cost"], first, durations),
        (-charges["final_release"], first + size, durations),
        (charges["anchor_price"], first + 2 * size + network.horizon - charges["anchor"], 0),
    ]


def _edges(
    network: Network, data: CostData, jobs: np.ndarray, unit: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The edges, their places and the first cells of their rows. Notes in `jobs` which are whose."""
    charges, given, end_costs = data.charges, data.edges, _end_costs(network, data)
    crews, materials = charges["rebates"] - charges["rises"], charges["edges_end"] - charges["prices"]
    priced = materials + sum(costs != 0 for costs, _, _ in end_costs)
    jobs["edges_end"] = np.cumsum(crews + crews % 2 + priced + priced % 2)
    jobs["prices"] = jobs["edges_end"] - priced - priced % 2
    jobs["rises"], jobs["ends"] = jobs["prices"] - crews - crews % 2, jobs["prices"] + materials
    size = jobs["edges_end"][-1]
    edges, places, cells = np.zeros(size, EDGE), np.zeros(size, EDGE_PLACE), np.zeros(size, np.int32)
    for name, counts in (("rises", crews), ("prices", materials)):
        source, target = _ranges(charges[name], counts), _ranges(jobs[name], counts)
        cells[target], places["unit"][target] = given["row"][source], given["unit"][source]
        units = (
            unit if name == "rises" else data.supplies["usual_rate"][cells[target] // (network.horizon + 1)]
        )
        edges["step"][target] = given["step"][source] / units
    fillers = jobs["prices"][crews % 2 == 1] - 1
    cells[fillers] = cells[fillers - 1]
    sizes = np.concatenate([[0], np.cumsum(np.abs(edges["step"]), dtype=float)])
    jobs["size"] = sizes[jobs["prices"]] - sizes[jobs["rises"]]
    free = jobs["ends"].copy()
    for costs, rows, units in end_costs:
        pays = costs != 0
        edges["step"][free[pays]] = costs[pays] / unit
        cells[free[pays]], places["unit"][free[pays]] = (
            np.broadcast_to(x, len(pays))[pays] for x in (rows, units)
        )
        free += pays
    edges["cell"] = cells + places["unit"]
    return edges, places, cells


def _number_rows(jobs: np.ndarray, places: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """Returns the rows, and notes in `jobs` and `places` which are whose."""
    is_first = np.ones(len(cells) + 1, bool)
    is_first[1:-1] = cells[1:] != cells[:-1]
    is_first[jobs["rises"]] = is_first[jobs["prices"]] = True
    is_first[_ranges(jobs["ends"], jobs["edges_end"] - jobs["ends"])] = False
    before = np.cumsum(is_first, dtype=np.int32) - is_first
    jobs["crews"], jobs["materials"], jobs["rows_end"] = (
        before[jobs[name]] for name in ("rises", "prices", "ends")
    )
    places["row"] = before[1:] - 1 - np.repeat(jobs["crews"], jobs["edges_end"] - jobs["rises"])
    return cells[is_first[:-1]]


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
    leaps = (firsts - (np.cumsum(counts) - counts)).astype(np.int32)
    return np.arange(counts.sum(), dtype=np.int32) + np.repeat(leaps, counts)
