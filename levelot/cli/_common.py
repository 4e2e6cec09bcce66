"""What the commands share: the consoles, and the checks of output files.

A command reports bad input by raising InputError. The application turns that into a message and exit 2.
"""

import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.text import Text

import levelot
from levelot.formats._files import require_writable
from levelot.model._errors import InputError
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
PlanFile = Annotated[Path, typer.Argument(metavar="PLAN", help="A .json plan.", readable=False)]


def read_project(path: Path, reading: Mapping[str, Any], *, brief: bool = False) -> Project:
    """Read a project, and print the account of the import."""
    found = levelot.read(path, **reading)
    print_notes(in_brief(found.notes, "`levelot cpm` prints them") if brief else found.notes)
    return found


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


def in_brief(notes: Sequence[str], how_to_see: str) -> list[str]:
    """Notes on reading are long, and the same each week. Warnings stay, and one line counts the rest."""
    warnings = [note for note in notes if note.startswith("Warning: ")]
    if (rest := len(notes) - len(warnings)) <= 1:
        return list(notes)
    return [*warnings, f"{rest:,} notes tell what was read and assumed; {how_to_see}."]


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
