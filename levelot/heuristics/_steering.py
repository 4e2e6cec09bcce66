"""The costs that a search follows, which may differ from the project's true ones."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from levelot.encodings._network import Network, activities_of, has_options, with_finish
from levelot.encodings._spans import early_spans
from levelot.evaluation._cost_data import CostData, build_cost_data, with_material_weight
from levelot.evaluation._postings import new_account
from levelot.evaluation._pricing import price_spans
from levelot.heuristics._heat import guessed_scale
from levelot.model._project import Project

# At weight 1, a move has to gain this part of what it costs to take an activity out of a good place.
_ANCHOR_PRICE = 0.25


class Anchors(NamedTuple):
    """First periods that a search would sooner not change. The penalty for leaving one is no cost."""

    starts: Mapping[str, int]
    weight: float = 1.0
    # The same holds for the modes of those activities, which are 0 unless given.
    modes: Mapping[str, int] = {}


class Steering(NamedTuple):
    """`data` is `true_data` itself if nothing steers."""

    data: CostData
    true_data: CostData
    material_weight: float


def steering_for(project: Project, network: Network, sequential: bool, anchors: Anchors | None) -> Steering:
    data = true_data = build_cost_data(project, network, anchors.starts if anchors else None)
    weight = _material_weight(network, data) if sequential else 1.0
    if weight != 1:
        data = with_material_weight(data, weight)
    if anchors:
        data = data._replace(
            anchor_price=_ANCHOR_PRICE * anchors.weight * (guessed_scale(network, data) or 1.0)
        )
    if anchors and has_options(network):
        activities, modes = activities_of(with_finish(project), network), data.modes.copy()
        rows = zip(activities, network.options["mode"].tolist(), strict=True)
        strays = [a.id in anchors.starts and mode != anchors.modes.get(a.id, 0) for a, mode in rows]
        modes["price"] += data.anchor_price * np.array(strays)
        data = data._replace(modes=modes)
    return Steering(data, true_data, weight)


def _material_weight(network: Network, data: CostData) -> float:
    """So small that all material costs together only settle ties in leveling."""
    leveling = with_material_weight(data, 0.0)
    costs = [price_spans(network, own, new_account(own), early_spans(network))[1] for own in (data, leveling)]
    scale, materials = guessed_scale(network, leveling), costs[0] - costs[1]
    return min(1e-5 * scale / materials, 1.0) if scale and materials > 0 else 1.0
