"""A project's links and clocks as arrays, with a pool of drawn durations.

The main search's `Network` cannot serve here. It leaves out the links that the windows imply, and its tables
of clocks and lags end at the horizon, but a run that is late leaves both behind.
"""

from collections.abc import Callable, Hashable, Sequence

import numpy as np

from levelot._compiled._vectors import vector_rows
from levelot.model._clocks import EVERY_PERIOD, Clock, LinkRule
from levelot.model._cpm import ties_of
from levelot.model._project import clocks
from levelot.risk._carrying import Carrier
from levelot.risk._durations import Durations
from levelot.risk._pieces import paused_before, periods_before
from levelot.risk.anneal._layout import LANES, LINK, NODE, NONE, Graph

# The links into each milestone of the tree that leads to the end.
_FAN_IN = 8
# The pool has about this many values, within these numbers of blocks.
_POOL_VALUES, _LEAST_BLOCKS, _MOST_BLOCKS = 6_000_000, 12, 128

_Link = tuple[int, bool, bool, int, int]


class GraphBuilder:
    """Hands out tables and rows of the pool, and then builds the graph. The pauses are those of `carrier`."""

    def __init__(self, carrier: Carrier, reach: int) -> None:
        self._carrier, self._project, self._lookups, self.reach = (
            carrier,
            carrier.project,
            carrier.lookups,
            reach,
        )
        self._tables: dict[Hashable, tuple[int, np.ndarray]] = {}
        self._rows: dict[tuple[int, int, int], int] = {(0, 0, 0): 0}
        self._links = self._all_links()
        self.node_count = len(self._links)

    def row(self, place: int, unit: int, pauses: int) -> int:
        """The row for the distance from an activity's start to a planned unit, with its first `pauses`."""
        return self._rows.setdefault((place, unit, pauses), len(self._rows)) if unit else 0

    def slots(self, clock: Clock, levelled: Clock) -> int:
        """The table from marks of `clock` to the boundaries between the periods of `levelled`."""
        if clock is levelled:
            return NONE

        def slots_of(marks: np.ndarray) -> np.ndarray:
            return self._lookups.count(
                levelled, np.minimum(self._lookups.begin(clock, marks), self.reach - 1)
            )

        return self._table((clock, levelled), clock, slots_of, goes_on=False)

    def graph(self, durations: Durations, random: np.random.Generator) -> Graph:
        nexts: list[list[int]] = [[] for _ in self._links]
        for after, links in enumerate(self._links):
            for before in dict.fromkeys(link[0] for link in links):
                nexts[before].append(after)
        nodes = self._nodes()
        nodes["first_link"], nodes["end_link"] = spans(self._links)
        nodes["first_next"], nodes["end_next"] = spans(nexts)
        return Graph(
            nodes=nodes,
            links=np.array([link for links in self._links for link in links], LINK),
            nexts=np.array([after for afters in nexts for after in afters], np.int32),
            tables=np.concatenate([*(table for _, table in self._tables.values()), [0]]).astype(np.int32),
            reach=self.reach,
            pool=self._pool(durations, random),
            pool_rows=len(self._rows),
        )

    def _table(
        self, key: Hashable, clock: Clock, function: Callable[[np.ndarray], np.ndarray], goes_on: bool = True
    ) -> int:
        """The function is asked only about marks within reach. Later ones go on, or stand still."""
        if key not in self._tables:
            values = function(np.arange(min(clock.count(self.reach) + 1, self.reach)))
            further = values[-1] + goes_on * np.arange(1, self.reach - len(values) + 1)
            self._tables[key] = len(self._tables) * self.reach, np.concatenate([values, further])
        return self._tables[key][0]

    def _ends(self, clock: Clock) -> int:
        if clock is EVERY_PERIOD:
            return NONE
        return self._table(clock.end, clock, lambda marks: self._lookups.end(clock, marks))

    def _rule(self, rule: LinkRule, clock: Clock) -> tuple[int, int]:
        if rule.lag is not None:
            return rule.lag, NONE
        return 0, self._table(rule, clock, lambda marks: self._lookups.earliest(rule, marks))

    def _all_links(self) -> list[list[_Link]]:
        activities, own = self._project.activities, self._carrier.clocks
        links: list[list[_Link]] = []
        outlasted = set()
        for activity, ties in zip(activities, ties_of(activities, clocks(self._project)), strict=True):
            links.append([])
            for link, (before, _, _, rule) in zip(activity.predecessors, ties, strict=True):
                links[-1].append(
                    (before, link.type[0] == "F", link.type[1] == "F", *self._rule(rule, own[before]))
                )
                if link.type[0] == "F" and rule.lag is not None and rule.lag >= 0:
                    outlasted.add(before)
        last = [(x, True, False, 0, self._ends(own[x])) for x in range(len(links)) if x not in outlasted]
        while True:
            first = len(links)
            links += [last[index : index + _FAN_IN] for index in range(0, len(last), _FAN_IN)]
            if len(links) == first + 1:
                return links
            last = [(node, True, False, 0, NONE) for node in range(first, len(links))]

    def _nodes(self) -> np.ndarray:
        cpm, nodes = self._project.cpm, np.zeros(self.node_count, NODE)
        nodes["late"], nodes["ends"], nodes["counts"] = cpm.horizon, NONE, NONE
        fields, rows = ["floor", "early", "late", "pauses", "row", "paused_row", "ends", "counts"], []
        for place, activity in enumerate(self._project.activities):
            clock, pauses = self._carrier.clocks[place], self._carrier.pauses[place]
            window = (
                clock.count((activity.earliest_start or 1) - 1),
                cpm.early_marks[place],
                cpm.late_marks[place],
            )
            extents = (self.row(place, activity.duration, count) for count in (0, len(pauses)))
            tables = self._ends(clock), self.slots(EVERY_PERIOD, clock)
            rows.append((*window, sum(pause.length for pause in pauses), *extents, *tables))
        for field, column in zip(fields, zip(*rows, strict=True), strict=True):
            nodes[field][: len(rows)] = column
        return nodes

    def _pool(self, durations: Durations, random: np.random.Generator) -> np.ndarray:
        """Within a block, each activity has one draw from each of `LANES` - 1 equally likely stretches."""
        blocks = min(max(_POOL_VALUES // (LANES * len(self._rows)), _LEAST_BLOCKS), _MOST_BLOCKS)
        shape = (len(durations.planned), blocks, LANES - 1)
        strata = random.permuted(np.broadcast_to(np.arange(LANES - 1, dtype=np.int8), shape), axis=2)
        shares = (strata + random.random((*shape[:2], 1))) / (LANES - 1)
        drawn = np.empty((*shape[:2], LANES), np.int32)
        drawn[:, :, 0] = durations.planned
        drawn[:, :, 1:] = durations.at(shares.reshape(shape[0], -1)).reshape(shape)

        pool = vector_rows(blocks * len(self._rows), np.int32)
        by_row = pool.reshape(blocks, -1, LANES)
        for (place, unit, pauses), row in list(self._rows.items())[1:]:
            planned, own = int(durations.planned[place, 0]), drawn[place]
            paused = paused_before(own, self._carrier.pauses[place][:pauses], planned, own) if pauses else 0
            by_row[:, row] = paused + (own if unit == planned else periods_before(unit, planned, own))
        return pool


def spans(lists: Sequence[Sequence[object]]) -> tuple[np.ndarray, np.ndarray]:
    """Where each list begins and ends when they are laid end to end."""
    lengths = np.array([len(own) for own in lists], np.int64)
    return np.cumsum(lengths) - lengths, np.cumsum(lengths)
