"""From a project and some schedules to start from, to the best schedule that a plain method finds."""

from collections.abc import Sequence
from importlib import import_module

import numpy as np

from levelot.encodings._activation import Encoding
from levelot.encodings._spans import early_spans, schedule_from, spans_from
from levelot.evaluation._evaluator import Evaluator
from levelot.heuristics._control import Control
from levelot.heuristics._improve import advanced, without_needless_delay
from levelot.heuristics._parameters import Parameters
from levelot.heuristics._steering import Anchors, steering_for
from levelot.heuristics._team import Team
from levelot.heuristics.plain._method import PLAIN_METHODS as PLAIN_METHODS
from levelot.heuristics.plain._method import PlainMethod
from levelot.heuristics.plain._problem import Problem
from levelot.heuristics.plain._scoring import Scorer
from levelot.model._errors import InputError
from levelot.model._items import Activity
from levelot.model._plan import Schedule
from levelot.model._project import Project

_CLASSES = dict(zip(PLAIN_METHODS, ("PlainGA", "PlainPSO", "PlainSA"), strict=True))
# One candidate of this many genes takes about a second to evaluate.
_MOST_GENES = 100_000_000


def load_kernels(method: str | PlainMethod) -> None:
    """Compile or load the kernels and import the method's library, so that no time limit pays for it."""
    evaluator = Evaluator(Project([Activity("a", 1)], deadline=2))
    candidates = evaluator.encoding.random(1, 0)
    evaluator.price(candidates)
    if _method_from(method).objective:
        evaluator.encoding.profiles(candidates)
    else:
        without_needless_delay(evaluator.project, [[(1, 1)]])


def improve(
    project: Project,
    starts: Sequence[Schedule],
    method: str | PlainMethod,
    control: Control,
    parameters: Parameters,
    sequential: bool = False,
    anchors: Anchors | None = None,
) -> Schedule:
    """The result is no worse than the early start or any of `starts`, by the method's objective.

    Unless that is the caller's own, nothing in it waits that could start sooner at the same cost.
    """
    method, encoding = _method_from(method), Encoding(project)
    if method.objective and (sequential or anchors):
        other = "sequential" if sequential else "replan"
        raise InputError(f"{other} weighs the project's costs, so it cannot go with an objective of your own")
    if encoding.size > _MOST_GENES:
        raise InputError(
            f"the project has {encoding.size:,} genes, and {method.name} takes {_MOST_GENES:,} at most; "
            "use auto, sa, ga or pso-sa"
        )
    network = encoding._network
    data, true_data, _ = steering_for(project, network, sequential, anchors)
    spans = np.array([early_spans(network), *(spans_from(network, start) for start in starts)])
    control.own_objective = method.objective is not None

    with Team(control) as team:
        scorer = Scorer(encoding, data, true_data, method.objective, team)
        control.start()
        problem = Problem(scorer, control, encoding._activated(spans))
        if not encoding.size:
            control.converged = True
        elif not problem.is_over:
            method.search(problem, parameters)
    best = encoding._spans(encoding._checked(problem.best))[0]
    return schedule_from(network, best if method.objective else advanced(network, data, best))


def _method_from(method: str | PlainMethod) -> PlainMethod:
    if isinstance(method, PlainMethod):
        return method
    made: PlainMethod = getattr(import_module("levelot.heuristics"), _CLASSES[method])()
    return made
