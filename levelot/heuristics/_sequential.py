"""Leveling first and orders after, as one search."""

from levelot.encodings._network import Network
from levelot.encodings._spans import early_spans
from levelot.evaluation._cost_data import CostData, build_cost_data
from levelot.evaluation._cost_state import new_cost_state
from levelot.evaluation._pricing import price_spans
from levelot.heuristics._heat import guessed_scale
from levelot.model._project import Project


def material_weight(project: Project, network: Network, data: CostData) -> float:
    """So small that all material costs together only settle ties in leveling."""
    leveling = build_cost_data(project, network, 0.0)
    costs = [
        price_spans(network, t, new_cost_state(network, t), early_spans(network))[1] for t in (data, leveling)
    ]
    scale, materials = guessed_scale(network, leveling), costs[0] - costs[1]
    return min(1e-5 * scale / materials, 1.0) if scale and materials > 0 else 1.0
