"""The links that can bind, as arrays. Each stands twice: once with each of its two activities."""

import numpy as np

from levelot.encodings._bridging import NumberedLink
from levelot.encodings._packing import Packer
from levelot.model._clocks import LinkRule
from levelot.model._cpm import Tie
from levelot.model._items import ELAPSED
from levelot.model._modes import mode_windows
from levelot.model._project import Project

LINK = np.dtype(
    [
        *((name, np.int32) for name in ("other", "lag")),
        # If its lag `varies` with the date: where mark 0 would be in its two tables of bounds.
        *((name, np.int32) for name in ("forward", "backward")),
        *((name, np.int8) for name in ("own_end", "other_end", "varies")),
    ],
    align=True,
)

# How far back in the numbering to look for a chain of links that makes another link needless.
_CHAIN_REACH = 2048


# For each activity, in any mode: the first mark of its start and of its finish, and then the last of each.
Reaches = list[tuple[int, int, int, int]]


def reaches_of(project: Project) -> Reaches:
    """Every mode can be anywhere between the first start and the last finish, for all that a kernel knows."""
    reaches = []
    for own in mode_windows(project):
        _, shortest, first, last = own[0]
        last += shortest
        for _, duration, early, late in own[1:]:
            shortest, first, last = min(shortest, duration), min(first, early), max(last, late + duration)
        reaches.append((first, first + shortest, last - shortest, last))
    return reaches


def link_arrays(
    incoming: list[list[NumberedLink]], positions: list[int], reaches: Reaches
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The links, where each activity's links before and after it begin and end, and the tables of bounds."""
    bounds, origins = _bound_tables(incoming, [reaches[position] for position in positions])
    packer = Packer(LINK)
    for links in incoming:
        packer.add(
            [
                (
                    before,
                    *((0, *origins[rule]) if rule.lag is None else (rule.lag, 0, 0)),
                    own,
                    other,
                    rule.lag is None,
                )
                for before, other, own, rule in links
            ]
        )
    inward, counts_in = packer.array(), np.array([len(links) for links in incoming])
    outward = inward.copy()
    outward["other"] = np.repeat(np.arange(len(incoming)), counts_in)
    outward["own_end"], outward["other_end"] = inward["other_end"], inward["own_end"]
    owners = np.concatenate([outward["other"], inward["other"]])
    counts = np.bincount(owners, minlength=len(incoming))
    firsts = np.cumsum(counts) - counts
    both = np.empty(len(owners), LINK)
    both[: len(inward)], both[len(inward) :] = inward, outward
    ranges = np.column_stack([firsts, firsts + counts_in, firsts + counts])
    return both[np.argsort(owners, kind="stable")], ranges, bounds


def binding_links(
    project: Project, ties: list[list[Tie]], positions: list[int], reaches: Reaches
) -> list[list[NumberedLink]]:
    """Each activity's links, without those that the windows or a chain of other links already enforce."""
    number_of = {position: number for number, position in enumerate(positions)}
    reach_mask = (1 << _CHAIN_REACH) - 1
    # Bit k is set when the activity k places earlier is sure to finish before this one starts.
    finished_before = [0] * _CHAIN_REACH
    binding = []
    for after, position in enumerate(positions):
        pairs = list(zip(project.activities[position].predecessors, ties[position], strict=True))
        direct = chained = 0
        for link, tie in pairs:
            distance = after - number_of[tie.before]
            if link.type == "FS" and link.lag >= 0 and distance < _CHAIN_REACH:
                direct |= 1 << distance
                chained |= finished_before[(after - distance) % _CHAIN_REACH] << distance
        finished_before[after % _CHAIN_REACH] = (direct | chained) & reach_mask
        links = (
            NumberedLink(number_of[tie.before], int(link.type[0] == "F"), int(link.type[1] == "F"), tie.rule)
            for link, tie in pairs
            if tie.rule.earliest(reaches[tie.before][2 + (link.type[0] == "F")])
            > reaches[position][link.type[1] == "F"]
            and not (
                link.lag <= 0 and link.calendar != ELAPSED and chained >> (after - number_of[tie.before]) & 1
            )
        )
        binding.append(list(dict.fromkeys(links)))
    return binding


def _bound_tables(
    incoming: list[list[NumberedLink]], reaches: Reaches
) -> tuple[np.ndarray, dict[LinkRule, tuple[int, int]]]:
    """Links with one rule share two tables, which cover every mark in their activities' windows."""
    spans: dict[LinkRule, list[tuple[int, ...]]] = {}
    for after, links in enumerate(incoming):
        for link in links:
            if link.rule.lag is None:
                spans.setdefault(link.rule, []).append((*reaches[link.before][::3], *reaches[after][::3]))
    tables, origins, size = [np.zeros(0, int)], {}, 0
    for rule, windows in spans.items():
        (first, _, first_after, _), (_, last, _, last_after) = np.min(windows, 0), np.max(windows, 0)
        forward = np.array([rule.earliest(mark) for mark in range(first, last + 1)])
        backward = first - 1 + np.searchsorted(forward, np.arange(first_after, last_after + 1), "right")
        origins[rule] = size - first, size + len(forward) - first_after
        tables += [forward, backward]
        size += len(forward) + len(backward)
    return np.concatenate(tables).astype(np.int32), origins
