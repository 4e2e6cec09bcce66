"""`levelot solve`."""

from __future__ import annotations

import warnings
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import levelot
from levelot.cli import _common as common
from levelot.cli._experiment_common import method_named, users_errors
from levelot.cli._options import Deadline, MaxSlip, Planning, Reading, assignments, option
from levelot.cli._outputs import hand_over, read_project, require_model_fits, require_outputs
from levelot.cli._recorded import earlier_reading_notes, unrepeated_notes
from levelot.model._errors import InputError, shown
from levelot.model._limits import default_time_limit

_TO_SEE_NOTES = "--notes prints them, and an .html or .xlsx --out keeps them"

_Out = Annotated[
    list[Path] | None,
    option("--out", "FILE", "Save as .json, .html, .xlsx, .csv, .xml or .mps. Repeatable."),
]
_WriteBack = Annotated[
    Path | None,
    option("--write-back", "FILE", "Save a copy of the P6 or MS Project file with the plan in it."),
]
_Quiet = Annotated[bool, option("--quiet", None, "Show no progress or notes.")]
_Notes = Annotated[bool, option("--notes", None, "Print every note on how the project was read.")]
_Method = Annotated[
    str,
    option(
        "--method", "NAME", "auto, sa, ga, pso-sa, exact, plain-ga, plain-pso, plain-sa or FILE.py:FUNCTION."
    ),
]
_TimeLimit = Annotated[
    float | None, option("--time-limit", "SECONDS", "How long to search. The default fits the project.")
]
_Iterations = Annotated[int | None, option("--iterations", "N", "Stop after N moves, for a repeatable run.")]
_Target = Annotated[float | None, option("--target", "COST", "Stop at a plan that costs no more.")]
_Stagnation = Annotated[
    str | None, option("--stagnation", "SECONDS|Nit", "Stop after so long without a better plan.")
]
_Seed = Annotated[int, option("--seed", "N", "The seed of the random numbers.")]
_Jobs = Annotated[int | None, option("--jobs", "N", "How many cores to use.")]
_StartFrom = Annotated[Path | None, option("--start-from", "PLAN", "A .json plan to improve on.")]
_Replan = Annotated[Path | None, option("--replan", "PLAN", "An earlier .json plan to stay near.")]
_Freeze = Annotated[str | None, option("--freeze", "DATE", "With --replan: what starts by then stays.")]
_MovePenalty = Annotated[
    float | None, option("--move-penalty", "FACTOR", "With --replan: above 1 moves less, below 1 more.")
]
_Parameters = Annotated[
    list[str] | None, option("--param", "NAME=VALUE", "Override a parameter of the method. Repeatable.")
]


def solve(
    file: common.ProjectFile,
    out: _Out = None,
    write_back: _WriteBack = None,
    quiet: _Quiet = False,
    notes: _Notes = False,
    method: _Method = "auto",
    time_limit: _TimeLimit = None,
    iterations: _Iterations = None,
    target: _Target = None,
    stagnation: _Stagnation = None,
    seed: _Seed = 0,
    jobs: _Jobs = None,
    start_from: _StartFrom = None,
    replan: _Replan = None,
    freeze: _Freeze = None,
    move_penalty: _MovePenalty = None,
    max_slip: MaxSlip = None,
    parameters: _Parameters = None,
    deadline: Deadline = None,
    *,
    planning: Planning,
    reading: Reading,
) -> None:
    """Find the cheapest schedule and orders."""
    from levelot.cli._progress import Watcher
    from levelot.formats._read import implied_options

    outputs = list(dict.fromkeys(out or ()))
    require_outputs(outputs, write_back, inputs=[file, reading.get("costs")])
    overrides = _parameters(parameters)
    starting_plan, earlier_plan = (levelot.read_plan(path) if path else None for path in (start_from, replan))
    implied = implied_options(file, starting_plan.options) if starting_plan else {}
    given, back = read_project(file, write_back, **implied | reading)
    require_model_fits(outputs, given)
    if notes or not quiet:
        account = given.notes if notes else common.in_brief(given.notes, _TO_SEE_NOTES)
        common.print_notes([*account, *earlier_reading_notes(given), *(back.notes if back else ())])

    unsplit_for_p6 = bool(back and not back.holds_splits and not planning["no_split"])
    unstated = time_limit is None and iterations is None
    watcher = Watcher(common.stderr, default_time_limit(given, method) if unstated else time_limit)
    search = method_named(method)
    with nullcontext() if quiet else watcher.showing(), warnings.catch_warnings(), users_errors(search):
        warnings.filterwarnings("always", category=UserWarning, module=__name__)
        warnings.showwarning = lambda message, *_: common.print_notes([f"Warning: {message}"])
        result = levelot.solve(
            given,
            method=search,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            jobs=jobs,
            deadline=deadline,
            target=target,
            stagnation=stagnation,
            start_from=starting_plan,
            replan=earlier_plan,
            freeze=freeze,
            move_penalty=move_penalty,
            max_slip=max_slip,
            parameters=overrides,
            on_progress=None if quiet else watcher.on_progress,
            on_stage=None if quiet else watcher.on_stage,
            **planning | {"no_split": planning["no_split"] or unsplit_for_p6},
        )
    if back and (scheduled := back.as_scheduled(result)) is not result:
        from levelot._solving.replanning._account import restated

        result = restated(scheduled, earlier_plan)
    if unsplit_for_p6:
        plan = replace(result.plan, options={**result.plan.options, "unsplit_for_p6": True})
        result = replace(result, plan=plan)
    if earlier_plan and not quiet:
        common.print_notes(unrepeated_notes(earlier_plan, result.plan))
    raise typer.Exit(hand_over(result, outputs, back, quiet))


def _parameters(parameters: list[str] | None) -> dict[str, float | str]:
    found: dict[str, float | str] = {}
    for name, text in assignments(parameters, "--param", "NAME=VALUE").items():
        if name == "solver":
            found[name] = text
            continue
        try:
            value = 0.0 if text.lower() in ("off", "false", "no") else float(text)
        except ValueError:
            raise InputError(f"--param {name} is {shown(text)}; it must be a number") from None
        found[name] = int(value) if value.is_integer() else value
    return found
