"""Ctrl-C, and the SIGTERM that batch schedulers send."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

# The name of the one thread that Ctrl-C leaves running.
COMPILER_THREAD = "levelot-compiler"


class Terminated(KeyboardInterrupt):
    """SIGTERM, raised so that all which tidies up after Ctrl-C does so now."""


def raise_terminated(*_: object) -> NoReturn:
    raise Terminated


_USUAL_HANDLERS = {
    signal.SIGINT: (signal.default_int_handler,),
    signal.SIGTERM: (signal.SIG_DFL, raise_terminated),
}


@contextmanager
def signals_set(stop: threading.Event) -> Iterator[None]:
    """Inside, either signal only sets `stop`. A handler that the caller installed is left in charge."""
    replaced = {}
    if threading.current_thread() is threading.main_thread():
        for number, usual in _USUAL_HANDLERS.items():
            if signal.getsignal(number) in usual:
                replaced[number] = signal.signal(number, lambda *_: stop.set())
    try:
        yield
    finally:
        for number, handler in replaced.items():
            signal.signal(number, handler)
