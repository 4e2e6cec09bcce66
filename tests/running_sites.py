"""A running schedule as XER, P6 XML, MS Project XML or CSV. It began on 1 March 2027, and now is the 8th."""

import csv
import io
from calendar import day_name
from typing import NamedTuple

from tests.planning_files import (
    ms_link,
    ms_task,
    mspdi,
    p6_assignment,
    p6_calendar,
    p6_crew,
    p6_link,
    p6_task,
    tag,
    xer,
)

BEGAN, STOPPED, TODAY = "2027-03-01T08:00:00", "2027-03-02T17:00:00", "2027-03-08T08:00:00"
SUPPLIES = {"Crew": 1, "Crane": 2, "Steel": 3}
# By working days in a week: the calendar's key.
_CALENDARS = {5: 1, 6: 2, 7: 3}
_P6_LINKS = {
    "FS": "Finish to Start",
    "SS": "Start to Start",
    "FF": "Finish to Finish",
    "SF": "Start to Finish",
}
_MS_LINKS = {"FF": 0, "FS": 1, "SF": 2, "SS": 3}
# By P6's name for it: its code in XER, and in MS Project.
CONSTRAINTS = {
    "Start On": ("CS_MSO", 2),
    "Finish On": ("CS_MEO", 3),
    "Start On or After": ("CS_MSOA", 4),
    "Start On or Before": ("CS_MSOB", 5),
    "Finish On or After": ("CS_MEOA", 6),
    "Finish On or Before": ("CS_MEOB", 7),
}
PRIORITIES = {900: "Top", 700: "High", 500: "Normal", 300: "Low", 100: "Lowest"}


class Job(NamedTuple):
    """`hours` remain. One that has `begun` was `worked` on between those days of March.

    Steel is a quantity, and the rest are crews. A lag runs on the job's own calendar, of `week` days. A
    summary comes straight before the jobs that are `under` it. `constraint` is a kind and a day of March.
    """

    code: str
    hours: int
    uses: tuple[tuple[str, int], ...] = ()
    links: tuple[tuple[str, str, int], ...] = ()
    begun: bool = False
    project: int = 1
    worked: tuple[int, int] = (1, 2)
    week: int = 5
    constraint: tuple[str, int] | None = None
    priority: int = 500
    is_summary: bool = False
    under: str = ""

    @property
    def done(self):
        return 8 * (self.worked[1] - self.worked[0] + 1) * self.begun

    @property
    def is_finished(self):
        return self.begun and not self.hours

    @property
    def actual_start(self):
        return _march(self.worked[0], "Start") if self.begun else None

    @property
    def actual_finish(self):
        return _march(self.worked[1], "Finish") if self.is_finished else None

    @property
    def constraint_date(self):
        return _march(self.constraint[1], self.constraint[0])

    def assignments(self):
        """The key, the units that are done, and those that remain, in all and by the hour."""
        for name, size in self.uses:
            per_hour = size / (self.hours or self.done) if name == "Steel" else size
            yield SUPPLIES[name], per_hour * self.done, per_hour * self.hours, per_hour


def _march(day, end):
    return f"2027-03-{day:02}T{'08' if end.startswith('Start') else '17'}:00:00"


def random_jobs(rng):
    """No link goes into a finish, since MPXJ then leaves that finish behind when P6 holds the start."""
    jobs = [Job("A", 24, (("Crew", 2),), begun=True), Job("Z", 400)]
    for code in "BCDEFGHIJKLM":
        earlier = rng.sample(
            [job.code for job in jobs if job.code != "Z"], min(rng.randint(0, 2), len(jobs) - 1)
        )
        links = tuple((x, rng.choice(["FS", "FS", "SS"]), rng.choice([0, 0, 8, 16])) for x in earlier)
        uses = ((rng.choice(["Crew", "Crane"]), rng.randint(1, 4)),)
        jobs.append(Job(code, 8 * rng.randint(1, 4), uses, links))
    return jobs


def _p6_links(jobs, job):
    """P6 has no links on summaries, so its planner links all the work under them."""
    if job.is_summary:
        return []
    inherited = [link for other in jobs if other.code == job.under for link in other.links]
    return [
        (before, kind, lag)
        for code, kind, lag in (*job.links, *inherited)
        for before in [other.code for other in jobs if other.under == code] or [code]
    ]


def _wbs_key(job):
    code = job.code if job.is_summary else job.under
    return ord(code) if code else job.project


def as_xer(jobs, data_dates=(TODAY,)):
    def when(text):
        return text.replace("T", " ")[:16]

    tasks, links, assignments = [], [], []
    for job in jobs:
        own = {"proj_id": job.project, "target_drtn_hr_cnt": job.hours + job.done, "wbs_id": _wbs_key(job)}
        own |= {"target_start_date": when(BEGAN), "target_end_date": when(STOPPED)}
        own |= {"status_code": "TK_Active" if job.begun else "TK_NotStart", "task_name": job.code}
        own |= {"clndr_id": _CALENDARS[job.week], "priority_type": f"PT_{PRIORITIES[job.priority]}"}
        if job.is_summary or not (job.hours or job.begun):
            own |= {"task_type": "TT_WBS" if job.is_summary else "TT_FinMile"}
        if job.is_finished:
            own |= {"act_start_date": when(job.actual_start), "act_end_date": when(job.actual_finish)}
            own |= {"status_code": "TK_Complete"}
        elif job.begun:
            own |= {"act_start_date": when(job.actual_start), "restart_date": when(TODAY)}
            own |= {"reend_date": f"2027-03-{7 + job.hours // 8:02} 17:00"}
        if job.constraint:
            own |= {"cstr_type": CONSTRAINTS[job.constraint[0]][0], "cstr_date": when(job.constraint_date)}
        tasks.append(p6_task(job.code, job.hours, **own))
        for before, kind, lag in _p6_links(jobs, job):
            links.append(p6_link(before, job.code, kind, lag) | {"proj_id": job.project})
        for key, done, left, per_hour in job.assignments():
            units = {"target_qty": done + left, "act_reg_qty": done, "proj_id": job.project}
            assignments.append(p6_assignment(job.code, key, left, per_hour, **units))
    projects = [
        {"proj_id": n, "proj_short_name": f"P{n}", "clndr_id": 1, "export_flag": "Y"}
        | {"plan_start_date": when(BEGAN), "last_recalc_date": when(today)}
        for n, today in enumerate(data_dates, 1)
    ]
    tables = {
        "PROJECT": projects,
        "CALENDAR": [p6_calendar(key, "2345671"[:days]) for days, key in _CALENDARS.items()],
        "RSRC": [p6_crew(1, "Crew"), p6_crew(2, "Crane"), p6_crew(3, "Steel", rsrc_type="RT_Mat")],
        "TASKRSRC": [row | {"taskrsrc_id": n} for n, row in enumerate(assignments, 1)],
    }
    if summaries := [job for job in jobs if job.is_summary]:
        tables["PROJWBS"] = [{"wbs_id": ord(x.code), "proj_id": 1, "wbs_name": x.code} for x in summaries]
    if any(job.week != 5 for job in jobs):
        tables["SCHEDOPTIONS"] = [{"proj_id": 1, "sched_calendar_on_relationship_lag": "rcal_Successor"}]
    return xer(tasks, [link | {"task_pred_id": n} for n, link in enumerate(links, 1)], **tables)


def _p6_activity(job):
    kind = (
        "WBS Summary"
        if job.is_summary
        else "Task Dependent"
        if job.hours or job.begun
        else "Finish Milestone"
    )
    own = {"Id": job.code, "Name": job.code, "ObjectId": ord(job.code), "Type": kind}
    own |= {"PlannedDuration": job.hours + job.done, "RemainingDuration": job.hours}
    own |= {"PlannedStartDate": BEGAN, "PlannedFinishDate": STOPPED, "CalendarObjectId": _CALENDARS[job.week]}
    own |= {"ActualStartDate": job.actual_start, "ActualFinishDate": job.actual_finish}
    own |= {"ActualDuration": 8 * (job.week + 1 - job.worked[0]) if job.begun and job.hours else job.done}
    own |= {"AtCompletionDuration": own["ActualDuration"] + job.hours}
    own |= {"LevelingPriority": PRIORITIES[job.priority]}
    if job.is_summary or job.under:
        own |= {"WBSObjectId": _wbs_key(job)}
    if job.constraint:
        own |= {"PrimaryConstraintType": job.constraint[0], "PrimaryConstraintDate": job.constraint_date}
    return tag("Activity", **dict(sorted(own.items())))


def _p6_week(days, key):
    shifts = [tag("WorkTime", Start=f"{a:02}:00:00", Finish=f"{a + 3}:59:00") for a in (8, 13)]
    week = (tag("StandardWorkHours", *shifts * (n < days), DayOfWeek=day) for n, day in enumerate(day_name))
    return tag("Calendar", tag("StandardWorkWeek", *week), Name=f"{days} day", ObjectId=key, Type="Global")


def as_p6_xml(jobs, data_dates=(TODAY,)):
    parts = {n: ([], [], [], []) for n in range(1, len(data_dates) + 1)}
    for job in jobs:
        (nodes, activities, assignments, links), key = parts[job.project], ord(job.code)
        nodes += [tag("WBS", Name=job.code, ObjectId=key)] * job.is_summary
        activities.append(_p6_activity(job))
        for supply, done, left, per_hour in job.assignments():
            units = {"ActivityObjectId": key, "ActualUnits": done, "ObjectId": key * 10 + supply}
            units |= {"PlannedUnits": done + left, "PlannedUnitsPerTime": per_hour, "RemainingUnits": left}
            assignments.append(
                tag("ResourceAssignment", **units, RemainingUnitsPerTime=per_hour, ResourceObjectId=supply)
            )
        for before, kind, lag in _p6_links(jobs, job):
            ends = {"PredecessorActivityObjectId": ord(before), "SuccessorActivityObjectId": key}
            links.append(
                tag("Relationship", Lag=lag, ObjectId=key * 200 + ord(before), **ends, Type=_P6_LINKS[kind])
            )
    resources = (
        tag("Resource", Id=x, Name=x, ObjectId=key, ResourceType="Material" if x == "Steel" else "Labor")
        for x, key in SUPPLIES.items()
    )
    options = tag("ScheduleOptions", RelationshipLagCalendar="Successor Activity Calendar")
    projects = (
        tag(
            "Project",
            *(row for rows in parts[n] for row in rows),
            *[options] * any(job.week != 5 for job in jobs),
            **{"ActivityDefaultCalendarObjectId": 1, "DataDate": today, "Id": f"P{n}", "ObjectId": n},
            PlannedStartDate=BEGAN,
        )
        for n, today in enumerate(data_dates, 1)
    )
    calendars = (_p6_week(days, key) for days, key in _CALENDARS.items())
    space = ' xmlns="http://xmlns.oracle.com/Primavera/P6/V8.4/API/BusinessObjects">'
    return tag("APIBusinessObjects", *calendars, *resources, *projects).replace(">", space, 1)


def _ms_task(job):
    links = (
        ms_link(ord(x), Type=_MS_LINKS[kind], LinkLag=lag * 600, LagFormat=7) for x, kind, lag in job.links
    )
    own = {"Name": job.code, "OutlineLevel": 1 + bool(job.under), "DurationFormat": 7}
    own |= {"Start": job.actual_start or BEGAN, "Priority": job.priority}
    if job.begun:
        own |= {"ActualStart": job.actual_start, "ActualFinish": job.actual_finish}
        own |= {"ActualDuration": f"PT{job.done}H0M0S", "RemainingDuration": f"PT{job.hours}H0M0S"}
    if job.constraint:
        own |= {"ConstraintType": CONSTRAINTS[job.constraint[0]][1], "ConstraintDate": job.constraint_date}
    if job.week != 5:
        own |= {"CalendarUID": _CALENDARS[job.week], "IgnoreResourceCalendar": 1}
    return ms_task(ord(job.code), job.hours + job.done, *links, **own)


def _ms_week(days, key):
    """MS Project numbers Sunday 1."""
    shifts = (tag("WorkingTime", FromTime=f"{a:02}:00:00", ToTime=f"{a + 4}:00:00") for a in (8, 13))
    times = tag("WorkingTimes", *shifts)
    week = (
        tag("WeekDay", *[times] * (n < days), DayType=day, DayWorking=int(n < days))
        for n, day in enumerate("2345671")
    )
    return tag("Calendar", tag("WeekDays", *week), UID=key, Name=f"{days} day", IsBaseCalendar=1)


def as_ms_xml(jobs):
    """Running work that was not worked on up to the 8th is overdue. A task's row number is its code's."""
    assignments = []
    for job in jobs:
        for supply, done, left, per_hour in job.assignments():
            work = {"ActualWork": done, "RemainingWork": left, "Work": done + left}
            keys = {"UID": ord(job.code) * 10 + supply, "TaskUID": ord(job.code), "ResourceUID": supply}
            units = done + left if supply == SUPPLIES["Steel"] else per_hour
            hours = {name: f"PT{amount:g}H0M0S" for name, amount in work.items()}
            assignments.append(tag("Assignment", **keys, Units=units, **hours))
    resources = (tag("Resource", UID=n, ID=n, Name=x, Type=int(x != "Steel")) for x, n in SUPPLIES.items())
    parts = [tag("Resources", *resources), tag("Assignments", *assignments)]
    if any(job.week != 5 for job in jobs):
        parts.append(tag("Calendars", *(_ms_week(days, key) for days, key in _CALENDARS.items())))
    return mspdi(map(_ms_task, jobs), *parts, StatusDate=TODAY, SplitsInProgressTasks=1)


def _table_row(job):
    calendar = f"{job.week} day"
    on = f" @{calendar}" * (job.week != 5)
    uses = (
        f"Steel[{done + left:g} t]" if name == "Steel" else f"{name}[{size}]"
        for (name, size), (_, done, left, _) in zip(job.uses, job.assignments(), strict=True)
    )
    return {
        "ID": job.code,
        "Name": job.code,
        "Parent": job.under,
        "Duration": f"{(job.hours + job.done) // 8}d",
        "Remaining Duration": f"{job.hours // 8}d",
        "Predecessors": "; ".join(f"{x} {kind}{lag // 8:+}d{on}" for x, kind, lag in job.links),
        "Resources": "; ".join(uses),
        "Calendar": calendar,
        "Start": (job.actual_start or BEGAN)[:10],
        "Actual Start": (job.actual_start or "")[:10],
        "Actual Finish": (job.actual_finish or "")[:10],
        "Data Date": TODAY[:10],
        "Constraint Type": job.constraint[0] if job.constraint else "",
        "Constraint Date": job.constraint_date[:10] if job.constraint else "",
        "Priority": job.priority,
    }


def as_csv(jobs):
    rows, text = list(map(_table_row, jobs)), io.StringIO()
    writer = csv.DictWriter(text, rows[0])
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


# Those that a plan can be written back into.
FORMATS = {"xer": as_xer, "p6-xml": as_p6_xml, "ms-xml": as_ms_xml}
