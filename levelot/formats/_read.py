"""Open a project in any format that we read."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from levelot.formats._amend import amended
from levelot.formats._default_costs import with_default_costs
from levelot.formats._files import read_bytes
from levelot.formats._source import Source
from levelot.model._calendar import GRAINS
from levelot.model._errors import InputError, located, shown
from levelot.model._project import Project
from levelot.model._readings import UNRECORDED, Origin, ReadOptions


class _Reader(NamedTuple):
    # It has `read_project(source: Source) -> Project`, and is imported only when it is needed.
    module: str
    options: tuple[str, ...]


_DATED = ("period", "calendars", "defaults")
_READERS = {
    ".json": _Reader("_project_json", ("encoding",)),
    **dict.fromkeys((".csv", ".tsv", ".txt"), _Reader("_tables._reading", (*_DATED, "columns", "encoding"))),
    **dict.fromkeys((".xlsx", ".xlsm"), _Reader("_tables._reading", (*_DATED, "columns", "project"))),
    **dict.fromkeys((".sm", ".mm", ".rcp"), _Reader("_psplib", ("encoding", "defaults"))),
    ".xer": _Reader("_xer", (*_DATED, "project", "encoding")),
    ".xml": _Reader("_mpxj", (*_DATED, "project", "encoding")),
    **dict.fromkeys((".mpp", ".pmxml"), _Reader("_mpxj", (*_DATED, "project"))),
    **dict.fromkeys((".mpx", ".gan", ".pod"), _Reader("_mpxj", _DATED)),
}
# These may hold a plan that we wrote back.
_PLANNING_FILES = (".xer", ".xml", ".pmxml", ".mpp", ".mpx", ".gan", ".pod")
# A project records these even when they are not given, so that its plans say how it was read.
_ALWAYS_RECORDED = {"calendars": Source.calendars, "defaults": 2}
_ADVICE = {
    **dict.fromkeys((".xls", ".xlsb", ".ods", ".numbers"), "save it as .xlsx or .csv"),
    **dict.fromkeys((".mpt", ".pp", ".planner"), "export it as MS Project XML"),
    **dict.fromkeys((".zip", ".gz", ".7z", ".rar"), "unpack it first"),
    ".pdf": "export the schedule from the program that printed it",
}


def read(
    path: str | PathLike[str],
    *,
    period: str | None = None,
    project: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    costs: str | PathLike[str] | None = None,
    calendars: str | None = None,
    defaults: int | None = None,
) -> Project:
    """Read a project. The extension picks the format, and the project's `notes` account for the import.

    `period` is "hour", "day" or "week". `project` picks one of a file's projects, or a workbook's sheet.
    `columns` maps a field, such as "duration", to a table's header, column letter or column number.
    `costs` is a cost sheet to apply. `calendars` is "all", or "main" to put all work on the project's own.
    `defaults` is 2, or 1 for the default costs that charge neither delay nor release at the end.
    An option that the format has no use for is an error.
    """
    given = {"period": period, "project": project, "columns": dict(columns or {}), "encoding": encoding}
    options: dict[str, Any] = {name: value for name, value in given.items() if value}
    options |= {name: v for name, v in (("calendars", calendars), ("defaults", defaults)) if v is not None}
    return read_with(_read_source, Path(path), costs, **options)


def read_with(
    reader: Callable[[Source], Project], file: Path, costs: str | PathLike[str] | None = None, **options: Any
) -> Project:
    """As `read`, for a `reader` that keeps hold of what it opens."""
    with located(file):
        _require_fitting(file, options)
        data = read_bytes(file)
    open_options = [n for n in _ALWAYS_RECORDED if n in _reader_of(file).options and n not in options]
    options = {name: _ALWAYS_RECORDED[name] for name in open_options} | options
    return _project_in(reader, file, data, None if costs is None else Path(costs), open_options, **options)


def implied_options(path: str | PathLike[str], recorded: Mapping[str, Any]) -> dict[str, Any]:
    """The `calendars` and `defaults` to read a file with, for a plan that records these options."""
    reader = _READERS.get(Path(path).suffix.lower())
    taken = reader.options if reader else ()
    return {name: recorded.get(name, value) for name, value in UNRECORDED.items() if name in taken}


def _read_source(source: Source) -> Project:
    module = import_module(f"levelot.formats.{_reader_of(source.path).module}")
    if source.path.suffix.lower() in _PLANNING_FILES:
        from levelot.formats._write_back import lifted

        source = lifted(source)
    return module.read_project(source)


def _project_in(
    reader: Callable[[Source], Project],
    file: Path,
    data: bytes,
    costs: Path | None,
    open_options: Sequence[str],
    **options: Any,
) -> Project:
    with located(file):
        _require_valid(options)
        source = Source(file, data, **{name: v for name, v in options.items() if name != "defaults"})
        found = reader(source)
    if "defaults" in options:
        found = with_default_costs(found, source.notes, source.stated, version=options["defaults"])
    found = amended(found, notes=tuple(source.notes), options=options)
    if costs is not None:
        from levelot.formats._cost_sheet import with_cost_sheet

        found = with_cost_sheet(found, costs)
        costs = costs.absolute()
        found = amended(found, options=options | {"costs": str(costs)})
    if not open_options:
        return found
    remembered = ReadOptions(found.options)
    read_again = partial(_project_in, _read_source, file, data, costs, open_options, **options)
    remembered.origin = Origin(found, open_options, read_again)
    return amended(found, options=remembered)


def _reader_of(file: Path) -> _Reader:
    return _READERS[file.suffix.lower()]


def _require_fitting(file: Path, options: Mapping[str, Any]) -> None:
    extension = file.suffix.lower()
    if file.is_dir():
        raise InputError("this is a folder; a project file is needed here")
    if extension in _ADVICE:
        raise InputError(f"levelot does not read {extension} files; {_ADVICE[extension]}")
    if extension not in _READERS:
        raise InputError(f"unknown kind of file; the extension must be one of {', '.join(_READERS)}")
    for name in options:
        if name not in _READERS[extension].options:
            takers = ", ".join(other for other, reader in _READERS.items() if name in reader.options)
            flag = "--column" if name == "columns" else f"--{name}"
            raise InputError(f"{flag} does not apply to a {extension} file; it is for {takers}")


def _require_valid(options: Mapping[str, Any]) -> None:
    if options.get("period", "day") not in GRAINS:
        raise InputError(f"--period is {shown(options['period'])}; it must be hour, day or week")
    if options.get("calendars", "all") not in ("all", "main"):
        raise InputError(f"--calendars is {shown(options['calendars'])}; it must be all or main")
    if type(version := options.get("defaults", 2)) is not int or version not in (1, 2):
        raise InputError(f"defaults is {shown(version)}; it must be 1 or 2")
