"""What a re-plan changed since the earlier plan, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from levelot.model._costs import Cost
from levelot.model._plan import Segment
from levelot.model._terms import Delivery


@dataclass(frozen=True, kw_only=True)
class Move:
    """An activity that has not started, and is now planned to start at another time.

    The times are days, or moments if periods are hours, or periods in a project without dates. `shift` counts
    periods of the activity's own calendar, and is negative for sooner. It is `forced` if a link, date or
    limit rules out its earlier start, and `frozen` if the run was to leave it alone.
    """

    id: str
    earlier_start: date | int
    start: date | int
    shift: int
    forced: bool
    frozen: bool
    # The material whose delivery it waits for, if any.
    waits_for: str = ""


class OrderChange(NamedTuple):
    """An order in the earlier plan and now, or None where there is none. Periods are this project's.

    For one that `is_placed`, `now` has the period to ask the supplier for.
    """

    material: str
    then: Delivery | None
    now: Delivery | None
    is_placed: bool = False


@dataclass(frozen=True, kw_only=True)
class MovesSince:
    """`compared` counts the activities of both plans that have not started, milestones left out.

    `carried_cost` is that of the earlier plan with only the moves that links and dates force. It is the
    yardstick of the gain, unless that plan breaks a limit.
    """

    moves: Sequence[Move]
    compared: int
    added: Sequence[str]
    gone: Sequence[str]
    frozen: int
    carried_cost: Cost
    carried_fits: bool
    gain: float | None
    # In this project's periods: the earlier plan's work, by id, and the last period in which it had any.
    earlier_segments: Mapping[str, Sequence[Segment]] = field(default_factory=dict, repr=False)
    earlier_finish: int | None = None
    orders: Sequence[OrderChange] = ()
