"""The smallest changes to a candidate: the GA's mutation and the annealer's neighbour."""

from typing import Protocol

import numpy as np

from levelot.encodings._activation import Encoding


class _Chance(Protocol):
    """A NumPy generator, or the module `random`."""

    def random(self) -> float: ...


def move_one_activity(genes: np.ndarray, encoding: Encoding, random: _Chance) -> np.ndarray:
    """Put a random activity elsewhere in its window, or, half the time if it may split, one of its periods.

    One that has modes gets a random one half the time instead. `genes` are changed in place, and returned.
    """
    place = int(random.random() * len(encoding._slices))
    if (modes := encoding._mode_slices[place]) and random.random() < 0.5:
        genes[modes] = False
        genes[modes.start + int(random.random() * (modes.stop - modes.start))] = True
        return genes
    own = genes[encoding._slices[place]]
    active = own.nonzero()[0]
    if encoding._may_split[place] and 0 < len(active) < len(own) and random.random() < 0.5:
        idle = (own == 0).nonzero()[0]
        own[active[int(random.random() * len(active))]] = False
        own[idle[int(random.random() * len(idle))]] = True
    else:
        start = int(random.random() * (len(own) - len(active) + 1))
        own[:] = False
        own[start : start + len(active)] = True
    return genes
