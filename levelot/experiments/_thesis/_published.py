"""The cases and the printed figures of the thesis. Nothing here is a result of ours.

H. Almatroushi, Integrated Material Lot Sizing and Multi-Resource Leveling Models with Activity Splitting,
MSc thesis, American University of Sharjah, 2015.
"""

from importlib.resources import files
from typing import NamedTuple

import pandas as pd

from levelot.formats._examples import example
from levelot.model._changes import changed
from levelot.model._project import Project
from levelot.model._set_values import parse_assignments
from levelot.model._values import at

# Dearer than any order of the study, so that no plan pays it.
_PROHIBITIVE_HOLDING = 1000

# The totals, with the purchase, of chapters 3, 4 and 5.
MODELS = {"leveling": 122, "irlls-c": 836, "irlls-v": 1070}

# The least, most and mean saving in percent, on leveling cost, material cost and the total.
SPLITTING_SAVINGS = {
    "leveling": (0, 24.58, 17.05),
    "materials": (-5.97, 1.59, -1.45),
    "total": (0, 15.3, 7.01),
}
JOINT_SAVINGS = {"leveling": (-63.72, 0, -8.92), "materials": (0, 33.33, 7.69), "total": (0, 15.61, 3.48)}


class Profile(NamedTuple):
    """R1's use by period in one of the printed plans."""

    source: str
    project: str
    change: str
    use: tuple[int, ...]


PROFILES = (
    Profile("Table 2", "leveling", "", (6,) * 15),
    Profile("Table 6", "irlls-c", "", (6,) * 15),
    Profile("Table 11", "irlls-c", "R3.holding_cost=50", (2, 2, 6, 8, 8, 8, 8, 8, 8, 8, 4, 4, 4, 6, 6)),
    Profile("Table 15", "irlls-v", "", (3, 4, 5, 6, 8, 7, 7, 8, 8, 8, 6, 4, 4, 4, 8)),
    Profile("Table 19", "irlls-v", "R3.order_cost=10", (6, 6, 7, 6, 5, 7, 7, 6, 6, 6, 6, 6, 4, 4, 8)),
    Profile("Table 23", "irlls-v", "R3.holding_cost=50", (3, 4, 7, 6, 8, 7, 7, 8, 8, 8, 4, 4, 4, 4, 8)),
    Profile("Table 25", "irlls-v", "R3.holding_cost=100", (3, 1, 7, 9, 8, 7, 7, 8, 8, 8, 4, 4, 4, 4, 8)),
)


def published_cases() -> pd.DataFrame:
    with (files("levelot.experiments._thesis") / "published.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file).fillna({"change": ""})


def case_project(name: str, change: str, last_period_rule: bool = False) -> Project:
    """The rule, which the thesis follows but does not state, carries no stock into the last period."""
    project = changed(example(name), set=parse_assignments(change.split()))
    if not last_period_rule:
        return project
    holding = {}
    for material in project.materials:
        costs = [at(material.holding_cost, index) for index in range(project.horizon)]
        costs[-2] = _PROHIBITIVE_HOLDING
        holding[f"{material.id}.holding_cost"] = costs
    return changed(project, set=holding)
