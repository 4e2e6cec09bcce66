"""A result as a notebook shows it."""

from collections.abc import Iterable
from html import escape

from levelot.results._outlook import outlook
from levelot.results._plan_view import PlanView
from levelot.results._record import RunRecord
from levelot.results._summary import cost_cells, findings, headline, overload_account, scope
from levelot.results._words import counted, printable


def notebook_html(result: RunRecord) -> str:
    """With no styles of its own but alignment, so that it follows the notebook's theme."""
    view = PlanView(result)
    header, *rows, total = cost_cells(view)
    body = "".join(_row("td", row) for row in rows) + _row("th", total)
    table = f"<table><thead>{_row('th', header)}</thead><tbody>{body}</tbody></table>"
    sentences = _terms([*headline(view), *findings(view)])
    parts = [f"<p><strong>{_text(result.project.name)}</strong>: {_text(scope(result.project))}</p>"]
    parts.append(_terms(outlook(view)))
    parts += [sentences, table] if result.project.default_costs else [table, sentences]
    if overloads := overload_account(result):
        parts.append(_paragraph(map(_text, overloads)))
    if notes := [*result.notes, *result.project.notes]:
        items = "".join(f"<li>{_text(note)}</li>" for note in notes)
        parts.append(f"<details><summary>{counted(len(notes), 'note')}</summary><ul>{items}</ul></details>")
    return "\n".join(["<div>", *parts, "</div>"])


def _text(text: str) -> str:
    # A notebook sets what lies between two dollars, or \( and \), as a formula, unless a tag comes between.
    return escape(printable(text)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def _terms(entries: Iterable[tuple[str, str]]) -> str:
    return _paragraph(f"<strong>{_text(name)}:</strong> {_text(sentence)}" for name, sentence in entries)


def _paragraph(lines: Iterable[str]) -> str:
    return f"<p>{'<br>'.join(lines)}</p>"


def _row(tag: str, cells: list[str]) -> str:
    aligned = (
        f'<{tag} style="text-align: {"right" if place else "left"}">{_text(cell)}</{tag}>'
        for place, cell in enumerate(cells)
    )
    return f"<tr>{''.join(aligned)}</tr>"
