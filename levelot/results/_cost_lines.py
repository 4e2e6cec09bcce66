"""A plan's cost beside the early-start plan's: by part, and with default costs kept apart from money."""

import math
from dataclasses import replace
from typing import NamedTuple

from levelot.checking._check import check
from levelot.model._costs import cost_parts
from levelot.model._modes import with_room_as_given
from levelot.model._stand_ins import shares_a_part, standing_in, without_stand_ins
from levelot.results._record import RunRecord
from levelot.results._views import without_noise


class CostLine(NamedTuple):
    part: str
    early_start: float
    plan: float

    @property
    def saving(self) -> float:
        return without_noise(self.early_start - self.plan)


class CostLines(NamedTuple):
    """`own` and `default` add up to `total`. `default_parts` are the parts of `default` that are not 0."""

    parts: list[CostLine]
    default_parts: list[CostLine]
    own: CostLine
    default: CostLine
    total: CostLine

    @property
    def is_mixed(self) -> bool:
        return bool(self.default_parts and (self.own.early_start or self.own.plan))

    @property
    def rows(self) -> list[CostLine]:
        return [*self.parts, *([self.own, self.default] if self.is_mixed else []), self.total]


def cost_lines(result: RunRecord) -> CostLines:
    early, plan = result.early_start.cost, result.cost
    *parts, total = (
        CostLine(part, getattr(early, part), getattr(plan, part))
        for part in (*cost_parts(result.project), "total")
    )
    defaults = [line for line in _default_parts(result, parts) if line.early_start or line.plan]
    default = CostLine("default costs", sum(x.early_start for x in defaults), sum(x.plan for x in defaults))
    return CostLines(parts, defaults, _less(total, default)._replace(part="own costs"), default, total)


def _default_parts(result: RunRecord, parts: list[CostLine]) -> list[CostLine]:
    standing = standing_in(result.project)
    lines = [line for line in parts if line.part in standing]
    if not shares_a_part(result.project):
        return lines
    own = without_stand_ins(result.project)
    # With the project's own options, the check repeats no change that would bring a default back.
    early, plan = (
        check(project, replace(p, options=project.options)).cost
        for project, p in ((with_room_as_given(own), result.early_start), (own, result.plan))
    )
    return [_less(x, CostLine(x.part, getattr(early, x.part), getattr(plan, x.part))) for x in lines]


def _less(whole: CostLine, share: CostLine) -> CostLine:
    def rest(total: float, part: float) -> float:
        # Each of the two is rounded, so a speck may be left where they are the same.
        return 0 if math.isclose(total, part, rel_tol=1e-11) else without_noise(total - part)

    return CostLine(whole.part, rest(whole.early_start, share.early_start), rest(whole.plan, share.plan))
