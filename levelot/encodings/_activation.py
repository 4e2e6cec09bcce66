"""The period-activation encoding, for people who write a heuristic of their own."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from levelot.encodings._network import build_network, has_options, slot_count, total_floats
from levelot.encodings._repair import activate, new_scratch, repair_scores
from levelot.encodings._spans import SPAN, schedule_from
from levelot.encodings._usage import Usage, add_profiles, build_usage
from levelot.model._errors import InputError, shown
from levelot.model._plan import Plan, Segment, mode_of
from levelot.model._project import Project, clocks, usable_ids


class Encoding:
    """One gene for each period in the window of each noncritical activity: true when it is active then.

    A candidate is an array of `size` genes, and a population has one candidate to a row. Genes may be any
    finite numbers, which count as scores. Every method repairs what it is given first, so no candidate
    breaks a link, a window or a rule for splitting.

    `genes` maps each noncritical activity's id to its slice of a candidate, whose first gene is period ES.
    With several calendars, an activity has genes only for its own working periods: see `periods`.

    With modes, an activity's window is the widest that any choice gives it. `mode_genes` maps its id to one
    more gene for each of its `modes`, of which the highest wins, unless that would miss a date.
    """

    def __init__(self, project: Project) -> None:
        if not isinstance(project, Project):
            raise InputError(f"the project is {shown(project)}; it must be a Project")
        self.project = project
        self.genes: dict[str, slice] = {}
        self.mode_genes: dict[str, slice] = {}
        self.size, self._network = 0, build_network(project)
        numbers = np.argsort(self._network.positions)
        self._rows, self._first_genes = self._network.activities[numbers], np.zeros(len(numbers), int)
        own = (
            self._rows[["floor", "ceiling", "others"]].tolist(),
            total_floats(self._network)[numbers].tolist(),
        )
        for activity, number, (floor, ceiling, others), can_move in zip(
            project.activities, numbers, *own, strict=False
        ):
            self._first_genes[number] = self.size
            if activity.duration and can_move:
                self.genes[activity.id] = self._new_genes(ceiling - floor)
            if others:
                self.mode_genes[activity.id] = self._new_genes(others + 1)
        self._slot_count = slot_count(self._network)
        self._places = {activity.id: place for place, activity in enumerate(project.activities)}
        # For each activity that has genes: those, whether it may split, and its least and greatest duration.
        movable = [project.activities[self._places[name]] for name in self.genes]
        self._slices = list(self.genes.values())
        self._may_split = [activity.most_segments > 1 for activity in movable]
        self._mode_slices = [self.mode_genes.get(name) for name in self.genes]
        spans = self._rows[["options", "others"]][[self._places[name] for name in self.genes]].tolist()
        durations = self._network.options["duration"].tolist()
        self._durations = [(min(each := durations[a : a + more + 1]), max(each)) for a, more in spans]
        self._active_before = np.cumsum([0, *(least for least, _ in self._durations)])[:-1]

    def periods(self, activity_id: str) -> np.ndarray:
        """The period that each of the activity's genes stands for."""
        if activity_id not in self.genes:
            why = "has no float, and so no genes" if activity_id in self._places else "is not in the project"
            raise InputError(f"activity {shown(activity_id)} {why}")
        row, activity = (
            self._rows[self._places[activity_id]],
            self.project.activities[self._places[activity_id]],
        )
        clock = clocks(self.project).of_activity(activity)
        return np.array(clock.periods([clock.segment(int(row["floor"]), int(row["ceiling"]))]))

    def modes(self, activity_id: str) -> np.ndarray:
        """The mode that each of the activity's `mode_genes` stands for."""
        if activity_id not in self.mode_genes:
            raise InputError(f"activity {shown(activity_id)} has no choice of modes")
        first, others = self._rows[["options", "others"]][self._places[activity_id]].tolist()
        return self._network.options["mode"][first : first + others + 1].copy()

    def encode(self, plan: Plan | Mapping[str, Sequence[Segment]]) -> np.ndarray:
        """The candidate for a plan, or for segments by activity id, such as `decode` gives."""
        segments = plan.segments if isinstance(plan, Plan) else plan
        candidate = np.zeros(self.size, bool)
        for activity, (floor, ceiling) in zip(
            self.project.activities, self._rows[["floor", "ceiling"]].tolist(), strict=False
        ):
            if (name := activity.id) not in self.genes:
                continue
            if name not in segments:
                raise InputError(f"activity {name!r} has no segments")
            clock, own = clocks(self.project).of_activity(activity), candidate[self.genes[name]]
            es, lf = clock.segment(floor, ceiling)
            for first, last in segments[name]:
                if not es <= first <= last <= lf:
                    raise InputError(
                        f"activity {name!r}: the segment {first}..{last} leaves its window {es}..{lf}"
                    )
                own[clock.count(first - 1) - floor : clock.count(last) - floor] = True
            if name in self.mode_genes:
                mode = plan.modes.get(name, 0) if isinstance(plan, Plan) else mode_of(segments[name])
                candidate[self.mode_genes[name]] = self.modes(name) == mode
        return candidate

    def early_start(self) -> np.ndarray:
        """The candidate with every activity at its earliest."""
        return self.repair(np.zeros(self.size, bool))

    def random(self, count: int, seed: int | np.random.Generator | None = None) -> np.ndarray:
        """A population of `count` random candidates."""
        return self.repair(np.random.default_rng(seed).random((count, self.size)))

    def repair(self, candidates: ArrayLike) -> np.ndarray:
        """Make a candidate or a population feasible. What is feasible already stays as it is.

        In link order, each activity takes its best-scored periods among those that its predecessors leave,
        the earliest on a tie. If that breaks its rules for splitting, it takes its best unsplit place.
        """
        scores = self._checked(candidates)
        return self._activated(self._spans(scores)).reshape(scores.shape)

    def decode(self, candidate: ArrayLike) -> dict[str, Sequence[Segment]]:
        """Every activity's segments, as inclusive periods. Unless in mode 0, they have a `mode` too."""
        scores = self._checked(candidate)
        if scores.ndim != 1:
            raise InputError("one candidate is needed here, not a population")
        schedule = schedule_from(self._network, self._spans(scores)[0])
        return {activity.id: runs for activity, runs in zip(self.project.activities, schedule, strict=True)}

    def profiles(self, candidate: ArrayLike) -> dict[str, np.ndarray]:
        """Each resource's use and each material's demand, by id. Index 0 is period 1.

        For a population, each has a row for each candidate.
        """
        scores = self._checked(candidate)
        by_id = self._profiles(self._spans(scores))
        return by_id if scores.ndim == 2 else {name: rows[0] for name, rows in by_id.items()}

    def _new_genes(self, count: int) -> slice:
        self.size += count
        return slice(self.size - count, self.size)

    def _checked(self, candidates: ArrayLike) -> np.ndarray:
        """As bytes if they are true or false, and otherwise as floats."""
        try:
            scores = np.asarray(candidates)
            scores = scores.view(np.int8) if scores.dtype == bool else np.asarray(scores, float)
        except (TypeError, ValueError):
            raise InputError("a candidate must be an array of numbers") from None
        if scores.ndim not in (1, 2) or scores.shape[-1] != self.size:
            raise InputError(
                f"the candidates have shape {scores.shape}; it must be ({self.size},) or (count, {self.size})"
            )
        if scores.dtype == float and not np.isfinite(scores).all():
            raise InputError("a candidate holds a gene that is not a finite number")
        # Any other kind of array would be compiled for again.
        return scores if scores.flags.carray else scores.copy()

    def _spans(self, scores: np.ndarray) -> np.ndarray:
        """A row of repaired spans for each candidate."""
        rows = np.atleast_2d(scores)
        spans = np.zeros((len(rows), self._slot_count), SPAN)
        network = self._network
        if has_options(network):
            network = network._replace(activities=network.activities.copy())
        repair_scores(network, self._first_genes, rows, new_scratch(network), spans)
        return spans

    def _activated(self, spans: np.ndarray) -> np.ndarray:
        genes = np.zeros((len(spans), self.size), bool)
        activate(self._network, self._first_genes, spans, genes)
        return genes

    def _first_active(self, repaired: np.ndarray) -> np.ndarray:
        """For each row, the gene at which each activity starts."""
        if self.mode_genes:
            return np.column_stack([own.start + repaired[:, own].argmax(axis=1) for own in self._slices])
        active = np.flatnonzero(repaired).reshape(len(repaired), -1)
        return active[:, self._active_before] % self.size

    def _profiles(self, spans: np.ndarray) -> dict[str, np.ndarray]:
        names = usable_ids(self.project)
        profiles = np.zeros((len(names), len(spans), self.project.horizon))
        add_profiles(self._network, self._usage, spans, profiles)
        return dict(zip(names, profiles, strict=True))

    @cached_property
    def _usage(self) -> Usage:
        return build_usage(self.project, self._network)
