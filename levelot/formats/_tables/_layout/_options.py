"""Time-cost tables, which give an activity several durations with a cost each.

The options stand side by side, or in a row each. Either way they become the columns of our own layout: the
first option is the activity as given, and the others fill one cell as its modes.
"""

import json
import re
from dataclasses import replace

from levelot.formats._tables._cells._sheet import ROWS_ABOVE_HEADER, Row, Sheet
from levelot.formats._tables._cells._spans import unit_of_title
from levelot.formats._tables._cells._typed import is_blank, is_number, key, trimmed
from levelot.formats._tables._layout._vocabulary import meaning, words
from levelot.model._errors import InputError

_OPTION = {"option", "opt", "mode", "alternative", "alt", "method", "m", "o"}
_KINDS = {
    **dict.fromkeys(("duration", "dur", "time", "days", "weeks", "d", "t"), "duration"),
    **dict.fromkeys(("cost", "costs", "dc", "c"), "cost"),
}
_TEXTBOOK = {"normal": 1, "crash": 2, "crashed": 2, "crashing": 2}
# Among a cell's modes, this marks one up to which each duration can be bought at an even price.
IS_CRASH = "is_crash"

# The column of each option's duration and of its cost.
_Pairs = list[tuple[int, int]]


def with_options_as_modes(sheet: Sheet, notes: list[str]) -> Sheet:
    for place, (_, cells) in enumerate(sheet.rows[: min(ROWS_ABOVE_HEADER, len(sheet.rows) - 1)]):
        if any(is_number(trimmed(cell)) and not trimmed(cell).isdecimal() for cell in cells):
            break
        titles = [trimmed(cell) for cell in cells]
        above = [trimmed(cell) for cell in sheet.rows[place - 1].cells] if place else []
        for top, header in ((place, titles), (place - 1, _under_groups(above, titles))):
            if top >= 0 and (pairs := _side_by_side(header)):
                is_crash = "crash" in key(header[pairs[1][0]])
                notes.append(
                    "Each duration from the normal to the crash time is a mode, with its cost in proportion."
                    if is_crash
                    else f"Up to {len(pairs)} options are read for each activity. The first is mode 0."
                )
                notes += (
                    f"Warning: column {title!r} is not read as an option, which needs a duration and a cost."
                    for column, title in enumerate(header)
                    if (_kind_and_number(title) or ("", None))[1] and all(column not in own for own in pairs)
                )
                rows = [_in_one_row(row, pairs, is_crash, sheet) for row in sheet.rows[place + 1 :]]
                return _rewritten(sheet, top, header, pairs, rows)
        if (found := _row_by_row(titles)) and (
            rows := _joined(sheet, sheet.rows[place + 1 :], titles, *found)
        ):
            notes.append("Each row is read as an option of its activity. The first is mode 0.")
            return _rewritten(sheet, place, titles, [found[1], (found[0], found[0])], rows)
    return sheet


def _kind_and_number(title: str) -> tuple[str, int | None] | None:
    """As in D2, Cost 3 ($), Option 1 duration or Crash time."""
    found = re.findall(r"[a-z]+|[0-9]{1,3}", " ".join(words(re.sub(r"[(\[].*", "", title[:80]))))
    numbers = [_TEXTBOOK.get(word) or int(word) for word in found if word.isdecimal() or word in _TEXTBOOK]
    named = [w for w in found if not w.isdecimal() and w not in {*_TEXTBOOK, *_OPTION, "direct", "in"}]
    kinds = {_KINDS.get(word, "") for word in named}
    if len(kinds) != 1 or "" in kinds or len(numbers) > 1:
        return None
    return kinds.pop(), numbers[0] if numbers else None


def _under_groups(above: list[str], titles: list[str]) -> list[str]:
    """A header of two rows, as with Option 1 over both Duration and Cost."""
    header, group = [], ""
    for column in range(max(len(above), len(titles))):
        over, title = (row[column] if column < len(row) else "" for row in (above, titles))
        group = over or group
        header.append(
            f"{group} {title}" if title and (title.isdecimal() or _kind_and_number(title)) else title or over
        )
    return header


def _side_by_side(titles: list[str]) -> _Pairs:
    columns: dict[tuple[str, int | None], int] = {}
    for column, title in enumerate(titles):
        if found := _kind_and_number(title):
            columns.setdefault(found, column)
    numbers = sorted(
        n for kind, n in columns if n is not None and kind == "duration" and ("cost", n) in columns
    )
    pairs = [(columns["duration", number], columns["cost", number]) for number in numbers]
    # Beside a plain duration, C1 and D1 are more likely resources. But a crash time may go with one.
    if ("duration", None) in columns:
        is_crash = len(pairs) == 1 and "crash" in key(titles[pairs[0][0]]) and ("cost", None) in columns
        return [(columns["duration", None], columns["cost", None]), *pairs] if is_crash else []
    return pairs if len(pairs) > 1 else []


def _row_by_row(titles: list[str]) -> tuple[int, tuple[int, int]] | None:
    """The column that numbers the options, and those of the duration and the cost."""
    columns = {found: column for column, title in enumerate(titles) if (found := _kind_and_number(title))}
    for column, title in enumerate(titles):
        is_option = re.fullmatch(r"(option|mode|alternative|method)s?(no|nr|number|id)?", key(title))
        if is_option and {("duration", None), ("cost", None)} <= columns.keys():
            return column, (columns["duration", None], columns["cost", None])
    return None


def _cell(row: Row, column: int) -> str:
    return trimmed(row.cells[column]) if column < len(row.cells) else ""


def _option(row: Row, pair: tuple[int, int], sheet: Sheet) -> list[dict[str, object]]:
    duration, cost = (_cell(row, column) for column in pair)
    if is_blank(duration) != is_blank(cost):
        place = f"sheet {sheet.title!r}, " * bool(sheet.title) + f"row {row.number}"
        raise InputError(f"{place}: an option has a duration or a cost; it needs both, or neither")
    return [] if is_blank(duration) else [{"duration": duration, "direct_cost": cost}]


def _in_one_row(row: Row, pairs: _Pairs, is_crash: bool, sheet: Sheet) -> tuple[Row, list[dict[str, object]]]:
    options = [option for pair in pairs[1:] for option in _option(row, pair, sheet)]
    return row, [option | {IS_CRASH: True} for option in options] if is_crash else options


def _joined(
    sheet: Sheet, rows: list[Row], titles: list[str], numbering: int, pair: tuple[int, int]
) -> list[tuple[Row, list[dict[str, object]]]]:
    """A row that repeats the id above it, or has none, is a further option. Empty if no row is."""
    named = [(column, found.field) for column, title in enumerate(titles) if (found := meaning(title))]
    ids = next((column for column, field in named if field in ("id", "label", "name")), 0)
    others = [column for column in range(len(titles)) if column not in (numbering, *pair)]
    joined: list[tuple[Row, list[dict[str, object]]]] = []
    for row in rows:
        if not (joined and _cell(row, numbering) and _cell(row, ids) in ("", _cell(joined[-1][0], ids))):
            joined.append((row, []))
            continue
        first, options = joined[-1]
        for column in (c for c in others if _cell(row, c) not in ("", _cell(first, c))):
            raise InputError(
                f"row {row.number}: {titles[column]!r} differs from that of row {first.number}. "
                "Options differ only in duration and cost; give other crews in a column `modes`"
            )
        options += _option(row, pair, sheet)
    return joined if len(joined) < len(rows) else []


def _rewritten(
    sheet: Sheet, top: int, titles: list[str], pairs: _Pairs, rows: list[tuple[Row, list[dict[str, object]]]]
) -> Sheet:
    """The columns keep their letters. The modes take the place of the second option."""
    (duration, cost), modes = pairs[0], pairs[1][0]
    spare = {column for pair in pairs[1:] for column in pair}

    def written(number: int, cells: list[str], own: dict[int, str]) -> Row:
        padded = enumerate([*cells, *[""] * (len(titles) - len(cells))])
        return Row(number, [own.get(column, "" if column in spare else cell) for column, cell in padded])

    unit = unit_of_title(titles[duration])
    header = {duration: f"duration ({unit}s)" if unit else "duration", cost: "direct_cost", modes: "modes"}
    body = [written(*row, {modes: json.dumps(options) if options else ""}) for row, options in rows]
    return replace(sheet, rows=[written(sheet.rows[top].number, titles, header), *body], merges=())
