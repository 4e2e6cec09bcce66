"""A result as rows, which pandas tables, workbooks and CSV files share."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from levelot.model._items import ELAPSED, Activity, Link
from levelot.model._project import has_modes
from levelot.model._values import Series
from levelot.results._dates import period_stretches
from levelot.results._placements import Placement
from levelot.results._plan_view import PlanView
from levelot.results._record import RunRecord
from levelot.results._replanning import changes
from levelot.results._staffing import Week
from levelot.results._views import capacity_range

if TYPE_CHECKING:
    import pandas


class Table(NamedTuple):
    header: list[str]
    rows: list[list[Any]]

    def frame(self) -> pandas.DataFrame:
        import pandas

        frame = pandas.DataFrame(self.rows, columns=self.header)
        for name in self.header:
            if name.endswith("date"):
                frame[name] = pandas.to_datetime(frame[name])
        return frame


def schedule_rows(source: RunRecord | PlanView) -> Table:
    view = _view(source)
    dates, extras = view.dates, _extra_columns(view)
    header = ["id", "name", "duration"]
    header += ["start_date", "finish_date", "segment_dates"] if dates else []
    header += ["start", "finish", "segments", "splits", "shift", "es", "lf", "total_float", *extras]
    rows = []
    for placed in view.placed:
        activity, window = placed.activity, placed.window
        row: list[Any] = [activity.id, activity.name, activity.duration]
        row += (
            [*placed.dates(dates), dates.own_stretches(placed.segments, activity.calendar)] if dates else []
        )
        row += [placed.start, placed.finish, period_stretches(placed.segments), placed.splits, placed.shift]
        rows.append(
            [*row, window.es, window.lf, window.total_float, *(cell(placed) for cell in extras.values())]
        )
    return Table(header, rows)


def order_rows(source: RunRecord | PlanView) -> Table:
    view = _view(source)
    dates = view.dates
    header = ["material", "name", "quantity", *(["place_date", "delivery_date"] if dates else [])]
    has_units = any(material.unit for material in view.project.materials)
    has_terms = any(material.has_terms for material in view.project.materials)
    rows = []
    for order in view.orders:
        row = [order.material.id, order.material.name, order.quantity]
        row += [dates.start(order.place), dates.start(order.delivery)] if dates else []
        row += [order.place, order.delivery, order.cost]
        rows.append(row + [order.material.unit] * has_units + [order.quote.price, order.waste] * has_terms)
    header += ["place", "delivery", "cost"]
    return Table(header + ["unit"] * has_units + ["unit_price", "waste"] * has_terms, rows)


def resource_rows(source: RunRecord | PlanView) -> Table:
    view = _view(source)
    header = ["id", "name", "early_start_peak", "peak", "early_start_changes", "changes", "capacity"]
    rows = [
        [p.resource.id, p.resource.name, *figures, max(capacity_range(view.project, p), default=math.nan)]
        for p, *figures, _ in view.gains
    ]
    return Table(header, rows)


def hiring_rows(source: RunRecord | PlanView) -> Table:
    """A row for each resource and week. It is empty without modes or an idle cost."""
    view = _view(source)
    header = ["id", "name", "week_date" if view.dates else "first_period", *Week._fields[2:]]
    return Table(header, [[week.resource.id, week.resource.name, *week[1:]] for week in view.hiring])


def spending_rows(source: RunRecord | PlanView) -> Table:
    view = _view(source)
    rows = [
        [period, *([view.dates.end(period)] if view.dates else []), *costs]
        for period, costs in enumerate(zip(*view.spending, strict=True), 1)
    ]
    return Table(["period", *["date"] * bool(view.dates), "early_start_cost", "cost"], rows)


def crew_rows(source: RunRecord | PlanView) -> Table:
    """A row for each step of each crew's sequence of work."""
    view = _view(source)
    when = ["start_date", "finish_date"] if view.dates else []
    rows = []
    for crew in view.crews:
        resources = ", ".join(resource.id for resource in crew.resources)
        for step, placed in enumerate((view.placed[place] for place in crew.work), 1):
            row: list[Any] = [crew.label, resources, step, placed.activity.id, placed.activity.name]
            row += placed.dates(view.dates) if when else []
            rows.append([*row, placed.start, placed.finish, view.plan.held.get(placed.activity.id, True)])
    return Table(["crew", "resources", "step", "id", "name", *when, "start", "finish", "held"], rows)


def move_rows(source: RunRecord | PlanView) -> Table:
    """A row for each activity that changed, came or went since the earlier plan. It is empty without one."""
    view = _view(source)
    suffix, since = "_date" if view.dates else "", view.result.replanned
    header = ["id", "name", "change", f"earlier_start{suffix}", f"start{suffix}", "shift", "forced", "frozen"]
    header += ["finish_shift", "new_splits"]
    if not since:
        return Table(header, [])
    rows: list[list[Any]] = []
    for change in changes(view):
        activity, move = change.placed.activity, change.move
        kind = "moved" if move else "split" if change.new_splits else "ends later"
        row = [activity.id, activity.name, kind, *change.starts(view.dates), change.shift]
        rows.append(
            [*row, bool(move and move.forced), change.is_frozen_move, change.finish_shift, change.new_splits]
        )
    placed, unchanged = {one.activity.id: one for one in view.placed}, [None, False, False, None, None]
    for one in (placed[id_] for id_ in since.added):
        start = one.dates(view.dates)[0] if view.dates else one.start
        rows.append([one.activity.id, one.activity.name, "added", None, start, *unchanged])
    return Table(header, rows + [[id_, "", "gone", None, None, *unchanged] for id_ in since.gone])


def reason_rows(source: RunRecord | PlanView) -> Table:
    header = ["id", "name", "reason", "because", "amount", "root", "why"]
    return Table(
        header,
        [[getattr(reason, name) for name in header] for reason in _view(source).reasons_within(math.inf)],
    )


def long_profile_rows(source: RunRecord | PlanView) -> Table:
    """A row for each resource or material and period. What does not apply is NaN."""
    view = _view(source)
    header, periods = _periods(view)
    blank = [math.nan] * len(periods)
    items = [
        (p.resource.id, "resource", p.use, p.early_use, p.limits() or blank, blank, blank)
        for p in view.resources
    ]
    items += [
        (p.material.id, "material", p.use, p.early_use, blank, p.delivered, p.stock) for p in view.materials
    ]
    rows = [
        [id_, kind, *when, *values]
        for id_, kind, *columns in items
        for when, *values in zip(periods, *columns, strict=True)
    ]
    return Table(["id", "kind", *header, "use", "early_start_use", "capacity", "delivered", "stock"], rows)


def wide_profile_rows(source: RunRecord | PlanView) -> Table:
    """A row for each period, which is the shape that a spreadsheet draws charts from."""
    view = _view(source)
    header, periods = _periods(view)
    columns: dict[str, list[float]] = {}
    for profile in view.resources:
        id_, capacity = profile.resource.id, profile.limits()
        columns |= {f"{id_}: use": profile.use, f"{id_}: early_start_use": profile.early_use}
        columns |= {f"{id_}: capacity": capacity} if capacity else {}
    for material, use, early_use, delivered, stock, _ in view.materials:
        columns |= {f"{material.id}: use": use, f"{material.id}: early_start_use": early_use}
        columns |= {f"{material.id}: delivered": delivered, f"{material.id}: stock": stock}
        if material.max_stock is not None:
            columns[f"{material.id}: max_stock"] = [material.max_stock] * len(stock)
    rows = [[*when, *values] for when, *values in zip(periods, *columns.values(), strict=True)]
    return Table([*header, *columns], rows)


def link_kind(link: Link) -> str:
    """As in SS+2. Empty for finish-to-start with no lag."""
    if not link.lag:
        return "" if link.type == "FS" else link.type
    return f"{link.type}{link.lag:+}" + " elapsed" * (link.calendar == ELAPSED)


def rate_bounds(rate: Series) -> list[float]:
    """The one rate, or the lowest and the highest."""
    return sorted({min(rate, default=0), max(rate, default=0)}) if isinstance(rate, Sequence) else [rate]


def _view(source: RunRecord | PlanView) -> PlanView:
    return source if isinstance(source, PlanView) else PlanView(source)


def _extra_columns(view: PlanView) -> dict[str, Callable[[Placement], Any]]:
    """The schedule's last columns. Most are there only if the project or the plan has such a thing."""
    project, plan = view.project, view.plan
    resources, materials = ({item.id for item in items} for items in (project.resources, project.materials))
    columns: dict[str, Callable[[Placement], Any]] = {
        "float_left": lambda one: one.float_left,
        "predecessors": lambda one: ", ".join(map(_link, one.activity.predecessors)),
        "resources": lambda one: _rates(one.activity, resources),
    }
    if has_modes(project):
        columns |= {
            "mode": lambda one: one.mode,
            "given_duration": lambda one: one.given.duration,
            "given_resources": lambda one: _rates(one.given, resources),
        }
    if materials:
        columns["materials"] = lambda one: _rates(one.activity, materials)
    if any(activity.wbs for activity in project.activities):
        columns["wbs"] = lambda one: " > ".join(one.activity.wbs)
    if any(activity.progress for activity in project.activities):
        columns["progress"] = lambda one: one.activity.progress
    if project.calendars:
        columns["calendar"] = lambda one: one.activity.calendar or ""
    if plan.follows or not all(plan.held.values()):
        columns["follows"] = lambda one: ", ".join(plan.follows.get(one.activity.id, ()))
        columns["held"] = lambda one: plan.held.get(one.activity.id, True)
    return columns


def _link(link: Link) -> str:
    return f"{link.id} ({kind})" if (kind := link_kind(link)) else link.id


def _rates(activity: Activity, ids: set[str]) -> str:
    rates = ((name, rate_bounds(rate)) for name, rate in activity.uses.items() if name in ids)
    return ", ".join(f"{name} ({' to '.join(f'{x:g}' for x in ends)})" for name, ends in rates if any(ends))


def _periods(view: PlanView) -> tuple[list[str], list[list[int | date]]]:
    periods = range(1, view.project.horizon + 1)
    if view.dates:
        return ["period", "date"], [[period, view.dates.start(period)] for period in periods]
    return ["period"], [[period] for period in periods]
