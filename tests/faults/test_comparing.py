"""A comparison with a heuristic of one's own is fair, and so are the textbook methods that it meets."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from deap import tools

import levelot
from levelot import Activity, InputError, Project, Resource, experiments
from levelot.heuristics import PlainGA
from levelot.heuristics.plain._swarm import _Keys

THESIS = levelot.example("irlls-v")
# Both at once overload the crane.
CRANE = Project(
    [Activity(name, 2, uses={"crane": 1}) for name in "ab"],
    resources=[Resource("crane", capacity=1, acquire_cost=1)],
    deadline=4,
)
compare = partial(experiments.compare, jobs=1, seeds=2)


def idle(project, *, seed, time_limit, iterations):
    evaluator = levelot.Evaluator(project)
    return evaluator.plan(evaluator.encoding.early_start())


def spendthrift(project, *, seed, time_limit, iterations, priced=None):
    """It looks at neither limit."""
    evaluator, random = levelot.Evaluator(project), np.random.default_rng(seed)
    while True:
        candidates = evaluator.encoding.random(20, random)
        if priced is not None:
            priced.extend(candidates)
        try:
            costs = evaluator.price(candidates)
        except Exception:
            continue
        if costs.min() <= evaluator._standing[1]:
            yield evaluator.plan(candidates[costs.argmin()])


def test_an_evaluator_counts_every_cost_that_it_tells_but_the_best_again():
    evaluator = levelot.Evaluator(THESIS)
    candidates = evaluator.encoding.random(5, 0)
    costs = evaluator.price(candidates)
    evaluator.overload(candidates)
    best = evaluator.plan(candidates[costs.argmin()])
    assert (evaluator.evaluations, best.cost.total) == (5, costs.min())
    parts = evaluator.cost(candidates[costs.argmax()])
    assert evaluator.evaluations == 6
    assert parts.acquire + parts.release + parts.split + parts.order + parts.holding + parts.purchase == (
        costs.max()
    )


def test_a_heuristic_is_counted_drawn_and_held_to_its_budget():
    priced = []
    own = partial(spendthrift, priced=priced)
    runs = compare(THESIS, [own, "plain-sa", "sa"], seeds=1, iterations=205)
    assert runs["evaluations"].fillna(-1).tolist() == [205, 205, -1]
    assert runs["cost"][0] == levelot.Evaluator(THESIS).price(priced[:205]).min()
    assert any("sa is a move, and no evaluation" in note for note in runs.attrs["notes"])
    figure = experiments.plot_convergence(runs, by="iterations")
    assert [text.get_text() for text in figure.legends[0].texts] == [
        "spendthrift",
        "plain-sa",
        "sa, in moves",
    ]
    assert figure.axes[0].lines[0].get_xdata()[[0, -1]] == pytest.approx([20, 205])


def test_the_time_limit_ends_it_too():
    assert compare(THESIS, [spendthrift], seeds=1, time_limit=0.02)["status"].tolist() == ["feasible"]


def test_joined_tables_have_one_reference():
    project = experiments.generate(30)
    tables = [compare(project, [method], seeds=6, iterations=2000) for method in ("sa", idle)]
    runs = pd.concat(tables)
    assert experiments.summary(runs)["reference"].tolist() == [tables[0]["cost"].min()] * 2
    assert experiments.paired_tests(runs).loc[0, ["method", "wins", "losses"]].tolist() == ["sa", 6, 0]
    given = compare(project, [idle], seeds=[9], iterations=1, reference={project.name: 100})
    assert set(experiments.summary(pd.concat([runs, given]))["reference"]) == {100}


def test_a_saved_comparison_loads_with_its_histories_and_plots(tmp_path):
    runs = compare({"a": THESIS, "b": CRANE}, [idle, "plain-sa", len], iterations=200, reference={"a": 0})
    experiments.save(runs, tmp_path / "runs.json")
    again = experiments.load(tmp_path / "runs.json")
    pd.testing.assert_frame_equal(again, runs)
    assert again.attrs == runs.attrs
    assert experiments.plot_convergence(again, by="iterations").axes[0].lines
    levelot.write(THESIS, tmp_path / "project.json")
    with pytest.raises(InputError, match=r"project\.json: this is no table of runs"):
        experiments.load(tmp_path / "project.json")


def test_a_heuristic_that_asks_gets_a_start_within_the_limits():
    starts = []

    def own(project, *, seed, time_limit, iterations, start):
        starts.append(start)
        return idle(project, seed=seed, time_limit=time_limit, iterations=iterations)

    runs = compare(CRANE, [own, idle], seeds=1, iterations=1000)
    assert runs["status"].tolist() == ["feasible", "overloaded"]
    assert levelot.solve(CRANE, method=own, iterations=1000).status == "feasible"
    assert [sorted(map(list, start.segments.values())) for start in starts] == [[[(1, 2)], [(3, 4)]]] * 2


def test_solve_takes_a_heuristic():
    result = levelot.solve(THESIS, method=spendthrift, iterations=300, seed=3)
    assert (result.stopped_by, result.history[-1].iterations) == ("iterations", 300)
    assert result.cost.total == compare(THESIS, [spendthrift], seeds=[3], iterations=300)["cost"][0]
    assert levelot.solve(THESIS, method=spendthrift, iterations=10**9, target=1200).stopped_by == "target"


def test_an_error_shows_the_heuristics_own_line():
    def broken(project, **_):
        return levelot.Evaluator(project).price([1, 2])

    line = broken.__code__.co_firstlineno + 1
    assert compare(THESIS, [broken], seeds=1)["error"][0].endswith(
        f"(test_comparing.py, line {line}: return levelot.Evaluator(project).price([1, 2]))"
    )


@pytest.mark.parametrize("wheel", [tools.selRoulette, tools.selStochasticUniversalSampling])
def test_a_roulette_favours_the_cheaper_plans(wheel):
    def last_mean(selection):
        return (
            levelot.solve(THESIS, method=PlainGA(selection=selection), iterations=1000).generations[-1].mean
        )

    assert last_mean(wheel) < 0.97 * last_mean(tools.selRandom)


@pytest.mark.parametrize("method", ["plain-ga", "plain-pso", "plain-sa"])
def test_a_plain_method_plans_for_varying_durations_with_any_budget(method):
    assert levelot.solve(THESIS, method=method, spread=(0.85, 1.35), iterations=1005, jobs=1).risk


def test_a_particle_can_be_any_schedule():
    encoding = levelot.Encoding(experiments.generate(30))
    keys, candidates = _Keys(encoding), encoding.random(50, 0)
    assert (keys.genes(keys.of(candidates)) == candidates).all()


def test_the_swarm_saves_most_of_what_the_genetic_algorithm_does_on_a_large_project():
    project = experiments.generate(120, seed=1)
    swarm, genetic = (
        levelot.solve(project, method=method, iterations=3000, jobs=1) for method in ("plain-pso", "plain-ga")
    )
    early = swarm.early_start.cost.total
    assert early - swarm.cost.total > 0.6 * (early - genetic.cost.total)
