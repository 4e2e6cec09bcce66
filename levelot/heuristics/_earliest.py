"""Spend float only where it pays: nothing waits that could start sooner at the same cost."""

import numpy as np

from levelot.encodings._network import Network, build_network, total_floats
from levelot.encodings._spans import schedule_from, spans_from
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._pricing import price_spans
from levelot.heuristics._steering import Anchors, steering_for
from levelot.heuristics.anneal._descents import advance_all, make_strict
from levelot.heuristics.anneal._walker import new_walker
from levelot.model._plan import Schedule
from levelot.model._project import Project

# Up to this many periods of lot sizing in a pass, and periods in all, each trial sizes the orders afresh.
# Beyond, only one that passes with the deliveries where they are does.
_MOST_SIZING, _LONGEST_SIZED = 3e7, 20_000


def without_needless_delay(
    project: Project, schedule: Schedule, anchors: Anchors | None = None, sequential: bool = False
) -> Schedule:
    network = build_network(project)
    data = steering_for(project, network, sequential, anchors).data
    return schedule_from(network, advanced(network, data, spans_from(network, schedule)))


def advanced(network: Network, data: CostData, spans: np.ndarray) -> np.ndarray:
    """Work that uses nothing goes first, being in link order, and so makes way for what waits behind it."""
    walker = new_walker(network, data, np.zeros(1, np.uint8))
    cost = price_spans(network, data, walker.account, spans)[1]
    materials = np.minimum(data.modes["pieces_end"] - data.modes["demands"], len(data.supplies))
    sizing = float(total_floats(network) @ materials.astype(float)) * network.horizon
    is_small = sizing <= _MOST_SIZING and network.horizon <= _LONGEST_SIZED
    make_strict(walker, cost, is_small)
    walker.kept[:], walker.log["most_saving"] = spans, np.inf if is_small else -np.inf
    while advance_all(walker, 1e-13 * abs(cost) + 1e-300):
        pass
    return walker.kept
