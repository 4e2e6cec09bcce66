"""The processor time that the reasons of a whole plan take, as projects grow.

python benchmarks/why.py
"""

import argparse
import time
from dataclasses import replace

from common import print_row

import levelot
from levelot import experiments


def timed(result: levelot.Result) -> tuple[int, str]:
    started = time.process_time()
    table = result.reason_table()
    return len(table), f"{time.process_time() - started:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 10_000])
    options = parser.parse_args()

    # Loading pandas and the kernels is no part of any figure.
    timed(levelot.solve(levelot.example("irlls-v"), iterations=10_000))
    print_row("Activities", "Reasons", "Time", "With packs and minimum orders", header=True)
    for size in options.sizes:
        result = levelot.solve(experiments.generate(size), iterations=300 * size, jobs=1)
        materials = [replace(material, pack=12, min_order=36) for material in result.project.materials]
        on_terms = replace(result, project=replace(result.project, materials=materials))
        reasons, plain = timed(result)
        print_row(f"{size:,}", f"{reasons:,}", plain, timed(on_terms)[1])


if __name__ == "__main__":
    main()
