"""An MSPDI file, with only such fields as Microsoft's published schema has."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from levelot.formats._marks import FIELD_NAME, datetime_of
from levelot.formats._mspdi._fields import ACTIVITY_ID, MATERIAL, RESOURCE_ID, SPARE_TEXT_FIELDS, WORK
from levelot.formats._mspdi._markup import element, fields, shortened
from levelot.formats._mspdi._write_assignments import assignment_elements
from levelot.formats._mspdi._write_calendar import calendar_element, clock, derived_calendar_element
from levelot.formats._mspdi._write_dates import Dating, period_begin, period_end
from levelot.formats._mspdi._write_tasks import MARK_FIELD, UNIT_FORMATS, Tasks
from levelot.model._items import ELAPSED, Material, Resource
from levelot.model._plan import Plan
from levelot.model._values import at

_PROJECT_2007 = 12
_LONGEST_PROJECT_NAME = 255
MOST_RATES = 25


def resource_name(item: Resource | Material) -> str:
    """MS Project lists a task's resources as "A[2], B" or "A[2]; B", and rejects those marks in a name."""
    name = (item.name or item.id).replace("[", "(").replace("]", ")")
    return shortened(re.sub(r"\s*[,;]\s*", " ", name).strip() or "Resource")


class Document:
    def __init__(self, dating: Dating, plan: Plan | None) -> None:
        self._dating, self._project = dating, dating.project
        self._calendar_uids = {name: uid for uid, name in enumerate(dating.calendars, 1)}
        self.tasks = Tasks(dating, plan, self._calendar_uids)

    def parts(self) -> Iterator[str]:
        yield '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
        yield '<Project xmlns="http://schemas.microsoft.com/project">\n'
        yield self._settings()
        custom = [(*ACTIVITY_ID, "Text1"), (*RESOURCE_ID, "Text1")]
        custom += [(MARK_FIELD, FIELD_NAME, SPARE_TEXT_FIELDS[MARK_FIELD])] * self.tasks.has_marks
        definitions = (fields(FieldID=key, FieldName=name, Alias=alias) for key, alias, name in custom)
        yield element("ExtendedAttributes", *(element("ExtendedAttribute", text) for text in definitions))
        yield element("Calendars", *self._calendars())
        yield element("Tasks", *self.tasks.elements())
        supplies: list[Resource | Material] = [*self._project.resources, *self._project.materials]
        yield element("Resources", *(self._resource(uid, item) for uid, item in enumerate(supplies, 1)))
        yield element("Assignments", *assignment_elements(self._dating))
        yield "</Project>\n"

    def _settings(self) -> str:
        dating, name, data_date = self._dating, self._project.name, self._project.data_date
        calendar, week = dating.timeline.calendar, dating.work_times[None].week
        shifts, minutes = max(filter(None, week), key=week.count), round(calendar.hours_per_day * 60)
        return fields(
            SaveVersion=_PROJECT_2007,
            Name=shortened(name, _LONGEST_PROJECT_NAME),
            Title=shortened(name),
            ScheduleFromStart=1,
            StartDate=datetime_of(dating.start_of(1)),
            FinishDate=datetime_of(max(row.finish for row in dating.rows)),
            # The schema requires a code of three letters.
            CurrencyCode=code if len(code := dating.project.currency) == 3 and code.isalpha() else "USD",
            CalendarUID=self._calendar_uids[None],
            DefaultStartTime=clock(shifts[0][0]),
            DefaultFinishTime=clock(shifts[-1][1]),
            MinutesPerDay=minutes,
            MinutesPerWeek=minutes * len(calendar.work_days),
            DaysPerMonth=4 * len(calendar.work_days),
            DurationFormat=UNIT_FORMATS[calendar.period],
            NewTasksEffortDriven=0,
            StatusDate=f"{data_date}T00:00:00" if data_date else None,
            ProjectExternallyEdited=0,
        )

    def _calendars(self) -> Iterator[str]:
        for name, uid in self._calendar_uids.items():
            yield calendar_element(uid, self._dating.work_times[name])
        for uid, resource in enumerate(self._project.resources, len(self._calendar_uids) + 1):
            if resource.calendar not in (None, ELAPSED):
                yield derived_calendar_element(
                    uid, resource_name(resource), self._calendar_uids[resource.calendar]
                )

    def _resource(self, uid: int, item: Resource | Material) -> str:
        head = fields(UID=uid, ID=uid, Name=resource_name(item))
        own_id = element("ExtendedAttribute", fields(FieldID=RESOURCE_ID[0], Value=item.id))
        if isinstance(item, Material):
            price = fields(
                Type=MATERIAL,
                IsNull=0,
                MaterialLabel=item.unit or None,
                StandardRate=at(item.unit_cost or 0, 0),
            )
            prices = item.unit_cost if isinstance(item.unit_cost, Sequence) else ()
            return element(
                "Resource", head, price, own_id, element("Rates", *self._rates(prices)) if prices else ""
            )
        limit = item.stated_capacity if item.capacity is None else item.capacity
        by_period = limit if isinstance(limit, Sequence) else ()
        most = max(limit, default=None) if isinstance(limit, Sequence) else limit
        calendar = None if item.calendar in (None, ELAPSED) else len(self._calendar_uids) + uid
        available = element("AvailabilityPeriods", *self._availability(by_period)) if by_period else ""
        settings = fields(Type=WORK, IsNull=0, MaxUnits=most, CalendarUID=calendar)
        return element("Resource", head, settings, own_id, available)

    def _availability(self, by_period: Sequence[float]) -> Iterator[str]:
        for first, last, units in _runs(by_period):
            since, until = datetime_of(self._dating.start_of(first)), datetime_of(self._dating.end_of(last))
            yield element(
                "AvailabilityPeriod", fields(AvailableFrom=since, AvailableTo=until, AvailableUnits=units)
            )

    def _rates(self, by_period: Sequence[float]) -> Iterator[str]:
        timeline, runs = self._dating.timeline, list(_runs(by_period))[:MOST_RATES]
        runs[-1] = (runs[-1][0], len(by_period), runs[-1][2])
        for first, last, price in runs:
            ends = (
                period_end(timeline, last) if last == len(by_period) else period_begin(timeline, last + 1) - 1
            )
            dates = fields(RatesFrom=datetime_of(period_begin(timeline, first)), RatesTo=datetime_of(ends))
            yield element("Rate", dates, fields(RateTable=0, StandardRate=price))


def _runs(by_period: Sequence[float]) -> Iterator[tuple[int, int, float]]:
    last = 0
    for value, run in groupby(by_period):
        first, last = last + 1, last + len(list(run))
        yield first, last, value
