"""What the reports of one result share, each worked out once."""

from functools import cached_property
from typing import TYPE_CHECKING

from levelot.model._modes import with_room_as_given
from levelot.model._plan import early_start_schedule, schedule_of
from levelot.model._project import periods_past
from levelot.results._cost_lines import CostLines, cost_lines
from levelot.results._crews import Crew, crews
from levelot.results._dates import Dates
from levelot.results._placements import Placement, placements
from levelot.results._record import RunRecord
from levelot.results._resource_gains import ResourceGain, resource_gains
from levelot.results._spending import cumulative_cost
from levelot.results._staffing import Week, has_hiring_plan, hiring_plan
from levelot.results._views import MaterialProfile, Purchase, ResourceProfile, profiles_beside, purchases

if TYPE_CHECKING:
    from levelot.results._reasons import Reason, Reasons

# How many activities a report puts back, so that saving one takes seconds whatever the project.
_REPORT_EFFORT = 20_000


class PlanView:
    def __init__(self, result: RunRecord) -> None:
        self.result, self.project, self.plan = result, result.project, result.plan
        self.dates = Dates(result.project)
        self.periods_past = periods_past(result.project)

    @cached_property
    def placed(self) -> list[Placement]:
        return placements(self.project, schedule_of(self.project, self.plan))

    @cached_property
    def last_work(self) -> int:
        """The last period in which anybody works. A milestone may come later."""
        return max((one.finish for one in self.placed if one.segments), default=0)

    @cached_property
    def placed_early(self) -> dict[str, Placement]:
        """By id, at the early start."""
        project = with_room_as_given(self.project)
        return {one.activity.id: one for one in placements(project, early_start_schedule(project))}

    @cached_property
    def hiring(self) -> list[Week]:
        schedule = schedule_of(self.project, self.plan)
        return list(hiring_plan(self.project, schedule)) if has_hiring_plan(self.project) else []

    @cached_property
    def spending(self) -> tuple[list[float], list[float]]:
        """The early start's cumulative cost and the plan's, up to the end of the longer."""
        early = cumulative_cost(with_room_as_given(self.project), self.result.early_start)
        plan = cumulative_cost(self.project, self.plan)
        return early, plan + plan[-1:] * (len(early) - len(plan))

    @cached_property
    def reasons(self) -> dict[str, "Reason"]:
        """By id, for the activities that are moved or split, as far as a report has time for them."""
        return {reason.id: reason for reason in self.reasons_within(_REPORT_EFFORT)}

    def reasons_within(self, effort: float) -> "Reasons":
        from levelot.results._reasons import Reasons

        return Reasons(self.project, self.plan, self.placed, effort)

    @cached_property
    def costs(self) -> CostLines:
        return cost_lines(self.result)

    @cached_property
    def orders(self) -> list[Purchase]:
        return purchases(self.project, self.plan)

    @cached_property
    def crews(self) -> list[Crew]:
        return crews(self.project, self.placed, self.plan.follows)

    @cached_property
    def periods_settled(self) -> int:
        """The periods that gains leave out: those before the data date, if no plan can change them."""
        if not 0 < self.periods_past < self.project.horizon:
            return 0
        open_work = (one for one in self.placed if one.segments and not one.activity.progress)
        return self.periods_past if all(one.window.es > self.periods_past for one in open_work) else 0

    @cached_property
    def gains(self) -> list[ResourceGain]:
        return resource_gains(self.result, self.resources, self.periods_settled)

    @property
    def resources(self) -> list[ResourceProfile]:
        return self._profiles[0]

    @property
    def materials(self) -> list[MaterialProfile]:
        return self._profiles[1]

    @cached_property
    def stock_of(self) -> dict[str, list[float]]:
        return {profile.material.id: profile.stock for profile in self.materials}

    @cached_property
    def _profiles(self) -> tuple[list[ResourceProfile], list[MaterialProfile]]:
        return profiles_beside(self.project, self.plan, self.result.early_start)
