"""How far LLVM optimises a kernel: fully, or just enough for a first answer.

A quick build takes a quarter of the time, gives the same results, and runs about a sixth slower.
"""

from contextvars import ContextVar
from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler

_QUICK_PASSES = (
    *("sroa", "simplify_cfg", "instruction_combine"),
    *("always_inliner", "global_dead_code_eliminate", "sroa", "simplify_cfg"),
)
# Older releases of Numba run LLVM's passes in another way, and get their own full optimisation.
CAN_BE_QUICK = hasattr(codegen.CPUCodegen, "_pass_builder") and all(
    hasattr(binding.ModulePassManager, f"add_{name}_pass") for name in _QUICK_PASSES
)

is_quick = ContextVar("is_quick", default=False)


class _Library(codegen.JITCodeLibrary):
    def _optimize_functions(self, ll_module: Any) -> None:
        """The passes over the whole module come soon enough."""
        ll_module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        module = self._final_module
        for function in module.functions:
            # Only Python's way in is looked up later, so LLVM may drop the rest once it is inlined.
            if not function.is_declaration and not function.name.startswith("_ZN7cpython"):
                function.linkage = binding.Linkage.internal
        if is_quick.get():
            passes, builder = binding.create_new_module_pass_manager(), self._codegen._pass_builder()
            for name in _QUICK_PASSES:
                getattr(passes, f"add_{name}_pass")()
        else:
            builder = self._full_builder()
            passes = builder.getModulePassManager()
        passes.run(module, builder)

    def _full_builder(self) -> Any:
        """Most loops run a few times, so unrolling them would only add branches and time to compile."""
        tuning = binding.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_unrolling = tuning.loop_interleaving = False
        tuning.loop_vectorization = True
        return binding.create_pass_builder(self._codegen._tm, tuning)


class Compiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        if CAN_BE_QUICK:
            self.state.library = _Library(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
            self.state.library.enable_object_caching()
        return super().define_pipelines()
