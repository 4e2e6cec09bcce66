"""Seeded projects that use every feature of the model and are small enough to enumerate."""

import math
from dataclasses import replace
from datetime import date, timedelta
from random import Random

from levelot import Activity, Calendar, InputError, Link, Material, Mode, Project, Resource
from tests.enumeration import all_placements, choices

LIMITS = ("capacity", "splitting", "supply", "shelf_life")
# These may be asked for beside the limits. With "no_crew_costs", the new costs stand alone.
NEW_COSTS = ("peak", "square", "excess", "delay")
# So may "terms", a supplier's.
EVERYTHING = (*LIMITS, *NEW_COSTS, "calendars")
MODES_AND_MONEY = ("modes", "overhead", "use", "idle", "total_limit")
LONGEST = 8


def tiny_project(seed, limits=(), most_schedules=4000):
    random = Random(seed)
    while True:
        try:
            project = _draw(random, limits, random.randint(3, 5), LONGEST, 4)
        except InputError:
            continue
        if (
            20
            <= sum(math.prod(map(len, all_placements(plain))) for _, plain in choices(project))
            <= most_schedules
        ):
            return project


def small_project(seed, limits=LIMITS):
    """Too large to enumerate, with room for long chains of pushes and many orders."""
    random = Random(seed)
    while True:
        try:
            return _draw(random, limits, random.randint(5, 25), 70, random.choice([4, 12]))
        except InputError:
            continue


def mix_of_limits(number):
    """Numbers 0 to 15 give every mix."""
    return tuple(limit for place, limit in enumerate(LIMITS) if number >> place & 1)


def with_terms(random, material, horizon):
    """Each term is as likely as not. Their quantities are whole, as enumeration needs."""
    while True:
        terms = {
            "pack": random.choice([2, 3, 5]),
            "min_order": random.randint(2, 9),
            "load": random.randint(2, 8),
            "price_breaks": [(n, random.choice([0.1, 0.25, 0.5])) for n in random.sample(range(3, 14), 2)],
            "max_stock": random.randint(0, 10),
            "on_order": [
                (random.randint(1, horizon), random.randint(1, 7)) for _ in range(random.randint(1, 2))
            ],
        }
        try:
            material = replace(material, **{k: value for k, value in terms.items() if random.random() < 0.5})
        except InputError:
            continue
        if material.has_terms:
            return replace(material, initial_stock=round(material.initial_stock))


def _whole(rate):
    return [round(value) for value in rate] if isinstance(rate, tuple) else round(rate)


def _with_calendars(random, activities, resources, longest):
    """Gives the lists' items calendars, and returns the project's own settings."""
    start = date(2027, 3, 1) + timedelta(random.randint(0, 4))
    days_off = [start + timedelta(random.randint(1, longest)) for _ in range(1 + longest // 5)]
    calendars = {
        "leave": Calendar(holidays=days_off),
        "short": Calendar(work_days=["mon", "wed", "thu", "sat"]),
    }
    if random.random() < 0.7:
        calendars["always"] = Calendar(work_days=["mon", "tue", "wed", "thu", "fri", "sat", "sun"])
    names = [None, None, *calendars]
    for place, activity in enumerate(activities):
        links = [replace(x, calendar=random.choice([*names, "elapsed"])) for x in activity.predecessors]
        waits = not activity.duration and random.random() < 0.4
        activities[place] = replace(
            activity, predecessors=links, calendar=random.choice(names), waits_for_calendar=waits
        )
    resources[:] = [replace(r, calendar=random.choice([None] * 6 + names)) for r in resources]
    return {"start": start, "calendars": calendars}


def _draw(random, limits, count, longest, most_duration):
    def amount(most):
        return random.choice(
            [random.randint(0, most), random.randint(1, most), random.randint(1, 4 * most) / 4]
        )

    def series(most, length):
        return [amount(most) for _ in range(length)] if random.random() < 0.4 else amount(most)

    def with_modes(activity):
        modes = []
        for duration in random.choices(range(1, most_duration + 1), k=random.randint(1, 2)):
            uses = {item.id: series(5, duration) for item in resources + materials if random.random() < 0.65}
            uses = {
                n: _whole(tuple(r) if isinstance(r, list) else r) if "terms" in limits else r
                for n, r in uses.items()
            }
            modes.append(Mode(duration, uses=uses, direct_cost=amount(30)))
        return replace(activity, modes=modes, direct_cost=amount(30))

    def total_limit(name):
        least, most = (sum(end(a.totals(name)) for a in activities) for end in (min, max))
        return round(random.uniform(least, (least + most) / 2) * 4) / 4

    resources = [
        Resource(f"R{n}", acquire_cost=amount(20), release_cost=amount(20))
        for n in range(random.choice([1, 2, 2, 6]))
    ]
    materials = [
        Material(
            f"M{n}",
            order_cost=series(60, longest),
            unit_cost=series(6, longest),
            holding_cost=series(4, longest),
        )
        for n in range(
            random.randint(1 if {"supply", "shelf_life", "terms", "total_limit"} & set(limits) else 0, 2)
        )
    ]
    activities = []
    for number in range(count):
        duration = random.choice([0, *range(1, most_duration + 1), 2, 3])
        links = [
            Link(
                before.id,
                random.choice(["FS", "FS", "SS", "FF", "SF"]),
                random.choice([0, 0, 0, 1, 2, -1, -2]),
            )
            for before in activities + activities[-1:]
            if random.random() < 1.2 / count
        ]
        rules = {"max_splits": random.choice([None, 0, 1, 1]), "min_segment": random.choice([1, 2])}
        activities.append(
            Activity(
                f"A{number}",
                duration,
                predecessors=links,
                uses={
                    item.id: series(5, duration) for item in resources + materials if random.random() < 0.65
                },
                split_cost=amount(8),
                splittable=random.random() < 0.8,
                earliest_start=random.choice([None] * 5 + [2, 3]),
                latest_finish=random.choice([None] * 5 + [longest - 2, longest - 3]),
                **(rules if "splitting" in limits else {}),
            )
        )
    random.shuffle(activities)
    if "capacity" in limits:
        capacities = [random.randint(5, 4 + count), [random.randint(4, 6 + count) for _ in range(longest)]]
        resources[:2] = [replace(resource, capacity=random.choice(capacities)) for resource in resources[:2]]
    if "supply" in limits:
        materials = [
            replace(
                material,
                lead_time=random.randint(0, 2),
                earliest_order=random.choice([None, 0, 1, 2]),
                initial_stock=random.choice([0, amount(10), amount(25)]),
            )
            for material in materials
        ]
    if "shelf_life" in limits:
        materials = [replace(material, shelf_life=random.choice([0, 1, 2, 3])) for material in materials]
    if "terms" in limits:
        materials = [with_terms(random, material, longest) for material in materials]
        activities = [replace(a, uses={n: _whole(r) for n, r in a.uses.items()}) for a in activities]
    for part in (part for part in NEW_COSTS[:3] if part in limits):
        resources = [replace(r, **{f"{part}_cost": amount(30 if part == "peak" else 6)}) for r in resources]
    if "excess" in limits:
        resources = [replace(resource, excess_above=series(6, longest)) for resource in resources]
    if "no_crew_costs" in limits:
        resources = [replace(resource, acquire_cost=0, release_cost=0) for resource in resources]
    if "delay" in limits:
        activities = [replace(a, delay_cost=amount(12) * (random.random() < 0.7)) for a in activities]
    if "modes" in limits:
        activities = [with_modes(a) if a.duration and random.random() < 0.7 else a for a in activities]
    for part in (part for part in ("use", "idle") if part in limits):
        resources = [
            replace(r, **{f"{part}_cost": amount(8)}) if random.random() < 0.8 else r for r in resources
        ]
    if "total_limit" in limits:
        materials = [replace(m, total_limit=total_limit(m.id)) for m in materials]
    dated = _with_calendars(random, activities, resources, longest) if "calendars" in limits else {}
    project = Project(
        activities, resources=resources, materials=materials, release_at_end=random.random() < 0.5, **dated
    )
    if "overhead" in limits:
        project = replace(project, overhead_cost=amount(25))
    deadline = project.horizon + random.randint(-2 if "modes" in limits else 0, 3)
    if deadline > longest:
        raise InputError("too long")
    return replace(project, deadline=deadline)
