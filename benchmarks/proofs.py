"""The share of generated projects that `--method exact` proves in the time, by their size.

Each solve has all cores, and a process of its own so that its memory can be told. A proof ends its solve,
so the default takes about 4 minutes on two idle cores: python benchmarks/proofs.py
Given project files, it prints a row for each of those instead.
"""

import argparse
import resource
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

from common import print_row

import levelot
from levelot import experiments


class Outcome(NamedTuple):
    seconds: float
    gigabytes: float
    # None for a proof.
    gap: float | None


def attempt(project: levelot.Project, seconds: float, solver: str | None) -> Outcome:
    parameters = {"solver": solver} if solver else {}
    plan = levelot.solve(project, method="exact", time_limit=seconds, parameters=parameters).plan
    peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    gap = None if plan.status == "optimal" else 1 - (plan.lower_bound or 0) / plan.cost.total
    return Outcome(plan.seconds, peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024), gap)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--sizes", type=int, nargs="+", default=[10, 15, 20, 25])
    parser.add_argument("--seeds", type=int, default=10, help="projects of each size")
    parser.add_argument("--seconds", type=float, default=60, help="for each solve")
    parser.add_argument("--solver", choices=["dp", "milp"], help="by default, the one that suits")
    options = parser.parse_args()

    groups = {file: [levelot.read(file)] for file in options.files} or {
        f"{size} activities": [experiments.generate(size, seed=seed) for seed in range(options.seeds)]
        for size in options.sizes
    }
    titles = "Their median seconds", "Their most seconds", "Most GB", "Gaps of the rest"
    print_row("Projects", f"Proven in {options.seconds:g} s", *titles, header=True)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for name, projects in groups.items():
            outcomes = [pool.submit(attempt, x, options.seconds, options.solver).result() for x in projects]
            seconds = [outcome.seconds for outcome in outcomes if outcome.gap is None]
            print_row(
                name,
                f"{len(seconds)} of {len(outcomes)}",
                *(f"{summed(seconds):.1f}" if seconds else "" for summed in (statistics.median, max)),
                f"{max(outcome.gigabytes for outcome in outcomes):.1f}",
                ", ".join(f"{outcome.gap:.1%}" for outcome in outcomes if outcome.gap is not None),
            )


if __name__ == "__main__":
    main()
