"""Save the planner's own file with a plan in it."""

from collections import Counter
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from levelot.formats._files import replacing, require_writable
from levelot.formats._marks import FIELD_NAME, MOST_LETTERS, Mark, Span
from levelot.formats._mpxj import CONVERTED, as_text
from levelot.formats._read import read_with
from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._convert import project_from
from levelot.formats._schedule._parts import Task
from levelot.formats._schedule._work_time import SLACK_MINUTES
from levelot.formats._source import Source
from levelot.formats._write_back._changed_work import put_changed_work
from levelot.formats._write_back._late_work import with_late_work_moved
from levelot.formats._write_back._lifting import lift, open_file
from levelot.formats._write_back._placing import Network, Placing
from levelot.formats._write_back._planning_file import OWN_DATES, Placement, PlanningFile
from levelot.formats._write_back._resizing import resizing_between
from levelot.model._errors import InputError, located, some
from levelot.model._modes import in_modes
from levelot.model._plan import Plan
from levelot.model._project import Project
from levelot.results._result import Result
from levelot.results._words import counted

_EXTENSIONS = {".xer": (".xer",), ".pmxml": (".pmxml", ".xml")} | dict.fromkeys(
    (".xml", *CONVERTED), (".xml",)
)
_READING_OPTIONS = ("period", "project", "encoding", "calendars")


def write_back(source: str | PathLike[str], result: Result, path: str | PathLike[str]) -> Result:
    """Save the P6 or MS Project file `source`, which the result's project was read from, with the plan in it.

    For P6 the plan must have no splits: solve with `no_split=True`. Returns the result as it was written,
    with `notes` on what was held. It differs only where P6 puts work that is set "as late as possible".
    """
    prepared = prepare(source, path, result.project)
    result = prepared.as_scheduled(result)
    return replace(result, notes=[*result.notes, *prepared.save(result.project, result.plan)])


def prepare(source: str | PathLike[str], path: str | PathLike[str], project: Project) -> "WriteBack":
    """Read the file again as it was read for `project`."""
    options = {name: project.options[name] for name in _READING_OPTIONS if name in project.options}
    prepared = WriteBack(Path(source), Path(path), **options)
    prepared.require_same_activities(project)
    return prepared


def _require_names(original: Path, path: Path) -> None:
    allowed = _EXTENSIONS.get(original.suffix.lower())
    if not allowed:
        raise InputError(
            f"{original}: only a P6 or MS Project file can be written back; use --out for the plan"
        )
    if path.suffix.lower() not in allowed:
        raise InputError(
            f"{path}: a {original.suffix.lower()} file is written back as {allowed[0]}; name it so"
        )
    _require_other_file(original, path)
    require_writable(path)


def _require_other_file(original: Path, path: Path) -> None:
    if path.exists() and original.exists() and path.samefile(original):
        raise InputError(
            f"{path}: that is the file being read, which is never overwritten; choose another name"
        )


class _Opened(NamedTuple):
    """A file without an earlier plan for the project. `marked` are the activities which that had changed."""

    file: PlanningFile
    network: Network
    marked: set[str]


class WriteBack:
    """Reads a file as `project`, and refuses at once whatever would keep a plan from being written back.

    It keeps the file as it was before the search. `notes` are for the user to read before that.
    """

    def __init__(self, original: Path, path: Path, **options: Any) -> None:
        _require_names(original, path)
        self._original, self.path = original, path
        self.project = read_with(self._read, original, **options)
        with located(original), located("cannot be written back"):
            self._take_stock()

    def _read(self, source: Source) -> Project:
        source = as_text(source)
        self._source, file = replace(source, notes=[]), open_file(source)
        marked = lift(file, source, source.notes)
        schedule = file.schedule(source)
        self._keys, self._network = {task.key for task in schedule.tasks}, Network(schedule, file)
        # Opening a large file is slow, so the first plan goes into this very copy, unless it has lost the
        # holds of other projects.
        self._unedited = [_Opened(file, self._network, marked) if marked <= self._keys else self._opened()]
        return project_from(schedule, replace(source, holds_lifted=bool(marked)))

    def _opened(self) -> _Opened:
        file = open_file(self._source)
        marked = lift(file, self._source, [], only=self._keys)
        return _Opened(file, Network(file.schedule(self._source), file), marked)

    def _take_stock(self) -> None:
        file, original, project = self._unedited[0].file, self._original, self.project
        if keyless := [task.id for task in self._network.free if not task.key]:
            raise InputError(
                f"the file gives no unique key to {some(keyless)}; export it from its program again"
            )
        file.require_fit()
        self.holds_splits = file.holds_splits
        self.notes = [] if file.holds_splits else ["P6 cannot hold a planned split, so no activity is split."]
        if original.suffix.lower() == ".mpp":
            self.notes.append(
                "An .mpp comes back as MS Project XML, without its views, macros and hand-edited contours. "
                "To keep the contours, save it as XML from MS Project, and level that."
            )
        elif original.suffix.lower() in CONVERTED:
            self.notes.append("The file comes back as MS Project XML, without what that has no place for.")
        floating = {window.id for window in project.cpm.windows if window.total_float > 0}
        movable = (task for task in self._network.free if task.minutes and task.id in floating)
        sentence = (
            f"Warning: {{}} cannot be held, so {file.program} goes by the constraints there, not by the plan."
        )
        note_on(self.notes, sentence, (task.id for task in movable if not file.free_slot(task)))

    def as_scheduled(self, result: Result) -> Result:
        """The result with the moves that the planner's program makes whatever holds it is given."""
        self._require_unsplit(result.plan)
        late = {task.id for task in self._network.free if task.as_late_as_possible and not task.actual_start}
        return with_late_work_moved(result, late) if late and not self.holds_splits else result

    def save(self, project: Project, plan: Plan, path: Path | None = None) -> list[str]:
        """Returns notes on what was held, and on where the program will not keep the plan."""
        path = path or self.path
        _require_other_file(self._original, path)
        self._require_unsplit(plan)
        self.require_same_activities(project)
        with located(self._original):
            file, self._network, marked = self._unedited.pop() if self._unedited else self._opened()
            plain = in_modes(project, plan.modes)
            given = put_changed_work(file, self._source, self.project, project)
            chosen = put_changed_work(file, self._source, project, plain)
            if changed := {**given.tasks, **chosen.tasks}:
                self._network = Network(file.schedule(self._source), file)
            placing, liftable = Placing(self._network, file, plain, plan), []
            for task, placement in placing.placements.items():
                mark = self._put(file, task, placement, task.key in marked or task.key in changed)
                resizing = resizing_between(*chosen.tasks[task.key]) if task.key in chosen.tasks else None
                if resizing and len(mark._replace(resizing=resizing).text()) <= MOST_LETTERS:
                    mark = mark._replace(resizing=resizing)
                    liftable.append(task.id)
                file.set_mark(task.key, mark.text())
            content = file.content()
        with replacing(path) as scratch:
            scratch.write_bytes(content)
        notes = [self._summary(file, placing.placements)]
        left_out = [*given.left_out, *chosen.left_out]
        for_good = [task.id for task, _ in given.tasks.values()]
        for_good += [task.id for task, _ in chosen.tasks.values() if task.id not in liftable]
        sentence = "The durations and crews chosen for {} are written too. The next import lifts them."
        note_on(notes, sentence, (id_ for id_ in liftable if id_ not in left_out))
        sentence = (
            "The changed durations and crews of {} are written too, and are the file's own from now on."
        )
        note_on(notes, sentence, (id_ for id_ in for_good if id_ not in left_out))
        sentence = "Warning: the file cannot take the changed duration or crews of {}; set them in "
        note_on(notes, f"{sentence}{file.program}.", left_out)
        placing.account(notes)
        return notes

    def require_same_activities(self, project: Project) -> None:
        planned = {activity.id for activity in project.activities}
        if differing := sorted(planned ^ self._network.by_id.keys()):
            raise InputError(
                f"{self._original}: the project and the file differ in activities {some(differing)}; "
                "read the file again"
            )
        if project.start is None:
            raise InputError("the project has no start date, so its periods have no dates")

    def _require_unsplit(self, plan: Plan) -> None:
        split = [name for name, segments in plan.segments.items() if len(segments) > 1]
        if split and not self.holds_splits:
            raise InputError(
                f"P6 cannot hold a planned split, and the plan splits {some(split)}; solve with no_split=True"
            )

    def _put(self, file: PlanningFile, task: Task, placement: Placement, is_stale: bool) -> Mark:
        key, dates = task.key, (placement.start, placement.finish)
        was, length = file.dates(key), file.length(key)
        if is_stale or len(placement.pieces) > 1 or self._is_moved(task, was, dates):
            file.move_work(task, placement)
            file.set_dates(key, dates)
        file.clear_leveling(key)
        if placement.hold:
            file.set_hold(key, *placement.hold)
        for before in placement.follows:
            file.link(before.key, key)
        mark = Mark(
            placement.hold, follows=tuple(file.lasting_name(before.key) for before in placement.follows)
        )
        if length and (longer := file.length(key)) and longer != length:
            mark = mark._replace(length=(length, longer))
        now = file.dates(key)
        return mark if now == was else mark._replace(was=was, now=now)

    def _is_moved(self, task: Task, was: Span, dates: tuple[int, int]) -> bool:
        """A milestone that is as late as possible stays where its program put it, if the links allow."""
        ends = zip(was, self._network.early[task], dates, strict=True)
        shifts = [task.calendar.between(stated or early, planned) for stated, early, planned in ends]
        stays_late = task.as_late_as_possible and not task.minutes
        return max(shifts if stays_late else map(abs, shifts)) > SLACK_MINUTES

    def _summary(self, file: PlanningFile, placements: dict[Task, Placement]) -> str:
        numbers = Counter[str]()
        for task, (pieces, _, hold, follows) in placements.items():
            is_put_off = pieces[0].start > self._network.early[task][0]
            numbers["hold"] += bool(hold or (is_put_off and file.free_slot(task) == OWN_DATES))
            numbers["crew link"] += len(follows)
            numbers["split"] += len(pieces) - 1
        counts = [counted(n, noun) for noun, n in numbers.items() if n]
        if not counts:
            return "Written back with no holds: the file's own links and dates keep the plan."
        return (
            f"Written back with {', '.join(counts)}, marked in the field '{FIELD_NAME}'. "
            f"Schedule it in {file.program} to refresh the float."
        )
