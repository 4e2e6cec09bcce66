"""Rows that are no work: summaries, levels of effort and inactive tasks, and what the work inherits."""

from collections.abc import Sequence
from typing import NamedTuple

from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._early_dates import early_dates
from levelot.formats._schedule._parts import Kind, Task, TaskLink, check_link_count
from levelot.formats._schedule._progress import in_link_order
from levelot.formats._schedule._work_time import DAY, Moment
from levelot.model._errors import InputError, shown

MOST_LEVELS = 100
# Where no task has a date, any will do to tell which of them comes first.
_SOME_MONDAY = 730_486 * DAY


class Outline(NamedTuple):
    work: list[Task]
    hammocks: list[Task]


def nest(rows: Sequence[Task]) -> None:
    """Make every row with others under it a summary, whose `members` are the work at any depth."""
    members: dict[Task, list[Task]] = {row.parent: [] for row in rows if row.parent}
    for summary, below in members.items():
        summary.kind, summary.members = Kind.SUMMARY, below
    for row in rows:
        for summary in summaries_above(row):
            members[summary] += [row] * (row.kind is Kind.WORK)


def summaries_above(row: Task) -> list[Task]:
    """From the nearest up."""
    above: list[Task] = []
    while parent := (above[-1] if above else row).parent:
        if len(above) == MOST_LEVELS:
            raise InputError(
                f"{row.place}: {shown(row.id)} lies under itself, or over {MOST_LEVELS} levels deep"
            )
        above.append(parent)
    return above


def work_of(row: Task) -> Sequence[Task]:
    return [row] if row.kind is Kind.WORK else row.members


def flattened(rows: Sequence[Task], notes: list[str]) -> Outline:
    """The work with the links and limits that it inherits, and the rows whose crews last as that does."""
    work = [row for row in rows if row.kind is Kind.WORK]
    if len(work) == len(rows):
        return Outline(work, [])
    for kind, sentence in (
        (Kind.SUMMARY, "Summaries are not work: {} left out."),
        (Kind.EFFORT, "Levels of effort are not work, and hold nothing up: {} left out."),
        (Kind.INACTIVE, "Inactive work is not planned: {} left out."),
        (Kind.EXTERNAL, "Other projects are not planned: {} left out."),
    ):
        note_on(notes, sentence, (row.id or row.place for row in rows if row.kind is kind), "row")
    _turn_round_links_from_efforts(rows)
    _pass_over_inactive(rows, notes)
    _pass_links_down(rows, work, notes)
    for summary in (row for row in rows if row.kind is Kind.SUMMARY):
        # Only an earliest start and a latest finish bind every member.
        for task in summary.members if summary.limits else ():
            task.limits += (limit for limit in summary.limits if limit.is_latest == (limit.end == "F"))
    spanning = (row for row in rows if row.kind is Kind.EFFORT or row.members)
    return Outline(work, [_with_its_ends(row) for row in spanning if row.uses and not _is_over(row)])


def _turn_round_links_from_efforts(rows: Sequence[Task]) -> None:
    """Such a link only tells where the effort starts or ends."""
    for row in rows:
        for link in (link for link in row.links if link.task.kind is Kind.EFFORT):
            if row.kind is not Kind.EFFORT:
                link.task.links.append(TaskLink(row, link.type[::-1], -link.lag, link.calendar))
        row.links = [link for link in row.links if link.task.kind is not Kind.EFFORT]


def _pass_over_inactive(rows: Sequence[Task], notes: list[str]) -> None:
    bridged, cut_off = [], []
    for row in (row for row in rows if work_of(row) or row.kind is Kind.EFFORT):
        lost = [link for link in row.links if not work_of(link.task)]
        row.links = [link for link in row.links if work_of(link.task)]
        for link in lost if work_of(row) else ():
            if found := _past_inactive(link, row):
                row.links += found
                bridged.append(row.id)
            else:
                cut_off.append(row.id)
                for task in work_of(row):
                    task.hold_at_file_start()
    note_on(notes, "Links through inactive tasks go straight on to {}, with no lag.", bridged)
    sentence = "Links from inactive or external tasks are dropped, and {} held to the file's start."
    note_on(notes, sentence, cut_off)


def _past_inactive(link: TaskLink, after: Task) -> list[TaskLink]:
    """A task follows what its inactive predecessor follows, as in MS Project, if the dates agree."""
    found, seen, waiting = [], set(), [link]
    while waiting:
        step = waiting.pop()
        before = step.task
        if work_of(before):
            kind = step.type[0] + link.type[1]
            begins = before.start if kind[0] == "S" else before.finish
            ends = after.start if kind[1] == "S" else after.finish
            if before is not after and not (begins and ends and ends < begins):
                found.append(TaskLink(before, kind, 0, after.calendar))
        elif before.kind is Kind.INACTIVE and before not in seen:
            seen.add(before)
            waiting += before.links
    return found


def _pass_links_down(rows: Sequence[Task], work: list[Task], notes: list[str]) -> None:
    links, inward = [], []
    for row in (row for row in rows if work_of(row) or row.kind is Kind.EFFORT):
        for link in (link for link in row.links if row.members or link.task.members):
            if link.task in summaries_above(row) or row in summaries_above(link.task):
                inward.append(row.id)
            else:
                links.append((link, row))
        row.links = [link for link in row.links if not (row.members or link.task.members)]
    linked = dict.fromkeys(row for link, after in links for row in (link.task, after))
    ends = {row: _open_ends(row.members or [row]) for row in linked}
    chosen, count = [], 0
    dates: dict[Task, tuple[Moment, Moment]] = {}
    # "The first of these" and "the last of these" are no links, so dates choose one, after the other links.
    for link, after in sorted(links, key=lambda pair: _needs_a_choice(*pair)):
        firsts, seconds = ends[link.task][1], ends[after][0]
        if _needs_a_choice(link, after):
            dates = dates or _dates_of(work)
            chosen.append(link.task.id if link.task.members else after.id)
        if link.type[0] == "S" and len(link.task.members) > 1:
            firsts = [min(ends[link.task][0] or link.task.members, key=lambda task: dates[task][0])]
        if link.type[1] == "F" and len(after.members) > 1:
            seconds = [max(ends[after][1] or after.members, key=lambda task: dates[task][1])]
        check_link_count(count := count + len(firsts) * len(seconds))
        for second in seconds:
            second.links += [link._replace(task=first) for first in firsts]
    note_on(notes, "Links on {} pass down to the work below.", (x.id for x in linked if x.members), "summary")
    sentence = "Links from the start or to the finish of {} go to the task below that is first or last."
    note_on(notes, sentence, chosen, "summary")
    note_on(notes, "Links between a summary and a row below it are left out at {}.", inward, "row")


def _needs_a_choice(link: TaskLink, after: Task) -> bool:
    return (link.type[0] == "S" and len(link.task.members) > 1) or (
        link.type[1] == "F" and len(after.members) > 1
    )


def _dates_of(work: list[Task]) -> dict[Task, tuple[Moment, Moment]]:
    """The file's, or where it has none, those that the links give."""
    stated = {task: (task.start, task.finish) for task in work if task.start and task.finish}
    if len(stated) == len(work):
        return stated
    opens = min((task.start for task in work if task.start), default=_SOME_MONDAY)
    return early_dates(in_link_order(work), {task: task.start or opens for task in work}) | stated


def _open_ends(tasks: Sequence[Task]) -> tuple[list[Task], list[Task]]:
    """The tasks that no other of them must precede, and those that none must follow. The rest are implied."""
    unstarted = {task for task in tasks if not task.actual_start}
    chained = [
        (x.task, task)
        for task in unstarted
        for x in task.links
        if x.type == "FS" and x.lag >= 0 and x.task in unstarted
    ]
    followed, preceded = {first for first, _ in chained}, {second for _, second in chained}
    return [task for task in tasks if task not in preceded], [task for task in tasks if task not in followed]


def _is_over(row: Task) -> bool:
    return all(task.actual_finish for task in row.members or [row])


def _with_its_ends(row: Task) -> Task:
    """One that has begun keeps no link into its start, and so is there from the first period."""
    if row.members:
        firsts, lasts = _open_ends(row.members)
        row.links = [TaskLink(task, "SS", 0, row.calendar) for task in firsts]
        row.links += [TaskLink(task, "FF", 0, row.calendar) for task in lasts]
    if any(task.actual_start for task in (row, *row.members)):
        row.links = [link for link in row.links if link.type[1] == "F"]
    return row
