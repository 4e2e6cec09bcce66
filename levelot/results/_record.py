"""What a run found, as plain data. Rows and sentences are made from this, and `Result` offers them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from levelot.model._costs import Cost
from levelot.model._plan import Plan
from levelot.model._project import Project
from levelot.results._moves_since import MovesSince
from levelot.results._risk import Risk


class Progress(NamedTuple):
    """The cost of the best plan after so many seconds and moves of search."""

    seconds: float
    iterations: int
    cost: float


class Generation(NamedTuple):
    """A population after a round of `method`: the least and the mean cost of its members, overloaded or not.

    `diversity` is the share of the activities with float that two members start differently, on average.
    """

    method: str
    number: int
    seconds: float
    iterations: int
    best: float
    mean: float
    diversity: float


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    project: Project
    plan: Plan
    # Every activity at its earliest, with the best orders for that. It may be overloaded.
    early_start: Plan = field(repr=False)
    # One entry for each improvement, and a last one for the end of the search.
    history: Sequence[Progress] = field(default=(), repr=False)
    # One entry for each round of each method that keeps a population.
    generations: Sequence[Generation] = field(default=(), repr=False)
    # "time limit", "iterations", "target", "stagnation", "callback", "convergence", "proof" or "interrupt".
    stopped_by: str = ""
    # What the run assumed or ignored, apart from the project's own notes.
    notes: Sequence[str] = ()
    interrupted: bool = False
    # For an overloaded plan: whether it is proven that none fits, and a deadline at which one was found.
    proven_infeasible: bool = False
    workable_deadline: int | None = None
    # Also for one: what rules every plan out, if that is known, and sentences with options that work.
    cause: str = ""
    remedies: Sequence[str] = ()
    # How the plan fares when durations vary, if that was asked.
    risk: Risk | None = field(default=None, repr=False)
    # What moved since the earlier plan of a re-plan.
    replanned: MovesSince | None = field(default=None, repr=False)

    @property
    def cost(self) -> Cost:
        return self.plan.cost

    @property
    def status(self) -> str:
        return self.plan.status

    @property
    def lower_bound(self) -> float | None:
        return self.plan.lower_bound
