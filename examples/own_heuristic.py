"""A heuristic of one's own, compared with levelot's annealer in equal time.

It also runs as `levelot compare PROJECT --method examples/own_heuristic.py:hill_climb --method sa`.
"""

import numpy as np

import levelot
from levelot import experiments
from levelot.heuristics import move_one_activity


def hill_climb(project, *, seed, time_limit, iterations, start):
    """Move one activity, and keep the result unless it is worse. The evaluator ends it at its limits."""
    evaluator, random = levelot.Evaluator(project), np.random.default_rng(seed)
    encoding = evaluator.encoding
    best = encoding.encode(start)
    standing = evaluator.overload(best), evaluator.price(best)
    while encoding.size:
        candidate = encoding.repair(move_one_activity(best.copy(), encoding, random))
        found = evaluator.overload(candidate), evaluator.price(candidate)
        if found < standing:
            yield evaluator.plan(candidate)
        if found <= standing:
            best, standing = candidate, found


if __name__ == "__main__":
    runs = experiments.compare(experiments.generate(30), [hill_climb, "sa"], seeds=3, time_limit=0.2)
    summary = experiments.summary(runs)
    print(summary[["method", "best", "mean", "evaluations", "gap_percent"]])
    experiments.save(summary, "summary.csv")
