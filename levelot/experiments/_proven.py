"""The projects that ship with their optima. `benchmarks/proven_set.py` drew them, and proves them again."""

import json
from importlib.resources import files
from typing import NamedTuple

from levelot.formats._project_json import project_from
from levelot.model._project import Project

# A line for each project.
STORED = files("levelot.experiments") / "proven.jsonl"


class Proven(NamedTuple):
    project: Project
    optimum: float


def proven() -> dict[str, Proven]:
    """240 generated projects by name, each with the least total cost that any plan of it has.

    A name such as "25-loose-dear-varying-4" tells the activities, the deadline, the cost of splits, the
    rates, and which candidate of that kind it was. The projects are stored, so they never change.
    """
    entries = (json.loads(line) for line in STORED.read_text("utf-8").splitlines())
    return {
        each["project"]["name"]: Proven(project_from(each["project"]), each["optimum"]) for each in entries
    }
