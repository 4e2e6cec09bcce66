"""A digest of all that is compiled into a kernel: its code, its callees', and the constants they read."""

import hashlib
import inspect
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# These decide what the same Python compiles to.
_COMPILER_FILES = ("_jit.py", "_pipeline.py", "_bundles.py", "_vectors.py")


@cache
def digest_of(function: FunctionType) -> str:
    digest = hashlib.sha256(_compiler_digest())
    for fact in _facts(function, (), set()):
        digest.update(fact if isinstance(fact, bytes) else fact.encode())
        digest.update(b"\0")
    return digest.hexdigest()[:16]


def size_of(functions: Iterable[FunctionType]) -> int:
    """The bytes of their code and their callees', which the time to compile them goes by."""
    seen: set[Any] = set()
    return sum(len(fact) for own in functions for fact in _facts(own, (), seen) if isinstance(fact, bytes))


@cache
def _compiler_digest() -> bytes:
    files = (Path(__file__).with_name(name) for name in _COMPILER_FILES)
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).digest()


def _facts(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[str | bytes]:
    """`names` are those that the code which reads `value` mentions: all that it can take from a module."""
    if isinstance(value, ModuleType):
        yield value.__name__
        if (value, names) not in seen and value.__name__.partition(".")[0] not in ("numpy", "numba", "math"):
            seen.add((value, names))
            yield from _named_facts(vars(value), names, seen)
    elif isinstance(value, np.ndarray):
        yield from (repr((value.dtype, value.shape)), value.tobytes())
    elif isinstance(value, tuple):
        yield repr((type(value).__name__, getattr(value, "_fields", len(value))))
        for item in value:
            yield from _facts(item, names, seen)
    elif isinstance(value, type):
        parts = (getattr(value, part, None) for part in ("_fields", "_field_defaults", "__members__"))
        yield repr((value.__module__, value.__qualname__, *parts))
    elif isinstance(value, frozenset):
        yield repr(sorted(map(repr, value)))
    elif isinstance(value, CodeType):
        yield from (value.co_code, repr((value.co_names, value.co_varnames, value.co_argcount)))
        yield from _facts(value.co_consts, names, seen)
    elif callable(value):
        yield from _function_facts(value, seen)
    else:
        # An address says nothing, and differs in every process.
        yield repr(value).partition(" at 0x")[0]


def _function_facts(value: Any, seen: set[Any]) -> Iterator[str | bytes]:
    function = inspect.unwrap(value)
    yield getattr(function, "__name__", type(function).__name__)
    if not isinstance(function, FunctionType) or function in seen:
        return
    seen.add(function)
    if function.__module__.partition(".")[0] in ("numpy", "numba", "llvmlite"):
        return
    yield repr(getattr(function, "options", None))
    names = tuple(dict.fromkeys(_names_in(function.__code__)))
    cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
    yield from _facts((function.__code__, function.__defaults__, cells), names, seen)
    yield from _named_facts(function.__globals__, names, seen)


def _named_facts(space: dict[str, Any], names: tuple[str, ...], seen: set[Any]) -> Iterator[str | bytes]:
    for name in names:
        if name in space and not name.startswith("__"):
            yield name
            yield from _facts(space[name], names, seen)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
