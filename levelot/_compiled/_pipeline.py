"""Have LLVM optimise a kernel once, as a whole.

Numba would optimise each function that a kernel calls, with all of its own callees again, and make machine
code of it too. That takes three times as long. Its libraries of code are not public, hence the cap on its
version.
"""

from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler
from numba.core.registry import cpu_target


class _Library(codegen.JITCodeLibrary):
    def _optimize_functions(self, ll_module: Any) -> None:
        ll_module.data_layout = self._codegen._data_layout


class _CalleeLibrary(_Library):
    def finalize(self) -> None:
        self._finalized = True


class _KernelLibrary(_Library):
    def finalize(self) -> None:
        # The list grows as it is read, by the callees of callees.
        for library in (libraries := self._linking_libraries):
            if isinstance(library, _CalleeLibrary):
                libraries += [
                    other for other in dict.fromkeys(library._linking_libraries) if other not in libraries
                ]
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            # Only Python's way in is looked up later, so LLVM may drop the rest once it is inlined.
            if not function.is_declaration and not function.name.startswith("_ZN7cpython"):
                function.linkage = binding.Linkage.internal
        # Most loops run a few times, so unrolling them would only add branches and time to compile.
        tuning = binding.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_unrolling = tuning.loop_interleaving = False
        tuning.loop_vectorization = True
        builder = binding.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class KernelCompiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        self.state.library = _KernelLibrary(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        self.state.library.enable_object_caching()
        return super().define_pipelines()


def compile_callee(function: Any, kinds: tuple[Any, ...], options: dict[str, Any]) -> Any:
    flags, target = compiler.Flags(), cpu_target.target_context
    cpu_target.options.parse_as_flags(flags, {**options, "nopython": True, "no_cpython_wrapper": True})
    flags.no_compile, library = True, _CalleeLibrary(target.codegen(), function.__qualname__)
    return compiler.compile_extra(
        cpu_target.typing_context, target, function, kinds, None, flags, {}, library
    )
