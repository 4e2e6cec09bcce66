"""Which mode each activity has, and when each of its units runs, as step variables.

A unit's delay is how many working periods of its own calendar after its earliest it runs. The step variable
(unit, k) is 1 when that delay is at most k, which gives links without big-M. Each mode has steps of its own,
which are all 0 unless it is chosen.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import pulp

from levelot.exact._size import may_split_before
from levelot.model._clocks import Clock
from levelot.model._items import Activity
from levelot.model._mode_windows import ModeWindow
from levelot.model._plan import Plan, Segment, in_mode
from levelot.model._project import Project, clocks

# A PuLP variable or expression, or a plain number.
Term = Any


class Choice:
    """`chosen` has, for each mode that the dates leave open, what is 1 when the activity has that mode."""

    def __init__(
        self, model: pulp.LpProblem, project: Project, place: int, windows: Sequence[ModeWindow]
    ) -> None:
        self.activity, self.windows, self.name = project.activities[place], windows, f"a{place}"
        self.clock = clocks(project).of_activity(self.activity)
        self.chosen: dict[int, Term] = {windows[0].mode: 1}
        if len(windows) > 1:
            self.chosen = {
                w.mode: model.add_variable(f"a{place}_mode_{w.mode}", cat="Binary") for w in windows
            }
            model.addConstraint(pulp.lpSum(self.chosen.values()) == 1)

    def of(self, amounts: Sequence[float]) -> Term:
        """The chosen mode's amount. The least is a constant, so that a solver sees only what differs."""
        least = min(amounts[mode] for mode in self.chosen)
        return least + pulp.lpSum(
            (amounts[mode] - least) * chosen for mode, chosen in self.chosen.items() if amounts[mode] > least
        )

    def values_in(self, plan: Plan) -> Iterator[tuple[pulp.LpVariable, float]]:
        for mode, chosen in self.chosen.items() if len(self.chosen) > 1 else ():
            yield chosen, float(mode == plan.modes.get(self.activity.id, 0))

    def mode_in(self, solution: Any) -> int:
        """`solution` holds a value for each column of the solver's model."""
        if len(self.chosen) == 1:
            return self.windows[0].mode
        return max(self.chosen, key=lambda mode: solution[self.chosen[mode].index])


class Work:
    """The timings of one activity, by mode. A `shadow` is a second set under that name, and never split."""

    def __init__(self, model: pulp.LpProblem, choice: Choice, shadow: str = "") -> None:
        self.choice, self.activity, self.timings = choice, choice.activity, {}
        for window in choice.windows:
            activity = choice.activity.in_mode(window.mode)
            self.timings[window.mode] = Timing(
                model,
                choice.name + f"m{window.mode}" * bool(window.mode) + shadow,
                replace(activity, splittable=False) if shadow else activity,
                choice.clock,
                window,
                choice.chosen[window.mode],
            )
        is_priced = self.activity.delay_cost and not shadow
        self.delay = model.add_variable(f"{choice.name}_delay", 0) if is_priced else None

    def marks(self, end: str) -> tuple[int, int]:
        """The first and the last mark at which it can start ("S") or finish ("F")."""
        own = [(timing.first_mark(end), timing.slack) for timing in self.timings.values()]
        return min(first for first, _ in own), max(first + slack for first, slack in own)

    def reached(self, end: str, mark: int) -> Term:
        """What is 1 when that end is at the mark or before it."""
        return pulp.lpSum(t.within(t.unit_at(end), mark - t.first_mark(end)) for t in self.timings.values())

    def segments(self, solution: Any) -> Sequence[Segment]:
        mode = self.choice.mode_in(solution)
        return in_mode(self.timings[mode].segments(solution), mode)


class Timing:
    """The variables of one mode. Units that cannot be parted share theirs. A milestone has one unit."""

    def __init__(
        self,
        model: pulp.LpProblem,
        name: str,
        activity: Activity,
        clock: Clock,
        window: ModeWindow,
        chosen: Term,
    ) -> None:
        self.activity, self.clock, self.chosen = activity, clock, chosen
        self.early, self.slack = window.early, window.late - window.early
        self.steps: list[list[pulp.LpVariable]] = []
        # By the unit before which a split may fall, and the delay of the unit before that: 1 if it does.
        self.stops: dict[int, list[pulp.LpVariable]] = {}
        delays = range(self.slack)
        for unit in range(max(activity.duration, 1)):
            if unit and not (self.slack and may_split_before(activity, unit)):
                self.steps.append(self.steps[-1])
                continue
            self.steps.append([model.add_variable(f"{name}_step_{unit}_{k}", cat="Binary") for k in delays])
            if unit:
                self.stops[unit] = [model.add_variable(f"{name}_stop_{unit}_{k}", 0, 1) for k in delays]

    def within(self, unit: int, delay: int) -> Term:
        if delay < 0:
            return 0
        return self.steps[unit][delay] if delay < self.slack else self.chosen

    def exactly(self, unit: int, delay: int) -> Term:
        return self.within(unit, delay) - self.within(unit, delay - 1)

    def unit_at(self, end: str) -> int:
        """The unit that marks the start ("S") or the finish ("F")."""
        return 0 if end == "S" else len(self.steps) - 1

    def first_mark(self, end: str) -> int:
        return self.early + self.activity.duration * (end == "F")

    def step_values(self, segments: Sequence[Segment]) -> Iterator[tuple[pulp.LpVariable, float]]:
        """None for a milestone, which has no segments."""
        marks = (mark for begin, end in self.clock.runs(segments) for mark in range(begin, end))
        for unit, mark in enumerate(marks):
            for delay, step in enumerate(self.steps[unit]):
                yield step, float(mark <= self.early + unit + delay)

    def segments(self, solution: Any) -> tuple[Segment, ...]:
        runs: list[tuple[int, int]] = []
        for unit in range(self.activity.duration):
            mark = self.early + unit + sum(int(solution[step.index] < 0.5) for step in self.steps[unit])
            runs.append((runs.pop()[0] if runs and runs[-1][1] == mark else mark, mark + 1))
        return tuple(self.clock.segment(*run) for run in runs)
