"""Prove the optima of `levelot.experiments.proven()` again, from no plan but the early start.

It takes about ten minutes on one core: python benchmarks/proven_set.py
With --draw, it draws a new set instead, and writes that over the stored one.
"""

import argparse
import json
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice, product
from pathlib import Path

import levelot
from levelot import experiments
from levelot.exact.dp._solver import count_steps
from levelot.experiments._proven import STORED
from levelot.formats._project_json import project_text

SIZES = (10, 15, 20, 25, 30)
DEADLINES = {"tight": 0, "loose": 0.1}
SPLITS = {"cheap": 0.05, "dear": 1}
RATES = {"steady": 0, "varying": 1}
OF_EACH_KIND = 6
LONGEST_ACTIVITY = 6
# A candidate with more is left out untried. A count, unlike a time, picks the same ones on every machine.
MOST_STEPS = 20_000_000


def optimum_of(project: levelot.Project, jobs: int | None) -> float | None:
    parameters = {"solver": "dp", "warm_start": 0}
    result = levelot.solve(project, method="exact", time_limit=3600, jobs=jobs, parameters=parameters)
    return result.cost.total if result.status == "optimal" else None


def candidates(kind: tuple[int, str, str, str], first_seed: int) -> Iterator[levelot.Project]:
    size, deadline, splits, rates = kind
    for number in count():
        project = experiments.generate(
            size,
            seed=first_seed + number,
            max_duration=LONGEST_ACTIVITY,
            extra_float=DEADLINES[deadline],
            split_ratio=SPLITS[splits],
            varying_rates=RATES[rates],
        )
        # No plan could change the purchase, so it would only make gaps look smaller.
        materials = [replace(material, unit_cost=0) for material in project.materials]
        yield replace(project, name="-".join(map(str, (*kind, number))), materials=materials)


def draw(jobs: int | None) -> None:
    lines = []
    for place, kind in enumerate(product(SIZES, DEADLINES, SPLITS, RATES), 1):
        small = (x for x in candidates(kind, 1000 * place) if count_steps(x, lambda: False) <= MOST_STEPS)
        solved = ((project, optimum_of(project, jobs)) for project in small)
        for project, optimum in islice((pair for pair in solved if pair[1] is not None), OF_EACH_KIND):
            print(project.name, optimum, flush=True)
            entry = {"optimum": optimum, "project": json.loads(project_text(project))}
            lines.append(json.dumps(entry, separators=(",", ":")) + "\n")
    Path(str(STORED)).write_text("".join(lines), "utf-8")


def print_left_out() -> None:
    """Names end with the candidate's number, so the last of a kind tells how many were drawn."""
    last = dict(name.rsplit("-", 1) for name in experiments.proven())
    left_out: Counter[str] = Counter()
    for kind, number in last.items():
        left_out["{} activities, {}".format(*kind.split("-"))] += int(number) + 1 - OF_EACH_KIND
    print(f"Candidates left out as unproven: {left_out.total()}")
    for group, missing in (+left_out).items():
        print(f"  {group}: {missing}")


def prove_again(sizes: list[int], jobs: int | None) -> None:
    chosen = {
        name: each for name, each in experiments.proven().items() if len(each.project.activities) in sizes
    }
    wrong = []
    for name, (project, stored) in chosen.items():
        found = optimum_of(project, jobs)
        print(name, stored, found, flush=True)
        if found is None or not math.isclose(found, stored, rel_tol=1e-9):
            wrong.append(name)
    if wrong:
        raise SystemExit(f"Not proven again: {', '.join(wrong)}")
    print(f"All {len(chosen)} are proven again.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draw", action="store_true")
    parser.add_argument("--sizes", type=int, nargs="+", default=SIZES, help="which to prove again")
    parser.add_argument("--jobs", type=int, help="cores; all by default")
    options = parser.parse_args()
    if options.draw:
        draw(options.jobs)
    else:
        prove_again(options.sizes, options.jobs)
    print_left_out()


if __name__ == "__main__":
    main()
