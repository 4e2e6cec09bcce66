"""`levelot cpm`."""

import json
from typing import Annotated

import typer

from levelot.cli import _common as common
from levelot.cli._options import Reading
from levelot.model._changes import changed
from levelot.model._errors import InputError


def cpm(
    file: common.ProjectFile,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in periods.")] = False,
    deadline: Annotated[
        str | None,
        typer.Option("--deadline", metavar="WHEN", help="A number of periods, +5, +10% or a date."),
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Show each activity's early and late dates and its float."""
    from levelot.report._cpm_table import cpm_lines

    if deadline is not None and deadline.strip().lower() == "shortest":
        raise InputError("--deadline shortest needs a search; give it to `levelot solve`")
    found = changed(common.read_project(file, reading), deadline=deadline)
    if as_json:
        windows = [window._asdict() for window in found.cpm.windows]
        common.print_lines([json.dumps({"horizon": found.horizon, "activities": windows})])
    else:
        common.print_lines(cpm_lines(found, common.stdout.width if common.stdout.is_terminal else 200))
