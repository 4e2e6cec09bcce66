"""The rules of several calendars, worked out from the dates alone, for projects planned in days."""

from datetime import timedelta
from functools import cache

from levelot import Calendar

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
# Far more periods than any tiny project has, with its lags.
REACH = 40


def works_on(calendar, day):
    return day in calendar.extra_days or (
        WEEKDAYS[day.weekday()] in calendar.work_days and day not in calendar.holidays
    )


@cache
def _lay_out(start, calendars):
    days = [start + timedelta(offset) for offset in range(7 * REACH)]
    dates = [day for day in days if any(works_on(calendar, day) for _, calendar in calendars)]
    working = {name: {t for t, day in enumerate(dates, 1) if works_on(own, day)} for name, own in calendars}
    return dates, working


class SiteDays:
    def __init__(self, project):
        self.dates = self.working = None
        if project.start:
            calendars = ((None, project.calendar or Calendar()), *project.calendars.items())
            self.dates, self.working = _lay_out(project.start, calendars)

    def works(self, calendar, period):
        return self.working is None or calendar == "elapsed" or period < 1 or period in self.working[calendar]

    def between(self, calendar, begin, end):
        """Working periods from one instant to another. Negative when the second comes first."""
        count = sum(self.works(calendar, t) for t in range(min(begin, end) + 1, max(begin, end) + 1))
        return count if begin <= end else -count

    def keeps(self, link, before, after, begin, end):
        """Whether the link holds with its two ends at these instants."""
        if link.calendar == "elapsed" and link.lag:
            elapsed_in = any(x.calendar == "elapsed" for x in before.predecessors)
            waits = (
                before.waits_for_calendar or before.earliest_start or elapsed_in or not before.predecessors
            )
            side = "S" if waits and not before.duration else link.type[0]
            return self._midnight(end, link.type[1]) - self._midnight(begin, side) >= link.lag
        if link.lag == 0 and link.type == "SF" and (after.duration or after.waits_for_calendar):
            return self.between(after.calendar, begin, end) >= 0
        if link.lag == 0:
            return end >= begin
        if link.lag < 0 and link.type[1] == "S" and not self.works(link.calendar, end + 1):
            # A lead reaches back to where a working period begins, and not over the days off before that.
            return self.between(link.calendar, begin, end) > link.lag
        return self.between(link.calendar, begin, end) >= link.lag

    def _midnight(self, instant, side):
        if side == "S":
            return self.dates[instant].toordinal()
        return self.dates[instant - 1].toordinal() + 1 if instant else self._eve().toordinal() + 1

    def _eve(self):
        """The last weekday before the start, for a project whose own calendar is the usual one."""
        return next(day for n in range(1, 8) if (day := self.dates[0] - timedelta(n)).weekday() < 5)
