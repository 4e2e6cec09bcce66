"""A candidate as DEAP's operators take it, and checks on what a caller's operators give back."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from deap import base, tools

from levelot.encodings._activation import Encoding
from levelot.heuristics.plain._parts import checked_candidate
from levelot.model._errors import InputError, shown


class _Fitness(base.Fitness):
    weights = (-1.0,)


class _Merit(base.Fitness):
    weights = (1.0,)


class Individual(bytearray):
    """A bytearray, since DEAP's crossovers swap slices, which goes wrong with NumPy's views."""

    def __init__(self, genes: Any, encoding: Encoding) -> None:
        super().__init__(genes)
        self.encoding, self.fitness, self.cost = encoding, _Fitness(), math.inf
        self.merit = _Merit()

    @property
    def genes(self) -> np.ndarray:
        """The same memory, as an array."""
        return np.frombuffer(self, np.int8)

    def clone(self) -> "Individual":
        twin = Individual(self, self.encoding)
        twin.fitness.wvalues, twin.cost = self.fitness.wvalues, self.cost
        return twin

    def __deepcopy__(self, _: object) -> "Individual":
        return self.clone()

    __copy__ = clone


def checked_selection(
    select: Callable[..., Any], population: list[Individual], count: int
) -> list[Individual]:
    _give_merits(population)
    # These take a share of the wheel in proportion to the value, whatever the sign of its weight.
    if getattr(select, "func", select) in (tools.selRoulette, tools.selStochasticUniversalSampling):
        select = partial(select, fit_attr="merit")
    given = select(list(population), count)
    chosen = list(given) if isinstance(given, Iterable) else []
    if len(chosen) != count or not all(isinstance(each, Individual) for each in chosen):
        raise InputError(f"the selection gave {shown(given)}; it must give {count} of the individuals")
    return chosen


def _give_merits(population: list[Individual]) -> None:
    """What each saves against the dearest, and a little more so that the dearest keeps a chance."""
    values = np.array([individual.fitness.values[0] for individual in population])
    savings = values.max() - values
    for individual, merit in zip(population, savings + (savings.max() / len(values) or 1), strict=True):
        individual.merit.values = (merit,)


def checked_variation(part: str, vary: Callable[..., Any], *parents: Individual) -> list[Individual]:
    """The children, as individuals even where `vary` gave arrays or lists."""
    encoding, children = parents[0].encoding, vary(*parents)
    if len(parents) == 1 and isinstance(children, Individual | np.ndarray):
        children = (children,)
    if not isinstance(children, tuple | list) or len(children) != len(parents):
        wanted = "the mutant" if len(parents) == 1 else "two children"
        raise InputError(f"the {part} gave {shown(children)}; it must give a tuple with {wanted}")
    return [
        child
        if any(child is parent for parent in parents) and len(child) == encoding.size
        else Individual(encoding.repair(checked_candidate(part, child, encoding)), encoding)
        for child in children
    ]
