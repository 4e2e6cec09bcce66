"""Which of a project's costs are still levelot's defaults, and so no money."""

from dataclasses import replace
from typing import Any

from levelot.model._costs import Cost
from levelot.model._project import Project

_GROUPS = {
    **dict.fromkeys(("acquire_cost", "release_cost", "use_cost", "idle_cost"), "resources"),
    **dict.fromkeys(("order_cost", "holding_cost"), "materials"),
    **dict.fromkeys(("split_cost", "delay_cost"), "activities"),
}


def standing_in(project: Project) -> dict[str, set[str]]:
    """By cost part, the ids of the items whose default has been neither changed nor confirmed by `--set`."""
    stated, found = project.options.get("set", {}), {}
    for name, defaults in project.stand_ins.items():
        items = () if f"*.{name}" in stated else getattr(project, _GROUPS[name])
        ids = {item.id for item in items if item.id in defaults and getattr(item, name) == defaults[item.id]}
        if ids := {id_ for id_ in ids if f"{id_}.{name}" not in stated}:
            found[name.removesuffix("_cost")] = ids
    return found


def has_stand_ins(project: Project) -> bool:
    return project.default_costs or bool(standing_in(project))


def may_hold_stand_ins(project: Project, *costs: Cost) -> bool:
    """Whether a total of these costs may be no money."""
    parts = standing_in(project)
    return project.default_costs or any(getattr(cost, part) for cost in costs for part in parts)


def shares_a_part(project: Project) -> bool:
    """Whether some part of the cost has defaults for one item and a given cost for another."""
    return any(
        getattr(item, f"{part}_cost") and item.id not in ids
        for part, ids in standing_in(project).items()
        for item in getattr(project, _GROUPS[f"{part}_cost"])
    )


def without_stand_ins(project: Project) -> Project:
    """The project with only the costs that were given."""
    parts = standing_in(project)

    def bare(item: Any, group: str) -> Any:
        names = [f"{part}_cost" for part, ids in parts.items() if item.id in ids]
        return replace(item, **{name: 0 for name in names if _GROUPS[name] == group})

    groups: dict[str, Any] = {
        group: [bare(item, group) for item in getattr(project, group)] for group in set(_GROUPS.values())
    }
    return replace(project, stand_ins={}, **groups)
