"""What `solve` shows while it works. The callbacks only store a value, since the search wants the cores."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.console import Console, RenderableType
from rich.live import Live
from rich.text import Text

from levelot.results._words import number

if TYPE_CHECKING:
    from levelot.results._record import Progress

_COMPILING = "Compiling the search. This happens once, and takes up to half a minute."
_STAGES = {
    "compiling": "Compiling",
    "shortening": "Finding the shortest duration",
    "searching": "Searching",
    "bounding": "Bounding",
    "proving": "Proving",
}
_BAR_CELLS = 20
_FIRST_LINE_SECONDS, _MOST_SECONDS_BETWEEN_LINES = 1, 60


class Watcher:
    """One line that is redrawn in a terminal. In a log, plain lines that come ever more rarely."""

    def __init__(self, console: Console, time_limit: float | None) -> None:
        self._console = console
        self._live = console.is_terminal and not console.is_dumb_terminal
        self._time_limit = time_limit
        self._stage = self._detail = ""
        self._clock_started = time.monotonic()
        self._cost: float | None = None
        self._next_line: float = _FIRST_LINE_SECONDS

    @contextmanager
    def showing(self) -> Iterator[None]:
        if not self._live:
            yield
            return
        with Live(console=self._console, get_renderable=self._line, transient=True, redirect_stdout=False):
            yield

    def on_stage(self, stage: str) -> None:
        stage, _, self._detail = stage.partition(" ")
        if stage == self._stage:
            if self._detail:
                self._log(time.monotonic() - self._clock_started, f"{stage} {self._detail}")
            return
        if self._stage in ("", "compiling"):
            self._clock_started = time.monotonic()
        self._stage = stage
        if stage == "compiling":
            self._console.print(_COMPILING, soft_wrap=True)
        elif not self._live:
            limit = f" (time limit {self._time_limit:g} s)" if self._time_limit else ""
            self._console.print(f"{_STAGES.get(stage, stage)}{limit}.", soft_wrap=True)

    def on_progress(self, progress: Progress) -> None:
        self._cost = progress.cost
        self._log(progress.seconds, f"best cost {number(progress.cost)}")

    def _log(self, seconds: float, news: str) -> None:
        if not self._live and seconds >= self._next_line:
            self._next_line = seconds + min(seconds, _MOST_SECONDS_BETWEEN_LINES)
            self._console.print(f"{seconds:.1f} s: {news}", soft_wrap=True)

    def _line(self) -> RenderableType:
        seconds = time.monotonic() - self._clock_started
        line = Text(_STAGES.get(self._stage, "Preparing"), no_wrap=True, overflow="crop")
        line.append(f" {self._detail}".rstrip())
        if self._stage in ("", "compiling") or not self._time_limit:
            line.append(f"  {seconds:.0f} s")
        else:
            done = round(_BAR_CELLS * min(seconds / self._time_limit, 1))
            full, empty = "#-" if self._console.options.ascii_only else "━─"
            line.append("  " + full * done, "cyan").append(empty * (_BAR_CELLS - done), "dim")
            line.append(f"  {seconds:.0f} of {self._time_limit:g} s")
        if self._cost is not None:
            line.append("  best cost ").append(number(self._cost), "bold")
        return line.append("  Ctrl-C stops", "dim")
