"""The unit in which the model counts one resource or material.

A solver's tolerances are absolute, so rates of 1e-6 and of 1e12 must both reach it as numbers near 1.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from levelot.model._project import Project, has_modes

# Rates that differ by less than this part of the largest are one rate to the solver.
RESOLUTION = 1e-5
_MOST_GRAINS = 10_000
# Up to here, whole numbers are as good for the solver as any, and easier to read.
_PLAIN_RANGE = 64


class Scale(NamedTuple):
    unit: float
    # Each rate of the project, in units.
    rates: dict[float, float]
    # In units: what all rates are multiples of, if there is such a thing.
    grain: float | None
    # In the project's own quantities: the most that is used, and how much of it rounding down left out.
    total: float
    lost: float


def rates_of(project: Project, name: str) -> list[float]:
    """One for each period of work that uses the resource or material, in any mode."""
    given = (
        (uses.get(name, 0), duration)
        for activity in project.activities
        for uses, duration in zip(activity.all_uses, activity.durations, strict=True)
    )
    lists = (rate if isinstance(rate, Sequence) else [rate] * duration for rate, duration in given if rate)
    return [rate for rates in lists for rate in rates if rate]


def scale_of(project: Project, name: str, rounding: bool) -> Scale:
    """With `rounding`, a rate that the solver cannot tell from a lower one, or from 0, becomes that."""
    used = rates_of(project, name)
    distinct, total = sorted(set(used)), math.fsum(used)
    if has_modes(project):
        total = math.fsum(max(activity.totals(name)) for activity in project.activities)
    if not distinct:
        return Scale(1.0, {}, None, 0.0, 0.0)
    if grain := grain_of(distinct):
        counts = {rate: round(rate / grain) for rate in distinct}
        per_unit = _middle(counts[distinct[-1]])
        rates = {rate: count / per_unit for rate, count in counts.items()}
        return Scale(grain * per_unit, rates, 1 / per_unit, total, 0.0)
    kept = _told_apart(distinct, RESOLUTION * distinct[-1] if rounding else 0)
    smallest = min(filter(None, kept.values()))
    unit = smallest * _middle(distinct[-1] / smallest)
    lost = math.fsum(rate - kept[rate] for rate in used)
    return Scale(unit, {rate: lower / unit for rate, lower in kept.items()}, None, total, lost)


def grain_of(rates: Sequence[float]) -> float | None:
    """The largest amount that all the sorted `rates` are whole multiples of, unless that is too fine."""
    if rates[-1] > _MOST_GRAINS * rates[0]:
        return None
    parts = 1
    for rate in rates:
        ratio = Fraction(rate / rates[0]).limit_denominator(_MOST_GRAINS)
        parts = math.lcm(parts, ratio.denominator)
        if not math.isclose(ratio, rate / rates[0], rel_tol=1e-14) or parts * ratio > _MOST_GRAINS:
            return None
    return rates[0] / parts


def _middle(span: float) -> float:
    """A power of two about halfway, by magnitude, from 1 to `span`."""
    return 1.0 if span <= _PLAIN_RANGE else 2.0 ** round(math.log2(span) / 2)


def _told_apart(rates: Iterable[float], least_gap: float) -> dict[float, float]:
    kept, lower = {}, 0.0
    for rate in rates:
        lower = rate if rate - lower >= least_gap else lower
        kept[rate] = lower
    return kept
