"""What a buyer has to do about the earlier plan's orders, and which work waits for a delivery."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate, zip_longest

from levelot._solving.replanning._stocktaking import Stocktaking
from levelot.model._items import Material
from levelot.model._plan import Plan, Schedule, schedule_of
from levelot.model._profiles import profiles
from levelot.model._project import Project, periods_past
from levelot.model._site_limits import first_delivery
from levelot.model._stock import stock_under
from levelot.model._terms import Delivery
from levelot.results._moves_since import OrderChange


def changed_orders(project: Project, stocktaking: Stocktaking, plan: Plan) -> Iterator[OrderChange]:
    """Among those that are still to be placed."""
    for material in project.materials:
        now = [
            Delivery(order.period, order.quantity) for order in plan.orders if order.material == material.id
        ]
        yield from _changed(material, stocktaking.orders(material, placed=False), now)


def rescheduled(project: Project, plan: Plan, wanted: Schedule) -> Iterator[OrderChange]:
    """Among those on order. `wanted` is the schedule that would hold if each came when it is needed."""
    use, wanted_use = profiles(project, schedule_of(project, plan)), profiles(project, wanted)
    for material in project.materials:
        yield from _rescheduled(project, material, use[material.id], wanted_use[material.id])


def _changed(material: Material, then: list[Delivery], now: list[Delivery]) -> Iterator[OrderChange]:
    """Orders are paired in their sequence, and by their quantities where those stay the same."""
    same = {_rounded(order) for order in then} & {_rounded(order) for order in now}
    then, now = ([order for order in own if _rounded(order) not in same] for own in (then, now))
    sizes = [[_rounded(order).quantity for order in own] for own in (then, now)]
    for _, *ends in SequenceMatcher(None, sizes[0], sizes[1], autojunk=False).get_opcodes():
        for old, new in zip_longest(then[ends[0] : ends[1]], now[ends[2] : ends[3]]):
            yield OrderChange(material.id, old, new)


def _rounded(order: Delivery) -> Delivery:
    return Delivery(order.period, float(f"{order.quantity:.7g}"))


def _rescheduled(
    project: Project, material: Material, use: list[float], wanted_use: list[float]
) -> Iterator[OrderChange]:
    """A lot is needed when the stock and the lots before it run out."""
    past, before = periods_past(project), material.initial_stock
    used_by, wanted_by = list(accumulate(use)), list(accumulate(wanted_use))
    unused = stock_under(project, material, use, ()).unused
    for lot in material.on_order:
        needed, wanted = (bisect_right(sums, before + 1e-7 * sums[-1]) + 1 for sums in (used_by, wanted_by))
        period = max(wanted if wanted < lot.period else needed, past + 1)
        if lot.period > past and period != lot.period and not (needed > len(use) and lot.period > len(use)):
            asked = Delivery(period, lot.quantity) if needed <= len(use) or period < lot.period else None
            yield OrderChange(material.id, lot, asked, is_placed=True)
        # What is left over of a lot that is used in time expires, and is no help later.
        before += lot.quantity - (unused.get(lot.period, 0) if needed <= lot.period else 0)


def awaited(project: Project, plan: Plan, places: Sequence[int], sooner: Schedule) -> dict[int, str]:
    """The material that each of those activities would run short of, if it alone were `sooner`."""
    found: dict[int, str] = {}
    ends = {m.id: first_delivery(project, m) - 1 for m in project.materials}
    schedule = schedule_of(project, plan)
    use: dict[str, list[float]] = {}
    for place in places:
        uses = project.activities[place].uses
        for material in (m for m in project.materials if m.id in uses and sooner[place][0][0] <= ends[m.id]):
            use = use or profiles(project, schedule)
            was, would = (
                profiles(project, [own[n] if n == place else () for n in range(len(own))])[material.id]
                for own in (schedule, sooner)
            )
            demand = [level - old + new for level, old, new in zip(use[material.id], was, would, strict=True)]
            if min(stock_under(project, material, demand, ()).levels[: ends[material.id]]) < 0:
                found.setdefault(place, material.id)
    return found
