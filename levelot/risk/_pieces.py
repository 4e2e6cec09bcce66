"""An activity's work in pieces: how they stretch with its duration, and which deliveries they draw on.

Each period of a drawn duration does the planned unit of work that its middle falls in. Pauses keep their
length, and one that would come before the first period or after the last is dropped.

Deliveries are set aside, first in and first out, for the work that the plan uses them for. An activity's
quantity is fixed, so a longer duration uses it more slowly. What the plan wastes is wasted in every run.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from levelot.model._clocks import Clock
from levelot.model._plan import Segment
from levelot.model._terms import Delivery
from levelot.model._values import Series

# Above the check's own, so that no plan that passes waits for a speck.
_TOLERANCE = 2e-7


class Pause(NamedTuple):
    """`length` periods without work, before the planned unit `unit`."""

    unit: int
    length: int


class Piece(NamedTuple):
    """The planned units `first` to `end` - 1, which have one rate and no pause between them."""

    first: int
    end: int
    rate: float


def pauses_of(clock: Clock, segments: Sequence[Segment]) -> tuple[Pause, ...]:
    pauses, unit = [], 0
    for (begin, end), (resumed, _) in pairwise(clock.runs(segments)):
        unit += end - begin
        pauses.append(Pause(unit, resumed - end))
    return tuple(pauses)


def pieces_of(rate: Series, duration: int, pauses: Sequence[Pause]) -> list[Piece]:
    """Those whose rate is not 0."""
    cuts = {0, duration, *(pause.unit for pause in pauses)}
    if isinstance(rate, int | float):
        return [Piece(first, end, rate) for first, end in pairwise(sorted(cuts)) if rate]
    cuts.update(unit for unit in range(1, duration) if rate[unit] != rate[unit - 1])
    return [Piece(first, end, rate[first]) for first, end in pairwise(sorted(cuts)) if rate[first]]


def periods_before(unit: Any, planned: Any, drawn: np.ndarray) -> np.ndarray:
    """How many periods of work come before a planned unit."""
    return (2 * np.asarray(unit, np.int64) * drawn + planned - 1) // (2 * planned)


def paused_before(worked: np.ndarray, pauses: Sequence[Pause], planned: int, drawn: np.ndarray) -> np.ndarray:
    """The length of the pauses before the period of work that has `worked` others before it."""
    total = np.zeros(np.broadcast_shapes(worked.shape, drawn.shape), np.int32)
    for pause in pauses:
        place = periods_before(pause.unit, planned, drawn)
        total += pause.length * ((place > 0) & (place <= worked) & (place < drawn))
    return total


def split_count(pauses: Sequence[Pause], planned: int, drawn: np.ndarray) -> np.ndarray:
    """Pauses with no work left between them are one."""
    places = np.array([0 * drawn, *(periods_before(pause.unit, planned, drawn) for pause in pauses)])
    return ((places[1:] > places[:-1]) & (places[1:] < drawn)).sum(axis=0)


class Pieces:
    """All the pieces of one resource or material, as columns."""

    def __init__(self, rows: Sequence[tuple[int, Piece]], pauses: Sequence[Sequence[Pause]]) -> None:
        self.activity = np.array([place for place, _ in rows], np.intp)
        self.first = np.array([piece.first for _, piece in rows], np.int64)
        self.end = np.array([piece.end for _, piece in rows], np.int64)
        self.rate = np.array([piece.rate for _, piece in rows], float)
        self._paused = [(row, pauses[place]) for row, (place, _) in enumerate(rows) if pauses[place]]

    def stretched(self, planned: np.ndarray, drawn: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each piece's distance from its activity's start, and its length, which may have shrunk to 0."""
        planned, drawn = planned[self.activity], drawn[self.activity]
        offsets, lengths = np.zeros_like(drawn), drawn.copy()
        if len(part := np.flatnonzero(self.end - self.first < planned[:, 0])):
            before, after = (
                periods_before(units[part, None], planned[part], drawn[part])
                for units in (self.first, self.end)
            )
            offsets[part], lengths[part] = np.minimum(before, drawn[part] - 1), after - before
        for row, pauses in self._paused:
            offsets[row] += paused_before(offsets[row], pauses, planned[row, 0], drawn[row])
        return offsets, lengths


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
