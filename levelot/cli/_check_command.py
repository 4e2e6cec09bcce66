"""`levelot check`."""

import typer

import levelot
from levelot.checking._short_work import short_work_notes
from levelot.cli import _common as common
from levelot.cli._options import Reading
from levelot.cli._recorded import naming_misfits, read_as_recorded, recorded_notes
from levelot.model._changes import changed_as_recorded
from levelot.model._costs import ALL_PARTS, Cost
from levelot.model._plan import Plan
from levelot.results._words import aligned, counted, numbers, printable

_MOST_FAULTS = 50


def check(
    file: common.ProjectFile,
    plan_file: common.PlanFile,
    *,
    reading: Reading,
) -> None:
    """Check a plan against every rule, and work out its cost afresh.

    The reading options and changes that the plan records are repeated, unless one is given here.
    """
    plan = levelot.read_plan(plan_file)
    found = read_as_recorded(file, plan, reading)
    with naming_misfits(file, plan_file):
        verdict = levelot.check(found, plan)
    common.print_notes(recorded_notes(found, plan))

    if not verdict.faults:
        common.print_notes(short_work_notes(changed_as_recorded(found, plan.options), plan))

    faults = [*verdict.faults, *verdict.overloads]
    lines = [f"The plan fails, with {counted(len(faults), 'fault')}:" if faults else "The plan passes."]
    lines += [f"  {printable(fault)}" for fault in faults[:_MOST_FAULTS]]
    lines += [f"  and {len(faults) - _MOST_FAULTS:,} more"] if len(faults) > _MOST_FAULTS else []
    common.print_lines(lines + (["", *_cost_lines(verdict.cost, plan)] if verdict.cost else []))
    if not verdict.ok:
        raise typer.Exit(common.PLAN_FAILS)


def _cost_lines(cost: Cost, plan: Plan) -> list[str]:
    parts = [part for part in ALL_PARTS if part in plan.cost_parts or getattr(cost, part)] + ["total"]
    return aligned(list(zip(parts, numbers(getattr(cost, part) for part in parts), strict=True)), "lr")
