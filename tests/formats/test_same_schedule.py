"""One schedule is one project, whichever format it comes in."""

import random

import pytest

import levelot
from levelot.formats._convert import write_project
from tests.planning_files import march, p6_calendar, p6_task, read_text, xer
from tests.running_sites import CONSTRAINTS, FORMATS, PRIORITIES, Job, as_csv


def random_crews(rng):
    return tuple((name, rng.randint(1, 4)) for name in rng.sample(["Crew", "Crane"], rng.randint(0, 2)))


def random_past(rng, weeks):
    """Finished work, and running work that has kept going since it began."""
    jobs = [Job("A", 0, (("Crew", 1), ("Crane", 1)), begun=True, worked=(1, 1))]
    for code in "BCD":
        week, first = rng.choice(weeks), rng.randint(2, 5)
        hours = 8 * rng.choice([0, 0, 1, 2, 6])
        worked = (first, week if hours else rng.randint(first, week))
        links = (("A", rng.choice(["FS", "SS"]), 0),) * rng.randint(0, 1)
        uses = random_crews(rng) + (("Steel", 3 * hours),) * bool(hours)
        jobs.append(Job(code, hours, uses, links, begun=True, worked=worked, week=week))
    return jobs


def random_work(rng, code, earlier, weeks, under=""):
    hours = 8 * rng.choice([0, 1, 2, 3, 5, 8])
    links = tuple(
        (x.code, "FS" if x.is_summary else rng.choice(["FS", "SS", "FF", "SF"]), 8 * rng.randint(-1, 3))
        for x in rng.sample(earlier, rng.randint(0, 2))
    )
    day = rng.choice([8, 15, 22]) + rng.randint(0, 4)
    return Job(
        code,
        hours,
        random_crews(rng) + (("Steel", 2 * hours),) * rng.randint(0, 1) if hours else (),
        links,
        # P6 alone keeps a milestone's late date out of its days off, so here it works when any job does.
        week=rng.choice(weeks) if hours else max(weeks),
        constraint=(rng.choice(list(CONSTRAINTS)), day) if rng.random() < 0.25 else None,
        priority=rng.choice(list(PRIORITIES)),
        under=under,
    )


def random_schedule(rng):
    """Work keeps to its links, since each program has its own rule for work that ran ahead of them."""
    weeks = rng.choice([[5], [5, 5, 5, 6, 7]])
    jobs = [*random_past(rng, weeks), Job("Z", 120, (("Crew", 1), ("Crane", 1)), (("A", "FS", 0),))]
    for codes in ("EF", "GHIJ", "KL", "MNO", "PQ"):
        if len(codes) > 2:
            crews = random_crews(rng)
            links = tuple((x.code, "FS", 0) for x in rng.sample(jobs, rng.randint(0, 1)))
            members = []
            for code in codes[1:]:
                members.append(random_work(rng, code, jobs + members, weeks, under=codes[0]))
            jobs += [Job(codes[0], 0, crews, links, is_summary=True), *members]
        else:
            for code in codes:
                jobs.append(random_work(rng, code, jobs, weeks))
    return jobs


def facts(project):
    """By name, since MS Project numbers its rows. Links show in the dates: P6 has more for a summary."""
    names = {activity.id: activity.name for activity in project.activities}
    assert len(set(names.values())) == len(names)
    early, late = march(project), march(project, "ls", "lf")
    return {
        "project": (project.start, project.data_date, project.horizon),
        "hammocks": {x.name: x.uses for x in project.hammocks},
        "due": {names[id_]: period for id_, period in project.due_dates.items()},
    } | {
        x.name: {
            "work": (x.duration, x.uses, x.progress, x.priority, x.wbs, x.splittable),
            "week": x.duration and project.calendars.get(x.calendar, project.calendar).work_days,
            "dates": (early[x.id], late[x.id]),
        }
        for x in project.activities
    }


@pytest.mark.parametrize("seed", range(40))
def test_a_random_schedule_reads_the_same_from_every_format(tmp_path, seed):
    jobs, found = random_schedule(random.Random(seed)), {}
    for form, write in (FORMATS | {"csv": as_csv}).items():
        path = tmp_path / f"{form}.{form[-3:]}"
        path.write_text(write(jobs), newline="")
        found[form] = facts(levelot.read(path))
    for form in found:
        assert found[form] == found["xer"], form
    for job in (job for job in jobs if not job.is_summary):
        duration, uses, _, priority, wbs, _ = found["xer"][job.code]["work"]
        assert (duration, priority, wbs) == ((job.done + job.hours) // 8, job.priority, tuple(job.under))
        assert {name: uses[name] for name in uses.keys() - {"Steel"}} == {
            name: size for name, size in job.uses if name != "Steel"
        }


@pytest.mark.parametrize("seed", range(6))
def test_a_converted_schedule_keeps_its_priorities_and_dates(tmp_path, seed):
    project = read_text(tmp_path, FORMATS["xer"](random_schedule(random.Random(seed))))
    for name in ("out.json", "out.xlsx"):
        write_project(project, tmp_path / name)
        assert levelot.read(tmp_path / name) == project
    notes = write_project(project, tmp_path / "out.xml")
    assert facts(levelot.read(tmp_path / "out.xml")) == facts(project) | {"hammocks": {}}
    assert any("crews on" in note for note in notes) == bool(project.hammocks)


@pytest.mark.parametrize("day", ["2027-02-15", "2027-03-02"])
def test_missed_dates_stay_missed_in_new_xml(tmp_path, day):
    tasks = [p6_task("A", 40, cstr_type="CS_MEOB", cstr_date=f"{day} 17:00"), p6_task("B", 56, clndr_id=2)]
    calendars = [p6_calendar(), p6_calendar(2, "1234567")]
    project = read_text(tmp_path, xer(tasks, project={"plan_end_date": f"{day} 17:00"}, CALENDAR=calendars))
    write_project(project, tmp_path / "out.xml")
    back = levelot.read(tmp_path / "out.xml")
    assert project.must_finish <= 2 and project.due_dates["A"] <= 2
    assert (back.must_finish, back.due_dates) == (project.must_finish, project.due_dates)
