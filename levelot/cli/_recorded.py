"""Reading a project as a plan records that it was read, and saying so."""

import json
import shlex
from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import levelot
from levelot.model._errors import InputError, located
from levelot.model._plan import Plan
from levelot.model._project import Project

_READING = ("period", "project", "columns", "encoding", "costs")
_NOT_TYPED = ("supplies", "defaults", "slipped", "unsplit_for_p6", "default_shift", "stays_as_earlier")
_EARLIER_READING = (
    "The plan is from the earlier release, so the file is read on one calendar, and with "
    "default costs that charge neither delay nor release at the end."
)


def read_as_recorded(file: Path, plan: Plan, given: Mapping[str, Any]) -> Project:
    """An option that is `given` overrides the plan's."""
    from levelot.formats._read import implied_options

    recorded = {name: plan.options[name] for name in _READING if name in plan.options and name not in given}
    try:
        return levelot.read(file, **{**implied_options(file, plan.options), **recorded, **given})
    except InputError as error:
        if not recorded:
            raise
        reason = f"The plan records {_as_flags(recorded)}; an option given here overrides that."
        raise InputError(f"{error}\n{reason}") from None


def naming_misfits(file: Path, plan_file: Path) -> AbstractContextManager[None]:
    """Errors from repeating the plan's recorded changes name both files."""
    return located(f"{plan_file}: the changes that it records do not fit {file}")


def recorded_notes(project: Project, plan: Plan) -> list[str]:
    flags = _as_flags(plan.options)
    return [f"The plan records {flags}."] * bool(flags) + earlier_reading_notes(project)


def unrepeated_notes(earlier: Plan, plan: Plan) -> list[str]:
    """A re-plan takes no option from the earlier plan, so one that was forgotten is named."""
    missing = {name: value for name, value in earlier.options.items() if name not in plan.options}
    flags = _as_flags(missing)
    return [f"Warning: The earlier plan was made with {flags}, and this one is not."] if flags else []


def earlier_reading_notes(project: Project) -> list[str]:
    return [_EARLIER_READING] if project.options.get("defaults") == 1 else []


def _as_flags(options: Mapping[str, Any]) -> str:
    implied = (*_NOT_TYPED, *["no_split"] * ("unsplit_for_p6" in options))
    flags = []
    for name, value in options.items():
        flag = "--column" if name == "columns" else "--" + name.replace("_", "-")
        if name in implied:
            continue
        if isinstance(value, Mapping):
            flags += [f"{flag} {key}={_as_typed(item)}" for key, item in value.items()]
        elif isinstance(value, list):
            flags += [f"{flag} {shlex.quote(item)}" for item in value]
        elif value is not False and (name, value) != ("calendars", "all"):
            flags.append(flag if value is True else f"{flag} {value}")
    return " ".join(flags)


def _as_typed(value: object) -> str:
    if isinstance(value, list) and any(isinstance(mode, dict) for mode in value):
        return shlex.quote(json.dumps(value))
    if isinstance(value, list):
        return (
            "/".join(":".join(map(str, item)) if isinstance(item, list) else str(item) for item in value)
            or "none"
        )
    return value if isinstance(value, str) else str(value).lower()
