"""A result in the terminal. A long list is cut to its first rows, so that the whole fits a screen or two."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from rich.console import Console
from rich.text import Text

from levelot.model._errors import some
from levelot.report._terminal_gantt import gantt
from levelot.results._buying import assumptions, order_change_lines
from levelot.results._dates import Dates, written
from levelot.results._gains import float_used
from levelot.results._outlook import outlook
from levelot.results._placements import Placement
from levelot.results._plan_view import PlanView
from levelot.results._replanning import changes, when
from levelot.results._resource_gains import by_interest
from levelot.results._result import Result
from levelot.results._staffing import mode_words
from levelot.results._summary import cost_table, findings, headline, scope
from levelot.results._views import capacity_range
from levelot.results._words import aligned, counted, labelled, number, numbers, printable

# A list of up to _WHOLE_LIST rows is shown whole, and a longer one by its first _SHORT_LIST.
_WHOLE_LIST, _SHORT_LIST = 20, 10

_Item = TypeVar("_Item")


def print_result(result: Result, console: Console) -> None:
    view, width = PlanView(result), console.width
    costs, peaks = _costs(view), _peaks(view, width)
    sentences = _sentences(view, [*headline(view), *findings(view)])
    sections = (
        [Text.assemble((printable(result.project.name), "bold"), f": {scope(result.project)}")],
        _sentences(view, outlook(view)),
        *((sentences, peaks, costs) if result.project.default_costs else (costs, sentences, peaks)),
        _moves(view, width),
        _modes(view, width),
        _changes(view, width),
        _crews(view, width),
        _orders(view, width),
        _order_changes(view),
        gantt(view.placed, result.project.horizon, view.dates, width, console.options.ascii_only),
    )
    blocks = [Text("\n").join(lines) for section in sections if (lines := list(section))]
    console.print(Text("\n\n").join(blocks), soft_wrap=True)


def _costs(view: PlanView) -> Iterator[Text]:
    header, *parts, total = cost_table(view)
    yield from (Text(header, "bold"), *map(Text, parts), Text(total, "bold"))


def _sentences(view: PlanView, entries: list[tuple[str, str]]) -> Iterator[Text]:
    styles = {"Late": "yellow", "Warning": "yellow", "Status": "red" * (view.result.status == "overloaded")}
    for label, sentence in entries:
        yield Text.assemble((f"{label}: ", "bold"), (sentence, styles.get(label, "")))


def _peaks(view: PlanView, width: int) -> Iterator[Text]:
    used = [gain for gain in view.gains if gain.is_used]
    if not used:
        return
    shown = _first_of(by_interest(used) if len(used) > _WHOLE_LIST else used)
    title = "Peak use" + " from the data date" * bool(view.periods_settled)
    columns = {
        title: [labelled(gain.profile.resource.id, gain.profile.resource.name) for gain in shown],
        "Early start": numbers(gain.early_peak for gain in shown),
        "Plan": numbers(gain.peak for gain in shown),
    }
    if any(limits := [capacity_range(view.project, gain.profile) for gain in shown]):
        columns["Capacity"] = [" to ".join(map(number, ends)) for ends in limits]
    yield from _table(columns, "c".ljust(len(columns), "r"), width, len(used))


def _moves(view: PlanView, width: int) -> Iterator[Text]:
    if not (since := view.result.replanned):
        return
    if changed := changes(view):
        # Frozen work that had to move is never left out.
        shown = changed[: max(len(_first_of(changed)), sum(change.is_frozen_move for change in changed))]
        starts = [change.starts(view.dates) for change in shown]
        columns = {
            "Since the earlier plan": [labelled(x.placed.activity.id, x.placed.activity.name) for x in shown],
            "Start then": [when(earlier) for earlier, _ in starts],
            "Start now": [when(start) for _, start in starts],
            "Move": [f"{change.shift:+,}" if change.move else "" for change in shown],
            "End": [f"{change.finish_shift:+,}" for change in shown],
            "Why": [change.why for change in shown],
        }
        yield from _table(columns, "crrrrl", width, len(changed))
    for label, ids in (("Added", since.added), ("Gone", since.gone)):
        if ids:
            yield Text.assemble((f"{label}: ", "bold"), printable(some(ids)))


def _modes(view: PlanView, width: int) -> Iterator[Text]:
    changed = [one for one in view.placed if one.mode]
    if not changed:
        return
    if len(changed) > _WHOLE_LIST:
        changed.sort(key=lambda one: -abs(one.activity.duration - one.given.duration))
    shown = _first_of(changed)
    columns = {
        "In another mode": [labelled(one.activity.id, one.activity.name) for one in shown],
        "Takes": [mode_words(view.project, view.dates, one) for one in shown],
    }
    yield from _table(columns, "cc", width, len(changed))


def _changes(view: PlanView, width: int) -> Iterator[Text]:
    placed, dates = view.placed, view.dates
    changed = [one for one in placed if one.shift or one.splits]
    if not changed:
        yield Text("No activity is moved or split.")
        return
    moved, split = sum(bool(one.shift) for one in changed), sum(bool(one.splits) for one in changed)
    largest = "; the largest shifts:" if len(changed) > _WHOLE_LIST else ":"
    yield Text(f"Of {counted(len(placed), 'activity')}, {moved:,} moved and {split:,} split{largest}")
    if len(changed) > _WHOLE_LIST:
        changed.sort(key=lambda one: (-abs(one.shift), -one.splits))
    shown = _first_of(changed)
    columns = {
        "Activity": [labelled(one.activity.id, one.activity.name) for one in shown],
        "Shift": [f"{one.shift:+}" if one.shift else "" for one in shown],
        "Splits": [str(one.splits or "") for one in shown],
        "Float left": [f"{one.float_left:,}" for one in shown],
        "Works on" if dates else "Works in periods": [_work(one, dates) for one in shown],
    }
    yield from _table(columns, "crrrl", width, len(changed))
    if not view.project.default_costs:
        yield Text(f"Float used: {float_used(view).sentence}")


def _work(placed: Placement, dates: Dates) -> str:
    if not placed.segments:
        return f"milestone, {written(placed.dates(dates)[0]) if dates else f'after {placed.finish}'}"
    if placed.splits <= (0 if dates else 3):
        return dates.own_stretches(placed.segments, placed.activity.calendar)
    return f"{dates.own_stretches([(placed.start, placed.finish)], placed.activity.calendar)} with gaps"


def _crews(view: PlanView, width: int) -> Iterator[Text]:
    if not view.crews:
        return
    is_long = len(view.crews) > _WHOLE_LIST
    yield Text(f"{counted(len(view.crews), 'crew sequence')}{'; the longest' * is_long}:")
    shown = _first_of(sorted(view.crews, key=lambda crew: -len(crew.work)) if is_long else view.crews)
    columns = {
        "Crew": [crew.label for crew in shown],
        "Steps": [f"{len(crew.work):,}" for crew in shown],
        "Goes from one to the next": [
            " > ".join(view.placed[p].activity.id for p in crew.work) for crew in shown
        ],
    }
    yield from _table(columns, "crc", width, len(view.crews))


def _orders(view: PlanView, width: int) -> Iterator[Text]:
    orders, dates = view.orders, view.dates
    if not orders:
        return
    shown = _first_of(orders)
    yield Text(counted(len(orders), "order") + ("; the first to place:" if shown != orders else ":"))
    on = "on" if dates else "in period"
    columns = {
        "Material": [labelled(order.material.id, order.material.name) for order in shown],
        "Quantity": numbers(order.quantity for order in shown),
        **({"Unit": units} if any(units := [order.material.unit for order in shown]) else {}),
        f"Place {on}": [dates.start_label(order.place) for order in shown],
        f"Delivered {on}": [dates.start_label(order.delivery) for order in shown],
    }
    yield from _table(columns, "cr" + "l" * any(units) + ("ll" if dates else "rr"), width, len(orders))
    if orders[0].place < 1:
        early = sum(order.place < 1 for order in orders)
        yield Text(f"{counted(early, 'order')} must be placed before the project starts.", "yellow")
    yield from map(Text, assumptions(view) if dates else ())


def _order_changes(view: PlanView) -> Iterator[Text]:
    if lines := order_change_lines(view):
        yield Text("Orders since the earlier plan", "bold")
        yield from map(Text, shown := _first_of(lines))
        if len(lines) > len(shown):
            yield Text(f"and {len(lines) - len(shown):,} more, which an .html or .xlsx --out lists", "dim")


def _first_of(items: list[_Item]) -> list[_Item]:
    return items if len(items) <= _WHOLE_LIST else items[:_SHORT_LIST]


def _table(columns: dict[str, list[str]], layout: str, width: int, total: int) -> Iterator[Text]:
    rows: list[Sequence[str]] = [list(columns), *zip(*columns.values(), strict=True)]
    header, *lines = aligned(rows, layout, width)
    yield from (Text(header, "bold"), *map(Text, lines))
    if total > len(lines):
        yield Text(f"and {total - len(lines):,} more, which an .html or .xlsx --out lists", "dim")
