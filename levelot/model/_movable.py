"""What may move: `--max-shift`, `--only`, `--until` and `--pin`."""

import difflib
import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from levelot.model._deadlines import day_or_period
from levelot.model._errors import InputError, located, shown, some, suggestion
from levelot.model._items import Activity, Material, Resource
from levelot.model._project import Project, clocks, pinned_by_progress, timeline

# Among the options, this tells that work which may not move keeps an earlier plan's dates.
STAYS_AS_EARLIER = "stays_as_earlier"


def recorded_shift(given: object) -> str:
    text = str(int(given) if isinstance(given, float) and given.is_integer() else given).strip().lower()
    if text != "none" and not re.fullmatch(r"[0-9]{1,9}", text):
        raise InputError(f"--max-shift is {shown(given)}; it must be a whole number of periods, or none")
    return text if text == "none" else str(int(text))


def recorded_names(project: Project, given: object) -> list[str]:
    names = [given] if isinstance(given, str) else given
    if not isinstance(names, Sequence) or not all(isinstance(name, str) for name in names):
        raise InputError(f"only is {shown(given)}; it must be a name, or a list of names")
    known = {name for activity in project.activities for name in activity.wbs}
    known |= {word for item in _items(project) for word in (item.id, item.name) if word}
    by_key = {_key(name): name for name in sorted(known)}
    for name in names:
        if _key(name) not in by_key:
            within = [key for key in by_key if _key(name) in key]
            nearest = dict.fromkeys([*difflib.get_close_matches(_key(name), by_key), *within])
            listing = some(repr(by_key[key]) for key in nearest or by_key) or "none"
            hint = f"the nearest are {listing}" if nearest else f"it has {listing}"
            raise InputError(f"--only {shown(name)}: the project has no such WBS name or resource; {hint}")
    return list(names)


def recorded_pins(project: Project, given: object) -> dict[str, str]:
    if not isinstance(given, Mapping):
        raise InputError(f'pin is {shown(given)}; it must be like {{"A10": "2027-03-31"}}')
    known = {activity.id: activity for activity in project.activities}
    for id_ in given:
        if id_ not in known:
            raise InputError(f"--pin {id_}: the project has no such activity{suggestion(id_, known)}")
        if known[id_].progress:
            raise InputError(f"--pin {id_}: it has {known[id_].progress}, so its start is settled")
    return {id_: str(day_or_period(project, when, f"--pin {id_}")) for id_, when in given.items()}


def pinned_starts(project: Project, pins: Mapping[str, str]) -> dict[int, int]:
    """By position, the period in which each pinned activity starts."""
    starts = {}
    for place, activity in enumerate(project.activities if pins else ()):
        if activity.id in pins:
            with located(f"--pin {activity.id}={pins[activity.id]}"):
                starts[place] = _working_period(
                    project, activity, day_or_period(project, pins[activity.id], "it")
                )
    return starts


def require_pins_kept(project: Project) -> None:
    pins = project.options.get("pin", {})
    for place, period in pinned_starts(project, pins).items():
        if (window := project.cpm.windows[place]).es > period:
            raise InputError(
                f"--pin {window.id}={pins[window.id]}: its links and dates do not let it start before "
                f"{_label(project, window.es)}"
            )


def staying(project: Project) -> set[int]:
    """The positions of the work that `--only` and `--until` leave out. A milestone just follows its links."""
    names, until = project.options.get("only"), project.options.get("until")
    if not (names or until):
        return set()
    keys, dates = set(map(_key, names or ())), timeline(project)
    trades = {item.id for item in _items(project) if keys & {_key(item.id), _key(item.name)}}
    last = day_or_period(project, until, "--until") if until else None

    def may_move(activity: Activity, start: int) -> bool:
        is_named = not keys or trades & activity.uses.keys() or keys & set(map(_key, activity.wbs))
        if isinstance(last, date):
            return bool(is_named and dates and dates.start_of(start).date() <= last)
        return bool(is_named) and (last is None or start <= last)

    rows = enumerate(zip(project.activities, project.cpm.windows, strict=True))
    return {place for place, (a, window) in rows if a.duration and not may_move(a, window.es)}


def fixed_in_place(project: Project) -> set[int]:
    """The positions of the work that these options keep on its early dates."""
    pinned = {place for place, a in enumerate(project.activities) if a.id in project.options.get("pin", ())}
    return pinned if project.options.get(STAYS_AS_EARLIER) else pinned | staying(project)


def usable_float(project: Project) -> dict[int, int]:
    """By position, the most periods after its early finish that these options let an activity end."""
    most = project.options.get("max_shift", "none")
    usable = {} if most == "none" else dict.fromkeys(range(len(project.activities)), int(most))
    usable |= dict.fromkeys(fixed_in_place(project), 0)
    return {place: periods for place, periods in usable.items() if place not in pinned_by_progress(project)}


def _working_period(project: Project, activity: Activity, when: date | int) -> int:
    clock, dates = clocks(project).of_activity(activity), timeline(project)
    wanted = when if isinstance(when, int) else 0
    if dates and isinstance(when, date):
        wanted = dates.periods_by(max(when, date(1, 1, 2)) - timedelta(1)) + 1
    if wanted < 1:
        raise InputError(f"that is before the project starts, with {_label(project, 1)}")
    period = clock.begin(clock.count(wanted - 1)) + 1
    if dates.start_of(period).date() > when if dates and isinstance(when, date) else period > wanted:
        raise InputError(f"its calendar does not work then; the next start is {_label(project, period)}")
    return period


def _label(project: Project, period: int) -> str:
    dates = timeline(project)
    return f"period {period}" + (f" ({dates.start_of(period).date()})" if dates else "")


def _items(project: Project) -> list[Resource | Material]:
    return [*project.resources, *project.materials]


def _key(name: str) -> str:
    return " ".join(name.casefold().split())
