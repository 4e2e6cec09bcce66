"""What the experiment commands share: their options, their output, and how they end."""

from __future__ import annotations

import importlib.util
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from levelot.cli import _common as common
from levelot.cli._options import option
from levelot.model._errors import InputError, shown, suggestion
from levelot.results._words import aligned, counted

if TYPE_CHECKING:
    import pandas as pd

RUN_FAILS = 1
STORE = Path("levelot-runs")


TimeLimit = Annotated[float | None, option("--time-limit", "S", "Seconds for each run, on one core.")]
Iterations = Annotated[
    int | None, option("--iterations", "N", "Moves or evaluations for each run, for repeatable costs.")
]
Jobs = Annotated[int | None, option("--jobs", "N", "Runs at once. One for each core by default.")]
StoreFolder = Annotated[Path, option("--store", "FOLDER", "Where finished runs are kept and found.")]
Cluster = Annotated[str | None, option("--cluster", "ADDRESS", "Run on this Dask scheduler's workers.")]
Outputs = Annotated[
    list[Path] | None,
    option(
        "--out",
        "PATH",
        "A table (.csv, .md, .tex), a figure (.png, .svg, .pdf), or a folder for all of them. Repeatable.",
    ),
]


def method_named(name: str) -> Any:
    """One of our methods as it is, or the user's function for FILE.py:FUNCTION."""
    file, colon, function = name.rpartition(":")
    if name.endswith(".py"):
        raise InputError(f"--method {shown(name)}: name the function too, as in {name}:search")
    if not (colon and file.endswith(".py")):
        return name
    names = _names_in(Path(file))
    if not callable(names.get(function)):
        raise InputError(f"{file}: it has no function {shown(function)}{suggestion(function, names)}")
    return names[function]


@contextmanager
def users_errors(method: Any) -> Iterator[None]:
    """An error in the user's function becomes a message with its line."""
    try:
        yield
    except Exception as error:
        if not callable(method):
            raise
        raise InputError(_with_its_line(error)) from None


def _with_its_line(error: Exception) -> str:
    from levelot.experiments._runs import failure, users_line

    return failure(error, users_line(error)).error


def _names_in(file: Path) -> dict[str, Any]:
    """The module is forgotten once it has loaded, so that workers are sent its code and need no copy."""
    spec = importlib.util.spec_from_file_location("levelot_user_heuristic", file)
    if not (spec and spec.loader and file.is_file()):
        raise InputError(f"{file}: there is no such file")
    sys.path.append(str(file.resolve().parent))
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    try:
        # From its text, since cached bytecode misses an edit of the same length within the same second.
        exec(compile(file.read_bytes(), str(file), "exec", dont_inherit=True), vars(module))
    except Exception as error:
        raise InputError(f"{file}: it fails to load: {_with_its_line(error)}") from None
    finally:
        del sys.modules[spec.name]
    return vars(module)


def _is_folder(path: Path) -> bool:
    return path.is_dir() or not path.suffix


def require_outputs(
    paths: Iterable[Path] | None, inputs: Sequence[Path | None], folder_files: Sequence[str]
) -> None:
    """Refuse a bad output before any run. `folder_files` name the tables that a folder will get."""
    from levelot.experiments._saving import FIGURE_EXTENSIONS, TABLE_EXTENSIONS
    from levelot.experiments._store import make_folder

    for path in sorted(paths or (), key=_is_folder, reverse=True):
        if _is_folder(path):
            make_folder(path)
            for name in folder_files:
                common.require_output(path / f"{name}.csv", TABLE_EXTENSIONS, inputs)
        else:
            common.require_output(path, TABLE_EXTENSIONS + FIGURE_EXTENSIONS, inputs)


def write_outputs(
    paths: Iterable[Path] | None, tables: Mapping[str, pd.DataFrame], draw: Callable[[], Mapping[str, Any]]
) -> None:
    """A file gets the first table or the first figure, and a folder gets everything."""
    from levelot.experiments._saving import TABLE_EXTENSIONS, save, save_all

    for path in paths or ():
        if _is_folder(path):
            save_all({**tables, **draw()}, path)
        else:
            save(next(iter((tables if path.suffix.lower() in TABLE_EXTENSIONS else draw()).values())), path)
        common.tell("Wrote ", path)


def print_table(table: pd.DataFrame) -> None:
    """Long titles take two lines. Rows are never cut or wrapped, so that a script can read them."""
    from levelot.experiments._markup import columns_of

    columns = columns_of(table.drop(columns="error", errors="ignore"))
    rows = zip(*([*_stacked(column.title), *column.cells] for column in columns), strict=True)
    layout = "".join("r" if column.numeric else "l" for column in columns)
    common.print_lines(filter(None, aligned(list(rows), layout)))


def _stacked(title: str) -> tuple[str, str]:
    """A title with a dot is a name from the user's project, and stays as it is."""
    if "." in title:
        return "", title
    upper, _, lower = title.replace("_percent", " %").rpartition("_")
    return upper.replace("_", " "), lower


@contextmanager
def resumable(store: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: common.print_notes([f"Warning: {message}"])
            yield
    except KeyboardInterrupt:
        common.tell("Interrupted. ", f"Finished runs are in {store}; the same command goes on from there.")
        raise typer.Exit(common.INTERRUPTED) from None


def conclude(table: pd.DataFrame, store: Path) -> None:
    """Tell how the runs went, and leave with the exit code for it."""
    tally = table.attrs
    common.print_notes(tally["notes"])
    errors = Counter(tally["errors"]) or Counter(filter(None, table["error"]))
    for error, count in errors.most_common(10):
        common.tell(f"Failed {count} times: " if count > 1 else "Failed: ", error, "bold red")
    common.tell(
        "", f"{counted(tally['runs'], 'run')}: {tally['reused']} taken from {store}, {errors.total()} failed."
    )
    if errors:
        raise typer.Exit(RUN_FAILS)
    if "status" in table and (table["status"] == "overloaded").all():
        common.tell("", "No run found a plan that fits the limits.")
        raise typer.Exit(common.NO_PLAN_FITS)
