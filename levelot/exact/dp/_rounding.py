"""How far rounding can take the programme's costs from the true ones.

Costs are sums of doubles that are not negative, so most errors are a tiny share of the result. The exception
is a difference of quantities that nearly cancel, which is exact only if they are whole.
"""

import sys
from collections.abc import Sequence

from levelot.exact.dp._supplies import SPECK, total_use
from levelot.model._project import Project
from levelot.model._values import at

# Far more than the errors of a hundred thousand additions.
SHARE = 1e-10
# Singles below 1e-38 lose digits.
_UNDERFLOW = 1e-35


def allowance(project: Project) -> float:
    """What has to be taken off a bound, besides `SHARE` of it."""
    periods, slip = range(project.horizon), (len(project.activities) + 2) * sys.float_info.epsilon
    error = _UNDERFLOW
    for resource in project.resources:
        rates = _rates(project, resource.id)
        highest = sum(max(own, default=0) for own in rates)
        if not _add_up_exactly(rates, highest):
            prices = resource.acquire_cost + resource.release_cost + resource.excess_cost
            error += slip * highest * prices * (project.horizon + 1)
    for material in (material for material in project.materials if material.initial_stock):
        used = total_use(project, material.id)
        if not _add_up_exactly([*_rates(project, material.id), [material.initial_stock]], used):
            holding = sum(at(material.holding_cost, period) for period in periods)
            price = max((at(material.unit_cost, period) for period in periods), default=0)
            error += slip * used * holding + (slip + SPECK) * used * price
    return error


def _rates(project: Project, name: str) -> list[Sequence[float]]:
    return [[at(a.uses.get(name, 0), unit) for unit in range(a.duration)] for a in project.activities]


def _add_up_exactly(rates: Sequence[Sequence[float]], most: float) -> bool:
    """And to so little that no whole unit is taken for a speck."""
    return most * SPECK < 1 and all(rate % 1 == 0 for own in rates for rate in own)
