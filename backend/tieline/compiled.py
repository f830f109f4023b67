"""How hot loops are compiled: the `kernel` decorators and stack scratch arrays.

Kernels never touch the heap. That spares them Numba's reference counting, which costs more than
the arithmetic on three-component vectors. Small temporaries come from `vector` and `matrix`;
anything that grows with the data is passed in.

Arithmetic is exactly as written, with no `fastmath` flag. Each kernel carries its own copies of its
callees, and a process runs whichever copy it loaded first, so all copies must round alike.
"""

import hashlib
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
import numpy as np
from numba.core import caching, codegen, compiler, types
from numba.core.types.misc import unliteral
from numba.extending import lower_builtin, type_callable
from numpy.typing import NDArray

from tieline.kernel_cache import cache_directory

Function = TypeVar("Function", bound=Callable[..., Any])

# `_LinkOnlyLibrary` and `_QuickCache` override private methods, so other versions of Numba take
# the slower way.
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


class _MachineCodeFirst(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Leaves a kernel's LLVM code unread unless another kernel is compiled that calls it."""

    def rebuild(self, context: Any, payload: tuple[Any, ...]) -> Any:
        (name, form, (machine_code, bitcode)), description, *rest = payload
        nothing = llvmlite.binding.parse_assembly("").as_bitcode()
        context.codegen()._engine._defined_symbols.add(description.llvm_cpython_wrapper_name)
        library = name, form, (machine_code, nothing)
        result = super().rebuild(context, (library, description, *rest))
        read = cache(lambda: llvmlite.binding.parse_bitcode(bitcode))
        result.library._get_module_for_linking = read
        return result


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """Loads machine code without first readying the compiler, which takes longer than a fit."""

    _impl_class = _MachineCodeFirst

    def load_overload(self, signature: Any, context: Any) -> Any:
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def _compile(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(
        nogil=True,
        error_model="numpy",
        fastmath=False,
        no_cfunc_wrapper=True,
        _nrt=False,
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
    dispatcher = _compile(function)
    with _choosing_locator:  # the setting is global, and other libraries have their own caches
        previous = numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_Locator.__name__}"
        try:
            tried = numba.version_info.short in LINK_ONLY_TRIED
            keeper = _QuickCache if tried else caching.FunctionCache
            cast(Any, dispatcher)._cache = keeper(function)
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = previous
    return dispatcher


class _LinkOnlyLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Keeps a function as LLVM code for its callers to optimise, and makes no machine code.

    Numba would do both at every level of a chain of calls, which doubles the wait.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class _LinkOnlyCompiler(compiler.Compiler):  # type: ignore[misc]
    def __init__(self, typing_context: Any, target: Any, _: Any, *rest: Any) -> None:
        super().__init__(typing_context, target, _LinkOnlyLibrary(target.codegen(), "inner"), *rest)


def inner(function: Function, **options: bool | str) -> Function:
    """Compile a function that only other kernels call. Python cannot call it."""
    tried = numba.version_info.short in LINK_ONLY_TRIED
    pipeline = _LinkOnlyCompiler if tried else compiler.Compiler
    return _compile(function, no_cpython_wrapper=True, pipeline_class=pipeline, **options)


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


def _allocate_on_stack(context: Any, builder: Any, signature: Any, shape: Any) -> Any:
    from numba.np.arrayobj import populate_array  # slow, and needed only to compile

    itemsize = context.get_constant(types.intp, 8)
    count, strides = context.get_constant(types.intp, 1), list[Any]()
    for extent in reversed(shape):
        strides.insert(0, builder.mul(count, itemsize))
        count = builder.mul(count, extent)
    array = context.make_array(signature.return_type)(context, builder)
    data = builder.alloca(context.get_data_type(signature.return_type.dtype), size=count)
    populate_array(array, data, list(shape), strides, itemsize, meminfo=None)
    return array._getvalue()


# Lowered in place, not as calls, so that the memory belongs to the calling kernel's frame.
type_callable(vector)(lambda _: lambda size: types.float64[::1])
type_callable(matrix)(lambda _: lambda rows, columns: types.float64[:, ::1])
type_callable(cube)(lambda _: lambda layers, rows, columns: types.float64[:, :, ::1])
type_callable(integers)(lambda _: lambda rows, columns: types.int64[:, ::1])
for _scratch, _dimensions in ((vector, 1), (matrix, 2), (cube, 3), (integers, 2)):
    lower_builtin(_scratch, *[types.intp] * _dimensions)(_allocate_on_stack)
