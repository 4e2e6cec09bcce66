"""Reading and writing whole files, with errors that a user can act on."""

import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from levelot.model._errors import InputError

MOST_BYTES = 500_000_000


def read_bytes(path: Path) -> bytes:
    """The file's content. The caller puts the file's name in front of an error."""
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MOST_BYTES
            data = b"" if too_large else file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if too_large or len(data) > MOST_BYTES:
        raise InputError(f"the file is larger than the limit of {MOST_BYTES // 1_000_000} MB")
    if not data.strip():
        raise InputError("the file is empty")
    return data


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place only when the block ends without an error."""
    with _scratch_beside(path) as (scratch, target):
        yield scratch
        if target.exists():
            scratch.chmod(target.stat().st_mode & 0o777)
        scratch.replace(target)


def write_text(path: Path, text: str) -> None:
    write_together({path: text.encode()})


def write_together(contents: Mapping[Path, bytes]) -> None:
    """Replace no file until all are written, so that a full disk leaves no new ones beside old ones."""
    with ExitStack() as files:
        for path, content in contents.items():
            files.enter_context(replacing(path)).write_bytes(content)


def require_writable(path: Path) -> None:
    """Fail now if writing `path` would fail later. Leaves the file as it is."""
    with _scratch_beside(path) as (scratch, _):
        scratch.touch()


@contextmanager
def _scratch_beside(path: Path) -> Iterator[tuple[Path, Path]]:
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: cannot be written: it is a folder or a device")
        if not target.parent.is_dir():
            raise InputError(f"{path}: cannot be written: there is no folder {path.parent}")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{path}: cannot be written: it is read-only")
        scratch = target.with_name(f".levelot-{secrets.token_hex(4)}{target.suffix}")
        try:
            yield scratch, target
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
