"""The set that ships with its optima."""

import hashlib
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

import levelot
from levelot import InputError, experiments
from levelot.experiments._proven import STORED


@pytest.fixture(scope="module")
def proven():
    return experiments.proven()


def test_it_has_six_projects_of_each_kind_and_never_changes(proven):
    kinds = Counter(name.rpartition("-")[0] for name in proven)
    assert (len(kinds), set(kinds.values())) == (40, {6})
    assert all(name.startswith(f"{len(project.activities)}-") for name, (project, _) in proven.items())
    assert hashlib.sha256(STORED.read_text("utf-8").encode()).hexdigest()[:16] == "e6f359b9109236a3"


def test_a_sample_is_proven_again(proven):
    for project, optimum in list(proven.values())[:96:8]:
        result = levelot.solve(project, method="exact", parameters={"warm_start": 0})
        assert (result.status, result.cost.total) == ("optimal", pytest.approx(optimum, rel=1e-9))


def test_compare_gives_gaps_to_the_optima_by_size(command, monkeypatch, proven):
    few = dict(list(proven.items())[47:50])
    monkeypatch.setattr(experiments, "proven", lambda: few, raising=False)
    code, output, _ = command("compare --proven --method sa --iterations 300 --seeds 2 --jobs 1 --out all")
    runs, table = pd.read_csv("all/runs.csv"), pd.read_csv("all/summary.csv", index_col="activities")
    assert (code, "activities" in output, set(runs["against"])) == (0, True, {"proven optimum"})
    assert dict(table["projects"]) == {"10": 1, "15": 2, "all": 3}
    gaps = [100 * (run.cost / few[run.project].optimum - 1) for run in runs.itertuples()]
    assert min(gaps) > -1e-7
    assert max(gaps) > 0
    assert table.loc["15", "gap_percent"] == pytest.approx(sum(gaps[2:]) / 4)
    assert table.loc["all", "reached_percent"] == pytest.approx(100 * sum(gap < 1e-7 for gap in gaps) / 6)
    assert "Mean gap to the proven optimum" in Path("all/gaps.svg").read_text("utf-8")


@pytest.mark.parametrize("change", [{"deadline": "+2"}, {"no_split": True}, {"max_shift": 0}])
def test_a_change_that_would_void_the_optima_is_refused(proven, change):
    with pytest.raises(InputError, match="would change the proven projects"):
        experiments.compare(proven, iterations=1, **change)


@pytest.mark.parametrize("line", ["compare", "compare v.json --proven"])
def test_compare_needs_either_files_or_the_proven_set(command, line):
    code, _, messages = command(line)
    assert (code, "give either project files, or --proven" in messages) == (2, True)
