"""Write a table or a figure in the format that a file's extension names, and read runs again."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

import levelot
from levelot.experiments._markup import flat, latex, markdown, title_of
from levelot.experiments._store import make_folder
from levelot.formats._files import read_bytes, replacing, write_text
from levelot.formats._json import FORMAT, parse
from levelot.formats._plan_json import plan_document, plan_from
from levelot.formats._tables._writing import write_csv
from levelot.formats._text import decode
from levelot.model._errors import InputError, located
from levelot.model._plan import Plan
from levelot.results._record import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TABLE_EXTENSIONS = (".csv", ".md", ".tex")
FIGURE_EXTENSIONS = (".png", ".svg", ".pdf")

# Text stays text in SVG and PDF, and the same figure gives the same bytes.
_PRINT_SETTINGS: Any = {"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "levelot"}
_UNDATED: dict[str, Any] = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


def save(item: pd.DataFrame | Figure, *paths: str | PathLike[str]) -> None:
    """Write a table as .csv, .md or .tex, or a figure as .png, .svg or .pdf. Only CSV keeps every digit.

    The table of `compare` can also be written as .json, with its plans and histories, for `load`.
    """
    files = [Path(path) for path in paths]
    for file in files:
        if file.suffix.lower() not in (extensions := _extensions(item)):
            kind = "table" if isinstance(item, pd.DataFrame) else "figure"
            raise InputError(f"{file}: a {kind} can be written as {', '.join(extensions)}")
    for file in files:
        if isinstance(item, pd.DataFrame):
            _save_table(item, file)
        else:
            _save_figure(item, file)


def save_all(items: Mapping[str, pd.DataFrame | Figure], folder: Path) -> None:
    """Each item in each of its formats."""
    make_folder(folder)
    for name, item in items.items():
        save(item, *(folder / f"{name}{extension}" for extension in _extensions(item)))


def load(path: str | PathLike[str]) -> pd.DataFrame:
    """The table of `compare` that `save` wrote as .json, with its plans and histories."""
    with located(path):
        document = parse(decode(read_bytes(Path(path)), None, []))
        try:
            runs = pd.DataFrame([_run_from(run) for run in document["runs"]]).astype(document["types"])
            runs.attrs = document["tally"]
        except InputError:
            raise
        except (KeyError, TypeError, ValueError, AttributeError):
            raise InputError("this is no table of runs, such as compare saves as runs.json") from None
    return runs


def _extensions(item: pd.DataFrame | Figure) -> tuple[str, ...]:
    if not isinstance(item, pd.DataFrame):
        return FIGURE_EXTENSIONS
    return TABLE_EXTENSIONS + (".json",) * ({"plan", "history"} <= set(item))


def _runs_text(runs: pd.DataFrame) -> str:
    document = {
        "format": FORMAT,
        "version": levelot.__version__,
        "tally": runs.attrs,
        "types": {name: str(kind) for name, kind in runs.select_dtypes(["number", "bool"]).dtypes.items()},
        "runs": [{name: _stored(value) for name, value in run.items()} for run in runs.to_dict("records")],
    }
    # A user's plan may hold NumPy's numbers.
    return json.dumps(document, default=lambda number: number.item()) + "\n"


def _stored(value: Any) -> Any:
    """JSON has no NaN or infinity. As text, they come back with their column's type."""
    if isinstance(value, Plan):
        return plan_document(value)
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _run_from(run: dict[str, Any]) -> dict[str, Any]:
    history = tuple(Progress(*entry) for entry in run["history"])
    return run | {"plan": run["plan"] and plan_from(run["plan"]), "history": history}


def _save_table(table: pd.DataFrame, file: Path) -> None:
    if file.suffix.lower() == ".json":
        write_text(file, _runs_text(table))
    elif file.suffix.lower() == ".csv":
        plain = flat(table).astype(object)
        rows = plain.where(plain.notna(), None).itertuples(index=False, name=None)
        write_csv(file, [title_of(name) for name in plain.columns], rows)
    else:
        write_text(file, markdown(table) if file.suffix.lower() == ".md" else latex(table))


def _save_figure(figure: Figure, file: Path) -> None:
    import matplotlib

    with matplotlib.rc_context(_PRINT_SETTINGS), replacing(file) as scratch:
        figure.savefig(scratch, dpi=300, metadata=_UNDATED.get(file.suffix.lower()))
