"""What a run returns."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from levelot.results import _notebook, _summary, _tables
from levelot.results._record import Generation, Progress, RunRecord

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True)
class Result(RunRecord):
    """A checked plan for `project`, which is the project as the run's options changed it.

    Attributes:
        early_start: every activity at its earliest, with the best orders for that.
        history: the seconds, iterations and cost at each improvement, and at the end.
        generations: a population's `best` and `mean` cost after each round, and its `diversity`: the share of
            the activities with float that two members start differently.
        stopped_by: "time limit", "iterations", "target", "stagnation", "callback", "convergence", "proof" or
            "interrupt".
        notes: what the run assumed or ignored.
        proven_infeasible: for an overloaded plan, whether it is proven that none fits.
        workable_deadline: for an overloaded plan, a deadline at which one was found to fit.
        risk: how the plan fares when durations vary, after a run with `spread`.
        replanned: what moved since the earlier plan, after a run with `replan`.

    Each plot draws on `ax`, or else on a new pyplot figure, and returns the axes.
    """

    def summary(self) -> str:
        """The cost by part beside the early-start plan's, the saving and the status, as plain text."""
        return _summary.summary(self)

    def schedule_table(self) -> pandas.DataFrame:
        """A row for each activity: its periods, dates and segments, and its shift from the early start."""
        return _tables.schedule_rows(self).frame()

    def order_table(self) -> pandas.DataFrame:
        """A row for each order, with when to place it and when it is delivered."""
        return _tables.order_rows(self).frame()

    def resource_table(self) -> pandas.DataFrame:
        """A row for each resource: its peak, and the units taken on or released, beside the early start's."""
        return _tables.resource_rows(self).frame()

    def hiring_table(self) -> pandas.DataFrame:
        """With modes or idle costs, a row for each resource and week: who comes, goes and is idle."""
        return _tables.hiring_rows(self).frame()

    def spending_table(self) -> pandas.DataFrame:
        """A row for each period: the cumulative cost without default costs, beside the early start's."""
        return _tables.spending_rows(self).frame()

    def crew_table(self) -> pandas.DataFrame:
        """A row for each step of each crew's sequence of work. It is empty without crew links."""
        return _tables.crew_rows(self).frame()

    def profile_table(self) -> pandas.DataFrame:
        """A row for each resource or material and period: use, capacity, deliveries and stock."""
        return _tables.long_profile_rows(self).frame()

    def move_table(self) -> pandas.DataFrame:
        """A row for each activity that changed, came or went since the earlier plan of a re-plan."""
        return _tables.move_rows(self).frame()

    def reason_table(self) -> pandas.DataFrame:
        """A row for each activity that starts after its early start or is split, with why it is."""
        return _tables.reason_rows(self).frame().astype({"amount": float})

    def history_table(self) -> pandas.DataFrame:
        """A row for each entry of `history`."""
        return _tables.Table(list(Progress._fields), [list(entry) for entry in self.history]).frame()

    def generation_table(self) -> pandas.DataFrame:
        """A row for each entry of `generations`."""
        return _tables.Table(list(Generation._fields), [list(entry) for entry in self.generations]).frame()

    def plot_gantt(self, ax: Axes | None = None, *, activities: Iterable[str] | None = None) -> Axes:
        """The segments and the window of every activity, or of those whose ids are given."""
        from levelot.results.plots._gantt import plot_gantt

        return plot_gantt(self, ax, activities)

    def plot_profile(self, resource: str | None = None, ax: Axes | None = None) -> Axes:
        """A resource's use, beside the early start's and the capacity. By default the first resource."""
        from levelot.results.plots._profile import plot_profile

        return plot_profile(self, resource, ax)

    def plot_stock(self, material: str | None = None, ax: Axes | None = None) -> Axes:
        """A material's deliveries, use and stock. By default the first material."""
        from levelot.results.plots._stock import plot_stock

        return plot_stock(self, material, ax)

    def plot_convergence(
        self, ax: Axes | None = None, *, by: str = "seconds", label: str | None = None
    ) -> Axes:
        """The best cost `by` "seconds" or "iterations". Several results can share the axes."""
        from levelot.results.plots._convergence import plot_convergence

        return plot_convergence(self, ax, by, label)

    def plot_generations(self, ax: Axes | None = None, *, method: str | None = None) -> Axes:
        """Best, mean and diversity by generation. Of several methods, by default the one with the most."""
        from levelot.results.plots._generations import plot_generations

        return plot_generations(self, ax, method)

    def _repr_html_(self) -> str:
        return _notebook.notebook_html(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self.summary())
