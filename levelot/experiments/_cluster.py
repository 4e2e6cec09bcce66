"""Runs on a Dask cluster. The client stores the results, so workers need no shared disk."""

import inspect
import logging
import pickle
import sys
import threading
from collections.abc import Callable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from levelot.experiments._fingerprints import solver_fingerprint
from levelot.experiments._local import Finished
from levelot.experiments._runs import Outcome, Run, carry_out, failure
from levelot.model._errors import InputError, shown

_CONNECT_SECONDS = 10
# Runs seed the global random generators, so a worker's threads must take turns.
_ONE_AT_A_TIME = threading.Lock()
# In a worker: when each module's file had last been edited, as of its first run with that module.
_LOADED: dict[str, int | None] = {}


def run_on_cluster(runs: Mapping[str, Run], address: str, announce: Callable[[str], None]) -> Finished:
    """Yield each run's key and outcome as it finishes. Dask repeats the runs of a worker that is lost."""
    with _connect(address) as client:
        try:
            if not client.nthreads():
                announce("The cluster has no workers yet; waiting for one.")
            yield from _gather(client, runs)
        except OSError:
            _close_quietly(client)
            raise InputError(f"the Dask scheduler at {address} was lost before the runs were done") from None


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask: pip install 'levelot[dask]'") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {shown(address)}: {error}") from None


def _close_quietly(client: Any) -> None:
    """A client that is closed while it tries to reconnect logs a traceback."""
    logger = logging.getLogger("distributed.client")
    disabled, logger.disabled = logger.disabled, True
    try:
        client.close()
    finally:
        logger.disabled = disabled


def _gather(client: Any, runs: Mapping[str, Run]) -> Finished:
    import cloudpickle
    from distributed import KilledWorker, as_completed

    waiting = iter(runs.items())
    keys: dict[str, str] = {}
    under_way = as_completed(loop=client.loop)
    while True:
        # Few runs wait on the scheduler at once, since each carries its project.
        room = 2 * max(1, sum(client.nthreads().values())) - len(keys)
        for key, run in islice(waiting, max(room, 0)):
            # As bytes, a heuristic that a worker cannot import fails its own run and nothing else.
            try:
                future = client.submit(_work, cloudpickle.dumps(run), solver_fingerprint(), pure=False)
            except (pickle.PicklingError, TypeError) as error:
                future = client.submit(failure, InputError(f"the run cannot be sent: {error}"), pure=False)
            keys[future.key] = key
            under_way.add(future)
        if not keys:
            return
        future = next(under_way)
        if future.cancelled():
            raise ConnectionError
        try:
            outcome = future.result()
        except KilledWorker:
            outcome = Outcome(error="every worker that took this run died")
        except Exception as error:
            outcome = failure(error)
        yield keys.pop(future.key), outcome


def _work(run: bytes, fingerprint: str) -> Outcome:
    if solver_fingerprint() != fingerprint:
        return Outcome(
            error=f"the worker has levelot {solver_fingerprint()}, but the client has {fingerprint}"
        )
    with _ONE_AT_A_TIME:
        given = pickle.loads(run)
        if not given.method.has_users_code:
            return carry_out(given)
        if edited := next((file for file, time in _LOADED.items() if _edited_at(file) != time), None):
            return Outcome(error=f"{edited} has changed since the worker loaded it; restart the workers")
        outcome = carry_out(given)
        # Asking a lazy module for an attribute would make it load.
        files = (inspect.getattr_static(module, "__file__", None) for module in list(sys.modules.values()))
        _LOADED.update({f: _edited_at(f) for f in files if isinstance(f, str) and f not in _LOADED})
        return outcome


def _edited_at(file: str) -> int | None:
    try:
        return Path(file).stat().st_mtime_ns
    except OSError:
        return None
