"""What the runs of a comparison add up to."""

import math
from itertools import combinations

import numpy as np
import pandas as pd

from levelot.experiments._references import with_one_reference
from levelot.model._costs import OPTIONAL_PARTS
from levelot.model._errors import InputError, shown

_TEST_COLUMNS = [
    *("method", "other", "pairs", "wins", "ties", "losses", "gap_difference", "t_test_p", "wilcoxon_p"),
    *("no_plan", "other_no_plan", "late", "other_late"),
]
_MEANS = (*OPTIONAL_PARTS, "planned_cost", "slip")


def summary(runs: pd.DataFrame, *, by: str = "project") -> pd.DataFrame:
    """A row for each project and method of `compare`'s table, or `by="size"` for each size and method.

    Costs and gaps cover the runs with a plan that fits. The share that reached the reference is of all runs,
    and `seconds_to_reach` is the median of those that did. `seconds` is the mean time that a run took, and
    `late` counts the runs that overran the time limit.

    Tables may be joined with `pandas.concat`. Here, in `paired_tests` and in the plots, each project then has
    one reference: a given cost, or else the optimum, the highest bound or the least cost in any of them.
    """
    if by not in ("project", "size"):
        raise InputError(f"by is {shown(by)}; it must be 'project' or 'size'")
    runs = with_one_reference(runs)
    marked = runs.assign(
        failed=runs["status"] == "failed",
        overloaded=runs["status"] == "overloaded",
        reached=100.0 * runs["reached"],
        late=runs.get("late", False),
    )
    if by == "size":
        return _by_size(marked)
    groups = marked.groupby(["project", "method"], sort=False)
    return groups.agg(
        runs=("seed", "size"),
        best=("cost", "min"),
        mean=("cost", "mean"),
        std=("cost", "std"),
        worst=("cost", "max"),
        reference=("reference", "first"),
        against=("against", "first"),
        gap_percent=("gap_percent", "mean"),
        reached_percent=("reached", "mean"),
        seconds_to_reach=("seconds_to_reach", "median"),
        seconds=("seconds", "mean"),
        **_evaluations(runs),
        **{name: (name, "mean") for name in _MEANS if name in runs},
        late=("late", "sum"),
        overloaded=("overloaded", "sum"),
        failed=("failed", "sum"),
        error=("error", lambda errors: next(filter(None, errors), "")),
    ).reset_index()


def _evaluations(runs: pd.DataFrame) -> dict[str, tuple[str, str]]:
    """The column of their means, if any method counts them."""
    counted = "evaluations" in runs and runs["evaluations"].notna().any()
    return {"evaluations": ("evaluations", "mean")} if counted else {}


def _by_size(runs: pd.DataFrame) -> pd.DataFrame:
    """The last rows are over all sizes."""
    ordered = runs.sort_values("activities", kind="stable").astype({"activities": str})
    both = pd.concat([ordered, runs.assign(activities="all")])
    return (
        both.groupby(["activities", "method"], sort=False)
        .agg(
            projects=("project", "nunique"),
            runs=("seed", "size"),
            gap_percent=("gap_percent", "mean"),
            worst_gap_percent=("gap_percent", "max"),
            reached_percent=("reached", "mean"),
            seconds=("seconds", "mean"),
            **_evaluations(runs),
            **{name: (name, "sum") for name in ("late", "overloaded", "failed")},
        )
        .reset_index()
    )


def paired_tests(runs: pd.DataFrame, *, by: str = "run") -> pd.DataFrame:
    """Two-sided paired t and Wilcoxon signed-rank tests on the gaps of every two methods.

    `by="run"` pairs runs of the same project and seed, and speaks of these projects only.
    `by="project"` pairs mean gaps, and speaks of projects like them.
    `holm_p` is Wilcoxon's p, adjusted for the number of tests.

    Having more runs with no plan that fits is a loss, and ranks as the worst. The t test cannot weigh that,
    and is then left out, and `gap_difference` covers only the other pairs.
    """
    if by not in ("run", "project"):
        raise InputError(f"by is {shown(by)}; it must be 'run' or 'project'")
    unit = ["project", "seed"] if by == "run" else ["project"]
    runs = with_one_reference(runs)
    marked = runs.assign(
        no_plan=runs["gap_percent"].isna(), late=runs.get("late", False), cost=runs.get("cost", math.nan)
    )
    means = {"gap_percent": "mean", "cost": "mean", "no_plan": "sum", "late": "sum"}
    units = {name: own.groupby(unit).agg(means) for name, own in marked.groupby("method", sort=False)}
    rows = [
        (first, second, *_tests(*units[first].align(units[second], join="inner", axis=0)))
        for first, second in combinations(units, 2)
    ]
    table = pd.DataFrame(rows, columns=_TEST_COLUMNS)
    ordered = table["wilcoxon_p"].astype(float).dropna().sort_values()
    adjusted = (ordered * np.arange(len(ordered), 0, -1)).cummax().clip(upper=1)
    table.insert(_TEST_COLUMNS.index("wilcoxon_p") + 1, "holm_p", adjusted)
    return table


def _differences(own: pd.DataFrame, other: pd.DataFrame) -> np.ndarray:
    """Of the gaps, pair by pair. Infinite where one side has more runs without a plan."""
    gaps = own["gap_percent"] - other["gap_percent"]
    # Against a reference of 0 there are no percentages, so the dearer of the two costs is the measure.
    unmeasured = np.isinf(own["gap_percent"]) | np.isinf(other["gap_percent"])
    relative = 100 * (own["cost"] - other["cost"]) / np.maximum(own["cost"], other["cost"])
    differences = gaps.mask(unmeasured, relative).fillna(0).round(9).to_numpy(float)
    failures = (own["no_plan"] - other["no_plan"]).to_numpy(float)
    return np.where(failures, np.copysign(np.inf, failures), differences)


def _tests(own: pd.DataFrame, other: pd.DataFrame) -> tuple[float, ...]:
    from scipy import stats

    differences = _differences(own, other)
    counts = (len(differences), (differences < 0).sum(), (differences == 0).sum(), (differences > 0).sum())
    flags = (own["no_plan"].sum(), other["no_plan"].sum(), own["late"].sum(), other["late"].sum())
    if not len(differences):
        return (*counts, math.nan, math.nan, math.nan, *flags)
    finite = np.isfinite(differences)
    measured = differences[finite & own["gap_percent"].notna().to_numpy()]
    # Neither test is defined where nothing differs, and the t test needs a spread.
    has_t_test = finite.all() and len(measured) and np.ptp(measured)
    t_test = stats.ttest_1samp(measured, 0).pvalue if has_t_test else math.nan
    worst = 1 + 2 * np.abs(measured).max(initial=0)
    wilcoxon = (
        stats.wilcoxon(differences[differences != 0].clip(-worst, worst)).pvalue if differences.any() else 1.0
    )
    return (*counts, measured.mean() if len(measured) else math.nan, t_test, wilcoxon, *flags)
