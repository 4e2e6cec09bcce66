"""The variables that price a resource and a material. Quantities are in the unit of each one's `Scale`.

Periods are indexed from 0 here, and numbered from 1 in the variables' names.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import pulp

from levelot.exact._profiles import Load, levels_of, profile_of
from levelot.exact._scales import RESOLUTION, scale_of
from levelot.exact._size import MOST_LEVELS
from levelot.exact._timing import Term, Work
from levelot.model._head_counts import idle_wages
from levelot.model._modes import least_peak
from levelot.model._profiles import levelled_periods
from levelot.model._project import Project, clocks
from levelot.model._site_limits import first_delivery, last_use
from levelot.model._values import at


class Change(NamedTuple):
    """From one levelled period to the next."""

    difference: Term
    rise: pulp.LpVariable
    fall: pulp.LpVariable


class Heads(NamedTuple):
    """Who is on site in one levelled period, and what an idle unit costs then."""

    on_site: pulp.LpVariable
    busy: Term
    idle: pulp.LpVariable
    wage: float


class Square(NamedTuple):
    """One period's use, squared: the sum of weight * part.

    The parts are the layers between the levels that the use can have. Where those are too many, they are
    `products`: one for each rate of each activity, which is the use if that rate applies, and else 0.
    """

    load: Load
    weights: list[float]
    parts: list[pulp.LpVariable]
    products: bool


class Crew:
    """The variables of one resource. It has none for a cost that is 0."""

    def __init__(
        self, model: pulp.LpProblem, project: Project, place: int, works: Sequence[Work], rounding: bool
    ) -> None:
        self.resource = resource = project.resources[place]
        self.scale = scale_of(project, resource.id, rounding)
        self.loads = profile_of(works, resource.id, self.scale, project.horizon)
        self._model, self._name = model, f"r{place}"
        self.heads: list[Heads] = []
        self.changes = self._changes(project, works) if resource.acquire_cost or resource.release_cost else []
        # It counts grains where there are such, since a whole number lets the solver round its bounds up.
        self.peak_step, self.peak = self.scale.grain or 1.0, None
        if resource.peak_cost and self.scale.rates:
            least = max(least_peak(a, resource.id) for a in project.activities if a.duration)
            self.least_peak = self.scale.rates.get(least, 0)
            kind = "Integer" if self.scale.grain else "Continuous"
            most = max(load.most for load in self.loads) / self.peak_step
            self.peak = model.add_variable(f"{self._name}_peak", 0, most, kind)
        self.excesses = {
            index: model.add_variable(f"{self._name}_excess_{index + 1}", 0)
            for index, load in enumerate(self.loads)
            if resource.excess_cost and load.most > self.level(index)
        }
        self.squares = [
            self._square(index, load)
            for index, load in enumerate(self.loads)
            if resource.square_cost and load.most
        ]

    def level(self, index: int) -> float:
        """The use above which there is an excess."""
        return at(self.resource.excess_above, index) / self.scale.unit

    def _changes(self, project: Project, works: Sequence[Work]) -> list[Change]:
        held = self.loads
        if clocks(project).several:
            held = profile_of(works, self.resource.id, self.scale, project.horizon, over_days_off=True)
        nobody = Load([], pulp.LpAffineExpression(), 0)
        levels = [(0, nobody), *((t, held[t - 1]) for t in levelled_periods(project, self.resource))]
        if self.resource.idle_cost is not None and self.scale.rates:
            wages = idle_wages(project, self.resource)
            levels[1:] = [
                (t, self._on_site(t, load, w)) for (t, load), w in zip(levels[1:], wages, strict=True)
            ]
        levels += [(project.horizon + 1, nobody)] * project.release_at_end
        return [
            Change(
                now.use - before.use,
                self._model.add_variable(f"{self._name}_rise_{period}", 0),
                self._model.add_variable(f"{self._name}_fall_{period}", 0),
            )
            for (_, before), (period, now) in pairwise(levels)
            if before.most or now.most
        ]

    def _on_site(self, period: int, busy: Load, wage: float) -> Load:
        on_site, idle = (self._model.add_variable(f"{self._name}_{n}_{period}", 0) for n in ("heads", "idle"))
        self.heads.append(Heads(on_site, busy.use, idle, wage))
        return Load([], pulp.lpSum([on_site]), math.inf)

    def _square(self, index: int, load: Load) -> Square:
        name = f"{self._name}_square_{index + 1}"
        if (levels := levels_of(load, MOST_LEVELS)) is None:
            rates = [rate for by_rate in load.options for rate in by_rate]
            parts = [self._model.add_variable(f"{name}_{k}", 0) for k in range(len(rates))]
            return Square(load, rates, parts, products=True)
        layers = list(pairwise(levels))
        # The top one is open, so that no rounding shuts out the highest use.
        depths = [*(high - low for low, high in layers[:-1]), None]
        parts = [self._model.add_variable(f"{name}_{k}", 0, depth) for k, depth in enumerate(depths)]
        return Square(load, [low + high for low, high in layers], parts, products=False)


class Supply:
    """The variables of one material. Each period's demand is assigned to its sources."""

    def __init__(
        self, model: pulp.LpProblem, project: Project, place: int, works: Sequence[Work], rounding: bool
    ) -> None:
        self.material = material = project.materials[place]
        # Whether the modes decide how much of it is used.
        self.varies = any(a.modes and any(a.totals(material.id)) for a in project.activities)
        # Under a supplier's terms less demand can cost more, so rounding down would be no relaxation.
        rounding = rounding and not material.has_terms and not self.varies
        self.scale = scale = scale_of(project, material.id, rounding)
        self.loads = profile_of(works, material.id, scale, project.horizon)
        self.name = name = f"m{place}"
        needed = [index for index, load in enumerate(self.loads) if load.most]

        least = RESOLUTION * max(scale.rates, default=0) if rounding and material.initial_stock else 0
        # What the model has in stock beyond the truth, in the project's own quantities.
        self.surplus = max(least - material.initial_stock, 0) + scale.lost
        # The part of the initial stock that is used.
        self.stock = min(max(material.initial_stock, least), scale.total - scale.lost) / scale.unit
        # What the chosen modes leave of that is drawn after the last period.
        users = [*needed, *[project.horizon] * self.varies]
        self.from_stock = {
            index: model.add_variable(f"{name}_stock_{index + 1}", 0) for index in users if self.stock
        }

        can_order = material.initial_stock < scale.total
        origins = range(first_delivery(project, material) - 1, project.horizon) if can_order else ()
        # By the index of a delivery: what is on order, and the last period in which it can be used.
        self.agreed: dict[int, float] = {}
        for period, quantity in material.on_order:
            if period <= project.horizon:
                self.agreed[period - 1] = self.agreed.get(period - 1, 0) + quantity / scale.unit
        self.last_use = {s: last_use(project, material, s + 1) for s in sorted({*origins, *self.agreed})}
        # By the index of a delivery, and that of a use.
        self.drawn = {
            origin: {
                index: model.add_variable(f"{name}_drawn_{origin + 1}_{index + 1}", 0) for index in served
            }
            for origin, last in self.last_use.items()
            if (served := [index for index in needed if origin <= index < last]) or origin in self.agreed
        }
        self.ordered = {
            origin: model.add_variable(f"{name}_order_{origin + 1}", cat="Binary")
            for origin in self.drawn
            if origin in origins
        }
