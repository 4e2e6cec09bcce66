"""The time, memory and cores that the programme may use."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import chain, pairwise, starmap
from typing import TypeVar

_Result = TypeVar("_Result")

_POLL_SECONDS = 0.02


class Stopped(Exception):
    """The time is up, or the user has called the run off."""


class TooLarge(Exception):
    """The message says why, as in "it has too many periods"."""


class Effort:
    """Other threads than the one that made it may only `require`."""

    def __init__(self, must_stop: Callable[[], bool], jobs: int = 1, memory: float = float("inf")) -> None:
        self._must_stop, self._jobs = must_stop, jobs
        self.bytes_left = memory

    def check(self) -> None:
        if self._must_stop():
            raise Stopped

    def require(self, size: float) -> None:
        if size > self.bytes_left:
            raise TooLarge("its states do not fit in the memory allowed")

    def take(self, size: int) -> None:
        self.require(size)
        self.bytes_left -= size

    def sweep(
        self, cuts: Sequence[int], work: Callable[[int, int], tuple[int, _Result]]
    ) -> Iterator[_Result]:
        """The results of `work(first, end)` between each two cuts, in order, from as many threads as allowed.

        `work` does as much as it has room for, which takes a moment, and returns where it got to.
        """
        is_over = threading.Event()

        def task(first: int, end: int) -> Iterator[_Result]:
            while first < end and not is_over.is_set():
                reached, result = work(first, end)
                assert reached > first, "a kernel did nothing"
                first = reached
                yield result

        if self._jobs == 1 or len(cuts) <= 2:
            for result in chain.from_iterable(starmap(task, pairwise(cuts))):
                self.check()
                yield result
            return
        with ThreadPoolExecutor(self._jobs) as pool:
            try:
                under_way: deque[Future[list[_Result]]] = deque()
                for first, end in pairwise(cuts):
                    under_way.append(pool.submit(list, task(first, end)))
                    # Results that wait to be taken are memory that nobody has counted.
                    if len(under_way) > 2 * self._jobs:
                        yield from self._result(under_way.popleft())
                while under_way:
                    yield from self._result(under_way.popleft())
            finally:
                is_over.set()

    def _result(self, future: Future[list[_Result]]) -> list[_Result]:
        self.check()
        while not wait([future], _POLL_SECONDS).done:
            self.check()
        return future.result()
