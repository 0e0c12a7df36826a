"""Has LLVM optimise a kernel once, as a whole.

Numba optimises each function and turns it into machine code, and then does both again for every
caller up to the kernel. Here a subroutine stays as it was written until a kernel links it in.
That takes hooks which are not public. Under a release of Numba that they were not written for, or
if they fail a trial, Numba compiles in its own way: more slowly, and to the same results.
"""

from functools import cache
from typing import Any

import numba
from llvmlite import binding
from numba.core import compiler

_NumbaLibrary: Any = getattr(getattr(numba.core, "codegen", None), "JITCodeLibrary", object)
KNOWN_RELEASES = ("0.68.",)  # add one only after the whole suite has passed under it
_HOOKS = ("finalize", "_optimize_functions", "_optimize_final_module", "_get_module_for_linking")


class _Library(_NumbaLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _KernelLibrary(_Library):
    def finalize(self) -> None:
        self._entries = {function.name for function in self.get_defined_functions()}
        for library in self._linking_libraries:  # which grows meanwhile
            if isinstance(library, _SubroutineLibrary):
                self._linking_libraries += dict.fromkeys(library._linking_libraries)
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self.get_defined_functions():
            if function.name not in self._entries:
                # LLVM may then drop the many fields of a named tuple that a subroutine ignores.
                function.linkage = binding.Linkage.internal
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _SubroutineLibrary(_Library):
    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        return self._final_module

    @property
    def codegen(self) -> Any:
        return _WithoutMachineCode(self._codegen)


class _WithoutMachineCode:
    """Numba would write the address of a function's Python objects into its machine code."""

    def __init__(self, generator: Any) -> None:
        self._generator = generator

    def set_env(self, *_: object) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return getattr(self._generator, name)


class KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    library: type[_Library] = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        if function.__module__ == __name__ or hooks_work():
            self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
            self.state.library.enable_object_caching()
        return super().compile_extra(function)


class SubroutineCompiler(KernelCompiler):
    library = _SubroutineLibrary


@cache
def hooks_work() -> bool:
    """Whether a tiny kernel, linked with two levels of subroutines, gives the right answer."""
    if not numba.__version__.startswith(KNOWN_RELEASES):
        return False
    if not all(hasattr(_NumbaLibrary, hook) for hook in _HOOKS):
        return False
    try:
        inner = numba.njit(pipeline_class=SubroutineCompiler)(lambda value: value + 1)
        middle = numba.njit(pipeline_class=SubroutineCompiler)(lambda value: 2 * inner(value))
        return bool(
            numba.njit(pipeline_class=KernelCompiler)(lambda value: middle(value))(20) == 42
        )
    except Exception:
        return False
