"""The independent answer: one run of a plan, period by period, and the expectation over all durations."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from graphlib import TopologicalSorter
from itertools import count, groupby, islice, pairwise, product
from random import Random

from levelot import check
from levelot.evaluation._plans import build_plan
from tests.enumeration import all_placements, keeps_links, segments_of
from tests.site_days import SiteDays


def value_at(values, index):
    return values[min(index, len(values) - 1)] if isinstance(values, tuple) else values


def chances(activity, spread):
    """Of each duration, from the triangle's areas."""
    mode = activity.duration
    least, most = activity.duration_range or (mode * spread[0], mode * spread[1])
    if not mode or activity.progress == "finished" or least == most:
        return {mode: 1}
    if activity.likely_duration is not None:
        mode = activity.likely_duration

    def below(x):
        if x <= mode:
            return 0 if x <= least else (x - least) ** 2 / ((most - least) * (mode - least))
        return 1 if x >= most else 1 - (most - x) ** 2 / ((most - least) * (most - mode))

    found = Counter()
    for duration in range(math.ceil(most) + 1):
        found[max(duration, 1)] += below(duration + 0.5) - below(duration - 0.5)
    return +found


def all_durations(project, spread):
    """Every combination of durations, with its chance."""
    for pairs in product(*(chances(activity, spread).items() for activity in project.activities)):
        yield [duration for duration, _ in pairs], math.prod(chance for _, chance in pairs)


class Site:
    def __init__(self, project, plan):
        self.project, self.plan, self.days = project, plan, SiteDays(project)
        self.by_id = {a.id: a for a in project.activities}
        self.planned = {
            a.id: [
                t for x, y in plan.segments[a.id] for t in range(x, y + 1) if self.days.works(a.calendar, t)
            ]
            for a in project.activities
        }
        self.waste = {}
        self.deliveries = {m.id: self._deliveries(m) for m in project.materials}
        graph = {
            a.id: [x.id for x in a.predecessors] + [*plan.follows.get(a.id, ())] for a in project.activities
        }
        self.order = list(TopologicalSorter(graph).static_order())

    def run(self, durations):
        """The cost by part, the finish, and each resource's use."""
        drawn, ends, worked = dict(zip(self.by_id, durations, strict=True)), {}, {}
        for name in self.order:
            worked[name], ends[name] = self._place(self.by_id[name], drawn[name], ends)
        finish = max(own["F"] for own in ends.values())
        periods, cost = max(finish, self.project.horizon), Counter()
        use, held = (defaultdict(lambda: [0] * periods) for _ in range(2))
        for a, window in zip(self.project.activities, self.project.cpm.windows, strict=True):
            cost["split"] += a.split_cost * sum(
                self.days.between(a.calendar, *x) > 1 for x in pairwise(worked[a.id])
            )
            late = ends[a.id]["F"] - window.ef
            if a.duration or a.waits_for_calendar:
                late = self.days.between(a.calendar, window.ef, ends[a.id]["F"])
            cost["delay"] += a.delay_cost * max(late, 0)
            for name, rate in a.uses.items():
                for step, period in enumerate(worked[a.id]):
                    if name in self.deliveries:
                        use[name][period - 1] += sum(
                            q for _, at, q in self._flow(a, name, drawn[a.id]) if at == step
                        )
                        continue
                    level = value_at(rate, unit_of(step, a.duration, drawn[a.id]))
                    use[name][period - 1] += level
                    held[name][period - 1] += level
                    while period < periods and not self.days.works(a.calendar, period + 1):
                        period += 1
                        held[name][period - 1] += level
        for resource in self.project.resources:
            self._add_crew(cost, resource, use[resource.id], held[resource.id])
        for material in self.project.materials:
            self._add_stock(cost, material, use[material.id])
        cost["total"] = sum(cost.values())
        return cost, finish, use

    def _place(self, a, duration, ends):
        """Try each start in turn."""
        first = max(
            [a.earliest_start or 1, *(ends[name]["F"] + 1 for name in self.plan.follows.get(a.id, ()))]
        )
        if duration and self.plan.held.get(a.id, True):
            first = max(first, self.planned[a.id][0])
        marks = [
            self.days.between(a.calendar, self.planned[a.id][0], t) - u
            for u, t in enumerate(self.planned[a.id])
        ]
        paused = [marks[unit_of(step, a.duration, duration)] for step in range(duration)]
        offsets = [step + pause - paused[0] for step, pause in enumerate(paused)]
        for start in count(first):
            if (duration or a.waits_for_calendar) and not self.days.works(a.calendar, start):
                continue
            working = (t for t in count(start) if self.days.works(a.calendar, t))
            periods = list(islice(working, offsets[-1] + 1 if duration else 0))
            periods = [periods[offset] for offset in offsets]
            own = {"S": start - 1, "F": periods[-1] if duration else start - 1}
            linked = all(
                self.days.keeps(x, self.by_id[x.id], a, ends[x.id][x.type[0]], own[x.type[1]])
                for x in a.predecessors
            )
            supplied = all(
                periods[step] >= self.deliveries[name][a.id, unit]
                for name in self.deliveries.keys() & a.uses
                for unit, step, _ in self._flow(a, name, duration)
            )
            if linked and supplied:
                return periods, own
        raise AssertionError

    def _flow(self, a, name, duration):
        """How much of each planned unit's material is used in each period of work."""
        gaps = [
            self.days.between(a.calendar, self.planned[a.id][0], t) - u
            for u, t in enumerate(self.planned[a.id])
        ]
        for (rate, _), units in groupby(range(a.duration), lambda u: (value_at(a.uses[name], u), gaps[u])):
            units = list(units)
            steps = [step for step in range(duration) if unit_of(step, a.duration, duration) in units]
            following = (step for step in range(duration) if unit_of(step, a.duration, duration) > units[0])
            steps = steps or [next(following, duration - 1)]
            for (i, unit), (j, step) in product(enumerate(units), enumerate(steps)):
                shared = min(Fraction(i + 1, len(units)), Fraction(j + 1, len(steps)))
                shared -= max(Fraction(i, len(units)), Fraction(j, len(steps)))
                if rate and shared > 0:
                    yield unit, step, rate * len(units) * float(shared)

    def _deliveries(self, material):
        """The last delivery that each planned unit draws on. What is left of each goes into `waste`."""
        arrivals = Counter({0: material.initial_stock})
        orders = [(o.period, o.quantity) for o in self.plan.orders if o.material == material.id]
        for period, quantity in [*orders, *material.on_order]:
            arrivals[period] += quantity * (period <= self.project.horizon)
        left, found = dict(sorted(arrivals.items())), {}
        units = [(t, a, u) for a in self.project.activities for u, t in enumerate(self.planned[a.id])]
        for now, a, unit in sorted(units, key=lambda row: row[0]):
            need, found[a.id, unit] = value_at(a.uses.get(material.id, 0), unit), 0
            for period in left:
                if need > 1e-9 and left[period] > 1e-9 and self._keeps(material, period, now):
                    need, left[period] = max(need - left[period], 0), max(left[period] - need, 0)
                    found[a.id, unit] = period
        self.waste[material.id] = left
        return found

    def _keeps(self, material, delivery, use):
        age = sum(self.days.works(None, t) for t in range(delivery + 1, use))
        return not delivery or use <= delivery or material.shelf_life is None or age < material.shelf_life

    def _add_crew(self, cost, r, use, held):
        if r.capacity is not None or r.calendar:
            held = [level for t, level in enumerate(held, 1) if self.days.works(r.calendar, t)]
        for before, now in pairwise([0, *held, *[0] * self.project.release_at_end]):
            cost["acquire"] += r.acquire_cost * max(now - before, 0)
            cost["release"] += r.release_cost * max(before - now, 0)
        cost["peak"] += r.peak_cost * max(use)
        cost["square"] += r.square_cost * sum(level**2 for level in use)
        cost["excess"] += r.excess_cost * sum(
            max(x - value_at(r.excess_above, t), 0) for t, x in enumerate(use)
        )

    def _add_stock(self, cost, m, demand):
        stock = m.initial_stock
        for index, need in enumerate(demand):
            for order in self.plan.orders:
                if (order.material, order.period) == (m.id, index + 1):
                    stock += order.quantity
                    loads = math.ceil(order.quantity / m.load) if m.load else 1
                    off = max((off for least, off in m.price_breaks if order.quantity >= least), default=0)
                    cost["order"] += value_at(m.order_cost, index) * loads
                    cost["purchase"] += value_at(m.unit_cost, index) * order.quantity * (1 - off)
            stock += sum(q for period, q in m.on_order if period == index + 1 <= self.project.horizon) - need
            for period, waste in self.waste[m.id].items():
                stock -= waste * (self._keeps(m, period, index + 1) and not self._keeps(m, period, index + 2))
            assert stock > -1e-9
            cost["holding"] += value_at(m.holding_cost, index) * stock


def unit_of(step, planned, drawn):
    return math.floor(Fraction(2 * step + 1, 2) * planned / drawn)


def expected_cost(project, plan, spread):
    site = Site(project, plan)
    return sum(
        chance * site.run(durations)[0]["total"] for durations, chance in all_durations(project, spread)
    )


def some_plan(project, seed):
    """A random schedule, with random crew links, and without the holds that it can do without."""
    random = Random(seed)
    choices = all_placements(project)
    while not keeps_links(project, periods := [random.choice(own) for own in choices]):
        pass
    plan = build_plan(project, segments_of(project, periods))
    for a, before in product(project.activities, repeat=2):
        if random.random() < 0.4:
            linked = replace(plan, follows={**plan.follows, a.id: [*plan.follows.get(a.id, ()), before.id]})
            plan = plan if check(project, linked).faults else linked
    for a in project.activities:
        freed = replace(plan, held={**plan.held, a.id: False})
        plan = plan if random.random() < 0.2 or check(project, freed).faults else freed
    return plan
