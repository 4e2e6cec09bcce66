"""What a table says of progress, as the actual dates of its tasks and a data date."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from levelot.formats._schedule._early_dates import Dates, earliest_dates
from levelot.formats._schedule._parts import Kind, Task, Use, minutes_done
from levelot.formats._schedule._progress import in_link_order
from levelot.formats._schedule._work_time import DAY, Moment, WorkTime, day_of, length
from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._spans import unit_of_title
from levelot.formats._tables._cells._states import state_named, ticked
from levelot.formats._tables._cells._typed import is_blank, is_number, key
from levelot.formats._tables._layout._vocabulary import is_remaining_duration
from levelot.formats._tables._meaning._draft import Draft, is_label
from levelot.formats._tables._meaning._row_dates import dated
from levelot.model._errors import InputError, located

_AS_OF = re.compile(r"\b(data|status) ?date\W*([^\t]*\d[^\t]*)", re.IGNORECASE)


class _Begun(NamedTuple):
    """`is_measured` tells that the dates are actual ones, which overrule the duration."""

    is_finished: bool
    start: date | None
    finish: date | None
    is_measured: bool
    share: float | None
    minutes_left: int | None


def records_progress(draft: Draft) -> bool:
    return bool(_begun_rows(draft))


def day_ends(calendar: WorkTime, day: date) -> tuple[Moment, Moment]:
    """When work begins and ends on the date, which on a day off is all day."""
    shifts = calendar.shifts_on(day.toordinal()) or ((0, DAY),)
    return day.toordinal() * DAY + shifts[0][0], day.toordinal() * DAY + shifts[-1][1]


def read_progress(
    draft: Draft, rows: Sequence[Task], opens: Moment, data_date: date | None, notes: list[str]
) -> Moment | None:
    """Returns the data date. `data_date` is the one on the Project sheet, if any."""
    begun = {rows[row]: own for row, own in _begun_rows(draft).items()}
    work = [task for task in rows if task.kind is Kind.WORK]
    _set_actual_dates(work, begun, opens, draft.timing.calendar.period == "hour")
    shown = [_reached(task, own) for task, own in begun.items() if own.start or own.finish]
    if stated := draft.timing.start and _stated_date(draft, data_date):
        # A data date in the evening comes after the work that finished on that day.
        now = max([stated, *(moment for moment in shown if moment // DAY == stated // DAY)])
        notes.append(f"The data date is {day_of(now)}, and work that has not started comes after it.")
    else:
        now = min((task.calendar.next_work(max(shown)) for task in work), default=0) if shown else 0
    for task, own in begun.items():
        _split_at(task, own, now)
    if stated:
        return now
    if not now:
        notes += ["Work that has started has no dates, so it is held where its links first allow it."] * bool(
            begun
        )
        return None
    notes.append(
        f"The table gives no data date. Progress reaches {day_of(now)}, so other work starts no sooner than "
        "that, or than its own start date. A Data Date column sets it."
    )
    for task in (task for task in work if task not in begun):
        task.resume = min(now, task.start or now)
    return min([now, *(task.resume for task in work if task.resume and task not in begun)])


def _begun_rows(draft: Draft) -> dict[int, _Begun]:
    table, timing, dates = draft.table, draft.timing, draft.timing.dates
    states = table.parsed(None if is_label(table) else "status", state_named)
    rows = list(zip(states, _shares(table), dates.actual_starts, dates.actual_finishes, strict=True))
    remaining, found = _remaining_minutes(draft) if any(map(any, rows)) else [], {}
    for row, (state, share, start, finish) in enumerate(rows):
        if draft.kinds[row] is not Kind.WORK or not any(rows[row]):
            continue
        is_finished = bool(finish) or share == 1 or state == "finished" or not timing.hours[row]
        left = None if is_finished else remaining[row]
        is_measured = bool(start or finish or left)
        planned = dates.starts[row], dates.finishes[row]
        # A planned date stands in for an actual one, unless the other end shows that the plan was left.
        if not any(own and plan and own != plan for own, plan in zip((start, finish), planned, strict=True)):
            start, finish = start or planned[0], finish or planned[1]
        if start and finish and finish < start:
            raise InputError(
                f"{table.place(row)}: the work finishes on {finish}, before its start on {start}"
            )
        span = (start, finish) if timing.start else (None, None)
        found[row] = _Begun(is_finished, *span, is_measured, share, left)
    return found


def _shares(table: Table) -> list[float | None]:
    """Bare numbers are percentages, unless none is above 1, as when MS Project exports 50% as 0.5."""
    texts = table.texts("percent_complete")
    values = dict(zip(texts, table.parsed("percent_complete", partial(_share, table)), strict=True))
    bare = {text: value for text, value in values.items() if value and is_number(text) and "%" not in text}
    if max(bare.values(), default=0) > 1:
        values |= {text: value / 100 for text, value in bare.items()}
    return [share and min(share, 1) for share in map(values.get, texts)]


def _share(table: Table, text: str) -> float | None:
    if not is_number(text) and (is_blank(text) or ticked(text) is not None):
        return ticked(text)
    return table.numbers.amount(text)


def _remaining_minutes(draft: Draft) -> Sequence[int | None]:
    table, timing = draft.table, draft.timing
    columns = [at for at, title in enumerate(table.titles) if is_remaining_duration(title)][:1]
    if not columns or columns[0] in table.fields.get("ignore", ()):
        return [None] * len(table.rows)
    table.fields["remaining"] = columns
    unit = unit_of_title(table.header("remaining")) or timing.unit
    spans = table.parsed("remaining", lambda text: None if is_blank(text) else timing.clock.span(text, unit))
    return [span and max(round((span.elapsed or span.hours) * 60), 0) for span in spans]


def _stated_date(draft: Draft, data_date: date | None) -> Moment | None:
    """P6's data date is still to come, and MS Project's status date is over."""
    if data_date:
        return data_date.toordinal() * DAY
    table, orders = draft.table, draft.timing.dates.orders
    days = list(filter(None, table.parsed("data_date", lambda text: dated(text, orders))))
    kind, day = key(table.header("data_date")), max(days, default=None)
    for number, cells in table.sheet.rows if day is None else ():
        if number >= table.rows[0].number:
            break
        if found := _AS_OF.search("\t".join(cell for cell in cells if cell.strip())):
            with located(f"row {number}"):
                kind, day = found[1].lower(), dated(found[2].strip(), orders)
    return day.toordinal() * DAY + (DAY - 1) * kind.startswith("status") if day else None


def _set_actual_dates(work: list[Task], begun: dict[Task, _Begun], opens: Moment, by_hour: bool) -> None:
    """Dates have no time of day, and may be missing. Within what they allow, the links place the work."""
    dates: Dates = {}
    for task in in_link_order(work) if begun else ():
        with located(task.place):
            dates[task] = earliest_dates(task, opens, dates)
            if own := begun.get(task):
                task.actual_start, finish = dates[task] = _on_its_dates(task, own, dates[task][0], by_hour)
                task.actual_finish = finish if own.is_finished else None


def _on_its_dates(task: Task, own: _Begun, linked: Moment, by_hour: bool) -> tuple[Moment, Moment]:
    calendar = task.calendar
    if not (day := own.start or own.finish):
        return linked, calendar.add(linked, task.minutes)
    first, last = day_ends(calendar, day)[0], day_ends(calendar, own.finish or day)[1]
    if not task.minutes:
        return (moment := min(max(linked, first), day_ends(calendar, day)[1])), moment
    if not own.start:
        return calendar.add(last, -task.minutes), last
    leeway = max(length(calendar.shifts_on(day.toordinal())) - 60, 0) * by_hour
    if own.finish:
        spare = calendar.between(first, last) - task.minutes
        if own.is_measured and own.is_finished and not 0 <= spare <= 2 * leeway:
            return first, last
        leeway = min(leeway, max(spare, 0))
    start = max(first, min(linked, calendar.add(first, leeway)))
    return start, calendar.add(start, task.minutes)


def _reached(task: Task, own: _Begun) -> Moment:
    """Up to when the row shows that time has passed."""
    assert task.actual_start
    if own.minutes_left and own.finish:
        resumes = task.calendar.add(day_ends(task.calendar, own.finish)[1], -own.minutes_left)
        return max(task.actual_start, resumes)
    if task.actual_finish and task.minutes:
        return day_ends(task.calendar, day_of(task.actual_finish - 1))[1]
    return task.actual_finish or task.actual_start


def _split_at(task: Task, own: _Begun, now: Moment) -> None:
    """Leave the task with what remains, which is still to do after `now`, however late the work runs."""
    assert task.actual_start
    calendar, whole = task.calendar, task.minutes
    left = 0
    if not own.is_finished:
        done = minutes_done(task, own.share or 0)
        is_told = bool(own.minutes_left) and now > task.actual_start
        if own.minutes_left and not is_told:
            done = max(whole - own.minutes_left, 0)
        task.stopped = task.resume = now if is_told else max(now, calendar.add(task.actual_start, done))
        left = own.minutes_left or whole - done
        if not (own.minutes_left or own.share):
            ends = day_ends(calendar, own.finish)[1] if own.finish else calendar.add(task.actual_start, whole)
            left = max(calendar.between(task.stopped, ends), min(whole, max(map(length, calendar.week))))
    share = min(left / whole, 1) if whole else 0
    crews = (use for use in task.uses if not use.supply.is_material)
    task.past_uses = list(_part(crews, 0, 1 - share or 1))
    task.minutes, task.uses = left, list(_part(task.uses, 1 - share, 1))


def _part(uses: Iterable[Use], since: float, until: float) -> Iterator[Use]:
    """What is used within a part of a task, as the uses of that part."""
    for use in uses:
        first, last = max(use.since, since), min(use.until, until)
        if last - first > 1e-9:
            kept = (last - first) / (use.until - use.since) if use.supply.is_material else 1
            yield Use(
                use.supply, use.amount * kept, *((end - since) / (until - since) for end in (first, last))
            )
