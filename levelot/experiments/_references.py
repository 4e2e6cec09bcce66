"""What a project's runs are measured against, and how far each is from it."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

# The first of these that a project has is its reference.
KINDS = GIVEN, OPTIMUM, BOUND, BEST = "given value", "proven optimum", "lower bound", "best found"
# Costs this close are the same cost, summed in another order.
_TOLERANCE = 1e-9


class Reference(NamedTuple):
    cost: float
    kind: str


def gap_percent(cost: float, reference: float) -> float:
    """Infinite for any cost above a reference of 0."""
    if math.isclose(cost, reference, rel_tol=_TOLERANCE):
        return 0.0
    return 100 * (cost - reference) / reference if reference else cost * math.inf


def measures(run: Mapping[str, Any], reference: Reference) -> dict[str, Any]:
    """The columns of a run that depend on its reference."""
    target = reference.cost * (1 + _TOLERANCE)
    reached = run["cost"] <= target
    return {
        "reference": reference.cost,
        "against": reference.kind,
        "gap_percent": gap_percent(run["cost"], reference.cost),
        "reached": reached,
        "seconds_to_reach": _seconds_to_reach(run, target) if reached else math.nan,
    }


def with_one_reference(runs: pd.DataFrame) -> pd.DataFrame:
    """Tables that were joined each bring their own. Every project gets the strongest of its references."""
    if not {"reference", "against"} <= set(runs):
        return runs
    stated = runs[["project", "reference", "against"]].drop_duplicates()
    if stated["project"].is_unique:
        return runs
    chosen = {name: _strongest(own.dropna()) for name, own in stated.groupby("project")}
    return pd.DataFrame([run | measures(run, chosen[run["project"]]) for run in runs.to_dict("records")])


def _strongest(stated: pd.DataFrame) -> Reference:
    for kind in KINDS:
        if len(costs := stated.loc[stated["against"] == kind, "reference"]):
            return Reference(costs.max() if kind == BOUND else costs.min(), kind)
    return Reference(math.nan, "")


def _seconds_to_reach(run: Mapping[str, Any], target: float) -> float:
    """When the cost came down to `target` for good. An early, overloaded plan may have been cheaper."""
    seconds = run["seconds"]
    # Where durations vary, the history is of costs on other draws, or on none.
    for entry in reversed(() if "standard_error" in run else run.get("history", ())):
        if entry.cost > target:
            break
        seconds = entry.seconds
    return seconds
