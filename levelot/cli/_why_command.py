"""`levelot why`."""

from typing import Annotated

import typer

import levelot
from levelot.checking._check import schedule_faults
from levelot.cli import _common as common
from levelot.cli._options import Reading
from levelot.cli._recorded import naming_misfits, read_as_recorded, recorded_notes
from levelot.formats._json import dump
from levelot.model._changes import changed_as_recorded
from levelot.model._errors import InputError, shown, some, suggestion
from levelot.model._plan import schedule_of
from levelot.results._placements import placements
from levelot.results._words import labelled, printable

_JSON_KEYS = ("id", "reason", "because", "amount")


def why(
    file: common.ProjectFile,
    plan_file: common.PlanFile,
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help="Which activities. By default, all that moved."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the reasons as JSON.")] = False,
    *,
    reading: Reading,
) -> None:
    """Say why each activity starts after its early start, or is split.

    The reading options and changes that the plan records are repeated, unless one is given here.
    """
    from levelot.results._reasons import Reasons

    plan = levelot.read_plan(plan_file)
    found = read_as_recorded(file, plan, reading)
    with naming_misfits(file, plan_file):
        project = changed_as_recorded(found, plan.options, narrowed=False)
    names = {activity.id: activity.name for activity in project.activities}
    for id_ in ids or ():
        if id_ not in names:
            raise InputError(f"{file} has no activity {shown(id_)}{suggestion(id_, names)}")
    if faults := schedule_faults(project, plan):
        common.print_error(f"{plan_file} does not fit {file}: {some(faults, 3)}")
        raise typer.Exit(common.PLAN_FAILS)
    common.print_notes(recorded_notes(found, plan))

    reasons = Reasons(project, plan, placements(project, schedule_of(project, plan)))
    chosen = {id_: reasons.of(id_) for id_ in ids} if ids else {reason.id: reason for reason in reasons}
    if as_json:
        rows = [{key: getattr(reason, key) for key in _JSON_KEYS} for reason in chosen.values() if reason]
        common.print_lines([dump({"activities": rows}).rstrip()])
        return
    lines = [
        f"{printable(labelled(id_, names[id_]))}\n  {reason.why if reason else 'Is at its early start'}."
        for id_, reason in chosen.items()
    ]
    common.print_lines(lines or ["No activity is moved or split."])
