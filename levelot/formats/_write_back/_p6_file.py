"""A plan in a P6 file, whether XER or XML."""

from collections.abc import Sequence

from levelot.formats._marks import CONSTRAINT, EXTERNAL, FIELD_NAME, FINISH, SECONDARY, Span
from levelot.formats._schedule._parts import DatedSchedule, Task
from levelot.formats._source import Source
from levelot.formats._write_back._p6_rows import Row, Tables, by_task, last_key, moment_in, number_in
from levelot.formats._write_back._p6_work import Assignments
from levelot.formats._write_back._planning_file import Crew, Placement, Work

# By slot: the field that gives the constraint's type, that type, and the field of its date.
_SLOTS = {
    CONSTRAINT: ("cstr_type", "CS_MSOA", "cstr_date"),
    SECONDARY: ("cstr_type2", "CS_MSOA", "cstr_date2"),
    FINISH: ("cstr_type", "CS_MEOA", "cstr_date"),
    EXTERNAL: ("", "", "external_early_start_date"),
}
# P6 offers "start on or after" as the secondary constraint only beside these.
_ALLOWS_SECONDARY = ("CS_MSOB", "CS_MEOB", "CS_ALAP")
_REMAINING_STARTS = ("early_start_date", "restart_date")
_STARTS = (*_REMAINING_STARTS, "start_date", "target_start_date")
_REMAINING_FINISHES = ("early_end_date", "reend_date", "end_date")
_FINISHES = (*_REMAINING_FINISHES, "target_end_date")


class P6File:
    program = "P6"
    holds_splits = False
    heeds_data_date = True
    late_work_pushes = False

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._tasks = {row["task_id"]: row for row in tables.rows("TASK")}
        ours = (row for row in tables.rows("UDFTYPE") if row["udf_type_label"] == FIELD_NAME)
        self._field = next((row["udf_type_id"] for row in ours if row["table_name"].upper() == "TASK"), "")
        values = tables.rows("UDFVALUE") if self._field else ()
        self._marks = {row["fk_id"]: row for row in values if row["udf_type_id"] == self._field}
        self._last_link = last_key(tables.rows("TASKPRED"), "task_pred_id")
        self._links = by_task(tables.rows("TASKPRED"))
        self._assignments = Assignments(tables)
        # A project's first row of options counts.
        options = {x["proj_id"]: x["sched_outer_depend_type"] for x in reversed(tables.rows("SCHEDOPTIONS"))}
        self._isolated = {key for key, outside in options.items() if outside.upper() == "SD_NONE"}

    def schedule(self, source: Source) -> DatedSchedule:
        schedule = self._tables.schedule(source)
        self._assignments.calendars = {supply.key: supply.calendar for supply in schedule.supplies}
        return schedule

    def require_fit(self) -> None:
        """P6 always schedules forward, and has user fields without number."""

    def marks(self) -> dict[str, str]:
        return {key: row["udf_text"] for key, row in self._marks.items() if key in self._tasks}

    def set_mark(self, key: str, text: str) -> None:
        if key in self._marks:
            self._marks.pop(key).remove()
        if text:
            self._field = self._field or self._new_field()
            owner = {"udf_type_id": self._field, "fk_id": key, "proj_id": self._tasks[key]["proj_id"]}
            value = {"udf_date": "", "udf_number": "", "udf_text": text, "udf_code_id": ""}
            self._marks[key] = self._tables.add("UDFVALUE", owner | value)

    def _new_field(self) -> str:
        key = str(last_key(self._tables.rows("UDFTYPE"), "udf_type_id") + 1)
        names = {"table_name": "TASK", "udf_type_name": f"user_field_{key}", "udf_type_label": FIELD_NAME}
        self._tables.add(
            "UDFTYPE", {"udf_type_id": key, **names, "logical_data_type": "FT_TEXT", "super_flag": "N"}
        )
        return key

    def free_slot(self, task: Task) -> str | None:
        """An external early start acts as "start on or after" beside any constraint, unless it is ignored."""
        row = self._tasks[task.key]
        primary = row["cstr_type"].upper()
        if task.actual_start:
            return None if primary else FINISH
        if not primary:
            return CONSTRAINT
        if not row["external_early_start_date"] and row["proj_id"] not in self._isolated:
            return EXTERNAL
        return SECONDARY if primary in _ALLOWS_SECONDARY and not row["cstr_type2"] else None

    def hold_in(self, key: str, slot: str) -> int | None:
        if slot not in _SLOTS:
            return None
        row, (type_field, kind, date_field) = self._tasks[key], _SLOTS[slot]
        return moment_in(row, date_field) if row[type_field].upper() == kind else None

    def set_hold(self, key: str, slot: str, value: int | None) -> None:
        row, (type_field, kind, date_field) = self._tasks[key], _SLOTS[slot]
        row.set_moment(date_field, value)
        if type_field:
            row[type_field] = kind if value else ""

    def dates(self, key: str) -> Span:
        row = self._tasks[key]
        start, finish = (
            next(filter(None, (moment_in(row, x) for x in names)), None) for names in _date_fields(row)
        )
        return start, finish

    def set_dates(self, key: str, dates: Span) -> None:
        """Planned dates that a planner has set apart from the early ones stay."""
        row = self._tasks[key]
        for names, old, new in zip(_date_fields(row), self.dates(key), dates, strict=True):
            for name in names:
                if old and new and old != new and moment_in(row, name) == old:
                    row.set_moment(name, new)

    def length(self, key: str) -> int | None:
        return None

    def set_length(self, key: str, minutes: int) -> None:
        """No duration of P6 counts a gap."""

    def crews(self, task: Task) -> list[Crew]:
        return self._assignments.crews(task, self._tasks[task.key])

    def set_work(self, task: Task, work: Work) -> None:
        self._assignments.set_work(task, self._tasks[task.key], work)
        if (start := self.dates(task.key)[0]) and work.minutes != task.minutes:
            self.set_dates(task.key, (start, task.calendar.add(start, work.minutes)))

    def clear_leveling(self, key: str) -> None:
        """P6's leveling leaves only dates, which the next scheduling replaces."""

    def move_work(self, task: Task, placement: Placement) -> None:
        calendar, row = task.calendar, self._tasks[task.key]
        if row["total_float_hr_cnt"] and (late := moment_in(row, "late_end_date")):
            row["total_float_hr_cnt"] = str(round(calendar.between(placement.finish, late) / 60))
        self._assignments.move(task, row, placement)

    def shown_id(self, key: str) -> str:
        return self._tasks[key]["task_code"]

    def lasting_name(self, key: str) -> str:
        """P6 gives new keys to whatever it imports."""
        return self.shown_id(key)

    def can_link(self, before: str, after: str) -> bool:
        """A link from another project would count only while P6 has that one open, or heeds it."""
        return self._tasks[before]["proj_id"] == self._tasks[after]["proj_id"] and not any(
            row["pred_task_id"] == before and _is_finish_to_start(row) for row in self._links[after]
        )

    def link(self, before: str, after: str) -> None:
        self._last_link += 1
        ends = {"task_pred_id": str(self._last_link), "task_id": after, "pred_task_id": before}
        projects = dict.fromkeys(("proj_id", "pred_proj_id"), self._tasks[after]["proj_id"])
        values = ends | projects | {"pred_type": "PR_FS", "lag_hr_cnt": "0"}
        self._links[after].append(self._tables.add("TASKPRED", values))

    def unlink(self, lasting_name: str, after: str) -> bool:
        wanted = (lasting_name, self._tasks[after]["proj_id"])
        for row in self._links[after]:
            before = self._tasks.get(row["pred_task_id"])
            is_plain = _is_finish_to_start(row) and not number_in(row, "lag_hr_cnt")
            if is_plain and before and (before["task_code"], before["proj_id"]) == wanted:
                self._links[after].remove(row)
                row.remove()
                return True
        return False

    def content(self, *, keep_lines: bool = False) -> bytes:
        return self._tables.content(keep_lines=keep_lines)


def _date_fields(row: Row) -> tuple[Sequence[str], Sequence[str]]:
    return (_REMAINING_STARTS, _REMAINING_FINISHES) if row["act_start_date"] else (_STARTS, _FINISHES)


def _is_finish_to_start(link: Row) -> bool:
    return link["pred_type"].upper().rstrip("0123456789") in ("PR_FS", "FS", "")
