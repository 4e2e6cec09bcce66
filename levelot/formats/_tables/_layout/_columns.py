"""Find the header of an activity table, and the column that holds each field."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from levelot.formats._tables._cells._dates import says_no_date
from levelot.formats._tables._cells._link_types import link_type
from levelot.formats._tables._cells._sheet import ROWS_ABOVE_HEADER, Sheet, Table, column_letter
from levelot.formats._tables._cells._spans import unit_named
from levelot.formats._tables._cells._states import state_named, ticked
from levelot.formats._tables._cells._typed import is_blank, is_no, is_number, is_yes, key, trimmed, unwrapped
from levelot.formats._tables._layout._vocabulary import FIELDS, meaning, words
from levelot.model._errors import InputError, shown, some, suggestion

# These may fill several columns, as in "Predecessor 1" and "Predecessor 2".
_REPEATING = (
    "predecessors",
    "successors",
    "link_type",
    "lag",
    "resources",
    "materials",
    "quantity",
    "ignore",
)

_TELLING = {"id", "label", "name", "duration", "predecessors", "successors", "start", "finish", "likely"}
_SETTABLE = (*(name for name in FIELDS if name != "label"), "ignore")
_LETTERED = (
    (("optimistic", "likely", "pessimistic"), ("a m b", "o m p", "to tm tp"), {"duration"}),
    (("from_node", "to_node"), ("i j", "from to"), {"predecessors", "successors"}),
)
# Under these headers, the cells must bear the meaning out.
_TELLING_CELLS: dict[str, Callable[[str], object]] = {
    "percent_complete": lambda cell: (
        re.fullmatch(r"(100|[0-9]?[0-9])([.,][0-9]+)? ?%?", cell) or ticked(cell) is not None
    ),
    "status": lambda cell: state_named(cell) is not None,
    "loads": re.compile(r"[0-9]+:[0-9.]+(;[0-9]+:[0-9.]+)*").fullmatch,
    "allocation": is_number,
    **dict.fromkeys(
        ("actual_start", "actual_finish", "data_date"),
        lambda cell: says_no_date(cell) or re.search("[0-9]{2}", cell),
    ),
}
_PLAIN = re.compile(r"[0-9]+([.,][0-9]+)?")
_CPM_RESULTS = re.compile(r"earl(y|iest)finish|late(st)?start|slack|float")


def known_headers(cells: Sequence[str]) -> int:
    """How many telling fields a row names. A lone letter is more often an id, and a number is data."""
    fields = {named.field for cell in cells if len(key(cell)) > 1 and (named := meaning(trimmed(cell)))}
    if len(fields & _TELLING) < 3 and any(is_number(trimmed(cell)) for cell in cells):
        return 0
    return len(fields & _TELLING)


def header_place(sheet: Sheet, recognise: Callable[[Sequence[str]], int]) -> int | None:
    """The row near the top that names the most fields. Of two in a row, the lower is nearer to the data."""
    scores = [recognise(cells) for _, cells in sheet.rows[:ROWS_ABOVE_HEADER]]
    if max(scores, default=0) < 1:
        return None
    place = scores.index(max(scores))
    return place + 1 if sum(scores[place + 1 : place + 2]) > max(1, scores[place] - 2) else place


def runs_across(sheet: Sheet) -> bool:
    """Textbooks often put the headers down the first column."""
    if len(sheet.rows) > ROWS_ABOVE_HEADER or any(known_headers(cells) > 1 for _, cells in sheet.rows):
        return False
    wide = [cells[0] for _, cells in sheet.rows if len(cells) > 2]
    return known_headers(wide) > 1 and any(
        (named := meaning(cell)) and named.field == "duration" for cell in wide
    )


def table_under(sheet: Sheet, place: int) -> Table:
    titles = [trimmed(cell) for cell in sheet.rows[place].cells]
    # A printout repeats its header on every page.
    return Table(
        sheet, titles, [row for row in sheet.rows[place + 1 :] if row.cells != sheet.rows[place].cells]
    )


def recogniser(chosen: Mapping[str, str]) -> Callable[[Sequence[str]], int]:
    """Counts the headers that the user has named along with those that we know."""
    named = {key(str(title)) for title in chosen.values() if not re.fullmatch(r"[A-Za-z]|[0-9]+", str(title))}
    return lambda cells: known_headers(cells) + len(named & set(map(key, cells)) - {""})


def headed_table(sheet: Sheet, chosen: Mapping[str, str]) -> Table | None:
    """The table with its fields, or None when no row looks like a header."""
    recognise = recogniser(chosen)
    place = header_place(sheet, recognise)
    if place is None or (recognise(sheet.rows[place].cells) < 2 and not _heads_numbers(sheet, place)):
        place = next(
            (n for n in range(min(len(sheet.rows), ROWS_ABOVE_HEADER)) if _heads_numbers(sheet, n)), None
        )
        if place is None or any(any(map(is_number, cells)) for _, cells in sheet.rows[:place]):
            return None
    table = _with_second_header_row(table_under(sheet, place))
    fields = chosen_columns(table, chosen)
    return replace(table, fields=_guessed(table, fields) | fields)


def _heads_numbers(sheet: Sheet, place: int) -> bool:
    """A row of words above a row with a number is a header, even in a language that we do not know."""
    if place + 1 >= len(sheet.rows):
        return False
    above, below = ([trimmed(cell) for cell in row.cells] for row in sheet.rows[place : place + 2])
    filled = [cell for cell in above if cell]
    if len(filled) < max(2, sum(map(bool, below)) - 1) or any(cell[0].isdigit() for cell in filled):
        return False
    return any(title and cell[:1].isdigit() for title, cell in zip(above, below, strict=False))


def _with_second_header_row(table: Table) -> Table:
    """Take in a row of units, or of the resources that stand under one merged "Resources" header."""
    if len(table.rows) < 2:
        return table
    below = [trimmed(cell) for cell in table.rows[0].cells]
    titles = [*table.titles, *[""] * (len(below) - len(table.titles))]
    fields = [named.field if (named := meaning(title)) else "" for title in titles]
    for name, cell in zip(fields, below, strict=False):
        is_unit = unit_named(cell) or (unwrapped(cell) != cell and name not in ("id", "label"))
        if cell and (is_number(cell) or (name in _TELLING and not is_unit)):
            return table
    for column, cell in enumerate(below):
        if cell and fields[column] in ("duration", "lag"):
            titles[column] += f" ({unwrapped(cell)})"
        elif cell and (not titles[column] or (fields[column] == "resources" and unwrapped(cell) == cell)):
            titles[column] = cell
    return replace(table, titles=titles, rows=table.rows[1:])


def chosen_columns(table: Table, chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """The columns that the user has named, by header, letter or number."""
    fields: dict[str, list[int]] = {}
    for given, where in chosen.items():
        named = meaning(str(given))
        name = given if given in _SETTABLE else named.field if named and named.rank < 15 else None
        if name is None:
            hint = suggestion(given, _SETTABLE) or f"; the fields are {', '.join(_SETTABLE)}"
            raise InputError(f"--column: unknown field {shown(given)}{hint}")
        whole = str(where).strip()
        several = name in _REPEATING and key(whole) not in map(key, table.titles)
        parts = whole.split(",") if several else [whole]
        fields["id" if name == "label" else name] = [_column_named(table, part.strip()) for part in parts]
    return fields


def _column_named(table: Table, where: str) -> int:
    width = max((len(row.cells) for row in table.rows), default=len(table.titles))
    for names, wanted in (
        (list(table.titles), where),
        ([key(title) for title in table.titles], key(where)),
        ([column_letter(column) for column in range(width)], where.upper()),
        ([str(column + 1) for column in range(width)], where),
    ):
        if wanted and wanted in names:
            return names.index(wanted)
    hint = suggestion(where, table.titles) or f"; give a header, a letter or a number up to {width}"
    raise InputError(f"--column: there is no column {shown(where)}{hint}")


def _guessed(table: Table, chosen: Mapping[str, list[int]]) -> dict[str, list[int]]:
    taken = {column for columns in chosen.values() for column in columns}
    ranked: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for column, title in enumerate(table.titles):
        if column not in taken and (named := meaning(title)):
            name = _by_content(table, column, named.field)
            if name and name not in chosen:
                ranked[name].append((named.rank, column))
    fields = {}
    for name, candidates in ranked.items():
        filled = [(rank, at) for rank, at in candidates if len(candidates) == 1 or table.distinct(at)]
        best = [at for rank, at in filled or candidates if rank == min(filled or candidates)[0]]
        if name == "duration" and any(table.texts(other) != table.texts(best[0]) for other in best[1:]):
            titles = some(f"{shown(table.title(at))} (column {column_letter(at)})" for at in best)
            raise InputError(f"the {name} could be in any of {titles}; choose with --column {name}=HEADER")
        fields[name] = best if name in _REPEATING else best[:1]
        if name in ("id", "label"):
            # Which of these the links refer to is settled later.
            fields[name] = [at for _, at in sorted(filled or candidates)]
    return fields | _lettered(table, fields.keys() | chosen.keys())


def _lettered(table: Table, found: set[str]) -> dict[str, list[int]]:
    """The textbooks' letters for estimates and nodes, which in other tables are resources."""
    keys = [key(title) for title in table.titles]
    fields: dict[str, list[int]] = {}
    for names, spellings, rivals in _LETTERED:
        for letters in map(str.split, spellings):
            is_free = not found & rivals or ("likely" in names and _are_rising(table, letters))
            if set(letters) <= set(keys) and is_free:
                fields |= {name: [keys.index(letter)] for name, letter in zip(names, letters, strict=True)}
    return fields


def _are_rising(table: Table, letters: list[str]) -> bool:
    """Whether the columns stand side by side and run from least to most in every row, as estimates do."""
    keys = [key(title) for title in table.titles]
    first = keys.index(letters[0]) if letters[0] in keys else 0
    if keys[first : first + len(letters)] != letters:
        return False
    rows = [
        row for row in zip(*(table.texts(first + n) for n in range(len(letters))), strict=True) if any(row)
    ]
    values = [
        [float(cell.replace(",", ".")) for cell in row] for row in rows if all(map(_PLAIN.fullmatch, row))
    ]
    return len(values) == len(rows) > 0 and all(row == sorted(row) for row in values)


def _by_content(table: Table, column: int, name: str) -> str | None:
    """Some headers mean different things in different tables, and the cells below tell which."""
    if name in ("earliest_start", "latest_finish"):
        return None if any(_CPM_RESULTS.search(key(title)) for title in table.titles) else name
    if name in ("id", "label", "name", "duration", "lag", "start", "finish"):
        return name
    if name == "predecessors" and "type" not in words(table.titles[column]):
        return name
    cells = table.distinct(column)
    if name in _TELLING_CELLS:
        states = set(map(state_named, cells))
        if name == "percent_complete" and ("started" in states or (table.is_ours and "finished" in states)):
            return "status"
        fitting = sum(bool(_TELLING_CELLS[name](cell)) for cell in cells)
        return name if (fitting if name == "status" else 2 * fitting >= len(cells)) else None
    if name in ("type", "link_type", "predecessors") and cells:
        typed = sum(bool(link_type(re.split("[,;]", cell)[0])) for cell in cells)
        if name == "link_type":
            return name if typed or _has_links(table) else "predecessors"
        return "link_type" if typed == len(cells) else name
    if name == "modes" and not table.is_ours and all(map(is_number, cells)):
        # Research files count them.
        return None
    if name == "unit" and not (cells and all(map(unit_named, cells))):
        return "quantity" if cells and all(map(is_number, cells)) else None
    if name in ("summary", "milestone", "active"):
        if all(is_yes(cell) or is_no(cell) or is_blank(cell) for cell in cells):
            return name
        return "name" if name == "summary" else None
    return None if name == "level" and not all(cell.isdecimal() and len(cell) < 6 for cell in cells) else name


def _has_links(table: Table) -> bool:
    return any((named := meaning(title)) and named.field == "predecessors" for title in table.titles)
