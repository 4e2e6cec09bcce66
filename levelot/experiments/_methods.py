"""What an experiment can run: one of our methods, with switches, or a heuristic of the user's."""

import sys
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field

from levelot._solving._options import METHODS
from levelot._solving._own_heuristic import Heuristic
from levelot.heuristics._parameters import parameters_from
from levelot.heuristics.plain._method import PLAIN_METHODS, PlainMethod
from levelot.model._errors import InputError, located, shown, suggestion

_SWITCHES = ("no-split", "sequential", "ordinary")


Search = str | PlainMethod | Heuristic


@dataclass(frozen=True, kw_only=True)
class Method:
    """An `ordinary` one plans for exact durations, even where the experiment lets them vary."""

    search: Search
    no_split: bool = False
    sequential: bool = False
    ordinary: bool = False
    parameters: Mapping[str, float | str] = field(default_factory=dict)
    # A worker gets the user's function without running its file. Unpickling these puts them in its creator.
    deap_classes: tuple[type, ...] = ()

    @property
    def has_users_code(self) -> bool:
        return not isinstance(self.search, str)

    @property
    def counts_evaluations(self) -> bool:
        """Whether its iterations are evaluations. A move of a tuned method prices only what it changes."""
        return self.has_users_code or self.search in PLAIN_METHODS

    @property
    def can_plan_for_variation(self) -> bool:
        return self.search in ("auto", "sa", "ga", "pso-sa") and not self.sequential


def method_from(given: Search, *, sequential: bool = False) -> Method:
    """Read a heuristic, or a name with switches and parameters such as `ga+no-split+population=40`."""
    if callable(given) or isinstance(given, PlainMethod):
        return Method(search=given, sequential=sequential, deap_classes=_made_by_deap())
    if not isinstance(given, str):
        raise InputError(f"the method is {shown(given)}; it must be a method's name or a function")
    name, *extras = (part.strip() for part in given.split("+"))
    if name not in METHODS:
        hint = suggestion(name, METHODS) or f"; the methods are {', '.join(METHODS)}"
        raise InputError(f"there is no method {shown(name)}{hint}")
    parameters = {}
    for extra in extras:
        key, equals, value = extra.partition("=")
        with located(f"method {shown(given)}"):
            if equals:
                parameters[key.strip()] = getattr(parameters_from({key.strip(): value.strip()}), key.strip())
            elif extra not in _SWITCHES:
                raise InputError(
                    f"{shown(extra)} must be no-split, sequential or PARAMETER=VALUE, or ordinary"
                )
    for warning in parameters_from(parameters).unused_by(name):
        warnings.warn(warning, stacklevel=2)
    return Method(
        search=name,
        no_split="no-split" in extras,
        sequential=sequential or "sequential" in extras,
        ordinary="ordinary" in extras,
        parameters={key: v for key, v in parameters.items() if not parameters_from({key: v}).unused_by(name)},
    )


def _made_by_deap() -> tuple[type, ...]:
    if (creator := sys.modules.get("deap.creator")) is None:
        return ()
    return tuple(kind for kind in vars(creator).values() if type(kind).__module__ == creator.__name__)
