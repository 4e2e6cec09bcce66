"""The rows of one schedule, and how units of an activity are put into them (sign +1) or taken out (sign -1).

Each posting returns the change in the cost that steers a search. Edges outside the units count at the nearer
end, where their steps add up to the rate there.
"""

from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import as_int, inline, subroutine
from levelot._compiled._vectors import (
    WIDTH,
    Vector,
    filled,
    gather,
    lane_numbers,
    larger,
    load,
    store,
    total,
    where_less,
)
from levelot.evaluation._cost_data import CostData, new_prices
from levelot.evaluation._idling import Stays, add_stay, new_stays
from levelot.evaluation._lot_sizing import Worksheet, new_worksheet

SETTINGS = np.dtype(
    [
        # What a usual rate of overload costs in a period, and of a material that is needed too soon.
        *((name, float) for name in ("overload_price", "shortage_price")),
        # Whether every change is to be priced truly, at any expense: no limit goes unwatched, no peak may
        # rise.
        ("is_strict", np.int64),
        # Whether a revision sizes a material's orders over the whole horizon, and not only near the change.
        ("sizes_all_orders", np.int64),
        ("watches_loads", np.int64),
        # Two threads must not share a cache line.
        ("padding", float, 11),
    ]
)
# What steers a load for now: a period pays `fixed` if it is above `level`, and so much for each unit above
# that and for its square. One that is not watched is far from its limit, and is posted only by a pricing.
TARIFF = np.dtype(
    [*((name, float) for name in ("level", "fixed", "linear", "square")), ("is_watched", np.int64)]
)
STOCK = np.dtype(
    [
        # How much is needed before any delivery can arrive, in usual rates and weighted by how early.
        ("shortage", float),
        # Before this period the initial stock serves, so the held prices say nothing.
        ("priced_from", np.int32),
        # The periods whose demand a change touches, and then those whose orders it revises.
        ("begin", np.int32),
        ("end", np.int32),
    ],
    align=True,
)


class Account(NamedTuple):
    settings: np.ndarray
    rises: np.ndarray
    prices: np.ndarray
    # The rows of loads, each less its threshold, and then those of demand.
    use: np.ndarray
    tariffs: np.ndarray
    stocks: np.ndarray
    # By material and period: the order that covers it, and the order that would after a change.
    source: np.ndarray
    revised_source: np.ndarray
    sheet: Worksheet
    stays: Stays
    # By total limit: how far the modes are beyond it, or below 0 within it.
    totals: np.ndarray


class Units(NamedTuple):
    """Units begin..end-1 of an activity, running without a break. Unit u starts at mark u + offset."""

    begin: int
    end: int
    offset: int


def new_account(data: CostData) -> Account:
    materials, horizon = data.terms.shape
    return Account(
        settings=np.zeros(1, SETTINGS),
        rises=np.zeros(data.crew_count * data.width + WIDTH),
        prices=new_prices(data),
        use=np.zeros((len(data.loads) + materials) * data.width + WIDTH),
        tariffs=np.zeros(len(data.loads), TARIFF),
        stocks=np.zeros(materials, STOCK),
        source=np.zeros((materials, horizon), np.int32),
        revised_source=np.zeros((materials, horizon), np.int32),
        sheet=new_worksheet(horizon),
        stays=new_stays(data),
        totals=np.zeros(len(data.totals)),
    )


@inline
def add_rise(account: Account, cell: int, step: float) -> float:
    before = account.rises[cell]
    account.rises[cell] = after = before + step
    return abs(after) - abs(before)


@inline
def cell_at(edge: np.record, units: Units) -> int:
    return edge.cell + units.offset + min(max(edge.unit, units.begin), units.end) - edge.unit


@inline
def rise_cell(data: CostData, mode: np.record, index: int, units: Units) -> int:
    cell = cell_at(data.edges[index], units)
    return data.maps[cell] if index >= mode.mapped else cell


@inline
def post_own(data: CostData, account: Account, mode: np.record, units: Units, sign: float) -> float:
    """All that is a true cost as it is posted: acquiring and releasing, a split, and a start or a finish."""
    own = mode.split_cost * (units.begin > 0)
    own += mode.delay_cost * (units.offset - mode.earliest) * (units.end == mode.duration)
    for index in range(mode.ends, mode.materials):
        edge = data.edges[index]
        own += edge.step * account.prices[edge.cell + units.offset] * (units.begin <= edge.unit <= units.end)
    change = sign * own
    for index in range(mode.rises, mode.ends):
        change += add_rise(account, rise_cell(data, mode, index, units), sign * data.edges[index].step)
    return change


@inline
def held_price(data: CostData, account: Account, mode: np.record, units: Units) -> float:
    """What the units' materials cost with the orders held."""
    price = 0.0
    for index in range(mode.materials, mode.edges_end):
        price += data.edges[index].step * account.prices[cell_at(data.edges[index], units)]
    return price


@inline
def piece_cell(data: CostData, piece: np.record, mark: int) -> int:
    return data.maps[piece.cell + mark] if piece.is_mapped else piece.cell + mark


@inline
def rate_of(data: CostData, piece: np.record, unit: int) -> float:
    return data.rates[piece.rates + unit * piece.varies]


@inline
def add_pieces(data: CostData, account: Account, pieces: tuple[int, int], units: Units, sign: float) -> None:
    for index in range(pieces[0], pieces[1]):
        piece = data.pieces[index]
        for unit in range(max(piece.begin, units.begin), min(piece.end, units.end)):
            account.use[piece_cell(data, piece, unit + units.offset)] += sign * rate_of(data, piece, unit)


@inline
def use_at(data: CostData, account: Account, piece: np.record, mark: int) -> Vector:
    """In the periods of the marks from `mark` on."""
    if piece.is_mapped:
        return gather(account.use, data.maps, piece.cell + mark)
    return load(account.use, piece.cell + mark)


@inline
def added_charges(tariff: np.record, use: Vector, added: Vector) -> Vector:
    """By how much each period's charge rises when its use does."""
    zero, fixed, above = filled(0.0), filled(tariff.fixed), use - filled(tariff.level)
    before, after = larger(above, zero), larger(above + added, zero)
    change = (after - before) * (filled(tariff.linear) + filled(tariff.square) * (after + before))
    return change + (where_less(zero, after, fixed, zero) - where_less(zero, before, fixed, zero))


@inline
def beyond_total(excess: float) -> float:
    """A sliver is not free."""
    return excess + 0.25 if excess > 0 else 0.0


@inline
def post_choice(data: CostData, account: Account, mode: np.record, sign: float) -> float:
    """What does not depend on when the mode runs: its price, and its shares of the total limits."""
    beyond = 0.0
    for index in range(mode.shares, mode.shares_end):
        row = data.shares[index].row
        beyond -= beyond_total(account.totals[row])
        account.totals[row] += sign * data.shares[index].amount
        beyond += beyond_total(account.totals[row])
    return sign * mode.price + account.settings[0].shortage_price * beyond


@subroutine
def post_stays(data: CostData, account: Account, mode: np.record, units: Units, sign: float) -> float:
    change = 0.0
    for index in range(mode.stays, mode.loads):
        piece = data.pieces[index]
        begin, end = max(piece.begin, units.begin) + units.offset, min(piece.end, units.end) + units.offset
        if begin < end:
            first, last = piece_cell(data, piece, begin), piece_cell(data, piece, end)
            change += add_stay(
                account.stays, data.idlers[piece.row], first, last, sign * rate_of(data, piece, 0)
            )
    return change


@subroutine
def post_loads(data: CostData, account: Account, mode: np.record, units: Units, sign: float) -> float:
    change = zero = filled(0.0)
    for index in range(mode.loads, mode.demands):
        piece = data.pieces[index]
        tariff = account.tariffs[piece.row]
        unit, end = max(piece.begin, units.begin), min(piece.end, units.end) * tariff.is_watched
        while unit < end:
            use, rates = (
                use_at(data, account, piece, unit + units.offset),
                load(data.rates, piece.rates + unit * piece.varies),
            )
            added = where_less(lane_numbers(), filled(float(end - unit)), filled(sign) * rates, zero)
            change = change + added_charges(tariff, use, added)
            if piece.is_mapped:
                add_pieces(
                    data, account, (index, index + 1), Units(unit, min(unit + WIDTH, end), units.offset), sign
                )
            else:
                store(account.use, piece.cell + unit + units.offset, use + added)
            unit += WIDTH
    return total(change) + (post_stays(data, account, mode, units, sign) if mode.stays < mode.loads else 0.0)


@inline
def has_loads(account: Account, mode: np.record) -> bool:
    return account.settings[0].watches_loads and mode.stays < mode.demands


@inline
def post_whole(data: CostData, account: Account, mode: np.record, offset: int, sign: float) -> float:
    """All postings of an unsplit activity but its demand. Most of a search's time is spent here."""
    edges, prices = data.edges, account.prices
    change, priced = 0.0, mode.delay_cost * (offset - mode.earliest)
    for index in range(mode.rises, mode.mapped, 2):
        one, other = edges[index], edges[index + 1]
        change += add_rise(account, one.cell + offset, sign * one.step)
        change += add_rise(account, other.cell + offset, sign * other.step)
    for index in range(mode.mapped, mode.ends):
        change += add_rise(account, data.maps[edges[index].cell + offset], sign * edges[index].step)
    for index in range(mode.ends, mode.edges_end, 2):
        one, other = edges[index], edges[index + 1]
        priced += one.step * prices[one.cell + offset] + other.step * prices[other.cell + offset]
    if has_loads(account, mode):
        change += post_loads(data, account, mode, Units(0, as_int(mode.duration), offset), sign)
    return change + sign * priced


@inline
def units_in(spans: np.ndarray, first: int, slot: int) -> Units:
    """The segment in `slot`, of an activity whose spans begin at `first`."""
    begin = spans[slot - 1].until if slot > first else 0
    return Units(as_int(begin), as_int(spans[slot].until), as_int(spans[slot].offset))
