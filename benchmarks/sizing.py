"""How long exact order sizing takes: 100 materials with suppliers' terms, over 1,000 periods.

python benchmarks/sizing.py
"""

import time
from random import Random

import numpy as np
from common import print_row

from levelot import Material, wagner_whitin

MATERIALS, PERIODS = 100, 1000


def drawn_demand(random: Random) -> np.ndarray:
    """From 5 to 150 activities, each with its own quantity spread over its days."""
    demand, size = np.zeros(PERIODS), 10 ** random.uniform(1, 4)
    for _ in range(random.randint(5, 150)):
        duration = random.randint(2, 30)
        start = random.randrange(PERIODS - duration)
        demand[start : start + duration] += round(size * random.uniform(0.2, 2), 1) / duration
    return demand


def drawn_material(random: Random, demand: np.ndarray, chance: float, lives: list[int | None]) -> Material:
    """Each term has the given chance. A load lasts from half a day to a month, and stock costs 20% a year."""
    day = demand[demand > 0].mean()
    pack = float(f"{day * 10 ** random.uniform(-2, 0):.1g}")
    load = pack * max(round(day * 10 ** random.uniform(-0.3, 1.3) / pack), 1)
    price = round(10 ** random.uniform(3, 4) / load, 4)
    terms = {
        "pack": pack,
        "min_order": load / 2,
        "load": load,
        "price_breaks": [(2 * load, 0.03), (4 * load, 0.06)],
        "max_stock": load * random.randint(2, 8),
        "on_order": [(random.randint(1, 30), load)],
    }
    chosen = {key: value for key, value in terms.items() if random.random() < chance} or {"pack": pack}
    rises = [price * 1.04 ** (period // 250) for period in range(PERIODS)]
    return Material(
        "m",
        order_cost=random.randint(50, 300),
        unit_cost=random.choice([price, price, rises]),
        holding_cost=0.2 * price / 250,
        shelf_life=random.choice(lives),
        **chosen,
    )


def measure(name: str, chance: float, lives: list[int | None], seed: int = 0) -> None:
    random = Random(seed)
    demands = [drawn_demand(random) for _ in range(MATERIALS)]
    cases = [(demand, drawn_material(random, demand, chance, lives)) for demand in demands]
    wagner_whitin([1], cases[0][1])
    began = time.process_time()
    lots = [wagner_whitin(*case) for case in cases]
    seconds = time.process_time() - began
    doubts = [own.doubt / own.cost for own in lots]
    print_row(name, f"{seconds:.2f}", doubts.count(0), f"{max(doubts):.2%}")


if __name__ == "__main__":
    print_row("Terms", "CPU seconds", "Proven cheapest, of 100", "Largest doubt", header=True)
    measure("All six", 1, [None])
    measure("Each as likely as not", 0.5, [None])
    measure("Those, and used on the day of delivery", 0.5, [0])
    measure("Those, and a shelf life of 5 to 120", 0.5, [5, 20, 60, 120])
