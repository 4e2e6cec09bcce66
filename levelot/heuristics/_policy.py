"""All that a search decides from the size of the project and the moves that it can afford.

`activities` is always the number that can move.
"""

import math

import numpy as np

# The first cooling takes this part of the moves, but no more than a fixed number and some for each activity.
_FIRST_SHARE, _FIRST_MOVES, _FIRST_MOVES_EACH = 0.04, 20_000, 100
# The pilot warms at most so many activities, and is left out if it would take more than its part of the
# moves.
PILOT_ACTIVITIES, _PILOT_SHARE = 400, 0.04
_READING_MOVES, _READING_MOVES_EACH = 300, 4
# Up to so many activities, a hot walk takes a part of the moves, which shrinks from 4 activities on.
_FEW_ACTIVITIES, _WANDER_SHARE, _MOST_WANDER_MOVES, _TINY = 12, 0.25, 1e6, 4
# In moves over activities to the fourth power: where all anneals may be thorough.
_PLENTY = 15
# The GA founds its own population when the moves exceed this part of the activities to the fifth power.
_AMPLE = 0.03
_MOST_THOROUGH_SHARE = 0.2
_LEAST_SPLITTING_SHARE, _SPLITTING_GROWTH = 0.15, 6
# Replicas grow with the root of the moves for each activity, counted in these. They fall with a power of the
# activities from some size on, since the larger the project, the less they differ in cost.
_REPLICA_MOVES_EACH, _FEWER_REPLICAS_FROM, _REPLICA_FALL = 500, 120, 0.55
_FEWEST_REPLICAS, _MOST_REPLICAS = 2, 48
# One plan is shared out only if each core gets so many activities, and a stretch of so many durations.
_SHARE_ACTIVITIES, _SHARE_DURATIONS = 100, 4
# The part of auto's time in which annealing runs alone: when the moves are ample, and else by the activities.
SHORT_OPENING, _OPENING = 0.05, ((130, 300, 500), (0.7, 0.92, 1.0))
# Past this many moves for each pair of activities, or fewer below 20 activities, starting again pays more.
_CYCLE_PER_PAIR, _FULL_CYCLE_FROM = 20_000, 20
_EXACT_DELAY_UP_TO = 40
_MENDED_BELOW = 40
# The parts of the moves that the coolings of a trial for convergence take.
_CONVERGENCE_SHARES, _LEAST_TRIAL_MOVES_EACH = (0.025,) * 20, 3000


def first_cooling_moves(activities: int, moves: float, jobs: int) -> float:
    return min(_FIRST_SHARE * moves / jobs, _FIRST_MOVES + _FIRST_MOVES_EACH * activities)


def pilot_reading_moves(activities: int, moves: float, readings: int) -> int:
    """For each of all cores' `readings`. 0 when there is no time for a pilot."""
    each = _READING_MOVES + _READING_MOVES_EACH * min(activities, PILOT_ACTIVITIES)
    return each if readings * each < _PILOT_SHARE * moves else 0


def wander_moves(activities: int, moves: float) -> float:
    """A very small project has so few schedules that a hot walk meets even those in no wide valley."""
    if activities > _FEW_ACTIVITIES:
        return 0
    return min(_WANDER_SHARE * moves, _MOST_WANDER_MOVES) * min(_TINY / activities, 1)


def thorough_share(activities: int, moves: float) -> float:
    """Thorough anneals pay only where the quick ones would find the same plans over and over."""
    return min(moves / (_PLENTY * activities**4), _MOST_THOROUGH_SHARE + 2 / activities)


def splitting_share(split: int, activities: int, smallness: float) -> float:
    """Of the anneals, those that look hard for splits: the more, the more activities the best plan splits."""
    return max(_LEAST_SPLITTING_SHARE, smallness**3, _SPLITTING_GROWTH * split / max(activities, 1))


def is_ample(activities: int, moves: float) -> bool:
    """Replicas end up much alike, so with time to spare the GA does better to found a varied population."""
    return moves > _AMPLE * activities**5


def is_too_large_to_mend(activities: int) -> bool:
    """Whether a child's brief anneal seldom gets it back within limits that bind."""
    return activities >= _MENDED_BELOW


def opening(activities: int) -> float:
    """The larger the project, the less a child's brief anneal can mend."""
    return float(np.interp(activities, *_OPENING))


def cycle_count(activities: int, moves: float) -> int:
    longest = _CYCLE_PER_PAIR * activities**2 * min(activities, _FULL_CYCLE_FROM) / _FULL_CYCLE_FROM
    return max(round(moves / longest), 1)


def replica_count(durations: np.ndarray, horizon: int, moves: float, jobs: int) -> int:
    """1 when all cores do better to share out one plan."""
    activities = len(durations)
    affordable = math.sqrt(moves / activities / _REPLICA_MOVES_EACH)
    affordable *= min(_FEWER_REPLICAS_FROM / activities, 1) ** _REPLICA_FALL
    can_share = (
        activities >= _SHARE_ACTIVITIES * jobs and _SHARE_DURATIONS * jobs * durations.mean() < horizon
    )
    if affordable < _FEWEST_REPLICAS and (jobs == 1 or can_share):
        return 1
    return in_whole_rounds(affordable, jobs, 1, _MOST_REPLICAS)


def in_whole_rounds(count: float, jobs: int, least: int, most: int) -> int:
    """`count`, within bounds, as a number of tasks that keeps every core busy."""
    return jobs * math.ceil(min(max(count, least), most) / jobs)


def may_estimate_delay(activities: int) -> bool:
    """Whether idle work with a delay cost may leave the search, which then only estimates that cost."""
    return activities > _EXACT_DELAY_UP_TO


def convergence_shares(activities: int, moves: float) -> tuple[float, ...]:
    """Nothing if the coolings would be too short to tell."""
    return (
        _CONVERGENCE_SHARES if _CONVERGENCE_SHARES[0] * moves >= _LEAST_TRIAL_MOVES_EACH * activities else ()
    )
