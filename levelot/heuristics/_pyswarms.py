"""The parts of pyswarms that we use, without its side effects.

Importing it, or making one of its handlers, would write report.log and replace the root log handlers. It also
draws from NumPy's global generator.
"""

import logging.config
import os
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from levelot.heuristics._global_random import seeded_numpy


@contextmanager
def _logging_left_alone() -> Iterator[None]:
    """pyswarms has no setting for this."""
    configure, file = logging.config.dictConfig, os.environ.pop("LOG_CFG", None)
    logging.config.dictConfig = lambda config: None
    try:
        yield
    finally:
        logging.config.dictConfig = configure
        os.environ.update({} if file is None else {"LOG_CFG": file})


with _logging_left_alone():
    from pyswarms.backend import Swarm, compute_pbest, compute_position, compute_velocity
    from pyswarms.backend.handlers import VelocityHandler

    _UNCHANGED = VelocityHandler("unmodified")

__all__ = ["Swarm", "compute_pbest", "fly"]


def fly(swarm: Swarm, bounds: tuple[ArrayLike, ArrayLike], seed: int) -> None:
    """One step: v = w v + c1 r1 (own best - x) + c2 r2 (leader - x), then x = x + v, kept within `bounds`."""
    with seeded_numpy(seed):
        swarm.velocity = compute_velocity(swarm, None, _UNCHANGED, bounds)
    # The same as pyswarms' "nearest" handler, which would take as long as all the rest.
    swarm.position = compute_position(swarm, None, None)
    np.clip(swarm.position, *bounds, out=swarm.position)
