"""The parts of a plan's cost, and which of them a project has."""

from collections.abc import Sequence
from dataclasses import dataclass

from levelot.model._project import Project

# Every project has these.
COST_PARTS = ("acquire", "release", "split", "order", "holding", "purchase")
# A project has one of these when an item of the named group has a `<part>_cost`.
OPTIONAL_PARTS = {
    **dict.fromkeys(("peak", "square", "excess"), "resources"),
    **dict.fromkeys(("delay", "direct"), "activities"),
    "overhead": "project",
    **dict.fromkeys(("use", "idle"), "resources"),
}
ALL_PARTS = (*COST_PARTS, *OPTIONAL_PARTS)
MATERIAL_PARTS = ("order", "holding", "purchase")


@dataclass(frozen=True, slots=True, kw_only=True)
class Cost:
    """A plan's cost by part, and the `total`."""

    acquire: float = 0
    release: float = 0
    split: float = 0
    order: float = 0
    holding: float = 0
    purchase: float = 0
    peak: float = 0
    square: float = 0
    excess: float = 0
    delay: float = 0
    direct: float = 0
    overhead: float = 0
    use: float = 0
    idle: float = 0
    total: float = 0

    def __repr__(self) -> str:
        shown = [part for part in (*ALL_PARTS, "total") if part not in OPTIONAL_PARTS or getattr(self, part)]
        return f"Cost({', '.join(f'{part}={getattr(self, part)!r}' for part in shown)})"


def cost_parts(project: Project) -> tuple[str, ...]:
    """The parts that the project's plans, tables and reports show."""
    project = project.chosen_from or project
    activities = [*project.activities, *(mode for a in project.activities for mode in a.modes)]
    groups: dict[str, Sequence[object]] = {
        "resources": project.resources,
        "activities": activities,
        "project": [project],
    }
    return COST_PARTS + tuple(
        part
        for part, group in OPTIONAL_PARTS.items()
        if any(getattr(item, f"{part}_cost", 0) for item in groups[group])
    )


def leveling_cost(cost: Cost) -> float:
    """All that is not spent on materials."""
    return sum(getattr(cost, part) for part in ALL_PARTS if part not in MATERIAL_PARTS)
