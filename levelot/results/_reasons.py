"""Why each activity is where it is, in a sentence."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from levelot.model._items import Material, Resource
from levelot.model._plan import Plan
from levelot.model._project import Project
from levelot.model._stand_ins import has_stand_ins
from levelot.model._values import at
from levelot.results._dates import Dates
from levelot.results._placements import Placement
from levelot.results._put_back import Cause, PutBack
from levelot.results._staffing import mode_words
from levelot.results._words import counted, printable, quantity

_HOLDS = {
    "freeze": "as it is frozen where the earlier plan had it",
    "earlier plan": "to stay where the earlier plan had it",
}


class Reason(NamedTuple):
    """`root` is the activity at the start of a chain of links, or else the activity itself."""

    id: str
    name: str
    reason: str
    because: str | None
    amount: float | None
    root: str
    why: str


class Reasons:
    """Each reason is worked out when it is first asked for."""

    def __init__(
        self, project: Project, plan: Plan, placed: Sequence[Placement], effort: float = math.inf
    ) -> None:
        self._project, self._placed, self._dates = project, placed, Dates(project)
        self._back, self._is_score = PutBack(project, plan, effort), has_stand_ins(project)
        items: list[Resource | Material] = [*project.resources, *project.materials]
        self._labels = {item.id: printable(item.name or item.id) for item in items}
        self._causes: dict[int, Cause] = {}
        self._roots: dict[int, tuple[int, int]] = {}
        self._clauses: dict[int, tuple[str, str]] = {}

    def __iter__(self) -> Iterator[Reason]:
        return filter(None, (self.of(one.activity.id) for one in self._placed))

    def of(self, id_: str) -> Reason | None:
        """None for an activity that is unsplit, in mode 0 and not after its early start, unless pinned."""
        place = self._back.places[id_]
        one = self._placed[place]
        if id_ in self._project.options.get("pin", ()):
            why = f"Is pinned to start {self._when(one.start)}"
            return Reason(id_, one.activity.name, "held", "pin", None, id_, why)
        if not (one.shift > 0 or one.splits or one.mode):
            return None
        cause, (root, links) = self._cause(place), self._root(place)
        clause, consequence = self._clause(root)
        if links:
            ahead = self._name(self._back.places[str(cause.because)])
            between = f", which a chain of {counted(links - 1, 'link')} ties to {self._name(root)}"
            between = f", which waits for {self._name(root)}" if links == 2 else between * (links > 2)
            why = f"Waits {self._dates.length(one.shift)} for {ahead}{between}, which {clause}"
        else:
            why = clause[0].upper() + clause[1:] + consequence
        root_id = self._placed[root].activity.id
        return Reason(id_, one.activity.name, cause.reason, cause.because, cause.amount, root_id, why)

    def _cause(self, place: int) -> Cause:
        if place not in self._causes:
            self._causes[place] = self._back.cause(place)
        return self._causes[place]

    def _root(self, place: int) -> tuple[int, int]:
        """The activity that a chain of links leads back to, and the number of links."""
        chain = []
        while place not in self._roots and (cause := self._cause(place)).reason == "link":
            chain.append(place)
            place = self._back.places[str(cause.because)]
        root, links = self._roots.get(place, (place, 0))
        self._roots |= {each: (root, links + n) for n, each in enumerate(reversed(chain), 1)}
        return root, links + len(chain)

    def _clause(self, place: int) -> tuple[str, str]:
        """For an activity that no link holds: what it does and what for, and then what else would happen."""
        if place not in self._clauses:
            one, (earliest, driver) = self._placed[place], self._back.earliest(place)
            wait = self._back.ends[place][0] - earliest
            beyond = "" if driver is None else f" more than {self._name(driver)} requires"
            acts = [f"waits {self._dates.length(wait)}{beyond}"] * (wait > 0)
            acts += [f"pauses for {self._dates.length(sum(one.pauses))}"] * bool(one.splits)
            without = "either" if len(acts) > 1 else "the pause" if one.splits else "the wait"
            if one.mode:
                acts.append(f"takes {mode_words(self._project, self._dates, one)}")
            purpose, otherwise = self._purpose(place, self._cause(place))
            self._clauses[place] = (
                " and ".join(acts) + (purpose and f", {purpose}"),
                otherwise and f"; {'as given' if one.mode else f'without {without}'}, {otherwise}",
            )
        return self._clauses[place]

    def _purpose(self, place: int, cause: Cause) -> tuple[str, str]:
        name = str(cause.because)
        if not cause.reason:
            return "for a reason that takes too long to work out here; `levelot why` gives it", ""
        if cause.reason == "held":
            ahead = None if name in _HOLDS else self._back.crew_ahead(place)
            return _HOLDS[name] if ahead is None else f"to take over its crew from {self._name(ahead)}", ""
        if cause.reason == "cost":
            return self._gain(place, cause), self._price(cause.amount or 0)
        if cause.kind == "total":
            return f"to keep {self._labels[name]} within its total limit", ""
        if cause.kind == "activity" and self._placed[place].mode:
            whose = (
                "its" if self._back.places[name] == place else f"{self._name(self._back.places[name])} to its"
            )
            return f"to keep {whose} dates", ""
        if cause.kind == "activity":
            return f"to let {self._name(self._back.places[name])} keep its dates", "it would start too late"
        if cause.kind == "material":
            return f"until {self._labels[name]} can be delivered", ""
        other = self._user(name, place, first=(1, cause.period), last=(cause.period, self._project.horizon))
        beside = "" if other is None else f", beside {self._name(other)}"
        return (
            f"to keep {self._labels[name]} within its limit",
            f"that would be broken {self._when(cause.period)}{beside}",
        )

    def _gain(self, place: int, cause: Cause) -> str:
        if cause.because is None and (cause.amount or 0) > 0:
            return "to save on direct cost or time"
        if cause.because is None or (cause.amount or 0) <= 0:
            return "for no gain of its own"
        name, one, whole = cause.because, self._placed[place], (1, self._project.horizon)
        if cause.kind == "material":
            return f"to save on buying and keeping {self._labels[name]}"
        # Work that ends or begins with only this one's days off between.
        calendar, first, last = one.calendar, one.segments[-1][0], one.finish
        just_before = calendar.end(calendar.count(first - 1)), first - 1
        just_after = last + 1, calendar.begin(calendar.count(last)) + 1
        if (other := self._user(name, place, first=whole, last=just_before)) is not None:
            return f"to take over {self._crew(name, other, place)} from {self._name(other)}"
        if (other := self._user(name, place, first=just_after, last=whole)) is not None:
            return f"to hand over {self._crew(name, place, other)} to {self._name(other)}"
        return f"to level the use of {self._labels[name]}"

    def _crew(self, name: str, giver: int, taker: int) -> str:
        given, taken = (self._placed[place].activity for place in (giver, taker))
        size = min(at(given.uses.get(name, 0), given.duration - 1), at(taken.uses.get(name, 0), 0))
        return self._labels[name] + (f" ({quantity(size)})" if size else "")

    def _price(self, amount: float) -> str:
        if self._is_score:
            change = f"{quantity(abs(amount))} {'worse' if amount > 0 else 'better'}"
            return f"the score would be {change if amount else 'the same'}"
        change = f"{quantity(abs(amount))} {'more' if amount > 0 else 'less'}"
        return f"the plan would cost {change if amount else 'the same'}"

    def _when(self, period: int) -> str:
        return f"on {self._dates.start_label(period)}" if self._dates else f"in period {period}"

    def _name(self, place: int) -> str:
        return self._placed[place].title

    def _user(self, name: str, place: int, first: tuple[int, int], last: tuple[int, int]) -> int | None:
        """The heaviest other user of a resource with a segment whose ends lie in these ranges of periods."""
        places, firsts, lasts = self._segments[name]
        found = places[
            (places != place)
            & (first[0] <= firsts)
            & (firsts <= first[1])
            & (last[0] <= lasts)
            & (lasts <= last[1])
        ]
        return int(found[0]) if len(found) else None

    @cached_property
    def _segments(self) -> dict[str, np.ndarray]:
        """For each resource, the place and the ends of each segment that uses it, the heaviest first."""
        rows: dict[str, list[tuple[float, int, int, int]]] = {r.id: [] for r in self._project.resources}
        for place, one in enumerate(self._placed):
            for name, rate in one.activity.uses.items():
                if name in rows and (most := max(rate, default=0) if isinstance(rate, Sequence) else rate):
                    rows[name] += [(-most, place, *segment) for segment in one.segments]
        return {
            name: np.array([row[1:] for row in sorted(own)], int).reshape(-1, 3).T
            for name, own in rows.items()
        }
