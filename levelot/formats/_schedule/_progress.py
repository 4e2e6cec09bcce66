"""Progress: finished and running work is fixed in time, and links that it has overtaken are dropped."""

from graphlib import CycleError, TopologicalSorter

from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._parts import DatedSchedule, Task, TaskLink, check_link_count
from levelot.model._errors import InputError, some
from levelot.results._words import counted


def in_link_order(tasks: list[Task]) -> list[Task]:
    try:
        return list(TopologicalSorter({t: [link.task for link in t.links] for t in tasks}).static_order())
    except CycleError as error:
        cycle = some((task.id for task in error.args[1]), 40).replace(", ", " -> ")
        raise InputError(f"the links form a cycle: {cycle}") from None


def settle_progress(schedule: DatedSchedule, notes: list[str]) -> list[Task]:
    """The tasks to plan. One whose remainder has to wait is preceded by a fixed task for its done part."""
    started = [task for task in schedule.tasks if task.actual_start]
    if not started:
        return schedule.tasks
    for task in started:
        task.resume = task.resume and max(task.resume, schedule.data_date or 0)
    overtaken = _drop_overtaken_links(schedule)
    waiting = [task for task in started if not task.actual_finish and _has_to_wait(task)]
    taken = {task.id for task in schedule.tasks}
    done_parts = {task: part for task in waiting if (part := _done_part(task, taken))}
    for task in set(started) - set(waiting):
        _fix(task)
    tasks = []
    for task in schedule.tasks:
        if task in done_parts:
            tasks.append(done_parts[task])
            done_parts[task].links = [x for x in task.links if x.type[1] == "S" and not _is_open(x)]
            task.links = [x for x in task.links if x.type[1] == "F" or _is_open(x)]
            task.links.append(TaskLink(done_parts[task], "FS", 0, task.calendar))
        tasks.append(task)
    for task in tasks:
        task.links = [
            x._replace(task=done_parts.get(x.task, x.task)) if x.type[0] == "S" and not x.is_pending else x
            for x in task.links
        ]

    finished = sum(bool(task.actual_finish) for task in started)
    if fixed := len(started) - len(waiting):
        notes.append(
            f"Work that has started stays put: {counted(fixed, 'activity')}, {finished:,} of them finished. "
            "Materials that are already used are left out."
        )
    note_on(
        notes, "What remains of {} waits for a link or a resume date, and can be levelled.", _ids(waiting)
    )
    note_on(notes, "The part that is done stays put, as {}.", _ids(list(done_parts.values())))
    rule = "what follows still waits for them" if schedule.retained_logic else "those links are dropped"
    note_on(notes, f"Work on {{}} ran ahead of unfinished predecessors; {rule}.", _ids(overtaken))
    return tasks


def _ids(tasks: list[Task]) -> list[str]:
    return [task.id for task in tasks]


def _is_open(link: TaskLink) -> bool:
    """Whether the start or finish that the link waits for is still to come."""
    return link.is_pending or not (link.task.actual_start if link.type[0] == "S" else link.task.actual_finish)


def _drop_overtaken_links(schedule: DatedSchedule) -> list[Task]:
    """Drop open links into ends that have happened. Retained logic hands them on to the work that remains."""
    handed_on: dict[Task, list[TaskLink]] = {}
    waiting: set[Task] = set()
    overtaken, count = [], 0
    for task in in_link_order(schedule.tasks):
        task.links = [_with_lag_left(link, task, link.task in waiting, schedule) for link in task.links]
        inherited = [
            _through(earlier, link, schedule)
            for link in task.links
            for earlier in handed_on.get(link.task, ())
        ]
        check_link_count(count := count + len(inherited))
        task.links = list(dict.fromkeys(task.links + inherited))
        happened = "SF" if task.actual_finish else "S" if task.actual_start else ""
        passed = {link: None for link in task.links if _is_open(link) and link.type[1] in happened}
        if passed and (task.actual_finish or task.stopped != task.actual_start):
            overtaken.append(task)
        if task.actual_finish and schedule.retained_logic and not schedule.finished_work_frees:
            handed_on[task] = list(passed)
        if task.actual_finish or not schedule.retained_logic:
            task.links = [link for link in task.links if link not in passed]
        if task.actual_start and not task.actual_finish and _has_to_wait(task):
            waiting.add(task)
    return overtaken


def _with_lag_left(link: TaskLink, task: Task, from_waiting: bool, schedule: DatedSchedule) -> TaskLink:
    """The link, pending if it is from the start of work that waits, or its lag holds running work back."""
    began = link.task.actual_start if link.type[0] == "S" else link.task.actual_finish
    if not began or not schedule.lags_run_out:
        return link
    if from_waiting:
        left = link.lag - link.calendar.between(began, link.task.stopped or began)
        pending = link._replace(lag=0 if task.actual_finish else max(0, left), is_pending=True)
        return pending if schedule.start_lag_from_remainder else link
    is_running = task.actual_start and task.minutes and not task.actual_finish
    if is_running and link.lag > max(0, link.calendar.between(began, task.resume or began)):
        return link._replace(is_pending=True)
    return link


def _through(earlier: TaskLink, link: TaskLink, schedule: DatedSchedule) -> TaskLink:
    """The link that stands for `earlier`, into finished work, and `link`, out of it."""
    joined = link._replace(
        task=earlier.task, type=earlier.type[0] + link.type[1], is_pending=earlier.is_pending
    )
    if not schedule.lags_run_out:
        return joined
    began = (link.task.actual_start if link.type[0] == "S" else link.task.actual_finish) or 0
    left = max(0, link.lag - link.calendar.between(began, max(began, schedule.data_date or 0)))
    return joined._replace(
        lag=earlier.lag + left, calendar=(link if left > abs(earlier.lag) else earlier).calendar
    )


def _has_to_wait(task: Task) -> bool:
    assert task.stopped and task.resume
    paused = task.calendar.between(task.stopped, task.resume) > 0
    return task.minutes > 0 and (paused or any(map(_is_open, task.links)))


def _done_part(task: Task, taken: set[str]) -> Task | None:
    assert task.actual_start and task.stopped
    if task.calendar.between(task.actual_start, task.stopped) <= 0:
        return None
    name = f"{task.id} (done)"
    while name in taken:
        name += "'"
    part = Task(name, task.name, task.place, task.calendar, uses=task.past_uses, wbs=task.wbs)
    part.fixed = part.actual_start, part.actual_finish = task.actual_start, task.stopped
    return part


def _fix(task: Task) -> None:
    assert task.actual_start
    if task.actual_finish:
        task.fixed = (task.actual_start, max(task.actual_start, task.actual_finish))
        task.uses = task.past_uses
        return
    assert task.stopped
    done = task.calendar.between(task.actual_start, task.stopped)
    share = done / (done + task.minutes) if task.minutes else 1
    task.fixed = (task.actual_start, task.calendar.add(task.stopped, task.minutes))
    task.uses = [
        *(use._replace(since=use.since * share, until=use.until * share) for use in task.past_uses),
        *(
            use._replace(since=share + use.since * (1 - share), until=share + use.until * (1 - share))
            for use in task.uses
        ),
    ]
