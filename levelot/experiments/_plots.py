"""Figures of the tables that `compare` and `sweep` return."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from levelot.experiments._references import with_one_reference
from levelot.experiments._statistics import summary
from levelot.experiments._style import legend, name_axes, panels, series_style
from levelot.model._costs import ALL_PARTS
from levelot.model._errors import InputError, shown
from levelot.results._record import Progress
from levelot.results.plots._figure import label

_MOST_PANELS = 12
# Where each logarithmic axis begins, at the earliest.
_FIRST_STEP = {"seconds": 1e-3, "iterations": 1}
_GAP_TICKS = (-100, -30, -10, -3, -1, 0, 0.5, 1, 3, 10, 30, 100, 300, 1000)


def plot_gaps(runs: pd.DataFrame, *, by: str = "project") -> Figure:
    """A row for each project, with a mark for each run's gap and a bar at each method's mean.

    A cost above a reference of 0 has no gap in percent, and is marked at the right edge.
    `by="size"` draws each method's mean gap, and how often it reaches the reference, against the size.
    """
    runs = with_one_reference(runs)
    if by != "project":
        return _plot_by_size(runs, summary(runs, by=by))
    methods, projects = list(runs["method"].unique()), runs.groupby("project", sort=False)
    figure, (ax,) = panels(1, height=min(60, 0.8 + len(projects) * (0.25 + 0.13 * len(methods))))
    for row, (_, project) in enumerate(projects):
        for number, method in enumerate(methods):
            gaps = project.loc[project["method"] == method, "gap_percent"].dropna()
            place = row + 0.8 * ((number + 0.5) / len(methods) - 0.5)
            style = series_style(number, linestyle="", fillstyle="none", markersize=5)
            ax.plot(gaps, [place] * len(gaps), **style)
            if beyond := np.isinf(gaps).sum():
                edge = ax.get_yaxis_transform()
                ax.plot([1], [place], transform=edge, clip_on=False, **style)
                ax.text(0.98, place, f"{beyond} above 0", transform=edge, ha="right", va="center", fontsize=7)
            ax.plot([gaps.mean()], [place], marker="|", markersize=9, color="black")
    names = [f"{label(name)}\n({group['against'].iloc[0] or 'no plan'})" for name, group in projects]
    ax.set_yticks(range(len(names)), names)
    ax.set_yticks(np.arange(len(names) - 1) + 0.5, minor=True)
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.grid(False, axis="y")
    ax.grid(True, axis="y", which="minor", color="0.8")
    ax.tick_params(axis="y", which="both", length=0)
    ax.axvline(0, color="0.5", linewidth=0.8, zorder=1)
    name_axes(ax, x="Gap to the reference (%)")
    marks = [Line2D([], [], **series_style(n, linestyle="", fillstyle="none")) for n in range(len(methods))]
    legend(
        figure, [*marks, Line2D([], [], marker="|", color="black", linestyle="")], [*_flagged(runs), "mean"]
    )
    return figure


def _plot_by_size(runs: pd.DataFrame, table: pd.DataFrame) -> Figure:
    figure, (gaps, hits) = panels(2)
    table = table[table["activities"] != "all"].astype({"activities": int})
    for number, method in enumerate(runs["method"].unique()):
        own, style = table[table["method"] == method], series_style(number, fillstyle="none", clip_on=False)
        gaps.plot(own["activities"], own["gap_percent"], **style)
        hits.plot(own["activities"], own["reached_percent"], **style)
    _scale_gaps(gaps)
    hits.set_ylim(0, 100)
    kinds = set(runs["against"]) - {""}
    reference = kinds.pop() if len(kinds) == 1 else "reference"
    name_axes(gaps, "Activities", f"Mean gap to the {reference} (%)")
    name_axes(hits, "Activities", "Runs that reach it (%)")
    for ax in (gaps, hits):
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    legend(figure, list(hits.lines), _flagged(runs))
    return figure


def _scale_gaps(ax: Axes) -> None:
    """Even up to 1%, and logarithmic from there."""
    ax.set_yscale("symlog", linthresh=1, linscale=0.7)
    ax.set_yticks(_GAP_TICKS)
    ax.set_ylim(min(ax.dataLim.y0 * 1.1, 0) - 0.05, max(ax.dataLim.y1 * 1.2, 1))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def _flagged(runs: pd.DataFrame) -> list[str]:
    """Each method's name, with what its marks or its curve do not show."""
    names = []
    for method, own in runs.groupby("method", sort=False):
        counts = {"no plan": own["gap_percent"].isna().sum(), "late": np.sum(own.get("late", 0))}
        flags = ", ".join(f"{flag}: {count} of {len(own)}" for flag, count in counts.items() if count)
        names.append(f"{method} ({flags})" if flags else str(method))
    return names


def plot_convergence(runs: pd.DataFrame, *, by: str = "seconds") -> Figure:
    """The median gap `by` "seconds" or "iterations", in a band from the best run to the worst.

    Each project has a panel. More than 12 share one. Where the reference is 0, the cost itself is drawn.
    Iterations are evaluations, but for the tuned methods, whose curves are marked as counting moves.
    """
    if by not in _FIRST_STEP:
        raise InputError(f"by is {shown(by)}; it must be 'seconds' or 'iterations'")
    runs = with_one_reference(runs)
    methods, names = list(runs["method"].unique()), _flagged(runs)
    groups = [(label(name), group) for name, group in runs.groupby("project", sort=False)]
    if len(groups) > _MOST_PANELS:
        measurable = runs[runs["reference"] > 0]
        groups = [(f"{measurable['project'].nunique()} of {len(groups)} projects", measurable)]
    figure, axes = panels(len(groups), height=2.6 if len(groups) > 1 else 3.2)
    drawn = set()
    for ax, (name, group) in zip(axes, groups, strict=True):
        in_percent, fitting = not (group["reference"] == 0).any(), group[group["gap_percent"].notna()]
        for number, method in enumerate(methods):
            if _draw_curve(ax, fitting[fitting["method"] == method], by, in_percent, series_style(number)):
                drawn.add(method)
        _scale_convergence(ax, in_percent)
        kinds = set(group["against"]) - {""}
        gap = f"Gap to {kinds.pop() if len(kinds) == 1 else 'the reference'} (%)"
        name_axes(ax, by.capitalize(), gap if in_percent else "Cost", name)
    names = [name + ": no curve" * (method not in drawn) for method, name in zip(methods, names, strict=True)]
    if by == "iterations" and "evaluations" in runs and runs["evaluations"].notna().any():
        moving = drawn - set(runs.loc[runs["evaluations"].notna(), "method"])
        names = [name + ", in moves" * (m in moving) for m, name in zip(methods, names, strict=True)]
        for ax in axes[: len(groups)]:
            ax.set_xlabel("Evaluations")
    legend(figure, [Line2D([], [], **series_style(number)) for number in range(len(methods))], names)
    return figure


def _draw_curve(ax: Axes, runs: pd.DataFrame, by: str, in_percent: bool, style: dict[str, Any]) -> bool:
    """Returns whether there was anything to draw. The exact method counts no iterations."""
    histories = [_history(run)[:, [Progress._fields.index(by), 2]] for run in runs.itertuples()]
    if not histories or (by == "iterations" and not any(history[-1, 0] for history in histories)):
        return False
    # The curve starts when every run has a plan.
    first = max(_FIRST_STEP[by], *(history[0, 0] for history in histories))
    steps = np.geomspace(first, max(first, *(history[-1, 0] for history in histories)), 300)
    costs = np.array([h[np.searchsorted(h[:, 0], steps * (1 + 1e-9), "right") - 1, 1] for h in histories])
    gaps = 100 * (costs / runs["reference"].to_numpy()[:, None] - 1) if in_percent else costs
    ax.step(steps, np.median(gaps, axis=0), where="post", markevery=[-1], clip_on=False, **style)
    ax.fill_between(steps, gaps.min(0), gaps.max(0), step="post", color=style["color"], alpha=0.15, lw=0)
    return True


def _history(run: Any) -> np.ndarray:
    """Rows of seconds, iterations and cost. A method that ignores the spread has a mean only at the end."""
    seconds = max([run.seconds, *(step.seconds for step in run.history)])
    end = Progress(seconds, max((step.iterations for step in run.history), default=0), run.cost)
    ignores_spread = hasattr(run, "standard_error") and "spread" not in run.plan.options
    return np.array([end] if ignores_spread else [*run.history, end])


def _scale_convergence(ax: Axes, in_percent: bool) -> None:
    if not ax.lines:
        return
    ax.set_xscale("log")
    ax.set_xlim(10 ** np.floor(np.log10(ax.dataLim.x0)), max(ax.dataLim.x1 * 1.2, ax.dataLim.x0 * 10))
    if in_percent:
        _scale_gaps(ax)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        axis.set_minor_formatter(NullFormatter())


def plot_sweep(table: pd.DataFrame) -> Figure:
    """Cost against the first value swept: by part, or else a line for each setting of the other values.

    Below it are the numbers of splits and orders. A point with no plan that fits is marked with a cross.
    """
    swept = list(table.columns[: list(table.columns).index("total")])
    across, *others = [name for name in swept if table[name].nunique() > 1] or swept[:1]
    figure, (top, middle, bottom) = panels(3, columns=1, height=1.9)
    table = _with_positions(table, across, [top, middle, bottom])
    fits = table["status"].isin(["optimal", "feasible"])
    for name in table.columns.intersection(["total", *ALL_PARTS, "splits", "orders"]):
        table[name] = table[name].where(fits)
    if others:
        names = []
        for number, (values, group) in enumerate(table.groupby(others, sort=False)):
            names.append(", ".join(f"{name}={value}" for name, value in zip(others, values, strict=True)))
            for ax, column in ((top, "total"), (middle, "splits"), (bottom, "orders")):
                ax.plot(
                    *group.sort_values("position")[["position", column]].T.to_numpy(), **series_style(number)
                )
        handles = list(top.lines)
        name_axes(middle, y="Splits")
        name_axes(bottom, label(across), "Orders")
        middle.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    else:
        handles, names = _draw_parts(table.sort_values("position"), top, middle, bottom)
        name_axes(middle, y="Cost by part")
        name_axes(bottom, label(across), "Count")
    if not fits.all():
        missing = table.loc[~fits, "position"]
        handles += top.plot(missing, [0.04] * len(missing), "kx", transform=top.get_xaxis_transform())
        names.append("failed, or no plan that fits")
    bottom.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    name_axes(top, y="Mean cost" if "standard_error" in table else "Total cost")
    legend(figure, handles, names)
    figure.align_ylabels()
    return figure


def _draw_parts(table: pd.DataFrame, top: Axes, middle: Axes, bottom: Axes) -> tuple[list[Line2D], list[str]]:
    x, parts = table["position"], [part for part in ALL_PARTS if part in table and table[part].any()]
    handles = top.plot(x, table["total"], "ko-", markersize=4, linewidth=1.4)
    if "standard_error" in table:
        top.errorbar(x, table["total"], table["standard_error"], fmt="none", color="black", capsize=2)
    for part in parts:
        handles += middle.plot(x, table[part], **series_style(ALL_PARTS.index(part)))
    for count, part in (("splits", "split"), ("orders", "order")):
        bottom.plot(x, table[count], label=count, **series_style(ALL_PARTS.index(part)))
    bottom.legend(frameon=False, fontsize=8, ncols=2, loc="lower right", bbox_to_anchor=(1, 0.97))
    return handles, ["total", *parts]


def _with_positions(table: pd.DataFrame, across: str, axes: Sequence[Axes]) -> pd.DataFrame:
    """A copy with each point's place on the shared x axis. Values that are not numbers are evenly spaced."""
    for ax in axes[:-1]:
        ax.sharex(axes[-1])
        ax.tick_params(labelbottom=False)
    if all(str(value).endswith("%") for value in table[across]):
        axes[-1].xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}%"))
        return table.assign(position=[float(value[:-1]) for value in table[across]])
    if pd.api.types.is_numeric_dtype(table[across]):
        if pd.api.types.is_integer_dtype(table[across]):
            axes[-1].xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        return table.assign(position=table[across])
    positions, values = pd.factorize(table[across])
    axes[-1].set_xticks(range(len(values)), [label(value) for value in values], rotation=30, ha="right")
    return table.assign(position=positions)
