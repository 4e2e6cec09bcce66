"""The supplies as of the data date: nothing is ordered before it, and work that cannot wait is supplied."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from levelot._solving.replanning._carrying import carried_over
from levelot._solving.replanning._matching import frozen_places, match
from levelot._solving.replanning._replan import Earlier
from levelot._solving.replanning._stocktaking import Stocktaking
from levelot.evaluation._lot_sizing import best_lots, tidy
from levelot.model._errors import some
from levelot.model._items import Material
from levelot.model._modes import in_modes, with_room_as_given
from levelot.model._plan import Plan, Schedule, in_mode, schedule_of
from levelot.model._profiles import profiles
from levelot.model._project import Project, first_modes
from levelot.model._site_limits import first_delivery
from levelot.model._stock import stock_under
from levelot.model._supplies import data_period, with_supplies
from levelot.model._terms import Delivery
from levelot.results._buying import MUST_BE_ON_ORDER
from levelot.results._dates import Dates
from levelot.results._words import amount_of, number


def supplied(project: Project, earlier: Earlier | None, notes: list[str]) -> Project:
    """The project with what a run assumes of its materials, which is recorded in its options."""
    if not project.materials or not (project.data_date or earlier):
        return project
    matched = match(project, earlier.plan) if earlier else None
    if (today := data_period(project)) is not None:
        values = {
            m.id: {"earliest_order": today} if _could_be_ordered_before(m, today) else {}
            for m in project.materials
        }
        if earlier and matched:
            stocktaking = Stocktaking(project, earlier.plan, matched.period_now)
            values = {m.id: values[m.id] | stocktaking.carried(m) for m in project.materials}
            notes += stocktaking.notes
        project = _changed(project, values)
    elif earlier and earlier.plan.orders and any(activity.progress for activity in project.activities):
        notes.append(
            "Warning: the project has no data date, so no order of the earlier plan counts as placed."
        )
    frozen = frozen_places(project, matched, earlier.freeze) if earlier and matched else set()
    schedule = (
        carried_over(project, {place: matched.runs[place] for place in frozen}, matched.modes)
        if matched and frozen
        else []
    )
    return _with_begun_work_supplied(project, schedule, frozen, notes)


def _could_be_ordered_before(material: Material, today: int) -> bool:
    """A reader may have allowed the period before, where rounding puts the next use of running work there."""
    if material.earliest_order is None:
        return material.lead_time + today > 1
    return material.earliest_order < today - (not material.lead_time)


def _changed(project: Project, values: dict[str, dict[str, Any]]) -> Project:
    """Only what differs is recorded."""
    new = {m.id: replace(m, **values.get(m.id, {})) for m in project.materials}
    differing = {
        m.id: {
            key: value for key, value in values[m.id].items() if getattr(new[m.id], key) != getattr(m, key)
        }
        for m in project.materials
        if new[m.id] != m
    }
    return with_supplies(project, differing)


def _with_begun_work_supplied(
    project: Project, carried: Schedule, frozen: Collection[int], notes: list[str]
) -> Project:
    """What running or frozen work needs before any order can come must be on its way already."""
    windows = in_modes(project, modes := first_modes(project)).cpm.windows
    rows = enumerate(zip(project.activities, windows, strict=True))
    schedule = [
        carried[place]
        if place in frozen
        else in_mode([(w.ls, w.lf)], modes.get(a.id, 0))
        if a.progress and a.duration
        else []
        for place, (a, w) in rows
    ]
    if not any(schedule):
        return project
    use, dates, values, listed = profiles(project, schedule), Dates(project), {}, []
    for material in project.materials:
        if missing := list(_missing(project, material, use[material.id])):
            lots = _brought_forward(material, missing)
            values[material.id] = {"on_order": [[period, tidy(quantity)] for period, quantity in lots]}
            total, when = sum(lot.quantity for lot in missing), dates.start_label(missing[0].period)
            listed.append(
                f"{amount_of(total, material.unit)} of {material.id!r} from {'period ' * (not dates)}{when}"
            )
    if listed:
        notes.append(
            f"{MUST_BE_ON_ORDER} {'running or frozen' if frozen else 'running'} work in time, so this is "
            f"taken to be on site or on order already: {'; '.join(listed)}. "
            "Give initial_stock or on_order for what is."
        )
    return _changed(project, values)


def _missing(project: Project, material: Material, demand: list[float]) -> Iterator[Delivery]:
    """One lot for all of it, or one for each period if it can expire."""
    end = first_delivery(project, material) - 1
    if not any(demand[:end]):
        return
    if material.shelf_life is None:
        levels = stock_under(project, material, demand, ()).levels[:end]
        if min(levels) < 0:
            yield Delivery(next(t for t, level in enumerate(levels, 1) if level < 0), -min(levels))
        return
    for index in (index for index, need in enumerate(demand[:end]) if need):
        if (level := stock_under(project, material, demand, ()).levels[index]) < 0:
            yield (lot := Delivery(index + 1, -level))
            material = replace(material, on_order=[*material.on_order, lot])


def _brought_forward(material: Material, missing: list[Delivery]) -> list[Delivery]:
    """It is taken out of what is on order for later, so that nothing is counted twice."""
    owed, lots = sum(lot.quantity for lot in missing), list(missing)
    for period, quantity in material.on_order:
        if period > missing[0].period and material.shelf_life is None:
            quantity, owed = max(quantity - owed, 0), max(owed - quantity, 0)
        lots += [Delivery(period, quantity)] * (quantity > 0)
    return sorted(lots)


def supply_notes(project: Project, plan: Plan, early: Plan) -> Iterator[str]:
    """Orders that are not proven the cheapest, and stock that is kept on costs that nobody gave."""
    ours = project.stand_ins.get("holding_cost", {})
    guessed = [m for m in project.materials if m.shelf_life is None and ours.get(m.id) == m.holding_cost]
    on_terms = [m for m in project.materials if m.has_terms]
    if not (guessed or on_terms):
        return
    use = profiles(project, schedule_of(project, plan))
    if kept := [m for m in guessed if any(stock_under(project, m, use[m.id], plan.orders).levels)]:
        yield (
            f"{some(repr(m.id) for m in kept)}: kept in stock on default costs, for as long as that pays. "
            "For one that cannot be stored, such as concrete, give shelf_life 0 in a cost sheet, or "
            "--set ID.shelf_life=0."
        )
    early_use = profiles(with_room_as_given(project), schedule_of(project, early)) if on_terms else {}
    for whose, own, dated in (
        ("plan", use, project),
        ("early start", early_use, with_room_as_given(project)),
    ):
        doubts = {m.id: best_lots(np.array(own[m.id], float), m, dated).doubt for m in on_terms}
        if doubted := [repr(name) for name, doubt in doubts.items() if doubt]:
            yield (
                f"The {whose}'s orders of {some(doubted)} are not proven the cheapest for its schedule. "
                f"Others could save at most {number(sum(doubts.values()))}."
            )
