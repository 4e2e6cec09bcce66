"""Schedule files again with MPXJ, which stands in for P6 and MS Project.

Java gets a process of its own, since it takes over signals and cannot be stopped again.
"""

import json
import subprocess
import sys
from datetime import datetime


def rescheduled(paths):
    """By file and activity's name: the start and finish of the work that remains."""
    command = [sys.executable, "-P", __file__, *map(str, paths)]
    found = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()[-1])
    return {
        path: {name: tuple(map(datetime.fromisoformat, ends)) for name, ends in dates.items()}
        for path, dates in zip(paths, found, strict=True)
    }


def _fill_in(task, start):
    """The schedulers want figures that a file may leave out."""
    from org.mpxj import Duration, TimeUnit

    if not task.getActualStart():
        task.setActualDuration(Duration.getInstance(0, TimeUnit.HOURS))
        task.setRemainingDuration(task.getRemainingDuration() or task.getDuration())
    task.setDuration(task.getDuration() or task.getPlannedDuration())
    task.setPlannedStart(task.getPlannedStart() or start)
    task.setPlannedFinish(task.getPlannedFinish() or start)
    for assignment in task.getResourceAssignments():
        assignment.setRemainingWork(assignment.getRemainingWork() or assignment.getWork())


def _dates_in(path):
    from org.mpxj.cpm import MicrosoftScheduler, PrimaveraScheduler
    from org.mpxj.reader import UniversalProjectReader

    dates = {}
    for file in UniversalProjectReader().readAll(path):
        settings = file.getProjectProperties()
        is_p6 = "Primavera" in str(settings.getFileApplication())
        start = settings.getPlannedStart() if is_p6 else settings.getStartDate()
        tasks = [task for task in file.getTasks() if not task.getSummary() and not task.getActualFinish()]
        for task in tasks:
            _fill_in(task, start)
        (PrimaveraScheduler if is_p6 else MicrosoftScheduler)().schedule(file, start)
        for task in tasks:
            # Only the dates that MS Project shows are those of work that is as late as possible.
            ends = (
                (task.getEarlyStart(), task.getEarlyFinish())
                if is_p6
                else (task.getStart(), task.getFinish())
            )
            dates[str(task.getName())] = list(map(str, ends))
    return dates


if __name__ == "__main__":
    import jpype
    import mpxj  # noqa: F401  It puts its jars on the class path.

    jpype.startJVM("-XX:TieredStopAtLevel=1", "-Djava.awt.headless=true", "-Dlog4j2.statusLoggerLevel=OFF")
    print(json.dumps([_dates_in(path) for path in sys.argv[1:]]))
