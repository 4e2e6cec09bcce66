"""Saving what a search found. Its time is spent, so a locked file or a full disk must not lose it."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from levelot.model._errors import InputError


@dataclass
class Saved:
    paths: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def save(
        self, write: Callable[[Path], list[str]], path: Path, files_of: Callable[[Path], Sequence[Path]]
    ) -> None:
        """`files_of` names every file that writing to a path makes."""
        try:
            self.notes += write(path)
            self.paths.append(path)
        except InputError as error:
            spare = self._save_elsewhere(write, path, files_of)
            failure = f"{error}; saved as {spare} instead" if spare else str(error)
            stale = f". The {path.name} that is there does not hold this plan" if path.is_file() else ""
            self.errors.append(f"{failure}{stale}.")

    def account_of_failure(self) -> str:
        """What went wrong with each file, and where the plan is after all."""
        saved = f"Saved: {', '.join(map(str, self.paths))}." if self.paths else "Nothing was saved."
        return "\n  ".join([*self.errors, saved])

    def _save_elsewhere(
        self, write: Callable[[Path], list[str]], path: Path, files_of: Callable[[Path], Sequence[Path]]
    ) -> Path | None:
        for folder in _folders(path):
            names = (folder / f"{path.stem[:100]}-{number}{path.suffix}" for number in count(2))
            try:
                spare = next(name for name in names if not any(map(_is_taken, files_of(name))))
                self.notes += write(spare)
            except (InputError, OSError):
                continue
            self.paths.append(spare)
            return spare
        return None


def _folders(path: Path) -> Iterator[Path]:
    yield from dict.fromkeys((path.parent, Path()))
    try:
        yield Path(tempfile.gettempdir())
    except OSError:
        return


def _is_taken(path: Path) -> bool:
    return path.exists() or path.is_symlink()
