"""Which rows of a table are summaries or headings, and which rows stand under them."""

import re
from collections import Counter
from collections.abc import Sequence

from levelot.formats._schedule._outline import MOST_LEVELS
from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._typed import is_blank, is_yes, key, plain, trimmed
from levelot.formats._tables._meaning._directory import Directory
from levelot.formats._tables._meaning._link_cells import RowLink

_Parents = list[int | None]
_Links = list[list[RowLink]]
_Hours = Sequence[float | None]


def read_parents(table: Table, directory: Directory, hours: _Hours, links: _Links) -> _Parents:
    """Each row's summary row: by what the table states, or else by an outline that fits its contents."""
    if table.distinct("parent"):
        named = table.parsed("parent", lambda text: None if is_blank(text) else directory.find(text))
        if any(parent is not None for parent in named):
            return named
    if table.distinct("level"):
        levels = [int(text) if text.isdecimal() else MOST_LEVELS for text in table.texts("level")]
        parents = _by_depth(levels)
        # A plain "Level" may be a storey.
        if key(table.title(table.fields["level"][0])) != "level" or _fits(parents, hours, links):
            return parents
    codes = [code for code in outline_codes(table) if code]
    if codes and len(set(codes)) == len(codes):
        parents = _by_code(outline_codes(table))
        # In P6, the WBS code is that of the group which an activity is in.
        if key(table.title(table.fields["wbs"][0])) not in ("wbscode", "wbsid") or _fits(
            parents, hours, links
        ):
            return parents
    elif codes and (grouped := _by_group(table, hours, links)):
        return grouped
    for column in (*table.fields["name"], *table.fields["id"]):
        parents = _by_depth([_indent(cells[column : column + 1]) // 2 for _, cells in table.rows])
        if _fits(parents, hours, links) or _are_bands(table, parents):
            return parents
    flags = [is_yes(text) for text in table.texts("summary")]
    # Ids such as 1 and 1.1 may both be work, unless the first has no duration of its own.
    stated = table.texts("duration")
    return [p if p is not None and (flags[p] or not stated[p]) else None for p in _by_code(directory.ids)]


def outline_codes(table: Table) -> list[str]:
    """A spreadsheet takes 1.2 for a number, and may save it as 1,2."""
    return [
        re.sub(r"^([0-9]+),([0-9]+)$", r"\1.\2", plain(code)) if code else "" for code in table.texts("wbs")
    ]


def read_headings(table: Table, parents: _Parents, hours: _Hours, links: _Links) -> set[int]:
    """The rows with a name and a place in the outline, but no duration, link or anything else."""
    if not any(links) and all(parent is None for parent in parents):
        return set()
    naming = {at for field in ("id", "name", "wbs", "level", "parent") for at in table.fields.get(field, ())}
    others = {link.other for into in links for link in into} | set(parents)
    names = table.texts("name")
    return {
        row
        for row, (_, cells) in enumerate(table.rows[:-1])
        if hours[row] is None and names[row] and row not in others and not links[row]
        if all(at in naming or _says_nothing(trimmed(cell)) for at, cell in enumerate(cells))
    }


def _says_nothing(cell: str) -> bool:
    return is_blank(cell) or bool(re.fullmatch(r"\W*0([.,]0+)?\W*", cell))


def _by_group(table: Table, hours: _Hours, links: _Links) -> _Parents | None:
    """Codes repeat where a summary row shares its code with its members, or with the project's row."""
    codes = [code.rstrip(".") for code in outline_codes(table)]
    if codes[0] in codes[1:2] and len(set(codes)) == len(codes) - 1 and not any(links[:2]):
        below = _by_code(["", *codes[1:]])
        if 1 in below and _fits(below, hours, links):
            return [None, *(0 if parent is None else parent for parent in below[1:])]
    stated = table.texts("duration")
    groups: dict[str, int] = {}
    parents: _Parents = []
    for row, code in enumerate(codes):
        above = code
        while above and above not in groups:
            above = above.rpartition(".")[0]
        parents.append(groups.get(above))
        if code and not stated[row] and hours[row] is None:
            groups[code] = row
    return parents if any(parent is not None for parent in parents) else None


def _are_bands(table: Table, parents: _Parents) -> bool:
    """In a P6 layout, the activities have names and the bands above them have none."""
    summaries = set(parents) - {None}
    return bool(summaries) and all(
        bool(name) != (row in summaries) for row, name in enumerate(table.texts("name"))
    )


def _indent(cells: Sequence[str]) -> int:
    return cells[0].find(trimmed(cells[0])) if cells else 0


def _by_depth(depths: Sequence[int]) -> _Parents:
    parents: _Parents = []
    above: list[int] = []
    for index, depth in enumerate(depths):
        while above and depths[above[-1]] >= depth:
            above.pop()
        parents.append(above[-1] if above else None)
        above.append(index)
    return parents


def _by_code(codes: Sequence[str]) -> _Parents:
    rows = {code.rstrip(".").removesuffix(".0"): index for index, code in enumerate(codes) if code}
    parents = [rows.get(code.rstrip(".").removesuffix(".0").rpartition(".")[0]) for code in codes]
    return [None if parent == index else parent for index, parent in enumerate(parents)]


def _fits(parents: _Parents, hours: _Hours, links: _Links) -> bool:
    """A summary is no shorter than a row under it, no longer than an only one, and not linked to it."""
    children = Counter(parent for parent in parents if parent is not None)
    misfits = set()
    for index, parent in enumerate(parents):
        if parent is not None:
            span, own = hours[parent], hours[index]
            wrong_span = span is not None and own and (span < own or (children[parent] == 1 and span > own))
            if wrong_span or any(link.other == parent for link in links[index]):
                misfits.add(parent)
    return 4 * len(misfits) < len(children)
