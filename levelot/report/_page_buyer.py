"""The buyer's page of the HTML report. It needs no script, and prints alone."""

from collections.abc import Sequence

from levelot.report._markup import bullets, prose, text
from levelot.results import _buying
from levelot.results._buying import Account, Row
from levelot.results._plan_view import PlanView
from levelot.results._summary import scope
from levelot.results._words import amount_of, labelled

LINK = '<a id="to-buyer" href="#buyer">Buyer\'s page</a>'

_FIGURES = ("quantity", "price", "carriage", "total", "waste", "stock")
_MOST_CHANGES = 15
_WIDTH, _HEIGHT = 1000, 100


def buyer_section(view: PlanView) -> str:
    if not (accounts := _buying.accounts(view)):
        return ""
    title, due = _buying.this_week(view)
    lines = _buying.order_change_lines(view)
    changes = bullets(lines[:_MOST_CHANGES])
    if rest := lines[_MOST_CHANGES:]:
        changes += f"<p>And {len(rest):,} more, for later deliveries.</p>"
        changes += f"<details><summary>Show them</summary>{bullets(rest)}</details>"
    return (
        f'<section id="buyer"><a id="to-plan" href="#">Back to the plan</a>'
        f'<h2 id="buyer-title">{text(view.project.name)}: orders</h2><p>{prose(scope(view.project))}</p>'
        + "".join(f'<p class="warning">{prose(warning)}</p>' for warning in _buying.warnings(view))
        + f"<h2>{prose(title)}</h2>"
        + (
            _table(view, due, without=("waste", "stock"))
            if due
            else f"<p>{prose(_buying.next_to_place(view))}</p>"
        )
        + "".join(f'<p class="remark">{prose(line)}</p>' for line in _buying.assumptions(view))
        + (changes and f"<h2>Since the earlier plan</h2>{changes}")
        + "".join(_material(view, account) for account in accounts)
        + "</section>"
    )


def _material(view: PlanView, account: Account) -> str:
    material = account.profile.material
    total = "" if account.total is None else f" Still to order for {account.total:,.2f}."
    return (
        f'<div class="account"><h2>{text(labelled(material.id, material.name))}</h2>'
        f"<p>{prose(account.facts + total)}</p>{_chart(view, account)}</div>"
        + (_table(view, account.rows, without=("material",)) if account.rows else "")
    )


def _table(view: PlanView, rows: Sequence[Row], without: Sequence[str]) -> str:
    """A column with nothing in it is left out."""
    columns = zip(Row._fields, _buying.header(view.dates), *_buying.as_text(rows), strict=True)
    kept = [column for column in columns if column[0] not in without and any(column[2:])]
    kinds = [' class="amount"' if column[0] in _FIGURES else "" for column in kept]
    header, *body = zip(*(column[1:] for column in kept), strict=True)

    def line(tag: str, cells: Sequence[str]) -> str:
        return (
            "<tr>"
            + "".join(f"<{tag}{k}>{prose(c)}</{tag}>" for k, c in zip(kinds, cells, strict=True))
            + "</tr>"
        )

    return f"<table><thead>{line('th', header)}</thead>{''.join(line('td', cells) for cells in body)}</table>"


def _chart(view: PlanView, account: Account) -> str:
    """The stock at the end of each period, from the data date on, with a mark at each delivery."""
    profile, horizon = account.profile, view.project.horizon
    first, limit, unit = (
        min(view.periods_past, horizon - 1),
        profile.material.max_stock,
        profile.material.unit,
    )
    stock, step = profile.stock[first:], _WIDTH / max(horizon - first, 1)
    if not any(stock):
        return ""
    top = max(*stock, limit or 0)

    def height(level: float) -> str:
        return f"{_HEIGHT * (1 - 0.96 * level / top):.1f}"

    steps = (
        f"H{n * step:.1f}V{height(level)}" for n, level in enumerate(stock) if not n or level != stock[n - 1]
    )
    marks = (f"M{n * step:.1f} {_HEIGHT}v-14" for n, size in enumerate(profile.delivered[first:]) if size)
    paths = {
        "stock": f"M0 {_HEIGHT}{''.join(steps)}H{_WIDTH}V{_HEIGHT}z",
        "arrival": "".join(marks),
        "limit": "" if limit is None else f"M0 {height(limit)}H{_WIDTH}",
    }
    key = f'<i class="key stock"></i>stock, at most {text(amount_of(max(stock), unit))}'
    key += ' <i class="key delivery"></i>delivery'
    key += "" if limit is None else f' <i class="key capacity"></i>limit, {text(amount_of(limit, unit))}'
    begins, ends = view.dates.start_label(first + 1), view.dates.end_label(horizon)
    return (
        f'<figure><svg viewBox="0 0 {_WIDTH} {_HEIGHT}" preserveAspectRatio="none" '
        'role="img" aria-label="Stock">'
        + "".join(f'<path class="{name}" d="{path}"/>' for name, path in paths.items())
        + '</svg><figcaption class="legend">'
        + f"<time>{begins}</time><span>{key}</span><time>{ends}</time></figcaption></figure>"
    )
