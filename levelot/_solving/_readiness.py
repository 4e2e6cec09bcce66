"""Getting the kernels ready before a run's clock starts."""

import threading
from concurrent.futures import Future, wait
from functools import partial
from typing import NamedTuple

from joblib import cpu_count

from levelot._compiled import _building
from levelot._solving._options import name_of
from levelot._solving._signals import COMPILER_THREAD
from levelot.heuristics import _improve
from levelot.heuristics._control import Control
from levelot.heuristics.plain._method import PLAIN_METHODS, PlainMethod
from levelot.heuristics.shortest import _fits


class Needs(NamedTuple):
    method: str | PlainMethod
    with_limits: bool
    with_variation: bool


def get_ready(needs: Needs, control: Control) -> None:
    """Returns early on Ctrl-C. The compiler cannot be stopped, so it runs in a thread that we can leave."""
    loaded: Future[None] = Future()
    compiling, is_announced = threading.Event(), False

    def load() -> None:
        try:
            _building.load(partial(_call_kernels, needs), cpu_count(), compiling.set)
            loaded.set_result(None)
        except BaseException as error:
            loaded.set_exception(error)

    threading.Thread(target=load, name=COMPILER_THREAD, daemon=True).start()
    while not control.stop.is_set():
        if wait([loaded], timeout=0.05).done:
            return loaded.result()
        if compiling.is_set() and not is_announced:
            control.announce("compiling")
            is_announced = True
    return None


def compile_now(needs: Needs) -> None:
    _building.load(partial(_call_kernels, needs), cpu_count(), lambda: None)


def _call_kernels(needs: Needs) -> None:
    name = name_of(needs.method)
    if name not in PLAIN_METHODS or needs.with_limits:
        _improve.load_kernels(name)
    if name in PLAIN_METHODS:
        from levelot.heuristics.plain import _improve as plain

        plain.load_kernels(needs.method)
    if name == "exact":
        from levelot.exact.dp import _solver

        _solver.load_kernels()
    if needs.with_limits:
        _fits.load_kernels()
    if needs.with_variation:
        from levelot.risk._search import load_kernels

        load_kernels()
