"""What `solve` hands over: its files, which are checked before the search, and its printout."""

from __future__ import annotations

import os
import threading
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import levelot
from levelot._solving._signals import signals_set
from levelot.cli import _common as common
from levelot.cli._saving import Saved
from levelot.model._errors import InputError
from levelot.model._project import Project

if TYPE_CHECKING:
    from levelot.formats._write_back import WriteBack


def require_outputs(outputs: Sequence[Path], write_back: Path | None, inputs: Sequence[Path | None]) -> None:
    from levelot.report._write import RESULT_EXTENSIONS, result_files

    files = [file for path in outputs for file in result_files(path)]
    for file in files:
        common.require_output(file, RESULT_EXTENSIONS, inputs)
    targets: set[str] = set()
    for file in [*files, *([write_back] if write_back else [])]:
        if os.path.realpath(file) in targets:
            raise InputError(f"{file}: two of the outputs would be written to this file; choose another name")
        targets.add(os.path.realpath(file))


def require_model_fits(outputs: Sequence[Path], project: Project) -> None:
    if any(path.suffix.lower() == ".mps" for path in outputs):
        from levelot.exact._size import require_small_enough

        require_small_enough(project)


def read_project(file: Path, write_back: Path | None, **options: Any) -> tuple[Project, WriteBack | None]:
    if write_back is None:
        return levelot.read(file, **options), None
    from levelot.formats._write_back import WriteBack

    back = WriteBack(file, write_back, **options)
    return back.project, back


def hand_over(result: levelot.Result, outputs: Sequence[Path], back: WriteBack | None, quiet: bool) -> int:
    """Save, then print, and return the exit code. A file that fails does not stop the rest."""
    from levelot.report._terminal import print_result
    from levelot.results._summary import overload_account

    saved = _save(result, outputs, back)
    # A parameter that does not apply was warned of before the search.
    notes = [note for note in result.notes if not note.startswith("The parameter ")]
    common.print_notes(note for note in notes if not quiet or note.startswith("Warning: "))
    print_result(result, common.stdout)
    if saved.paths and not saved.errors and not quiet:
        common.tell("\nSaved ", ", ".join(map(str, saved.paths)))
    common.print_notes(note for note in saved.notes if not quiet or note.startswith("Warning: "))
    if account := overload_account(result):
        common.tell("\nOverloaded: ", "\n  ".join(account), "bold red")
    if saved.errors:
        common.print_error(saved.account_of_failure())
        return common.BAD_INPUT
    return common.NO_PLAN_FITS if account else 0


def _save(result: levelot.Result, outputs: Sequence[Path], back: WriteBack | None) -> Saved:
    """The plan file goes first, and no signal cuts the saving short: a scheduler may send several."""
    from levelot.report._write import result_files

    saved, write = Saved(), partial(levelot.write, result)
    with signals_set(threading.Event()):
        for path in sorted(outputs, key=lambda path: path.suffix.lower() != ".json"):
            saved.save(write, path, result_files)
        if back:
            saved.save(partial(back.save, result.project, result.plan), back.path, lambda path: [path])
    return saved
