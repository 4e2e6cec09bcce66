"""Each activity's triangular distribution, and draws from it."""

from datetime import timedelta

import numpy as np

from levelot.model._errors import InputError
from levelot.model._project import Project, clocks, timeline
from levelot.model._validation import MOST_PERIODS
from levelot.risk._settings import Factors


class Durations:
    """Arrays of durations have a row for each activity, and a column for each run."""

    def __init__(self, project: Project, factors: Factors | None) -> None:
        corners = np.array(
            [_corners(project, place, factors) for place in range(len(project.activities))], float
        )
        self.planned = np.array([a.duration for a in project.activities], np.int32)[:, None]
        self._least, self._mode, self._most = np.hsplit(corners, 3)
        self.longest = self.at(np.full(self.planned.shape, 1 - 1e-12))
        self.varies = (self.longest != self.at(np.full(self.planned.shape, 1e-12)))[:, 0]

    def draw(self, random: np.random.Generator, runs: int) -> np.ndarray:
        """A run's durations do not depend on how many runs are drawn at a time."""
        return self.at(random.random((runs, len(self.planned))).T)

    def typical(self) -> np.ndarray:
        """Evenly spaced quantiles."""
        return self.at((np.arange(50)[None] + 0.5) / 50)

    def at(self, shares: np.ndarray) -> np.ndarray:
        """The quantiles, rounded to the nearest period."""
        least, mode, most = self._least, self._mode, self._most
        width = most - least
        rising = shares * width < mode - least
        root = np.sqrt(width * np.where(rising, shares * (mode - least), (1 - shares) * (most - mode)))
        drawn = np.where(rising, least + root, most - root) + 0.5
        return np.maximum(drawn.astype(np.int32, order="C"), self.planned > 0)


def _corners(project: Project, place: int, factors: Factors | None) -> tuple[float, float, float]:
    """The least, the most likely and the greatest duration."""
    activity = project.activities[place]
    duration = activity.duration
    done = duration if activity.progress == "finished" else _periods_done(project, place)
    if done == duration:
        return duration, duration, duration
    if activity.duration_range:
        least, most = activity.duration_range
    else:
        least, most = (done + factor * (duration - done) for factor in factors or (1, 1))
    if most > MOST_PERIODS:
        raise InputError(
            f"activity {activity.id!r} may take {most:,.0f} periods; the limit is {MOST_PERIODS:,}"
        )
    mode = duration if activity.likely_duration is None else activity.likely_duration
    return max(least, done), max(mode, done), most


def _periods_done(project: Project, place: int) -> int:
    """How much of a started activity lies before the data date. Its last period is always still to come."""
    activity, dates = project.activities[place], timeline(project)
    if activity.progress != "started" or not (dates and project.data_date and activity.duration):
        return 0
    now = dates.periods_by(project.data_date - timedelta(1))
    done = clocks(project).of_activity(activity).count(now) - project.cpm.early_marks[place]
    return min(max(done, 0), activity.duration - 1)
