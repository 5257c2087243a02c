"""Numba's compiler, made to optimise each piece of code once.

Left alone, Numba optimises a kernel three times and makes machine code of it, and then does most
of that again in each caller, and in the callers of those. Here a kernel that only kernels call
is just tidied. The kernel that Python calls takes private copies of all that it needs, and is
optimised as one program.
"""

import uuid
from typing import Any

from llvmlite import binding as llvm
from numba.core import codegen, compiler

_ENVIRONMENT = "_ZN08NumbaEnv"  # how the variable begins that holds a function's Python objects


class Pipeline(compiler.Compiler):  # type: ignore[misc]
    def _compile_bytecode(self) -> Any:
        state = self.state
        # Numba numbers its symbols from 1, so code cached by two processes could share a name.
        state.func_id.unique_id = uuid.uuid4().int >> 64
        # Reference counts are only pruned well by Numba's own sequence of passes.
        if not state.flags.nrt and not state.flags.auto_parallel.enabled:
            kind = _Part if state.flags.no_cpython_wrapper else _Program
            state.library = kind(state.targetctx.codegen(), state.func_id.func_qualname)
            state.library.enable_object_caching()
        return super()._compile_bytecode()


class _Program(codegen.JITCodeLibrary):  # type: ignore[misc]
    """The code of a kernel that Python calls, with all that it calls in turn."""

    _linking_libraries: list[Any]
    _final_module: Any

    def add_linking_library(self, library: Any) -> None:
        # The linker copies only what is already called for, so callers must come first.
        library._ensure_finalized()
        needed = [library, *library._linking_libraries] if isinstance(library, _Part) else [library]
        earlier = [each for each in self._linking_libraries if each not in needed]
        self._linking_libraries = earlier + needed

    def finalize(self) -> None:
        self._linking_libraries = [
            _Alone(each) if isinstance(each, _Part) else each for each in self._linking_libraries
        ]
        super().finalize()

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        # A private function can shed unused arguments, and a tuple of arrays brings hundreds.
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr and function.name[:4] != "NRT_":
                function.linkage = "internal"
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _Part(_Program):
    """The code of a kernel that only kernels call. It never becomes machine code by itself."""

    def finalize(self) -> None:
        self.module = self._final_module
        for function in self.module.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.external:
                function.linkage = "linkonce_odr"
        variables = [each for each in self.module.global_variables if _ENVIRONMENT in each.name]
        empty = self._codegen._create_empty_module(self.name)
        self._final_module = llvm.parse_assembly("\n".join(map(str, [empty, *variables])))
        self._finalize_final_module()

    def _get_module_for_linking(self) -> Any:
        """For a caller that Numba compiles in its own way, and which expects all in one piece."""
        whole = self.module.clone()
        for library in self._linking_libraries:
            part = library.module if isinstance(library, _Part) else None
            whole.link_in(part or library._get_module_for_linking(), preserve=True)
        return whole


class _Alone:
    """A part as the linker of a program takes it: without what it calls, which follows it."""

    def __init__(self, part: _Part) -> None:
        self._reload_init = getattr(part, "_reload_init", ())  # which older Numbas lack
        self._get_module_for_linking = lambda: part.module
