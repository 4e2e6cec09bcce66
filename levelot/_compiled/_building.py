"""Compile the kernels that a run needs and the cache lacks, side by side in several processes."""

import gc
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from contextvars import copy_context
from importlib import import_module
from typing import Any

from levelot._compiled._cache import Build, cache_folder, can_be_written
from levelot._compiled._digest import size_of
from levelot._compiled._jit import missing_builds

# The largest kernel takes about half of the time, so more processes would gain little.
_MOST_PROCESSES = 3


def load(call_kernels: Callable[[], None], cores: int, on_compiling: Callable[[], None]) -> None:
    """Have every kernel that `call_kernels` calls loaded, or compiled. Its results are not used."""
    if missing := copy_context().run(_survey, call_kernels):
        on_compiling()
        own, *others = _shared_out(missing, min(cores, _MOST_PROCESSES) if can_be_written() else 1)
        processes = [_start_compiler(builds) for builds in others if builds]
        for build in own:
            missing[build].compile(build.types)
        for process in filter(None, processes):
            process.wait()
        call_kernels()


def _survey(call_kernels: Callable[[], None]) -> dict[Build, Any]:
    missing: list[tuple[Build, Any]] = []
    missing_builds.set(missing)
    try:
        call_kernels()
    except Exception:
        # The stand-in for a missing kernel gives nothing to go on with.
        if not missing:
            raise
    return dict(missing)


def _shared_out(builds: Iterable[Build], processes: int) -> list[list[Build]]:
    """The largest first, each to the process with the least to do. A process compiles a callee only once."""
    shares: list[list[Build]] = [[] for _ in range(processes)]
    for build in sorted(builds, key=lambda build: -size_of([build.function])):
        min(shares, key=lambda share: size_of([own.function for own in (*share, build)])).append(build)
    return shares


def _start_compiler(builds: Sequence[Build]) -> subprocess.Popen[bytes] | None:
    """It shares no stream that a caller might wait on.

    If it fails, whoever needs its kernels compiles them.
    """
    path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)  # noqa: PTH100
    # A file, since a pipe would hold this process up until the other has started.
    with suppress(OSError), tempfile.TemporaryFile(dir=cache_folder()) as orders:
        pickle.dump([(f.__module__, f.__qualname__, types) for f, types in builds], orders)
        orders.seek(0)
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=orders,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": path},
            start_new_session=True,
        )
    return None


if __name__ == "__main__":
    gc.disable()
    for module, name, kinds in pickle.load(sys.stdin.buffer):
        getattr(import_module(module), name).compile(kinds)
    os._exit(0)
