"""What a capacity that never binds, or a second calendar on one activity, costs in moves a second.

Run it on an otherwise idle machine: python benchmarks/features.py
"""

from dataclasses import replace
from datetime import date
from statistics import median

from common import print_row

import levelot
from levelot.experiments import generate


def main() -> None:
    plain = replace(generate(120), start=date(2027, 3, 1))
    six_days = levelot.Calendar(work_days=["mon", "tue", "wed", "thu", "fri", "sat"])
    activities = list(plain.activities)
    activities[60] = replace(activities[60], calendar="six days")
    projects = {
        "Neither": plain,
        "A capacity that never binds": replace(
            plain, resources=[replace(r, capacity=1000) for r in plain.resources]
        ),
        "A second calendar on one activity": replace(
            plain, activities=activities, calendars={"six days": six_days}
        ),
    }
    speeds: dict[str, list[float]] = {name: [] for name in projects}
    for seed in range(5):
        for name, project in projects.items():
            end = levelot.solve(project, method="sa", time_limit=1, jobs=1, seed=seed).history[-1]
            speeds[name].append(end.iterations / end.seconds / 1e6)
    print_row("120 activities with", "Moves a second, 1 core", header=True)
    for name, own in speeds.items():
        print_row(name, f"{median(own):.2f} M")


if __name__ == "__main__":
    main()
