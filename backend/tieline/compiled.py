"""How hot loops are compiled: the `kernel` decorators and stack scratch arrays.

Kernels never touch the heap. That spares them Numba's reference counting, which costs more than
the arithmetic on three-component vectors. Small temporaries come from `vector` and `matrix`;
anything that grows with the data is passed in.

Arithmetic is exactly as written, with no `fastmath` flag. Each kernel carries its own copies of its
callees, and all copies must round alike.
"""

import hashlib
import math
import threading
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
import numpy as np
from llvmlite import ir
from numba.core import caching, codegen, compiler, registry, types
from numba.core.types.misc import unliteral
from numba.extending import lower_builtin, type_callable
from numpy.typing import NDArray

from tieline.kernel_cache import cache_directory

Function = TypeVar("Function", bound=Callable[..., Any])
Number = TypeVar("Number", np.float64, np.int64)

# The libraries and the cache below override private methods, so other versions of Numba take the
# slower way.
LINK_ONLY_TRIED = {(0, 68)}
_choosing_locator = threading.Lock()


class _Locator(caching.InTreeCacheLocator):  # type: ignore[misc]
    """Files a kernel under its module's name and content, not its file's path and time."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._directory = str(cache_directory() / function.__module__)
        self._stamp = hashlib.sha256(Path(file).read_bytes()).digest()

    def get_cache_path(self) -> str:
        return self._directory

    def get_source_stamp(self) -> bytes:
        return self._stamp


class _MachineCodeOnly(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Numba would learn the name of a kernel's entry from its LLVM code, which is not kept."""

    def rebuild(self, context: Any, payload: tuple[Any, ...]) -> Any:
        context.codegen()._engine._defined_symbols.add(payload[1].llvm_cpython_wrapper_name)
        return super().rebuild(context, payload)


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """Loads machine code without first readying the compiler, which takes longer than a fit."""

    _impl_class = _MachineCodeOnly

    def load_overload(self, signature: Any, context: Any) -> Any:
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Leaves loops as plain as they are written, unless it `is_wide`.

    Most run over three components. Preparing those for long runs slows them, and the compiler.
    """

    is_wide = False
    _linking_libraries: list[Any]

    def add_ir_module(self, module: Any) -> None:
        hints = ["llvm.loop.isvectorized", ir.IntType(32)(1)], ["llvm.loop.unroll.runtime.disable"]
        plain = ir.MDValue(module, (), name="1000")  # LLVM wants a loop's hints to name themselves
        plain.operands = (plain, *map(module.add_metadata, hints))
        for function in () if self.is_wide else module.functions:
            earlier = set()
            for block in function.blocks:
                earlier.add(block.name)
                targets = [o.name for o in block.terminator.operands if isinstance(o, ir.Block)]
                if earlier.intersection(targets):
                    block.terminator.set_metadata("llvm.loop", plain)
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:  # Numba builds a pipeline even for those
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _LinkOnlyLibrary(_Library):
    """Keeps a function as LLVM code for a kernel to link and optimise, and makes no machine code.

    Numba would do all three at every level of a chain of calls.
    """

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """For a caller that is no kernel, and so expects the callees to come along."""
        for callee in self._linking_libraries if self._shared_module is None else ():
            self._final_module.link_in(callee._get_module_for_linking(), preserve=True)
        return super()._get_module_for_linking()

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class _WideLibrary(_LinkOnlyLibrary):
    is_wide = True


class _KernelLibrary(_Library):
    """Links each callee once and keeps it private, which lets LLVM drop its idle arguments."""

    def finalize(self) -> None:
        self._entries = {f.name for f in self._final_module.functions if not f.is_declaration}
        callees = list(dict.fromkeys(self._linking_libraries))
        for callee in callees:  # it grows meanwhile
            if isinstance(callee, _LinkOnlyLibrary):
                callees += [c for c in dict.fromkeys(callee._linking_libraries) if c not in callees]
                self._final_module.link_in(callee._final_module, preserve=True)
        # Numba's own come last, since LLVM takes from them only what is wanted by then.
        self._linking_libraries = [c for c in callees if not isinstance(c, _Library)]
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not (function.is_declaration or function.name in self._entries):
                function.linkage = "internal"
        super()._optimize_final_module()

    def _get_module_for_linking(self) -> Any:
        return llvmlite.binding.parse_assembly("")  # callers link the kernel's `inner` twin


def _pipeline(kind: type[_Library]) -> type:
    class Pipeline(compiler.Compiler):  # type: ignore[misc]
        def __init__(self, typing_context: Any, target: Any, _: Any, *rest: Any) -> None:
            library = kind(target.codegen(), kind.__name__)
            library.enable_object_caching()
            super().__init__(typing_context, target, library, *rest)

    return Pipeline if numba.version_info.short in LINK_ONLY_TRIED else compiler.Compiler


class _Kernel(registry.CPUDispatcher):  # type: ignore[misc]
    """To other kernels it is its `twin`, so that they need not wait for its machine code."""

    @property
    def _numba_type_(self) -> Any:
        return self.twin._numba_type_


def _compile(function: Function, kind: type[_Library], **options: Any) -> Function:
    options.setdefault("forceinline", False)  # or it is inherited from whichever caller comes first
    dispatcher = numba.njit(
        nogil=True,
        error_model="numpy",
        fastmath=False,
        no_cfunc_wrapper=True,
        _nrt=False,
        pipeline_class=_pipeline(kind),
        **options,
    )(function)
    # Left alone, Numba compiles a callee anew for every constant argument it is given.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda arguments, keywords: resolve(
        tuple(map(unliteral, arguments)), keywords
    )
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    dispatcher: Any = _compile(function, _KernelLibrary)
    dispatcher.__class__, dispatcher.twin = _Kernel, inner(function)
    with _choosing_locator:  # the setting is global, and other libraries have their own caches
        previous = numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_Locator.__name__}"
        try:
            tried = numba.version_info.short in LINK_ONLY_TRIED
            keeper = _QuickCache if tried else caching.FunctionCache
            dispatcher._cache = keeper(function)
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = previous
    return cast(Function, dispatcher)


def inner(function: Function, **options: bool | str) -> Function:
    """Compile a function that only other kernels call. Python cannot call it."""
    return _compile(function, _LinkOnlyLibrary, no_cpython_wrapper=True, **options)


def wide(function: Function) -> Function:
    """Like `inner`, for long loops over adjacent numbers: they get vector instructions."""
    return _compile(function, _WideLibrary, no_cpython_wrapper=True)


def exposed(function: Function) -> Function:
    """A twin of an `inner` function for Python to call. It costs nothing until it is called."""
    return kernel(cast(Any, function).py_func)  # type: ignore[no-any-return]


def inline(function: Function) -> Function:
    """Like `inner`, but copied into each caller: one that knows the sizes gets no loops."""
    return inner(function, forceinline=True)


def view(function: Function) -> Function:
    """For a function that returns part of an array, which Numba allows only once it is inlined."""
    return inner(function, inline="always")


def vector(size: int) -> NDArray[np.float64]:
    """Uninitialised scratch that lives until the kernel returns. Do not call it in a loop."""
    return np.empty(size)


def matrix(rows: int, columns: int) -> NDArray[np.float64]:
    """Like `vector`, in two dimensions."""
    return np.empty((rows, columns))


def cube(layers: int, rows: int, columns: int) -> NDArray[np.float64]:
    """Like `vector`, in three dimensions."""
    return np.empty((layers, rows, columns))


def integers(rows: int, columns: int) -> NDArray[np.int64]:
    """Like `matrix`, of whole numbers."""
    return np.empty((rows, columns), dtype=np.int64)


def shaped(array: NDArray[Number], *shape: int) -> NDArray[Number]:
    """The start of a contiguous `array`, in a shape that the compiler may know. It is free."""
    return array.reshape(-1)[: math.prod(shape)].reshape(shape)


def _array_at(
    context: Any, builder: Any, kind: Any, shape: Any, place: Callable[[Any], Any]
) -> Any:
    """`place` takes the number of items and returns their address."""
    from numba.np.arrayobj import populate_array  # slow, and needed only to compile

    itemsize = context.get_constant(types.intp, 8)
    count, strides = context.get_constant(types.intp, 1), list[Any]()
    for extent in reversed(shape):
        strides.insert(0, builder.mul(count, itemsize))
        count = builder.mul(count, extent)
    array = context.make_array(kind)(context, builder)
    populate_array(array, place(count), list(shape), strides, itemsize, meminfo=None)
    return array._getvalue()


def _allocate_on_stack(context: Any, builder: Any, signature: Any, shape: Any) -> Any:
    kind = signature.return_type
    item = context.get_data_type(kind.dtype)
    return _array_at(context, builder, kind, shape, lambda count: builder.alloca(item, size=count))


def _reshape(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return _array_at(context, builder, signature.return_type, arguments[1:], lambda _: data)


def _type_of_shaped(array: Any, rows: Any, columns: Any = None, depth: Any = None) -> Any:
    dimensions = 1 + (columns is not None) + (depth is not None)
    return array.copy(ndim=dimensions) if array.layout == "C" else None


# Lowered in place, not as calls, so that the memory belongs to the calling kernel's frame.
type_callable(vector)(lambda _: lambda size: types.float64[::1])
type_callable(matrix)(lambda _: lambda rows, columns: types.float64[:, ::1])
type_callable(cube)(lambda _: lambda layers, rows, columns: types.float64[:, :, ::1])
type_callable(integers)(lambda _: lambda rows, columns: types.int64[:, ::1])
for _scratch, _dimensions in ((vector, 1), (matrix, 2), (cube, 3), (integers, 2)):
    lower_builtin(_scratch, *[types.intp] * _dimensions)(_allocate_on_stack)
type_callable(shaped)(lambda _: _type_of_shaped)
lower_builtin(shaped, types.Array, types.VarArg(types.intp))(_reshape)
