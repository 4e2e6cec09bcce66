"""Many runs of one plan, summed up."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from levelot.model._costs import cost_parts
from levelot.model._errors import InputError
from levelot.model._validation import MOST_PERIODS
from levelot.results._risk import Driver, Estimate, Outcomes, Overload
from levelot.risk._carrying import Carrier, Runs
from levelot.risk._durations import Durations
from levelot.risk._pricing import Prices, price, rank

# The values in one array of a batch of runs, which bounds the memory. Bands come from the first batch.
_BATCH_CELLS = 4_000_000
_LEAST_BATCH = 20


class Trial(NamedTuple):
    """`totals` holds each run's cost, so that two plans can be compared run by run."""

    outcomes: Outcomes
    totals: np.ndarray


def estimate(values: np.ndarray) -> Estimate:
    ranked = np.sort(values)
    error = ranked.std(ddof=1) / math.sqrt(len(ranked)) if ranked[0] < ranked[-1] else 0
    figures = [ranked.mean(), error, *(ranked[rank(share, len(ranked))] for share in (0.1, 0.5, 0.8, 0.9))]
    return Estimate(*(float(f"{figure:.12g}") + 0.0 for figure in figures))


def p80(ends: np.ndarray) -> np.ndarray:
    return np.sort(ends)[..., rank(0.8, ends.shape[-1])]


def batch_size(carrier: Carrier, durations: Durations) -> int:
    reach = int(carrier.carry_out(durations.longest).ends[0])
    if reach > 2 * MOST_PERIODS:
        raise InputError(
            f"the longest durations add up to {reach:,} periods; the limit is {2 * MOST_PERIODS:,}"
        )
    pieces = (2 * len(own.rate) for own in carrier.pieces.values())
    return max(
        _BATCH_CELLS // max(reach, carrier.project.horizon, len(carrier.planned), *pieces), _LEAST_BATCH
    )


class Tally:
    def __init__(self, carrier: Carrier) -> None:
        self._carrier, self._project = carrier, carrier.project
        self._planned_finish = int(carrier.carry_out(carrier.planned).ends[0])
        self._prices: list[Prices] = []
        self._ends: list[np.ndarray] = []
        self._waited: Counter[str] = Counter()
        self._late: Counter[str] = Counter()
        self._driving = np.zeros(len(carrier.planned))
        # Sums of each activity's overrun, of its square, and of its product with the project's.
        self._moments = np.zeros((3, len(carrier.planned)))

    def add(self, runs: Runs) -> None:
        carrier = self._carrier
        self._prices.append(price(carrier, runs, with_bands=not self._prices))
        self._ends.append(runs.ends)
        self._waited.update(runs.waited)
        self._driving += carrier.driving(runs).sum(axis=1)
        overruns = (runs.durations - carrier.planned).astype(float)
        squares = np.einsum("ij,ij->i", overruns, overruns)
        self._moments += [overruns.sum(axis=1), squares, np.einsum("ij,j->i", overruns, runs.ends)]
        for activity, clock, marks in zip(
            self._project.activities, carrier.clocks, runs.finishes, strict=True
        ):
            # Imports also use this date to pin started work, and to pass a finish date back along the links.
            due = self._project.own_latest_finishes.get(activity.id, activity.latest_finish)
            if due is not None and not activity.progress:
                self._late[activity.id] += int((carrier.lookups.end(clock, marks) > due).sum())

    def trial(self, durations: Durations) -> Trial:
        ends, first = np.sort(np.concatenate(self._ends)), self._prices[0]
        runs = len(ends)
        parts = (*cost_parts(self._project), "total")
        cost = {part: np.concatenate([prices.cost[part] for prices in self._prices]) for part in parts}
        spoilt = {
            name: sum(int(prices.spoilt[name].sum()) for prices in self._prices) for name in first.spoilt
        }
        outcomes = Outcomes(
            planned_cost=self._carrier.plan.cost.total,
            planned_finish=self._planned_finish,
            cost={part: estimate(values) for part, values in cost.items()},
            p50_finish=int(ends[rank(0.5, runs)]),
            p80_finish=int(p80(ends)),
            deadline_chance=float((ends <= self._project.horizon).mean()),
            finishes=dict(Counter(ends.tolist())),
            bands=first.bands,
            overloads={name: self._overload(name) for name in first.overloads},
            drivers=self._drivers(ends, durations),
            material_waits={name: periods / runs for name, periods in self._waited.items() if periods},
            spoilage={name: count / runs for name, count in spoilt.items() if count},
            missed_dates={name: count / runs for name, count in self._late.most_common() if count},
        )
        return Trial(outcomes, cost["total"])

    def _overload(self, name: str) -> Overload:
        periods, worst = np.concatenate([prices.overloads[name] for prices in self._prices], axis=1)
        return Overload(float((periods > 0).mean()), float(periods.mean()), float(f"{worst.mean():.12g}"))

    def _drivers(self, ends: np.ndarray, durations: Durations) -> tuple[Driver, ...]:
        mean, square, product = self._moments / len(ends)
        spread = np.sqrt(np.maximum(square - mean**2, 0)) * ends.std()
        correlation = np.divide(
            product - mean * ends.mean(), spread, out=np.zeros(len(mean)), where=spread > 0
        )
        criticality = self._driving / len(ends)
        places = np.flatnonzero(durations.varies & (criticality > 0))
        # A correlation alone would rank by noise among activities that rarely drive.
        strength = criticality * np.abs(correlation)
        return tuple(
            Driver(
                self._project.activities[place].id,
                float(criticality[place]),
                round(float(correlation[place]), 4),
            )
            for place in sorted(places.tolist(), key=lambda place: (-strength[place], -criticality[place]))
        )
