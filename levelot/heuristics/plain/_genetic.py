"""A generational genetic algorithm with one elite, on DEAP."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from deap import algorithms, base, tools

from levelot.heuristics._global_random import seeded_numpy, seeded_python
from levelot.heuristics._parameters import Parameters
from levelot.heuristics.plain._individual import Individual, checked_selection, checked_variation
from levelot.heuristics.plain._method import PlainMethod
from levelot.heuristics.plain._moves import move_one_activity
from levelot.heuristics.plain._problem import Problem

_POPULATION = 100
# A mutation moves only one activity, so most children need one, or the population soon grows alike.
_MUTATION_RATE = 0.8


def _tournament(population: list[Individual], count: int) -> Any:
    return tools.selTournament(population, count, tournsize=2)


def _move_one_activity(individual: Individual) -> tuple[Individual]:
    move_one_activity(individual.genes, individual.encoding, random)
    return (individual,)


@dataclass(frozen=True, kw_only=True)
class PlainGA(PlainMethod):
    """The parts are called as DEAP calls them, so those of `deap.tools` fit.

    selection(population, count): the parents. A tournament of two by default.
    crossover(mother, father): two children. Two-point by default.
    mutation(individual): a tuple with the mutant. `move_one_activity` by default.

    An individual is a bytearray of genes, 1 for active, with a `fitness` to minimise and its `encoding`.
    Its `merit` is a fitness to maximise, above 0: what it saves against the dearest. `selRoulette` and
    `selStochasticUniversalSampling` go by that. Inside a function of your own, give them `fit_attr="merit"`.
    """

    name = "plain-ga"
    selection: Callable[[list[Any], int], Any] = _tournament
    crossover: Callable[[Any, Any], Any] = tools.cxTwoPoint
    mutation: Callable[[Any], Any] = _move_one_activity

    def search(self, problem: Problem, parameters: Parameters) -> None:
        size = problem.member_count("population", parameters.population, _POPULATION, bytes_per_gene=4)
        rates = parameters.crossover_rate, parameters.value("mutation_rate", _MUTATION_RATE)
        toolbox = base.Toolbox()
        toolbox.register("clone", Individual.clone)
        toolbox.register("mate", checked_variation, "crossover", self.crossover)
        toolbox.register("mutate", checked_variation, "mutation", self.mutation)

        population = [Individual(genes, problem.encoding) for genes in problem.first_population(size)]
        while True:
            _evaluate([individual for individual in population if not individual.fitness.valid], problem)
            problem.report(self.name, [each.genes for each in population], [each.cost for each in population])
            if problem.is_over:
                return
            with seeded_python(problem.new_seed()), seeded_numpy(problem.new_seed()):
                parents = checked_selection(self.selection, population, size - 1)
                children = algorithms.varAnd(parents, toolbox, *rates)
            population = [max(population, key=lambda individual: individual.fitness), *children]


def _evaluate(individuals: list[Individual], problem: Problem) -> None:
    """Each individual takes on its repaired genes."""
    found = problem.evaluate(np.array([individual.genes for individual in individuals]))
    for individual, genes, cost, fitness in zip(individuals, *found, strict=True):
        individual.genes[:], individual.cost, individual.fitness.values = genes, cost, (fitness,)
