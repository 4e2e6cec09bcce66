"""`levelot sweep`."""

from typing import Annotated

from levelot import experiments
from levelot.cli import _common as common
from levelot.cli import _experiment_common as shared
from levelot.cli._options import Planning, Reading, assignments, option
from levelot.model._errors import InputError, shown

_VARY_HELP = "A value, named as in --set, and a list (1,10,50) or range (10..100:10) for it. Repeatable."
_DEADLINE_HELP = "One deadline, a list, or a range such as 40..60:5, +0..+10 or shortest..60."
_SLIP_HELP = "With --spread: the slip allowed, or a list or range of them, such as 0..6:2 or 0%..10%:2."


def sweep(
    file: common.ProjectFile,
    vary: Annotated[list[str] | None, option("--vary", "ID.FIELD=VALUES", _VARY_HELP)] = None,
    deadline: Annotated[str | None, option("--deadline", "A..B", _DEADLINE_HELP)] = None,
    method: Annotated[str, option("--method", "METHOD", "As in `levelot compare`.")] = "auto",
    seeds: Annotated[int, option("--seeds", "N", "Runs at each point, of which the best counts.")] = 1,
    out: shared.Outputs = None,
    time_limit: shared.TimeLimit = None,
    iterations: shared.Iterations = None,
    jobs: shared.Jobs = None,
    store: shared.StoreFolder = shared.STORE,
    cluster: shared.Cluster = None,
    max_slip: Annotated[str | None, option("--max-slip", "A..B", _SLIP_HELP)] = None,
    *,
    planning: Planning,
    reading: Reading,
) -> None:
    """See how the cheapest plan changes with a cost, a rate, the deadline or the allowed slip."""
    for name, value in planning["set"].items():
        if "," in value or ".." in value:
            raise InputError(
                f"--set takes one value; to sweep several, write --vary {shown(f'{name}={value}')}"
            )
    axes = assignments(vary, "--vary", "ID.FIELD=VALUES, such as R3.holding_cost=1,10,50")
    if len(axes) < len(vary or ()):
        raise InputError("--vary names a value twice; list all its values in one, as in R3.holding_cost=1,10")
    found = common.read_project(file, reading, brief=True)
    shared.require_outputs(out, [file, reading.get("costs")], folder_files=["sweep"])
    with shared.resumable(store):
        table = experiments.sweep(
            found,
            axes,
            deadline=deadline,
            method=shared.method_named(method),
            seeds=seeds,
            time_limit=time_limit,
            iterations=iterations,
            max_slip=max_slip,
            jobs=jobs,
            store=store,
            cluster=cluster,
            **planning,
        )
    shared.print_table(table.drop(columns="shared"))
    shared.write_outputs(out, {"sweep": table}, lambda: {"costs": experiments.plot_sweep(table)})
    shared.conclude(table, store)
