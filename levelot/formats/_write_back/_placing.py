"""Which activities need a hold: the planner's program's forward pass, to the minute, under the plan."""

from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from levelot.formats._marks import DELAY, FINISH, Hold, has_room_for
from levelot.formats._mspdi._timephased import Piece
from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._early_dates import Dates, earliest_dates, early_dates, prepared
from levelot.formats._schedule._parts import DatedSchedule, Task, TaskLink
from levelot.formats._schedule._work_time import Moment
from levelot.formats._write_back._late_work import late_starts
from levelot.formats._write_back._planned_times import planned_times
from levelot.formats._write_back._planning_file import OWN_DATES, Crew, Placement, PlanningFile
from levelot.model._plan import Plan
from levelot.model._project import Project


class Network:
    """A file's tasks as they are planned. `in_file` has the links that progress has overtaken, too.

    Those that are `free` are the activities that a plan may move. No plan starts a task before its floor.
    Left to itself, the program goes by `own_floors`, and arrives at the `early` dates.
    """

    def __init__(self, schedule: DatedSchedule, file: PlanningFile) -> None:
        schedule = _copied(schedule)
        self.in_file = {task: [link.task for link in task.links] for task in schedule.tasks}
        unheeding = {
            task: [task.resume] if task.actual_start else [schedule.start, task.start]
            for task in schedule.tasks
            if not file.heeds_data_date
        }
        tasks, order, self.floors = prepared(schedule, [])
        self.by_id = {task.id: task for task in tasks}
        self.free = [task for task in tasks if not task.fixed]
        self.own_floors = {
            task: min(filter(None, (floor, *unheeding.get(task, ())))) for task, floor in self.floors.items()
        }
        self.early = early_dates(order, self.own_floors)


class Placing:
    def __init__(self, network: Network, file: PlanningFile, project: Project, plan: Plan) -> None:
        self._network, self._file, self._plan = network, file, plan
        self._unlinked: list[Task] = []
        self._unheld: list[str] = []
        self._late: list[str] = []
        self._times = planned_times(project, plan)
        # The dates in the planner's program, and those if splits were closed and leveling delays cleared, as
        # 'Clear Leveling' and many importers do. An activity is held if either would bring it forward.
        self._dates: Dates = {}
        self._sure: Dates = {}
        self.placements: dict[Task, Placement] = {}
        crews = self._crew_links()
        graph = {task: [*(x.task for x in task.links), *crews.get(task, ())] for task in network.floors}
        for task in TopologicalSorter(graph).static_order():
            if task.fixed:
                self._dates[task] = self._sure[task] = network.early[task]
            else:
                self.placements[task] = self._place(task, crews.get(task, []))
        self._pushed = self._pushed_by_late_work(project)

    def account(self, notes: list[str]) -> None:
        program, unlinked = self._file.program, (task.id for task in self._unlinked)
        note_on(notes, "The file has no room for a crew link into {}, so a date holds it instead.", unlinked)
        sentence = f"Warning: constraints on {{}} leave no room for a hold, so {program} will move them."
        note_on(notes, sentence, self._unheld)
        sentence = (
            f"Warning: {{}} cannot be held, since {program} moves work that is 'as late as possible' to its "
            "late dates, and what follows it along. Set that work to 'as soon as possible' to keep the plan."
        )
        note_on(notes, sentence, self._pushed)
        sentence = (
            f"{program} starts {{}} later than planned, since it counts hours that the plan rounds off."
        )
        note_on(notes, sentence, self._late)

    def _crew_links(self) -> dict[Task, list[Task]]:
        by_id, crews = self._network.by_id, {}
        for name, earlier in self._plan.follows.items():
            if not (task := by_id.get(name)):
                continue
            implied = {link.task for link in task.links if link.type == "FS" and link.lag >= 0}
            known = (by_id[other] for other in dict.fromkeys(earlier) if other in by_id)
            wanted = [other for other in known if not other.actual_finish and other not in implied]
            if wanted and not task.fixed:
                kept = [x for x in wanted if not task.actual_start and self._file.can_link(x.key, task.key)]
                while not has_room_for([self._file.lasting_name(other.key) for other in kept]):
                    kept.pop()
                crews[task] = kept
                self._unlinked += [task] * (kept != wanted)
        while crews and (
            cycle := _a_cycle({t: [*links, *crews.get(t, ())] for t, links in self._network.in_file.items()})
        ):
            before, after = next(
                (one, other) for one, other in pairwise(cycle) if one in crews.get(other, ())
            )
            crews[after].remove(before)
            self._unlinked.append(after)
        return crews

    def _place(self, task: Task, follows: list[Task]) -> Placement:
        calendar, floor = task.calendar, self._network.floors[task]
        times = self._times.get(task.id) if task.minutes else None
        linked = replace(task, links=[*task.links, *(TaskLink(x, "FS", 0, calendar) for x in follows)])
        is_split = bool(times and len(times.segments) > 1)
        crews = spanned = (times and not is_split and self._file.crews(task)) or [
            Crew(calendar, task.minutes)
        ]
        # Whatever the plan leaves to the links still has to stay out of the past.
        planned = opens = _first_start(replace(task, links=[], limits=[]), crews, floor, {})
        if times and (self._plan.held.get(task.id, True) or task in self._unlinked):
            planned = max(planned, min(times.start_on(crew.calendar) for crew in crews))
            opens = max(opens, min(times.opens_on(crew.calendar) for crew in crews))
        if times and is_split:
            # A link into its finish counts the gaps of a split task too.
            last = times.pieces(planned, task.minutes, calendar)[-1]
            spanned = [Crew(calendar, calendar.between(planned, last.start) + last.minutes)]
        natural = start = _first_start(linked, spanned, self._network.own_floors[task], self._dates)
        sure = _first_start(linked, crews, self._network.own_floors[task], self._sure)
        slot = None
        if min(natural, sure) < opens:
            slot = self._file.free_slot(task)
            self._unheld += [task.id] * (not slot and natural < opens)
        if slot:
            start = max(natural, planned)
            is_pause = slot == OWN_DATES and task.actual_start
            sure = sure if slot == DELAY or is_pause else max(sure, planned)
        self._late += [task.id] * bool(times and start >= max(times.first_period_ends, planned + 1))

        pieces = times.pieces(start, task.minutes, calendar) if times else [Piece(start, task.minutes)]
        finish = calendar.add(*pieces[-1]) if len(pieces) > 1 else _last_finish(crews, start)
        self._dates[task], self._sure[task] = (start, finish), (sure, _last_finish(crews, sure))
        value = {FINISH: finish, DELAY: start - natural, OWN_DATES: 0}.get(slot or OWN_DATES, planned)
        return Placement(pieces, finish, Hold(slot, value) if slot and value else None, follows)

    def _pushed_by_late_work(self, project: Project) -> list[str]:
        """What leaves its planned period once work that is as late as possible is on its late dates."""
        late = {task for task in self.placements if task.as_late_as_possible and not task.actual_start}
        if not late or not self._file.late_work_pushes:
            return []
        starts, pushed = late_starts(project, self._plan), []
        dates = dict(self._dates)
        for task, placement in self.placements.items():
            if self._file.free_slot(task) == OWN_DATES:
                continue
            floor = max(placement.start, starts[task.id] if task in late else 0)
            start, finish = earliest_dates(task, floor, dates)
            as_placed = earliest_dates(task, placement.start, self._dates)[0]
            if start > as_placed:
                dates[task] = start, max(finish, placement.finish)
                times = self._times.get(task.id)
                pushed += [task.id] * bool(times and start >= times.first_period_ends)
        return pushed


def _copied(schedule: DatedSchedule) -> DatedSchedule:
    """Settling progress rewrites tasks and links, and the translation into a project does it again."""
    copies = {task: replace(task, limits=list(task.limits)) for task in schedule.tasks}
    for task in copies.values():
        task.links = [link._replace(task=copies[link.task]) for link in task.links]
    return replace(schedule, tasks=list(copies.values()))


def _first_start(task: Task, crews: list[Crew], floor: Moment, dates: Dates) -> Moment:
    """An activity starts when the first of its crews does."""
    each = (replace(task, calendar=calendar, minutes=minutes) for calendar, minutes in crews)
    return min(earliest_dates(own, floor, dates)[0] for own in each)


def _last_finish(crews: list[Crew], start: Moment) -> Moment:
    return max(calendar.add(start, minutes) for calendar, minutes in crews)


def _a_cycle(graph: dict[Task, list[Task]]) -> list[Task]:
    """Each task of it comes before the next."""
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return list(error.args[1])
    return []
