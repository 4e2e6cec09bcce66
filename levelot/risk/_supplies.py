"""Which delivery each piece of work draws on.

Deliveries are set aside, first in and first out, for the work that the plan uses them for. An activity's
quantity is fixed, so a longer duration uses it more slowly. What the plan wastes is wasted in every run.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from levelot.model._terms import Delivery
from levelot.risk._stretching import Pieces

# Above the check's own, so that no plan that passes waits for a speck.
_TOLERANCE = 2e-7


class Claims(NamedTuple):
    """Each row is a planned unit of a piece, counted from the piece's first, and a delivery that it uses."""

    piece: np.ndarray
    unit: np.ndarray
    period: np.ndarray


def units_of(pieces: Pieces) -> tuple[np.ndarray, np.ndarray]:
    """For every planned unit: its piece, and its number within that."""
    counts = pieces.end - pieces.first
    piece = np.repeat(np.arange(len(counts)), counts)
    return piece, np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]


def claims_on(
    lots: Sequence[Delivery], initial_stock: float, pieces: Pieces, instants: np.ndarray
) -> tuple[Claims, Claims]:
    """The first and the last use that each piece makes of each delivery.

    `lots` are, in order, the parts of the deliveries that the plan uses.
    `instants` tells when the plan does each of `units_of(pieces)`.
    """
    piece, unit = units_of(pieces)
    # Period 0 stands for the initial stock.
    periods = np.array([0, *(lot.period for lot in lots)])
    supplied = np.cumsum([initial_stock, *(lot.quantity for lot in lots)])
    in_turn, rates = np.argsort(instants, kind="stable"), pieces.rate[piece]
    used = np.empty(len(piece))
    used[in_turn] = np.cumsum(rates[in_turn])
    slack = _TOLERANCE * used.max(initial=0)
    newest, oldest = (
        periods[np.minimum(np.searchsorted(supplied, level), len(lots))]
        for level in (used - slack, np.minimum(used - rates + slack, used - slack))
    )
    new_piece = np.diff(piece, prepend=-1) > 0
    firsts = (new_piece | (np.diff(newest, prepend=0) > 0)) & (newest > 0)
    lasts = (np.roll(new_piece, -1) | (np.diff(oldest, append=0) > 0)) & (oldest > 0)
    return Claims(piece[firsts], unit[firsts], newest[firsts]), Claims(
        piece[lasts], unit[lasts], oldest[lasts]
    )
