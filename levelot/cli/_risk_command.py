"""`levelot risk`."""

import shutil
from pathlib import Path
from typing import Annotated

import typer

import levelot
from levelot.cli import _common as common
from levelot.cli._options import Reading
from levelot.cli._recorded import read_as_recorded, recorded_notes
from levelot.formats._files import write_text
from levelot.formats._json import dump
from levelot.model._changes import changed_as_recorded
from levelot.model._errors import located
from levelot.model._plan import Plan
from levelot.model._project import Project
from levelot.results._risk import Risk
from levelot.results._risk_summary import risk_document, risk_lines
from levelot.results._words import printable
from levelot.risk._settings import DEFAULT_RUNS, check_draws, factors_from

_EXTENSIONS = (".json", ".html", ".xlsx")


def risk(
    file: common.ProjectFile,
    plan_file: common.PlanFile,
    spread: Annotated[
        str | None,
        typer.Option(
            metavar="A,B",
            help="Durations without a range of their own vary from A to B times the plan's, as in 0.85,1.35. "
            "`file` uses only the project's ranges. By default, what the plan was solved with, or `file`.",
        ),
    ] = None,
    runs: Annotated[
        int, typer.Option(metavar="N", help="How many sets of durations to draw.")
    ] = DEFAULT_RUNS,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed draws the same durations.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")] = False,
    out: Annotated[
        list[Path] | None,
        typer.Option(
            "--out", "-o", metavar="FILE", help="Write .json, .html or .xlsx. Repeatable.", readable=False
        ),
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Carry a plan out under durations that vary, beside the early-start plan.

    The reading options and changes that the plan records are repeated, unless one is given here.
    """
    from levelot.risk._simulate import fitted, simulate

    factors_from(spread)
    check_draws(runs, seed)
    for path in out or ():
        common.require_output(path, _EXTENSIONS, [file, plan_file, reading.get("costs")])
    plan = levelot.read_plan(plan_file)
    found = read_as_recorded(file, plan, reading)
    with located(plan_file):
        found = changed_as_recorded(found, plan.options, narrowed=False)
        outcome = simulate(found, plan, spread=spread, runs=runs, seed=seed)
    common.print_notes([*recorded_notes(found, plan), *outcome.notes])
    for path in out or ():
        common.print_notes(_write(found, fitted(found, plan)[0], outcome, path))
        common.tell("Wrote ", path)
    if as_json:
        common.print_lines([dump(risk_document(outcome)).rstrip()])
    else:
        common.print_lines(
            [printable(found.name), *risk_lines(found, outcome, shutil.get_terminal_size((110, 0))[0])]
        )


def _write(project: Project, plan: Plan, outcome: Risk, path: Path) -> list[str]:
    from levelot.evaluation._plans import early_start_plan

    if path.suffix.lower() == ".json":
        write_text(path, dump(risk_document(outcome)))
        return []
    early = early_start_plan(project)
    result = levelot.Result(project=project, plan=plan, early_start=early, notes=outcome.notes, risk=outcome)
    return levelot.write(result, path)
