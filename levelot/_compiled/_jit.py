"""The decorators that all compiled code uses."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar, cast

import numba
import numpy as np

from levelot._compiled._bundles import bundle
from levelot._compiled._cache import Build, KernelCache
from levelot._compiled._pipeline import Compiler
from levelot._compiled.direct._entry import entry_to, zero_result

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they run without Numba's reference counting, which would cost more than a move.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_NO_JIT = bool(getattr(numba.config, "DISABLE_JIT", False))

# While this is set, a kernel that would have to be compiled is only noted here, and does nothing.
missing_builds: ContextVar[dict[Build, Any] | None] = ContextVar("missing_builds", default=None)

# Stored numbers are 32 bits wide, and NumPy's own integers when nothing is compiled.
as_int: Callable[[Any], int] = cast(Any, np.int64)
# A literal is a double, and would make one of any single that it meets.
as_single: Callable[[Any], float] = cast(Any, np.float32)


def inline(function: _Function) -> _Function:
    """Compile a function that only other compiled code calls, into each place that calls it."""
    return cast(_Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def subroutine(function: _Function) -> _Function:
    """As `inline`, for a long function that is called from several places, which then share one copy."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It is cached on disk, and lets other threads run."""
    if _NO_JIT:
        return function
    for annotation in function.__annotations__.values():
        bundle(annotation)
    inner = subroutine(function)
    # Numba's own way checks bounds, if asked to.
    entry = None if getattr(numba.config, "BOUNDSCHECK", False) else entry_to(inner)
    dispatcher = numba.njit(nogil=True, pipeline_class=Compiler, **_OPTIONS)(entry or function)
    dispatcher._cache = KernelCache(function)
    dispatcher.inner = inner
    dispatcher.__class__ = _Kernel
    return cast(_Function, dispatcher)


class _Kernel(numba.core.registry.CPUDispatcher):
    @property
    def _numba_type_(self) -> Any:
        """Compiled code calls a twin, since a finished kernel cannot be built into another."""
        return self.inner._numba_type_

    def _compile_for_args(self, *arguments: Any, **named: Any) -> Any:
        if (missing := missing_builds.get()) is not None:
            types = tuple(map(self.typeof_pyval, arguments))
            if not self._cache.holds(types, self.targetctx.codegen()):
                missing[Build(self.inner.py_func, types)] = self
                return lambda *_: zero_result(self.inner.py_func)
        return super()._compile_for_args(*arguments, **named)


def is_compiled(function: Any) -> bool:
    """Whether a kernel is loaded, or has a full build in the cache."""
    return _NO_JIT or bool(function.signatures) or function._cache.is_filled()
