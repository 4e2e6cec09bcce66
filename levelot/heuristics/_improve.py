"""From a project and some schedules to start from, to the best schedule that a heuristic finds."""

from collections.abc import Sequence
from importlib import import_module

import numpy as np

from levelot.encodings._network import Network, build_network, has_options, total_floats
from levelot.encodings._repair import repair
from levelot.encodings._spans import early_spans, late_spans, narrowed, options_in, schedule_from, spans_from
from levelot.evaluation._cost_data import CostData, build_cost_data
from levelot.evaluation._postings import new_account
from levelot.evaluation._pricing import price_spans
from levelot.heuristics._candidate import Candidate
from levelot.heuristics._control import Control
from levelot.heuristics._core import Core
from levelot.heuristics._parameters import Parameters
from levelot.heuristics._portfolio import run_method
from levelot.heuristics._search import Search
from levelot.heuristics._steering import Anchors, steering_for
from levelot.heuristics._team import Team
from levelot.heuristics._worker import Anneal, Stage, Worker
from levelot.heuristics.anneal._descents import advance_all, make_strict
from levelot.heuristics.anneal._walker import new_walker
from levelot.model._items import Activity, Mode
from levelot.model._plan import Schedule
from levelot.model._project import Project

# Up to this many periods of lot sizing in a pass, and periods in all, each trial sizes the orders afresh.
# Beyond, only one that passes with the deliveries where they are does.
_MOST_SIZING, _LONGEST_SIZED = 3e7, 20_000


def load_kernels(method: str) -> None:
    """Compile or load the search and import its libraries, so that no time limit pays for it."""
    project = Project([Activity("a", 1, modes=[Mode(2)])], deadline=2)
    network = build_network(project)
    data, spans = build_cost_data(project, network), spans_from(network, [[(1, 1)]])
    mates = [spans] * (method in ("auto", "ga"))
    Worker(network, data, np.zeros(1, np.uint8)).anneal(Anneal(spans, [Stage(1.0, 1.0, 1)], 0, mates=mates))
    repair(network, spans)
    advanced(network, data, spans)
    if method in ("auto", "pso-sa"):
        import_module("levelot.heuristics._swarm")


def improve(
    project: Project,
    starts: Sequence[Schedule],
    method: str,
    control: Control,
    parameters: Parameters,
    sequential: bool = False,
    anchors: Anchors | None = None,
) -> Schedule:
    """The result is no worse than the early start, the late start or any of `starts`.

    Nothing in it waits that could start sooner at the same cost.
    """
    network = build_network(project)
    data, true_data, weight = steering_for(project, network, sequential, anchors)
    core = Core(project, network, data)
    true_account = None if data is true_data and core.is_exact else new_account(true_data)

    def true_cost(candidate: Candidate) -> float:
        if true_account is None:
            return candidate.cost
        return price_spans(network, true_data, true_account, core.whole_of(candidate.spans))[1]

    def record(candidate: Candidate) -> None:
        if not candidate.breach:
            control.record(true_cost(candidate))

    with Team(control) as team:
        search = Search(core.network, core.data, team, control, parameters)
        for spans in (early_spans(network), late_spans(network), *(spans_from(network, s) for s in starts)):
            search.price(core.part_of(spans))
        control.start()
        record(search.best)
        search.on_improvement, search.true_cost = record, true_cost
        if search.movable_count and (search.scale or search.best.breach):
            run_method(search, method, weight)
        else:
            control.converged = True
    best = core.whole_of(search.best.spans)
    # The workers' memory is free for the last pass.
    del search
    return schedule_from(network, advanced(network, data, best))


def without_needless_delay(
    project: Project, schedule: Schedule, anchors: Anchors | None = None, sequential: bool = False
) -> Schedule:
    network = build_network(project)
    data = steering_for(project, network, sequential, anchors).data
    return schedule_from(network, advanced(network, data, spans_from(network, schedule)))


def advanced(network: Network, data: CostData, spans: np.ndarray) -> np.ndarray:
    """Work that uses nothing goes first, being in link order, and so makes way for what waits behind it."""
    if has_options(network):
        network, data = _in_own_modes(network, data, spans)
    walker = new_walker(network, data, np.zeros(1, np.uint8))
    cost = price_spans(network, data, walker.account, spans)[1]
    materials = np.minimum(data.modes["pieces_end"] - data.modes["demands"], len(data.supplies))
    sizing = float(total_floats(network) @ materials.astype(float)) * network.horizon
    is_small = sizing <= _MOST_SIZING and network.horizon <= _LONGEST_SIZED
    make_strict(walker, cost, is_small)
    walker.kept[:], walker.log["most_saving"] = spans, np.inf if is_small else -np.inf
    while advance_all(walker, 1e-13 * abs(cost) + 1e-300):
        pass
    # What steers idle crews is not quite their cost.
    is_dearer = len(data.idlers) and price_spans(network, data, walker.account, walker.kept)[1] > cost * (
        1 + 1e-12
    )
    return spans if is_dearer else walker.kept


def _in_own_modes(network: Network, data: CostData, spans: np.ndarray) -> tuple[Network, CostData]:
    """With no other options than those of the spans."""
    activities, modes = narrowed(network, spans).activities, data.modes[options_in(network, spans)]
    activities["floor"], activities["ceiling"] = activities["earliest"], activities["latest"]
    activities["options"], activities["others"] = np.arange(len(activities)), 0
    return network._replace(activities=activities, options=activities, may_stray=False), data._replace(
        modes=modes
    )
