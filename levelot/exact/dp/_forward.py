"""One pass of the labels through all periods.

A period keeps at most `width` labels, those with the lowest bounds. So a narrow pass finds a good plan soon,
and no plan costs less than the lowest bound that was dropped. A pass that drops none is a proof.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from levelot.exact.dp._backward import Outlook
from levelot.exact.dp._effort import Effort
from levelot.exact.dp._labels import FACTS, Ceiling, Labels, Passage, advance
from levelot.exact.dp._periods import COST, Period
from levelot.exact.dp._steps import new_steps

# The labels of a task, and the room that it starts with for what becomes of them.
_BATCH, _ROOM = 2**10, 2**14


class Path(NamedTuple):
    cost: float
    # Its state before each period, and after the last.
    keys: list[int]


class Pass:
    """At any moment, no plan costs less than `bound`."""

    def __init__(
        self, periods: Sequence[Period], outlooks: Sequence[Outlook], ceiling: Ceiling, width: int
    ) -> None:
        self._periods, self._outlooks, self._ceiling, self._width = periods, outlooks, ceiling, width
        self.bound, self._lowest_dropped = 0.0, ceiling.cost

    def run(self, effort: Effort) -> Path | None:
        """The cheapest path that it finds below the ceiling."""
        labels, trail = _new_labels(self._outlooks[0], 1, np.zeros), []
        for index in range(len(self._periods)):
            labels = self._through(index, labels, effort)
            self.bound = max(self.bound, float(labels.facts["bound"].min(initial=self._lowest_dropped)))
            if not len(labels.facts):
                return None
            trail.append((labels.facts["state"].copy(), labels.facts["parent"].copy()))
        label = int(labels.amounts[:, COST].argmin())
        cost, keys = float(labels.amounts[label, COST]), []
        for outlook, (states, parents) in zip(reversed(self._outlooks), reversed(trail), strict=False):
            keys.append(int(outlook.states.keys[states[label]]))
            label = parents[label]
        return Path(cost, [0, *reversed(keys)])

    def _through(self, index: int, labels: Labels, effort: Effort) -> Labels:
        period, following = self._periods[index], self._periods[min(index + 1, len(self._periods) - 1)]
        outlook, later = self._outlooks[index : index + 2]
        members = np.argsort(labels.facts["state"], kind="stable")
        starts = np.flatnonzero(np.diff(labels.facts["state"][members], prepend=-1, append=-1))
        # It comes down as the period fills up.
        ceiling = self._ceiling

        def work(first: int, end: int) -> tuple[int, Labels]:
            passage = Passage(period, outlook, later, following.supplies, np.empty_like(later.lanes.share))
            groups, steps, room = starts[first : end + 1] - starts[first], new_steps(period), _ROOM
            while True:
                own, new = _new_labels(outlook, room), _new_labels(outlook, room)
                theirs = members[starts[first] : starts[end]].copy()
                done, count = advance(passage, labels, theirs, groups, ceiling, steps, own, new)
                if done:
                    return first + done, Labels(*(column[:count].copy() for column in new))
                room *= 4
                effort.require(room * bytes_a_label(self._outlooks))

        parts, count = [], 0
        cuts = np.unique(np.searchsorted(starts, [*range(0, len(members), _BATCH), len(members)]))
        for part in effort.sweep(cuts.tolist(), work):
            parts.append(part)
            if (count := count + len(part.facts)) > 2 * self._width:
                count, ceiling = self._width, ceiling._replace(cost=min(ceiling.cost, self._narrow(parts)))
        self._narrow(parts)
        return parts[0]

    def _narrow(self, parts: list[Labels]) -> float:
        """Join the parts into one that is no wider than allowed. Returns the lowest bound that it drops."""
        parts[:] = [labels := Labels(*map(np.concatenate, zip(*parts, strict=True)))]
        if len(labels.facts) <= self._width:
            return np.inf
        order = np.argpartition(labels.facts["bound"], self._width)
        kept, dropped = np.sort(order[: self._width]), float(labels.facts["bound"][order[self._width]])
        parts[:] = [Labels(*(column.take(kept, axis=0) for column in labels))]
        self._lowest_dropped = min(self._lowest_dropped, dropped)
        return dropped


def _new_labels(outlook: Outlook, count: int, make: Callable[..., np.ndarray] = np.empty) -> Labels:
    """A label of zeros has done nothing, and has no source."""
    materials = len(outlook.lanes.first) - 1
    return Labels(
        make((count, outlook.amounts.shape[1])), make(count, FACTS), make((count, materials), np.int16)
    )


def bytes_a_label(outlooks: Sequence[Outlook]) -> int:
    """For each unit of a pass's width: its trail, and the copies made while a period is narrowed."""
    return 8 * len(outlooks) + 6 * sum(column.nbytes for column in _new_labels(outlooks[0], 1))
