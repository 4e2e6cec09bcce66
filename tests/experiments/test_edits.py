"""A stored run is never reused for an edited heuristic, and is reused for one that is unchanged."""

import os
import pickle
import sys
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest
from deap import tools

import levelot
from levelot.cli._experiment_common import _names_in
from levelot.experiments._cluster import _work
from levelot.experiments._fingerprints import heuristic_fingerprint, solver_fingerprint
from levelot.experiments._methods import Method
from levelot.experiments._runs import Budget, Run
from levelot.heuristics import PlainGA
from tests.experiments.helpers import early_start

SOURCE = """
import functools
from dataclasses import dataclass
RATE = 1
def search(project, **_):
    return RATE, project.name in {"a", "b", "c"}
@functools.cache
def cached(project): ...
@dataclass
class Annealer:
    heat: float
    def __call__(self, project): ...
def make(size):
    def again(project): return again, size
    return again
HEURISTICS = [search, cached, Annealer(1), Annealer(2), Annealer(1).__call__]
HEURISTICS += [make(1), lambda _: 1, lambda _: 2]
"""


def loaded(folder, source):
    (folder / "mine.py").write_text(source)
    return _names_in(folder / "mine.py")


@pytest.fixture(autouse=True)
def _own_import_path(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))


def test_each_heuristic_of_a_file_has_its_own_digest_until_the_file_is_edited(tmp_path):
    first, again, edited = (
        [heuristic_fingerprint(each) for each in loaded(tmp_path, source)["HEURISTICS"]]
        for source in (SOURCE, SOURCE, SOURCE + "# A comment.")
    )
    assert first == again and len({*first, *edited}) == 2 * len(first)


def test_a_number_that_a_script_changes_between_runs_counts(tmp_path):
    names = loaded(tmp_path, SOURCE)
    before = heuristic_fingerprint(names["search"])
    names["RATE"] = 2
    assert heuristic_fingerprint(names["search"]) != before


def test_a_heuristic_with_no_file_always_runs_again():
    exec(SOURCE, notebook := {"__name__": "__main__"})
    assert heuristic_fingerprint(notebook["search"]) != heuristic_fingerprint(notebook["search"])


def test_a_heuristics_settings_are_part_of_it():
    def closure(size):
        return lambda project: size

    def variants():
        crossovers = [PlainGA(crossover=partial(tools.cxUniform, indpb=share)) for share in (0.4, 0.5)]
        return [
            partial(early_start, size=1),
            partial(early_start, size=2),
            closure(1),
            closure(2),
            *crossovers,
        ]

    assert len(set(map(heuristic_fingerprint, variants() + variants()))) == 6


def test_a_heuristic_with_a_part_that_cannot_be_read_always_runs_again():
    heuristic = partial(early_start, sizes=(size for size in (1, 2)))
    assert heuristic_fingerprint(heuristic) != heuristic_fingerprint(heuristic)


def test_the_command_reuses_a_run_until_the_file_is_edited(command):
    def is_reused():
        code, _, messages = command(
            "compare v.json --method mine.py:search --seeds 1 --iterations 1 --jobs 1"
        )
        assert code == 0, messages
        return "1 run: 1 taken" in messages

    source = (Path(__file__).with_name("data") / "toolbox_heuristic.txt").read_text()
    Path("mine.py").write_text(source)
    assert [is_reused(), is_reused()] == [False, True]
    Path("mine.py").write_text(source.replace("count=1", "count=500"))
    assert not is_reused()


def test_a_worker_refuses_to_run_code_that_was_edited_after_it_loaded(tmp_path, monkeypatch):
    (file := tmp_path / "helper.py").touch()
    monkeypatch.setitem(sys.modules, "helper", SimpleNamespace(__file__=str(file)))
    monkeypatch.setattr("levelot.experiments._cluster._LOADED", {})
    run = pickle.dumps(Run(levelot.example("leveling"), Method(search=early_start), Budget(None, 1)))
    assert all(_work(run, solver_fingerprint()).plan for _ in range(2))
    os.utime(file, (0, 0))
    assert "helper.py has changed" in _work(run, solver_fingerprint()).error
