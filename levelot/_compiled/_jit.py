"""The decorators that all compiled code uses."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar, cast, get_args

import numba
import numpy as np
from numba import types
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from levelot._compiled._bundles import bundle
from levelot._compiled._cache import Build, KernelCache
from levelot._compiled._pipeline import KernelCompiler, compile_callee

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they run without Numba's reference counting, which would cost more than a move.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# While this is set, a kernel that would have to be compiled is only noted here, and does nothing.
missing_builds: ContextVar[list[tuple[Build, Any]] | None] = ContextVar("missing_builds", default=None)
_MOST_STAND_INS = 100

# Stored numbers are 32 bits wide, and NumPy's own integers when nothing is compiled.
as_int: Callable[[Any], int] = cast(Any, np.int64)
# A literal is a double, and would make one of any single that it meets.
as_single: Callable[[Any], float] = cast(Any, np.float32)


def inline(function: _Function) -> _Function:
    """Compile a function that only other compiled code calls, into each place that calls it."""
    _register(function, forceinline=True)
    return function


def subroutine(function: _Function) -> _Function:
    """As `inline`, for a long function that is called from several places, which then share one copy."""
    _register(function, forceinline=False)
    return function


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It is cached on disk, and lets other threads run."""
    if numba.config.DISABLE_JIT:
        return function
    for annotation in function.__annotations__.values():
        bundle(annotation)
    dispatcher = numba.njit(nogil=True, pipeline_class=KernelCompiler, **_OPTIONS)(function)
    dispatcher._cache, dispatcher.as_callee = KernelCache(function), _register(function, forceinline=False)
    dispatcher.__class__ = _Kernel
    return cast(_Function, dispatcher)


def _register(function: Any, **options: bool) -> Any:
    """Let compiled code call the function, with all its arguments by position. Returns its type."""
    function.options = options
    compiled = cache(lambda kinds: compile_callee(function, kinds, options | _OPTIONS))

    class Call(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: Any, named: Any) -> Any:
            return None if named else compiled(tuple(map(_widened, arguments))).signature

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        callee = compiled(signature.args)
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, signature, arguments)

    infer_global(function, kind := types.Function(Call))
    return kind


def _widened(kind: Any) -> Any:
    """Or a function would be compiled again for each literal, and each width of number, that it is given."""
    if isinstance(kind, types.Tuple | types.UniTuple):
        return types.BaseTuple.from_types([_widened(part) for part in kind])
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind != types.uint64 else kind


class _Kernel(CPUDispatcher):
    @property
    def _numba_type_(self) -> Any:
        """A kernel from the cache cannot be built into another."""
        return self.as_callee

    def _compile_for_args(self, *arguments: Any, **named: Any) -> Any:
        if (missing := missing_builds.get()) is not None:
            kinds = tuple(map(self.typeof_pyval, arguments))
            if not self._cache.holds(kinds, self.targetctx.codegen()):
                missing.append((Build(self.py_func, kinds), self))
                if len(missing) > _MOST_STAND_INS:
                    raise LookupError("a caller waits for a result that no stand-in gives")
                parts = get_args(self.py_func.__annotations__.get("return"))
                return lambda *_: (0,) * len(parts) or 0
        return super()._compile_for_args(*arguments, **named)
