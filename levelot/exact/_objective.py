"""The MILP's cost terms, in the project's own money.

No coefficient is negative, and none is a difference of large numbers, so that a cost of 1e12 beside one of
1e-6 blurs neither. What no schedule changes is a constant.
"""

import math
from collections.abc import Sequence

import pulp

from levelot.exact._timing import Choice, Term, Timing, Work
from levelot.exact._variables import Crew, Supply
from levelot.model._modes import mode_prices
from levelot.model._project import Project
from levelot.model._values import at


def leveling_cost(works: Sequence[Work], crews: Sequence[Crew]) -> pulp.LpAffineExpression:
    of_crews = (term(crew) for crew in crews for term in (_changes, _idle, _peak, _squares, _excess))
    timings = (timing for work in works for timing in work.timings.values())
    return pulp.lpSum([*map(_splits, timings), *map(_delay, works), *of_crews])


def mode_cost(project: Project, choices: Sequence[Choice]) -> pulp.LpAffineExpression:
    """For each activity, the direct_cost of its mode + the sum of use_cost * all that the mode uses."""
    return pulp.lpSum(choice.of(mode_prices(project, choice.activity)) for choice in choices)


def material_cost(supplies: Sequence[Supply]) -> pulp.LpAffineExpression:
    """What is ordered and bought on a supplier's terms is priced with those."""
    plain = [supply for supply in supplies if not supply.material.has_terms]
    return pulp.lpSum([*map(_orders, plain), *map(_purchase, plain), *map(_holding, supplies)])


def _splits(timing: Timing) -> Term:
    """split_cost * the sum of stop(u, k)."""
    return timing.activity.split_cost * pulp.lpSum(timing.stops.values())


def _delay(work: Work) -> Term:
    """delay_cost * delay. A milestone's falls as low as its links allow, since that is cheapest."""
    return 0 if work.delay is None else work.activity.delay_cost * work.delay


def _changes(crew: Crew) -> Term:
    """The sum over t of acquire_cost * rise(t) + release_cost * fall(t).

    Whatever was rounded off the rates rises and falls at most once, and that is taken off.
    """
    acquire, release, unit = crew.resource.acquire_cost, crew.resource.release_cost, crew.scale.unit
    terms = (acquire * unit * change.rise + release * unit * change.fall for change in crew.changes)
    return pulp.lpSum(terms) - (acquire + release) * crew.scale.lost


def _idle(crew: Crew) -> Term:
    """The sum over t of idle_cost * idle(t). What was rounded off the rates is not idle, and is taken off."""
    terms = pulp.lpSum(heads.wage * crew.scale.unit * heads.idle for heads in crew.heads)
    return terms - (crew.resource.idle_cost or 0) * crew.scale.lost


def _peak(crew: Crew) -> Term:
    """peak_cost * peak."""
    return 0 if crew.peak is None else crew.resource.peak_cost * crew.scale.unit * crew.peak_step * crew.peak


def _squares(crew: Crew) -> Term:
    """square_cost * the sum over t of use(t)².

    A layer from the level a to b costs a + b a unit, so full layers up to b cost b². With products,
    use² = the sum over i of rate(i) * product(i).
    """
    price = crew.resource.square_cost * crew.scale.unit**2
    return price * pulp.lpSum(pulp.lpDot(square.weights, square.parts) for square in crew.squares)


def _excess(crew: Crew) -> Term:
    """excess_cost * the sum over t of excess(t)."""
    return crew.resource.excess_cost * crew.scale.unit * pulp.lpSum(crew.excesses.values())


def _orders(supply: Supply) -> Term:
    """The sum over s of order_cost(s) * ordered(s)."""
    return pulp.lpSum(at(supply.material.order_cost, s) * order for s, order in supply.ordered.items())


def _purchase(supply: Supply) -> Term:
    """The sum over s and t of unit_cost(s) * drawn(s, t). What must be bought pays the lowest price."""
    prices = {origin: at(supply.material.unit_cost, origin) for origin in supply.last_use}
    lowest = 0 if supply.varies else min(prices.values(), default=0)
    extra = (
        (prices[origin] - lowest) * supply.scale.unit * pulp.lpSum(parts.values())
        for origin, parts in supply.drawn.items()
    )
    return pulp.lpSum(extra) + lowest * _surely_above(supply.scale.total, supply.material.initial_stock)


def _holding(supply: Supply) -> Term:
    """The sum over s and t of H(s, t) * drawn(s, t), with H(s, t) the holding costs of periods s..t-1.

    The initial stock arrives in the first period, and what is left of it is held to the end. Rounding makes
    it last longer, and that is taken off.
    """
    material, terms = supply.material, pulp.LpAffineExpression()
    costs = [at(material.holding_cost, index) for index in range(len(supply.loads))] + [0]
    for origin, parts in ((0, supply.from_stock), *supply.drawn.items()):
        held = 0.0
        for index in range(origin, max(parts, default=0) + 1):
            if index in parts:
                terms.addterm(parts[index], held * supply.scale.unit)
            held += costs[index] if parts else 0
    if not material.initial_stock:
        return terms
    left = _surely_above(material.initial_stock, supply.scale.total)
    return terms + math.fsum(costs) * (left - supply.surplus)


def _surely_above(amount: float, other: float) -> float:
    """max(amount - other, 0), without what may be an error of rounding. Pricing ignores such specks too."""
    return amount - other - 1e-15 * other if amount - other > 2e-12 * other else 0.0
