"""Starts that a search would sooner not change, such as those of last week's plan."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from levelot.encodings._network import Network
from levelot.evaluation._cost_data import CostData
from levelot.heuristics._heat import guessed_scale
from levelot.model._project import Project

# At weight 1, a move has to gain this part of what it costs to take an activity out of a good place.
_PRICE = 0.25


class Anchors(NamedTuple):
    """The first period of each activity. The penalty for leaving it steers the search, and is no cost."""

    starts: Mapping[str, int]
    weight: float = 1.0


def anchor_price(network: Network, data: CostData, anchors: Anchors) -> float:
    return _PRICE * anchors.weight * (guessed_scale(network, data) or 1.0)


def anchored(project: Project, network: Network, data: CostData, anchors: Anchors | None) -> CostData:
    """`data`, with the penalties added to its charges."""
    if anchors is None:
        return data
    charges, activities = data.charges.copy(), network.activities
    starts = np.array([anchors.starts.get(project.activities[place].id, 0) for place in network.positions])
    charges["anchor"] = network.marks[activities["clock"], np.clip(starts - 1, 0, network.horizon)]
    charges["anchor_price"] = anchor_price(network, data, anchors) * (
        (starts > 0) & (activities["duration"] > 0)
    )
    return data._replace(charges=charges)
