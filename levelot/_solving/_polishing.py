"""Under suppliers' terms the kernels search a guide. Their result is then improved at the true prices.

The best schedule that still has untried neighbours is always the next to be tried. That is a descent while
one is better, and on a tiny project it goes on until it has seen every schedule.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations, count, groupby
from random import Random

from levelot._solving._proving import rank
from levelot._solving.replanning._carrying import carried_over
from levelot._solving.replanning._matching import Runs
from levelot.evaluation._plans import build_plan
from levelot.heuristics._control import Control
from levelot.heuristics._steering import Anchors
from levelot.heuristics._stopping import Target
from levelot.model._items import Activity
from levelot.model._modes import in_modes
from levelot.model._plan import Plan, Schedule, mode_of, modes_of, schedule_of
from levelot.model._project import Project, clocks

# An activity with no more placements than this is tried in all of them, and any other only by these shifts.
_FEW_PLACEMENTS = 130
_SHIFTS = (1, 2, 3, 5, 8, 13)


def polishing_share(project: Project) -> float:
    """Each try prices a whole plan, so it gains less the larger the project is."""
    return min(0.8, 6 / len(project.activities))


@contextmanager
def estimating(control: Control, offset: float) -> Iterator[None]:
    """Inside, costs are the guide's and `offset`. They show progress, but meet no target and are not kept."""
    criteria, known = control.criteria, len(control.history)
    control.criteria = [criterion for criterion in criteria if not isinstance(criterion, Target)]
    control.cost_offset += offset
    try:
        yield
    finally:
        control.criteria = criteria
        control.cost_offset -= offset
        del control.history[known:]


def polished(
    project: Project, plans: Sequence[Plan], control: Control, sequential: bool, anchors: Anchors | None
) -> Plan:
    """No worse than any of the plans. Work that the first has at its anchor stays there, if that fits."""
    starts = anchors.starts if anchors and anchors.weight else {}
    held = {name: start for name, start in starts.items() if plans[0].segments[name][0][0] == start}
    random, order = Random(control.seed), count()
    seen = {_key(schedule_of(project, plan)) for plan in plans}

    def standing(plan: Plan) -> tuple[float, ...]:
        overloaded, *costs = rank(plan, sequential)
        moved = sum(plan.segments[name][0][0] != start for name, start in held.items())
        return (
            overloaded,
            moved,
            *costs,
            sum(sum(own[0]) + own[-1][1] for own in plan.segments.values() if own),
        )

    def entry(plan: Plan) -> tuple[tuple[float, ...], int, Iterator[Schedule]]:
        return standing(plan), next(order), _neighbours(project, schedule_of(project, plan), random)

    best, queue = min(plans, key=standing), sorted(map(entry, plans))
    while queue and not control.must_stop and control.moves_left > 0:
        if best.status != "overloaded":
            control.record(best.cost.total)
        if (schedule := next(queue[0][2], None)) is None:
            heapq.heappop(queue)
        elif (key := _key(schedule)) not in seen:
            seen.add(key)
            control.moves += 10 + len(schedule) ** 2 // 2
            plan = build_plan(project, schedule)
            heapq.heappush(queue, entry(plan))
            best = min(best, plan, key=standing)
    control.converged = not queue
    return best


def _key(schedule: Schedule) -> int:
    return hash(tuple((*segments, mode_of(segments)) for segments in schedule))


def _neighbours(project: Project, schedule: Schedule, random: Random) -> Iterator[Schedule]:
    """One activity gets a new place or mode, and pushes what follows it. Or all the work is shifted."""
    modes = modes_of(project, schedule)
    plain = in_modes(project, modes)
    cpm, activities = plain.cpm, plain.activities
    runs = {
        n: clocks(project).of_activity(a).runs(schedule[n]) for n, a in enumerate(activities) if a.duration
    }
    for shift in (-1, 1):
        yield carried_over(project, {place: _shifted(own, shift) for place, own in runs.items()}, modes)
    for place in random.sample(list(runs), len(runs)):
        given = project.activities[place]
        for mode in (mode for mode in range(len(given.modes) + 1) if mode != modes.get(given.id, 0)):
            yield carried_over(project, runs, modes | {given.id: mode})
        window = range(cpm.early_marks[place], cpm.late_marks[place] + activities[place].duration)
        for own in _placements(activities[place], runs[place], window):
            if own != runs[place] and window.start <= own[0][0] and own[-1][1] <= window.stop:
                yield carried_over(project, runs | {place: own}, modes)


def _placements(activity: Activity, now: Runs, window: range) -> Iterator[Runs]:
    if activity.most_segments > 1 and math.comb(len(window), activity.duration) <= _FEW_PLACEMENTS:
        every = map(_runs_of, combinations(window, activity.duration))
        yield from (runs for runs in every if len(runs) <= activity.most_segments)
        return
    marks = [mark for run in now for mark in range(*run)]
    yield [(marks[0], marks[0] + activity.duration)]
    yield from (_shifted(now, way * shift) for shift in _SHIFTS for way in (-1, 1))
    for cut in (unit for unit in range(1, len(marks)) if marks[unit] > marks[unit - 1] + 1):
        for shift in (-1, 1):
            yield _runs_of([*(mark + shift for mark in marks[:cut]), *marks[cut:]])
            yield _runs_of([*marks[:cut], *(mark + shift for mark in marks[cut:])])


def _shifted(runs: Runs, shift: int) -> Runs:
    return [(begin + shift, end + shift) for begin, end in runs]


def _runs_of(marks: Sequence[int]) -> Runs:
    groups = (list(group) for _, group in groupby(enumerate(marks), key=lambda pair: pair[1] - pair[0]))
    return [(group[0][1], group[-1][1] + 1) for group in groups]
