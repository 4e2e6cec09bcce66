"""Changes that a run makes to a project, such as `--set` and `--deadline`, and that a check repeats."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

from levelot.model._cpm import critical_path
from levelot.model._crew_range import recorded_range, with_crew_modes
from levelot.model._deadlines import (
    day_or_period,
    deadline_in_periods,
    is_shortest,
    missed_dates_put_off,
    with_capacity_up_to,
    with_deadline,
    with_latest_finishes,
)
from levelot.model._default_delay import default_delay_cost
from levelot.model._errors import InputError, located, shown, some, suggestion
from levelot.model._items import ELAPSED, Resource
from levelot.model._mobilisation import with_crews_priced
from levelot.model._movable import (
    STAYS_AS_EARLIER,
    pinned_starts,
    recorded_names,
    recorded_pins,
    recorded_shift,
    require_pins_kept,
)
from levelot.model._narrowing import float_to_keep, with_windows_narrowed
from levelot.model._project import Project, clocks, pinned_by_progress
from levelot.model._readings import as_plan_implies, copied_options
from levelot.model._set_values import (
    OF_PROJECT,
    SETTABLE,
    Edits,
    note_edit,
    parse_value,
    require_fitting_duration,
)
from levelot.model._site_limits import keeps_days_off
from levelot.model._supplies import with_supplies
from levelot.model._values import amount

# The cost of a resource that each objective sets to 1.
_OBJECTIVES = {"peak": "peak_cost", "squares": "square_cost"}
_TIMING = ("duration", "earliest_start", "latest_finish")


@dataclass(frozen=True, kw_only=True)
class Changes:
    """The options that change the project. `solve` says what each means."""

    set: Mapping[str, Any] | None = None
    deadline: int | str | date | None = None
    no_split: bool = False
    capacities: bool = False
    limit: Mapping[str, Any] | None = None
    objective: str | None = None
    keep_float: int | str | None = None
    max_shift: int | str | None = None
    only: str | Sequence[str] | None = None
    until: int | str | date | None = None
    pin: Mapping[str, int | str | date] | None = None
    crew_range: str | Sequence[float] | None = None
    mobilisation: float | str | None = None

    def applied_to(self, project: Project, slipped: Mapping[str, int] | None = None) -> Project:
        """The project with the changes made, and recorded in its `options`. Twice is the same as once.

        What leaves less float to use is only recorded, so that reports show the whole float:
        `with_windows_narrowed` applies it.
        The deadline "shortest" is left for a search to find.
        """
        is_open = is_shortest(self.deadline)
        deadline = None if is_open else self.deadline
        capacities = self.capacities or (is_open and not self.limit and "limit" not in project.options)
        are_given = self.set or self.no_split or capacities or self.limit
        recorded = self._narrowing(project) | self._crews(project)
        if are_given or recorded or self.objective is not None:
            draft, values = _Draft(project), self.set or {}
            draft.options.update(recorded)
            if self.objective is not None:
                values = draft.take_objective(self.objective, values)
            if capacities:
                draft.take_capacities()
            draft.take_limits(self.limit or {})
            draft.take_values(values)
            if self.no_split:
                draft.forbid_splits()
            draft.take_pins()
            project = draft.made(keeps_deadline=deadline is None)
            require_pins_kept(project)
            if "mobilisation" in project.options:
                project = with_crews_priced(project, project.options["mobilisation"])
            if "crew_range" in recorded:
                project = with_crew_modes(project)
        if deadline is None:
            return project
        periods = deadline_in_periods(project, deadline)
        if slipped is None and str(deadline).lstrip().startswith("+"):
            slipped = missed_dates_put_off(project, periods - project.cpm.length)
        return with_deadline(project, periods, slipped)

    def _crews(self, project: Project) -> dict[str, Any]:
        """`crew_range` and `mobilisation`, as a plan records them."""
        found: dict[str, Any] = {}
        if self.crew_range is not None:
            factors = found["crew_range"] = recorded_range(self.crew_range)
            if (earlier := project.options.get("crew_range", factors)) != factors:
                raise InputError(
                    f"the project has the modes of --crew-range {earlier} already; read it again"
                )
        if self.mobilisation is not None:
            with located("--mobilisation"):
                found["mobilisation"] = amount(parse_value(self.mobilisation), "the number of days")
            if self.objective is not None:
                raise InputError("--mobilisation prices crews in money, and --objective by shape; give one")
        return found

    def _narrowing(self, project: Project) -> dict[str, Any]:
        """Those options that were given, as a plan records them."""
        found: dict[str, Any] = {}
        if self.keep_float is not None:
            found["keep_float"] = float_to_keep(self.keep_float)
        if self.max_shift is not None:
            found["max_shift"] = recorded_shift(self.max_shift)
        if self.only:
            found["only"] = recorded_names(project, self.only)
        if self.until is not None:
            found["until"] = str(day_or_period(project, self.until, "--until"))
        if self.pin:
            found["pin"] = {**project.options.get("pin", {}), **recorded_pins(project, self.pin)}
        return found


_RECORDED = ("slipped", *(field.name for field in fields(Changes)))


def changed(project: Project, *, slipped: Mapping[str, int] | None = None, **changes: Any) -> Project:
    return Changes(**changes).applied_to(project, slipped)


def changed_as_recorded(project: Project, options: Mapping[str, Any], narrowed: bool = True) -> Project:
    """Repeat the changes that a plan records. Unless `narrowed`, the windows keep their whole float."""
    project = as_plan_implies(project, options)
    if any(project.options.get(key) != options.get(key) for key in _RECORDED):
        project = changed(project, **{key: options[key] for key in _RECORDED if key in options})
    project = with_supplies(project, options.get("supplies", {}))
    project = staying_as_earlier(project, bool(options.get(STAYS_AS_EARLIER)))
    return with_windows_narrowed(project) if narrowed else project


def staying_as_earlier(project: Project, is_replan: bool) -> Project:
    """In a re-plan, what `--only` and `--until` leave out is frozen, and so keeps its windows."""
    wanted = is_replan and ("only" in project.options or "until" in project.options)
    if wanted == (STAYS_AS_EARLIER in project.options):
        return project
    options = copied_options(project)
    if not options.pop(STAYS_AS_EARLIER, False):
        options[STAYS_AS_EARLIER] = True
    return replace(project, options=options)


class _Draft:
    """The changes are gathered first, since only all of them together need make a valid project."""

    def __init__(self, project: Project) -> None:
        self._project, self.options = project, copied_options(project)
        self._edits: Edits = {group: {} for group in SETTABLE}
        self._own: dict[str, Any] = {}

    def take_objective(self, objective: str, values: Mapping[str, Any]) -> dict[str, Any]:
        """Returns the values to set after it: they have the last word, as when a check repeats both."""
        _note_objective(self._project, objective, self._edits)
        self.options["objective"] = objective
        self._own["default_costs"] = self._project.default_costs and bool(self._project.materials)
        return {name: v for name, v in self.options.get("set", {}).items() if name not in values} | dict(
            values
        )

    def take_capacities(self) -> None:
        self.options["capacities"] = True
        for place, resource in enumerate(self._project.resources):
            if resource.capacity is None and resource.stated_capacity is not None:
                self._edits["resources"].setdefault(place, {})["capacity"] = resource.stated_capacity

    def take_limits(self, limits: Mapping[str, Any]) -> None:
        project = self._project
        if not isinstance(limits, Mapping):
            raise InputError(f'limit is {shown(limits)}; it must be like {{"Crew": 12}}')
        for name, given in limits.items():
            with located(f"--limit {name}"):
                place, most = _resource_called(project, str(name)), amount(parse_value(given), "the limit")
            resource, edit = project.resources[place], self._edits["resources"].setdefault(place, {})
            if clocks(project).several and not keeps_days_off(project, replace(resource, **edit)):
                edit["calendar"] = ELAPSED
            edit["capacity"] = most
            self.options["limit"] = {**self.options.get("limit", {}), resource.id: most}

    def take_values(self, values: Mapping[str, Any]) -> None:
        for name, given in values.items():
            with located(f"--set {name}"):
                if name in OF_PROJECT:
                    value = self._own[name] = parse_value(given)
                else:
                    value = note_edit(self._project, name, given, self._edits)
            # A name that is set again moves to the end, as the last word on it.
            earlier = {key: old for key, old in self.options.get("set", {}).items() if key != name}
            self.options["set"] = earlier | {name: value}

    def take_pins(self) -> None:
        """A pin is an earliest start, from which the activity has no float to use."""
        for place, period in pinned_starts(self._project, self.options.get("pin", {})).items():
            edit = self._edits["activities"].get(place, {})
            if period > (edit.get("earliest_start", self._project.activities[place].earliest_start) or 1):
                self._edits["activities"][place] = edit | {"earliest_start": period}

    def forbid_splits(self) -> None:
        self.options["no_split"] = True
        for place in range(len(self._project.activities)):
            self._edits["activities"].setdefault(place, {})["splittable"] = False

    def made(self, keeps_deadline: bool) -> Project:
        project, own, edits = self._project, self._own, self._edits["activities"]
        self._spare_begun_work()
        for place, edit in edits.items():
            require_fitting_duration(project.activities[place], edit)
            if edit.get("duration_range", ()) is None:
                edit.setdefault("likely_duration", None)
        for group, by_place in self._edits.items():
            items = enumerate(getattr(project, group))
            own[group] = [replace(item, **by_place[n]) if n in by_place else item for n, item in items]
        given = {project.activities[place].id for place, edit in edits.items() if "latest_finish" in edit}
        for field in ("own_latest_finishes", "due_dates"):
            own[field] = {name: last for name, last in getattr(project, field).items() if name not in given}
        if not keeps_deadline:
            own["deadline"] = None
        if any("duration" in edit or "earliest_start" in edit for edit in edits.values()):
            self._keep_dates_as_far_as_possible()
        return replace(project, options=self.options, **own)

    def _spare_begun_work(self) -> None:
        """Only the duration of running work can still change, and its finish follows that."""
        project, spared = self._project, []
        for place in sorted(pinned_by_progress(project) & self._edits["activities"].keys()):
            activity, edit = project.activities[place], self._edits["activities"][place]
            settled = {n: edit.pop(n) for n in _TIMING[activity.progress != "finished" :] if n in edit}
            spared += [repr(activity.id)] * any(value != getattr(activity, n) for n, value in settled.items())
            if isinstance(duration := edit.get("duration"), int) and duration > 0 and activity.duration:
                clock = clocks(project).of_activity(activity)
                edit["latest_finish"] = clock.end(project.cpm.early_marks[place] + duration)
        if spared:
            note = f"Warning: --set does not move work that has begun, so {some(spared)} stays where it is."
            self._own["notes"] = [*project.notes, *[note] * (note not in project.notes)]

    def _keep_dates_as_far_as_possible(self) -> None:
        """What a reader worked out from the file's dates is out of date once work is longer or later."""
        project, own = self._project, self._own
        activities = with_latest_finishes(own["activities"], own["own_latest_finishes"])
        free = with_latest_finishes(activities, dict.fromkeys(own["due_dates"]))
        cpm = critical_path(free, None, clocks(project))
        rows = zip(activities, cpm.windows, strict=True)
        missed = {a.id: w.ef for a, w in rows if a.latest_finish is not None and a.latest_finish < w.ef}
        own["activities"], own["own_latest_finishes"] = with_latest_finishes(activities, missed), {}
        own["resources"] = [with_capacity_up_to(resource, cpm.length) for resource in own["resources"]]
        if (
            project.must_finish is not None
            and "deadline" not in self.options
            and cpm.length > project.horizon
        ):
            own["deadline"] = None


def _resource_called(project: Project, name: str) -> int:
    """By its id, or else by a name or a spelling that only one has."""
    resources, wanted = project.resources, name.strip().casefold()

    def is_called(resource: Resource) -> bool:
        return wanted in (resource.id.casefold(), resource.name.casefold())

    places = [n for n, r in enumerate(resources) if r.id == name] or [
        n for n, r in enumerate(resources) if is_called(r)
    ]
    if len(places) == 1:
        return places[0]
    if places:
        raise InputError(
            f"several resources are called that; give one of the ids {some(resources[n].id for n in places)}"
        )
    if any(material.id == name for material in project.materials):
        raise InputError("that is a material, and only a resource has a limit")
    known = [word for resource in resources for word in (resource.id, resource.name) if word]
    listing = f"; it has {some(resource.id for resource in resources)}" if resources else ""
    raise InputError(f"the project has no such resource{suggestion(name, known) or listing}")


def _note_objective(project: Project, objective: str, edits: Edits) -> None:
    if not isinstance(objective, str) or objective not in _OBJECTIVES:
        raise InputError(f"--objective is {shown(objective)}; it must be {' or '.join(_OBJECTIVES)}")
    if not project.resources:
        raise InputError(f"--objective {objective} prices the use of resources, but the project has none")
    costs = {"acquire_cost": 0, "release_cost": 0}
    if earlier := project.options.get("objective"):
        costs[_OBJECTIVES[earlier]] = 0
    for place in range(len(project.resources)):
        edits["resources"][place] = costs | {_OBJECTIVES[objective]: 1}
    if project.default_costs:
        # Ours is in proportion to the default crew costs, and would outweigh a cost of 1.
        ours = default_delay_cost(project)
        for place, activity in enumerate(project.activities):
            if activity.delay_cost == ours:
                edits["activities"].setdefault(place, {})["delay_cost"] = 0
