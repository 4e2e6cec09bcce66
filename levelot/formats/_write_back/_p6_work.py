"""P6's assignments, moved along with their activities, and given the work that a plan changes."""

from functools import cached_property

from levelot.formats._mspdi._contours import Stretch
from levelot.formats._mspdi._markup import plain
from levelot.formats._schedule._parts import Supply, Task, whole_minutes
from levelot.formats._schedule._work_time import WorkTime
from levelot.formats._write_back._p6_rows import Row, Tables, by_task, last_key, moment_in, number_in
from levelot.formats._write_back._planning_file import Crew, Placement, Work

_REMAINING_DATES = ("restart_date", "reend_date")
_ALL_DATES = (_REMAINING_DATES, ("target_start_date", "target_end_date"), ("start_date", "end_date"))
# By the prefix of an assignment's other fields: that of its lag.
_LAGS = {"remain": "relag_drtn_hr_cnt", "target": "target_lag_drtn_hr_cnt"}
_NEW_ASSIGNMENT = {
    "cost_qty_link_flag": "Y",
    "rollup_dates_flag": "Y",
    "rate_type": "COST_PER_QTY",
    "cost_per_qty_source_type": "ST_Rsrc",
}


class Assignments:
    """Each method takes an activity's `task`, and its `row` of the file."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        # By a resource's key in the file.
        self.calendars: dict[tuple[str, str], WorkTime | None] = {}
        self._last_key = 0

    @cached_property
    def _by_task(self) -> dict[str, list[Row]]:
        rows = self._tables.rows("TASKRSRC")
        self._last_key = last_key(rows, "taskrsrc_id")
        return by_task(rows)

    @cached_property
    def _kinds(self) -> dict[str, str]:
        return {row["rsrc_id"]: row["rsrc_type"] for row in self._tables.rows("RSRC")}

    def _own_calendar(self, row: Row, assignment: Row) -> WorkTime | None:
        follows_resources = row["task_type"].upper() == "TT_RSRC"
        return self.calendars.get(_supply_key(assignment)) if follows_resources else None

    def crews(self, task: Task, row: Row) -> list[Crew]:
        crews = []
        for assignment in self._by_task[task.key]:
            drives = assignment["rollup_dates_flag"].upper() != "N" and not assignment["act_end_date"]
            if drives and (calendar := self._own_calendar(row, assignment)):
                prefix = "remain" if task.actual_start or number_in(assignment, "remain_qty") else "target"
                quantity, per_hour, lag = (
                    number_in(assignment, name)
                    for name in (f"{prefix}_qty", f"{prefix}_qty_per_hr", _LAGS[prefix])
                )
                is_told = quantity > 0 and per_hour > 0
                minutes = whole_minutes(max(0, lag) + quantity / per_hour) if is_told else task.minutes
                crews.append(Crew(calendar, minutes))
        return crews

    def move(self, task: Task, row: Row, placement: Placement) -> None:
        for assignment in self._by_task[task.key]:
            calendar = self._own_calendar(row, assignment) or task.calendar
            lag = round(number_in(assignment, _LAGS["remain"]) * 60)
            start = calendar.add(placement.start, min(max(0, lag), max(0, task.minutes - 1)))
            start = calendar.next_work(start) if task.minutes else start
            for first, last in _date_fields(task):
                if (began := moment_in(assignment, first)) and (ended := moment_in(assignment, last)):
                    assignment.set_moment(first, start)
                    finish = calendar.add(start, max(0, calendar.between(began, ended)))
                    assignment.set_moment(last, max(start, min(finish, placement.finish)))

    def set_work(self, task: Task, row: Row, work: Work) -> None:
        if work.minutes != task.minutes:
            for prefix in _prefixes(task):
                self._put(row, f"{prefix}_drtn_hr_cnt", work.minutes / 60)
            self._add(row, "total_drtn_hr_cnt", (work.minutes - task.minutes) / 60)
            if row["task_type"].upper() in ("TT_MILE", "TT_FINMILE"):
                row["task_type"] = "TT_Task"
        for supply, stretches in work.stretches.items():
            if not supply.key[1]:
                # These are the activity's own hours, which no resource is named for.
                kind = "equip" if supply.id.startswith("Nonlabor") else "work"
                for prefix in _prefixes(task):
                    self._put(row, f"{prefix}_{kind}_qty", sum(s.amount for s in stretches))
                continue
            own = [
                x for x in self._by_task[task.key] if _supply_key(x) == supply.key and not x["act_end_date"]
            ]
            # Where a resource is assigned several times, the first assignment takes all of its work.
            for place, assignment in enumerate(own or [self._new(task, row, supply)]):
                more = self._assign(
                    task, row, assignment, supply, Work(work.minutes, {supply: [] if place else stretches})
                )
                if not supply.is_material:
                    kind = "equip" if self._kinds.get(assignment["rsrc_id"]) == "RT_Equip" else "work"
                    for prefix in (*_prefixes(task), "total"):
                        self._add(row, f"{prefix}_{kind}_qty", more)

    def _new(self, task: Task, row: Row, supply: Supply) -> Row:
        self._last_key += 1
        keys = {"taskrsrc_id": str(self._last_key), "task_id": task.key, "proj_id": row["proj_id"]}
        kind = self._kinds.get(supply.key[1], "") if supply.key[0] == "rsrc_id" else "RT_Labor"
        assignment = self._tables.add(
            "TASKRSRC", keys | dict([supply.key]) | {"rsrc_type": kind} | _NEW_ASSIGNMENT
        )
        self._by_task[task.key].append(assignment)
        return assignment

    def _assign(self, task: Task, row: Row, assignment: Row, supply: Supply, work: Work) -> float:
        """Returns how many more units remain than did before."""
        stretches, hours = work.stretches[supply], work.minutes / 60
        quantity, before = sum(s.amount for s in stretches), number_in(assignment, "remain_qty")
        cost_before = number_in(assignment, "remain_cost")
        for prefix in _prefixes(task):
            units, cost = (number_in(assignment, f"{prefix}_{name}") for name in ("qty", "cost"))
            if price := cost / units if units else supply.price:
                self._put(assignment, f"{prefix}_cost", price * quantity)
            self._put(assignment, f"{prefix}_qty", quantity)
            self._put(assignment, f"{prefix}_qty_per_hr", quantity / hours if hours else 0)
            self._add(assignment, _LAGS[prefix], -number_in(assignment, _LAGS[prefix]))
            self._add(
                assignment, f"{prefix}_drtn_hr_cnt", hours - number_in(assignment, f"{prefix}_drtn_hr_cnt")
            )
            assignment[f"{prefix}_crv"] = _curve(stretches, work.minutes)
        assignment["curv_id"] = ""
        self._add(assignment, "total_qty", quantity - before)
        self._add(assignment, "total_cost", number_in(assignment, "remain_cost") - cost_before)
        calendar = self._own_calendar(row, assignment) or task.calendar
        for first, last in _date_fields(task):
            if (start := moment_in(assignment, first)) and assignment[last]:
                assignment.set_moment(last, calendar.add(start, work.minutes))
        return quantity - before

    def _put(self, row: Row, name: str, value: float) -> None:
        text = plain(round(value, 6))
        row[name] = text.replace(".", self._tables.decimal_mark) if "." in text else text

    def _add(self, row: Row, name: str, more: float) -> None:
        """A field that is blank stays so."""
        if row[name] and more:
            self._put(row, name, max(0, number_in(row, name) + more))


def _supply_key(assignment: Row) -> tuple[str, str]:
    name = "rsrc_id" if assignment["rsrc_id"] else "role_id"
    return name, assignment[name]


def _prefixes(task: Task) -> tuple[str, ...]:
    """Until work starts, what is planned is what remains."""
    return ("remain",) if task.actual_start else ("remain", "target")


def _date_fields(task: Task) -> tuple[tuple[str, str], ...]:
    return (_REMAINING_DATES,) if task.actual_start else _ALL_DATES


def _curve(stretches: list[Stretch], minutes: int) -> str:
    """Units and hours, piece by piece. It is blank for an even rate."""
    pieces, reached = [], 0.0
    for first, last, amount in stretches:
        pieces += [(0.0, first - reached), (amount, last - first)]
        reached = last
    pieces = [(amount, time) for amount, time in (*pieces, (0.0, minutes - reached)) if time > 0]
    texts = (f"{plain(round(amount, 6))}:{plain(round(time / 60, 6))}" for amount, time in pieces)
    return ";".join(texts) if len(pieces) > 1 else ""
