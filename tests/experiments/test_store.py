import json
import shutil
import signal
from dataclasses import replace
from pathlib import Path

import pytest

import levelot
from levelot.experiments import compare, sweep
from levelot.experiments._fingerprints import digest
from levelot.experiments._methods import Method
from levelot.experiments._runs import Budget, Run
from levelot.experiments._store import Store
from levelot.formats._plan_json import plan_document
from levelot.model._changes import changed
from tests.experiments.helpers import early_start, sample

EXAMPLE = levelot.example("irlls-v")


def stored(folder, **options):
    settings = {"projects": EXAMPLE, "methods": ["sa"], "seeds": 2, "iterations": 100, "jobs": 1}
    return compare(store=folder, **settings | options)


def test_stored_runs_give_the_same_table_without_running(tmp_path, monkeypatch):
    first = stored(tmp_path, methods=["sa", sample])
    monkeypatch.setattr("levelot.experiments._local.carry_out", None)
    again = stored(tmp_path, methods=["sa", sample])
    assert again.equals(first)
    assert (first.attrs["reused"], again.attrs["reused"]) == (0, 4)


def test_more_seeds_add_to_the_stored_ones(tmp_path):
    stored(tmp_path)
    assert stored(tmp_path, seeds=3).attrs["reused"] == 2


def test_a_sweep_is_stored_with_its_second_round(tmp_path):
    first, again = (sweep(EXAMPLE, deadline="15..20", iterations=50, jobs=1, store=tmp_path) for _ in "12")
    assert again.equals(first)
    assert again.attrs["reused"] == again.attrs["runs"]


@pytest.mark.parametrize(
    "change",
    [
        {"projects": replace(EXAMPLE, release_at_end=True)},
        {"set": {"R3.holding_cost": 2}},
        {"methods": {"sa": "ga"}},
        {"methods": {"sa": "sa+no-split"}},
        {"iterations": 101},
        {"time_limit": 50},
        {"deadline": 16},
        {"sequential": True},
        {"seeds": [2, 3]},
    ],
)
def test_changed_inputs_are_never_mixed_with_stored_runs(tmp_path, change):
    stored(tmp_path)
    assert stored(tmp_path, **change).attrs["reused"] == 0


def test_another_release_does_not_take_over_stored_runs(tmp_path, monkeypatch):
    stored(tmp_path)
    monkeypatch.setattr("levelot.experiments._store.solver_fingerprint", lambda: "9.9")
    assert stored(tmp_path).attrs["reused"] == 0


@pytest.mark.parametrize("damage", ["", '{"format": 1, "inp', "[]", '{"format": 2}'])
def test_a_damaged_file_is_run_again(tmp_path, damage):
    first = stored(tmp_path)
    next(tmp_path.iterdir()).write_text(damage)
    again = stored(tmp_path)
    assert (again.attrs["reused"], list(again["cost"])) == (1, list(first["cost"]))


def test_failed_and_interrupted_runs_are_not_stored(tmp_path, monkeypatch):
    def cut_short(project, **_):
        plan = early_start(project)
        return levelot.Result(project=project, plan=plan, early_start=plan, interrupted=True)

    stored(tmp_path, methods=[lambda project, **_: None])
    monkeypatch.setattr("levelot._solving._solve.solve", cut_short)
    with pytest.raises(KeyboardInterrupt):
        stored(tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_stored_run_has_the_documented_keys_and_a_plan_that_checks(tmp_path):
    stored(tmp_path / "runs", seeds=1)
    document = json.loads(next((tmp_path / "runs").iterdir()).read_text())
    assert list(document) == ["format", "inputs", "plan", "history", "notes", "digest"]
    assert document["format"] == 1
    (tmp_path / "plan.json").write_text(json.dumps(document["plan"]))
    assert levelot.check(EXAMPLE, levelot.read_plan(tmp_path / "plan.json"))


def _cheaper(document):
    document["plan"]["cost"]["total"] -= 100


def _moved(document):
    document["plan"]["activities"][0]["segments"] = [[14, 15]]


def _proven(document):
    document["plan"] |= {"status": "optimal", "lower_bound": document["plan"]["cost"]["total"]}


def _of_another_problem(document):
    document["plan"] = plan_document(early_start(changed(EXAMPLE, set={"*.acquire_cost": 0})))


@pytest.mark.parametrize("change", [_cheaper, _moved, _proven, _of_another_problem, None])
def test_a_stored_plan_is_checked_before_it_is_trusted(tmp_path, change):
    first = stored(tmp_path, seeds=1)
    file = next(tmp_path.iterdir())
    document = json.loads(file.read_text())
    if change:
        del document["digest"]
        change(document)
    else:
        document["plan"]["seconds"] += 1
    file.write_text(json.dumps(document))
    again = stored(tmp_path, seeds=1)
    assert (again.attrs["reused"], again.loc[0, "cost"]) == (0, first.loc[0, "cost"])
    assert "1 stored run failed the check" in again.attrs["notes"][0]


def test_a_run_that_the_first_release_stored_opens_whole_and_stays_as_it_is(tmp_path):
    file = Path(shutil.copy(next(Path(__file__).with_name("data").glob("*.json")), tmp_path))
    document = json.loads(text := file.read_text())
    project = changed(levelot.example("leveling"), set={"*.split_cost": 2}, deadline=16)
    run = Run(project, Method(search="exact", no_split=True), Budget(60, None))
    outcome = Store(tmp_path).load(document["inputs"], run)
    assert plan_document(outcome.plan) == document["plan"]
    assert [list(entry) for entry in outcome.history] == document["history"]
    stored(tmp_path)
    assert file.read_text() == text


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_heuristic_that_swallows_a_signal_is_not_taken_for_finished(tmp_path, number):
    def stubborn(project, **_):
        try:
            signal.raise_signal(number)
        except KeyboardInterrupt:
            return early_start(project)

    with pytest.raises(KeyboardInterrupt):
        stored(tmp_path, methods=[stubborn])
    assert not list(tmp_path.iterdir())


def test_a_run_that_was_stored_with_the_digests_of_its_files_still_opens(tmp_path):
    stored(tmp_path, methods=[early_start], seeds=1)
    document = json.loads((file := next(tmp_path.iterdir())).read_text())
    del document["digest"]
    document["files"] = {"mine.py": "0" * 32}
    file.write_text(json.dumps(document | {"digest": digest(json.dumps(document) + "\n")}))
    assert stored(tmp_path, methods=[early_start], seeds=1).attrs["reused"] == 1
