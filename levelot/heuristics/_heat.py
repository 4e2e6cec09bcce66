"""Temperatures, fitted to the project by watching its cost rise as it is warmed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from levelot.encodings._network import Network, has_options, total_floats
from levelot.evaluation._cost_data import CostData
from levelot.heuristics._worker import Stage
from levelot.heuristics.anneal._mix import smallness

# The temperatures at which the pilot measures, in guessed scales.
PILOT_TEMPERATURES = 2.0 ** np.arange(-10, 6)
# `hot` and `cold` are where the cost has made these parts of its whole rise from frozen to molten.
_HOT_RISE, _COLD_RISE = 0.29, 0.02
_LEAST_COOLING = 8
# A small project has the moves to start this much hotter.
_SMALL_HEAT = 0.3
# The quench takes this part of the moves, and divides the temperature by this much.
_QUENCH_SHARE, _QUENCH = 0.07, 30


class Heat(NamedTuple):
    hot: float
    cold: float
    # Where a last brief cooling ends.
    frozen: float

    @classmethod
    def spanning(cls, hot: float, cold: float) -> "Heat":
        return cls(float(hot), float(cold), float(cold / _QUENCH))

    def between(self, coolness: float) -> float:
        """From `hot` at 0 to `cold` at 1, geometrically."""
        return float(self.hot * (self.cold / self.hot) ** coolness)

    def melting(self, moves: float) -> Stage:
        return Stage(8 * self.hot, self.hot, moves)

    def cooling(self, start: float, moves: float, stretch: tuple[int, int] | None = None) -> list[Stage]:
        """Cool from `start` to cold, then quench."""
        return [
            Stage(start, self.cold, moves * (1 - _QUENCH_SHARE), stretch),
            Stage(self.cold, self.frozen, moves * _QUENCH_SHARE + 1, stretch),
        ]


def guessed_scale(network: Network, data: CostData) -> float:
    """About what it costs to move one activity out of a good place. 0 when no move changes the cost."""
    movable = total_floats(network) > 0
    firsts, others = network.activities["options"][movable], network.activities["others"][movable]
    modes = data.modes[firsts]
    slopes = np.abs(np.diff(data.terms["slope"])).mean(axis=1) if network.horizon > 1 else []
    order_costs = [(own.mean(), own.std()) for own in data.terms["order_cost"]] if network.horizon else []
    scales = []
    for option, count in list(zip(firsts.tolist(), others.tolist(), strict=True))[:: len(modes) // 500 + 1]:
        mode = data.modes[option]
        edges, duration = data.edges[mode["rises"] : mode["ends"]], int(mode["duration"])
        # A row's steps times the units that they last add up to its weighted use.
        scale = max(float(edges["step"] @ (duration - edges["unit"])), 0) / max(duration, 1)
        for row in set(data.pieces["row"][mode["demands"] : mode["pieces_end"]].tolist()):
            supply = data.supplies[row]
            waiting = slopes[row] * supply["usual_rate"] * duration**2
            order, spread = order_costs[row]
            # However cheap holding is, orders are at stake where the material spoils or their costs vary.
            scale += (
                order if supply["spoils"] else max(min(waiting, order), spread) or max(waiting, order)
            ) / 8
        for row, first in dict(
            data.pieces[mode["loads"] : mode["demands"]][["row", "rates"]].tolist()
        ).items():
            load, rate = data.loads[row], data.rates[first] or data.loads[row]["grain"]
            scale += rate * (load["square_cost"] * rate + load["excess_cost"] / 2) * duration**0.5
            scale += rate * load["peak_cost"] / 32
        for row, own in dict(data.pieces[mode["stays"] : mode["loads"]][["row", "rates"]].tolist()).items():
            rate = data.rates[own]
            scale += (
                rate * data.idlers[row]["stay_weight"] * min(data.idlers[row]["window"] - 1, duration) / 2
            )
        scales.append(
            scale + float(np.ptp(data.modes["price"][option : option + count + 1])) / max(2 * count, 1)
        )
    fallback = max(data.anchor_price, *(modes[name].max(initial=0) for name in ("split_cost", "delay_cost")))
    if has_options(network) and not fallback:
        # A mode may still change what is bought, or a delay cost that is among the edges.
        fallback = float(np.abs(data.edges["step"]).max(initial=0))
    return float(np.mean([scale for scale in scales if scale] or fallback))


def guessed_heat(scale: float) -> Heat:
    return Heat(0.7 * scale, 0.07 * scale, 0.002 * scale)


def fitted_heat(network: Network, scale: float, costs: Sequence[float]) -> Heat:
    """`costs` are the mean costs at the pilot's temperatures."""
    rise = np.minimum.accumulate(np.array(costs)[::-1])[::-1]
    rise -= rise[0]
    if rise[-1] <= 1e-6 * scale:
        return guessed_heat(scale)
    rise = rise / rise[-1] + 1e-9 * np.arange(len(rise))
    hot, cold = scale * np.exp(np.interp([_HOT_RISE, _COLD_RISE], rise, np.log(PILOT_TEMPERATURES)))
    # Long activities seldom meet end to end, so their crews melt early. The orders need as much heat as ever.
    length = max(float(network.activities["duration"].mean()), 1)
    hot = max(hot, scale * np.interp(np.log2(length), [3, 7], [0.48, 0.7]))
    cold = min(cold, hot / _LEAST_COOLING)
    hot *= 1 + _SMALL_HEAT * smallness(network)
    return Heat.spanning(hot, cold)
