"""What the commands share: the consoles, the reading options, and the checks of output files.

A command reports bad input by raising InputError. The application turns that into a message and exit 2.
"""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.text import Text

import levelot
from levelot.formats._files import require_writable
from levelot.model._errors import InputError, shown
from levelot.model._project import Project
from levelot.results._words import printable

PLAN_FAILS, BAD_INPUT, NO_PLAN_FITS, INTERRUPTED = 1, 2, 3, 130

# Results go to `stdout`, all else to `stderr`. Markup is off, so that a name like [red] stays text.
stdout = Console(markup=False, emoji=False, highlight=False)
stderr = Console(markup=False, emoji=False, highlight=False, stderr=True)

ProjectFile = Annotated[
    Path,
    typer.Argument(
        metavar="PROJECT", help="A .json, .csv, .xlsx, .xer, .xml, .mpp, .sm or .rcp file.", readable=False
    ),
]
PeriodOption = Annotated[
    str | None,
    typer.Option("--period", metavar="GRAIN", help="A period is an hour, day or week."),
]
ProjectOption = Annotated[
    str | None,
    typer.Option("--project", metavar="NAME", help="Which of the file's projects or sheets."),
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="FIELD=HEADER",
        help="The table column that holds a field, as in duration=Days. Repeatable.",
    ),
]
EncodingOption = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="The file's encoding, such as cp1252."),
]
CalendarsOption = Annotated[
    str | None,
    typer.Option("--calendars", metavar="WHICH", help="all, or main to put all work on the project's own."),
]
ObjectiveOption = Annotated[
    str | None,
    typer.Option("--objective", metavar="NAME", help="peak or squares, in place of crew changes."),
]
KeepFloatOption = Annotated[
    str | None,
    typer.Option("--keep-float", metavar="N|P%", help="Float that each activity leaves unused."),
]
SpreadOption = Annotated[
    str | None,
    typer.Option(
        "--spread", metavar="A,B", help="Durations vary between these factors, as in 0.85,1.35, or: file."
    ),
]
MaxSlipOption = Annotated[
    str | None,
    typer.Option("--max-slip", metavar="N|P%", help="With --spread: how much later the P80 finish may be."),
]
CostsOption = Annotated[
    Path | None,
    typer.Option(
        "--costs",
        metavar="SHEET",
        help="A cost sheet, as `levelot costs` writes it.",
        readable=False,
    ),
]


def read_project(
    path: Path,
    period: str | None = None,
    project: str | None = None,
    column: Sequence[str] | None = None,
    encoding: str | None = None,
    costs: Path | None = None,
    calendars: str | None = None,
    *,
    quiet: bool = False,
) -> Project:
    """Read a project with the reading options, and print the account of the import."""
    found = levelot.read(path, **reading_options(period, project, column, encoding, costs, calendars))
    if not quiet:
        print_notes(found.notes)
    return found


def reading_options(
    period: str | None,
    project: str | None,
    column: Sequence[str] | None,
    encoding: str | None,
    costs: Path | None,
    calendars: str | None,
) -> dict[str, Any]:
    """Those that were given, as `levelot.read` takes them."""
    given = {"period": period, "project": project, "columns": columns_from(column), "encoding": encoding}
    return {name: v for name, v in (given | {"costs": costs, "calendars": calendars}).items() if v}


def columns_from(column: Sequence[str] | None) -> dict[str, str]:
    return assignments(column, "--column", "FIELD=HEADER, such as duration=Days")


def assignments(given: Iterable[str] | None, flag: str, form: str) -> dict[str, str]:
    """Split each NAME=VALUE of a repeated option."""
    values = {}
    for assignment in given or ():
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not (name and equals and value):
            raise InputError(f"{flag} {shown(assignment)}: write it as {form}")
        values[name] = value
    return values


def require_output(path: Path, extensions: Sequence[str], inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before any work is done, a file of the wrong kind, one that cannot be written, or an input."""
    if path.suffix.lower() not in extensions:
        raise InputError(
            f"{path}: the extension picks the format, and must be one of {', '.join(extensions)}"
        )
    require_writable(path)
    for source in inputs:
        if source and path.exists() and source.exists() and path.samefile(source):
            raise InputError(f"{path}: this would overwrite the input {source}; choose another name")


def print_lines(lines: Iterable[str]) -> None:
    """Plain lines on standard output. This is far quicker than the console for a long list."""
    sys.stdout.write("".join(f"{line}\n" for line in lines))


def print_error(error: object) -> None:
    tell("Error: ", error, "bold red")


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        if note.startswith("Warning: "):
            tell("Warning: ", note.removeprefix("Warning: "), "bold yellow")
        else:
            tell("Note: ", note, "dim")


def tell(label: str, message: object, style: str = "") -> None:
    """One message on standard error. It is not wrapped, so that a script can search it."""
    lines = "\n".join(map(printable, str(message).split("\n")))
    stderr.print(Text.assemble((label, style), lines), soft_wrap=True)
