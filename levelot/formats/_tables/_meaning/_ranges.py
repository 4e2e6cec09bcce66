"""Three-point durations, beside the activities or on a sheet of their own, as ranges."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from levelot.formats._tables._cells._sheet import Sheet, Table
from levelot.formats._tables._cells._spans import unit_of_title
from levelot.formats._tables._cells._typed import is_blank, is_number, key
from levelot.formats._tables._layout._lists import listed_table, spellings
from levelot.formats._tables._meaning._directory import Directory
from levelot.formats._tables._meaning._timing import ESTIMATES, Timing
from levelot.formats._tables._meaning._unused import unused_columns
from levelot.model._errors import some

_HEADERS = spellings(
    ("name", "duration"),
    id="id activityid taskid activity task",
    profile="description",
    optimistic="optimistic optimisticduration min minimum minduration minimumduration bestcase",
    likely="mostprobable mostlikely likely mostlikelyduration",
    pessimistic="pessimistic pessimisticduration max maximum maxduration maximumduration worstcase",
)

# The least, the most likely and the most periods. One that is not given is None.
Estimate = tuple[float | None, float | None, float | None]


class _Basis(NamedTuple):
    """The activity table's row that an estimate is for, and whether its bare numbers are percentages."""

    row: int | None
    in_percent: bool = False


def own_estimates(table: Table, timing: Timing) -> dict[int, Estimate]:
    return _estimates(table, timing, timing.unit, [_Basis(row) for row in range(len(table.rows))])


def sheet_estimates(
    sheet: Sheet, directory: Directory, timing: Timing, notes: list[str]
) -> dict[int, Estimate] | None:
    """None when the sheet holds none. DSLIB's standard profiles are in percent, and its others in hours."""
    table = listed_table(sheet, _HEADERS)
    if table is None or not {"optimistic", "pessimistic"} <= set(table.fields):
        return None
    profiles = [key(text) for text in table.texts("profile")]
    is_dslib = any(profile.startswith(("standard", "manual")) for profile in profiles)
    bases = [
        _Basis(directory.find(name), is_dslib and (profile.startswith("standard") or "relative" in profile))
        for name, profile in zip(table.texts("id" if "id" in table.fields else "name"), profiles, strict=True)
    ]
    rows = zip(table.rows, bases, table.texts("pessimistic"), strict=True)
    if unplaced := [row.number for row, basis, most in rows if basis.row is None and most]:
        notes.append(f"Warning: on the sheet {sheet.title!r}, row {some(unplaced)} names no activity.")
    notes.extend(unused_columns(table, table.spare_columns()))
    return _estimates(table, timing, "hour" if is_dslib else timing.unit, bases)


def _estimates(table: Table, timing: Timing, unit: str, bases: Sequence[_Basis]) -> dict[int, Estimate]:
    if not (table.fields.get("optimistic") or table.fields.get("pessimistic")):
        return {}
    least, likely, most = (_periods(table, field, timing, unit, bases) for field in ESTIMATES)
    return {
        basis.row: estimate
        for basis, estimate in zip(bases, zip(least, likely, most, strict=True), strict=True)
        if basis.row is not None and estimate[::2] != (None, None)
    }


def _periods(
    table: Table, field: str, timing: Timing, unit: str, bases: Sequence[_Basis]
) -> list[float | None]:
    title = table.header(field)
    unit = unit_of_title(title) or unit

    def check(text: str) -> str | None:
        if not is_blank(text) and not is_number(text):
            timing.clock.span(text, unit)
        return None if is_blank(text) else text

    found: list[float | None] = []
    for text, (row, in_percent) in zip(table.parsed(field, check), bases, strict=True):
        if text is None or row is None:
            found.append(None)
        elif is_number(text) and (in_percent or "%" in title or text.endswith("%")):
            share = table.numbers.number(text.removesuffix("%")) / 100
            # "+20%" and "-10%" count from the duration.
            found.append(timing.durations[row] * (share + text.startswith(("+", "-"))))
        else:
            found.append(timing.periods(timing.clock.span(text, timing.units[row] or unit)))
    return found


def ranges_of(
    estimates: dict[int, Estimate], timing: Timing, ids: Sequence[str], notes: list[str]
) -> dict[int, dict[str, Any]]:
    """The activities' keys, by row. A range always takes in its duration, which rounding may have moved."""
    ranges: dict[int, dict[str, Any]] = {}
    reversed_, widened = [], []
    for row, (least, likely, most) in estimates.items():
        if not (duration := timing.durations[row]):
            continue
        least, most = duration if least is None else least, duration if most is None else most
        if not 0 <= least <= (least if likely is None else likely) <= most:
            reversed_.append(ids[row])
            continue
        widened += [ids[row]] * (not least - 1e-6 <= duration < most + 1)
        ranges[row] = {"duration_range": (round(min(least, duration), 6), round(max(most, duration), 6))}
        if likely is not None and round(likely, 6) != duration:
            ranges[row]["likely_duration"] = round(likely, 6)
    if ranges:
        notes.append(f"Three-point estimates give {len(ranges):,} of the activities a duration_range.")
    for names, note in (
        (reversed_, "Warning: the estimates of {} do not run from least to most, and give no range."),
        (widened, "Warning: the duration of {} lies outside its estimates, so the range was widened."),
    ):
        if names:
            notes.append(note.format(some(names)))
    return ranges
