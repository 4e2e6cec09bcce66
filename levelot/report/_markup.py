"""Pieces of HTML in which users' text stays text."""

import re
from collections.abc import Iterable, Sequence
from html import escape

from levelot.results._words import printable


class Markup(str):
    """HTML that was made here, and so is not escaped again."""


def text(value: object) -> str:
    return value if isinstance(value, Markup) else escape(printable(value))


def prose(value: object) -> str:
    """As `text`, but no line breaks at a hyphen of a date or an option."""
    dated = re.sub(r"\d{4}-\d\d-\d\d", r"<time>\g<0></time>", text(value))
    return re.sub(r"(?<![\w-])--[a-z][a-z-]{,20}", r"<code>\g<0></code>", dated)


def bullets(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{prose(line)}</li>" for line in lines)
    return items and f"<ul>{items}</ul>"


def terms(entries: Iterable[tuple[str, str]]) -> str:
    return "".join(f"<dt>{text(term)}</dt><dd>{prose(sentence)}</dd>" for term, sentence in entries)


def table(id_: str, cells: Sequence[Sequence[str]], bars: Sequence[Sequence[float]] = ()) -> str:
    """The first row is the header. `bars` has each other row's early-start and planned value, or none."""
    header, *body = cells
    rows = ["".join(f'<th scope="col">{text(title)}</th>' for title in header)]
    rows += ["".join(f"<td>{text(cell)}</td>" for cell in row) for row in body]
    if bars:
        largest = max((value for pair in bars for value in pair), default=0) or 1
        rows[0] += (
            '<th class="bars legend"><i class="key early"></i>early start <i class="key plan"></i>plan</th>'
        )
        for place, pair in enumerate(bars, 1):
            kinds = zip(("early", "plan"), pair, strict=False)
            drawn = "".join(
                f'<i class="{kind}" style="width:{value / largest:.1%}"></i>' for kind, value in kinds
            )
            rows[place] += f'<td class="bars">{drawn}</td>'
    return f'<table id="{id_}" class="figures">{"".join(f"<tr>{row}</tr>" for row in rows)}</table>'
