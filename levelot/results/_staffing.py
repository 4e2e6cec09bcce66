"""The crews that a plan chose, and who is on site week by week."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from levelot.model._head_counts import head_counts, idle_clock
from levelot.model._items import Activity, Resource
from levelot.model._plan import Schedule
from levelot.model._profiles import crew_levels, levelled_periods, profiles
from levelot.model._project import Project, has_modes, periods_past
from levelot.model._values import peak_of
from levelot.results._dates import Dates
from levelot.results._placements import Placement
from levelot.results._words import printable, quantity

# Without dates, a week is this many periods.
_WEEK = 5
_MOST_NAMED = 3


class Week(NamedTuple):
    """`on_site` is the most in any period. `worked` and `idle` count a unit for a period, as in man-days."""

    resource: Resource
    begins: date | int
    on_site: float
    taken_on: float
    released: float
    worked: float
    idle: float


def has_hiring_plan(project: Project) -> bool:
    return has_modes(project) or any(resource.idle_cost is not None for resource in project.resources)


def hiring_plan(project: Project, schedule: Schedule) -> Iterator[Week]:
    """From the data date on, without the weeks in which nobody is there. Units are released as they leave."""
    dates, past = Dates(project), periods_past(project)
    use, levels = profiles(project, schedule), crew_levels(project, schedule)

    def week_of(period: int) -> date | int:
        if not dates:
            return period - (period - 1) % _WEEK
        day = date.fromordinal(dates.start(period).toordinal())
        return day - timedelta(day.weekday())

    weeks = {period: week_of(period) for period in range(past + 1, project.horizon + 1)}
    for resource in project.resources:
        busy, periods = levels[resource.id], levelled_periods(project, resource)
        heads, is_paid = [*head_counts(project, resource, busy), 0], idle_clock(project, resource).works
        coming = [(index, period) for index, period in enumerate(periods) if period > past]
        for begins, pairs in groupby(coming, key=lambda pair: weeks[pair[1]]):
            own = list(pairs)
            figures = (
                max(heads[n] for n, _ in own),
                sum(max(heads[n] - heads[n - 1], 0) for n, _ in own),
                sum(max(heads[n] - heads[n + 1], 0) for n, _ in own),
                sum(use[resource.id][period - 1] for _, period in own),
                sum(heads[n] - busy[n] for n, period in own if is_paid(period)),
            )
            if figures[0] > 1e-9:
                yield Week(resource, begins, *(round(figure, 6) for figure in figures))


def crew_of(project: Project, activity: Activity, beside: Activity) -> str:
    """Its resources, as far as they differ from those of another mode. A list of rates gives its peak."""
    sizes = (
        (r, peak_of(activity.uses.get(r.id, 0)), peak_of(beside.uses.get(r.id, 0))) for r in project.resources
    )
    named = [
        f"{quantity(own)} {printable(r.name or r.id)}" for r, own, other in sizes if own and own != other
    ]
    return ", ".join(named[:_MOST_NAMED]) + f" and {len(named) - _MOST_NAMED} more" * (
        len(named) > _MOST_NAMED
    )


def mode_words(project: Project, dates: Dates, one: Placement) -> str:
    """As in "6 days with 6 Carpenters, in place of 9 days with 4 Carpenters"."""
    chosen, given = (
        dates.length(own.duration) + (f" with {crew}" if (crew := crew_of(project, own, other)) else "")
        for own, other in ((one.activity, one.given), (one.given, one.activity))
    )
    name = one.given.modes[one.mode - 1].name
    return f"{chosen}{f' ({printable(name)})' if name else ''}, in place of {given}"


def mode_counts(placed: Sequence[Placement]) -> str:
    changes = [one.activity.duration - one.given.duration for one in placed if one.mode]
    kinds = {
        "shorter": sum(change < 0 for change in changes),
        "longer": sum(change > 0 for change in changes),
        "as long": changes.count(0),
    }
    among = (
        f"{len(changes):,} of the {sum(bool(one.given.modes) for one in placed):,} activities with a choice"
    )
    listed = ", ".join(f"{count:,} {kind}" for kind, count in kinds.items() if count)
    return f"{among}: {listed}" if changes else "none; all work is done as given"
