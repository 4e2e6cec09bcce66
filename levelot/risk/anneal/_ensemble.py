"""Several plans that anneal side by side within the allowed slip, borrow from each other, and thin out."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from levelot.heuristics._control import Budget, Control
from levelot.heuristics._team import Team
from levelot.model._plan import Plan
from levelot.risk._outcomes import p80
from levelot.risk.anneal._annealer import LEVEL_FROM, Annealer, Stint, StintPlanner
from levelot.risk.anneal._choices import choices_of, copy_of, plan_of
from levelot.risk.anneal._layout import LANES, NONE, Choices
from levelot.risk.anneal._setup import Setup

# A little more than 80% of the runs must end in time, since other draws give another P80.
_IN_TIME, _SAFELY_IN_TIME = 0.815, 0.845
# Samples of a few hundred runs may show one period more than is allowed. Only this share may show more.
_SAMPLES, _SAMPLE_RUNS, _MOST_FAILING = 100, 400, 0.02
# Lateness is charged from this many standard deviations before the limit, so that it steers most runs.
_HEAD_START = 0.5
# A member gets at least these moves a round, and these for each activity. Judging takes at most this share.
_LEAST_MOVES, _ROUND_MOVES_EACH, _JUDGING_SHARE = 100, 10, 0.06
_ROUNDS = (6, 60)
# One thread's speed until it is timed. Large projects are slower, so the first round has only this share.
_USUAL_MOVES_A_SECOND, _FIRST_ROUND_SHARE = 300_000, 0.2
# Each thread gets another member when each can have this many moves for each activity.
_MOVES_FOR_A_MEMBER, _MOST_MEMBERS_A_THREAD = 12_000, 3
# Until then all members live. Afterwards the worst drop out, and at last give way to copies of the best.
_THINNING_BEGINS, _THINNING_ENDS = LEVEL_FROM + 0.03, 0.75
# How often the guide is the plan that the search began with.
_START_AS_GUIDE = 0.3
# The price of lateness rises while a member slips too far, and otherwise falls.
_DEARER, _CHEAPER, _PRICE_RANGE = 1.25, 0.9, (0.03, 1e4)
# Members are judged on about this many steps, in these numbers of blocks.
_JUDGED_STEPS, _JUDGED_BLOCKS = 600_000, (6, 32)
# Of two plans that cost the same, the one with fewer crew links and holds is better.
_TIE_COST = 2e-4


class SlipRule:
    """Whether a plan keeps the allowed slip, on the pool's runs and on others that nobody has drawn yet.

    `allowed` is how much later than the early start's the P80 may be, and `latest` caps it.
    """

    def __init__(
        self, early_ends: np.ndarray, allowed: int, latest: int, random: np.random.Generator
    ) -> None:
        self._allowed = allowed
        self._limit = min(int(p80(early_ends)) + allowed, latest)
        # With no slip allowed, the early start itself has no runs to spare.
        self._early_share = float((early_ends + allowed <= self._limit).mean()) if not allowed else 1.0
        self._samples = random.integers(0, len(early_ends), (_SAMPLES, _SAMPLE_RUNS))
        self._early_p80s = p80(early_ends[self._samples])
        self.due = int(self._limit - _HEAD_START * early_ends.std())

    def margin(self, ends: np.ndarray) -> int:
        """0 if the slip is not kept, 1 if it is, and 2 if it is with runs to spare."""
        in_time = (ends <= self._limit).mean()
        if in_time < min(_IN_TIME, self._early_share):
            return 0
        if (p80(ends[self._samples]) - self._early_p80s > self._allowed + 1).mean() > _MOST_FAILING:
            return 0
        return 2 if in_time >= _SAFELY_IN_TIME else 1

    def lateness(self, ends: np.ndarray) -> float:
        return float(np.maximum(ends - self.due, 0).mean())


@dataclass(frozen=True)
class _Member:
    choices: Choices
    boldness: float = 0
    lateness_cost: float = 0
    rounds_late: int = 0
    cost: float = math.inf
    lateness: float = 0
    margin: int = 0

    def score(self) -> float:
        rules = self.choices.follow_count.sum() + (self.choices.holds != NONE).sum()
        return self.cost + _TIE_COST * int(rules)


class Ensemble:
    """`allowed` and `latest` bound the P80 finish, as in `SlipRule`."""

    def __init__(
        self,
        setup: Setup,
        allowed: int,
        latest: int,
        team: Team,
        control: Control,
        random: np.random.Generator,
    ) -> None:
        self._setup, self._team, self._control, self._random = setup, team, control, random
        self._budget = Budget(control, team.size)
        self._annealers = [Annealer(setup, team.halt) for _ in range(team.size)]
        self._pool = np.arange(setup.pool_blocks)
        judged = _JUDGED_STEPS // (LANES * len(setup.costs.steps) + 1)
        self._judged = self._pool[: np.clip(judged, *_JUDGED_BLOCKS)]
        annealer = self._annealers[0]
        self._rule = SlipRule(annealer.ends(self._pool), allowed, latest, random)
        start, began = _Member(choices_of(setup.carrier, setup.graph, setup.movable)), control.elapsed
        annealer.adopt(start.choices)
        self._start = self._judge(annealer, start)
        self._judging_seconds = max(control.elapsed - began, 1e-4)
        self._base_price = setup.stakes.sum() / max(setup.carrier.project.horizon, 1) or 1.0
        # For each margin, the cheapest member so far that has at least that.
        self._best: dict[int, _Member] = {}
        self._quickest = self._start
        self._note(self._start)

    def search(self, heat: float) -> None:
        control, threads, budget = self._control, self._team.size, self._budget
        if not self._setup.movable.any() or budget.is_spent:
            return
        planner = StintPlanner(self._setup, self._rule.due, heat, self._random)
        budget.follow_the_clock_if_it_binds()
        budget.note_speed(threads * _USUAL_MOVES_A_SECOND, 1)
        waves, rounds = self._sizes()
        start = replace(self._start, lateness_cost=self._base_price)
        members = [replace(start, boldness=share) for share in np.linspace(0, 1, waves * threads)]
        progress, step = 0.0, _FIRST_ROUND_SHARE / rounds
        while not budget.is_spent:
            members, began, before = self._thinned(members, progress, waves), control.elapsed, control.moves
            moves = budget.moves_left * step / max(1 - progress, step) / len(members)
            spent = budget.stopwatch(1)
            members = self._round(members, planner, min(progress + step, 1), max(int(moves), _LEAST_MOVES))
            progress, step = progress + (1 - progress) * spent(), 1 / rounds
            budget.note_speed(control.moves - before, control.elapsed - began)
            budget.follow_the_clock_if_it_binds()

    def _sizes(self) -> tuple[int, int]:
        """The members for each thread, and the number of rounds."""
        moves, movable = self._budget.moves_left / self._team.size, self._setup.movable.sum()
        waves = int(np.clip(moves / (_MOVES_FOR_A_MEMBER * movable), 1, _MOST_MEMBERS_A_THREAD))
        rounds = moves / (_LEAST_MOVES + _ROUND_MOVES_EACH * movable)
        if not self._budget.counts_moves:
            rounds = min(rounds, _JUDGING_SHARE * self._control.seconds_left / self._judging_seconds)
        return waves, int(np.clip(rounds / waves, *_ROUNDS))

    def plans(self) -> Iterator[Plan]:
        """The cheapest that keeps the slip, then a safer one, and last the one that finishes soonest."""
        members = [*(self._best[margin] for margin in (1, 2) if margin in self._best), self._quickest]
        return map(self._plan, {id(member): member for member in members}.values())

    def _plan(self, member: _Member) -> Plan:
        self._annealers[0].adopt(member.choices)
        return plan_of(self._setup.carrier, member.choices, self._annealers[0].planned_starts())

    def _round(
        self, members: list[_Member], planner: StintPlanner, progress: float, moves: int
    ) -> list[_Member]:
        control, threads, after = self._control, self._team.size, []
        for first in range(0, len(members), threads):
            tasks, left = [], control.moves_left
            for member in members[first : first + threads]:
                others = [other for other in members if other is not member]
                is_alone = not others or self._random.random() < _START_AS_GUIDE
                guide = self._start if is_alone else others[self._random.integers(len(others))]
                stint = planner.stint(
                    progress, member.boldness, math.ceil(min(moves, left)), member.lateness_cost
                )
                tasks.append(partial(self._anneal, member, stint, guide.choices))
                left = max(left - stint.moves, 0)
            for member, tried in self._team.run(tasks, end_together=not self._budget.counts_moves):
                control.moves += tried
                self._note(member)
                after.append(self._repriced(member))
            if control.must_stop:
                break
        return after

    def _anneal(self, member: _Member, stint: Stint, guide: Choices, thread: int) -> tuple[_Member, int]:
        annealer = self._annealers[thread]
        annealer.adopt(member.choices)
        tried = annealer.anneal(stint, guide)
        return self._judge(annealer, replace(member, choices=copy_of(annealer.choices))), tried

    def _judge(self, annealer: Annealer, member: _Member) -> _Member:
        ends, cost = annealer.ends(self._pool), annealer.mean_cost(self._judged)
        return replace(member, cost=cost, lateness=self._rule.lateness(ends), margin=self._rule.margin(ends))

    def _note(self, member: _Member) -> None:
        self._quickest = min(self._quickest, member, key=lambda own: (own.lateness, own.cost))
        for margin in range(1, member.margin + 1):
            self._best[margin] = min(self._best.get(margin, member), member, key=_Member.score)
        history, cost = self._control.history, float(f"{self._setup.unit * member.cost:.6g}")
        if member.margin and not (history and history[-1].cost <= cost):
            self._control.record(cost)

    def _repriced(self, member: _Member) -> _Member:
        rounds_late = 0 if member.margin else member.rounds_late + 1
        factor = _DEARER ** min(rounds_late, 3) if rounds_late else _CHEAPER
        price = np.clip(member.lateness_cost * factor / self._base_price, *_PRICE_RANGE) * self._base_price
        return replace(member, lateness_cost=float(price), rounds_late=rounds_late)

    def _thinned(self, members: list[_Member], progress: float, waves: int) -> list[_Member]:
        if progress < _THINNING_BEGINS:
            return members
        price = float(np.median([member.lateness_cost for member in members]))
        ranked = sorted(members, key=lambda member: member.cost + price * member.lateness)
        to_come = (_THINNING_ENDS - progress) / (_THINNING_ENDS - _THINNING_BEGINS)
        if to_come > 0:
            return ranked[: self._team.size * (1 + math.ceil((waves - 1) * to_come))]
        better = ranked[: (self._team.size + 1) // 2]
        return [replace(better[number % len(better)]) for number in range(self._team.size)]
