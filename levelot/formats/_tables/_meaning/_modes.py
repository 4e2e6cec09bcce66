"""A cell of modes. Its durations and costs are typed like any others of the table."""

from collections.abc import Callable, Mapping
from typing import Any

from levelot.formats._tables._cells._typed import Numbers
from levelot.formats._tables._layout._options import IS_CRASH
from levelot.model._errors import InputError
from levelot.model._mode_text import modes_from_text

_MOST_CRASH_MODES = 1000


def typed_modes(text: str, numbers: Numbers, periods: Callable[[str], int]) -> list[Any]:
    def read(name: str, value: Any) -> Any:
        if name == "uses" and isinstance(value, Mapping):
            return {id_: read("", rate) for id_, rate in value.items()}
        if name == "name" or not isinstance(value, str):
            return value
        return periods(value) if name == "duration" else numbers.series(value)

    return [
        {name: read(name, value) for name, value in mode.items()} if isinstance(mode, Mapping) else mode
        for mode in modes_from_text(text, str.strip)
    ]


def with_crash_steps(modes: list[Any], duration: int, cost: float) -> list[Any]:
    """A crash time stands for each duration down to it, at an even price for a period."""
    if not (len(modes) == 1 and isinstance(modes[0], Mapping) and modes[0].get(IS_CRASH)):
        return modes
    saved, extra = duration - modes[0]["duration"], modes[0]["direct_cost"] - cost
    if not 0 <= saved <= _MOST_CRASH_MODES:
        raise InputError(
            f"the crash time is {modes[0]['duration']}; it must be up to {_MOST_CRASH_MODES:,} periods "
            f"below the normal one, {duration}"
        )
    steps = range(1, min(saved, duration - 1) + 1)
    return [{"duration": duration - n, "direct_cost": round(cost + extra * n / saved, 6)} for n in steps]
