"""The part of a project that a search has to move.

Work that uses nothing only follows, as early as it can.
"""

import numpy as np

from levelot.encodings._network import Network, network_without, total_floats
from levelot.encodings._repair import repair_links
from levelot.encodings._spans import early_spans
from levelot.evaluation._cost_data import CostData
from levelot.heuristics import _policy
from levelot.model._project import Project, has_modes


class Core:
    """`is_exact` tells whether a schedule costs the same in the core as in the whole."""

    def __init__(self, project: Project, network: Network, data: CostData) -> None:
        self.network, self.data, self.is_exact, self._whole = network, data, True, network
        self._slots: np.ndarray | None = None
        if has_modes(project) or project.overhead_cost:
            return
        modes, movable = data.modes, total_floats(network) > 0
        idle = movable & (modes["rises"] == modes["edges_end"]) & (modes["stays"] == modes["pieces_end"])
        if not _policy.may_estimate_delay(int(movable.sum())):
            idle &= modes["delay_cost"] == 0
        if not idle.any() or idle.all():
            return
        self.network, kept, followers = network_without(project, network, set(np.flatnonzero(idle).tolist()))
        self._slots = np.flatnonzero(np.repeat(kept, network.activities["slots"]))
        delay_costs = modes["delay_cost"].copy()
        for follower, leader, share in followers:
            delay_costs[leader] += share * modes["delay_cost"][follower]
        own = modes[kept]
        own["delay_cost"] = delay_costs[kept]
        self.data = data._replace(modes=own, fixed_cost=float(modes["price"][~kept].sum()))
        self.is_exact = not modes["delay_cost"][~kept].any()

    def part_of(self, spans: np.ndarray) -> np.ndarray:
        return spans if self._slots is None else spans[self._slots]

    def whole_of(self, spans: np.ndarray) -> np.ndarray:
        if self._slots is None:
            return spans
        whole = early_spans(self._whole)
        whole[self._slots] = spans
        repair_links(self._whole, whole)
        return whole
