"""What a plan asks of its resources and materials, and how that changes if one activity works elsewhere."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from levelot.evaluation._lot_sizing import Lots, best_lots
from levelot.evaluation._plans import resource_costs
from levelot.model._items import Activity, Resource
from levelot.model._plan import Schedule, Segment, mode_of
from levelot.model._profiles import add_use, levelled_periods, profiles
from levelot.model._project import Project, clocks
from levelot.model._site_limits import capacities, hammock_spans, is_limited, tolerance

# By id, from period 1 on.
Profiles = Mapping[str, np.ndarray]


class Loads:
    def __init__(self, project: Project, schedule: Schedule) -> None:
        self._project, self.spans = project, hammock_spans(project, schedule)
        self.resources = {resource.id: resource for resource in project.resources}
        self.materials = {material.id: material for material in project.materials}
        self.use = _arrays(profiles(project, schedule))
        self._held = _arrays(profiles(project, schedule, True)) if clocks(project).several else self.use
        self._levelled = {r.id: np.array(levelled_periods(project, r), int) - 1 for r in project.resources}
        limited = (resource for resource in project.resources if is_limited(project, resource))
        self._limits = {resource.id: self._capacities(resource, self.spans) for resource in limited}
        self._planned_lots = cache(lambda name: self._lots(name, self.use[name]))
        self._planned_cost = cache(lambda name: self._leveling_cost(name, self.use, self._held))

    def moved(
        self, activity: Activity, old: Sequence[Segment], new: Sequence[Segment]
    ) -> tuple[Profiles, Profiles]:
        """Its profiles: the use, and what is held over days off. `new` is in mode 0."""
        worked = activity.in_mode(mode_of(old))

        def changed(planned: Profiles, over_days_off: bool) -> Profiles:
            own = {name: planned[name].copy() for name in {**activity.uses, **worked.uses}}
            add_use(own, self._project, worked, old, over_days_off, sign=-1)
            add_use(own, self._project, activity, new, over_days_off)
            for profile in own.values():
                # Rounding must not leave a speck of demand that calls for an order of its own.
                profile[profile < 1e-13 * profile.sum()] = 0
            return own

        use = changed(self.use, False)
        return use, use if self._held is self.use else changed(self._held, True)

    def overload(self, use: Profiles, spans: Sequence[Segment]) -> tuple[str, int] | None:
        """A resource that would be over its limit, and by more than it is, with the first such period."""
        rows = zip(self._project.hammocks, self.spans, spans, strict=True)
        beside = dict.fromkeys(name for hammock, old, new in rows if old != new for name in hammock.uses)
        for name in {**use, **beside}:
            if (planned := self._limits.get(name)) is None:
                continue
            limits = self._capacities(self.resources[name], spans) if name in beside else planned
            allowed = limits + np.maximum(self.use[name] - planned, 0) + tolerance(limits)
            if (over := use.get(name, self.use[name]) > allowed).any():
                return name, int(over.argmax()) + 1
        return None

    def over_total(self, use: Profiles) -> str | None:
        """A material that would be over its total limit, and by more than it is."""
        for name in use.keys() & self.materials.keys():
            if use[name].sum() > max(self.materials[name].most_in_all, self.use[name].sum() * (1 + 1e-9)):
                return name
        return None

    def leveling_costs(self, use: Profiles, held: Profiles) -> dict[str, tuple[float, float]]:
        """For each resource of `use`: as planned, and with these profiles."""
        names = (name for name in use if name in self.resources)
        return {name: (self._planned_cost(name), self._leveling_cost(name, use, held)) for name in names}

    def lots(self, use: Profiles) -> dict[str, tuple[Lots, Lots]]:
        """For each material of `use`, the best orders: for the plan, and for these profiles."""
        names = (name for name in use if name in self.materials)
        return {name: (self._planned_lots(name), self._lots(name, use[name])) for name in names}

    def _lots(self, name: str, demand: np.ndarray) -> Lots:
        return best_lots(demand, self.materials[name], self._project, listed=False)

    def _capacities(self, resource: Resource, spans: Sequence[Segment]) -> np.ndarray:
        return np.array(capacities(self._project, resource, spans), float)

    def _leveling_cost(self, name: str, use: Profiles, held: Profiles) -> float:
        levels = held[name][self._levelled[name]]
        return sum(resource_costs(self._project, self.resources[name], use[name], levels).values())


def _arrays(lists: Mapping[str, list[float]]) -> Profiles:
    return {name: np.array(values, float) for name, values in lists.items()}
