"""The thesis's tables, each with the published value beside ours."""

import statistics
from collections.abc import Mapping, Sequence

import pandas as pd

from levelot.evaluation._plans import build_plan
from levelot.experiments._thesis._published import (
    JOINT_SAVINGS,
    MODELS,
    SPLITTING_SAVINGS,
    case_project,
)
from levelot.experiments._thesis._study import RULES, Case, Study, cases_of
from levelot.model._plan import Plan, early_start_schedule
from levelot.model._set_values import parse_assignments, parse_value

_PARTS = {"leveling": ("acquire", "release", "split"), "materials": ("order", "holding")}
_PARTS["total"] = _PARTS["leveling"] + _PARTS["materials"]


def study_tables(cases: pd.DataFrame, study: Study) -> dict[str, pd.DataFrame]:
    """The tables by the name of their file."""
    varying = cases[cases["project"] == "irlls-v"]
    unsplit = varying.dropna(subset="published_no_split")
    sweeps = cases[cases["source"].str.startswith("Table") & (cases["source"] != "Table 6")]
    return {
        "cases": cases,
        "models": _models(study),
        **{
            f"table-{int(str(source).split()[1]):02}-sweep": _sweep(rows, study)
            for source, rows in sweeps.groupby("source", sort=False)
        },
        "table-30-splitting": _spread(study, cases_of(unsplit), SPLITTING_SAVINGS, ["no_split"]),
        "table-33-sequential": _spread(
            study, cases_of(varying), JOINT_SAVINGS, ["sequential_best", "sequential_worst"]
        ),
        "appendix-a-splitting": _splitting(unsplit),
        "appendix-b-rate-profiles": _rate_profiles(varying[varying["source"] == "Appendix B"]),
        "appendix-c-sequential": _sequential(varying[varying["source"] != "Appendix B"]),
    }


def _saving(dearer: pd.Series, cheaper: pd.Series) -> pd.Series:
    return 100 * (dearer - cheaper) / dearer


def _models(study: Study) -> pd.DataFrame:
    rows = []
    for name, published in MODELS.items():
        plans, project = study[Case(name, "")], case_project(name, "")
        totals = {
            column: plans[column].cost.total for column in ("last_period_optimum", "optimum", "no_split")
        }
        early = build_plan(project, early_start_schedule(project)).cost.total
        rows.append({"project": name, "published": published, **totals, "early_start": early})
    return pd.DataFrame(rows)


def _sweep(rows: pd.DataFrame, study: Study) -> pd.DataFrame:
    table = rows[["published", "last_period_optimum", "optimum", "matches"]].copy()
    table.insert(0, "change", rows["change"].replace("", "base"))
    for rule in RULES:
        plans = [study[case][rule + "optimum"] for case in cases_of(rows)]
        table[rule + "splits"] = [sum(len(s) - 1 for s in p.segments.values()) for p in plans]
        table[rule + "orders"] = [len(plan.orders) for plan in plans]
    return table


def _splitting(rows: pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame({"change": rows["change"].replace("", "base")})
    for rule, split in (
        ("published_", "published"),
        ("last_period_", "last_period_optimum"),
        ("", "optimum"),
    ):
        table[rule + "no_split"], table[split] = rows[rule + "no_split"], rows[split]
        table[rule + "saving_percent"] = _saving(rows[rule + "no_split"], rows[split])
    return table


def _sequential(rows: pd.DataFrame) -> pd.DataFrame:
    """The thesis had one of the tied schedules, so its saving is set beside the least and most of ours."""
    table = rows[["change", "published_sequential", "published"]].replace({"change": {"": "base"}})
    table["published_saving_percent"] = _saving(rows["published_sequential"], rows["published"])
    for rule in RULES:
        for extreme, tie in (("least", "best"), ("most", "worst")):
            saving = _saving(rows[f"{rule}sequential_{tie}"], rows[rule + "optimum"])
            table[f"{rule}{extreme}_saving_percent"] = saving
    return table


def _rate_profiles(rows: pd.DataFrame) -> pd.DataFrame:
    """Each case varies one of G's rates and leaves the others level."""
    varied = []
    for change in rows["change"]:
        rates = {name: text for name, text in parse_assignments(change.split()).items() if name[0] == "G"}
        spreads = {f"{name}={text}": statistics.stdev(parse_value(text)) for name, text in rates.items()}
        varied.append(max(spreads.items(), key=lambda item: item[1]))
    table = _sequential(rows.assign(change=[change for change, _ in varied]))
    table.insert(1, "std", [spread for _, spread in varied])
    return table


def _spread(
    study: Study, cases: Sequence[Case], published: Mapping[str, Sequence[float]], rivals: Sequence[str]
) -> pd.DataFrame:
    """The least, most and mean that the optimum saves over each rival, by kind of cost."""
    rows = []
    for kind, printed in published.items():
        columns = {"published_percent": list(printed)}
        for rule in RULES:
            for rival in rivals:
                dearer, cheaper = (
                    pd.Series([_part(study[case][rule + name], kind) for case in cases])
                    for name in (rival, "optimum")
                )
                savings = _saving(dearer, cheaper).agg(["min", "max", "mean"])
                columns[f"{rule}{rival}_percent"] = list(savings)
        rows.append(pd.DataFrame({"cost": kind, "saving": ["least", "most", "mean"], **columns}))
    return pd.concat(rows, ignore_index=True)


def _part(plan: Plan, kind: str) -> float:
    return sum(getattr(plan.cost, part) for part in _PARTS[kind])
