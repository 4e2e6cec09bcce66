"""A project's rates and costs as arrays, for compiled code."""

from typing import NamedTuple

import numpy as np

from levelot.encodings._network import Network
from levelot.evaluation._lot_sizing import TERMS, by_period, terms_of
from levelot.evaluation._use_tables import CHARGE, UseTables
from levelot.model._items import Material, Resource
from levelot.model._project import Project, usable_ids
from levelot.model._site_limits import capacities, first_delivery, is_limited, tolerance

SUPPLY = np.dtype(
    [
        *((name, float) for name in ("initial_stock", "dust", "usual_rate", "usual_order_cost", "usual_lot")),
        *((name, np.int32) for name in ("first_delivery", "spoils")),
    ]
)
# `step` is about the least by which a peak can change.
SHAPE = np.dtype([(name, float) for name in ("peak_cost", "square_cost", "excess_cost", "step")])

# In usual rates: no use comes near this.
_UNLIMITED = 1e7


class CostData(NamedTuple):
    charges: np.ndarray
    edges: np.ndarray
    maps: np.ndarray
    uses: np.ndarray
    # A limited resource is counted in its own usual rates, as is its capacity.
    pieces: np.ndarray
    capacities: np.ndarray
    shapes: np.ndarray
    excess_above: np.ndarray
    supplies: np.ndarray
    terms: np.ndarray
    # By material and clock: whether an activity on that clock uses it.
    is_drawn_on: np.ndarray
    crew_count: int
    # Holding and buying that no schedule changes, and that the kernels leave out.
    fixed_cost: float
    # Whether a milestone has a delay cost, so that it matters that milestones fall as soon as they can.
    prices_milestones: bool


def build_cost_data(project: Project, network: Network, material_weight: float = 1.0) -> CostData:
    """`material_weight` scales all material costs, which lets leveling come first."""
    horizon, rates = project.horizon, _positive_rates(project)
    usual = {name: sum(values) / len(values) if values else 1.0 for name, values in rates.items()}
    limited = [resource for resource in project.resources if is_limited(project, resource)]
    shaped = [r for r in project.resources if r.peak_cost or r.square_cost or r.excess_cost]
    tables = UseTables(
        project,
        network,
        {material.id: (row, 1.0) for row, material in enumerate(project.materials)},
        {resource.id: (row, 1 / usual[resource.id]) for row, resource in enumerate(limited)},
        {resource.id: (row, 1.0) for row, resource in enumerate(shaped)},
    )
    placed = zip(network.positions.tolist(), network.activities["clock"].tolist(), strict=True)
    charges = np.fromiter((tables.add(project.activities[place], clock) for place, clock in placed), CHARGE)
    uses = tables.uses.array()

    amounts = _amounts(project)
    terms = np.zeros((len(project.materials), horizon), TERMS)
    for row, material in enumerate(project.materials):
        terms[row] = terms_of(material, horizon, project)
    for name in ("order_cost", "slope", "holding_so_far"):
        terms[name] *= material_weight
    supplies = [
        _supply(project, m, rates[m.id], amounts[m.id], own)
        for m, own in zip(project.materials, terms, strict=True)
    ]
    return CostData(
        charges=charges,
        uses=uses,
        edges=tables.edges.array(),
        maps=tables.all_maps(),
        pieces=tables.pieces.array(),
        capacities=np.reshape([_room(project, r, usual[r.id]) for r in limited], (len(limited), horizon)),
        shapes=np.array(
            [(r.peak_cost, r.square_cost, r.excess_cost, _step(rates[r.id])) for r in shaped], SHAPE
        ),
        excess_above=np.reshape([by_period(r.excess_above, horizon) for r in shaped], (len(shaped), horizon)),
        supplies=np.array(supplies, SUPPLY),
        terms=terms,
        is_drawn_on=_is_drawn_on(network, charges, uses, len(supplies)),
        crew_count=len(tables.crews),
        fixed_cost=float(
            material_weight * sum(_unused_stock_cost(project, m, amounts[m.id]) for m in project.materials)
        ),
        prices_milestones=bool(charges["delay_cost"][network.activities["duration"] == 0].any()),
    )


def _room(project: Project, resource: Resource, usual_rate: float) -> np.ndarray:
    limits = np.array(capacities(project, resource), float)
    return np.minimum((limits + tolerance(limits) / 2) / usual_rate, _UNLIMITED)


def _supply(
    project: Project, material: Material, rates: list[float], amounts: list[float], terms: np.ndarray
) -> tuple[float, ...]:
    return (
        material.initial_stock,
        min(1e-9 * max(rates, default=0), 0.5 * min(rates, default=0)),
        sum(rates) / len(rates) if rates else 1.0,
        float(np.median(terms["order_cost"])) if len(terms) else 0,
        sum(amounts) / len(amounts) if amounts else 1.0,
        min(first_delivery(project, material) - 1, project.horizon),
        material.shelf_life is not None,
    )


def _step(rates: list[float]) -> float:
    """The least difference between two rates, unless that is a mere sliver of a usual one."""
    distinct = np.unique([0, *rates])
    return max(float(np.diff(distinct).min()), float(np.mean(rates)) / 12) if rates else 1.0


def _is_drawn_on(network: Network, charges: np.ndarray, uses: np.ndarray, materials: int) -> np.ndarray:
    drawn = np.zeros((materials, len(network.instants)), bool)
    for number in np.flatnonzero(network.activities["clock"] * (charges["limited"] - charges["materials"])):
        rows = uses["row"][charges["materials"][number] : charges["limited"][number]]
        drawn[rows, network.activities["clock"][number]] = True
    return drawn


def _positive_rates(project: Project) -> dict[str, list[float]]:
    rates: dict[str, list[float]] = {name: [] for name in usable_ids(project)}
    for activity in project.activities:
        for name, rate in activity.uses.items() if activity.duration else ():
            rates[name] += filter(None, rate if isinstance(rate, tuple) else (rate,))
    return rates


def _amounts(project: Project) -> dict[str, list[float]]:
    """Of each material, what each activity that uses it takes in all."""
    amounts: dict[str, list[float]] = {material.id: [] for material in project.materials}
    for activity in project.activities if amounts else ():
        for name, rate in activity.uses.items():
            if name in amounts and (
                amount := rate * activity.duration if isinstance(rate, (int, float)) else sum(rate)
            ):
                amounts[name].append(amount)
    return amounts


def _unused_stock_cost(project: Project, material: Material, amounts: list[float]) -> float:
    unused = material.initial_stock - sum(amounts)
    return unused * by_period(material.holding_cost, project.horizon).sum() if unused > 0 else 0
