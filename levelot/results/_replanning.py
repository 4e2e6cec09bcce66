"""What moved since an earlier plan, and what that gained, in the words that every report uses."""

from datetime import date

from levelot.model._errors import some
from levelot.model._stand_ins import may_hold_stand_ins
from levelot.results._dates import written
from levelot.results._moves_since import Move, MovesSince
from levelot.results._record import RunRecord
from levelot.results._words import counted, number, percentage, printable


def replanning_findings(result: RunRecord) -> list[tuple[str, str]]:
    if not (since := result.replanned):
        return []
    found = [("Re-plan", _account(since)), ("Gain by moving", _gain(result, since))]
    if since.frozen:
        moved = [move.id for move in since.moves if move.frozen]
        fate = f"{len(moved):,} had to move: {printable(some(moved))}" if moved else "none moved"
        found.append(("Frozen", f"{counted(since.frozen, 'activity')}; {fate}"))
    return found


def by_weight(since: MovesSince) -> list[Move]:
    """Frozen work that had to move comes first, and then the furthest moves."""
    return sorted(since.moves, key=lambda move: (not move.frozen, -abs(move.shift)))


def reason(move: Move) -> str:
    return ("frozen, but " if move.frozen else "") + ("forced" if move.forced else "for leveling")


def when(start: date | int) -> str:
    return written(start) if isinstance(start, date) else str(start)


def _account(since: MovesSince) -> str:
    forced = sum(move.forced for move in since.moves)
    text = f"{len(since.moves):,} of {since.compared:,} starts moved since the earlier plan"
    text += f", {forced:,} forced by links, dates or limits" if forced else ""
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
