"""The commands that write a project or its costs: `example`, `convert` and `costs`."""

from pathlib import Path
from typing import Annotated

import typer

import levelot
from levelot.cli import _common as common
from levelot.cli._options import Reading
from levelot.formats._convert import PROJECT_EXTENSIONS, write_project

_EXAMPLES = "leveling, irlls-c, irlls-v, or the P6 schedules warehouse and warehouse-update."


def example(
    name: Annotated[str, typer.Argument(metavar="NAME", help=_EXAMPLES)] = "irlls-v",
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="FILE", help="Save as .json, .csv, .xlsx, .xml or .xer.", readable=False
        ),
    ] = None,
) -> None:
    """Print an example project as JSON, or save it to fill in."""
    from levelot.formats._examples import example_file
    from levelot.formats._files import replacing
    from levelot.formats._project_json import project_text

    own = example_file(name)
    if out is None:
        common.print_lines(project_text(levelot.example(name)).splitlines())
        return
    common.require_output(out, (*PROJECT_EXTENSIONS, *[".xer"] * own.name.endswith(".xer")))
    if out.suffix.lower() == ".xer":
        with replacing(out) as scratch:
            scratch.write_bytes(own.read_bytes())
        _saved(out, [])
    else:
        _saved(out, write_project(levelot.example(name), out))


def convert(
    file: common.ProjectFile,
    out: Annotated[
        Path, typer.Argument(metavar="OUT", help="A .json, .csv, .xlsx, .xml or .mps file.", readable=False)
    ],
    *,
    reading: Reading,
) -> None:
    """Write a project in another format."""
    common.require_output(out, PROJECT_EXTENSIONS, [file, reading.get("costs")])
    _saved(
        out,
        write_project(common.read_project(file, reading), out),
    )


def costs(
    file: common.ProjectFile,
    out: Annotated[
        Path, typer.Option("--out", metavar="FILE", help="An .xlsx or .csv file.", readable=False)
    ],
    *,
    reading: Reading,
) -> None:
    """Write the costs and limits as a sheet to edit, for --costs."""
    from levelot.formats._cost_sheet import COST_SHEET_EXTENSIONS, write_cost_sheet

    common.require_output(out, COST_SHEET_EXTENSIONS, [file, reading.get("costs")])
    write_cost_sheet(common.read_project(file, reading), out)
    _saved(out, [f"Edit it, and give it to the other commands as --costs {out}"])


def _saved(path: Path, notes: list[str]) -> None:
    common.tell("Saved ", path)
    common.print_notes(notes)
