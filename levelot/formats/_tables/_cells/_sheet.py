"""A grid of text, whichever file it came from, and the table found in it."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple, TypeVar

from levelot.formats._tables._cells._typed import UNCALCULATED, Numbers, is_blank, refusal, trimmed
from levelot.model._errors import InputError, shown

MOST_CELLS = 30_000_000
ROWS_ABOVE_HEADER = 50

_Value = TypeVar("_Value")
# What people draw under a header, or between groups of rows.
_RULE = re.compile(r"[\W_]*")
# Commas and points in these columns say nothing about how numbers are written.
_NOT_NUMBERS = (
    "id",
    "label",
    "name",
    "wbs",
    "parent",
    "predecessors",
    "successors",
    "start",
    "finish",
    "actual_start",
    "actual_finish",
    "wbs_path",
    "loads",
    "calendar",
)


class Row(NamedTuple):
    """`number` is the one that a spreadsheet program shows."""

    number: int
    cells: list[str]


class Merge(NamedTuple):
    """Merged cells, by row number and column position, with both ends included."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything. A CSV file has a `separator`, a workbook's sheet a `title`.

    `stored_numbers` are the fractions that a workbook holds as numbers, and not as typed text.
    """

    rows: list[Row]
    title: str = ""
    separator: str = ""
    merges: Sequence[Merge] = ()
    stored_numbers: Collection[str] = ()


def filled_rows(grid: Iterator[list[str]]) -> list[Row]:
    rows, cells_seen = [], 0
    for number, cells in enumerate(grid, 1):
        cells_seen += len(cells)
        if cells_seen > MOST_CELLS:
            raise InputError(f"the table has more than {MOST_CELLS:,} cells, which is the limit")
        if not _RULE.fullmatch("".join(cells)):
            rows.append(Row(number, cells))
    return rows


def transposed(sheet: Sheet) -> Sheet:
    columns = zip_longest(*(row.cells for row in sheet.rows), fillvalue="")
    places = {row.number: place for place, row in enumerate(sheet.rows)}
    merges = [
        Merge(left + 1, right + 1, places[top], places[top])
        for top, _, left, right in sheet.merges
        if top in places
    ]
    return replace(sheet, rows=filled_rows(map(list, columns)), merges=merges)


def column_letter(column: int) -> str:
    more, last = divmod(column, 26)
    return (column_letter(more - 1) if more else "") + chr(ord("A") + last)


@dataclass(frozen=True)
class Table:
    """The rows under a header. `fields` gives the columns that hold each of our fields."""

    sheet: Sheet
    titles: Sequence[str]
    rows: Sequence[Row]
    fields: dict[str, list[int]] = field(default_factory=dict)
    # The rows that were left out and may head those below them, by row number.
    headings: dict[int, str] = field(default_factory=dict)
    _texts: dict[int, list[str]] = field(default_factory=dict, init=False, repr=False)

    def column(self, name: str) -> int | None:
        return self.fields[name][0] if self.fields.get(name) else None

    def header(self, name: str) -> str:
        """The title of a field's column, or nothing."""
        return "" if (column := self.column(name)) is None else self.title(column)

    @cached_property
    def is_ours(self) -> bool:
        """Whether we wrote the table, so that ids and words in it mean just what they say."""
        return {"min_segment", "earliest_start", "latest_finish"} <= set(self.titles)

    def title(self, column: int) -> str:
        return (self.titles[column] if column < len(self.titles) else "") or f"column {column_letter(column)}"

    def texts(self, column: int | str | None) -> list[str]:
        """The trimmed cells of a column, given by position or field. A column that is not there is blank."""
        at = self.column(column) if isinstance(column, str) else column
        if at is None:
            return self._blanks
        if at not in self._texts:
            texts = [trimmed(cells[at]) if at < len(cells) else "" for _, cells in self.rows]
            self._texts[at] = self._merged_down(at, texts)
        return self._texts[at]

    def _merged_down(self, column: int, texts: list[str]) -> list[str]:
        """A merged cell holds for each of its rows. One that begins in the header gives them nothing."""
        bottoms = {merge.top: merge.bottom for merge in self.sheet.merges if merge.left == column}
        bottom, merged = 0, ""
        for index, row in enumerate(self.rows if bottoms else ()):
            if row.number in bottoms:
                bottom, merged = bottoms[row.number], texts[index]
            elif row.number <= bottom:
                texts[index] = merged
        return texts

    def distinct(self, column: int | str | None) -> list[str]:
        return [text for text in dict.fromkeys(self.texts(column)) if not is_blank(text)]

    def parsed(self, column: int | str | None, parse: Callable[[str], _Value | None]) -> list[_Value | None]:
        """Each cell's value, or None where it is empty. An error names the row and the column."""
        at = self.column(column) if isinstance(column, str) else column
        if at is None:
            return [None] * len(self.rows)
        texts = self.texts(at)
        values: dict[str, _Value | None] = {"": None}
        for index, text in enumerate(texts):
            if text not in values:
                try:
                    values[text] = parse(text)
                except InputError as error:
                    raise InputError(f"{self.place(index, at)}: {error}") from None
        return [values[text] for text in texts]

    def place(self, index: int, column: int | None = None) -> str:
        sheet = f"sheet {self.sheet.title!r}, " if self.sheet.title else ""
        title = "" if column is None else f", {shown(self.title(column))}"
        return f"{sheet}row {self.rows[index].number}{title}"

    def place_of(self, text: str, column: int) -> str:
        """The first cell of the column that holds the text."""
        return self.place(self.texts(column).index(text), column)

    def require_unique(self, ids: Sequence[str]) -> None:
        first: dict[str, int] = {}
        for index, name in enumerate(ids):
            if name == UNCALCULATED:
                raise InputError(f"{self.place(index)}: {refusal(name, 'an id')}")
            if name and first.setdefault(name, index) != index:
                raise InputError(
                    f"{self.place(first[name])} and row {self.rows[index].number} both have the id "
                    f"{shown(name)}; a duplicate id must be changed or its row removed"
                )

    def spare_columns(self) -> list[int]:
        """The columns that hold something, but none of our fields."""
        taken = {column for columns in self.fields.values() for column in columns}
        filled = {
            at for _, cells in self.rows for at, cell in enumerate(cells) if cell and not cell.isspace()
        }
        return sorted(filled - taken)

    @cached_property
    def _blanks(self) -> list[str]:
        return [""] * len(self.rows)

    @cached_property
    def numbers(self) -> Numbers:
        def samples() -> Iterator[str]:
            skipped = {column for name in _NOT_NUMBERS for column in self.fields.get(name, ())}
            return (cell for _, cells in self.rows for at, cell in enumerate(cells) if at not in skipped)

        return Numbers(samples, self.sheet.separator, self.sheet.stored_numbers)
