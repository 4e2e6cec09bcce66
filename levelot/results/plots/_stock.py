"""A material's deliveries, use and stock by period."""

import numpy as np
from matplotlib.axes import Axes

from levelot.results._record import RunRecord
from levelot.results._views import profiles_beside
from levelot.results._words import labelled
from levelot.results.plots import _axes
from levelot.results.plots._figure import label


def plot_stock(result: RunRecord, material: str | None, ax: Axes | None) -> Axes:
    project = result.project
    place = _axes.place_of(material, [each.id for each in project.materials], "material")
    profile = profiles_beside(project, result.plan, result.early_start)[1][place]
    edges, ax = _axes.period_edges(project), _axes.given_or_new(ax)

    ax.stairs(profile.stock, edges, fill=True, color=_axes.PLAN, alpha=0.45, label="Stock left")
    ax.stairs(profile.use, edges, color="black", linewidth=1.1, label="Use")
    if len(deliveries := np.flatnonzero(profile.delivered)):
        quantities = np.array(profile.delivered)[deliveries]
        ax.vlines(deliveries + 1, 0, quantities, color=_axes.ALERT, linewidth=1)
        ax.plot(deliveries + 1, quantities, "v", color=_axes.ALERT, markersize=5, label="Delivery")
    if profile.material.max_stock is not None:
        ax.axhline(profile.material.max_stock, color="black", linestyle="--", linewidth=1, label="Limit")
    ax.set_ylabel(label(profile.material.unit or "Quantity"))
    _axes.plain_figures(ax)
    _axes.time_axis(ax, project)
    _axes.title_and_legend(ax, label(labelled(profile.material.id, profile.material.name)))
    return ax
