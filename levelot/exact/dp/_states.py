"""Every state that steps can reach, period by period."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import inline, kernel
from levelot.exact.dp._effort import Effort, TooLarge
from levelot.exact.dp._periods import KEY, Period
from levelot.exact.dp._steps import MOST_STEPS, TOO_MANY, Steps, list_steps, new_steps

_EMPTY = -1
# Odd, and with no pattern in its bits.
_SCRAMBLE = 0x2545F4914F6CDD1D
# Steps to a task: a few hundredths of a second.
_BATCH = 2**15
_SAMPLES = 200


class States(NamedTuple):
    """Those before one period. `slots` is a hash table of the positions in `keys`."""

    keys: np.ndarray
    slots: np.ndarray


@inline
def _slot_of(states: States, key: int) -> int:
    last = len(states.slots) - 1
    slot = (key ^ key >> 29) * _SCRAMBLE >> 32 & last
    while states.slots[slot] != _EMPTY and states.keys[states.slots[slot]] != key:
        slot = slot + 1 & last
    return slot


@inline
def position_of(states: States, key: int) -> int:
    return states.slots[_slot_of(states, key)]


@kernel
def _index(states: States) -> None:
    for position in range(len(states.keys)):
        states.slots[_slot_of(states, states.keys[position])] = position


@kernel
def _reach(period: Period, keys: np.ndarray, steps: Steps, found: States) -> tuple[int, int, int]:
    """Returns the number of keys dealt with, or TOO_MANY; that of their steps; and that of states found."""
    total, count = 0, 0
    for position in range(len(keys)):
        own = list_steps(period, keys[position], steps)
        if own == TOO_MANY:
            return TOO_MANY, 0, 0
        if count + own > len(found.keys) or total > 32 * _BATCH:
            return position, total, count
        total += own
        for step in range(own):
            slot = _slot_of(found, steps.codes[step, KEY])
            if found.slots[slot] == _EMPTY:
                found.slots[slot], found.keys[count] = count, steps.codes[step, KEY]
                count += 1
    return len(keys), total, count


class Layer(NamedTuple):
    states: States
    # Of all its states together.
    steps: int

    @property
    def cuts(self) -> list[int]:
        """Its states in tasks."""
        count = len(self.states.keys)
        return [*range(0, count, max(_BATCH * count // max(self.steps, 1), 1)), count]


def all_layers(periods: Sequence[Period], effort: Effort) -> list[Layer]:
    """Before each period, and after the last. The first and the last have the one key 0, if any."""
    layers, keys = [], np.zeros(1, np.int64)
    for period in periods:
        states = _indexed(keys, effort)
        keys, steps = _reached(period, keys, effort)
        layers.append(Layer(states, steps))
    return [*layers, Layer(_indexed(keys, effort), 0)]


def _table_for(keys: np.ndarray) -> States:
    return States(keys, np.full(2 ** (2 * len(keys)).bit_length(), _EMPTY, np.int32))


def _indexed(keys: np.ndarray, effort: Effort) -> States:
    states = _table_for(keys)
    effort.take(keys.nbytes + states.slots.nbytes)
    _index(states)
    return states


def _reached(period: Period, keys: np.ndarray, effort: Effort) -> tuple[np.ndarray, int]:
    def work(first: int, end: int) -> tuple[int, tuple[np.ndarray, int]]:
        steps = new_steps(period)
        found = _table_for(np.empty(min(len(steps.codes) * (end - first), 2 * MOST_STEPS - 1), np.int64))
        done, total, count = _reach(period, keys[first:end], steps, found)
        if done == TOO_MANY:
            raise TooLarge("too many of its activities can move at once")
        return first + done, (found.keys[:count].copy(), total)

    parts, size, steps = [np.zeros(0, np.int64)], 0, 0
    for part, total in effort.sweep([*range(0, len(keys), 4096), len(keys)], work):
        parts.append(part)
        size, steps = size + part.nbytes, steps + total
        # Joining and sorting take copies.
        effort.require(4 * size)
    found = np.sort(np.concatenate(parts))
    return found[np.diff(found, prepend=-1) != 0], steps


def estimated_steps(periods: Sequence[Period], effort: Effort) -> float:
    """Draw steps a move at a time, and average the products of the numbers of choices on the way."""
    random, total = np.random.default_rng(0), 0.0
    for period in periods:
        effort.check()
        moves, weights, first_link = period.moves, np.ones(_SAMPLES), 0
        drawn: list[np.ndarray] = []
        ends = [*period.activities["first_move"][1:], len(moves.exists)]
        for activity, end in zip(period.activities, ends, strict=False):
            rows = np.arange(activity["first_move"], end)
            allowed = np.tile(moves.exists[rows], (_SAMPLES, 1))
            for before, from_end, to_end, table in period.links[first_link : activity["end_of_links"]]:
                least = period.least[table, moves.earliest[drawn[before], from_end]]
                allowed &= least[:, None] <= moves.latest[rows, to_end]
            weights *= allowed.sum(axis=1)
            drawn.append(rows[(allowed * random.random(allowed.shape)).argmax(axis=1)])
            first_link = activity["end_of_links"]
        if drawn and len(period.meters):
            uses = moves.amounts[drawn].sum(axis=0)[:, period.first_use :][:, : len(period.meters)]
            weights *= (uses <= period.meters["most"]).all(axis=1)
        total += weights.mean()
    return total
