"""The application: its commands, and how errors become exit codes."""

import atexit
import gc
import os
import signal
import sys
import threading
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

import levelot
from levelot._solving._signals import COMPILER_THREAD, raise_terminated
from levelot.cli import _experiment_commands
from levelot.cli._check_command import check
from levelot.cli._common import BAD_INPUT, INTERRUPTED, print_error, print_lines, tell
from levelot.cli._cpm_command import cpm
from levelot.cli._file_commands import convert, costs, example
from levelot.cli._options import with_groups
from levelot.cli._risk_command import risk
from levelot.cli._solve_command import solve
from levelot.cli._streams import harden_streams
from levelot.cli._why_command import why
from levelot.model._errors import InputError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    # Plain help and usage errors: Typer's boxed ones take as long to import as all the rest.
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog="Exit codes: 0 done, 1 a plan fails its check, 2 bad input, 3 no plan fits the limits.",
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print_lines([f"levelot {levelot.__version__}"])
        raise typer.Exit


@app.callback()
def _levelot(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version and exit.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Level crews, split activities and size material orders in one optimisation."""


for _command in (solve, check, why, risk, cpm, example, convert, costs):
    app.command()(with_groups(_command))
_experiment_commands.register(app)


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit code."""
    try:
        app(list(arguments), prog_name="levelot")
    except SystemExit as leaving:
        if leaving.code == INTERRUPTED:
            tell("", "Interrupted.")
        return int(leaving.code or 0)
    except InputError as error:
        print_error(error)
        return BAD_INPUT
    return 0


def run_as_process() -> NoReturn:
    harden_streams()
    if signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
        signal.signal(signal.SIGTERM, raise_terminated)
    # Large libraries and projects are many long-lived objects, which the collector would scan over and over.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    code = run(sys.argv[1:])
    if any(thread.name == COMPILER_THREAD for thread in threading.enumerate()):
        # It cannot be stopped, and may crash if the interpreter is taken down around it.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)
    sys.exit(code)
