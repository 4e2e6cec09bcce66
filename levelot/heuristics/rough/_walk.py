"""The rough walk. It takes over a walker's schedule, anneals it with the orders held, and hands it back."""

from levelot._compiled._jit import as_int, inline, kernel
from levelot._compiled._random import below
from levelot.encodings._network import Network
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._pricing import price_afresh
from levelot.heuristics.anneal._draft import FROZEN, adopt_kept
from levelot.heuristics.anneal._walk import note_if_best
from levelot.heuristics.anneal._walker import Walker
from levelot.heuristics.rough import _mix as kinds
from levelot.heuristics.rough._mix import RoughMix
from levelot.heuristics.rough._moves import eject, reseat, swap
from levelot.heuristics.rough._rebuilding import lift_group, rebuild
from levelot.heuristics.rough._state import State, bind_as_in, note_sighting
from levelot.heuristics.rough._tables import Tables

# Moves of one kind come in a batch, which the processor predicts better than a new kind each time.
_BATCH = 32
_MOST_LIFTED, _MOST_SPLIT_TOGETHER = 7, 3


@inline
def _first_priced_offset(data: CostData, walker: Walker, number: int) -> int:
    """Held prices say nothing of the periods that the initial stock serves, or that no delivery can reach."""
    first, charge = 0, data.charges[number]
    for use in range(charge.materials, charge.limited):
        supply = data.supplies[data.uses[use].row]
        if supply.initial_stock > 0 or supply.first_delivery > 0:
            first = max(first, walker.state.stocks[data.uses[use].row].priced_from)
    return first


@inline
def _take_over(data: CostData, walker: Walker, tables: Tables, state: State) -> None:
    for number, seat in enumerate(state.seats):
        place, first = walker.draft.places[number], _first_priced_offset(data, walker, number)
        seat.floor, seat.ceiling = max(place.floor, first), place.ceiling - tables.jobs[number].duration
        seat.count = place.count
        seat.is_taken = (place.floor == FROZEN) | (place.start < first) | (seat.floor >= seat.ceiling)
        bind_as_in(tables, state, number, state.kept, seat.count)
        note_sighting(tables, state, number, state.bounds[4 * number], state.bounds[4 * number + 1])


@inline
def _copy_totals(network: Network, data: CostData, walker: Walker, state: State, scale: float) -> None:
    """A material's mean price is the same wherever it is used, and would only use up digits."""
    exact, size = walker.state, network.horizon + 1
    for cell in range(len(exact.rises)):
        state.rises[cell] = scale * exact.rises[cell]
    for row, supply in enumerate(data.supplies):
        mean = exact.prices[row * size + network.horizon] / network.horizon
        for mark in range(size):
            cell = row * size + mark
            state.prices[cell] = scale * supply.usual_rate * (exact.prices[cell] - mean * mark)


@inline
def _draw_group_size(state: State, kind: int) -> int:
    most = 2 + below(state.dice, _MOST_LIFTED - 1)
    return min(most, _MOST_SPLIT_TOGETHER) if kind == kinds.RUIN_SPLIT_ALL else most


@inline
def _move(tables: Tables, state: State, number: int, kind: int) -> None:
    is_whole = state.seats[number].count == 1
    if kind == kinds.RESEAT and is_whole:
        reseat(tables, state, number)
    elif kind in (kinds.SWAP, kinds.EJECT):
        if is_whole and kind == kinds.SWAP:
            swap(tables, state, number)
        elif is_whole:
            eject(tables, state, number, _draw_group_size(state, kind))
    elif kind != kinds.RESPLIT or tables.jobs[number].slots > 1:
        count = lift_group(tables, state, number, _draw_group_size(state, kind) if kind >= kinds.RUIN else 1)
        if kind >= kinds.RUIN and count == 1:
            state.seats[number].is_taken = 0
        else:
            rebuild(tables, state, count, 0 if kind == kinds.RUIN_SPLIT_ALL else count - (kind != kinds.RUIN))


@inline
def _run_batch(walker: Walker, tables: Tables, state: State, mix: RoughMix) -> None:
    log, kind = walker.log[0], mix.kinds[below(state.dice, len(mix.kinds))]
    cursor, movable = log.cursor, log.movable
    for _ in range(min(_BATCH, movable)):
        cursor = cursor + 1 if cursor + 1 < movable else 0
        number = as_int(walker.movable[cursor])
        if not state.seats[number].is_taken:
            _move(tables, state, number, kind)
    log.cursor, log.moves = cursor, log.moves + min(_BATCH, movable)


@kernel
def rough_walk(
    network: Network,
    data: CostData,
    walker: Walker,
    tables: Tables,
    state: State,
    mix: RoughMix,
    temperatures: tuple[float, float],
    moves: int,
) -> None:
    """Make `moves` moves of a walk that has begun, cooling geometrically between the temperatures."""
    log, draw, (hot, cold) = walker.log[0], state.draw[0], temperatures
    first, last = log.moves, log.moves + moves * (log.movable > 0)
    _take_over(data, walker, tables, state)
    while log.moves < last and not walker.halt[0]:
        review_at = min(log.moves + min(mix.review_moves, moves // 8 + _BATCH * 16), last)
        temperature = hot * (cold / hot) ** (((log.moves + review_at) / 2 - first) / moves)
        unfaded = min(temperature / mix.fading_below, 1) ** 2
        draw.temperature = temperature / tables.unit
        draw.split_bias = unfaded * mix.split_bias * draw.temperature
        _copy_totals(network, data, walker, state, 1 / tables.unit)
        while log.moves < review_at and not walker.halt[0]:
            _run_batch(walker, tables, state, mix)
        price_afresh(network, data, walker.state, state.kept)
        note_if_best(data, walker)
    adopt_kept(network, walker.draft)
