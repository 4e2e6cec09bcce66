"""The heuristics' own parameters. Those left as None are fitted to the project and the time."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from levelot.model._errors import InputError, located, shown, suggestion
from levelot.model._set_values import parse_value
from levelot.model._values import amount, whole

_TUNED = ("auto", "sa", "ga", "pso-sa")
_GENETIC, _SWARMS = ("auto", "ga", "plain-ga"), ("auto", "pso-sa", "plain-pso")
# Every parameter, and the methods that read it.
_METHODS_OF = {
    **dict.fromkeys(("hot", "cold"), (*_TUNED, "plain-sa", "exact")),
    "replicas": ("auto", "sa", "plain-sa", "exact"),
    **dict.fromkeys(("population", "crossover_rate", "mutation_rate"), _GENETIC),
    **dict.fromkeys(("particles", "inertia", "cognitive", "social"), _SWARMS),
    "local_moves": ("auto", "ga", "pso-sa"),
    "opening": ("auto",),
    **dict.fromkeys(("warm_start", "solver", "memory"), ("exact",)),
}
_SOLVERS = ("dp", "milp")
_LEAST = {"replicas": 1, "population": 2, "particles": 2, "local_moves": 1}
_MOST = {
    **dict.fromkeys(("crossover_rate", "mutation_rate", "opening"), 1),
    **dict.fromkeys(("replicas", "population", "particles"), 10_000),
}


@dataclass(frozen=True)
class Parameters:
    hot: float | None = None
    cold: float | None = None
    replicas: int | None = None
    population: int | None = None
    crossover_rate: float = 0.8
    mutation_rate: float | None = None
    particles: int | None = None
    inertia: float = 0.4
    cognitive: float = 1.0
    social: float = 1.0
    local_moves: int | None = None
    opening: float | None = None
    # The seconds of annealing that find the exact model a plan to start from.
    warm_start: float | None = None
    # Its solver, if not the one that suits the project, and the gigabytes for the tables of "dp".
    solver: str | None = None
    memory: float = 3
    # The names that the caller set.
    given: tuple[str, ...] = ()

    def value(self, name: str, default: float) -> Any:
        """What the caller set, or else a method's own default."""
        return getattr(self, name) if name in self.given else default

    def unused_by(self, method: str) -> list[str]:
        """A warning for each parameter that was set and that the method does not read."""
        return [
            f"The parameter {name} does not apply to the method {method}, and is ignored; "
            f"it is for {', '.join(_METHODS_OF[name])}."
            for name in self.given
            if method not in _METHODS_OF[name]
        ]


def parameters_from(given: Mapping[str, Any] | None) -> Parameters:
    known = list(_METHODS_OF)
    values: dict[str, Any] = {}
    for name, typed in (given or {}).items():
        if name not in known:
            hint = suggestion(name, known) or f"; the parameters are {', '.join(known)}"
            raise InputError(f"unknown parameter {name!r}{hint}")
        if name == "solver":
            if typed not in _SOLVERS:
                raise InputError(f"the parameter solver is {shown(typed)}; it must be dp or milp")
            values[name] = typed
            continue
        with located(f"parameter {name}"):
            value = parse_value(typed)
        if name == "warm_start" and str(value).lower() in ("false", "off", "no"):
            value = 0
        what = f"the parameter {name}"
        values[name] = whole(value, what, _LEAST[name]) if name in _LEAST else amount(value, what)
        if values[name] > _MOST.get(name, values[name]):
            raise InputError(f"{what} is {value}; it must be at most {_MOST[name]}")
        if name in ("hot", "cold", "memory") and values[name] < 1e-100:
            raise InputError(f"{what} is {value}; it must be above 0")
    if values.get("cold", 0) > values.get("hot", float("inf")):
        raise InputError(f"the parameter cold is {values['cold']}; it must not be above hot, {values['hot']}")
    return Parameters(**values, given=tuple(values))
