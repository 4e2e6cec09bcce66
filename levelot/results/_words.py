"""Names, numbers and columns as people read them."""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_FLOOR, Decimal

from rich.cells import cell_len, set_cell_size

# Control characters, line separators, marks that reverse the rest of a line, and halves of surrogate pairs.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_GAP = "  "
_NARROWEST_CUT = 8


def printable(text: object) -> str:
    """One line that cannot steer a terminal: line breaks become spaces, and control characters escapes."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0].isspace() else ascii(found[0])[1:-1], str(text))


def number(value: float) -> str:
    return numbers([value])[0]


def numbers(values: Iterable[float]) -> list[str]:
    """Figures for one column: whole if all are, else with two decimals, or more if all are small."""
    listed = list(values)
    largest = max(map(abs, listed), default=0)
    decimals = 2 - math.floor(math.log10(largest)) if 1e-9 < largest < 1 else 2
    rounded = [round(value, decimals) + 0.0 for value in listed]  # Adding zero turns -0.0 into 0.0.
    if all(value.is_integer() for value in rounded):
        decimals = 0
    return [f"{value:,.{decimals}f}" for value in rounded]


def quantity(value: float) -> str:
    """A figure in a sentence, with no more decimals than tell something."""
    text = f"{value:,.0f}" if abs(value) >= 100 else number(value)
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount_of(value: float, unit: str) -> str:
    """A quantity to order by: to three decimals, to one from 1,000 on, and to three digits below 1."""
    decimals = 2 - math.floor(math.log10(value)) if 0 < value < 1 else 3 if value < 1000 else 1
    figure = f"{value:,.{decimals}f}".rstrip("0").rstrip(".")
    return f"{figure} {printable(unit)}".strip()


def percentage(part: float, whole: float) -> str:
    share = 100 * part / whole if whole else 0
    return "under 0.1%" if 0 < share < 0.05 else f"{share:.1f}%"


def at_least(bound: float) -> str:
    """A lower bound, rounded down so that it stays true."""
    text = number(bound)
    shown = Decimal(text.replace(",", ""))
    if float(shown) <= bound:
        return text
    places = max(len(text.partition(".")[2]), 2)
    return f"{Decimal(bound).quantize(Decimal(10) ** -places, ROUND_FLOOR):,f}"


def counted(count: int, noun: str) -> str:
    plural = noun[:-1] + "ies" if re.search("[^aeiou]y$", noun) else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def labelled(id_: str, name: str) -> str:
    return f"{id_}: {name}" if name and name != id_ else id_


def cut(text: str, width: int) -> str:
    """`text` in exactly `width` terminal cells."""
    return set_cell_size(text, width) if cell_len(text) <= width else set_cell_size(text, width - 3) + "..."


def aligned(rows: Sequence[Sequence[object]], layout: str, width: int = 1000) -> list[str]:
    """Rows as lines. `layout` has a letter a column: l for left, r for right, c for left and cut to fit.

    Figures and dates are never cut, so a line may still be wider than `width`. Rich's own tables would
    cut them, and take a minute for 100,000 rows.
    """
    columns = [[printable(cell) for cell in column] for column in zip(*rows, strict=True)]
    widths = [max(map(cell_len, column)) for column in columns]
    cuttable = [place for place, kind in enumerate(layout) if kind == "c"]
    for _ in range(sum(widths) + len(_GAP) * (len(widths) - 1) - width if cuttable else 0):
        widest = max(cuttable, key=widths.__getitem__)
        if widths[widest] <= _NARROWEST_CUT:
            break
        widths[widest] -= 1
    padded = [
        [cell.rjust(size) if kind == "r" else cut(cell, size) for cell in column]
        for column, size, kind in zip(columns, widths, layout, strict=True)
    ]
    return [_GAP.join(cells).rstrip() for cells in zip(*padded, strict=True)]
