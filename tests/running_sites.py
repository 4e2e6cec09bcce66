"""One running schedule as XER, P6 XML or MS Project XML. It began on 1 March 2027, and it is now the 8th."""

from calendar import day_name
from typing import NamedTuple

from tests.planning_files import (
    ms_link,
    ms_task,
    mspdi,
    p6_assignment,
    p6_crew,
    p6_link,
    p6_task,
    tag,
    xer,
)

BEGAN, STOPPED, TODAY = "2027-03-01T08:00:00", "2027-03-02T17:00:00", "2027-03-08T08:00:00"
SUPPLIES = {"Crew": 1, "Crane": 2, "Steel": 3}
_P6_LINKS = {"FS": "Finish to Start", "SS": "Start to Start"}
_MS_LINKS = {"FS": 1, "SS": 3}


class Job(NamedTuple):
    """`hours` remain. One that has `begun` has had 16 hours. Steel is a quantity, and the rest are crews."""

    code: str
    hours: int
    uses: tuple[tuple[str, int], ...] = ()
    links: tuple[tuple[str, str, int], ...] = ()
    begun: bool = False
    project: int = 1

    def assignments(self):
        """The key, the units that are done, and those that remain, in all and by the hour."""
        for name, size in self.uses:
            per_hour = size / self.hours if name == "Steel" else size
            yield SUPPLIES[name], 16 * per_hour * self.begun, per_hour * self.hours, per_hour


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


def as_xer(jobs, data_dates=(TODAY,)):
    def when(text):
        return text.replace("T", " ")[:16]

    tasks, links, assignments = [], [], []
    for job in jobs:
        own = {
            "proj_id": job.project,
            "target_drtn_hr_cnt": job.hours + 16 * job.begun,
            "wbs_id": job.project,
        }
        own |= {"target_start_date": when(BEGAN), "target_end_date": when(STOPPED)}
        own |= {"status_code": "TK_Active" if job.begun else "TK_NotStart", "task_name": job.code}
        if job.begun:
            own |= {"act_start_date": when(BEGAN), "restart_date": when(TODAY)}
            own |= {"reend_date": f"2027-03-{7 + job.hours // 8:02} 17:00"}
        tasks.append(p6_task(job.code, job.hours, **own))
        links += (p6_link(x, job.code, kind, lag) | {"proj_id": job.project} for x, kind, lag in job.links)
        for key, done, left, per_hour in job.assignments():
            units = {"target_qty": done + left, "act_reg_qty": done, "proj_id": job.project}
            assignments.append(p6_assignment(job.code, key, left, per_hour, **units))
    projects = [
        {"proj_id": n, "proj_short_name": f"P{n}", "clndr_id": 1, "export_flag": "Y"}
        | {"plan_start_date": when(BEGAN), "last_recalc_date": when(today)}
        for n, today in enumerate(data_dates, 1)
    ]
    return xer(
        tasks,
        [link | {"task_pred_id": n} for n, link in enumerate(links, 1)],
        PROJECT=projects,
        RSRC=[p6_crew(1, "Crew"), p6_crew(2, "Crane"), p6_crew(3, "Steel", rsrc_type="RT_Mat")],
        TASKRSRC=[row | {"taskrsrc_id": n} for n, row in enumerate(assignments, 1)],
    )


def as_p6_xml(jobs, data_dates=(TODAY,)):
    parts = {n: ([], [], []) for n in range(1, len(data_dates) + 1)}
    for job in jobs:
        (activities, assignments, links), key = parts[job.project], ord(job.code)
        own = {"Id": job.code, "Name": job.code, "ObjectId": key, "Type": "Task Dependent"}
        own |= {"PlannedDuration": job.hours + 16 * job.begun, "RemainingDuration": job.hours}
        own |= {"PlannedStartDate": BEGAN, "PlannedFinishDate": STOPPED, "CalendarObjectId": 1}
        own |= {"ActualStartDate": BEGAN, "ActualDuration": 40} if job.begun else {"ActualDuration": 0}
        own |= {"AtCompletionDuration": own["ActualDuration"] + job.hours}
        activities.append(tag("Activity", **dict(sorted(own.items()))))
        for supply, done, left, per_hour in job.assignments():
            units = {"ActivityObjectId": key, "ActualUnits": done, "ObjectId": key * 10 + supply}
            units |= {"PlannedUnits": done + left, "PlannedUnitsPerTime": per_hour, "RemainingUnits": left}
            assignments.append(
                tag("ResourceAssignment", **units, RemainingUnitsPerTime=per_hour, ResourceObjectId=supply)
            )
        for before, kind, lag in job.links:
            ends = {"PredecessorActivityObjectId": ord(before), "SuccessorActivityObjectId": key}
            links.append(
                tag("Relationship", Lag=lag, ObjectId=key * 200 + ord(before), **ends, Type=_P6_LINKS[kind])
            )
    shifts = [tag("WorkTime", Start=f"{a:02}:00:00", Finish=f"{a + 3}:59:00") for a in (8, 13)]
    week = (tag("StandardWorkHours", *shifts * (n < 5), DayOfWeek=day) for n, day in enumerate(day_name))
    calendar = tag("Calendar", tag("StandardWorkWeek", *week), Name="Site", ObjectId=1, Type="Global")
    resources = (
        tag("Resource", Id=x, Name=x, ObjectId=key, ResourceType="Material" if x == "Steel" else "Labor")
        for x, key in SUPPLIES.items()
    )
    projects = (
        tag(
            "Project",
            *(row for rows in parts[n] for row in rows),
            **{"ActivityDefaultCalendarObjectId": 1, "DataDate": today, "Id": f"P{n}", "ObjectId": n},
            PlannedStartDate=BEGAN,
        )
        for n, today in enumerate(data_dates, 1)
    )
    space = ' xmlns="http://xmlns.oracle.com/Primavera/P6/V8.4/API/BusinessObjects">'
    return tag("APIBusinessObjects", calendar, *resources, *projects).replace(">", space, 1)


def as_ms_xml(jobs):
    """Running work was last updated on the 2nd, and so is overdue. A task's row number is its code's."""
    tasks, assignments = [], []
    for job in jobs:
        key, done = ord(job.code), 16 * job.begun
        links = (
            ms_link(ord(x), Type=_MS_LINKS[kind], LinkLag=lag * 600, LagFormat=7)
            for x, kind, lag in job.links
        )
        own = {"Name": job.code, "OutlineLevel": 1, "Start": BEGAN, "DurationFormat": 7}
        if job.begun:
            own |= {"ActualStart": BEGAN, "ActualDuration": "PT16H0M0S"}
            own |= {"RemainingDuration": f"PT{job.hours}H0M0S"}
        tasks.append(ms_task(key, job.hours + done, *links, **own))
        for supply, done, left, per_hour in job.assignments():
            work = {"ActualWork": done, "RemainingWork": left, "Work": done + left}
            keys = {"UID": key * 10 + supply, "TaskUID": key, "ResourceUID": supply}
            units = done + left if supply == SUPPLIES["Steel"] else per_hour
            hours = {name: f"PT{amount:g}H0M0S" for name, amount in work.items()}
            assignments.append(tag("Assignment", **keys, Units=units, **hours))
    resources = (tag("Resource", UID=n, ID=n, Name=x, Type=int(x != "Steel")) for x, n in SUPPLIES.items())
    return mspdi(tasks, tag("Resources", *resources), tag("Assignments", *assignments), StatusDate=TODAY)


FORMATS = {"xer": as_xer, "p6-xml": as_p6_xml, "ms-xml": as_ms_xml}
