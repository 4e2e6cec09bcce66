"""The independent answer: try every schedule, and every set of order periods."""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, product

from levelot import InputError
from tests.site_days import SiteDays


def value_at(values, index):
    return values[min(index, len(values) - 1)] if isinstance(values, tuple) else values


@cache
def cheapest_orders(demand, material, days_off=frozenset()):
    """Infinite when the supply limits cannot be met. Lead time and shelf life stand still on `days_off`."""

    def placed(delivery):
        period, left = delivery, material.lead_time
        while left:
            period -= 1
            left -= period not in days_off
        return period

    def keeps(delivery, use):
        age = sum(period not in days_off for period in range(delivery + 1, use))
        return use == delivery or material.shelf_life is None or age < material.shelf_life

    earliest = -math.inf if material.earliest_order is None else material.earliest_order
    possible = [index for index in range(len(demand)) if placed(index + 1) >= earliest]
    if material.has_terms:
        return _cheapest_on_terms(demand, material, possible, keeps)
    stock, needs, cost_of_stock = material.initial_stock, [], 0
    for index, amount in enumerate(demand):
        needs.append(max(amount - stock, 0))
        stock = max(stock - amount, 0)
        cost_of_stock += stock * value_at(material.holding_cost, index)
    prices = {
        (origin, index): value_at(material.unit_cost, origin)
        + sum(value_at(material.holding_cost, between) for between in range(origin, index))
        for origin in possible
        for index in range(origin, len(demand))
        if keeps(origin + 1, index + 1)
    }
    needed = [(index, need) for index, need in enumerate(needs) if need > 1e-9]
    return cost_of_stock + min(
        sum(value_at(material.order_cost, origin) for origin in orders)
        + sum(
            need * min([math.inf, *(prices.get((o, index), math.inf) for o in orders)])
            for index, need in needed
        )
        for count in range(len(needed) + 1)
        for orders in combinations(possible, count)
    )


def _cheapest_on_terms(demand, material, possible, keeps):
    """Try every size in every period. With no pack, quantities must be whole, as some best orders are."""
    pack, breaks = material.pack or 1, material.price_breaks
    assert material.pack or all(x % 1 == 0 for x in (*demand, material.initial_stock, material.min_order))

    def price(index, size):
        loads = math.ceil(size / material.load) if material.load else size > 0
        share = 1 - max((discount for least, discount in breaks if size >= least), default=0)
        return (
            value_at(material.order_cost, index) * loads + value_at(material.unit_cost, index) * size * share
        )

    @cache
    def from_then(index, lots):
        """`lots` are the period and what is left of each delivery. Period 0 is for those that keep."""
        if index == len(demand):
            return 0
        enough = max(sum(demand[index:]), material.min_order, *(least for least, _ in breaks))
        sizes = [pack * n for n in range(1, math.ceil(enough / pack) + 1) if pack * n >= material.min_order]
        agreed = sum(quantity for period, quantity in material.on_order if period == index + 1)
        best = math.inf
        for size in [0, *(sizes if index in possible else [])]:
            need, left = demand[index], {}
            for period, quantity in (*lots, (0 if material.shelf_life is None else index + 1, agreed + size)):
                need, quantity = max(need - quantity, 0), max(quantity - need, 0)
                if quantity and (not period or keeps(period, index + 2)):
                    left[period] = left.get(period, 0) + quantity
            stock = sum(left.values())
            if not need and not (size and material.max_stock is not None and stock > material.max_stock):
                now = price(index, size) + value_at(material.holding_cost, index) * stock
                if now < best:
                    best = min(best, now + from_then(index + 1, tuple(left.items())))
        return best

    return from_then(0, ((0, material.initial_stock),))


def runs_of(periods, working=None):
    """`working` lists the periods that the activity's calendar works, if not all."""
    runs = []
    for period in periods:
        before = period - 1 if working is None else working[max(working.index(period) - 1, 0)]
        if runs and runs[-1][1] == before:
            runs[-1] = (runs[-1][0], period)
        else:
            runs.append((period, period))
    return runs


def working_periods(project, activity):
    days = SiteDays(project)
    return [t for t in range(1, project.horizon + 1) if days.works(activity.calendar, t)]


def segments_of(project, schedule):
    """An enumerated schedule as a plan has it."""
    return [
        runs_of(own, working_periods(project, a)) for a, own in zip(project.activities, schedule, strict=True)
    ]


def placements(activity, window, working=None):
    inside = [t for t in range(window.es, window.lf + 1) if working is None or t in working]
    for periods in combinations(inside, activity.duration):
        runs = runs_of(periods, working)
        too_many = activity.max_splits is not None and len(runs) - 1 > activity.max_splits
        too_short = any(sum(a <= t <= b for t in periods) < activity.min_segment for a, b in runs)
        if len(runs) <= 1 or (activity.splittable and not too_many and not too_short):
            yield periods


def all_placements(project):
    pairs = zip(project.activities, project.cpm.windows, strict=True)
    return [list(placements(a, window, working_periods(project, a))) for a, window in pairs]


def instants_of(project, schedule, days):
    """Each activity's start and finish, or None if a link is broken. A milestone is as early as it can be."""
    by_id, instants = {activity.id: activity for activity in project.activities}, {}
    for position in project.cpm.link_order:
        activity, window, periods = (
            project.activities[position],
            project.cpm.windows[position],
            schedule[position],
        )
        if periods:
            choices = [{"S": periods[0] - 1, "F": periods[-1]}]
        else:
            moments = range(window.es - 1, window.lf + 1)
            free = [
                t for t in moments if not activity.waits_for_calendar or days.works(activity.calendar, t + 1)
            ]
            choices = [{"S": moment, "F": moment} for moment in free]
        for own in choices:
            if all(
                days.keeps(link, by_id[link.id], activity, instants[link.id][link.type[0]], own[link.type[1]])
                for link in activity.predecessors
            ):
                instants[activity.id] = own
                break
        else:
            return None
    return instants


def keeps_links(project, schedule):
    return instants_of(project, schedule, SiteDays(project)) is not None


def schedules(project):
    """Each as the active periods of every activity."""
    days = SiteDays(project)
    return (
        schedule for schedule in product(*all_placements(project)) if instants_of(project, schedule, days)
    )


def costs_of(project, schedule, given=None):
    """The leveling cost and the material cost. One is infinite when a site limit is broken.

    `given` is the project with modes, if this one is a choice of them.
    """
    days, horizon = SiteDays(project), project.horizon
    use, held = ({x.id: [0] * horizon for x in (*project.resources, *project.materials)} for _ in range(2))
    leveling = _time_cost(project, schedule, days, given or project)
    for activity, periods in zip(project.activities, schedule, strict=True):
        gaps = sum(days.between(activity.calendar, a, b) > 1 for a, b in pairwise(periods))
        leveling += activity.split_cost * gaps + activity.direct_cost
        for name, rate in activity.uses.items():
            for unit, period in enumerate(periods):
                use[name][period - 1] += value_at(rate, unit)
                held[name][period - 1] += value_at(rate, unit)
                while period < horizon and not days.works(activity.calendar, period + 1):
                    period += 1
                    held[name][period - 1] += value_at(rate, unit)
    for resource in project.resources:
        leveling += _resource_cost(project, resource, use[resource.id], held[resource.id], days)
    limited = (m for m in project.materials if m.total_limit is not None)
    if leveling == math.inf or any(sum(use[m.id]) > m.total_limit + 1e-9 for m in limited):
        return math.inf, math.inf
    days_off = frozenset(t for t in range(1, horizon + 1) if not days.works(None, t))
    return leveling, sum(cheapest_orders(tuple(use[m.id]), m, days_off) for m in project.materials)


def _time_cost(project, schedule, days, given):
    if not project.overhead_cost and not any(activity.delay_cost for activity in project.activities):
        return 0
    instants = instants_of(project, schedule, days)
    cost = project.overhead_cost * max(ends["F"] for ends in instants.values())
    for activity, window in zip(project.activities, given.cpm.windows, strict=True):
        finish = instants[activity.id]["F"]
        has_calendar = activity.duration or activity.waits_for_calendar
        late = days.between(activity.calendar, window.ef, finish) if has_calendar else finish - window.ef
        cost += activity.delay_cost * late * (finish > window.ef)
    return cost


def _resource_cost(project, resource, use, held, days):
    is_paid = [days.works(resource.calendar, index + 1) for index in range(len(use))]
    if resource.capacity is not None or (resource.calendar and resource.stated_capacity is None):
        worked = [days.works(resource.calendar, index + 1) for index in range(len(use))]
        capacity = math.inf if resource.capacity is None else resource.capacity
        if any(level > (value_at(capacity, t) if worked[t] else 0) + 1e-9 for t, level in enumerate(use)):
            return math.inf
        held = [level for level, works in zip(held, worked, strict=True) if works]
        is_paid = [True] * len(held)
    cost = resource.peak_cost * max(use, default=0) + resource.square_cost * sum(level**2 for level in use)
    cost += resource.excess_cost * sum(
        max(x - value_at(resource.excess_above, t), 0) for t, x in enumerate(use)
    )
    return (
        cost + resource.use_cost * sum(use) + cheapest_heads(resource, held, is_paid, project.release_at_end)
    )


def cheapest_heads(resource, needed, is_paid, release_at_end):
    """Try every number on site in every period. With no idle cost, that is just the number needed."""

    def change(before, now):
        return (now - before) * (resource.acquire_cost if now > before else -resource.release_cost)

    costs = {0: 0}
    for need, paid in zip(needed, is_paid, strict=True):
        counts = [need] if resource.idle_cost is None else {count for count in needed if count >= need}
        wage = (resource.idle_cost or 0) * paid
        costs = {n: wage * (n - need) + min(c + change(was, n) for was, c in costs.items()) for n in counts}
    return min(cost + change(last, 0) * release_at_end for last, cost in costs.items())


def choices(project):
    """Each choice of modes in which the dates can be kept: the numbers, and a project without modes."""
    if not any(activity.modes for activity in project.activities):
        yield (0,) * len(project.activities), project
        return
    ways = [
        [
            replace(a, modes=()),
            *(
                replace(
                    a,
                    modes=(),
                    duration=m.duration,
                    uses=a.uses if m.uses is None else m.uses,
                    direct_cost=m.direct_cost,
                )
                for m in a.modes
            ),
        ]
        for a in project.activities
    ]
    for numbers in product(*(range(len(own)) for own in ways)):
        activities = [own[number] for own, number in zip(ways, numbers, strict=True)]
        try:
            yield numbers, replace(project, activities=activities, deadline=project.horizon)
        except InputError:
            continue


def optimum(project, sequential=False):
    """Infinite when no plan fits."""
    costs = [costs_of(plain, own, project) for _, plain in choices(project) for own in schedules(plain)]
    fitting = [pair for pair in costs if sum(pair) < math.inf]
    key = (lambda pair: (round(pair[0], 6), pair[1])) if sequential else sum
    return sum(min(fitting, key=key)) if fitting else math.inf
