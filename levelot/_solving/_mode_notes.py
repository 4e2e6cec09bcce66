"""What can be said of modes and total limits before any search."""

from levelot.checking._proofs import total_reason, unfit_modes
from levelot.model._errors import some
from levelot.model._project import Project


def mode_warnings(project: Project, dates_hold: bool) -> list[str]:
    """Nobody typed the modes of `--crew-range`, so those that cannot fit are passed over in silence.

    So are those that are too slow for a deadline of the run's own, unless `dates_hold`.
    """
    if reason := total_reason(project):
        return [f"No plan can fit: {reason}."]
    unfit = {} if "crew_range" in project.options else unfit_modes(project, dates_hold)
    named = (f"mode {mode} of {project.activities[n].id!r} ({why})" for (n, mode), why in unfit.items())
    return [f"No plan can have {some(named, 4)}."] if unfit else []
