"""Compiled kernels on disk.

Numba keys its own cache on the caller's file alone, so a caller goes stale when a callee in another file
changes. Here each kind of machine has a folder, and a kernel's files are named by its digest.
"""

import hashlib
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite
import numba
import numpy as np
from llvmlite import binding
from numba.core import caching, codegen

from levelot._compiled._digest import digest_of


class Build(NamedTuple):
    """A kernel's Python function, and the types of the arguments to compile it for."""

    function: Any
    types: tuple[Any, ...]


def machine() -> str:
    """Stands for the processor, and for the tools and settings that make code for it."""
    config: Any = numba.config
    facts = (
        binding.get_process_triple(),
        binding.get_host_cpu_name() if config.CPU_NAME is None else config.CPU_NAME,
        codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES,
        (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__),
        (int(config.OPT), config.BOUNDSCHECK),
    )
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


@cache
def cache_folder() -> Path:
    """The first of the usual places that can be written. With none, every run compiles."""
    chosen = os.environ.get("LEVELOT_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    user = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or "~/.cache"
    places = [Path(chosen)] if chosen else [Path(user, "levelot"), Path(__file__).parents[1] / "__pycache__"]
    folders = [Path(os.path.expanduser(place), machine()) for place in places]  # noqa: PTH111
    return next((folder for folder in folders if _is_usable(folder)), folders[0])


def _is_usable(folder: Path) -> bool:
    existing = next((path for path in (folder, *folder.parents) if os.path.exists(path)), folder)  # noqa: PTH110
    return folder.is_absolute() and existing.is_dir() and (existing == folder or os.access(existing, os.W_OK))


def can_be_written() -> bool:
    with suppress(OSError):
        cache_folder().mkdir(parents=True, exist_ok=True)
    return cache_folder().is_absolute() and os.access(cache_folder(), os.W_OK)


class KernelCache(caching.NullCache):
    """Reads no file until the kernel is first called, when all that it refers to is defined."""

    def __init__(self, function: Any) -> None:
        self._function = function

    def holds(self, sig: Any, codegen: Any) -> bool:
        files = _Files(self._function)
        with suppress(Exception):
            return files._index_key(sig, codegen) in files._cache_file._load_index()
        return False

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        files = _Files(self._function)
        try:
            # The public method would first import all of Numba's library, which loading does not need.
            return files._load_overload(sig, target_context)
        except Exception:  # A damaged entry only means compiling again.
            with suppress(OSError):
                files.flush()
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        with suppress(OSError):
            _Files(self._function).save_overload(sig, cres)


class _Locator(caching._CacheLocator):
    def __init__(self, function: Any, py_file: str) -> None:
        self._py_file, self._digest = py_file, digest_of(function)

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "_Locator":
        return cls(py_func, py_file)

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return self._digest

    def get_disambiguator(self) -> str:
        return self._digest


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes: list[Any] = [_Locator]  # noqa: RUF012


class _Files(caching.FunctionCache):
    _impl_class = _Storage
