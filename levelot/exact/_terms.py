"""What a supplier's terms add to a material's variables: the size of each order, and what is wasted.

Quantities are in the unit of the material's `Scale`, and periods are indexed from 0.
"""

from collections.abc import Iterator

import pulp

from levelot.exact._variables import Supply
from levelot.model._project import Project
from levelot.model._site_limits import expiry
from levelot.model._values import at

Rows = Iterator[pulp.LpConstraint]


class Terms:
    """It adds its rows to the model, and has the `cost` of ordering, of buying and of holding the waste."""

    def __init__(self, model: pulp.LpProblem, project: Project, supply: Supply) -> None:
        self._model, self._supply, self._material = model, supply, supply.material
        material, self._unit = supply.material, supply.scale.unit
        self.cost = pulp.LpAffineExpression()
        sizes = (supply.scale.total, material.min_order, *(least for least, _ in material.price_breaks))
        self._largest = (max(sizes) + (material.pack or 0)) / self._unit
        self._arriving = {origin: pulp.lpSum([size]) for origin, size in supply.agreed.items()}
        self._expiry = {s: expiry(project, material, s + 1, project.horizon) - 1 for s in supply.drawn}
        self._waste: dict[int, pulp.LpVariable] = {}
        rows = [row for origin in supply.ordered for row in self._order(origin)]
        rows += [row for origin in supply.drawn for row in self._lot(origin)]
        for row in (*rows, *self._store()):
            model.addConstraint(row)

    def _variable(self, what: str, index: int, kind: str = "Continuous") -> pulp.LpVariable:
        return self._model.add_variable(f"{self._supply.name}_{what}_{index + 1}", 0, cat=kind)

    def _order(self, origin: int) -> Rows:
        """size = the sum over k of size(k), of which the one at the chosen discount k reaches its break.

        size = pack * packs, and size <= load * loads. The cost is order_cost * loads + the sum over k of
        unit_cost * (1 - discount(k)) * size(k).
        """
        material, unit, ordered = self._material, self._unit, self._supply.ordered[origin]
        size, choices = pulp.LpAffineExpression(), []
        for tier, (least, discount) in enumerate([(0, 0), *material.price_breaks]):
            part = self._variable(f"size{tier}", origin)
            choices.append(chosen := self._variable(f"tier{tier}", origin, "Binary"))
            yield part >= max(least, material.smallest_order) / unit * chosen
            yield part <= self._largest * chosen
            size += part
            self.cost += at(material.unit_cost, origin) * (1 - discount) * unit * part
        yield pulp.lpSum(choices) == ordered
        if material.pack:
            yield size == material.pack / unit * self._variable("packs", origin, "Integer")
        loads = ordered
        if material.load:
            loads = self._variable("loads", origin, "Integer")
            yield size <= material.load / unit * loads
            yield loads >= ordered
        self.cost += at(material.order_cost, origin) * loads
        self._arriving[origin] = size + self._arriving.get(origin, 0)

    def _lot(self, origin: int) -> Rows:
        """What arrives is drawn on or wasted. Waste is held until it expires, or to the end."""
        supply, last = self._supply, self._expiry[origin]
        used = pulp.lpSum(supply.drawn[origin].values())
        if not self._material.allows_surplus:
            yield used == self._arriving[origin]
            return
        waste = self._waste[origin] = self._variable("waste", origin)
        yield used + waste == self._arriving[origin]
        held = range(origin, min(last, len(supply.loads)))
        self.cost += sum(at(self._material.holding_cost, index) for index in held) * self._unit * waste
        if last < len(supply.loads):
            yield from self._oldest_first(origin, used)

    def _oldest_first(self, origin: int, used: pulp.LpAffineExpression) -> Rows:
        """Nothing expires while newer stock is used, or is used while the initial stock outlasts it."""
        supply, last = self._supply, self._expiry[origin]
        most = self._largest + supply.agreed.get(origin, 0)
        spoils = self._variable("spoils", origin, "Binary")
        yield self._waste[origin] <= most * spoils
        for index in range(origin + 1, last + 1):
            if newer := [parts[index] for s, parts in supply.drawn.items() if s > origin and index in parts]:
                yield pulp.lpSum(newer) <= supply.loads[index].most * (1 - spoils)
        if outlasting := [part for index, part in supply.from_stock.items() if index > last]:
            is_used = self._variable("used", origin, "Binary")
            yield used <= most * is_used
            yield pulp.lpSum(outlasting) <= supply.stock * (1 - is_used)

    def _store(self) -> Rows:
        """level(t) = level(t - 1) + arriving(t) - demand(t) - expired(t), at most max_stock if ordered(t)."""
        material, supply = self._material, self._supply
        if material.max_stock is None:
            return
        level = material.initial_stock / self._unit
        beyond = level + sum(supply.agreed.values())
        for index, load in enumerate(supply.loads):
            expired = pulp.lpSum(waste for s, waste in self._waste.items() if self._expiry[s] == index)
            before, level = level, self._variable("level", index)
            yield level == before + self._arriving.get(index, 0) - load.use - expired
            if index in supply.ordered:
                yield level <= material.max_stock / self._unit + beyond * (1 - supply.ordered[index])
