"""Links as tables of delays. An end's delay is the periods of its own calendar since its earliest."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from levelot.model._cpm import ties_of
from levelot.model._project import Project, clocks

START, FINISH = 0, 1


class End(NamedTuple):
    place: int
    which: int


class DelayLink(NamedTuple):
    """If `before` has the delay k, `after` has at least `least[k]`."""

    before: End
    after: End
    least: np.ndarray


def float_of(project: Project, place: int) -> int:
    return project.cpm.late_marks[place] - project.cpm.early_marks[place]


def links_among(project: Project, kept: Collection[int]) -> list[DelayLink]:
    """The links that can bind. A milestone that is not kept passes its own on, as early as they allow."""
    early, ties = project.cpm.early_marks, ties_of(project.activities, clocks(project))
    # For each end, the kept ends that can delay it.
    causes: dict[End, dict[End, np.ndarray]] = {}
    for place in project.cpm.link_order:
        activity = project.activities[place]
        start, finish = (causes.setdefault(End(place, which), {}) for which in (START, FINISH))
        for link, tie in zip(activity.predecessors, ties[place], strict=True):
            marks = range(early[tie.before], project.cpm.late_marks[tie.before] + 1)
            least = np.array([max(tie.earliest_start(mark) - early[place], 0) for mark in marks])
            before = End(tie.before, FINISH if link.type[0] == "F" else START)
            sources = {before: np.arange(len(least))} if tie.before in kept else causes[before]
            own = finish if link.type[1] == "F" and activity.duration else start
            for source, delays in sources.items():
                own[source] = np.maximum(own.get(source, 0), least[delays])
        if place not in kept:
            finish |= start
    return [
        DelayLink(before, after, least)
        for after, own in causes.items()
        for before, least in own.items()
        if after.place in kept and least.any()
    ]
