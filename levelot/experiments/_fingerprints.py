"""Digests of code, so that a stored run is not taken for the run of a program that has been edited since."""

import functools
import hashlib
import io
import pickle
import secrets
import sys
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import levelot

_SHAPES_RESULTS = (
    *("model", "checking", "_compiled", "encodings", "evaluation"),
    *("heuristics", "risk", "exact", "_solving"),
)
_SETTING_TYPES = (bool, int, float, str)
# A cached function is pickled by its name alone.
_CACHED_FUNCTION = type(functools.cache(len))


def digest(text: str | bytes) -> str:
    data = text.encode(errors="backslashreplace") if isinstance(text, str) else text
    return hashlib.sha256(data).hexdigest()[:32]


@functools.cache
def solver_fingerprint() -> str:
    """The release, and the sources of the search as well, which an editable install may change."""
    package = Path(levelot.__file__).parent
    paths = (path for folder in _SHAPES_RESULTS for path in sorted((package / folder).rglob("*.py")))
    return f"{levelot.__version__}+{digest(''.join(path.read_text('utf-8') for path in paths))[:12]}"


def heuristic_fingerprint(heuristic: object) -> str:
    """Covers the file that defines it, and the settings that tell it from others in that file.

    With no file, as in a notebook, or a setting that cannot be pickled, it is one that never comes again.
    """
    try:
        _Describer(described := io.BytesIO()).dump(heuristic)
    except Exception:  # Pickling runs the user's code, which may raise anything.
        return secrets.token_hex(16)
    return digest(described.getvalue())


class _Describer(pickle.Pickler):
    """Pickles settings as usual, and puts the digest of its file in the place of each function and class."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, protocol=4)
        # With the memo, equal values would differ by whether they are one object.
        self.fast = True
        self._seen: set[FunctionType] = set()

    def persistent_id(self, item: Any) -> Any:
        if isinstance(item, FunctionType):
            return self._function(item)
        if isinstance(item, type):
            return _class(item)
        if isinstance(item, CodeType):
            return item.co_code, item.co_names, item.co_consts
        if isinstance(item, ModuleType):
            return item.__name__, _file_digest(vars(item))
        if isinstance(item, _CACHED_FUNCTION):
            return (item.__wrapped__,)
        # The order of a set differs between processes.
        return sorted(item, key=repr) if isinstance(item, set | frozenset) else None

    def _function(self, function: FunctionType) -> Any:
        if function in self._seen:
            return function.__qualname__, function.__code__
        self._seen.add(function)
        names, code = function.__globals__, function.__code__
        return (
            *(function.__qualname__, _file_digest(names), code, vars(function)),
            *(function.__defaults__, function.__kwdefaults__),
            [cell.cell_contents for cell in function.__closure__ or ()],
            {name: names[name] for name in code.co_names if type(names.get(name)) in _SETTING_TYPES},
        )


def _class(kind: type) -> Any:
    if (module := sys.modules.get(kind.__module__)) and "<locals>" not in kind.__qualname__:
        return kind.__qualname__, module
    # The command line forgets a module once it has loaded it, but the methods still know their file.
    return kind.__qualname__, [member for member in vars(kind).values() if isinstance(member, FunctionType)]


def _file_digest(names: dict[str, Any]) -> str:
    """Of the module with these globals. Python's own stand for themselves, and some have no file."""
    if names["__name__"].partition(".")[0] in sys.stdlib_module_names:
        return ""
    return digest(Path(names["__file__"]).read_bytes())
