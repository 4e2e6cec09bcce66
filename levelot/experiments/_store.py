"""Finished runs on disk. A file's name is the digest of everything that its run is known to depend on."""

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from levelot.checking._check import check
from levelot.experiments._fingerprints import digest, heuristic_fingerprint, solver_fingerprint
from levelot.experiments._runs import Outcome, Run
from levelot.experiments._variation import Varied
from levelot.formats._amend import amended
from levelot.formats._files import require_writable, write_text
from levelot.formats._plan_json import plan_document, plan_from
from levelot.formats._project_json import project_text
from levelot.model._errors import InputError
from levelot.model._plan import Plan
from levelot.results._record import Progress

FORMAT = 1

Inputs = dict[str, Any]


def inputs_of(runs: Sequence[Run]) -> list[Inputs]:
    projects = {id(run.project): run.project for run in runs}
    # Which costs are defaults changes the reports only.
    contents = {
        key: digest(project_text(amended(project, stand_ins={}))) for key, project in projects.items()
    }
    searches = {id(run.method.search): run.method.search for run in runs}
    names = {
        key: search if isinstance(search, str) else f"heuristic {heuristic_fingerprint(search)}"
        for key, search in searches.items()
    }
    return [
        {
            "levelot": solver_fingerprint(),
            "project": contents[id(run.project)],
            "options": dict(run.project.options),
            "method": names[id(run.method.search)],
            "parameters": dict(run.method.parameters),
            "no_split": run.method.no_split,
            "sequential": run.method.sequential,
            "shortest": run.shortest,
            "time_limit": run.budget.time_limit,
            "iterations": run.budget.iterations,
            "seed": run.seed,
            "start_from": run.start_from and digest(json.dumps(dict(run.start_from.segments))),
            **({**asdict(run.variation), "ordinary": run.method.ordinary} if run.variation else {}),
        }
        for run in runs
    ]


def key_of(inputs: Inputs) -> str:
    return digest(json.dumps([FORMAT, inputs], sort_keys=True))


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = "it is a file" if folder.is_file() else error.strerror
        raise InputError(f"{folder}: cannot be used as a folder: {reason}") from None
    require_writable(folder / "run.json")


class Store:
    def __init__(self, folder: Path) -> None:
        make_folder(folder)
        self._folder = folder
        # The number of files that were there, and could not be trusted.
        self.damaged = 0

    def load(self, inputs: Inputs, run: Run) -> Outcome | None:
        """The stored run, or None when it is missing, damaged or out of date, and so has to be run."""
        if not (path := self._path(inputs)).exists():
            return None
        try:
            document = json.loads(path.read_bytes())
            outcome = _outcome_from(document)
            sound = document["format"] == FORMAT and key_of(document["inputs"]) == key_of(inputs)
            sound = sound and _is_whole(document) and _holds(outcome, run)
        except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            sound = False
        self.damaged += not sound
        return outcome if sound else None

    def save(self, inputs: Inputs, outcome: Outcome) -> None:
        assert outcome.plan is not None
        document = {
            "format": FORMAT,
            "inputs": inputs,
            "plan": plan_document(outcome.plan),
            "history": outcome.history,
            "notes": outcome.notes,
            **({"varied": asdict(outcome.varied)} if outcome.varied else {}),
        }
        write_text(self._path(inputs), _text({**document, "digest": digest(_text(document))}))

    def _path(self, inputs: Inputs) -> Path:
        return self._folder / f"{key_of(inputs)}.json"


def _text(document: dict[str, Any]) -> str:
    # A user's plan may hold NumPy's numbers.
    return json.dumps(document, default=lambda number: number.item()) + "\n"


def _outcome_from(document: dict[str, Any]) -> Outcome:
    return Outcome(
        plan=plan_from(document["plan"]),
        history=[Progress(*entry) for entry in document["history"]],
        notes=document["notes"],
        varied=Varied(**document["varied"]) if "varied" in document else None,
    )


def _is_whole(document: dict[str, Any]) -> bool:
    """The digest guards what no check can: times, proofs and means. The first release wrote none."""
    content = {key: value for key, value in document.items() if key != "digest"}
    return "digest" not in document or document["digest"] == digest(_text(content))


def _holds(outcome: Outcome, run: Run) -> bool:
    """Whether the plan passes the check on the run's own problem, whatever changes the plan records."""
    plan = outcome.plan
    assert plan is not None
    project = run.project_of(plan)
    verdict = check(project, replace(plan, options=project.options))
    is_true = not verdict.faults and bool(verdict.overloads) == (plan.status == "overloaded")
    is_measured = bool(outcome.varied) == bool(run.variation and plan.status != "overloaded")
    return is_true and is_measured and _claims_no_more_than_it_can(plan, run)


def _claims_no_more_than_it_can(plan: Plan, run: Run) -> bool:
    if plan.status == "optimal" and plan.lower_bound != plan.cost.total:
        return False
    return plan.lower_bound is None or run.method.search == "exact"
