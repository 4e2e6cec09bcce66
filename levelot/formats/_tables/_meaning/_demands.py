"""What each row uses: from a column for each resource, or from lists such as `Crane[2]; Fitter[50%]`."""

import re
from collections.abc import Callable
from functools import partial

from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._spans import Clock, unit_named
from levelot.formats._tables._cells._typed import (
    is_blank,
    is_error,
    is_number,
    key,
    pieces,
    plain,
    refusal,
    trimmed,
    unquoted,
    unwrapped,
    word_set,
)
from levelot.formats._tables._cells._units import Unit, unit_in, unit_of_header
from levelot.formats._tables._layout._resource_headers import counts_people, words
from levelot.formats._tables._meaning._amounts import Demand, demand_of
from levelot.formats._tables._meaning._catalog import Catalog
from levelot.formats._tables._meaning._items import scaled
from levelot.formats._tables._meaning._rate_columns import (
    PREFIXED,
    holds_rates,
    other_rate_columns,
    read_rates,
)
from levelot.model._errors import InputError, shown, some

_COUNT = r"(?P<amount>-?[0-9][0-9.,]*%?)"
_FORMS = (
    re.compile(r"(?P<name>.+?) ?\[(?P<amount>[^\[\]]*)\]"),
    re.compile(r"(?P<name>.+?) ?\((?P<amount>x? ?-?[0-9][0-9.,]*%?)\)"),
    re.compile(r"(?P<name>.+?) ?[:=] ?(?P<amount>-?[0-9].*)"),
    re.compile(rf"(?P<name>.+?)(?: ?[*×]| x) ?{_COUNT}"),
    re.compile(rf"{_COUNT}(?: ?[*×] ?| ?x | )(?P<name>\D.*)"),
)
_AMOUNT = re.compile(r"x? ?(-?[0-9.,]*[0-9](?: ?%)?) ?(F\b|) ?([^#/]*?) ?(?:/ ?(\w+))? ?(#.*)?")
_EITHER = re.compile(r"\w\]? (?:or|OR|oder|ou|или|/) \w")
_RUN_TOGETHER = re.compile(r"\[[0-9.,]+%?\]\W*[^\W\d]")
_HEADS = word_set(
    "x man men fte head heads gang gangs team teams operator operators operative operatives pax"
)
_LONGEST_ITEM = 300
_LEAST_PERCENTAGE = 10


def read_demands(table: Table, catalog: Catalog, clock: Clock, notes: list[str]) -> list[list[Demand]]:
    """Each row's demands. The table's fields are left with just the columns that were used for them."""
    named = {
        at: field == "materials" for field in ("resources", "materials") for at in table.fields.get(field, ())
    }
    lists = {at: material for at, material in named.items() if not holds_rates(table, at, catalog)}
    rates = {at: material for at, material in named.items() if at not in lists}
    filled = [at for at in lists if table.distinct(at)]
    others = other_rate_columns(table, catalog, not filled, notes)
    quantities = {at - 1: at for at in table.fields.get("quantity", ()) if at - 1 in lists}
    sizes = [
        at
        for at in table.fields.get("quantity", ())
        if at - 1 not in lists and counts_people(table.title(at))
    ]
    # A crew's size belongs to the one list of crews wherever it stands. Without one it is a resource.
    crews = [at for at in filled if not lists[at]]
    if len(sizes) == len(crews) == 1:
        quantities.setdefault(crews[0], sizes[0])
    elif not crews and not rates and not others:
        others += [at for at in sizes if holds_rates(table, at, catalog)]
    rates |= dict.fromkeys(others, False)
    table.fields["rates"] = list(rates)
    columns = [read_rates(table, at, rates[at], catalog, clock) for at in sorted(rates)]
    columns += [
        _Lists(table, at, material, catalog, clock).read(quantities.get(at)) for at, material in lists.items()
    ]
    table.fields["quantity"] = list(quantities.values())
    if guessed := [table.title(at) for at in others if not PREFIXED.fullmatch(table.title(at))]:
        notes.append(f"Columns read as rates of use: {some(guessed, 12)}. --column ignore=HEADER drops one.")
    demands = [
        [demand for column in columns for demand in column[row] or ()] for row in range(len(table.rows))
    ]
    if len(filled) == 1 and not rates:
        return _with_loads(table, demands)
    for field in ("loads", "allocation"):
        table.fields.pop(field, None)
    return demands


def _with_loads(table: Table, demands: list[list[Demand]]) -> list[list[Demand]]:
    """GanttProject gives each name's percentage, as in 0:50.00;3:200.00. Smartsheet gives one for all."""
    # Where a cell is a fraction, the header's % only names what it is.
    bare = [
        table.numbers.number(text)
        for text in table.distinct("allocation")
        if is_number(text) and "%" not in text
    ]
    whole = 100 if max(bare, default=0) >= _LEAST_PERCENTAGE else 1

    def allocation(text: str) -> float | None:
        return None if is_blank(text) else table.numbers.amount(text) / (1 if "%" in text else whole)

    def loads(text: str) -> list[float]:
        return [table.numbers.amount(piece.partition(":")[2] or piece) / 100 for piece in pieces(text, ";")]

    rows = zip(demands, table.parsed("loads", loads), table.parsed("allocation", allocation), strict=True)
    for row, (own, each, common) in enumerate(rows):
        if each and len(each) != len(own):
            place = table.place(row, table.column("loads"))
            raise InputError(f"{place}: there are {len(each)} loads for {len(own)} resources")
        if shares := each or (common is not None and [common] * len(own)):
            demands[row] = [
                demand if demand.item.is_material else demand._replace(amount=scaled(demand.amount, share))
                for demand, share in zip(own, shares, strict=True)
            ]
    return demands


def _is_label(text: str, name: str) -> bool:
    """Any word beside a quantity makes it one of material, but for a time, people or the crew's own name."""
    unit = unit_in(text, of_material=True)
    if unit.measure:
        return True
    is_crew = counts_people(text) or key(text) in _HEADS or key(text).removesuffix("s") == key(name)
    return key(text).isalpha() and not (unit.time or unit.scale or is_crew)


class _Lists:
    """A column whose cells name what a row uses. Another column may hold the quantities."""

    def __init__(self, table: Table, column: int, of_materials: bool, catalog: Catalog, clock: Clock) -> None:
        self._table, self._column, self._of_materials = table, column, of_materials
        self._catalog, self._clock = catalog, clock
        # Finds the cell that is being read.
        self._place: Callable[[], str] = str
        vectors = [re.split(r"[;, ]+", unwrapped(text)) for text in table.distinct(column)]
        self._are_vectors = (
            len(set(map(len, vectors))) == 1
            and all(is_number(part) for parts in vectors for part in parts)
            and not {"id", "ids"} & set(words(table.title(column)))
            and not catalog.items
        )

    def read(self, beside: int | None) -> list[list[Demand] | None]:
        table = self._table
        found = table.parsed(self._column, self._demands)
        if beside is not None:
            header = unit_of_header(table.title(beside), of_material=True)
            quantities = table.parsed(beside, partial(pieces, separators=";"))
            for index, (demands, texts) in enumerate(zip(found, quantities, strict=True)):
                if demands and texts and not is_blank(texts[0]):
                    self._place = partial(table.place, index, beside)
                    try:
                        found[index] = self._with_quantities(demands, texts, header)
                    except InputError as error:
                        raise InputError(f"{table.place(index, beside)}: {error}") from None
        return found

    def _with_quantities(self, demands: list[Demand], texts: list[str], header: Unit) -> list[Demand]:
        if len(texts) == 1 and len(demands) > 1:
            texts = texts[0].split(",") if "," in texts[0] else texts * len(demands)
        if len(texts) != len(demands):
            raise InputError(f"there are {len(texts)} quantities for {len(demands)} resources")
        return [
            d
            for old, text in zip(demands, texts, strict=True)
            for d in self._demand(old.item.id, trimmed(text), header)
        ]

    def _demands(self, text: str) -> list[Demand]:
        self._place = partial(self._table.place_of, text, self._column)
        if self._are_vectors and not is_blank(text):
            rates = enumerate(re.split(r"[;, ]+", unwrapped(text)), 1)
            return [demand for number, rate in rates for demand in self._demand(f"R{number}", rate)]
        found = []
        # A name that is known may have commas in it, but it ends with its amount.
        for piece in pieces(re.sub(r"\] ?[,，、]", "];", unwrapped(text)), ";；\n|"):
            known = self._catalog.find(piece.partition("[")[0])
            # A comma between digits is a decimal mark.
            for item in [piece] if known else pieces(re.sub(r"(?<=[:=]\d),(?=\d+$)", ".", piece), ",，、"):
                found += self._item(item)
        return found

    def _item(self, text: str) -> list[Demand]:
        if is_error(text) or len(text) > _LONGEST_ITEM:
            raise refusal(text, "a resource such as Crane or Crane[2]")
        if self._catalog.find(text):
            return self._demand(text, "1")
        if is_blank(text) or text == "0":
            return []
        if _EITHER.search(text):
            self._clock.assumed.add(
                f"Warning: {shown(text)}, under {shown(self._table.title(self._column))}, is read as a "
                "resource of its own. A plan does not choose between crews, so name one of them."
            )
        elif _RUN_TOGETHER.search(text):
            raise refusal(text, "a list such as Gang[3]; Crane[2]")
        for form in _FORMS:
            if found := form.fullmatch(plain(text)):
                return self._demand(unquoted(trimmed(found["name"])), found["amount"].strip())
        if re.search(r"[\[\]]", text):
            raise refusal(text, "a resource such as Crane or Crane[2]")
        return self._demand(unquoted(text), "1")

    def _demand(self, name: str, text: str, header: Unit | None = None) -> list[Demand]:
        if (re.search("[$€£¥₹]", text) and "#" not in text) or name in self._catalog.expenses:
            self._clock.assumed.add("Sums of money among the resources were left out.")
            return []
        if not (found := _AMOUNT.fullmatch(text)) or not name:
            raise refusal(text, f"an amount of {name!r}, such as 2, 50% or 10 m3")
        number, fixed, measure, per, dslib = found.groups()
        amount = self._table.numbers.amount(number)
        is_measured = bool(fixed or _is_label(measure, name) or (per and not unit_named(measure)))
        item = self._catalog.item(name, self._of_materials or is_measured or bool(header and header.measure))
        unit = unit_in(f"{measure} / {per or ''}", item.is_material)._replace(scale=None)
        if item.is_material and not unit.measure and _is_label(measure, ""):
            unit = unit._replace(measure=measure, time=None)
        if header and not number.endswith("%"):
            unit = unit.over(header)
        if not item.is_material:
            # P6 leaves out the h of 8h/d.
            unit = unit._replace(time="hour") if per and not measure and unit.per_time else unit
        elif dslib and not fixed and not unit.per_time:
            # DSLIB marks a total with F, and gives any other use of a material by the hour.
            unit = unit._replace(per_time="hour")
        elif not unit.per_time:
            self._clock.assumed.add("A listed quantity of material is the activity's total, spread evenly.")
        return [demand_of(item, amount, unit, self._clock, True, self._place)] if amount else []
