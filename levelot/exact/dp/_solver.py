"""One minimisation: find the states, bound them backward, then pass labels forward, ever more of them."""

import math
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace

from levelot.exact._messages import Report, Request
from levelot.exact.dp import _rounding
from levelot.exact.dp._backward import (
    Outlook,
    blur,
    exit_bytes,
    last_outlook,
    least_to_go,
    outlook_before,
    state_bytes,
)
from levelot.exact.dp._effort import Effort, Stopped, TooLarge
from levelot.exact.dp._forward import Pass, bytes_a_label
from levelot.exact.dp._labels import Ceiling
from levelot.exact.dp._lanes import lanes_for
from levelot.exact.dp._periods import Period, periods_of
from levelot.exact.dp._states import all_layers, estimated_steps
from levelot.exact.dp._supplies import least_purchase
from levelot.model._items import Activity
from levelot.model._plan import Schedule
from levelot.model._project import Project, clocks

_FIRST_WIDTH, _WIDENING = 256, 8
# The steps of a period that tell the pace. Those of narrower periods may take only this share of the time.
_ENOUGH_TO_TIME, _BEST_PACE = 500_000, 0.8
# The programme must find the known plan's cost by itself, or one of the two is wrong and nothing is claimed.
_ABOVE_KNOWN = 1 + 1e-8
# Pricing keeps 13 digits.
_SAME_LEVELING = 1 + 2e-12


def count_steps(project: Project, must_stop: Callable[[], bool]) -> float:
    """An estimate. Raises TooLarge if the project cannot even be laid out, and Stopped."""
    effort = Effort(must_stop)
    return estimated_steps(periods_of(project, effort), effort)


def reports(request: Request, must_stop: Callable[[], bool]) -> Generator[Report, None, None]:
    """Each report as it comes, until the proof is done or `must_stop()`. Raises TooLarge."""
    try:
        yield from _Programme(request, Effort(must_stop, request.jobs, request.memory)).reports()
    except Stopped:
        return
    except MemoryError:
        raise TooLarge("the machine's memory ran out") from None


def load_kernels() -> None:
    request = Request(project=Project([Activity("work", 1)]), expected_cost=0, stop_at=0, memory=1e8)
    list(reports(request, lambda: False))


class _Programme:
    def __init__(self, request: Request, effort: Effort) -> None:
        project = request.project
        if request.leveling_only:
            free = [replace(m, order_cost=0, unit_cost=0, holding_cost=0) for m in project.materials]
            project = replace(project, materials=free)
        self._request, self._project, self._effort = request, project, effort
        self._purchase, self._allowance = least_purchase(project), _rounding.allowance(project)
        self._periods = periods_of(project, effort)
        # From the last period back, until all are there.
        self._outlooks: list[Outlook] = []

    def reports(self) -> Iterator[Report]:
        yield from self._backward()
        self._outlooks.reverse()
        yield from self._forward()

    def _bound(self, cost: float) -> float:
        """In the project's money, and true whatever the rounding."""
        return max((cost + self._purchase) * (1 - _rounding.SHARE) - self._allowance, 0)

    def _backward(self) -> Iterator[Report]:
        yield Report(stage="bounding")
        effort, outlooks = self._effort, self._outlooks
        *layers, last = all_layers(self._periods, effort)
        lanes = lanes_for(self._project, levels_apart=self._request.most_leveling is not None)
        outlooks.append(last_outlook(self._periods[-1], last.states, lanes))
        effort.take(sum(len(layer.states.keys) for layer in layers) * state_bytes(lanes))
        total, done, pace = sum(layer.steps for layer in layers), 0, 0.0
        for period, layer in zip(reversed(self._periods), reversed(layers), strict=True):
            self._make_room(layer.steps * exit_bytes(outlooks[-1]), outlooks[:-1])
            began, done = time.time(), done + layer.steps
            # Where time cannot suffice for a proof, blurring, which is five times as quick, gives a bound.
            needed = pace * (layer.steps + _BEST_PACE * (total - done))
            in_haste = needed > max(self._request.stop_at - began, 0)
            outlooks.append(outlook_before(period, layer, outlooks[-1], effort, in_haste))
            if layer.steps > _ENOUGH_TO_TIME and len(outlooks[-1].goes_on):
                pace = (time.time() - began) / layer.steps
            if (least := least_to_go(outlooks[-1])) < math.inf:
                yield Report(bound=self._bound(least), stage=f"bounding {100 * done // total}%")

    def _make_room(self, size: float, outlooks: Sequence[Outlook]) -> None:
        """By blurring, in their order. Each has served the one before it, so only labels' bounds suffer."""
        for outlook in outlooks:
            if self._effort.bytes_left < size:
                blur(outlook, self._effort)

    def _forward(self) -> Iterator[Report]:
        request, best, width = self._request, math.inf, _FIRST_WIDTH
        known = request.expected_cost * _ABOVE_KNOWN if request.start else math.inf
        known += 2 * self._allowance - self._purchase
        leveling = math.inf if request.most_leveling is None else request.most_leveling
        leveling = leveling * _SAME_LEVELING + 2 * self._allowance
        each = bytes_a_label(self._outlooks)
        yield Report(stage="proving")
        while True:
            self._make_room(width * each, self._outlooks[::-1])
            widest = self._effort.bytes_left / each
            ceiling = Ceiling(min(known, best * (1 - _rounding.SHARE)), leveling)
            labels = Pass(self._periods, self._outlooks, ceiling, max(int(min(width, widest)), 1))
            try:
                path = labels.run(self._effort)
            except (Stopped, TooLarge):
                yield Report(bound=self._bound(labels.bound))
                raise
            if path:
                best = path.cost
                yield Report(schedule=_schedule(self._project, self._periods, path.keys))
            if labels.bound == math.inf:
                yield Report(nothing_fits=True)
                return
            bound = self._bound(labels.bound)
            if labels.bound >= min(ceiling.cost, best * (1 - _rounding.SHARE)):
                yield Report(bound=bound, least=bound)
                return
            yield Report(bound=bound, stage=f"proving at least {math.floor(bound):,}")
            if width >= widest:
                raise TooLarge("its labels do not fit in the memory allowed")
            width *= _WIDENING


def _schedule(project: Project, periods: Sequence[Period], keys: Sequence[int]) -> Schedule:
    """An activity works where its units done go up. In a period that does not list it, it counts as done."""
    done = [[a.duration] * (len(periods) + 1) for a in project.activities]
    for index, (period, key) in enumerate(zip(periods, keys, strict=False)):
        for place, shift, field, first_move, _ in period.activities.tolist():
            done[place][index] = period.moves.done[first_move + 2 * (key >> shift & field)]
    schedule = []
    for activity, own in zip(project.activities, done, strict=True):
        worked = [(t, t) for t in range(1, len(own)) if own[t - 1] < own[t] and activity.duration]
        clock = clocks(project).of_activity(activity)
        schedule.append([clock.segment(*run) for run in clock.runs(worked)])
    return schedule
