"""The options that several commands share. Each group reaches a command as one value."""

import inspect
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, get_args, get_type_hints

import typer

from levelot.model._errors import InputError, shown
from levelot.model._set_values import parse_assignments


def option(flag: str, metavar: str | None, text: str) -> Any:
    # Files are checked when they are opened, with better messages than Typer's.
    return typer.Option(flag, metavar=metavar, help=text, readable=False)


def assignments(given: Iterable[str] | None, flag: str, form: str) -> dict[str, str]:
    """Split each NAME=VALUE of a repeated option."""
    values = {}
    for assignment in given or ():
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not (name and equals and value):
            raise InputError(f"{flag} {shown(assignment)}: write it as {form}")
        values[name] = value
    return values


def _reading(
    period: Annotated[str | None, option("--period", "GRAIN", "A period is an hour, day or week.")] = None,
    project: Annotated[
        str | None, option("--project", "NAME", "Which of the file's projects or sheets, or all of P6's.")
    ] = None,
    column: Annotated[
        list[str] | None,
        option("--column", "FIELD=HEADER", "The column that holds a field, as in duration=Days. Repeatable."),
    ] = None,
    encoding: Annotated[str | None, option("--encoding", "NAME", "The file's, such as cp1252.")] = None,
    costs: Annotated[
        Path | None, option("--costs", "SHEET", "A cost sheet, as `levelot costs` writes it.")
    ] = None,
    calendars: Annotated[
        str | None, option("--calendars", "WHICH", "all, or main to put all work on the project's own.")
    ] = None,
) -> dict[str, Any]:
    columns = assignments(column, "--column", "FIELD=HEADER, such as duration=Days")
    given = {"period": period, "project": project, "columns": columns, "encoding": encoding}
    return {name: v for name, v in (given | {"costs": costs, "calendars": calendars}).items() if v}


def _planning(
    limit: Annotated[
        list[str] | None,
        option("--limit", "ID=N", "At most N of a resource, from the data date on. Repeatable."),
    ] = None,
    capacities: Annotated[
        bool, option("--capacities", None, "Keep the capacities that an imported file states.")
    ] = False,
    values: Annotated[
        list[str] | None,
        option("--set", "ID.FIELD=VALUE", "Change a value, as in R3.holding_cost=50. Repeatable."),
    ] = None,
    no_split: Annotated[bool, option("--no-split", None, "Split no activity.")] = False,
    sequential: Annotated[
        bool, option("--sequential", None, "Level first, and size the orders afterwards.")
    ] = False,
    objective: Annotated[
        str | None, option("--objective", "NAME", "peak or squares, in place of crew changes.")
    ] = None,
    keep_float: Annotated[
        str | None, option("--keep-float", "N|P%", "Float that each activity leaves unused.")
    ] = None,
    max_shift: Annotated[
        str | None, option("--max-shift", "N|none", "The most periods that an activity may end late.")
    ] = None,
    only: Annotated[
        list[str] | None,
        option("--only", "NAME", "Move only this WBS element's or resource's work. Repeatable."),
    ] = None,
    until: Annotated[
        str | None, option("--until", "DATE", "Move only work whose early start is by then.")
    ] = None,
    pin: Annotated[
        list[str] | None,
        option("--pin", "ID=DATE", "Start an activity on a date, or in a period. Repeatable."),
    ] = None,
    crew_range: Annotated[
        str | None, option("--crew-range", "A,B", "Crews may be resized between these factors: 0.7,1.5.")
    ] = None,
    mobilisation: Annotated[
        str | None,
        option("--mobilisation", "DAYS", "Use the file's rates; a crew's coming or going costs DAYS."),
    ] = None,
    spread: Annotated[
        str | None,
        option("--spread", "A,B", "Durations vary between these factors, as in 0.85,1.35, or: file."),
    ] = None,
) -> dict[str, Any]:
    return {
        "limit": assignments(limit, "--limit", "ID=N, such as Carpenters=12"),
        "capacities": capacities,
        "set": parse_assignments(values or ()),
        "no_split": no_split,
        "sequential": sequential,
        "objective": objective,
        "keep_float": keep_float,
        "max_shift": max_shift,
        "only": only,
        "until": until,
        "pin": assignments(pin, "--pin", "ID=DATE, such as A10=2027-03-31"),
        "crew_range": crew_range,
        "mobilisation": mobilisation,
        "spread": spread,
    }


# The keywords of `levelot.read` that were given, and those that `solve`, `compare` and `sweep` all take.
Reading = Annotated[dict[str, Any], _reading]
Planning = Annotated[dict[str, Any], _planning]

Deadline = Annotated[
    str | None, option("--deadline", "WHEN", "A number of periods, +5, +10%, a date, or shortest.")
]
MaxSlip = Annotated[
    str | None, option("--max-slip", "N|P%", "With --spread: how much later the P80 finish may be.")
]


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Typer is shown a group's options in place of the parameter that stands for it."""
    parameters = _parameters(command)
    groups = {p.name: get_args(p.annotation)[1] for p in parameters if p.annotation in (Reading, Planning)}
    members = {name: _parameters(group) for name, group in groups.items()}

    @wraps(command)
    def call(**given: Any) -> None:
        values = {name: groups[name](*(given.pop(p.name) for p in own)) for name, own in members.items()}
        command(**given, **values)

    flat = [each for parameter in parameters for each in members.get(parameter.name, [parameter])]
    call.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return call


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    hints = get_type_hints(function, include_extras=True)
    own = inspect.signature(function).parameters.values()
    return [p.replace(annotation=hints[p.name], kind=p.KEYWORD_ONLY) for p in own]
