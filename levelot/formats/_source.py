"""What every reader is given."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Source:
    """A file's content, the user's reading options, and the account of the import, which readers add to.

    `calendars` is "all", or "main" to put all work on the project's own. A reader adds to `stated` the
    (id, field) of each cost that the file gives, so that no default takes the place of a 0.
    """

    path: Path
    data: bytes
    encoding: str | None = None
    period: str | None = None
    project: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    calendars: str = "all"
    stated: set[tuple[str, str]] = field(default_factory=set)
    # Whether the holds of a file that we wrote back were lifted from `data`.
    holds_lifted: bool = False
