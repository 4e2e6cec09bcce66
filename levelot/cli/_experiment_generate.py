"""`levelot generate`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from levelot import experiments
from levelot.cli import _common as common
from levelot.cli._options import Reading, option
from levelot.formats._convert import PROJECT_EXTENSIONS, write_project
from levelot.formats._project_json import project_text
from levelot.model._errors import InputError

_SIZE_HELP = "A number of activities, or a project file whose network gets random costs and materials."


def generate(
    activities: Annotated[str, typer.Argument(metavar="ACTIVITIES", help=_SIZE_HELP)],
    seed: Annotated[int, option("--seed", "N", "The same seed gives the same project.")] = 0,
    out: Annotated[Path | None, option("--out", "FILE", "A .json, .csv, .xlsx or .xml file.")] = None,
    links: Annotated[float | None, option("--links", "X", "Links an activity; 1.8 by default.")] = None,
    width: Annotated[int | None, option("--width", "N", "Activities side by side.")] = None,
    max_duration: Annotated[
        int | None, option("--max-duration", "N", "The longest duration; 10 by default.")
    ] = None,
    extra_float: Annotated[
        float, option("--extra-float", "SHARE", "0.1 puts the deadline 10% past the CPM length.")
    ] = 0,
    resources: Annotated[int | None, option("--resources", "N", "How many to add; 4 if it has none.")] = None,
    resource_use: Annotated[
        float, option("--resource-use", "P", "The chance that an activity uses each.")
    ] = 0.6,
    materials: Annotated[int | None, option("--materials", "N", "How many to add; 3 if it has none.")] = None,
    material_use: Annotated[
        float, option("--material-use", "P", "The chance that an activity uses each.")
    ] = 0.5,
    varying_rates: Annotated[float, option("--varying-rates", "P", "The chance of rates by unit.")] = 0.3,
    split_ratio: Annotated[
        float, option("--split-ratio", "X", "The cost of a split, in costs of acquiring a crew.")
    ] = 0.4,
    order_ratio: Annotated[float, option("--order-ratio", "X", "The cost of an order, likewise.")] = 2,
    holding_ratio: Annotated[
        float, option("--holding-ratio", "X", "The cost of holding a period's use for a period, likewise.")
    ] = 0.06,
    modes: Annotated[int, option("--modes", "N", "Other durations and crews for each activity.")] = 0,
    *,
    reading: Reading,
) -> None:
    """Make a random project, or put random costs and materials on a network of yours."""
    file = Path(activities)
    if out:
        common.require_output(out, PROJECT_EXTENSIONS, [file])
    digits = activities.strip().replace(",", "").replace("_", "")
    network: Any
    if digits.isdecimal() and len(digits) < 10:
        if reading:
            raise InputError("--period, --project, --column and the like apply to a file, not to a number")
        network = int(digits)
    elif not file.exists():
        raise InputError(
            f"{activities}: it must be a whole number of activities, or a project file that exists"
        )
    else:
        network = common.read_project(file, reading)
        common.print_notes(["Every cost is drawn anew, in place of the file's own and of any default."])
    made = experiments.generate(
        network,
        seed=seed,
        links=links,
        width=width,
        max_duration=max_duration,
        extra_float=extra_float,
        resources=resources,
        resource_use=resource_use,
        materials=materials,
        material_use=material_use,
        varying_rates=varying_rates,
        split_ratio=split_ratio,
        order_ratio=order_ratio,
        holding_ratio=holding_ratio,
        modes=modes,
    )
    if out is None:
        sys.stdout.write(project_text(made))
        return
    common.print_notes(write_project(made, out))
    count, link_count = len(made.activities), sum(len(activity.predecessors) for activity in made.activities)
    mean_float = sum(window.total_float for window in made.cpm.windows) / count
    shape = (
        f"{count:,} activities, {link_count:,} links, {made.horizon:,} periods, mean float {mean_float:.1f}"
    )
    common.tell("Wrote ", f"{out}: {shape}")
