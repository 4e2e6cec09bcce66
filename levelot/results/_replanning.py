"""What changed since an earlier plan, and what that gained, in the words that every report uses."""

from datetime import date
from typing import NamedTuple

from levelot.model._errors import some
from levelot.model._stand_ins import may_hold_stand_ins
from levelot.results._dates import Dates, written
from levelot.results._moves_since import Move, MovesSince
from levelot.results._placements import Placement
from levelot.results._plan_view import PlanView
from levelot.results._record import RunRecord
from levelot.results._words import counted, number, percentage, printable


class Change(NamedTuple):
    """Work that has not begun, and that starts at another time, ends later or has more splits."""

    placed: Placement
    # None if its start stays.
    move: Move | None
    finish_shift: int
    new_splits: int

    @property
    def is_frozen_move(self) -> bool:
        return bool(self.move and self.move.frozen)

    @property
    def shift(self) -> int:
        return self.move.shift if self.move else 0

    def starts(self, dates: Dates) -> tuple[date | int, date | int]:
        """In the earlier plan, and now."""
        if self.move:
            return self.move.earlier_start, self.move.start
        start = self.placed.dates(dates)[0] if dates else self.placed.start
        return start, start

    @property
    def why(self) -> str:
        found = "same start"
        if self.move:
            found = "forced" if self.move.forced else "for leveling"
            if self.move.waits_for:
                found = f"waits for a delivery of {printable(self.move.waits_for)}"
            found = "frozen, but " * self.move.frozen + found
        return found + ", split" * bool(self.new_splits)

    @property
    def words(self) -> str:
        is_longer = self.finish_shift > max(self.shift, 0)
        return self.why + f", ends {self.finish_shift:,} later" * is_longer


def changes(view: PlanView) -> list[Change]:
    """Frozen work that had to move comes first, and then the largest changes."""
    if not (since := view.result.replanned):
        return []
    moves, found = {move.id: move for move in since.moves}, []
    for one in view.placed:
        move = moves.get(one.activity.id)
        change = Change(one, move, move.shift if move else 0, 0)
        if (earlier := since.earlier_segments.get(one.activity.id)) and not one.activity.progress:
            later = one.calendar.count(one.finish) - one.calendar.count(earlier[-1][1])
            change = change._replace(finish_shift=later, new_splits=max(len(one.segments) - len(earlier), 0))
        if change.move or change.finish_shift > 0 or change.new_splits:
            found.append(change)
    return sorted(found, key=lambda each: (not each.is_frozen_move, -max(abs(each.shift), each.finish_shift)))


def change_findings(view: PlanView) -> list[tuple[str, str]]:
    if not (since := view.result.replanned):
        return []
    found = [("Re-plan", _account(since, changes(view)))]
    if since.frozen:
        moved = [move.id for move in since.moves if move.frozen]
        fate = f"{len(moved):,} had to move: {printable(some(moved))}" if moved else "none moved"
        found.append(("Frozen", f"{counted(since.frozen, 'activity')}; {fate}"))
    return found


def gain_findings(result: RunRecord) -> list[tuple[str, str]]:
    return [("Gain by moving", _gain(result, result.replanned))] if result.replanned else []


def when(start: date | int) -> str:
    return written(start) if isinstance(start, date) else str(start)


def _account(since: MovesSince, changed: list[Change]) -> str:
    forced = sum(move.forced for move in since.moves)
    waits = any(move.waits_for for move in since.moves)
    split = sum(bool(each.new_splits) for each in changed)
    later = sum(each.finish_shift > 0 for each in changed if not each.move)
    why = f" ({forced:,} forced by links, dates{', deliveries' * waits} or limits)" * bool(forced)
    kinds = [
        (len(since.moves), f"{counted(len(since.moves), 'start')} moved{why}"),
        (split, f"{split:,} newly split"),
        (later, f"{later:,} ending later from the same start"),
    ]
    text = f"{len(changed):,} of {counted(since.compared, 'activity')} changed since the earlier plan"
    text += ": " * bool(changed) + ", ".join(words for count, words in kinds if count)
    others = [f"{len(ids):,} {what}" for ids, what in ((since.added, "added"), (since.gone, "gone")) if ids]
    return f"{text}; {' and '.join(others)}" if others else text


def _gain(result: RunRecord, since: MovesSince) -> str:
    yardstick = "the earlier plan with only the forced moves"
    if result.status == "overloaded":
        return "none is given, since this plan breaks the limits"
    if since.gain is None:
        return f"this plan keeps the limits, and {yardstick} does not"
    if abs(since.gain) <= 1e-9 * since.carried_cost.total:
        return f"none on {yardstick}"
    share = percentage(abs(since.gain), since.carried_cost.total)
    is_score = may_hold_stand_ins(result.project, since.carried_cost, result.cost)
    amount = f"{share} of the score" if is_score else f"{number(abs(since.gain))} ({share})"
    return f"{amount} on {yardstick}" if since.gain > 0 else f"none; a loss of {amount} on {yardstick}"
