"""P6's scheduling options. Where the file gives none, P6's own defaults hold."""

from dataclasses import dataclass

from levelot.formats._xer._tables import Row


@dataclass(frozen=True)
class Options:
    row: Row
    keeps_calendars: bool

    @property
    def lag_calendar(self) -> str:
        return self.row.code("sched_calendar_on_relationship_lag")

    @property
    def retained_logic(self) -> bool:
        """Whether the remainder of work out of sequence waits. It does so under 'actual dates' too."""
        return self.row.code("sched_retained_logic") != "n" or self.actual_dates

    @property
    def actual_dates(self) -> bool:
        return self._is("sched_retained_logic", "n") and self._is("sched_progress_override", "n")

    @property
    def start_lag_from_remainder(self) -> bool:
        return not self._is("sched_lag_early_start_flag", "n")

    @property
    def ignores_other_projects(self) -> bool:
        return self._is("sched_outer_depend_type", "sd_none")

    @property
    def open_ends_critical(self) -> bool:
        return self._is("sched_open_critical_flag", "y")

    @property
    def uses_expected_finish(self) -> bool:
        return not self._is("sched_use_expect_end_flag", "n")

    def _is(self, name: str, code: str) -> bool:
        return self.row.code(name) == code


def note_unused_options(options: Options, project: Row, has_other_projects: bool, notes: list[str]) -> None:
    row = options.row
    forecast = project.moment("fcst_start_date") if row.code("sched_setplantoforecast") == "y" else None
    if forecast and forecast != project.moment("plan_start_date"):
        notes.append(
            "Warning: P6 is set to move the planned start to the forecast start, "
            f"{project['fcst_start_date']}, but has not yet done so. The planned start is used."
        )
    if has_other_projects and row.code("sched_use_project_end_date_for_float") == "n":
        notes.append(
            "Warning: P6 counts float to the end of all open projects. Here it counts to this one's."
        )
    if row.code("level_all_rsrc_flag") == "n":
        notes.append("Warning: P6 is set to level only some resources. Here all are levelled.")
    if row.code("level_within_float_flag") == "y":
        unused = {
            "level_float_thrs_cnt": "float to preserve is not used; --keep-float does that",
            "level_over_alloc_pct": "allowed over-allocation is not added to the resources' limits",
        }
        notes += (f"Warning: P6's {words}." for name, words in unused.items() if row[name].strip("0.,"))
