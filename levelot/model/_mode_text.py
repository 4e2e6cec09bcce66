"""An activity's modes as one line, for a cell or `--set`: `6, Crew: 4, direct_cost: 1200; 8, Crew: 3`."""

import json
import re
from collections.abc import Callable, Sequence
from typing import Any

from levelot.model._errors import InputError, shown
from levelot.model._items import Mode

_OWN_KEYS = ("duration", "direct_cost", "name")


def modes_from_text(line: str, value_of: Callable[[str], Any]) -> list[Any]:
    """As a project file has them. Ids that hold , or ; can be given in that file's JSON."""
    if line.lstrip().startswith("["):
        try:
            return list(json.loads(line))
        except (ValueError, RecursionError):
            raise InputError(f"the modes {shown(line)} begin as JSON, but are not") from None
    modes = []
    for entry in filter(str.strip, line.split(";")):
        duration, *others = entry.split(",")
        mode: dict[str, Any] = {"duration": value_of(duration)}
        for key, colon, value in (map(str.strip, other.rpartition(":")) for other in others):
            if not (key and colon):
                raise InputError(
                    f"the mode {shown(entry.strip())} must be a duration and then pairs, as in "
                    "'6, Crew: 4.5, direct_cost: 1200', with ; between modes"
                )
            place = mode if key in _OWN_KEYS else mode.setdefault("uses", {})
            place[key] = value if key == "name" else value_of(value)
        modes.append(mode)
    return modes


def modes_as_text(modes: Sequence[Mode]) -> str:
    if all(map(_has_short_form, modes)):
        return "; ".join(map(_short_form, modes))
    return json.dumps([_own(mode) | ({} if mode.uses is None else {"uses": mode.uses}) for mode in modes])


def _own(mode: Mode) -> dict[str, Any]:
    return {key: getattr(mode, key) for key in _OWN_KEYS if getattr(mode, key)}


def _has_short_form(mode: Mode) -> bool:
    words = [mode.name, *(mode.uses or ())]
    are_plain = not any(re.search(r"[,;:\n]|^\s|\s$", word) for word in words)
    has_list_of_one = any(isinstance(rate, tuple) and len(rate) == 1 for rate in (mode.uses or {}).values())
    return are_plain and not has_list_of_one and mode.uses != {} and not set(mode.uses or ()) & set(_OWN_KEYS)


def _short_form(mode: Mode) -> str:
    pairs = {**(mode.uses or {}), **_own(mode)}
    duration = pairs.pop("duration")
    texts = {key: "/".join(map(str, v)) if isinstance(v, tuple) else v for key, v in pairs.items()}
    return ", ".join([str(duration), *(f"{key}: {value}" for key, value in texts.items())])
