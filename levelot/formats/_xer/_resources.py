"""P6's resources and roles, with their calendars, limits and prices."""

from collections import Counter
from typing import NamedTuple

from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._parts import Supply, Task
from levelot.formats._schedule._work_time import Moment
from levelot.formats._xer._calendars import Calendars
from levelot.formats._xer._options import Options
from levelot.formats._xer._tables import Row, Tables

_PRICE_FIELDS = ("cost_per_qty", *(f"cost_per_qty{number}" for number in range(2, 6)))


class Assignment(NamedTuple):
    """`planned` and `remaining` each give a quantity, the quantity per hour, and the lag in hours."""

    row: Row
    task_row: Row
    task: Task
    supply: Supply

    @property
    def planned(self) -> tuple[float, float, float]:
        number = self.row.number
        return number("target_qty"), number("target_qty_per_hr"), number("target_lag_drtn_hr_cnt")

    @property
    def remaining(self) -> tuple[float, float, float]:
        number = self.row.number
        if not self.task.actual_start and not number("remain_qty"):
            return self.planned
        return number("remain_qty"), number("remain_qty_per_hr"), number("relag_drtn_hr_cnt")


class Resources:
    """Only what is assigned is read in full, so that a broken row that nothing uses does no harm."""

    def __init__(self, tables: Tables, calendars: Calendars, options: Options) -> None:
        self._tables, self._calendars, self._options = tables, calendars, options
        self._rows: dict[Supply, Row] = {}
        self._units = {row["unit_id"]: row["unit_abbrev"] or row["unit_name"] for row in tables["UMEASURE"]}
        self._resources = {row["rsrc_id"]: self._supply(row, "rsrc") for row in tables["RSRC"]}
        self._roles = {row["role_id"]: self._supply(row, "role") for row in tables["ROLES"]}
        self.all = [*self._resources.values(), *self._roles.values()]
        self._shifts = {row["shift_period_id"]: row for row in tables["SHIFTPER"]}

    def assigned_in(self, row: Row) -> Supply | None:
        return self._resources.get(row["rsrc_id"]) or self._roles.get(row["role_id"])

    def complete(self, assignments: list[Assignment], notes: list[str]) -> None:
        """Give each assigned resource its calendar, limits and prices."""
        by_supply: dict[Supply, list[Assignment]] = {}
        for assignment in assignments:
            by_supply.setdefault(assignment.supply, []).append(assignment)
        rates = self._by_holder("RSRCRATE", "rsrc_id", self._resources)
        rates |= self._by_holder("ROLERATE", "role_id", self._roles)
        rates |= self._by_holder("ROLELIMIT", "role_id", self._roles)
        in_shifts, lost, averaged = [], [], []
        for supply, own in by_supply.items():
            rows = sorted(rates.get(supply, ()), key=_since)
            if len({row["shift_period_id"] for row in rows} - {""}) > 1:
                shift = self._main_shift(rows, own)
                rows = [row for row in rows if row["shift_period_id"] in (shift, "")]
                in_shifts.append(supply.id)
            supply.limits = [
                (_since(x), max(0, x.number("max_qty_per_hr"))) for x in rows if x["max_qty_per_hr"]
            ]
            if supply.is_material:
                averaged += [supply.id] * self._set_price(supply, rows, [x.row for x in own])
            else:
                supply.price = _wage(rows, [x.row for x in own])
            if (
                not supply.is_material
                and self._options.keeps_calendars
                and (key := self._rows[supply]["clndr_id"])
            ):
                supply.calendar = self._calendars.get(key)
                lost += [supply.id] * (supply.calendar is None)
        shifts = "Warning: the limits of {} differ by shift. That of the shift with most of the work is used."
        note_on(notes, shifts, in_shifts, "resource")
        note_on(
            notes, "The calendars of {} are not in the file, so the activities' stand in.", lost, "resource"
        )
        note_on(
            notes, "Warning: assignments of {} differ in price, and the mean is used.", averaged, "material"
        )

    def _supply(self, row: Row, prefix: str) -> Supply:
        name = row[f"{prefix}_name"]
        short_name = row[f"{prefix}_short_name"] or name or f"{prefix} {row[f'{prefix}_id']}"
        supply = Supply(short_name, name, is_material=row.code("rsrc_type") == "rt_mat")
        supply.key = f"{prefix}_id", row[f"{prefix}_id"]
        supply.is_equipment = row.code("rsrc_type") == "rt_equip"
        supply.unit = self._units.get(row["unit_id"], "")
        self._rows[supply] = row
        return supply

    def _by_holder(self, table: str, key: str, holders: dict[str, Supply]) -> dict[Supply, list[Row]]:
        found: dict[Supply, list[Row]] = {}
        for row in self._tables[table]:
            if row[key] in holders:
                found.setdefault(holders[row[key]], []).append(row)
        return found

    def _main_shift(self, rates: list[Row], assignments: list[Assignment]) -> str:
        """A shift runs until the next one starts, and the day's last runs on past midnight."""
        keys = {row["shift_period_id"] for row in rates} & self._shifts.keys()
        starts = sorted((self._shifts[key].number("shift_start_hr_num") * 60, key) for key in keys)
        if not starts:
            return max(rates, key=lambda row: row.number("max_qty_per_hr"))["shift_period_id"]
        worked: Counter[str] = Counter()
        for calendar, count in Counter(x.task.calendar for x in assignments).items():
            for minute in (m for day in calendar.week for first, last in day for m in range(first, last, 15)):
                worked[max((x for x in starts if x[0] <= minute), default=starts[-1])[1]] += count
        return worked.most_common(1)[0][0]

    def _set_price(self, material: Supply, rates: list[Row], purchases: list[Row]) -> bool:
        """By date if the assignments follow rates that change. True if a mean stands for several prices."""
        fields = {row.code("rate_type") or _PRICE_FIELDS[0] for row in purchases}
        is_plain = len(fields) == 1 and fields <= set(_PRICE_FIELDS)
        field = fields.pop() if is_plain else _PRICE_FIELDS[0]
        prices = [(_since(row), max(0, row.number(field))) for row in rates]
        if is_plain and len({price for _, price in prices}) > 1 and all(map(_follows_rates, purchases)):
            material.price, material.prices = prices[0][1], prices[1:]
            return False
        bought = [(row.number("target_cost"), row.number("target_qty")) for row in purchases]
        quantity = sum(amount for _, amount in bought)
        mean = max(0, sum(cost for cost, _ in bought) / quantity) if quantity > 0 else 0
        material.price = mean or (prices[-1][1] if prices else 0)
        # Costs are stored to the cent.
        return any(abs(cost - mean * amount) > 0.01 + 1e-3 * abs(cost) for cost, amount in bought)


def _wage(rates: list[Row], assignments: list[Row]) -> float:
    """What an hour of its assignments costs on average, or else its latest rate."""
    cost, hours = (sum(row.number(name) for row in assignments) for name in ("target_cost", "target_qty"))
    stated = [row.number(_PRICE_FIELDS[0]) for row in rates if row[_PRICE_FIELDS[0]]]
    return round(cost / hours, 4) if cost > 0 and hours > 0 else max([0, *stated[-1:]])


def _since(rate: Row) -> Moment:
    return rate.moment("start_date") or 1


def _follows_rates(purchase: Row) -> bool:
    return (
        purchase.code("cost_qty_link_flag") != "n"
        and purchase.code("cost_per_qty_source_type") != "st_custom"
    )
