"""The least cost of each cover, where the cover is how much of the demand the deliveries so far meet.

Covers are whole numbers. The cost is a straight line over each piece, and the pieces are in order and do not
overlap. Each piece names the step, a delivery, that led to it, so that the orders can be read off backwards.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, inline, subroutine

PIECE = np.dtype(
    [("low", np.int64), ("high", np.int64), ("intercept", float), ("slope", float), ("step", np.int64)]
)
# One of `quantity` and `before`, the cover before it, is the same all over the piece. The other is FREE.
STEP = np.dtype(
    [(name, np.int64) for name in ("parent", "period", "quantity", "before", "waste", "is_agreed")]
)
_TALLY = np.dtype([("pieces", np.int64), ("steps", np.int64), ("work", np.int64)])
FREE = NO_STEP = -1
# Costs that differ by less than this share are the same, and the piece that came first stays.
TIE = 1e-12


class Frontier(NamedTuple):
    pieces: np.ndarray
    sources: np.ndarray
    spare: np.ndarray
    steps: np.ndarray
    # How many pieces and steps there are, and how many pieces have been looked at.
    tally: np.ndarray


class Line(NamedTuple):
    intercept: float
    slope: float
    step: int


def new_frontier(pieces: int, steps: int) -> Frontier:
    """It starts with no cover, at no cost. An offer may at most triple the pieces."""
    own, sources, spare = (np.empty(3 * pieces + 3, PIECE) for _ in range(3))
    frontier = Frontier(own, sources, spare, np.empty(steps, STEP), np.array([(1, 0, 0)], _TALLY))
    frontier.pieces[0] = (0, 0, 0, 0, NO_STEP)
    return frontier


@inline
def cost_at(piece: np.record, cover: int) -> float:
    return piece.intercept + piece.slope * cover


@inline
def first_reaching(frontier: Frontier, cover: int) -> int:
    """The first piece that does not lie wholly below the cover."""
    low, high = 0, as_int(frontier.tally[0].pieces)
    while low < high:
        middle = (low + high) // 2
        if frontier.pieces[middle].high < cover:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def _appended(pieces: np.ndarray, count: int, low: int, high: int, line: Line) -> int:
    if low > high:
        return count
    if count and pieces[count - 1].step == line.step and pieces[count - 1].high == low - 1:
        pieces[count - 1].high = high
        return count
    piece = pieces[count]
    piece.low, piece.high, piece.intercept, piece.slope, piece.step = (
        low,
        high,
        line.intercept,
        line.slope,
        line.step,
    )
    return count + 1


@inline
def _where_cheaper(old: np.record, low: int, high: int, line: Line) -> tuple[int, int]:
    """The covers of low..high at which the line is below the piece. They may be none."""
    at_low = cost_at(old, low) * (1 - TIE) - (line.intercept + line.slope * low)
    at_high = cost_at(old, high) * (1 - TIE) - (line.intercept + line.slope * high)
    if (at_low > 0) == (at_high > 0):
        return (low, high) if at_low > 0 else (high + 1, high)
    crossing = min(low + as_int((high - low) * (at_low / (at_low - at_high))), high - 1)
    return (low, crossing) if at_low > 0 else (crossing + 1, high)


@inline
def _splice(frontier: Frontier, begin: int, end: int, count: int) -> None:
    """Put `count` spare pieces in the place of those in begin..end-1."""
    pieces, tally = frontier.pieces, frontier.tally[0]
    shift, after = count - (end - begin), tally.pieces - end
    for moved in range(after if shift else 0):
        index = tally.pieces - 1 - moved if shift > 0 else end + moved
        pieces[index + shift] = pieces[index]
    for index in range(count):
        pieces[begin + index] = frontier.spare[index]
    tally.pieces += shift
    tally.work += after // 4


@subroutine
def offer(frontier: Frontier, low: int, high: int, line: Line) -> bool:
    """Let the line replace whatever is dearer over low..high. Returns whether any of it is taken."""
    pieces, spare, tally = frontier.pieces, frontier.spare, frontier.tally[0]
    begin = end = first_reaching(frontier, low)
    count, unsettled, is_taken = 0, low, False
    while end < tally.pieces and pieces[end].low <= high:
        old = pieces[end]
        kept = Line(old.intercept, old.slope, old.step)
        first, last = _where_cheaper(old, max(old.low, low), min(old.high, high), line)
        is_taken = is_taken or unsettled < old.low or first <= last
        count = _appended(spare, count, unsettled, old.low - 1, line)
        count = _appended(spare, count, old.low, first - 1, kept)
        count = _appended(spare, count, first, last, line)
        count = _appended(spare, count, last + 1, old.high, kept)
        unsettled, end = old.high + 1, end + 1
    tally.work += 4 + end - begin
    if not is_taken and unsettled > high:
        return False
    _splice(frontier, begin, end, _appended(spare, count, unsettled, high, line))
    return True


@inline
def take_sources(frontier: Frontier, below: int) -> int:
    """Copy the covers under `below` to `sources`. Returns how many pieces that makes."""
    count = 0
    while count < frontier.tally[0].pieces and frontier.pieces[count].low < below:
        frontier.sources[count] = frontier.pieces[count]
        frontier.sources[count].high = min(frontier.pieces[count].high, below - 1)
        count += 1
    return count


@inline
def drop_below(frontier: Frontier, cover: int) -> None:
    _splice(frontier, 0, first_reaching(frontier, cover), 0)
    if frontier.tally[0].pieces:
        frontier.pieces[0].low = max(frontier.pieces[0].low, cover)


@inline
def drop_beaten(frontier: Frontier) -> None:
    """Drop the pieces that cost more than a greater cover does."""
    pieces, least, kept = frontier.pieces, np.inf, as_int(frontier.tally[0].pieces)
    for index in range(kept - 1, -1, -1):
        if cost_at(pieces[index], pieces[index].low) <= least:
            least, kept = cost_at(pieces[index], pieces[index].low), kept - 1
            pieces[kept] = pieces[index]
    _splice(frontier, 0, kept, 0)


@inline
def _net_cost(piece: np.record, worth: float) -> float:
    cover = piece.high if piece.slope < worth else piece.low
    return cost_at(piece, cover) - worth * cover


@subroutine
def thin_out(frontier: Frontier, worth: float) -> None:
    """Of each two neighbours keep the cheaper, at that worth of a unit of cover. This may lose the best."""
    pieces, tally = frontier.pieces, frontier.tally[0]
    for index in range(0, tally.pieces, 2):
        other = min(index + 1, tally.pieces - 1)
        is_cheaper = _net_cost(pieces[other], worth) < _net_cost(pieces[index], worth)
        pieces[index // 2] = pieces[other if is_cheaper else index]
    tally.pieces = (tally.pieces + 1) // 2
