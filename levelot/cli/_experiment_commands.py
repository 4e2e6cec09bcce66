"""The commands compare, sweep, generate and reproduce."""

import typer

from levelot.cli._experiment_compare import compare
from levelot.cli._experiment_generate import generate
from levelot.cli._experiment_reproduce import reproduce
from levelot.cli._experiment_sweep import sweep
from levelot.cli._options import with_groups


def register(app: typer.Typer) -> None:
    """Add the commands to `app`."""
    for command in (compare, sweep, generate, reproduce):
        app.command()(with_groups(command))
