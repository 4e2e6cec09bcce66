"""Carry out many runs: from the store where they are finished, and else in parallel."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from os import PathLike
from pathlib import Path
from typing import Any

import joblib
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

from levelot._solving._options import name_of
from levelot._solving._proving import SOLVER_FAILED
from levelot.experiments._cluster import run_on_cluster
from levelot.experiments._local import Finished, can_start_workers, run_locally
from levelot.experiments._runs import Outcome, Run
from levelot.experiments._store import Store, inputs_of, key_of
from levelot.model._errors import InputError, shown
from levelot.model._values import whole
from levelot.results._words import counted

Folder = str | PathLike[str]


class Batch:
    """Where an experiment's runs happen, and the tally of them."""

    def __init__(self, jobs: int | None, store: Folder | None, cluster: str | None, progress: bool) -> None:
        if cluster is not None and not (isinstance(cluster, str) and cluster.strip()):
            raise InputError(f"the cluster is {shown(cluster)}; it must be a Dask scheduler's address")
        if cluster and jobs is not None:
            raise InputError("jobs does not apply to a cluster, whose workers set how much runs at once")
        self._jobs = joblib.cpu_count() if jobs is None else whole(jobs, "jobs", least=1)
        self._store = None if store is None else Store(Path(store))
        self._cluster = cluster
        self._console = Console(stderr=True, quiet=not progress)
        self._outcomes: list[Outcome] = []
        self._reused = 0
        self._notes: list[str] = []
        if self._jobs > 1 and not cluster and not can_start_workers():
            self._jobs = 1
            self._notes.append("joblib can start no processes here, so the runs took turns on one core.")

    def run(self, runs: Sequence[Run]) -> list[Outcome]:
        """The outcomes in the order of `runs`. Failed runs are not stored, and so are tried again."""
        described = inputs_of(runs)
        keys = [key_of(inputs) for inputs in described]
        inputs = dict(zip(keys, described, strict=True))
        by_key = dict(zip(keys, runs, strict=True))
        stored = ((key, self._store.load(inputs[key], run)) for key, run in by_key.items() if self._store)
        done = {key: outcome for key, outcome in stored if outcome}
        self._reused += sum(key in done for key in keys)
        if waiting := {key: run for key, run in by_key.items() if key not in done}:
            with self._bar() as bar, closing(self._start(waiting)) as finished:
                task = bar.add_task("", total=len(inputs), completed=len(done))
                for key, outcome in finished:
                    if self._store and _is_finished(outcome):
                        self._store.save(inputs[key], outcome)
                    done[key] = outcome
                    bar.advance(task)
        outcomes = [done[key] for key in keys]
        self._outcomes += outcomes
        self._notes += _late_warnings(runs, outcomes)
        return outcomes

    def tally(self) -> dict[str, Any]:
        """What a table's `attrs` tell of the runs behind it."""
        notes = [note for outcome in self._outcomes for note in outcome.notes] + self._notes
        if self._store and self._store.damaged:
            notes.append(
                f"Warning: {counted(self._store.damaged, 'stored run')} failed the check, and ran again."
            )
        return {
            "runs": len(self._outcomes),
            "reused": self._reused,
            "errors": [outcome.error for outcome in self._outcomes if not outcome.plan],
            "notes": list(dict.fromkeys(notes)),
        }

    def _start(self, runs: Mapping[str, Run]) -> Finished:
        if self._cluster:
            return run_on_cluster(runs, self._cluster, self._console.print)
        _compile_once(runs.values())
        return run_locally(runs, min(self._jobs, max(len(runs), 2)))

    def _bar(self) -> Progress:
        return Progress(
            "Runs",
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            TimeRemainingColumn(),
            console=self._console,
            transient=True,
            refresh_per_second=2,
            redirect_stdout=False,
            disable=self._console.quiet or not self._console.is_terminal,
        )


def _is_finished(outcome: Outcome) -> bool:
    return outcome.plan is not None and not any(note.startswith(SOLVER_FAILED) for note in outcome.notes)


def _late_warnings(runs: Sequence[Run], outcomes: Sequence[Outcome]) -> Iterator[str]:
    late: dict[tuple[str, float | None], list[float]] = {}
    for run, outcome in zip(runs, outcomes, strict=True):
        if outcome.plan and run.budget.is_overrun_by(outcome.plan.seconds):
            late.setdefault((name_of(run.method.search), run.budget.time_limit), []).append(
                outcome.plan.seconds
            )
    for (name, limit), seconds in late.items():
        yield (
            f"Warning: {counted(len(seconds), 'run')} of {name} overran the time limit of {limit:g} s, "
            f"taking up to {max(seconds):.3g} s. A late run has had more time than the others."
        )


def _compile_once(runs: Iterable[Run]) -> None:
    """Fill the cache of compiled code, or every worker would compile for itself."""
    from levelot._solving._fitting import has_limits
    from levelot._solving._readiness import Needs, compile_now

    def needs(run: Run) -> Needs:
        # The user's own function prices as the plain methods do.
        name = "plain-sa" if callable(run.method.search) else name_of(run.method.search)
        return Needs(name, run.shortest or has_limits(run.project), run.variation is not None)

    for each in dict.fromkeys(map(needs, runs)):
        compile_now(each)
