"""Each row's place in the work breakdown: from summary rows, a column of paths or codes, or headings."""

import re
from bisect import bisect_left
from collections.abc import Collection, Sequence

from levelot.formats._schedule._outline import MOST_LEVELS
from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._typed import is_blank, pieces, unquoted
from levelot.formats._tables._meaning._outline import outline_codes

_CODE = re.compile(r"[\w\-]+(?:\.[\w\-]+)+\.?|[0-9]+\.?")

Path = tuple[str, ...]


def read_wbs(
    table: Table, ids: Sequence[str], parents: Sequence[int | None], headings: Collection[int]
) -> list[Path]:
    """`headings` are the rows that have a name and nothing else."""
    names = [name or id_ for name, id_ in zip(table.texts("name"), ids, strict=True)]
    if any(table.texts("wbs_path")):
        return [path or () for path in table.parsed("wbs_path", lambda text: _path(text, table.is_ours))]
    if any(parent is not None for parent in parents):

        def inside(row: int | None) -> Path:
            # An outline that loops is refused later.
            path: list[str] = []
            while row is not None and len(path) <= MOST_LEVELS:
                path, row = [names[row], *path], parents[row]
            return tuple(path)

        return [inside(parent) for parent in parents]
    if codes := table.distinct("wbs"):
        # A code that every row has to itself ends in the row's own number.
        is_own = len(codes) == sum(not is_blank(text) for text in table.texts("wbs"))
        paths = [_groups(text, is_own) for text in outline_codes(table)]
        if any(paths):
            return paths
    titles = table.headings | {table.rows[row].number: names[row] for row in headings}
    numbers = sorted(number for number in titles if number < table.rows[-1].number)
    if len(numbers) < 2 and not headings:
        return [()] * len(ids)
    above = (bisect_left(numbers, row.number) for row in table.rows)
    return [(titles[numbers[place - 1]],) if place else () for place in above]


def _path(text: str, is_ours: bool) -> Path:
    if is_ours:
        return tuple(map(unquoted, pieces(text, ">")))
    return () if is_blank(text) else tuple(filter(None, re.split(r"\s*[>\\]\s*|\s+/\s+", text)))


def _groups(text: str, is_own: bool) -> Path:
    if not _CODE.fullmatch(text):
        return _path(text, False)
    parts = text.rstrip(".").split(".")
    return tuple(".".join(parts[:depth]) for depth in range(1, len(parts) + (not is_own)))
