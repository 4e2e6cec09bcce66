"""`levelot compare`."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from levelot import experiments
from levelot.cli import _common as common
from levelot.cli import _experiment_common as shared
from levelot.cli._options import Deadline, MaxSlip, Planning, Reading, assignments, option
from levelot.model._errors import InputError, located
from levelot.model._set_values import parse_value

_METHOD_HELP = (
    "auto, sa, ga, pso-sa, exact, plain-ga, plain-pso, plain-sa or FILE.py:FUNCTION. Ours take +no-split, "
    "+sequential, +ordinary and +PARAMETER=VALUE. Repeatable; sa, ga and pso-sa by default."
)
_PROVEN_HELP = "In place of files, the 240 projects that ship with their optima. Gaps are then given by size."
_REFERENCE_HELP = "The cost to measure a project's gaps against, or `best` for the best found. Repeatable."


def compare(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="PROJECT...", help="Project files.", readable=False)
    ] = None,
    proven: Annotated[bool, option("--proven", None, _PROVEN_HELP)] = False,
    method: Annotated[list[str] | None, option("--method", "METHOD", _METHOD_HELP)] = None,
    seeds: Annotated[int, option("--seeds", "N", "Runs of each method on each project.")] = 3,
    reference: Annotated[list[str] | None, option("--reference", "NAME=COST", _REFERENCE_HELP)] = None,
    out: shared.Outputs = None,
    time_limit: shared.TimeLimit = None,
    iterations: shared.Iterations = None,
    jobs: shared.Jobs = None,
    store: shared.StoreFolder = shared.STORE,
    cluster: shared.Cluster = None,
    deadline: Deadline = None,
    max_slip: MaxSlip = None,
    *,
    planning: Planning,
    reading: Reading,
) -> None:
    """Compare methods over projects and seeds, with gaps and paired tests."""
    files, by = files or [], "size" if proven else "project"
    projects = _projects(files, proven, reading)
    names = [name.strip() for given in method or ["sa,ga,pso-sa"] for name in given.split(",")]
    labels = _labelled(names, lambda name: name.rpartition(":")[2])
    methods = {label: shared.method_named(name) for label, name in labels.items()}
    shared.require_outputs(out, [*files, reading.get("costs")], folder_files=("summary", "runs", "tests"))
    with shared.resumable(store):
        runs = experiments.compare(
            projects,
            methods,
            seeds=seeds,
            reference=_reference(reference or ()),
            time_limit=time_limit,
            iterations=iterations,
            deadline=deadline,
            max_slip=max_slip,
            jobs=jobs,
            store=store,
            cluster=cluster,
            **planning,
        )
    summary = experiments.summary(runs, by=by)
    tests = experiments.paired_tests(runs, by="project" if proven else "run")
    unused = [name for name in ("late", "overloaded", "failed") if not summary[name].any()]
    shared.print_table(summary.drop(columns=["runs", "worst", *unused], errors="ignore"))
    if len(tests):
        common.print_lines([""])
        unused = [name for name in ("no_plan", "late") if not tests[[name, f"other_{name}"]].any(axis=None)]
        shared.print_table(tests.drop(columns=[*unused, *(f"other_{name}" for name in unused)]))
    shared.write_outputs(
        out,
        {"summary": summary, "runs": runs, "tests": tests},
        lambda: {
            "gaps": experiments.plot_gaps(runs, by=by),
            "convergence": experiments.plot_convergence(runs),
            "convergence_by_iterations": experiments.plot_convergence(runs, by="iterations"),
        },
    )
    shared.conclude(runs, store)


def _projects(files: Sequence[Path], proven: bool, reading: Mapping[str, Any]) -> Mapping[str, Any]:
    if proven == bool(files):
        raise InputError("give either project files, or --proven for the projects that ship with optima")
    if proven:
        if reading:
            raise InputError("--proven reads no file, so the options for reading one do not apply")
        return experiments.proven()
    paths = _labelled([str(file) for file in files], lambda path: Path(path).stem)
    return {label: common.read_project(Path(path), reading, brief=True) for label, path in paths.items()}


def _labelled(names: Sequence[str], shorten: Callable[[str], str]) -> dict[str, str]:
    """Each name under its short form, unless another shares that."""
    counts = Counter(map(shorten, names))
    return {shorten(name) if counts[shorten(name)] == 1 else name: name for name in names}


def _reference(given: Sequence[str]) -> Any:
    if "best" in given:
        if len(given) > 1:
            raise InputError("--reference best applies to every project, so it must be the only --reference")
        return "best"
    costs = assignments(given, "--reference", "NAME=COST, such as depot=8120, or as best")
    with located("--reference"):
        return {name: parse_value(cost) for name, cost in costs.items()}
